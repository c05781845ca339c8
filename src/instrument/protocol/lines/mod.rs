//! The `lines` protocol: an instrument that prints its readings as text.

mod decoder;

use super::keys::poll_commands;
use super::replies::simulated_reply;
use crate::base::error::Result;
use crate::base::keys::{Table, keys};
use crate::log::line::Pattern;
pub use decoder::Decoder;

keys! { pub mod key in "":
    PATTERN "pattern": TEXT => "a regular expression whose groups are the values in a line";
    HEX "hex": Pattern::HEX =>
        r#"`true`, `"unsigned"` or the highest count that is not negative, if the pattern's groups are hexadecimal"#;
}

#[derive(Clone, Debug, Default)]
pub struct Lines {
    /// Empty if the instrument sends without being asked.
    pub polls: Vec<String>,
    pub pattern: Option<Pattern>,
}

impl Lines {
    pub fn read(table: &Table, fields: &[String]) -> Result<Self> {
        Ok(Self { polls: poll_commands(table)?, pattern: Pattern::read(table, fields)? })
    }

    /// Whether every line that comes is read. With several polls, each reply belongs to one of them.
    pub fn is_stream(&self) -> bool {
        self.polls.len() <= 1
    }

    /// What a simulated instrument prints for `command`, or of its own accord if there is none.
    /// It `labels` its values if the rig file has no `fields` to know them by.
    pub fn answer(
        &self,
        command: Option<&str>,
        names: &[String],
        values: &[f64],
        labels: bool,
    ) -> Option<String> {
        let index = match command {
            Some(command) => self.polls.iter().position(|poll| poll.trim_end() == command)?,
            None => self.polls.is_empty().then_some(0)?,
        };
        let plain = |values: &[f64]| line(Some(names).filter(|_| labels), values);
        Some(simulated_reply(
            (index, self.polls.len().max(1)),
            self.pattern.as_ref(),
            (names, values),
            plain,
        ))
    }
}

fn line(names: Option<&[String]>, values: &[f64]) -> String {
    let bare = || values.iter().map(f64::to_string).collect::<Vec<_>>().join(",");
    let can_label = |name: &String| {
        name.starts_with(char::is_alphabetic) && !name.contains([':', '=', ',', ';'])
    };
    match names {
        None => format!("{}\r\n", bare()),
        Some(names) if names.iter().all(can_label) => {
            let fields: Vec<_> =
                names.iter().zip(values).map(|(name, value)| format!("{name}:{value}")).collect();
            format!("{}\r\n", fields.join(","))
        }
        Some(names) => format!("{}\r\n{}\r\n", names.join("\t"), bare()),
    }
}
