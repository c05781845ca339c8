//! The air's way through a coil: its groups, its pressure drop and its pumping power.

use super::coil::Coil;
use crate::base::units::ICE_POINT;
use crate::exchanger::film::DropLaw;
use crate::exchanger::tubes::geometry::Surfaces;
use crate::physics::thermal::log_mean;
use crate::results::{Quantity as Q, Worksheet};
use crate::stream::Flow;

#[derive(Clone, Copy, Debug)]
pub struct AirPassage {
    /// The least that the air passes through.
    pub flow_area: f64,
    face_area: f64,
    /// Of the fins and tubes.
    area: f64,
    hydraulic_diameter: f64,
    collar: f64,
    /// Kc and Ke.
    end_losses: [f64; 2],
}

impl AirPassage {
    pub fn new(coil: &Coil, surfaces: &Surfaces) -> Self {
        Self {
            flow_area: coil.flow_area(),
            face_area: coil.face_area(),
            area: surfaces.outside,
            hydraulic_diameter: surfaces.shell_diameter,
            collar: coil.collar(),
            end_losses: coil.end_losses,
        }
    }

    pub fn sigma(&self) -> f64 {
        self.flow_area / self.face_area
    }

    pub fn compactness(&self) -> f64 {
        4.0 * self.sigma() / self.hydraulic_diameter
    }

    /// Writes the air's velocities and Reynolds numbers.
    pub fn write_flow(&self, air: &Flow, sheet: &mut Worksheet) {
        let (side, fluid) = (air.side(), air.properties);
        let g = sheet.step(
            "g",
            "kg/(m2 s)",
            format_args!("m_{side}/flow_area_air"),
            air.mass_flow / self.flow_area,
        );
        sheet.result(
            Q::VFace,
            format_args!("m_{side}/(rho_{side} face_area)"),
            air.mass_flow / (fluid.density * self.face_area),
        );
        sheet.result(Q::VShell, format_args!("g/rho_{side}"), g / fluid.density);
        sheet.result(
            Q::ReDh,
            format_args!("g d_hydraulic/mu_{side}"),
            g * self.hydraulic_diameter / fluid.viscosity,
        );
        sheet.result(
            Q::ReDc,
            format_args!("g d_collar/mu_{side}"),
            g * self.collar / fluid.viscosity,
        );
        sheet.values.set(Q::PrShell, fluid.prandtl());
        sheet.values.set(Q::Compactness, self.compactness());
    }

    /// The h that a Colburn factor of one means.
    pub fn h_per_j(&self, air: &Flow) -> f64 {
        air.mass_flow / self.flow_area * air.properties.heat_capacity
            / air.properties.prandtl().powf(2.0 / 3.0)
    }

    /// Writes h′ and j′, which hold the surface's `efficiency`.
    pub fn write_finned_film(&self, air: &Flow, h: f64, efficiency: f64, sheet: &mut Worksheet) {
        let side = air.side();
        sheet.result(Q::HAir, "h_shell", h);
        let h_mod = sheet.result(Q::HMod, "surface_efficiency h_air", efficiency * h);
        sheet.result(
            Q::JMod,
            format_args!("h_mod pr_{side}^(2/3)/(g cp_{side})"),
            h_mod / self.h_per_j(air),
        );
    }

    /// What the contraction and the expansion lose, Pa.
    pub fn end_losses(&self, air: &Flow) -> f64 {
        let [entrance, exit] = self.end_losses;
        let volumes =
            entrance / air.density_at(air.inlet.temperature) + exit / air.density_at(air.t_out);
        (air.mass_flow / self.flow_area).powi(2) / 2.0 * volumes
    }

    /// Kays and London's equation.
    pub fn drop_law(&self, air: &Flow, sheet: &mut Worksheet) -> DropLaw {
        let side = air.side();
        let inlet = sheet.step(
            "rho_in",
            "kg/m3",
            format_args!("at t_{side}_in"),
            air.density_at(air.inlet.temperature),
        );
        let outlet = sheet.step(
            "rho_out",
            "kg/m3",
            format_args!("at t_{side}_out"),
            air.density_at(air.t_out),
        );
        let mean = sheet.step(
            "rho_m",
            "kg/m3",
            "2/(1/rho_in + 1/rho_out)",
            2.0 / (1.0 / inlet + 1.0 / outlet),
        );
        let head = (air.mass_flow / self.flow_area).powi(2) / (2.0 * inlet);
        let core = DropLaw {
            per_friction: head * self.area / self.flow_area * inlet / mean,
            other: head * (1.0 + self.sigma().powi(2)) * (inlet / outlet - 1.0),
            equation: "g²/(2 rho_in) (f (area/flow_area_air)(rho_in/rho_m) + (1 + sigma²)(rho_in/rho_out − 1))",
        };
        if self.end_losses == [0.0; 2] {
            return core;
        }
        DropLaw {
            other: core.other
                + sheet.step(
                    "dp_losses",
                    "Pa",
                    "(g²/2)(entrance_loss/rho_in + exit_loss/rho_out)",
                    self.end_losses(air),
                ),
            equation: "g²/(2 rho_in) (f (area/flow_area_air)(rho_in/rho_m) + (1 + sigma²)(rho_in/rho_out − 1)) + dp_losses",
            ..core
        }
    }

    /// Writes the pumping power; and, against a `room`, its share of the exergy that the air gains.
    pub fn write_pumping(&self, air: &Flow, dp: f64, room: Option<f64>, sheet: &mut Worksheet) {
        let side = air.side();
        let flux = sheet.result(
            Q::PumpingFlux,
            format_args!("m_{side} dp_shell/(rho_{side} area)"),
            air.mass_flow * dp / (air.properties.density * self.area),
        );
        if let Some(exergy) = room.and_then(|room| exergy_per_heat(air, room)) {
            sheet.result(
                Q::KaysCrawford,
                "(pumping_flux/h_mod)/(lmtd |1 − T₀ ln(Tout/Tin)/(Tout − Tin)|), in kelvin",
                flux / (sheet.values.or_nan(Q::HMod) * sheet.values.or_nan(Q::Lmtd) * exergy),
            );
        }
    }
}

/// The exergy that the air gains for each joule that it exchanges; none if it gains none.
fn exergy_per_heat(air: &Flow, room: f64) -> Option<f64> {
    let mean = log_mean(air.inlet.temperature + ICE_POINT, air.t_out + ICE_POINT)?;
    Some(air.side().sign() * (1.0 - (room + ICE_POINT) / mean)).filter(|&share| share > 0.0)
}
