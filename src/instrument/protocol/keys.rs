//! Keys that several protocols read alike.

use crate::base::error::Result;
use crate::base::keys::{Field, Table};
use crate::base::units::duration;

/// `poll` is one command or several, unless it is a time, which can only mean how often.
pub fn poll_commands(table: &Table) -> Result<Vec<String>> {
    let commands = table.get("poll").filter(|field| !is_time(field));
    let commands = commands.as_ref().map(texts).transpose()?.unwrap_or_default();
    Ok(commands.iter().map(|command| with_line_end(command)).collect())
}

pub fn refuse_poll_command(table: &Table) -> Result<()> {
    match poll_commands(table)?.is_empty() {
        true => Ok(()),
        false => Err(table
            .error_at("poll", "this protocol makes its own requests")
            .help("leave `poll` out; `interval` says how often to ask")),
    }
}

pub fn is_time(field: &Field) -> bool {
    field.as_text().is_some_and(|text| text.trim().contains(' ') && duration(text).is_ok())
}

pub fn with_line_end(command: &str) -> String {
    let end = if command.ends_with(['\r', '\n']) { "" } else { "\n" };
    format!("{command}{end}")
}

pub fn texts(field: &Field) -> Result<Vec<String>> {
    field.items().iter().map(|item| item.text().map(String::from)).collect()
}
