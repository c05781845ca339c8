//! Opens a file of any kind as a log.

use std::io::{Cursor, Read};
use std::path::{Path, PathBuf};

use encoding_rs::UTF_8;

use super::capture::{self, CaptureStyle};
use super::cell::dialect::{Dialect, Separator, field_text};
use super::container::workbook::{self, SheetSink, SheetText};
use super::container::{LogText, Signature, Source, foreign, tdms, transposed, unreadable};
use super::layout::{Layout, LongForm, Rows};
use super::time::TimeExtent;
use super::{Heading, Log, LogBody, LogFormat, LogOptions, Times, limits, name_of};
use crate::base::error::{Error, Result};
use crate::base::text::{join_and, quoted};
use crate::channel::ColumnRef;

impl Log {
    /// `-` is standard input.
    pub fn open(path: &Path, options: &LogOptions) -> Result<Self> {
        Self::open_as(&name_of(path), path, options)
    }

    /// The file at `path`, which may be a copy of the log of this `name`.
    pub(super) fn open_as(name: &str, path: &Path, options: &LogOptions) -> Result<Self> {
        Self::from_source(name, Source::open(path)?, options).map_err(|error| error.in_file(name))
    }

    /// The logs of one run, from any number of loggers, merged by time.
    pub fn open_joined(paths: &[PathBuf], options: &LogOptions) -> Result<Self> {
        Self::joined(paths.iter().map(|path| Self::open(path, options)).collect::<Result<_>>()?)
    }

    /// A log that is already in memory.
    pub fn from_text(name: &str, text: String, options: &LogOptions) -> Result<Self> {
        let size = Some(text.len() as u64);
        let source = Source::new(Cursor::new(text), size).map_err(unreadable);
        source
            .and_then(|source| Self::from_source(name, source, options))
            .map_err(|error| error.in_file(name))
    }

    pub(super) fn from_source(name: &str, source: Source, options: &LogOptions) -> Result<Self> {
        let source = source.unpacked()?;
        let (size, container) = (source.size, source.is_packed.then_some("gzip"));
        match source.signature() {
            Signature::Zip | Signature::Compound => Self::from_workbook(name, source, options),
            Signature::Tdms => Self::from_tdms(name, source, options),
            Signature::Text => {
                let log = Self::from_input(name, source.into_text(options)?, options)?;
                Ok(Self {
                    size,
                    format: LogFormat { container, is_text: true, ..log.format },
                    ..log
                })
            }
        }
    }

    fn from_workbook(name: &str, source: Source, options: &LogOptions) -> Result<Self> {
        let mut sheets = FirstTable { name, options, log: None, fault: None, twins: Vec::new() };
        let container = Some(workbook::read(source, options.sheet.as_ref(), &mut sheets)?);
        let no_sheet = || Error::input("the workbook has no sheet to read");
        let mut log = sheets.log.ok_or_else(|| sheets.fault.unwrap_or_else(no_sheet))?;
        log.layout.refusal.take().map_or(Ok(()), Err)?;
        log.format.container = container;
        if let (Some(own), false) = (&log.format.sheet, sheets.twins.is_empty()) {
            log.layout.notes.push(format!(
                "only sheet {} is read, but the same headings are in {}; choose one with `[log] sheet`",
                quoted(own),
                join_and(sheets.twins.iter().map(quoted))
            ));
        }
        Ok(log)
    }

    fn from_tdms(name: &str, source: Source, options: &LogOptions) -> Result<Self> {
        let tdms::TdmsTables { tables, mut notes } = tdms::read(source, options.sheet.as_ref())?;
        let is_alone = tables.len() == 1;
        let (mut parts, mut rest) = (Vec::new(), Vec::new());
        for table in tables {
            let mut options =
                LogOptions { header_row: Some(1), decimal: Some(b'.'), ..options.clone() };
            if table.is_waveform && options.time.is_empty() && options.interval.is_none() {
                options.time = vec![ColumnRef::Numbered(1)];
            }
            let own_name = if is_alone {
                name.into()
            } else {
                format!("the table of {}", quoted(&table.name))
            };
            match Self::from_tabs(&own_name, table.text, None, &options, &[]) {
                Ok(log) if !matches!(log.times, Ok(Times::Absent) | Err(_)) => parts.push(log),
                untimed => rest.push((table.name, untimed)),
            }
        }
        if parts.is_empty() {
            parts.push(rest.remove(0).1?);
        }
        if !rest.is_empty() {
            let names = join_and(rest.iter().map(|(name, _)| quoted(name)));
            notes.push(format!(
                "{names}, and any channels of the same length, have no times and are not read; \
                 to read them, choose their group with `[log] sheet`"
            ));
        }
        let mut log = Self { name: name.into(), ..Self::joined(parts)? };
        log.format.container = Some("TDMS");
        log.layout.notes.extend(notes);
        Ok(log)
    }

    /// From text that was made from another kind of file.
    fn from_tabs(
        name: &str,
        text: impl Read + Send + 'static,
        size: Option<u64>,
        options: &LogOptions,
        headings: &[Heading],
    ) -> Result<Self> {
        let options =
            &LogOptions { delimiter: Some(b'\t'), encoding: Some(UTF_8), ..options.clone() };
        let input = Source::new(text, size).map_err(unreadable)?.into_text(options)?;
        if options.transpose {
            return Self::from_transposed(name, input, options);
        }
        let table = Layout::detect(input.whole_lines(), options, headings)?;
        FoundTable::new(table, input.size, options)?.into_log(name, input, options)
    }

    /// From a file that is text.
    pub(super) fn from_input(name: &str, input: LogText, options: &LogOptions) -> Result<Self> {
        if input.is_json() && options.pattern.is_none() {
            return Err(foreign::json_document());
        }
        let (encoding, doubt) = (input.encoding.name(), input.doubt.clone());
        let mut log = match options.transpose {
            true => Self::from_transposed(name, input, options)?,
            false => Self::from_lines(name, input, options)?,
        };
        log.layout.refusal.take().map_or(Ok(()), Err)?;
        log.format.encoding = encoding;
        log.layout.notes.extend(doubt);
        Ok(log)
    }

    fn from_transposed(name: &str, input: LogText, options: &LogOptions) -> Result<Self> {
        let separator = Layout::separator(input.whole_lines(), options);
        let text = Cursor::new(transposed(input, separator)?);
        Self::from_tabs(name, text, None, &LogOptions { transpose: false, ..options.clone() }, &[])
    }

    /// From a table, or a capture of an instrument's lines.
    fn from_lines(name: &str, input: LogText, options: &LogOptions) -> Result<Self> {
        let table = Layout::detect(input.whole_lines(), options, &[]);
        let found = table.as_ref().ok().map(|(layout, rows)| (layout, rows));
        let is_told = options.header_row.is_some() || options.pattern.is_some();
        if let Some(refusal) = foreign::by_markup(&input.head).filter(|_| !is_told) {
            return Err(refusal_of_binary(&input.head, &Rows::new()).unwrap_or(refusal));
        }
        if let Some(style) = CaptureStyle::detect(input.whole_lines(), found, options) {
            return Self::from_capture(name, input, &style, options);
        }
        if let Some(refusal) =
            refusal_of_binary(&input.head, found.map_or(&Rows::new(), |(_, rows)| rows))
        {
            return Err(refusal);
        }
        FoundTable::new(table?, input.size, options)?.into_log(name, input, options)
    }

    fn from_capture(
        name: &str,
        input: LogText,
        style: &CaptureStyle,
        options: &LogOptions,
    ) -> Result<Self> {
        let table = capture::table(input, style)?;
        let options = LogOptions {
            header_row: Some(0),
            decimal: Some(b'.'),
            sparse: options.sparse.or(Some(table.is_sparse)),
            ..options.clone()
        };
        let mut log =
            Self::from_tabs(name, table.text, Some(table.size), &options, &table.headings)?;
        log.format.is_capture = true;
        log.layout.notes.extend(table.notes);
        match &mut log.body {
            LogBody::Sorted(rows) => rows.skipped.absorb(&table.skipped, 0),
            _ => log.layout.skipped.absorb(&table.skipped, 0),
        }
        Ok(log)
    }
}

/// All that the head of a table shows.
struct FoundTable {
    layout: Layout,
    times: Result<Times>,
    extent: TimeExtent,
    long: Option<LongForm>,
}

impl FoundTable {
    /// `size` is that of the whole text.
    fn new(
        (mut layout, rows): (Layout, Rows),
        size: Option<u64>,
        options: &LogOptions,
    ) -> Result<Self> {
        let mut times = Times::detect(&layout, &rows, options);
        let time = times.as_ref().ok().and_then(Times::column);
        let seconds = time.map(|time| time.of_rows(&layout, &rows)).unwrap_or_default();
        let is_time = |index| time.is_some_and(|time| time.uses(index));
        let long = LongForm::detect(&layout, &rows, &seconds, is_time, options)?;
        let label = options.label.as_ref().and_then(|label| layout.find(label, "").ok());
        let is_name = |index| long.as_ref().is_some_and(|long| long.names.contains(&index));
        layout.doubt_texts(&rows, |index| is_time(index) || is_name(index) || Some(index) == label);
        match &mut times {
            Ok(Times::Column(time)) if long.is_some() => time.expect_any_order(),
            Ok(Times::Column(_)) => layout.settle_sparse(&rows, options.sparse),
            Ok(Times::Absent) => layout.notes.extend(Times::unread(&layout, &rows)),
            _ => {}
        }
        let extent =
            times.as_ref().map(|times| times.extent(&layout, &rows, size)).unwrap_or_default();
        Ok(Self { layout, times, extent, long })
    }

    fn into_log(self, name: &str, input: LogText, options: &LogOptions) -> Result<Log> {
        let Self { layout, times, extent, long } = self;
        let log = Log {
            name: name.to_owned(),
            format: LogFormat { encoding: input.encoding.name(), ..LogFormat::default() },
            size: input.size,
            body: LogBody::Text(input),
            layout,
            times,
            extent,
            zone: options.utc_offset.clone(),
            label: options.label.clone(),
        };
        match long {
            Some(form) => limits::check_rearranged(log.size).and_then(|()| log.widened(&form)),
            None => Ok(log),
        }
    }
}

/// A binary file may have a header of text, and a few lines that look like `rows`.
fn refusal_of_binary(head: &[u8], rows: &Rows) -> Option<Error> {
    let table: usize = rows.iter().flatten().map(|field| field.len() + 1).sum();
    (foreign::binary_bytes(head) > 8 * table).then(foreign::not_text)
}

/// Takes the first sheet that has a table, and notes any later one that has its headings.
struct FirstTable<'a> {
    name: &'a str,
    options: &'a LogOptions,
    log: Option<Log>,
    /// Why the first sheet had none.
    fault: Option<Error>,
    twins: Vec<String>,
}

impl SheetSink for FirstTable<'_> {
    fn has_table(&self) -> bool {
        self.log.is_some()
    }

    fn take(&mut self, name: &str, SheetText { text, size, notes }: SheetText) -> Result<()> {
        if let Some(log) = &self.log {
            let mut head = Vec::new();
            text.take(limits::LINE as u64).read_to_end(&mut head).map_err(unreadable)?;
            let dialect = Dialect { separator: Separator::Byte(b'\t'), stamped: false };
            let headings = || log.layout.header_fields.iter().filter(|field| !field.is_empty());
            let is_header = |cells: Vec<&[u8]>| {
                let cells = cells.into_iter().filter(|cell| !cell.is_empty()).map(field_text);
                headings().next().is_some() && cells.eq(headings().map(String::as_str))
            };
            let is_twin = dialect.records(&head).any(|line| is_header(dialect.fields(line.text)));
            self.twins.extend(is_twin.then(|| name.into()));
            return Ok(());
        }
        match Log::from_tabs(self.name, text, Some(size), self.options, &[]) {
            Ok(mut log) => {
                log.format.sheet = Some(name.into());
                log.layout.notes.extend(notes);
                self.log = Some(log);
            }
            Err(fault) if notes.is_empty() => drop(self.fault.get_or_insert(fault)),
            Err(fault) => drop(self.fault.get_or_insert(fault.help(notes.join("\n")))),
        }
        Ok(())
    }
}
