//! How a spreadsheet shows a number, and what a formula does to the rows above it.

use std::io::Write;

use jiff::SignedDuration;
use jiff::civil::date;

use crate::log::container::scratch::write_digits;

/// What a cell's format makes of its number.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Shown {
    #[default]
    Plain,
    PerCent,
    /// Days since the end of 1899; within the first year, a time of day.
    Date,
    Date1904,
    /// A length of time, in days.
    Duration,
}

impl Shown {
    /// For a format that every spreadsheet has, and that is known by its number.
    pub fn built_in(number: usize) -> Self {
        match number {
            9 | 10 => Self::PerCent,
            14..=22 | 27..=36 | 45 | 47 | 50..=58 => Self::Date,
            46 => Self::Duration,
            _ => Self::Plain,
        }
    }

    /// For a format such as `0.0%` or `dd/mm/yyyy`. What is quoted or escaped in it is only text.
    pub fn by_code(code: &str) -> Self {
        let mut letters = code.chars().map(|letter| letter.to_ascii_lowercase());
        while let Some(letter) = letters.next() {
            match letter {
                '"' => drop(letters.find(|letter| *letter == '"')),
                '\\' | '_' | '*' => drop(letters.next()),
                '[' => {
                    let inside: String =
                        letters.by_ref().take_while(|letter| *letter != ']').collect();
                    if matches!(&inside[..], "h" | "hh" | "m" | "mm" | "s" | "ss") {
                        return Self::Duration;
                    }
                }
                ';' => break,
                '%' => return Self::PerCent,
                'd' | 'm' | 'y' | 'h' | 's' => return Self::Date,
                _ => {}
            }
        }
        Self::Plain
    }

    pub fn counted_from_1904(self, is_1904: bool) -> Self {
        if is_1904 && self == Self::Date { Self::Date1904 } else { self }
    }

    pub fn write(self, number: f64, out: &mut Vec<u8>) {
        /// No spreadsheet has a date after 9999.
        const LAST_DAY: f64 = 2_958_465.0;
        const FIRST_YEAR: f64 = 367.0;
        let milliseconds = (number * 86_400e3).round() as i64;
        let zero = match self {
            Self::PerCent => {
                // Rounding takes off what multiplying leaves of 0.07.
                write_number((number * 1e12).round() / 1e10, out);
                return out.push(b'%');
            }
            Self::Plain => return write_number(number, out),
            _ if !(0.0..LAST_DAY).contains(&number) => return write_number(number, out),
            Self::Date if number >= FIRST_YEAR => Some(date(1899, 12, 30)),
            Self::Date1904 if number >= FIRST_YEAR => Some(date(1904, 1, 1)),
            _ => None,
        };
        let since = SignedDuration::from_millis(milliseconds);
        let (seconds, rest) = (milliseconds / 1000, milliseconds % 1000);
        // Writing to memory cannot fail.
        match zero.and_then(|zero| zero.at(0, 0, 0, 0).checked_add(since).ok()) {
            Some(time) => write!(out, "{} {:.3}", time.date(), time.time()),
            None => write!(
                out,
                "{:02}:{:02}:{:02}.{rest:03}",
                seconds / 3600,
                seconds / 60 % 60,
                seconds % 60
            ),
        }
        .ok();
    }
}

fn write_number(number: f64, out: &mut Vec<u8>) {
    let start = out.len();
    write_digits(out, number);
    // A fourth decimal keeps 1.234 from being taken for a thousand, whatever text cells suggest.
    if matches!(&out[start..], [.., b'.', a, b, c] if ![a, b, c].contains(&&b'e')) {
        out.push(b'0');
    }
}

/// The row and the column of `B3`, each from 0.
pub fn position(reference: &str) -> Option<(usize, usize)> {
    let (mut row, mut column) = (0_usize, 0_usize);
    for byte in reference.bytes().take(16) {
        match byte {
            b'A'..=b'Z' if row == 0 && column < 1 << 16 => {
                column = 26 * column + usize::from(byte - b'A') + 1
            }
            b'0'..=b'9' if row < 1 << 24 => row = 10 * row + usize::from(byte - b'0'),
            b'$' | b'.' | b'[' | b']' => {}
            _ => return None,
        }
    }
    Some((row.checked_sub(1)?, column.checked_sub(1)?))
}

/// Whether the formula in this place sums up the cells above it, as `AVERAGE(B2:B9)` does in B10.
pub fn is_summary(formula: &str, row: usize, column: usize) -> bool {
    const FUNCTIONS: [&str; 8] =
        ["AVERAGE", "SUM", "STDEV", "MEDIAN", "MIN", "MAX", "COUNT", "SUBTOTAL"];
    let is_above = |range: &str| {
        let ends = range.trim().split_once(':').and_then(|(a, b)| position(a).zip(position(b)));
        ends.is_some_and(|(first, last)| first.1 == column && last.1 == column && last.0 < row)
    };
    let is_of_a_table = || formula.contains("SUBTOTAL(") && formula.contains("])");
    formula.contains([':', '['])
        && FUNCTIONS.iter().any(|function| formula.contains(function))
        && (formula.split(['(', ')', ',', ';']).any(is_above) || is_of_a_table())
}
