//! `cargo bench --bench reduce`: hxrig on a long log, beside polars, pandas and bare parsing.
//!
//! `-- NAME` runs one of its parts. It needs 2.3 GB in the temporary folder, and a Python with polars, pandas, CoolProp, ht and
//! scipy: `python3`, or the one that `PYTHON` names.

mod fit;
mod floor;
mod forms;
mod measure;
mod rigs;

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::Command;

use jiff::{SignedDuration, civil::DateTime};

use measure::{best_of, json, peak_memory, run, timed};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

const PROJECT: &str = env!("CARGO_MANIFEST_DIR");
const RIG: &str = "rig-configs/coil-02.toml";
const SAMPLE_RUN: &str = "sample-data/coil-02-run.csv";

/// This many sample runs make 201 MB.
const REPEATS: usize = 510;

/// The rows that CoolProp and ht reduce one by one. They would take an hour over the whole log.
const PYTHON_ROWS: &str = "4680";

struct LongLog {
    path: PathBuf,
    rows: usize,
    megabytes: f64,
}

/// A part of the benchmark, which may fill the folder that it is given.
type Part = fn(&Path) -> Result<()>;

const PARTS: &[(&str, Part)] = &[
    ("rivals", rivals),
    ("growth", growth),
    ("forms", forms::growth),
    ("formulas", rigs::formulas),
    ("condenser", rigs::condenser),
    ("fit", fit::hundred_points),
];

fn main() -> Result<()> {
    let asked: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    for (name, part) in
        PARTS.iter().filter(|(name, _)| asked.is_empty() || asked.iter().any(|word| word == name))
    {
        println!("\n== {name}");
        part(tempfile::tempdir()?.path())?;
    }
    Ok(())
}

fn rivals(folder: &Path) -> Result<()> {
    let cores = std::thread::available_parallelism()?.get() as u64;
    let sample = best_of(20, || timed(|| run(&mut hxrig(&["reduce"], Path::new(SAMPLE_RUN)))))?;
    println!("The sample run: {:.1} ms, start-up included", sample * 1e3);

    let log = LongLog::write(folder.join("long.csv"), REPEATS)?;
    println!("\nA log of {:.0} MB and {} rows, on {cores} cores", log.megabytes, log.rows);
    whole_job(&log, cores)?;
    each_sample(&log)?;
    report(&log, &folder.join("report.html"))
}

fn growth(folder: &Path) -> Result<()> {
    let log = LongLog::write(folder.join("long.csv"), REPEATS)?;
    let own = best_of(3, || timed(|| run(&mut log.reduce())))?;

    let longer = LongLog::write(folder.join("longer.csv"), 10 * REPEATS)?;
    println!("\nA log of {:.0} MB and {} rows", longer.megabytes, longer.rows);
    let seconds = best_of(3, || timed(|| run(&mut longer.reduce())))?;
    print_row("hxrig reduce", seconds, own, peak_memory(&mut longer.reduce())?);
    report(&longer, &folder.join("report.html"))
}

fn whole_job(log: &LongLog, cores: u64) -> Result<()> {
    let polars = |method| {
        let mut command = python("plateaus_polars.py", &log.path);
        command.arg(method);
        command
    };
    // In turns, so that a busy spell does not fall on one of them alone.
    let mut best = [f64::INFINITY; 5];
    for _ in 0..9 {
        let seconds = [
            timed(|| run(&mut log.reduce()))?,
            timed(|| floor::parse(&log.path, 1))?,
            timed(|| floor::parse(&log.path, cores))?,
            figure(&json(&mut polars("rows"))?, "seconds")?,
            figure(&json(&mut polars("blocks"))?, "seconds")?,
        ];
        best = std::array::from_fn(|index| best[index].min(seconds[index]));
    }
    let [own, one_core, all_cores, by_rows, by_blocks] = best;
    let pandas = json(&mut python("reduce_pandas.py", &log.path))?;
    println!("{:44}{:>9}{:>9}{:>9}", "", "time, s", "÷ hxrig", "peak, MB");
    print_row("hxrig reduce", own, own, peak_memory(&mut log.reduce())?);
    print_row("bare parsing, one core", one_core, own, None);
    print_row("bare parsing, every core", all_cores, own, None);
    for (method, seconds) in [("rows", by_rows), ("blocks", by_blocks)] {
        let memory = peak_memory(&mut polars(method))?;
        print_row(&format!("polars, plateaus alone, by {method}"), seconds, own, memory);
    }
    let memory = peak_memory(&mut python("reduce_pandas.py", &log.path))?;
    print_row(
        "pandas, CoolProp and ht, no uncertainties",
        figure(&pandas, "seconds")?,
        own,
        memory,
    );

    let results = json(&mut hxrig(&["reduce", "--format", "json"], &log.path))?;
    let points = results["points"].as_array().ok_or("hxrig gave no points")?;
    let sum = points.iter().map(|point| figure(point, "h_mod")).sum::<Result<f64>>()?;
    println!(
        "Points: hxrig {}, polars {}, pandas {}. Mean h′: hxrig {:.2}, pandas {:.2} W/(m2 K)",
        points.len(),
        json(&mut polars("blocks"))?["points"],
        pandas["points"],
        sum / points.len() as f64,
        figure(&pandas, "h_mod")?,
    );
    Ok(())
}

fn each_sample(log: &LongLog) -> Result<()> {
    let command = || hxrig(&["reduce", "--each-sample", "--format", "csv"], &log.path);
    let own = best_of(3, || timed(|| run(&mut command())))? / log.rows as f64;
    let theirs = best_of(3, || {
        let result = json(python("reduce_pandas.py", &log.path).arg(PYTHON_ROWS))?;
        Ok(figure(&result, "seconds")? / figure(&result, "points")?)
    })?;
    println!("\n{:44}{:>9}", "Each sample", "µs a row");
    print_row("hxrig reduce --each-sample", own * 1e6, own * 1e6, peak_memory(&mut command())?);
    print_row("CoolProp and ht", theirs * 1e6, own * 1e6, None);
    Ok(())
}

fn report(log: &LongLog, page: &Path) -> Result<()> {
    let mut command = hxrig(&["report"], &log.path);
    let memory = peak_memory(command.arg("-o").arg(page))?;
    let size = page.metadata()?.len() as f64 / 1e6;
    println!("Its report is {size:.2} MB, and took {} MB of memory", megabytes(memory));
    Ok(())
}

impl LongLog {
    /// The sample run again and again, with its clock running on.
    fn write(path: PathBuf, repeats: usize) -> Result<Self> {
        let sample = fs::read_to_string(Path::new(PROJECT).join(SAMPLE_RUN))?;
        let mut lines = sample.lines().filter(|line| !line.starts_with('#'));
        let header = lines.next().ok_or("the sample run is empty")?;
        let rows: Vec<_> = lines.filter_map(|line| line.split_once(',')).collect();
        let mut clock: DateTime = rows.first().ok_or("the sample run has no rows")?.0.parse()?;
        let mut out = BufWriter::new(File::create(&path)?);
        writeln!(out, "{header}")?;
        for (_, readings) in rows.iter().cycle().take(rows.len() * repeats) {
            writeln!(out, "{} {},{readings}", clock.date(), clock.time())?;
            clock += SignedDuration::from_secs(1);
        }
        // Writing it back to the disk would otherwise go on beside the timed runs.
        out.into_inner()?.sync_all()?;
        Ok(Self {
            rows: rows.len() * repeats,
            megabytes: path.metadata()?.len() as f64 / 1e6,
            path,
        })
    }

    fn reduce(&self) -> Command {
        hxrig(&["reduce", "--format", "csv"], &self.path)
    }
}

fn hxrig(args: &[&str], log: &Path) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_hxrig"));
    command.current_dir(PROJECT).args(args).arg(RIG).arg(log);
    command
}

fn python(script: &str, log: &Path) -> Command {
    let mut command = Command::new(std::env::var_os("PYTHON").unwrap_or_else(|| "python3".into()));
    command.arg(Path::new(PROJECT).join("benches/reduce").join(script)).arg(log);
    command
}

fn figure(result: &serde_json::Value, name: &str) -> Result<f64> {
    Ok(result[name].as_f64().ok_or_else(|| format!("there is no {name} in {result}"))?)
}

fn print_row(what: &str, time: f64, own: f64, memory: Option<f64>) {
    println!("{what:44}{time:9.3}{:9.2}{:>9}", time / own, megabytes(memory));
}

fn megabytes(memory: Option<f64>) -> String {
    memory.map_or("–".into(), |memory| format!("{memory:.0}"))
}
