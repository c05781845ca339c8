//! One entry of a notes file: a place in the log, and what the user decided about it.

use std::fmt;

use jiff::civil::DateTime;

use crate::base::error::Result;
use crate::base::keys::{Field, Table, keys};
use crate::base::text::elapsed;
use crate::steady::Plateau;

keys! { mod key in "":
    START "start" END "end": NUMBER => "in seconds from the log's first sample";
    START_TIME "start_time": TEXT => "what the log's clock read at `start`";
    LAP "lap": NUMBER => "how often the log's time had stepped back";
    LINES "lines": List(&Number) => "the first and the last line, in place of the times";
    READINGS "readings": Named(&Number) => "what a lone row held, by column";
    TEXT_ "text": TEXT.gives("decision") => "a note";
    CLEAR "clear": TRUTH.gives("decision") => "removes the earlier notes";
    EXCLUDE "exclude": TEXT.gives("decision") => "the reason";
    RESTORE "restore": TRUTH.gives("decision") => "undoes an earlier exclusion";
}

#[derive(Clone, Debug, PartialEq)]
pub struct NoteEntry {
    pub place: LogPlace,
    pub decision: Decision,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Decision {
    Text(String),
    ClearTexts,
    /// For this reason.
    Exclude(String),
    Restore,
}

impl Decision {
    /// The user's own; empty if it has none.
    pub(super) fn words(&self) -> &str {
        match self {
            Self::Text(words) | Self::Exclude(words) => words,
            Self::ClearTexts | Self::Restore => "",
        }
    }

    /// Whether it takes the place of an `earlier` one at the same place.
    pub(super) fn undoes(&self, earlier: &Self) -> bool {
        matches!(
            (earlier, self),
            (Self::Text(_), Self::ClearTexts)
                | (Self::Exclude(_), Self::Exclude(_) | Self::Restore)
        )
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum LogPlace {
    /// Where both have a clock, that counts, since a log may be trimmed or joined to another.
    Times { start: f64, end: f64, start_time: Option<DateTime>, lap: u32 },
    /// A lone row is known by its readings too, since rows may be added above it.
    Lines { first: u64, last: u64, readings: Vec<ColumnReading> },
}

/// A column, and its number in the log's own unit.
pub type ColumnReading = (String, f64);

impl LogPlace {
    /// `readings` are those of a plateau that is one row.
    pub fn of(plateau: &Plateau, readings: Vec<ColumnReading>) -> Self {
        let &Plateau { start, end, start_time, lap, .. } = plateau;
        if end > start {
            return Self::Times { start, end, start_time, lap };
        }
        let [a, b] = [*plateau.lines.start(), *plateau.lines.end()];
        Self::Lines { first: a.min(b), last: a.max(b), readings }
    }

    /// Where it begins and ends, if `plateau` runs from 0 to 1; none if they do not meet.
    pub fn across(
        &self,
        plateau: &Plateau,
        readings: impl FnOnce() -> Vec<ColumnReading>,
    ) -> Option<[f64; 2]> {
        /// Clocks are kept to the millisecond.
        const ROUNDING: f64 = 6e-4;
        let (own, whole) = match self {
            &Self::Times { start, end, start_time, lap } => {
                let by_clock = start_time
                    .zip(plateau.start_time)
                    .map(|(own, other)| own.duration_since(other));
                let from = by_clock.map_or(start - plateau.start, |later| later.as_secs_f64());
                let length = Some(plateau.end - plateau.start).filter(|_| lap == plateau.lap)?;
                ([from - ROUNDING, from + end - start + ROUNDING], length)
            }
            Self::Lines { first, last, readings: then } => {
                let [a, b] = [*plateau.lines.start() as f64, *plateau.lines.end() as f64];
                if [a, b] == [*first as f64; 2] && !agree(then, &readings()) {
                    return None;
                }
                ([*first as f64 - a.min(b), *last as f64 + 1.0 - a.min(b)], (b - a).abs() + 1.0)
            }
        };
        let shares = own.map(|end| end / whole.max(ROUNDING / 2.0));
        (whole >= 0.0 && shares[0] < 1.0 && shares[1] > 0.0).then_some(shares)
    }

    fn read(table: &Table) -> Result<Self> {
        if let Some(lines) = table.get(key::LINES) {
            let [first, last] = lines.pair()?;
            let first = first.whole(1..=u32::MAX)?;
            let reading = |field: Field| Ok((field.key().into(), field.number()?));
            let readings =
                table.table(key::READINGS)?.fields().map(reading).collect::<Result<_>>()?;
            return Ok(Self::Lines {
                first: first.into(),
                last: last.whole(first..=u32::MAX)?.into(),
                readings,
            });
        }
        let (start, end) = (table.require(key::START)?.number()?, table.require(key::END)?);
        let clock = |field: &Field| {
            field
                .text()?
                .parse()
                .map_err(|_| field.must_be("a date and time, as in 2026-04-12T09:05:00"))
        };
        Ok(Self::Times {
            start,
            end: Some(end.number()?)
                .filter(|end| *end >= start)
                .ok_or_else(|| end.must_be("no earlier than `start`"))?,
            start_time: table.optional(key::START_TIME, clock)?,
            lap: table.optional(key::LAP, |field| field.whole(0..=u32::MAX))?.unwrap_or(0),
        })
    }
}

fn agree(then: &[ColumnReading], now: &[ColumnReading]) -> bool {
    let differs = |(column, then): &ColumnReading| {
        now.iter().any(|(own, now)| own == column && (now - then).abs() > 1e-6 * then.abs() + 1e-9)
    };
    !then.iter().any(differs)
}

impl fmt::Display for LogPlace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Times { start, end, .. } => write!(f, "{} to {}", elapsed(*start), elapsed(*end)),
            Self::Lines { first, last, .. } if first == last => write!(f, "line {first}"),
            Self::Lines { first, last, .. } => write!(f, "lines {first} to {last}"),
        }
    }
}

impl NoteEntry {
    pub(super) fn read(field: &Field) -> Result<Self> {
        let table = field.table()?;
        table.only(key::ALL)?;
        let ways = [key::TEXT_, key::EXCLUDE, key::RESTORE, key::CLEAR];
        let given = table.one_of(&ways)?.ok_or_else(|| table.lacks(&ways))?;
        let decision = match given.key() {
            name if name == key::TEXT_.name => Decision::Text(given.text()?.into()),
            name if name == key::EXCLUDE.name => Decision::Exclude(given.text()?.into()),
            _ if !given.boolean()? => {
                return Err(given.must_be("true, or else this note must be removed"));
            }
            name if name == key::CLEAR.name => Decision::ClearTexts,
            _ => Decision::Restore,
        };
        Ok(Self { place: LogPlace::read(&table)?, decision })
    }

    /// As the file has it, after a blank line.
    pub fn written(&self) -> String {
        use toml::Value;
        // Conversion to SI and back leaves a few last digits.
        let tidy = |number: f64| Value::from(format!("{number:.11e}").parse().unwrap_or(number));
        let mut pairs = Vec::new();
        match &self.place {
            &LogPlace::Times { start, end, start_time, lap } => {
                pairs.extend([(key::START, tidy(start)), (key::END, tidy(end))]);
                pairs.extend(start_time.map(|time| (key::START_TIME, time.to_string().into())));
                pairs.extend((lap > 0).then(|| (key::LAP, lap.into())));
            }
            LogPlace::Lines { first, last, readings } => {
                pairs.push((key::LINES, vec![*first as i64, *last as i64].into()));
                let row: toml::Table = readings
                    .iter()
                    .map(|(column, number)| (column.clone(), tidy(*number)))
                    .collect();
                pairs.extend((!row.is_empty()).then(|| (key::READINGS, row.into())));
            }
        }
        pairs.push(match &self.decision {
            Decision::Text(text) => (key::TEXT_, text.as_str().into()),
            Decision::ClearTexts => (key::CLEAR, true.into()),
            Decision::Exclude(reason) => (key::EXCLUDE, reason.as_str().into()),
            Decision::Restore => (key::RESTORE, true.into()),
        });
        let lines: String =
            pairs.iter().map(|(key, value)| format!("{} = {value}\n", key.name)).collect();
        format!("\n[[note]]\n{lines}")
    }
}
