//! Whether each unit meets its limits: at its measured points, and at rated ones by a model of its own.

mod check;
mod conformity;
mod forms;
mod law;
mod observation;
mod rating;
mod unit_model;

use std::collections::HashMap;

pub use check::{Check, CheckedAt, Contributor, MeasuredLimits, Reservation};
pub use conformity::Conformity;
pub use law::LEAST_SCATTER;
pub use observation::{Feature, ready_to_model};
use observation::{FeatureResults, TestedPoint};
pub use rating::RatedResult;
use rayon::prelude::*;
pub use unit_model::{UnitModel, result_of};

use crate::base::error::{Error, ErrorKind, Result};
use crate::reduce::{Point, PointField};
use crate::results::PointColumn;
use crate::rig::{DecisionRule, Rig};

/// Takes a campaign's points as they go by.
pub struct Verifier<'a> {
    rig: &'a Rig,
    /// The column that tells one unit from another.
    by: Option<PointColumn>,
    limits: MeasuredLimits,
    /// None unless the units are to be modelled.
    features: Option<FeatureResults>,
    units: Vec<(VerifiedUnit, UnitPoints)>,
    places: HashMap<Option<String>, usize>,
    counts: PointCounts,
}

/// What a unit's model is made from.
#[derive(Default)]
struct UnitPoints {
    observations: Vec<TestedPoint>,
    /// The channels of the first.
    means: Vec<f64>,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct PointCounts {
    pub accepted: usize,
    pub rejected: usize,
    /// Of the rejected ones.
    pub excluded: usize,
    /// Those that belong to no unit.
    pub unlabelled: usize,
    /// Accepted ones that lack a UA for the model.
    pub without_ua: usize,
    /// Accepted ones that lack a value for some limit's condition.
    pub unplaced: usize,
}

pub struct Verification<'a> {
    pub rig: &'a Rig,
    pub is_grouped: bool,
    /// At least one.
    pub units: Vec<VerifiedUnit>,
    pub counts: PointCounts,
}

#[derive(Default)]
pub struct VerifiedUnit {
    /// None unless the points were grouped.
    pub name: Option<String>,
    pub accepted: usize,
    pub model: Option<UnitModel>,
    /// Why it could not be rated, where there are other units.
    pub failure: Option<Error>,
    pub rated: Vec<RatedResult>,
    /// At least one for each limit, in their order.
    pub checks: Vec<Check>,
}

impl<'a> Verifier<'a> {
    /// Each unit gets a model if the rig is [`ready_to_model`].
    pub fn new(rig: &'a Rig, by: Option<PointColumn>) -> Result<Self> {
        Ok(Self {
            rig,
            by,
            limits: MeasuredLimits::new(rig)?,
            features: (!rig.own_results.inner.is_empty()).then(|| FeatureResults::new(rig)),
            units: Vec::new(),
            places: HashMap::new(),
            counts: PointCounts::default(),
        })
    }

    /// A unit of this `name` was on the rig, whether or not it gave a point.
    pub fn expect(&mut self, name: &str) {
        self.place(Some(name.into()));
    }

    pub fn has(&self, name: &str) -> bool {
        self.places.contains_key(&Some(name.into()))
    }

    fn place(&mut self, name: Option<String>) -> usize {
        *self.places.entry(name).or_insert_with_key(|name| {
            self.units.push((
                VerifiedUnit { name: name.clone(), ..VerifiedUnit::default() },
                UnitPoints::default(),
            ));
            self.units.len() - 1
        })
    }

    /// That of the unit which `point` is of.
    pub fn name_of(&self, point: &Point) -> Option<String> {
        self.by.map(|column| PointField::Column(column).text(point).trim().to_owned())
    }

    pub fn add(&mut self, point: &Point) {
        let name = self.name_of(point);
        if name.as_deref() == Some("") {
            self.counts.unlabelled += 1;
            return;
        }
        let place = self.place(name);
        let ((unit, points), counts) = (&mut self.units[place], &mut self.counts);
        if !point.accepted() {
            counts.rejected += 1;
            counts.excluded += usize::from(point.is_excluded());
            return;
        }
        counts.accepted += 1;
        counts.unplaced += usize::from(self.limits.cannot_place(point));
        unit.accepted += 1;
        unit.checks.extend(self.limits.checks(self.rig, point));
        let Some(features) = &self.features else { return };
        match features.observe(point) {
            Some(observation) => points.observations.push(observation),
            None => counts.without_ua += 1,
        }
        if points.observations.len() == 1 && points.means.is_empty() {
            points.means = point.means();
        }
    }

    /// The worst check of a limit on measured points, unless they all meet the rule.
    pub fn missed(&self) -> Option<Check> {
        let mut checks: Vec<_> =
            self.units.iter().flat_map(|(unit, _)| unit.checks.iter().cloned()).collect();
        self.rig.measured_limits().for_each(|(index, _)| add_if_unmatched(&mut checks, index));
        Check::deciding(&checks).filter(|check| !check.verdict.satisfies(self.rig.rule())).cloned()
    }

    /// The one unit's model, which is not rated.
    pub fn model(self) -> Result<(UnitModel, PointCounts)> {
        self.require_points()?;
        Ok((UnitModel::fit(&self.units[0].1.observations)?, self.counts))
    }

    fn require_points(&self) -> Result<()> {
        match self.counts {
            PointCounts { accepted: 1.., .. } => Ok(()),
            PointCounts { rejected: 0, unlabelled: 1.., .. } => {
                Err(Error::nothing("no point has a label to name its unit").help("fill in the column that `[log] label` names, or leave out --by"))
            }
            _ => Err(Error::nothing("no point is accepted, so there is nothing to judge")
                .help("add a steady point that passes the energy balance; `hxrig reduce` says why each of these is rejected, and `hxrig diagnose` why a balance fails")),
        }
    }

    pub fn finish(self) -> Result<Verification<'a>> {
        self.require_points()?;
        let (rig, is_grouped) = (self.rig, self.by.is_some());
        let finish = |(mut unit, points): (VerifiedUnit, UnitPoints)| {
            if !rig.rated.is_empty() && unit.accepted > 0 {
                match unit.rate(rig, &points) {
                    Err(error) if is_grouped && error.kind() == ErrorKind::Nothing => {
                        unit.failure = Some(error)
                    }
                    rated => rated?,
                }
            }
            unit.add_other_checks(rig);
            Ok(unit)
        };
        let units: Vec<_> = self.units.into_par_iter().map(finish).collect();
        Ok(Verification {
            rig,
            is_grouped,
            units: units.into_iter().collect::<Result<_>>()?,
            counts: self.counts,
        })
    }
}

/// Adds an untested check for the `limit` at this place, if it has no other.
fn add_if_unmatched(checks: &mut Vec<Check>, limit: usize) {
    if checks.iter().all(|check| check.limit != limit) {
        checks.push(Check::untested(limit, None));
    }
}

impl VerifiedUnit {
    fn rate(&mut self, rig: &Rig, points: &UnitPoints) -> Result<()> {
        let model = UnitModel::fit(&points.observations)?;
        let rated: Vec<_> = (0..rig.rated.len())
            .into_par_iter()
            .map(|place| RatedResult::new(rig, &model, place, &points.means))
            .collect();
        (self.rated, self.model) = (rated.into_iter().collect::<Result<_>>()?, Some(model));
        Ok(())
    }

    /// Those at the rated points, and one for each limit that no point matches.
    fn add_other_checks(&mut self, rig: &Rig) {
        for (index, limit) in rig.limits.iter().enumerate() {
            let matching =
                self.rated.iter().filter(|rated| Some(&*rig.rated[rated.place].name) == limit.at());
            self.checks.extend(matching.map(|rated| rated.check(rig, index)));
            add_if_unmatched(&mut self.checks, index);
        }
        self.checks.sort_by_key(|check| check.limit);
    }

    /// None if there is no limit.
    pub fn verdict(&self) -> Option<Conformity> {
        let worst = self.checks.iter().map(|check| check.verdict).min();
        worst.or((self.accepted == 0).then_some(Conformity::Untested))
    }

    /// Those of the limit at this place.
    pub fn checks_of(&self, limit: usize) -> impl Iterator<Item = &Check> {
        self.checks.iter().filter(move |check| check.limit == limit)
    }
}

impl Verification<'_> {
    /// The check that gives the whole its verdict. If all pass, it is of the first limit.
    pub fn deciding(&self) -> Option<&Check> {
        let all = || self.units.iter().flat_map(|unit| &unit.checks);
        let passes = all().all(|check| check.verdict == Conformity::Pass);
        Check::deciding(all().filter(|check| !passes || check.limit == 0))
    }

    /// None if there is no limit.
    pub fn verdict(&self) -> Option<Conformity> {
        self.deciding().map(|check| check.verdict)
    }

    pub fn rule(&self) -> DecisionRule {
        self.rig.rule()
    }

    /// How many units meet every limit, by the rule.
    pub fn conforming(&self) -> usize {
        self.units
            .iter()
            .filter(|unit| unit.verdict().is_some_and(|verdict| verdict.satisfies(self.rule())))
            .count()
    }
}
