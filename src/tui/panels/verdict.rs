//! Can I take this point, and if not, what am I waiting for?

use ratatui::Frame;
use ratatui::layout::Rect;
use ratatui::style::Stylize;
use ratatui::widgets::{Block, BorderType, Padding, Paragraph};

use super::lines_of;
use crate::base::text::{clipped, elapsed, printable};
use crate::tui::Snapshot;

pub fn draw(frame: &mut Frame, area: Rect, snapshot: &Snapshot) {
    let verdict = &snapshot.verdict;
    let frame_style = verdict.tone.style();
    let block = Block::bordered()
        .border_type(BorderType::Thick)
        .border_style(frame_style)
        .title(vec!["━".into(), format!("  {}  ", printable(&verdict.headline)).bold().reversed()])
        .padding(Padding::horizontal(1));
    let width = block.inner(area).width;
    let [reason, sequel] = &verdict.lines;
    let mut lines: Vec<_> = lines_of(reason, width).into_iter().map(Stylize::bold).collect();
    lines.extend(lines_of(sequel, width));
    // The latest event takes the last line, if that is free.
    if let Some(event) = snapshot.events.last().filter(|_| lines.len() < 3) {
        let text = format!("{}  {}", elapsed(event.time), printable(&event.text));
        lines.resize(2, "".into());
        lines.push(clipped(&text, width.into()).into_owned().dim().into());
    }
    frame.render_widget(Paragraph::new(lines).block(block), area);
}
