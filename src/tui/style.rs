//! Colours and frames. Only the terminal's own sixteen colours are used, so any theme suits.

use ratatui::buffer::Buffer;
use ratatui::style::{Color, Style, Stylize};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, Borders, Padding};

use super::snapshot::Tone;
use crate::base::text::printable;

/// For the lines of a chart.
pub const SERIES: [Color; 6] =
    [Color::Cyan, Color::Magenta, Color::Yellow, Color::Green, Color::LightRed, Color::LightBlue];

impl Tone {
    pub(super) fn style(self) -> Style {
        match self {
            Self::Good => Style::new().green(),
            Self::Waiting => Style::new().yellow(),
            Self::Bad => Style::new().red(),
            Self::Neutral => Style::new(),
        }
    }
}

/// Text that a user or an instrument may have written.
pub fn safe(text: &str) -> Span<'_> {
    Span::raw(printable(text))
}

pub fn toned((tone, text): &(Tone, String)) -> Span<'_> {
    safe(text).style(tone.style())
}

/// A panel has only a rule above it, which leaves a small screen its rows.
pub fn panel(title: &str, detail: &str) -> Block<'static> {
    let detail = if detail.is_empty() { String::new() } else { format!("{} ", printable(detail)) };
    let title = Line::from(vec![
        "─ ".dim(),
        format!("{} ", printable(title)).bold().not_dim(),
        detail.dim(),
    ]);
    Block::new()
        .borders(Borders::TOP)
        .border_style(Style::new().dim())
        .title(title)
        .padding(Padding::left(1))
}

pub fn remove_colour(buffer: &mut Buffer) {
    for cell in &mut buffer.content {
        cell.set_fg(Color::Reset).set_bg(Color::Reset);
    }
}
