//! Finds the table in a file: its separator, its header and what each column holds.

mod column;
mod ending;
mod groups;
mod header;
mod long;
mod lookup;
mod names;
mod probe;
mod sparse;

use std::ops::RangeInclusive;

pub use column::{ColumnContent, LogColumn};
pub use long::LongForm;
pub use lookup::find_heading;
pub use probe::CellKind;

use super::cell::dialect::{Dialect, Separator, field_text};
use super::cell::heading::Heading;
use super::cell::{Decimal, LogCell};
use super::summary::LineTally;
use super::{LogOptions, limits};
use crate::base::error::{Error, Result};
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
    /// Rows of numbers that stand before the header.
    pub(super) above: Option<LineTally>,
    /// The seconds between rows, if the lines before the header give them.
    pub(super) interval: Option<f64>,
    pub(super) notes: Vec<String>,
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

    /// Finds the table in `head`, which ends at the end of a line or of the file.
    pub(super) fn detect<'a>(head: &'a [u8], options: &LogOptions) -> Result<(Self, Rows<'a>)> {
        let separator = given_separator(head, options);
        let header_line = options.header_row.map(u64::from);
        let mut probe = Probe::best(head, separator, header_line.unwrap_or(0));
        let mut notes = Vec::new();
        if separator.is_none() && options.decimal != Some(b'.') && probe.is_one_column_with_commas()
        {
            probe = Probe::best(head, Some(Separator::Byte(b';')), header_line.unwrap_or(0));
            notes.push(
                "one name stands over numbers such as 20,5, which are taken for one column with \
                 decimal commas; if they are two columns, give `[log] delimiter = \",\"`"
                    .into(),
            );
        }
        if probe.width() > limits::COLUMNS {
            return Err(limits::too_many_columns());
        }
        let (header, first) = locate(&probe, header_line)?;
        let start =
            header.as_ref().map_or_else(|| headless_start(&probe, first), |header| header.end);
        let body = &probe.lines[start..];
        let lines: Vec<&ProbedLine> = body.iter().filter(|line| probe.is_row(line)).collect();
        let rows: Rows = lines.iter().map(|line| probe.dialect.fields(line.whole)).collect();
        let mut columns = columns(&probe, header.as_ref(), &rows)?;
        notes.extend(column::settle_decimals(
            &mut columns,
            options.decimal.map(Decimal::of),
            probe.dialect.separator,
        ));
        column::take_units_from_cells(&mut columns, &rows);
        if !is_table(&probe, &columns, header.is_some(), rows.len(), body.len()) {
            return Err(no_table());
        }

        let stamp = usize::from(probe.dialect.stamped);
        let needed = probe.width_to(CellKind::is_value).max(columns.len() / 8) + stamp;
        let whole_rows = rows.iter().zip(&lines).filter(|(_, line)| line.has_line_end);
        let last_fields: Vec<_> = whole_rows.filter_map(|(row, _)| row.last().copied()).collect();
        let names = header.as_ref().map(|header| &probe.lines[header.names_at]);
        let fields_of = |line: &ProbedLine| {
            probe
                .dialect
                .fields(line.whole)
                .into_iter()
                .map(|field| field_text(field).into_owned())
                .collect()
        };
        let layout = Self {
            dialect: probe.dialect,
            header_line: names.map(|line| line.number),
            units_line: header
                .as_ref()
                .and_then(|header| Some(probe.lines[header.units_at?].number)),
            first_line: probe.lines[start].number,
            offset: probe.lines[start].offset,
            width: probe.width() + stamp,
            widths: needed..=columns.len().max(probe.width() + stamp),
            ending: TableEnding::of(&last_fields),
            header_fields: names.map(fields_of).unwrap_or_default(),
            above: LineTally::of(
                probe.lines[..start]
                    .iter()
                    .filter(|line| probe.is_clean_row(line))
                    .map(|line| line.number),
            ),
            interval: declared_interval(&probe.lines[..start]),
            notes: header.and_then(|header| header.note).into_iter().chain(notes).collect(),
            sparse: false,
            long: None,
            words: words(&columns, &rows),
            columns,
        };
        Ok((layout, rows))
    }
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
        .help("check that the export or the recording finished"));
    }
    let first = *clean.first().ok_or_else(no_table)?;
    match header_line {
        Some(0) => Ok((None, first)),
        Some(line) if probe.lines[0].number == line => {
            Ok((Some(Header::at(probe, 0, first)?), first))
        }
        Some(line) => Err(Error::input(format!("line {line} is empty"))
            .help_by_log_key("`[log] header_row` is the line of the column names, counted from 1")),
        None if probe.kinds.contains(&CellKind::Labelled)
            && !probe.kinds.contains(&CellKind::Number) =>
        {
            Ok((None, first))
        }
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

fn columns(probe: &Probe, header: Option<&Header>, rows: &Rows) -> Result<Vec<LogColumn>> {
    let stamp = probe.dialect.stamped.then(|| Heading::parse("terminal time"));
    let mut headings: Vec<_> =
        stamp.into_iter().chain(header.iter().flat_map(|header| header.headings.clone())).collect();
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
        && (headed || if labelled { rows > 1 } else { rows * 4 >= lines })
}

fn no_table() -> Error {
    Error::input("no table of numbers was found").help_by_log_key(format!(
        "a log has one line for each sample, with commas, semicolons, tabs or spaces between its \
         readings; if this one does, and starts after line {}, give `[log] header_row`",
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

/// LabVIEW's `Delta_X`, which is all the time there is in a file with no X column.
fn declared_interval(preamble: &[ProbedLine]) -> Option<f64> {
    preamble.iter().find_map(|line| match line.fields[..] {
        [b"Delta_X", step, ..] => {
            let decimal = if step.contains(&b',') { Decimal::Comma } else { Decimal::Point };
            LogCell::parse(step, decimal).reading().filter(|step| *step > 0.0)
        }
        _ => None,
    })
}
