//! Points as one table, of the results that matter most for the rig and fit the terminal.

use super::columns::{ChannelColumn, PointColumns};
use super::text::{STREAMS, heading, numbered, of_parts, particular, shown, when};
use crate::base::text::{clipped, fixed, significant};
use crate::exchanger::AT_A_STATION;
use crate::output::Sheet;
use crate::output::units::ShownUnit;
use crate::reduce::{Point, PointField};
use crate::results::{PointColumn, Quantity as Q, typeset};
use crate::rig::Rig;

#[derive(Clone, Debug)]
pub struct SummaryTable {
    quantities: Vec<Q>,
    /// Those whose uncertainty is left to `--full`.
    bare: Vec<Q>,
    /// Of `case` and `arrangement`, those that the user has named.
    of_cases: Vec<PointColumn>,
    channels: Vec<ChannelColumn>,
}

impl SummaryTable {
    /// Just these, however wide they are.
    pub fn of(columns: &PointColumns) -> Self {
        let of_cases =
            columns.others.iter().copied().filter(|column| column.is_of_cases()).collect();
        Self {
            quantities: columns.quantities().to_vec(),
            bare: Vec::new(),
            of_cases,
            channels: columns.channels.clone(),
        }
    }

    /// The duty and the rig file's own results, and then as many more as fit beside these `points`.
    pub fn fitting(rig: &Rig, points: &[Point]) -> Self {
        let (results, headlines) = (&rig.results, rig.headlines());
        let exists =
            |quantity: &Q| points.iter().any(|point| point.values.get(*quantity).is_some());
        let correlations = || rig.correlations().filter(|pair| exists(&pair.y));
        let (own, particular): (Vec<_>, Vec<_>) =
            particular(rig).into_iter().partition(|quantity| quantity.is_users());
        let first: &[_] = if rig.is_by_station() { &[Q::Z, Q::HCold] } else { &[Q::Q] };
        let mut table = Self {
            quantities: first.iter().copied().chain(own).filter(exists).collect(),
            bare: correlations()
                .map(|pair| pair.x)
                .chain([Q::Imbalance, Q::Z, Q::HeatFlux])
                .chain(of_parts(rig, Q::Imbalance))
                .collect(),
            of_cases: Vec::new(),
            channels: Vec::new(),
        };
        let local = [Q::Quality, Q::TWall, Q::NuCold, Q::TBulk, Q::ReCold, Q::HeatFlux]
            .into_iter()
            .filter(|_| rig.is_by_station());
        let has_ua = exists(&Q::Ua);
        let of_parts =
            [Q::Q, Q::Imbalance, Q::Ua].into_iter().flat_map(|plain| of_parts(rig, plain));
        let wanted = local
            .chain(
                [Q::HCold, Q::HeatFlux, Q::QualityOut]
                    .into_iter()
                    .filter(|_| rig.as_written().streams.hot.inputs.stations.is_some()),
            )
            .chain([Q::Imbalance, Q::Ua])
            .chain(of_parts.clone().filter(|_| !has_ua))
            .chain(correlations().flat_map(|pair| [pair.x, pair.y]))
            .chain(particular.iter().copied().filter(exists).take(3))
            .chain([Q::Effectiveness])
            .chain(headlines.table.iter().copied())
            .chain(particular.iter().copied())
            .chain(of_parts.clone())
            .chain([Q::Ntu])
            .chain(STREAMS);
        let is_local = |quantity: &Q| !rig.is_by_station() || AT_A_STATION.contains(quantity);
        for quantity in wanted.filter(exists).filter(is_local) {
            if table.quantities.contains(&quantity) {
                continue;
            }
            table.quantities.push(quantity);
            if table.table(points).fits() {
                continue;
            }
            // A correlation that the campaign is run to find is worth the duty's ±.
            table.bare.push(Q::Q);
            if !(correlations().any(|pair| pair.y == quantity) && table.table(points).fits()) {
                table.bare.pop();
                table.quantities.pop();
                break;
            }
        }
        table
            .quantities
            .sort_by_key(|quantity| results.iter().position(|result| result == quantity));
        table
    }

    pub fn table(&self, points: &[Point]) -> Sheet<'static> {
        let verdicts = points.iter().map(|point| if point.accepted() { "yes" } else { "NO" });
        let mut table = numbered(points).left("ok", verdicts);
        if points.iter().all(|point| point.u95.is_empty()) {
            table = when(table, points);
        } else if points.iter().any(|point| point.plateau.label.is_some()) {
            let labels = points
                .iter()
                .map(|point| clipped(point.plateau.label.as_deref().unwrap_or(""), 12));
            table = table.left("label", labels);
        }
        for &column in &self.of_cases {
            table = table.left(
                column.name(),
                points.iter().map(|point| PointField::Column(column).text(point)),
            );
        }
        let table = self.quantities.iter().fold(table, |table, &quantity| {
            let values = || points.iter().map(|point| point.values.or_nan(quantity));
            match (quantity.plain(), self.bare.contains(&quantity)) {
                (Q::Imbalance, true) => {
                    let name = quantity.name().replace("imbalance", "imbal.\n%");
                    table.right(&name, values().map(|value| fixed(100.0 * value, 1)))
                }
                (_, true) => {
                    let unit = ShownUnit::of_result(quantity);
                    table.right(
                        &heading(quantity),
                        values().map(|value| significant(unit.value(value), 3)),
                    )
                }
                _ => table
                    .right(&heading(quantity), points.iter().map(|point| shown(point, quantity))),
            }
        });
        add_channels(table, &self.channels, points)
    }
}

/// Adds the means of the channels that are among these `columns`.
pub fn with_channels(
    table: Sheet<'static>,
    columns: &PointColumns,
    points: &[Point],
) -> Sheet<'static> {
    add_channels(table, &columns.channels, points)
}

fn add_channels(
    table: Sheet<'static>,
    channels: &[ChannelColumn],
    points: &[Point],
) -> Sheet<'static> {
    channels.iter().fold(table, |table, channel| {
        let means =
            points.iter().map(|point| significant(channel.mean(point).unwrap_or(f64::NAN), 5));
        table.right(&format!("{}\n{}", channel.name, typeset(channel.unit.symbol())), means)
    })
}
