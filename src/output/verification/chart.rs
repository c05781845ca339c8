//! A map as curves, over the measured points.

use super::tables::duty_per_span;
use crate::analysis::verify::{RatedResult, Verification};
use crate::base::list::distinct;
use crate::output::plot::{Axis, Chart, Ink, Mark, Shape, steps};
use crate::output::profile::Captioned;
use crate::output::units::ShownUnit;
use crate::physics::thermal::Side;
use crate::reduce::Point;
use crate::results::{Quantity as Q, StreamScope};
use crate::rig::{RatedPoint, Rig};
use crate::stream::StreamKey;

/// Flows within this ratio are one setting of the valves.
const ALIKE: f64 = 1.06;

/// The duty per kelvin against one flow, and each pressure drop against its own side's.
pub fn map_charts(all: &Verification, measured: &[Point]) -> Vec<Captioned> {
    let rig = all.rig;
    let has_flow = |side: &Side| {
        all.units
            .iter()
            .flat_map(|unit| &unit.rated)
            .any(|rated| rated.values.get(flow(rig, *side)).is_some())
    };
    let in_grids = rig
        .rated
        .iter()
        .flat_map(|point| point.settings.iter().rev())
        .filter_map(|setting| metered_side(&setting.key));
    let across = in_grids
        .chain(
            [Side::Cold, Side::Hot]
                .into_iter()
                .filter(|&side| !rig.as_written().streams[side].may_change_phase()),
        )
        .find(has_flow);
    let duty =
        across.map(|side| (side, duty_per_span(rig), "The duty per kelvin between the inlets"));
    let drops = Side::BOTH.map(|side| {
        (
            side,
            StreamScope::of(side).drop,
            side.pick("The hot side's pressure drop", "The cold side's pressure drop"),
        )
    });
    let captioned = |(side, result, what): (Side, Q, &str)| {
        let caption = format!(
            "{what}. Lines join the rated points, within their 95 % band; the measured points are at the test's own fluids and temperatures."
        );
        Some(Captioned { chart: chart(all, measured, side, result)?, caption })
    };
    duty.into_iter().chain(drops).filter_map(captioned).collect()
}

/// The side whose flow this dotted key gives.
fn metered_side(key: &str) -> Option<Side> {
    Side::BOTH
        .into_iter()
        .find(|&side| StreamKey::METERS.iter().any(|meter| meter.path(side) == key))
}

fn flow(rig: &Rig, side: Side) -> Q {
    let setup = rig.as_written();
    match setup.streams[side].inputs.has(StreamKey::Velocity) {
        true => setup.exchanger.network.faces[side].scope.velocity,
        false => StreamScope::of(side).flow,
    }
}

/// What a rated point has in common with the others on its curve against the flow of `side`.
fn curve_name(point: &RatedPoint, side: Side) -> String {
    let others = point.settings.iter().filter(|setting| metered_side(&setting.key) != Some(side));
    let others: Vec<_> =
        others.map(|setting| format!("{} {}", setting.key, setting.value)).collect();
    if others.is_empty() { point.name.clone() } else { others.join(", ") }
}

fn chart(all: &Verification, measured: &[Point], side: Side, y: Q) -> Option<Chart> {
    let (rig, x) = (all.rig, flow(all.rig, side));
    let rated = || {
        all.units.iter().flat_map(|unit| &unit.rated).filter(|rated| rated.values.get(y).is_some())
    };
    let size = rated().map(|rated| rated.values.or_nan(y)).reduce(f64::max)?;
    let name = if y == StreamScope::of(side).drop { y.symbol() } else { "q/ITD" };
    let across = Axis::linear(format!(
        "{side} {}",
        if x == StreamScope::of(side).flow { "flow" } else { "velocity" }
    ));
    let mut chart = Chart::new(
        across.in_unit(ShownUnit::of_result(x)),
        Axis::linear(name).in_unit(ShownUnit::practical_for(y, size)),
    );
    let curve_of = |rated: &RatedResult| {
        (&rig.rated[rated.place].name, curve_name(&rig.rated[rated.place], side))
    };
    let (curves, other) = (distinct(rated().map(curve_of)), flow(rig, side.other()));
    let mut loose: Vec<_> = measured.iter().filter(|point| point.accepted()).collect();
    let marks = |points: &[&Point]| {
        Shape::Marks(
            points
                .iter()
                .map(|point| Mark {
                    x: point.values.or_nan(x),
                    y: point.values.or_nan(y),
                    limit: point.u95.get(y),
                })
                .collect(),
        )
    };
    for (index, curve) in curves.iter().enumerate() {
        let ink = Ink::Series(index);
        for (place, unit) in all.units.iter().filter(|unit| !unit.rated.is_empty()).enumerate() {
            let mut nodes: Vec<_> = unit
                .rated
                .iter()
                .filter(|rated| curve_of(rated) == *curve)
                .map(|rated| [rated.values.or_nan(x), rated.values.or_nan(y), rated.u95(y)])
                .collect();
            nodes.sort_by(|a, b| a[0].total_cmp(&b[0]));
            add_curve(
                &mut chart,
                &nodes,
                ink,
                if place == 0 { &curve.1 } else { "" },
                !all.is_grouped,
            );
        }
        // A measured point takes the colour of the curve that has its other flow.
        let level = rated()
            .find(|rated| curve_of(rated) == *curve && rig.rated[rated.place].settings.len() > 1)
            .map_or(f64::NAN, |rated| rated.values.or_nan(other));
        let alike: Vec<_> = loose
            .extract_if(.., |point| (point.values.or_nan(other) / level).ln().abs() < ALIKE.ln())
            .collect();
        chart.add(marks(&alike), ink, "");
    }
    chart.add(marks(&loose), Ink::Guide, "measured");
    Some(chart)
}

/// Between two `nodes`, each a flow, a value and its uncertainty, a curve is a power law.
fn add_curve(chart: &mut Chart, nodes: &[[f64; 3]], ink: Ink, label: &str, has_band: bool) {
    const STEPS: usize = 12;
    if let [[x, y, u95]] = *nodes {
        return chart.add(
            Shape::Marks(vec![Mark { x, y, limit: Some(u95) }]),
            ink,
            &format!("{label}{}", if label.is_empty() { "" } else { ", rated" }),
        );
    }
    let between = |pair: &[[f64; 3]]| {
        let [x, y, u95] =
            [0, 1, 2].map(|part| steps([pair[0][part], pair[1][part]], STEPS, part < 2));
        x.zip(y).zip(u95).map(|((x, y), u95)| [x, y, u95]).collect::<Vec<_>>()
    };
    let places: Vec<_> = nodes.windows(2).flat_map(between).collect();
    if has_band {
        chart.add(
            Shape::Band(places.iter().map(|&[x, y, u95]| [x, y - u95, y + u95]).collect()),
            ink,
            "",
        );
    }
    chart.add(Shape::Line(places.iter().map(|&[x, y, _]| (x, y)).collect()), ink, label);
}
