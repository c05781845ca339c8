//! `--where`: keeps the points for which a condition holds, and counts the rest.

use crate::base::error::{Error, Result};
use crate::base::formula::Predicate;
use crate::base::text::{counted, quoted};
use crate::reduce::{Point, PointCondition, Reducer};

pub struct PointFilter<'a> {
    reducer: &'a Reducer,
    pub condition: PointCondition,
    kept: usize,
    dropped: usize,
}

impl<'a> PointFilter<'a> {
    pub fn new(reducer: &'a Reducer, text: &str) -> Result<Self> {
        let condition = Predicate::parse(text)
            .and_then(|predicate| PointCondition::new(reducer.rig(), predicate));
        Ok(Self {
            reducer,
            condition: condition.map_err(|mistake| mistake.within("--where", text))?,
            kept: 0,
            dropped: 0,
        })
    }

    /// The points keep their numbers.
    pub fn retain(&mut self, points: &mut Vec<Point>) {
        let (before, reads_u95) =
            (points.len(), self.condition.reads_u95() || self.reducer.reads_u95);
        points.retain(|point| {
            let with_u95 = (reads_u95 && point.u95.is_empty()).then(|| {
                self.reducer.point(point.number, point.origin.clone(), point.plateau.clone())
            });
            self.condition.holds(with_u95.as_ref().unwrap_or(point))
        });
        self.kept += points.len();
        self.dropped += before - points.len();
    }

    /// Sentences on what was left out; an error if that was everything.
    pub fn finish(self) -> Result<Vec<String>> {
        let all = counted(self.kept + self.dropped, "point");
        if self.kept == 0 {
            return Err(Error::nothing(format!("--where holds for none of the {all}"))
                .help("results are in SI units, and each channel is in its own unit"));
        }
        let shadowing = self.condition.shadowing.iter().map(|name| {
            format!("{} is both a result and a channel; --where uses the result.", quoted(name))
        });
        let count = (self.dropped > 0)
            .then(|| format!("Left out {} of {all}: --where does not hold.", self.dropped));
        Ok(shadowing.chain(count).collect())
    }
}
