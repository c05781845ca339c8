//! The sizes of a column's numbers, which show a lost decimal mark, a change of unit, or a code.

use std::fmt;

use wide::f64x2;

use super::cell::is_all_nines;
use crate::base::text::{counted, plain};

/// Sizes within this ratio of each other are of one group.
const LINK: f64 = 3.0;
/// Fewer readings than this fall into groups by chance.
const FEWEST: u64 = 8;
/// No unit or decimal mark moves a number by a higher power of ten. The small ones are then zeros.
const HIGHEST_POWER: i32 = 9;
/// The ends of a 16-bit converter's range.
const FULL_SCALES: [f64; 3] = [32_767.0, 32_768.0, 65_535.0];

/// Numbers of about one size, whatever their signs.
#[derive(Clone, Copy, Debug, PartialEq)]
struct SizeGroup {
    low: f64,
    high: f64,
    count: u64,
    negatives: u64,
    first_line: u64,
}

/// The groups depend neither on the order of the numbers, nor on how they were cut into chunks.
#[derive(Clone, Debug, Default)]
pub struct Magnitudes {
    groups: Vec<SizeGroup>,
    zeros: u64,
    /// The cells that had no number, even before they were converted.
    blanks: u64,
}

/// A column's readings, in two groups that one sensor is unlikely to have given.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TwoGroups {
    most: SizeGroup,
    rest: SizeGroup,
    /// The power of ten between them; none if the rest are a code.
    power: Option<i32>,
    blanks: u64,
}

impl Magnitudes {
    /// Gives each of `columns` its numbers from `rows`, which are `width` apart. `line` gives a row's.
    pub fn of_rows(columns: &mut [Self], rows: &[f64], width: usize, line: impl Fn(usize) -> u64) {
        /// In so few rows, nearly every column is of one size, and its bounds tell all.
        const STRETCH: usize = 128;
        for (index, stretch) in rows.chunks(STRETCH * width.max(1)).enumerate() {
            let (rows, line) = (stretch.chunks_exact(width), |row| line(index * STRETCH + row));
            for (first, pair) in (0..).step_by(2).zip(columns.chunks_mut(2)) {
                let slots = [first, first + pair.len() - 1];
                let bounds = bounds(rows.clone().map(|row| slots.map(|slot| row[slot])));
                for ((column, slot), [least, most]) in pair.iter_mut().zip(slots).zip(bounds) {
                    match SizeGroup::between(least, most, rows.len() as u64, line(0)) {
                        Some(group) => column.insert(group),
                        None => column.extend(rows.clone().map(|row| row[slot]), line),
                    }
                }
            }
        }
    }

    /// `line` gives that of a number, from its place among `numbers`.
    pub fn extend(&mut self, numbers: impl Iterator<Item = f64>, line: impl Fn(usize) -> u64) {
        // Nearly every number is within the bounds of those before it, and is only counted.
        let mut run = SizeGroup::NONE;
        for (index, number) in numbers.enumerate() {
            let size = number.abs();
            if size >= run.low && size <= run.high {
                run.count += 1;
                run.negatives += u64::from(number < 0.0);
            } else if size.is_normal() {
                run = self.widen(run, SizeGroup::of(number, line(index)));
            } else {
                self.zeros += u64::from(size.is_finite());
                self.blanks += u64::from(size.is_nan());
            }
        }
        self.insert(run);
    }

    #[inline(never)]
    fn widen(&mut self, run: SizeGroup, next: SizeGroup) -> SizeGroup {
        if run.meets(&next) {
            return run.with(&next);
        }
        self.insert(run);
        next
    }

    fn insert(&mut self, mut group: SizeGroup) {
        if group.count == 0 {
            return;
        }
        // No two groups meet, so one that is taken in brings no other into reach.
        self.groups.retain(|own| {
            let meets = own.meets(&group);
            if meets {
                group = group.with(own);
            }
            !meets
        });
        self.groups.push(group);
    }

    /// Adds those of a chunk that starts at `line`.
    pub fn absorb(&mut self, chunk: &Self, line: u64) {
        for group in &chunk.groups {
            self.insert(SizeGroup { first_line: group.first_line + line, ..*group });
        }
        self.zeros += chunk.zeros;
        self.blanks += chunk.blanks;
    }

    pub fn two_groups(&self) -> Option<TwoGroups> {
        let mut groups = self.groups.clone();
        groups.sort_by(|a, b| b.count.cmp(&a.count).then(a.low.total_cmp(&b.low)));
        let all: u64 = groups.iter().map(|group| group.count).sum();
        let found = |most, rest, power| TwoGroups { most, rest, power, blanks: self.blanks };
        let [most, rest, ..] = groups[..] else { return None };
        if let Some(code) = groups.iter().find(|group| group.is_a_code()) {
            return Some(found(if *code == most { rest } else { most }, *code, None));
        }
        let (small, large) = if most.low < rest.low { (most, rest) } else { (rest, most) };
        let are_two = all >= FEWEST && (most.count + rest.count) * 50 >= all * 49;
        let are_apart = large.low / small.high > small.width().max(large.width());
        // Such as a valve's 10 and 100 per cent.
        let are_settings = small.is_one_whole_number() && large.is_one_whole_number();
        // A meter that is shut off wavers about zero, or flickers by its last digit.
        let is_off = (small.has_both_signs() && !large.has_both_signs())
            || (self.zeros * 4 > small.count && small.starts_at_a_last_digit());
        let power = (large.middle() / small.middle()).log10().round() as i32;
        let scale = 10_f64.powi(power);
        let overlap =
            small.low * scale <= large.high * 1.05 && large.low <= small.high * scale * 1.05;
        if are_two && are_apart && overlap && power <= HIGHEST_POWER && !are_settings && !is_off {
            return Some(found(most, rest, Some(power)));
        }
        // Such as 1E+30.
        let is_far = |own: &&SizeGroup| own.low == own.high && own.low > most.high.max(1.0) * 1e5;
        groups.iter().find(is_far).map(|code| found(most, *code, None))
    }
}

/// The least and the greatest in each of two columns. The least is NaN if any number is.
#[inline]
fn bounds(pairs: impl Iterator<Item = [f64; 2]>) -> [[f64; 2]; 2] {
    let start = (f64x2::splat(f64::INFINITY), f64x2::splat(f64::NEG_INFINITY), f64x2::ZERO);
    let (least, most, is_nan) = pairs.map(f64x2::new).fold(start, |(least, most, is_nan), pair| {
        (least.fast_min(pair), most.fast_max(pair), is_nan | pair.is_nan())
    });
    [0, 1].map(|lane| [(least | is_nan).to_array()[lane], most.to_array()[lane]])
}

impl SizeGroup {
    const NONE: Self =
        Self { low: f64::INFINITY, high: 0.0, count: 0, negatives: 0, first_line: u64::MAX };

    fn of(number: f64, first_line: u64) -> Self {
        let size = number.abs();
        Self { low: size, high: size, count: 1, negatives: u64::from(number < 0.0), first_line }
    }

    /// That of so many numbers from `least` to `most`, if those bounds show them to be one group.
    fn between(least: f64, most: f64, count: u64, first_line: u64) -> Option<Self> {
        let [own, other] = [least, most].map(|bound| Self::of(bound, first_line));
        let is_one = least.is_normal()
            && most.is_normal()
            && own.negatives == other.negatives
            && own.meets(&other);
        is_one.then(|| Self { count, negatives: own.negatives * count, ..own.with(&other) })
    }

    fn meets(&self, other: &Self) -> bool {
        self.low <= other.high * LINK && other.low <= self.high * LINK
    }

    fn with(self, other: &Self) -> Self {
        Self {
            low: self.low.min(other.low),
            high: self.high.max(other.high),
            count: self.count + other.count,
            negatives: self.negatives + other.negatives,
            first_line: self.first_line.min(other.first_line),
        }
    }

    fn width(&self) -> f64 {
        self.high / self.low
    }

    fn middle(&self) -> f64 {
        self.low.sqrt() * self.high.sqrt()
    }

    fn has_both_signs(&self) -> bool {
        self.negatives.min(self.count - self.negatives) * 10 >= self.count
    }

    fn is_one_whole_number(&self) -> bool {
        self.low == self.high && self.low.fract() == 0.0
    }

    fn starts_at_a_last_digit(&self) -> bool {
        (self.low.log10() - self.low.log10().round()).abs() < 1e-9
    }

    fn is_a_code(&self) -> bool {
        self.low == self.high && (is_all_nines(self.low) || FULL_SCALES.contains(&self.low))
    }

    fn example(&self) -> String {
        let size = if self.low == self.high { self.low } else { self.middle() };
        let value = if self.negatives * 2 > self.count { -size } else { size };
        let exact = [value.to_string(), format!("{value:e}")]
            .into_iter()
            .find(|text| self.low == self.high && text.len() < 12);
        exact.unwrap_or_else(|| format!("about {}", plain(value, 2)))
    }
}

impl TwoGroups {
    /// Whether one group was left out as not valid, if so many readings are `missing` in the end.
    pub fn is_settled_by(&self, missing: u64) -> bool {
        let fewest = self.power.map_or(self.rest.count, |_| self.rest.count.min(self.most.count));
        missing.saturating_sub(self.blanks) >= fewest
    }
}

/// Follows the column's name.
impl fmt::Display for TwoGroups {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self { most, rest, .. } = self;
        let odd = format!(
            "{} of {} (first on line {})",
            counted(rest.count, "reading"),
            rest.example(),
            rest.first_line
        );
        match self.power {
            Some(power) => write!(
                out,
                "has {odd} and {} of {}, a factor of {} apart; if the rig did not do that, look \
                 in the log for a change of unit or a lost decimal mark",
                most.count,
                most.example(),
                plain(10_f64.powi(power), 1)
            ),
            None => write!(
                out,
                "has {odd} among others of {}; if that is the logger's code for no reading, give \
                 the channel `missing = [{}]`",
                most.example(),
                rest.example()
            ),
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::seq::SliceRandom;
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    fn of(numbers: &[f64]) -> Magnitudes {
        let mut all = Magnitudes::default();
        all.extend(numbers.iter().copied(), |index| index as u64 + 1);
        all
    }

    /// So many readings within 1 % of each level.
    fn near(levels: &[(f64, u32)]) -> Vec<f64> {
        let about = |&(level, count): &(f64, u32)| {
            (0..count).map(move |step| level * (1.0 + 0.002 * f64::from(step % 5)))
        };
        levels.iter().flat_map(about).collect()
    }

    fn said(numbers: &[f64]) -> Option<String> {
        of(numbers).two_groups().map(|groups| groups.to_string())
    }

    #[test]
    fn groups_a_power_of_ten_apart_are_found() {
        let doubt = said(&near(&[(0.25, 3), (250.0, 40)])).unwrap();
        let expected =
            "has 3 readings of about 0.25 (first on line 1) and 40 of about 251, a factor of 1000";
        assert!(doubt.starts_with(expected), "{doubt}");
        assert!(said(&near(&[(-0.036, 20), (-36.0, 1)])).unwrap().contains("1 reading of -36 "));
        assert!(said(&near(&[(21.5, 20), (215.0, 20)])).unwrap().contains("factor of 10 "));
        // A sweep whose unit changes from kPa to Pa on the way.
        assert!(said(&near(&[(0.2, 9), (0.4, 9), (400.0, 9), (800.0, 9)])).is_some());
    }

    #[test]
    fn what_a_rig_may_well_do_is_not_doubted() {
        let ramp: Vec<_> = (0..2000).map(f64::from).collect();
        let shut_off = [near(&[(1.5, 30)]), [0.001, -0.002, 0.002, -0.001].repeat(9)].concat();
        let flicker = [near(&[(1.5, 30)]), [0.0, 0.001, 0.002, 0.001].repeat(9)].concat();
        let (valve, few) = ([10.0, 100.0].repeat(9), [0.1, 0.1, 1.0]);
        let (steps, decades) =
            (near(&[(0.1, 30), (0.6, 30)]), near(&[(1.0, 9), (10.0, 9), (100.0, 9)]));
        let dust = near(&[(3e-33, 9), (300.0, 30)]);
        for numbers in [&ramp[..], &shut_off, &flicker, &valve, &few, &steps, &decades, &dust, &[]]
        {
            assert_eq!(said(numbers), None, "{numbers:?}");
        }
    }

    #[test]
    fn a_code_is_named_with_the_key_that_leaves_it_out() {
        for code in [-999.0, 9999.0, 999.9, 32767.0] {
            for count in [1, 50] {
                let doubt = said(&[near(&[(21.5, 20)]), vec![code; count]].concat()).unwrap();
                assert!(doubt.ends_with(&format!("`missing = [{code}]`")), "{doubt}");
            }
        }
        let huge = said(&[near(&[(21.5, 20)]), vec![1e30; 2]].concat()).unwrap();
        assert!(huge.ends_with("`missing = [1e30]`"), "{huge}");
        assert_eq!(said(&[998.0, 999.0, 1000.0, 999.0].repeat(5)), None);
    }

    #[test]
    fn a_stretchs_bounds_give_what_its_numbers_would() {
        let mut random = ChaCha8Rng::seed_from_u64(2);
        for _ in 0..200 {
            let (width, rows) = (random.random_range(1..6), random.random_range(0..400));
            let levels = [0.25, -0.25, 20.0, 55.0, 250.0, 0.0, f64::NAN, f64::INFINITY];
            let mut own: Vec<_> = (0..width).map(|_| levels[random.random_range(0..6)]).collect();
            let mut numbers = Vec::new();
            for slot in (0..width).cycle().take(width * rows) {
                let other = levels[random.random_range(0..levels.len())];
                let chance = random.random_range(0..600);
                own[slot] = if chance == 0 { other } else { own[slot] };
                numbers.push(
                    if chance < 3 { other } else { own[slot] } * random.random_range(0.9..1.1),
                );
            }
            let mut columns = vec![Magnitudes::default(); random.random_range(0..=width)];
            Magnitudes::of_rows(&mut columns, &numbers, width, |row| row as u64 + 1);
            for (slot, quick) in columns.into_iter().enumerate() {
                let column: Vec<_> = numbers.iter().skip(slot).step_by(width).copied().collect();
                let [quick, plain] = [quick, of(&column)].map(|mut own| {
                    own.groups.sort_by(|a, b| a.low.total_cmp(&b.low));
                    (own.groups, own.zeros, own.blanks)
                });
                assert_eq!(quick, plain);
            }
        }
    }

    #[test]
    fn neither_order_nor_chunks_change_the_groups() {
        let mut random = ChaCha8Rng::seed_from_u64(1);
        for _ in 0..200 {
            let mut numbers: Vec<_> =
                (0..30).map(|_| 10_f64.powf(random.random_range(-4.0..4.0))).collect();
            numbers.sort_by(f64::total_cmp);
            let expected: Vec<_> = (numbers.chunk_by(|a, b| *b <= a * LINK))
                .map(|group| (group[0], group[group.len() - 1], group.len() as u64))
                .collect();
            numbers.shuffle(&mut random);
            let mut all = Magnitudes::default();
            numbers.chunks(random.random_range(1..12)).for_each(|chunk| all.absorb(&of(chunk), 0));
            all.groups.sort_by(|a, b| a.low.total_cmp(&b.low));
            let found: Vec<_> =
                all.groups.iter().map(|own| (own.low, own.high, own.count)).collect();
            assert_eq!(found, expected);
        }
    }
}
