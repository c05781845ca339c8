//! The energy balance, the table of points, and the points on the ε-NTU chart.

use std::path::Path;

use super::digest::{Digest, OUTLINED};
use super::page::HtmlPage;
use crate::base::list::distinct;
use crate::base::text::{clipped, elapsed, plain};
use crate::output::Sheet;
use crate::output::fits::result_axis;
use crate::output::plot::{Axis, Chart, Ink, Mark, Shape, steps};
use crate::output::points::{PERFORMANCE, STREAMS, note_lines, of_parts, particular, with_results};
use crate::output::profile::{self, Captioned};
use crate::physics::thermal::{Side, Sides};
use crate::reduce::Point;
use crate::reduce::notes::LogPlace;
use crate::results::{Quantity as Q, Worksheet};
use crate::rig::Rig;

const OUTLINE_STRETCHES: usize = 600;
/// With more points than this, a campaign is a history as much as a set of conditions.
const MANY: usize = 50;

/// The accepted points and the rejected, with `y` against `x`.
pub fn add_points(chart: &mut Chart, points: &[Point], x: impl Fn(&Point) -> f64, y: Q) {
    for (accepted, ink, label) in
        [(true, Ink::Accepted, "accepted"), (false, Ink::Rejected, "rejected")]
    {
        let marks = points.iter().filter(|point| point.accepted() == accepted).map(|point| Mark {
            x: x(point),
            y: point.values.or_nan(y),
            limit: point.u95.get(y),
        });
        chart.add(Shape::Marks(marks.collect()), ink, label);
    }
}

/// A result against the point's number. If the points are a sample, a line shows the extremes of all.
fn by_number(digest: &Digest, quantity: Q) -> Chart {
    let y = result_axis(Axis::linear, quantity);
    let mut chart = Chart::new(Axis::counting("point").between(ends(digest)), y);
    if let Some(index) =
        OUTLINED.iter().position(|&outlined| outlined == quantity && digest.is_sampled())
    {
        chart.add(
            Shape::Line(digest.outline.trace(index, OUTLINE_STRETCHES)),
            Ink::Backdrop,
            "extremes of all points",
        );
    }
    add_points(&mut chart, &digest.kept, |point| point.number as f64, quantity);
    chart
}

/// Of an axis of the points' numbers.
fn ends(digest: &Digest) -> [f64; 2] {
    let margin = f64::max(0.5, digest.last as f64 / 100.0);
    [1.0 - margin, digest.last as f64 + margin]
}

pub fn balance(page: &mut HtmlPage, digest: &Digest) {
    page.section("Energy balance");
    let mut chart = by_number(digest, Q::Imbalance);
    let limits = distinct(digest.kept.iter().map(|point| point.setup.accept.balance));
    let line = |level: f64| Shape::Dashes(ends(digest).map(|x| (x, level)).into());
    for limit in limits {
        chart.add(line(limit), Ink::Guide, &format!("±{} %", plain(100.0 * limit, 3)));
        chart.add(line(-limit), Ink::Guide, "");
    }
    page.figure(
        &chart,
        "The hot stream's duty minus the cold stream's, as a percentage of their mean.",
    );
}

/// The figures of one point that stands for the rest, and of a wet one if that is dry.
pub fn typical(page: &mut HtmlPage, digest: &Digest) {
    let Some((_, point)) = digest.typical().filter(|(_, point)| point.accepted()) else {
        return;
    };
    let wet =
        digest.kept.iter().find(|other| other.accepted() && other.is_wet() && !point.is_wet());
    let figures = [point].into_iter().chain(wet).flat_map(|point| {
        profile::figures(point, &point.flows()).into_iter().map(|figure| (point.number, figure))
    });
    for (index, (number, Captioned { chart, caption })) in figures.enumerate() {
        if index == 0 {
            page.section("A typical point");
        }
        page.figure(&chart, &format!("Point {number}. {caption}"));
    }
}

pub fn tables(page: &mut HtmlPage, rig: &Rig, digest: &Digest) {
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
    let step = |point: &Point| point.plateau.step.map(|step| step.to_string()).unwrap_or_default();
    let numbered = Sheet::default().right("#", points.iter().map(|point| point.number.to_string()));
    let about = numbered
        .clone()
        .left("label", points.iter().map(label))
        .right("step", points.iter().map(step))
        .right("window", points.iter().map(window))
        .names("verdict", points.iter().map(Point::verdict));
    let mut others = [rig.headlines().report, &particular(rig)].concat();
    others.extend(of_parts(rig, Q::Q));
    others.retain(|&quantity| points.iter().any(|point| point.values.get(quantity).is_some()));
    table(page, points, about, &PERFORMANCE);
    page.list(note_lines(points));
    table(page, points, numbered.clone(), &STREAMS);
    for quantities in others.chunks(5) {
        table(page, points, numbered.clone(), quantities);
    }
}

/// The points that the user has excluded, each with the reason.
pub fn excluded(page: &mut HtmlPage, digest: &Digest) {
    let all = || digest.listed_exclusions.iter();
    if digest.excluded() == 0 {
        return;
    }
    let reason = |point: &Point| {
        point.exclusion().into_iter().chain(point.texts()).cloned().collect::<Vec<_>>().join("; ")
    };
    page.subsection("Excluded points");
    page.paragraph("These are in no fit, comparison or diagnosis.");
    page.table(
        &Sheet::default()
            .right("#", all().map(|point| point.number.to_string()))
            .left(
                "log",
                all().map(|point| {
                    point
                        .origin
                        .log
                        .as_deref()
                        .and_then(Path::file_name)
                        .unwrap_or_default()
                        .to_string_lossy()
                }),
            )
            .names("where", all().map(|point| LogPlace::of(&point.plateau, Vec::new()).to_string()))
            .left("reason", all().map(reason)),
    );
}

/// Left out if it would hold nothing but the points' numbers.
fn table(page: &mut HtmlPage, points: &[Point], about: Sheet<'static>, quantities: &[Q]) {
    let sheet = with_results(about, points, quantities);
    if sheet.shown().len() > 1 {
        page.table_marking(&sheet, |row| !points[row].accepted());
    }
}

pub fn effectiveness(page: &mut HtmlPage, digest: &Digest) {
    let Some(most) =
        digest.kept.iter().filter_map(|point| point.values.get(Q::Ntu)).reduce(f64::max)
    else {
        return;
    };
    // One chart has one family of curves.
    let mut arrangements = digest.kept.iter().map(|point| point.setup.exchanger.arrangement);
    let Some(arrangement) =
        arrangements.next().filter(|&first| arrangements.all(|other| other == first))
    else {
        return;
    };
    page.section("Effectiveness");
    let range = [0.0, 1.15 * most];
    let mut chart = Chart::new(
        result_axis(Axis::linear, Q::Ntu).between(range),
        result_axis(Axis::linear, Q::Effectiveness),
    );
    let curve = |smaller: Side, ratio: f64| -> Vec<_> {
        let capacities = Sides::new(|side| if side == smaller { 1.0 } else { ratio.recip() });
        steps(range, 60, false)
            .map(|ntu| (ntu, arrangement.effectiveness(ntu, capacities)))
            .collect()
    };
    let smaller = smaller_sides(&digest.kept);
    let mut caption = format!(
        "The curves are those of {arrangement}. NTU is found from ε by that relation, so this figure shows where the rig ran, and does not test the relation."
    );
    let mut differs = false;
    let has_ratio = digest.kept.iter().any(|point| point.values.or_nan(Q::CRatio) > 0.0);
    if !has_ratio {
        caption = "One side stays at one temperature, so ε = 1 − exp(−NTU) in any arrangement. This figure shows where the rig ran.".into();
    }
    for (index, ratio) in [0.0, 0.25, 0.5, 0.75, 1.0]
        .into_iter()
        .enumerate()
        .filter(|(_, ratio)| has_ratio || *ratio == 0.0)
    {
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
    add_points(&mut chart, &digest.kept, |point| point.values.or_nan(Q::Ntu), Q::Effectiveness);
    page.figure(&chart, &caption);
    if digest.count > MANY {
        page.figure(&by_number(digest, Q::Ua), "The overall conductance, point by point.");
    }
}

/// The side with the smaller capacity rate at the first point, and then any other that there is.
fn smaller_sides(points: &[Point]) -> [Side; 2] {
    let plotted = points.iter().filter(|point| point.values.get(Q::Ntu).is_some());
    let mut sides = plotted.map(|point| {
        point
            .setup
            .flows(point.readings(&point.means()), &mut Worksheet::scratch())
            .capacities()
            .min_side()
    });
    let first = sides.next().unwrap_or(Side::Hot);
    [first, sides.find(|&side| side != first).unwrap_or(first)]
}
