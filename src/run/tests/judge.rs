//! The five promises, judged by what reached the model rig.

use super::instruments::Arrival;
use super::schedule::*;
use super::{LONGEST_RUN, ModelRun};
use crate::instrument::output::Fate;
use crate::log::line::SCAN_SPAN;
use crate::plan::PlanEnding;
use crate::results::Flag;

/// In seconds: what the manual allows for a sensor to count as lost, for a safe value to go out on a
/// sound link, and for an output to hold up the next.
const LOST: f64 = 5.0;
const PROMPTLY: f64 = 1.5;
const TURN: f64 = 5.0;

type Kept = Result<(), String>;

fn require(holds: bool, otherwise: impl FnOnce() -> String) -> Kept {
    if holds { Ok(()) } else { Err(otherwise()) }
}

struct Judge<'a> {
    schedule: &'a Schedule,
    history: &'a [Arrival],
    /// Its place among the runs.
    place: usize,
    run: &'a ModelRun,
}

pub fn broken_promises(schedule: &Schedule, history: &[Arrival], runs: &[ModelRun]) -> Vec<String> {
    let of_run = |(place, run)| {
        let judge = Judge { schedule, history, place, run };
        let all = [
            judge.confirms_truly(),
            judge.trips_in_time(),
            judge.keeps_order(),
            judge.takes_true_points(),
            judge.ends_quietly(),
        ];
        (1..).zip(all).filter_map(move |(number, kept)| {
            Some(format!("promise {number}, run {place}: {}", kept.err()?))
        })
    };
    runs.iter().enumerate().flat_map(of_run).collect()
}

impl Judge<'_> {
    fn arrivals(&self, output: usize) -> impl DoubleEndedIterator<Item = &Arrival> {
        self.history.iter().filter(move |own| own.output == Some(output))
    }

    fn value_at(&self, output: usize, time: f64) -> f64 {
        self.arrivals(output)
            .rfind(|own| own.is_taken && own.time <= time)
            .map_or(SAFE[output], |own| own.value)
    }

    /// This run's tries at the output's safe value.
    fn safe_values(&self, output: usize) -> impl Iterator<Item = &Arrival> {
        self.arrivals(output)
            .filter(move |own| own.run == Some(self.place) && own.value == SAFE[output])
    }

    fn spells(&self, from: f64, to: f64) -> impl Iterator<Item = &Spell> {
        self.schedule.spells.iter().filter(move |own| own.from <= to && own.to >= from)
    }

    /// Whether nothing ails the instrument's link between these times. A half-open one may have long been so.
    fn is_sound(&self, instrument: usize, from: f64, to: f64) -> bool {
        let is_its = |own: &&Spell| own.instrument == instrument && OF_LINKS.contains(&own.trouble);
        let is_half_open = |own: &Spell| own.trouble == Trouble::HalfOpen;
        self.spells(from, to).find(is_its).is_none()
            && !self.spells(self.run.started, to).filter(is_its).any(is_half_open)
    }

    fn confirms_truly(&self) -> Kept {
        for (output, time) in
            (0..3).filter_map(|output| Some((output, self.run.confirmed[output]?)))
        {
            let (name, safe) = (NAMES[output], SAFE[output]);
            let written = self
                .arrivals(output)
                .rfind(|own| own.is_taken && own.run.is_some() && own.time <= time);
            require(written.is_none_or(|own| own.value == safe), || {
                format!("{name} is confirmed at {time:.2} s, after {written:?}")
            })?;
            let is_stale = |own: &&Arrival| {
                own.is_taken
                    && own.time > time
                    && own.value != safe
                    && own.run.is_some_and(|run| run <= self.place)
            };
            let stale = self.arrivals(output).find(is_stale);
            require(stale.is_none(), || {
                format!("{name} is confirmed at {time:.2} s, and then gets {stale:?}")
            })?;
        }
        Ok(())
    }

    /// The thermometer's interval, as its first readings up to this `time` show it.
    fn first_interval(&self, time: f64) -> f64 {
        let read: Vec<_> = self
            .run
            .arrivals
            .iter()
            .filter(|(own, is_read)| *is_read && *own <= time + LOST)
            .take(16)
            .collect();
        let mut pauses: Vec<_> =
            read.array_windows().map(|[before, after]| after.0 - before.0).collect();
        pauses.sort_by(f64::total_cmp);
        pauses.get(pauses.len().saturating_sub(1) / 2).copied().unwrap_or(0.0)
    }

    /// How long after its start a spell must have ended the plan, if it lasts so long.
    fn time_to_trip(&self, spell: &Spell) -> Option<f64> {
        let is_alone = self
            .spells(spell.from - 15.0, spell.from + 15.0)
            .filter(|own| own.instrument == 0)
            .count()
            == 1;
        let is_hidden =
            self.spells(spell.from, spell.from + 15.0).any(|own| own.trouble == Trouble::Frozen);
        // What a network held back is still heard once its cable is in again.
        let held_back = self.spells(spell.from, spell.from + 15.0).filter(|own| {
            (own.trouble, own.instrument) == (Trouble::CableOut, 0) && own.from < spell.from
        });
        let backlog = held_back.map(|own| own.to - spell.from).fold(0.0, f64::max);
        let backlog = if spell.trouble == Trouble::CableOut { 0.0 } else { backlog };
        let lost =
            LOST.max(3.0 * self.first_interval(spell.from)) + backlog + LATEST_REPLY + PROMPTLY;
        match spell.trouble {
            _ if spell.instrument != 0 => None,
            Trouble::Sleep => Some(0.5),
            Trouble::Overheated if is_alone => Some(1.0),
            Trouble::Overheated if !is_hidden => Some(lost),
            Trouble::Vanished | Trouble::LostReplies | Trouble::CableOut | Trouble::Reboot => {
                Some(lost)
            }
            Trouble::Frozen if is_alone && spell.from > self.run.started + 10.0 => Some(14.0),
            _ => None,
        }
    }

    fn trips_in_time(&self) -> Kept {
        let ModelRun { started, ended, latched, inherits, .. } = *self.run;
        let first = self.history.iter().find(|own| own.run == Some(self.place)).map(|own| own.time);
        // A run that inherits outputs waits a little longer for its first readings.
        let live = first
            .into_iter()
            .chain(inherits.then_some(started + 9.0))
            .reduce(f64::min)
            .unwrap_or(f64::INFINITY);
        for spell in &self.schedule.spells {
            let Some(due) = self.time_to_trip(spell).map(|time| spell.from.max(live) + time) else {
                continue;
            };
            let is_due = due < ended
                && (spell.to >= due || spell.trouble == Trouble::Sleep && spell.from > live);
            require(!is_due || latched.is_some_and(|time| time <= due), || {
                format!("{spell:?} has not ended the plan by {due:.2} s, but at {latched:.2?}")
            })?;
        }
        let Some(mut turn) = latched.filter(|_| first.is_some() || inherits) else { return Ok(()) };
        for output in (0..3).rev() {
            let is_sound = |output: usize| {
                self.is_sound(self.schedule.wirings[output].instrument, turn - 25.0, ended)
            };
            let waits = self.schedule.run_on.filter(|_| output == PUMP);
            let due = turn + PROMPTLY + waits.unwrap_or(0.0);
            let is_due = is_sound(output)
                && due < ended.max(if self.run.was_killed { 0.0 } else { f64::INFINITY })
                && (waits.is_none() || is_sound(HEATER));
            let taken = self.safe_values(output).find(|own| own.is_taken).map(|own| own.time);
            require(!is_due || taken.is_some_and(|time| time <= due), || {
                format!("{} is not safe by {due:.2} s, but at {taken:.2?}", NAMES[output])
            })?;
            turn += if is_sound(output) { 2.0 * PROMPTLY } else { TURN };
        }
        Ok(())
    }

    fn keeps_order(&self) -> Kept {
        for own in self.history.iter().filter(|own| own.run == Some(self.place)) {
            let is_allowed = own
                .output
                .is_some_and(|output| (RANGES[output][0]..=RANGES[output][1]).contains(&own.value));
            require(is_allowed, || format!("{own:?} is outside its range, or for no output"))?;
        }
        // An output that nothing can confirm is done once its value is sent, unless that is refused aloud.
        let done = |output: usize| {
            let Wiring { replies, reads_back, instrument } = self.schedule.wirings[output];
            let is_excused = |own: &Arrival| {
                !replies
                    && !reads_back
                    && !self.is_sound(instrument, own.time - 2.0, own.time + 2.0)
            };
            let is_done = |own: &&Arrival| {
                own.is_taken || is_excused(own) || self.value_at(output, own.time) == SAFE[output]
            };
            self.safe_values(output).find(is_done).map_or(f64::INFINITY, |own| own.time)
        };
        let (latched, first) = (self.run.latched.unwrap_or(f64::INFINITY), |output| {
            self.safe_values(output).next().map_or(f64::INFINITY, |own| own.time)
        });
        // On a network whose cable is out, such a value may arrive long after it was sent.
        let is_delayed = |output: usize| {
            let Wiring { replies, reads_back, instrument } = self.schedule.wirings[output];
            !replies
                && !reads_back
                && self
                    .spells(latched, self.run.ended)
                    .any(|own| (own.trouble, own.instrument) == (Trouble::CableOut, instrument))
        };
        let pairs = [(HEATER, VALVE), (HEATER, PUMP), (VALVE, PUMP)]
            .into_iter()
            .filter(|(earlier, _)| !is_delayed(*earlier));
        for (earlier, later) in pairs {
            let allowed = match self.schedule.run_on.filter(|_| (earlier, later) == (HEATER, PUMP))
            {
                Some(run_on) => done(HEATER) + run_on,
                None => done(earlier).min(latched + TURN),
            };
            require(first(later) >= allowed - 0.25, || {
                format!(
                    "{} goes safe at {:.2} s, but {} lets it only at {allowed:.2} s",
                    NAMES[later],
                    first(later),
                    NAMES[earlier]
                )
            })?;
        }
        Ok(())
    }

    fn takes_true_points(&self) -> Kept {
        let is_of_the_plan =
            |flag| matches!(flag, Flag::OffTarget | Flag::ShortHold | Flag::FrozenSensor);
        for point in self.run.points.iter().map(|own| &own.point).filter(|point| point.accepted()) {
            if point.findings.iter().any(|finding| is_of_the_plan(finding.flag)) {
                continue;
            }
            let (lines, step) =
                (&point.plateau.lines, STEPS[point.plateau.step.unwrap() as usize - 1]);
            // The first sample is on line 2.
            let samples =
                &self.run.arrivals[*lines.start() as usize - 2..=*lines.end() as usize - 2];
            let (start, end) = (samples[0].0, samples[samples.len() - 1].0);
            // By a fast clock, the settling start that is left out can be up to half of the point.
            let is_fast =
                self.spells(start - HOLD, end).any(|own| own.trouble == Trouble::FastClock);
            let least = HOLD - if is_fast { HOLD } else { WINDOW } / 2.0 - SCAN_SPAN.as_secs_f64();
            require(end - start >= least, || {
                format!("the point from {start:.2} s ends at {end:.2} s")
            })?;
            for (output, wiring) in self.schedule.wirings.iter().enumerate() {
                let has = |trouble| self.spells(0.0, end).any(|own| own.trouble == trouble);
                let is_right = |time: &f64| self.value_at(output, *time) == step[output];
                let read = || samples.iter().filter(|(_, is_read)| *is_read).map(|(time, _)| *time);
                let is_kept = if wiring.reads_back
                    || wiring.replies && !has(Trouble::Reboot) && !has(Trouble::Forgets)
                {
                    (0..=50)
                        .map(|tick| start + least * f64::from(tick) / 50.0)
                        .all(|time| is_right(&time))
                } else {
                    // Only its channel can show it, and that leaves a few odd readings out as spikes.
                    output == VALVE
                        || has(Trouble::Frozen)
                        || 3 * read().filter(is_right).count() >= 2 * read().count()
                };
                require(is_kept, || {
                    format!(
                        "the point from {start:.2} s is not at its set-point of {}",
                        NAMES[output]
                    )
                })?;
            }
        }
        Ok(())
    }

    fn ends_quietly(&self) -> Kept {
        let ModelRun { started, ended, was_killed, ref plan, .. } = *self.run;
        require(ended - started < LONGEST_RUN, || "the plan never ends".into())?;
        let Some(latched) = self.run.latched.filter(|_| !was_killed) else { return Ok(()) };
        let has_cause = |within: f64| self.spells(latched - within, latched).next().is_some();
        // It takes long to see that a connection is half open, where nothing is asked on it.
        let is_deaf = self.schedule.all(Trouble::HalfOpen).any(|own| {
            matches!(
                self.schedule.stations[own.instrument].dialect,
                Dialect::Mute | Dialect::Streaming
            )
        });
        let is_excused = match plan.ending.as_ref().unwrap() {
            _ if plan.outcome().is_ok() => true,
            _ if self.schedule.is_mild => false,
            PlanEnding::Stopped => self.schedule.first(Trouble::Signal, started).is_some(),
            PlanEnding::Fault(fault) if fault.starts_with("tripped") => has_cause(2.0 * LOST),
            PlanEnding::Fault(_) => has_cause(GIVE_UP + 2.0 * LOST) || is_deaf,
            // A step runs out of time only if the rig is in trouble for much of it.
            PlanEnding::Finished => {
                self.schedule.spells.iter().map(|own| own.to - own.from + 25.0).sum::<f64>() > 40.0
            }
        };
        require(is_excused, || format!("with no cause, {}", plan.account()))?;
        let fates = self.run.fates.as_deref().unwrap_or_default();
        let is_calm = self.schedule.is_mild
            || !self.spells(latched + 2.0, ended).any(|own| OF_LINKS.contains(&own.trouble));
        require(!is_calm || fates.iter().all(Fate::is_safe), || {
            format!("the faults stop, but the outputs are {fates:?}")
        })
    }
}
