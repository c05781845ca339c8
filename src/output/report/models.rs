//! The accepted points against every model that applies.

use super::digest::Digest;
use super::page::{HtmlPage, PageColumn};
use crate::analysis::compare::{Comparison, Pairing};
use crate::base::error::Result;
use crate::base::stats::Agreement;
use crate::base::text::{counted, fixed, significant, with_limit};
use crate::output::fits::{axis_label, parity_chart};
use crate::output::plot::Mark;
use crate::reduce::Point;
use crate::results::Flag;
use crate::rig::Rig;

pub fn write(page: &mut HtmlPage, rig: &Rig, digest: &Digest) {
    page.section("Measured against model");
    let compare = |variant: &Rig| Comparison::new(variant, &digest.kept);
    let all = Comparison::rigs(rig, &[])
        .and_then(|rigs| rigs.iter().map(compare).collect::<Result<Vec<_>>>());
    let comparisons = match all {
        Ok(comparisons) if comparisons.iter().any(|comparison| !comparison.summary.is_empty()) => {
            comparisons
        }
        Ok(_) => {
            return page
                .paragraph("No accepted point has both a measured value and a predicted one.");
        }
        Err(error) => {
            return page.paragraph(&format!("There is nothing to compare with: {error}."));
        }
    };
    let plotted = rig.setup.headlines().predictions;
    for pairing in
        Pairing::of(rig).into_iter().filter(|pairing| plotted.contains(&pairing.predicted))
    {
        figure(page, &comparisons, pairing);
    }
    table(page, &comparisons);
    page.list(comparisons.iter().map(description));
}

fn figure(
    page: &mut HtmlPage,
    comparisons: &[Comparison],
    Pairing { measured, predicted, .. }: Pairing,
) {
    let mark = |point: &Point| {
        Some(Mark {
            x: point.values.get(predicted)?,
            y: point.values.get(measured)?,
            limit: point.limits.get(measured),
        })
    };
    let series = comparisons.iter().map(|comparison| {
        let accepted = comparison.points.iter().filter(|point| point.accepted());
        (comparison.model.name.to_owned(), accepted.filter_map(mark).collect::<Vec<_>>())
    });
    let series: Vec<_> = series.collect();
    if series.iter().any(|(_, marks)| !marks.is_empty()) {
        let chart = parity_chart(&axis_label(measured.name(), measured.unit()), "model", series);
        page.figure(
            &chart,
            &format!("The {} at the accepted points, measured and predicted.", measured.meaning()),
        );
    }
}

fn table(page: &mut HtmlPage, comparisons: &[Comparison]) {
    let rows = || {
        comparisons.iter().flat_map(|of| of.summary.iter().map(|summary| (of.model.name, summary)))
    };
    let percent = |heading, unit, decimals, share: fn(&Agreement) -> f64| {
        PageColumn::numbers(
            heading,
            unit,
            rows().map(|(_, summary)| fixed(100.0 * share(&summary.agreement), decimals)),
        )
    };
    page.paragraph("A deviation is (model − measured)/measured.");
    page.table(&[
        PageColumn::key("model", rows().map(|(model, _)| model)),
        PageColumn::key("quantity", rows().map(|(_, summary)| summary.pairing.name)),
        PageColumn::numbers("points", "", rows().map(|(_, summary)| summary.points.to_string())),
        percent("mean |deviation|", "%", 1, |found| found.mean_abs_deviation),
        percent("bias", "%", 1, |found| found.bias),
        percent("within 10 %", "% of points", 0, |found| found.within_10),
        percent("within 15 %", "% of points", 0, |found| found.within_15),
    ]);
}

fn description(Comparison { model, points, outside_factor, fouling, .. }: &Comparison) -> String {
    let findings = points.iter().flat_map(|point| &point.findings);
    let outside: Vec<_> = findings.filter(|finding| finding.flag == Flag::OutOfRange).collect();
    let sentences = [
        Some(format!("`{}`: {}.", model.name, model.source.trim_end_matches('.'))),
        outside_factor.map(|factor| {
            format!("A factor of {} on its outside h fits the points best.", significant(factor, 3))
        }),
        fouling.map(|found| {
            format!(
                "The fouling that it implies is {} m² K/W.",
                with_limit(found.value, found.limit)
            )
        }),
        outside.first().map(|first| {
            format!(
                "It is `out-of-range` at {}, as in: {}",
                counted(outside.len(), "point"),
                first.note()
            )
        }),
    ];
    sentences.into_iter().flatten().collect::<Vec<_>>().join(" ")
}
