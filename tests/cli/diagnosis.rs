//! `diagnose`, `zero`, `explain` and `--monte-carlo`.

use serde_json::Value;

use crate::bench_rig::{self, CHANNELS, Chance, Errors, HEADER, HEAT_CAPACITY};
use crate::support::*;

/// The instruments' stated limits.
const KELVIN: f64 = 0.1;
const PERCENT: f64 = 1.0;

/// Twelve points, from instruments that each err within their limits, and then have `fault` too.
fn campaign(chance: &mut Chance, fault: Errors, loss: f64) -> String {
    let biases = chance.errors(KELVIN / 1.96, PERCENT / 196.0);
    let mut log = format!("{HEADER}\n");
    for point in 0..12 {
        let (m_hot, m_cold) = (chance.between(0.05, 0.25), chance.between(0.05, 0.25));
        let ua = 1.0 / (2e-4 + 2.5e-4 * (m_hot.powf(-0.8) + m_cold.powf(-0.8)));
        let mut truth = bench_rig::truth(ua, [35.0, 50.0, 70.0][point % 3], m_hot, m_cold);
        // The outlet at which the hot stream has also lost `loss` × (its mean − 25 °C).
        let lost = loss / (m_hot * HEAT_CAPACITY);
        truth[1] = (truth[1] - lost * (truth[0] / 2.0 - 25.0)) / (1.0 + lost / 2.0);
        log += &bench_rig::row(
            chance.errors(0.02, 0.002).applied(fault.applied(biases.applied(truth))),
        );
    }
    log
}

fn diagnose(folder: &Scratch, log: &str, overrides: &[&str]) -> Run {
    let (rig, log) =
        (folder.write("rig.toml", bench_rig::rig(KELVIN, PERCENT)), folder.write("log.csv", log));
    hxrig(&[vec!["diagnose", &rig, &log, "--rows", "--format", "json"], sets(overrides)].concat())
}

#[test]
fn a_planted_fault_is_found_and_sized() {
    const CAMPAIGNS: usize = 280;
    let (folder, mut chance) = (Scratch::new(), Chance::new(7));
    let (mut found, mut accused) = (0, 0);
    for planted in (0..7).cycle().take(CAMPAIGNS) {
        let sign = chance.between(-1.0, 1.0).signum();
        let (mut fault, mut loss) = (Errors::default(), 0.0);
        let size = match planted {
            0..4 => sign * chance.between(1.0, 3.0),
            4..6 => sign * chance.between(0.1, 0.25),
            _ => chance.between(30.0, 80.0),
        };
        *fault.0.get_mut(planted).unwrap_or(&mut loss) = size;
        let diagnosis = diagnose(&folder, &campaign(&mut chance, fault, loss), &[]).json();
        let is_it = |cause: &Value| {
            cause["channel"].as_str() == CHANNELS.get(planted).copied()
                && (number(&cause["size"]) / size - 1.0).abs() <= 0.15
        };
        found += usize::from(diagnosis["causes"].as_array().unwrap()[..2].iter().any(is_it));
        accused += usize::from(diagnosis["consistent"] == false);
    }
    println!("of {CAMPAIGNS} faulty campaigns, {found} were solved and {accused} accused");
    assert!(100 * found >= 95 * CAMPAIGNS && 100 * accused >= 95 * CAMPAIGNS);
}

#[test]
fn a_sound_rig_is_seldom_accused() {
    const CAMPAIGNS: usize = 300;
    let (folder, mut chance) = (Scratch::new(), Chance::new(8));
    let accused = (0..CAMPAIGNS).filter(|_| diagnose(&folder, &campaign(&mut chance, Errors::default(), 0.0), &[]).json()["consistent"] == false).count();
    println!("of {CAMPAIGNS} sound campaigns, {accused} were accused");
    assert!(100 * accused <= 5 * CAMPAIGNS);
}

#[test]
fn an_inlet_and_its_outlet_cannot_be_told_apart_and_it_says_how_to() {
    let diagnosis = diagnose(
        &Scratch::new(),
        &campaign(&mut Chance::new(9), Errors([1.5, 0.0, 0.0, 0.0, 0.0, 0.0]), 0.0),
        &[],
    )
    .json();
    let mut plausible: Vec<_> = diagnosis["causes"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|cause| cause["plausible"] == true)
        .collect();
    plausible.sort_by_key(|cause| cause["channel"].to_string());
    assert_eq!(plausible.len(), 2, "{diagnosis}");
    for (cause, (channel, size)) in plausible.into_iter().zip([("t1", 1.5), ("t2", -1.5)]) {
        assert_eq!((&cause["channel"], &cause["would_pass"]), (&channel.into(), &12.into()));
        assert!(
            (number(&cause["size"]) - size).abs() < 1.5 * number(&cause["size_u95"]),
            "{cause}"
        );
    }
    assert_says(&diagnosis["advice"].to_string(), &["hxrig zero"]);
}

#[test]
fn a_grid_gives_away_its_faulty_member() {
    let sound = campaign(&mut Chance::new(10), Errors::default(), 0.0);
    let with_grid =
        |(index, line): (usize, &str)| match line.split(',').nth(3).unwrap().parse::<f64>() {
            Ok(t4) if index > 0 => format!("{line},{t4},{}\n", t4 + 4.5),
            _ => format!("{line},t5,t6\n"),
        };
    let log: String = sound.lines().enumerate().map(with_grid).collect();
    let diagnosis = diagnose(
        &Scratch::new(),
        &log,
        &["channels.t5.unit=degC", "channels.t6.unit=degC", "cold.t_out=['t4', 't5', 't6']"],
    )
    .json();
    assert!(
        diagnosis["causes"].as_array().unwrap()[..2].iter().any(|cause| cause["channel"] == "t6"),
        "{diagnosis}"
    );
}

#[test]
fn one_bad_point_is_named_and_no_instrument_is_blamed() {
    let diagnosis = json(&["diagnose", "rig-configs/coil-02.toml", "sample-data/coil-02-run.csv"]);
    assert_eq!(
        (&diagnosis["consistent"], &diagnosis["outliers"]),
        (&false.into(), &vec![5].into())
    );
    assert_says(&diagnosis["findings"].to_string(), &["Point 5 stands apart", "need no cause"]);
}

#[test]
fn a_bad_point_in_every_run_of_many_is_still_no_instruments_fault() {
    let diagnosis = json(
        &[&["diagnose", "rig-configs/coil-02.toml"][..], &["sample-data/coil-02-run.csv"; 30]]
            .concat(),
    );
    assert_eq!(
        diagnosis["outliers"],
        Value::from((0..30).map(|run| 12 * run + 5).collect::<Vec<_>>())
    );
    assert_says(&diagnosis["findings"].to_string(), &["20 more", "need no cause"]);
}

/// Kantor's 24 rows are eight conditions, each read three times.
#[test]
fn repeated_rows_do_not_sharpen_a_diagnosis() {
    let folder = Scratch::new();
    let all = std::fs::read_to_string(project("sample-data/kantor-double-pipe.csv")).unwrap();
    let limit = |step: usize| {
        let log = folder
            .write("log.csv", all.lines().step_by(step).collect::<Vec<_>>().join("\n") + "\n");
        let exact = ["hot_in", "hot_out", "cold_in", "cold_out", "hot_flow", "cold_flow"]
            .map(|name| format!("channels.{name}.uncertainty=[]"));
        let args = [
            vec!["diagnose", "rig-configs/kantor-double-pipe.toml", &log, "--rows"],
            sets(&exact.each_ref().map(String::as_str)),
        ]
        .concat();
        number(&json(&args)["causes"][0]["size_u95"])
    };
    assert!(limit(1) > 0.8 * limit(3), "{} and {}", limit(1), limit(3));
}

#[test]
fn too_little_to_go_on_gives_no_guess() {
    let (folder, row) = (Scratch::new(), "60,50,20,32,0.1,0.1\n");
    diagnose(&folder, &format!("{HEADER}\n{row}70,50,20,44,0.1,0.1\n"), &[])
        .fails(1, &["too few points"]);
    diagnose(&folder, &format!("{HEADER}\n{}", row.repeat(8)), &[])
        .fails(1, &["one operating condition"]);
}

#[test]
fn the_lines_of_a_zero_check_remove_the_offsets() {
    let folder = Scratch::new();
    let rows: String = (0..200)
        .map(|time| {
            format!(
                "{time},{}\n",
                if time < 100 { "20.3,19.9,20,19.8,0,0" } else { "60,50,20,30,0.1,0.1" }
            )
        })
        .collect();
    let (rig, log) = (
        bench_rig::rig(KELVIN, PERCENT),
        folder.write("log.csv", format!("time,{HEADER}\n{rows}")),
    );
    let zero = |rig: &str, to| hxrig(&["zero", &folder.write("rig.toml", rig), &log, "--to", to]);
    let printed = zero(&rig, "90").success();
    assert_says(&printed, &["offset = \"-0.300 K\""]);
    let replaced = |line: &str| {
        printed
            .lines()
            .find(|new| {
                new.starts_with('t') && line.starts_with(new.get(..4).unwrap()) && new.contains('{')
            })
            .unwrap_or(line)
            .to_owned()
            + "\n"
    };
    let mended: String = rig.lines().map(replaced).collect();
    let point = &points(&["reduce", &folder.write("rig.toml", &mended), &log, "--to", "90"])[0];
    for name in ["t_hot_in", "t_hot_out", "t_cold_in", "t_cold_out"] {
        assert_close(number(&point[name]), 20.0, 1e-9, name);
    }
    assert_says(&zero(&mended, "90").success(), &["offset = \"-0.300 K\""]);
    zero(&rig, "199").fails(1, &["not isothermal"]);
}

const COIL: [&str; 2] = ["rig-configs/coil-02.toml", "sample-data/coil-02-run.csv"];

#[test]
fn ua_can_be_worked_out_from_what_explain_prints() {
    let text = hxrig(&["explain", COIL[0], COIL[1], "--point", "3"]).success();
    let printed = |name: &str| {
        let mut lines = text.lines().map(|line| line.split_whitespace().collect::<Vec<_>>());
        lines.find(|words| words.starts_with(&[name, "="])).unwrap_or_else(|| panic!("no {name}"))
            [2]
        .parse::<f64>()
        .unwrap()
    };
    let nozzle = |n: u8| {
        let (d, beta) = (printed(&format!("d_{n}")), printed(&format!("d_{n}")) / printed("D"));
        printed(&format!("c_{n}")) * std::f64::consts::PI * d * d / 4.0
            * (2.0 * printed("rho_nozzle") * printed("dp_nozzle") / (1.0 - beta.powi(4))).sqrt()
    };
    let (air, water) =
        ((nozzle(1) + nozzle(2)) * printed("cp_cold"), printed("m_hot") * printed("cp_hot"));
    let q = (water * (printed("t_hot_in") - printed("t_hot_out"))
        + air * (printed("t_cold_out") - printed("t_cold_in")))
        / 2.0;
    let (p, r) = (q / (air * (printed("t_hot_in") - printed("t_cold_in"))), air / water);
    // The relation for two rows, as printed, solved by trial.
    let reaches = |ua: &f64| {
        let k = 1.0 - (-ua / (2.0 * air)).exp();
        (1.0 - (1.0 + r * k * k) * (-2.0 * k * r).exp()) / r >= p
    };
    let ua = (1..100_000).map(|step| f64::from(step) / 100.0).find(reaches).unwrap();
    assert_close(printed("ua"), ua, 2e-4, "the printed UA");
    assert_close(
        number(&points(&["reduce", COIL[0], COIL[1]])[2]["ua"]),
        printed("ua"),
        2e-6,
        "reduce's UA",
    );
}

#[test]
fn a_budgets_shares_make_up_its_limit() {
    let results = json(&["explain", COIL[0], COIL[1], "--point", "1", "--of", "f"]);
    let budget = results["budget"].as_array().unwrap();
    assert_eq!(
        (&budget[0]["source"], &budget[1]["source"]),
        (&"dp_coil".into(), &"dp_nozzle".into())
    );
    let limit = budget.iter().map(|line| number(&line["effect"]).powi(2)).sum::<f64>().sqrt();
    assert_close(limit, number(&results["points"][0]["f_u95"]), 1e-9, "the limit");
    hxrig(&["explain", COIL[0], COIL[1], "--point", "13"]).fails(2, &["1 to 12"]);
    hxrig(&["explain", COIL[0], COIL[1], "--of", "jmod"]).fails(2, &["`j_mod`"]);
}

#[test]
fn monte_carlo_agrees_with_first_order_on_a_coil_and_repeats_itself() {
    let args =
        ["reduce", COIL[0], "sample-data/coil-02-points.csv", "--rows", "--monte-carlo", "3000"];
    let (found, mut worst) = (points(&args), 0.0f64);
    for point in &found {
        for name in ["q", "imbalance", "effectiveness", "ntu", "ua", "h_mod", "j_mod", "j", "f"] {
            worst = worst.max(
                (number(&point[format!("{name}_u95_mc")]) / number(&point[format!("{name}_u95")])
                    - 1.0)
                    .abs(),
            );
        }
    }
    println!("the limits differ by {:.1} % at most", 100.0 * worst);
    assert!(worst < 0.0425);
    let again = |seed| {
        json(&["explain", COIL[0], COIL[1], "--monte-carlo", "200", "--seed", seed])["monte_carlo"]
            .clone()
    };
    assert!(again("1") == again("1") && again("1") != again("2"));
}

#[test]
fn monte_carlo_says_when_it_disagrees_near_the_maximum_effectiveness() {
    let folder = Scratch::new();
    let (rig, log) = (
        folder.write("rig.toml", bench_rig::rig(0.2, 2.0)),
        folder.write("log.csv", format!("{HEADER}\n60,20.6,20,39.7,0.1,0.2\n")),
    );
    assert_says(
        &hxrig(&["explain", &rig, &log, "--rows", "--monte-carlo", "2000"]).success(),
        &["uncertainties disagree on", "ntu"],
    );
}
