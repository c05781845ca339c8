//! How a draft is laid out as TOML: its lines, tables and comments.

use crate::base::text::{printable, wrapped};

/// One line of the file, and the comment at its end.
pub struct DraftLine {
    pub text: String,
    pub remark: String,
}

impl DraftLine {
    pub fn new(key: &str, value: &str, remark: &str) -> Self {
        Self { text: format!("{key} = {}", toml::Value::from(value)), remark: remark.into() }
    }

    pub fn disabled(self) -> Self {
        Self { text: format!("# {}", self.text), ..self }
    }
}

/// A table, and a blank line after it; nothing if it has no entries.
pub fn table(name: &str, entries: &[DraftLine]) -> String {
    if entries.is_empty() { String::new() } else { format!("[{name}]\n{}\n", lines(entries)) }
}

/// With their comments in line.
pub fn lines(entries: &[DraftLine]) -> String {
    const FURTHEST: usize = 64;
    let widths = entries.iter().map(|entry| entry.text.chars().count().min(FURTHEST));
    let width = widths.max().unwrap_or(0);
    let line = |entry: &DraftLine| match entry.remark.as_str() {
        "" => format!("{}\n", entry.text),
        remark => format!("{:width$}  # {remark}\n", entry.text),
    };
    entries.iter().map(line).collect()
}

pub fn comment(text: &str) -> String {
    format!("# {}\n", wrapped(&printable(text), 96, "# "))
}
