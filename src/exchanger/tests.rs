//! Two films and a wall, added up and taken apart.

use std::f64::consts::PI;

use super::*;
use crate::physics::thermal::Sides;
use crate::rig::Rig;
use crate::rig::tests::{BALANCED, assert_near, no_readings};
use crate::stream::Supply;

const PIPE: &str = "
hot = { fluid = 'water', t_in = '60 degC', flow = '0.1 kg/s', fouling = '0.0002 m2 K/W' }
cold = { fluid = 'water', t_in = '20 degC', flow = '0.2 kg/s' }
[exchanger]
type = 'double-pipe'
arrangement = 'counterflow'
tube_side = 'hot'
tube_id = '10 mm'
tube_od = '12 mm'
shell_id = '20 mm'
tube_length = '2 m'
legs = 1
tube_conductivity = '16 W/(m K)'
";
const FILMS: &str = "exchanger = { h_tube = '5000 W/(m2 K)', h_shell = '2000 W/(m2 K)' }";

/// What the rig is rated at, and then what a test that measured just that would find.
fn rated_and_reduced(rig: &Rig) -> [Values; 2] {
    let (setup, [mut rated, mut reduced]) =
        (rig.as_written(), [(); 2].map(|()| Worksheet::scratch()));
    let inlets = setup.inlets(no_readings(), &mut rated);
    let rating =
        setup.exchanger.rate(&Sides::new(|side| Supply::Plain(inlets[side])), &mut rated).unwrap();
    let (flows, duty) = (rating.flows, rating.duty);
    let performance = setup.exchanger.performance(&flows, duty, &mut reduced);
    setup.exchanger.reduce(
        &Measurement { flows, duty, performance, room: 25.0 },
        AS_THEY_ARE,
        &mut reduced,
    );
    [rated, reduced].map(|sheet| sheet.finish().values)
}

#[test]
fn the_resistances_add_in_series_each_on_its_own_area() {
    let [rated, _] = rated_and_reduced(&Rig::parse(&[PIPE, FILMS]).unwrap());
    let per_diameter = 2.0 * PI;
    let inside = (1.0 / 5000.0 + 0.0002) / (per_diameter * 0.010);
    let rest = 1.2_f64.ln() / (2.0 * 16.0 * per_diameter) + 1.0 / (2000.0 * per_diameter * 0.012);
    assert_near(rated.or_nan(Q::Ua), 1.0 / (inside + rest), 1e-12);
}

#[test]
fn a_film_by_difference_is_the_one_that_was_added_whichever_is_sought() {
    for more in [
        "",
        "exchanger.find = 'tube'",
        "exchanger.model = 'petukhov'",
        "exchanger = { fin_count = 8, fin_height = '3 mm', fin_thickness = '0.5 mm' }",
    ] {
        let [rated, reduced] = rated_and_reduced(&Rig::parse(&[PIPE, more]).unwrap());
        for result in [Q::Ua, Q::HTube, Q::HShell, Q::NuShell] {
            assert_near(reduced.or_nan(result), rated.or_nan(result), 1e-6);
        }
    }
}

#[test]
fn a_formula_of_the_users_replaces_one_film_and_leaves_the_other() {
    let own = "exchanger.model = 'own'\nmodels.own.nu_shell = '0.02 * re_shell^0.8'";
    let [published, _] = rated_and_reduced(&Rig::parse(&[PIPE]).unwrap());
    let [rated, _] = rated_and_reduced(&Rig::parse(&[PIPE, own]).unwrap());
    assert_near(rated.or_nan(Q::NuShell), 0.02 * rated.or_nan(Q::ReShell).powf(0.8), 1e-12);
    assert_near(rated.or_nan(Q::HTube), published.or_nan(Q::HTube), 0.02);
}

#[test]
fn equal_streams_in_counterflow_have_the_textbook_effectiveness() {
    let [rated, reduced] =
        rated_and_reduced(&Rig::parse(&[BALANCED, "exchanger.ua = '8 kW/K'"]).unwrap());
    assert_near(rated.or_nan(Q::Effectiveness), 2.0 / 3.0, 1e-9);
    assert_near(reduced.or_nan(Q::Lmtd), 40.0 / 3.0, 1e-6);
}

#[test]
fn only_the_film_that_is_taken_off_is_assumed() {
    let assumed = |more| {
        [Q::NuTube, Q::NuShell]
            .map(|nu| Rig::parse(&[PIPE, more]).unwrap().as_written().exchanger.assumes(nu))
    };
    assert_eq!([assumed(""), assumed("exchanger.find = 'tube'")], [[true, false], [false, true]]);
}
