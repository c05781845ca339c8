//! The points taken so far.

use ratatui::Frame;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::style::{Style, Stylize};
use ratatui::text::Line;
use ratatui::widgets::{Paragraph, Row, Table, TableState};

use super::lines_of;
use crate::base::text::{ABSENT, elapsed, percent, printable, significant};
use crate::output::units::ShownUnit;
use crate::results::Quantity;
use crate::tui::controls::Page;
use crate::tui::snapshot::PointView;
use crate::tui::style::{panel, safe, toned};
use crate::tui::{Snapshot, View};

const FIGURE_WIDTH: u16 = 7;
/// For the number, the start and the verdict.
const OTHER_WIDTH: u16 = 35;

fn hint_lines(snapshot: &Snapshot, width: u16) -> Vec<Line<'static>> {
    snapshot.campaign.hint.iter().flat_map(|hint| lines_of(hint, width.saturating_sub(1))).collect()
}

pub fn rows_wanted(snapshot: &Snapshot, width: u16) -> u16 {
    (2 + snapshot.campaign.points.len() + hint_lines(snapshot, width).len()).min(1000) as u16
}

pub fn draw(frame: &mut Frame, area: Rect, snapshot: &Snapshot, view: &View) {
    let points = &snapshot.campaign.points;
    let accepted = points.iter().filter(|point| point.point.accepted()).count();
    let detail = if points.is_empty() {
        String::new()
    } else {
        format!("{accepted} of {} accepted", points.len())
    };
    let block = panel("Points", &detail);
    let inner = block.inner(area);
    frame.render_widget(block, area);
    let Some(chosen) = view.chosen_point(snapshot) else {
        let text = "None yet. A point is taken by itself when a steady stretch ends.";
        return frame.render_widget(Paragraph::new(lines_of(text, inner.width)).dim(), inner);
    };
    let hints = hint_lines(snapshot, area.width);
    let hint_rows = (hints.len() as u16).min(inner.height / 2);
    let [upper, lower] = Layout::vertical([Fill(1), Length(hint_rows)]).areas(inner);
    frame.render_widget(Paragraph::new(hints).yellow(), lower);

    let quantities = columns(snapshot, inner.width);
    let room = usize::from(upper.height.saturating_sub(1));
    let first = (chosen + 1).saturating_sub(room);
    let rows = points.iter().skip(first).take(room).map(|point| row(point, &quantities));
    let widths = [Length(3), Length(8)]
        .into_iter()
        .chain(quantities.iter().map(|&quantity| Length(width_of(quantity))))
        .chain([Fill(1)]);
    let highlight = if view.page == Page::Points { Style::new().reversed() } else { Style::new() };
    let table = Table::new(rows, widths).header(header(&quantities)).row_highlight_style(highlight);
    frame.render_stateful_widget(
        table,
        upper,
        &mut TableState::new().with_selected(chosen.checked_sub(first)),
    );
}

/// The balance, what is plotted, and then whatever else there is room for.
fn columns(snapshot: &Snapshot, width: u16) -> Vec<Quantity> {
    let plot = &snapshot.campaign.plot;
    let plotted = plot.x.into_iter().chain(plot.series.iter().map(|series| series.y));
    let mut quantities = Vec::from_iter(snapshot.has_balance.then_some(Quantity::Imbalance));
    for quantity in
        plotted.chain([Quantity::Ua, Quantity::Q]).chain(snapshot.results.iter().copied())
    {
        let is_given =
            snapshot.campaign.points.iter().any(|view| view.point.values.get(quantity).is_some());
        if is_given && !quantities.contains(&quantity) {
            quantities.push(quantity);
        }
    }
    let mut used = OTHER_WIDTH;
    quantities.retain(|&quantity| {
        used += width_of(quantity) + 1;
        used <= width
    });
    quantities
}

fn heading(quantity: Quantity) -> String {
    match quantity {
        Quantity::Imbalance => "imbal.".into(),
        _ => printable(
            format!("{} {}", quantity.symbol(), ShownUnit::of_result(quantity).symbol).trim_end(),
        )
        .into(),
    }
}

fn width_of(quantity: Quantity) -> u16 {
    (heading(quantity).chars().count().min(30) as u16).max(FIGURE_WIDTH)
}

fn right<'a>(text: String) -> Line<'a> {
    Line::from(text).right_aligned()
}

fn header(quantities: &[Quantity]) -> Row<'static> {
    let headings =
        ["#".into(), "from".into()].into_iter().chain(quantities.iter().copied().map(heading));
    Row::new(headings.map(right).chain([" verdict".into()])).dim()
}

fn row<'a>(view: &'a PointView, quantities: &[Quantity]) -> Row<'a> {
    let point = &view.point;
    let figure = |&quantity: &Quantity| match point.values.get(quantity) {
        None => ABSENT.into(),
        Some(value) if quantity == Quantity::Imbalance => percent(value),
        Some(value) => significant(ShownUnit::of_result(quantity).value(value), 3),
    };
    let figures = [point.number.to_string(), elapsed(point.plateau.start)]
        .into_iter()
        .chain(quantities.iter().map(figure));
    let verdict =
        Line::from(vec![" ".into(), toned(&view.verdict), " ".into(), safe(&view.note).italic()]);
    Row::new(figures.map(right).chain([verdict]))
}
