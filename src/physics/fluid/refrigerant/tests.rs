//! The refrigerants against the values that `scripts/refrigerants.py` takes from CoolProp.

use super::*;
use crate::physics::fluid::tests::reference;

const SATURATION: &str =
    include_str!("../../../../tests/fixtures/reference/refrigerant-saturation.csv");
const STATES: &str = include_str!("../../../../tests/fixtures/reference/refrigerant-states.csv");

fn rows<const N: usize>(table: &str, fluid: &Refrigerant) -> Vec<[f64; N]> {
    let own = reference::<N>(table).into_iter().filter(|(text, _)| text[0] == fluid.name);
    let rows: Vec<_> = own.map(|(_, numbers)| numbers).collect();
    assert!(rows.len() >= 12, "{}", fluid.name);
    rows
}

/// The largest deviations: of saturation in K; and of the latent heat, of the enthalpy between
/// any two states, and of density and cp, in millionths.
fn deviations(fluid: &Refrigerant) -> [f64; 4] {
    let mut worst = [0.0f64; 4];
    let mut note = |column: usize, deviation: f64| {
        assert!(deviation.is_finite());
        worst[column] = worst[column].max(deviation.abs());
    };
    let millionths = |found: f64, expected: f64| 1e6 * (found / expected - 1.0);
    for [p, t_bubble, h_bubble, _, t_dew, h_dew, _] in rows(SATURATION, fluid) {
        let Dome { bubble, dew } = fluid.saturation(p).unwrap();
        note(0, bubble.temperature - t_bubble);
        note(0, dew.temperature - t_dew);
        note(1, millionths(dew.enthalpy - bubble.enthalpy, h_dew - h_bubble));
        assert!((fluid.dew_pressure(dew.temperature).unwrap() / p - 1.0).abs() < 1e-11);
    }
    let mut earlier = Vec::new();
    for [p, t, h, density, cp] in rows(STATES, fluid) {
        let phase = fluid.single_phase(p, t).unwrap();
        note(3, millionths(phase.density, density));
        note(3, millionths(fluid.heat_capacity(&phase), cp));
        for &(found, expected) in
            earlier.iter().filter(|(_, other): &&(f64, f64)| (h - other).abs() > 1e3)
        {
            note(2, millionths(phase.enthalpy - found, h - expected));
        }
        earlier.push((phase.enthalpy, h));
    }
    worst
}

#[test]
fn each_agrees_with_coolprop_as_closely_as_the_manual_says() {
    let page = include_str!("../../../../docs/fluids.md");
    let figures = include_str!("../../../../docs/validation.md");
    let mut faults = Vec::new();
    for fluid in Refrigerant::ALL {
        let found = deviations(fluid);
        let head = format!(
            "| `{}` | {:.0} to {:.0} | {:.0} | {} |",
            fluid.name,
            fluid.coldest,
            fluid.hottest,
            fluid.highest_pressure / 1e6,
            fluid.source
        );
        let head = head.replace("| -", "| −");
        assert!(page.contains(&head), "{head}");
        let head = format!("| `{}` |", fluid.name);
        let claimed = figures.lines().find_map(|line| line.strip_prefix(&head)).unwrap_or_default();
        let claimed: Vec<f64> =
            claimed.split('|').filter_map(|cell| cell.trim().parse().ok()).collect();
        if claimed.len() != 4 || found.iter().zip(&claimed).any(|(found, claimed)| found > claimed)
        {
            faults.push(format!("{head} {found:?}"));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn names_are_read_as_people_spell_them() {
    for (typed, name) in [
        ("r-134a", "R134a"),
        ("HFC 134A", "R134a"),
        ("R717", "ammonia"),
        (" Propane", "R290"),
        ("iso-butane", "R600a"),
        ("R1234ze", "R1234ze(E)"),
        ("HFO-1234yf", "R1234yf"),
        ("CO₂", "CO2"),
        ("carbon dioxide", "CO2"),
        ("N2", "nitrogen"),
    ] {
        assert_eq!(Refrigerant::named(typed).map(|fluid| fluid.name), Some(name));
    }
    for other in ["", "R134", "R600", "butane", "R1234ze(Z)", "R407A", "water"] {
        assert_eq!(Refrigerant::named(other), None, "{other}");
    }
    let named = |is: fn(&Refrigerant) -> bool| -> Vec<_> {
        Refrigerant::ALL.iter().filter(|fluid| is(fluid)).map(|fluid| fluid.name).collect()
    };
    assert_eq!(named(Refrigerant::is_blend), ["R404A", "R407C", "R410A"]);
    assert_eq!(named(Refrigerant::is_permanent_gas), ["nitrogen"]);
}

#[test]
fn a_state_out_of_range_or_within_the_glide_has_no_properties() {
    let (blend, co2) = (Refrigerant::named("R407C").unwrap(), Refrigerant::named("CO2").unwrap());
    let Dome { bubble, dew } = blend.saturation(1e6).unwrap();
    assert_eq!(blend.single_phase(1e6, bubble.temperature.midpoint(dew.temperature)), None);
    for (p, t) in [
        (0.0, 20.0),
        (-1e5, 20.0),
        (1e9, 20.0),
        (1e5, -300.0),
        (1e5, 2e3),
        (f64::NAN, 20.0),
        (1e5, f64::NAN),
    ] {
        assert_eq!(co2.single_phase(p, t), None, "{p} Pa, {t} °C");
    }
    for p in [1e5, co2.critical_pressure(), 9e6, f64::NAN] {
        assert_eq!(co2.saturation(p), None, "{p} Pa");
    }
    assert!(co2.single_phase(1e5, 20.0).is_some());
    assert_eq!([32.0, -60.0].map(|t| co2.dew_pressure(t)), [None; 2]);
    for h in [f64::NAN, 1e9, -1e9] {
        assert_eq!(blend.at_enthalpy(1e6, h, &dew), None);
    }
}

/// From the lowest pressure with a dome to the highest of all, and closely past the critical point.
fn isobars(fluid: &Refrigerant) -> Vec<f64> {
    let Range { start, end } = fluid.saturation_pressures();
    let below = (0..6).map(|step| 1.01 * start * (end / start).powf(f64::from(step) / 6.0));
    let near = [0.8, 0.95, 0.99, 0.999, 1.0001, 1.02, 1.3].map(|share| share * end);
    below.chain(near).chain([0.9 * start, fluid.highest_pressure]).collect()
}

#[test]
fn every_isobar_rises_and_is_read_backwards_from_any_start() {
    for fluid in Refrigerant::ALL {
        for p in isobars(fluid) {
            let span =
                (fluid.coldest + 0.5, fluid.hottest.min(fluid.critical_temperature() + 60.0) - 0.5);
            let even = (0..=12).map(|step| span.0 + (span.1 - span.0) * f64::from(step) / 12.0);
            let critical = [-1.0, -0.01, 0.01, 1.0].map(|off| fluid.critical_temperature() + off);
            let dome = fluid.saturation(p);
            assert_eq!(dome.is_some(), fluid.saturation_pressures().contains(&p));
            let mut states: Vec<_> = dome.iter().flat_map(|dome| [dome.bubble, dome.dew]).collect();
            for t in even.chain(critical) {
                let state = fluid.single_phase(p, t);
                assert!(state.is_some() || fluid.is_blend(), "{} at {p} Pa, {t} °C", fluid.name);
                states.extend(state);
            }
            states.sort_by(|a, b| a.temperature.total_cmp(&b.temperature));
            let what = format!("{} at {p} Pa", fluid.name);
            assert!(
                states.is_sorted_by(|a, b| a.enthalpy < b.enthalpy && a.density > b.density),
                "{what}"
            );
            for (index, state) in states.iter().enumerate() {
                for near in [&states[index.saturating_sub(1)], &states[states.len() - 1 - index]] {
                    let back = fluid.at_enthalpy(p, state.enthalpy, near);
                    let error = back.map(|back| (back.temperature - state.temperature).abs());
                    assert!(
                        error.is_some_and(|error| error < 1e-8),
                        "{what}: {state:?} is {back:?}"
                    );
                }
            }
            for Dome { bubble, dew } in dome.into_iter() {
                for quality in [0.001, 0.2, 0.5, 0.8, 0.999] {
                    let h = bubble.enthalpy + quality * (dew.enthalpy - bubble.enthalpy);
                    for near in [bubble, dew] {
                        assert_eq!(fluid.at_enthalpy(p, h, &near), None, "{what}, {quality}");
                    }
                }
            }
        }
    }
}

/// Limits are found with steps of 1e-4 of a limit: some 1e-5 K, or 1e-6 of a pressure.
#[test]
fn tiny_steps_give_the_same_slopes_as_large_ones() {
    for fluid in Refrigerant::ALL {
        let p = 0.3 * fluid.critical_pressure();
        let Dome { bubble, dew } = fluid.saturation(p).unwrap();
        let curves: [&dyn Fn(f64) -> f64; 5] = [
            &|x| fluid.saturation(p * (1.0 + x)).unwrap().dew.temperature,
            &|x| fluid.saturation(p * (1.0 + x)).unwrap().bubble.enthalpy,
            &|x| fluid.single_phase(p, bubble.temperature - 5.0 + 100.0 * x).unwrap().enthalpy,
            &|x| fluid.single_phase(p * (1.0 + x), dew.temperature + 5.0).unwrap().enthalpy,
            &|x| fluid.at_enthalpy(p, dew.enthalpy + 1e4 + 1e5 * x, &dew).unwrap().temperature,
        ];
        for (index, curve) in curves.iter().enumerate() {
            let slope = |step: f64| (curve(step) - curve(-step)) / step;
            assert!((slope(1e-8) / slope(1e-4) - 1.0).abs() < 1e-4, "{}: {index}", fluid.name);
        }
    }
}
