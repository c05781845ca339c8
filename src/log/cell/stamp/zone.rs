//! The time zone that may follow a time.

use super::cursor::Cursor;

/// Time zones' names, with their minutes ahead of UTC.
const ZONES: [(&str, i16); 19] = [
    ("WET", 0),
    ("WEST", 60),
    ("BST", 60),
    ("CET", 60),
    ("CEST", 120),
    ("MEZ", 60),
    ("MESZ", 120),
    ("EET", 120),
    ("EEST", 180),
    ("MSK", 180),
    ("JST", 540),
    ("KST", 540),
    ("AEST", 600),
    ("AEDT", 660),
    ("EST", -300),
    ("EDT", -240),
    ("MST", -420),
    ("MDT", -360),
    ("HST", -600),
];
/// Names that several zones have, or whose other season's name they have. The time is taken as written.
const SHARED_ZONES: [&str; 7] = ["CST", "CDT", "PST", "PDT", "AST", "ADT", "IST"];

/// The minutes ahead of UTC of `+01:00`, `UTC-5` or `Z`.
pub fn utc_offset(text: &str) -> Option<i16> {
    let mut cursor = Cursor { bytes: text.as_bytes(), at: 0 };
    cursor.offset().filter(|_| cursor.at == text.len())
}

/// Whether this could be the name of any other zone: ` NZDT`, ` (CET)` or `[Europe/Berlin]`.
pub fn is_zone_name(text: &[u8]) -> bool {
    let name = match text.trim_ascii_start() {
        [b'(', inside @ .., b')'] | [b'[', inside @ .., b']'] => inside,
        name => Some(name).filter(|name| name.len() < text.len()).unwrap_or_default(),
    };
    let is_short = (3..=5).contains(&name.len()) && name.iter().all(u8::is_ascii_uppercase);
    let is_place = name.contains(&b'/')
        && name.iter().all(|own| own.is_ascii_alphabetic() || b"/_-".contains(own));
    (is_short && name.ends_with(b"T")) || is_place || name.ends_with(b" Time")
}

impl Cursor<'_> {
    /// Takes a zone's offset or its name, and gives the offset if that is known.
    pub fn zone(&mut self) -> Option<i16> {
        self.attempt(Self::offset).or_else(|| {
            self.attempt(|cursor| {
                cursor.one_of(b" ")?;
                let known = ZONES.iter().map(|(name, offset)| (*name, Some(*offset)));
                let mut all = known.chain(SHARED_ZONES.map(|name| (name, None)));
                all.find(|(name, _)| cursor.last_word(name))
            })?
            .1
        })
    }

    /// `Z`, `UTC`, `+02:00`, `-0330` or `+02`.
    fn offset(&mut self) -> Option<i16> {
        let start = self.at;
        self.spaces();
        let is_apart = self.at > start;
        let universal = ["Z", "UTC", "GMT"].iter().any(|name| self.last_word(name));
        let Some(sign) = self.one_of(b"+-") else {
            return universal.then_some(0);
        };
        let (hours, length) = self.digits(2).filter(|(hours, _)| *hours <= 14)?;
        let minutes = self.attempt(|cursor| {
            cursor.one_of(b":");
            cursor.exactly(2)
        });
        // After a space, `-5`, `-12` and `+01.5` are readings.
        let is_short = length == 1 || (minutes.is_none() && sign == b'-' && hours > 9);
        let goes_on = matches!(self.bytes.get(self.at), Some(b'.' | b'0'..=b'9'));
        if is_apart && !universal && (is_short || goes_on) {
            return None;
        }
        let minutes = hours * 60 + minutes.unwrap_or(0);
        i16::try_from(minutes).ok().map(|minutes| if sign == b'-' { -minutes } else { minutes })
    }
}
