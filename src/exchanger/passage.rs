//! The surface in a stream's own `passage`, for which no correlation is published.

use super::surface::{DropLaw, Face, FaceWords, Groups, Surface, Wetted};
use crate::physics::thermal::Side;
use crate::results::{SurfaceScope, Worksheet};
use crate::stream::{LocalState, Passage};

const WORDS: FaceWords =
    FaceWords { place: "in its passage", area: "area", diameter: "diameter", rest: "r_rest" };

#[derive(Clone, Copy, Debug)]
pub struct PassageSurface {
    pub side: Side,
    /// Without one it has no groups.
    pub passage: Option<Passage>,
    pub area: f64,
}

impl Surface for PassageSurface {
    fn face(&self) -> Face {
        let diameter = self.passage.map_or(f64::NAN, |passage| passage.diameter);
        Face::plain(SurfaceScope::of(self.side), &WORDS, self.area, diameter)
    }

    fn groups(&self, at: &LocalState, sheet: &mut Worksheet) -> Groups {
        let (face, side, fluid) = (self.face(), self.side, at.properties);
        if self.passage.is_none() {
            return Groups { pr: f64::NAN, ..face.groups_at(f64::NAN, at) };
        }
        let equation = "the mass flow over the flow area, or density times velocity";
        let flux = sheet.step(format_args!("g_{side}"), "kg/(m2 s)", equation, at.mass_flux);
        let equation = format_args!("g_{side}/rho_{side}");
        sheet.result(face.scope.velocity, equation, flux / fluid.density);
        let equation = format_args!("g_{side} diameter/mu_{side}");
        face.groups_at(
            sheet.result(face.scope.reynolds, equation, flux * face.diameter / fluid.viscosity),
            at,
        )
    }

    fn drop_law(&self, wet: &Wetted, _: &mut Worksheet) -> DropLaw {
        let equation = self.side.pick(
            "2 f_hot (length/diameter) g_hot²/rho_hot",
            "2 f_cold (length/diameter) g_cold²/rho_cold",
        );
        DropLaw { per_friction: wet.flow.drop_per_friction(), other: 0.0, equation }
    }
}
