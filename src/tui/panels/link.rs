//! The links, what passes on them, and what has happened.

use ratatui::Frame;
use ratatui::layout::Rect;
use ratatui::style::{Style, Stylize};
use ratatui::text::Line;
use ratatui::widgets::Paragraph;

use super::lines_of;
use crate::base::text::{counted, elapsed};
use crate::instrument::live::Traffic;
use crate::tui::Snapshot;
use crate::tui::style::{panel, safe, toned};

pub fn traffic(frame: &mut Frame, area: Rect, snapshot: &Snapshot) {
    let folder =
        snapshot.recording.as_ref().map_or(String::new(), |folder| format!(", in {folder}"));
    let block = panel("Link", &format!("{}{folder}", counted(snapshot.samples, "sample")));
    let inner = block.inner(area);
    let mut lines = Vec::new();
    for link in &snapshot.links {
        let counts = format!("  {} good, {} rejected  ", link.received, link.rejected);
        lines.push(Line::from(vec![safe(&link.name).bold(), counts.into(), toned(&link.state)]));
    }
    if lines.is_empty() {
        lines.push("These samples do not come through a port.".dim().into());
    }
    let room = usize::from(inner.height).saturating_sub(lines.len());
    let wire: Vec<_> =
        snapshot.traffic.iter().flat_map(|traffic| wire_lines(traffic, inner.width)).collect();
    lines.extend_from_slice(&wire[wire.len().saturating_sub(room)..]);
    frame.render_widget(Paragraph::new(lines).block(block), area);
}

fn wire_lines(traffic: &Traffic, width: u16) -> Vec<Line<'static>> {
    let (text, style) = match traffic {
        Traffic::Sent(text) => (format!("→ {text}"), Style::new().dim()),
        Traffic::Echo(text) => (format!("← (echo) {text}"), Style::new().dim()),
        Traffic::Received(text) => (format!("← {text}"), Style::new()),
        Traffic::Rejected { text, why, .. } => (format!("× ({why}) {text}"), Style::new().red()),
    };
    // Broken anywhere, since every character counts here.
    let characters: Vec<char> = text.chars().collect();
    characters
        .chunks(usize::from(width).max(1))
        .map(|part| Line::styled(String::from_iter(part), style))
        .collect()
}

pub fn events(frame: &mut Frame, area: Rect, snapshot: &Snapshot) {
    let block = panel("Events", "");
    let inner = block.inner(area);
    let mut lines = Vec::new();
    for event in &snapshot.events {
        let time = format!("{:>7} ", elapsed(event.time));
        let indent = time.chars().count();
        for (index, line) in
            lines_of(&event.text, inner.width.saturating_sub(indent as u16)).into_iter().enumerate()
        {
            let margin = if index == 0 { time.clone() } else { " ".repeat(indent) };
            lines.push([margin.dim()].into_iter().chain(line.spans).collect::<Line>());
        }
    }
    lines.drain(..lines.len().saturating_sub(inner.height.into()));
    frame.render_widget(Paragraph::new(lines).block(block), area);
}
