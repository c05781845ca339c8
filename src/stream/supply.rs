//! What a prediction is given of a side, and the flow that it becomes at any duty.

use super::flow::{Course, Flow};
use super::inlet::{Inlet, SideState};
use super::metering::Metering;
use super::path::Path;
use super::substance::FluidState;
use super::two_phase::{ordinary, phase_at};
use crate::results::Worksheet;

#[derive(Clone, Copy, Debug)]
pub enum Supply<'a> {
    /// Its inlet says it all.
    Plain(Inlet<'a>),
    /// Steam or a refrigerant with a flow and an inlet state, whose outlet follows the duty.
    Followed(Inlet<'a>, Path),
    /// The same with both its ends held, so that its flow follows the duty.
    Held(Inlet<'a>, Path),
}

impl<'a> Flow<'a> {
    /// The same side before any exchange. One that changes phase is at saturation, unless it can be followed.
    pub fn supply(&self) -> Supply<'a> {
        let inlet = self.pinned_inlet();
        match self.path() {
            Some(path) if self.can_be_followed() => Supply::Followed(inlet.saturated(path), *path),
            Some(path) if matches!(inlet.state, SideState::TwoPhase { .. }) => {
                Supply::Held(inlet, path.flattened(inlet.side))
            }
            _ => Supply::Plain(inlet),
        }
    }

    /// The same with its ends held where they are; none unless both are known.
    pub fn held_supply(&self) -> Option<Supply<'a>> {
        let path = self.bent_path().filter(|path| path.has_both_ends())?;
        Some(Supply::Held(self.inlet.saturated(path), *path))
    }

    pub fn can_be_followed(&self) -> bool {
        let starts = |path: &Path| {
            !path.is_flat && !path.is_inlet_assumed && path.inlet.enthalpy.is_finite()
        };
        self.path().is_some_and(starts) && self.mass_flow > 0.0
    }
}

impl<'a> Supply<'a> {
    /// As one zone takes it: in the phase that it enters in if it is followed, and else as it is.
    pub fn inlet(&self) -> Inlet<'a> {
        match *self {
            Self::Followed(inlet, path) => phase_at(path.substance, &path.inlet, inlet.side)
                .map_or(inlet, |phase| ordinary(inlet, &path, phase)),
            Self::Plain(inlet) | Self::Held(inlet, _) => inlet,
        }
    }

    pub fn path(&self) -> Option<&Path> {
        match self {
            Self::Plain(_) => None,
            Self::Followed(_, path) | Self::Held(_, path) => Some(path),
        }
    }

    pub fn is_followed(&self) -> bool {
        matches!(self, Self::Followed(..))
    }

    /// Whether it is taken to be at one saturation temperature.
    pub fn is_level(&self) -> bool {
        self.path().is_some_and(|path| path.is_flat)
    }

    /// At its inlet.
    pub fn temperature(&self) -> f64 {
        self.path()
            .filter(|path| !path.is_flat)
            .map_or(self.inlet().temperature, |path| path.inlet.temperature)
    }

    /// The same at saturation throughout, if it is followed and has a saturation.
    pub fn levelled(self) -> Self {
        match self {
            Self::Followed(inlet, path) if path.inlet.dome.is_some() => {
                Self::Held(inlet, path.flattened(inlet.side))
            }
            other => other,
        }
    }

    /// The same air, whose humidity ratio falls by so much.
    pub fn condensing(self, condensing: f64) -> Self {
        if let Self::Plain(inlet) = self {
            Self::Plain(Inlet { condensing, ..inlet })
        } else {
            self
        }
    }

    /// The duty that brings it to this temperature, or as near as its properties go; endless if none does.
    pub fn duty_to(&self, temperature: f64) -> f64 {
        match self {
            Self::Plain(inlet) if inlet.has_capacity() => inlet.duty(temperature),
            Self::Followed(inlet, Path { substance, inlet: first, .. }) => {
                let far_edge = first.dome.map(|dome| inlet.side.pick(dome.bubble, dome.dew));
                let last = substance.single_phase(first.pressure, temperature).or(far_edge);
                last.map_or(f64::INFINITY, |last| {
                    inlet.mass_flow(temperature, &mut Worksheet::scratch())
                        * inlet.side.sign()
                        * (last.enthalpy - first.enthalpy)
                })
            }
            _ => f64::INFINITY,
        }
    }

    /// Once it has exchanged `duty`. One that is followed has lost this `fall` in pressure, unless its drop is given.
    pub fn after(&self, duty: f64, fall: f64, sheet: &mut Worksheet) -> Flow<'a> {
        match *self {
            Self::Plain(inlet) if inlet.has_fluid() => {
                inlet.leaving_at(inlet.outlet_after(duty), sheet)
            }
            Self::Plain(inlet) => inlet.at_rest(),
            Self::Followed(inlet, mut path) => {
                let (substance, side) = (path.substance, inlet.side);
                let end = match path.inlet.pressure - path.given_drop.unwrap_or(fall) {
                    pressure if pressure == path.outlet.pressure => path.outlet,
                    pressure => substance.end(pressure),
                };
                let gain =
                    side.sign() * duty / inlet.mass_flow(f64::NAN, &mut Worksheet::scratch());
                let end = FluidState { density: f64::NAN, ..end };
                path.outlet =
                    substance.at_enthalpy(end, path.inlet.enthalpy + gain, &path.inlet.phase());
                path.t_sat = path.saturation_temperature(side);
                inlet.saturated(&path).along(path, sheet)
            }
            Self::Held(inlet, path) => {
                let mass_flow = duty / (path.outlet.enthalpy - path.inlet.enthalpy).abs();
                let inlet = Inlet { metering: Metering::Found(mass_flow), ..inlet };
                match path.is_flat {
                    true => {
                        Flow { course: Course::Path(path), ..inlet.at_rest().carrying(mass_flow) }
                    }
                    false => inlet.along(path, sheet),
                }
            }
        }
    }
}
