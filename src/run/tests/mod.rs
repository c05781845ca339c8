//! The five promises of docs/plans.md, under seeded schedules of several faults at once.
//!
//! The real links, writers, switchboard, trips, sequencer and detector run in simulated time against
//! a model rig, which shares no code with them. They are judged by what reaches the model.
//!
//! `HXRIG_SEEDS=0..100000 cargo test --release five_promises` runs more seeds. With one seed, as in
//! `HXRIG_SEEDS=7..8`, and `-- --nocapture`, it prints the whole story.

mod cases;
mod instruments;
mod judge;
mod network;
mod schedule;

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use rayon::prelude::*;
use tokio::sync::mpsc;
use tokio::time::{Instant, sleep, sleep_until};

use super::campaign::EarlierRuns;
use super::points::RecordedPoint;
use super::session::{Outlets, Session};
use super::{Feed, FeedPurpose};
use crate::instrument::live::{Controls, FeedEvent, Sink, Speed};
use crate::instrument::output::Fate;
use crate::plan::PlanProgress;
use crate::reduce::Reducer;
use crate::rig::Rig;
use network::ModelComputer;
use schedule::{Schedule, Trouble};

/// In seconds. No plan here may take longer.
const LONGEST_RUN: f64 = 500.0;

/// What one process of hxrig did and said. Times are the model's seconds.
struct ModelRun {
    started: f64,
    ended: f64,
    /// The run's own, of its last sample.
    time: f64,
    was_killed: bool,
    /// Whether it resumed a run that may have left outputs on.
    inherits: bool,
    /// When it began to make the outputs safe.
    latched: Option<f64>,
    fates: Option<Vec<Fate>>,
    /// By output, when it came to say "confirmed".
    confirmed: [Option<f64>; 3],
    /// When each sample came, and whether it had a new reading of the first instrument's.
    arrivals: Vec<(f64, bool)>,
    points: Vec<RecordedPoint>,
    plan: PlanProgress,
}

/// Runs the plan until it ends, or the schedule kills it.
async fn run_once(rig: &Rig, earlier: &EarlierRuns, computer: &ModelComputer) -> ModelRun {
    let (feed, acquisition) = Feed::with_acquisition(rig, &[], FeedPurpose::Plan).unwrap();
    let board = feed.steering.as_ref().unwrap().board.clone();
    let reducer = Arc::new(Reducer::new(rig).unwrap());
    let mut session = Session::new(reducer, &feed, earlier, Outlets::default());
    let (controls, (sender, mut events)) = (Controls::new(Speed::REAL), mpsc::unbounded_channel());
    let sink: Sink = Arc::new(move |event| drop(sender.send(event)));
    let (started, start) = (computer.now(), Instant::now());
    let (mut latched, mut confirmed, mut arrivals) = (None, [None; 3], Vec::new());
    let mut take = |event: FeedEvent| {
        match &event {
            FeedEvent::Scan(scan) => {
                arrivals.push((started + scan.arrived.unwrap(), !scan.raw[0].is_nan()))
            }
            FeedEvent::Tick(_) | FeedEvent::Traffic(..) => {}
            event => computer.note(|| format!("hxrig: {event:?}")),
        }
        session.take(event);
        if board.is_latched() {
            latched.get_or_insert(computer.now());
            for (when, fate) in confirmed.iter_mut().zip(board.fates().unwrap_or_default()) {
                *when = when.or((fate == Fate::Confirmed).then(|| computer.now()));
            }
        }
    };
    let after = |trouble| {
        let time = computer.schedule().first(trouble, started).unwrap_or(f64::INFINITY);
        sleep_until(start + Duration::from_secs_f64((time - started).min(LONGEST_RUN)))
    };
    let record = async {
        while let Some(event) = events.recv().await {
            take(event);
        }
    };
    let stop = async {
        after(Trouble::Signal).await;
        controls.stop();
        std::future::pending::<()>().await
    };
    let mut acquire =
        Box::pin(acquisition.acquire(computer.clone(), &controls, &sink, start, true));
    let was_killed = tokio::select! {
        biased;
        () = after(Trouble::Kill) => true,
        () = record => false,
        () = stop => false,
        outcome = &mut acquire => outcome.map(|()| false).unwrap(),
    };
    computer.end_process(was_killed);
    drop(acquire);
    std::iter::from_fn(|| events.try_recv().ok()).for_each(&mut take);
    let fates = board.fates();
    session.end(None);
    let state = session.state();
    computer.note(|| format!("hxrig ends: {}; {fates:?}", state.plan.as_ref().unwrap().account()));
    let (points, plan, inherits) =
        (state.entries.to_vec(), state.plan.unwrap(), earlier.was_cut_off);
    ModelRun {
        started,
        ended: computer.now(),
        time: state.time,
        was_killed,
        inherits,
        latched,
        fates,
        confirmed,
        arrivals,
        points,
        plan,
    }
}

/// The runs of a plan, resumed whenever it is killed, and each promise that they break.
fn play(schedule: &Schedule, is_told: bool) -> (Vec<ModelRun>, Vec<String>) {
    let rig = Rig::parse(&[&schedule.rig_file()]).unwrap();
    let runtime =
        tokio::runtime::Builder::new_current_thread().enable_time().start_paused(true).build();
    runtime.unwrap().block_on(async {
        let computer = ModelComputer::new(schedule.clone(), is_told);
        let (mut runs, mut earlier) = (Vec::new(), EarlierRuns::default());
        loop {
            let run = run_once(&rig, &earlier, &computer).await;
            let whole = run.points.iter().filter(|point| point.counts());
            earlier
                .steps
                .extend(whole.filter_map(|own| Some(own.point.plateau.step? as usize - 1)));
            earlier.folders.push(PathBuf::new());
            earlier.was_cut_off = run.was_killed && run.ended < LONGEST_RUN;
            runs.push(run);
            if !earlier.was_cut_off {
                break;
            }
            sleep(Duration::from_secs(2)).await;
        }
        // Whatever is still on its way has time to arrive.
        sleep(Duration::from_secs(300)).await;
        let broken = judge::broken_promises(schedule, &computer.history(), &runs);
        (runs, broken)
    })
}

#[test]
fn the_five_promises_hold_under_several_faults_at_once() {
    let seeds = std::env::var("HXRIG_SEEDS").unwrap_or("0..400".into());
    let [first, end] =
        <[&str; 2]>::from(seeds.split_once("..").unwrap()).map(|end| end.parse::<u64>().unwrap());
    let broken: Vec<_> = (first..end)
        .into_par_iter()
        .map(|seed| (seed, play(&Schedule::seeded(seed), end == first + 1).1))
        .filter(|(_, broken)| !broken.is_empty())
        .collect();
    let Some((seed, _)) = broken.first() else { return };
    let lines: Vec<_> = broken
        .iter()
        .map(|(seed, broken)| format!("seed {seed}: {}", broken.join("; ")))
        .take(40)
        .collect();
    let schedule = Schedule::seeded(*seed);
    panic!(
        "{} seeds fail:\n{}\n\nThe schedule of seed {seed}:\n{schedule}",
        broken.len(),
        lines.join("\n")
    );
}
