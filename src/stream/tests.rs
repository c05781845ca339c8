//! A side's state, from its keys. The properties in the expected values are CoolProp's.

use super::*;
use crate::physics::thermal::Side;
use crate::results::Worksheet;
use crate::rig::Rig;
use crate::rig::tests::{assert_near, no_readings};

/// Shows `check` both sides of a rig with these tables.
fn with_flows(hot: &str, cold: &str, check: impl Fn(Flows)) {
    let text = format!(
        "hot = {{ {hot} }}\ncold = {{ {cold} }}\nexchanger = {{ type = 'generic', arrangement = 'counterflow' }}"
    );
    let rig = Rig::parse(&[&text]).unwrap();
    check(rig.as_written().flows(no_readings(), &mut Worksheet::scratch()));
}

const WALL: &str = "wall = '10 degC'";

fn r134a(t_in: f64, t_out: f64) -> String {
    format!(
        "fluid = 'R134a', pressure = '1.3 MPa', t_in = '{t_in} degC', t_out = '{t_out} degC', flow = '0.01 kg/s'"
    )
}

#[test]
fn a_refrigerants_phase_comes_from_its_readings() {
    // It condenses at 49.5 °C.
    for (t_in, t_out, is_liquid) in
        [(90.0, 70.0, Some(false)), (70.0, 35.0, None), (40.0, 30.0, Some(true))]
    {
        with_flows(&r134a(t_in, t_out), WALL, |flows| {
            let inlet = flows.hot.inlet;
            assert_eq!(inlet.phase.map(|phase| phase.is_liquid), is_liquid);
            assert_eq!(
                [inlet.has_capacity(), flows.hot.capacity().is_finite()],
                [is_liquid.is_some(); 2]
            );
            assert_near(inlet.temperature, if is_liquid.is_some() { t_in } else { 49.457 }, 1e-4);
        });
    }
}

#[test]
fn a_gas_cooler_has_no_one_heat_capacity_but_hot_co2_has() {
    for (t_out, state) in [(35, SideState::Curved), (130, SideState::OnePhase)] {
        let co2 = format!(
            "fluid = 'CO2', pressure = '10 MPa', t_in = '150 degC', t_out = '{t_out} degC'"
        );
        with_flows(&co2, WALL, |flows| assert_eq!(flows.hot.inlet.state, state));
    }
}

#[test]
fn a_condenser_gives_its_local_state_at_any_share_of_the_duty() {
    with_flows(&r134a(70.0, 35.0), WALL, |flows| {
        let [vapour, both, liquid] = [0.05, 0.5, 0.95].map(|share| flows.hot.at(share));
        assert_near(vapour.state.temperature, 61.197, 1e-3);
        assert_near(vapour.properties.density, 59.815, 1e-3);
        assert_near(both.state.quality(), 0.5065, 1e-3);
        assert_near(liquid.state.temperature, 41.678, 1e-3);
        assert!(both.properties.density.is_nan() && liquid.state.quality().is_nan());
    });
}

#[test]
fn a_liquid_gives_its_local_state_and_a_wall_has_no_fluid() {
    with_flows(
        "fluid = 'water', t_in = '80 degC', t_out = '40 degC', flow = '1 kg/s'",
        WALL,
        |flows| {
            let local = flows.hot.at(0.75);
            assert_near(local.state.temperature, 50.0, 1e-12);
            assert_near(local.properties.viscosity, 546.5e-6, 1e-3);
            assert!(flows.cold.inlet.is_wall() && flows.cold.ends().iter().all(|t| t.is_nan()));
            assert_eq!(flows.capacities().min_side(), Side::Hot);
        },
    );
}

#[test]
fn between_straight_profiles_the_integrals_are_the_textbook_means() {
    let water =
        |t_in, t_out| format!("fluid = 'water', t_in = '{t_in} degC', t_out = '{t_out} degC'");
    with_flows(&water(80, 50), &water(20, 40), |flows| {
        for (is_parallel, [a, b]) in [(true, [60.0_f64, 10.0]), (false, [40.0, 30.0])] {
            let profiles = Profiles::new(&flows, is_parallel).unwrap();
            assert_near(profiles.conductance_per_duty(), (a / b).ln() / (a - b), 1e-12);
            assert_near(profiles.mean_difference(), 35.0, 1e-12);
            assert_near(profiles.pinch(), b, 1e-12);
        }
    });
}
