//! The built-in fluids against the values that `scripts/fluid_properties.py` takes from CoolProp.

use super::*;

/// Each row of a reference table: its leading text cells, and its last `N` cells as numbers.
pub fn reference<const N: usize>(table: &str) -> Vec<(Vec<&str>, [f64; N])> {
    let rows = table.lines().skip(1).map(|line| {
        let mut cells: Vec<_> = line.split(',').collect();
        let numbers = cells.split_off(cells.len() - N);
        (cells, std::array::from_fn(|i| numbers[i].parse().unwrap()))
    });
    let rows: Vec<_> = rows.collect();
    assert!(!rows.is_empty());
    rows
}

#[track_caller]
pub fn assert_within(value: f64, expected: f64, share: f64, what: &str) {
    let deviation = (value / expected - 1.0).abs();
    assert!(deviation <= share, "{what}: {value}, not {expected}");
}

fn at(temperature: f64) -> State {
    State { temperature, pressure: 101_325.0, humidity_ratio: 0.0 }
}

fn single_phase_fluids() -> [Fluid; 5] {
    ["water", "air", "acetone", "ethylene-glycol 30 %", "propylene-glycol 60 %"]
        .map(|name| Fluid::named(name).unwrap())
}

/// The limits in docs/fluids.md on density, viscosity, conductivity and heat capacity, in %.
fn limits(case: &str) -> [f64; 4] {
    match case {
        "water" | "pressurised water" => [0.01, 0.05, 0.05, 0.05],
        "water above boiling" => [0.1, 0.2, 0.2, 0.2],
        "dry air" => [0.05, 0.2, 0.2, 0.2],
        "ambient air" | "acetone" | "glycol" => [0.05; 4],
        "moist air" => [0.05, 1.0, 1.0, 0.1],
        "steam" => [0.05, 0.05, 0.5, 0.5],
        // The library leaves out the rise in conductivity towards the critical point.
        "dense steam" => [0.05, 0.05, 5.0, 0.5],
        _ => panic!("no limits for {case}"),
    }
}

#[test]
fn properties_agree_with_the_reference_equations() {
    let table = include_str!("../../../tests/fixtures/reference/fluids.csv");
    for (text, [temperature, pressure, humidity_ratio, expected @ ..]) in reference::<7>(table) {
        let fluid = Fluid::named(text[1]).unwrap();
        let state = State { temperature, pressure, humidity_ratio };
        let found = fluid.properties(state);
        let values = [found.density, found.viscosity, found.conductivity, found.heat_capacity];
        for (i, name) in ["density", "viscosity", "conductivity", "cp"].iter().enumerate() {
            let what = format!("{name} of {} at {temperature} °C", text[0]);
            assert_within(values[i], expected[i], limits(text[0])[i] / 100.0, &what);
        }
        assert_eq!(fluid.density(state), found.density);
        assert!(fluid.range().contains(&temperature), "{fluid}, {temperature}");
    }
}

#[test]
fn enthalpy_rises_at_the_heat_capacity_inside_the_range_and_beyond() {
    for fluid in single_phase_fluids() {
        for t in (-100..900).step_by(10).map(f64::from) {
            let state = |t| State { humidity_ratio: 0.02, ..at(t) };
            let slope = (fluid.enthalpy(state(t + 1e-3)) - fluid.enthalpy(state(t - 1e-3))) / 2e-3;
            let cp = fluid.properties(state(t)).heat_capacity;
            assert_within(slope, cp, 1e-6, &format!("{fluid} at {t} °C"));
        }
    }
}

#[test]
fn a_broken_sensor_still_gets_positive_finite_properties() {
    for fluid in single_phase_fluids().into_iter().chain([Fluid::Steam]) {
        for t in [-9999.0, -273.15, -80.0, 0.0, 374.0, 1356.84, 1e9] {
            let found = fluid.properties(at(t));
            for value in [found.density, found.viscosity, found.conductivity, found.prandtl()] {
                assert!(value.is_finite() && value > 0.0, "{fluid} at {t}: {found:?}");
            }
            assert!(fluid.enthalpy(at(t)).is_finite());
        }
    }
}

#[test]
fn a_missing_temperature_has_no_properties() {
    for fluid in single_phase_fluids().into_iter().chain([Fluid::Steam]) {
        let found = fluid.properties(at(f64::NAN));
        assert!(found.viscosity.is_nan() && found.heat_capacity.is_nan(), "{fluid}");
        assert!(fluid.enthalpy(at(f64::NAN)).is_nan(), "{fluid}");
    }
}

#[test]
fn water_stays_liquid_above_its_boiling_point() {
    assert_within(Fluid::Water.density(at(120.0)), 943.1, 2e-4, "density");
}

#[test]
fn a_glycol_is_trusted_down_to_its_freezing_point() {
    let range = Fluid::named("ethylene-glycol 30 %").unwrap().range();
    assert!((range.start() + 14.58).abs() < 0.02, "{range:?}");
}

#[test]
fn constant_properties_are_used_as_given() {
    let fluid = Fluid::Constant(ConstantFluid {
        heat_capacity: 4180.0,
        density: Some(1000.0),
        viscosity: None,
        conductivity: None,
        wall_viscosity: None,
    });
    assert_eq!(fluid.enthalpy(at(30.0)) - fluid.enthalpy(at(20.0)), 41_800.0);
    assert_eq!(fluid.density(at(90.0)), 1000.0);
    assert_eq!(fluid.wall_viscosity(at(90.0)), None);
    assert!(!fluid.is_gas());
}
