//! `pattern` and `hex`: a line of any shape, described by a regular expression.

use regex_lite::Regex;

use super::tokens::{tokens, value};
use crate::base::error::Result;
use crate::base::keys::{Field, Table};
use crate::instrument::record::{FieldValue, Rejection, SentField};

/// How the digits of a field are read.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Notation {
    Decimal,
    /// Four or eight digits are in two's complement, so that FE0C is −500.
    SignedHex,
    UnsignedHex,
}

#[derive(Clone, Debug)]
pub struct Pattern {
    regex: Regex,
    notation: Notation,
    /// Whether the groups' names are the fields. If not, the groups fill `fields` in order.
    pub names_fields: bool,
}

impl Pattern {
    pub fn read(table: &Table, fields: &[String]) -> Result<Option<Self>> {
        let notation = |field: &Field| match field.boolean() {
            Ok(is_hex) => Ok(if is_hex { Notation::SignedHex } else { Notation::Decimal }),
            Err(_) => field
                .choice(&[("signed", Notation::SignedHex), ("unsigned", Notation::UnsignedHex)]),
        };
        let notation = table.optional("hex", notation)?.unwrap_or(Notation::Decimal);
        let Some(field) = table.get("pattern") else {
            return match notation {
                Notation::Decimal => Ok(None),
                _ => Err(table
                    .error_at("hex", "`hex` needs a `pattern` that shows where the digits are")
                    .help(EXAMPLE)),
            };
        };
        let regex = Regex::new(field.text()?).map_err(|cause| {
            field.error(format!("`pattern` is not a regular expression: {cause}")).help(EXAMPLE)
        })?;
        let mut pattern = Self { regex, notation, names_fields: false };
        let names = pattern.names();
        pattern.names_fields = !names.is_empty()
            && (fields.is_empty() || names.iter().all(|name| fields.contains(name)));
        if pattern.regex.captures_len() == 1 || fields.is_empty() && names.is_empty() {
            return Err(field.error("`pattern` has no named group").help(EXAMPLE));
        }
        Ok(Some(pattern))
    }

    pub fn names(&self) -> Vec<String> {
        self.regex.capture_names().flatten().map(String::from).collect()
    }

    /// The groups that take part in the match: the named ones, if there are any.
    pub fn fields(&self, line: &str) -> Result<Vec<SentField>, Rejection> {
        let groups = self.regex.captures(line).ok_or(Rejection::NoMatch)?;
        let has_names = self.regex.capture_names().any(|name| name.is_some());
        let wanted = self
            .regex
            .capture_names()
            .zip(groups.iter())
            .skip(1)
            .filter(|(name, _)| name.is_some() || !has_names);
        let field = |(name, group): (Option<&str>, Option<regex_lite::Match>)| {
            let name = name.filter(|_| self.names_fields).map(String::from);
            Some(SentField { name, value: self.value(group?.as_str().trim()) })
        };
        Ok(wanted.filter_map(field).collect())
    }

    fn value(&self, text: &str) -> FieldValue {
        let digits = text.trim_start_matches("0x");
        match (self.notation, u32::from_str_radix(digits, 16), digits.len()) {
            (Notation::Decimal, ..) if let [only] = &tokens(text)[..] => only.value.clone(),
            (Notation::Decimal, ..) => value(text),
            (Notation::SignedHex, Ok(bits), 4) => FieldValue::Number((bits as i16).into()),
            (Notation::SignedHex, Ok(bits), 8) => FieldValue::Number((bits as i32).into()),
            (_, Ok(bits), _) => FieldValue::Number(bits.into()),
            (_, Err(_), _) => FieldValue::Text(text.into()),
        }
    }

    /// A line that matches, for a simulated instrument. `choice` picks one side of a `|`, and
    /// `value_of` gives a group's value, by its name if that is a field's.
    pub fn example(&self, choice: usize, mut value_of: impl FnMut(Option<&str>) -> f64) -> String {
        let sides = alternatives(self.regex.as_str());
        let (mut rest, mut line) = (sides[choice % sides.len()], String::new());
        while !rest.is_empty() {
            let (atom, after) = rest.split_at(atom_length(rest));
            let (count, after) = repeats(after);
            let named = atom
                .strip_prefix("(?P<")
                .or(atom.strip_prefix("(?<"))
                .and_then(|inside| inside.split_once('>'));
            let text = match named {
                Some((name, inside)) => {
                    self.digits(value_of(Some(name).filter(|_| self.names_fields)), inside)
                }
                None if atom.starts_with('(')
                    && !atom.starts_with("(?")
                    && self.names().is_empty() =>
                {
                    self.digits(value_of(None), &atom[1..])
                }
                None => filler(atom),
            };
            line += &text.repeat(count);
            rest = after;
        }
        line
    }

    /// `value` as the group whose text is `inside` would hold it.
    fn digits(&self, value: f64, inside: &str) -> String {
        if self.notation == Notation::Decimal {
            return value.to_string();
        }
        let (mut rest, mut width) = (inside.strip_suffix(')').unwrap_or(inside), 0);
        while !rest.is_empty() {
            let (count, after) = repeats(&rest[atom_length(rest)..]);
            (rest, width) = (after, width + count);
        }
        let width = if width > 1 { width.min(8) } else { 8 };
        format!("{:08X}", value.round() as i64 as u32)[8 - width..].into()
    }
}

const EXAMPLE: &str = r"write it in single quotes, with a named group for each value, as in pattern = 'T=(?<hot_in>\S+)'";

/// The length of the character, escape, class or group that `pattern` begins with.
fn atom_length(pattern: &str) -> usize {
    let (mut depth, mut in_class, mut escaped) = (0, false, false);
    for (at, c) in pattern.char_indices() {
        match c {
            _ if std::mem::take(&mut escaped) => {}
            '\\' => escaped = true,
            '[' | ']' => in_class = c == '[',
            '(' if !in_class => depth += 1,
            ')' if !in_class => depth -= 1,
            _ => {}
        }
        if depth <= 0 && !in_class && !escaped {
            return at + c.len_utf8();
        }
    }
    pattern.len()
}

fn alternatives(pattern: &str) -> Vec<&str> {
    let (mut sides, mut start, mut at) = (Vec::new(), 0, 0);
    while at < pattern.len() {
        if pattern[at..].starts_with('|') {
            sides.push(&pattern[start..at]);
            start = at + 1;
        }
        at += atom_length(&pattern[at..]);
    }
    sides.push(&pattern[start..]);
    sides
}

/// The fewest times that the quantifier at the start of `text` allows, and what follows it.
fn repeats(text: &str) -> (usize, &str) {
    let counted = text.strip_prefix('{').and_then(|inside| inside.split_once('}'));
    let (count, rest) = match (counted, text.chars().next()) {
        (Some((range, rest)), _) => {
            (range.split(',').next().and_then(|low| low.parse().ok()).unwrap_or(1), rest)
        }
        (_, Some('*' | '?')) => (0, &text[1..]),
        (_, Some('+')) => (1, &text[1..]),
        _ => return (1, text),
    };
    (count, rest.strip_prefix('?').unwrap_or(rest))
}

/// Some text that `atom` matches.
fn filler(atom: &str) -> String {
    let whole = Regex::new(&format!("^(?:{atom})$"));
    let literal =
        atom.trim_start_matches(['(', '?', ':', '\\']).split(['|', ')']).next().unwrap_or_default();
    let tries = ["", "0", " ", literal, "A", "a", "+", ",", ":", "|", "(", ")", "?"];
    tries
        .into_iter()
        .find(|text| whole.as_ref().is_ok_and(|whole| whole.is_match(text)))
        .unwrap_or_default()
        .into()
}
