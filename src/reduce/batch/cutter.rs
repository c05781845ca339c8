//! The ways of cutting a log's samples into plateaus.

use crate::channel::{Conversion, Sample};
use crate::rig::Rig;
use crate::steady::{Average, Detector, Per, Plateau, Stretches, Tails};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cut {
    /// Wherever the rig is steady.
    Steady,
    Rows,
    Per(Per),
}

pub enum PointCutter {
    Steady(Box<Detector>),
    Rows,
    Stretches(Box<Stretches>),
    /// With the cutter that found the plateaus whose tails these are.
    Tails(Box<(Tails, Self)>),
}

impl PointCutter {
    pub fn new(cut: Cut, rig: &Rig, conversion: &Conversion) -> Self {
        match cut {
            Cut::Steady => {
                Self::Steady(Box::new(Detector::new(&rig.channels, &rig.steady, conversion)))
            }
            Cut::Rows => Self::Rows,
            Cut::Per(per) => {
                Self::Stretches(Box::new(Stretches::new(per, average(rig, conversion))))
            }
        }
    }

    /// For a second reading, which takes the `last` seconds of the `plateaus` that this has found.
    pub fn then_last(
        self,
        last: f64,
        plateaus: Vec<Plateau>,
        rig: &Rig,
        conversion: &Conversion,
    ) -> Self {
        Self::Tails(Box::new((Tails::new(last, plateaus, average(rig, conversion)), self)))
    }

    /// Takes the next sample, and hands on any plateau that is over.
    #[inline(always)]
    pub fn push<E>(
        &mut self,
        sample: &Sample,
        take: impl FnOnce(Plateau) -> Result<(), E>,
    ) -> Result<(), E> {
        match self {
            Self::Steady(detector) => detector.push(sample).map_or(Ok(()), take),
            Self::Rows => take(Plateau::of_sample(sample)),
            Self::Stretches(stretches) => stretches.push(sample).map_or(Ok(()), take),
            Self::Tails(tails) => tails.0.push(sample).map_or(Ok(()), take),
        }
    }

    pub fn finish(&mut self) -> Option<Plateau> {
        match self {
            Self::Steady(detector) => detector.finish(),
            Self::Stretches(stretches) => stretches.finish(),
            Self::Rows | Self::Tails(_) => None,
        }
    }

    pub fn detector(&self) -> Option<&Detector> {
        match self {
            Self::Steady(detector) => Some(detector),
            Self::Tails(tails) => tails.1.detector(),
            Self::Rows | Self::Stretches(_) => None,
        }
    }

    /// What the user must be told. For use after `finish`.
    pub fn doubts(&self) -> Vec<String> {
        match self {
            Self::Steady(detector) => {
                detector.spike_doubt().into_iter().chain(detector.window_doubt()).collect()
            }
            Self::Rows => Vec::new(),
            Self::Stretches(stretches) => stretches.doubts(),
            Self::Tails(tails) => tails.1.doubts().into_iter().chain(tails.0.doubt()).collect(),
        }
    }
}

fn average(rig: &Rig, conversion: &Conversion) -> Average {
    Average::new(&rig.channels, &rig.steady, conversion)
}
