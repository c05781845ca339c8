//! Words → a number, and the unit that follows it.

use super::field::FieldValue;
use crate::base::units::Unit;
use crate::log::cell::{Decimal, LogCell};

/// What a Fluke Hydra sends for an overload, and for an open thermocouple.
const FLUKE_MARKS: [f64; 2] = [1e9, 9e9];

/// What a multimeter writes after a number that is not a reading.
const TAGS: [&str; 6] = ["secs", "rdng#", "rdng", "intchan", "extchan", "limits"];

/// Units that instruments print and that no rig needs, so that [`Unit`] does not know them.
const OTHER_UNITS: [&str; 14] = [
    "deg", "degrees", "rh", "slpm", "slm", "sccm", "scfm", "vac", "aac", "ohm4w", "db", "lux",
    "ppb", "pulses",
];

/// What a word holds. Instruments' words for "no reading" are a number that is missing.
pub fn value(word: &str) -> FieldValue {
    if let Some(number) = number(word) {
        return FieldValue::Number(number);
    }
    // The last place at which a number could end, so that `1E+01_C` keeps its exponent.
    let ends = word.match_indices(|c: char| c.is_ascii_digit()).map(|(at, _)| at + 1);
    let measured = ends.take(40).find_map(|end| {
        let (digits, rest) = word.split_at(end);
        Some(FieldValue::WithUnit(number(digits)?, unit(rest)?.into()))
    });
    measured.unwrap_or_else(|| FieldValue::Text(word.into()))
}

fn number(word: &str) -> Option<f64> {
    // No instrument groups its thousands, so a comma is a decimal mark.
    let decimal = if word.contains(',') { Decimal::Comma } else { Decimal::Point };
    let reading = LogCell::parse(word.as_bytes(), decimal).reading()?;
    Some(if FLUKE_MARKS.contains(&reading.abs()) && word.contains('E') {
        f64::NAN
    } else {
        reading
    })
}

/// `word` without its ornaments, if it is a unit: `°C`, `*C`, `_C`, `(L/min)`.
fn unit(word: &str) -> Option<&str> {
    let bare = word.strip_prefix(['(', '[']).and_then(|inside| inside.strip_suffix([')', ']']));
    let unit = bare.unwrap_or(word).trim_start_matches(['*', '_', 'Â']);
    if !unit.starts_with(|c: char| c.is_alphabetic() || "°%℃℉".contains(c)) {
        return None;
    }
    let is_listed = TAGS.iter().chain(&OTHER_UNITS).any(|other| unit.eq_ignore_ascii_case(other));
    // `N2` is a gas, and not newtons squared.
    let is_plain = !unit.ends_with(|c: char| c.is_ascii_digit());
    // One changed bit makes a degree sign of a zero, so digits after it are not passed over.
    let has_digits =
        unit.replace(['2', '3'], "").contains(|c: char| c.is_ascii_digit() || c == '.')
            || unit.trim_start_matches('°').starts_with(|c: char| c.is_ascii_digit());
    let is_compound = unit.contains(['/', '°', '%']) && !has_digits;
    (is_listed || is_compound || is_plain && Unit::parse(unit).is_ok()).then_some(unit)
}

/// The value that `words` begin with, and how many of them it takes up.
pub fn leading_value(words: &[&str]) -> (FieldValue, usize) {
    let first = words.first().map_or(FieldValue::MISSING, |word| value(word));
    let FieldValue::Number(number) = first else {
        return (first, 1);
    };
    let is_degrees =
        |word: &str| ["deg", "degrees", "°"].iter().any(|other| word.eq_ignore_ascii_case(other));
    match words {
        [_, degrees, scale, ..] if is_degrees(degrees) && unit(scale).is_some() => {
            (FieldValue::WithUnit(number, (*scale).into()), 3)
        }
        [_, next, ..] if let Some(unit) = unit(next) => {
            (FieldValue::WithUnit(number, unit.into()), 2)
        }
        _ => (first, words.len().min(1)),
    }
}

/// Whether `value` is a reading's time, number or channel, as a Keithley sends them beside it.
pub fn is_tag(value: &FieldValue) -> bool {
    value.unit().is_some_and(|unit| TAGS.iter().any(|tag| unit.eq_ignore_ascii_case(tag)))
}
