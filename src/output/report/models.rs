//! The accepted points against every model that applies.

use super::digest::Digest;
use super::page::{HtmlPage, Topic};
use crate::analysis::compare::{Comparison, Pairing};
use crate::base::text::{counted, significant};
use crate::output::comparison::{
    against_quality, against_reynolds, by_flow_chart, conclusions, summary, wet_points,
};
use crate::output::fits::parity_chart;
use crate::output::plot::Mark;
use crate::output::units::ShownUnit;
use crate::reduce::Point;
use crate::rig::Rig;

pub fn write(page: &mut HtmlPage, rig: &Rig, digest: &Digest) {
    let all =
        Comparison::rigs(rig, &[]).and_then(|rigs| Comparison::all(&rigs, &digest.kept, false));
    let comparisons = all.unwrap_or_default();
    let ranked = Comparison::ranked(&comparisons);
    let Some(best) = ranked.first().filter(|best| best.heat_score().is_some()) else {
        return comparisons
            .iter()
            .take(1)
            .flat_map(wet_points)
            .for_each(|wet| page.finding(Topic::Model, &wet));
    };
    page.section("Measured against model");
    page.finding(Topic::Model, &conclusions(&comparisons).join(" "));
    let curves = against_reynolds(rig, &ranked);
    for (measured, chart) in &curves {
        page.figure(
            chart,
            &format!("The {}: each model's curve, over the accepted points.", measured.meaning()),
        );
    }
    if let Some(chart) = against_quality(&ranked) {
        page.figure(&chart, "The two-phase film against the mean quality, for each mass flux. Symbols are measured, and lines are the best model's.");
    }
    if let Some(chart) = by_flow_chart(best) {
        page.figure(&chart, &format!(
            "The effectiveness at each flow. Symbols are measured, and lines are by {}: solid from the inlets alone, and dashed from its UA and the measured LMTD.",
            best.model.name.as_str()
        ));
    }
    let plotted = rig.headlines().predictions;
    let is_left = |pairing: &Pairing| {
        plotted.contains(&pairing.predicted)
            && curves.iter().all(|(drawn, _)| *drawn != pairing.measured)
    };
    for pairing in Pairing::of(rig).into_iter().filter(is_left) {
        figure(page, &ranked, pairing);
    }
    page.paragraph("A deviation is (model − measured)/measured.");
    page.table(&summary(&ranked));
    page.list(ranked.iter().map(|comparison| description(comparison)));
}

fn figure(
    page: &mut HtmlPage,
    comparisons: &[&Comparison],
    Pairing { measured, predicted, .. }: Pairing,
) {
    let mark = |point: &Point| {
        Some(Mark {
            x: point.values.get(predicted)?,
            y: point.values.get(measured)?,
            limit: point.u95.get(measured),
        })
    };
    let series = comparisons.iter().map(|comparison| {
        let accepted = comparison.points.iter().filter(|point| point.accepted());
        (comparison.model.name.to_owned(), accepted.filter_map(mark).collect::<Vec<_>>())
    });
    let series: Vec<_> = series.collect();
    if series.iter().any(|(_, marks)| !marks.is_empty()) {
        let chart = parity_chart(measured.name(), measured.unit(), "model", series);
        page.figure(
            &chart,
            &format!("The {} at the accepted points, measured and predicted.", measured.meaning()),
        );
    }
}

fn description(comparison: &Comparison) -> String {
    let (Comparison { model, outside_factor, fouling, .. }, outside) =
        (comparison, comparison.out_of_range());
    let sentences = [
        Some(format!("`{}`: {}.", model.name.as_str(), model.source.trim_end_matches('.'))),
        outside_factor.map(|factor| {
            format!("A factor of {} on its outside h fits the points best.", significant(factor, 3))
        }),
        fouling.map(|found| {
            format!(
                "The fouling that it implies is {}.",
                ShownUnit::of("m2 K/W").measured(found.value, found.limit)
            )
        }),
        outside.first().map(|first| {
            format!("It is `out-of-range` at {}, as in: {}", counted(outside.len(), "point"), first)
        }),
    ];
    sentences.into_iter().flatten().collect::<Vec<_>>().join(" ")
}
