//! A unit as typed → its size and dimension.
//!
//! Everything between a `/` and the next is divided by, so `W/m2 K` is `W/(m2 K)`.

use super::table::{MILLIKELVIN, Named, STANDARD_FLOWS, STANDARD_VOLUMES, named};
use super::{Dimension, Unit};

/// No real unit is longer, and this bounds the depth of its brackets.
const LONGEST: usize = 64;

/// A product of named units.
#[derive(Clone, Copy)]
struct Product {
    factor: f64,
    dimension: Dimension,
}

impl Product {
    const ONE: Self = Self { factor: 1.0, dimension: Dimension::NONE };

    fn of(unit: &Named) -> Self {
        Self { factor: unit.factor, dimension: unit.dimension }
    }

    fn times(self, other: Self, power: i16) -> Self {
        Self {
            factor: self.factor * other.factor.powi(power.into()),
            dimension: self.dimension.times(other.dimension, power),
        }
    }
}

pub(super) fn unit(typed: &str) -> Option<Unit> {
    if typed.len() > LONGEST {
        return None;
    }
    let text = plain_characters(typed);
    let word: String = text.split_whitespace().collect();
    let unit = |product: Product, zero, gauge| Unit {
        symbol: typed.trim().into(),
        factor: product.factor,
        zero,
        dimension: product.dimension,
        gauge,
    };
    // Spaces are dropped for `deg C` and `mm H2O`, but `m s` must not become a millisecond.
    let spaced = text.trim().contains(' ');
    let joins = |unit: &&Named| !spaced || unit.dimension != Dimension::TIME;
    let millikelvin = (text.trim() == MILLIKELVIN.spellings).then_some(&MILLIKELVIN);
    if let Some(simple) = millikelvin.or_else(|| named(&word).filter(joins)) {
        return Some(unit(Product::of(simple), simple.zero, false));
    }
    if let Some(flow) = standard_flow(&word) {
        return Some(unit(flow, 0.0, false));
    }
    if let Some((pressure, gauge)) = qualified_pressure(&word) {
        return Some(unit(pressure, 0.0, gauge));
    }
    let text = text.replace("deg ", "deg").replace("° ", "°").replace(" per ", "/");
    let mut rest = text.as_str();
    let product = quotient(&mut rest).filter(|_| rest.is_empty())?;
    // A compound such as `K m/m` would be a temperature with no zero.
    let sound = product.factor.is_normal() && product.dimension != Dimension::TEMPERATURE;
    sound.then(|| unit(product, 0.0, false))
}

fn plain_characters(typed: &str) -> String {
    let plain = |c| match c {
        '¹' => '1',
        '²' | '₂' => '2',
        '³' => '3',
        '⁻' | '−' => '-',
        'µ' | 'μ' => 'u',
        'º' | '˚' => '°',
        '·' | '⋅' | '×' | '*' | '_' => ' ',
        '[' => '(',
        ']' => ')',
        _ if c.is_whitespace() => ' ',
        _ => c,
    };
    typed.replace("**", "^").chars().map(plain).collect()
}

/// `psig`, `bar(a)`, `kPa abs`: the unit, and whether it is read against the atmosphere.
fn qualified_pressure(word: &str) -> Option<(Product, bool)> {
    let word = word.replace(['(', ')'], "");
    ["g", "gauge", "a", "abs", "d"].into_iter().find_map(|suffix| {
        let (name, ending) = word.split_at_checked(word.len().checked_sub(suffix.len())?)?;
        let unit = named(name).filter(|_| ending.eq_ignore_ascii_case(suffix))?;
        (unit.dimension == Dimension::PRESSURE)
            .then(|| (Product::of(unit), suffix.starts_with('g')))
    })
}

/// `scfm`, `Nm3/h`, `ln/min`.
fn standard_flow(word: &str) -> Option<Product> {
    let word = word.to_lowercase().replace('^', "");
    let long = STANDARD_FLOWS.iter().find(|(short, _)| *short == word);
    let (volume, time) = long.map_or(&*word, |(_, long)| long).split_once('/')?;
    let is_it = |unit: &&Named| unit.spellings.split(' ').any(|spelling| spelling == volume);
    let volume = STANDARD_VOLUMES.iter().find(is_it)?;
    let time = named(time).filter(|time| time.dimension == Dimension::TIME)?;
    Some(Product { factor: volume.factor / time.factor, dimension: volume.dimension })
}

/// Reads up to a closing bracket or the end.
fn quotient(rest: &mut &str) -> Option<Product> {
    let mut product = Product::ONE;
    let mut sign = 1;
    let mut dangling = false;
    loop {
        *rest = rest.trim_start_matches([' ', '.', '-']);
        if rest.is_empty() || rest.starts_with(')') {
            return (!dangling).then_some(product);
        }
        if let Some(after) = rest.strip_prefix('/') {
            if dangling {
                return None;
            }
            (*rest, sign, dangling) = (after, -1, true);
        } else {
            product = product.times(factor(rest)?, sign);
            dangling = false;
        }
    }
}

/// Reads a bracket or a word, with its exponent.
fn factor(rest: &mut &str) -> Option<Product> {
    if let Some(inside) = rest.strip_prefix('(') {
        *rest = inside;
        let group = quotient(rest)?;
        *rest = rest.strip_prefix(')')?;
        return Some(Product::ONE.times(group, exponent(rest)));
    }
    if let Some(after) = rest.strip_prefix('1').filter(|after| after.trim_start().starts_with('/'))
    {
        *rest = after;
        return Some(Product::ONE);
    }
    let end = rest.find(|c: char| c.is_ascii_digit() || " .-^/()".contains(c));
    let (word, after) = rest.split_at(end.unwrap_or(rest.len()));
    *rest = after;
    let (first, last) = match named(word) {
        Some(unit) => (Product::ONE, Product::of(unit)),
        None => run_together(word)?,
    };
    Some(first.times(last, exponent(rest)))
}

/// The two units of `kgK` or `mPas`.
fn run_together(word: &str) -> Option<(Product, Product)> {
    word.char_indices().find_map(|(at, _)| {
        let (first, last) = (named(&word[..at])?, named(&word[at..])?);
        let per_degree = last.dimension == Dimension::TEMPERATURE;
        let viscosity = first.dimension == Dimension::PRESSURE && &word[at..] == "s";
        (per_degree || viscosity).then(|| (Product::of(first), Product::of(last)))
    })
}

/// Reads `2`, `^2`, `-1` or `^-1`, if one comes next.
fn exponent(rest: &mut &str) -> i16 {
    let text = rest.strip_prefix('^').unwrap_or(rest);
    let (sign, text) = text.strip_prefix('-').map_or((1, text), |after| (-1, after));
    match text.as_bytes().first() {
        Some(digit @ b'1'..=b'4') => {
            *rest = &text[1..];
            sign * i16::from(digit - b'0')
        }
        _ => 1,
    }
}
