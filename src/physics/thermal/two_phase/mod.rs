//! The film and the friction of a fluid that condenses or boils. Tubes are horizontal, and none predicts dry-out.

mod boiling;
mod condensing;
mod friction;
mod law;

pub use friction::{FRICTIONS, TwoPhaseFriction};
pub use law::FilmLaw;

use super::Side;
use super::model::{Model, RangeVariable as V};
use crate::physics::fluid::Properties;

const GRAVITY: f64 = 9.806_65;

/// Beyond this quality, the wall of a boiling tube may be dry.
pub const DRY_OUT: f64 = 0.8;

/// A fluid at saturation. A blend's liquid is at its bubble point, and its vapour at its dew point.
#[derive(Clone, Copy, Debug)]
pub struct BothPhases {
    pub liquid: Properties,
    pub vapour: Properties,
    pub surface_tension: f64,
    pub latent_heat: f64,
    /// The pressure over the critical one.
    pub reduced_pressure: f64,
    /// g/mol.
    pub molar_mass: f64,
    pub is_hydrocarbon: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Confinement {
    InTubes,
    OutsideTubes,
    OnPlates,
}

/// The shape that the fluid wets. What does not apply to its confinement is NaN.
#[derive(Clone, Copy, Debug)]
pub struct WettedShape {
    pub confinement: Confinement,
    /// The bore, the outside of a tube, or twice the gap between plates.
    pub diameter: f64,
    /// How many tubes lie above one another.
    pub stack: f64,
    pub enlargement: f64,
    /// Of the chevrons, in degrees from the direction of flow.
    pub angle: f64,
}

/// What a correlation needs to know of one place.
#[derive(Clone, Copy, Debug)]
pub struct TwoPhaseFlow<'a> {
    pub shape: WettedShape,
    pub phases: &'a BothPhases,
    /// At the exchanger's mean pressure, for a choice that must be the same all along it.
    pub typical: &'a BothPhases,
    pub quality: f64,
    pub mass_flux: f64,
}

#[derive(Debug)]
pub struct TwoPhaseFilm {
    pub model: Model,
    /// The hot side condenses, and the cold one boils.
    pub side: Side,
    pub confinement: Confinement,
    law: fn(&TwoPhaseFlow) -> FilmLaw,
}

/// The first for each side and confinement is the default.
pub static FILMS: [TwoPhaseFilm; 8] = [
    condensing::CAVALLINI,
    condensing::SHAH,
    condensing::NUSSELT,
    condensing::YAN,
    boiling::GUNGOR_WINTERTON,
    boiling::LIU_WINTERTON,
    boiling::COOPER,
    boiling::AMALFI,
];

impl TwoPhaseFilm {
    pub fn named(name: &str) -> Option<&'static Self> {
        FILMS.iter().find(|film| film.model.name.eq_ignore_ascii_case(name.trim()))
    }

    /// "condensing in tubes".
    pub fn purpose(&self) -> String {
        let place = match self.confinement {
            Confinement::InTubes => "in tubes",
            Confinement::OutsideTubes => "outside tubes",
            Confinement::OnPlates => "on plates",
        };
        format!("{} {place}", self.side.pick("condensing", "boiling"))
    }

    pub fn at(&self, flow: &TwoPhaseFlow) -> FilmLaw {
        (self.law)(&flow.held())
    }
}

impl WettedShape {
    pub fn tube(diameter: f64) -> Self {
        let none = f64::NAN;
        Self {
            confinement: Confinement::InTubes,
            diameter,
            stack: none,
            enlargement: none,
            angle: none,
        }
    }

    pub fn outside(diameter: f64, stack: f64) -> Self {
        Self {
            confinement: Confinement::OutsideTubes,
            stack: stack.max(1.0),
            ..Self::tube(diameter)
        }
    }

    pub fn plates(gap: f64, enlargement: f64, angle: f64) -> Self {
        Self { confinement: Confinement::OnPlates, enlargement, angle, ..Self::tube(2.0 * gap) }
    }
}

impl BothPhases {
    fn density_ratio(&self) -> f64 {
        self.liquid.density / self.vapour.density
    }

    /// Of the two phases if they moved together.
    pub fn homogeneous_density(&self, quality: f64) -> f64 {
        (quality / self.vapour.density + (1.0 - quality) / self.liquid.density).recip()
    }

    /// The flux of momentum over G², with Zivi's (1964) void fraction.
    pub fn momentum_volume(&self, quality: f64) -> f64 {
        // x²/(ρv α) + (1 − x)²/(ρl (1 − α)), in a form that holds at both ends.
        let (x, ratio) = (quality.clamp(0.0, 1.0), self.density_ratio().powf(-2.0 / 3.0));
        (x + (1.0 - x) * ratio)
            * (x / self.vapour.density + (1.0 - x) / (self.liquid.density * ratio))
    }
}

impl TwoPhaseFlow<'_> {
    /// What the correlations' ranges are stated in.
    pub fn variables(&self) -> [(V, f64); 4] {
        [
            (V::Bore, self.shape.diameter),
            (V::ReducedPressure, self.phases.reduced_pressure),
            (V::MassFlux, self.mass_flux),
            (V::ChevronAngle, self.shape.angle),
        ]
    }

    /// Several correlations are singular in one phase.
    fn held(&self) -> Self {
        Self { quality: self.quality.clamp(0.01, 0.99), ..*self }
    }

    /// As if all of it were liquid.
    fn liquid_reynolds(&self) -> f64 {
        self.mass_flux * self.shape.diameter / self.phases.liquid.viscosity
    }

    /// Likewise, by Dittus and Boelter.
    fn liquid_film(&self) -> f64 {
        let liquid = self.phases.liquid;
        0.023 * self.liquid_reynolds().powf(0.8) * liquid.prandtl().powf(0.4) * liquid.conductivity
            / self.shape.diameter
    }

    fn froude(&self, density: f64) -> f64 {
        (self.mass_flux / density).powi(2) / (GRAVITY * self.shape.diameter)
    }

    fn weber(&self) -> f64 {
        self.mass_flux.powi(2) * self.shape.diameter
            / (self.phases.surface_tension * self.phases.homogeneous_density(self.quality))
    }
}

#[cfg(test)]
mod tests;
