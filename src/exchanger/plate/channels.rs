//! The flow between the plates.

use super::pack::PlatePack;
use crate::exchanger::surface::{
    DropLaw, Face, FaceWords, Groups, Surface, TwoPhaseSurface, Wetted, check_range,
};
use crate::physics::thermal::Side;
use crate::physics::thermal::chevron::ChevronFlow;
use crate::physics::thermal::model::{Model, Range, RangeVariable as V};
use crate::physics::thermal::tube::Correlated;
use crate::physics::thermal::two_phase::WettedShape;
use crate::results::{SurfaceScope, Worksheet};
use crate::stream::LocalState;

const WORDS: FaceWords =
    FaceWords { place: "between the plates", area: "area", diameter: "d_channel", rest: "r_rest" };

#[derive(Debug)]
pub struct PlateMethod {
    pub model: Model,
    /// The length in its Re, Nu and f, and how that is found.
    pub diameter: fn(&PlatePack) -> f64,
    pub diameter_equation: &'static str,
    nusselt: fn(ChevronFlow) -> Correlated,
    friction: fn(ChevronFlow) -> Correlated,
}

pub static METHODS: [PlateMethod; 2] = [
    PlateMethod {
        model: Model {
            name: "martin",
            source: "Martin (1996, 1999)",
            ranges: &[
                Range(V::ReHot, 200.0, 1e4),
                Range(V::ReCold, 200.0, 1e4),
                Range(V::ChevronAngle, 10.0, 80.0),
            ],
        },
        diameter: |pack| 2.0 * pack.gap / pack.enlargement,
        diameter_equation: "2 plate_gap/enlargement",
        nusselt: ChevronFlow::martin_nusselt,
        friction: ChevronFlow::martin_friction,
    },
    PlateMethod {
        model: Model {
            name: "muley-manglik",
            source: "Muley and Manglik (1999)",
            ranges: &[
                Range(V::ReHot, 1000.0, f64::INFINITY),
                Range(V::ReCold, 1000.0, f64::INFINITY),
                Range(V::ChevronAngle, 30.0, 60.0),
                Range(V::Enlargement, 1.0, 1.5),
            ],
        },
        diameter: |pack| 2.0 * pack.gap,
        diameter_equation: "2 plate_gap, as Muley and Manglik take it",
        nusselt: ChevronFlow::muley_manglik_nusselt,
        friction: ChevronFlow::muley_manglik_friction,
    },
];

/// One side's channels.
#[derive(Clone, Copy, Debug)]
pub struct PlateChannels {
    pub pack: PlatePack,
    pub method: &'static PlateMethod,
    pub side: Side,
}

impl PlateChannels {
    fn diameter(&self) -> f64 {
        (self.method.diameter)(&self.pack)
    }

    fn correlate(
        &self,
        published: fn(ChevronFlow) -> Correlated,
        wet: &Wetted,
        sheet: &mut Worksheet,
    ) -> Correlated {
        let (Groups { re, pr, .. }, viscosity_ratio) = (wet.groups, wet.viscosity_ratio);
        let (angle, enlargement) = (self.pack.angle.unwrap_or(f64::NAN), self.pack.enlargement);
        let values = [
            (self.side.pick(V::ReHot, V::ReCold), re),
            (V::ChevronAngle, angle),
            (V::Enlargement, enlargement),
        ];
        check_range(&self.method.model, &values, sheet);
        let found = published(ChevronFlow { re, pr, viscosity_ratio, angle, enlargement });
        // Far from its range, a polynomial in the enlargement turns negative.
        Correlated { value: if found.value > 0.0 { found.value } else { f64::NAN }, ..found }
    }
}

impl Surface for PlateChannels {
    fn face(&self) -> Face {
        let plain =
            Face::plain(SurfaceScope::of(self.side), &WORDS, self.pack.area(), self.diameter());
        Face { feels_wall_viscosity: true, usual_reynolds: 1500.0, ..plain }
    }

    fn groups(&self, at: &LocalState, sheet: &mut Worksheet) -> Groups {
        let section =
            (self.side.pick("flow_area_hot", "flow_area_cold"), self.pack.flow_area(self.side));
        self.face().duct_groups(at, section, (WORDS.diameter, self.diameter()), sheet)
    }

    fn film(&self, wet: &Wetted, sheet: &mut Worksheet) -> Correlated {
        self.correlate(self.method.nusselt, wet, sheet)
    }

    fn two_phase(&self) -> Option<TwoPhaseSurface> {
        let shape = WettedShape::plates(
            self.pack.gap,
            self.pack.enlargement,
            self.pack.angle.unwrap_or(f64::NAN),
        );
        Some(TwoPhaseSurface::duct(shape, self.pack.flow_area(self.side), self.pack.length))
    }

    fn drop_law(&self, wet: &Wetted, _: &mut Worksheet) -> DropLaw {
        let equation = self.side.pick(
            "2 f_hot (plate_length/d_channel) ρ v_hot²",
            "2 f_cold (plate_length/d_channel) ρ v_cold²",
        );
        DropLaw::along(
            wet,
            self.pack.flow_area(self.side),
            self.pack.length / self.diameter(),
            equation,
        )
    }

    fn friction(&self, wet: &Wetted, _: DropLaw, sheet: &mut Worksheet) -> Correlated {
        self.correlate(self.method.friction, wet, sheet)
    }
}
