//! A fit of 100 points with their shared errors, beside their reduction alone.

use std::fs;
use std::path::Path;

use crate::measure::{best_of, run, timed};
use crate::{PROJECT, Result, hxrig};

pub fn hundred_points(folder: &Path) -> Result<()> {
    let sample = fs::read_to_string(Path::new(PROJECT).join("sample-data/coil-02-points.csv"))?;
    let lines = sample.lines().take(1).chain(sample.lines().skip(1).cycle().take(100));
    let log = folder.join("points.csv");
    fs::write(&log, lines.collect::<Vec<_>>().join("\n"))?;
    let seconds = |args: &[&str]| {
        best_of(30, || {
            timed(|| {
                run(hxrig(&args[..1], &log).args(["--rows", "--format", "csv"]).args(&args[1..]))
            })
        })
    };
    let reduction = seconds(&["reduce"])?;
    println!("{:44}{:>9}{:>9}", "100 points", "time, ms", "÷ reduce");
    for (what, args) in [
        ("hxrig reduce", &["reduce"][..]),
        ("hxrig fit, a power law", &["fit", "--y", "j_mod", "--x", "re_dh"]),
        (
            "hxrig fit, a formula",
            &["fit", "--y", "f", "--formula", "a + b*re_dh^c", "--start", "a=0.03,b=10,c=-1"],
        ),
    ] {
        let time = seconds(args)?;
        println!("{what:44}{:9.1}{:9.2}", time * 1e3, time / reduction);
    }
    Ok(())
}
