//! The films of a vapour that condenses.

use super::law::FilmLaw;
use super::{BothPhases, Confinement, GRAVITY, TwoPhaseFilm, TwoPhaseFlow};
use crate::physics::thermal::Side;
use crate::physics::thermal::model::{Model, Range, RangeVariable as V};

const fn condensing(
    model: Model,
    confinement: Confinement,
    law: fn(&TwoPhaseFlow) -> FilmLaw,
) -> TwoPhaseFilm {
    TwoPhaseFilm { model, side: Side::Hot, confinement, law }
}

pub const CAVALLINI: TwoPhaseFilm = condensing(
    Model {
        name: "cavallini-2006",
        source: "Cavallini et al. (2006)",
        ranges: &[Range(V::Bore, 3.0, f64::INFINITY), Range(V::ReducedPressure, 0.0, 0.8)],
    },
    Confinement::InTubes,
    cavallini,
);

pub const SHAH: TwoPhaseFilm = condensing(
    Model {
        name: "shah-1979",
        source: "Shah (1979)",
        ranges: &[Range(V::ReducedPressure, 0.0, 0.44)],
    },
    Confinement::InTubes,
    shah,
);

pub const NUSSELT: TwoPhaseFilm = condensing(
    Model {
        name: "nusselt",
        source: "Nusselt (1916), with Kern's (1958) factor for a stack of tubes",
        ranges: &[],
    },
    Confinement::OutsideTubes,
    |flow| FilmLaw::Condensate {
        sheared: 0.0,
        draining: draining(flow) * flow.shape.stack.powf(-1.0 / 6.0),
    },
);

pub const YAN: TwoPhaseFilm = condensing(
    Model {
        name: "yan-1999",
        source: "Yan, Lio and Lin (1999), from R134a on one plate",
        ranges: &[Range(V::ChevronAngle, 60.0, 60.0)],
    },
    Confinement::OnPlates,
    yan,
);

/// Nusselt's film on one horizontal tube, for a difference of 1 K.
fn draining(flow: &TwoPhaseFlow) -> f64 {
    let BothPhases { liquid, vapour, latent_heat, .. } = flow.phases;
    let weight = liquid.density * (liquid.density - vapour.density) * GRAVITY;
    let group = liquid.conductivity.powi(3) * weight * latent_heat
        / (liquid.viscosity * flow.shape.diameter);
    0.725 * group.sqrt().sqrt()
}

/// Above a certain vapour velocity the film is annular. Below it, that is blended with a stratified one.
fn cavallini(flow: &TwoPhaseFlow) -> FilmLaw {
    let (phases @ BothPhases { liquid, vapour, .. }, x) = (flow.phases, flow.quality);
    let (denser, thinner, wetter) =
        (phases.density_ratio(), vapour.viscosity / liquid.viscosity, (1.0 - x) / x);
    let all_liquid = flow.liquid_film();
    let gain =
        x.powf(0.817) * denser.powf(0.3685) * thinner.powf(-0.2363) * (1.0 - thinner).powf(2.144);
    let annular = all_liquid * (1.0 + 1.128 * gain * liquid.prandtl().powf(-0.1));
    let martinelli = thinner.powf(-0.1) * wetter.powf(0.9) / denser.sqrt();
    let limit: f64 = if phases.is_hydrocarbon { 1.6 } else { 2.6 };
    let transition =
        (((4.3 * martinelli.powf(1.111) + 1.0) / 7.5).powi(3) + limit.powi(-3)).cbrt().recip();
    let velocity = x * flow.mass_flux
        / (GRAVITY * flow.shape.diameter * vapour.density * (liquid.density - vapour.density))
            .sqrt();
    let share = velocity / transition;
    if share >= 1.0 {
        return FilmLaw::Constant(annular);
    }
    FilmLaw::Condensate {
        sheared: annular * share.powf(0.2) + (1.0 - share) * (1.0 - x.powf(0.087)) * all_liquid,
        draining: (1.0 - share) * draining(flow) / (1.0 + 0.741 * wetter.powf(0.3321)),
    }
}

fn shah(flow: &TwoPhaseFlow) -> FilmLaw {
    let (x, reduced) = (flow.quality, flow.phases.reduced_pressure);
    let gain = (1.0 - x).powf(0.8) + 3.8 * x.powf(0.76) * (1.0 - x).powf(0.04) / reduced.powf(0.38);
    FilmLaw::Constant(flow.liquid_film() * gain)
}

fn yan(flow: &TwoPhaseFlow) -> FilmLaw {
    let (x, liquid) = (flow.quality, flow.phases.liquid);
    let re = flow.liquid_reynolds() * (1.0 - x + x * flow.phases.density_ratio().sqrt());
    FilmLaw::Constant(
        4.118 * re.powf(0.4) * liquid.prandtl().cbrt() * liquid.conductivity / flow.shape.diameter,
    )
}
