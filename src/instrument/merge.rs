//! Several instruments' records → one stream of scans.
//!
//! A scan goes out once every instrument that is sending has something new, or as soon as one of
//! them sends again, so that no record is lost. A slower instrument's values are held meanwhile.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::clock::Clock;
use super::live::{FeedEvent, Scan, Sink};
use super::{FieldLayout, FieldValue, InstrumentRecord};
use crate::base::text::quoted;
use crate::channel::{Calibration, Channel};

/// What the merger knows of one instrument.
#[derive(Default)]
struct Latest {
    /// None until it speaks, and while it is stale.
    record: Option<InstrumentRecord>,
    /// Whether the record has yet to go into a scan.
    is_new: bool,
    /// Whether it has been given up on, and is not waited for.
    is_stale: bool,
}

pub struct Merger {
    sink: Sink,
    channels: Vec<Channel>,
    latest: Vec<Latest>,
    clock: Clock,
    /// Of the newest record.
    time: f64,
    /// When the oldest record that is in no scan yet came.
    waiting_since: Option<Instant>,
    /// The instrument and name of each field that no channel uses; settled by the first scan.
    spare: Option<Vec<(usize, String)>>,
    segment: u32,
    broken: bool,
    /// So that each is given only once.
    warnings: Vec<String>,
}

impl Merger {
    pub fn new(
        instruments: usize,
        channels: &[Channel],
        time_unit: Option<f64>,
        sink: Sink,
    ) -> Self {
        Self {
            sink,
            channels: channels.to_vec(),
            latest: (0..instruments).map(|_| Latest::default()).collect(),
            clock: Clock::new(time_unit),
            time: 0.0,
            waiting_since: None,
            spare: None,
            segment: 0,
            broken: false,
            warnings: Vec::new(),
        }
    }

    pub fn take(&mut self, instrument: usize, record: InstrumentRecord, arrival: Instant) {
        let timing = self.clock.time_of(instrument, &record, arrival);
        if self.latest[instrument].is_stale || timing.restarted {
            self.break_off();
        } else if self.latest[instrument].is_new {
            self.flush();
        }
        let known = self.latest[instrument].record.as_ref();
        if !known.is_some_and(|known| Arc::ptr_eq(&known.layout, &record.layout)) {
            self.check(instrument, &record.layout);
        }
        self.waiting_since.get_or_insert(arrival);
        self.time = timing.time;
        self.latest[instrument] = Latest { record: Some(record), is_new: true, is_stale: false };
        if self.latest.iter().all(|latest| latest.is_new || latest.is_stale) {
            self.flush();
        }
    }

    /// An instrument has stopped: its channels are missing from now on, and the window starts again.
    pub fn lose(&mut self, instrument: usize) {
        if self.latest[instrument].record.is_some() {
            self.break_off();
        }
        self.latest[instrument] = Latest { is_stale: true, ..Latest::default() };
    }

    fn break_off(&mut self) {
        self.flush();
        if self.spare.is_some() && !std::mem::replace(&mut self.broken, true) {
            (self.sink)(FeedEvent::Break);
        }
    }

    /// Sends what has waited too long for another instrument, since only then is it safe on the disk.
    pub fn flush_if_overdue(&mut self) {
        const LONGEST_WAIT: Duration = Duration::from_millis(800);
        if self.waiting_since.is_some_and(|since| since.elapsed() > LONGEST_WAIT) {
            self.flush();
        }
    }

    /// Sends whatever is new, without waiting for the other instruments.
    pub fn flush(&mut self) {
        if self.waiting_since.take().is_none() {
            return;
        }
        let spare = self.spare.take().unwrap_or_else(|| self.announce_spare_fields());
        let records = || self.latest.iter().filter_map(|latest| latest.record.as_ref());
        let channels = (0..self.channels.len())
            .map(|channel| records().find_map(|record| record.channel(channel)));
        let others = spare.iter().map(|(instrument, name)| {
            let record = self.latest[*instrument].record.as_ref()?;
            Some(record.number(record.layout.names.iter().position(|other| other == name)?))
        });
        self.segment += u32::from(std::mem::take(&mut self.broken));
        (self.sink)(FeedEvent::Scan(Scan {
            time: self.time,
            origin: self.clock.origin(),
            segment: self.segment,
            label: records().find_map(InstrumentRecord::label),
            raw: channels.chain(others).map(|number| number.unwrap_or(f64::NAN)).collect(),
        }));
        self.spare = Some(spare);
        for latest in &mut self.latest {
            latest.is_new = false;
        }
    }

    fn announce_spare_fields(&self) -> Vec<(usize, String)> {
        let mut spare = Vec::new();
        for (instrument, latest) in self.latest.iter().enumerate() {
            let Some(InstrumentRecord { layout, values }) = &latest.record else {
                continue;
            };
            for (field, name) in layout.names.iter().enumerate() {
                let used = layout.channels.contains(&Some(field)) || layout.label == Some(field);
                if !used && !name.is_empty() && matches!(values[field], FieldValue::Number(_)) {
                    spare.push((instrument, name.clone()));
                }
            }
        }
        (self.sink)(FeedEvent::SpareFields(spare.iter().map(|(_, name)| name.clone()).collect()));
        spare
    }

    /// Warns of a header whose units contradict the rig file, and of a channel that is sent twice.
    fn check(&mut self, instrument: usize, layout: &FieldLayout) {
        let others = self.latest.iter().enumerate().filter(|&(other, _)| other != instrument);
        let others: Vec<_> = others.filter_map(|(_, latest)| latest.record.as_ref()).collect();
        let twice = |&channel: &usize| {
            layout.channels[channel].is_some()
                && others.iter().any(|other| other.channel(channel).is_some())
        };
        let twice = (0..self.channels.len()).find(twice).map(|channel| {
            format!(
                "two instruments send {}: the first in the rig file is used",
                quoted(&self.channels[channel].name)
            )
        });
        let units = layout.units();
        let has_units = units.iter().any(Option::is_some);
        let contradiction =
            has_units.then(|| Calibration::new(&self.channels, &units).err()).flatten();
        for warning in twice.into_iter().chain(contradiction.map(|error| error.to_string())) {
            if !self.warnings.contains(&warning) {
                self.warnings.push(warning.clone());
                (self.sink)(FeedEvent::Alarm(warning));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Mutex;

    use super::*;
    use crate::channel::test_channels;
    use crate::instrument::Wanted;
    use crate::instrument::protocol::lines::Decoder;
    use crate::log::LogOptions;

    /// What comes of these lines from instruments 0 and 1, where an empty line is a lost link.
    fn merged(lines: &[(usize, &str)]) -> Vec<String> {
        let channels = test_channels("a = { unit = 'degC' }\nb = { unit = 'degC' }");
        let seen = Arc::new(Mutex::new(Vec::new()));
        let into = seen.clone();
        let sink = move |input| {
            into.lock().unwrap().push(match input {
                FeedEvent::Scan(scan) => format!("{} {:?}", scan.segment, scan.raw),
                other => format!("{other:?}"),
            });
        };
        let mut merger = Merger::new(2, &channels, None, Arc::new(sink));
        let mut decoder = Decoder::new(Wanted::new(&channels, &LogOptions::default()), &[]);
        for &(instrument, line) in lines {
            match decoder.decode(line) {
                Ok(record) => merger.take(instrument, record.unwrap(), Instant::now()),
                Err(_) => merger.lose(instrument),
            }
        }
        seen.lock().unwrap().clone()
    }

    #[test]
    fn a_slower_instrument_is_held_and_no_record_is_lost() {
        let scans =
            merged(&[(0, "a:1,x:7"), (1, "b:10"), (0, "a:2,x:8"), (0, "a:3,x:9"), (1, "b:11")]);
        assert_eq!(
            scans,
            [
                r#"SpareFields(["x"])"#,
                "0 [1.0, 10.0, 7.0]",
                "0 [2.0, 10.0, 8.0]",
                "0 [3.0, 11.0, 9.0]"
            ]
        );
    }

    #[test]
    fn a_stale_instrument_is_missing_until_it_returns_in_a_new_segment() {
        let scans =
            merged(&[(0, "a:1"), (1, "b:10"), (1, ""), (0, "a:2"), (1, "b:11"), (0, "a:3")]);
        assert_eq!(
            scans[1..],
            ["0 [1.0, 10.0]", "Break", "1 [2.0, NaN]", "Break", "2 [3.0, 11.0]"]
        );
    }

    #[test]
    fn a_contradicting_unit_or_a_doubled_channel_is_warned_of_once() {
        let said = merged(&[(0, "a [degF]:1"), (1, "a:2"), (0, "a [degF]:1")]).join("\n");
        assert_eq!(said.matches("header says degF").count(), 1, "{said}");
        assert_eq!(said.matches("two instruments send `a`").count(), 1, "{said}");
    }
}
