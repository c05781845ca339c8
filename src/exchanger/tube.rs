//! What the types with tubes share: a tube's cross-section, and the surface inside it.

use std::f64::consts::PI;

use super::body::Body;
use super::surface::{
    DropLaw, Face, FaceWords, Groups, Surface, TwoPhaseSurface, Wetted, check_range,
};
use crate::base::error::Result;
use crate::base::keys::{Field, Key, Table, keys};
use crate::base::text::mm;
use crate::base::units::Dimension;
use crate::physics::pipe_size::PipeSize;
use crate::physics::thermal::Side;
use crate::physics::thermal::model::{Model, Range, RangeVariable as V};
use crate::physics::thermal::tube::{Correlated, Duct, smooth_friction};
use crate::physics::thermal::two_phase::WettedShape;
use crate::results::{SurfaceScope, Worksheet};
use crate::stream::LocalState;

keys! { pub mod key in "tubes":
    TUBE_OD "tube_od": AMOUNT =>
        r#"the tube's outside diameter. This, `tube_id` and `shell_id` may be a nominal pipe size: `"2 in sch 40"` or `"DN50 sch 40"` (schedules 10, 40, 80 and 160). Such a `tube_od` needs no wall"#;
    TUBE_ID "tube_id" TUBE_WALL "tube_wall": AMOUNT.gives("bore") =>
        "its inside diameter, or the thickness of its wall";
    TUBE_LENGTH "tube_length": AMOUNT =>
        "the length of one tube, or of one leg of a double pipe; `size` finds it for the other types";
    TUBE_CONDUCTIVITY "tube_conductivity": AMOUNT => "the thermal conductivity of the tube's wall";
}

/// The help for a `tube_length` that is left out.
pub const GIVE_LENGTH: &str = "give it, or let `hxrig size` find it";

pub const INSIDE: FaceWords =
    FaceWords { place: "in the tubes", area: "area_inside", diameter: "d_tube", rest: "r_inside" };
pub const OUTSIDE: FaceWords =
    FaceWords { place: "outside the tubes", area: "area", diameter: "d_shell", rest: "r_outside" };

#[derive(Clone, Copy, Debug)]
pub struct Tube {
    pub outer: f64,
    pub inner: f64,
    pub conductivity: f64,
}

impl Tube {
    pub fn read(table: &Table) -> Result<Self> {
        let outside = table.require(key::TUBE_OD)?;
        let (key, inner) =
            match (table.get(key::TUBE_ID), table.get(key::TUBE_WALL), nominal_size(&outside)?) {
                (Some(bore), ..) => (key::TUBE_ID, inner_diameter(&bore)?),
                (_, Some(wall), _) => {
                    (key::TUBE_WALL, outer_diameter(&outside)? - 2.0 * wall.length()?)
                }
                (.., Some(pipe)) => (key::TUBE_OD, pipe.inner),
                _ => return Err(table.lacks(&[key::TUBE_WALL, key::TUBE_ID])),
            };
        Self::with_bore(table, key, inner)
    }

    /// A tube whose `inner` diameter follows from `key`.
    pub fn with_bore(table: &Table, key: Key, inner: f64) -> Result<Self> {
        let outer = outer_diameter(&table.require(key::TUBE_OD)?)?;
        table.fits(key, 0.0 < inner && inner < outer, || {
            format!(
                "`{}` gives a bore of {}, which must lie between zero and `tube_od`, {}",
                key.name,
                mm(inner),
                mm(outer)
            )
        })?;
        Ok(Self {
            outer,
            inner,
            conductivity: table
                .require(key::TUBE_CONDUCTIVITY)?
                .positive(Dimension::CONDUCTIVITY)?,
        })
    }

    pub fn bore_area(&self) -> f64 {
        PI * self.inner * self.inner / 4.0
    }

    /// Of this total length, K/W.
    pub fn wall(&self, length: f64) -> f64 {
        (self.outer / self.inner).ln() / (2.0 * PI * self.conductivity * length)
    }

    /// The inside of this total length, straight and smooth.
    pub fn inside(&self, length: f64) -> Face {
        let plain = Face::plain(&SurfaceScope::TUBE, &INSIDE, PI * self.inner * length, self.inner);
        Face {
            feels_wall_viscosity: true,
            is_smooth_tube: true,
            has_transition: true,
            usual_reynolds: 20e3,
            ..plain
        }
    }

    /// Its outside, whose Nusselt number is taken on `diameter`.
    pub fn outside(&self, length: f64, diameter: f64) -> Face {
        let plain = Face::plain(&SurfaceScope::SHELL, &OUTSIDE, PI * self.outer * length, diameter);
        Face { feels_wall_viscosity: true, ..plain }
    }
}

/// A published model of the flow in a straight duct.
#[derive(Debug)]
pub struct DuctMethod {
    pub model: Model,
    pub nusselt: fn(Duct) -> Correlated,
    /// It is told whether the stream is heated.
    pub friction: fn(Duct, bool) -> Correlated,
}

pub static SMOOTH_TUBE: DuctMethod = DuctMethod {
    model: Model {
        name: "the tube side's correlation",
        source: "Gnielinski (1976, 2013)",
        ranges: &[Range(V::ReTube, 0.0, 5e6), Range(V::PrTube, 0.5, 2000.0)],
    },
    nusselt: Duct::gnielinski,
    friction: |duct, _| smooth_friction(duct.re),
};

/// The surface inside straight tubes.
#[derive(Clone, Copy, Debug)]
pub struct Bore {
    pub face: Face,
    pub method: &'static DuctMethod,
    /// Of all the tubes that the stream divides among.
    pub flow_area: f64,
    /// From one bend to the next.
    pub straight: f64,
    /// Of the stream's whole way.
    pub length: f64,
    /// The dynamic pressures that it loses in turning.
    pub turning: f64,
    pub drop_equation: &'static str,
}

/// The flow in a duct that is straight for so many `diameters`.
pub fn duct(wet: &Wetted, diameters: f64) -> Duct {
    let Groups { re, pr, .. } = wet.groups;
    Duct { re, pr, slenderness: diameters.recip(), viscosity_ratio: wet.viscosity_ratio }
}

impl Bore {
    /// The flow in it, flagged if that is outside its method's range.
    pub fn checked_duct(&self, wet: &Wetted, sheet: &mut Worksheet) -> Duct {
        let groups = [(V::ReTube, wet.groups.re), (V::PrTube, wet.groups.pr)];
        check_range(&self.method.model, &groups, sheet);
        duct(wet, self.straight / self.face.diameter)
    }
}

impl Surface for Bore {
    fn face(&self) -> Face {
        self.face
    }

    fn groups(&self, at: &LocalState, sheet: &mut Worksheet) -> Groups {
        self.face.duct_groups(
            at,
            ("flow_area_tube", self.flow_area),
            ("d_tube", self.face.diameter),
            sheet,
        )
    }

    fn film(&self, wet: &Wetted, sheet: &mut Worksheet) -> Correlated {
        (self.method.nusselt)(self.checked_duct(wet, sheet))
    }

    fn two_phase(&self) -> Option<TwoPhaseSurface> {
        let straight = TwoPhaseSurface::duct(
            WettedShape::tube(self.face.diameter),
            self.flow_area,
            self.length,
        );
        let unlike = (!self.face.is_smooth_tube).then_some("a microfin tube");
        Some(TwoPhaseSurface { turning: self.turning, unlike, ..straight })
    }

    fn drop_law(&self, wet: &Wetted, _: &mut Worksheet) -> DropLaw {
        let friction = DropLaw::along(
            wet,
            self.flow_area,
            self.length / self.face.diameter,
            self.drop_equation,
        );
        DropLaw { other: self.turning * wet.momentum_flux(self.flow_area) / 2.0, ..friction }
    }

    fn friction(&self, wet: &Wetted, _: DropLaw, _: &mut Worksheet) -> Correlated {
        (self.method.friction)(
            duct(wet, self.straight / self.face.diameter),
            wet.at.side == Side::Cold,
        )
    }
}

/// Writes the dimensions that every body with round tubes has. Its areas are known only if it `is_sized`.
pub fn describe_tubes(body: &dyn Body, is_sized: bool, sheet: &mut Worksheet) {
    let wall = "ln(Do/Di)/(2π k), over the whole length of tube, and any contact resistance";
    describe_with_wall(body, is_sized, wall, sheet);
}

/// The same for tubes of any shape, with the `equation` of their wall's resistance.
pub fn describe_with_wall(body: &dyn Body, is_sized: bool, equation: &str, sheet: &mut Worksheet) {
    let [inside, outside] = body.surfaces().map(|surface| surface.face());
    sheet.step("d_tube", "m", "the tube side's hydraulic diameter", inside.diameter);
    if is_sized {
        sheet.step("area", "m2", "the outside area", outside.area);
        sheet.step("area_inside", "m2", "the inside area", inside.area);
        sheet.step("r_wall", "K/W", equation, body.wall());
    }
}

/// The nominal size that `field` gives in place of a length, if it does.
fn nominal_size(field: &Field) -> Result<Option<PipeSize>> {
    let read = |text| {
        PipeSize::named(text).ok_or_else(|| field.must_be("a length, or a standard pipe size").help(
        "write a size as in \"2 in sch 40\" or \"DN50 sch 40\"; the sizes go from 1/8 to 24 in, and the schedules are 10, 40, 80 and 160"))
    };
    field.as_text().filter(|text| PipeSize::is_meant(text)).map(read).transpose()
}

/// A length, or the bore of a pipe of a nominal size.
pub fn inner_diameter(field: &Field) -> Result<f64> {
    nominal_size(field)?
        .map_or_else(|| field.length(), |pipe| Ok(field.read_as(pipe.inner, Dimension::LENGTH)))
}

fn outer_diameter(field: &Field) -> Result<f64> {
    nominal_size(field)?
        .map_or_else(|| field.length(), |pipe| Ok(field.read_as(pipe.outer, Dimension::LENGTH)))
}
