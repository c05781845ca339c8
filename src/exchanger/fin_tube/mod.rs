//! A fin-and-tube coil, with air or another gas outside.

mod air_side;
mod coil;

use air_side::{AirCorrelation, CoilSymbols};
use coil::Coil;

use super::body::Surface;
use super::body::TypeEntry;
use super::headlines::{Correlation, Headlines};
use super::model::{Model, Range, RangeVariable as V};
use super::tubes;
use super::tubes::geometry::{
    Film, Geometry, Surfaces, momentum_flux, tube_coefficient, tube_reynolds,
};
use crate::base::error::{Error, Result};
use crate::base::keys::Table;
use crate::base::units::ICE_POINT;
use crate::physics::thermal::fin::Fins;
use crate::physics::thermal::tube::{Correlated, gnielinski, smooth_friction};
use crate::physics::thermal::{Arrangement, Side, log_mean};
use crate::results::{Flag, Quantity as Q, Worksheet};
use crate::stream::Flow;

const KEYS: &[&str] = &[
    "height",
    "depth",
    "rows",
    "tubes_per_row",
    "holes_per_row",
    "circuits",
    "transverse_pitch",
    "longitudinal_pitch",
    "layout",
    "microfin",
    "fin_type",
    "fin_thickness",
    "fin_density",
    "fin_conductivity",
    "wave_depth",
    "wave_half_length",
    "louver_height",
    "louver_pitch",
];

pub(super) const TYPE: TypeEntry = TypeEntry {
    name: "fin-tube",
    read: |table, streams| tubes::read(table, streams, KEYS, read),
    #[cfg(test)]
    models: || air_side::ALL.iter().map(|correlation| &correlation.model).collect(),
};

const J_AND_F: &[Correlation] =
    &[Correlation { y: Q::JMod, x: Q::ReDh }, Correlation { y: Q::F, x: Q::ReDh }];

const HEADLINES: Headlines = Headlines {
    table: &[Q::ReDh, Q::HMod, Q::JMod, Q::J, Q::F],
    report: &[Q::VFace, Q::ReDh, Q::HMod, Q::JMod, Q::F],
    budget: &[Q::JMod, Q::F],
    predictions: &[Q::EffectivenessModel, Q::JModel, Q::FModel],
    correlations: J_AND_F,
    live: &[Q::Effectiveness, Q::Ntu, Q::Ua, Q::HMod, Q::JMod, Q::F, Q::ReDh],
    live_plot: J_AND_F,
};

static SMOOTH_TUBE: Model = Model {
    name: "the tube side's correlation",
    source: "Gnielinski (1976)",
    ranges: &[Range(V::ReTube, 0.0, 5e6), Range(V::PrTube, 0.5, 2000.0)],
};

#[derive(Clone, Copy, Debug)]
struct FinTube {
    coil: Coil,
    correlation: Option<&'static AirCorrelation>,
    /// Derived from the coil once, for every sample of a long log uses them.
    surfaces: Surfaces,
    flow_area: f64,
}

fn read(table: &Table) -> Result<Box<dyn Geometry>> {
    let coil = Coil::read(table)?;
    Ok(Box::new(FinTube::new(coil, air_side::choose(table, coil.fin_type)?)))
}

/// The terms of the core's pressure drop, which is `friction` × f + `acceleration`.
struct CoreDrop {
    friction: f64,
    acceleration: f64,
}

impl FinTube {
    fn new(coil: Coil, correlation: Option<&'static AirCorrelation>) -> Self {
        let (outside, flow_area) = (coil.outside_area(), coil.flow_area());
        let bare = coil.tube.surfaces(coil.total_length(), 4.0 * flow_area * coil.depth / outside);
        let fins = Fins {
            height: coil.fin_height(),
            thickness: coil.fin_thickness,
            conductivity: coil.fin_conductivity,
            area_share: coil.fin_area() / outside,
        };
        let surfaces = Surfaces {
            outside,
            inside: coil.microfin.map_or(bare.inside, |perimeter| perimeter * coil.total_length()),
            fins: Some(fins),
            tube_diameter: coil.tube_hydraulic_diameter(),
            ..bare
        };
        Self { coil, correlation, surfaces, flow_area }
    }

    fn sigma(&self) -> f64 {
        self.flow_area / self.coil.face_area()
    }

    fn compactness(&self) -> f64 {
        4.0 * self.sigma() / self.surfaces.shell_diameter
    }

    /// Writes the air's velocity and Reynolds numbers, and returns the h that a Colburn factor of one means.
    fn air_flow(&self, air: &Flow, sheet: &mut Worksheet) -> f64 {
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
            air.mass_flow / (fluid.density * self.coil.face_area()),
        );
        sheet.result(
            Q::ReDh,
            format_args!("g d_hydraulic/mu_{side}"),
            g * self.surfaces.shell_diameter / fluid.viscosity,
        );
        sheet.result(
            Q::ReDc,
            format_args!("g d_collar/mu_{side}"),
            g * self.coil.collar() / fluid.viscosity,
        );
        sheet.values.set(Q::PrShell, fluid.prandtl());
        sheet.values.set(Q::Compactness, self.compactness());
        g * fluid.heat_capacity / fluid.prandtl().powf(2.0 / 3.0)
    }

    /// Kays and London's equation, without entrance and exit losses.
    fn core_drop(&self, air: &Flow, sheet: &mut Worksheet) -> CoreDrop {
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
        CoreDrop {
            friction: head * self.surfaces.outside / self.flow_area * inlet / mean,
            acceleration: head * (1.0 + self.sigma().powi(2)) * (inlet / outlet - 1.0),
        }
    }

    /// Writes the film's results, and returns h′.
    fn write_film(&self, air: &Flow, h: f64, h_per_j: f64, sheet: &mut Worksheet) -> f64 {
        let side = air.side();
        sheet.result(Q::HAir, "h_shell", h);
        sheet.result(Q::J, format_args!("h_air pr_{side}^(2/3)/(g cp_{side})"), h / h_per_j);
        let h_mod =
            sheet.result(Q::HMod, "surface_efficiency h_air", self.surfaces.efficiency(h) * h);
        sheet.result(Q::JMod, format_args!("h_mod pr_{side}^(2/3)/(g cp_{side})"), h_mod / h_per_j);
        h_mod
    }

    fn pumping_flux(&self, air: &Flow, dp: f64, sheet: &mut Worksheet) -> f64 {
        let side = air.side();
        sheet.result(
            Q::PumpingFlux,
            format_args!("m_{side} dp_shell/(rho_{side} area)"),
            air.mass_flow * dp / (air.properties.density * self.surfaces.outside),
        )
    }

    /// One circuit's drop for a friction factor of one, without its bends.
    fn tube_drop_per_friction(&self, flow: &Flow) -> f64 {
        2.0 * self.coil.total_length() / self.coil.circuits / self.surfaces.tube_diameter
            * momentum_flux(flow, self.coil.tube_flow_area())
    }
}

/// The exergy that the air gains for each joule that it exchanges; none if it gains none.
fn exergy_per_heat(air: &Flow, room: f64) -> Option<f64> {
    let mean = log_mean(air.inlet.temperature + ICE_POINT, air.t_out + ICE_POINT)?;
    Some(air.side().sign() * (1.0 - (room + ICE_POINT) / mean)).filter(|&share| share > 0.0)
}

impl Geometry for FinTube {
    fn surfaces(&self) -> Surfaces {
        self.surfaces
    }

    fn outside(&self) -> Surface {
        Surface { reynolds: Q::ReDh, usual: (Q::ReDc, 1500.0), ..self.surfaces.in_a_shell() }
    }

    fn has_air_outside(&self) -> bool {
        true
    }

    fn headlines(&self) -> &'static Headlines {
        &HEADLINES
    }

    fn describe(&self, sheet: &mut Worksheet) {
        let coil = &self.coil;
        sheet.step("fin_pitch", "m", "1/fin_density", coil.fin_pitch);
        sheet.step("d_collar", "m", "tube_od + 2 fin_thickness", coil.collar());
        if self.is_sized() {
            sheet.step("face_area", "m2", "tube_length × height", coil.face_area());
            sheet.step(
                "flow_area_air",
                "m2",
                "the least area between tubes and fins",
                self.flow_area,
            );
            sheet.step("fin_area", "m2", "both faces of every fin", coil.fin_area());
        }
        sheet.step("fin_share", "", "fin_area/area", coil.fin_area() / self.surfaces.outside);
        sheet.step("fin_height", "m", "Schmidt's equivalent straight fin", coil.fin_height());
        sheet.step("sigma", "", "flow_area_air/face_area", self.sigma());
        sheet.step("d_hydraulic", "m", "4 flow_area_air depth/area", self.surfaces.shell_diameter);
        sheet.step("compactness", "m2/m3", "4 sigma/d_hydraulic", self.compactness());
        sheet.step("flow_area_tube", "m2", "the bore of all the circuits", coil.tube_flow_area());
    }

    fn arrangement(&self, tube_side: Side) -> Option<Arrangement> {
        Some(Arrangement::Rows { rows: self.coil.rows, tube_side })
    }

    fn model(&self) -> Result<&'static Model> {
        self.correlation.map(|correlation| &correlation.model).ok_or_else(|| {
            Error::input("no model applies to these fins")
                .help("give `louver_height` and `louver_pitch`")
        })
    }

    fn models(&self) -> Vec<&'static Model> {
        air_side::applying_to(self.coil.fin_type).map(|correlation| &correlation.model).collect()
    }

    fn feels_wall_viscosity(&self) -> bool {
        false
    }

    fn tube_film(&self, flow: &Flow, sheet: &mut Worksheet) -> Film {
        let diameter = self.surfaces.tube_diameter;
        let (re, pr) = (
            tube_reynolds(flow, self.coil.tube_flow_area(), diameter, sheet),
            flow.properties.prandtl(),
        );
        SMOOTH_TUBE.check(&[(V::ReTube, re), (V::PrTube, pr)], sheet);
        let (nusselt, friction) = match self.coil.microfin {
            None => (gnielinski(re, pr), smooth_friction(re).value),
            Some(_) => {
                let equation = "microfin tube: 0.0018429 Re^1.07643 Pr^0.4";
                (
                    Correlated { value: 0.001_842_9 * re.powf(1.07643) * pr.powf(0.4), equation },
                    f64::NAN,
                )
            }
        };
        sheet.values.set(Q::FTube, friction);
        Film {
            h: tube_coefficient(flow, nusselt, diameter, sheet),
            dp: friction * self.tube_drop_per_friction(flow),
        }
    }

    fn shell_film(&self, air: &Flow, sheet: &mut Worksheet) -> Film {
        let h_per_j = self.air_flow(air, sheet);
        let Some(correlation) = self.correlation else {
            return Film { h: f64::NAN, dp: f64::NAN };
        };
        let surface = CoilSymbols::new(&self.coil, &self.surfaces, self.sigma());
        let factors = correlation.at(&surface, sheet.values.or_nan(Q::ReDc), sheet);
        if !self.coil.staggered && self.coil.rows > 1 {
            sheet.flag(
                Flag::OutOfRange,
                format_args!(
                    "Outside {}: the layout is inline, and it was fitted to staggered tubes.",
                    correlation.model.name
                ),
            );
        }
        let (h, drop) = (factors.j * h_per_j, self.core_drop(air, sheet));
        let dp = sheet.result(Q::F, correlation.model.name, factors.f) * drop.friction
            + drop.acceleration;
        self.write_film(air, h, h_per_j, sheet);
        self.pumping_flux(air, dp, sheet);
        Film { h, dp }
    }

    fn tube_friction(&self, flow: &Flow, sheet: &mut Worksheet) {
        sheet.result(
            Q::FTube,
            "dp_tube ρ d_tube/(2 L G²), for a circuit's length L",
            flow.dp / self.tube_drop_per_friction(flow),
        );
    }

    fn reduce_shell(&self, air: &Flow, h: f64, room: f64, sheet: &mut Worksheet) {
        let h_per_j = self.air_flow(air, sheet);
        let h_mod = self.write_film(air, h, h_per_j, sheet);
        if air.dp > 0.0 {
            let drop = self.core_drop(air, sheet);
            let equation = "(flow_area_air/area)(rho_m/rho_in)(2 rho_in dp_shell/g² − (1 + sigma²)(rho_in/rho_out − 1))";
            sheet.result(Q::F, equation, (air.dp - drop.acceleration) / drop.friction);
            let flux = self.pumping_flux(air, air.dp, sheet);
            let gain =
                sheet.values.or_nan(Q::Lmtd) * exergy_per_heat(air, room).unwrap_or(f64::NAN);
            sheet.result(
                Q::KaysCrawford,
                "(pumping_flux/h_mod)/(lmtd |1 − T₀ ln(Tout/Tin)/(Tout − Tin)|), in kelvin",
                flux / h_mod / gain,
            );
        }
    }

    fn results(&self) -> &'static [Q] {
        use crate::results::Quantity::*;
        &[
            VFace,
            ReDh,
            ReDc,
            ReTube,
            PrTube,
            PrShell,
            HTube,
            HMod,
            JMod,
            HAir,
            J,
            FinEfficiency,
            SurfaceEfficiency,
            F,
            FTube,
            PumpingFlux,
            KaysCrawford,
            Compactness,
            DpTube,
            DpShell,
        ]
    }

    fn is_sized(&self) -> bool {
        self.coil.length.is_some()
    }

    fn resized(&self, length: f64) -> Box<dyn Geometry> {
        Box::new(Self::new(Coil { length: Some(length), ..self.coil }, self.correlation))
    }
}
