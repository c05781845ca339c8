//! The time that a terminal or a program put before a line of readings.

use crate::log::cell::dialect::terminal_stamp;
use crate::log::cell::stamp::{ClockFace, Nanos, Stamp};
use crate::log::line::SCAN_SPAN;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Lead {
    /// As the start of a row of the table: its cells, each with a tab after it, or the time in
    /// brackets. That is no column of the file, and so has no number.
    pub written: String,
    stamp: Option<Stamp>,
}

impl Lead {
    /// The lead of `line`, which may be empty, and the rest of it.
    pub fn of(line: &str) -> (Self, &str) {
        let is_separator = |letter: char| ",;\t|".contains(letter);
        let lead =
            |time: &str, written: String| Self { written, stamp: Stamp::parse(time.as_bytes()) };
        let apart = |time: &str| lead(time, format!("[{}]", time.replace('\t', " ")));
        if let Some((time, rest)) = terminal_stamp(line.as_bytes()) {
            return (apart(&String::from_utf8_lossy(time)), &line[line.len() - rest.len()..]);
        }
        if let Some((time, rest)) = before_a_space(line) {
            let is_stamp = |part: &str| Stamp::parse(part.as_bytes()).is_some();
            return match time.split_once(' ') {
                _ if rest.contains(is_separator)
                    && terminal_stamp(format!("[{time}]").as_bytes()).is_some() =>
                {
                    (apart(time), rest)
                }
                Some((date, clock)) if is_stamp(date) && is_stamp(clock) => {
                    (lead(time, format!("{date}\t{clock}\t")), rest)
                }
                _ => (lead(time, format!("{time}\t")), rest),
            };
        }
        match line.split_once(is_separator) {
            Some((time, rest)) if Stamp::parse(time.as_bytes()).is_some() => {
                (lead(time, format!("{time}\t")), rest)
            }
            _ => (Self::default(), line),
        }
    }

    /// How many numbered columns it makes.
    pub fn columns(&self) -> usize {
        self.written.matches('\t').count()
    }

    /// Whether a line with this lead came at the same moment as one with the `earlier`.
    pub fn is_with(&self, earlier: &Self) -> bool {
        self.written.is_empty()
            || self.stamp.zip(earlier.stamp).is_some_and(|(own, earlier)| {
                own.date == earlier.date
                    && (0..=SCAN_SPAN.as_nanos() as Nanos).contains(&(own.time - earlier.time))
            })
    }
}

/// A time with a space after it, and what follows any sign that sets it off.
fn before_a_space(line: &str) -> Option<(&str, &str)> {
    let (stamp, length) = Stamp::parse_start(line.as_bytes())?;
    let (time, rest) = line.split_at_checked(length)?;
    // In `09:00:00,20 C`, the comma is a separator; in `09:00:00,020 T=1` it is not.
    let decimals = time.rsplit_once(',').map(|(_, decimals)| decimals);
    let has_reading = decimals.is_some_and(|own| own.len() != 3 && own.parse::<u64>().is_ok());
    let rest = rest.strip_prefix(':').unwrap_or(rest).strip_prefix(' ')?.trim_start();
    let rest = ["- ", "> ", "| ", ": ", ","]
        .iter()
        .find_map(|sign| rest.strip_prefix(sign))
        .unwrap_or(rest);
    (stamp.face != ClockFace::Absent && !has_reading).then_some((time, rest))
}
