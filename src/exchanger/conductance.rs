//! What a model gives for two streams, and what a test finds of them.

use super::sources::GivenFilm;
use crate::physics::thermal::Sides;
use crate::stream::Flows;

/// Factors on the two film coefficients, by which their effect on a result is found.
pub type FilmFactors = Sides<f64>;

pub const AS_THEY_ARE: FilmFactors = Sides { hot: 1.0, cold: 1.0 };

/// How the films are to be modelled.
#[derive(Clone, Copy, Debug)]
pub struct Modelling {
    pub factors: FilmFactors,
    /// Whether the user's own model is laid over the published one.
    pub has_own: bool,
}

impl Modelling {
    pub const AS_IT_IS: Self = Self { factors: AS_THEY_ARE, has_own: true };
}

/// Where one UA and the arrangement's relation do not tell the duty: with zones, or wet fins.
#[derive(Clone, Copy, Debug)]
pub struct Load {
    /// The share of the exchanger that the duty needs.
    pub fouled: f64,
    pub clean: f64,
    /// The fall in pressure that each side was taken to have.
    pub falls: Sides<f64>,
    /// The fall in the air's humidity ratio.
    pub condensed: f64,
    pub two_phase_film: f64,
}

impl Load {
    pub const UNKNOWN: Self = Self {
        fouled: f64::NAN,
        clean: f64::NAN,
        falls: Sides { hot: 0.0, cold: 0.0 },
        condensed: 0.0,
        two_phase_film: f64::NAN,
    };
}

/// What a closer look at the exchanger puts in place of the values at the streams' mean states.
#[derive(Clone, Copy, Debug, Default)]
pub struct Resolved {
    pub films: Sides<Option<GivenFilm>>,
    pub drops: Sides<Option<f64>>,
    /// Clean, and fouled.
    pub ua: Option<[f64; 2]>,
    pub load: Option<Load>,
    /// If the fins are wet: the whole heat that they carry, over the sensible heat.
    pub wetness: Option<f64>,
}

/// What the model predicts for given streams. Whatever it cannot is NaN.
#[derive(Clone, Copy, Debug)]
pub struct Conductance {
    /// W/K.
    pub clean: f64,
    pub fouled: f64,
    /// Both sides' stated fouling, K/W.
    pub fouling: f64,
    pub area: f64,
    pub sides: Sides<ModelledSide>,
    pub load: Option<Load>,
}

impl Conductance {
    /// How many times what a duty needs it has, clean and fouled. In one dry zone, that duty is known by its `needed` UA.
    pub fn margins(&self, needed: f64) -> [f64; 2] {
        self.load.map_or([self.clean / needed, self.fouled / needed], |load| {
            [load.clean.recip(), load.fouled.recip()]
        })
    }
}

#[derive(Clone, Copy, Debug)]
pub struct ModelledSide {
    pub reynolds: f64,
    /// Nu or j.
    pub factor: f64,
    pub h: f64,
    /// Of its film, K/W.
    pub resistance: f64,
    pub friction: f64,
    pub dp: f64,
}

/// What the streams and their duty give. Whatever they do not is NaN.
#[derive(Clone, Copy, Debug)]
pub struct Performance {
    pub ua: f64,
    pub effectiveness: f64,
    pub lmtd: f64,
    /// The LMTD's F.
    pub factor: f64,
    /// UA, if all of a side that has zones were at its saturation temperature.
    pub ua_sat: f64,
}

impl Performance {
    pub const UNKNOWN: Self = Self {
        ua: f64::NAN,
        effectiveness: f64::NAN,
        lmtd: f64::NAN,
        factor: f64::NAN,
        ua_sat: f64::NAN,
    };
}

/// What a test has found before any geometry is used.
#[derive(Clone, Copy, Debug)]
pub struct Measurement<'a> {
    pub flows: Flows<'a>,
    pub duty: f64,
    pub performance: Performance,
    /// The room's temperature, which is the dead state.
    pub room: f64,
}
