//! One point as a worked calculation, with the budget of one of its results.

use super::points::{PointColumns, notes};
use super::table::{paragraph, width};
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
                unit: point.origin.conversion.unit(ChannelId(index)),
                level,
                instrument: channel.own_u95(level.mean),
            }
        })
    }

    fn channels(&self) -> Sheet<'a> {
        let all = || self.readings();
        let spread = |size: fn(&ChannelLine) -> f64| {
            all().map(move |line| significant(line.shown().difference(size(&line)), 2))
        };
        Sheet::new("channels")
            .data("name", all().map(|line| line.name))
            .headed("channel")
            .data("unit", all().map(|line| line.unit.symbol()))
            .data("mean", all().map(|line| line.unit.express(line.level.mean)))
            .data("instrument_u95", all().map(|line| line.instrument / line.unit.factor()))
            .data("scatter_u95", all().map(|line| line.level.scatter / line.unit.factor()))
            .right("mean", all().map(|line| plain(line.shown().value(line.level.mean), 6)))
            .left("unit", all().map(|line| line.shown().symbol))
            .right("instrument ±", spread(|line| line.instrument))
            .right("scatter ±", spread(|line| line.level.scatter))
            .data("missing", all().map(|line| Cell::Count(line.level.missing)))
            .headed("missing")
            .data("spikes", all().map(|line| Cell::Count(line.level.spikes)))
            .headed("spikes")
    }

    fn budget(&self) -> Sheet<'a> {
        let (all, unit) = (|| self.budget.iter(), ShownUnit::of_result(self.of));
        let symbol =
            if self.of.unit() == "degC" { ShownUnit::of("K").symbol } else { unit.symbol.clone() };
        let effects = all().map(|line| significant(unit.difference(line.effect), 3));
        // The bars get the room that the names leave, beside the two columns of figures.
        let widest = |text: fn(&Cause) -> &str| {
            all().map(|line| text(line.cause).chars().count()).max().unwrap_or(0)
        };
        let bar = width()
            .saturating_sub(widest(Cause::name) + widest(|cause| cause.kind()) + 33)
            .clamp(5, 20) as f64;
        Sheet::new("budget")
            .data("of", all().map(|_| self.of.name()))
            .data("source", all().map(|line| line.cause.name()))
            .headed("source")
            .data("kind", all().map(|line| line.cause.kind()))
            .headed("kind")
            .data("effect", all().map(|line| line.effect))
            .data("share", all().map(|line| line.share))
            .right(&format!("effect on the result\n{symbol}"), effects)
            .right("share\n%", all().map(|line| fixed(100.0 * line.share, 1)))
            .left("", all().map(|line| "█".repeat((bar * line.share).round() as usize)))
    }

    fn monte_carlo(&self) -> Sheet<'a> {
        let (point, all) = (self.point, || self.point.spreads.iter());
        let unit = |spread: &Spread| ShownUnit::of_result(spread.quantity);
        let value = |of: &dyn Fn(&Spread) -> f64| {
            all().map(|own| significant(unit(own).value(of(own)), 4)).collect::<Vec<_>>()
        };
        let size = |of: &dyn Fn(&Spread) -> f64| {
            all().map(|own| significant(unit(own).difference(of(own)), 3)).collect::<Vec<_>>()
        };
        let agrees = |spread| !point.is_contradicted_by(spread);
        Sheet::new("monte_carlo")
            .data("quantity", all().map(|spread| spread.quantity.name()))
            .headed("result")
            .data("u95", all().map(|spread| point.u95.or_nan(spread.quantity)))
            .data("u95_mc", all().map(Spread::limit))
            .data("low", all().map(|spread| spread.low))
            .data("high", all().map(|spread| spread.high))
            .data("lost", all().map(|spread| spread.lost))
            .data("agrees", all().map(agrees))
            .right("value", value(&|spread| point.values.or_nan(spread.quantity)))
            .right("first order ±", size(&|spread| point.u95.or_nan(spread.quantity)))
            .right("Monte Carlo ±", size(&Spread::limit))
            .right("2.5 %", value(&|spread| spread.low))
            .right("97.5 %", value(&|spread| spread.high))
            .left("", all().map(|spread| if agrees(spread) { "agree" } else { "disagree" }))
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
        format!(
            "{}{}\n{}",
            paragraph(&self.reducer.rig().name),
            paragraph(&format!("Point {number} {rows}")),
            self.channels().render()
        )
    }

    fn verdict_text(&self) -> String {
        let allowed = percent(self.point.setup.accept.balance);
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
            unit.measured(value, self.point.u95.or_nan(self.of))
        );
        let Some(first) = self.budget.first() else {
            return format!(
                "{}\nNothing that it depends on has a stated uncertainty: give the channels an `uncertainty`.\n",
                head.trim_end()
            );
        };
        let remedy = match first.cause {
            Cause::Scatter(name) => {
                format!("Average for longer, or reduce the noise of {}, first", quoted(name))
            }
            Cause::Correlation(Quantity::FinEfficiency) => "Test with the whole coil wet, or all of it dry".into(),
Cause::Correlation(film) if self.point.values.get(Quantity::HTwoPhase).is_some() && self.point.setup.exchanger.network.seeks(*film) => {
 "Test with less superheat and subcooling, since their films are taken from a correlation".into()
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
        format!("{}\n\n{}\n{}", head.trim_end(), self.budget().render(), paragraph(&advice))
    }

    fn monte_carlo_text(&self) -> String {
        let point = self.point;
        if point.spreads.is_empty() {
            return String::new();
        }
        let conclusion = point
            .disagreement()
            .unwrap_or_else(|| "Monte Carlo and the first-order uncertainties agree.".into());
        format!(
            "\nThe cross-check by Monte Carlo\n\n{}\n{}",
            self.monte_carlo().render(),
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
        let point =
            Sheet::of_rows("points", self.columns.columns(), [self.columns.cells(self.point)]);
        let steps = working::sheet("steps", &working::rows(&self.lines));
        vec![steps, self.channels(), self.budget(), self.monte_carlo(), point]
    }
}
