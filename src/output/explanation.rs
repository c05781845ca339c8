//! One point as a worked calculation, with the budget of one of its results.

use super::points::{PointColumns, notes};
use super::table::{TextTable, paragraph};
use super::units::ShownUnit;
use super::{Cell, Results, Sheet, working};
use crate::base::text::{counted, elapsed, fixed, percent, plain, quoted, significant};
use crate::base::units::Unit;
use crate::channel::ChannelId;
use crate::reduce::{Cause, Point, Reducer, Share, Spread};
use crate::results::{Detail, Line, Quantity, Worksheet};
use crate::steady::Level;

pub struct Explanation<'a> {
    reducer: &'a Reducer,
    point: &'a Point,
    columns: PointColumns,
    lines: Vec<Line>,
    of: Quantity,
    budget: Vec<Share<'a>>,
}

/// A channel over the point.
struct ChannelLine<'a> {
    name: &'a str,
    unit: &'a Unit,
    level: &'a Level,
    instrument: f64,
}

impl ChannelLine<'_> {
    fn shown(&self) -> ShownUnit {
        ShownUnit::of_channel(self.unit)
    }
}

impl<'a> Explanation<'a> {
    pub fn new(reducer: &'a Reducer, point: &'a Point, of: Quantity) -> Self {
        let mut geometry = Worksheet::new(Detail::Steps);
        geometry.heading("The exchanger");
        point.setup.exchanger.describe(&mut geometry);
        let mut lines = geometry.finish().lines;
        lines.extend(reducer.worksheet(point, Detail::Steps).lines);
        Self {
            reducer,
            point,
            columns: PointColumns::measured(reducer.rig()),
            lines,
            of,
            budget: point.effects.budget(of),
        }
    }

    fn readings(&self) -> impl Iterator<Item = ChannelLine<'a>> {
        let (channels, point) = (&self.reducer.rig().channels, self.point);
        channels.iter().zip(&point.plateau.levels).enumerate().map(|(index, (channel, level))| {
            ChannelLine {
                name: &channel.name,
                unit: point.origin.calibration.unit(ChannelId(index)),
                level,
                instrument: channel.systematic_limit(level.mean),
            }
        })
    }

    fn source_text(&self) -> String {
        let Point { number, origin, plateau, .. } = self.point;
        let (first, last) = (plateau.lines.start(), plateau.lines.end());
        let rows = match plateau.samples {
            1 => format!("is line {first} of {}.", origin.name),
            samples => format!(
                "is the mean of {}: lines {first} to {last} of {}, from {} to {}.",
                counted(samples, "sample"),
                origin.name,
                elapsed(plateau.start),
                elapsed(plateau.end)
            ),
        };
        let each = |of: fn(ChannelLine) -> String| self.readings().map(of);
        let table = TextTable::default()
            .left("channel", each(|reading| reading.name.into()))
            .right("mean", each(|reading| plain(reading.shown().value(reading.level.mean), 6)))
            .left("unit", each(|reading| reading.shown().symbol))
            .right(
                "instrument ±",
                each(|reading| significant(reading.shown().difference(reading.instrument), 2)),
            )
            .right(
                "scatter ±",
                each(|reading| significant(reading.shown().difference(reading.level.scatter), 2)),
            )
            .right("missing", each(|reading| reading.level.missing.to_string()))
            .right("spikes", each(|reading| reading.level.spikes.to_string()));
        format!(
            "{}{}\n{}",
            paragraph(&self.reducer.rig().name),
            paragraph(&format!("Point {number} {rows}")),
            table.render()
        )
    }

    fn verdict_text(&self) -> String {
        let allowed = percent(self.reducer.rig().setup.accept.balance);
        let balance = self.point.values.get(Quantity::Imbalance).map(|imbalance| {
            format!(" The imbalance is {}, and the balance limit is {allowed}.", percent(imbalance))
        });
        format!(
            "\nVerdict: {}.{}\n{}",
            self.point.verdict(),
            balance.unwrap_or_default(),
            notes(std::slice::from_ref(self.point))
        )
    }

    fn budget_text(&self) -> String {
        let (name, unit) = (self.of.name(), ShownUnit::of_result(self.of));
        let Some(value) = self.point.values.get(self.of) else {
            return format!("\nThis point has no {name}, and so no budget for it.\n");
        };
        let head = format!(
            "\nThe uncertainty of {name} = {}",
            unit.measured(value, self.point.limits.or_nan(self.of))
        );
        let Some(first) = self.budget.first() else {
            return format!(
                "{}\nNothing that it depends on has a stated uncertainty: give the channels an `uncertainty`.\n",
                head.trim_end()
            );
        };
        let table = TextTable::default()
            .left("source", self.budget.iter().map(|line| line.cause.name()))
            .left("kind", self.budget.iter().map(|line| line.cause.kind()))
            .right(
                &format!(
                    "effect on the result\n{}",
                    if self.of.unit() == "degC" {
                        ShownUnit::of("K").symbol
                    } else {
                        unit.symbol.clone()
                    }
                ),
                self.budget.iter().map(|line| significant(unit.difference(line.effect), 3)),
            )
            .right("share\n%", self.budget.iter().map(|line| fixed(100.0 * line.share, 1)))
            .left(
                "",
                self.budget.iter().map(|line| "█".repeat((20.0 * line.share).round() as usize)),
            );
        let remedy = match first.cause {
            Cause::Scatter(name) => {
                format!("Average for longer, or reduce the noise of {}, first", quoted(name))
            }
            Cause::Correlation(film) => format!(
                "Measure {} with `hxrig wilson`, or raise the flow on its side",
                quoted(film.name())
            ),
            cause => format!("Improve {} first", quoted(cause.name())),
        };
        let advice = format!(
            "The effects add as a root sum of squares. {remedy}: without its error the uncertainty would be {} smaller.",
            percent(1.0 - (1.0 - first.share).max(0.0).sqrt())
        );
        format!("{}\n\n{}\n{}", head.trim_end(), table.render(), paragraph(&advice))
    }

    fn monte_carlo_text(&self) -> String {
        fn unit(spread: &Spread) -> ShownUnit {
            ShownUnit::of_result(spread.quantity)
        }

        let point = self.point;
        if point.spreads.is_empty() {
            return String::new();
        }
        let each = |of: fn(&Spread, &Point) -> String| {
            point.spreads.iter().map(move |spread| of(spread, point))
        };
        let table = TextTable::default()
            .left("result", each(|spread, _| spread.quantity.name().into()))
            .right(
                "value",
                each(|spread, point| {
                    significant(unit(spread).value(point.values.or_nan(spread.quantity)), 4)
                }),
            )
            .right(
                "first order ±",
                each(|spread, point| {
                    significant(unit(spread).difference(point.limits.or_nan(spread.quantity)), 3)
                }),
            )
            .right(
                "Monte Carlo ±",
                each(|spread, _| significant(unit(spread).difference(spread.limit()), 3)),
            )
            .right("2.5 %", each(|spread, _| significant(unit(spread).value(spread.low), 4)))
            .right("97.5 %", each(|spread, _| significant(unit(spread).value(spread.high), 4)))
            .left(
                "",
                each(|spread, point| {
                    if point.is_contradicted_by(spread) { "disagree" } else { "agree" }.into()
                }),
            );
        let conclusion = point
            .disagreement()
            .unwrap_or_else(|| "Monte Carlo and the first-order uncertainties agree.".into());
        format!(
            "\nThe cross-check by Monte Carlo\n\n{}\n{}",
            table.render(),
            paragraph(&conclusion)
        )
    }
}

impl Results for Explanation<'_> {
    fn text(&self) -> String {
        [
            self.source_text(),
            working::text(&self.lines, working::exact),
            self.verdict_text(),
            self.budget_text(),
            self.monte_carlo_text(),
        ]
        .concat()
    }

    fn sheets(&self) -> Vec<Sheet<'_>> {
        let point = self.point;
        let channels = self.readings().map(|ChannelLine { name, unit, level, instrument }| {
            let figures = [
                unit.express(level.mean),
                instrument / unit.factor(),
                level.scatter / unit.factor(),
            ]
            .map(Cell::from);
            [name.into(), unit.symbol().into()]
                .into_iter()
                .chain(figures)
                .chain([level.missing, level.spikes].map(Cell::Count))
                .collect()
        });
        let budget = self.budget.iter().map(|line| {
            vec![
                self.of.name().into(),
                line.cause.name().into(),
                line.cause.kind().into(),
                line.effect.into(),
                line.share.into(),
            ]
        });
        let spreads = point.spreads.iter().map(|spread| {
            let figures = [
                point.limits.or_nan(spread.quantity),
                spread.limit(),
                spread.low,
                spread.high,
                spread.lost,
            ]
            .map(Cell::from);
            [spread.quantity.name().into()]
                .into_iter()
                .chain(figures)
                .chain([(!point.is_contradicted_by(spread)).into()])
                .collect()
        });
        vec![
            working::sheet("steps", &self.lines),
            Sheet::plain(
                "channels",
                &["name", "unit", "mean", "instrument_u95", "scatter_u95", "missing", "spikes"],
                channels,
            ),
            Sheet::plain("budget", &["of", "source", "kind", "effect", "share"], budget),
            Sheet::plain(
                "monte_carlo",
                &["quantity", "u95", "u95_mc", "low", "high", "lost", "agrees"],
                spreads,
            ),
            Sheet {
                name: "points",
                columns: self.columns.columns(),
                rows: vec![self.columns.cells(point).collect()],
            },
        ]
    }
}
