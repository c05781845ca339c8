//! A log, played as if it were arriving.

use crate::base::error::{Error, Result};
use crate::instrument::live::{Controls, FeedEvent, Pacer, Scan, Sink};
use crate::log::Reader;

/// Gives `sink` every row of the log in its own time, until it ends or is stopped.
pub fn replay(reader: Reader, controls: &Controls, sink: &Sink) -> Result<()> {
    let name = reader.log().name().to_owned();
    let mut pacer = Pacer::new(controls);
    let read = reader.for_each_raw(
        |_| {},
        |sample| {
            if !pacer.wait_for(sample.time) {
                return Err(Error::nothing("stopped"));
            }
            sink(FeedEvent::Scan(Scan {
                time: sample.time,
                origin: sample.origin,
                segment: sample.segment,
                label: sample.label.map(String::from),
                step: sample.step,
                is_waiting: sample.is_waiting,
                is_hold_done: sample.is_hold_done,
                arrived: None,
                raw: sample.readings.to_vec(),
                held: sample.held.to_vec(),
            }));
            Ok(())
        },
    );
    if controls.is_stopped() {
        return Ok(());
    }
    for warning in read?.warnings() {
        sink(FeedEvent::Warning(format!("{name}: {warning}")));
    }
    Ok(())
}
