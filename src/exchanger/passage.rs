//! The surface in a stream's own `passage`, whose film is published only for a heated tube.

use std::sync::Arc;

use super::surface::{
    DropLaw, Face, FaceWords, Groups, NONE_PUBLISHED, Surface, TwoPhaseSurface, Wetted, check_range,
};
use crate::base::stats::mean;
use crate::physics::thermal::Side;
use crate::physics::thermal::heated_tube::local_nusselt;
use crate::physics::thermal::model::{Model, Range, RangeVariable as V};
use crate::physics::thermal::tube::{Correlated, by};
use crate::physics::thermal::two_phase::WettedShape;
use crate::results::{SurfaceScope, Worksheet};
use crate::stream::{Course, LocalState, Passage};

const WORDS: FaceWords =
    FaceWords { place: "in its passage", area: "area", diameter: "diameter", rest: "r_rest" };

pub static AT_STATIONS: Model = Model {
    name: "gnielinski-local",
    source: "Gnielinski's local film under a uniform heat flux, in the VDI Heat Atlas",
    ranges: &[Range(V::ReCold, 0.0, 1e6), Range(V::PrCold, 0.6, 1000.0)],
};

#[derive(Clone, Debug)]
pub struct PassageSurface {
    pub side: Side,
    /// Without one it has no groups.
    pub passage: Option<Passage>,
    pub area: f64,
    /// The distances of the stations, if it is a heated tube.
    pub stations: Option<Arc<[f64]>>,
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

    /// Over the whole tube, it is the film that the stations' mean difference would give.
    fn film(&self, wet: &Wetted, sheet: &mut Worksheet) -> Correlated {
        let Some(stations) = self.stations.as_ref().filter(|_| !wet.flow.boils_at_station()) else {
            return NONE_PUBLISHED;
        };
        let Groups { re, pr, .. } = wet.groups;
        check_range(&AT_STATIONS, &[(V::ReCold, re), (V::PrCold, pr)], sheet);
        let nusselt = |at: f64| local_nusselt(re, pr, at.max(0.0) / self.face().diameter);
        match wet.flow.course {
            Course::Local { at, .. } => nusselt(at),
            _ => by(
                "the harmonic mean of the stations' local Nu",
                mean(stations.iter().map(|&at| nusselt(at).value.recip())).recip(),
            ),
        }
    }

    fn two_phase(&self) -> Option<TwoPhaseSurface> {
        let passage = self.passage.filter(|_| self.stations.is_some())?;
        let round = TwoPhaseSurface::duct(
            WettedShape::tube(passage.diameter),
            passage.flow_area,
            passage.length,
        );
        Some(TwoPhaseSurface {
            unlike: (!passage.is_round()).then_some("a passage that is not round"),
            ..round
        })
    }

    fn drop_law(&self, wet: &Wetted, _: &mut Worksheet) -> DropLaw {
        let equation = self.side.pick(
            "2 f_hot (length/diameter) g_hot²/rho_hot",
            "2 f_cold (length/diameter) g_cold²/rho_cold",
        );
        DropLaw { per_friction: wet.flow.drop_per_friction(), other: 0.0, equation }
    }
}
