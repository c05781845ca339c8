//! Models drawn over the measured points.

use crate::analysis::compare::{Comparison, Pairing};
use crate::analysis::fit::Variable;
use crate::analysis::flow_levels::FlowLevel;
use crate::base::list::distinct;
use crate::base::stats::{bounds, mean};
use crate::output::fits::result_axis;
use crate::output::plot::{Axis, Chart, Ink, Mark, Shape};
use crate::output::units::ShownUnit;
use crate::reduce::Point;
use crate::results::Quantity as Q;
use crate::rig::Rig;

pub fn marks(points: &[&Point], x: Q, y: Q, with_limits: bool) -> Shape {
    let mark = |point: &&Point| Mark {
        x: point.values.or_nan(x),
        y: point.values.or_nan(y),
        limit: point.u95.get(y).filter(|_| with_limits),
    };
    Shape::Marks(points.iter().map(mark).collect())
}

/// By rising x.
fn line(points: &[&Point], x: Q, y: Q) -> Vec<(f64, f64)> {
    let mut line: Vec<_> =
        points.iter().filter_map(|point| point.values.get(x).zip(point.values.get(y))).collect();
    line.sort_by(|a, b| a.0.total_cmp(&b.0));
    line
}

/// The points of each mass flux, by rising flux.
fn by_mass_flux<'a>(points: &[&'a Point]) -> Vec<Vec<&'a Point>> {
    /// The most that the fluxes of one setting differ, as a ratio.
    const ALIKE: f64 = 1.1;
    let flux = |point: &Point| point.values.or_nan(Q::MassFlux);
    let (mut sorted, mut levels) = (points.to_vec(), Vec::<Vec<&Point>>::new());
    sorted.sort_by(|a, b| flux(a).total_cmp(&flux(b)));
    for point in sorted {
        match levels.last_mut() {
            Some(level) if flux(point) <= ALIKE * flux(level[0]) => level.push(point),
            _ => levels.push(vec![point]),
        }
    }
    levels
}

/// The two-phase film against the quality, with a colour for each mass flux and lines by the first model.
///
/// None unless the quality varies, as it does not where every point condenses or boils in full.
pub fn against_quality(models: &[&Comparison]) -> Option<Chart> {
    const VARIED: f64 = 0.05;
    let model = models.first()?;
    let (Pairing { measured, predicted, .. }, x) = match model.summary_of(Q::HModel) {
        Some(summary) => (summary.pairing, Q::Quality),
        None => (model.summary_of(Q::HTwoPhaseModel)?.pairing, Q::QualityMean),
    };
    let mut points = model.accepted();
    points.retain(|point| {
        [x, measured, Q::MassFlux].iter().all(|&result| point.values.get(result).is_some())
    });
    let [low, high] = bounds(points.iter().map(|point| point.values.or_nan(x)));
    if !(high - low > VARIED && high > 0.0 && low < 1.0) {
        return None;
    }
    let mut chart = Chart::new(result_axis(Axis::linear, x), result_axis(Axis::linear, measured));
    for (index, level) in by_mass_flux(&points).iter().enumerate() {
        let flux = mean(level.iter().map(|point| point.values.or_nan(Q::MassFlux)));
        let label = format!("G {}", ShownUnit::of_result(Q::MassFlux).rounded(flux, 3));
        // Each point has its own heat flux, and so its stations have their own line.
        for number in distinct(level.iter().map(|point| point.station.map(|_| point.number))) {
            let own: Vec<_> = level
                .iter()
                .copied()
                .filter(|point| number.is_none_or(|number| point.number == number))
                .collect();
            let shape = if own.len() > 1 {
                Shape::Line(line(&own, x, predicted))
            } else {
                marks(&own, x, predicted, false)
            };
            let ink = if own.len() > 1 { Ink::Series(index) } else { Ink::Guide };
            chart.add(shape, ink, "");
        }
        chart.add(marks(level, x, measured, true), Ink::Series(index), &label);
    }
    chart.add_key(Shape::Line(Vec::new()), Ink::Guide, &model.model.name);
    Some(chart)
}

/// A two-phase film against the quality, or j and f against Re, if they were measured; and else ε, or UA, against the flow.
pub fn main_charts(rig: &Rig, models: &[&Comparison]) -> Vec<Chart> {
    let curves: Vec<_> =
        against_reynolds(rig, models).into_iter().map(|(_, chart)| chart).collect();
    match against_quality(models) {
        Some(chart) => vec![chart],
        None if curves.is_empty() => against_flow(models).into_iter().collect(),
        None => curves,
    }
}

/// Each model's curve of j and of f over the data, against the Reynolds number that they are published in.
pub fn against_reynolds(rig: &Rig, models: &[&Comparison]) -> Vec<(Q, Chart)> {
    let chart = |Pairing { measured, predicted, .. }: Pairing| {
        let first = models.iter().find(|model| model.summary_of(predicted).is_some())?;
        let re = [Q::ReDc, Q::ReLp].into_iter().find(|re| rig.results.contains(re));
        let re = re.unwrap_or(Q::ReDh);
        let mut chart = Chart::new(
            result_axis(Axis::logarithmic, re),
            result_axis(Axis::logarithmic, measured),
        );
        for (index, model) in
            models.iter().filter(|model| !model.is_two_phase || models.len() == 1).enumerate()
        {
            chart.add(
                Shape::Line(line(&model.accepted(), re, predicted)),
                Ink::Series(index + 1),
                model.source_of(predicted),
            );
        }
        let (wet, dry): (Vec<_>, Vec<_>) =
            first.accepted().into_iter().partition(|point| point.is_wet());
        chart.add(
            marks(&dry, re, measured, true),
            Ink::Accepted,
            if wet.is_empty() { "measured" } else { "measured, dry" },
        );
        chart.add(marks(&wet, re, measured, true), Ink::Series(models.len() + 1), "measured, wet");
        Some((measured, chart))
    };
    Pairing::of(rig)
        .into_iter()
        .filter(|pairing| [Q::J, Q::F].contains(&pairing.measured))
        .filter_map(chart)
        .collect()
}

/// The flow that spans the greater ratio.
fn varied_flow(points: &[&Point]) -> Q {
    let span = |flow| {
        let [low, high] =
            Variable::new("", points.iter().map(|point| point.values.or_nan(flow))).range();
        if low <= high { high / low } else { 0.0 }
    };
    let flows = [Q::VHot, Q::VCold, Q::MHot, Q::MCold].into_iter();
    let has_mass_flow = span(Q::MHot).max(span(Q::MCold)) > 0.0;
    flows
        .skip(if has_mass_flow { 2 } else { 0 })
        .max_by(|&a, &b| span(a).total_cmp(&span(b)))
        .unwrap_or(Q::MCold)
}

fn against_flow(models: &[&Comparison]) -> Option<Chart> {
    let summaries = [Q::HModel, Q::HTwoPhaseModel, Q::EffectivenessModel, Q::UaModel, Q::QModel]
        .into_iter()
        .flat_map(|predicted| {
            models.iter().filter_map(move |model| {
                Some((model.summary_of(predicted)?.pairing, model.accepted()))
            })
        });
    let (Pairing { measured, predicted, .. }, points) = summaries.into_iter().next()?;
    let has = |result| points.iter().any(|point| point.values.get(result).is_some());
    let flow = match predicted {
        Q::HModel => Q::Z,
        Q::HTwoPhaseModel if has(Q::MassFlux) => Q::MassFlux,
        _ => varied_flow(&points),
    };
    let mut chart =
        Chart::new(result_axis(Axis::linear, flow), result_axis(Axis::linear, measured));
    for (index, model) in models.iter().enumerate() {
        chart.add(
            marks(&model.accepted(), flow, predicted, false),
            Ink::Series(index + 1),
            model.model.name.as_str(),
        );
    }
    chart.add(marks(&points, flow, measured, true), Ink::Accepted, "measured");
    Some(chart)
}

/// Measured and calculated ε against the hot inlet, for each flow; none unless that inlet was varied.
pub fn by_flow_chart(model: &Comparison) -> Option<Chart> {
    /// Kelvin.
    const VARIED: f64 = 3.0;
    let points = model.accepted();
    let (levels, flow) = (FlowLevel::all(&points), varied_flow(&points));
    let is_varied = |level: &FlowLevel| {
        let [low, high] =
            Variable::new("", level.points.iter().map(|point| point.values.or_nan(Q::THotIn)))
                .range();
        high - low > VARIED
    };
    levels.iter().find(|level| is_varied(level))?;
    let mut chart = Chart::new(
        result_axis(Axis::linear, Q::THotIn),
        result_axis(Axis::linear, Q::Effectiveness),
    );
    for (index, level) in levels.iter().enumerate() {
        let label = format!(
            "{} {}",
            flow.symbol(),
            ShownUnit::of_result(flow).rounded(level.mean(flow), 3)
        );
        let (ink, by) = (Ink::Series(index), |model| line(&level.points, Q::THotIn, model));
        chart.add(Shape::Line(by(Q::EffectivenessModel)), ink, "");
        chart.add(Shape::Dashes(by(Q::EffectivenessModelLmtd)), ink, "");
        chart.add(marks(&level.points, Q::THotIn, Q::Effectiveness, true), ink, &label);
    }
    Some(chart)
}
