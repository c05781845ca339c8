//! A date, a time or both, read from text but not yet placed on a timeline.

mod cursor;
mod parse;
mod zone;

pub use zone::utc_offset;

/// Times are whole nanoseconds until they are subtracted, so that 09:00:00.1 is 0.1 s after nine.
pub type Nanos = i64;

pub const SECOND: Nanos = 1_000_000_000;
pub const MINUTE: Nanos = 60 * SECOND;
pub const HOUR: Nanos = 60 * MINUTE;
pub const DAY: Nanos = 24 * HOUR;

/// Which of a date's numbers is which.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    YearMonthDay,
    DayMonthYear,
    MonthDayYear,
}

/// A date's three numbers as they were written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct WrittenDate {
    pub parts: [u16; 3],
    /// The order, if the spelling shows it: `03/06/2023` does not.
    pub order: Option<Order>,
    pub spelling: DateSpelling,
}

/// What a date's spelling suggests, where it does not show the order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DateSpelling {
    /// The day is nearly always first.
    Dots,
    /// The year is as likely first as last.
    Hyphens,
    /// It has no year, and is given a leap year so that any day exists.
    Yearless,
    /// It has only the day of the year, which is its last part.
    Ordinal,
    Other,
}

impl WrittenDate {
    pub fn known(year: u16, month: u16, day: u16) -> Self {
        Self {
            parts: [year, month, day],
            order: Some(Order::YearMonthDay),
            spelling: DateSpelling::Other,
        }
    }

    /// The day of a `year`, from 1.
    pub fn ordinal(year: Option<u16>, day: u16) -> Option<Self> {
        let Some(year) = year else {
            let date = Self { spelling: DateSpelling::Ordinal, ..Self::known(2000, 1, day) };
            return Some(date).filter(|_| (1..=366).contains(&day));
        };
        let year = if year < 100 { year + 2000 } else { year };
        let start = jiff::civil::Date::new(year.try_into().ok()?, 1, 1).ok()?;
        let date = start.with().day_of_year(day.try_into().ok()?).build().ok()?;
        Some(Self::known(
            year,
            date.month().unsigned_abs().into(),
            date.day().unsigned_abs().into(),
        ))
    }

    pub fn has_year(self) -> bool {
        !matches!(self.spelling, DateSpelling::Yearless | DateSpelling::Ordinal)
    }

    pub fn yearless(month: u16, day: u16) -> Self {
        Self { spelling: DateSpelling::Yearless, ..Self::known(2000, month, day) }
    }
}

/// How a time was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ClockFace {
    /// A date alone.
    Absent,
    /// `12:30`, which may be hours and minutes or minutes and seconds. It is read as the first.
    Pair,
    /// `12:30.5`: minutes and seconds.
    Stopwatch,
    /// Hours, minutes and seconds, or anything with a date or with AM or PM.
    Full,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stamp {
    pub date: Option<WrittenDate>,
    /// Since midnight if there is a date; else since midnight or since any other zero.
    pub time: Nanos,
    /// Minutes ahead of UTC.
    pub offset: Option<i16>,
    pub face: ClockFace,
}

impl Stamp {
    pub fn at(time: Nanos) -> Self {
        Self { date: None, time, offset: None, face: ClockFace::Full }
    }

    /// A time of day that is written as one number: 940 for 9:40, or 94000 `with_seconds`.
    pub fn packed(number: f64, with_seconds: bool) -> Option<Self> {
        let number = Some(if with_seconds { number } else { number * 100.0 })
            .filter(|number| (0.0..=240_000.0).contains(number))?;
        let (minutes, seconds) = ((number / 100.0) as Nanos, number % 100.0);
        let time = minutes / 100 * HOUR + minutes % 100 * MINUTE;
        let is_sound = minutes % 100 < 60 && seconds < 60.0 && (with_seconds || seconds == 0.0);
        is_sound.then(|| Self::at(time + (seconds * 1e6).round() as Nanos * 1000))
    }

    /// This time of day on the date in another cell.
    pub fn on(self, day: Self) -> Option<Self> {
        Some(Self { date: Some(day.date?), face: ClockFace::Full, ..self })
    }
}
