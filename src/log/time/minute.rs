//! Most stamps differ from the one before only in their seconds, and only those need reading.

use super::{MINUTE, Nanos, SECOND};
use crate::log::cell::field_shape::FieldShape;

pub struct Minute<'a> {
    /// The text before the seconds, and the time when they are zero.
    text: &'a [u8],
    start: Nanos,
    seconds: FieldShape,
    /// What the last digit counts.
    tick: Nanos,
}

impl<'a> Minute<'a> {
    /// `written` is the field that gave `time`, with its quotes and what ends it.
    pub(super) fn of(written: &'a [u8], time: Nanos) -> Option<Self> {
        let mut colons = memchr::memchr_iter(b':', written);
        // A colon that is further on is an offset's.
        let (first, second) = (colons.next()?, colons.next()?);
        let (text, rest) = written.split_at(Some(second + 1).filter(|_| second <= first + 3)?);
        let seconds = FieldShape::of(rest).filter(|_| rest[0].is_ascii_digit())?;
        // After a colon, `5` is five milliseconds and not a half.
        let is_decimal = match rest[seconds.whole_digits as usize] {
            b'.' | b',' => true,
            b':' => seconds.decimals == 3,
            _ => seconds.decimals == 0,
        };
        let start = time - time % MINUTE;
        let minute =
            Self { text, start, seconds, tick: SECOND / Nanos::from(10_u32.pow(seconds.decimals)) };
        // A sixtieth second belongs to the next minute.
        (is_decimal && !rest.starts_with(b"60")).then_some(minute)
    }

    /// The time at the start of `bytes` and what follows its field, if it is in this minute.
    #[inline]
    pub fn read<'b>(&self, bytes: &'b [u8]) -> Option<(Nanos, &'b [u8])> {
        let (start, after) = bytes.split_at_checked(self.text.len())?;
        let (ticks, rest) = self.seconds.read(after).filter(|_| is_same(start, self.text))?;
        let seconds = Nanos::from(ticks) * self.tick;
        (seconds < MINUTE).then_some((self.start + seconds, rest))
    }
}

/// `a == b` for slices of one length, without a call for the usual length of a date and a time.
#[inline]
fn is_same(a: &[u8], b: &[u8]) -> bool {
    const HALF: usize = 16;
    match a.len() {
        HALF..=32 => {
            a.first_chunk::<HALF>() == b.first_chunk() && a.last_chunk::<HALF>() == b.last_chunk()
        }
        _ => a == b,
    }
}
