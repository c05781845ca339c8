//! What is said once of a whole campaign: what its instruments cannot tell, and what the rig file left open.

use std::collections::BTreeSet;

use super::{Cause, Point, Reducer};
use crate::base::text::{counted, join_and, join_or, percent, quoted};
use crate::channel::Role;
use crate::results::Quantity;
use crate::rig::{Duty, Setup};

/// Gathers what there is to say from the points as they go by.
#[derive(Clone, Debug, Default)]
pub struct Resolution {
    points: usize,
    /// How many have an imbalance that is less certain than the limit that it is judged by, and the worst.
    unresolved: usize,
    worst: Option<Point>,
    /// The accepted point whose duties differ most in their uncertainty.
    lopsided: Option<Point>,
    /// The coldest inlet that air of unknown humidity has met.
    coldest: Option<f64>,
    /// The places of the cases that points have had.
    cases: BTreeSet<usize>,
}

fn doubt(point: &Point) -> f64 {
    point.u95.or_nan(Quantity::Imbalance)
}

/// The larger of the two duties' limits, over the smaller.
fn lopsidedness(point: &Point) -> f64 {
    let ratio = point.u95.or_nan(Quantity::QHot) / point.u95.or_nan(Quantity::QCold);
    ratio.max(ratio.recip())
}

impl Resolution {
    pub fn add(&mut self, point: &Point) {
        self.points += 1;
        self.cases.insert(point.case);
        if point.is_excluded() {
            return;
        }
        if point.accepted()
            && lopsidedness(point) > self.lopsided.as_ref().map_or(1.0, lopsidedness)
        {
            self.lopsided = Some(point.clone());
        }
        if let Some(coolant) = point
            .values
            .get(Quantity::TColdIn)
            .filter(|_| point.setup.streams.hot.is_air_taken_as_dry())
        {
            self.coldest = Some(self.coldest.map_or(coolant, |coldest| coldest.min(coolant)));
        }
        if doubt(point) > point.setup.accept.balance
            && point.values.get(Quantity::Effectiveness).is_some()
        {
            self.unresolved += 1;
            if self.worst.as_ref().is_none_or(|worst| doubt(point) > doubt(worst)) {
                self.worst = Some(point.clone());
            }
        }
    }

    /// What to tell the user, once; none if there is nothing.
    pub fn remark(&self, reducer: &Reducer) -> Option<String> {
        let remarks = [self.unresolved_balance(), self.weighting(reducer), self.unknown_humidity()];
        remarks.into_iter().flatten().reduce(|all, next| all + " " + &next)
    }

    /// Once the campaign is whole: the `[cases]` that no point had.
    pub fn idle_cases(&self, reducer: &Reducer) -> Option<String> {
        let cases =
            reducer.rig.cases.iter().enumerate().filter(|(index, _)| !self.cases.contains(index));
        let idle: Vec<_> =
            cases.filter_map(|(_, case)| case.setup.case.as_ref().map(quoted)).collect();
        (!idle.is_empty()).then(|| {
            format!(
                "No point has the label {}, so that table of [cases] is not used.",
                join_or(idle)
            )
        })
    }

    fn weighting(&self, reducer: &Reducer) -> Option<String> {
        let point = self.lopsided.as_ref().filter(|point| point.setup.accept.duty == Duty::Mean)?;
        let mut weighted = Setup::clone(&point.setup);
        weighted.accept.duty = Duty::Weighted;
        weighted.check_weighting(&reducer.rig.channels).ok()?;
        let (now, then) = (
            point.u95.get(Quantity::Ua)? / point.values.get(Quantity::Ua)?,
            reducer.weighted_doubt(point),
        );
        (then <= now * 2.0 / 3.0).then(|| format!(
            "One duty is measured much better than the other: [accept] duty = \"weighted\" would narrow UA from ±{} to ±{} at point {}.",
            percent(now), percent(then), point.number))
    }

    fn unknown_humidity(&self) -> Option<String> {
        /// Of a room at 23 °C and 50 % relative humidity.
        const USUAL_DEW_POINT: f64 = 12.0;
        self.coldest.filter(|&coldest| coldest < USUAL_DEW_POINT).map(|coldest| format!(
            "The air is taken as dry, but the cold stream enters at {coldest:.1} °C, where water condenses from ordinary room air: give `hot.relative_humidity`, `hot.wet_bulb` or `hot.dew_point`."))
    }

    fn unresolved_balance(&self) -> Option<String> {
        let worst = self.worst.as_ref()?;
        let budget = worst.effects.budget(Quantity::Imbalance);
        let largest = budget.first()?.share;
        let leading = budget.iter().take(3).filter(|line| line.share > 0.7 * largest).map(|line| {
            let noise =
                if matches!(line.cause, Cause::Scatter(_)) { "the scatter of " } else { "" };
            format!("{noise}{} ({:.0} %)", quoted(line.cause.name()), 100.0 * line.share)
        });
        Some(format!(
            "The {} % balance rule cannot be resolved with these instruments: at {} of {} the imbalance is itself uncertain by more than that, up to ±{}. The largest causes are {}.",
            crate::base::text::plain(100.0 * worst.setup.accept.balance, 3),
            self.unresolved,
            counted(self.points, "point"),
            percent(doubt(worst)),
            join_and(leading)
        ))
    }
}

impl Reducer {
    /// A limit that leaves an instrument out looks better than it is, so the user must be told.
    pub fn unstated_uncertainties(&self) -> Option<String> {
        let in_use = self.rig.channels.iter().filter(|channel| {
            !channel.uses.is_empty() && !channel.has_role(Role::Count) && !channel.is_computed()
        });
        let bare: Vec<_> = in_use
            .filter(|channel| !channel.states_an_error())
            .map(|channel| quoted(&channel.name))
            .collect();
        (!bare.is_empty()).then(|| {
            format!(
                "The uncertainties leave out the error of {}: the rig file gives no `uncertainty`.",
                join_and(bare)
            )
        })
    }
}
