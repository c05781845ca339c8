//! The points on logarithmic axes, with their running fit.

use ratatui::Frame;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::style::{Color, Stylize};
use ratatui::symbols::Marker;
use ratatui::text::Line;
use ratatui::widgets::{Chart, Dataset, GraphType};

use super::{axis, bounds};
use crate::base::list::distinct;
use crate::base::text::{join_and, significant};
use crate::tui::snapshot::{Plot, Series};
use crate::tui::style::{SERIES, panel};

/// Dots or a line, in the logarithms.
struct Trace {
    data: Vec<(f64, f64)>,
    kind: GraphType,
    marker: Marker,
    colour: Color,
}

pub fn draw(frame: &mut Frame, area: Rect, plot: &Plot) {
    if plot.series.is_empty() {
        return;
    }
    let names = join_and(distinct(plot.series.iter().map(|series| series.y.symbol())));
    let block = panel(
        &format!("{names} against {}", plot.x.map_or("", |x| x.symbol())),
        "log axes; × is rejected",
    );
    let [legend_area, chart_area] = Layout::vertical([Length(1), Fill(1)]).areas(block.inner(area));
    frame.render_widget(block, area);
    let traces: Vec<_> = plot
        .series
        .iter()
        .zip(SERIES)
        .flat_map(|(series, colour)| traces(series, colour))
        .collect();
    let points = || traces.iter().flat_map(|trace| &trace.data);
    if points().next().is_none() {
        return frame.render_widget("Points appear here as they are taken.".dim(), legend_area);
    }
    let legend = plot.series.iter().zip(SERIES).map(|(series, colour)| {
        format!(
            "● {}{}   ",
            series.kind,
            series.fit.as_ref().map_or(series.y.symbol(), |fit| &fit.equation)
        )
        .fg(colour)
    });
    frame.render_widget(legend.collect::<Line>(), legend_area);
    let log_axis = |[low, high]: [f64; 2]| {
        let margin = 0.05 * (high - low);
        axis([low - margin, high + margin], |log| significant(log.exp(), 3))
    };
    let datasets = traces.iter().map(|trace| {
        Dataset::default()
            .data(&trace.data)
            .graph_type(trace.kind)
            .marker(trace.marker)
            .fg(trace.colour)
    });
    let chart = Chart::new(datasets.collect())
        .x_axis(log_axis(bounds(points().map(|point| point.0), 0.2)))
        .y_axis(log_axis(bounds(points().map(|point| point.1), 0.2)));
    frame.render_widget(chart, chart_area);
}

fn traces(series: &Series, colour: Color) -> [Trace; 3] {
    let logs = |points: &[(f64, f64)]| points.iter().map(|(x, y)| (x.ln(), y.ln())).collect();
    let fit = series.fit.as_ref().map_or(&[][..], |fit| &fit.ends);
    [
        Trace { data: logs(fit), kind: GraphType::Line, marker: Marker::Braille, colour },
        Trace {
            data: logs(&series.accepted),
            kind: GraphType::Scatter,
            marker: Marker::Custom('●'),
            colour,
        },
        Trace {
            data: logs(&series.rejected),
            kind: GraphType::Scatter,
            marker: Marker::Custom('×'),
            colour: Color::Red,
        },
    ]
}
