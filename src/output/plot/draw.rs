//! From a chart to the plotting library's terms, and so to SVG.

use std::collections::HashSet;
use std::sync::Arc;

use kuva::plot::legend::{LegendEntry, LegendPosition, LegendShape};
use kuva::plot::scatter::MarkerShape;
use kuva::plot::{BandPlot, LinePlot, ScatterPlot};
use kuva::render::annotations::ShadedRegion;
use kuva::render::layout::{AxisLabelOverlap, ComputedLayout, Layout, TickFormat};
use kuva::render::plots::Plot;
use unicode_width::UnicodeWidthChar;

use super::axis::{AxisScale, tick_label};
use super::{Chart, Ink, Layer, Mark, Shape, join_windows};
use crate::base::text::{clipped, printable};

const WIDTH: f64 = 720.0;
const FONT_SIZE: u32 = 12;
/// The most marks that one layer draws.
const MOST_MARKS: usize = 800;
/// Okabe and Ito's colours, which survive colour blindness, and three more.
const COLOURS: [&str; 10] = [
    "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#222222", "#7b3294",
    "#8c6d31", "#7f7f7f",
];
/// Seven markers against ten colours: the first 70 series all differ.
const MARKERS: [MarkerShape; 7] = [
    MarkerShape::Circle,
    MarkerShape::Square,
    MarkerShape::Triangle,
    MarkerShape::Diamond,
    MarkerShape::TriangleDown,
    MarkerShape::Star,
    MarkerShape::Plus,
];

impl Ink {
    fn colour(self) -> &'static str {
        match self {
            Self::Series(index) => COLOURS[index % COLOURS.len()],
            Self::Accepted => COLOURS[0],
            Self::Rejected => "#c1121f",
            Self::Guide => "#666666",
            Self::Backdrop => "#c4c4c4",
        }
    }

    fn marker(self) -> MarkerShape {
        match self {
            Self::Series(index) => MARKERS[index % MARKERS.len()],
            Self::Accepted => MarkerShape::Circle,
            Self::Rejected => MarkerShape::Cross,
            Self::Guide | Self::Backdrop => MarkerShape::Diamond,
        }
    }

    /// How a shaded window or band looks on white.
    fn tint(self) -> String {
        let paler = |at: usize| {
            255 - (255 - u32::from_str_radix(&self.colour()[at..at + 2], 16).unwrap_or(0)) * 15
                / 100
        };
        format!("#{:02x}{:02x}{:02x}", paler(1), paler(3), paler(5))
    }
}

impl Chart {
    /// One `<svg>` element, which stands alone or scales to fit a page.
    pub fn svg(&self) -> String {
        self.drawn().0
    }

    /// That element, and its height.
    fn drawn(&self) -> (String, f64) {
        let canvas = self.canvas();
        let mut layout = self.layout(&canvas);
        let mut plots = Vec::new();
        for layer in &self.layers {
            match &layer.shape {
                Shape::Band(band) if band.is_empty() => {}
                Shape::Marks(marks) => plots.push(canvas.marks(marks, layer.ink)),
                Shape::Line(points) => {
                    plots.extend(canvas.lines(points, layer.ink).map(Plot::Line))
                }
                Shape::Dashes(points) => {
                    plots.extend(
                        canvas.lines(points, layer.ink).map(|line| Plot::Line(line.with_dashed())),
                    );
                }
                Shape::Band(band) => plots.push(canvas.band(band, layer.ink)),
                Shape::Windows(windows) => {
                    layout.shaded_regions.extend(canvas.windows(windows, layer.ink))
                }
            }
        }
        let margins = ComputedLayout::from_layout(&layout);
        let height = (self.height + margins.margin_top + margins.margin_bottom).ceil();
        let svg = kuva::render_to_svg(plots, layout.with_height(height));
        (svg.replacen("<svg ", &format!(r#"<svg viewBox="0 0 {WIDTH} {height}" "#), 1), height)
    }

    fn canvas(&self) -> Canvas<'_> {
        let crowded = self.is_crowded();
        let places = self.layers.iter().flat_map(|layer| self.places(&layer.shape));
        let (x, y): (Vec<f64>, Vec<f64>) = places.unzip();
        let barred = self.marks().filter(|_| !crowded);
        let ends =
            barred.filter_map(|mark| mark.limit.map(|limit| [mark.y - limit, mark.y + limit]));
        let ends: Vec<f64> = ends.flatten().collect();
        Canvas {
            chart: self,
            x: self.x.scale(&x, &[], 8),
            y: self.y.scale(&y, &ends, (self.height / 45.0).max(3.0) as usize),
        }
    }

    fn layout(&self, Canvas { x, y, .. }: &Canvas) -> Layout {
        let widest = |scale: &AxisScale| {
            scale.labels().iter().map(|label| width_of(label)).fold(0.0, f64::max)
        };
        let left_labels = widest(y).max(44.0);
        let mut layout = Layout::new(x.range.into(), y.range.into())
            .with_width(WIDTH)
            .with_force_margins(left_labels + 40.0, widest(x).max(40.0) / 2.0 + 4.0)
            .with_y_label(fitted(&self.y.label, self.height + 10.0))
            .with_x_label(fitted(&self.x.label, WIDTH - 140.0))
            .with_x_axis_min(x.range[0])
            .with_x_axis_max(x.range[1])
            .with_y_axis_min(y.range[0])
            .with_y_axis_max(y.range[1])
            .with_tick_format(TickFormat::Custom(Arc::new(tick_label)))
            .with_x_label_overlap(AxisLabelOverlap::Thin)
            .with_label_size(FONT_SIZE)
            .with_tick_size(FONT_SIZE)
            .with_body_size(FONT_SIZE)
            .with_box_axes();
        (layout.log_x, layout.x_tick_step) = (x.logarithmic, x.step);
        (layout.log_y, layout.y_tick_step) = (y.logarithmic, y.step);
        // The library places this label by the ticks that it would have chosen itself.
        let assumed = ComputedLayout::from_layout(&layout).y_tick_label_px;
        layout = layout.with_y_label_offset(assumed - left_labels, 0.0);
        let labelled = self.layers.iter().filter(|layer| !layer.label.is_empty());
        let entries: Vec<_> = labelled.map(legend_entry).collect();
        if entries.is_empty() {
            return layout;
        }
        layout
            .with_legend_entries(entries)
            .with_legend_position(LegendPosition::OutsideBottomColumns)
            .with_legend_entry_limit(0)
            .with_legend_box(false)
    }
}

/// One `<svg>` element with these charts one under another.
pub fn stacked_svg(charts: &[Chart]) -> String {
    let (mut body, mut top) = (String::new(), 0.0);
    for (svg, height) in charts.iter().map(Chart::drawn) {
        body += &svg.replacen("<svg ", &format!(r#"<svg y="{top}" "#), 1);
        top += height;
    }
    let size = format!(r#"viewBox="0 0 {WIDTH} {top}" width="{WIDTH}" height="{top}""#);
    format!("<svg xmlns=\"http://www.w3.org/2000/svg\" {size}>\n{body}</svg>\n")
}

/// A chart with its axes settled.
struct Canvas<'a> {
    chart: &'a Chart,
    x: AxisScale,
    y: AxisScale,
}

impl Canvas<'_> {
    fn marks(&self, marks: &[Mark], ink: Ink) -> Plot {
        let crowded = self.chart.is_crowded();
        let mut marks: Vec<Mark> =
            marks.iter().copied().filter(|m| self.chart.shows(m.x, m.y)).collect();
        if crowded {
            self.thin(&mut marks);
        }
        let mut plot = ScatterPlot::new()
            .with_data(marks.iter().map(|mark| (mark.x, self.y.held(mark.y))))
            .with_color(ink.colour())
            .with_marker(ink.marker())
            .with_size(if crowded { 2.5 } else { 4.0 });
        for (point, mark) in plot.data.iter_mut().zip(marks) {
            let limit = mark.limit.filter(|&limit| limit > 0.0 && !crowded);
            point.y_err = limit
                .map(|u| (point.y - self.y.held(mark.y - u), self.y.held(mark.y + u) - point.y));
        }
        Plot::Scatter(plot)
    }

    /// Keeps one mark in each cell of a grid, so a mark that stands alone is never lost.
    fn thin(&self, marks: &mut Vec<Mark>) {
        let mut cell = 1.0;
        loop {
            let mut taken = HashSet::new();
            marks.retain(|mark| {
                let place =
                    [self.x.share(mark.x) * WIDTH, self.y.share(mark.y) * self.chart.height];
                taken.insert(place.map(|pixels| (pixels / cell) as i64))
            });
            if marks.len() <= MOST_MARKS {
                return;
            }
            cell *= 1.5;
        }
    }

    fn lines(&self, points: &[(f64, f64)], ink: Ink) -> impl Iterator<Item = LinePlot> {
        let runs = points.split(|&(x, y)| !self.chart.shows(x, y));
        runs.filter(|run| run.len() > 1).map(move |run| {
            LinePlot::new()
                .with_data(run.iter().map(|&(x, y)| (self.x.held(x), self.y.held(y))))
                .with_color(ink.colour())
                .with_stroke_width(1.25)
        })
    }

    fn band(&self, band: &[[f64; 3]], ink: Ink) -> Plot {
        let shown = band
            .iter()
            .filter(|[x, low, high]| self.chart.x.can_show(*x) && !(low + high).is_nan());
        let edge = |i: usize| shown.clone().map(move |place| self.y.held(place[i]));
        let band = BandPlot::new(shown.clone().map(|place| place[0]), edge(1), edge(2));
        Plot::Band(band.with_color(ink.colour()).with_opacity(0.18))
    }

    /// Each at least a pixel wide; those less than half a pixel apart are drawn as one.
    fn windows(&self, windows: &[[f64; 2]], ink: Ink) -> impl Iterator<Item = ShadedRegion> {
        let [low, high] = self.x.range;
        let pixel = (high - low) / WIDTH;
        let mut joined =
            windows.iter().map(|&[start, end]| [start, end.max(start + pixel)]).collect();
        join_windows(&mut joined, pixel / 2.0);
        joined.into_iter().map(move |[start, end]| {
            ShadedRegion::vertical(start.max(low), end.min(high))
                .with_color(ink.colour())
                .with_opacity(0.15)
        })
    }
}

fn legend_entry(layer: &Layer) -> LegendEntry {
    let (shape, colour) = match layer.shape {
        Shape::Marks(_) => (LegendShape::Marker(layer.ink.marker()), layer.ink.colour()),
        Shape::Line(_) | Shape::Dashes(_) => (LegendShape::Line, layer.ink.colour()),
        Shape::Band(_) | Shape::Windows(_) => (LegendShape::Rect, &*layer.ink.tint()),
    };
    LegendEntry {
        label: fitted(&layer.label, WIDTH - 180.0),
        color: colour.to_owned(),
        shape,
        dasharray: matches!(layer.shape, Shape::Dashes(_)).then(|| "4 3".to_owned()),
    }
}

/// In pixels, on the generous side: the reader's browser picks the font.
fn width_of(text: &str) -> f64 {
    let ems = |c: char| match c {
        ' ' | '.' | ',' | '(' | ')' | '/' | 'i' | 'j' | 'l' | 't' | 'f' | 'r' => 0.42,
        'm' | 'w' | 'M' | 'W' | '%' | '…' => 1.0,
        'a'..='z' | '0'..='9' => 0.64,
        _ => 0.8 * c.width().unwrap_or(1) as f64,
    };
    text.chars().map(ems).sum::<f64>() * f64::from(FONT_SIZE)
}

/// A user's text, cut to `room` pixels, and kept from being read as the library's `$math$`.
fn fitted(text: &str, room: f64) -> String {
    let mut text = printable(&clipped(text, 200)).into_owned();
    if width_of(&text) > room {
        while width_of(&text) > room - width_of("…") && text.pop().is_some() {}
        text.push('…');
    }
    text.replace('$', "\\$")
}
