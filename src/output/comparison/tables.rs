//! The long tables of a comparison.

use crate::analysis::compare::{Comparison, Pairing};
use crate::base::stats::Agreement;
use crate::base::text::{ABSENT, fixed, significant};
use crate::output::points::{heading, notes, numbered, shown};
use crate::output::table::paragraph;
use crate::output::units::ShownUnit;
use crate::output::{Column, Sheet};
use crate::physics::thermal::model::Model;
use crate::reduce::Point;
use crate::results::Quantity as Q;

/// Each measured value, followed by every prediction of it and its deviation.
/// Any `others` that are not among those come last.
pub fn points(comparison: &Comparison, pairings: &[Pairing], others: &[Q]) -> String {
    let points = &comparison.points;
    let exists = |pairing: &&Pairing| points.iter().any(|point| pairing.deviation(point).is_some());
    let pairings: Vec<_> = pairings.iter().filter(exists).collect();
    let predicted = |pairing: &Pairing, point: &Point| {
        let unit = ShownUnit::of_result(pairing.predicted);
        let mark = if pairing.agrees(point) == Some(true) { "*" } else { " " };
        let deviation =
            pairing.deviation(point).map(|share| format!(" {:>+6.1} %{mark}", 100.0 * share));
        significant(unit.value(point.values.or_nan(pairing.predicted)), 4)
            + &deviation.unwrap_or_default()
    };
    let with_measured = |table: Sheet<'static>, &of: &Q| {
        table.right(&heading(of), points.iter().map(|point| shown(point, of)))
    };
    let block = |pairings: &[&Pairing]| {
        let mut table = numbered(points);
        for alike in pairings.chunk_by(|a, b| a.measured == b.measured) {
            table = with_measured(table, &alike[0].measured);
            for pairing in alike {
                let cells = points.iter().map(|point| predicted(pairing, point));
                table = table.right(&heading(pairing.predicted), cells);
            }
        }
        table.render() + "\n"
    };
    let mut tables: String = pairings.chunks(2).map(block).collect();
    let others: Vec<_> = others
        .iter()
        .filter(|&&other| pairings.iter().all(|pairing| pairing.measured != other))
        .collect();
    if !others.is_empty() {
        tables += &(others.into_iter().fold(numbered(points), with_measured).render() + "\n");
    }
    format!(
        "{}\n{tables}{}\n",
        paragraph(&format!("{}: {}", comparison.model.name.as_str(), comparison.model.source)),
        notes(points)
    )
}

/// How well each model gives each result.
pub fn summary<'a>(comparisons: &[&'a Comparison]) -> Sheet<'a> {
    let all = || {
        comparisons
            .iter()
            .flat_map(|of| of.summary.iter().map(|summary| (&*of.model.name, summary)))
    };
    let sheet = Sheet::new("summary")
        .data("model", all().map(|(model, _)| model))
        .headed("model")
        .data("quantity", all().map(|(_, summary)| summary.pairing.name))
        .headed("quantity")
        .data("n", all().map(|(_, summary)| summary.points))
        .headed("points");
    let with = |sheet: Sheet<'a>, name: &str, heading, decimals, share: fn(&Agreement) -> f64| {
        let shares = || all().map(|(_, summary)| share(&summary.agreement));
        sheet
            .data(name, shares())
            .right(heading, shares().map(|share| fixed(100.0 * share, decimals)))
    };
    let sheet = with(sheet, "mean_abs_deviation", "mean |dev.|\n%", 1, |of| of.mean_abs_deviation);
    let sheet = with(sheet, "bias", "bias\n%", 1, |of| of.bias);
    let sheet = with(sheet, "within_10", "% within\n10 %", 0, |of| of.within_10);
    with(sheet, "within_15", "% within\n15 %", 0, |of| of.within_15)
}

/// What would bring each model to the points.
pub fn models<'a>(comparisons: &[&'a Comparison]) -> Sheet<'a> {
    let (all, unit) = (|| comparisons.iter(), ShownUnit::of_result(Q::FoulingImplied));
    let factors = all().map(|of| significant(of.outside_factor.unwrap_or(f64::NAN), 3));
    let fouling = all()
        .map(|of| of.fouling.map_or(ABSENT.into(), |own| unit.with_limit(own.value, own.limit)));
    let u95 = Column::new("fouling_implied_u95", Q::FoulingImplied.unit());
    Sheet::new("models")
        .data("model", all().map(|of| &*of.model.name))
        .headed("model")
        .data("reference", all().map(|of| of.model.source))
        .data("range", all().map(|of| of.model.published.map(Model::validity).unwrap_or_default()))
        .data("outside_factor", all().map(|of| of.outside_factor))
        .data(Q::FoulingImplied, all().map(|of| Some(of.fouling?.value)))
        .data(u95, all().map(|of| Some(of.fouling?.limit)))
        .right("best factor on\nthe outside h", factors)
        .right(&heading(Q::FoulingImplied), fouling)
}

/// Both of those, as text.
pub fn ending(comparisons: &[&Comparison]) -> String {
    let key = "A deviation is (model − measured)/measured, and * marks one inside the measurement's uncertainty. The summary leaves out rejected points.";
    format!(
        "{}\n{}\n{}",
        summary(comparisons).render(),
        models(comparisons).render(),
        paragraph(key)
    )
}
