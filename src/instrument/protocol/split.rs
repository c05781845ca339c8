//! Bytes from a port, cut into whole lines in bounded memory.

use std::borrow::Cow;

use crate::instrument::record::Rejection;
use crate::log::line::without_escapes;

/// The longest line kept, in bytes: room for some 500 named values.
pub const LONGEST_LINE: usize = 8192;

/// Joins reads into lines that end in LF, CR or both.
#[derive(Debug, Default)]
pub struct Splitter {
    line: Vec<u8>,
    /// The start of this line was lost to the length limit.
    overflowed: bool,
}

impl Splitter {
    /// The lines that `bytes` complete, without their ends. CR LF also gives an empty one.
    pub fn feed(&mut self, bytes: &[u8]) -> Vec<Vec<u8>> {
        let mut lines = Vec::new();
        for &byte in bytes {
            match byte {
                b'\n' | b'\r' => {
                    let bytes = std::mem::take(&mut self.line);
                    if !std::mem::take(&mut self.overflowed) {
                        lines.push(bytes);
                    }
                }
                // XON and XOFF, where the driver lets them through.
                0x11 | 0x13 => {}
                _ if self.line.len() < LONGEST_LINE => self.line.push(byte),
                _ => {
                    self.overflowed = true;
                    lines.push(std::mem::take(&mut self.line));
                }
            }
        }
        lines
    }

    /// Whether the line so far is long, and more noise than text.
    pub fn is_garbled(&self) -> bool {
        let noise =
            self.line.iter().filter(|byte| !byte.is_ascii_graphic() && !byte.is_ascii_whitespace());
        noise.count() > (self.line.len() / 3).max(24)
    }

    /// The bytes that still wait for their line end.
    pub fn waiting(&self) -> &[u8] {
        &self.line
    }
}

/// A line as text without its colours, unless it looks like noise on the wire.
pub fn text_of(line: &[u8]) -> Result<Cow<'_, str>, Rejection> {
    /// The signs of units, as Latin-1 has them: ° ² ³ µ º.
    const SIGNS: [u8; 5] = [0xB0, 0xB2, 0xB3, 0xB5, 0xBA];
    let text = match str::from_utf8(line) {
        _ if line.len() >= LONGEST_LINE => return Err(Rejection::NoLineEnd),
        Ok(text) => Cow::Borrowed(text),
        Err(_) if line.iter().all(|byte| byte.is_ascii() || SIGNS.contains(byte)) => {
            line.iter().copied().map(char::from).collect()
        }
        Err(_) => return Err(Rejection::Garbled),
    };
    let text = if text.contains('\x1b') { without_escapes(&text).into() } else { text };
    if text.contains(|c: char| c.is_control() && c != '\t') {
        Err(Rejection::Garbled)
    } else {
        Ok(text)
    }
}

/// The start of `bytes` for a person to read, with anything unprintable as `\xNN`.
pub fn shown(bytes: &[u8]) -> String {
    const LONGEST: usize = 400;
    let more = if bytes.len() > LONGEST { "…" } else { "" };
    format!("{}{more}", bytes[..bytes.len().min(LONGEST)].escape_ascii())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn texts(lines: &[Vec<u8>]) -> Vec<Result<String, Rejection>> {
        lines
            .iter()
            .filter(|line| !line.is_empty())
            .map(|line| text_of(line).map(String::from))
            .collect()
    }

    #[test]
    fn a_line_split_across_reads_is_joined() {
        let mut splitter = Splitter::default();
        assert!(splitter.feed(b"23.").is_empty());
        assert_eq!(texts(&splitter.feed(b"5,41.0\r")), [Ok("23.5,41.0".into())]);
        assert_eq!(texts(&splitter.feed(b"\n1,2\n3,4\r5")), [Ok("1,2".into()), Ok("3,4".into())]);
    }

    #[test]
    fn an_endless_line_is_counted_and_its_tail_is_not_a_line() {
        let mut splitter = Splitter::default();
        let lines = splitter.feed(&vec![b'7'; 2 * LONGEST_LINE + 10]);
        assert_eq!(texts(&lines), [Err(Rejection::NoLineEnd), Err(Rejection::NoLineEnd)]);
        assert!(splitter.waiting().len() <= LONGEST_LINE);
        assert_eq!(texts(&splitter.feed(b",2\n3,4\n")), [Ok("3,4".into())]);
    }

    #[test]
    fn noise_spoils_only_its_own_line() {
        let lines = Splitter::default().feed(b"1,\x002\n\xf8\x80\n5,6\n");
        assert_eq!(
            texts(&lines),
            [Err(Rejection::Garbled), Err(Rejection::Garbled), Ok("5,6".into())]
        );
    }

    #[test]
    fn colours_are_dropped_and_a_latin_1_degree_sign_is_read() {
        assert_eq!(text_of(b"\x1b[1;32m61.2\xb0C\x1b[0m").unwrap(), "61.2°C");
    }

    #[test]
    fn shown_bytes_carry_no_control_characters() {
        assert_eq!(shown(b"a\x1b[2J\xff"), r"a\x1b[2J\xff");
    }
}
