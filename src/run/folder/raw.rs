//! The columns of `raw.csv`, and the rig file that reads them back.

use toml::{Table, Value};

use crate::base::text::printable;
use crate::base::units::Unit;
use crate::channel::{Calibration, Channel, ChannelId, ColumnRef, Sample, Signal};
use crate::log::fold;
use crate::output::{Cell, csv};

const TIME: &str = "time";
const ELAPSED: &str = "elapsed [s]";
const SEGMENT: &str = "segment";
const LABEL: &str = "label";

#[derive(Debug)]
pub struct Columns {
    /// Of the channels, and then of the spare fields.
    headings: Vec<String>,
    labelled: bool,
}

impl Columns {
    /// A channel keeps the heading that it goes by, so that the rig file need not change.
    pub fn new(channels: &[Channel], labelled: bool) -> Self {
        let mut columns = Self { headings: Vec::new(), labelled };
        for channel in channels {
            columns.add(match &channel.column {
                ColumnRef::Named(name) => name,
                ColumnRef::Numbered(_) => &channel.name,
            });
        }
        columns
    }

    /// Adds a column, under another heading if `wanted` is taken or would not be read back as written.
    pub fn add(&mut self, wanted: &str) {
        let is_own = [TIME, ELAPSED, SEGMENT, LABEL].iter().any(|own| fold(own) == fold(wanted));
        let plain = printable(wanted.trim()) == wanted && wanted.starts_with(char::is_alphanumeric);
        let heading = if plain && !is_own && !self.headings.iter().any(|taken| taken == wanted) {
            wanted.into()
        } else {
            format!("field {} {}", self.headings.len() + 1, fold(wanted)).trim_end().into()
        };
        self.headings.push(heading);
    }

    /// `time` is the clock's if there is one, and otherwise in seconds.
    pub fn header(&self, has_clock: bool, out: &mut Vec<u8>) {
        let own = [Some(TIME), has_clock.then_some(ELAPSED), Some(SEGMENT)].into_iter().flatten();
        let headings = own
            .chain(self.headings.iter().map(String::as_str))
            .chain(self.labelled.then_some(LABEL));
        csv::row(headings.map(Cell::from), out);
    }

    pub fn row(&self, sample: &Sample, raw: &[f64], out: &mut Vec<u8>) {
        let clock = sample.clock().map(|clock| format!("{clock:.3}").into());
        let own = clock.into_iter().chain([sample.time.into(), Cell::Count(sample.segment.into())]);
        let label = self.labelled.then(|| sample.label.into());
        csv::row(own.chain(raw.iter().map(|&number| number.into())).chain(label), out);
    }

    /// Makes the `resolved` rig read these columns, with the units that its source's header gave.
    pub fn adapt(
        &self,
        resolved: &mut Table,
        channels: &[Channel],
        calibration: &Calibration,
        header_units: &[Option<String>],
    ) {
        for (index, (channel, heading)) in channels.iter().zip(&self.headings).enumerate() {
            let keys = resolved.get_mut("channels").and_then(|all| all.get_mut(&channel.name));
            let Some(keys) = keys.and_then(Value::as_table_mut) else {
                continue;
            };
            let mut set = |key: &str, text: &str| drop(keys.insert(key.into(), text.into()));
            if channel.column != ColumnRef::Named(heading.clone()) {
                set("column", heading);
            }
            let Some(Some(header)) = header_units
                .get(index)
                .filter(|unit| unit.as_deref().is_some_and(|unit| Unit::parse(unit).is_ok()))
            else {
                continue;
            };
            set("unit", calibration.unit(ChannelId(index)).symbol());
            if channel.signal != Signal::Direct {
                set("signal", header);
            }
        }
        let mut log = toml::toml! {
            time = TIME
            header_row = 1
            delimiter = ","
            decimal = "."
        };
        log.extend(self.labelled.then(|| ("label".into(), LABEL.into())));
        resolved.insert("log".into(), log.into());
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::channel::test_channels;

    #[test]
    fn no_heading_is_taken_twice_or_can_run_in_a_spreadsheet() {
        let channels = test_channels(
            "a = { column = 'Hot, in' }\nb = { column = 'Hot, in' }\nc = { column = 7 }\nTime = {}\n'=x' = {}",
        );
        let mut header = Vec::new();
        Columns::new(&channels, true).header(false, &mut header);
        let header = String::from_utf8(header).unwrap();
        assert!(
            header
                .starts_with("time,segment,\"Hot, in\",\"field 2 hot,in\",c,field 4 time,field 5"),
            "{header}"
        );
        assert!(header.ends_with(",label\n"));
    }
}
