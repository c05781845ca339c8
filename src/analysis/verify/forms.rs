//! The form of a unit's own model, and what is believed of it before the test. docs/verify.md gives the reasons.

use super::law::{LawForm, PowerFactor, PowerTerm, Prior};
use super::observation::SideFeature::{self, *};
use super::observation::{Feature, TestedPoint};
use crate::base::stats::{bounds, mean};
use crate::physics::thermal::Side;
use crate::rig::Setup;

const fn prior(centre: f64, u95: f64) -> Prior {
    Prior { centre, u95 }
}

/// One unit's points, of which there is at least one.
#[derive(Clone, Copy)]
pub struct Tested<'a>(pub &'a [&'a TestedPoint]);

impl Tested<'_> {
    pub fn setup(&self) -> &Setup {
        &self.0[0].setup
    }

    pub fn has(&self, feature: Feature) -> bool {
        self.0.iter().all(|point| point.values[feature] > 0.0)
    }

    pub fn range(&self, feature: Feature) -> [f64; 2] {
        bounds(self.0.iter().map(|point| point.values[feature]))
    }

    /// The geometric mean.
    fn middle(&self, feature: Feature) -> f64 {
        mean(self.0.iter().map(|point| point.values[feature].ln())).exp()
    }

    /// What a side's film follows: the nearest thing to a Reynolds number that it has, or else its duty.
    pub fn pace(&self, side: Side) -> Option<Feature> {
        let flows = [Reynolds, FlowPerViscosity, Flow].map(|own| Feature::Of(side, own));
        match self.0[0].changes_phase[side] {
            true => Some(Feature::Duty),
            false => flows.into_iter().find(|&feature| self.has(feature)),
        }
    }

    /// Whether a published model gives this side's film.
    pub fn has_published_film(&self, side: Side) -> bool {
        let exchanger = &self.setup().exchanger;
        exchanger.has_published_films()
            && exchanger.network.films.given[side].is_none()
            && self.has(Feature::Of(side, Film))
            && !self.0.iter().any(|point| point.is_flattened[side])
    }

    /// A factor for each of these features that the points have.
    fn factors(&self, all: impl IntoIterator<Item = (Option<Feature>, Prior)>) -> Vec<PowerFactor> {
        let factor = |(feature, exponent): (Option<Feature>, Prior)| {
            let feature = feature.filter(|&feature| self.has(feature))?;
            let is_whole = matches!(feature, Feature::Of(_, Film | PublishedDrop));
            let floor = (feature == Feature::Duty).then(|| self.range(feature)[0] / 4.0);
            Some(PowerFactor {
                feature,
                reference: if is_whole { 1.0 } else { self.middle(feature) },
                exponent,
                floor,
            })
        };
        all.into_iter().filter_map(factor).collect()
    }

    /// Of 1/UA.
    pub fn resistance(&self) -> LawForm {
        let (whole, setup) = (self.middle(Feature::Resistance), self.setup());
        let sides: Vec<_> =
            Side::BOTH.into_iter().filter(|&side| setup.streams[side].has_fluid()).collect();
        let constant = match sides.iter().any(|&side| self.has_published_film(side)) {
            true => prior(setup.exchanger.network.wall, 0.5 * whole),
            false if sides.is_empty() => prior(whole, 0.6 * whole),
            false => prior(0.2 * whole, 0.6 * whole),
        };
        let terms =
            sides.iter().map(|&side| self.film(side, 0.8 * whole / sides.len() as f64)).collect();
        LawForm { measured: Feature::Resistance, constant: Some(constant), terms }
    }

    /// If nothing gives the film, its resistance is first taken as `usual`.
    fn film(&self, side: Side, usual: f64) -> PowerTerm {
        let (of, pace) = (|own: SideFeature| Some(Feature::Of(side, own)), self.pace(side));
        if self.has_published_film(side) {
            let factors = [
                (of(Film), prior(1.0, 0.0)),
                (pace, prior(0.0, 0.2)),
                // Published exponents of Pr run from 0.3 to 0.45, and the model may be at either end.
                (of(Prandtl), prior(0.0, 0.15)),
            ];
            return PowerTerm { scale: prior(0.0, 1.0), factors: self.factors(factors) };
        }
        let is_given =
            self.setup().exchanger.has_published_films() && self.has(Feature::Of(side, Film));
        let scale =
            prior(if is_given { self.middle(Feature::Of(side, Film)) } else { usual }.ln(), 2.0);
        let factors = match self.0[0].changes_phase[side] {
            true => self.factors([(pace, side.pick(prior(0.15, 0.3), prior(-0.5, 0.4)))]),
            false => self.factors([
                (pace, prior(-0.7, 0.3)),
                (of(Prandtl), prior(-1.0 / 3.0, 0.12)),
                (of(Conductivity), prior(-1.0, 0.0)),
            ]),
        };
        PowerTerm { scale, factors }
    }

    /// Of a side's pressure drop, which every point has.
    pub fn drop(&self, side: Side) -> LawForm {
        /// So wide that the coefficient is free.
        const ANY: f64 = 20.0;
        let (of, pace, measured) = (
            |own: SideFeature| Some(Feature::Of(side, own)),
            self.pace(side),
            Feature::Of(side, Drop),
        );
        let term = match self.has(Feature::Of(side, PublishedDrop)) {
            true => PowerTerm {
                scale: prior(0.0, 1.0),
                factors: self
                    .factors([(of(PublishedDrop), prior(1.0, 0.0)), (pace, prior(0.0, 0.2))]),
            },
            false => PowerTerm {
                scale: prior(self.middle(measured).ln(), ANY),
                factors: self.factors([
                    (pace, prior(1.5, 0.6)),
                    (of(Viscosity), prior(2.0, 0.0)),
                    (of(Density), prior(-1.0, 0.0)),
                ]),
            },
        };
        LawForm { measured, constant: None, terms: vec![term] }
    }
}
