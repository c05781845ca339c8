//! Aligned columns for the terminal.
//!
//! They are padded here because `comfy-table` takes 25 µs a row, and a log may have millions.

use std::io::{self, IsTerminal};
use std::iter::repeat_n;
use std::sync::LazyLock;

use ratatui::crossterm::terminal;
use unicode_width::UnicodeWidthStr;

use super::sheet::{Look, Sheet, ShownColumn};
use crate::base::text::{clipped, printable, wrapped};

/// The width that every table and paragraph is laid out for: the terminal's within reason, or else 80.
pub fn width() -> usize {
    static WIDTH: LazyLock<usize> = LazyLock::new(|| {
        let size = io::stdout().is_terminal().then(|| terminal::size().ok()).flatten();
        size.filter(|(columns, _)| *columns > 0)
            .map_or(80, |(columns, _)| usize::from(columns).clamp(60, 120))
    });
    *WIDTH
}

const GAP: usize = 2;

impl ShownColumn {
    fn width(&self) -> usize {
        self.heading
            .lines()
            .chain(self.cells.iter().map(String::as_str))
            .map(str::width)
            .max()
            .unwrap_or(0)
    }
}

/// A sheet as text. One that is too wide goes on below, under its first column again.
impl Sheet<'_> {
    /// A last column, cut to the room that the others leave; left out if that is next to none.
    pub fn left_clipped(
        self,
        heading: &str,
        cells: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Self {
        match width().saturating_sub(self.shown().iter().map(|column| column.width() + GAP).sum()) {
            ..12 => self,
            room => self.left(
                heading,
                cells.into_iter().map(|cell| clipped(cell.as_ref(), room).into_owned()),
            ),
        }
    }

    /// Whether it can be shown in one block.
    pub fn fits(&self) -> bool {
        self.shown().iter().map(|column| column.width() + GAP).sum::<usize>() <= width() + GAP
    }

    /// Every line ends in a line break.
    pub fn render(&self) -> String {
        let Some((key, rest)) = self.shown().split_first() else {
            return String::new();
        };
        let mut blocks = vec![vec![key]];
        let mut used = key.width();
        for column in rest {
            let room = GAP + column.width();
            match blocks.last_mut() {
                Some(block) if used + room <= width() || block.len() == 1 => block.push(column),
                _ => {
                    blocks.push(vec![key, column]);
                    used = key.width();
                }
            }
            used += room;
        }
        blocks.iter().map(|block| render_block(block)).collect::<Vec<_>>().join("\n")
    }
}

fn render_block(columns: &[&ShownColumn]) -> String {
    let widths: Vec<_> = columns.iter().map(|column| column.width()).collect();
    let mut text = String::new();
    let mut line = |cells: &mut dyn Iterator<Item = &str>| {
        for ((cell, column), width) in cells.zip(columns).zip(&widths) {
            let room = width - cell.width();
            let before = if column.look == Look::Numbers { room } else { 0 };
            text.extend(repeat_n(' ', before));
            text += cell;
            text.extend(repeat_n(' ', room - before + GAP));
        }
        text.truncate(text.trim_end_matches(' ').len());
        text.push('\n');
    };
    let most = |count: fn(&&ShownColumn) -> usize| columns.iter().map(count).max().unwrap_or(0);
    let height = most(|column| column.heading.lines().count());
    for row in 0..height {
        line(&mut columns.iter().map(|column| column.heading.lines().nth(row).unwrap_or("")));
    }
    if height > 0 {
        let rules: Vec<_> = widths.iter().map(|width| "─".repeat(*width)).collect();
        line(&mut rules.iter().map(String::as_str));
    }
    for row in 0..most(|column| column.cells.len()) {
        line(&mut columns.iter().map(|column| column.cells.get(row).map_or("", String::as_str)));
    }
    text
}

/// `text`, made printable and wrapped, with a line break at its end.
pub fn paragraph(text: &str) -> String {
    wrapped(&printable(text), width(), "") + "\n"
}

/// As [`paragraph`], with all lines but the first indented.
pub fn hanging(text: &str) -> String {
    wrapped(&printable(text), width(), "    ") + "\n"
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_are_aligned_under_their_headings() {
        let table = Sheet::default().left("name", ["a", "bb"]).right("UA\nW/K", ["1", "1234"]);
        assert_eq!(table.render(), "name    UA\n       W/K\n────  ────\na        1\nbb    1234\n");
    }

    #[test]
    fn a_wide_table_goes_on_below() {
        let wide = (0..9)
            .fold(Sheet::default().left("#", ["1"]), |table, _| table.right("x", ["y".repeat(20)]));
        let text = wide.render();
        assert!(text.lines().all(|line| line.width() <= width()));
        assert_eq!(text.lines().filter(|line| line.starts_with('#')).count(), 3);
    }
}
