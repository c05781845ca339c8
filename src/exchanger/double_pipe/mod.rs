//! A double pipe or a train of hairpins, plain or with longitudinal fins.

use std::f64::consts::PI;

use super::body::TypeEntry;
use super::model::{Model, Range, RangeVariable as V, choose};
use super::tubes;
use super::tubes::geometry::{
    Extent, Film, Geometry, Surfaces, Tube, fits, mm, momentum_flux, shell_nusselt,
    tube_coefficient, tube_reynolds,
};
use crate::base::error::Result;
use crate::base::keys::Table;
use crate::base::units::Dimension;
use crate::physics::thermal::Side;
use crate::physics::thermal::fin::Fins;
use crate::physics::thermal::tube::{Correlated, Duct};
use crate::results::{Quantity as Q, Worksheet};
use crate::stream::Flow;

const KEYS: &[&str] =
    &["shell_id", "legs", "tubes", "fin_count", "fin_height", "fin_thickness", "fin_conductivity"];

pub(super) const TYPE: TypeEntry = TypeEntry {
    name: "double-pipe",
    read: |table, streams| tubes::read(table, streams, KEYS, read),
    #[cfg(test)]
    models,
};

#[derive(Debug)]
struct PipeMethod {
    model: Model,
    nusselt: fn(Duct) -> Correlated,
}

const RANGES: &[Range] = &[
    Range(V::ReTube, 0.0, 5e6),
    Range(V::PrTube, 0.5, 2000.0),
    Range(V::ReShell, 0.0, 5e6),
    Range(V::PrShell, 0.5, 2000.0),
];

static METHODS: [&PipeMethod; 2] = [
    &PipeMethod {
        model: Model {
            name: "gnielinski",
            source: "Gnielinski (1976), blended with Sieder and Tate (1936)",
            ranges: RANGES,
        },
        nusselt: Duct::blended,
    },
    &PipeMethod {
        model: Model {
            name: "petukhov",
            source: "Petukhov (1970), Hausen (1943), and Sieder and Tate (1936)",
            ranges: RANGES,
        },
        nusselt: Duct::petukhov,
    },
];

fn models() -> Vec<&'static Model> {
    METHODS.iter().map(|method| &method.model).collect()
}

#[derive(Clone, Copy, Debug)]
struct DoublePipe {
    method: &'static PipeMethod,
    tube: Tube,
    tubes: f64,
    shell: f64,
    leg_length: f64,
    legs: Option<f64>,
    fins: FinSet,
}

/// The fins on one tube; all zero for a plain one.
#[derive(Clone, Copy, Debug, Default)]
struct FinSet {
    count: f64,
    height: f64,
    thickness: f64,
    conductivity: f64,
}

fn read(table: &Table) -> Result<Box<dyn Geometry>> {
    let tube = Tube::read(table)?;
    let fins = match table.optional("fin_count", |field| field.whole(0..=1000))?.unwrap_or(0) {
        0 if table.get("fin_count").is_none() && table.get("fin_height").is_some() => {
            return Err(table.lacks(&["fin_count"]));
        }
        0 => FinSet::default(),
        count => FinSet {
            count: count.into(),
            height: table.require("fin_height")?.length()?,
            thickness: table.require("fin_thickness")?.length()?,
            conductivity: table
                .optional("fin_conductivity", |field| field.positive(Dimension::CONDUCTIVITY))?
                .unwrap_or(tube.conductivity),
        },
    };
    let pipe = DoublePipe {
        method: choose(table, &METHODS, |method| &method.model)?,
        tube,
        tubes: table.optional("tubes", |field| field.whole(1..=10_000))?.unwrap_or(1).into(),
        shell: table.require("shell_id")?.length()?,
        leg_length: table.require("tube_length")?.length()?,
        legs: table.optional("legs", |field| field.whole(1..=1_000_000))?.map(f64::from),
        fins,
    };
    let across = tube.outer + 2.0 * fins.height;
    fits(table, "shell_id", tube.outer < pipe.shell, || {
        format!("`tube_od`, {}, does not fit in `shell_id`, {}", mm(tube.outer), mm(pipe.shell))
    })?;
    fits(table, "fin_height", across <= pipe.shell * (1.0 + 1e-9), || {
        format!(
            "`tube_od` and twice `fin_height` come to {}, which does not fit in `shell_id`, {}",
            mm(across),
            mm(pipe.shell)
        )
    })?;
    fits(table, "fin_count", fins.count * fins.thickness < PI * tube.outer, || {
        format!(
            "`fin_count` fins of this `fin_thickness` do not fit around `tube_od`, {}",
            mm(tube.outer)
        )
    })?;
    fits(
        table,
        "tubes",
        pipe.tubes == 1.0 || pipe.tubes * across * across <= 0.9 * pipe.shell * pipe.shell,
        || {
            format!(
                "so many `tubes`, each {} across, do not fit in `shell_id`, {}",
                mm(across),
                mm(pipe.shell)
            )
        },
    )?;
    Ok(Box::new(pipe))
}

impl DoublePipe {
    /// Along the flow.
    fn length(&self) -> f64 {
        self.leg_length * self.legs.unwrap_or(2.0)
    }

    fn tube_flow_area(&self) -> f64 {
        self.tubes * self.tube.bore_area()
    }

    fn annulus_area(&self) -> f64 {
        PI * (self.shell.powi(2) - self.tubes * self.tube.outer.powi(2)) / 4.0
            - self.tubes * self.fins.count * self.fins.height * self.fins.thickness
    }

    fn heated_perimeter(&self) -> f64 {
        self.tubes * (PI * self.tube.outer + 2.0 * self.fins.count * self.fins.height)
    }

    /// For the Reynolds number and the pressure drop.
    fn hydraulic_diameter(&self) -> f64 {
        4.0 * self.annulus_area() / (self.heated_perimeter() + PI * self.shell)
    }

    /// For the Nusselt number.
    fn equivalent_diameter(&self) -> f64 {
        4.0 * self.annulus_area() / self.heated_perimeter()
    }

    fn duct(&self, flow: &Flow, re: f64, diameter: f64) -> Duct {
        Duct {
            re,
            pr: flow.properties.prandtl(),
            slenderness: diameter / self.leg_length,
            viscosity_ratio: flow.viscosity_ratio,
        }
    }

    /// The pressure drop for a friction factor of one.
    fn drop_per_friction(&self, flow: &Flow, area: f64, diameter: f64) -> f64 {
        2.0 * self.length() / diameter * momentum_flux(flow, area)
    }

    fn shell_reynolds(&self, flow: &Flow, sheet: &mut Worksheet) -> f64 {
        let side = flow.side();
        sheet.values.set(Q::PrShell, flow.properties.prandtl());
        let re = flow.mass_flow * self.hydraulic_diameter()
            / (self.annulus_area() * flow.properties.viscosity);
        sheet.result(
            Q::ReShell,
            format_args!("m_{side} d_hydraulic/(flow_area_shell mu_{side})"),
            re,
        )
    }
}

impl Geometry for DoublePipe {
    fn surfaces(&self) -> Surfaces {
        let FinSet { count, height, thickness, conductivity } = self.fins;
        let length = self.tubes * self.length();
        let plain = self.tube.surfaces(length, self.equivalent_diameter());
        let fin_area = count * length * (2.0 * height + thickness);
        let outside = fin_area + plain.outside - count * length * thickness;
        Surfaces {
            outside,
            fins: (count > 0.0).then_some(Fins {
                height,
                thickness,
                conductivity,
                area_share: fin_area / outside,
            }),
            ..plain
        }
    }

    fn describe(&self, sheet: &mut Worksheet) {
        let hairpin = Self { legs: Some(2.0), ..*self }.surfaces();
        sheet.step(
            "length",
            "m",
            "tube_length × legs",
            self.legs.map_or(f64::NAN, |_| self.length()),
        );
        sheet.step("area_per_hairpin", "m2", "the outside area of two legs", hairpin.outside);
        sheet.step(
            "fin_share",
            "",
            "the fins' share of the outside area",
            hairpin.fins.map_or(f64::NAN, |fins| fins.area_share),
        );
        sheet.step("flow_area_shell", "m2", "the annulus, less the fins", self.annulus_area());
        sheet.step(
            "d_hydraulic",
            "m",
            "4 flow_area_shell over the wetted perimeter",
            self.hydraulic_diameter(),
        );
        sheet.step(
            "d_shell",
            "m",
            "4 flow_area_shell over the heated perimeter",
            self.equivalent_diameter(),
        );
        sheet.step("flow_area_tube", "m2", "the bore of all the tubes", self.tube_flow_area());
    }

    fn model(&self) -> Result<&'static Model> {
        Ok(&self.method.model)
    }

    fn models(&self) -> Vec<&'static Model> {
        models()
    }

    fn tube_film(&self, flow: &Flow, sheet: &mut Worksheet) -> Film {
        let (area, diameter) = (self.tube_flow_area(), self.tube.inner);
        let duct = self.duct(flow, tube_reynolds(flow, area, diameter, sheet), diameter);
        self.method.model.check(&[(V::ReTube, duct.re), (V::PrTube, duct.pr)], sheet);
        let friction = duct.friction(flow.side() == Side::Cold).value;
        sheet.values.set(Q::FTube, friction);
        Film {
            h: tube_coefficient(flow, (self.method.nusselt)(duct), diameter, sheet),
            dp: friction * self.drop_per_friction(flow, area, diameter),
        }
    }

    fn shell_film(&self, flow: &Flow, sheet: &mut Worksheet) -> Film {
        let diameter = self.hydraulic_diameter();
        let duct = self.duct(flow, self.shell_reynolds(flow, sheet), diameter);
        self.method.model.check(&[(V::ReShell, duct.re), (V::PrShell, duct.pr)], sheet);
        let (nusselt, friction) =
            ((self.method.nusselt)(duct), duct.friction(flow.side() == Side::Cold));
        Film {
            h: sheet.result(Q::NuShell, nusselt.equation, nusselt.value)
                * flow.properties.conductivity
                / self.equivalent_diameter(),
            dp: sheet.result(Q::FShell, friction.equation, friction.value)
                * self.drop_per_friction(flow, self.annulus_area(), diameter),
        }
    }

    fn tube_friction(&self, flow: &Flow, sheet: &mut Worksheet) {
        let friction =
            flow.dp / self.drop_per_friction(flow, self.tube_flow_area(), self.tube.inner);
        sheet.result(Q::FTube, "dp_tube ρ d_tube/(2 length G²), G = m/flow_area_tube", friction);
    }

    fn reduce_shell(&self, flow: &Flow, h: f64, _room: f64, sheet: &mut Worksheet) {
        self.shell_reynolds(flow, sheet);
        shell_nusselt(flow, h, self.equivalent_diameter(), sheet);
        let friction =
            flow.dp / self.drop_per_friction(flow, self.annulus_area(), self.hydraulic_diameter());
        sheet.result(
            Q::FShell,
            "dp_shell ρ d_hydraulic/(2 length G²), G = m/flow_area_shell",
            friction,
        );
    }

    fn results(&self) -> &'static [Q] {
        use crate::results::Quantity::*;
        &[
            ReTube,
            ReShell,
            PrTube,
            PrShell,
            HTube,
            HShell,
            NuShell,
            FinEfficiency,
            SurfaceEfficiency,
            FTube,
            FShell,
            DpTube,
            DpShell,
        ]
    }

    fn extent(&self) -> Extent {
        Extent::Legs
    }

    fn is_sized(&self) -> bool {
        self.legs.is_some()
    }

    fn resized(&self, legs: f64) -> Box<dyn Geometry> {
        Box::new(Self { legs: Some(legs), ..*self })
    }
}
