//! Measurements beside models, as results.

mod charts;
mod tables;
mod verdict;

pub use charts::{against_reynolds, by_flow_chart, main_charts};
pub use verdict::conclusions;
use verdict::scoreboard;

use super::json;
use super::plot::PLOT_ROWS;
use super::points::{PointColumns, title};
use super::table::{TextTable, hanging, paragraph};
use super::{Cell, Column, Results, Sheet};
use crate::analysis::compare::{Comparison, Pairing, PairingSummary};
use crate::analysis::flow_levels::FlowLevel;
use crate::base::error::Result;
use crate::results::Quantity as Q;
use crate::rig::Rig;

pub struct ComparisonResults<'a> {
    rig: &'a Rig,
    comparisons: &'a [Comparison],
    pairings: Vec<Pairing>,
    measured: PointColumns,
}

impl<'a> ComparisonResults<'a> {
    /// With only the `chosen` results, if there are any.
    pub fn new(rig: &'a Rig, comparisons: &'a [Comparison], chosen: &[String]) -> Result<Self> {
        let mut pairings = Pairing::of(rig);
        let mut quantities: Vec<_> = rig.results().into_iter().chain([Q::FoulingImplied]).collect();
        if chosen.is_empty() {
            return Ok(Self {
                rig,
                comparisons,
                pairings,
                measured: PointColumns::of_rig(rig, quantities),
            });
        }
        quantities.extend(pairings.iter().map(|pairing| pairing.predicted));
        let columns = PointColumns::of_rig(rig, quantities).only(chosen)?;
        let is_chosen = |quantity| columns.quantities().contains(&quantity);
        let predictions: Vec<_> = pairings.iter().map(|pairing| pairing.predicted).collect();
        pairings.retain(|pairing| is_chosen(pairing.measured) || is_chosen(pairing.predicted));
        Ok(Self { rig, comparisons, pairings, measured: columns.without(&predictions) })
    }

    /// Each model's mean effectiveness at each flow, if the test kept to a few flows.
    fn flows_sheet(&self) -> Sheet<'_> {
        const MEANS: [Q; 5] =
            [Q::MHot, Q::MCold, Q::Effectiveness, Q::EffectivenessModel, Q::EffectivenessModelLmtd];
        let rows = self.comparisons.iter().flat_map(|comparison| {
            FlowLevel::all(&comparison.accepted()).into_iter().map(|level| {
                let means = MEANS.map(|quantity| Cell::from(level.mean(quantity)));
                [comparison.model.name.as_str().into(), level.points.len().into()]
                    .into_iter()
                    .chain(means)
                    .collect()
            })
        });
        let mut sheet = Sheet::plain("flows", &["model", "n"], rows);
        sheet.columns.extend(MEANS.map(|quantity| Column::new(quantity.name(), quantity.unit())));
        sheet
    }

    fn answer(&self) -> String {
        conclusions(self.comparisons).iter().map(|line| hanging(line)).collect()
    }

    fn long_tables(&self) -> String {
        let others: Vec<_> = self
            .measured
            .quantities()
            .iter()
            .copied()
            .filter(|_| self.measured.is_chosen())
            .collect();
        self.comparisons
            .iter()
            .map(|comparison| tables::points(comparison, &self.pairings, &others))
            .collect()
    }

    fn summaries(&self) -> impl Iterator<Item = (&str, &PairingSummary)> {
        self.comparisons.iter().flat_map(|comparison| {
            comparison.summary.iter().map(|summary| (comparison.model.name.as_str(), summary))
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
                comparison.points.iter().map(|point| (comparison.model.name.as_str(), point))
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
}

impl Results for ComparisonResults<'_> {
    fn text(&self) -> String {
        if self.measured.is_chosen() {
            return (title(self.rig) + &self.long_tables()).replace("\n\n\n", "\n\n");
        }
        let mut columns = scoreboard(self.comparisons).into_iter();
        let names =
            columns.next().map(|(heading, cells)| TextTable::default().left(&heading, cells));
        let table = columns.fold(names.unwrap_or_default(), |table, (heading, cells)| {
            table.right(&heading, cells)
        });
        let best = Comparison::ranked(self.comparisons).first().copied();
        let charts = best.map(|best| main_charts(self.rig, &[best])).unwrap_or_default();
        let rows = if charts.len() > 1 { PLOT_ROWS - 2 } else { PLOT_ROWS };
        let plots: String = charts.iter().take(2).map(|chart| chart.text(rows) + "\n").collect();
        let key = "Each figure is the mean of |model − measured|/measured over the accepted points, with the mean signed deviation in brackets. Add --full for every point.";
        format!(
            "{}{}\n{}\n{plots}{}",
            paragraph(&self.rig.name),
            self.answer(),
            table.render(),
            paragraph(key)
        )
    }

    fn full_text(&self) -> String {
        let parts = [
            title(self.rig),
            self.answer(),
            "\n".into(),
            self.long_tables(),
            tables::summary(self.comparisons),
        ];
        parts.concat().replace("\n\n\n", "\n\n")
    }

    fn json(&self) -> json::Object {
        let best = Comparison::ranked(self.comparisons)
            .first()
            .filter(|best| best.heat_score().is_some())
            .map(|best| best.model.name.as_str());
        let mut all = json::sheets(self.sheets());
        all.insert("best_model".into(), best.into());
        all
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
                    model.name.as_str().into(),
                    model.source.into(),
                    model.published.map(|model| model.validity()).unwrap_or_default().into(),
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
            self.flows_sheet(),
        ]
    }
}
