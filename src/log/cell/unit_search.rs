//! A unit that stands anywhere in a heading. It must be unmistakable: `Flow F` and `T atm` have none.

use std::ops::Range;

use crate::base::units::Unit;

/// Units that are no other word, in any case…
const IN_ANY_CASE: &str = "degc gradc degf degk degreec degreef degreesc degreesf celsius fahrenheit kelvin \
    kpa hpa kpag kpaa mbar bar barg bara psi psig psia psid lpm lph lps gpm gph cfm rpm mmh2o inh2o inwc \
    mmhg inhg torr volts watts ohms slpm slm sccm scfm";
/// …and those that are only when written just so.
const AS_WRITTEN: &str = "Pa MPa mV mA kW Hz oC oF m/s ℃ ℉";
const PER_TIME: [&str; 5] = ["/s", "/sec", "/min", "/h", "/hr"];
/// Units in other scripts, as hxrig knows them.
const IN_OTHER_SCRIPTS: [(&str, &str); 14] = [
    ("升/分", "L/min"),
    ("L/分", "L/min"),
    ("°С", "°C"),
    ("л/мин", "L/min"),
    ("л/ч", "L/h"),
    ("л/с", "L/s"),
    ("кг/с", "kg/s"),
    ("кг/ч", "kg/h"),
    ("м3/ч", "m3/h"),
    ("Па", "Pa"),
    ("кПа", "kPa"),
    ("МПа", "MPa"),
    ("бар", "bar"),
    ("Вт", "W"),
];

pub fn in_latin(unit: &str) -> &str {
    IN_OTHER_SCRIPTS.iter().find(|(other, _)| *other == unit).map_or(unit, |(_, latin)| latin)
}

/// The heading without its unit, and the unit. None if it has none, or two that differ.
pub fn unit_within(text: &str) -> Option<(String, String)> {
    /// Anything longer is a sentence.
    const LONGEST: usize = 200;
    if text.len() > LONGEST {
        return None;
    }
    let found: Vec<_> = bracketed_units(text).chain(bare_units(text)).collect();
    let (place, unit) = found.first()?;
    let differs = |other: &str| match (Unit::parse(unit), Unit::parse(other)) {
        (Ok(unit), Ok(other)) => !unit.same_as(&other),
        _ => *unit != other,
    };
    if found.iter().any(|(_, other)| differs(other)) {
        return None;
    }
    let is_loose = |c: char| c.is_whitespace() || matches!(c, ',' | '#' | '_' | '/');
    let before = text[..place.start].trim_end_matches(['(', '[']).trim_matches(is_loose);
    let after = text[place.end..].trim_start_matches([')', ']']).trim_matches(is_loose);
    let name = format!("{before} {after}");
    Some((if name == " " { text } else { name.trim() }.to_owned(), (*unit).to_owned()))
}

fn bracketed_units(text: &str) -> impl Iterator<Item = (Range<usize>, &str)> {
    text.match_indices(['(', '[']).filter_map(|(open, _)| {
        let close = open + text[open..].find([')', ']'])?;
        let inside = in_latin(text[open + 1..close].trim());
        // At the end, a bracket has been judged already, beside the other headings.
        let is_unit = close + 1 < text.len()
            && (is_unmistakable(inside) || ["C", "F", "K", "V", "W", "s", "ms"].contains(&inside));
        is_unit.then_some((open..close + 1, inside))
    })
}

fn bare_units(text: &str) -> impl Iterator<Item = (Range<usize>, &str)> {
    let is_break = |c: char| c.is_whitespace() || "()[]{}<>,;:#_-=\"（）".contains(c);
    let mut words: Vec<Range<usize>> = Vec::new();
    for (at, letter) in text.char_indices().filter(|(_, letter)| !is_break(*letter)) {
        match words.last_mut() {
            Some(word) if word.end == at && !matches!(letter, '°' | 'º' | '℃' | '℉') => {
                word.end += letter.len_utf8()
            }
            _ => words.push(at..at + letter.len_utf8()),
        }
    }
    (0..words.len()).filter_map(move |index| {
        // `Deg C` is two words.
        let pair = words.get(index + 1).map(|next| words[index].start..next.end);
        let is_degrees = {
            let word = text[words[index].clone()].to_lowercase();
            word.starts_with("deg") || word == "grad" || word == "°"
        };
        let place = pair.filter(|_| is_degrees).into_iter().chain([words[index].clone()]);
        let (place, unit) = place
            .map(|place| (place.clone(), in_latin(&text[place])))
            .find(|(_, unit)| is_unmistakable(unit))?;
        // In `Bath at 60 °C` or `0-10 bar`, the unit is that of a setting or a range.
        let before = text[..place.start].trim_end();
        let number = before.trim_end_matches(|c: char| c.is_ascii_digit() || c == '.');
        let is_of_a_number = number.len() < before.len()
            && (before.len() == place.start && !number.ends_with(char::is_alphabetic)
                || number.ends_with(['-', '@', '=', '–'])
                || number.to_lowercase().ends_with(" at "));
        (!is_of_a_number).then_some((place, unit))
    })
}

fn is_unmistakable(word: &str) -> bool {
    let joined: String = word.chars().filter(|c| !matches!(c, ' ' | '_' | '.')).collect();
    let is_rate = PER_TIME.iter().any(|time| {
        word.strip_suffix(time).is_some_and(|amount| amount.starts_with(char::is_alphabetic))
    });
    let is_listed = IN_ANY_CASE.split_whitespace().any(|unit| unit.eq_ignore_ascii_case(&joined))
        || AS_WRITTEN.split(' ').any(|unit| unit == word);
    match Unit::known(word) {
        Some(unit) => {
            is_listed || word.starts_with(['°', 'º', '%']) || (is_rate && unit.dimension.is_flow())
        }
        // A rate such as `stdL/min` is a unit, though not one that can be converted.
        None => {
            (is_listed && joined == word)
                || (is_rate && word.len() <= 10 && word.to_lowercase().contains(['l', '3']))
        }
    }
}
