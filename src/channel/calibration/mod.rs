//! A channel's calibration: what `hxrig calibrate` found, as the rig file's `calibration` gives it.

mod curve;

use std::sync::Arc;

pub use curve::{CorrectionCurve, CurveError, ReferenceError};

use super::stated::Stated;
use crate::base::units::Unit;

/// One comparison of several channels with a reference, whose error they share.
#[derive(Debug)]
pub struct CalibrationRun {
    /// Its name and a checksum of its corrections. Two tables share its errors only if this agrees.
    pub title: String,
    /// The name that the reference had as a channel.
    pub reference: String,
    /// Whether that is a channel of this rig too, so that its error is that channel's.
    pub is_reference_here: bool,
    pub reference_error: ReferenceError,
}

#[derive(Debug)]
pub struct Calibration {
    pub run: Arc<CalibrationRun>,
    /// That of the channel when it was made.
    pub unit: Stated<Unit>,
    pub curve: CorrectionCurve,
}

/// Its readings are in SI.
impl Calibration {
    #[inline]
    pub fn corrected(&self, reading: f64) -> f64 {
        let unit = &self.unit.value;
        reading + unit.factor() * self.curve.at(unit.express(reading))
    }

    /// The reading that is corrected to `value`, in the channel's own unit.
    pub fn shown_for(&self, value: f64) -> f64 {
        self.curve.reading_for(self.unit.value.express(value))
    }

    /// Each of its own errors, at this corrected `value`.
    pub fn errors_at(&self, value: f64) -> impl Iterator<Item = (&str, f64)> {
        self.curve
            .errors_at(self.shown_for(value))
            .map(|(name, size)| (name, size * self.unit.value.factor()))
    }
}
