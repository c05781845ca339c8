//! Several instruments' records → one stream of scans.
//!
//! A scan goes out once every channel that is being sent has a new reading, when one of them has a
//! second, or after a short wait. Its other channels are marked as held: no reading is lost, and
//! none is repeated.

use std::sync::Arc;
use std::time::Duration;

use tokio::time::Instant;

use super::clock::Clock;
use super::layout::{FieldLayout, InstrumentRecord};
use super::live::{FeedEvent, Scan, Sink};
use super::vetting::Vetting;
use super::wakefulness::Wakefulness;
use crate::base::text::quoted;
use crate::log::line::SCAN_SPAN;

/// A name that first comes later than this after its instrument's first record may be damage…
const FIRST_NAMES: Duration = Duration::from_secs(5);
/// …so it gets a column only when it has come so often.
const SIGHTINGS: usize = 3;
const MOST_SPARE_FIELDS: usize = 500;

/// A channel or a spare field.
#[derive(Clone, Copy, Default)]
struct Slot {
    /// The instrument that sends it; none before it does, and while it is lost.
    sender: Option<usize>,
    /// A reading that is in no scan yet.
    reading: Option<f64>,
}

/// A field that no channel uses.
struct SpareField {
    instrument: usize,
    name: String,
    sightings: usize,
    slot: Option<usize>,
}

#[derive(Clone, Default)]
struct Speaker {
    first_heard: Option<Instant>,
    is_lost: bool,
    /// Its latest layout, and the slot of each field there that is spare.
    spare_slots: Option<(Arc<FieldLayout>, Vec<Option<usize>>)>,
    label: Option<String>,
}

pub struct Merger {
    sink: Sink,
    /// By channel.
    vettings: Vec<Vetting>,
    /// The channels, and then the spare fields.
    slots: Vec<Slot>,
    spare: Vec<SpareField>,
    speakers: Vec<Speaker>,
    clock: Clock,
    /// When the run began.
    started: Instant,
    wakefulness: Wakefulness,
    /// `[log] time_unit`, in seconds.
    time_unit: Option<f64>,
    /// Of the scan being gathered, and whether an instrument's own clock gave it.
    time: (f64, bool),
    /// When the oldest reading that is in no scan yet came.
    waiting_since: Option<Instant>,
    /// None until the first scan.
    segment: Option<u32>,
    broken: bool,
    /// By channel, the alarm on its unit.
    alarms: Vec<Option<String>>,
    doubled: Vec<usize>,
}

impl Merger {
    pub fn new(
        instruments: usize,
        vettings: Vec<Vetting>,
        time_unit: Option<f64>,
        started: Instant,
        wakefulness: Wakefulness,
        sink: Sink,
    ) -> Self {
        Self {
            sink,
            slots: vec![Slot::default(); vettings.len()],
            alarms: vec![None; vettings.len()],
            vettings,
            spare: Vec::new(),
            speakers: vec![Speaker::default(); instruments],
            clock: Clock::default(),
            started,
            wakefulness,
            time_unit,
            time: (0.0, false),
            waiting_since: None,
            segment: None,
            broken: false,
            doubled: Vec::new(),
        }
    }

    pub fn take(&mut self, instrument: usize, record: &InstrumentRecord, arrival: Instant) {
        self.catch_up(arrival);
        let sent_time = record.time(self.time_unit);
        let timing = self.clock.time_of(instrument, sent_time, arrival);
        if let Some(warning) = timing.warning {
            (self.sink)(FeedEvent::Warning(warning));
        }
        if std::mem::take(&mut self.speakers[instrument].is_lost) || timing.restarted {
            self.break_off();
        }
        let readings = self.readings(instrument, record, arrival);
        if readings.iter().any(|&(slot, _)| self.slots[slot].reading.is_some()) {
            self.flush();
        }
        for (slot, reading) in readings {
            self.slots[slot] = Slot { sender: Some(instrument), reading: Some(reading) };
        }
        if record.layout.label.is_some() {
            self.speakers[instrument].label = record.label();
        }
        if sent_time.is_some() || !self.time.1 {
            self.time = (timing.time, sent_time.is_some());
        }
        self.waiting_since.get_or_insert(arrival);
        // Before the first scan, it is not known which channels will be sent.
        let is_awaited = |slot: &Slot| {
            slot.reading.is_none() && (slot.sender.is_some() || self.segment.is_none())
        };
        if !self.slots[..self.vettings.len()].iter().any(is_awaited) {
            self.flush();
        }
    }

    /// Each number of `record` that has a slot, with that slot.
    fn readings(
        &mut self,
        instrument: usize,
        record: &InstrumentRecord,
        arrival: Instant,
    ) -> Vec<(usize, f64)> {
        let layout = &record.layout;
        let age = arrival - *self.speakers[instrument].first_heard.get_or_insert(arrival);
        let mut readings = Vec::with_capacity(record.values.len());
        for (channel, field) in layout.channels.iter().enumerate() {
            let Some(field) = *field else { continue };
            if self.has_other_sender(channel, instrument) {
                continue;
            }
            let number = record.number(field);
            let unit = record.values[field].unit().or(layout.headings[field].unit.as_deref());
            let vetted = self.vettings[channel].reading(number, unit).map_err(String::from);
            readings.push((channel, *vetted.as_ref().unwrap_or(&f64::NAN)));
            if vetted.is_err() {
                let name = format!(
                    "refused {} {}",
                    self.vettings[channel].name(),
                    unit.unwrap_or_default()
                );
                readings.extend(self.spare_slot(instrument, &name, age).map(|slot| (slot, number)));
            }
            if !number.is_nan() {
                FeedEvent::replace_alarm(&mut self.alarms[channel], vetted.err(), &self.sink);
            }
        }
        let known = self.speakers[instrument]
            .spare_slots
            .take()
            .filter(|(known, _)| Arc::ptr_eq(known, layout));
        let mut slots = known.map_or_else(|| vec![None; layout.names.len()], |(_, slots)| slots);
        for (field, slot) in slots.iter_mut().enumerate() {
            let is_used = layout.channels.contains(&Some(field)) || layout.label == Some(field);
            let name = &layout.names[field];
            if slot.is_none()
                && !is_used
                && !name.is_empty()
                && record.values[field].number().is_some()
            {
                *slot = self.spare_slot(instrument, name, age);
            }
            readings.extend(slot.map(|slot| (slot, record.number(field))));
        }
        self.speakers[instrument].spare_slots = Some((layout.clone(), slots));
        readings
    }

    /// Whether an instrument that comes earlier in the rig file sends `channel` too.
    fn has_other_sender(&mut self, channel: usize, instrument: usize) -> bool {
        let Some(other) = self.slots[channel].sender.filter(|&other| other != instrument) else {
            return false;
        };
        if !self.doubled.contains(&channel) {
            self.doubled.push(channel);
            let name = quoted(self.vettings[channel].name());
            (self.sink)(FeedEvent::Alarm(format!(
                "two instruments send {name}: the first in the rig file is used"
            )));
        }
        other < instrument
    }

    /// `age` is the time since the instrument's first record.
    fn spare_slot(&mut self, instrument: usize, name: &str, age: Duration) -> Option<usize> {
        let known = self
            .spare
            .iter()
            .position(|spare| spare.instrument == instrument && spare.name == name);
        if known.is_none() && self.spare.len() < MOST_SPARE_FIELDS {
            self.spare.push(SpareField { instrument, name: name.into(), sightings: 0, slot: None });
        } else {
            known?;
        }
        let index = known.unwrap_or(self.spare.len() - 1);
        let spare = &mut self.spare[index];
        spare.sightings += 1;
        if spare.slot.is_none() && (age < FIRST_NAMES || spare.sightings >= SIGHTINGS) {
            spare.slot = Some(self.slots.len());
            self.slots.push(Slot::default());
            (self.sink)(FeedEvent::SpareField(name.into()));
        }
        spare.slot
    }

    /// An instrument has stopped: its channels are missing from now on, and the window starts again.
    pub fn lose(&mut self, instrument: usize) {
        if self.slots.iter().any(|slot| slot.sender == Some(instrument)) {
            self.break_off();
        }
        for slot in self.slots.iter_mut().filter(|slot| slot.sender == Some(instrument)) {
            *slot = Slot::default();
        }
        self.speakers[instrument].is_lost = true;
        self.speakers[instrument].label = None;
    }

    fn break_off(&mut self) {
        self.flush();
        if self.segment.is_some() && !std::mem::replace(&mut self.broken, true) {
            (self.sink)(FeedEvent::Break);
        }
    }

    /// Sends what has waited too long for another reading, and ends the segment after a sleep.
    pub fn catch_up(&mut self, now: Instant) {
        if let Some(lapse) = self.wakefulness.lapse(now) {
            (self.sink)(FeedEvent::Slept(lapse.length.as_secs_f64()));
            self.break_off();
            self.clock.add_sleep(lapse.uncounted);
        }
        if self.waiting_since.is_some_and(|since| now.saturating_duration_since(since) > SCAN_SPAN)
        {
            self.flush();
        }
    }

    /// Sends whatever is new, without waiting for the other channels.
    pub fn flush(&mut self) {
        if self.waiting_since.take().is_none() {
            return;
        }
        let segment = self.segment.get_or_insert(0);
        *segment += u32::from(std::mem::take(&mut self.broken));
        let held =
            self.slots.iter().map(|slot| slot.sender.is_some() && slot.reading.is_none()).collect();
        (self.sink)(FeedEvent::Scan(Scan {
            time: self.time.0,
            origin: self.clock.origin(),
            segment: *segment,
            label: self.speakers.iter().find_map(|speaker| speaker.label.clone()),
            raw: self
                .slots
                .iter_mut()
                .map(|slot| slot.reading.take().unwrap_or(f64::NAN))
                .collect(),
            held,
            arrived: Some(self.started.elapsed().as_secs_f64()),
            ..Scan::default()
        }));
        self.time.1 = false;
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Mutex;

    use super::*;
    use crate::channel::{Conversion, test_channels};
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
                FeedEvent::Scan(scan) => {
                    let cell = |(raw, held): (&f64, &bool)| {
                        if *held { "held".into() } else { raw.to_string() }
                    };
                    let cells: Vec<_> = scan.raw.iter().zip(&scan.held).map(cell).collect();
                    format!("{}: {}", scan.segment, cells.join(" "))
                }
                other => format!("{other:?}"),
            });
        };
        let vettings =
            Vetting::all(&channels, &Conversion::new(&channels, &[]).unwrap(), &[None, None]);
        let (now, awake) = (Instant::now(), Wakefulness::new(Duration::default));
        let mut merger = Merger::new(2, vettings, None, now, awake, Arc::new(sink));
        let mut decoder = Decoder::new(Wanted::new(&channels, &LogOptions::default()), &[], None);
        for &(instrument, line) in lines {
            match decoder.decode(line) {
                Ok(record) => merger.take(instrument, &record.unwrap(), now),
                Err(_) => merger.lose(instrument),
            }
        }
        seen.lock().unwrap().clone()
    }

    #[test]
    fn a_slower_instrument_is_held_and_no_record_is_lost() {
        let scans =
            merged(&[(0, "a:1,x:7"), (1, "b:10"), (0, "a:2,x:8"), (0, "a:3,x:9"), (1, "b:11")]);
        assert_eq!(scans, [r#"SpareField("x")"#, "0: 1 10 7", "0: 2 held 8", "0: 3 11 9"]);
    }

    #[test]
    fn values_on_lines_of_their_own_make_one_scan() {
        let scans = merged(&[(0, "a = 1"), (0, "b = 10"), (0, "a = 2"), (0, "b = -127.00")]);
        assert_eq!(scans, ["0: 1 10", "0: 2 NaN"]);
    }

    #[test]
    fn a_stale_instrument_is_missing_until_it_returns_in_a_new_segment() {
        let scans =
            merged(&[(0, "a:1"), (1, "b:10"), (1, ""), (0, "a:2"), (1, "b:11"), (0, "a:3")]);
        assert_eq!(scans, ["0: 1 10", "Break", "1: 2 NaN", "Break", "2: 3 11"]);
    }

    #[test]
    fn a_reading_in_another_unit_is_kept_apart_until_it_is_put_right() {
        let said = merged(&[(0, "a [degF]:77,b:2"), (0, "a [degF]:78,b:2"), (0, "a:25 C,b:2")]);
        assert!(
            said[1].starts_with("Alarm(\"`a` arrives in degF, but the rig file says degC"),
            "{said:?}"
        );
        assert_eq!(said[2..4], ["0: NaN 2 77", "0: NaN 2 78"]);
        assert!(said[4].starts_with("AlarmOver") && said[5] == "0: 25 2 held", "{said:?}");
    }

    #[test]
    fn a_channel_that_two_instruments_send_is_taken_from_the_first() {
        let said = merged(&[(0, "a:1"), (1, "a:2,b:3"), (1, "a:2,b:4"), (0, "a:5")]);
        assert!(said[0].contains("two instruments send `a`"));
        assert_eq!(said[1..], ["0: 1 3", "0: 5 4"]);
    }
}
