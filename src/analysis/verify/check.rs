//! One limit, judged at one point.

use super::conformity::{Conformity, probability};
use crate::base::error::Result;
use crate::base::formula::Predicate;
use crate::physics::thermal::Side;
use crate::reduce::{Cause, Point, PointCondition};
use crate::results::Note;
use crate::rig::{LimitPoints, ResultLimit, Rig};

#[derive(Clone, Debug)]
pub struct Check {
    /// Its place among the rig's limits.
    pub limit: usize,
    /// None if no point matches.
    pub at: Option<CheckedAt>,
    /// NaN if the point has none.
    pub value: f64,
    pub u95: f64,
    pub verdict: Conformity,
    pub probability: f64,
    /// How far inside its nearer limit the value lies.
    pub margin: f64,
    /// Each contributor's share of the squared uncertainty, the largest first, if the verdict is conditional.
    pub budget: Vec<(Contributor, f64)>,
    pub reservations: Vec<Reservation>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum CheckedAt {
    /// The point of this number.
    Measured(usize),
    /// This one of the rig's rated points.
    Rated(usize),
}

/// One independent part of an uncertainty. A side means its pressure drop's model, and none means that of UA.
#[derive(Clone, Debug, PartialEq)]
pub enum Contributor {
    /// What the points leave unknown of a model.
    Model(Option<Side>),
    /// The points' scatter about it.
    Scatter(Option<Side>),
    /// A change between laminar and turbulent flow on this side, which no power law follows.
    Regime(Side),
    /// The same below the tested flows, with no sign of it. That is seldom so, and so it is no part of the uncertainty;
    /// but a pass must have the margin for it.
    Laminar(Side),
    Error(Cause),
}

/// Why a rated point may be further out than its uncertainty says.
#[derive(Clone, Debug, PartialEq)]
pub enum Reservation {
    /// Its flow is far from any that was tested, or it has some other flag that matters.
    Flagged(Note),
    /// Its Reynolds number is this share of the least tested, and nothing says that it is still turbulent.
    MayBeLaminar(Side, f64),
    /// The points lie this far from the model of UA, or of a side's pressure drop.
    Scattered(Option<Side>, f64),
    /// The side was tested with superheat or subcooling, and is rated without.
    Zones(Side),
    /// Its superheat or subcooling is far from the tested ones, and nothing tells the films of its zones apart.
    OtherZones(Side),
    /// The coil is wet here and was never so in the test, or the other way round.
    OtherSurface { is_wet: bool },
}

impl Reservation {
    /// The same without its figures.
    pub fn gist(&self) -> Self {
        match *self {
            Self::Flagged(ref note) => Self::Flagged(note.gist()),
            Self::MayBeLaminar(side, _) => Self::MayBeLaminar(side, 0.0),
            Self::Scattered(law, _) => Self::Scattered(law, 0.0),
            Self::Zones(side) => Self::Zones(side),
            Self::OtherZones(side) => Self::OtherZones(side),
            Self::OtherSurface { is_wet } => Self::OtherSurface { is_wet },
        }
    }
}

impl Check {
    pub fn untested(limit: usize, at: Option<CheckedAt>) -> Self {
        let [value, u95, probability, margin] = [f64::NAN; 4];
        Self {
            limit,
            at,
            value,
            u95,
            verdict: Conformity::Untested,
            probability,
            margin,
            budget: Vec::new(),
            reservations: Vec::new(),
        }
    }

    pub fn new(rig: &Rig, limit: usize, at: CheckedAt, value: f64, u95: f64) -> Self {
        let (blank, ResultLimit { min, max, .. }) =
            (Self::untested(limit, Some(at)), &rig.limits[limit]);
        if !(value + u95).is_finite() {
            return blank;
        }
        let margins = || min.map(|min| value - min).into_iter().chain(max.map(|max| max - value));
        let margin = margins().fold(f64::INFINITY, f64::min);
        Self {
            value,
            u95,
            margin,
            verdict: Conformity::of(margin, u95),
            probability: probability(margins(), u95),
            ..blank
        }
    }

    /// The same with its `reservations`, under which it is no outright pass.
    pub fn reserved(self, reservations: Vec<Reservation>) -> Self {
        let best =
            if reservations.is_empty() { Conformity::Pass } else { Conformity::ConditionalPass };
        Self { verdict: self.verdict.min(best), reservations, ..self }
    }

    /// The one that decides the verdict of them all.
    pub fn deciding<'a>(all: impl IntoIterator<Item = &'a Self>) -> Option<&'a Self> {
        let certainty = |check: &Self| [check.margin / check.u95, check.margin / check.value.abs()];
        let order = |a: &&Self, b: &&Self| {
            certainty(a).partial_cmp(&certainty(b)).unwrap_or(std::cmp::Ordering::Equal)
        };
        all.into_iter().min_by(|a, b| a.verdict.cmp(&b.verdict).then_with(|| order(a, b)))
    }
}

/// A rig's limits on measured points.
#[derive(Debug)]
pub struct MeasuredLimits(Vec<(usize, Option<PointCondition>)>);

impl MeasuredLimits {
    pub fn new(rig: &Rig) -> Result<Self> {
        let mut all = Vec::new();
        for (index, limit) in rig.limits.iter().enumerate() {
            let LimitPoints::Measured(predicate) = &limit.points else { continue };
            let condition = |own: &Predicate| {
                PointCondition::new(rig, own.clone())
                    .map_err(|mistake| mistake.within("where", own.text()))
            };
            all.push((index, predicate.as_deref().map(condition).transpose()?));
        }
        Ok(Self(all))
    }

    /// One for each limit that `point` matches. A rejected point has none.
    pub fn checks(&self, rig: &Rig, point: &Point) -> Vec<Check> {
        let matching = self.0.iter().filter(|(_, condition)| {
            point.accepted() && condition.as_ref().is_none_or(|own| own.holds(point))
        });
        let check = |&(limit, _): &(usize, _)| {
            let result = rig.limits[limit].result;
            let mut check = Check::new(
                rig,
                limit,
                CheckedAt::Measured(point.number),
                point.values.or_nan(result),
                point.u95.or_nan(result),
            );
            if check.verdict.is_conditional() {
                let lines = point.effects.budget(result).into_iter().take(3);
                check.budget = lines
                    .map(|line| (Contributor::Error(line.cause.clone()), line.share))
                    .collect();
            }
            check
        };
        matching.map(check).collect()
    }

    /// Whether this accepted `point` lacks a value that some limit's condition needs.
    pub fn cannot_place(&self, point: &Point) -> bool {
        self.0.iter().any(|(_, condition)| condition.as_ref().is_some_and(|own| own.is_open(point)))
    }
}
