//! The `lines` protocol: an instrument that prints its readings as text.

mod decoder;

use super::keys::poll_command;
use crate::base::error::Result;
use crate::base::keys::Table;
pub use decoder::Decoder;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Lines {
    /// None if the instrument sends unasked.
    pub poll: Option<String>,
}

impl Lines {
    pub fn read(table: &Table) -> Result<Self> {
        Ok(Self { poll: poll_command(table)? })
    }

    /// What a simulated instrument answers to `command`.
    pub fn answer(
        &self,
        command: &str,
        names: Option<&[String]>,
        values: &[f64],
    ) -> Option<String> {
        (self.poll.as_deref()?.trim_end() == command).then(|| line(names, values))
    }
}

/// What a simulated instrument prints, with `names` if the rig file has no `fields`.
pub fn line(names: Option<&[String]>, values: &[f64]) -> String {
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
