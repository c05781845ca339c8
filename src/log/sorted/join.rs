//! Several loggers' files of one run → one log, by their times.

use super::{SeriesColumns, SortedRows, microseconds, seconds};
use crate::base::error::{Error, Result};
use crate::base::text::{counted, elapsed, join_and};
use crate::log::time::JoinedStarts;
use crate::log::{
    ColumnContent, ColumnSelection, Decimal, Log, LogBody, LogColumn, LogSummary, Times, Timing,
    limits,
};

impl Log {
    /// One log with the columns of all, numbered on from each to the next.
    pub(in crate::log) fn joined(mut parts: Vec<Self>) -> Result<Self> {
        let doubt = share_decimal_comma(&mut parts);
        let [first, _, ..] = &parts[..] else {
            return parts.pop().ok_or_else(|| Error::input("there is no log to read"));
        };
        for part in &parts {
            limits::check_rearranged(part.size).map_err(|error| error.in_file(&part.name))?;
            if matches!(part.times()?, Times::Absent) {
                return Err(Error::input("no column of times was found, by which to join it")
                    .help_by_log_key("name that column with `[log] time`, or give `[log] interval`")
                    .in_file(&part.name));
            }
        }
        let mut layout = first.layout.clone();
        layout.notes = Vec::from_iter(doubt);
        layout.set_merged_columns(
            parts.iter().flat_map(|part| part.layout.columns.clone()).collect(),
        );
        Ok(Self {
            name: parts.iter().map(|part| part.name.as_str()).collect::<Vec<_>>().join(" + "),
            format: first.format.clone(),
            size: parts.iter().map(|part| part.size).sum(),
            layout,
            times: first.times.clone(),
            extent: first.extent,
            zone: first.zone.clone(),
            label: first.label.clone(),
            body: LogBody::Joined(parts),
        })
    }

    /// Reads the `selection` from each of the `parts` that has some of it.
    pub(super) fn merged(mut self, parts: Vec<Self>, selection: &ColumnSelection) -> Result<Self> {
        let (mut rows, mut notes) = (SortedRows::default(), self.layout.notes.clone());
        let (mut ready, mut start) = (Vec::new(), 0);
        for part in parts {
            let own = start..start + part.layout.columns.len();
            let within = |wanted: &[usize]| -> Vec<usize> {
                wanted.iter().copied().filter(|column| own.contains(column)).collect()
            };
            let columns = SeriesColumns {
                numbers: within(&selection.numbers),
                texts: within(&selection.texts),
            };
            let local =
                |columns: &[usize]| columns.iter().map(|column| column - own.start).collect();
            let selection = ColumnSelection::new(
                local(&columns.numbers),
                local(&columns.texts),
                Timing::Required,
            );
            start = own.end;
            if !columns.numbers.is_empty() || !columns.texts.is_empty() {
                ready.push((part.in_order(&selection)?, selection));
                rows.series.push(columns);
            } else if part.format.is_a_file() {
                notes.push(format!("no channel is in {}", part.name));
            }
        }
        let extents: Vec<_> = ready.iter().map(|(part, _)| part.extent).collect();
        let JoinedStarts { lead, starts, notes: doubts } =
            JoinedStarts::of(&extents, self.zone.as_ref());
        notes.extend(doubts);
        self.extent = extents.get(lead).copied().unwrap_or_default();
        let mut spans = Vec::new();
        for (series, (mut part, selection)) in ready.into_iter().enumerate() {
            let (mut span, mut previous, mut backward) = ((i64::MAX, i64::MIN), i64::MIN, 0);
            let summary = part.read_as_written(&selection, &mut |row| {
                let time = microseconds(row.time) + starts[series] / 1000;
                span = (span.0.min(time), span.1.max(time));
                backward += u64::from(time < std::mem::replace(&mut previous, time));
                if series == lead {
                    rows.origin = row.origin;
                }
                rows.push(series, time, row.line as i64, &row, 0..selection.texts.len())
            })?;
            let columns = rows.series[series].numbers.clone();
            rows.keep_counts(
                &LogSummary { skipped: Default::default(), ..summary.clone() },
                &columns,
            );
            let mut own = LogSummary { gaps: Vec::new(), ..summary }.warnings();
            own.extend((backward > 0).then(|| {
                format!(
                    "its time steps back ({}), and its rows are sorted by time",
                    counted(backward, "time")
                )
            }));
            notes.extend(own.iter().map(|note| format!("in {}, {note}", part.name)));
            spans.push((part.name, span));
        }
        check_overlap(&spans)?;
        Ok(self.with_rows(rows, notes))
    }
}

/// Logs that do not show their decimal mark take the comma, if that is all that the others show.
fn share_decimal_comma(parts: &mut [Log]) -> Option<String> {
    let is_numeric = |column: &LogColumn| column.content == ColumnContent::Numbers;
    let shows = |part: &Log, mark| {
        part.layout.columns.iter().any(|column| is_numeric(column) && column.decimal == mark)
    };
    let model = parts.iter().find(|part| shows(part, Decimal::Comma))?.name.clone();
    if parts.iter().any(|part| shows(part, Decimal::Point)) {
        return None;
    }
    let mut doubtful = Vec::new();
    for part in parts {
        let is_doubtful =
            |column: &&mut LogColumn| is_numeric(column) && column.could_have_decimal_commas();
        let changed = part
            .layout
            .columns
            .iter_mut()
            .filter(is_doubtful)
            .map(|column| column.decimal = Decimal::Comma);
        doubtful.extend((changed.count() > 0).then_some(&part.name));
    }
    (!doubtful.is_empty()).then(|| {
        format!(
            "the commas in {} are taken for decimal marks, as they are in {model}; if they stand \
             between thousands, give `[log] decimal = \".\"`",
            join_and(doubtful)
        )
    })
}

/// Each log must share some time with another.
fn check_overlap(spans: &[(String, (i64, i64))]) -> Result<()> {
    let meets = |own: &(i64, i64)| {
        spans.iter().filter(|(_, other)| other.0 <= own.1 && own.0 <= other.1).count()
    };
    if spans.len() < 2 || spans.iter().all(|(_, span)| meets(span) > 1) {
        return Ok(());
    }
    let first = spans.iter().map(|(_, span)| span.0).min().unwrap_or(0);
    let told = spans.iter().map(|(name, (from, to))| {
        format!(
            "{name} runs from {} to {}",
            elapsed(seconds(from - first)),
            elapsed(seconds(to - first))
        )
    });
    Err(Error::input(format!("these logs share no time, so they cannot be joined: {}", join_and(told)))
        .help("check that the loggers' clocks and time zones agree; if the logs are separate runs, leave out --join"))
}
