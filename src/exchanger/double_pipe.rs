//! A double pipe or a train of hairpins, plain or with longitudinal fins.

use std::f64::consts::PI;
use std::sync::Arc;

use super::body::{Body, Construction, RequiredSize, TypeContext, TypeEntry};
use super::headlines::IN_A_SHELL;
use super::sources::FilmKeys;
use super::surface::{DropLaw, Face, Groups, Surface, TwoPhaseSurface, Wetted, check_range};
use super::tube::{self, Bore, DuctMethod, Tube, describe_tubes, duct, inner_diameter};
use crate::base::error::Result;
use crate::base::keys::{Table, Task, keys};
use crate::base::text::mm;
use crate::base::units::Dimension;
use crate::physics::thermal::Side;
use crate::physics::thermal::fin::Fins;
use crate::physics::thermal::model::{Model, Range, RangeVariable as V};
use crate::physics::thermal::tube::{Correlated, Duct};
use crate::physics::thermal::two_phase::WettedShape;
use crate::results::{Quantity as Q, Worksheet};
use crate::stream::LocalState;

keys! { mod key in "double-pipe":
    SHELL_ID "shell_id": AMOUNT => "the inside diameter of the outer pipe or the shell";
    LEGS "legs": AMOUNT => "the number of straight lengths in series. A hairpin has two. `size` finds this";
    TUBES "tubes": AMOUNT.or("1") => "the number of inner tubes";
    FIN_COUNT "fin_count" FIN_HEIGHT "fin_height" FIN_THICKNESS "fin_thickness": AMOUNT.otherwise("none") =>
        "longitudinal fins on each tube";
    FIN_CONDUCTIVITY "fin_conductivity": AMOUNT.otherwise("the tube's") => "the fins' thermal conductivity";
}

pub(super) const TYPE: TypeEntry = TypeEntry {
    name: "double-pipe",
    keys: key::ALL,
    arranged_by: &[],
    films: FilmKeys::Tubes,
    read,
    models: || METHODS.iter().map(|method| &method.duct.model).collect(),
};

const RESULTS: &[Q] = {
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
};

#[derive(Debug)]
struct PipeMethod {
    duct: DuctMethod,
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

static METHODS: [PipeMethod; 2] = [
    PipeMethod {
        duct: DuctMethod {
            model: Model {
                name: "gnielinski",
                source: "Gnielinski (1976, 2013) in the tube, and (2009) in the annulus",
                ranges: RANGES,
            },
            nusselt: Duct::gnielinski,
            friction: Duct::friction,
        },
        uses_heated_diameter: false,
    },
    PipeMethod {
        duct: DuctMethod {
            model: Model {
                name: "petukhov",
                source: "Petukhov (1970), Hausen (1943), and Sieder and Tate (1936), with the annulus's h on its heated diameter",
                ranges: RANGES,
            },
            nusselt: Duct::petukhov,
            friction: Duct::stepped_friction,
        },
        uses_heated_diameter: true,
    },
];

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

fn read(table: &Table, context: &TypeContext) -> Result<Construction> {
    let tube = Tube::read(table)?;
    let fins = match table.optional(key::FIN_COUNT, |field| field.whole(0..=1000))?.unwrap_or(0) {
        0 if table.get(key::FIN_COUNT).is_none() && table.get(key::FIN_HEIGHT).is_some() => {
            return Err(table.lacks(&[key::FIN_COUNT]));
        }
        0 => FinSet::default(),
        count => FinSet {
            count: count.into(),
            height: table.require(key::FIN_HEIGHT)?.length()?,
            thickness: table.require(key::FIN_THICKNESS)?.length()?,
            conductivity: table
                .optional(key::FIN_CONDUCTIVITY, |field| field.positive(Dimension::CONDUCTIVITY))?
                .unwrap_or(tube.conductivity),
        },
    };
    let pipe = DoublePipe {
        method: context.choose(&METHODS, |method| &method.duct.model)?,
        tube,
        tubes: table.read(key::TUBES, |field| field.whole(1..=10_000))?.into(),
        shell: inner_diameter(&table.require(key::SHELL_ID)?)?,
        leg_length: table.require(tube::key::TUBE_LENGTH)?.length()?,
        legs: table.optional(key::LEGS, |field| field.whole(1..=1_000_000))?.map(f64::from),
        fins,
    };
    let across = tube.outer + 2.0 * fins.height;
    let [od, shell, whole] = [tube.outer, pipe.shell, across].map(mm);
    table.fits(key::SHELL_ID, tube.outer < pipe.shell, || {
        format!("`tube_od`, {od}, does not fit in `shell_id`, {shell}")
    })?;
    table.fits(key::FIN_HEIGHT, across <= pipe.shell * (1.0 + 1e-9), || {
        format!("`tube_od` and twice `fin_height` come to {whole}, which does not fit in `shell_id`, {shell}")
    })?;
    table.fits(key::FIN_COUNT, fins.count * fins.thickness < PI * tube.outer, || {
        format!("`fin_count` fins of this `fin_thickness` do not fit around `tube_od`, {od}")
    })?;
    let has_room =
        pipe.tubes == 1.0 || pipe.tubes * across * across <= 0.9 * pipe.shell * pipe.shell;
    table.fits(key::TUBES, has_room, || {
        format!("so many `tubes`, each {whole} across, do not fit in `shell_id`, {shell}")
    })?;
    table.idle_if(|task| task == Task::Size, &[key::LEGS]);
    let model = &pipe.method.duct.model;
    table.caution_if(|_| pipe.method.uses_heated_diameter, || format!(
        "`{}` takes the annulus's Re on its hydraulic diameter, but its Nu on the diameter of the heated perimeter, which is {:.2} times as large. That is the published method; `gnielinski` takes both on the hydraulic diameter.",
        model.name, pipe.nusselt_diameter() / pipe.hydraulic_diameter()));
    let help = "a straight exchanger has legs = 1, and each hairpin adds two; or let `hxrig size` find them";
    let construction = Construction::new(pipe, Ok(model)).sized_by(key::LEGS, table, help);
    Ok(Construction { results: RESULTS, headlines: &IN_A_SHELL, ..construction })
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

    fn annulus(&self, wet: &Wetted) -> Duct {
        duct(wet, self.leg_length / self.hydraulic_diameter())
    }
}

/// Outside the tubes.
impl Surface for DoublePipe {
    fn face(&self) -> Face {
        let FinSet { count, height, thickness, conductivity } = self.fins;
        let length = self.tubes * self.length();
        let plain = self.tube.outside(length, self.nusselt_diameter());
        let fin_area = count * length * (2.0 * height + thickness);
        let area = fin_area + plain.area - count * length * thickness;
        let fins = Fins::straight(height, thickness, conductivity, fin_area / area);
        Face { area, fins: (count > 0.0).then_some(fins), has_transition: true, ..plain }
    }

    fn groups(&self, at: &LocalState, sheet: &mut Worksheet) -> Groups {
        let diameter = ("d_hydraulic", self.hydraulic_diameter());
        self.face().duct_groups(at, ("flow_area_shell", self.annulus_area()), diameter, sheet)
    }

    fn film(&self, wet: &Wetted, sheet: &mut Worksheet) -> Correlated {
        let (duct, method) = (self.annulus(wet), &self.method.duct);
        check_range(&method.model, &[(V::ReShell, duct.re), (V::PrShell, duct.pr)], sheet);
        self.plain_annulus().map_or_else(|| (method.nusselt)(duct), |a| duct.annulus(a))
    }

    fn two_phase(&self) -> Option<TwoPhaseSurface> {
        let duct = TwoPhaseSurface::duct(
            WettedShape::tube(self.hydraulic_diameter()),
            self.annulus_area(),
            self.length(),
        );
        Some(TwoPhaseSurface { unlike: Some("an annulus"), ..duct })
    }

    fn drop_law(&self, wet: &Wetted, _: &mut Worksheet) -> DropLaw {
        let equation = "2 f_shell (length/d_hydraulic) ρ v_shell²";
        DropLaw::along(
            wet,
            self.annulus_area(),
            self.length() / self.hydraulic_diameter(),
            equation,
        )
    }

    fn friction(&self, wet: &Wetted, _: DropLaw, _: &mut Worksheet) -> Correlated {
        let (duct, heated) = (self.annulus(wet), wet.at.side == Side::Cold);
        match self.plain_annulus() {
            Some(a) => duct.annulus_friction(a, heated),
            None => (self.method.duct.friction)(duct, heated),
        }
    }
}

impl Body for DoublePipe {
    fn surfaces(&self) -> [Arc<dyn Surface>; 2] {
        let bore = Bore {
            face: self.tube.inside(self.tubes * self.length()),
            method: &self.method.duct,
            flow_area: self.tube_flow_area(),
            straight: self.leg_length,
            length: self.length(),
            turning: 0.0,
            drop_equation: "2 f_tube (length/d_tube) ρ v_tube²",
        };
        [Arc::new(bore), Arc::new(*self)]
    }

    fn wall(&self) -> f64 {
        self.tube.wall(self.tubes * self.length())
    }

    fn describe(&self, sheet: &mut Worksheet) {
        let hairpin = Self { legs: Some(2.0), ..*self }.face();
        let equation = "tube_length × legs";
        sheet.step("length", "m", equation, self.legs.map_or(f64::NAN, |_| self.length()));
        sheet.step("area_per_hairpin", "m2", "the outside area of two legs", hairpin.area);
        sheet.step(
            "fin_share",
            "",
            "the fins' share of the outside area",
            hairpin.fins.map_or(f64::NAN, |fins| fins.area_share),
        );
        sheet.step("flow_area_shell", "m2", "the annulus, minus the fins", self.annulus_area());
        let equation = "4 flow_area_shell over the wetted perimeter";
        sheet.step("d_hydraulic", "m", equation, self.hydraulic_diameter());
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
        describe_tubes(self, self.legs.is_some(), sheet);
    }

    fn resized(&self, legs: f64) -> Arc<dyn Body> {
        Arc::new(Self { legs: Some(legs), ..*self })
    }

    fn built(
        &self,
        required: RequiredSize,
        _: &dyn Fn(&Arc<dyn Body>) -> bool,
        sheet: &mut Worksheet,
    ) -> Option<Arc<dyn Body>> {
        let equation = "area_required over a hairpin's area";
        let hairpins = sheet.result(Q::HairpinsRequired, equation, required.size / 2.0);
        let whole = sheet.result(Q::Hairpins, "rounded up", (hairpins * (1.0 - 1e-9)).ceil());
        sheet.result(Q::Oversurface, "area/area_required − 1", whole / hairpins - 1.0);
        Some(self.resized(2.0 * whole))
    }
}
