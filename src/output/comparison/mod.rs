//! Measurements beside models, as results.

mod charts;
mod tables;
mod verdict;

pub use charts::{against_quality, against_reynolds, by_flow_chart, main_charts, marks};
pub use tables::summary;
use verdict::scoreboard;
pub use verdict::{conclusions, wet_points};

use super::plot::PLOT_ROWS;
use super::points::{PointColumns, numbered, title, with_channels};
use super::table::{hanging, paragraph};
use super::{Column, Results, Sheet, json};
use crate::analysis::compare::{Comparison, Pairing};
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
    pub fn new(
        rig: &'a Rig,
        comparisons: &'a [Comparison],
        chosen: &[String],
        with_channels: bool,
    ) -> Result<Self> {
        let mut pairings = Pairing::of(rig);
        let mut quantities: Vec<_> =
            rig.results.iter().copied().chain([Q::FoulingImplied]).collect();
        quantities.extend(pairings.iter().map(|pairing| pairing.predicted));
        let mut columns = PointColumns::new(rig.columns.clone(), quantities).chosen(
            rig,
            chosen,
            with_channels,
        )?;
        comparisons
            .iter()
            .flat_map(|of| &of.points)
            .take(1)
            .for_each(|first| columns.settle_units(first));
        let is_chosen = |quantity| columns.quantities().contains(&quantity);
        let predictions: Vec<_> = pairings.iter().map(|pairing| pairing.predicted).collect();
        pairings.retain(|pairing| is_chosen(pairing.measured) || is_chosen(pairing.predicted));
        Ok(Self { rig, comparisons, pairings, measured: columns.without(&predictions) })
    }

    /// Each model's mean effectiveness at each flow, if the test kept to a few flows.
    fn flows_sheet(&self) -> Sheet<'_> {
        const MEANS: [Q; 5] =
            [Q::MHot, Q::MCold, Q::Effectiveness, Q::EffectivenessModel, Q::EffectivenessModelLmtd];
        let levels = self.comparisons.iter().flat_map(|of| {
            FlowLevel::all(&of.accepted()).into_iter().map(|level| (&*of.model.name, level))
        });
        let levels: Vec<_> = levels.collect();
        let sheet = Sheet::new("flows")
            .data("model", levels.iter().map(|(model, _)| *model))
            .data("n", levels.iter().map(|(_, level)| level.points.len()));
        MEANS.into_iter().fold(sheet, |sheet, mean| {
            sheet.data(mean, levels.iter().map(|(_, level)| level.mean(mean)))
        })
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
        let is_shown = |pairing: &Pairing| !pairing.is_repeat || self.measured.is_chosen();
        let pairings: Vec<_> = self.pairings.iter().copied().filter(is_shown).collect();
        self.comparisons
            .iter()
            .map(|comparison| tables::points(comparison, &pairings, &others))
            .chain(self.comparisons.iter().take(1).filter_map(|first| {
                let table = with_channels(numbered(&first.points), &self.measured, &first.points);
                (self.measured.is_chosen()
                    && table.shown().len() > numbered(&first.points).shown().len())
                .then(|| table.render())
            }))
            .collect()
    }

    fn points_sheet(&self) -> Sheet<'_> {
        let mut points: Vec<_> = self
            .comparisons
            .iter()
            .flat_map(|comparison| {
                comparison.points.iter().map(|point| (comparison.model.name.as_str(), point))
            })
            .collect();
        points.sort_by_key(|(_, point)| point.number);
        let columns = [Column::from("model")].into_iter().chain(self.measured.columns());
        let rows = points
            .iter()
            .map(|&(model, point)| [model.into()].into_iter().chain(self.measured.cells(point)));
        let all = || points.iter().map(|(_, point)| point);
        self.pairings.iter().fold(Sheet::of_rows("points", columns, rows), |sheet, pairing| {
            sheet
                .data(pairing.predicted, all().map(|point| point.values.get(pairing.predicted)))
                .data(
                    &*format!("{}_deviation", pairing.name),
                    all().map(|point| pairing.deviation(point)),
                )
                .data(
                    &*format!("{}_agrees", pairing.name),
                    all().map(|point| pairing.agrees(point)),
                )
        })
    }
}

impl Results for ComparisonResults<'_> {
    fn text(&self) -> String {
        if self.measured.is_chosen() {
            return (title(self.rig) + &self.long_tables()).replace("\n\n\n", "\n\n");
        }
        let table = scoreboard(self.comparisons);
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
            tables::ending(&self.comparisons.iter().collect::<Vec<_>>()),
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
        let all: Vec<_> = self.comparisons.iter().collect();
        vec![self.points_sheet(), summary(&all), tables::models(&all), self.flows_sheet()]
    }
}
