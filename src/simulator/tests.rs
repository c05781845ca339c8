//! The simulator's physics and faults, seen in its raw numbers.

use super::*;

/// Counterflow, with capacity rates of 400 and 800 W/K and a UA of 400 W/K at the first point.
const RIG: &str = "
[channels]
hot_in = { unit = 'degC' }
hot_out = { unit = 'degC' }
cold_in = { unit = 'degC' }
cold_out = { unit = 'degC' }
hot_flow = { unit = 'kg/s' }
[hot]
fluid = { heat_capacity = '4000 J/(kg K)' }
t_in = 'hot_in'
t_out = 'hot_out'
flow = 'hot_flow'
[cold]
fluid = { heat_capacity = '4000 J/(kg K)' }
t_in = 'cold_in'
t_out = 'cold_out'
flow = '0.2 kg/s'
[exchanger]
type = 'generic'
arrangement = 'counterflow'
[simulation]
ua = '400 W/K'
hold = '500 s'
lag = '20 s'
repeat = false
points = [{ hot_in = 70, cold_in = '68 degF', hot_flow = 0.1 }, { hot_flow = 0.2 }]
";

fn simulator(changes: &str) -> Result<Simulator> {
    let rig = Rig::parse(&[RIG, changes])?;
    Simulator::new(&rig, &Conversion::new(&rig.channels, &[])?, None)
}

fn steps(changes: &str) -> Vec<Tick> {
    simulator(changes).unwrap().collect()
}

fn mean(steps: &[Tick], channel: usize) -> f64 {
    crate::base::stats::mean(steps.iter().map(|step| step.scan.raw[channel]))
}

#[track_caller]
fn assert_mean(steps: &[Tick], channel: usize, expected: f64) {
    assert!(
        (mean(steps, channel) - expected).abs() < 0.02,
        "{} is not {expected}",
        mean(steps, channel)
    );
}

#[test]
fn the_outlets_settle_where_the_textbook_puts_them() {
    let steps = steps("");
    assert_eq!(steps.len(), 1000);
    // NTU 1 and Cr 0.5 give ε = 0.564733.
    assert_mean(&steps[300..500], 1, 70.0 - 50.0 * 0.564733);
    assert_mean(&steps[300..500], 3, 20.0 + 25.0 * 0.564733);
    // Twice the hot flow gives UA = 400/(0.6 + 0.4 × 2^−0.8) = 482.08, and at Cr 1, ε = 0.376014.
    assert_mean(&steps[800..], 1, 70.0 - 50.0 * 0.376014);
}

#[test]
fn an_outlet_lags_a_change_of_flow() {
    let steps = steps("");
    let (before, after) = (mean(&steps[300..500], 1), mean(&steps[800..], 1));
    let share = (steps[521].scan.raw[1] - before) / (after - before);
    assert!((0.58..0.68).contains(&share), "{share}");
}

#[test]
fn a_sensor_has_the_noise_and_resolution_that_it_is_given() {
    let steps = steps("[simulation.sensors]\ncold_in = { noise = '0.5 K', resolution = '0.25 K' }");
    let readings = || steps.iter().map(|step| step.scan.raw[2]);
    assert!(readings().all(|x| (4.0 * x).fract() == 0.0));
    let sigma = crate::base::stats::mean(readings().map(|x| (x - 20.0).powi(2))).sqrt();
    assert!((0.47..0.54).contains(&sigma), "{sigma}");
}

#[test]
fn each_fault_acts_for_its_own_time() {
    let steps = steps(
        "simulation.faults = [
            { kind = 'offset', channel = 'cold_in', size = '-0.9 degF', to = '100 s' },
            { kind = 'gain', channel = 'cold_in', size = '10 %', from = '100 s', to = '200 s' },
            { kind = 'open', channel = 'cold_in', from = '200 s', to = '210 s' },
            { kind = 'dropped-link', from = '210 s', to = '220 s' },
            { kind = 'heat-leak', size = '10 W/K', to = '500 s' },
        ]",
    );
    assert_mean(&steps[..100], 2, 19.5);
    assert_mean(&steps[100..200], 2, 22.0);
    assert!(steps[200..210].iter().all(|step| step.scan.raw[2].is_nan()));
    assert_eq!(
        [209, 210, 220].map(|at| (steps[at].linked, steps[at].scan.segment)),
        [(true, 0), (false, 0), (true, 1)]
    );
    // The hot stream's mean of 55.88 °C loses 308.8 W to a room at 25 °C.
    assert_mean(&steps[300..500], 1, 70.0 - 50.0 * 0.564733 - 308.8 / 400.0);
}

#[test]
fn raw_signals_convert_back_to_the_truth() {
    let changes = "[channels]
        hot_in = { unit = 'degC', thermocouple = 'K', signal = 'mV', cold_junction = '25 degC' }
        hot_out = { unit = 'degC', rtd = 'pt100' }
        cold_in = { unit = 'degF', polynomial = [200, -30, -1], offset = '1 K' }
        hot_flow = { unit = 'kg/s', scale = { from = [4, 20], to = [0, 0.4] } }";
    let steps = steps(changes);
    let steps = &steps[300..500];
    // Type K gives 2.851 mV at 70 °C and 1.000 mV at 25 °C, and a Pt100 has 116.22 Ω at 41.76 °C.
    for (channel, expected) in [(0, 1.851), (1, 116.22), (2, 3.942), (4, 8.0)] {
        assert_mean(steps, channel, expected);
    }
}

#[test]
fn a_point_cannot_set_an_outlet_or_a_wrong_kind_of_value() {
    let said =
        |point| simulator(&format!("simulation.points = [{{ {point} }}]")).unwrap_err().to_string();
    assert!(said("hot_out = 40").contains("`hot_out` follows from the others"));
    assert!(said("hot_in = '3 kg/s'").contains("does not suit channel `hot_in`"));
    assert!(said("hot_inn = 40").contains("`hot_inn`, which is not a channel"));
}
