//! A set-point as a line of text, from both ends.

use crate::base::error::Result;
use crate::base::keys::{Field, Table, keys};
use crate::base::text::quoted;
use crate::instrument::protocol::keys::with_line_end;
use crate::log::line::tokens;

keys! { pub mod key in "output":
    WRITE "write": TEXT.part_of("command", "text") => "a text command, in which the first `{}` is the number";
    DECIMALS "decimals": NUMBER.otherwise("2").gives("digits").part_of("command", "text") => "of that number";
    HEX "hex": NUMBER.gives("digits").part_of("command", "text") =>
        "in place of `decimals`, send the number as so many hexadecimal digits";
    REPLY "reply": TEXT.part_of("command", "text") =>
        "how the answer to the command must begin, if it gets one; `{}` is the number";
}

const PLACE: &str = "{}";

#[derive(Clone, Copy, Debug, PartialEq)]
enum NumberForm {
    Decimals(usize),
    /// So many digits, in two's complement if the count is negative.
    Hex(usize),
}

#[derive(Clone, Debug)]
pub struct TextCommand {
    /// On each side of the value. The second has the line end.
    before: String,
    after: String,
    digits: NumberForm,
    /// What one count is worth.
    factor: f64,
    reply: Option<String>,
    /// With its line end.
    pub read_back: Option<String>,
}

impl TextCommand {
    pub fn read(table: &Table) -> Result<Self> {
        let write = table.require(key::WRITE)?;
        let command = with_line_end(write.text()?);
        let (before, after) = command.split_once(PLACE).ok_or_else(|| {
            write
                .error("`write` has no {} for the value")
                .help(r#"put {} where the number goes, as in write = "OUT_SP_00 {}\r""#)
        })?;
        let digits = match table.one_of(&[key::DECIMALS, key::HEX])? {
            None => NumberForm::Decimals(2),
            Some(field) if field.key() == "hex" => NumberForm::Hex(field.whole(1..=8)? as usize),
            Some(field) => NumberForm::Decimals(field.whole(0..=9)? as usize),
        };
        let factor = |field: &Field| {
            Some(field.number()?)
                .filter(|factor| factor.is_normal())
                .ok_or_else(|| field.must_be("a number other than zero"))
        };
        let words = |field: &Field| match field.text()? {
            blank if blank.trim().is_empty() => Err(field
                .error(format!("{} is empty", quoted(field.path())))
                .help("leave it out if the instrument has none")),
            text => Ok(text.to_owned()),
        };
        Ok(Self {
            before: before.into(),
            after: after.into(),
            digits,
            factor: table.optional("factor", factor)?.unwrap_or(1.0),
            reply: table.optional(key::REPLY, words)?.map(|reply| reply.trim().into()),
            read_back: table.optional("read_back", words)?.as_deref().map(with_line_end),
        })
    }

    /// The number that is sent for `value`.
    fn count(&self, value: f64) -> f64 {
        let scale = match self.digits {
            NumberForm::Decimals(decimals) => 10_f64.powi(decimals as i32),
            NumberForm::Hex(_) => 1.0,
        };
        // Adding zero turns −0 into 0.
        (value / self.factor * scale).round() / scale + 0.0
    }

    pub fn rounded(&self, value: f64) -> f64 {
        self.count(value) / self.factor.recip()
    }

    /// The least and the greatest count that can be sent, if `range` needs others.
    pub fn too_narrow_for(&self, range: [f64; 2]) -> Option<[f64; 2]> {
        let NumberForm::Hex(digits) = self.digits else { return None };
        let (counts, all) = (range.map(|end| self.count(end)), 16_f64.powi(digits as i32));
        let is_signed = counts.iter().any(|&count| count < 0.0) && [4, 8].contains(&digits);
        let [low, high] = if is_signed { [-all / 2.0, all / 2.0 - 1.0] } else { [0.0, all - 1.0] };
        counts.iter().any(|count| !(low..=high).contains(count)).then_some([low, high])
    }

    /// `value` as the command has it.
    pub fn number(&self, value: f64) -> String {
        match self.digits {
            NumberForm::Decimals(decimals) => format!("{:.decimals$}", self.count(value)),
            NumberForm::Hex(digits) => {
                format!("{:08X}", self.count(value) as i64 as u32)[8 - digits..].into()
            }
        }
    }

    pub fn command(&self, value: f64) -> String {
        format!("{}{}{}", self.before, self.number(value), self.after)
    }

    /// The answer that the command must get, if it gets one.
    pub fn reply(&self, value: f64) -> Option<String> {
        self.reply.as_ref().map(|reply| reply.replacen(PLACE, &self.number(value), 1))
    }

    /// An answer may go on after `reply`, unless that would make its number another.
    pub fn is_reply(&self, line: &str, value: f64) -> bool {
        let (Some(written), Some(reply)) = (&self.reply, self.reply(value)) else { return false };
        let ends_in_number = written.ends_with(PLACE) || written.parse::<f64>().is_ok();
        line.trim().strip_prefix(&reply).is_some_and(|rest| {
            !(ends_in_number && rest.starts_with(|c: char| c.is_ascii_digit() || c == '.'))
        })
    }

    /// The value that the last number of `line` stands for, for an output with this `range`.
    pub fn read_value(&self, line: &str, range: [f64; 2]) -> Option<f64> {
        let line = line.trim();
        match self.digits {
            NumberForm::Hex(digits) => {
                self.parse(line.get(line.len().checked_sub(digits)?..)?, range)
            }
            NumberForm::Decimals(_) => {
                let last = tokens(line).iter().rev().find_map(|field| field.value.number())?;
                Some(last / self.factor.recip())
            }
        }
    }

    /// Half of the smallest change that can be sent.
    pub fn half_step(&self) -> f64 {
        let decimals = if let NumberForm::Decimals(decimals) = self.digits { decimals } else { 0 };
        0.5 * self.factor.abs() * 10_f64.powi(-(decimals as i32))
    }

    /// The value that a simulated instrument takes from `line`, if that is this command.
    pub fn value_in(&self, line: &str, range: [f64; 2]) -> Option<f64> {
        let before = self.before.rsplit(['\r', '\n']).next()?;
        let after = self.after.split(['\r', '\n']).next()?;
        self.parse(line.strip_prefix(before)?.strip_suffix(after)?, range)
    }

    fn parse(&self, number: &str, range: [f64; 2]) -> Option<f64> {
        let count = match self.digits {
            NumberForm::Decimals(_) => {
                number.parse().ok().filter(|count: &f64| count.is_finite())?
            }
            NumberForm::Hex(digits) => {
                let bits = u32::from_str_radix(number, 16).ok().filter(|_| number.len() == digits);
                let (bits, all) = (f64::from(bits?), 16_f64.powi(digits as i32));
                let is_signed = range.iter().any(|&end| self.count(end) < 0.0);
                if is_signed && bits >= all / 2.0 { bits - all } else { bits }
            }
        };
        Some(count / self.factor.recip())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::keys::{Document, KeyContext};

    fn command(keys: &str) -> TextCommand {
        let document = Document::parse("rig.toml", keys).unwrap();
        TextCommand::read(&document.root(&KeyContext::default())).unwrap()
    }

    #[test]
    fn each_makers_command_is_written_as_its_drivers_do_and_is_understood_again() {
        let cases = [
            ("write = \"OUT_SP_00 {}\\r\"\ndecimals = 1", 45.0, "OUT_SP_00 45.0\r"),
            ("write = \"AS{}\\r\"", 5.0, "AS5.00\r"),
            ("write = '{M00{}'\nhex = 4\nfactor = 0.01", -5.0, "{M00FE0C\n"),
            ("write = ':0680010121{}'\nhex = 4\nfactor = 0.003125", 50.0, ":06800101213E80\n"),
            ("write = 'V {} {}'", 1.5, "V 1.50 {}\n"),
        ];
        for (keys, value, expected) in cases {
            let command = command(keys);
            assert_eq!(command.command(value), expected);
            assert_eq!(command.value_in(expected.trim_end(), [-20.0, 80.0]), Some(value));
        }
        assert_eq!(command("write = '{}'").command(-0.001), "0.00\n");
    }

    #[test]
    fn an_answer_must_be_the_one_that_is_expected() {
        let answers = |reply: &str, line| {
            command(&format!("write = '{{}}'\ndecimals = 0\nreply = '{reply}'")).is_reply(line, 4.0)
        };
        assert!(answers("OK", "OK") && answers("OK", "OK 4") && answers("SP {}", "SP 4"));
        assert!(!answers("OK", "NOT OK") && !answers("SP {}", "SP 45") && !answers("1", "10"));
        let command = command("write = '{}'");
        let reads_back = |line| {
            command.read_value(line, [0.0, 80.0]).map(|x| (x - 45.0).abs() < command.half_step())
        };
        assert_eq!(
            ["+4.5E+01", "SP1=45.0", "44.99", "ERROR", "READY"].map(reads_back),
            [Some(true), Some(true), Some(false), Some(false), None]
        );
    }
}
