//! The energy balance, the table of points, and the points on the ε-NTU chart.

use super::digest::{Digest, OUTLINED};
use super::page::{HtmlPage, PageColumn};
use crate::base::text::{clipped, elapsed, plain};
use crate::output::fits::axis_label;
use crate::output::plot::{Axis, Chart, Ink, Mark, Shape, steps};
use crate::output::points::{PERFORMANCE, STREAMS, heading, note_lines, shown};
use crate::physics::thermal::{Side, Sides};
use crate::reduce::Point;
use crate::results::{Quantity as Q, Worksheet};
use crate::rig::Setup;

const OUTLINE_STRETCHES: usize = 600;
/// With more points than this, a campaign is a history as much as a set of conditions.
const MANY: usize = 50;

/// The accepted points and the rejected, with `y` times `factor` against `x`.
pub fn add_points(
    chart: &mut Chart,
    points: &[Point],
    x: impl Fn(&Point) -> f64,
    y: Q,
    factor: f64,
) {
    for (accepted, ink, label) in
        [(true, Ink::Accepted, "accepted"), (false, Ink::Rejected, "rejected")]
    {
        let marks = points.iter().filter(|point| point.accepted() == accepted).map(|point| Mark {
            x: x(point),
            y: factor * point.values.or_nan(y),
            limit: point.limits.get(y).map(|limit| factor * limit),
        });
        chart.add(Shape::Marks(marks.collect()), ink, label);
    }
}

/// A lone letter is hard to read on its side, so a plain number also gets its meaning.
pub fn axis(kind: fn(String) -> Axis, quantity: Q) -> Axis {
    match quantity.symbol() {
        letter if letter.chars().count() <= 2 && quantity.unit().is_empty() => {
            let meaning = quantity.meaning();
            kind(format!(
                "{letter}: {}",
                meaning.split_once(" of ").map_or(meaning, |(head, _)| head)
            ))
        }
        _ => kind(axis_label(quantity.name(), quantity.unit())),
    }
}

/// A result against the point's number. If the points are a sample, a line shows the extremes of all.
fn by_number(digest: &Digest, y: Axis, quantity: Q, factor: f64) -> Chart {
    let mut chart = Chart::new(Axis::counting("point").between(ends(digest)), y);
    if let Some(index) =
        OUTLINED.iter().position(|&outlined| outlined == quantity && digest.is_sampled())
    {
        let outline = digest.outline.trace(index, OUTLINE_STRETCHES).into_iter();
        let outline = outline.map(|(number, value)| (number, factor * value));
        chart.add(Shape::Line(outline.collect()), Ink::Backdrop, "extremes of all points");
    }
    add_points(&mut chart, &digest.kept, |point| point.number as f64, quantity, factor);
    chart
}

/// Of an axis of the points' numbers.
fn ends(digest: &Digest) -> [f64; 2] {
    let margin = f64::max(0.5, digest.last as f64 / 100.0);
    [1.0 - margin, digest.last as f64 + margin]
}

pub fn balance(page: &mut HtmlPage, setup: &Setup, digest: &Digest) {
    page.section("Energy balance");
    if digest.kept.iter().all(|point| point.values.get(Q::Imbalance).is_none()) {
        page.paragraph("No point has both duties, so there is no balance to check.");
        return;
    }
    let mut chart = by_number(digest, Axis::linear("imbalance [%]"), Q::Imbalance, 100.0);
    let (limit, ends) = (100.0 * setup.accept.balance, ends(digest));
    let line = |level: f64| Shape::Dashes(ends.map(|x| (x, level)).into());
    chart.add(line(limit), Ink::Guide, &format!("±{} %", plain(limit, 3)));
    chart.add(line(-limit), Ink::Guide, "");
    page.figure(&chart, "The hot stream's duty less the cold stream's, as a share of their mean.");
}

pub fn tables(page: &mut HtmlPage, setup: &Setup, digest: &Digest) {
    let points = &digest.listed;
    page.section("Points");
    if points.len() < digest.count {
        page.paragraph(&format!(
            "The first {} of {} points are listed; hxrig reduce gives them all.",
            points.len(),
            digest.count
        ));
    }
    let window = |point: &Point| match point.plateau.samples {
        0 | 1 => String::new(),
        _ => format!("{}–{}", elapsed(point.plateau.start), elapsed(point.plateau.end)),
    };
    let label = |point: &Point| {
        clipped(point.plateau.label.as_deref().unwrap_or_default(), 40).into_owned()
    };
    let about = vec![
        PageColumn::text("label", points.iter().map(label)),
        PageColumn::numbers("window", "", points.iter().map(window)),
        PageColumn::key("verdict", points.iter().map(Point::verdict)),
    ];
    let surface = setup.headlines().report;
    table(page, points, about, &PERFORMANCE);
    page.list(note_lines(points));
    table(page, points, Vec::new(), &STREAMS);
    table(page, points, Vec::new(), surface);
}

/// Left out if it would hold nothing but the points' numbers.
fn table(page: &mut HtmlPage, points: &[Point], mut columns: Vec<PageColumn>, quantities: &[Q]) {
    let exists = |quantity: &&Q| points.iter().any(|point| point.values.get(**quantity).is_some());
    for &quantity in quantities.iter().filter(exists) {
        let heading = heading(quantity);
        let (symbol, unit) = heading.split_once('\n').unwrap_or((&heading, ""));
        columns.push(PageColumn::numbers(
            symbol,
            unit,
            points.iter().map(|point| shown(point, quantity)),
        ));
    }
    if !columns.is_empty() {
        columns.insert(
            0,
            PageColumn::numbers("#", "", points.iter().map(|point| point.number.to_string())),
        );
        page.table_marking(&columns, |row| !points[row].accepted());
    }
}

pub fn effectiveness(page: &mut HtmlPage, setup: &Setup, digest: &Digest) {
    let Some(most) =
        digest.kept.iter().filter_map(|point| point.values.get(Q::Ntu)).reduce(f64::max)
    else {
        return;
    };
    page.section("Effectiveness");
    let (arrangement, range) = (setup.exchanger.arrangement, [0.0, 1.15 * most]);
    let mut chart =
        Chart::new(axis(Axis::linear, Q::Ntu).between(range), axis(Axis::linear, Q::Effectiveness));
    let curve = |smaller: Side, ratio: f64| -> Vec<_> {
        let capacities = Sides::new(|side| if side == smaller { 1.0 } else { ratio.recip() });
        steps(range, 60, false)
            .map(|ntu| (ntu, arrangement.effectiveness(ntu, capacities)))
            .collect()
    };
    let smaller = smaller_sides(setup, &digest.kept);
    let mut caption = format!(
        "The curves are those of {arrangement}. NTU is found from ε by that relation, so this figure shows where the rig ran, and does not test the relation."
    );
    let mut differs = false;
    for (index, ratio) in [0.0, 0.25, 0.5, 0.75, 1.0].into_iter().enumerate() {
        let (ink, first) = (Ink::Series(index + 1), curve(smaller[0], ratio));
        let other = curve(smaller[1], ratio);
        if first.iter().zip(&other).any(|(a, b)| (a.1 - b.1).abs() > 0.002) {
            differs = true;
            chart.add(Shape::Dashes(other), ink, "");
        }
        chart.add(Shape::Line(first), ink, &format!("Cr = {ratio}"));
    }
    if differs {
        caption += &format!(
            " Dashed curves hold where the {} stream has the smaller capacity rate.",
            smaller[1]
        );
    }
    add_points(
        &mut chart,
        &digest.kept,
        |point| point.values.or_nan(Q::Ntu),
        Q::Effectiveness,
        1.0,
    );
    page.figure(&chart, &caption);
    if digest.count > MANY {
        page.figure(
            &by_number(digest, axis(Axis::linear, Q::Ua), Q::Ua, 1.0),
            "The overall conductance, point by point.",
        );
    }
}

/// The side with the smaller capacity rate at the first point, and then any other that there is.
fn smaller_sides(setup: &Setup, points: &[Point]) -> [Side; 2] {
    let plotted = points.iter().filter(|point| point.values.get(Q::Ntu).is_some());
    let mut sides = plotted.map(|point| {
        setup
            .flows(point.readings(&point.means()), &mut Worksheet::scratch())
            .capacities()
            .min_side()
    });
    let first = sides.next().unwrap_or(Side::Hot);
    [first, sides.find(|&side| side != first).unwrap_or(first)]
}
