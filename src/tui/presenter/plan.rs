//! The state of a plan, put as what it is waiting for.

use super::verdict::verdict as made;
use crate::base::text::{elapsed, rounded_up};
use crate::instrument::live::LinkState;
use crate::plan::{Aim, PlanEnding, PlanProgress, StepWait};
use crate::rig::Rig;
use crate::run::ReadingSource;
use crate::run::session::RunState;
use crate::tui::snapshot::{Tone, Verdict};

/// `usual` is the verdict that the rig would have without a plan.
pub fn verdict(state: &RunState, usual: Verdict, rig: &Rig) -> Verdict {
    let Some(plan) = &state.plan else { return usual };
    if let Some(ending) = &plan.ending {
        return ended(plan, ending, state.has_ended || rig.outputs.is_empty(), state.run_on_left);
    }
    let is_up = |state: &LinkState| matches!(state, LinkState::Receiving | LinkState::Mute);
    let has_trouble = !state.links.all.iter().flat_map(|link| &link.state).all(is_up);
    let (title, aims) = (plan.itinerary.title(plan.step), &plan.itinerary.steps[plan.step]);
    let waiting = |headline, sequel: &str| {
        made(
            Tone::Waiting,
            headline,
            format!("{title}: {}.", plan.awaited(&state.readings)),
            sequel.into(),
        )
    };
    let mut verdict = match &plan.wait {
        _ if has_trouble => usual,
        StepWait::Steadiness => usual,
        StepWait::Hold { left } => {
            let ([reason, sequel], left) = (usual.lines, elapsed(rounded_up(*left)));
            let next = if plan.is_paused { String::new() } else { format!("About {left} to go. ") };
            Verdict { lines: [reason, next + &sequel], ..usual }
        }
        StepWait::Readings(_) => waiting("STARTING", "Nothing is set until they come."),
        StepWait::Unpausing => waiting("NOT YET SET", ""),
        StepWait::Operator(unmet) => {
            let unmet = unmet.iter().filter_map(|&place| aims.get(place));
            let is_typed = unmet.filter_map(Aim::by_hand).any(|own| {
                matches!(state.supplies[own.id.0], ReadingSource::Unknown | ReadingSource::Hand(_))
            });
            let sequel = if is_typed {
                "Then press s, and type the reading."
            } else {
                "The plan goes on by itself once that is within 5 %, or 1 K."
            };
            waiting("SET THE RIG", sequel)
        }
        StepWait::Writes => waiting("SETTING", "Press 4 to see the instruments' answers."),
        StepWait::Response { .. } => {
            waiting("WAITING", "If it does not within `give_up`, the plan ends.")
        }
        StepWait::Time { .. } if plan.is_second_try => {
            waiting("WAITING", "Its first point was rejected, so this is the second try.")
        }
        StepWait::Time { .. } => {
            waiting("WAITING", "Then it must be steady for a point. Press 5 to see the plan.")
        }
    };
    verdict.headline = format!("{}: {}", title.to_uppercase(), verdict.headline.replace(':', ","));
    if plan.is_paused {
        verdict.headline = format!("PAUSED AT {}", verdict.headline);
        verdict.lines[1] = "The set-points stay, and the trips are armed. Press p to go on.".into();
    }
    verdict
}

fn ended(plan: &PlanProgress, ending: &PlanEnding, is_over: bool, run_on: Option<f64>) -> Verdict {
    let sequel = match run_on {
        _ if is_over => "Press 3 to see the points, or q to quit.".into(),
        Some(left) => {
            format!("An output runs on for {} more. Leave hxrig running.", elapsed(left.ceil()))
        }
        None => "Writing the safe values. Leave hxrig running.".into(),
    };
    let (tone, headline, reason) = match ending {
        PlanEnding::Finished => (Tone::Neutral, "PLAN FINISHED", plan.tally()),
        PlanEnding::Stopped => (Tone::Neutral, "PLAN STOPPED", plan.tally()),
        PlanEnding::Fault(fault) => (Tone::Bad, "PLAN ENDED BY A FAULT", fault.clone()),
    };
    made(tone, headline, reason + ".", sequel)
}
