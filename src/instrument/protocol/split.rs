//! Bytes from a port, cut into whole lines in bounded memory.

use crate::instrument::Rejection;

/// The longest line kept, in bytes: room for some 500 named values.
pub const LONGEST_LINE: usize = 8192;

/// Joins reads into lines that end in LF, CR or both.
#[derive(Debug, Default)]
pub struct Splitter {
    line: Vec<u8>,
    /// The start of this line was lost to the length limit.
    overflowed: bool,
}

/// One line as it came, without its end.
#[derive(Debug, PartialEq)]
pub struct SplitLine {
    pub bytes: Vec<u8>,
    whole: bool,
}

impl Splitter {
    /// The lines that `bytes` complete. Empty lines are passed over.
    pub fn feed(&mut self, bytes: &[u8]) -> Vec<SplitLine> {
        let mut lines = Vec::new();
        for &byte in bytes {
            match byte {
                b'\n' | b'\r' => {
                    let bytes = std::mem::take(&mut self.line);
                    if !std::mem::take(&mut self.overflowed) && !bytes.is_empty() {
                        lines.push(SplitLine { bytes, whole: true });
                    }
                }
                // XON and XOFF, where the driver lets them through.
                0x11 | 0x13 => {}
                _ if self.line.len() < LONGEST_LINE => self.line.push(byte),
                _ => {
                    self.overflowed = true;
                    let bytes = std::mem::take(&mut self.line);
                    lines.push(SplitLine { bytes, whole: false });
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

impl SplitLine {
    pub fn text(&self) -> Result<&str, Rejection> {
        if self.whole { text_of(&self.bytes) } else { Err(Rejection::NoLineEnd) }
    }
}

/// `bytes` as text, unless they look like noise on the wire.
pub fn text_of(bytes: &[u8]) -> Result<&str, Rejection> {
    std::str::from_utf8(bytes)
        .ok()
        .filter(|text| !text.contains(|c: char| c.is_control() && c != '\t'))
        .ok_or(Rejection::Garbled)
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

    fn texts(lines: &[SplitLine]) -> Vec<Result<&str, Rejection>> {
        lines.iter().map(SplitLine::text).collect()
    }

    #[test]
    fn a_line_split_across_reads_is_joined() {
        let mut splitter = Splitter::default();
        assert!(splitter.feed(b"23.").is_empty());
        assert_eq!(texts(&splitter.feed(b"5,41.0\r")), [Ok("23.5,41.0")]);
        assert_eq!(texts(&splitter.feed(b"\n1,2\n3,4\r5")), [Ok("1,2"), Ok("3,4")]);
    }

    #[test]
    fn an_endless_line_is_counted_and_its_tail_is_not_a_line() {
        let mut splitter = Splitter::default();
        let lines = splitter.feed(&vec![b'7'; 2 * LONGEST_LINE + 10]);
        assert_eq!(texts(&lines), [Err(Rejection::NoLineEnd), Err(Rejection::NoLineEnd)]);
        assert!(splitter.waiting().len() <= LONGEST_LINE);
        assert_eq!(texts(&splitter.feed(b",2\n3,4\n")), [Ok("3,4")]);
    }

    #[test]
    fn noise_spoils_only_its_own_line() {
        let lines = Splitter::default().feed(b"1,\x002\n\xf8\x80\n5,6\n");
        assert_eq!(texts(&lines), [Err(Rejection::Garbled), Err(Rejection::Garbled), Ok("5,6")]);
    }

    #[test]
    fn shown_bytes_carry_no_control_characters() {
        assert_eq!(shown(b"a\x1b[2J\xff"), r"a\x1b[2J\xff");
    }
}
