//! Which encoding a file is in, and the same file as UTF-8.
//!
//! UTF-8 and Windows-1252 agree on every byte of a number, a time or a separator, so neither is
//! converted as a whole: a cell is decoded when it is wanted as text. One stray byte far down a
//! file therefore spoils nothing.

use std::io::{self, BufRead, BufReader, Read};

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Decoder, EUC_JP, Encoding, GBK, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::log::cell::dialect::lines_of;

const BUFFER: usize = 64 * 1024;

/// A guess at an older encoding needs this many letters beyond ASCII, or this many side by side.
const FEWEST_LETTERS: usize = 8;
const FEWEST_PAIRS: usize = 3;
/// In Windows-1252, `°`, `±`, `²`, `³`, `µ`, `º` and a space, which are in units and show no language.
const SIGNS: [u8; 7] = [0xB0, 0xB1, 0xB2, 0xB3, 0xB5, 0xBA, 0xA0];

pub struct Detected {
    pub encoding: &'static Encoding,
    /// The length of the byte-order mark.
    pub mark: usize,
    pub doubt: Option<String>,
}

/// The encoding of a file that starts so.
pub fn detect(start: &[u8]) -> Detected {
    if let Some((encoding, mark)) = Encoding::for_bom(start) {
        return Detected { encoding, mark, doubt: None };
    }
    // In UTF-16, every other byte of a digit or a Latin letter is zero.
    let pairs = start.as_chunks::<2>().0;
    let mostly =
        |shape: fn(&&[u8; 2]) -> bool| pairs.iter().filter(shape).count() * 2 > pairs.len();
    let (encoding, doubt) = if mostly(|pair| matches!(pair, [1..=255, 0])) {
        (UTF_16LE, None)
    } else if mostly(|pair| matches!(pair, [0, 1..=255])) {
        (UTF_16BE, None)
    } else if str::from_utf8(start).is_err_and(|error| error.error_len().is_some()) {
        older_encoding(start)
    } else {
        (UTF_8, None)
    };
    Detected { encoding, mark: 0, doubt }
}

/// Judges by the first lines that are not ASCII, without any that are noise from a serial line.
fn older_encoding(start: &[u8]) -> (&'static Encoding, Option<String>) {
    let is_noise = |line: &[u8]| line.iter().any(|byte| matches!(byte, 0..=8 | 14..=31 | 127));
    let lines = lines_of(start).take(50).filter(|line| !line.is_ascii() && !is_noise(line));
    let (utf8, older): (Vec<_>, Vec<_>) = lines.partition(|line| str::from_utf8(line).is_ok());
    let text = older.join(&b'\n');
    let is_letter = |byte: &u8| !byte.is_ascii() && !SIGNS.contains(byte);
    let pairs = text.windows(2).filter(|pair| pair.iter().all(is_letter)).count();
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&text, true);
    let guess = match detector.guess(None, Utf8Detection::Deny) {
        // Chinese looks like this Japanese encoding, which loggers do not use, and has no kana.
        guess if guess == EUC_JP && !text.iter().any(|byte| matches!(byte, 0xA4 | 0xA5)) => GBK,
        guess => guess,
    };
    let key = format!("`[log] encoding`, such as \"{}\"", guess.name().to_lowercase());
    if guess == WINDOWS_1252 || utf8.len() >= older.len() {
        (WINDOWS_1252, None)
    } else if text.iter().filter(|byte| is_letter(byte)).count() >= FEWEST_LETTERS
        || pairs >= FEWEST_PAIRS
    {
        let name = guess.name();
        (
            guess,
            Some(format!(
                "the text is taken to be in {name}; if the names look wrong, give `[log] encoding`"
            )),
        )
    } else {
        let doubt = format!(
            "there is too little text to tell its encoding; if the names look wrong, give {key}"
        );
        (WINDOWS_1252, (pairs > 0).then_some(doubt))
    }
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

    fn detect(start: &[u8]) -> (&'static Encoding, usize) {
        let detected = super::detect(start);
        (detected.encoding, detected.mark)
    }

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
