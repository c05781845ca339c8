//! The rows of a log, in order and on one timeline.

use std::io::{Cursor, Read};
use std::sync::atomic::Ordering;

use jiff::civil::DateTime;

use super::cell::stamp::Stamp;
use super::cell::vocabulary::names_time;
use super::container::LogText;
use super::layout::Layout;
use super::magnitudes::Magnitudes;
use super::parse::chunks::Chunks;
use super::parse::{ChunkParser, ParsedRows, Shortcuts};
use super::summary::{GapCount, LineTally, LogSummary, Skip, Tallies};
use super::time::{BlockClock, Timeline, Times, Unplaced};
use super::{ColumnSelection, Timing};
use crate::base::error::{Error, Result};

#[derive(Clone, Copy, Debug)]
pub struct Row<'a> {
    pub line: u64,
    /// Seconds from the first row, or NaN.
    pub time: f64,
    /// What the clock read at the first row.
    pub origin: Option<DateTime>,
    /// In the order of the selection; NaN where one is missing, and `NOT_READ` in a sparse log.
    pub numbers: &'a [f64],
    pub(super) text: &'a str,
    /// Where each of the texts starts, and where the last one ends.
    pub(super) text_bounds: &'a [usize],
}

impl<'a> Row<'a> {
    /// The cell of the selection's text column number `index`.
    pub fn text(&self, index: usize) -> &'a str {
        &self.text[self.text_bounds[index]..self.text_bounds[index + 1]]
    }
}

/// All that depends on the rows before: line numbers, the timeline and the counts.
pub struct Walk<'a> {
    pub name: &'a str,
    layout: &'a Layout,
    pub selection: &'a ColumnSelection,
    times: &'a Times,
    timeline: Option<Timeline>,
    blocks: Option<BlockClock>,
    /// The line on which the next batch starts.
    line: u64,
    pub rows: u64,
    pub skipped: Tallies<Skip>,
    /// By place in the selection.
    pub unreadable: Tallies<usize>,
    pub missing: Vec<u64>,
    pub magnitudes: Vec<Magnitudes>,
    pub shortcuts: Shortcuts,
}

impl<'a> Walk<'a> {
    pub fn new(
        name: &'a str,
        layout: &'a Layout,
        selection: &'a ColumnSelection,
        times: &'a Times,
    ) -> Self {
        Self {
            name,
            layout,
            selection,
            times,
            timeline: times.column().map(|column| column.timeline.clone()),
            blocks: times.block_clock(layout),
            line: layout.first_line,
            rows: 0,
            skipped: layout.skipped.clone(),
            unreadable: Tallies::default(),
            missing: vec![0; selection.numbers.len()],
            magnitudes: vec![Magnitudes::default(); selection.numbers.len()],
            shortcuts: Shortcuts::ALL,
        }
    }

    /// Reads a text to its end, as [`Log::read`](super::Log::read) does.
    pub fn read(
        mut self,
        mut input: LogText,
        convert: impl Fn(&mut [f64]) + Sync,
        mut progress: impl FnMut(u64),
        mut take: impl FnMut(Row) -> Result<()>,
    ) -> Result<LogSummary> {
        let (layout, selection, shortcuts) = (self.layout, self.selection, self.shortcuts);
        let parser = ChunkParser::new(layout, selection, self.times.column());
        let mut reported = 0;
        input.head.drain(..layout.offset);
        Chunks::new(Cursor::new(input.head).chain(input.rest), layout.dialect, shortcuts.chunk)
            .process(
                |chunk, batch: &mut ParsedRows| {
                    parser.parse(chunk, shortcuts, batch);
                    batch.finish(selection, &convert);
                },
                |batch| {
                    let consumed = input.consumed.load(Ordering::Relaxed);
                    progress(consumed - std::mem::replace(&mut reported, consumed));
                    let batch = batch.map_err(|uncut| self.fault(&uncut.error(self.line)))?;
                    self.through(batch, &mut take)
                },
            )?;
        self.finish()
    }

    fn through(
        &mut self,
        batch: &ParsedRows,
        take: &mut impl FnMut(Row) -> Result<()>,
    ) -> Result<()> {
        let (width, texts) = (self.selection.width(), self.selection.texts.len());
        let mut settings = batch.settings.iter().peekable();
        let origin = self.blocks.as_ref().and_then(BlockClock::origin);
        for (index, head) in batch.rows.iter().enumerate() {
            if let Some(blocks) = &mut self.blocks {
                while let Some((_, setting)) = settings.next_if(|(row, _)| *row == index) {
                    blocks.take(*setting);
                }
            }
            let line = self.line + head.line;
            let time = match (self.time(head.stamp.as_ref()), self.selection.timing) {
                (Ok(time), _) => time,
                (Err(_), Timing::Optional) => f64::NAN,
                (Err(Unplaced::Ambiguous), _) => return Err(self.fault(&ambiguous_date(line))),
                (Err(Unplaced::Invalid), _) => {
                    self.skipped.add(Skip::Time, LineTally::one(line));
                    continue;
                }
            };
            self.rows += 1;
            take(Row {
                line,
                time,
                origin: *self
                    .timeline
                    .as_ref()
                    .filter(|_| self.blocks.is_none())
                    .map_or(&origin, Timeline::origin),
                numbers: &batch.numbers[index * width..][..width],
                text: &batch.text,
                text_bounds: &batch.text_bounds[index * texts..],
            })?;
        }
        if let Some(blocks) = &mut self.blocks {
            settings.for_each(|(_, setting)| blocks.take(*setting));
        }
        self.skipped.absorb(&batch.skipped, self.line);
        self.unreadable.absorb(&batch.unreadable, self.line);
        for (sum, count) in self.missing.iter_mut().zip(&batch.missing) {
            *sum += count;
        }
        for (all, chunk) in self.magnitudes.iter_mut().zip(&batch.magnitudes) {
            all.absorb(chunk, self.line);
        }
        self.line += batch.lines;
        batch
            .fault
            .as_ref()
            .map_or(Ok(()), |fault| Err(self.fault(&fault.error(self.layout, self.line))))
    }

    #[inline(always)]
    fn time(&mut self, stamp: Option<&Stamp>) -> Result<f64, Unplaced> {
        let (time, is_written) = match (&mut self.timeline, stamp, self.times) {
            (Some(timeline), Some(stamp), _) => (timeline.place(stamp)?, true),
            (_, _, Times::Interval(interval)) => (self.rows as f64 * interval, false),
            _ => return Err(Unplaced::Invalid),
        };
        Ok(self.blocks.as_mut().map_or(time, |blocks| blocks.place(is_written.then_some(time))))
    }

    pub fn fault(&self, error: &Error) -> Error {
        if self.name.is_empty() { error.clone() } else { error.in_file(self.name) }
    }

    pub fn finish(self) -> Result<LogSummary> {
        let is_a_time = |column: usize| {
            names_time(&self.layout.columns[column].heading) || self.times.uses(column)
        };
        let gaps = |(slot, (&column, &missing)): (usize, (&usize, &u64))| GapCount {
            name: self.layout.columns[column].name(),
            missing,
            unreadable: self.unreadable.iter().find(|(at, _)| *at == slot).map(|(_, tally)| tally),
            two_groups: self.magnitudes[slot].two_groups().filter(|_| !is_a_time(column)),
        };
        let guess = self.times.column().and_then(|column| column.guess.clone());
        let doubt = self.timeline.as_ref().and_then(Timeline::doubt);
        let summary = LogSummary {
            rows: self.rows,
            gaps: self.selection.numbers.iter().zip(&self.missing).enumerate().map(gaps).collect(),
            skipped: self.skipped.clone(),
            assumptions: self.layout.notes.iter().cloned().chain(guess).chain(doubt).collect(),
        };
        if summary.rows == 0 {
            let error = Error::input("no row could be read").help(summary.warnings().join("\n"));
            return Err(self.fault(&error));
        }
        Ok(summary)
    }
}

fn ambiguous_date(line: u64) -> Error {
    Error::input(format!("the date changes on line {line}, and nothing shows which of its numbers is the day"))
        .help_by_log_key("give `[log] time_format = \"%d/%m/%Y %H:%M:%S\"`, or the same with `%m/%d/%Y` or `%y-%m-%d`")
}
