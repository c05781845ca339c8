//! A double pipe or a train of hairpins, plain or with longitudinal fins.

use std::f64::consts::PI;

use super::body::{TypeEntry, keys_if};
use super::film::{DropLaw, FlowGroups};
use super::model::{Model, Range, RangeVariable as V, choose};
use super::own_model::OwnModel;
use super::tubes;
use super::tubes::geometry::{
    Bore, Extent, Geometry, IN_THE_SHELL, Reliance, Surfaces, shell_film_from_nusselt,
};
use super::tubes::tube::{Tube, fits, inner_diameter, mm};
use crate::base::error::Result;
use crate::base::keys::{Field, Table};
use crate::base::units::Dimension;
use crate::physics::thermal::Side;
use crate::physics::thermal::fin::Fins;
use crate::physics::thermal::tube::{Correlated, Duct};
use crate::results::{Quantity as Q, Task, Worksheet};
use crate::stream::Flow;

const KEYS: &[&str] =
    &["shell_id", "legs", "tubes", "fin_count", "fin_height", "fin_thickness", "fin_conductivity"];

pub(super) const TYPE: TypeEntry = TypeEntry {
    name: "double-pipe",
    read: |table, streams, choice| tubes::read(table, streams, choice, KEYS, read),
    models,
};

#[derive(Debug)]
struct PipeMethod {
    model: Model,
    nusselt: fn(Duct) -> Correlated,
    friction: fn(Duct, bool) -> Correlated,
    /// Kern's custom: the annulus is taken as a tube, and its Nu is divided by the diameter of the
    /// heated perimeter, although it was found on the hydraulic one.
    uses_heated_diameter: bool,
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
            source: "Gnielinski (1976, 2013) in the tube, and (2009) in the annulus",
            ranges: RANGES,
        },
        nusselt: Duct::gnielinski,
        friction: Duct::friction,
        uses_heated_diameter: false,
    },
    &PipeMethod {
        model: Model {
            name: "petukhov",
            source: "Petukhov (1970), Hausen (1943), and Sieder and Tate (1936), with the annulus's h on its heated diameter",
            ranges: RANGES,
        },
        nusselt: Duct::petukhov,
        friction: Duct::stepped_friction,
        uses_heated_diameter: true,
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

fn read(table: &Table, model: Option<&Field>) -> Result<Box<dyn Geometry>> {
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
        method: choose(model, &METHODS, |method| &method.model)?,
        tube,
        tubes: table.optional("tubes", |field| field.whole(1..=10_000))?.unwrap_or(1).into(),
        shell: inner_diameter(&table.require("shell_id")?)?,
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

    fn nusselt_diameter(&self) -> f64 {
        match self.method.uses_heated_diameter {
            true => 4.0 * self.annulus_area() / self.heated_perimeter(),
            false => self.hydraulic_diameter(),
        }
    }

    /// The ratio of its diameters, if the model takes it as a plain annulus and not as a tube.
    fn plain_annulus(&self) -> Option<f64> {
        let is_plain = self.tubes == 1.0 && self.fins.count == 0.0;
        (is_plain && !self.method.uses_heated_diameter).then(|| self.tube.outer / self.shell)
    }

    /// The flow outside the tubes, whose Reynolds number is on the sheet.
    fn annulus(&self, flow: &Flow, sheet: &Worksheet) -> Duct {
        Duct {
            re: sheet.values.or_nan(Q::ReShell),
            pr: flow.properties.prandtl(),
            slenderness: self.hydraulic_diameter() / self.leg_length,
            viscosity_ratio: flow.viscosity_ratio,
        }
    }
}

impl Geometry for DoublePipe {
    fn surfaces(&self) -> Surfaces {
        let FinSet { count, height, thickness, conductivity } = self.fins;
        let length = self.tubes * self.length();
        let plain = self.tube.surfaces(length, self.nusselt_diameter());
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
        sheet.step("flow_area_shell", "m2", "the annulus, minus the fins", self.annulus_area());
        sheet.step(
            "d_hydraulic",
            "m",
            "4 flow_area_shell over the wetted perimeter",
            self.hydraulic_diameter(),
        );
        sheet.step(
            "d_shell",
            "m",
            if self.method.uses_heated_diameter {
                "4 flow_area_shell over the heated perimeter"
            } else {
                "d_hydraulic"
            },
            self.nusselt_diameter(),
        );
        sheet.step("flow_area_tube", "m2", "the bore of all the tubes", self.tube_flow_area());
    }

    fn model(&self) -> Result<&'static Model> {
        Ok(&self.method.model)
    }

    fn models(&self) -> Vec<&'static Model> {
        models()
    }

    fn bore(&self) -> Bore {
        Bore {
            flow_area: self.tube_flow_area(),
            length: self.leg_length,
            is_straight_and_smooth: true,
        }
    }

    fn tube_nusselt(&self, duct: Duct, sheet: &mut Worksheet) -> Correlated {
        self.method.model.check(&[(V::ReTube, duct.re), (V::PrTube, duct.pr)], sheet);
        (self.method.nusselt)(duct)
    }

    fn tube_friction(&self, duct: Duct, heated: bool) -> Correlated {
        (self.method.friction)(duct, heated)
    }

    fn tube_drop(&self, flow: &Flow) -> DropLaw {
        let equation = "2 f_tube (length/d_tube) ρ v_tube²";
        DropLaw::along(flow, self.tube_flow_area(), self.length() / self.tube.inner, equation)
    }

    fn write_shell_flow(&self, flow: &Flow, sheet: &mut Worksheet) {
        let groups = FlowGroups { diameter: "d_hydraulic", ..IN_THE_SHELL };
        groups.write(flow, self.annulus_area(), self.hydraulic_diameter(), sheet);
    }

    fn shell_film(&self, flow: &Flow, own: Option<&OwnModel>, sheet: &mut Worksheet) -> f64 {
        shell_film_from_nusselt(flow, self.nusselt_diameter(), own, sheet, |sheet| {
            let duct = self.annulus(flow, sheet);
            self.method.model.check(&[(V::ReShell, duct.re), (V::PrShell, duct.pr)], sheet);
            self.plain_annulus().map_or_else(|| (self.method.nusselt)(duct), |a| duct.annulus(a))
        })
    }

    fn shell_drop(&self, flow: &Flow, _sheet: &mut Worksheet) -> DropLaw {
        let equation = "2 f_shell (length/d_hydraulic) ρ v_shell²";
        DropLaw::along(
            flow,
            self.annulus_area(),
            self.length() / self.hydraulic_diameter(),
            equation,
        )
    }

    fn shell_friction(&self, flow: &Flow, _law: DropLaw, sheet: &mut Worksheet) -> Correlated {
        let (duct, heated) = (self.annulus(flow, sheet), flow.side() == Side::Cold);
        self.plain_annulus().map_or_else(
            || (self.method.friction)(duct, heated),
            |a| duct.annulus_friction(a, heated),
        )
    }

    fn unused_keys(&self, reliance: Reliance) -> Vec<&'static str> {
        keys_if(&[
            (self.fins.count == 0.0, &["fin_height", "fin_thickness", "fin_conductivity"]),
            (reliance.task == Task::Size, &["legs"]),
        ])
    }

    fn cautions(&self, _reliance: Reliance) -> Vec<String> {
        let ratio = self.nusselt_diameter() / self.hydraulic_diameter();
        let caution = || {
            format!(
                "`{}` takes the annulus's Re on its hydraulic diameter, but its Nu on the diameter of the heated perimeter, which is {ratio:.2} times as large. That is the published method; `gnielinski` takes both on the hydraulic diameter.",
                self.method.model.name
            )
        };
        self.method.uses_heated_diameter.then(caution).into_iter().collect()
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
            NuTube,
            VTube,
            VShell,
            UInside,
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
