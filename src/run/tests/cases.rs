//! Schedules that are written out, for faults that take too long to play in real time.

use super::schedule::{Dialect, Schedule, Spell, Station, Trouble, Wiring};
use super::{ModelRun, play};
use crate::instrument::output::Fate;
use crate::plan::PlanEnding;

/// The sensors are on the first instrument, and the outputs on the last. Each is on a network.
fn run(dialects: &[Dialect], spells: &[(Trouble, usize, f64, f64)]) -> ModelRun {
    let schedule = Schedule {
        seed: 0,
        stations: dialects.iter().map(|&dialect| Station { dialect, is_network: true }).collect(),
        wirings: [Wiring { instrument: dialects.len() - 1, replies: false, reads_back: false }; 3],
        run_on: None,
        is_mild: false,
        spells: spells
            .iter()
            .map(|&(trouble, instrument, from, to)| Spell { trouble, instrument, from, to })
            .collect(),
    };
    let (mut runs, broken) = play(&schedule, false);
    assert_eq!(broken, [""; 0]);
    runs.remove(0)
}

#[test]
fn a_sleep_ends_the_point_and_the_plan_and_later_times_are_true() {
    let run = run(&[Dialect::Polled], &[(Trouble::Sleep, 0, 10.0, 10.0)]);
    assert!(run.plan.account().contains("the computer slept"), "{}", run.plan.account());
    assert_eq!(run.fates, Some(vec![Fate::Sent; 3]));
    assert!(run.points.len() == 1 && run.points[0].point.plateau.end < 10.0);
    // A streaming instrument goes on being heard while the safe values are written.
    let run = self::run(&[Dialect::Polled, Dialect::Streaming], &[(Trouble::Sleep, 0, 10.0, 10.0)]);
    assert!((7209.0..7215.0).contains(&run.time), "{}", run.time);
}

#[test]
fn a_stuck_clock_does_not_disarm_the_trip_on_a_lost_sensor() {
    let spells = [(Trouble::StuckClock, 0, 3.0, 400.0), (Trouble::Vanished, 0, 4.0, 400.0)];
    let latched = run(&[Dialect::Streaming], &spells).latched.unwrap();
    assert!((8.5..9.5).contains(&latched), "{latched}");
}

#[test]
fn a_clock_that_runs_fast_shortens_no_hold() {
    let run = run(&[Dialect::Streaming], &[(Trouble::FastClock, 0, 0.0, 400.0)]);
    assert!(run.plan.outcome().is_ok() && run.ended > 3.0 * 11.0, "{}", run.ended);
}

#[test]
fn a_frozen_thermometer_ends_the_plan() {
    let run = run(&[Dialect::Polled], &[(Trouble::Frozen, 0, 15.0, 400.0)]);
    assert!(run.plan.account().contains("`t_in`, which has a trip limit, is frozen"));
}

#[test]
fn an_instrument_that_only_listens_is_not_called_safe_while_its_cable_is_out() {
    let spells = [(Trouble::CableOut, 1, 5.0, 400.0), (Trouble::Signal, 0, 6.0, 6.0)];
    let fates = run(&[Dialect::Polled, Dialect::Mute], &spells).fates.unwrap();
    assert!(!fates.iter().any(Fate::is_safe), "{fates:?}");
}

#[test]
fn a_controller_that_restarts_is_set_again_though_nothing_reads_it_back() {
    let run = run(&[Dialect::Polled, Dialect::Mute], &[(Trouble::Reboot, 1, 6.0, 8.0)]);
    assert!(run.plan.outcome().is_ok(), "{}", run.plan.account());
}

#[test]
fn a_silent_link_is_reopened_as_soon_the_fourth_time_as_the_first() {
    // Each is found after 15 s of silence, and the plan can end only once the last has been.
    let spells = [1.0, 20.0, 39.0, 58.0].map(|time| (Trouble::HalfOpen, 1, time, time));
    let run = run(&[Dialect::Polled, Dialect::Polled], &spells);
    assert_eq!((run.plan.step, run.plan.ending), (2, Some(PlanEnding::Finished)));
    assert!(run.ended < 58.0 + 16.0 + 2.0 * 15.0, "{}", run.ended);
}

#[test]
fn the_promises_hold_at_the_rare_seeds_that_need_one_guard_each() {
    // A stale set-point, a repeated answer, a reading that passes for a read-back, and an early dropout.
    for seed in [1870, 30_374, 47_550, 49_711] {
        assert_eq!(play(&Schedule::seeded(seed), false).1, [""; 0], "seed {seed}");
    }
}
