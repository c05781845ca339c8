//! The local film coefficient along a heated tube.

use super::digest::Digest;
use super::page::HtmlPage;
use crate::output::fits::result_axis;
use crate::output::plot::{Axis, Chart, Ink, Mark, Shape};
use crate::output::points::{numbered, with_results};
use crate::reduce::{Point, Reducer};
use crate::results::Quantity as Q;

/// More curves than this hide one another.
const MOST_POINTS: usize = 6;

pub fn write(page: &mut HtmlPage, reducer: &Reducer, digest: &Digest) {
    let accepted = digest.accepted(&[Q::HeatFlux]);
    let chosen = accepted.iter().step_by(accepted.len().div_ceil(MOST_POINTS).max(1));
    let tubes: Vec<_> =
        chosen.map(|point| reducer.stations(point)).filter(|rows| !rows.is_empty()).collect();
    if tubes.is_empty() {
        return;
    }
    page.section("Along the tube");
    let which = match tubes.len() < accepted.len() {
        true => format!(
            ", for {} of the {} accepted points; hxrig reduce --stations gives them all",
            tubes.len(),
            accepted.len()
        ),
        false => String::new(),
    };
    page.figure(
        &chart(&tubes, Q::Z),
        &format!("The local film coefficient at each station{which}."),
    );
    let rows = tubes.concat();
    if rows.iter().any(|row| (0.0..=1.0).contains(&row.values.or_nan(Q::Quality))) {
        page.figure(&chart(&tubes, Q::Quality), "The same against the equilibrium quality.");
    }
    page.table(&with_results(
        numbered(&rows),
        &rows,
        &[Q::Z, Q::TWall, Q::TBulk, Q::Quality, Q::HCold, Q::NuCold],
    ));
}

/// h against `x`, with a line for each point.
fn chart(tubes: &[Vec<Point>], x: Q) -> Chart {
    let mut chart = Chart::new(result_axis(Axis::linear, x), result_axis(Axis::linear, Q::HCold));
    for (index, rows) in tubes.iter().enumerate() {
        let mark = |row: &Point| Mark {
            x: row.values.or_nan(x),
            y: row.values.or_nan(Q::HCold),
            limit: row.u95.get(Q::HCold),
        };
        let mut marks: Vec<_> = rows.iter().map(mark).collect();
        marks.sort_by(|a, b| a.x.total_cmp(&b.x));
        let label = rows.first().map(|row| format!("point {}", row.number)).unwrap_or_default();
        chart.add(
            Shape::Line(marks.iter().map(|mark| (mark.x, mark.y)).collect()),
            Ink::Series(index),
            "",
        );
        chart.add(Shape::Marks(marks), Ink::Series(index), &label);
    }
    chart
}
