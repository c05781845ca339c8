//! Measurements beside models, as results.

use super::points::{PointColumns, heading, notes, numbered, shown, title};
use super::table::{TextTable, paragraph};
use super::{Cell, Column, Results, Sheet};
use crate::analysis::compare::{Comparison, Pairing, PairingSummary};
use crate::base::text::{ABSENT, fixed, significant, with_limit};
use crate::reduce::Point;
use crate::results::Quantity as Q;
use crate::rig::Rig;

pub struct ComparisonResults<'a> {
    rig: &'a Rig,
    comparisons: &'a [Comparison],
    pairings: Vec<Pairing>,
    measured: PointColumns,
}

impl<'a> ComparisonResults<'a> {
    pub fn new(rig: &'a Rig, comparisons: &'a [Comparison]) -> Self {
        let quantities = rig.results().into_iter().chain([Q::FoulingImplied]).collect();
        Self {
            rig,
            comparisons,
            pairings: Pairing::of(rig),
            measured: PointColumns::new(quantities),
        }
    }

    fn summaries(&self) -> impl Iterator<Item = (&'static str, &PairingSummary)> {
        self.comparisons.iter().flat_map(|comparison| {
            comparison.summary.iter().map(|summary| (comparison.model.name, summary))
        })
    }

    fn points_sheet(&self) -> Sheet<'_> {
        let added = self.pairings.iter().flat_map(|Pairing { name, predicted, .. }| {
            [
                Column::new(predicted.name(), predicted.unit()),
                Column::plain(format!("{name}_deviation")),
                Column::plain(format!("{name}_agrees")),
            ]
        });
        let mut points: Vec<_> = self
            .comparisons
            .iter()
            .flat_map(|comparison| {
                comparison.points.iter().map(|point| (comparison.model.name, point))
            })
            .collect();
        points.sort_by_key(|(_, point)| point.number);
        let rows = points.into_iter().map(|(model, point)| {
            let added = self.pairings.iter().flat_map(|pairing| {
                [
                    point.values.get(pairing.predicted).into(),
                    pairing.deviation(point).into(),
                    pairing.agrees(point).into(),
                ]
            });
            [Cell::from(model)].into_iter().chain(self.measured.cells(point)).chain(added).collect()
        });
        Sheet {
            name: "points",
            columns: [Column::plain("model")]
                .into_iter()
                .chain(self.measured.columns())
                .chain(added)
                .collect(),
            rows: rows.collect(),
        }
    }

    /// Each measured value, followed by every prediction of it and its deviation.
    fn points_text(&self, comparison: &Comparison) -> String {
        let points = &comparison.points;
        let exists =
            |pairing: &&Pairing| points.iter().any(|point| pairing.deviation(point).is_some());
        let pairings: Vec<_> = self.pairings.iter().filter(exists).collect();
        let predicted = |pairing: &Pairing, point: &Point| match (
            point.values.get(pairing.predicted),
            pairing.deviation(point),
        ) {
            (Some(value), Some(deviation)) => {
                format!(
                    "{} {:>+6.1} %{}",
                    significant(value, 4),
                    100.0 * deviation,
                    if pairing.agrees(point) == Some(true) { "*" } else { " " }
                )
            }
            (value, _) => significant(value.unwrap_or(f64::NAN), 4),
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
        let tables: String = pairings.chunks(2).map(block).collect();
        format!(
            "{}\n{tables}{}\n",
            paragraph(&format!("{}: {}", comparison.model.name, comparison.model.source)),
            notes(points)
        )
    }

    fn summary_text(&self) -> String {
        let each = |of: fn(&PairingSummary) -> String| {
            self.summaries().map(move |(_, summary)| of(summary))
        };
        let deviations = TextTable::default()
            .left("model", self.summaries().map(|(model, _)| model))
            .left("quantity", each(|summary| summary.pairing.name.into()))
            .right("points", each(|summary| summary.points.to_string()))
            .right(
                "mean |deviation|\n%",
                each(|summary| fixed(100.0 * summary.agreement.mean_abs_deviation, 1)),
            )
            .right("bias\n%", each(|summary| fixed(100.0 * summary.agreement.bias, 1)))
            .right(
                "within 10 %\n% of points",
                each(|summary| fixed(100.0 * summary.agreement.within_10, 0)),
            )
            .right(
                "within 15 %\n% of points",
                each(|summary| fixed(100.0 * summary.agreement.within_15, 0)),
            );
        let models = || self.comparisons.iter();
        let fits = TextTable::default()
            .left("model", models().map(|comparison| comparison.model.name))
            .right(
                "best factor on\nthe outside h",
                models().map(|comparison| {
                    significant(comparison.outside_factor.unwrap_or(f64::NAN), 3)
                }),
            )
            .right(
                &heading(Q::FoulingImplied),
                models().map(|comparison| {
                    comparison
                        .fouling
                        .map_or(ABSENT.into(), |fouling| with_limit(fouling.value, fouling.limit))
                }),
            );
        let key = "A deviation is (model − measured)/measured, and * marks one inside the measurement's limit. The summary leaves out rejected points.";
        format!("{}\n{}\n{}", deviations.render(), fits.render(), paragraph(key))
    }
}

impl Results for ComparisonResults<'_> {
    fn text(&self) -> String {
        let models: String =
            self.comparisons.iter().map(|comparison| self.points_text(comparison)).collect();
        (title(self.rig) + &models + &self.summary_text()).replace("\n\n\n", "\n\n")
    }

    fn sheets(&self) -> Vec<Sheet<'_>> {
        let summary =
            self.summaries().map(|(model, PairingSummary { pairing, points, agreement })| {
                let figures = [
                    agreement.mean_abs_deviation,
                    agreement.bias,
                    agreement.within_10,
                    agreement.within_15,
                ]
                .map(Cell::from);
                [model.into(), pairing.name.into(), (*points).into()]
                    .into_iter()
                    .chain(figures)
                    .collect()
            });
        let models =
            self.comparisons.iter().map(|Comparison { model, outside_factor, fouling, .. }| {
                let fouling =
                    [fouling.map(|fouling| fouling.value), fouling.map(|fouling| fouling.limit)]
                        .map(Cell::from);
                [
                    model.name.into(),
                    model.source.into(),
                    model.validity().into(),
                    (*outside_factor).into(),
                ]
                .into_iter()
                .chain(fouling)
                .collect()
            });
        let mut models =
            Sheet::plain("models", &["model", "reference", "range", "outside_factor"], models);
        models.columns.extend(
            ["fouling_implied", "fouling_implied_u95"]
                .map(|name| Column::new(name, Q::FoulingImplied.unit())),
        );
        vec![
            self.points_sheet(),
            Sheet::plain(
                "summary",
                &["model", "quantity", "n", "mean_abs_deviation", "bias", "within_10", "within_15"],
                summary,
            ),
            models,
        ]
    }
}
