//! A log bound to a rig's channels: its rows as samples.

use super::layout::{ColumnContent, LogColumn};
use super::{ColumnSelection, Log, LogSummary, NOT_READ, Times, Timing, Window};
use crate::base::error::{Error, Result};
use crate::base::text::quoted;
use crate::base::units::{Dimension, Unit};
use crate::channel::{Channel, Conversion, Hold, Sample, Signal};

/// The columns that a run folder has beside its channels', each only with those before it.
const OWN_COLUMNS: [&str; 4] = ["segment", "waiting", "step", "hold_done"];

pub struct Reader {
    log: Log,
    /// The columns of the `logged` channels, and then a run folder's own. If some channels are
    /// computed and every row is whole, its spare places hold the readings of all.
    selection: ColumnSelection,
    /// The channels that are not computed, each with its place among all.
    logged: Vec<(usize, String)>,
    /// By channel, the unit that the header gives.
    units: Vec<Option<String>>,
    conversion: Conversion,
    hold: Hold,
}

impl Log {
    /// Finds each channel's column, and checks its unit against the header's.
    pub fn bind(mut self, channels: &[Channel], timing: Timing) -> Result<Reader> {
        let find = |column, user: &str| {
            self.layout.find(column, user).map_err(|error| error.in_file(&self.name))
        };
        let (mut logged, mut numbers) = (Vec::new(), Vec::new());
        let mut units = vec![None; channels.len()];
        let columns = &self.layout.columns;
        for (index, channel) in channels.iter().enumerate().filter(|(_, own)| !own.is_computed()) {
            let user = format!("channel {}", quoted(&channel.name));
            let column = find(&channel.column, &user).map_err(|error| error.at(&channel.place))?;
            logged.push((index, channel.name.clone()));
            numbers.push(column);
            units[index].clone_from(&columns[column].heading.unit);
        }
        let mut contradictions = Vec::new();
        let is_inferred = |slot: &usize| columns[numbers[*slot]].heading.is_inferred;
        if Conversion::new(channels, &borrowed(&units)).is_err() {
            let inferred = (0..logged.len()).filter(is_inferred).map(|slot| logged[slot].0);
            contradictions = drop_contradicted(channels, &mut units, inferred);
        }
        let conversion = Conversion::new(channels, &borrowed(&units))?;
        let label = self.label.as_ref().map(|label| find(label, "`[log] label`")).transpose()?;
        if timing == Timing::Required && matches!(self.times()?, Times::Absent) {
            return Err(no_time(&self.layout.notes).in_file(&self.name));
        }
        let could_be_own = |column: &LogColumn| {
            matches!(column.content, ColumnContent::Numbers | ColumnContent::Nothing)
        };
        numbers.extend(OWN_COLUMNS.into_iter().map_while(|name| {
            columns.iter().position(|column| column.heading.text == name && could_be_own(column))
        }));
        // In an older folder, the last of those may be a channel's.
        if numbers.len() == logged.len() + OWN_COLUMNS.len() {
            let (last, earlier) = (numbers[numbers.len() - 1], numbers[numbers.len() - 2]);
            let is_own = last == earlier + 2 && !numbers[..logged.len()].contains(&last);
            numbers.pop_if(|_| !is_own);
        }
        let (texts, needs_a_number) = (label.into_iter().collect(), timing == Timing::Optional);
        let mut selection = ColumnSelection { numbers, texts, timing, needs_a_number, spare: 0 };
        self.layout.notes.extend(contradictions);
        self.layout.notes.extend(channels.iter().zip(&units).filter_map(unknown_unit));
        let log = self.in_order(&selection)?;
        if logged.len() < channels.len() && !log.layout.sparse {
            selection.spare = channels.len();
        }
        Ok(Reader { log, selection, logged, units, conversion, hold: Hold::new(channels) })
    }
}

/// Drops each `inferred` unit that the rig file contradicts, and gives a warning for it.
///
/// A unit from the middle of a heading, or from above it, is less sure than the rig file's.
fn drop_contradicted(
    channels: &[Channel],
    units: &mut [Option<String>],
    inferred: impl Iterator<Item = usize>,
) -> Vec<String> {
    let mut warnings = Vec::new();
    for index in inferred {
        let channel = &channels[index];
        let found = units[index].as_deref().and_then(|unit| Unit::parse(unit).ok());
        if let (Some(stated), Some(found)) = (stated_unit(channel), found)
            && !(stated.same_as(&found) && stated.gauge == found.gauge)
        {
            units[index] = None;
            warnings.push(format!(
                "CHECK THE UNIT of channel {}: the rig file says {}, which is used, but the log's \
                 heading says {found}. If the log is right, the results are wrong",
                quoted(&channel.name),
                stated
            ));
        }
    }
    warnings
}

/// A warning if the log's unit is not known, so that the rig file's cannot be checked against it.
fn unknown_unit((channel, written): (&Channel, &Option<String>)) -> Option<String> {
    let stated = stated_unit(channel).filter(|unit| unit.dimension != Dimension::NONE)?;
    let written = written.as_ref().filter(|unit| Unit::known(unit).is_none())?;
    Some(format!(
        "CHECK THE UNIT of channel {}: the rig file says {stated}, which is used, but the log's \
         heading says {}, which hxrig does not know. If they differ, the results are wrong",
        quoted(&channel.name),
        quoted(written)
    ))
}

/// The unit of a channel's column, if the rig file gives it.
fn stated_unit(channel: &Channel) -> Option<&Unit> {
    let stated =
        if channel.signal == Signal::Direct { &channel.unit } else { &channel.signal_unit };
    stated.as_ref().map(|unit| &unit.value)
}

fn borrowed(units: &[Option<String>]) -> Vec<Option<&str>> {
    units.iter().map(Option::as_deref).collect()
}

impl Reader {
    pub fn log(&self) -> &Log {
        &self.log
    }

    pub fn conversion(&self) -> &Conversion {
        &self.conversion
    }

    /// The unit that the log's header gives each channel.
    pub fn header_units(&self) -> Vec<Option<&str>> {
        borrowed(&self.units)
    }

    /// The stretch of this log between two times that the user typed, which may count back from its `last`.
    pub fn window(&self, from: Option<&str>, to: Option<&str>, last: f64) -> Result<Window> {
        let Log { extent, zone, .. } = &self.log;
        Window::parse(
            from,
            to,
            &zone.as_ref().map_or(*extent, |zone| extent.in_zone(zone, None)),
            last,
        )
    }

    /// Gives `take` every sample in order, and `progress` each further lot of bytes read.
    pub fn for_each(
        self,
        progress: impl FnMut(u64),
        take: impl FnMut(Sample) -> Result<()>,
    ) -> Result<LogSummary> {
        let conversion = self.conversion.clone();
        self.read(move |row| conversion.apply(row), progress, take)
    }

    /// As [`Self::for_each`], but the readings are the log's own numbers.
    pub fn for_each_raw(
        self,
        progress: impl FnMut(u64),
        take: impl FnMut(Sample) -> Result<()>,
    ) -> Result<LogSummary> {
        self.read(|_| {}, progress, take)
    }

    fn read(
        self,
        convert: impl Fn(&mut [f64]) + Sync,
        progress: impl FnMut(u64),
        mut take: impl FnMut(Sample) -> Result<()>,
    ) -> Result<LogSummary> {
        let Self { log, selection, logged, units, mut hold, .. } = self;
        let (mut raw, mut unread) = (vec![f64::NAN; units.len()], vec![false; units.len()]);
        let (mut segment, mut invalid) = (0, vec![0; logged.len()]);
        // A row that has every channel can be converted on any core. Any other must wait its turn.
        let is_whole = !log.layout.sparse;
        let at_once = |row: &mut [f64]| match row.split_at_mut(selection.numbers.len()) {
            _ if !is_whole => {}
            (numbers, []) => convert(&mut numbers[..logged.len()]),
            (numbers, all) => {
                all.fill(f64::NAN);
                logged.iter().zip(&*numbers).for_each(|((at, _), number)| all[*at] = *number);
                convert(all);
                // So that a reading which is not `valid` is counted as missing.
                logged.iter().zip(numbers).for_each(|((at, _), number)| *number = all[*at]);
            }
        };
        let mut summary = log.read(
            &selection,
            at_once,
            progress,
            #[inline(always)]
            |row| {
                let (read, all) = row.numbers.split_at(selection.numbers.len());
                let (numbers, own) = read.split_at(logged.len());
                let whole = if all.is_empty() { numbers } else { all };
                if !is_whole {
                    for (&(channel, _), &number) in logged.iter().zip(numbers) {
                        (raw[channel], unread[channel]) = (number, number == NOT_READ);
                    }
                    if selection.timing == Timing::Optional {
                        hold.clear();
                    }
                    hold.take(row.time, &raw, &unread, &convert);
                    for (count, &(channel, _)) in invalid.iter_mut().zip(&logged) {
                        *count += u64::from(
                            raw[channel].is_finite() && hold.readings()[channel].is_nan(),
                        );
                    }
                }
                let (mut step, mut is_waiting, mut is_hold_done) = (None, false, None);
                if !own.is_empty() {
                    let count =
                        |at: usize| own.get(at).filter(|n| n.is_finite()).map(|n| *n as u32);
                    segment = count(0).unwrap_or(segment);
                    step = count(2).filter(|&step| step > 0);
                    is_waiting = own.len() > 2 && count(1) == Some(1);
                    is_hold_done = count(3).map(|done| done == 1);
                }
                let label = (!selection.texts.is_empty()).then(|| row.text(0));
                take(Sample {
                    time: row.time,
                    origin: row.origin,
                    segment,
                    step,
                    is_waiting,
                    is_hold_done,
                    line: row.line,
                    label: label.filter(|label| !label.is_empty()),
                    readings: if is_whole { whole } else { hold.readings() },
                    held: if is_whole { &[] } else { hold.held() },
                })
            },
        )?;
        summary.gaps.truncate(logged.len());
        for ((gaps, (_, name)), invalid) in summary.gaps.iter_mut().zip(logged).zip(invalid) {
            gaps.name = name;
            gaps.missing += invalid;
        }
        Ok(summary)
    }
}

fn no_time(notes: &[String]) -> Error {
    let advice = "if each row is a steady point, add --rows; otherwise name the column with `[log] time`, \
         or give the time between rows, as in `[log] interval = \"1 s\"`";
    let lines: Vec<_> = notes.iter().map(String::as_str).chain([advice]).collect();
    Error::input("no column of times was found").help_by_log_key(lines.join("\n"))
}
