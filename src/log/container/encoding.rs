//! Which encoding a file is in, and the same file as UTF-8.
//!
//! UTF-8 and Windows-1252 agree on every byte of a number, a time or a separator, so neither is
//! converted as a whole: a cell is decoded when it is wanted as text. One stray byte far down a
//! file therefore spoils nothing.

use std::io::{self, BufRead, BufReader, Read};

use encoding_rs::{Decoder, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

const BUFFER: usize = 64 * 1024;

/// The encoding of a file that starts so, and the length of its byte-order mark.
pub fn detect(start: &[u8]) -> (&'static Encoding, usize) {
    if let Some(marked) = Encoding::for_bom(start) {
        return marked;
    }
    // In UTF-16, every other byte of a digit or a Latin letter is zero.
    let pairs = start.as_chunks::<2>().0;
    let mostly =
        |shape: fn(&&[u8; 2]) -> bool| pairs.iter().filter(shape).count() * 2 > pairs.len();
    let encoding = if mostly(|pair| matches!(pair, [1..=255, 0])) {
        UTF_16LE
    } else if mostly(|pair| matches!(pair, [0, 1..=255])) {
        UTF_16BE
    } else if str::from_utf8(start).is_err_and(|error| error.error_len().is_some()) {
        WINDOWS_1252
    } else {
        UTF_8
    };
    (encoding, 0)
}

/// Converts a stream to UTF-8 as it is read.
pub struct Transcoder<R> {
    source: BufReader<R>,
    /// `None` once the source has ended.
    decoder: Option<Decoder>,
    converted: Vec<u8>,
    taken: usize,
}

impl<R: Read> Transcoder<R> {
    pub fn new(source: R, encoding: &'static Encoding) -> Self {
        Self {
            source: BufReader::with_capacity(BUFFER, source),
            decoder: Some(encoding.new_decoder_without_bom_handling()),
            converted: Vec::new(),
            taken: 0,
        }
    }
}

impl<R: Read> Read for Transcoder<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        while self.taken == self.converted.len()
            && let Some(decoder) = &mut self.decoder
        {
            let input = self.source.fill_buf()?;
            let last = input.is_empty();
            self.converted.resize(BUFFER, 0);
            let (_, read, written, _) = decoder.decode_to_utf8(input, &mut self.converted, last);
            self.source.consume(read);
            self.converted.truncate(written);
            self.taken = 0;
            if last {
                self.decoder = None;
            }
        }
        let count = (&self.converted[self.taken..]).read(out)?;
        self.taken += count;
        Ok(count)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
        text.encode_utf16().flat_map(bytes).collect()
    }

    #[test]
    fn encodings_are_told_apart_with_or_without_a_mark() {
        assert_eq!(detect("\u{feff}T (°C)".as_bytes()), (UTF_8, 3));
        assert_eq!(detect("T (°C)".as_bytes()), (UTF_8, 0));
        assert_eq!(detect(b"T (\xB0C)"), (WINDOWS_1252, 0));
        assert_eq!(detect(&utf16("\u{feff}T (°C)", u16::to_le_bytes)), (UTF_16LE, 2));
        assert_eq!(detect(&utf16("T (°C)", u16::to_le_bytes)), (UTF_16LE, 0));
        assert_eq!(detect(&utf16("T (°C)", u16::to_be_bytes)), (UTF_16BE, 0));
    }

    #[test]
    fn a_character_cut_by_the_end_of_the_sample_is_still_utf8() {
        assert_eq!(detect(b"T (\xC2"), (UTF_8, 0));
    }

    #[test]
    fn a_long_stream_is_converted_whole() {
        let text = "20,5 °C 𝜀\n".repeat(20_000);
        let mut converted = String::new();
        let source = utf16(&text, u16::to_le_bytes);
        Transcoder::new(&source[..], UTF_16LE).read_to_string(&mut converted).unwrap();
        assert!(converted == text);
    }
}
