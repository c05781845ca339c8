//! One side of the wall: its area, and the film and the friction of a stream that wets it.

use std::fmt::Debug;

use crate::physics::thermal::fin::Fins;
use crate::physics::thermal::model::{Model, RangeVariable};
use crate::physics::thermal::tube::{Correlated, by};
use crate::physics::thermal::two_phase::WettedShape;
use crate::results::{Note, Quantity, SurfaceScope, Worksheet};
use crate::stream::{Flow, LocalState};

pub trait Surface: Debug + Send + Sync {
    fn face(&self) -> Face;

    /// Writes the velocity and the dimensionless groups.
    fn groups(&self, at: &LocalState, sheet: &mut Worksheet) -> Groups;

    /// Nu or j, by the published model, which flags what lies outside its range.
    fn film(&self, _wet: &Wetted, _sheet: &mut Worksheet) -> Correlated {
        NONE_PUBLISHED
    }

    fn drop_law(&self, wet: &Wetted, sheet: &mut Worksheet) -> DropLaw;

    /// By the published model, for use in `law`.
    fn friction(&self, _wet: &Wetted, _law: DropLaw, _sheet: &mut Worksheet) -> Correlated {
        NONE_PUBLISHED
    }

    /// As a fluid that condenses or boils meets it; none if no correlation covers that.
    fn two_phase(&self) -> Option<TwoPhaseSurface> {
        None
    }

    /// Writes whatever else follows from its film, `h`, under which it has this `efficiency`.
    fn write_film(&self, _wet: &Wetted, _h: f64, _efficiency: f64, _sheet: &mut Worksheet) {}

    /// Writes whatever else follows from its pressure drop.
    fn write_drop(&self, _wet: &Wetted, _found: &FoundDrop, _sheet: &mut Worksheet) {}
}

/// The power of the flow that a turbulent film in a duct follows.
pub const DUCT_EXPONENT: f64 = 0.8;

pub const NONE_PUBLISHED: Correlated = by("none is published", f64::NAN);

/// What does not change with the stream.
#[derive(Clone, Copy, Debug)]
pub struct Face {
    pub scope: &'static SurfaceScope,
    pub words: &'static FaceWords,
    pub area: f64,
    /// The length on which its Nusselt number is taken.
    pub diameter: f64,
    pub fins: Option<Fins>,
    /// Whether its correlations use the viscosity at the wall, which takes an iteration to find.
    pub feels_wall_viscosity: bool,
    /// Whether its published film uses a liquid's Prandtl number at the wall, likewise.
    pub feels_wall_prandtl: bool,
    /// Whether it is a straight, smooth tube, whose film is poorly known in slow flow.
    pub is_smooth_tube: bool,
    /// Whether it is a straight duct, whose film rises steeply between laminar and turbulent flow.
    pub has_transition: bool,
    /// A Reynolds number at which it is often run.
    pub usual_reynolds: f64,
    /// The power of the flow that its film is taken to follow, until a test shows another.
    pub flow_exponent: f64,
}

/// What does not apply to its shape is NaN.
#[derive(Clone, Copy, Debug)]
pub struct TwoPhaseSurface {
    pub shape: WettedShape,
    pub flow_area: f64,
    /// Of the stream's whole way, and the dynamic pressures that it loses in turning.
    pub length: f64,
    pub turning: f64,
    /// What it is, if it only borrows a straight, smooth tube's correlations.
    pub unlike: Option<&'static str>,
}

impl TwoPhaseSurface {
    pub fn duct(shape: WettedShape, flow_area: f64, length: f64) -> Self {
        Self { shape, flow_area, length, turning: 0.0, unlike: None }
    }

    /// Of tubes that lie in a `stack` of so many.
    pub fn outside(diameter: f64, stack: f64) -> Self {
        Self::duct(WettedShape::outside(diameter, stack), f64::NAN, f64::NAN)
    }
}

/// What a worksheet calls a surface and its dimensions.
#[derive(Debug)]
pub struct FaceWords {
    /// Where it is: "in the tubes".
    pub place: &'static str,
    pub area: &'static str,
    pub diameter: &'static str,
    /// The resistance that a test leaves for it.
    pub rest: &'static str,
}

impl Face {
    pub fn plain(
        scope: &'static SurfaceScope,
        words: &'static FaceWords,
        area: f64,
        diameter: f64,
    ) -> Self {
        Self {
            scope,
            words,
            area,
            diameter,
            fins: None,
            feels_wall_viscosity: false,
            feels_wall_prandtl: false,
            is_smooth_tube: false,
            has_transition: false,
            usual_reynolds: 10e3,
            flow_exponent: DUCT_EXPONENT,
        }
    }

    /// Of the whole surface, with its fins, under a film of this coefficient.
    pub fn efficiency(&self, h: f64) -> f64 {
        self.fins.map_or(1.0, |fins| fins.surface_efficiency(h))
    }

    /// The area that is as good as the whole, with its fins, under a film of this coefficient.
    pub fn effective_area(&self, h: f64) -> f64 {
        self.area * self.efficiency(h)
    }

    /// Of a film of this coefficient, together with some `fouling`, K/W.
    pub fn resistance(&self, h: f64, fouling: f64) -> f64 {
        (1.0 / h + fouling) / self.effective_area(h)
    }

    /// The same when water condenses on it, and its fins carry `wetness` times the sensible heat.
    pub fn when_wet(&self, wetness: f64) -> Self {
        let fins = self.fins.map(|fins| Fins { conductivity: fins.conductivity / wetness, ..fins });
        Self { fins, ..*self }
    }

    /// The film that has this `resistance`, K/W, together with some `fouling`; none if that leaves nothing.
    pub fn film_of(&self, resistance: f64, fouling: f64) -> Option<f64> {
        let per_area = resistance * self.area;
        match self.fins {
            Some(fins) => fins.film_coefficient(per_area, fouling),
            None => (per_area > fouling).then(|| 1.0 / (per_area - fouling)),
        }
    }

    /// Writes the groups of a stream in a duct. Each dimension comes with its name on the sheet.
    pub fn duct_groups(
        &self,
        at: &LocalState,
        (area_name, flow_area): (&str, f64),
        (length_name, length): (&str, f64),
        sheet: &mut Worksheet,
    ) -> Groups {
        let (side, flux, fluid) = (at.side, at.mass_flow / flow_area, at.properties);
        let equation = format_args!("m_{side}/(rho_{side} {area_name})");
        sheet.result(self.scope.velocity, equation, flux / fluid.density);
        let equation = format_args!("m_{side} {length_name}/({area_name} mu_{side})");
        self.groups_at(
            sheet.result(self.scope.reynolds, equation, flux * length / fluid.viscosity),
            at,
        )
    }

    /// For a surface whose film is a Nusselt number.
    pub fn groups_at(&self, re: f64, at: &LocalState) -> Groups {
        let h_per_factor = [at.properties.conductivity, self.diameter];
        Groups { re, pr: at.properties.prandtl(), third: f64::NAN, h_per_factor }
    }
}

/// The values of a [`SurfaceScope`]'s groups.
#[derive(Clone, Copy, Debug)]
pub struct Groups {
    pub re: f64,
    pub pr: f64,
    pub third: f64,
    /// The film coefficient that a Nu or a j of one means, as a fraction: k over d, or G cp over Pr^(2/3).
    pub h_per_factor: [f64; 2],
}

impl Groups {
    /// The film that has this Nu or j.
    pub fn film(&self, factor: f64) -> f64 {
        factor * self.h_per_factor[0] / self.h_per_factor[1]
    }

    pub fn factor(&self, h: f64) -> f64 {
        h * self.h_per_factor[1] / self.h_per_factor[0]
    }

    pub fn get(&self, scope: &SurfaceScope, group: Quantity) -> f64 {
        match group {
            _ if group == scope.reynolds => self.re,
            _ if group == scope.prandtl => self.pr,
            _ => self.third,
        }
    }
}

/// A stream in one phase, at one place on a surface.
#[derive(Clone, Copy, Debug)]
pub struct Wetted<'a> {
    pub flow: &'a Flow<'a>,
    pub at: LocalState,
    pub groups: Groups,
    /// The viscosity of the bulk over that at the wall.
    pub viscosity_ratio: f64,
    /// The same of the Prandtl number, for a liquid on a surface that feels it.
    pub prandtl_ratio: f64,
    /// Whether the working of the published film is on the sheet.
    pub has_published_film: bool,
}

impl Wetted<'_> {
    /// G²/ρ, twice the dynamic pressure in a passage of this area.
    pub fn momentum_flux(&self, flow_area: f64) -> f64 {
        (self.at.mass_flow / flow_area).powi(2) / self.at.properties.density
    }
}

/// How a pressure drop follows from a friction factor f.
#[derive(Clone, Copy, Debug)]
pub struct DropLaw {
    pub per_friction: f64,
    /// What is lost whatever f is.
    pub other: f64,
    pub equation: &'static str,
}

impl DropLaw {
    /// Friction alone, along a passage of this `flow_area` that is so many `diameters` long.
    pub fn along(wet: &Wetted, flow_area: f64, diameters: f64, equation: &'static str) -> Self {
        Self { per_friction: 2.0 * diameters * wet.momentum_flux(flow_area), other: 0.0, equation }
    }
}

/// A pressure drop, measured or predicted, under the film `h`.
#[derive(Clone, Copy, Debug)]
pub struct FoundDrop {
    pub h: f64,
    pub friction: f64,
    pub dp: f64,
    /// Of a test: the room's temperature, which is the dead state, and the LMTD. NaN in a prediction.
    pub room: f64,
    pub lmtd: f64,
}

/// Flags each of these SI values that lies outside the model's range.
pub fn check_range(model: &Model, values: &[(RangeVariable, f64)], sheet: &mut Worksheet) {
    if sheet.keeps_findings() {
        for (range, value) in model.breaches(values) {
            sheet.flag(Note::OutsideModel { model: model.name, range, value });
        }
    }
}
