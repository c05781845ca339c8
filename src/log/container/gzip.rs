//! A file that was compressed with gzip, unpacked as it is read.

use std::io::{self, BufRead, BufReader, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use flate2::bufread::GzDecoder;

use super::ByteStream;
use crate::base::error::Error;
use crate::log::limits::{GZIP_FREE, GZIP_RATIO};

pub const SIGNATURE: &[u8] = &[0x1F, 0x8B];

pub struct Unpacked {
    /// Of the member that is being read; none after the last.
    decoder: Option<GzDecoder<BufReader<ByteStream>>>,
    /// The bytes that have gone in, and those that have come out.
    packed: Arc<AtomicU64>,
    unpacked: u64,
}

impl Unpacked {
    pub fn new(source: ByteStream, packed: Arc<AtomicU64>) -> Self {
        let decoder = GzDecoder::new(BufReader::with_capacity(1 << 15, source));
        Self { decoder: Some(decoder), packed, unpacked: 0 }
    }

    /// Reads one member after another. Zeros may pad each to the end of a block.
    fn read_members(&mut self, out: &mut [u8]) -> io::Result<usize> {
        while let Some(decoder) = &mut self.decoder {
            let count = decoder.read(out)?;
            if count > 0 || out.is_empty() {
                return Ok(count);
            }
            let source = decoder.get_mut();
            while let zeros @ 1.. = source.fill_buf()?.iter().take_while(|byte| **byte == 0).count()
            {
                source.consume(zeros);
            }
            let has_more = !source.fill_buf()?.is_empty();
            let ended = self.decoder.take().filter(|_| has_more);
            self.decoder = ended.map(|ended| GzDecoder::new(ended.into_inner()));
        }
        Ok(0)
    }
}

impl Read for Unpacked {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let count = self.read_members(out).map_err(|cause| {
            io::Error::other(
                Error::input(format!("this gzip file is damaged or cut short: {cause}")).help(
                    "copy it again, or pipe in what is left of it: `gzip -dc LOG.gz | hxrig … -`",
                ),
            )
        })?;
        self.unpacked += count as u64;
        if self.unpacked > GZIP_FREE + GZIP_RATIO * self.packed.load(Ordering::Relaxed) {
            return Err(io::Error::other(
                Error::input(format!(
                    "this gzip file unpacks to more than the maximum of {GZIP_RATIO} times its size"
                ))
                .help("if it really is a log, unpack it first"),
            ));
        }
        Ok(count)
    }
}
