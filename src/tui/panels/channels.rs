//! Every channel, with its value, its trend and its health.

use ratatui::Frame;
use ratatui::layout::Constraint::Length;
use ratatui::layout::Rect;
use ratatui::style::{Style, Stylize};
use ratatui::text::Line;
use ratatui::widgets::{Row, Table, TableState};

use super::bounds;
use crate::base::stats::mean;
use crate::tui::snapshot::ChannelView;
use crate::tui::style::{panel, safe, toned};
use crate::tui::{Snapshot, View};

const HEALTH_WIDTH: u16 = 10;
/// The trend covers this many windows.
const TREND_WINDOWS: f64 = 3.0;

pub fn draw(frame: &mut Frame, area: Rect, snapshot: &Snapshot, view: &View) {
    let channels = &snapshot.channels;
    let widest = |text: fn(&ChannelView) -> &str, most: u16| {
        let widths = channels.iter().map(|channel| safe(text(channel)).width());
        widths.max().unwrap_or(0).min(most.into()) as u16
    };
    let (name, value, unit) = (
        widest(|c| &c.name, area.width / 3),
        widest(|c| &c.value, 12).max(7),
        widest(|c| &c.unit, 7),
    );
    let trend = area.width.saturating_sub(name + value + unit + HEALTH_WIDTH + 5);
    let since = snapshot.time - TREND_WINDOWS * snapshot.window;
    let rows = channels.iter().enumerate().map(|(index, channel)| {
        let row = Row::new([
            Line::from(safe(&channel.name)),
            Line::from(safe(&channel.value)).right_aligned(),
            safe(&channel.unit).dim().into(),
            sparkline(channel, [since, snapshot.time], trend).cyan().not_bold().into(),
            toned(&channel.health).into(),
        ]);
        if snapshot.awaited == Some(index) { row.bold() } else { row }
    });
    let shown = usize::from(area.height.saturating_sub(1));
    let detail = if shown < channels.len() {
        format!("{shown} of {}, ↑↓ for more", channels.len())
    } else {
        String::new()
    };
    let highlight = if view.channel.is_some() { Style::new().reversed() } else { Style::new() };
    let table = Table::new(rows, [name, value, unit, trend, HEALTH_WIDTH].map(Length))
        .block(panel("Channels", &detail))
        .row_highlight_style(highlight);
    frame.render_stateful_widget(
        table,
        area,
        &mut TableState::new().with_selected(view.chosen_channel(snapshot)),
    );
}

/// A channel that stays within its limit is drawn flat, however much it is magnified.
fn sparkline(channel: &ChannelView, [from, to]: [f64; 2], width: u16) -> String {
    const BARS: [char; 7] = ['▁', '▂', '▃', '▄', '▅', '▆', '▇'];
    let history = &channel.history;
    let before = |cell: u16| {
        history.partition_point(|&(time, _)| {
            time <= from + (to - from) * f64::from(cell) / f64::from(width)
        })
    };
    let level = |cell| {
        let (start, end) = (before(cell), before(cell + 1));
        // A cell between two sparse samples carries the earlier one on.
        let start =
            if start == end && end < history.len() { start.saturating_sub(1) } else { start };
        mean(history[start.min(end)..end].iter().map(|&(_, reading)| reading))
    };
    let levels: Vec<f64> = (0..width).map(level).collect();
    let [low, high] = bounds(levels.iter().copied(), 2.0 * channel.least_range);
    let floor = levels.iter().copied().fold(f64::INFINITY, f64::min);
    let bar = |level: &f64| match (level - floor) / (high - low) * BARS.len() as f64 {
        height if height.is_nan() => ' ',
        height => BARS[(height as usize).min(BARS.len() - 1)],
    };
    levels.iter().map(bar).collect()
}
