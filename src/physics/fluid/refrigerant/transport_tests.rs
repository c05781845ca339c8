//! Transport properties against the values that `scripts/refrigerant_transport.py` writes.

use super::*;
use crate::physics::fluid::Fluid;
use crate::physics::fluid::tests::{assert_within, reference};

const STATES: &str =
    include_str!("../../../../tests/fixtures/reference/refrigerant-transport-states.csv");
const SATURATION: &str =
    include_str!("../../../../tests/fixtures/reference/refrigerant-transport-saturation.csv");
const REFPROP: &str =
    include_str!("../../../../tests/fixtures/reference/refrigerant-transport-refprop.csv");

fn named(name: &str) -> &'static Refrigerant {
    Refrigerant::named(name).unwrap()
}

fn state(pressure: f64, temperature: f64) -> State {
    State { temperature, pressure, humidity_ratio: 0.0 }
}

/// Holds what `found` gives for each row of `table` to the per cents in this row of docs/validation.md:
/// one for viscosities and one for conductivities, which take turns.
fn assert_as_claimed<const N: usize>(
    table: &str,
    row: &str,
    fluids: usize,
    found: impl Fn(&'static Refrigerant, [f64; N]) -> Vec<[f64; 2]>,
) {
    let mut page = include_str!("../../../../docs/validation.md").lines();
    let line = page.find(|line| line.starts_with(&format!("| {row}"))).unwrap();
    let claimed: Vec<f64> = line.split('|').filter_map(|cell| cell.trim().parse().ok()).collect();
    let mut worst = std::collections::BTreeMap::<&str, [f64; 2]>::new();
    for (text, numbers) in reference::<N>(table) {
        for (index, [found, expected]) in found(named(text[0]), numbers).into_iter().enumerate() {
            assert!(found.is_finite(), "{text:?} at {numbers:?}");
            let worst = &mut worst.entry(text[0]).or_default()[index % 2];
            *worst = worst.max(100.0 * (found / expected - 1.0).abs());
        }
    }
    println!("{row}: {worst:.2?}");
    assert_eq!((worst.len(), claimed.len()), (fluids, 2));
    assert!(worst.values().all(|[mu, k]| *mu <= claimed[0] && *k <= claimed[1]), "{worst:.2?}");
}

#[test]
fn one_phase_agrees_with_coolprop() {
    assert_as_claimed(STATES, "CoolProp, in one phase", 15, |fluid, [p, t, mu, k]| {
        let (at, side) = (state(p, t), Fluid::Refrigerant(fluid));
        assert!(fluid.has_checked_transport(at), "{} at {at:?}", fluid.name);
        let found = side.properties(at);
        assert_eq!(side.wall_viscosity(at), Some(found.viscosity));
        assert_eq!(side.density(at), found.density);
        vec![[found.viscosity, mu], [found.conductivity, k]]
    });
}

#[test]
fn saturation_agrees_with_coolprop() {
    assert_as_claimed(SATURATION, "CoolProp, saturated", 15, |fluid, row| {
        let [p, mu_liquid, k_liquid, mu_vapour, k_vapour, tension] = row;
        let SaturatedProperties { liquid, vapour, surface_tension } = fluid.saturated(p).unwrap();
        let [bubble, _] = fluid.saturation_temperatures(p).unwrap();
        assert!(fluid.has_checked_transport(state(p, bubble)), "{} at {p} Pa", fluid.name);
        assert_within(surface_tension, tension, 2e-3, fluid.name);
        vec![
            [liquid.viscosity, mu_liquid],
            [liquid.conductivity, k_liquid],
            [vapour.viscosity, mu_vapour],
            [vapour.conductivity, k_vapour],
        ]
    });
}

#[test]
fn the_pure_fluids_agree_with_fits_of_refprop() {
    assert_as_claimed(REFPROP, "`thermo`'s fits", 12, |fluid, row| {
        let [t, mu_liquid, k_liquid, mu_gas, k_gas] = row;
        let liquid = fluid.saturated(fluid.dew_pressure(t).unwrap()).unwrap().liquid;
        let gas = Fluid::Refrigerant(fluid).properties(state(1e3, t));
        vec![
            [liquid.viscosity, mu_liquid],
            [liquid.conductivity, k_liquid],
            [gas.viscosity, mu_gas],
            [gas.conductivity, k_gas],
        ]
    });
}

/// CoolProp's own choice of model gives 171 and 107 µPa s.
#[test]
fn liquid_r22_has_the_viscosity_of_the_tables() {
    let fluid = named("R22");
    for (t, expected) in [(0.0, 215.9e-6), (40.0, 138.7e-6)] {
        let liquid = fluid.saturated(fluid.dew_pressure(t).unwrap()).unwrap().liquid;
        assert_within(liquid.viscosity, expected, 0.005, "viscosity");
    }
}

#[test]
fn the_critical_point_and_what_is_out_of_range_are_not_checked() {
    for fluid in Refrigerant::ALL {
        let (p, t) = (fluid.critical_pressure(), fluid.critical_temperature());
        assert!(!fluid.has_checked_transport(state(1.001 * p, t + 0.02)), "{}", fluid.name);
        let [bubble, dew] = fluid.saturation_temperatures(0.995 * p).unwrap();
        assert!(!fluid.has_checked_transport(state(0.995 * p, bubble)), "{}", fluid.name);
        assert!(fluid.has_checked_transport(state(0.1 * p, dew)), "{}", fluid.name);
        for beyond in [state(1e9, t), state(p, 2e3), state(f64::NAN, t), state(p, f64::NAN)] {
            assert!(!fluid.has_checked_transport(beyond));
        }
        assert_eq!([p, f64::NAN].map(|p| fluid.saturated(p)), [None; 2]);
    }
    // A gas cooler's peak of heat capacity, and the middle of a blend's glide.
    assert!(named("CO2").has_checked_transport(state(8e6, 34.7)));
    let [bubble, dew] = named("R407C").saturation_temperatures(1e6).unwrap();
    assert!(named("R407C").has_checked_transport(state(1e6, bubble.midpoint(dew))));
}

/// By kinetic theory, a dilute gas has a Prandtl number from 2/3 to about 0.9.
#[test]
fn a_cold_vapour_is_checked_only_while_its_prandtl_number_is_possible() {
    for fluid in Refrigerant::ALL {
        let span = fluid.critical_temperature() - fluid.coldest;
        let states = (0..50).map(|step| state(1.0, fluid.coldest + span * f64::from(step) / 50.0));
        let checked: Vec<_> = states.filter(|&at| fluid.has_checked_transport(at)).collect();
        assert!(checked.len() >= 30, "{}", fluid.name);
        for at in checked {
            let prandtl = Fluid::Refrigerant(fluid).properties(at).prandtl();
            assert!((0.62..0.91).contains(&prandtl), "{} at {at:?}: {prandtl}", fluid.name);
        }
    }
}

/// A polynomial may swing where nothing holds it, so this covers the corners of the range too.
#[test]
fn every_state_in_range_has_plausible_properties() {
    for fluid in Refrigerant::ALL {
        let (pc, tc) = (fluid.critical_pressure(), fluid.critical_temperature());
        let even =
            (0..=30).map(|step| fluid.highest_pressure.powf(f64::from(step) / 30.0) * 0.9999);
        for p in even.chain([0.99, 0.9999, 1.0, 1.0001, 1.01].map(|share| share * pc)) {
            let span = fluid.hottest - fluid.coldest;
            let even = (0..=40).map(|step| fluid.coldest + span * f64::from(step) / 40.0);
            let near = [-0.5, -0.01, 0.0, 0.01, 0.5].map(|off| tc + off);
            let phases = even.chain(near).filter_map(|t| fluid.single_phase(p, t));
            let saturated = fluid.saturated(p).into_iter().flat_map(|s| [s.liquid, s.vapour]);
            for found in phases.map(|phase| fluid.properties(&phase)).chain(saturated) {
                // At the critical point itself, the conductivity has no bound.
                let most = if (p / pc - 1.0).abs() < 0.005 { f64::MAX } else { 1.2 };
                let is_plausible = (3e-6..0.05).contains(&found.viscosity)
                    && (1e-4..most).contains(&found.conductivity);
                assert!(is_plausible, "{} at {p} Pa: {found:?}", fluid.name);
            }
        }
    }
}
