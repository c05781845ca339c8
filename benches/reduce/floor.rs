//! Bare parsing with the `csv` and `fast-float2` crates: every reading is parsed and added up, and
//! nothing else is done. The times are not even parsed.

use std::fs::File;
use std::hint::black_box;
use std::io::{BufRead, BufReader, Read, Seek, SeekFrom};
use std::path::Path;
use std::thread;

use crate::Result;

/// Parses the log in equal parts, one for each thread, and gives the number of rows.
pub fn parse(log: &Path, threads: u64) -> Result<u64> {
    let size = log.metadata()?.len();
    let starts = (0..threads).map(|part| line_after(log, size * part / threads));
    let cuts = starts.chain([Ok(size)]).collect::<Result<Vec<_>>>()?;
    thread::scope(|scope| {
        let parts: Vec<_> =
            cuts.windows(2).map(|cut| scope.spawn(|| parse_part(log, cut[0], cut[1]))).collect();
        parts.into_iter().map(|part| part.join().map_err(|_| "a parser panicked")?).sum()
    })
}

fn line_after(log: &Path, offset: u64) -> Result<u64> {
    let mut file = BufReader::new(File::open(log)?);
    file.seek(SeekFrom::Start(offset))?;
    Ok(offset + file.skip_until(b'\n')? as u64)
}

fn parse_part(log: &Path, from: u64, to: u64) -> Result<u64> {
    let mut file = File::open(log)?;
    file.seek(SeekFrom::Start(from))?;
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .buffer_capacity(1 << 18)
        .from_reader(file.take(to - from));
    let mut record = csv::ByteRecord::new();
    let (mut rows, mut sum) = (0, 0.0);
    while reader.read_byte_record(&mut record)? {
        for field in record.iter().skip(1) {
            sum += fast_float2::parse::<f64, _>(field)?;
        }
        rows += 1;
    }
    black_box(sum);
    Ok(rows)
}
