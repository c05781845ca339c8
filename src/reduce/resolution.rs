//! Whether the instruments are good enough to tell a closed balance from a failed one.

use super::{Cause, Point, Reducer};
use crate::quantity::Quantity;
use crate::text::{counted, join_and, percent, quoted};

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
            if self
                .worst
                .as_ref()
                .is_none_or(|worst| doubt(point) > doubt(worst))
            {
                self.worst = Some(point.clone());
            }
        }
    }

    /// What to tell the user, once; none if every point was resolved.
    pub fn remark(&self, reducer: &Reducer) -> Option<String> {
        let worst = self.worst.as_ref()?;
        let budget = reducer.budget(worst, Quantity::Imbalance);
        let largest = budget.first()?.share;
        let leading = budget
            .iter()
            .take(3)
            .filter(|line| line.share > 0.7 * largest)
            .map(|line| {
                let noise = if matches!(line.cause, Cause::Scatter(_)) {
                    "the scatter of "
                } else {
                    ""
                };
                format!(
                    "{noise}{} ({:.0} %)",
                    quoted(line.cause.name()),
                    100.0 * line.share
                )
            });
        Some(format!(
            "The {} % balance rule cannot be resolved with these instruments: at {} of {} the imbalance is itself uncertain by more than that, up to ±{}. It is dominated by {}.",
            crate::text::plain(100.0 * reducer.rig.setup.accept.balance, 3),
            self.unresolved,
            counted(self.points, "point"),
            percent(doubt(worst)),
            join_and(leading)
        ))
    }
}
