//! What the instruments' stated limits cannot tell the user.

use super::{Cause, Point, Reducer};
use crate::base::text::{counted, join_and, percent, quoted};
use crate::channel::Role;
use crate::results::Quantity;

/// Gathers the points whose imbalance is less certain than the limit that it is judged by.
#[derive(Clone, Debug, Default)]
pub struct Resolution {
    points: usize,
    unresolved: usize,
    worst: Option<Point>,
}

fn doubt(point: &Point) -> f64 {
    point.limits.or_nan(Quantity::Imbalance)
}

impl Resolution {
    pub fn add(&mut self, reducer: &Reducer, point: &Point) {
        self.points += 1;
        if doubt(point) > reducer.rig.setup.accept.balance
            && point.values.get(Quantity::Effectiveness).is_some()
        {
            self.unresolved += 1;
            if self.worst.as_ref().is_none_or(|worst| doubt(point) > doubt(worst)) {
                self.worst = Some(point.clone());
            }
        }
    }

    /// What to tell the user, once; none if every point was resolved.
    pub fn remark(&self, reducer: &Reducer) -> Option<String> {
        let worst = self.worst.as_ref()?;
        let budget = worst.effects.budget(Quantity::Imbalance);
        let largest = budget.first()?.share;
        let leading = budget.iter().take(3).filter(|line| line.share > 0.7 * largest).map(|line| {
            let noise =
                if matches!(line.cause, Cause::Scatter(_)) { "the scatter of " } else { "" };
            format!("{noise}{} ({:.0} %)", quoted(line.cause.name()), 100.0 * line.share)
        });
        Some(format!(
            "The {} % balance rule cannot be resolved with these instruments: at {} of {} the imbalance is itself uncertain by more than that, up to ±{}. It is dominated by {}.",
            crate::base::text::plain(100.0 * reducer.rig.setup.accept.balance, 3),
            self.unresolved,
            counted(self.points, "point"),
            percent(doubt(worst)),
            join_and(leading)
        ))
    }
}

impl Reducer {
    /// A limit that leaves an instrument out looks better than it is, so the user must be told.
    pub fn unstated_limits(&self) -> Option<String> {
        let in_use = self
            .rig
            .channels
            .iter()
            .filter(|channel| !channel.uses.is_empty() && !channel.has_role(Role::Count));
        let bare: Vec<_> = in_use
            .filter(|channel| channel.uncertainty.is_empty() && channel.shared.is_empty())
            .map(|channel| quoted(&channel.name))
            .collect();
        (!bare.is_empty()).then(|| {
            format!(
                "The limits leave out the error of {}: the rig file gives no `uncertainty`.",
                join_and(bare)
            )
        })
    }
}
