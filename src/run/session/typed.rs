//! A session with no instrument, in which each set of typed readings is a point.

use std::time::Instant;

use jiff::civil::DateTime;

use super::Session;
use crate::base::text::{join_and, quoted};
use crate::channel::Channel;
use crate::instrument::live::{self, Scan};
use crate::run::ReadingSource;

#[derive(Debug)]
pub(super) struct TypedSet {
    /// The channels that have no new reading since the last point.
    pub untyped: Vec<usize>,
    /// When the first point was taken.
    start: Option<(Instant, DateTime)>,
}

impl TypedSet {
    pub fn new(channels: &[Channel]) -> Self {
        let untyped = (0..channels.len()).filter(|&channel| !channels[channel].is_computed());
        Self { untyped: untyped.collect(), start: None }
    }
}

impl Session {
    /// The operator has given `channel` a reading.
    pub(super) fn note_typed(&mut self, channel: usize) {
        let Some(set) = &mut self.typed else { return };
        set.untyped.retain(|&other| other != channel);
        match set.untyped.is_empty() {
            true => self.take_typed_set(),
            false => self.intake.show_typed(&self.points.origin.conversion),
        }
    }

    /// A channel that has not been typed again keeps its reading.
    pub(super) fn take_typed_set(&mut self) {
        let (Some(set), channels) = (&mut self.typed, &self.points.reducer.rig().channels) else {
            return;
        };
        let sources = channels.iter().zip(&self.intake.sources);
        let lacking = sources.filter(|(_, source)| **source == ReadingSource::Unknown);
        let lacking: Vec<_> = lacking.map(|(channel, _)| quoted(&channel.name)).collect();
        if !lacking.is_empty() {
            return self.tell(&format!("there is no point without {}", join_and(lacking)));
        }
        let (start, origin) = *set.start.get_or_insert_with(|| (Instant::now(), live::now()));
        set.untyped = TypedSet::new(channels).untyped;
        let (time, raw) = (start.elapsed().as_secs_f64(), vec![f64::NAN; channels.len()]);
        self.scan(Scan { time, origin: Some(origin), raw, ..Scan::default() });
    }
}
