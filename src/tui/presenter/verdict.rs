//! The state of a run, put as the answer to "can I take this point?"

use crate::analysis::verify::{Check, Conformity};
use crate::base::text::{counted, elapsed, join_and, percent, plain, rounded_up, some_of};
use crate::instrument::live::LinkState;
use crate::output::verification::sentences;
use crate::reduce::Point;
use crate::results::{Flag, Quantity};
use crate::rig::Rig;
use crate::run::ReadingSource;
use crate::run::links::LinkStatus;
use crate::run::points::{limit_check, summary};
use crate::run::session::RunState;
use crate::steady::{Condition, Phase};
use crate::tui::snapshot::{Tone, Verdict};

/// The most other channels that are named.
const MOST_NAMED: usize = 3;

pub(super) fn verdict(tone: Tone, headline: &str, reason: String, sequel: String) -> Verdict {
    Verdict { tone, headline: headline.into(), lines: [reason, sequel] }
}

/// `live` is the point that the rig would give now.
pub fn of(state: &RunState, live: Option<&Point>, rig: &Rig) -> Verdict {
    if state.has_ended {
        let reason = format!("The run is over, with {}.", counted(state.entries.len(), "point"));
        return verdict(
            Tone::Neutral,
            "FINISHED",
            reason,
            "Press 3 to see them, or q to quit.".into(),
        );
    }
    if let Some(untyped) = &state.untyped {
        return typed(state, untyped, rig);
    }
    if let Some(trouble) = state
        .links
        .all
        .iter()
        .filter_map(link_trouble)
        .min_by_key(|verdict| verdict.tone != Tone::Bad)
    {
        return trouble;
    }
    match (state.status.phase, live) {
        (Phase::Settling { channel, left }, _) => settling(state, rig, channel, left),
        (Phase::Steady { since }, Some(point)) => {
            with_limits(steady(point, state.time - since, state.plan.is_some()), point, rig)
        }
        (Phase::Filling { left }, _) => {
            let window = plain(rig.steady.window, 4);
            let reason =
                format!("Waiting for a whole {window} s window: about {} left.", elapsed(left));
            verdict(Tone::Waiting, "SETTLING", reason, "No channel has been seen to move.".into())
        }
        (Phase::Steady { .. }, None) => {
            verdict(Tone::Waiting, "SETTLING", String::new(), String::new())
        }
    }
}

fn typed(state: &RunState, untyped: &[usize], rig: &Rig) -> Verdict {
    let names = untyped.iter().map(|&channel| &rig.channels[channel].name);
    let request = format!("Press s, and type {}.", some_of(names, MOST_NAMED));
    let Some(point) = state.entries.last().map(|entry| &entry.point) else {
        let sequel = "No instrument is given, so each set of typed readings is a point.";
        return verdict(Tone::Waiting, "TYPE THE READINGS", request, sequel.into());
    };
    let tone = if point.accepted() { Tone::Good } else { Tone::Bad };
    let headline = format!("POINT {} {}", point.number, point.verdict().to_uppercase());
    let sequel = format!("{request} Or c takes a point with the readings as they stand.");
    with_limits(verdict(tone, &headline, summary(point), sequel), point, rig)
}

pub(super) fn limit_tone(rig: &Rig, check: &Check) -> Tone {
    match check.verdict {
        verdict if verdict.satisfies(rig.rule()) => Tone::Good,
        Conformity::Fail => Tone::Bad,
        _ => Tone::Waiting,
    }
}

/// Puts the verdict of the limits that `point` matches ahead of the last line.
fn with_limits(mut usual: Verdict, point: &Point, rig: &Rig) -> Verdict {
    if let Some(check) = limit_check(rig, point) {
        usual.tone = limit_tone(rig, &check);
        usual.lines[1] = format!("{}. {}", sentences::finding(rig, &check), usual.lines[1]);
    }
    usual
}

fn link_trouble(link: &LinkStatus) -> Option<Verdict> {
    let name = &link.name;
    let advice =
        |usual: &str| link.advice.as_ref().map_or(usual.into(), |advice| format!("Hint: {advice}"));
    Some(match link.state.as_ref()? {
        LinkState::Receiving | LinkState::Mute => return None,
        LinkState::Down(why) => verdict(
            Tone::Bad,
            "DISCONNECTED",
            format!("{name}: {why}"),
            "Trying again until it is back. The window will then start afresh.".into(),
        ),
        LinkState::Silent => verdict(
            Tone::Bad,
            "NO DATA",
            format!("No sample is coming from {name}."),
            advice("Is it switched on? Press 4 to see what it sends."),
        ),
        LinkState::Listening => verdict(
            Tone::Waiting,
            "WAITING FOR DATA",
            format!("{name} is open, and has yet to send a sample."),
            advice("Press 4 to see what it sends."),
        ),
    })
}

fn settling(state: &RunState, rig: &Rig, awaited: usize, left: Option<f64>) -> Verdict {
    let channels = &state.status.channels;
    let (name, fault) =
        (&rig.channels[awaited].name, channels[awaited].fault.as_deref().unwrap_or_default());
    if let Condition::Missing(_) = channels[awaited].condition {
        let cure = match state.supplies[awaited] {
            ReadingSource::Unknown => {
                "Check its sensor and its column, or press s to enter it by hand."
            }
            ReadingSource::Formula => "Check the channels in its formula.",
            ReadingSource::Instrument => "Check its sensor and its wiring.",
            ReadingSource::Hand(_) => "It was set by hand, and a whole window must pass.",
        };
        return verdict(
            Tone::Bad,
            "MISSING READINGS",
            format!("Waiting for {name}, which {fault}."),
            cure.into(),
        );
    }
    let others = (0..channels.len())
        .filter(|&other| other != awaited && channels[other].condition.blocks_a_point());
    let mut others: Vec<_> = others.map(|other| rig.channels[other].name.clone()).collect();
    if others.len() > MOST_NAMED {
        let rest = others.drain(MOST_NAMED - 1..).count();
        others.push(format!("{rest} more"));
    }
    let left = left.map_or("No end in sight yet.".into(), |left| {
        format!("About {} left.", elapsed(rounded_up(left)))
    });
    let others = if others.is_empty() {
        "Every other channel is steady.".into()
    } else {
        format!("Also moving: {}.", join_and(others))
    };
    verdict(
        Tone::Waiting,
        "SETTLING",
        format!("Waiting for {name}, which {fault}."),
        format!("{left} {others}"),
    )
}

fn steady(point: &Point, lasted: f64, has_plan: bool) -> Verdict {
    let allowed = plain(100.0 * point.setup.accept.balance, 3);
    let (number, lasted) = (point.number, elapsed(lasted));
    let imbalance = point.values.get(Quantity::Imbalance);
    let rejected = format!("Steady for {lasted}, but point {number} would be rejected.");
    match (point.findings.iter().find(|finding| finding.flag.rejects()), imbalance) {
        (Some(finding), _) if finding.flag == Flag::Balance && finding.is_of_parts() => {
            verdict(Tone::Bad, "BALANCE FAILED", finding.to_string(), rejected)
        }
        (Some(finding), Some(imbalance)) if finding.flag == Flag::Balance => {
            let way = if imbalance > 0.0 { "more" } else { "less" };
            let reason = format!(
                "The hot side gives {} {way} than the cold takes (limit {allowed} %).",
                percent(imbalance.abs())
            );
            verdict(Tone::Bad, "BALANCE FAILED", reason, rejected)
        }
        (Some(finding), _) => verdict(Tone::Bad, "POINT REJECTED", finding.to_string(), rejected),
        (None, _) => {
            let balance = imbalance.map_or(String::new(), |imbalance| {
                format!(
                    ", and the balance closes to {} (limit {allowed} %)",
                    percent(imbalance.abs())
                )
            });
            let warning = point.findings.iter().find(|finding| finding.flag != Flag::NoBalance);
            let usual = if has_plan {
                String::new()
            } else {
                format!("Move on when you like: point {number} is kept as soon as the rig changes.")
            };
            let sequel = warning.map_or(usual, |warning| format!("But: {}", warning));
            verdict(
                Tone::Good,
                &format!("STEADY: RECORDING POINT {number}"),
                format!("Steady for {lasted}{balance}."),
                sequel,
            )
        }
    }
}
