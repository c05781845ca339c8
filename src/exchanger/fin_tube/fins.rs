//! The air's way through a coil: its groups, its film, its pressure drop and its pumping power.

use std::f64::consts::PI;

use super::coil::{Coil, FinType};
use crate::base::units::ICE_POINT;
use crate::exchanger::surface::{DropLaw, Face, FoundDrop, Groups, Surface, Wetted, check_range};
use crate::exchanger::tube::OUTSIDE;
use crate::physics::thermal::air_side::{AirCorrelation, CoilSymbols, ColburnFanning};
use crate::physics::thermal::fin::Fins;
use crate::physics::thermal::log_mean;
use crate::physics::thermal::tube::{Correlated, by};
use crate::results::{Note, Quantity as Q, SurfaceScope, Worksheet};
use crate::stream::{Flow, LocalState};

/// Derived from the coil once, for every sample of a long log uses it.
#[derive(Clone, Copy, Debug)]
pub struct AirPassage {
    pub face: Face,
    pub symbols: CoilSymbols,
    correlation: Option<&'static AirCorrelation>,
    is_inline: bool,
    /// The least that the air passes through.
    flow_area: f64,
    face_area: f64,
    /// Kc and Ke.
    end_losses: [f64; 2],
}

impl AirPassage {
    pub fn new(coil: &Coil, correlation: Option<&'static AirCorrelation>) -> Self {
        let (area, flow_area, face_area) =
            (coil.outside_area(), coil.flow_area(), coil.face_area());
        let (dh, fin_share) = (4.0 * flow_area * coil.depth / area, coil.fin_area() / area);
        let fins = Fins {
            height: coil.fin_height(),
            thickness: coil.fin_thickness,
            conductivity: coil.fin_conductivity,
            area_share: fin_share,
        };
        let plain = Face::plain(&SurfaceScope::FINS, &OUTSIDE, area, dh);
        let [pd, xf, lh, lp] = match coil.fin_type {
            FinType::Wavy(wave) => [wave.depth, wave.half_length, f64::NAN, f64::NAN],
            FinType::Louvered(Some(louver)) => [f64::NAN, f64::NAN, louver.height, louver.pitch],
            _ => [f64::NAN; 4],
        };
        let symbols = CoilSymbols {
            n: coil.rows.into(),
            d_o: coil.tube.outer,
            dc: coil.collar(),
            dh,
            pt: coil.transverse_pitch,
            pl: coil.longitudinal_pitch,
            fp: coil.fin_pitch,
            gap: coil.fin_pitch - coil.fin_thickness,
            pd,
            xf,
            lh,
            lp,
            sigma: flow_area / face_area,
            finning: area / (PI * coil.tube.outer * coil.total_length()),
            fin_share,
        };
        let face = Face { fins: Some(fins), usual_reynolds: 1500.0, ..plain };
        let is_inline = !coil.staggered && coil.rows > 1;
        Self {
            face,
            symbols,
            correlation,
            is_inline,
            flow_area,
            face_area,
            end_losses: coil.end_losses,
        }
    }

    pub fn compactness(&self) -> f64 {
        4.0 * self.symbols.sigma / self.face.diameter
    }

    /// By the published correlation, and its name; NaN if there is none.
    fn published(&self, wet: &Wetted, sheet: &mut Worksheet) -> (ColburnFanning, &'static str) {
        let Some(correlation) = self.correlation else {
            return (ColburnFanning { j: f64::NAN, f: f64::NAN }, "");
        };
        let (model, re) = (correlation.model.name, wet.groups.third);
        if self.is_inline {
            sheet.flag(Note::Inline { model });
        }
        check_range(&correlation.model, &self.symbols.variables(re), sheet);
        let factors = correlation.at(&self.symbols, re);
        if factors.j.is_nan() && re > 0.0 {
            sheet.flag(Note::NoAirValue { model, re });
        }
        (factors, model)
    }

    /// What the contraction and the expansion lose, Pa.
    fn end_losses(&self, air: &Flow) -> f64 {
        let [entrance, exit] = self.end_losses;
        let volumes =
            entrance / air.density_at(air.inlet.temperature) + exit / air.density_at(air.t_out);
        (air.mass_flow / self.flow_area).powi(2) / 2.0 * volumes
    }
}

impl Surface for AirPassage {
    fn face(&self) -> Face {
        self.face
    }

    fn groups(&self, at: &LocalState, sheet: &mut Worksheet) -> Groups {
        let (side, fluid, pr) = (at.side, at.properties, at.properties.prandtl());
        let equation = format_args!("m_{side}/flow_area_air");
        let g = sheet.step("g", "kg/(m2 s)", equation, at.mass_flow / self.flow_area);
        let equation = format_args!("m_{side}/(rho_{side} face_area)");
        sheet.result(Q::VFace, equation, at.mass_flow / (fluid.density * self.face_area));
        sheet.result(Q::VShell, format_args!("g/rho_{side}"), g / fluid.density);
        sheet.keep(Q::Compactness, self.compactness());
        let [re, third] =
            [(Q::ReDh, "d_hydraulic", self.face.diameter), (Q::ReDc, "d_collar", self.symbols.dc)]
                .map(|(re, name, length)| {
                    let equation = format_args!("g {name}/mu_{side}");
                    sheet.result(re, equation, g * length / fluid.viscosity)
                });
        Groups { re, pr, third, h_per_factor: [g * fluid.heat_capacity, pr.powf(2.0 / 3.0)] }
    }

    fn film(&self, wet: &Wetted, sheet: &mut Worksheet) -> Correlated {
        let (factors, name) = self.published(wet, sheet);
        by(name, factors.j)
    }

    /// h′ and j′ hold the surface's efficiency.
    fn write_film(&self, wet: &Wetted, h: f64, sheet: &mut Worksheet) {
        let side = wet.at.side;
        sheet.result(Q::HAir, "h_shell", h);
        let h_mod = sheet.result(Q::HMod, "surface_efficiency h_air", h * self.face.efficiency(h));
        let equation = format_args!("h_mod pr_{side}^(2/3)/(g cp_{side})");
        sheet.result(Q::JMod, equation, wet.groups.factor(h_mod));
    }

    /// Kays and London's equation.
    fn drop_law(&self, wet: &Wetted, sheet: &mut Worksheet) -> DropLaw {
        let (air, side) = (wet.flow, wet.at.side);
        let [inlet, outlet] =
            [("in", air.inlet.temperature), ("out", air.t_out)].map(|(end, t)| {
                sheet.step(
                    format_args!("rho_{end}"),
                    "kg/m3",
                    format_args!("at t_{side}_{end}"),
                    air.density_at(t),
                )
            });
        let mean = sheet.step(
            "rho_m",
            "kg/m3",
            "2/(1/rho_in + 1/rho_out)",
            2.0 / (1.0 / inlet + 1.0 / outlet),
        );
        let head = (air.mass_flow / self.flow_area).powi(2) / (2.0 * inlet);
        let core = DropLaw {
            per_friction: head * self.face.area / self.flow_area * inlet / mean,
            other: head * (1.0 + self.symbols.sigma.powi(2)) * (inlet / outlet - 1.0),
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

    /// A published f holds the entrance and exit losses, so any that are given are taken out of it.
    fn friction(&self, wet: &Wetted, law: DropLaw, sheet: &mut Worksheet) -> Correlated {
        let (factors, name) = self.published(wet, sheet);
        if self.end_losses == [0.0; 2] {
            return by(name, factors.f);
        }
        sheet.step("f_apparent", "", name, factors.f);
        by(
            "f_apparent, minus the entrance and exit losses",
            factors.f - self.end_losses(wet.flow) / law.per_friction,
        )
    }

    /// The pumping power; and in a test, its share of the exergy that the air gains.
    fn write_drop(
        &self,
        wet: &Wetted,
        &FoundDrop { h, dp, room, lmtd, .. }: &FoundDrop,
        sheet: &mut Worksheet,
    ) {
        let (at, side) = (wet.at, wet.at.side);
        let flux = at.mass_flow * dp / (at.properties.density * self.face.area);
        sheet.result(Q::PumpingFlux, format_args!("m_{side} dp_shell/(rho_{side} area)"), flux);
        if let Some(exergy) = exergy_per_heat(wet.flow, room) {
            let equation =
                "(pumping_flux/h_mod)/(lmtd |1 − T₀ ln(Tout/Tin)/(Tout − Tin)|), in kelvin";
            sheet.result(
                Q::KaysCrawford,
                equation,
                flux / (h * self.face.efficiency(h) * lmtd * exergy),
            );
        }
    }
}

/// The exergy that the air gains for each joule that it exchanges; none if it gains none.
fn exergy_per_heat(air: &Flow, room: f64) -> Option<f64> {
    let mean = log_mean(air.inlet.temperature + ICE_POINT, air.t_out + ICE_POINT)?;
    Some(air.side().sign() * (1.0 - (room + ICE_POINT) / mean)).filter(|&share| share > 0.0)
}
