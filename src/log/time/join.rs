//! When each of several logs starts, on one timeline.

use jiff::tz::TimeZone;

use super::calendar::shorter_way;
use super::extent::TimeExtent;
use crate::log::cell::stamp::{DAY, HOUR, MINUTE, Nanos, SECOND};

pub struct JoinedStarts {
    /// The log whose clock the joined one shows: the first whose times state no zone.
    pub lead: usize,
    /// How long after that one each starts.
    pub starts: Vec<Nanos>,
    /// What was assumed to find them.
    pub notes: Vec<String>,
}

impl JoinedStarts {
    /// `zone` is that of the times that state none, if the user gave it.
    pub fn of(logs: &[TimeExtent], zone: Option<&TimeZone>) -> Self {
        if logs.len() < 2 {
            return Self { lead: 0, starts: vec![0; logs.len()], notes: Vec::new() };
        }
        let has_dials = logs.iter().any(|log| log.is_dial);
        let has_clock = logs.iter().any(|log| log.time_of_day.is_some());
        let clocks: Vec<_> = logs.iter().map(|log| log.as_clock()).collect();
        let by_clocks = Self::by_clocks(&clocks, zone).filter(|_| has_clock);
        if let Some(mut joined) = by_clocks.filter(|own| !has_dials || own.bears_out_dials(logs)) {
            joined.notes.extend(has_dials.then(|| {
                "a time that starts from 00:00 is taken for the time of day; if it is the time \
                 since the start, head its column `elapsed`"
                    .into()
            }));
            return joined;
        }
        let since = |log: &TimeExtent| Some(log.elapsed?.saturating_sub(logs[0].elapsed?));
        let (starts, note) = match logs.iter().map(since).collect() {
            Some(starts) => (
                starts,
                "the logs have no clocks, so they are taken to count their time from the same moment",
            ),
            None => (
                vec![0; logs.len()],
                "not every log has a clock, so their first rows are taken to be at the same moment",
            ),
        };
        Self { lead: 0, starts, notes: vec![note.into()] }
    }

    fn by_clocks(logs: &[TimeExtent], zone: Option<&TimeZone>) -> Option<Self> {
        let lead = logs.iter().position(|log| log.offset.is_none()).unwrap_or(0);
        let (mut logs, mut notes) = (logs.to_vec(), Vec::new());
        if logs[lead].offset.is_none() && logs.iter().any(|log| log.offset.is_some()) {
            let own = zone.cloned().unwrap_or_else(TimeZone::system);
            let day = logs.iter().find_map(|log| log.midnight);
            logs.iter_mut().for_each(|log| *log = log.in_zone(&own, day));
            notes.extend(logs[lead].offset.filter(|_| zone.is_none()).map(assumed_zone));
        }
        let by_clock = |log: &TimeExtent| {
            Some(log.time_of_day? - Nanos::from(log.offset.unwrap_or(0)) * MINUTE)
        };
        // A log with no date is placed by one that has its date, if there is any.
        let anchor = logs.iter().find(|log| log.midnight.is_some()).unwrap_or(&logs[lead]);
        let start = |log: &TimeExtent| {
            let later = by_clock(log)? - by_clock(anchor)?;
            match log.midnight.zip(anchor.midnight) {
                Some((own, first)) => own.checked_sub(first)?.checked_add(later),
                None => {
                    let nearest = shorter_way(later);
                    let meets = |start: &Nanos| overlap(anchor, log, *start) > 0;
                    Some(
                        [nearest, nearest - DAY * nearest.signum()]
                            .into_iter()
                            .find(meets)
                            .unwrap_or(nearest),
                    )
                }
            }
        };
        let first = start(&logs[lead])?;
        let starts =
            logs.iter().map(|log| start(log)?.checked_sub(first)).collect::<Option<_>>()?;
        if logs.iter().any(|log| log.midnight.is_none()) {
            notes
                .push("not every log shows its date, so they are joined by the time of day".into());
        }
        Some(Self { lead, starts, notes })
    }

    /// Whether each log that starts from 00:00 then runs beside one with a clock. A long one that
    /// starts at exactly zero could do that by chance, and so must share half of its time.
    fn bears_out_dials(&self, logs: &[TimeExtent]) -> bool {
        let all = || logs.iter().zip(&self.starts);
        all().filter(|(log, _)| log.is_dial).all(|(dial, start)| {
            all().filter(|(log, _)| log.time_of_day.is_some()).any(|(clock, own)| {
                let later = own.saturating_sub(*start);
                let is_by_chance = dial.elapsed.is_some_and(|first| first < SECOND) && later > HOUR;
                overlap(dial, clock, later)
                    > if is_by_chance { length(dial).min(length(clock)) / 2 } else { 0 }
            })
        })
    }
}

fn length(log: &TimeExtent) -> Nanos {
    (log.length * SECOND as f64) as Nanos
}

/// About how long two logs run together, if the second starts so much `later`.
fn overlap(first: &TimeExtent, second: &TimeExtent, later: Nanos) -> Nanos {
    length(first).min(later.saturating_add(length(second))).saturating_sub(later.max(0))
}

fn assumed_zone(minutes: i16) -> String {
    let sign = if minutes < 0 { '-' } else { '+' };
    let shown = format!("{sign}{:02}:{:02}", minutes.abs() / 60, minutes.abs() % 60);
    format!(
        "only some of the logs state a time zone, so the others are taken to be in this computer's, \
         which was UTC{shown}; give the zone of their clocks, as in `[log] utc_offset = \"{shown}\"`"
    )
}
