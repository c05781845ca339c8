//! R134a at a quality of a half. The expected values were worked out with CoolProp and `fluids`.

use super::*;
use crate::physics::fluid::refrigerant::Refrigerant;

fn r134a(temperature: f64) -> BothPhases {
    let fluid = Refrigerant::named("R134a").unwrap();
    let pressure = fluid.dew_pressure(temperature).unwrap();
    let (dome, both) = (fluid.saturation(pressure).unwrap(), fluid.saturated(pressure).unwrap());
    BothPhases {
        liquid: both.liquid,
        vapour: both.vapour,
        surface_tension: both.surface_tension,
        latent_heat: dome.dew.enthalpy - dome.bubble.enthalpy,
        reduced_pressure: pressure / fluid.critical_pressure(),
        molar_mass: fluid.molar_mass(),
        is_hydrocarbon: fluid.is_hydrocarbon(),
    }
}

fn half(shape: WettedShape, phases: &BothPhases, mass_flux: f64) -> TwoPhaseFlow<'_> {
    TwoPhaseFlow { shape, phases, typical: phases, quality: 0.5, mass_flux }
}

fn film(name: &str, flow: &TwoPhaseFlow, heat_flux: f64) -> f64 {
    TwoPhaseFilm::named(name).unwrap().at(flow).at(heat_flux)
}

#[track_caller]
fn assert_near(found: f64, expected: f64, within: f64) {
    assert!((found / expected - 1.0).abs() < within, "{found}, and not {expected}");
}

/// The fits of viscosity and conductivity are good to about this.
const PROPERTIES: f64 = 0.003;

#[test]
fn the_condensing_films_at_40_degrees_and_5_kelvin() {
    let (phases, tube, plates) =
        (r134a(40.0), WettedShape::tube(0.008), WettedShape::plates(0.002, 1.0, 60.0));
    for (name, shape, mass_flux, expected) in [
        ("cavallini-2006", tube, 300.0, 2863.9),
        ("cavallini-2006", tube, 75.0, 1780.9),
        ("shah-1979", tube, 300.0, 3192.5),
        ("shah-1979", tube, 75.0, 1053.1),
        ("yan-1999", plates, 20.0, 2082.9),
        // 0.725 (k³ ρl (ρl − ρv) g i_fg/(μ D ΔT))^¼ n^(−1/6), by hand from CoolProp's properties.
        ("nusselt", WettedShape::outside(0.008, 1.0), f64::NAN, 2447.4),
        ("nusselt", WettedShape::outside(0.019, 6.0), f64::NAN, 1462.5),
    ] {
        assert_near(
            film(name, &half(shape, &phases, mass_flux), 5.0 * expected),
            expected,
            PROPERTIES,
        );
    }
}

#[test]
fn the_boiling_films_at_5_degrees_and_10_kilowatts() {
    let (phases, tube) = (r134a(5.0), WettedShape::tube(0.008));
    for (name, shape, mass_flux, expected) in [
        ("gungor-winterton-1987", tube, 300.0, 3594.2),
        ("liu-winterton", tube, 300.0, 4068.0),
        ("cooper", WettedShape::outside(0.008, 1.0), f64::NAN, 1875.9),
        ("amalfi", WettedShape::plates(0.002, 1.0, 60.0), 20.0, 2133.1),
    ] {
        assert_near(film(name, &half(shape, &phases, mass_flux), 1e4), expected, PROPERTIES);
    }
}

/// `fluids` takes Colebrook's friction factor, which differs from Filonenko's by about 1 %.
#[test]
fn the_friction_at_40_degrees() {
    let phases = r134a(40.0);
    for (friction, expected) in FRICTIONS.iter().zip([1623.0, 1863.0]) {
        assert_near(
            friction.gradient(&half(WettedShape::tube(0.008), &phases, 300.0)),
            expected,
            0.015,
        );
    }
}

#[test]
fn every_film_is_positive_at_either_end_and_for_any_flux() {
    let phases = r134a(20.0);
    for film in &FILMS {
        for (quality, mass_flux, heat_flux) in
            [(0.0, 1.0, 1e-6), (1.0, 1.0, 1e7), (0.0, 5e3, 1e7), (1.0, 5e3, 1e-6)]
        {
            let shape = WettedShape { stack: 3.0, ..WettedShape::plates(0.001, 1.2, 45.0) };
            let h =
                film.at(&TwoPhaseFlow { quality, ..half(shape, &phases, mass_flux) }).at(heat_flux);
            assert!(h > 0.0 && h.is_finite(), "{}: {h}", film.model.name);
        }
    }
}

#[test]
fn amalfi_keeps_the_branch_of_the_mean_pressure() {
    let (cold, warm) = (r134a(0.0), r134a(10.0));
    // The Bond number is 4 between those two.
    let shape = WettedShape::plates(0.00092, 1.0, 60.0);
    let at = |phases, typical| {
        film("amalfi", &TwoPhaseFlow { typical, ..half(shape, phases, 20.0) }, 1e4)
    };
    assert!((at(&cold, &cold) / at(&cold, &warm) - 1.0).abs() > 0.05);
    assert_near(at(&cold, &warm), at(&warm, &warm), 0.15);
}

#[test]
fn the_momentum_is_that_of_one_phase_at_either_end() {
    let phases = r134a(5.0);
    assert_near(phases.momentum_volume(0.0), phases.liquid.density.recip(), 1e-12);
    assert_near(phases.momentum_volume(1.0), phases.vapour.density.recip(), 1e-12);
}
