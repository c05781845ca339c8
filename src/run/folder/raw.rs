//! The columns of `raw.csv`, and the rig file that reads them back.

use toml::{Table, Value};

use crate::base::text::printable;
use crate::base::units::Unit;
use crate::channel::{Channel, ChannelId, ColumnRef, Conversion, Sample, Signal};
use crate::instrument::live::Scan;
use crate::log::fold;
use crate::output::{Cell, csv};

const TIME: &str = "time";
const ELAPSED: &str = "elapsed [s]";
const SEGMENT: &str = "segment";
/// How many cells of the row are empty because their channels were not due. A missing reading is `NaN`.
const HELD: &str = "held";
const LABEL: &str = "label";
/// Of a rig that has a plan: the step from 1, or 0 if the plan is not run; 1 while no point may be
/// taken; and 1 once the step's hold is done.
const OF_A_PLAN: [&str; 3] = ["step", "waiting", "hold_done"];

#[derive(Clone, Debug)]
pub struct Columns {
    /// Of the channels, and then of the spare fields. One that is not recorded has none.
    headings: Vec<Option<String>>,
    /// After how many of them the labels come, if there are any.
    label_at: Option<usize>,
    has_plan: bool,
}

impl Columns {
    /// A channel keeps the heading that it goes by, so that the rig file need not change.
    pub fn new(channels: &[Channel], labelled: bool, has_plan: bool) -> Self {
        let mut columns =
            Self { headings: Vec::new(), label_at: labelled.then_some(channels.len()), has_plan };
        for channel in channels {
            match &channel.column {
                _ if channel.is_computed() => columns.pass_over(),
                ColumnRef::Named(name) => columns.add(name),
                ColumnRef::Numbered(_) => columns.add(&channel.name),
            }
        }
        columns
    }

    /// Adds a column, under another heading if `wanted` is taken or would not be read back as written.
    pub fn add(&mut self, wanted: &str) {
        let is_own = [TIME, ELAPSED, SEGMENT, HELD, LABEL]
            .iter()
            .chain(self.of_a_plan())
            .any(|own| fold(own) == fold(wanted));
        let plain = printable(wanted.trim()) == wanted && wanted.starts_with(char::is_alphanumeric);
        let heading =
            if plain && !is_own && !self.headings.iter().flatten().any(|taken| taken == wanted) {
                wanted.into()
            } else {
                let name = printable(&fold(wanted)).replace(char::REPLACEMENT_CHARACTER, "");
                format!("field {} {name}", self.headings.len() + 1).trim_end().into()
            };
        self.headings.push(Some(heading));
    }

    fn of_a_plan(&self) -> &[&'static str] {
        if self.has_plan { &OF_A_PLAN } else { &[] }
    }

    /// The scans have one more number, which gets no column.
    pub fn pass_over(&mut self) {
        self.headings.push(None);
    }

    /// `time` is the clock's if there is one, and otherwise in seconds.
    pub fn header(&self, has_clock: bool, out: &mut Vec<u8>) {
        let own = [Some(TIME), has_clock.then_some(ELAPSED), Some(SEGMENT), Some(HELD)]
            .into_iter()
            .flatten()
            .chain(self.of_a_plan().iter().copied());
        let rest = self.cells(|_, heading| heading.into(), LABEL.into());
        csv::row(own.map(Cell::from).chain(rest), out);
    }

    /// A cell for each number that has a column, and the label in its place.
    fn cells<'a>(
        &'a self,
        cell: impl Fn(usize, &'a str) -> Cell<'a> + Copy,
        label: Cell<'a>,
    ) -> impl Iterator<Item = Cell<'a>> {
        let part = move |range: std::ops::Range<usize>| {
            range.filter_map(move |at| Some(cell(at, self.headings[at].as_deref()?)))
        };
        let (at, end) = (self.label_at.unwrap_or(0), self.headings.len());
        part(0..at).chain(self.label_at.map(|_| label)).chain(part(at..end))
    }

    pub fn row(&self, sample: &Sample, scan: &Scan, out: &mut Vec<u8>) {
        let clock = sample.clock().map(|clock| format!("{clock:.3}").into());
        let is_held = |at: usize| scan.held.get(at) != Some(&false);
        let held = (0..self.headings.len())
            .filter(|&at| self.headings[at].is_some() && is_held(at))
            .count();
        let own =
            [sample.time.into(), Cell::Count(sample.segment.into()), Cell::Count(held as u64)];
        let count = |count: u32| Cell::Count(count.into());
        // A replay of a log that does not record the holds cannot say either way.
        let is_hold_done = sample.is_hold_done.or(sample.step.is_none().then_some(false));
        let hold_done = is_hold_done.map_or("NaN".into(), |is_done| count(is_done.into()));
        let of_a_plan =
            [count(sample.step.unwrap_or(0)), count(sample.is_waiting.into()), hold_done];
        let own = own.into_iter().chain(of_a_plan.into_iter().filter(|_| self.has_plan));
        let number = |at: usize, _| match scan.raw.get(at).filter(|_| !is_held(at)) {
            None => Cell::Empty,
            Some(number) if number.is_finite() => Cell::Number(*number),
            Some(_) => "NaN".into(),
        };
        csv::row(clock.into_iter().chain(own).chain(self.cells(number, sample.label.into())), out);
    }

    /// Makes the `resolved` rig read these columns, with the units that its source's header gave.
    pub fn adapt(
        &self,
        resolved: &mut Table,
        channels: &[Channel],
        conversion: &Conversion,
        header_units: &[Option<String>],
        are_rows_points: bool,
    ) {
        for (index, (channel, heading)) in channels.iter().zip(&self.headings).enumerate() {
            let keys = resolved.get_mut("channels").and_then(|all| all.get_mut(&channel.name));
            let (Some(keys), Some(heading)) = (keys.and_then(Value::as_table_mut), heading) else {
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
            set("unit", conversion.unit(ChannelId(index)).symbol());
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
        log.extend(self.label_at.map(|_| ("label".into(), LABEL.into())));
        log.extend(are_rows_points.then(|| ("rows".into(), true.into())));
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
        Columns::new(&channels, true, false).header(false, &mut header);
        let header = String::from_utf8(header).unwrap();
        assert!(
            header.starts_with(
                "time,segment,held,\"Hot, in\",\"field 2 hot,in\",c,field 4 time,field 5"
            ),
            "{header}"
        );
        assert!(header.ends_with(",label\n"));
    }
}
