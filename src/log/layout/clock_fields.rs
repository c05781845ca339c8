//! A date and a time that are spread over several fields, known by their values alone.

use std::ops::Range;

use crate::log::cell::stamp::{ClockFace, Stamp, WrittenDate};

/// They are looked for only among the first fields of the first rows.
const LATEST_START: usize = 16;
const ROWS: usize = 200;

#[derive(Clone, Debug)]
pub struct ClockFields {
    pub fields: Range<usize>,
    /// What to call them, if they are bare numbers.
    pub names: &'static [&'static str],
}

impl ClockFields {
    pub fn find<'a>(rows: impl Iterator<Item = &'a [&'a [u8]]>) -> Option<Self> {
        let rows: Vec<_> = rows.take(ROWS).collect();
        let width = rows.first()?.len();
        (0..width.min(LATEST_START))
            .find_map(|start| in_words(rows[0], start).or_else(|| in_numbers(&rows, start)))
    }
}

/// `14.03.2025`, `09:00`; or `14`, `Mar`, `2025`, `09:00`.
fn in_words(row: &[&[u8]], start: usize) -> Option<ClockFields> {
    let is_stamp = |fields: &Range<usize>| {
        let stamp = row.get(fields.clone()).and_then(|own| Stamp::parse(&own.join(&b' ')));
        stamp.is_some_and(|stamp| stamp.date.is_some() && stamp.face == ClockFace::Full)
    };
    // A whole stamp needs no other field, and a number after it is no offset.
    let fields = (1..=5).map(|length| start..start + length).find(is_stamp)?;
    let has_zone =
        is_stamp(&(start..fields.end + 1)) && row[fields.end].iter().all(u8::is_ascii_uppercase);
    (fields.len() > 1)
        .then_some(ClockFields { fields: start..fields.end + usize::from(has_zone), names: &[] })
}

/// `2025`, `3`, `14`, `9`, `0` and perhaps `30`; or `2025`, `73`, `900`.
fn in_numbers(rows: &[&[&[u8]]], start: usize) -> Option<ClockFields> {
    const CALENDAR: &[&str] = &["year", "month", "day", "hour", "minute", "second"];
    const ORDINAL: &[&str] = &["year", "day of year", "hhmm", "second"];
    let number =
        |row: &[&[u8]], at: usize| str::from_utf8(row.get(start + at)?).ok()?.parse::<f64>().ok();
    let whole = |row: &[&[u8]], at: usize, least: u16, most: u16| {
        let own: u16 = str::from_utf8(row.get(start + at)?).ok()?.parse().ok()?;
        (least..=most).contains(&own).then_some(own)
    };
    let calendar = |row: &&[&[u8]]| {
        let date = [whole(row, 0, 1970, 2100)?, whole(row, 1, 1, 12)?, whole(row, 2, 1, 31)?];
        Some((date, whole(row, 3, 0, 24)? * 100 + whole(row, 4, 0, 59)?))
    };
    let ordinal = |row: &&[&[u8]]| {
        let date = WrittenDate::ordinal(Some(whole(row, 0, 1970, 2100)?), whole(row, 1, 1, 366)?)?;
        let time = whole(row, 2, 0, 2400).filter(|time| time % 100 < 60)?;
        Some((date.parts, time))
    };
    let in_order = |minutes: Option<Vec<_>>| minutes.filter(|own| own.len() > 2 && own.is_sorted());
    let (names, minutes) = match in_order(rows.iter().map(calendar).collect()) {
        Some(minutes) => (CALENDAR, minutes),
        None => (ORDINAL, in_order(rows.iter().map(ordinal).collect())?),
    };
    // The next field is the second if it tells the rows of a minute apart, or if it is always zero.
    let second =
        |row: &&[&[u8]]| number(row, names.len() - 1).filter(|own| (0.0..61.0).contains(own));
    let seconds = rows.iter().map(second).collect::<Option<Vec<_>>>().unwrap_or_default();
    let is_each_its_own = minutes.is_sorted_by(|a, b| a < b);
    let has_seconds = !seconds.is_empty()
        && match is_each_its_own {
            true => seconds.iter().all(|second| *second == 0.0),
            false => minutes.iter().zip(&seconds).is_sorted_by(|a, b| a < b),
        };
    let names = &names[..names.len() - usize::from(!has_seconds)];
    (has_seconds || is_each_its_own)
        .then_some(ClockFields { fields: start..start + names.len(), names })
}
