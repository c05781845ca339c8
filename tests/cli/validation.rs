//! Reduction against real measurements, another implementation, and known truth.

use std::collections::BTreeMap;
use std::fs;

use crate::bench_rig::{self, Chance, Errors};
use crate::support::*;

type Record = BTreeMap<String, f64>;

/// The rows of a CSV file of the project, by names without their units.
fn records(path: &str) -> Vec<Record> {
    let text = fs::read_to_string(project(path)).unwrap();
    let mut lines = text.lines();
    let names: Vec<_> =
        lines.next().unwrap().split(',').map(|name| name.split(" [").next().unwrap()).collect();
    let record = |line: &str| {
        names
            .iter()
            .zip(line.split(','))
            .filter_map(|(name, cell)| Some((name.to_string(), cell.parse().ok()?)))
            .collect()
    };
    lines.map(record).collect()
}

#[test]
fn kantors_readings_give_his_conductances_and_reject_trial_3_alone() {
    let points = points(&[
        "reduce",
        "rig-configs/kantor-double-pipe.toml",
        "sample-data/kantor-double-pipe.csv",
        "--rows",
    ]);
    let published =
        fs::read_to_string(project("tests/fixtures/reference/kantor-ua-kW-per-K.txt")).unwrap();
    assert_eq!((points.len(), published.lines().count()), (24, 24));
    for (point, line) in points.iter().zip(published.lines()) {
        let ua = 1e3 * line.parse::<f64>().unwrap();
        assert_close(number(&point["ua_lmtd"]), ua, 2e-6, "ua_lmtd");
        if point["verdict"] == "accepted" {
            assert_close(number(&point["ua"]), ua, 0.013, "ua");
        }
        assert_eq!(point["verdict"] == "rejected", point["label"] == "3", "{point}");
    }
    // The two routes part as the balance opens: worked by hand, row 8 gives 2.1 % more than his 288.98.
    assert_close(number(&points[7]["ua"]), 295.03, 2e-5, "ua of trial 3");
}

#[test]
fn ten_coils_agree_with_another_implementation_and_with_their_publication() {
    let reduced = (1..=10).flat_map(|n| {
        points(&[
            "reduce",
            &format!("rig-configs/coil-{n:02}.toml"),
            &format!("sample-data/coil-{n:02}-points.csv"),
            "--rows",
        ])
    });
    let reduced: Vec<_> = reduced.collect();
    let (expected, published) =
        (records("tests/fixtures/reference/coils.csv"), records("sample-data/published.csv"));
    assert_eq!([reduced.len(), expected.len(), published.len()], [119; 3]);
    for ((point, expected), published) in reduced.iter().zip(expected).zip(published) {
        assert_eq!(point["verdict"], "accepted");
        assert!((number(&point["imbalance"]) - expected["imbalance"]).abs() < 0.0003);
        assert_close(number(&point["j_mod"]), published["j_mod"], 0.017, "published j′");
        assert_close(
            number(&point["pumping_flux"]),
            published["pumping_flux"],
            0.05,
            "published E/A",
        );
        for (name, &value) in &expected {
            let tolerance = match name.as_str() {
                "coil" | "row" | "imbalance" => continue,
                name if name.ends_with("_u95") => 0.002,
                "ntu" | "ua" | "h_mod" | "h_air" => 0.0005,
                "j" | "j_mod" => 0.0014,
                "re_dh" | "re_dc" => 0.0041,
                _ => 0.0003,
            };
            assert_close(number(&point[name]), value, tolerance, name);
        }
    }
}

#[test]
fn the_coils_have_their_published_areas_and_hydraulic_diameters() {
    let published = [
        (2, 9.131, 2.054),
        (3, 12.82, 1.413),
        (4, 5.257, 3.690),
        (5, 8.803, 2.131),
        (6, 18.32, 2.053),
        (7, 17.66, 2.130),
        (9, 12.35, 1.467),
        (10, 10.92, 3.562),
    ];
    for (coil, area, millimetres) in published {
        let geometry = &json(&["check", &format!("rig-configs/coil-{coil:02}.toml")])["geometry"];
        assert_close(number(&geometry["area"]), area, 0.003, "area");
        assert_close(1e3 * number(&geometry["d_hydraulic"]), millimetres, 0.003, "Dh");
    }
}

#[test]
fn the_simulated_run_gives_twelve_points_with_the_fifth_rejected() {
    let run = ["reduce", "rig-configs/coil-02.toml", "sample-data/coil-02-run.csv"];
    let expected = records("tests/fixtures/reference/coils.csv")
        .into_iter()
        .filter(|record| record["coil"] == 2.0);
    let points = points(&run);
    assert_eq!(points.len(), 12);
    for (point, expected) in points.iter().zip(expected) {
        if point["point"] == 5 {
            assert_eq!(
                (&point["verdict"], &point["flags"][0]),
                (&"rejected".into(), &"balance".into())
            );
        } else {
            assert_eq!(point["verdict"], "accepted");
            assert_close(number(&point["ua"]), expected["ua"], 0.006, "ua");
        }
    }
    let strict = hxrig(&[&run[..], &["--strict"]].concat());
    strict.fails(1, &["cannot be resolved", "`water_in`"]);
    assert_eq!(strict.stderr.matches("cannot be resolved").count(), 1);
    assert_says(&strict.stdout, &["12 points: 11 accepted, 1 rejected."]);
}

/// The share of 600 simulated runs whose UA limit covers the truth.
fn coverage(kelvin: f64, percent: f64, noise: f64) -> f64 {
    const RUNS: usize = 600;
    const MEMORY: f64 = 0.5;
    let (folder, mut chance) = (Scratch::new(), Chance::new(2));
    let (mut args, mut truths) = (
        vec!["reduce".to_owned(), folder.write("rig.toml", bench_rig::rig(kelvin, percent))],
        BTreeMap::new(),
    );
    for run in 0..RUNS {
        let ua = chance.between(200.0, 600.0);
        let truth = bench_rig::truth(
            ua,
            chance.between(40.0, 70.0),
            chance.between(0.08, 0.25),
            chance.between(0.08, 0.25),
        );
        let biased = chance.errors(kelvin / 1.96, percent / 196.0).applied(truth);
        let (mut log, mut wander) = (format!("time,{}\n", bench_rig::HEADER), Errors::default());
        for second in 0..240 {
            let fresh = chance.errors(noise, noise / 10.0);
            wander = Errors(std::array::from_fn(|index| MEMORY * wander.0[index] + fresh.0[index]));
            log += &format!("{second},{}", bench_rig::row(wander.applied(biased)));
        }
        args.push(folder.write(&format!("{run}.csv"), log));
        truths.insert(folder.path(&format!("{run}.csv")), ua);
    }
    // Windows limits the length of a command line.
    let batch = |logs: &[String]| {
        points(&args[..2].iter().chain(logs).map(String::as_str).collect::<Vec<_>>())
    };
    let points: Vec<_> = args[2..].chunks(200).flat_map(batch).collect();
    assert_eq!(points.len(), RUNS);
    let covers = |point: &&serde_json::Value| {
        (number(&point["ua"]) - truths[point["source"].as_str().unwrap()]).abs()
            <= number(&point["ua_u95"])
    };
    points.iter().filter(covers).count() as f64 / RUNS as f64
}

/// With 600 runs, a true 95 % gives from 92.3 to 97.7 % all but once in 400 seeds.
#[test]
fn the_limit_of_ua_covers_the_truth_about_95_times_in_100() {
    let share = coverage(0.15, 1.0, 0.03);
    println!("with instrument errors and noise: {:.1} %", 100.0 * share);
    assert!((0.923..=0.977).contains(&share), "{share}");
}

/// Each channel brings its own Student's factor, so where noise is all there is, their sum errs on the safe side.
#[test]
fn noise_alone_is_covered_at_least_as_often() {
    let share = coverage(0.0, 0.0, 0.03);
    println!("with noise alone: {:.1} %", 100.0 * share);
    assert!((0.95..0.995).contains(&share), "{share}");
}

/// The conversions are NIST's exact ones.
#[test]
fn us_units_give_the_same_results_as_si() {
    let rig = |units: [&str; 4],
               [conductivity, heat, density, viscosity]: [&str; 4],
               [bore, outer, shell, length]: [&str; 4],
               error: &str| {
        let [t, mass, volume, dp] = units;
        format!(
            "[channels]
            t1 = {{ unit = '{t}', uncertainty = '{error}' }}\nt2 = {{ unit = '{t}', uncertainty = '{error}' }}\nt3 = {{ unit = '{t}' }}\nt4 = {{ unit = '{t}' }}
            mh = {{ unit = '{mass}', uncertainty = '1 %' }}\nvc = {{ unit = '{volume}' }}\ndp = {{ unit = '{dp}', uncertainty = '2 %' }}
            [hot]\nfluid = {{ conductivity = '{conductivity}', heat_capacity = '{heat}', density = '{density}', viscosity = '{viscosity}' }}
            t_in = 't1'\nt_out = 't2'\nflow = 'mh'\ndp = 'dp'
            [cold]\nfluid = 'ethylene-glycol 30 %'\nt_in = 't3'\nt_out = 't4'\nflow = 'vc'
            [exchanger]\ntype = 'double-pipe'\narrangement = 'counterflow'\ntube_side = 'hot'\nlegs = 4\ntube_conductivity = '50 W/(m K)'
            tube_id = '{bore}'\ntube_od = '{outer}'\nshell_id = '{shell}'\ntube_length = '{length}'"
        )
    };
    let si = rig(
        ["degC", "kg/s", "L/min", "Pa"],
        ["0.6922938665 W/(m K)", "4186.8 J/(kg K)", "961.1078024 kg/m3", "0.0005 Pa s"],
        ["12.7 mm", "15.875 mm", "25.4 mm", "3.048 m"],
        "0.1 K",
    );
    let us = rig(
        ["degF", "lb/h", "gpm", "psi"],
        ["0.4 Btu/(h ft degF)", "1 Btu/(lb degF)", "60 lb/ft3", "0.5 cP"],
        ["1/2 in", "5/8 in", "1 in", "10 ft"],
        "0.18 degF",
    );
    let mut chance = Chance::new(3);
    let (mut in_si, mut in_us) =
        ("t1,t2,t3,t4,mh,vc,dp\n".to_owned(), "t1,t2,t3,t4,mh,vc,dp\n".to_owned());
    for _ in 0..50 {
        let [a, b, c, d, mh, mc] = bench_rig::truth(
            chance.between(200.0, 500.0),
            chance.between(40.0, 90.0),
            chance.between(0.1, 0.3),
            chance.between(0.1, 0.3),
        );
        let (litres, dp, f) = (62.0 * mc, chance.between(1e3, 5e4), |t: f64| 1.8 * t + 32.0);
        in_si += &format!("{a},{b},{c},{d},{mh},{litres},{dp}\n");
        in_us += &format!(
            "{},{},{},{},{},{},{}\n",
            f(a),
            f(b),
            f(c),
            f(d),
            mh * 3600.0 / 0.453_592_37,
            litres / 3.785_411_784,
            dp / 6_894.757_293_168
        );
    }
    let folder = Scratch::new();
    let reduce = |rig: &str, log: &str| {
        points(&["reduce", &folder.write("rig.toml", rig), &folder.write("log.csv", log), "--rows"])
    };
    for (si, us) in reduce(&si, &in_si).iter().zip(reduce(&us, &in_us)) {
        assert!(si["h_shell"].is_number(), "{si}");
        for (name, value) in si.as_object().unwrap() {
            match value.as_f64() {
                Some(value) => assert!(
                    (number(&us[name]) - value).abs() <= 1e-5 * value.abs() + 1e-7,
                    "{name}: {value} and {}",
                    us[name]
                ),
                None => assert_eq!(value, &us[name], "{name}"),
            }
        }
    }
}
