//! One line of text, cut into values and the names that they carry.

use crate::instrument::{FieldValue, Rejection};
use crate::log::{Decimal, LogCell};

/// The fields of a line.
#[derive(Debug, PartialEq)]
pub enum Tokens<'a> {
    /// `23.5,41.0`, or a header.
    Bare(Vec<&'a str>),
    /// `T1:23.5,T2:41.0` or `T1=23.5 T2=41.0`.
    Named { names: Vec<&'a str>, values: Vec<&'a str> },
}

pub fn tokens(line: &str) -> Result<Tokens<'_>, Rejection> {
    // Beside semicolons or tabs, a comma can only be a decimal mark.
    let separator = [';', '\t', ','].into_iter().find(|&c| line.trim().contains(c));
    if is_named(line) {
        return named(line, separator);
    }
    Ok(Tokens::Bare(match separator {
        Some(separator) => line.split(separator).map(trimmed).collect(),
        None => line.split_whitespace().collect(),
    }))
}

fn trimmed(token: &str) -> &str {
    token.trim().trim_end_matches(',').trim_matches('"')
}

/// Whether the first `:` or `=` follows a name, as the colon of a time of day does not.
fn is_named(line: &str) -> bool {
    line.split_once([':', '=']).is_some_and(|(before, _)| {
        let name = before.rsplit([',', ';', '\t']).next().unwrap_or(before);
        name.trim_start().starts_with(|c: char| c.is_alphabetic() || c == '_')
    })
}

fn named(line: &str, separator: Option<char>) -> Result<Tokens<'_>, Rejection> {
    let separator = separator.unwrap_or(',');
    let (mut names, mut values) = (Vec::new(), Vec::new());
    let mut rest = line;
    while let Some((before, after)) = rest.split_once([':', '=']) {
        let (unit, name) = before.rsplit_once(separator).unwrap_or(("", before));
        let name = name.trim();
        if !is_unit(unit) || name.is_empty() || name.starts_with(|c: char| c.is_ascii_digit()) {
            return Err(Rejection::Unreadable);
        }
        if names.contains(&name) {
            return Err(Rejection::Repeated(name.to_owned()));
        }
        let after = after.trim_start_matches(' ');
        let (value, tail) = after.split_at(after.find([' ', separator]).unwrap_or(after.len()));
        names.push(name);
        values.push(trimmed(value));
        rest = tail;
    }
    if !is_unit(rest) {
        return Err(Rejection::Unreadable);
    }
    Ok(Tokens::Named { names, values })
}

/// Whether what trails a value can be passed over, as ` m3/h` can and the `,5` of `23,5` cannot.
fn is_unit(text: &str) -> bool {
    !text.split([' ', ',', ';', '\t']).any(|word| word.starts_with(|c: char| c.is_ascii_digit()))
}

/// What a field holds. Instruments' words for "no reading" are a number that is missing.
pub fn value(token: &str) -> FieldValue {
    // No instrument groups its thousands, so a comma is a decimal mark.
    let decimal = if token.contains(',') { Decimal::Comma } else { Decimal::Point };
    let reading = LogCell::parse(token.as_bytes(), decimal).reading();
    reading.map_or_else(|| FieldValue::Text(token.to_owned()), FieldValue::Number)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_separator_cuts_bare_values() {
        for line in ["23.5,41", "23.5, 41", "23.5;41", "23.5\t41", " 23.5   41 ", "23.5,\t41"] {
            assert_eq!(tokens(line), Ok(Tokens::Bare(vec!["23.5", "41"])), "{line:?}");
        }
        assert_eq!(tokens("12:00:01,5"), Ok(Tokens::Bare(vec!["12:00:01", "5"])));
        assert_eq!(tokens("1,,3"), Ok(Tokens::Bare(vec!["1", "", "3"])));
    }

    #[test]
    fn names_come_with_colons_or_equals_signs() {
        let lines = [
            "T1:23.5,T2:41",
            "T1=23.5 T2=41",
            "T1: 23.5\tT2: 41",
            "T1 = 23.5; T2 = 41;",
            "T1: 23.5 °C, T2: 41 m3/h",
            "DATA,T1:23.5,T2:41",
        ];
        for line in lines {
            let expected = Tokens::Named { names: vec!["T1", "T2"], values: vec!["23.5", "41"] };
            assert_eq!(tokens(line), Ok(expected), "{line:?}");
        }
    }

    #[test]
    fn a_decimal_comma_is_read_or_refused_but_never_cut_short() {
        assert_eq!(tokens("23,5;41,0"), Ok(Tokens::Bare(vec!["23,5", "41,0"])));
        assert_eq!(value("23,5"), FieldValue::Number(23.5));
        assert_eq!(tokens("T1:23,5 T2:41"), Err(Rejection::Unreadable));
        assert_eq!(tokens("T1:23,T2:41,5"), Err(Rejection::Unreadable));
    }

    #[test]
    fn two_lines_run_together_are_refused() {
        assert_eq!(tokens("T1:1,T2:2,T1:3,T2:4"), Err(Rejection::Repeated("T1".into())));
    }

    #[test]
    fn words_for_no_reading_are_missing_numbers() {
        for word in
            ["nan", "NAN", "inf", "-inf", "ovf", "BURNOUT", "+++++++", "", "-9999", "9.9E+37"]
        {
            assert!(matches!(value(word), FieldValue::Number(x) if x.is_nan()), "{word:?}");
        }
        assert_eq!(value("+3.65640000E+01"), FieldValue::Number(36.564));
        assert_eq!(value("4x.1"), FieldValue::Text("4x.1".into()));
    }
}
