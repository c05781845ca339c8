//! How a whole row ends, so that a last row cut off by a power failure can be told from one that
//! merely lacks its line end.

use crate::log::cell::leading_digits;

/// Fewer rows than this show no habit of writing decimals.
const HABIT: usize = 3;

/// Fewer rows than this say nothing about how short a number may be.
const MANY: usize = 20;

/// What the last field of every row at the head of the file has in common.
#[derive(Clone, Copy, Debug, Default)]
pub struct TableEnding {
    /// It is a number, with at least this many digits before the mark,
    digits: Option<usize>,
    /// and at least this many bytes after them.
    tail: usize,
}

impl TableEnding {
    pub(super) fn of(last_fields: &[&[u8]]) -> Self {
        let Some(shapes) = last_fields.iter().map(|field| shape(field)).collect::<Option<Vec<_>>>()
        else {
            return Self::default();
        };
        let tails = || shapes.iter().map(|(_, tail)| *tail);
        let fixed = tails().min() == tails().max();
        let fewest_digits = shapes.iter().map(|(digits, _)| *digits).min();
        match shapes.len() {
            0..HABIT => Self::default(),
            HABIT..MANY if fixed => Self { digits: Some(1), tail: tails().min().unwrap_or(0) },
            HABIT..MANY => Self { digits: Some(1), tail: 0 },
            MANY.. => Self { digits: fewest_digits, tail: tails().min().unwrap_or(0) },
        }
    }

    /// Whether `field`, which ends a file that has no final line end, was cut short.
    pub fn is_cut(&self, field: &[u8]) -> bool {
        let unclosed = field.starts_with(b"\"");
        let shorter = |fewest: usize| match shape(field) {
            Some((digits, 0)) => digits < fewest || self.tail > 0,
            Some((_, tail)) => tail < self.tail || !field.last().is_some_and(u8::is_ascii_digit),
            None => matches!(field, [] | [b'+' | b'-']),
        };
        unclosed || self.digits.is_some_and(shorter)
    }
}

/// The digits before a number's mark, and the bytes that follow them.
fn shape(field: &[u8]) -> Option<(usize, usize)> {
    let unsigned = match field {
        [b'+' | b'-', rest @ ..] => rest,
        _ => field,
    };
    let digits = leading_digits(unsigned);
    let numeric = unsigned.iter().all(|byte| b"0123456789.,:+-eE".contains(byte));
    (digits > 0 && numeric).then_some((digits, unsigned.len() - digits))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cut(before: &[&str], last: &str) -> bool {
        let fields: Vec<_> = before.iter().map(|field| field.as_bytes()).collect();
        TableEnding::of(&fields).is_cut(last.as_bytes())
    }

    #[test]
    fn fewer_decimals_than_ever_before_show_a_cut() {
        let before = ["35.67", "35.60", "9.81"];
        for last in ["35.6", "35.", "35", "3", "-", "", "\"35.6"] {
            assert!(cut(&before, last), "{last}");
        }
        for last in ["35.61", "0.00", "NAN"] {
            assert!(!cut(&before, last), "{last}");
        }
    }

    #[test]
    fn a_column_with_no_habit_shows_nothing() {
        assert!(!cut(&["35.67", "35.6", "35"], "36"));
        assert!(!cut(&["651", "500", "204"], "95"));
        assert!(cut(&["651"; 30], "65"));
    }
}
