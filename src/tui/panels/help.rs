//! The list of keys.

use ratatui::Frame;
use ratatui::layout::Constraint::Length;
use ratatui::layout::Rect;
use ratatui::style::Stylize;
use ratatui::text::Line;
use ratatui::widgets::{Block, Clear, Padding, Paragraph};

use crate::tui::Snapshot;

const KEYS: [(&str, &str); 11] = [
    ("c", "capture a point now, steady or not"),
    ("d", "discard the latest or chosen point, or restore it"),
    ("n", "write a note on that point"),
    ("s", "set a channel that is read by hand"),
    ("1 2 …", "turn to a page; so do Tab, ← and →"),
    ("↑ ↓", "choose a channel, or a point or a step on its page"),
    ("Esc", "follow the rig again"),
    ("space", "pause a replay or a simulation"),
    ("+ -", "run it faster or slower"),
    ("?", "show this list"),
    ("q", "take the open point, and quit"),
];

const OF_A_PLAN: [(&str, &str); 3] = [
    ("p", "pause the plan, or let it go on"),
    ("x", "skip the running or chosen step"),
    ("r", "repeat the latest or chosen step"),
];

pub fn draw(frame: &mut Frame, screen: Rect, snapshot: &Snapshot) {
    let keys = OF_A_PLAN.into_iter().filter(|_| snapshot.plan.is_some()).chain(KEYS);
    let lines: Vec<_> = keys
        .map(|(key, action)| Line::from(vec![format!("{key:<7}").bold(), action.into()]))
        .collect();
    let area = screen.centered(Length(62), Length(lines.len() as u16 + 2));
    let block = Block::bordered()
        .title(" Keys ".bold())
        .title_bottom(" any key closes this ")
        .padding(Padding::horizontal(1));
    frame.render_widget(Clear, area);
    frame.render_widget(Paragraph::new(lines).block(block), area);
}
