//! A table's column of dates, as numbers that a formula can use.

use super::calendar::midnight;
use super::form::{by_pattern, order_of};
use crate::base::error::{Error, Result};
use crate::log::cell::stamp::{DAY, DateSpelling, MINUTE, Nanos, Order, Stamp};

/// Days since 1970, with NaN for a cell that is no date. None if most of the cells are not dates.
///
/// `pattern` is the `[log] time_format`.
pub fn days(cells: &[&str], pattern: Option<&str>) -> Option<Result<Vec<f64>>> {
    let stamp = |cell: &&str| {
        let cell = cell.trim().as_bytes();
        let patterned = pattern.and_then(|pattern| by_pattern(pattern, cell));
        patterned.or_else(|| Stamp::parse(cell)).filter(|stamp| stamp.date.is_some())
    };
    let stamps: Vec<_> = cells.iter().map(stamp).collect();
    if 2 * stamps.iter().flatten().count() <= cells.iter().filter(|cell| !cell.is_empty()).count() {
        return None;
    }
    let moment = |stamp: Stamp, order| {
        let offset = Nanos::from(stamp.offset.unwrap_or(0)) * MINUTE;
        Some(midnight(stamp.date?, order)? + stamp.time - offset)
    };
    let orders = pattern
        .and_then(order_of)
        .map_or_else(|| vec![Order::DayMonthYear, Order::MonthDayYear], |order| vec![order]);
    let read = |order| stamps.iter().map(|&stamp| moment(stamp?, order)).collect::<Vec<_>>();
    let mut readings: Vec<_> = orders.into_iter().map(read).collect();
    // In `25-03-14` the year may come first, which shows as a last number that changes most often.
    let changes = |part: usize| {
        let dates: Vec<_> = stamps.iter().flatten().filter_map(|stamp| stamp.date).collect();
        dates.windows(2).filter(|pair| pair[0].parts[part] != pair[1].parts[part]).count()
    };
    if pattern.is_none() && changes(2) > changes(0).max(changes(1)) {
        readings.push(read(Order::YearMonthDay));
    }
    let valid = |reading: &Vec<Option<Nanos>>| reading.iter().flatten().count();
    let most = readings.iter().map(valid).max()?;
    readings.retain(|reading| valid(reading) == most);
    readings.dedup();
    // With dots, the day comes first wherever it can.
    if stamps
        .iter()
        .flatten()
        .filter_map(|stamp| stamp.date)
        .all(|date| date.spelling == DateSpelling::Dots)
    {
        readings.truncate(1);
    }
    let in_days = |moment: &Option<Nanos>| moment.map_or(f64::NAN, |time| time as f64 / DAY as f64);
    Some(match &readings[..] {
        [only] => Ok(only.iter().map(in_days).collect()),
        _ => Err(Error::input(
            "its dates do not show which number is the day and which is the month",
        )
        .help("give their pattern, as in --set log.time_format=%d/%m/%Y")),
    })
}
