//! Finds the table in a file: its separator, its header and what each column holds.

mod beside;
mod block;
mod clock_fields;
mod column;
mod doubts;
mod ending;
mod groups;
mod header;
mod levels;
mod long;
mod lookup;
mod names;
mod numbering;
mod probe;
mod sparse;

use std::ops::{Range, RangeInclusive};

pub use block::{BlockHeader, BlockSetting};
pub use column::{ColumnContent, LogColumn};
pub use long::LongForm;
pub use lookup::find_heading;
pub use probe::{CellKind, heaviest};

use super::cell::Decimal;
use super::cell::dialect::{Dialect, Separator, field_text};
use super::cell::heading::Heading;
use super::summary::{LineTally, Skip, Tallies};
use super::{LogOptions, limits};
use crate::base::error::{Error, Result};
use crate::base::text::join_and;
use ending::TableEnding;
use header::Header;
use probe::{Probe, ProbedLine};

/// Where the table is and how it is written.
#[derive(Clone, Debug)]
pub struct Layout {
    pub dialect: Dialect,
    pub columns: Vec<LogColumn>,
    pub header_line: Option<u64>,
    pub units_line: Option<u64>,
    /// The first line after the header, and where it starts in the text.
    pub first_line: u64,
    pub(super) offset: usize,
    /// How many fields most rows have.
    pub(super) width: usize,
    /// How many fields a row needs, and how many of them may hold values.
    pub(super) widths: RangeInclusive<usize>,
    pub(super) ending: TableEnding,
    /// The header's own fields, by which it is known if it comes again.
    pub(super) header_fields: Vec<String>,
    /// The lines that were left out before the rows are read.
    pub(super) skipped: Tallies<Skip>,
    /// The columns over which one date and time is spread.
    pub(super) clock_fields: Range<usize>,
    /// That of its first block, if it is LabVIEW's.
    pub(super) block: Option<BlockHeader>,
    pub(super) notes: Vec<String>,
    /// Why it must not be read. It is the file's table all the same, so no other is looked for.
    pub(super) refusal: Option<Error>,
    /// Whether its sensors are read at different times, so that an empty cell is no lost reading.
    pub sparse: bool,
    /// How its columns were made, if the file is a long table.
    pub long: Option<String>,
    /// The first different cells of its columns of text, each with its column's number.
    pub(super) words: Vec<(usize, String)>,
}

/// The first rows of the table, from which its times are detected.
pub type Rows<'a> = Vec<Vec<&'a [u8]>>;

impl Layout {
    /// What stands between the fields in `head`.
    pub(super) fn separator(head: &[u8], options: &LogOptions) -> Separator {
        Probe::best(head, given_separator(head, options), 0).dialect.separator
    }

    /// Gives it columns that come from several series, each with times of its own.
    pub(super) fn set_merged_columns(&mut self, mut columns: Vec<LogColumn>) {
        (1..).zip(&mut columns).for_each(|(number, column)| column.number = Some(number));
        (self.columns, self.sparse, self.words) = (columns, true, Vec::new());
    }

    /// Finds the table in `head`, which ends at the end of a line or of the file. `headings` are
    /// for a table that was made with no header.
    pub(super) fn detect<'a>(
        head: &'a [u8],
        options: &LogOptions,
        headings: &[Heading],
    ) -> Result<(Self, Rows<'a>)> {
        let (mut probe, mut notes) = probe(head, options)?;
        let mut skipped = Tallies::default();
        let numbering = numbering::numbering(&probe).filter(|at| {
            headings.is_empty()
                && options.header_row.map(u64::from) != Some(probe.lines[*at].number)
        });
        if let Some(at) = numbering {
            skipped.add(Skip::ColumnNumbers, LineTally::one(probe.lines.remove(at).number));
        }
        let (header, first) = locate(&probe, options.header_row.map(u64::from))?;
        let start =
            header.as_ref().map_or_else(|| headless_start(&probe, first), |header| header.end);
        let start = start.max(numbering.unwrap_or(0)).min(first);
        let (preamble, body) = probe.lines.split_at(start);
        let lines: Vec<&ProbedLine> = body.iter().filter(|line| probe.is_row(line)).collect();
        let rows: Rows = lines.iter().map(|line| probe.dialect.fields(line.whole)).collect();
        let mut columns =
            columns(&probe, header.as_ref().map_or(headings, |own| &own.headings), &rows)?;
        let decimal = options.decimal.map(Decimal::of);
        notes.extend(column::settle_decimals(&mut columns, decimal, probe.dialect.separator));
        column::take_units_from_cells(&mut columns, &rows);
        notes.extend(name_clock(&probe, &mut columns));
        if !is_table(
            &probe,
            &columns,
            header.is_some() || !headings.is_empty(),
            rows.len(),
            body.len(),
        ) {
            return Err(no_table());
        }
        for line in preamble.iter().filter(|line| probe.is_clean_row(line)) {
            skipped.add(Skip::AboveHeader, LineTally::one(line.number));
        }
        let stamp = usize::from(probe.dialect.stamped);
        let needed = probe.width_to(CellKind::is_value).max(columns.len() / 8) + stamp;
        let whole_rows = rows.iter().zip(&lines).filter(|(_, line)| line.has_line_end);
        let last_fields: Vec<_> = whole_rows.filter_map(|(row, _)| row.last().copied()).collect();
        let names = header.as_ref().map(|header| &probe.lines[header.names_at]);
        let written = names.into_iter().flat_map(|line| probe.dialect.fields(line.whole));
        let is_detected = options.header_row.is_none();
        let of_header = header.as_ref().and_then(|header| {
            let doubt = || doubts::unlike_header(&probe, header.names_at, &header.headings);
            header.note.clone().or_else(|| is_detected.then(doubt)?)
        });
        let mut layout = Self {
            dialect: probe.dialect,
            header_line: names.map(|line| line.number),
            units_line: header.and_then(|header| Some(probe.lines[header.units_at?].number)),
            first_line: body[0].number,
            offset: body[0].offset,
            width: probe.width() + stamp,
            widths: needed..=columns.len().max(probe.width() + stamp),
            ending: TableEnding::of(&last_fields),
            header_fields: written.map(|field| field_text(field).into_owned()).collect(),
            skipped,
            clock_fields: (probe.clock.as_ref())
                .map_or(0..0, |clock| clock.fields.start + stamp..clock.fields.end + stamp),
            block: BlockHeader::of(preamble.iter().map(|line| &line.fields[..])),
            notes: of_header.into_iter().chain(notes).collect(),
            refusal: None,
            sparse: false,
            long: None,
            words: words(&columns, &rows),
            columns,
        };
        if is_detected {
            layout.refusal = layout.check_beside(&rows).err();
        }
        Ok((layout, rows))
    }
}

/// The head under its separator, and what was assumed to find that.
fn probe<'a>(head: &'a [u8], options: &LogOptions) -> Result<(Probe<'a>, Vec<String>)> {
    let (separator, from) =
        (given_separator(head, options), options.header_row.unwrap_or(0).into());
    let (mut probe, mut notes) = (Probe::best(head, separator, from), Vec::new());
    if separator.is_none() && options.decimal != Some(b'.') && probe.is_one_column_with_commas() {
        probe = Probe::best(head, Some(Separator::Byte(b';')), from);
        notes.push(
            "one name stands over numbers such as 20,5, which are taken for one column with \
             decimal commas; if they are two columns, give `[log] delimiter = \",\"`"
                .into(),
        );
    }
    if probe.width() > limits::COLUMNS {
        Err(limits::too_many_columns())
    } else {
        Ok((probe, notes))
    }
}

/// Names the columns of a date and a time in bare numbers, if the header does not. Returns a note.
fn name_clock(probe: &Probe, columns: &mut [LogColumn]) -> Option<String> {
    let clock = probe.clock.as_ref().filter(|clock| !clock.names.is_empty())?;
    let own =
        columns.get_mut(usize::from(probe.dialect.stamped)..)?.get_mut(clock.fields.clone())?;
    own.iter().find(|column| column.heading.text.is_empty())?;
    for (column, name) in own.iter_mut().zip(clock.names) {
        let aliases = vec![std::mem::take(&mut column.heading.text)];
        column.heading = Heading { aliases, ..Heading::parse(name) };
    }
    Some(format!(
        "columns {} to {} are taken for the {}, by their values; if they are not, give `[log] time` or `interval`",
        clock.fields.start + 1,
        clock.fields.end,
        join_and(clock.names)
    ))
}

/// The header, and the index of the first clean row under it.
fn locate(probe: &Probe, header_line: Option<u64>) -> Result<(Option<Header>, usize)> {
    let clean: Vec<usize> = (0..probe.lines.len())
        .filter(|at| Some(probe.lines[*at].number) != header_line)
        .filter(|at| probe.is_clean_row(&probe.lines[*at]))
        .collect();
    if probe.width() == 0 {
        return Err(Error::input(
            "no table of numbers was found: there is a header or other text, but no rows of data",
        )
        .help_by_log_key("check that the export or the recording finished; if its lines do hold readings, describe them with `[log] pattern`"));
    }
    // Where each row has only a few of many sensors, none is clean.
    let any_row =
        || probe.lines.iter().position(|line| header_line == Some(0) && probe.is_row(line));
    let first = clean.first().copied().or_else(any_row).ok_or_else(no_table)?;
    match header_line {
        Some(0) => Ok((None, first)),
        Some(line) if probe.lines[0].number == line => {
            Ok((Some(Header::at(probe, 0, first)?), first))
        }
        Some(line) => Err(Error::input(format!("line {line} is empty"))
            .help_by_log_key("`[log] header_row` is the line of the column names, counted from 1")),
        None => {
            let header = Header::above(probe, first)?;
            Ok(later_table(probe, header.as_ref(), &clean)
                .map_or((header, first), |(later, first)| (Some(later), first)))
        }
    }
}

/// The real table, if the first rows of numbers are only part of the preamble.
fn later_table(probe: &Probe, header: Option<&Header>, clean: &[usize]) -> Option<(Header, usize)> {
    /// No preamble has more rows of numbers.
    const LONGEST: usize = 64;
    if header.is_some_and(Header::has_time) {
        return None;
    }
    let resumptions =
        clean.windows(2).zip(1..).take(LONGEST).filter(|(pair, _)| pair[1] > pair[0] + 1);
    resumptions.take(8).find_map(|(pair, before)| {
        let later = Header::above(probe, pair[1]).ok()??;
        let better = match header {
            Some(first) if first.is_convincing() => later.has_time() && before * 2 <= clean.len(),
            Some(_) => later.is_convincing() && before * 2 <= clean.len(),
            None => later.is_convincing() || (before <= 2 && before * 2 <= clean.len()),
        };
        let fitting = later.names_at > pair[0] && later.note.is_none();
        (fitting && better).then_some((later, pair[1]))
    })
}

/// With no header, the table also takes in the damaged rows just before its first clean one.
fn headless_start(probe: &Probe, first: usize) -> usize {
    let is_damaged_row =
        |line: &&ProbedLine| probe.is_row(line) || line.count(|kind| kind == CellKind::Text) == 0;
    first - probe.lines[..first].iter().rev().take_while(is_damaged_row).count()
}

fn columns(probe: &Probe, headings: &[Heading], rows: &Rows) -> Result<Vec<LogColumn>> {
    let stamp = probe.dialect.stamped.then(|| Heading::parse("terminal time"));
    let mut headings: Vec<_> = stamp.into_iter().chain(headings.iter().cloned()).collect();
    let stamp = usize::from(probe.dialect.stamped);
    headings.resize(headings.len().max(probe.width() + stamp), Heading::default());
    if headings.len() > limits::COLUMNS {
        return Err(limits::too_many_columns());
    }
    let column = |(index, heading): (usize, Heading)| {
        let cells: Vec<_> = rows.iter().filter_map(|row| row.get(index).copied()).collect();
        LogColumn::new(heading, Some(index + 1 - stamp).filter(|number| *number > 0), &cells)
    };
    let mut columns: Vec<_> = headings.into_iter().enumerate().map(column).collect();
    while columns
        .pop_if(|last| last.content == ColumnContent::Nothing && last.heading.text.is_empty())
        .is_some()
    {}

    Ok(columns)
}

/// Prose has numbers in it too, and its sentences repeat.
fn is_table(probe: &Probe, columns: &[LogColumn], headed: bool, rows: usize, lines: usize) -> bool {
    let count = |content| columns.iter().filter(|column| column.content == content).count();
    let wordy = count(ColumnContent::Text) > count(ColumnContent::Numbers);
    let labelled = columns.iter().any(|column| !column.is_bare());
    count(ColumnContent::Numbers) > 0
        && !(wordy && probe.dialect.separator == Separator::Spaces)
        && (rows > 1 || !columns.iter().all(LogColumn::is_labelled))
        && (headed || if labelled { rows > 1 } else { rows * 4 >= lines })
}

fn no_table() -> Error {
    Error::input("no table of numbers was found").help_by_log_key(format!(
        "a log has one line for each sample, with commas, semicolons, tabs or spaces between its \
         readings; if this one does, and starts after line {}, give `[log] header_row`. For lines of \
         any other shape, give `[log] pattern`",
        limits::HEAD_LINES
    ))
}

fn words(columns: &[LogColumn], rows: &Rows) -> Vec<(usize, String)> {
    const MOST: usize = 200;
    let texts =
        columns.iter().enumerate().filter(|(_, column)| column.content == ColumnContent::Text);
    let cells = texts.take(4).flat_map(|(index, column)| {
        let cells = rows.iter().take(MOST).filter_map(move |row| row.get(index));
        cells.filter_map(move |cell| Some((column.number?, field_text(cell).into_owned())))
    });
    cells.collect()
}

fn given_separator(head: &[u8], options: &LogOptions) -> Option<Separator> {
    options.delimiter.map(Separator::of).or_else(|| declared_separator(head))
}

/// The separator in a first line of `sep=;`, which is written for Excel.
fn declared_separator(head: &[u8]) -> Option<Separator> {
    match head.strip_prefix(b"sep=")? {
        [byte @ (b'\t' | b'!'..=b'~'), b'\r' | b'\n', ..] => Some(Separator::Byte(*byte)),
        _ => None,
    }
}
