//! What formulas and refrigerants cost.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::measure::{best_of, json, run, timed};
use crate::{LongLog, PROJECT, REPEATS, Result, figure, print_row, python};

/// Three computed channels, one of them in use, and two results.
const FORMULAS: [&str; 6] = [
    "channels.rise = { formula = 'air_out - air_in', unit = 'K' }",
    "channels.head = { formula = 'sqrt(dp_nozzle) * barometer' }",
    "channels.corrected = { formula = '1.002 * water_flow + 0.0001', unit = 'kg/s' }",
    "hot.flow = 'corrected'",
    "results.goodness = { formula = 'j_mod / f^(1/3)' }",
    "results.per_head = { formula = 'q / head' }",
];

pub fn formulas(folder: &Path) -> Result<()> {
    let log = LongLog::write(folder.join("long.csv"), REPEATS)?;
    let mut with_formulas = log.reduce();
    with_formulas.args(FORMULAS.iter().flat_map(|key| ["--set", key]));
    let mut best = [f64::INFINITY; 2];
    for _ in 0..5 {
        let seconds = [timed(|| run(&mut log.reduce()))?, timed(|| run(&mut with_formulas))?];
        best = [0, 1].map(|index| best[index].min(seconds[index]));
    }
    print_row("hxrig reduce", best[0], best[0], None);
    print_row("with five formulas", best[1], best[0], None);
    Ok(())
}

pub fn condenser(folder: &Path) -> Result<()> {
    const POINTS: u32 = 500;
    let row = |index: u32| {
        let pressure = 11.5 + f64::from(index) / f64::from(POINTS);
        format!("{pressure},4,74,42,14.5,25,33,5\n")
    };
    let header = "p_in,dp,gas_in,liquid_out,r134a_flow,water_in,water_out,water_flow\n".to_owned();
    let table = folder.join("points.csv");
    fs::write(&table, (0..POINTS).fold(header, |text, index| text + &row(index)))?;
    let mut reduce = Command::new(env!("CARGO_BIN_EXE_hxrig"));
    reduce.current_dir(PROJECT).env("RAYON_NUM_THREADS", "1");
    reduce.args(["reduce", "rig-configs/condenser.toml", "--rows", "--format", "csv"]).arg(&table);
    let each = 1e3 / f64::from(POINTS);
    let own = each * best_of(3, || timed(|| run(&mut reduce)))?;
    let theirs =
        best_of(3, || figure(&json(&mut python("condenser_coolprop.py", &table))?, "seconds"))?;
    println!("{:44}{:>9}", "A condenser's point, on one core", "ms");
    print_row("hxrig, with all its uncertainties", own, own, None);
    print_row("CoolProp from Python: UA alone, without them", each * theirs, own, None);
    rating(folder)
}

/// An air-cooled condenser, against the script that steps along its length.
fn rating(folder: &Path) -> Result<()> {
    let script = || python("../../scripts/two_phase_reference.py", Path::new("--time"));
    let rig = folder.join("rating.toml");
    fs::write(&rig, json(&mut script())?["rig"].as_str().ok_or("the script gave no rig")?)?;
    let took =
        |task: &str| timed(|| run(Command::new(env!("CARGO_BIN_EXE_hxrig")).arg(task).arg(&rig)));
    // `check` starts up and reads the rig file, and rates nothing.
    let [mut whole, mut bare] = [f64::INFINITY; 2];
    for _ in 0..200 {
        (whole, bare) = (whole.min(took("rate")?), bare.min(took("check")?));
    }
    let alone = best_of(3, || figure(&json(&mut script())?, "seconds"))?;
    let theirs = best_of(3, || timed(|| run(&mut script())))?;
    println!("\n{:44}{:>9}", "Rating a condenser", "ms");
    for (what, own, theirs) in
        [("the calculation", whole - bare, alone), ("with start-up", whole, theirs)]
    {
        print_row(&format!("hxrig rate, {what}"), 1e3 * own, 1e3 * own, None);
        print_row(&format!("CoolProp from Python, {what}"), 1e3 * theirs, 1e3 * own, None);
    }
    Ok(())
}
