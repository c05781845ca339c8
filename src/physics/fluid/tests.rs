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

/// The deviations, in %, that docs/validation.md allows density, viscosity, conductivity and heat capacity.
fn limits(case: &str) -> [f64; 4] {
    let row = match case {
        "water" => "water, 0 to 99",
        "pressurised water" => "water, 0 to 250",
        "water above boiling" => "water, 101",
        "ambient air" => "dry air, −20",
        "dry air" => "dry air, whole",
        "moist air" => "moist air, 0 to 60",
        "humid gas" => "moist air, 95 to 250",
        "steam" => "steam, 1 to",
        "dense steam" => "steam, 201",
        "glycol" => "both glycols",
        other => other,
    };
    let mut lines = include_str!("../../../docs/validation.md").lines();
    let cells: Vec<_> =
        lines.find(|line| line.starts_with(&format!("| {row}"))).unwrap().split('|').collect();
    std::array::from_fn(|i| cells[3 + i].trim().parse().unwrap())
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

#[test]
fn very_humid_air_holds_to_250_degrees_and_a_kilogram_a_kilogram() {
    let table = include_str!("../../../tests/fixtures/reference/humid-gas.csv");

    for (_, [temperature, cooled, pressure, humidity_ratio, heat, expected @ ..]) in
        reference::<9>(table)
    {
        let state = State { temperature, pressure, humidity_ratio };
        let found = Fluid::Air.properties(state);
        let values = [found.density, found.viscosity, found.conductivity, found.heat_capacity];
        for ((value, expected), limit) in values.into_iter().zip(expected).zip(limits("humid gas"))
        {
            assert_within(value, expected, limit / 100.0, &format!("{state:?}"));
        }
        let given_up = Fluid::Air.enthalpy(state)
            - Fluid::Air.enthalpy(State { temperature: cooled, ..state });
        assert_within(given_up, heat, 0.007, "the heat given up");
    }
}

#[test]
fn subcooled_water_and_superheated_steam_agree_with_the_reference_equation() {
    let table = include_str!("../../../tests/fixtures/reference/steam.csv");
    for (_, [p, cold, hot, liquid, vapour]) in reference::<5>(table) {
        let boiling = steam::saturation_temperature(p).unwrap();
        let (of_liquid, of_vapour) = (
            |t| steam::enthalpy_of_liquid(p, t).unwrap(),
            |t| steam::enthalpy_of_vapour(p, t).unwrap(),
        );
        assert_within(of_liquid(cold) - of_liquid(boiling), liquid, 1e-3, "subcooling");
        assert_within(of_vapour(hot) - of_liquid(boiling), vapour, 3e-4, "superheat");
        let latent_heat = steam::latent_heat(boiling).unwrap();
        for off in [-5.0, 0.0, 1e-9, 0.9e-3, 1.1e-3] {
            assert_within(
                of_vapour(boiling + off) - of_liquid(boiling - off),
                latent_heat,
                1e-5,
                "latent heat",
            );
        }
    }
    for (p, t) in [(1e5, f64::NAN), (1.0, 20.0), (1e8, 20.0)] {
        assert_eq!([steam::enthalpy_of_liquid(p, t), steam::enthalpy_of_vapour(p, t)], [None; 2]);
    }
}

/// The expected values were worked out separately, from CoolProp's water at 30 °C.
#[test]
fn a_nanofluid_follows_its_mixing_rules() {
    let suspension =
        Suspension { name: Some("Al2O3"), particles: Particles::BUILT_IN[0].1, fraction: 0.02 };
    let fluid = Fluid::Nano(Box::new(Fluid::Water), suspension);
    let found = fluid.properties(at(30.0));
    assert_within(found.density, 1.05514e+03, 1e-4, "density");
    assert_within(found.heat_capacity, 3.92285e+03, 1e-4, "cp");
    assert_within(found.viscosity, 8.38521e-04, 1e-4, "viscosity");
    assert_within(found.conductivity, 6.50110e-01, 1e-4, "conductivity");
    for t in [5.0, 20.0, 50.0, 95.0] {
        let slope = (fluid.enthalpy(at(t + 0.01)) - fluid.enthalpy(at(t - 0.01))) / 0.02;
        assert_within(slope, fluid.properties(at(t)).heat_capacity, 1e-5, "the enthalpy's slope");
    }
    assert_eq!(fluid.to_string(), "water with 2 % of Al2O3");
}
