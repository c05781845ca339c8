//! Channels against time.

use ratatui::Frame;
use ratatui::layout::Rect;
use ratatui::style::{Color, Stylize};
use ratatui::symbols::Marker;
use ratatui::text::Line;
use ratatui::widgets::{Block, Chart, Dataset, GraphType};

use super::{axis, bounds};
use crate::base::text::{elapsed, fixed};
use crate::tui::snapshot::ChannelView;
use crate::tui::style::{SERIES, panel, safe};
use crate::tui::{Snapshot, View};

/// The streams' temperatures, over all the history that is kept.
pub fn temperatures(frame: &mut Frame, area: Rect, snapshot: &Snapshot) {
    let all = || snapshot.channels.iter().filter(|channel| channel.is_temperature);
    let unit = all().next().map_or("", |channel| &channel.unit);
    let lines: Vec<_> = all().filter(|channel| channel.unit == unit).zip(SERIES).collect();
    let legend: Line = lines
        .iter()
        .flat_map(|(channel, colour)| [" ".into(), safe(&channel.name).fg(*colour).not_dim()])
        .chain([" ".into()])
        .collect();
    let block = panel("Temperatures", unit).title(legend.right_aligned());
    draw(frame, area, block, &lines, [f64::NEG_INFINITY, snapshot.time]);
}

/// The chosen or awaited channel, closely enough to watch it settle.
pub fn channel(frame: &mut Frame, area: Rect, snapshot: &Snapshot, view: &View) {
    let Some(channel) = snapshot.channels.get(view.chosen_channel(snapshot)) else {
        return;
    };
    let block =
        panel(&channel.name, &channel.unit).title(Line::from(" ↑↓ for another ").right_aligned());
    draw(
        frame,
        area,
        block,
        &[(channel, SERIES[0])],
        [snapshot.time - 2.0 * snapshot.window, snapshot.time],
    );
}

fn draw(
    frame: &mut Frame,
    area: Rect,
    block: Block,
    lines: &[(&ChannelView, Color)],
    [since, now]: [f64; 2],
) {
    let recent =
        |channel: &'_ ChannelView| channel.history.partition_point(|&(time, _)| time < since);
    let points = || lines.iter().flat_map(|(channel, _)| &channel.history[recent(channel)..]);
    let start = points().map(|&(time, _)| time).fold(now, f64::min);
    let least_range = lines.iter().map(|(channel, _)| channel.least_range).fold(0.0, f64::max);
    let [low, high] = bounds(points().map(|&(_, reading)| reading), 2.0 * least_range);
    let decimals = (1.0 - (high - low).log10().floor()).clamp(0.0, 9.0) as i32;
    let datasets = lines.iter().map(|(channel, colour)| {
        let data = &channel.history[recent(channel)..];
        Dataset::default()
            .data(data)
            .marker(Marker::Braille)
            .graph_type(GraphType::Line)
            .fg(*colour)
    });
    let chart = Chart::new(datasets.collect())
        .block(block)
        .x_axis(axis([start, now.max(start + 1.0)], elapsed))
        .y_axis(axis([low, high], |y| fixed(y, decimals)));
    frame.render_widget(chart, area);
}
