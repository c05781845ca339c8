//! A date, a time or both, read from text but not yet placed on a timeline.

mod parse;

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

    pub fn yearless(month: u16, day: u16) -> Self {
        Self { spelling: DateSpelling::Yearless, ..Self::known(2000, month, day) }
    }
}

/// How a time was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Face {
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
    pub face: Face,
}

impl Stamp {
    pub fn at(time: Nanos) -> Self {
        Self { date: None, time, offset: None, face: Face::Full }
    }

    /// This time of day on the date in another cell.
    pub fn on(self, day: Self) -> Option<Self> {
        Some(Self { date: Some(day.date?), face: Face::Full, ..self })
    }
}
