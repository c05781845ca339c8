//! The air's way through a coil, a bank or a radiator: its groups, its film, its pressure drop and its pumping power.

use std::fmt::Debug;

use super::headlines::{Correlation, Headlines};
use super::surface::{DropLaw, Face, FoundDrop, Groups, NONE_PUBLISHED, Surface, Wetted};
use super::tube::OUTSIDE;
use crate::base::units::ICE_POINT;
use crate::physics::thermal::fin::Fins;
use crate::physics::thermal::log_mean;
use crate::physics::thermal::tube::{Correlated, by};
use crate::results::{Quantity as Q, SurfaceScope, Worksheet};
use crate::stream::{Flow, LocalState};

/// What a measured point gains from tubes in air, with these Reynolds numbers beside `re_dh`.
macro_rules! results_with {
    ($($reynolds:ident),*) => {{
        use crate::results::Quantity::*;
        &[
            VFace, ReDh, $($reynolds,)* ReTube, PrTube, PrShell, HTube, HMod, JMod, HAir, J,
            FinEfficiency, SurfaceEfficiency, F, FTube, PumpingFlux, KaysCrawford, Compactness,
            DpTube, DpShell, NuTube, VTube, VShell, UInside,
        ]
    }};
}
pub(super) use results_with;

const J_AND_F: &[Correlation] =
    &[Correlation { y: Q::JMod, x: Q::ReDh }, Correlation { y: Q::F, x: Q::ReDh }];

pub const IN_AIR: Headlines = Headlines {
    table: &[Q::ReDh, Q::HMod, Q::JMod, Q::J, Q::F],
    report: &[Q::VFace, Q::ReDh, Q::HMod, Q::JMod, Q::F],
    budget: &[Q::JMod, Q::F],
    predictions: &[Q::EffectivenessModel, Q::JModel, Q::FModel],
    correlations: J_AND_F,
    live: &[Q::Effectiveness, Q::Ntu, Q::Ua, Q::HMod, Q::JMod, Q::F, Q::ReDh],
    live_plot: J_AND_F,
};

/// A published correlation, for one geometry. Each method flags what lies outside its range.
pub trait AirModel: Debug + Send + Sync {
    fn colburn(&self, wet: &Wetted, sheet: &mut Worksheet) -> Correlated;

    /// Fanning's, on the whole area, with any entrance and exit losses in it.
    fn friction(&self, wet: &Wetted, sheet: &mut Worksheet) -> Correlated;

    /// Whether a liquid's film is corrected by its Prandtl number at the wall.
    fn feels_wall_prandtl(&self) -> bool {
        false
    }
}

/// The shape of the air's way.
#[derive(Clone, Copy, Debug)]
pub struct AirCore {
    /// Of the fins and the tubes together.
    pub area: f64,
    /// The least that the air passes through.
    pub flow_area: f64,
    pub face_area: f64,
    pub depth: f64,
    pub fins: Option<Fins>,
    pub published: PublishedReynolds,
    /// Kc and Ke.
    pub end_losses: [f64; 2],
}

/// The Reynolds number that the correlations for a core are written in.
#[derive(Clone, Copy, Debug)]
pub struct PublishedReynolds {
    /// The one that has it as its third group.
    pub scope: &'static SurfaceScope,
    /// What it is taken on, and that length's name on the sheet.
    pub length: f64,
    pub name: &'static str,
    pub usual: f64,
    /// The power of it that the film follows there.
    pub exponent: f64,
}

impl AirCore {
    pub fn sigma(&self) -> f64 {
        self.flow_area / self.face_area
    }

    pub fn hydraulic_diameter(&self) -> f64 {
        4.0 * self.flow_area * self.depth / self.area
    }

    fn compactness(&self) -> f64 {
        4.0 * self.sigma() / self.hydraulic_diameter()
    }

    /// Writes the dimensions that do not change with the tubes' length.
    pub fn describe(&self, sheet: &mut Worksheet) {
        sheet.step("sigma", "", "flow_area_air/face_area", self.sigma());
        sheet.step("d_hydraulic", "m", "4 flow_area_air depth/area", self.hydraulic_diameter());
        sheet.step("compactness", "m2/m3", "4 sigma/d_hydraulic", self.compactness());
    }
}

/// Derived from the geometry once, for every sample of a long log uses it.
#[derive(Clone, Copy, Debug)]
pub struct AirPassage<M> {
    core: AirCore,
    face: Face,
    sigma: f64,
    compactness: f64,
    /// None if the rig file says too little for one.
    model: Option<M>,
}

impl<M: AirModel> AirPassage<M> {
    pub fn new(core: AirCore, model: Option<M>) -> Self {
        let face = Face {
            fins: core.fins,
            usual_reynolds: core.published.usual,
            flow_exponent: core.published.exponent,
            feels_wall_prandtl: model.as_ref().is_some_and(M::feels_wall_prandtl),
            ..Face::plain(core.published.scope, &OUTSIDE, core.area, core.hydraulic_diameter())
        };
        Self { core, face, sigma: core.sigma(), compactness: core.compactness(), model }
    }

    /// What the contraction and the expansion lose, Pa.
    fn end_losses(&self, air: &Flow) -> f64 {
        let [entrance, exit] = self.core.end_losses;
        let volumes =
            entrance / air.density_at(air.inlet.temperature) + exit / air.density_at(air.t_out);
        (air.mass_flow / self.core.flow_area).powi(2) / 2.0 * volumes
    }
}

impl<M: AirModel> Surface for AirPassage<M> {
    fn face(&self) -> Face {
        self.face
    }

    fn groups(&self, at: &LocalState, sheet: &mut Worksheet) -> Groups {
        let (side, fluid, pr) = (at.side, at.properties, at.properties.prandtl());
        let equation = format_args!("m_{side}/flow_area_air");
        let g = sheet.step("g", "kg/(m2 s)", equation, at.mass_flow / self.core.flow_area);
        let equation = format_args!("m_{side}/(rho_{side} face_area)");
        sheet.result(Q::VFace, equation, at.mass_flow / (fluid.density * self.core.face_area));
        sheet.result(Q::VShell, format_args!("g/rho_{side}"), g / fluid.density);
        sheet.keep(Q::Compactness, self.compactness);
        let mut reynolds = |result, name: &str, length: f64| {
            sheet.result(result, format_args!("g {name}/mu_{side}"), g * length / fluid.viscosity)
        };
        let re = reynolds(Q::ReDh, "d_hydraulic", self.face.diameter);
        let PublishedReynolds { scope, length, name, .. } = self.core.published;
        let third = scope.third.map_or(f64::NAN, |third| reynolds(third, name, length));
        Groups { re, pr, third, h_per_factor: [g * fluid.heat_capacity, pr.powf(2.0 / 3.0)] }
    }

    fn film(&self, wet: &Wetted, sheet: &mut Worksheet) -> Correlated {
        self.model.as_ref().map_or(NONE_PUBLISHED, |model| model.colburn(wet, sheet))
    }

    /// h′ and j′ hold the surface's efficiency.
    fn write_film(&self, wet: &Wetted, h: f64, efficiency: f64, sheet: &mut Worksheet) {
        let side = wet.at.side;
        sheet.result(Q::HAir, "h_shell", h);
        if self.face.fins.is_none() {
            sheet.result(Q::SurfaceEfficiency, "the tubes are bare", 1.0);
        }
        let h_mod = sheet.result(Q::HMod, "surface_efficiency h_air", h * efficiency);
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
        let head = (air.mass_flow / self.core.flow_area).powi(2) / (2.0 * inlet);
        let core = DropLaw {
            per_friction: head * self.face.area / self.core.flow_area * inlet / mean,
            other: head * (1.0 + self.sigma.powi(2)) * (inlet / outlet - 1.0),
            equation: "g²/(2 rho_in) (f (area/flow_area_air)(rho_in/rho_m) + (1 + sigma²)(rho_in/rho_out − 1))",
        };
        if self.core.end_losses == [0.0; 2] {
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
        let apparent =
            self.model.as_ref().map_or(NONE_PUBLISHED, |model| model.friction(wet, sheet));
        if self.core.end_losses == [0.0; 2] {
            return apparent;
        }
        sheet.step("f_apparent", "", apparent.equation, apparent.value);
        by(
            "f_apparent, minus the entrance and exit losses",
            apparent.value - self.end_losses(wet.flow) / law.per_friction,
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
