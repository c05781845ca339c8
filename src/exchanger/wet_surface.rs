//! A coil's outside while water condenses on it.

use super::surface::Face;
use crate::physics::fluid::State;
use crate::physics::fluid::air::{dew_point, enthalpy_of_condensate, enthalpy_per_dry_air};
use crate::physics::thermal::Arrangement;
use crate::physics::thermal::wet_fins::{chord_slope, leaving_air};
use crate::results::{Note, Worksheet};
use crate::stream::{Flow, Flows};

/// The surface, and the air that enters it.
#[derive(Clone, Copy, Debug)]
pub struct WetSurface {
    face: Face,
    fouling: f64,
    pub air: State,
    pub enthalpy: f64,
    pub dew_point: f64,
    pub dry_flow: f64,
    /// Per kilogram of dry air.
    pub heat_capacity: f64,
    /// The air's fall in enthalpy over its duty, which leaves out what the condensate takes away.
    pub gross: f64,
}

/// Of the whole coil, at one temperature of its coolant.
#[derive(Clone, Copy, Debug)]
pub struct WetConductance {
    /// On the difference in enthalpy, kg/s.
    pub value: f64,
    pub t_base: f64,
    /// The whole heat that the fins carry, over the sensible heat.
    pub wetness: f64,
}

impl WetSurface {
    pub fn new(face: Face, flow: &Flow) -> Self {
        let air = flow.inlet.state(flow.inlet.temperature);
        let gross =
            flow.moisture().filter(|moisture| moisture.duty > 0.0).map_or(1.0, |moisture| {
                let condensate = moisture.dry_flow * (air.humidity_ratio - moisture.w_out);
                1.0 + (condensate * enthalpy_of_condensate(moisture.t_condensate) / moisture.duty)
                    .clamp(-0.2, 0.2)
            });
        Self {
            face,
            fouling: flow.inlet.fouling,
            air,
            enthalpy: enthalpy_per_dry_air(air),
            dew_point: dew_point(air.humidity_ratio, air.pressure).unwrap_or(f64::NEG_INFINITY),
            dry_flow: flow.dry_flow(),
            heat_capacity: flow.properties.heat_capacity * (1.0 + air.humidity_ratio),
            gross,
        }
    }

    /// The same with no fouling.
    pub fn cleaned(self) -> Self {
        Self { fouling: 0.0, ..self }
    }

    /// While `duty` passes through the air's film `h`, and then the resistance `inside`, to a coolant at `t`.
    pub fn conductance(&self, h: f64, inside: f64, t: f64, duty: f64) -> WetConductance {
        let (inside, pressure) =
            (inside + self.fouling / self.face.effective_area(h), self.air.pressure);
        // Above the dew point no surface is wet, and the slopes only need to stay finite.
        let t_base = (t + duty * inside).min(self.dew_point + 10.0).max(t);
        let wetness = chord_slope([t_base; 2], pressure) / self.heat_capacity;
        let outside = self.heat_capacity * self.face.when_wet(wetness).resistance(h, 0.0);
        WetConductance {
            value: (chord_slope([t, t_base], pressure) * inside + outside).recip(),
            t_base,
            wetness,
        }
    }

    /// `air` after this `fall` in enthalpy, over so many times the whole area for the whole flow.
    pub fn leaving(&self, air: State, fall: f64, h: f64, share: f64) -> State {
        leaving_air(air, fall, share * h * self.face.area / (self.dry_flow * self.heat_capacity))
    }

    /// Flags a surface that frosts, or is dry where the air enters.
    pub fn check(
        &self,
        flows: &Flows,
        arrangement: Option<Arrangement>,
        [h, inside, t_base]: [f64; 3],
        sheet: &mut Worksheet,
    ) {
        let coolant = match arrangement {
            Some(Arrangement::Parallel) => flows.cold.inlet.temperature,
            _ => flows.cold.t_out,
        };
        let share = inside / (inside + self.face.resistance(h, self.fouling));
        let surface = coolant + share * (self.air.temperature - coolant);
        if surface > self.dew_point {
            sheet.flag(Note::PartlyWet { surface, dew_point: self.dew_point });
        }
        if t_base < 0.0 {
            sheet.flag(Note::Frosts { t: t_base });
        }
    }
}
