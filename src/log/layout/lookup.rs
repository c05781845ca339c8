//! The column that the user means by a name or a number.

use super::Layout;
use crate::base::error::{Error, Result};
use crate::base::text::{counted, join_and, quoted, suggestion};
use crate::channel::ColumnRef;
use crate::log::cell::heading::Heading;

impl Layout {
    /// What to do about a `name` that stands in a cell, and not in a heading.
    fn hint(&self, name: &str) -> Option<String> {
        let wanted = Heading::parse(name);
        let is_named =
            |(_, cell): &&(usize, String)| Heading::parse(cell).likeness(&wanted).is_some();
        let mut found = self.words.iter().filter(is_named);
        let (number, _) = found.next()?;
        Some(match found.next() {
            Some(_) => format!(
                "it is a cell of column {number}: if each row is one reading of one sensor, give `[log] name = {number}` and `value`"
            ),
            None => format!(
                "it is a cell of column {number}: if the runs are columns, give `[log] transpose = true`"
            ),
        })
    }

    /// The index of the column that `user`, such as a channel, wants.
    pub fn find(&self, wanted: &ColumnRef, user: &str) -> Result<usize> {
        let columns = &self.columns;
        let count = columns.last().and_then(|column| column.number).unwrap_or(0);
        match wanted {
            ColumnRef::Numbered(number) => {
                columns.iter().position(|column| column.number == Some(*number)).ok_or_else(|| {
                    Error::input(format!(
                        "{user} is column {number}, but the table has {}",
                        counted(count, "column")
                    ))
                    .help("`hxrig inspect` lists the columns with their numbers")
                })
            }
            ColumnRef::Named(name) => {
                let hint = self.hint(name);
                let headings: Vec<_> = columns.iter().map(|column| &column.heading).collect();
                find_heading(&headings, name, columns.len() - count).map_err(|error| {
                    let advice = error
                        .advice()
                        .into_iter()
                        .chain(self.notes.iter().chain(&hint).map(String::as_str));
                    Error::input(format!("{error}, for {user}"))
                        .help(advice.collect::<Vec<_>>().join("\n"))
                })
            }
        }
    }
}

/// The index of the one heading that `name` matches best. The first `unnumbered` have no number.
pub fn find_heading(headings: &[&Heading], name: &str, unnumbered: usize) -> Result<usize> {
    if let [only] =
        (0..headings.len()).filter(|index| headings[*index].text == name).collect::<Vec<_>>()[..]
    {
        return Ok(only);
    }
    let wanted = Heading::parse(name);
    let likeness: Vec<_> = headings.iter().map(|heading| heading.likeness(&wanted)).collect();
    let best = likeness.iter().flatten().min();
    let matches: Vec<_> = (0..headings.len())
        .filter(|index| best.is_some() && likeness[*index].as_ref() == best)
        .collect();
    match matches[..] {
        [only] => Ok(only),
        [] => {
            let names: Vec<_> = headings[unnumbered..]
                .iter()
                .map(|heading| heading.name.as_str())
                .filter(|name| !name.is_empty())
                .collect();
            let error = Error::input(format!("there is no column {}", quoted(name)));
            Err(match names[..] {
                [] => error.help_by_log_key("no header was found: choose columns by number, as in `column = 2`, or give `[log] header_row`"),
                _ => error.help(suggestion(&wanted.name, "columns", &names)),
            })
        }
        _ => {
            let numbers = join_and(matches.iter().take(10).map(|index| index + 1 - unnumbered));
            Err(Error::input(format!(
                "more than one column is called {} (columns {numbers})",
                quoted(name)
            ))
            .help("choose one by its number, or give each its own name"))
        }
    }
}
