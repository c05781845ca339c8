//! A file that was compressed with gzip, unpacked as it is read.

use std::io::{self, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use flate2::read::MultiGzDecoder;

use super::ByteStream;
use crate::base::error::Error;
use crate::log::limits::{GZIP_FREE, GZIP_RATIO};

pub const SIGNATURE: &[u8] = &[0x1F, 0x8B];

pub struct Unpacked {
    decoder: MultiGzDecoder<ByteStream>,
    /// The bytes that have gone in, and those that have come out.
    packed: Arc<AtomicU64>,
    unpacked: u64,
}

impl Unpacked {
    pub fn new(source: ByteStream, packed: Arc<AtomicU64>) -> Self {
        Self { decoder: MultiGzDecoder::new(source), packed, unpacked: 0 }
    }
}

impl Read for Unpacked {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let count = self.decoder.read(out).map_err(|cause| {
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
