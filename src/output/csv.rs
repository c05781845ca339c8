//! Rows → CSV.
//!
//! Rows are encoded into plain buffers, with no writer's state between them, so that many can be
//! encoded at once; and a number, which needs no quotes, is never scanned for them.

use std::fmt::Display;
use std::io::Write;

use super::{Cell, Column, Sheet};
use crate::base::text::printable;

pub fn header(columns: &[Column], out: &mut Vec<u8>) {
    row(columns.iter().map(|column| column.heading().into()), out);
}

/// Appends one line.
pub fn row<'a>(cells: impl IntoIterator<Item = Cell<'a>>, out: &mut Vec<u8>) {
    // A point's cells are a chain of iterators, which `for_each` walks much faster than `for`.
    cells.into_iter().enumerate().for_each(|(index, cell)| {
        if index > 0 {
            out.push(b',');
        }
        match cell {
            Cell::Empty => {}
            Cell::Number(value) => {
                out.extend_from_slice(zmij::Buffer::new().format_finite(value).as_bytes())
            }
            Cell::Count(count) => shown(count, out),
            Cell::Boolean(truth) => text(if truth { "true" } else { "false" }, out),
            Cell::Text(content) => text(&content, out),
            Cell::Time(time) => shown(time, out),
            Cell::List(items) => text(&items.join(" "), out),
        }
    });
    out.push(b'\n');
}

pub(super) fn sheet(sheet: Sheet) -> Vec<u8> {
    let mut out = Vec::new();
    header(&sheet.columns(), &mut out);
    for cells in sheet.into_rows() {
        row(cells, &mut out);
    }
    out
}

fn shown(value: impl Display, out: &mut Vec<u8>) {
    // A vector takes whatever is written to it.
    write!(out, "{value}").ok();
}

/// An apostrophe keeps a spreadsheet from running text that looks like a formula.
fn text(content: &str, out: &mut Vec<u8>) {
    let content = printable(content);
    let formula = content.trim_start().starts_with(['=', '+', '-', '@']);
    let guard = if formula { "'" } else { "" };
    if memchr::memchr3(b',', b'"', b';', content.as_bytes()).is_some() {
        out.extend_from_slice(format!("\"{guard}{}\"", content.replace('"', "\"\"")).as_bytes());
    } else {
        out.extend_from_slice(guard.as_bytes());
        out.extend_from_slice(content.as_bytes());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_stays_text_and_numbers_keep_every_digit() {
        let cells = [
            "=1+1".into(),
            "-a,\"b\"".into(),
            "\t@x\n".into(),
            (-0.1 - 0.2).into(),
            f64::NAN.into(),
        ];
        let mut out = Vec::new();
        row(cells, &mut out);
        assert_eq!(
            str::from_utf8(&out).unwrap(),
            "'=1+1,\"'-a,\"\"b\"\"\",' @x ,-0.30000000000000004,\n"
        );
    }
}
