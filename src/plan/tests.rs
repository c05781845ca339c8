//! Whole plans, on a made-up rig in simulated time.

use std::sync::Arc;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

use super::*;
use crate::base::error::Result;
use crate::instrument::output::SetPointState;
use crate::rig::Rig;

const RIG: &str = "
channels.t = { unit = 'degC' }
channels.flow = { unit = 'L/min' }
hot = { fluid = 'water', t_in = 't', t_out = '20 degC', flow = 'flow' }
outputs.bath = { write = 'T {}', unit = 'degC', range = [5, 80], safe = 20, drives = 't' }
plan = { steps = [{ bath = 40 }, { bath = 50 }], wait = '30 s', hold = '100 s', give_up = '1000 s' }
";

fn rig(changes: &str) -> Result<Rig> {
    Rig::parse(&[RIG, changes])
}

fn itinerary(rig: &Rig) -> Itinerary {
    rig.itinerary(&rig.conversion(&[None, None]).unwrap()).unwrap()
}

/// A sample each second. The rig is steady a minute after a point may first be taken.
struct Scenario {
    sequencer: Sequencer,
    itinerary: Arc<Itinerary>,
    trips: Trips,
    now: u32,
    readings: [f64; 2],
    /// Whether the bath takes its set-point at once.
    follows: bool,
    settles: bool,
    set_points: SetPointState,
    /// How many points are yet to be rejected.
    rejections: u32,
    measured: u32,
    /// Each step that was set, or none for the safe values, and when.
    writes: Vec<(Option<usize>, u32)>,
    said: String,
}

impl Scenario {
    fn new(changes: &str) -> Self {
        let rig = rig(changes).unwrap();
        let itinerary = Arc::new(itinerary(&rig));
        Self {
            sequencer: Sequencer::new(
                itinerary.clone(),
                PlanStart { values: vec![20.0], ..PlanStart::default() },
            ),
            trips: Trips::new(&rig.channels, &rig.conversion(&[None, None]).unwrap()),
            itinerary,
            now: 0,
            readings: [20.0, 0.0],
            follows: true,
            settles: true,
            set_points: SetPointState { are_set: true, are_checked: true, lapses: 0 },
            rejections: 0,
            measured: 0,
            writes: Vec::new(),
            said: String::new(),
        }
    }

    fn flow(&mut self, litres_a_minute: f64) -> &mut Self {
        self.readings[1] = litres_a_minute / 60e3;
        self
    }

    fn run(&mut self, seconds: u32) -> &mut Self {
        for _ in 0..seconds {
            let now = self.now.into();
            self.trips.see(now, &self.readings, &[]);
            let stamp = self.sequencer.stamp();
            self.measured = if stamp.is_waiting { 0 } else { self.measured + 1 };
            let steady_for = (self.settles && self.measured >= 60).then_some(self.measured.into());
            let seen = Observation {
                now,
                readings: Some(&self.readings),
                trips: &self.trips,
                set_points: self.set_points,
                steady_for,
            };
            self.sequencer.advance(seen);
            if stamp.is_hold_done && !self.sequencer.is_measuring() {
                match self.rejections {
                    0 => self.sequencer.take_point(),
                    _ => self.rejections -= 1,
                }
            }
            self.sequencer.actions().into_iter().for_each(|action| self.carry_out(action));
            self.now += 1;
        }
        self
    }

    fn carry_out(&mut self, action: PlanAction) {
        match action {
            PlanAction::Set(step) => {
                self.writes.push((Some(step), self.now));
                let bath = self.itinerary.steps[step]
                    .iter()
                    .find(|aim| aim.output.is_some() && self.follows);
                self.readings[0] = bath.map_or(self.readings[0], |aim| aim.value);
            }
            PlanAction::MakeSafe => {
                self.writes.extend(self.sequencer.has_begun().then_some((None, self.now)))
            }
            PlanAction::Check => {}
            PlanAction::Say(text) | PlanAction::Ask(text) => self.said += &(text + "\n"),
            PlanAction::Ring => self.said += "(bell)\n",
        }
    }

    fn obey(&mut self, command: PlanCommand) -> &mut Self {
        self.sequencer.obey(command);
        self
    }

    fn order(&self) -> Vec<Option<usize>> {
        self.writes.iter().map(|(step, _)| *step).collect()
    }

    fn states(&self) -> Vec<StepState> {
        self.sequencer.progress().states
    }

    #[track_caller]
    fn assert_fault(&self, saying: &str, at: u32) {
        let ending = self.sequencer.progress().ending;
        assert!(
            matches!(&ending, Some(PlanEnding::Fault(fault)) if fault.contains(saying)),
            "{ending:?}"
        );
        assert_eq!(self.writes.last(), Some(&(None, at)));
    }
}

use StepState::{Done, GivenUp, Pending, Rejected, Running, Skipped};

#[test]
fn a_grids_last_name_varies_fastest_and_a_step_keeps_earlier_settings() {
    let values = |changes| {
        let steps = itinerary(&rig(changes).unwrap()).steps;
        steps.iter().map(|step| step.iter().map(|aim| aim.value).collect()).collect::<Vec<Vec<_>>>()
    };
    assert_eq!(
        values("plan.grid = { flow = [3, 6], bath = [40, '122 degF'] }"),
        [[40.0, 3.0], [50.0, 3.0], [40.0, 6.0], [50.0, 6.0]]
    );
    assert_eq!(
        values("plan.steps = [{ bath = 45, flow = 3 }, { flow = 6 }]"),
        [[45.0, 3.0], [45.0, 6.0]]
    );
}

#[test]
fn a_plan_that_cannot_be_right_is_refused() {
    let cases = [
        ("plan.steps = [{ bath = 81 }]", "outside the `range`"),
        (
            "outputs.bath.range = [5, 79.6]\noutputs.bath.decimals = 0\nplan.steps = [{ bath = 79.6 }]",
            "once it is rounded",
        ),
        ("outputs.bath.safe = 0", "outside the `range`"),
        ("outputs.bath = { hex = 2, factor = 0.1 }", "does not fit `hex`"),
        ("plan.steps = [{ bth = 40 }]", "neither an output nor a channel"),
        ("plan.steps = [{ flow = '3 K' }]", "does not suit"),
        ("outputs.bath.safe_after = 'bth'", "no output named `bth`"),
        ("outputs.bath.safe_after = 'bath'", "in a circle: `bath` after `bath`"),
        ("outputs.bath.read_back_tolerance = 1", "does nothing without `read_back`"),
        ("outputs.bath.target_tolerance = '1 bar'", "a size in the `unit` of output `bath`"),
        ("plan.steps = []", "from 1 to"),
        ("plan.grid = { bath = [] }", "from 1 to"),
        ("channels.t.trip = [85, 0]", "from low to high"),
    ];
    for (changes, saying) in cases {
        let error = rig(changes).unwrap_err().to_string();
        assert!(error.contains(saying), "{changes}: {error}");
    }
}

#[test]
fn each_step_waits_and_holds_and_the_end_is_safe() {
    let mut scenario = Scenario::new("");
    // 30 s of waiting and 100 s of holding, and a sample each to check the set-points, to record
    // that, to close a step and to begin the next.
    // The second step is 5 s old, and is expected to last the 133 s that the first did.
    assert_eq!(scenario.run(140).sequencer.progress().left, 133.0 - 5.0);
    assert_eq!(scenario.run(900).writes, [(Some(0), 0), (Some(1), 134), (None, 267)]);
    assert!(scenario.sequencer.progress().outcome().is_ok());
}

#[test]
fn a_rejected_point_is_tried_once_more() {
    for (rejections, first) in [(1, Done), (2, Rejected)] {
        let mut scenario = Scenario { rejections, ..Scenario::new("") };
        assert_eq!(scenario.run(900).states(), [first, Done]);
        assert_eq!(scenario.writes[1], (Some(1), 267));
        assert_eq!(scenario.sequencer.progress().outcome().is_ok(), first == Done);
    }
}

#[test]
fn a_step_that_never_settles_is_passed_over() {
    let mut scenario = Scenario { settles: false, ..Scenario::new("") };
    assert_eq!(scenario.run(1010).states(), [GivenUp, Running]);
}

#[test]
fn a_probe_that_does_not_follow_its_bath_gives_no_point_and_ends_the_plan() {
    let mut scenario = Scenario { follows: false, ..Scenario::new("") };
    scenario.run(500).readings[0] = 40.0;
    scenario.run(1).readings[0] = 20.1;
    scenario.run(900).assert_fault("`t` has not followed `bath`", 1000);
    assert_eq!((scenario.order(), scenario.sequencer.progress().done()), (vec![Some(0), None], 0));

    let mut short_of_it = Scenario { follows: false, ..Scenario::new("") };
    short_of_it.run(50).readings[0] = 35.0;
    assert_eq!(short_of_it.run(150).states(), [Done, Running]);
}

#[test]
fn a_bath_that_is_told_to_rise_and_falls_has_not_followed() {
    let mut scenario = Scenario { follows: false, ..Scenario::new("") };
    scenario.run(50).readings[0] = 15.0;
    scenario.run(1000).assert_fault("`t` has not followed `bath`", 1000);
}

#[test]
fn a_hold_is_done_only_once_the_set_points_are_checked_and_starts_again_if_they_lapse() {
    let mut scenario = Scenario::new("");
    scenario.set_points.are_checked = false;
    assert_eq!(scenario.run(500).states(), [Running, Pending]);
    scenario.set_points = SetPointState { are_set: true, are_checked: true, lapses: 1 };
    assert_eq!(scenario.run(130).states(), [Running, Pending]);
    assert_eq!(scenario.run(10).states(), [Done, Running]);
}

#[test]
fn dropouts_are_not_learnt_as_a_sensors_interval() {
    let mut scenario = Scenario::new("channels.flow.trip = [1, 20]\nplan.hold = '900 s'");
    scenario.flow(3.0).run(20);
    (0..40).for_each(|_| _ = scenario.flow(f64::NAN).run(3).flow(3.0).run(1));
    scenario.flow(f64::NAN).run(10).assert_fault("has no reading", 179 + 6);
}

#[test]
fn a_noisy_sensor_that_freezes_trips_and_a_quiet_one_never_does() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    // Each is its noise, in steps of its resolution.
    for (noise, freezes) in [(0.2, false), (0.5, false), (1.0, false), (3.0, false), (3.0, true)] {
        let rig = rig("channels.t.trip = [0, 60]").unwrap();
        let mut trips = Trips::new(&rig.channels, &rig.conversion(&[None, None]).unwrap());
        let mut tripped = (0..100_000).filter(|&second| {
            let scatter = noise * random.sample::<f64, _>(StandardNormal);
            let steps = if freezes && second >= 500 { 0.0 } else { scatter.round() };
            trips.see(second.into(), &[40.0 + steps / 16.0, 0.0], &[]);
            trips.breaches(second.into()).any(|(_, breach)| matches!(breach, Breach::Frozen(_)))
        });
        let first = tripped.next();
        assert!(
            first.map_or(!freezes, |second| freezes && (520..540).contains(&second)),
            "{noise}: {first:?}"
        );
    }
}

#[test]
fn a_trip_on_a_formula_is_lost_with_any_of_its_sources() {
    let rig = rig("channels.heat = { formula = 't * flow', trip = [-1e9, 1e9] }").unwrap();
    let mut trips = Trips::new(&rig.channels, &rig.conversion(&[None, None, None]).unwrap());
    let lost = (0..30).find(|&second| {
        trips.see(second.into(), &[20.0, 1.0, 20.0], &[false, second > 10, false]);
        second > 0 && trips.breaches(second.into()).next().is_some()
    });
    assert_eq!(lost, Some(16));
}

#[test]
fn the_operator_is_asked_until_a_setting_is_met_and_again_if_it_strays() {
    let mut scenario = Scenario::new("plan.steps = [{ flow = 6 }, { flow = 0 }]");
    assert_eq!(scenario.flow(4.1).run(300).flow(5.69).run(300).measured, 0);
    assert!(
        scenario.said.contains("Step 1 of 2: set flow to 6 L/min (now 4.1)"),
        "{}",
        scenario.said
    );
    assert_eq!(scenario.flow(5.71).run(70).flow(9.0).run(1).flow(6.0).run(1).measured, 42);
    assert_eq!(scenario.flow(7.0).run(10).measured, 0);
    assert!(
        scenario.said.ends_with("(bell)\nStep 1 of 2: set flow to 6 L/min (now 7)\n"),
        "{}",
        scenario.said
    );
    assert_eq!(scenario.flow(6.2).run(140).flow(0.2).run(170).states(), [Done, Done]);
}

#[test]
fn a_trip_latches_even_in_a_pause() {
    let mut scenario = Scenario::new("channels.t.trip = [0, 60]");
    scenario.run(10).obey(PlanCommand::TogglePause).run(2000).readings[0] = 60.1;
    scenario.run(1).readings[0] = 40.0;
    scenario
        .obey(PlanCommand::TogglePause)
        .obey(PlanCommand::Repeat(0))
        .obey(PlanCommand::Skip(0))
        .run(500);
    scenario.assert_fault("above its trip limit of 60 degC, at 60.1", 2010);
    assert_eq!(scenario.order(), [Some(0), None]);
}

#[test]
fn a_low_limit_arms_when_it_is_reached_and_must_be_within_wait() {
    let scenario = || Scenario::new("channels.flow.trip = [1, 20]");
    scenario().run(100).assert_fault("did not reach it", 33);
    scenario()
        .run(20)
        .flow(3.0)
        .run(5)
        .flow(0.9)
        .run(5)
        .assert_fault("below its trip limit of 1 L/min", 25);
    assert_eq!(scenario().run(20).flow(3.0).run(300).states(), [Done, Done]);
}

#[test]
fn nothing_is_set_without_a_trips_reading_and_losing_it_for_5_s_ends_the_plan() {
    let scenario = || Scenario::new("channels.flow.trip = [1, 20]");
    assert_eq!(scenario().flow(f64::NAN).run(2000).writes, []);
    let mut lost = scenario();
    lost.flow(f64::NAN).run(50).flow(3.0).run(20).flow(f64::NAN).run(3).flow(3.0).run(50);
    assert_eq!(lost.writes, [(Some(0), 51)]);
    lost.flow(f64::NAN).run(20).assert_fault("has no reading", 128);
}

#[test]
fn a_slow_channel_is_lost_after_three_of_its_own_intervals() {
    let mut scenario = Scenario::new("channels.flow.trip = [1, 20]");
    (0..5).for_each(|_| _ = scenario.flow(3.0).run(1).flow(f64::NAN).run(19));
    scenario.run(100).assert_fault("has no reading", 80 + 61);
}

#[test]
fn steps_are_skipped_repeated_and_paused() {
    let mut scenario = Scenario::new("plan.grid = { bath = [30, 40, 50, 60] }");
    scenario.run(140).obey(PlanCommand::Repeat(0)).obey(PlanCommand::Skip(2));
    scenario.obey(PlanCommand::TogglePause).obey(PlanCommand::Skip(1)).run(5000);
    assert_eq!(
        (scenario.states(), scenario.writes.len()),
        (vec![Running, Skipped, Skipped, Pending], 2)
    );
    scenario.obey(PlanCommand::TogglePause).run(1000);
    assert_eq!(scenario.order(), [Some(0), Some(1), Some(0), Some(3), None]);
    assert_eq!(scenario.states(), [Done, Skipped, Skipped, Done]);
}
