//! A stream as it passes from one exchanger to the next.

use super::context::Upstream;
use super::flow::Flow;
use super::inputs::Inputs;
use super::key::{StreamKey, of_side};
use crate::base::error::Result;
use crate::base::keys::Table;
use crate::base::text::quoted;
use crate::base::units::{Dimension, ICE_POINT};
use crate::channel::Input;
use crate::physics::fluid::{Fluid, State};

/// The state of an outlet. Whatever is not known is NaN.
#[derive(Clone, Copy, Debug)]
pub struct StreamFeed {
    pub mass_flow: f64,
    pub pressure: f64,
    pub temperature: f64,
    pub enthalpy: f64,
    pub humidity_ratio: f64,
}

impl StreamFeed {
    pub const UNKNOWN: Self = Self {
        mass_flow: f64::NAN,
        pressure: f64::NAN,
        temperature: f64::NAN,
        enthalpy: f64::NAN,
        humidity_ratio: f64::NAN,
    };

    /// What leaves a side that has exchanged `duty`.
    pub fn leaving(flow: &Flow, duty: f64) -> Self {
        let inlet = &flow.inlet;
        if let Some(path) = flow.path() {
            let (outlet, heat) = (path.outlet, (path.outlet.enthalpy - path.inlet.enthalpy).abs());
            return Self {
                mass_flow: if inlet.metering.gives_mass_flow() {
                    flow.mass_flow
                } else {
                    duty / heat
                },
                pressure: outlet.pressure,
                temperature: outlet.temperature,
                enthalpy: outlet.enthalpy,
                humidity_ratio: 0.0,
            };
        }
        let (mass_flow, humidity_ratio) = match flow.moisture() {
            Some(moisture) => (moisture.dry_flow * (1.0 + moisture.w_out), moisture.w_out),
            None => (flow.mass_flow, inlet.humidity_ratio),
        };
        // The outlet's enthalpy is taken at the inlet's pressure, as the duty is.
        let (temperature, fall) = (flow.ends()[1], if flow.dp.is_nan() { 0.0 } else { flow.dp });
        let state = State { temperature, pressure: inlet.pressure, humidity_ratio };
        let enthalpy = if inlet.has_capacity() { inlet.fluid.enthalpy(state) } else { f64::NAN };
        Self { mass_flow, pressure: inlet.pressure - fall, temperature, enthalpy, humidity_ratio }
    }

    pub fn is_known(&self) -> bool {
        (self.mass_flow + self.pressure + self.enthalpy).is_finite()
    }

    /// That of a `fluid` in one phase, once a valve has brought it to this `pressure`: by Joule and Thomson.
    pub(super) fn temperature_at(&self, fluid: &Fluid, pressure: f64) -> f64 {
        let &Self { temperature, humidity_ratio, .. } = self;
        let mean =
            State { temperature, pressure: pressure.midpoint(self.pressure), humidity_ratio };
        let [colder, warmer] = [-0.5, 0.5].map(|change| {
            fluid.density(State { temperature: temperature + change, ..mean }).recip()
        });
        let per_pascal = (colder.midpoint(warmer) - (temperature + ICE_POINT) * (warmer - colder))
            / fluid.properties(mean).heat_capacity;
        // A fluid that has no density feels no pressure.
        temperature + (self.pressure - pressure) * if colder.is_nan() { 0.0 } else { per_pascal }
    }
}

impl Upstream {
    /// Refuses any key of a side's `table` that `from` already gives, and then stands in for those.
    pub(super) fn supply(&self, table: &Table, inputs: &mut Inputs) -> Result<()> {
        use StreamKey::*;
        let of_inlet = [TIn, Flow, Velocity, QualityIn, TValve, PressureValve, Wall, Power];
        let keys = of_inlet.into_iter().chain(StreamKey::HYGROMETERS).map(StreamKey::name);
        let mut keys = keys.chain([of_side::NOZZLES.name, of_side::STANDARD.name]);
        if let Some(field) = keys.find_map(|key| table.get(key)) {
            return Err(field
                .error(format!("{} cannot be given with `from`, which sets this side's flow and inlet", quoted(field.key())))
                .help(format!("remove it. A meter belongs to the first side on the stream's way, and a thermometer here is the outlet of {}", quoted(&self.name))));
        }
        let (from, origin) =
            (table.require(of_side::FROM)?, format!("from the outlet of {}", self.name));
        let has_pressure = inputs.has(Pressure) || inputs.has(PressureOut) && inputs.has(Dp);
        let supplied = [
            Some((TIn, Dimension::TEMPERATURE)),
            Some((Flow, Dimension::MASS_FLOW)),
            (!has_pressure).then_some((Pressure, Dimension::PRESSURE)),
            self.is_humid.then_some((HumidityRatio, Dimension::NONE)),
        ];
        for (key, dimension) in supplied.into_iter().flatten() {
            inputs.set(key, Input::supplied(&from, dimension, origin.clone()));
        }
        Ok(())
    }
}
