//! What a unit's own model needs of one point.

use std::ops::Index;
use std::sync::Arc;

use crate::base::error::Result;
use crate::base::stats::quadrature;
use crate::exchanger::{DUTY_PER_SPAN, PublishedTerm};
use crate::physics::thermal::{Side, Sides};
use crate::reduce::{Cause, Point};
use crate::results::{Quantity as Q, StreamScope};
use crate::rig::{RatedPoint, Rig, Setup};

/// A number that a model is fitted to, or written in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Feature {
    /// 1/UA.
    Resistance,
    Duty,
    DutyPerSpan,
    /// The resistance of the fouling that the rig file states.
    Fouling,
    Of(Side, SideFeature),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SideFeature {
    Drop,
    Reynolds,
    FlowPerViscosity,
    Flow,
    Prandtl,
    Conductivity,
    Viscosity,
    Density,
    /// By the published model, or as the rig file gives it.
    Film,
    PublishedDrop,
}

const OF_A_SIDE: [SideFeature; 10] = {
    use SideFeature::*;
    [
        Drop,
        Reynolds,
        FlowPerViscosity,
        Flow,
        Prandtl,
        Conductivity,
        Viscosity,
        Density,
        Film,
        PublishedDrop,
    ]
};
const OF_BOTH_SIDES: [Feature; 4] =
    [Feature::Resistance, Feature::Duty, Feature::DutyPerSpan, Feature::Fouling];
const COUNT: usize = OF_BOTH_SIDES.len() + 2 * OF_A_SIDE.len();

impl Feature {
    fn all() -> impl Iterator<Item = Self> {
        OF_BOTH_SIDES
            .into_iter()
            .chain(Side::BOTH.into_iter().flat_map(|side| OF_A_SIDE.map(|own| Self::Of(side, own))))
    }

    fn place(self) -> usize {
        match self {
            Self::Of(side, own) => {
                OF_BOTH_SIDES.len() + side.pick(0, OF_A_SIDE.len()) + own as usize
            }
            _ => OF_BOTH_SIDES.iter().position(|&own| own == self).unwrap_or(0),
        }
    }

    /// As a model's formula has it; none for what is measured.
    pub fn text(self, setup: &Setup) -> Option<String> {
        Some(match self {
            Self::Resistance | Self::Of(_, SideFeature::Drop) => return None,
            Self::Duty => Q::Q.name().into(),
            Self::DutyPerSpan => DUTY_PER_SPAN.into(),
            Self::Fouling => PublishedTerm::Fouling.name().into(),
            Self::Of(side, SideFeature::Reynolds) => {
                setup.exchanger.network.faces[side].scope.reynolds.name().into()
            }
            Self::Of(side, SideFeature::FlowPerViscosity) => format!("m_{side}/mu_{side}"),
            Self::Of(side, SideFeature::Flow) => format!("m_{side}"),
            Self::Of(side, SideFeature::Prandtl) => format!("pr_{side}"),
            Self::Of(side, SideFeature::Conductivity) => format!("k_{side}"),
            Self::Of(side, SideFeature::Viscosity) => format!("mu_{side}"),
            Self::Of(side, SideFeature::Density) => format!("rho_{side}"),
            Self::Of(side, SideFeature::Film) => PublishedTerm::Film(side).name().into(),
            Self::Of(side, SideFeature::PublishedDrop) => PublishedTerm::Drop(side).name().into(),
        })
    }

    /// The result that holds it, in a rig that is [`ready_to_model`]. For the resistance, that is UA.
    pub fn result(self, rig: &Rig) -> Q {
        let inner = self
            .text(rig.as_written())
            .and_then(|text| rig.own_results.inner.iter().find(|own| own.name() == text));
        match self {
            Self::Of(side, SideFeature::Drop) => StreamScope::of(side).drop,
            _ => inner.copied().unwrap_or(Q::Ua),
        }
    }
}

/// The same rig, whose points have every feature, with what each error does to it.
pub fn ready_to_model(rig: Rig) -> Result<Rig> {
    let texts = Feature::all().filter_map(|feature| feature.text(rig.as_written())).collect();
    rig.asked(|asking| asking.inner = texts)
}

/// A number for each feature; NaN where there is none.
#[derive(Clone, Copy, Debug)]
pub struct Features([f64; COUNT]);

impl Index<Feature> for Features {
    type Output = f64;

    fn index(&self, feature: Feature) -> &f64 {
        &self.0[feature.place()]
    }
}

#[derive(Clone, Debug)]
pub struct TestedPoint {
    pub number: usize,
    pub setup: Arc<Setup>,
    pub values: Features,
    /// The standard uncertainty that is the point's own.
    pub unshared: Features,
    /// What each error that the points share does.
    shifts: Vec<(Cause, Features)>,
    pub changes_phase: Sides<bool>,
    /// Whether a side has superheat or subcooling, but is taken to be at saturation.
    pub is_flattened: Sides<bool>,
    pub is_wet: bool,
    /// Of a side that has zones.
    pub superheat: f64,
    pub subcooling: f64,
}

/// Where a rig's points hold their features.
pub struct FeatureResults {
    results: Vec<Q>,
    /// Whether a rated point has a side that may change phase, and cannot be followed.
    is_on_t_sat: bool,
}

impl FeatureResults {
    pub fn new(rig: &Rig) -> Self {
        let is_level = |point: &RatedPoint| {
            let mut setup = Setup::clone(&point.case.setup);
            setup.drop_channels();
            [&setup.streams.hot, &setup.streams.cold]
                .iter()
                .any(|stream| stream.may_change_phase() && !stream.can_be_followed())
        };
        Self {
            results: Feature::all().map(|feature| feature.result(rig)).collect(),
            is_on_t_sat: rig.rated.iter().any(is_level),
        }
    }

    /// None if the point has no UA.
    pub fn observe(&self, point: &Point) -> Option<TestedPoint> {
        let ua = [Q::UaSat, Q::Ua, Q::UaDry]
            .into_iter()
            .skip(usize::from(!self.is_on_t_sat))
            .find(|&ua| point.values.or_nan(ua) > 0.0)?;
        let resistance = point.values.or_nan(ua).recip();
        let (mut values, mut unshared, mut shifts) =
            ([f64::NAN; COUNT], [0.0; COUNT], Vec::<(Cause, Features)>::new());
        for (place, &result) in self.results.iter().enumerate() {
            let (result, slope) =
                if place == 0 { (ua, -resistance.powi(2)) } else { (result, 1.0) };
            values[place] = if place == 0 { resistance } else { point.values.or_nan(result) };
            let (shared, own): (Vec<_>, Vec<_>) =
                point.effects.on(result).partition(|(cause, _)| cause.is_shared());
            unshared[place] = quadrature(own.iter().map(|(_, shift)| slope * shift)) / 2.0;
            for (cause, shift) in shared.into_iter().filter(|(_, shift)| *shift != 0.0) {
                let row =
                    shifts.iter().position(|(known, _)| known == cause).unwrap_or(shifts.len());
                shifts
                    .extend((row == shifts.len()).then(|| (cause.clone(), Features([0.0; COUNT]))));
                shifts[row].1.0[place] = slope * shift;
            }
        }
        let changes_phase = Sides::new(|side| point.changes_phase(side));
        Some(TestedPoint {
            number: point.number,
            setup: point.setup.clone(),
            values: Features(values),
            unshared: Features(unshared),
            shifts,
            changes_phase,
            is_flattened: Sides::new(|side| {
                self.is_on_t_sat && changes_phase[side] && point.flows()[side].bent_path().is_some()
            }),
            is_wet: point.is_wet(),
            superheat: point.values.get(Q::Superheat).unwrap_or(0.0),
            subcooling: point.values.get(Q::Subcooling).unwrap_or(0.0),
        })
    }
}

impl TestedPoint {
    pub fn causes(&self) -> impl Iterator<Item = &Cause> {
        self.shifts.iter().map(|(cause, _)| cause)
    }

    /// Its values if `cause` erred by this `share` of its uncertainty.
    pub fn moved(&self, cause: &Cause, share: f64) -> Features {
        match self.shifts.iter().find(|(known, _)| known == cause) {
            Some((_, shifts)) => Features(std::array::from_fn(|place| {
                self.values.0[place] + share * shifts.0[place]
            })),
            None => self.values,
        }
    }
}
