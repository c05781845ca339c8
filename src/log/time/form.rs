//! How the cells of a time column are to be read: as text, by the user's pattern, or as a count.

use jiff::fmt::strtime::BrokenDownTime;

use super::timeline::Zero;
use super::{DAY, HOUR, MINUTE, Nanos, SECOND};
use crate::log::cell::LogCell;
use crate::log::cell::stamp::{ClockFace, Order, Stamp, WrittenDate};
use crate::log::cell::vocabulary::{names_elapsed, time_unit};
use crate::log::layout::LogColumn;

/// The serial number that spreadsheets give to 1 January 1970.
const SERIAL_EPOCH: f64 = 25_569.0;

/// The seconds from 1904, where LabVIEW counts from, to 1970.
const LABVIEW_EPOCH: f64 = 2_082_844_800.0;

#[derive(Clone, Debug)]
pub enum TimeForm {
    /// Any spelling that [`Stamp`] knows.
    Text,
    /// The same, but `12:30` is minutes and seconds.
    Minutes,
    /// A `strptime` pattern.
    Pattern(String),
    Count(Count),
    /// The time of day as one number: 940, or 94000 if it has seconds.
    Packed {
        with_seconds: bool,
    },
}

/// Time as a number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Count {
    /// The length of 1, in seconds.
    pub unit: f64,
    /// The count at the zero of the timeline.
    start: f64,
    /// The finest step that the numbers can be trusted to show.
    grain: Nanos,
}

/// A form, what its stamps count from, and how that was decided.
pub struct Choice {
    pub form: TimeForm,
    pub zero: Zero,
    pub description: String,
    /// What was assumed where the file does not say, and the key that overrules it.
    pub guess: Option<String>,
}

impl Choice {
    fn new(form: TimeForm, zero: Zero, description: &str) -> Self {
        Self { form, zero, description: description.to_owned(), guess: None }
    }

    /// For a column of text, whose first cells read as `stamps`.
    pub fn for_text(column: &LogColumn, stamps: &[Stamp], pattern: Option<&str>) -> Self {
        let mostly =
            |test: fn(&Stamp) -> bool| stamps.iter().filter(|s| test(s)).count() * 2 > stamps.len();
        let first = stamps.first().map_or(0, |stamp| stamp.time);
        let in_seconds = time_unit(&column.heading) == Some(1.0);
        let minutes = Self::new(TimeForm::Minutes, Zero::Hour, "minutes and seconds");
        if mostly(|stamp| stamp.date.is_some()) {
            return Self::new(TimeForm::Text, Zero::Dated, "date and time");
        }
        if mostly(|stamp| stamp.face == ClockFace::Stopwatch) {
            return minutes;
        }
        let elapsed = |zero| Self::new(TimeForm::Text, zero, "elapsed hours, minutes and seconds");
        let hours = match first {
            _ if names_elapsed(&column.heading) => elapsed(Zero::Lap),
            ..MINUTE => elapsed(Zero::Dial),
            MINUTE..DAY => Self::new(TimeForm::Text, Zero::Midnight, "time of day"),
            DAY.. => elapsed(Zero::Lap),
        };
        if !mostly(|stamp| stamp.face == ClockFace::Pair) {
            return hours;
        }
        let guess = |taken: &str, other: &str| {
            Some(format!(
                "the times in {} are taken to be {taken}; if they are not, give `[log] time_format = \"{other}\"`",
                column.title()
            ))
        };
        match pattern {
            Some(pattern) if pattern.contains(['S', 's']) => minutes,
            Some(_) => hours,
            None if in_seconds || first >= DAY => minutes,
            None if first < HOUR => {
                Self { guess: guess("minutes and seconds", "%H:%M"), ..minutes }
            }
            None => Self { guess: guess("hours and minutes", "%M:%S"), ..hours },
        }
    }

    /// For a time of day that is written as one number.
    pub fn for_packed(column: &LogColumn, with_seconds: bool, is_a_guess: bool) -> Self {
        let (name, pattern) = if with_seconds { ("hhmmss", "%H%M%S") } else { ("hhmm", "%H%M") };
        let guess = is_a_guess.then(|| {
            format!(
                "{} is taken for the time of day as {name}; if it is, give `[log] time_format = \"{pattern}\"`, \
                 and if it is a count, `[log] time_unit`",
                column.title()
            )
        });
        Self {
            guess,
            ..Self::new(
                TimeForm::Packed { with_seconds },
                Zero::Midnight,
                &format!("time of day, as {name}"),
            )
        }
    }

    /// For a column of numbers that begins with `values`. `unit` is the user's, in seconds.
    pub fn for_numbers(column: &LogColumn, values: &[f64], unit: Option<f64>) -> Self {
        let count = |unit, start, grain| TimeForm::Count(Count { unit, start, grain });
        let elapsed = |unit| Self::new(count(unit, 0.0, 1), Zero::Arbitrary, unit_name(unit));
        let stated = unit.or_else(|| time_unit(&column.heading));
        let first = values.first().copied().unwrap_or(0.0);
        let step = typical_step(values);

        if stated.is_none() && (19_700_101e6..21_000_101e6).contains(&first) {
            return Self::new(
                TimeForm::Pattern("%Y%m%d%H%M%S".into()),
                Zero::Dated,
                "date and time",
            );
        }
        let epoch_units = [1.0, 1e-3, 1e-6, 1e-9]
            .into_iter()
            .filter(|unit| stated.is_none_or(|stated| stated == *unit));
        for unit in epoch_units {
            let (start, year) = match first * unit {
                1e9..3e9 => (0.0, 1970),
                3e9..5e9 if unit == 1.0 => (LABVIEW_EPOCH, 1904),
                _ => continue,
            };
            let description = format!("{} since {year}, in UTC", unit_name(unit));
            return Self::new(count(unit, start, 1000), Zero::Epoch, &description);
        }

        // A spreadsheet's seconds, as fractions of a day, are never round numbers.
        let in_days = stated == Some(86_400.0)
            || (stated.is_none() && step > 0.0 && step < 0.5 && !is_whole(step * 1e4, 1e-3));
        let dated = (SERIAL_EPOCH..75_000.0).contains(&first);
        let named_date = stated.is_none() && column.heading.name.to_lowercase().contains("date");
        if dated && (in_days || named_date) {
            let form = count(86_400.0, SERIAL_EPOCH, serial_grain(values));
            return Self::new(form, Zero::LocalEpoch, "spreadsheet serial dates");
        }
        if in_days
            && stated.is_none()
            && first < 1.0
            && step * 86_400.0 > 0.9
            && is_whole(step * 86_400.0, 1e-3)
        {
            return Self::new(
                count(86_400.0, 0.0, serial_grain(values)),
                Zero::Midnight,
                "fractions of a day",
            );
        }
        if let Some(unit) = stated {
            return elapsed(unit);
        }

        let whole_minutes = step % 60.0 == 0.0 && step % 500.0 != 0.0;
        let (unit, other) =
            if step >= 100.0 && !whole_minutes && values.iter().all(|value| value.fract() == 0.0) {
                (1e-3, "s")
            } else {
                (1.0, "ms")
            };
        let guess = (step >= 20.0).then(|| {
            format!(
                "{} has no unit and rises by {step} a row, which is taken to be {}; if it is not, \
                 give `[log] time_unit = \"{other}\"`",
                column.title(),
                unit_name(unit)
            )
        });
        Self { guess, ..elapsed(unit) }
    }
}

impl TimeForm {
    #[inline]
    pub fn read(&self, column: &LogColumn, cell: &[u8]) -> Option<Stamp> {
        match self {
            Self::Text => Stamp::parse(cell),
            Self::Minutes => Stamp::parse(cell).map(|stamp| match stamp.face {
                ClockFace::Pair => Stamp::at(stamp.time / 60),
                _ => stamp,
            }),
            Self::Pattern(pattern) => by_pattern(pattern, cell).or_else(|| Stamp::parse(cell)),
            Self::Packed { with_seconds } => {
                Stamp::packed(column.read(cell).reading()?, *with_seconds)
            }
            Self::Count(count) => match column.read(cell) {
                LogCell::Number(value) => count.stamp(value),
                // A count passes through 9999999 like any other number.
                _ => count.stamp(f64::from(str::from_utf8(cell).ok()?.parse::<u32>().ok()?)),
            },
        }
    }
}

impl Count {
    fn stamp(&self, value: f64) -> Option<Stamp> {
        let grains = (value - self.start) * (self.unit * (SECOND / self.grain) as f64);
        Some(Stamp::at(((grains + 0.5_f64.copysign(grains)) as Nanos).checked_mul(self.grain)?))
            .filter(|stamp| stamp.time.unsigned_abs() < Nanos::MAX.unsigned_abs())
    }
}

/// Reads a cell by a `strptime` pattern.
pub fn by_pattern(pattern: &str, cell: &[u8]) -> Option<Stamp> {
    let parsed = BrokenDownTime::parse(pattern, cell).ok()?;
    if let Some(instant) = parsed.timestamp() {
        return Stamp::parse(instant.to_string().as_bytes());
    }
    let whole = |value: i8| u16::from(value.unsigned_abs());
    let date = match (parsed.to_date(), parsed.month().zip(parsed.day()), parsed.day_of_year()) {
        (Ok(date), ..) => Some(WrittenDate::known(
            date.year().unsigned_abs(),
            whole(date.month()),
            whole(date.day()),
        )),
        (_, Some((month, day)), _) if parsed.year().is_none() => {
            Some(WrittenDate::yearless(whole(month), whole(day)))
        }
        (.., Some(day)) if parsed.year().is_none() => {
            let date = jiff::civil::date(2001, 1, 1).with().day_of_year(day).build().ok()?;
            Some(WrittenDate::yearless(whole(date.month()), whole(date.day())))
        }
        // A part of a date cannot be counted, and must not be dropped.
        _ if parsed.day().is_some() || parsed.month().is_some() || parsed.weekday().is_some() => {
            return None;
        }
        _ => None,
    };
    let hour = parsed.to_time().ok().map(|time| time.hour()).or(parsed.hour());
    let part = |value: Option<i8>, length: Nanos| Nanos::from(value.unwrap_or(0)) * length;
    let time = part(hour, HOUR) + part(parsed.minute(), MINUTE) + part(parsed.second(), SECOND);
    Some(Stamp {
        date,
        time: time + Nanos::from(parsed.subsec_nanosecond().unwrap_or(0)),
        offset: parsed.offset().and_then(|offset| (offset.seconds() / 60).try_into().ok()),
        face: ClockFace::Full,
    })
}

/// The order of day and month in a pattern such as `%d/%m/%Y` or `MM/DD/YYYY`, or in `day-first`.
pub fn order_of(pattern: &str) -> Option<Order> {
    let pattern = pattern.replace("%H", "").replace("%M", "").replace("%D", "%m").to_lowercase();
    pattern.chars().find_map(|letter| match letter {
        'd' | 'e' => Some(Order::DayMonthYear),
        'm' => Some(Order::MonthDayYear),
        'y' => Some(Order::YearMonthDay),
        _ => None,
    })
}

/// The median size of the steps.
pub fn typical_step(values: &[f64]) -> f64 {
    let mut steps: Vec<f64> = values
        .windows(2)
        .map(|pair| (pair[1] - pair[0]).abs())
        .filter(|step| *step > 0.0)
        .collect();
    steps.sort_by(f64::total_cmp);
    steps.get(steps.len() / 2).copied().unwrap_or(0.0)
}

/// Serial dates are rounded to so many decimals that whole seconds come back a little off.
fn serial_grain(days: &[f64]) -> Nanos {
    if days.iter().all(|day| is_whole(day * 86_400.0, 0.045)) { SECOND } else { SECOND / 1000 }
}

fn is_whole(value: f64, tolerance: f64) -> bool {
    (value - value.round()).abs() < tolerance
}

fn unit_name(seconds: f64) -> &'static str {
    match seconds {
        ..5e-7 => "nanoseconds",
        ..5e-4 => "microseconds",
        ..0.5 => "milliseconds",
        ..30.0 => "seconds",
        ..1800.0 => "minutes",
        ..43_200.0 => "hours",
        _ => "days",
    }
}
