//! How text divides into records, and a record into fields.

use std::borrow::Cow;

use encoding_rs::WINDOWS_1252;
use memchr::{memchr, memchr_iter, memchr2};

use super::stamp::Stamp;
use super::trim;

/// How far past the end of its line a quoted field may run, in bytes.
pub const QUOTE_REACH: usize = 4096;

/// What stands between two fields.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Separator {
    Byte(u8),
    /// Any run of spaces and tabs.
    Spaces,
}

impl Separator {
    pub(in crate::log) fn of(byte: u8) -> Self {
        if byte == b' ' { Self::Spaces } else { Self::Byte(byte) }
    }
}

impl std::fmt::Display for Separator {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Byte(b',') => f.write_str("comma"),
            Self::Byte(b';') => f.write_str("semicolon"),
            Self::Byte(b'\t') => f.write_str("tab"),
            Self::Byte(other) => write!(f, "{}", other.escape_ascii()),
            Self::Spaces => f.write_str("space"),
        }
    }
}

/// How the lines of one file are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Dialect {
    pub separator: Separator,
    /// A terminal put the time before each line, as `12:00:01.250 -> ` or `[12:00:01.250] `.
    /// That time is then the first field.
    pub stamped: bool,
}

/// One line, or several if a quoted field holds line breaks.
#[derive(Clone, Copy, Debug)]
pub struct Record<'a> {
    /// Without the line end.
    pub text: &'a [u8],
    /// In bytes, with the line end.
    pub length: usize,
    pub lines: u64,
}

impl Record<'_> {
    pub fn has_line_end(&self) -> bool {
        self.length > self.text.len()
    }
}

impl Dialect {
    /// The record at the start of `bytes`.
    pub fn record<'a>(&self, bytes: &'a [u8]) -> Record<'a> {
        let mut end = line_length(bytes);
        let mut lines = 1;
        if memchr_iter(b'"', &bytes[..end]).count() % 2 == 1
            && let Some(longer) = self.past_quoted_breaks(bytes, end)
        {
            lines = lines_of(&bytes[..longer]).count() as u64;
            end = longer;
        }
        Record { text: &bytes[..end], length: end + line_end(&bytes[end..]), lines }
    }

    pub fn records<'a>(self, mut bytes: &'a [u8]) -> impl Iterator<Item = Record<'a>> {
        std::iter::from_fn(move || {
            let record = (!bytes.is_empty()).then(|| self.record(bytes))?;
            bytes = &bytes[record.length..];
            Some(record)
        })
    }

    /// Where a record ends whose first line leaves a quote open.
    ///
    /// A torn line or a ditto mark leaves one open too, and must not swallow the rows after it:
    /// so the quote has to close soon, at the end of a field, and around nothing like a row.
    fn past_quoted_breaks(&self, bytes: &[u8], first_line: usize) -> Option<usize> {
        let Separator::Byte(separator) = self.separator else {
            return None;
        };
        let near = &bytes[..bytes.len().min(first_line + QUOTE_REACH)];
        let separators = |text: &[u8]| memchr_iter(separator, text).count();
        let mut at = 0;
        loop {
            if near.get(at) == Some(&b'"') {
                let close = at + 1 + closing_quote(&near[at + 1..])?;
                let before = separators(&near[..at]).max(1);
                let like_a_row = |line: &[u8]| {
                    let mut opening = line.iter().take_while(|byte| **byte != separator);
                    line.first().is_some_and(u8::is_ascii_digit)
                        && !opening.any(u8::is_ascii_lowercase)
                        && separators(line) >= before
                };
                if lines_of(&near[at..close]).skip(1).any(like_a_row) {
                    return None;
                }
                at = close + 1;
            } else {
                let rest = &near[at..];
                at += memchr::memchr3(separator, b'\n', b'\r', rest).unwrap_or(rest.len());
            }
            match near.get(at) {
                Some(&byte) if byte == separator => at += 1,
                Some(b'\n' | b'\r') => return Some(at),
                None if at == bytes.len() => return Some(at),
                _ => return None,
            }
        }
    }

    /// Replaces `fields` with those of `record`, without their quotes and surrounding space.
    pub fn split<'a>(&self, record: &'a [u8], fields: &mut Vec<&'a [u8]>) {
        fields.clear();
        let mut rest = record;
        if self.stamped {
            let (stamp, line) = terminal_stamp(record).unwrap_or((b"", record));
            fields.push(stamp);
            rest = line;
        }
        match self.separator {
            Separator::Byte(separator) => split_at_byte(rest, separator, fields),
            Separator::Spaces => split_at_spaces(rest, fields),
        }
    }

    pub fn fields<'a>(&self, record: &'a [u8]) -> Vec<&'a [u8]> {
        let mut fields = Vec::new();
        self.split(record, &mut fields);
        fields
    }
}

/// A field as text.
pub fn field_text(field: &[u8]) -> Cow<'_, str> {
    let text = decoded(field);
    if text.contains("\"\"") { text.replace("\"\"", "\"").into() } else { text }
}

/// Text as UTF-8 if it is that, else as Windows-1252.
pub fn decoded(bytes: &[u8]) -> Cow<'_, str> {
    str::from_utf8(bytes)
        .map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(bytes).0, Cow::Borrowed)
}

/// The time that a terminal put before a line, and the line.
pub fn terminal_stamp(line: &[u8]) -> Option<(&[u8], &[u8])> {
    let (open, close): (&[u8], &[u8]) =
        if line.starts_with(b"[") { (b"[", b"]") } else { (b"", b" ->") };
    let line = line.strip_prefix(open)?;
    let end = line.iter().take(40).position(|byte| matches!(byte, b']' | b'>'))? + 1;
    let stamp = line[..end].strip_suffix(close)?;
    let is_time =
        stamp.contains(&b':') && (stamp[0].is_ascii_digit() || Stamp::parse(stamp).is_some());
    is_time.then(|| (stamp, &line[end..]))
}

/// The length of the line end at the start of `bytes`: LF, CR, CR LF, or the CR CR LF that
/// Windows makes of a CR LF written as text.
#[inline]
pub fn line_end(bytes: &[u8]) -> usize {
    match bytes {
        [b'\n', ..] => 1,
        [b'\r', b'\n', ..] => 2,
        [b'\r', b'\r', b'\n', ..] => 3,
        [b'\r', ..] => 1,
        _ => 0,
    }
}

pub fn line_length(bytes: &[u8]) -> usize {
    memchr2(b'\n', b'\r', bytes).unwrap_or(bytes.len())
}

/// The lines of `bytes`, whatever quotes they hold.
pub fn lines_of(mut bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let (line, rest) = (!bytes.is_empty()).then(|| bytes.split_at(line_length(bytes)))?;
        bytes = &rest[line_end(rest)..];
        Some(line)
    })
}

/// The first quote that is not one of a doubled pair.
fn closing_quote(bytes: &[u8]) -> Option<usize> {
    let mut at = 0;
    loop {
        at += memchr(b'"', &bytes[at..])?;
        if bytes.get(at + 1) != Some(&b'"') {
            return Some(at);
        }
        at += 2;
    }
}

/// The inside of the quoted field that starts `bytes`, and what follows its closing quote.
fn quoted(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
    let inside = skip_spaces(bytes).strip_prefix(b"\"")?;
    let close = closing_quote(inside)?;
    Some((&inside[..close], &inside[close + 1..]))
}

fn skip_spaces(mut bytes: &[u8]) -> &[u8] {
    while let [b' ', rest @ ..] | [0xEF, 0xBB, 0xBF, rest @ ..] = bytes {
        bytes = rest;
    }
    bytes
}

fn split_at_byte<'a>(mut rest: &'a [u8], separator: u8, fields: &mut Vec<&'a [u8]>) {
    loop {
        let (field, after) = quoted(rest)
            .map(|(inside, after)| (inside, skip_spaces(after)))
            .filter(|(_, after)| after.first().is_none_or(|byte| *byte == separator))
            .unwrap_or_else(|| {
                rest.split_at(rest.iter().position(|byte| *byte == separator).unwrap_or(rest.len()))
            });
        fields.push(trim(field));
        let [_, next @ ..] = after else { return };
        rest = next;
    }
}

fn split_at_spaces<'a>(line: &'a [u8], fields: &mut Vec<&'a [u8]>) {
    let mut rest = trim(line);
    while !rest.is_empty() {
        let (field, after) = quoted(rest).unwrap_or_else(|| rest.split_at(phrase_length(rest)));
        fields.push(trim(field));
        rest = trim(after);
    }
}

/// The length of the first word with those that belong to it: `2:37 PM`, `T1: 23.5`, `T1 (°C)`.
fn phrase_length(bytes: &[u8]) -> usize {
    let word = |from: usize| {
        from + bytes[from..].iter().take_while(|byte| !byte.is_ascii_whitespace()).count()
    };
    let mut end = word(0);
    loop {
        let next = end + bytes[end..].iter().take_while(|byte| byte.is_ascii_whitespace()).count();
        let (phrase, following) = (&bytes[..end], &bytes[next..word(next)]);
        let belongs = match following {
            [] => false,
            [b'(' | b'[' | b'=', ..] | [b'A' | b'P' | b'a' | b'p', b'M' | b'm'] => true,
            [.., b')' | b']'] if !following.contains(&b'(') && !following.contains(&b'[') => true,
            _ => matches!(phrase, [.., b':' | b'=']),
        };
        if !belongs {
            return end;
        }
        end = word(next);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const COMMAS: Dialect = Dialect { separator: Separator::Byte(b','), stamped: false };
    const SPACES: Dialect = Dialect { separator: Separator::Spaces, stamped: false };

    fn split(dialect: Dialect, text: &str) -> Vec<Vec<String>> {
        let texts = |record: Record| {
            dialect.fields(record.text).iter().map(|field| field_text(field).into()).collect()
        };
        dialect.records(text.as_bytes()).map(texts).collect()
    }

    #[test]
    fn every_line_end_ends_a_record() {
        assert_eq!(split(COMMAS, "1\n2\r\n3\r4\r\r\n5"), [["1"], ["2"], ["3"], ["4"], ["5"]]);
    }

    #[test]
    fn quotes_hold_separators_quotes_and_line_breaks() {
        let text = "1, \"a,b\" ,\"say \"\"so\"\"\"\n2,\"two\nlines\",3\" pipe\"\n";
        assert_eq!(split(COMMAS, text)[0], ["1", "a,b", "say \"so\""]);
        assert_eq!(split(COMMAS, text)[1], ["2", "two\nlines", "3\" pipe\""]);
        assert_eq!(COMMAS.record(b"2,\"a\r\nb\"\r\n3").lines, 2);
    }

    #[test]
    fn an_open_quote_swallows_no_rows() {
        assert_eq!(split(COMMAS, "\"1\",\"24.7\n\"2\",\"24.8\"\n").len(), 2);
        assert_eq!(split(COMMAS, "1,20.5,\"\n2,20.6,\"\n3,20.7,\n").len(), 3);
    }

    #[test]
    fn spaces_keep_a_phrase_together() {
        let fields = ["2:37:37 PM", "T1: 23.5", "h [W/(m2 K)]", "Hot In", "4"];
        assert_eq!(split(SPACES, " 2:37:37 PM  T1: 23.5\th [W/(m2 K)] \"Hot In\" 4 "), [fields]);
    }

    #[test]
    fn a_terminal_stamp_is_the_first_field() {
        let stamped = Dialect { stamped: true, ..COMMAS };
        assert_eq!(split(stamped, "12:00:01.250 -> 1,2"), [["12:00:01.250", "1", "2"]]);
        assert_eq!(split(stamped, "[2025-03-14 09:00:00] 1"), [["2025-03-14 09:00:00", "1"]]);
        assert_eq!(split(stamped, "1,2"), [["", "1", "2"]]);
    }
}
