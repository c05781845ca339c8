//! `pattern` and `hex`: a line of any shape, described by a regular expression.

use regex_lite::Regex;

use super::field::{FieldValue, SentField};
use super::number::value;
use super::tokens::tokens;
use crate::base::error::Result;
use crate::base::keys::{Field, Form, Table, forms::words};
use crate::log::cell::stamp::Stamp;

/// How the digits of a field are read.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Notation {
    Decimal,
    /// Four or eight digits are in two's complement, so that FE0C is −500.
    SignedHex,
    UnsignedHex,
    /// As `SignedHex`, but only a count above this one is negative.
    HexUpTo(u32),
}

#[derive(Clone, Debug)]
pub struct Pattern {
    pub regex: Regex,
    pub notation: Notation,
    /// Whether the groups' names are the fields. If not, the groups fill `fields` in order.
    pub names_fields: bool,
}

const SIGNS: [(&str, Notation); 2] =
    [("signed", Notation::SignedHex), ("unsigned", Notation::UnsignedHex)];

impl Pattern {
    /// What the `hex` key beside a pattern may be.
    pub const HEX: Form = Form::Either(&[Form::Word(|| words(&SIGNS)), Form::Number, Form::Truth]);

    pub fn read(table: &Table, fields: &[String]) -> Result<Option<Self>> {
        let notation = |field: &Field| match field.boolean() {
            Ok(is_hex) => Ok(if is_hex { Notation::SignedHex } else { Notation::Decimal }),
            Err(_) if field.number().is_ok() => field.whole(1..=u32::MAX).map(Notation::HexUpTo),
            Err(_) => field.choice(&SIGNS),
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

    /// The groups that take part in the match: the named ones, if there are any. None if it
    /// does not match.
    pub fn fields(&self, line: &str) -> Option<Vec<SentField>> {
        let groups = self.regex.captures(line)?;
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
        Some(wanted.filter_map(field).collect())
    }

    fn value(&self, text: &str) -> FieldValue {
        let digits = text.trim_start_matches("0x");
        match (self.notation, u32::from_str_radix(digits, 16), digits.len()) {
            // The `9` of `9:05` is no name.
            (Notation::Decimal, ..) if Stamp::parse(text.as_bytes()).is_some() => {
                FieldValue::Text(text.into())
            }
            (Notation::Decimal, ..) if let [only] = &tokens(text)[..] => only.value.clone(),
            (Notation::Decimal, ..) => value(text),
            (Notation::SignedHex, Ok(bits), 4) => FieldValue::Number((bits as i16).into()),
            (Notation::SignedHex, Ok(bits), 8) => FieldValue::Number((bits as i32).into()),
            (Notation::HexUpTo(most), Ok(bits), length) if bits > most => {
                FieldValue::Number(f64::from(bits) - 16_f64.powi(length as i32))
            }
            (_, Ok(bits), _) => FieldValue::Number(bits.into()),
            (_, Err(_), _) => FieldValue::Text(text.into()),
        }
    }
}

const EXAMPLE: &str = r"write it in single quotes, with a named group for each value, as in pattern = 'T=(?<hot_in>\S+)'";
