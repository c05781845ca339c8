//! A helical coil in a shell, with or without a central core.

use std::f64::consts::PI;

use super::body::TypeEntry;
use super::model::{Model, Range, RangeVariable as V, choose};
use super::tubes;
use super::tubes::geometry::{
    Film, Geometry, Surfaces, Tube, fits, mm, momentum_flux, shell_nusselt, tube_coefficient,
    tube_reynolds,
};
use crate::base::error::Result;
use crate::base::keys::{Field, Table};
use crate::base::units::Dimension;
use crate::physics::thermal::tube::{Correlated, smooth_friction};
use crate::results::{Quantity as Q, Worksheet};
use crate::stream::Flow;

const KEYS: &[&str] = &["shell_id", "core_diameter", "coil_diameter", "coil_pitch"];

pub(super) const TYPE: TypeEntry = TypeEntry {
    name: "helical-coil",
    read: |table, streams| tubes::read(table, streams, KEYS, read),
    #[cfg(test)]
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

fn read(table: &Table) -> Result<Box<dyn Geometry>> {
    let coil = HelicalCoil {
        method: choose(table, &METHODS, |method| &method.model)?,
        tube: Tube::read(table)?,
        shell: table.require("shell_id")?.length()?,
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

    fn shell_reynolds(&self, flow: &Flow, sheet: &mut Worksheet) -> f64 {
        let side = flow.side();
        sheet.values.set(Q::PrShell, flow.properties.prandtl());
        sheet.result(
            Q::ReShell,
            format_args!("4 m_{side}/(π d_shell mu_{side})"),
            4.0 * flow.mass_flow / (PI * self.hydraulic_diameter() * flow.properties.viscosity),
        )
    }

    /// The tube's pressure drop for a friction factor of one.
    fn drop_per_friction(&self, flow: &Flow) -> f64 {
        2.0 * self.length() / self.tube.inner * momentum_flux(flow, self.tube.bore_area())
    }
}

/// Schmidt (1967): Fanning's factor in a coil whose bore over its diameter is `curvature`.
fn curved_friction(re: f64, curvature: f64) -> f64 {
    if re < 2300.0 * (1.0 + 8.6 * curvature.powf(0.45)) {
        16.0 / re
            * (1.0 + 0.14 * curvature.powf(0.97) * re.powf(1.0 - 0.644 * curvature.powf(0.312)))
    } else if re < 22_000.0 {
        smooth_friction(re).value * (1.0 + 28_800.0 / re * curvature.powf(0.62))
    } else {
        smooth_friction(re).value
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

    fn tube_film(&self, flow: &Flow, sheet: &mut Worksheet) -> Film {
        let (re, pr) = (
            tube_reynolds(flow, self.tube.bore_area(), self.tube.inner, sheet),
            flow.properties.prandtl(),
        );
        self.method.model.check(&[(V::PrTube, pr)], sheet);
        let curvature = self.tube.inner / self.coil;
        let nusselt = Correlated {
            value: 0.152
                * (re * curvature.sqrt()).powf(0.431)
                * pr.powf(1.06)
                * self.gamma().powf(-0.277),
            equation: "Salimpour: 0.152 (Re √(d_tube/coil_diameter))^0.431 Pr^1.06 gamma^−0.277",
        };
        let friction = curved_friction(re, curvature);
        sheet.values.set(Q::FTube, friction);
        Film {
            h: tube_coefficient(flow, nusselt, self.tube.inner, sheet),
            dp: friction * self.drop_per_friction(flow),
        }
    }

    fn shell_film(&self, flow: &Flow, sheet: &mut Worksheet) -> Film {
        let (re, pr) = (self.shell_reynolds(flow, sheet), flow.properties.prandtl());
        self.method.model.check(&[(V::PrShell, pr)], sheet);
        let nusselt = 19.64 * re.powf(0.513) * pr.powf(0.129) * self.gamma().powf(0.938);
        sheet.result(Q::NuShell, "Salimpour: 19.64 Re^0.513 Pr^0.129 gamma^0.938", nusselt);
        Film { h: nusselt * flow.properties.conductivity / self.hydraulic_diameter(), dp: f64::NAN }
    }

    fn tube_friction(&self, flow: &Flow, sheet: &mut Worksheet) {
        sheet.result(
            Q::FTube,
            "dp_tube ρ d_tube/(2 tube_length G²), G = m/flow_area_tube",
            flow.dp / self.drop_per_friction(flow),
        );
    }

    fn reduce_shell(&self, flow: &Flow, h: f64, _room: f64, sheet: &mut Worksheet) {
        let diameter = self.hydraulic_diameter();
        self.shell_reynolds(flow, sheet);
        shell_nusselt(flow, h, diameter, sheet);
        let friction = flow.dp * diameter
            / (2.0 * self.height() * momentum_flux(flow, PI * diameter * diameter / 4.0));
        sheet.result(
            Q::FShell,
            "dp_shell ρ d_shell/(2 coil_height G²), G = 4 m/(π d_shell²)",
            friction,
        );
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
