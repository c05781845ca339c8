//! What a session says of itself, for `hxrig status`.

use super::{RunState, Session};
use crate::base::text::{counted, elapsed, sentence};
use crate::channel::ChannelId;
use crate::instrument::live::LinkState;
use crate::instrument::output::{Fate, Switchboard};
use crate::plan::{PlanEnding, PlanProgress};
use crate::rig::Rig;
use crate::run::links::describe;
use crate::run::outputs::OutputFates;
use crate::run::status::{
    ChannelReading, LATEST_EVENTS, OutputCondition, OutputStatus, PlanStatus, RunCondition,
    RunStatus, unix_time,
};
use crate::steady::Phase;

impl Session {
    pub(super) fn status(&self, is_over: bool) -> RunStatus {
        let (run, rig) = (self.state(), self.points.reducer.rig());
        let conversion = &self.points.origin.conversion;
        let board = self.pilot.as_ref().map(|pilot| &*pilot.steering.board);
        let outputs = board.map(output_statuses).unwrap_or_default();
        let is_in_doubt =
            |own: &OutputStatus| own.may_be_on() && (is_over || own.state != OutputCondition::Live);
        let state = match run.plan.as_ref().and_then(|plan| plan.ending.as_ref()) {
            _ if outputs.iter().any(is_in_doubt) => RunCondition::Unsafe,
            _ if !is_over => RunCondition::Running,
            Some(PlanEnding::Fault(_)) => RunCondition::Tripped,
            _ => RunCondition::Ended,
        };
        let channel = |(index, &reading): (usize, &f64)| {
            let unit = conversion.unit(ChannelId(index));
            let value =
                Some(unit.express(reading)).filter(|x| x.is_finite() && !run.links.are_all_down());
            ChannelReading {
                name: rig.channels[index].name.clone(),
                value,
                unit: unit.symbol().into(),
            }
        };
        let kept = || run.entries.iter().filter(|entry| !entry.point.is_excluded());
        let troubles = run.links.all.iter().filter_map(|link| match link.state.as_ref()? {
            state @ (LinkState::Down(_) | LinkState::Silent) => {
                Some(format!("{}: {}", link.name, describe(state)))
            }
            _ => None,
        });
        let events = &run.events[run.events.len().saturating_sub(LATEST_EVENTS)..];
        RunStatus {
            state,
            message: sentence(&message(&run, rig, is_over)),
            rig: rig.name.clone(),
            source: self.source.clone(),
            updated: unix_time(),
            elapsed: run.time,
            samples: run.samples,
            points: kept().count(),
            accepted: kept().filter(|entry| entry.point.accepted()).count(),
            plan: run.plan.as_ref().map(plan_status),
            outputs,
            alarms: run.alarms.iter().cloned().chain(troubles).collect(),
            channels: run.readings.iter().enumerate().map(channel).collect(),
            events: events
                .iter()
                .map(|event| format!("{}  {}", elapsed(event.time), event.text))
                .collect(),
        }
    }
}

fn message(run: &RunState, rig: &Rig, is_over: bool) -> String {
    match (&run.plan, run.status.phase) {
        (Some(plan), _) if plan.ending.is_some() => match run.run_on_left {
            _ if is_over || rig.outputs.is_empty() => plan.account(),
            Some(left) => {
                format!("{}. An output runs on for {} more", plan.account(), elapsed(left.ceil()))
            }
            None => format!("{}. The safe values are being written", plan.account()),
        },
        (Some(plan), _) => {
            let paused = if plan.is_paused { " (paused)" } else { "" };
            format!("{}{paused}: {}", plan.itinerary.title(plan.step), plan.awaited(&run.readings))
        }
        _ if is_over || run.has_ended => {
            format!("the run is over, with {}", counted(run.entries.len(), "point"))
        }
        _ if run.untyped.is_some() => "readings are being typed".into(),
        _ if run.samples == 0 || run.links.are_all_down() => "no sample is coming".into(),
        (None, Phase::Steady { since }) => format!("steady for {}", elapsed(run.time - since)),
        (None, Phase::Settling { channel, .. }) => {
            format!("waiting for {} to settle", rig.channels[channel].name)
        }
        (None, Phase::Filling { .. }) => "waiting for a whole window".into(),
    }
}

fn output_statuses(board: &Switchboard) -> Vec<OutputStatus> {
    let fates = OutputFates::of(board);
    let status = |(output, fate): (_, &Fate)| OutputStatus {
        state: match fate {
            Fate::Owed => OutputCondition::Live,
            Fate::Confirmed => OutputCondition::Confirmed,
            Fate::Sent => OutputCondition::Sent,
            Fate::Doubtful(_) => OutputCondition::Doubtful,
            Fate::Failed(_) => OutputCondition::Failed,
            Fate::Left(_) => OutputCondition::Left,
        },
        message: fates.describe(output, fate),
        name: output.name.clone(),
    };
    fates.each().map(status).collect()
}

fn plan_status(plan: &PlanProgress) -> PlanStatus {
    PlanStatus {
        step: plan.step + 1,
        steps: plan.states.len(),
        done: plan.done(),
        left: plan.ending.is_none().then_some(plan.left),
        ending: plan.ending.as_ref().map(|_| sentence(&plan.account())),
    }
}
