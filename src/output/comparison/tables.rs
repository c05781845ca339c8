//! The long tables of a comparison.

use crate::analysis::compare::{Comparison, Pairing, PairingSummary};
use crate::base::text::{ABSENT, fixed, significant};
use crate::output::points::{heading, notes, numbered, shown};
use crate::output::table::{TextTable, paragraph};
use crate::output::units::ShownUnit;
use crate::reduce::Point;
use crate::results::Quantity as Q;

/// Each measured value, followed by every prediction of it and its deviation.
/// Any `others` that are not among those come last.
pub fn points(comparison: &Comparison, pairings: &[Pairing], others: &[Q]) -> String {
    let points = &comparison.points;
    let exists = |pairing: &&Pairing| points.iter().any(|point| pairing.deviation(point).is_some());
    let pairings: Vec<_> = pairings.iter().filter(exists).collect();
    let predicted = |pairing: &Pairing, point: &Point| match (
        point.values.get(pairing.predicted),
        pairing.deviation(point),
    ) {
        (Some(value), Some(deviation)) => {
            format!(
                "{} {:>+6.1} %{}",
                significant(ShownUnit::of_result(pairing.predicted).value(value), 4),
                100.0 * deviation,
                if pairing.agrees(point) == Some(true) { "*" } else { " " }
            )
        }
        (value, _) => {
            significant(ShownUnit::of_result(pairing.predicted).value(value.unwrap_or(f64::NAN)), 4)
        }
    };
    let block = |pairings: &[&Pairing]| {
        let with_measured = pairings.chunk_by(|a, b| a.measured == b.measured).fold(
            numbered(points),
            |table, alike| {
                let table = table.right(
                    &heading(alike[0].measured),
                    points.iter().map(|point| shown(point, alike[0].measured)),
                );
                alike.iter().fold(table, |table, pairing| {
                    table.right(
                        &heading(pairing.predicted),
                        points.iter().map(|point| predicted(pairing, point)),
                    )
                })
            },
        );
        with_measured.render() + "\n"
    };
    let mut tables: String = pairings.chunks(2).map(block).collect();
    let others: Vec<_> = others
        .iter()
        .filter(|&&other| pairings.iter().all(|pairing| pairing.measured != other))
        .collect();
    if !others.is_empty() {
        let column = |table: TextTable, &other: &Q| {
            table.right(&heading(other), points.iter().map(|point| shown(point, other)))
        };
        tables += &(others.into_iter().fold(numbered(points), column).render() + "\n");
    }
    format!(
        "{}\n{tables}{}\n",
        paragraph(&format!("{}: {}", comparison.model.name.as_str(), comparison.model.source)),
        notes(points)
    )
}

pub fn summary(comparisons: &[Comparison]) -> String {
    let summaries = || {
        comparisons
            .iter()
            .flat_map(|of| of.summary.iter().map(|summary| (of.model.name.as_str(), summary)))
    };
    let each = |of: fn(&PairingSummary) -> String| summaries().map(move |(_, summary)| of(summary));
    let deviations = TextTable::default()
        .left("model", summaries().map(|(model, _)| model))
        .left("quantity", each(|summary| summary.pairing.name.into()))
        .right("points", each(|summary| summary.points.to_string()))
        .right(
            "mean |dev.|\n%",
            each(|summary| fixed(100.0 * summary.agreement.mean_abs_deviation, 1)),
        )
        .right("bias\n%", each(|summary| fixed(100.0 * summary.agreement.bias, 1)))
        .right("% within\n10 %", each(|summary| fixed(100.0 * summary.agreement.within_10, 0)))
        .right("% within\n15 %", each(|summary| fixed(100.0 * summary.agreement.within_15, 0)));
    let models = || comparisons.iter();
    let fits = TextTable::default()
        .left("model", models().map(|comparison| comparison.model.name.as_str()))
        .right(
            "best factor on\nthe outside h",
            models()
                .map(|comparison| significant(comparison.outside_factor.unwrap_or(f64::NAN), 3)),
        )
        .right(
            &heading(Q::FoulingImplied),
            models().map(|comparison| {
                comparison.fouling.map_or(ABSENT.into(), |fouling| {
                    ShownUnit::of_result(Q::FoulingImplied).with_limit(fouling.value, fouling.limit)
                })
            }),
        );
    let key = "A deviation is (model − measured)/measured, and * marks one inside the measurement's uncertainty. The summary leaves out rejected points.";
    format!("{}\n{}\n{}", deviations.render(), fits.render(), paragraph(key))
}
