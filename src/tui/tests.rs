//! Whole screens, drawn from a simulated run.

use std::sync::Arc;

use ratatui::Terminal;
use ratatui::backend::TestBackend;
use ratatui::crossterm::event::{KeyCode, KeyEvent, KeyEventKind, KeyModifiers};

use super::presenter::Presenter;
use super::{Snapshot, View};
use crate::instrument::live::{FeedEvent, LinkState, Scan, Speed, Traffic};
use crate::reduce::Reducer;
use crate::rig::Rig;
use crate::run::campaign::EarlierRuns;
use crate::run::session::Session;
use crate::run::{Feed, FeedPurpose, RunCommand};
use crate::simulator::Simulator;
use crate::tui::{self};

/// A run and its screen, without their threads.
struct ScreenBench {
    simulator: Simulator,
    session: Session,
    presenter: Presenter,
    view: View,
}

impl ScreenBench {
    fn new(rig: &Rig, feed: &Feed) -> Self {
        let reducer = Arc::new(Reducer::new(rig).unwrap());
        let session =
            Session::new(reducer.clone(), feed, &EarlierRuns::default(), Default::default());
        Self {
            simulator: Simulator::new(rig, &feed.conversion, None).unwrap(),
            presenter: Presenter::new(reducer, session.origin(), &feed.name, feed.is_paced),
            session,
            view: View::default(),
        }
    }

    fn demo() -> Self {
        let rig = Rig::demo().unwrap();
        Self::new(&rig, &Feed::simulated(&rig, FeedPurpose::Watching).unwrap())
    }

    /// The double-pipe bench with these `changes`, as if it were on a port.
    fn on_a_port(changes: &str) -> Self {
        let rig =
            Rig::parse(&[include_str!("../../rig-configs/serial/bench.toml"), changes]).unwrap();
        let mut bench = Self::new(
            &rig,
            &Feed::serial(&rig, &["/dev/ttyUSB0".into()], FeedPurpose::Watching).unwrap(),
        );
        bench.session.take(FeedEvent::Link(0, LinkState::Receiving));
        bench
    }

    /// The bench with hand valves, whose simulated operator does as the plan asks.
    fn with_a_plan() -> Self {
        let rig = Rig::parse(&[
            include_str!("../../rig-configs/serial/bench.toml"),
            "plan.grid = { cold_flow = [4, 8], hot_flow = [3, 6, 9] }",
        ])
        .unwrap();
        let mut feed = Feed::simulated(&rig, FeedPurpose::Plan).unwrap();
        let steering = feed.steering.as_mut().unwrap();
        let simulator = Simulator::new(&rig, &feed.conversion, Some(&steering.itinerary)).unwrap();
        steering.knobs = Some(simulator.knobs.clone());
        Self { simulator, ..Self::new(&rig, &feed) }
    }

    fn run_for(mut self, seconds: usize) -> Self {
        self.simulator
            .by_ref()
            .take(seconds)
            .for_each(|step| self.session.take(FeedEvent::Scan(step.scan)));
        self
    }

    fn snapshot(&mut self) -> Snapshot {
        self.presenter.present(self.session.state(), Some(Speed::REAL))
    }

    fn screen(&mut self, width: u16, height: u16) -> String {
        let snapshot = self.snapshot();
        drawn(&snapshot, &self.view, width, height)
    }

    fn press(&mut self, keys: &str) {
        for key in keys.chars() {
            let code = match key {
                '\n' => KeyCode::Enter,
                '↑' => KeyCode::Up,
                _ => KeyCode::Char(key),
            };
            let snapshot = self.snapshot();
            self.view
                .press(code.into(), &snapshot)
                .into_iter()
                .for_each(|request| self.session.obey(request));
        }
    }
}

fn drawn(snapshot: &Snapshot, view: &View, width: u16, height: u16) -> String {
    let mut terminal = Terminal::new(TestBackend::new(width, height)).unwrap();
    terminal.draw(|frame| tui::draw(frame, snapshot, view)).unwrap();
    let cells = &terminal.backend().buffer().content;
    let lines = cells
        .chunks(width.max(1).into())
        .map(|row| row.iter().map(|cell| cell.symbol()).collect::<String>());
    lines.map(|line| format!("{}\n", line.trim_end())).collect()
}

#[test]
fn settling() {
    insta::assert_snapshot!(ScreenBench::demo().run_for(570).screen(80, 24));
}

#[test]
fn steady() {
    insta::assert_snapshot!(ScreenBench::demo().run_for(1200).screen(80, 24));
}

#[test]
fn balance_failed() {
    insta::assert_snapshot!(ScreenBench::demo().run_for(1650).screen(80, 24));
}

#[test]
fn a_limit_that_is_missed_shows_in_the_verdict() {
    for (least, words) in [("1 W/K", "PASS: `ua` is"), ("90 kW/K", "FAIL: `ua` is")] {
        let limit = format!("limits = [{{ result = 'ua', min = '{least}' }}]");
        let mut bench = ScreenBench::on_a_port(&limit);
        while !bench.screen(80, 24).contains("STEADY") {
            bench = bench.run_for(30);
        }
        assert!(bench.screen(80, 24).contains(words), "{}", bench.screen(80, 24));
    }
}

#[test]
fn plan_page() {
    let mut bench = ScreenBench::with_a_plan().run_for(400);
    bench.press("5");
    insta::assert_snapshot!(bench.screen(80, 24));
}

#[test]
fn roomy() {
    insta::assert_snapshot!(ScreenBench::demo().run_for(2700).screen(160, 48));
}

#[test]
fn disconnected() {
    let mut bench = ScreenBench::on_a_port("").run_for(300);
    let rejected = Traffic::Rejected {
        text: "61.2,4".into(),
        why: "2 values where 6 are expected".into(),
        is_binary: false,
    };
    bench
        .session
        .take(FeedEvent::Traffic(0, Traffic::Received("60.01,47.2,20.0,27.1,4.4,7.9".into())));
    bench.session.take(FeedEvent::Traffic(0, rejected));
    bench.session.take(FeedEvent::Break);
    bench
        .session
        .take(FeedEvent::Link(0, LinkState::Down("the port has gone: is the cable in?".into())));
    insta::assert_snapshot!(bench.screen(80, 24));
    bench.press("4");
    insta::assert_snapshot!("link_page", bench.screen(80, 24));
}

#[test]
fn the_leading_cause_shows_once_there_are_enough_points() {
    let fault = "simulation.faults = [{ kind = 'gain', channel = 'hot_flow', size = '12 %' }]";
    let mut bench = ScreenBench::on_a_port(fault).run_for(700);
    assert_eq!(bench.snapshot().campaign.hint, None);
    let mut bench = bench.run_for(2000);
    bench.press("3");
    insta::assert_snapshot!(bench.screen(100, 30));
}

#[test]
fn the_remark_on_the_balance_rule_is_made_once() {
    let events = ScreenBench::demo().run_for(1400).snapshot().events;
    assert_eq!(events.iter().filter(|event| event.text.contains("cannot be resolved")).count(), 1);
}

#[test]
fn keys_capture_annotate_and_discard() {
    let mut bench = ScreenBench::demo().run_for(500);
    bench.press("cnfan rattles\n3↑d");
    let points = &bench.snapshot().campaign.points;
    assert_eq!(
        (points.len(), points[0].verdict.1.as_str(), points[1].note.as_str()),
        (2, "discarded", "fan rattles")
    );
    assert!(points[1].verdict.1.ends_with("by hand"), "{:?}", points[1].verdict);
    bench.press("d");
    assert_eq!(bench.snapshot().campaign.points[0].verdict.1, "accepted");
}

#[test]
fn a_release_does_nothing_and_control_c_quits() {
    let snapshot = ScreenBench::demo().snapshot();
    let release =
        KeyEvent::new_with_kind(KeyCode::Char('q'), KeyModifiers::NONE, KeyEventKind::Release);
    assert_eq!(View::default().press(release, &snapshot), None);
    assert_eq!(
        View::default().press(KeyEvent::new(KeyCode::Char('c'), KeyModifiers::CONTROL), &snapshot),
        Some(RunCommand::Quit)
    );
}

#[test]
fn no_size_of_screen_panics() {
    let mut wild = ScreenBench::on_a_port("name = \"\\u001b[2J 熱交換器\"");
    for (time, x) in [(0.0, 1e29), (1.0, f64::NAN), (-5.0, 0.0), (-4.0, -1e29), (3e9, 1e-300)] {
        wild.session.take(FeedEvent::Scan(Scan { time, raw: vec![x; 6], ..Scan::default() }));
        wild.press("c");
    }
    wild.session.take(FeedEvent::Alarm("a long alarm ".repeat(40)));
    for mut bench in [
        ScreenBench::with_a_plan().run_for(900),
        ScreenBench::demo(),
        ScreenBench::demo().run_for(1800),
        wild,
    ] {
        let snapshot = bench.snapshot();
        for keys in ["1", "2", "3", "4", "5", "?", "1na note"] {
            bench.press(keys);
            for width in [0, 1, 2, 59, 60, 61, 80, 119, 120, 250] {
                for height in [0, 1, 15, 16, 17, 19, 24, 35, 36, 70] {
                    let screen = drawn(&snapshot, &bench.view, width, height);
                    assert!(
                        !screen.contains(['\x1b', '\r']) && !screen.contains("NaN"),
                        "{screen}"
                    );
                }
            }
        }
        assert!(drawn(&snapshot, &View::default(), 40, 10).starts_with("too small"));
    }
}
