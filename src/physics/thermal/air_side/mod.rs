//! Published correlations for the air side. They predict j, not j′. Those of plate fins take Re on the fin collar.

pub mod banks;
pub mod chang_wang;
mod kim_1997;
mod mcquiston_1978;
mod rich_1973;
mod wang_1997_wavy;
mod wang_1999_louver;
mod wang_1999_wavy;
mod wang_2000_plain;

use super::model::{Model, Range, RangeVariable as V};

/// For each type of plate fin, the default comes first.
pub static ALL: [&AirCorrelation; 7] = [
    &wang_1999_wavy::CORRELATION,
    &wang_1997_wavy::CORRELATION,
    &kim_1997::CORRELATION,
    &wang_1999_louver::CORRELATION,
    &wang_2000_plain::CORRELATION,
    &mcquiston_1978::CORRELATION,
    &rich_1973::CORRELATION,
];

#[derive(Debug)]
pub struct AirCorrelation {
    pub model: Model,
    pub fins: FinFamily,
    factors: fn(&CoilSymbols, f64) -> ColburnFanning,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FinFamily {
    Plain,
    Wavy,
    Louvered,
    Circular,
    Bare,
}

/// Colburn's and Fanning's factors; NaN for one that the correlation does not give.
#[derive(Clone, Copy, Debug)]
pub struct ColburnFanning {
    pub j: f64,
    pub f: f64,
}

/// A coil in the symbols of the papers.
#[derive(Clone, Copy, Debug)]
pub struct CoilSymbols {
    /// Rows.
    pub n: f64,
    /// The diameters of the tube, its collar and the air's passage.
    pub d_o: f64,
    pub dc: f64,
    pub dh: f64,
    /// The transverse, longitudinal and fin pitches, and the gap between fins.
    pub pt: f64,
    pub pl: f64,
    pub fp: f64,
    pub gap: f64,
    /// A wave's depth and half length, and a louver's height and pitch; NaN on other fins.
    pub pd: f64,
    pub xf: f64,
    pub lh: f64,
    pub lp: f64,
    pub sigma: f64,
    /// The outside area over that of the bare tubes.
    pub finning: f64,
    pub fin_share: f64,
}

impl CoilSymbols {
    /// What the ranges are stated in, at this Re on the collar.
    pub fn variables(&self, re: f64) -> [(V, f64); 12] {
        [
            (V::ReCollar, re),
            (V::ReRowPitch, re * self.pl / self.dc),
            (V::Rows, self.n),
            (V::Collar, self.dc),
            (V::TubeOd, self.d_o),
            (V::FinPitch, self.fp),
            (V::TransversePitch, self.pt),
            (V::LongitudinalPitch, self.pl),
            (V::WaveDepth, self.pd),
            (V::WaveHalfLength, self.xf),
            (V::LouverHeight, self.lh),
            (V::LouverPitch, self.lp),
        ]
    }
}

impl AirCorrelation {
    /// Outside its range the factors are still given, if they are positive.
    pub fn at(&self, coil: &CoilSymbols, re: f64) -> ColburnFanning {
        let ColburnFanning { j, f } = (self.factors)(coil, re);
        let [j, f] =
            [j, f].map(|factor| if factor > 0.0 && factor.is_finite() { factor } else { f64::NAN });
        ColburnFanning { j, f }
    }
}
