//! Reads a field by the shape that it had in the row before.
//!
//! A logger writes `32.07,` and then `31.99,`: digits in the same places, and the same bytes
//! between them. One comparison of eight bytes shows that, and three multiplications give the
//! digits' value, with no loop and no search for the end of the field.

use super::leading_digits;

const WIDTH: usize = 8;

/// The shape of a field of at most eight bytes, counting what ends it.
#[derive(Clone, Copy, Debug)]
pub struct FieldShape {
    /// The field with every digit as `0`. What differs from it is a digit's value, or a misfit.
    pattern: u64,
    /// What each byte of that difference can have added before its top bit is set.
    slack: u64,
    /// The top bit of each byte of the field.
    checked: u64,
    /// The bytes before the decimal mark, which move up into its place.
    before_mark: u64,
    /// Takes the last digit to the end of the word.
    shift: u32,
    length: usize,
    pub whole_digits: u32,
    pub decimals: u32,
}

impl FieldShape {
    /// No field has this shape.
    pub const NONE: Self = Self {
        pattern: 0,
        slack: !0,
        checked: !0,
        before_mark: 0,
        shift: 0,
        length: 0,
        whole_digits: 0,
        decimals: 0,
    };

    /// The shape of `field`, if it has one run of digits, or two with one byte between them.
    /// A point or a comma just before the first digit is the decimal mark, as in `.250`.
    pub fn of(field: &[u8]) -> Option<Self> {
        if field.len() > WIDTH {
            return None;
        }
        let first = field.iter().position(u8::is_ascii_digit)?;
        let start = first - usize::from(matches!(field[..first], [.., b'.' | b',']));
        let mark = start + leading_digits(&field[start..]);
        let decimals = leading_digits(field.get(mark + 1..)?);
        let end = if decimals > 0 { mark + 1 + decimals } else { mark };
        if end == field.len() || field[end..].iter().any(u8::is_ascii_digit) {
            return None;
        }
        let (mut pattern, mut slack, mut checked) = ([0; WIDTH], [0; WIDTH], [0; WIDTH]);
        for (at, &byte) in field.iter().enumerate() {
            (pattern[at], slack[at]) =
                if byte.is_ascii_digit() { (b'0', 0x7F - 9) } else { (byte, 0x7F) };
            checked[at] = 0x80;
        }
        Some(Self {
            pattern: u64::from_le_bytes(pattern),
            slack: u64::from_le_bytes(slack),
            checked: u64::from_le_bytes(checked),
            before_mark: if decimals > 0 { (1 << (8 * mark)) - 1 } else { 0 },
            shift: 8 * (WIDTH - end) as u32,
            length: field.len(),
            whole_digits: (mark - start) as u32,
            decimals: decimals as u32,
        })
    }

    /// The digits of the field at the start of `bytes` as a whole number, and what follows the
    /// field, if it has this shape.
    #[inline]
    pub fn read<'a>(&self, bytes: &'a [u8]) -> Option<(u32, &'a [u8])> {
        let digits = u64::from_le_bytes(*bytes.first_chunk()?) ^ self.pattern;
        if (digits.wrapping_add(self.slack) | digits) & self.checked != 0 {
            return None;
        }
        // Adding 255 times a part of the word moves that part up one byte.
        let whole = digits & self.before_mark;
        Some((
            eight_digits(digits.wrapping_add(whole.wrapping_mul(255)) << self.shift),
            bytes.get(self.length..)?,
        ))
    }
}

/// Joins neighbouring digits into pairs, pairs into fours, and fours into one number.
#[inline]
fn eight_digits(digits: u64) -> u32 {
    let pairs = (digits.wrapping_mul(1 + (10 << 8)) >> 8) & 0x00FF_00FF_00FF_00FF;
    let fours = (pairs.wrapping_mul(1 + (100 << 16)) >> 16) & 0x0000_FFFF_0000_FFFF;
    (fours.wrapping_mul(1 + (10_000 << 32)) >> 32) as u32
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(shape: &str, field: &str) -> Option<u32> {
        let line = format!("{field}, and the rest of the line");
        FieldShape::of(shape.as_bytes()).unwrap().read(line.as_bytes()).map(|(digits, _)| digits)
    }

    #[test]
    fn a_field_of_the_same_shape_gives_its_digits() {
        assert_eq!(read("32.07,", "19.95"), Some(1995));
        assert_eq!(read("0000000,", "9876543"), Some(9_876_543));
        assert_eq!(read("\"-1,5\",", "\"-9,0\""), Some(90));
    }

    #[test]
    fn digits_with_no_zero_before_their_mark_are_decimals() {
        for field in [".250,", "-.036,", ",250;", "\",250\","] {
            let shape = FieldShape::of(field.as_bytes()).unwrap();
            assert_eq!((shape.whole_digits, shape.decimals), (0, 3), "{field}");
        }
        assert_eq!(read("-.036,", "-.925"), Some(925));
    }

    #[test]
    fn any_other_byte_in_any_place_is_a_misfit() {
        let shape = FieldShape::of(b"-3.07;").unwrap();
        for at in 0..6 {
            for byte in 0..=255_u8 {
                let mut field = *b"-3.07;\xFF\xFF";
                let fits =
                    byte == field[at] || (byte.is_ascii_digit() && field[at].is_ascii_digit());
                field[at] = byte;
                assert_eq!(shape.read(&field).is_some(), fits, "{field:?}");
                assert!(FieldShape::NONE.read(&field).is_none());
            }
        }
    }

    #[test]
    fn some_fields_have_no_shape() {
        for field in ["1234.567,", "1.5e3,", "1,234.5;", "NAN,", "15"] {
            assert!(FieldShape::of(field.as_bytes()).is_none(), "{field}");
        }
    }
}
