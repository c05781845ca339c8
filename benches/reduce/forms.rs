//! A long table, a gzip file and a TDMS file, each at two sizes, beside the same run as plain CSV.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, BufWriter, Write};
use std::path::Path;

use flate2::Compression;
use flate2::write::GzEncoder;

use crate::measure::{best_of, peak_memory, run, timed};
use crate::{LongLog, Result, hxrig, megabytes};

/// The sample run this many times is a day at one sample a second.
const REPEATS: usize = 18;

/// Writes the wide CSV file at a path in another form.
type Converter = fn(&Path, &mut dyn Write) -> Result<()>;

pub fn growth(folder: &Path) -> Result<()> {
    let forms: [(&str, Converter); 4] =
        [("plain CSV", plain), ("long table", long), ("gzip", gzip), ("TDMS", tdms)];
    let small = LongLog::write(folder.join("small.csv"), REPEATS)?;
    let large = LongLog::write(folder.join("large.csv"), 10 * REPEATS)?;
    println!("{} and {} rows of 11 channels", small.rows, large.rows);
    println!(
        "{:12}{:>10}{:>10}{:>10}{:>8}{:>10}",
        "", "large, MB", "small, s", "large, s", "ratio", "peak, MB"
    );
    for (name, convert) in forms {
        let path = folder.join("converted");
        let reduce = || hxrig(&["reduce", "--format", "csv"], &path);
        let seconds = |log: &LongLog| {
            let mut out = BufWriter::new(File::create(&path)?);
            convert(&log.path, &mut out)?;
            out.into_inner()?.sync_all()?;
            best_of(2, || timed(|| run(&mut reduce())))
        };
        let (short, long) = (seconds(&small)?, seconds(&large)?);
        let (size, memory) =
            (fs::metadata(&path)?.len() as f64 / 1e6, megabytes(peak_memory(&mut reduce())?));
        println!("{name:12}{size:10.0}{short:10.3}{long:10.3}{:8.1}{memory:>10}", long / short);
    }
    Ok(())
}

fn plain(wide: &Path, out: &mut dyn Write) -> Result<()> {
    Ok(io::copy(&mut File::open(wide)?, out).map(drop)?)
}

fn gzip(wide: &Path, out: &mut dyn Write) -> Result<()> {
    let mut encoder = GzEncoder::new(out, Compression::fast());
    plain(wide, &mut encoder)?;
    Ok(encoder.finish().map(drop)?)
}

/// The channels' names, and the lines under them.
fn table(wide: &Path) -> Result<(Vec<String>, Vec<String>)> {
    let mut lines = BufReader::new(File::open(wide)?).lines();
    let header = lines.next().ok_or("the log is empty")??;
    Ok((header.split(',').skip(1).map(String::from).collect(), lines.collect::<io::Result<_>>()?))
}

/// Sorted by sensor, which is the harder order.
fn long(wide: &Path, out: &mut dyn Write) -> Result<()> {
    let (names, lines) = table(wide)?;
    writeln!(out, "Series,Time,Value")?;
    for (index, name) in names.iter().enumerate() {
        for mut cells in lines.iter().map(|line| line.split(',')) {
            let (time, value) = cells.next().zip(cells.nth(index)).ok_or("a row is short")?;
            writeln!(out, "{name},{time},{value}")?;
        }
    }
    Ok(())
}

/// Waveforms of 64-bit floats, a second apart, in segments of 60 readings.
fn tdms(wide: &Path, out: &mut dyn Write) -> Result<()> {
    let (names, lines) = table(wide)?;
    let word = |number: usize| (number as u32).to_le_bytes().to_vec();
    let text = |text: &str| [word(text.len()), text.into()].concat();
    for rows in lines.chunks(60) {
        let (mut metadata, mut data) = (word(names.len()), Vec::new());
        for (index, name) in names.iter().enumerate() {
            let path = text(&format!("/'run'/'{name}'"));
            metadata.extend(
                [path, word(20), word(10), word(1), word(rows.len()), word(0), word(1)].concat(),
            );
            metadata.extend([text("wf_increment"), word(10), 1_f64.to_le_bytes().into()].concat());
            for row in rows {
                data.extend(
                    row.split(',')
                        .nth(index + 1)
                        .ok_or("a row is short")?
                        .parse::<f64>()?
                        .to_le_bytes(),
                );
            }
        }
        let lengths =
            [word(metadata.len() + data.len()), word(0), word(metadata.len()), word(0)].concat();
        out.write_all(&[b"TDSm".into(), word(0x0E), word(4713), lengths, metadata, data].concat())?;
    }
    Ok(())
}
