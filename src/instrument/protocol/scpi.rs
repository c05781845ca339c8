//! SCPI: a query, answered by a list of numbers.

use super::keys::{poll_command, texts, with_line_end};
use super::poll::{Poller, Scanned, counted};
use super::split::text_of;
use super::tokens;
use crate::base::error::Result;
use crate::base::keys::Table;
use crate::instrument::{FieldValue, Rejection};

pub const KEYS: &[&str] = &["setup"];

#[derive(Clone, Debug, PartialEq)]
pub struct Scpi {
    pub setup: Vec<String>,
    pub query: String,
}

impl Scpi {
    pub fn read(table: &Table) -> Result<Self> {
        let setup = table.optional("setup", texts)?.unwrap_or_default();
        Ok(Self {
            setup: setup.iter().map(|command| with_line_end(command)).collect(),
            query: poll_command(table)?.unwrap_or_else(|| with_line_end("READ?")),
        })
    }

    pub async fn scan(&self, poller: &mut Poller<'_>, is_set_up: bool, count: usize) -> Scanned {
        let (setup, query) = (if is_set_up { &[][..] } else { &self.setup }, &self.query);
        for command in setup {
            if command.contains('?') {
                poller.ask(command.as_bytes(), |_| Ok(())).await?;
            } else {
                poller.send(command.as_bytes()).await?;
            }
        }
        poller.ask(query.as_bytes(), |reply| scpi_values(text_of(reply)?, count)).await
    }

    /// What a simulated instrument answers to `command`.
    pub fn answer(&self, command: &str, values: &[f64]) -> Option<String> {
        if self.query.trim_end().eq_ignore_ascii_case(command) {
            Some(scpi_line(values))
        } else if command.eq_ignore_ascii_case("*IDN?") {
            Some("hxrig,simulated rig,0,1\r\n".into())
        } else {
            command.contains('?').then(|| "1\r\n".into())
        }
    }
}

fn scpi_values(reply: &str, count: usize) -> Result<Vec<FieldValue>, Rejection> {
    // With `FORM:READ:UNIT ON`, each number is followed by its unit.
    let values: Vec<_> = reply
        .split([',', ';'])
        .map(|field| tokens::value(field.split_whitespace().next().unwrap_or("")))
        .collect();
    if values.iter().any(|value| matches!(value, FieldValue::Text(_))) {
        return Err(Rejection::Unreadable);
    }
    counted(values, count)
}

/// `+3.65640000E+01,…`, with an overload for a reading that is missing.
fn scpi_line(values: &[f64]) -> String {
    let field = |&value: &f64| {
        let text = format!("{:+.8E}", if value.is_nan() { 9.9e37 } else { value });
        let (digits, exponent) = text.split_once('E').unwrap_or((&text, "0"));
        format!("{digits}E{:+03}", exponent.parse::<i32>().unwrap_or(0))
    };
    format!("{}\r\n", values.iter().map(field).collect::<Vec<_>>().join(","))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_scpi_overload_is_missing_and_an_error_message_is_no_reading() {
        let values = scpi_values("+3.65640000E+01 C,+9.90000000E+37,-9.90000000E+37", 3).unwrap();
        assert_eq!(format!("{values:?}"), "[Number(36.564), Number(NaN), Number(NaN)]");
        assert_eq!(scpi_values("-113,\"Undefined header\"", 2), Err(Rejection::Unreadable));
        assert_eq!(scpi_values("+1.0E+00", 2), Err(Rejection::Count { found: 1, expected: 2 }));
    }
}
