//! A column's heading: its name, the unit written in it, and whether a user's name means it.

use super::unit_search::{in_latin, unit_within};
use crate::base::units::Unit;

/// Units that loggers write and that no rig needs, so that [`Unit`] does not know them.
const OTHER_UNITS: [&str; 13] =
    ["arb", "ts", "rn", "ppb", "vac", "db", "lux", "deg", "slpm", "slm", "sccm", "scfm", "cst"];

/// A heading split into what is measured and its unit.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Heading {
    /// The whole text, such as `Hot Flow (L/hr)`. Empty for a column with no heading.
    pub text: String,
    /// The text without a bracketed unit: `Hot Flow`.
    pub name: String,
    /// The unit as it is written: `L/hr`.
    pub unit: Option<String>,
    /// Whether the unit was found among other words, or outside this heading, and so is less sure.
    pub is_inferred: bool,
    /// What else the column may be called, such as a recorder's channel number beside its tag.
    pub aliases: Vec<String>,
}

impl Heading {
    /// Splits `ua [W/K]`, `T1 (°C)`, `T1/°C` or `Flow in l/min`. `Load (filtered)` has no unit.
    pub fn parse(text: &str) -> Self {
        let text = text.trim();
        if let Some((name, unit)) = underscored_flow(text) {
            return Self {
                text: text.to_owned(),
                name: name.to_owned(),
                unit: Some(unit),
                ..Self::default()
            };
        }
        let (name, unit) = match bracketed_unit(text).or_else(|| trailing_unit(text)) {
            Some((name, unit)) => (name, Some(unit)),
            None => (text, chart_unit(text)),
        };
        let name = if name.is_empty() { text } else { name };
        let (name, unit, is_inferred) =
            match (unit, unit.is_none().then(|| unit_within(text)).flatten()) {
                (_, Some((name, unit))) => (name, Some(unit), true),
                (unit, None) => (name.to_owned(), unit.and_then(written_unit), false),
            };
        Self { text: text.to_owned(), name, unit, is_inferred, aliases: Vec::new() }
    }

    /// Gives it a unit from elsewhere in the file, unless it has one.
    pub(in crate::log) fn infer_unit(&mut self, unit: &str) {
        if self.unit.is_none() {
            (self.unit, self.is_inferred) = (written_unit(unit), true);
        }
    }

    /// The headings of one table. `T (in)` is not in inches if `T (out)` stands beside it, nor
    /// `Flow (C)` in degrees beside `Flow (H)`.
    pub(in crate::log) fn parse_all(texts: &[String]) -> Vec<Self> {
        let mut headings: Vec<Self> = texts.iter().map(|text| Self::parse(text)).collect();
        let qualified: Vec<_> = (texts.iter().zip(&headings))
            .filter(|(_, heading)| heading.name == heading.text)
            .filter_map(|(text, _)| bracketed(text))
            .collect();
        for heading in headings.iter_mut().filter(|heading| heading.text.ends_with(')')) {
            let unit = heading.unit.as_deref().unwrap_or_default();
            let is_sibling = |(stem, inside): &(&str, &str)| {
                *stem == heading.name
                    && (unit.eq_ignore_ascii_case("in") || (unit.len(), inside.len()) == (1, 1))
            };
            if qualified.iter().any(is_sibling) {
                heading.name.clone_from(&heading.text);
                heading.unit = None;
            }
        }
        headings
    }

    /// How closely `wanted` names this column, if it does at all.
    pub(in crate::log) fn likeness(&self, wanted: &Self) -> Option<Likeness> {
        let name = fold(&wanted.name);
        let is_alias = || self.aliases.iter().any(|alias| fold(alias) == fold(&wanted.text));
        if self.text.is_empty() {
            is_alias().then_some(Likeness::Alias)
        } else if self.text == wanted.text {
            Some(Likeness::Exact)
        } else if self.name == wanted.text {
            Some(Likeness::ExactName)
        } else if fold(&self.text) == fold(&wanted.text) {
            Some(Likeness::Folded)
        } else if fold(&self.name) == name {
            Some(Likeness::FoldedName)
        } else if bracketed(&self.text).is_some_and(|(stem, _)| fold(stem) == name) {
            Some(Likeness::Stem)
        } else {
            is_alias().then_some(Likeness::Alias)
        }
    }
}

/// The ways in which a name can match a heading, best first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::log) enum Likeness {
    Exact,
    ExactName,
    Folded,
    FoldedName,
    /// The same but for something in brackets that is not known as a unit.
    Stem,
    Alias,
}

/// A name without its case and spacing: `Air In`, `air_in` and `AIR-IN` are one.
pub fn fold(name: &str) -> String {
    name.chars()
        .filter(|c| !c.is_whitespace() && !matches!(c, '_' | '-'))
        .flat_map(char::to_lowercase)
        .collect()
}

/// The words of a name, in lower case: `hotInlet_T2` has `hot`, `inlet`, `t` and `2`.
pub fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut previous = ' ';
    for c in name.chars() {
        if (previous.is_lowercase() && c.is_uppercase()) || previous.is_numeric() != c.is_numeric()
        {
            spaced.push(' ');
        }
        spaced.push(if c.is_alphanumeric() { c } else { ' ' });
        previous = c;
    }
    spaced.split_whitespace().map(str::to_lowercase).collect()
}

/// The unit in a cell of a row of units, without its brackets. A dash stands for none.
pub(in crate::log) fn written_unit(cell: &str) -> Option<String> {
    let unit = unbracketed(cell);
    (!unit.chars().all(|c| c == '-')).then(|| in_latin(unit).to_owned())
}

/// Whether a cell could belong to a row of units.
pub(in crate::log) fn is_unit(cell: &str) -> bool {
    let unit = in_latin(unbracketed(cell));
    let compound = unit.contains(['/', '°', '%', '^', '²', '³']) && unit.chars().count() <= 10;
    // Read without regard to case, these would be an hour, a day, a second, a metre and a gram.
    let initial = matches!(unit, "H" | "D" | "S" | "M" | "G");
    !initial
        && !unit.chars().all(|c| c.is_ascii_digit())
        && (Unit::known(unit).is_some()
            || OTHER_UNITS.iter().any(|other| unit.eq_ignore_ascii_case(other))
            || (compound && !unit.contains([' ', '(', '[', '_'])))
}

fn unbracketed(cell: &str) -> &str {
    match bracketed(cell) {
        Some(("", inside)) => inside,
        _ => cell.trim(),
    }
}

/// What stands before the brackets that end `text`, and what stands inside them.
fn bracketed(text: &str) -> Option<(&str, &str)> {
    let text = text.trim();
    let close = text.chars().next_back()?;
    let open = match close {
        ')' => '(',
        ']' => '[',
        '}' => '{',
        '）' => '（',
        _ => return None,
    };
    let body = text.strip_suffix(close)?;
    let mut depth = 1;
    let (start, _) = body.char_indices().rev().find(|&(_, c)| {
        depth += i32::from(c == close) - i32::from(c == open);
        depth == 0
    })?;
    let before = body[..start].trim_end_matches([' ', '_', '/']);
    Some((before, body[start + open.len_utf8()..].trim()))
}

fn bracketed_unit(text: &str) -> Option<(&str, &str)> {
    let (name, inside) = bracketed(text)?;
    let index = inside.chars().all(|c| c.is_ascii_digit());
    (is_unit(inside) || (text.ends_with(']') && !index)).then_some((name, inside))
}

/// A unit with no brackets. It must be unmistakable, since `T in` and `Flow C` have none.
fn trailing_unit(text: &str) -> Option<(&str, &str)> {
    text.match_indices([' ', '/', '_']).find_map(|(at, _)| {
        let unit = text[at + 1..].trim();
        let unmistakable = unit.contains(['°', '/', '%'])
            || [
                "degC", "degF", "Pa", "kPa", "bar", "lpm", "lph", "cfm", "mbar", "psi", "gpm",
                "mmH2O", "inH2O",
            ]
            .iter()
            .any(|known| unit.starts_with(known));
        let name = text[..at].trim_end_matches([' ', ',', '/']);
        let name = name.strip_suffix(" in").filter(|stem| stem.len() > 4).unwrap_or(name);
        let whole = !unit.starts_with('/') && !unit.starts_with("in ");
        (unmistakable && whole && Unit::known(unit).is_some()).then_some((name, unit))
    })
}

/// `flow_kg_s`, from a program whose names cannot hold a slash.
fn underscored_flow(text: &str) -> Option<(&str, String)> {
    let (rest, time) = text.rsplit_once('_')?;
    let (name, amount) = rest.rsplit_once('_')?;
    let is_flow = ["kg", "lb", "l", "ml", "m3"].contains(&amount.to_lowercase().as_str())
        && ["s", "min", "h", "hr"].contains(&time);
    // In `T_l_s`, the letters are more likely a place.
    (is_flow && (name.len() > 1 || amount.len() > 1)).then(|| (name, format!("{amount}/{time}")))
}

/// LabVIEW heads a chart's columns `AXIS - PLOT`, and an axis is often labelled with its unit.
fn chart_unit(text: &str) -> Option<&str> {
    let (axis, _) = text.split_once(" - ")?;
    match fold(axis).as_str() {
        "degreescelsius" | "celsius" | "degc" | "°c" => Some("°C"),
        "degreesfahrenheit" | "fahrenheit" | "degf" | "°f" => Some("°F"),
        _ => bracketed_unit(axis).map(|(_, unit)| unit),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_unit_is_split_from_the_name() {
        for (text, name, unit) in [
            ("Hot Flow (L/hr)", "Hot Flow", Some("L/hr")),
            ("h_mod [W/(m2 K)]", "h_mod", Some("W/(m2 K)")),
            ("h (W/(m2 K))", "h", Some("W/(m2 K)")),
            ("Vazao_f_(L/s)", "Vazao_f", Some("L/s")),
            ("101 <00> (C)", "101 <00>", Some("C")),
            ("Flow （L/hr）", "Flow", Some("L/hr")),
            ("Controller (0-50 SLPM) [l/min]", "Controller (0-50 SLPM)", Some("l/min")),
            ("T1/°C", "T1", Some("°C")),
            ("T in °C", "T in", Some("°C")),
            ("Durchfluss in l/min", "Durchfluss", Some("l/min")),
            ("hot_flow_L_min", "hot_flow", Some("L/min")),
            ("dp_Pa", "dp", Some("Pa")),
            ("f [-]", "f", None),
            ("Degrees Celsius - Plot 0", "Degrees Celsius - Plot 0", Some("°C")),
            ("Load (Filtered)", "Load (Filtered)", None),
            ("Temp(1)", "Temp(1)", None),
            ("T[2]", "T[2]", None),
            ("Flow Rate C", "Flow Rate C", None),
            ("water_in", "water_in", None),
        ] {
            let heading = Heading::parse(text);
            assert_eq!((heading.name.as_str(), heading.unit.as_deref()), (name, unit), "{text}");
        }
    }

    #[test]
    fn an_inlet_is_not_an_inch() {
        let headings = Heading::parse_all(&["T (in)".into(), "T (out)".into(), "D (in)".into()]);
        let units: Vec<_> = headings.iter().map(|heading| heading.unit.as_deref()).collect();
        assert_eq!(units, [None, None, Some("in")]);
    }

    #[test]
    fn names_are_split_into_words() {
        assert_eq!(words("hotInlet_T2"), ["hot", "inlet", "t", "2"]);
    }
}
