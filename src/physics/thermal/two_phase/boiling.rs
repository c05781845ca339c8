//! The films of a liquid that boils.

use super::law::FilmLaw;
use super::{BothPhases, Confinement, GRAVITY, TwoPhaseFilm, TwoPhaseFlow, WettedShape};
use crate::physics::thermal::Side;
use crate::physics::thermal::model::{Model, Range, RangeVariable as V};

const COOPERS_POWER: f64 = 0.67;
/// Below this Froude number, the liquid lies along the bottom of a horizontal tube.
const STRATIFIED: f64 = 0.05;
/// The tubes of the data that both of Winterton's correlations were fitted to.
const WINTERTONS_TUBES: &[Range] = &[Range(V::Bore, 2.95, 32.0)];

const fn boiling(
    model: Model,
    confinement: Confinement,
    law: fn(&TwoPhaseFlow) -> FilmLaw,
) -> TwoPhaseFilm {
    TwoPhaseFilm { model, side: Side::Cold, confinement, law }
}

pub const GUNGOR_WINTERTON: TwoPhaseFilm = boiling(
    Model {
        name: "gungor-winterton-1987",
        source: "Gungor and Winterton (1987)",
        ranges: WINTERTONS_TUBES,
    },
    Confinement::InTubes,
    gungor_winterton,
);

pub const LIU_WINTERTON: TwoPhaseFilm = boiling(
    Model { name: "liu-winterton", source: "Liu and Winterton (1991)", ranges: WINTERTONS_TUBES },
    Confinement::InTubes,
    liu_winterton,
);

pub const COOPER: TwoPhaseFilm = boiling(
    Model {
        name: "cooper",
        source: "Cooper (1984), for a pool",
        ranges: &[Range(V::ReducedPressure, 0.001, 0.9)],
    },
    Confinement::OutsideTubes,
    |flow| FilmLaw::Added { convective: 0.0, nucleate: cooper(flow.phases), power: COOPERS_POWER },
);

pub const AMALFI: TwoPhaseFilm = boiling(
    Model {
        name: "amalfi",
        source: "Amalfi, Vakili-Farahani and Thome (2016)",
        ranges: &[Range(V::MassFlux, 5.5, 610.0), Range(V::ChevronAngle, 27.0, 70.0)],
    },
    Confinement::OnPlates,
    amalfi,
);

/// For a heat flux of 1 W/m².
fn cooper(phases: &BothPhases) -> f64 {
    let reduced = phases.reduced_pressure;
    55.0 * reduced.powf(0.12) * (-reduced.log10()).powf(-0.55) / phases.molar_mass.sqrt()
}

/// The boiling number to this `power`, for a heat flux of 1 W/m².
fn boiling_number(flow: &TwoPhaseFlow, power: f64) -> f64 {
    (flow.mass_flux * flow.phases.latent_heat).powf(-power)
}

/// What stratified flow leaves of the convective part, and of the nucleate one.
fn stratification(flow: &TwoPhaseFlow) -> [f64; 2] {
    let froude = flow.froude(flow.phases.liquid.density);
    if froude < STRATIFIED { [froude.powf(0.1 - 2.0 * froude), froude.sqrt()] } else { [1.0; 2] }
}

fn gungor_winterton(flow: &TwoPhaseFlow) -> FilmLaw {
    let (x, power) = (flow.quality, 0.86);
    let liquid = flow.liquid_film() * (1.0 - x).powf(0.8) * stratification(flow)[0];
    let gain = 1.0 + 1.12 * (x / (1.0 - x)).powf(0.75) * flow.phases.density_ratio().powf(0.41);
    FilmLaw::Added {
        convective: liquid * gain,
        nucleate: liquid * 3000.0 * boiling_number(flow, power),
        power,
    }
}

fn liu_winterton(flow: &TwoPhaseFlow) -> FilmLaw {
    let (phases, [convective, nucleate]) = (flow.phases, stratification(flow));
    let gain =
        (1.0 + flow.quality * phases.liquid.prandtl() * (phases.density_ratio() - 1.0)).powf(0.35);
    let suppression = 1.0 / (1.0 + 0.055 * gain.powf(0.1) * flow.liquid_reynolds().powf(0.16));
    FilmLaw::Combined {
        convective: convective * gain * flow.liquid_film(),
        nucleate: nucleate * suppression * cooper(phases),
        power: COOPERS_POWER,
    }
}

/// It jumps at a Bond number of 4, so its branch is chosen at the mean pressure.
fn amalfi(flow: &TwoPhaseFlow) -> FilmLaw {
    let diameter = flow.shape.diameter / flow.shape.enlargement;
    let flow = TwoPhaseFlow { shape: WettedShape { diameter, ..flow.shape }, ..*flow };
    let bond = |at: &BothPhases| {
        (at.liquid.density - at.vapour.density) * GRAVITY * diameter.powi(2) / at.surface_tension
    };
    let (phases, angle) = (flow.phases, flow.shape.angle / 70.0);
    let (nusselt, power) = if bond(flow.typical) < 4.0 {
        (
            982.0
                * angle.powf(1.101)
                * flow.weber().powf(0.315)
                * phases.density_ratio().powf(-0.224),
            0.32,
        )
    } else {
        let re_vapour = flow.mass_flux * flow.quality * diameter / phases.vapour.viscosity;
        let of_flow = re_vapour.powf(0.135) * flow.liquid_reynolds().powf(0.351);
        let of_fluid = bond(phases).powf(0.235) * phases.density_ratio().powf(-0.223);
        (18.495 * angle.powf(0.248) * of_flow * of_fluid, 0.198)
    };
    let nucleate = nusselt * boiling_number(&flow, power) * phases.liquid.conductivity / diameter;
    FilmLaw::Added { convective: 0.0, nucleate, power }
}
