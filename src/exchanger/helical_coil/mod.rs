//! A helical coil in a shell, with or without a central core.

use std::f64::consts::PI;

use super::body::{TypeEntry, keys_if};
use super::film::DropLaw;
use super::model::{Model, Range, RangeVariable as V, choose};
use super::own_model::OwnModel;
use super::tubes;
use super::tubes::geometry::{Bore, Geometry, Reliance, Surfaces, shell_film_from_nusselt};
use super::tubes::tube::{Tube, fits, inner_diameter, mm};
use crate::base::error::Result;
use crate::base::keys::{Field, Table};
use crate::base::units::Dimension;
use crate::physics::thermal::tube::{Correlated, Duct, by, filonenko};
use crate::results::{Quantity as Q, Task, Worksheet};
use crate::stream::Flow;

const KEYS: &[&str] = &["shell_id", "core_diameter", "coil_diameter", "coil_pitch"];

pub(super) const TYPE: TypeEntry = TypeEntry {
    name: "helical-coil",
    read: |table, streams, choice| tubes::read(table, streams, choice, KEYS, read),
    models,
};

#[derive(Debug)]
struct HelicalMethod {
    model: Model,
    counts_core: bool,
}

/// It was fitted to water alone; these are the Prandtl numbers of water from 100 to 0 °C.
const RANGES: &[Range] = &[Range(V::PrTube, 1.7, 14.0), Range(V::PrShell, 1.7, 14.0)];

static METHODS: [&HelicalMethod; 2] = [
    &HelicalMethod {
        model: Model { name: "salimpour", source: "Salimpour (2009)", ranges: RANGES },
        counts_core: false,
    },
    &HelicalMethod {
        model: Model {
            name: "salimpour-core",
            source: "Salimpour (2009), with the core as Fogaça et al. (2020) propose",
            ranges: RANGES,
        },
        counts_core: true,
    },
];

fn models() -> Vec<&'static Model> {
    METHODS.iter().map(|method| &method.model).collect()
}

#[derive(Clone, Copy, Debug)]
struct HelicalCoil {
    method: &'static HelicalMethod,
    tube: Tube,
    shell: f64,
    core: f64,
    coil: f64,
    pitch: f64,
    length: Option<f64>,
}

fn read(table: &Table, model: Option<&Field>) -> Result<Box<dyn Geometry>> {
    let coil = HelicalCoil {
        method: choose(model, &METHODS, |method| &method.model)?,
        tube: Tube::read(table)?,
        shell: inner_diameter(&table.require("shell_id")?)?,
        core: table
            .optional("core_diameter", |field| field.not_negative(Dimension::LENGTH))?
            .unwrap_or(0.0),
        coil: table.require("coil_diameter")?.length()?,
        pitch: table.require("coil_pitch")?.length()?,
        length: table.optional("tube_length", Field::length)?,
    };
    // A coil may be wound tight, or touch its shell or core.
    let within = |inner: f64, outer: f64| inner <= outer * (1.0 + 1e-9);
    let tube = coil.tube.outer;
    fits(table, "coil_pitch", within(tube, coil.pitch), || {
        format!("`coil_pitch`, {}, is less than `tube_od`, {}", mm(coil.pitch), mm(tube))
    })?;
    fits(table, "coil_diameter", within(coil.coil + tube, coil.shell), || {
        format!(
            "`coil_diameter` and `tube_od` come to {}, which does not fit in `shell_id`, {}",
            mm(coil.coil + tube),
            mm(coil.shell)
        )
    })?;
    fits(table, "core_diameter", within(coil.core + tube, coil.coil), || {
        format!(
            "`core_diameter` and `tube_od` come to {}, which is more than `coil_diameter`, {}",
            mm(coil.core + tube),
            mm(coil.coil)
        )
    })?;
    fits(table, "coil_pitch", coil.hydraulic_diameter() > 0.0, || {
        "Salimpour's hydraulic diameter is not positive for this `shell_id`, `coil_diameter` and `coil_pitch`".into()
    })?;
    Ok(Box::new(coil))
}

impl HelicalCoil {
    fn length(&self) -> f64 {
        self.length.unwrap_or(1.0)
    }

    fn gamma(&self) -> f64 {
        self.pitch / (PI * self.coil)
    }

    /// As published, it adds terms of different dimensions, and so holds only in metres.
    fn hydraulic_diameter(&self) -> f64 {
        let core = if self.method.counts_core { self.core } else { 0.0 };
        let coil = PI * self.coil * self.tube.outer / self.gamma();
        (self.shell.powi(2) - core.powi(2) - coil * self.tube.outer) / (self.shell + core + coil)
    }

    fn height(&self) -> f64 {
        self.length() * self.pitch / self.pitch.hypot(PI * self.coil)
    }

    fn curvature(&self) -> f64 {
        self.tube.inner / self.coil
    }
}

/// Schmidt (1967): Fanning's factor in a coil whose bore over its diameter is `curvature`.
fn curved_friction(re: f64, curvature: f64) -> f64 {
    if re < 2300.0 * (1.0 + 8.6 * curvature.powf(0.45)) {
        16.0 / re
            * (1.0 + 0.14 * curvature.powf(0.97) * re.powf(1.0 - 0.644 * curvature.powf(0.312)))
    } else if re < 22_000.0 {
        filonenko(re).value * (1.0 + 28_800.0 / re * curvature.powf(0.62))
    } else {
        filonenko(re).value
            * (1.0 + 0.0823 * (1.0 + curvature) * curvature.powf(0.53) * re.powf(0.25))
    }
}

impl Geometry for HelicalCoil {
    fn surfaces(&self) -> Surfaces {
        self.tube.surfaces(self.length(), self.hydraulic_diameter())
    }

    fn describe(&self, sheet: &mut Worksheet) {
        sheet.step("gamma", "", "coil_pitch/(π coil_diameter)", self.gamma());
        sheet.step(
            "coil_height",
            "m",
            "the turns times coil_pitch",
            self.length.map_or(f64::NAN, |_| self.height()),
        );
        sheet.step(
            "d_shell",
            "m",
            format_args!("the shell's hydraulic diameter, by {}", self.method.model.name),
            self.hydraulic_diameter(),
        );
        sheet.step("flow_area_tube", "m2", "the tube's bore", self.tube.bore_area());
    }

    fn model(&self) -> Result<&'static Model> {
        Ok(&self.method.model)
    }

    fn models(&self) -> Vec<&'static Model> {
        models()
    }

    fn feels_wall_viscosity(&self) -> bool {
        false
    }

    fn bore(&self) -> Bore {
        Bore {
            flow_area: self.tube.bore_area(),
            length: self.length(),
            is_straight_and_smooth: false,
        }
    }

    fn write_tube_flow(&self, re: f64, sheet: &mut Worksheet) {
        sheet.result(Q::Dean, "re_tube √(d_tube/coil_diameter)", re * self.curvature().sqrt());
    }

    fn tube_nusselt(&self, duct: Duct, sheet: &mut Worksheet) -> Correlated {
        self.method.model.check(&[(V::PrTube, duct.pr)], sheet);
        let dean = duct.re * self.curvature().sqrt();
        by(
            "Salimpour: 0.152 dean^0.431 Pr^1.06 gamma^−0.277",
            0.152 * dean.powf(0.431) * duct.pr.powf(1.06) * self.gamma().powf(-0.277),
        )
    }

    fn tube_friction(&self, duct: Duct, _heated: bool) -> Correlated {
        by(
            "Schmidt: a straight tube's factor, raised for the curvature d_tube/coil_diameter",
            curved_friction(duct.re, self.curvature()),
        )
    }

    fn tube_drop(&self, flow: &Flow) -> DropLaw {
        let equation = "2 f_tube (tube_length/d_tube) ρ v_tube²";
        DropLaw::along(flow, self.tube.bore_area(), self.length() / self.tube.inner, equation)
    }

    fn write_shell_flow(&self, flow: &Flow, sheet: &mut Worksheet) {
        let (side, fluid) = (flow.side(), flow.properties);
        sheet.values.set(Q::PrShell, fluid.prandtl());
        sheet.result(
            Q::VShell,
            format_args!(
                "4 m_{side}/(rho_{side} π (shell_id² − core_diameter²)), as if there were no coil"
            ),
            4.0 * flow.mass_flow / (fluid.density * PI * (self.shell.powi(2) - self.core.powi(2))),
        );
        sheet.result(
            Q::ReShell,
            format_args!("4 m_{side}/(π d_shell mu_{side})"),
            4.0 * flow.mass_flow / (PI * self.hydraulic_diameter() * fluid.viscosity),
        );
    }

    fn shell_film(&self, flow: &Flow, own: Option<&OwnModel>, sheet: &mut Worksheet) -> f64 {
        shell_film_from_nusselt(flow, self.hydraulic_diameter(), own, sheet, |sheet| {
            let (re, pr) = (sheet.values.or_nan(Q::ReShell), flow.properties.prandtl());
            self.method.model.check(&[(V::PrShell, pr)], sheet);
            by(
                "Salimpour: 19.64 Re^0.513 Pr^0.129 gamma^0.938",
                19.64 * re.powf(0.513) * pr.powf(0.129) * self.gamma().powf(0.938),
            )
        })
    }

    fn shell_drop(&self, flow: &Flow, _sheet: &mut Worksheet) -> DropLaw {
        let (diameter, equation) = (
            self.hydraulic_diameter(),
            "2 f_shell (coil_height/d_shell) G²/ρ, G = 4 m/(π d_shell²)",
        );
        DropLaw::along(flow, PI * diameter * diameter / 4.0, self.height() / diameter, equation)
    }

    fn shell_friction(&self, _flow: &Flow, _law: DropLaw, _sheet: &mut Worksheet) -> Correlated {
        by("none is published", f64::NAN)
    }

    fn unused_keys(&self, reliance: Reliance) -> Vec<&'static str> {
        keys_if(&[(reliance.task == Task::Size, &["tube_length"])])
    }

    fn cautions(&self, reliance: Reliance) -> Vec<String> {
        let ignores_core = self.core > 0.0 && !self.method.counts_core && reliance.on_shell_film;
        let caution = || {
            format!(
                "`{}` ignores `core_diameter`, as published; the model `salimpour-core` counts it.",
                self.method.model.name
            )
        };
        (ignores_core && reliance.task != Task::Compare).then(caution).into_iter().collect()
    }

    fn results(&self) -> &'static [Q] {
        use crate::results::Quantity::*;
        &[
            ReTube, ReShell, PrTube, PrShell, HTube, HShell, NuShell, FTube, FShell, DpTube,
            DpShell, NuTube, VTube, VShell, Dean, UInside,
        ]
    }

    fn is_sized(&self) -> bool {
        self.length.is_some()
    }

    fn resized(&self, length: f64) -> Box<dyn Geometry> {
        Box::new(Self { length: Some(length), ..*self })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The Darcy factors are those of the Python library `fluids`, whose straight tube is Colebrook's.
    #[test]
    fn curved_friction_agrees_with_another_implementation() {
        assert!((4.0 * curved_friction(250.0, 0.2) / 0.474_607_3 - 1.0).abs() < 1e-6);
        for (re, darcy) in [(1e4, 0.044_766), (5e4, 0.026_409)] {
            assert!((4.0 * curved_friction(re, 0.05) / darcy - 1.0).abs() < 0.02, "{re}");
        }
    }
}
