//! The simulator, on every kind of rig and through every protocol.

use super::run::{Folder, RIG};
use crate::support::{Scratch, assert_close, assert_says, hxrig, number, points, project};

/// Records `duration` of the rig's simulation.
fn simulate(rig: &str, duration: &str, scratch: &Scratch) -> Folder {
    hxrig(&[
        "monitor",
        rig,
        "--simulate",
        "--speed",
        "max",
        "--duration",
        duration,
        "--runs",
        &scratch.path("runs"),
    ])
    .success();
    Folder::of(scratch)
}

/// A worked case, with channels in place of its constants.
fn measured(case: &str) -> String {
    let mut text = format!("extends = {:?}\n", project(&format!("rig-configs/{case}.toml")));
    for side in ["hot", "cold"] {
        text += &format!(
            "{side} = {{ t_in = '{side}_in', t_out = '{side}_out', flow = '{side}_flow', dp = '{side}_dp' }}\n"
        );
        text += &format!(
            "channels.{side}_in = {{ unit = 'degF' }}\nchannels.{side}_out = {{}}\nchannels.{side}_flow = {{ unit = 'gpm' }}\nchannels.{side}_dp = {{ unit = 'psi' }}\n"
        );
    }
    text
}

#[test]
fn the_simulated_exchanger_has_its_models_ua() {
    let cases = ["helical-coil", "water-kern", "hydrocarbon-bell-delaware"].map(measured);
    let hairpin = measured("acetone-hairpin") + "exchanger.legs = 6";
    let coil =
        format!("extends = {:?}\nsteady.window = '60 s'", project("rig-configs/coil-09.toml"));
    for text in cases.into_iter().chain([hairpin, coil]) {
        let scratch = Scratch::new();
        let folder = simulate(&scratch.write("rig.toml", &text), "990s", &scratch);
        folder.assert_reduces_to_its_points(3);
        let compared = points(&["compare", &folder.path("rig.toml"), &folder.path("raw.csv")]);
        assert_eq!(folder.column("points.csv", "verdict"), ["accepted"; 3], "{text}");
        let agrees = |point: &&serde_json::Value| {
            (number(&point["ua"]) / number(&point["ua_model"]) - 1.0).abs() < 0.01
        };
        assert!(compared.iter().filter(agrees).count() >= 3, "{text}\n{compared:#?}");
    }
}

#[test]
fn any_rig_can_be_simulated_without_a_simulation_table() {
    let variants = [
        "",
        "hot.flow = 'F'\nchannels.F = { unit = 'L/min', scale = { from = [4, 20], to = [0, 2] } }\nhot.fluid = 'water'",
        "hot = { fluid = 'steam', pressure = 'P', flow = 'F' }\nchannels.P = { unit = 'psig' }\nchannels.F = { unit = 'kg/h' }",
        "cold = { fluid = 'steam', flow = 'F' }\nchannels.F = {}",
        "hot = { fluid = 'air', wet_bulb = 'W', flow = 'F' }\nchannels.W = {}\nchannels.F = { unit = 'cfm' }",
        "cold = { fluid = 'air', relative_humidity = 'H', t_in = ['T3', 'T5'] }\nchannels.H = { unit = '%' }\nchannels.T5 = { unit = 'K' }",
        "channels.T1 = { thermocouple = 'T', cold_junction = 'CJ' }\nchannels.CJ = { rtd = 'pt100' }\nchannels.spare = { column = 9 }",
        "exchanger.ua = '300 W/K'\nexchanger.arrangement = 'crossflow'\nhot.flow = 'F'\nchannels.F = { unit = 'lb/h' }",
    ];
    for variant in variants {
        let scratch = Scratch::new();
        scratch.write("base.toml", RIG);
        let folder = simulate(
            &scratch.write("rig.toml", format!("extends = 'base.toml'\n{variant}")),
            "990s",
            &scratch,
        );
        assert_eq!(
            folder.column("points.csv", "verdict"),
            ["accepted"; 3],
            "{variant}\n{}",
            folder.read("events.log")
        );
        folder.assert_reduces_to_its_points(3);
    }
}

#[test]
fn faults_show_as_they_would_on_a_real_rig() {
    let scratch = Scratch::new();
    let faults = "[simulation]\nua = '400 W/K'\nhold = '400 s'\nfaults = [
        { kind = 'offset', channel = 'T4', size = '-2 K', to = '400 s' },
        { kind = 'open', channel = 'T2', from = '400 s', to = '800 s' },
        { kind = 'dropped-link', from = '1000 s', to = '1020 s' },
    ]";
    let folder = simulate(&scratch.write("rig.toml", format!("{RIG}{faults}")), "1200s", &scratch);
    assert_eq!(folder.column("points.csv", "flags"), ["balance", "", ""]);
    // At NTU 1 and Cr 1 each stream changes by 20 K, and the cold one seems to by 18.
    assert_close(
        folder.column("points.csv", "imbalance")[0].parse().unwrap(),
        2.0 / 19.0,
        0.01,
        "imbalance",
    );
    assert_says(
        &folder.read("events.log"),
        &["settling: `T2` has no readings", "disconnected", "from 1180 samples"],
    );
    folder.assert_reduces_to_its_points(3);
}

#[test]
fn the_demo_needs_no_files_writes_none_and_is_quick_to_its_first_point() {
    let scratch = Scratch::new();
    // At its speed of 40, 15 s are ten minutes of the rig's.
    let mut demo = crate::support::command(&["demo", "--speed", "max", "--duration", "9min"]);
    let run = crate::support::Run::from(demo.current_dir(scratch.path("")).output().unwrap());
    let events = run.success();
    assert!(
        events.lines().any(|line| line.contains("point 1 accepted") && !line.contains("8:59")),
        "{events}"
    );
    assert_eq!(std::fs::read_dir(scratch.path("")).unwrap().count(), 0);
}

#[cfg(target_os = "linux")]
#[test]
fn each_example_is_served_and_monitored_in_its_own_protocol() {
    use super::run::{Background, wait_for};
    let served = |(example, ports, instrument_keys): (&str, usize, &[&str])| {
        let (scratch, rig) = (Scratch::new(), format!("rig-configs/serial/{example}.toml"));
        let quick =
            [&["--set", "steady.window=1.2 s", "--set", "simulation.hold=1 h"], instrument_keys]
                .concat();
        let mut simulator =
            Background::start(crate::support::command(&[&["simulate", &rig], &quick[..]].concat()));
        let paths = wait_for(
            || "the ports".into(),
            || Some(simulator.output()).filter(|paths| paths.lines().count() == ports),
        );
        let ports: Vec<_> = paths.lines().flat_map(|path| ["--port", path]).collect();
        let mut monitor = Background::monitor(&rig, &scratch, &[quick, ports].concat());
        monitor.says("steady: imbalance", 1);
        monitor.stop("TERM");
        simulator.stop("INT");
        let folder = Folder::of(&scratch);
        let ua = folder.column("points.csv", "ua [W/K]");
        folder.assert_reduces_to_its_points(ua.len());
        assert!(
            folder.column("points.csv", "verdict").iter().all(|verdict| verdict == "accepted"),
            "{example}"
        );
        ua.last().unwrap().parse::<f64>().unwrap()
    };
    let often = &["--set", "serial.interval=40 ms"][..];
    let first_often = &["--set", "serial.1.interval=40 ms"][..];
    let examples = [
        ("lines", 1, &[][..]),
        ("bench", 1, &[]),
        ("scpi", 1, often),
        ("modbus", 1, often),
        ("dcon", 1, often),
        ("two-instruments", 2, &[]),
        ("keysight-lan", 1, often),
        ("labjack", 1, often),
        ("labjack", 1, &["--set", "serial.interval=40 ms", "--set", "serial.framing=rtu"]),
        (
            "julabo",
            2,
            &[
                "--set",
                "serial.1.interval=40 ms",
                "--set",
                "serial.1.pause=0 s",
                "--set",
                "serial.1.parity=none",
                "--set",
                "serial.1.data_bits=8",
            ],
        ),
        ("huber", 2, first_often),
        ("alicat", 2, first_often),
        ("bronkhorst", 2, first_often),
        ("omega-platinum", 2, first_often),
    ];
    let uas = std::thread::scope(|scope| {
        examples.map(|example| scope.spawn(move || served(example))).map(|run| run.join().unwrap())
    });
    uas.iter().for_each(|&ua| assert_close(ua, uas[0], 0.02, "the same exchanger's UA"));
}
