//! A fin-and-tube coil, with air or another gas outside.

mod air_side;
mod air_stream;
mod circuiting;
mod coil;

use std::f64::consts::PI;

use air_side::{AirCorrelation, CoilSymbols, ColburnFanning};
use air_stream::AirPassage;
use circuiting::Circuiting;
use coil::{Coil, FinType};

use super::body::{Surface, TypeEntry, keys_if};
use super::film::{DropLaw, correlate};
use super::headlines::{Correlation, Headlines};
use super::model::{Model, Range, RangeVariable as V};
use super::own_model::OwnModel;
use super::tubes;
use super::tubes::geometry::{Bore, Geometry, Reliance, Surfaces};
use crate::base::error::{Error, Result};
use crate::base::keys::{Field, Table};
use crate::physics::thermal::fin::Fins;
use crate::physics::thermal::tube::{Correlated, Duct, by, smooth_friction};
use crate::physics::thermal::{Arrangement, Side};
use crate::results::{Finding, Flag, Quantity as Q, Task, Values, Worksheet};
use crate::stream::Flow;

const KEYS: &[&str] = &[
    "height",
    "depth",
    "rows",
    "tubes_per_row",
    "holes_per_row",
    "circuits",
    "passes",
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
    "contact_resistance",
    "entrance_loss",
    "exit_loss",
];

pub(super) const TYPE: TypeEntry = TypeEntry {
    name: "fin-tube",
    read: |table, streams, choice| tubes::read(table, streams, choice, KEYS, read),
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
    source: "Gnielinski (1976, 2013)",
    ranges: &[Range(V::ReTube, 0.0, 5e6), Range(V::PrTube, 0.5, 2000.0)],
};

/// Its range is that of the tests in which Santos used it, all with water.
static MICROFIN_TUBE: Model = Model {
    name: "the microfin tube's correlation",
    source: "Santos (2005)",
    ranges: &[Range(V::ReTube, 4600.0, 9700.0), Range(V::PrTube, 1.7, 14.0)],
};

#[derive(Clone, Copy, Debug)]
struct FinTube {
    coil: Coil,
    circuiting: Circuiting,
    correlation: Option<&'static AirCorrelation>,
    /// Derived from the coil once, for every sample of a long log uses them.
    surfaces: Surfaces,
    air: AirPassage,
}

fn read(table: &Table, model: Option<&Field>) -> Result<Box<dyn Geometry>> {
    let coil = Coil::read(table)?;
    Ok(Box::new(FinTube::new(
        coil,
        Circuiting::read(table, coil.rows)?,
        air_side::choose(model, coil.fin_type)?,
    )))
}

impl FinTube {
    fn new(
        coil: Coil,
        circuiting: Circuiting,
        correlation: Option<&'static AirCorrelation>,
    ) -> Self {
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
            wall: bare.wall
                + coil.contact_resistance / (PI * coil.tube.outer * coil.total_length()),
            fins: Some(fins),
            tube_diameter: coil.tube_hydraulic_diameter(),
            ..bare
        };
        Self { coil, circuiting, correlation, surfaces, air: AirPassage::new(&coil, &surfaces) }
    }

    /// By the published correlation, at the Reynolds number on the sheet; NaN if there is none.
    fn published(&self, sheet: &mut Worksheet) -> (ColburnFanning, &'static str) {
        let Some(correlation) = self.correlation else {
            return (ColburnFanning { j: f64::NAN, f: f64::NAN }, "");
        };
        let name = correlation.model.name;
        if !self.coil.staggered && self.coil.rows > 1 {
            sheet.flag(
                Flag::OutOfRange,
                format_args!(
                    "Outside {name}: the layout is inline, and it was fitted to staggered tubes."
                ),
            );
        }
        let surface = CoilSymbols::new(&self.coil, &self.surfaces, self.air.sigma());
        (correlation.at(&surface, sheet.values.or_nan(Q::ReDc), sheet), name)
    }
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
                self.air.flow_area,
            );
            sheet.step("fin_area", "m2", "both faces of every fin", coil.fin_area());
        }
        sheet.step("fin_share", "", "fin_area/area", coil.fin_area() / self.surfaces.outside);
        sheet.step("fin_height", "m", "Schmidt's equivalent straight fin", coil.fin_height());
        sheet.step("sigma", "", "flow_area_air/face_area", self.air.sigma());
        sheet.step("d_hydraulic", "m", "4 flow_area_air depth/area", self.surfaces.shell_diameter);
        sheet.step("compactness", "m2/m3", "4 sigma/d_hydraulic", self.air.compactness());
        sheet.step("flow_area_tube", "m2", "the bore of all the circuits", coil.tube_flow_area());
    }

    fn arrangement(&self, tube_side: Side) -> Option<Arrangement> {
        Some(self.circuiting.arrangement(tube_side))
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

    fn bore(&self) -> Bore {
        Bore {
            flow_area: self.coil.tube_flow_area(),
            length: self.coil.length(),
            is_straight_and_smooth: self.coil.microfin.is_none(),
        }
    }

    fn tube_nusselt(&self, duct: Duct, sheet: &mut Worksheet) -> Correlated {
        let Duct { re, pr, .. } = duct;
        let (model, nusselt) = match self.coil.microfin {
            None => (&SMOOTH_TUBE, duct.gnielinski()),
            Some(_) => (
                &MICROFIN_TUBE,
                by(
                    "microfin tube: 0.0018429 Re^1.07643 Pr^0.4",
                    0.001_842_9 * re.powf(1.07643) * pr.powf(0.4),
                ),
            ),
        };
        model.check(&[(V::ReTube, re), (V::PrTube, pr)], sheet);
        nusselt
    }

    fn tube_friction(&self, duct: Duct, _heated: bool) -> Correlated {
        self.coil
            .microfin
            .map_or_else(|| smooth_friction(duct.re), |_| by("none is published", f64::NAN))
    }

    fn tube_drop(&self, flow: &Flow) -> DropLaw {
        let diameters = self.coil.total_length() / self.coil.circuits / self.surfaces.tube_diameter;
        let equation = "2 f_tube (L/d_tube) ρ v_tube², for a circuit's straight length L";
        DropLaw::along(flow, self.coil.tube_flow_area(), diameters, equation)
    }

    fn write_shell_flow(&self, air: &Flow, sheet: &mut Worksheet) {
        self.air.write_flow(air, sheet);
    }

    fn shell_film(&self, air: &Flow, own: Option<&OwnModel>, sheet: &mut Worksheet) -> f64 {
        let (side, h_per_j) = (air.side(), self.air.h_per_j(air));
        if let Some(j_mod) = own.and_then(|own| own.write(Q::JMod, sheet)) {
            let h = self
                .surfaces
                .fins
                .and_then(|fins| fins.film_coefficient(1.0 / (j_mod * h_per_j), 0.0));
            let equation = format_args!("solves η h_shell = j_mod g cp_{side}/pr_{side}^(2/3)");
            let h = sheet.result(Q::HShell, equation, h.unwrap_or(f64::NAN));
            self.write_shell_groups(air, h, sheet);
            return h;
        }
        let j = correlate(Q::J, own, sheet, |sheet| {
            let (factors, name) = self.published(sheet);
            by(name, factors.j)
        });
        let h = sheet.result(Q::HShell, format_args!("j g cp_{side}/pr_{side}^(2/3)"), j * h_per_j);
        self.air.write_finned_film(air, h, self.surfaces.efficiency(h), sheet);
        h
    }

    fn write_shell_groups(&self, air: &Flow, h: f64, sheet: &mut Worksheet) {
        let side = air.side();
        sheet.result(
            Q::J,
            format_args!("h_shell pr_{side}^(2/3)/(g cp_{side})"),
            h / self.air.h_per_j(air),
        );
        self.air.write_finned_film(air, h, self.surfaces.efficiency(h), sheet);
    }

    fn shell_friction_result(&self) -> Q {
        Q::F
    }

    fn shell_drop(&self, air: &Flow, sheet: &mut Worksheet) -> DropLaw {
        self.air.drop_law(air, sheet)
    }

    /// A published f holds the entrance and exit losses, so any that are given are taken out of it.
    fn shell_friction(&self, air: &Flow, law: DropLaw, sheet: &mut Worksheet) -> Correlated {
        let (factors, name) = self.published(sheet);
        if self.coil.end_losses == [0.0; 2] {
            return by(name, factors.f);
        }
        sheet.step("f_apparent", "", name, factors.f);
        by(
            "f_apparent, minus the entrance and exit losses",
            factors.f - self.air.end_losses(air) / law.per_friction,
        )
    }

    fn write_shell_drop(
        &self,
        air: &Flow,
        _friction: f64,
        dp: f64,
        room: Option<f64>,
        sheet: &mut Worksheet,
    ) {
        self.air.write_pumping(air, dp, room, sheet);
    }

    fn check_against_limits(
        &self,
        tube_side: Side,
        values: &Values,
        limits: &Values,
        findings: &mut Vec<Finding>,
    ) {
        self.circuiting.check(tube_side, values, limits, findings);
    }

    fn unused_keys(&self, reliance: Reliance) -> Vec<&'static str> {
        let Reliance { task, on_shell_film, on_shell_drop } = reliance;
        let uses_model = on_shell_film || task.predicts();
        let (is_wavy, is_louvered) = (
            matches!(self.coil.fin_type, FinType::Wavy(_)),
            matches!(self.coil.fin_type, FinType::Louvered(_)),
        );
        keys_if(&[
            (!uses_model, &["model"]),
            (!(is_louvered && uses_model), &["louver_height", "louver_pitch"]),
            (!is_wavy, &["wave_depth", "wave_half_length"]),
            (!on_shell_drop, &["entrance_loss", "exit_loss"]),
            (self.circuiting.is_overruled(), &["passes"]),
            (self.coil.rows == 1, &["layout"]),
            (task == Task::Size, &["tube_length"]),
        ])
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
            NuTube,
            VTube,
            VShell,
            UInside,
        ]
    }

    fn is_sized(&self) -> bool {
        self.coil.length.is_some()
    }

    fn resized(&self, length: f64) -> Box<dyn Geometry> {
        Box::new(Self::new(
            Coil { length: Some(length), ..self.coil },
            self.circuiting,
            self.correlation,
        ))
    }
}
