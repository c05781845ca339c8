//! One cell: a number however it is written, or one of the marks that loggers leave in its place.

pub mod dialect;
pub mod field_shape;
pub mod heading;
pub mod stamp;
mod unit_search;
pub mod vocabulary;

/// Instruments answer ±9.9E+37 for an overload or an open thermocouple.
const OVERLOAD: f64 = 9e37;

/// What Campbell's loggers write where they have no reading.
const NO_READING: [f64; 2] = [-6999.0, -7999.0];

/// Many loggers fill a field with nines instead. Fewer than this, as in 99999 Pa, may be a reading,
/// unless they are negative.
const FEWEST_NINES: f64 = 9_999_999.0;

/// Words that loggers and spreadsheets write where they have no reading.
const MISSING_WORDS: [&str; 20] = [
    "nan", "inf", "infinity", "ovf", "burnout", "na", "n/a", "n.a.", "null", "none", "open",
    "over", "under", "overload", "overflow", "ovld", "ol", "err", "error", "∞",
];

/// Every power of ten here, and every number of this many digits, is exact in an `f64`.
const POWERS_OF_TEN: [f64; 16] =
    [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

/// No number that an instrument writes is longer.
const LONGEST_NUMBER: usize = 64;

/// The decimal mark. It matters only for `1,234` and `1.234`: other numbers show their own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decimal {
    Point,
    Comma,
    /// Nothing has shown which: `1.234` is read as written, and `1,234` is [`LogCell::Ambiguous`].
    Unsettled,
}

impl Decimal {
    pub(in crate::log) fn byte(self) -> u8 {
        match self {
            Self::Comma => b',',
            Self::Point | Self::Unsettled => b'.',
        }
    }

    pub(in crate::log) fn of(mark: u8) -> Self {
        if mark == b',' { Self::Comma } else { Self::Point }
    }

    /// The decimal mark that this cell proves, if it is a number that proves one.
    pub(in crate::log) fn shown_by(cell: &[u8]) -> Option<Self> {
        let digits = Digits::of(trim(cell))?;
        match digits.marks() {
            // It may as well be a separator.
            _ if digits.text().ends_with(b",") => None,
            Marks::Settled(decimal) => digits.value(decimal).map(|_| decimal),
            Marks::None | Marks::Either(_) => None,
        }
    }
}

/// What a cell holds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LogCell {
    /// A finite number.
    Number(f64),
    /// Nothing, or a mark for nothing: `NAN`, `ovf`, `+++++`, `-9999`, `9.9E+37`, `#DIV/0!`.
    Missing,
    /// Like `1,234`, when the decimal mark is unsettled.
    Ambiguous,
    /// Anything else.
    Text,
}

impl LogCell {
    /// Reads a cell, ignoring the space around it.
    pub fn parse(cell: &[u8], decimal: Decimal) -> Self {
        let cell = trim(cell);
        if let Some((value, length)) = plain_number(cell, decimal.byte())
            && length == cell.len()
        {
            return Self::of(value);
        }
        Self::unusual(cell, decimal)
    }

    /// The reading: NaN if it is marked as missing, and `None` if the cell is no reading at all.
    pub fn reading(self) -> Option<f64> {
        match self {
            Self::Number(value) => Some(value),
            Self::Missing => Some(f64::NAN),
            Self::Ambiguous | Self::Text => None,
        }
    }

    /// A number that arrived as a number, which may still be a mark for no reading.
    #[inline]
    pub fn of(value: f64) -> Self {
        let is_code = || NO_READING.contains(&value) || is_all_nines(value);
        if Self::is_never_a_code(value) || (value.abs() < OVERLOAD && !is_code()) {
            Self::Number(value)
        } else {
            Self::Missing
        }
    }

    /// Whether neither this number, nor any between it and zero, is a mark for no reading.
    #[inline]
    pub(in crate::log) fn is_never_a_code(value: f64) -> bool {
        value > NO_READING[0] && value < FEWEST_NINES
    }

    fn unusual(cell: &[u8], decimal: Decimal) -> Self {
        let Some(digits) = Digits::of(cell) else {
            return Self::wordless(cell);
        };
        let decimal = match (digits.marks(), decimal) {
            (Marks::Settled(own), _) => own,
            (Marks::Either(Decimal::Comma), Decimal::Unsettled) => return Self::Ambiguous,
            (Marks::Either(_) | Marks::None, decimal) => decimal,
        };
        digits.value(decimal).map_or_else(|| Self::wordless(cell), Self::of)
    }

    fn wordless(cell: &[u8]) -> Self {
        if is_missing_mark(cell) { Self::Missing } else { Self::Text }
    }
}

/// Whether a number is written with no digit but 9, as −999, 99999.9 and 9.99999E+09 are.
pub(in crate::log) fn is_all_nines(value: f64) -> bool {
    let size = value.abs();
    let is_nines = |digits: &str| digits.bytes().all(|byte| matches!(byte, b'9' | b'.'));
    // The first tests spare nearly every number the cost of being written.
    if (size as u64) % 1000 == 999 {
        return is_nines(&size.to_string());
    }
    size >= 1e9
        && (size * 0.999_999).log10().fract() > 0.999_99
        && format!("{size:e}")
            .split_once('e')
            .is_some_and(|(own, _)| own.len() > 5 && is_nines(own))
}

/// The `-12.5` at the start of `bytes`, and its length: the one form that nearly every reading has.
///
/// The digits and the power of ten are both exact, so their quotient is correctly rounded.
#[inline]
pub(in crate::log) fn plain_number(bytes: &[u8], mark: u8) -> Option<(f64, usize)> {
    let negative = bytes.first() == Some(&b'-');
    let start = usize::from(negative);
    let (mut mantissa, mut end) = gather_digits(bytes, start, 0);
    let mut count = end - start;
    let mut decimals = 0;
    if bytes.get(end) == Some(&mark) {
        let fraction = end + 1;
        (mantissa, end) = gather_digits(bytes, fraction, mantissa);
        decimals = end - fraction;
        if decimals == 0 {
            return None;
        }
        count += decimals;
    }
    if count == 0 || count >= POWERS_OF_TEN.len() {
        return None;
    }
    let value = mantissa as f64 / POWERS_OF_TEN.get(decimals)?;
    Some((if negative { -value } else { value }, end))
}

#[inline]
fn gather_digits(bytes: &[u8], mut at: usize, mut value: i64) -> (i64, usize) {
    while let Some(digit @ 0..=9) = bytes.get(at).map(|byte| byte.wrapping_sub(b'0')) {
        value = value.wrapping_mul(10).wrapping_add(digit.into());
        at += 1;
    }
    (value, at)
}

/// Strips spaces, and the NUL bytes that a power cut leaves in a file.
pub(in crate::log) fn trim(mut bytes: &[u8]) -> &[u8] {
    while let [0..=b' ', rest @ ..] | [0xC2, 0xA0, rest @ ..] | [0xEF, 0xBB, 0xBF, rest @ ..] =
        bytes
    {
        bytes = rest;
    }
    while let [rest @ .., 0..=b' '] | [rest @ .., 0xC2, 0xA0] = bytes {
        bytes = rest;
    }
    bytes
}

fn is_missing_mark(cell: &[u8]) -> bool {
    let word = match cell {
        [b'+' | b'-', rest @ ..] => rest,
        _ => cell,
    };
    cell.iter().all(|byte| b"+-*#?".contains(byte))
        || MISSING_WORDS.iter().any(|known| word.eq_ignore_ascii_case(known.as_bytes()))
        || word.starts_with(b"1.#")
        || is_spreadsheet_error(cell)
}

/// `#N/A`, `#DIV/0!`, `#NAME?` and their translations.
fn is_spreadsheet_error(cell: &[u8]) -> bool {
    let [b'#', name @ ..] = cell else {
        return false;
    };
    let shouted = !name.iter().any(|byte| byte.is_ascii_lowercase() || *byte == b' ');
    shouted && matches!(name, [.., b'!' | b'?'] | [b'N', b'/', _] | b"NV")
}

/// What the points and commas in a number say about its decimal mark.
enum Marks {
    None,
    Settled(Decimal),
    /// One mark, which would also be in the right place to group thousands.
    Either(Decimal),
}

/// A would-be number in ASCII, without the spaces or apostrophes that group its digits.
struct Digits {
    bytes: [u8; LONGEST_NUMBER],
    length: usize,
}

impl Digits {
    fn of(cell: &[u8]) -> Option<Self> {
        let mut digits = Self { bytes: [0; LONGEST_NUMBER], length: 0 };
        let mut rest = cell;
        while !rest.is_empty() {
            let (byte, tail) = match rest {
                [byte @ (b'0'..=b'9' | b'+'..=b'.' | b'e' | b'E'), tail @ ..] => (*byte, tail),
                // The minus sign of typeset text, then the full-width forms of ASCII.
                [0xE2, 0x88, 0x92, tail @ ..] => (b'-', tail),
                [0xEF, 0xBC, wide @ (0x8B..=0x8E | 0x90..=0x99), tail @ ..] => (wide - 0x60, tail),
                [b'\'' | 0xA0, tail @ ..]
                | [0xC2, 0xA0, tail @ ..]
                | [0xE2, 0x80, 0x99 | 0xAF, tail @ ..]
                    if digits.length > 0 && leading_digits(tail) == 3 =>
                {
                    rest = tail;
                    continue;
                }
                [b' ', tail @ ..] if matches!(digits.text(), b"+" | b"-") => {
                    rest = tail;
                    continue;
                }
                _ => return None,
            };
            *digits.bytes.get_mut(digits.length)? = byte;
            digits.length += 1;
            rest = tail;
        }
        Some(digits)
    }

    fn text(&self) -> &[u8] {
        &self.bytes[..self.length]
    }

    fn marks(&self) -> Marks {
        let text = self.text();
        let is_mark = |byte: &u8| matches!(byte, b'.' | b',');
        let (Some(first), Some(last)) =
            (text.iter().position(is_mark), text.iter().rposition(is_mark))
        else {
            return Marks::None;
        };
        let mark = Decimal::of(text[last]);
        if first == last && opens_groups(&text[..first]) && is_group(&text[first + 1..]) {
            Marks::Either(mark)
        } else if first != last && text[first] == text[last] {
            Marks::Settled(if mark == Decimal::Comma { Decimal::Point } else { Decimal::Comma })
        } else {
            Marks::Settled(mark)
        }
    }

    fn value(&self, decimal: Decimal) -> Option<f64> {
        let (text, mark) = (self.text(), decimal.byte());
        let grouping = if mark == b'.' { b',' } else { b'.' };
        let whole = text.split(|byte| *byte == mark).next()?;
        let mut groups = whole.split(|byte| *byte == grouping);
        let grouped = opens_groups(groups.next()?) && groups.all(is_group);
        // `50,` is fifty, but the comma of `1.250,` is more likely a separator.
        let grouped = grouped && !text.ends_with(b",");
        if text[if grouped { whole.len() } else { 0 }..].contains(&grouping) {
            return None;
        }
        let mut plain = [0; LONGEST_NUMBER];
        let mut length = 0;
        for &byte in text.iter().filter(|byte| **byte != grouping) {
            plain[length] = if byte == mark { b'.' } else { byte };
            length += 1;
        }
        fast_float2::parse(&plain[..length]).ok()
    }
}

pub(in crate::log) fn leading_digits(bytes: &[u8]) -> usize {
    bytes.iter().take_while(|byte| byte.is_ascii_digit()).count()
}

/// Whether these could be the thousands of a grouped number: `-12` in `-12,345`.
fn opens_groups(bytes: &[u8]) -> bool {
    let digits = match bytes {
        [b'+' | b'-', rest @ ..] => rest,
        _ => bytes,
    };
    matches!(digits, [b'1'..=b'9', ..])
        && digits.len() <= 3
        && leading_digits(digits) == digits.len()
}

fn is_group(bytes: &[u8]) -> bool {
    bytes.len() == 3 && leading_digits(bytes) == 3
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(cell: &str, decimal: Decimal) -> LogCell {
        LogCell::parse(cell.as_bytes(), decimal)
    }

    #[test]
    fn a_number_that_shows_its_mark_is_read_by_it() {
        let cases = [
            ("0,435", 0.435),
            ("20.66", 20.66),
            (" -12,5 ", -12.5),
            ("1234,567", 1234.567),
            ("1.234,5", 1234.5),
            ("1,234.5", 1234.5),
            ("1,234,567", 1_234_567.0),
            ("1\u{a0}234,5", 1234.5),
            ("1'234.5", 1234.5),
            ("1e-3", 0.001),
            ("3,906250E-5", 3.90625e-5),
            ("+3.65640000E+01", 36.564),
            ("\u{2212}4.5", -4.5),
            ("３２．０７", 32.07),
            ("0.30000000000000004", 0.1 + 0.2),
            (".5", 0.5),
            ("-  3.5", -3.5),
            ("50,", 50.0),
            ("50.", 50.0),
            ("-999", -999.0),
            ("99999", 99_999.0),
            ("-19999", -19_999.0),
            ("0", 0.0),
            ("-9998", -9998.0),
        ];
        for decimal in [Decimal::Point, Decimal::Comma, Decimal::Unsettled] {
            for (cell, value) in cases {
                assert_eq!(parse(cell, decimal), LogCell::Number(value), "{cell} {decimal:?}");
            }
        }
    }

    #[test]
    fn three_digits_after_one_mark_follow_the_file() {
        assert_eq!(parse("1,234", Decimal::Comma), LogCell::Number(1.234));
        assert_eq!(parse("1,234", Decimal::Point), LogCell::Number(1234.0));
        assert_eq!(parse("1,234", Decimal::Unsettled), LogCell::Ambiguous);
        assert_eq!(parse("1.234", Decimal::Comma), LogCell::Number(1234.0));
        assert_eq!(parse("1.234", Decimal::Unsettled), LogCell::Number(1.234));
    }

    #[test]
    fn marks_for_no_reading_are_missing() {
        for cell in [
            "-9.9E+37",
            "9.9E+37",
            "+9.91E37",
            "NAN",
            "nan",
            "inf",
            "-INF",
            "ovf",
            "BURNOUT",
            "+++++++",
            "-9999",
            "-9999.0",
            "-9999,9",
            "",
            " ",
            "#DIV/0!",
            "#N/A",
            "1e999",
            "-1.#IND",
            "-",
            "-999999999",
            "+99999999",
            "-99999.999",
            "9.999999E+6",
            "9.99999E+09",
            "-9.9999e20",
        ] {
            assert_eq!(parse(cell, Decimal::Point), LogCell::Missing, "{cell}");
        }
    }

    #[test]
    fn a_number_is_never_picked_out_of_text() {
        for cell in
            ["about 32", "32x", "1.2.3", "14.03.2025", "1,23,4", "1.250,", "1 2", "e", "#1", "1-2"]
        {
            assert_eq!(parse(cell, Decimal::Comma), LogCell::Text, "{cell}");
            assert_eq!(parse(cell, Decimal::Point), LogCell::Text, "{cell}");
        }
    }
}
