//! The list of keys.

use ratatui::Frame;
use ratatui::layout::Constraint::Length;
use ratatui::layout::Rect;
use ratatui::style::Stylize;
use ratatui::text::Line;
use ratatui::widgets::{Block, Clear, Padding, Paragraph};

const KEYS: [(&str, &str); 11] = [
    ("c", "capture a point now, steady or not"),
    ("d", "discard the latest or chosen point, or restore it"),
    ("n", "write a note on that point"),
    ("s", "set a channel that is read by hand"),
    ("1-4", "turn to a page; so do Tab, ← and →"),
    ("↑ ↓", "choose a channel or, on page 3, a point"),
    ("Esc", "follow the rig again"),
    ("space", "pause a replay or a simulation"),
    ("+ -", "run it faster or slower"),
    ("?", "show this list"),
    ("q", "take the open point, and quit"),
];

pub fn draw(frame: &mut Frame, screen: Rect) {
    let area = screen.centered(Length(60), Length(KEYS.len() as u16 + 2));
    let lines =
        KEYS.map(|(key, action)| Line::from(vec![format!("{key:<7}").bold(), action.into()]));
    let block = Block::bordered()
        .title(" Keys ".bold())
        .title_bottom(" any key closes this ")
        .padding(Padding::horizontal(1));
    frame.render_widget(Clear, area);
    frame.render_widget(Paragraph::new(lines.to_vec()).block(block), area);
}
