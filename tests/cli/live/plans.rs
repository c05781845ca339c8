//! Whole campaigns on the simulator: run, resumed and checked beforehand.

use std::fs;

use super::run::{Background, Folder, RIG, column, wait_for};
use crate::support::{Run, Scratch, assert_close, assert_says, command, hxrig, json, number};

const BATH: &str = "outputs.bath = { write = 'BATH {}', reply = 'OK', unit = 'degC', range = [5, 80], safe = 20, drives = 'T1' }";
const STEPS: &str = "plan.grid = { bath = [40, 50, 60, 70] }";

fn rig(scratch: &Scratch, keys: &[&str]) -> String {
    scratch.write("base.toml", RIG);
    scratch.write("rig.toml", format!("extends = 'base.toml'\n{}", keys.join("\n")))
}

fn simulate(rig: &str, scratch: &Scratch, more: &[&str]) -> Run {
    let args =
        ["monitor", rig, "--plan", "--simulate", "--speed", "max", "--runs", &scratch.path("runs")];
    hxrig(&[&args, more].concat())
}

/// The `step` and the hot inlet, to the nearest degree, of the points that these folders reduce to.
fn campaign(folders: &[&Folder]) -> Vec<(u32, f64)> {
    let (rig, logs) = (
        folders[0].path("rig.toml"),
        folders.iter().map(|own| own.path("raw.csv")).collect::<Vec<_>>(),
    );
    let args =
        ["reduce", &rig, "--format", "csv"].into_iter().chain(logs.iter().map(String::as_str));
    let table = hxrig(&args.collect::<Vec<_>>()).success();
    let inlets = column(&table, "t_hot_in [degC]")
        .into_iter()
        .map(|cell| cell.parse::<f64>().unwrap().round());
    column(&table, "step").iter().map(|cell| cell.parse().unwrap()).zip(inlets).collect()
}

const WHOLE: [(u32, f64); 4] = [(1, 40.0), (2, 50.0), (3, 60.0), (4, 70.0)];

/// `hxrig simulate`, and its port.
fn serve(rig: &str) -> (Background, String) {
    let served = Background::start(command(&["simulate", rig]));
    let port = wait_for(|| "a port".into(), || served.output().lines().next().map(String::from));
    (served, port)
}

const QUICK: &str =
    "steady.window = '1 s'\nsimulation = { interval = '20 ms', lag = '0.1 s' }\nplan.wait = '1 s'";

#[test]
fn a_plan_runs_unattended_over_modbus() {
    let scratch = Scratch::new();
    let bus = "serial = { protocol = 'modbus', address = 1, register = 30001, type = 'int16', factor = 0.01, interval = '40 ms', fields = ['T1', 'T2', 'T3', 'T4'] }
        outputs.bath = { register = 40001, factor = 0.1, read_back = true, unit = 'degC', range = [5, 80], safe = 20, drives = 'T1' }";
    let rig = rig(&scratch, &[bus, STEPS, QUICK]);
    let (_served, port) = serve(&rig);
    assert_eq!(Background::monitor(&rig, &scratch, &["--plan", "--port", &port]).status(), Some(0));
    let folder = Folder::of(&scratch);
    let mut points = campaign(&[&folder]);
    // A busy machine can break a step's stretch in two.
    points.dedup();
    assert_eq!(points, WHOLE);
    assert_eq!(folder.reduced(), folder.read("points.csv"));
    assert!(folder.read("report.html").contains("</html>"));
}

#[test]
fn a_run_over_text_that_is_killed_at_step_3_is_resumed() {
    let (scratch, later) = (Scratch::new(), Scratch::new());
    let rig = rig(&scratch, &[BATH, STEPS, QUICK]);
    let (_served, port) = serve(&rig);
    let mut monitor = Background::monitor(&rig, &scratch, &["--plan", "--port", &port]);
    monitor.says("= 60 degC: answered OK", 1);
    monitor.kill();
    let first = Folder::of(&scratch);
    let mut resumed = Background::monitor(
        &rig,
        &later,
        &["--plan", "--port", &port, "--resume", &first.path("")],
    );
    assert_eq!(resumed.status(), Some(0), "{}", resumed.output());
    let second = Folder::of(&later);
    assert!(!second.read("events.log").contains("Step 2"));
    let mut points = campaign(&[&first, &second]);
    points.dedup();
    assert_eq!(points, WHOLE);
    assert_eq!(second.read("report.html").matches("raw.csv</td>").count(), 2);
}

#[test]
fn a_resumed_run_knows_the_runs_before_it_and_retakes_a_discarded_point() {
    let scratches = [(); 4].map(|()| Scratch::new());
    let rig = rig(&scratches[0], &[BATH, STEPS]);
    simulate(&rig, &scratches[0], &["--duration", "7min"])
        .fails(1, &["stopped at step 3", "--resume"]);
    let first = Folder::of(&scratches[0]);
    let listed: Vec<_> =
        first.read("points.csv").lines().take(2).map(|line| format!("{line}\n")).collect();
    fs::write(first.path("discarded.csv"), listed.concat()).unwrap();
    simulate(&rig, &scratches[1], &["--resume", &first.path(""), "--duration", "4min"])
        .fails(1, &["2 of 4"]);
    let second = Folder::of(&scratches[1]);
    let last = simulate(&rig, &scratches[2], &["--resume", &second.path("")]);
    assert_says(&last.stderr, &["5 points, 1 rejected"]);
    last.success();
    let third = Folder::of(&scratches[2]);
    assert_eq!(
        campaign(&[&first, &second, &third]),
        [WHOLE[0], WHOLE[1], WHOLE[0], WHOLE[2], WHOLE[3]]
    );
    assert_says(
        &third.read("report.html"),
        &["Excluded points", "discarded during the run", "(simulated)</h1>"],
    );
    // The numbers go on from the earlier runs', and each folder lists only its own points.
    assert_eq!(
        [&second, &third].map(|folder| folder.column("points.csv", "point")),
        [vec!["3"], vec!["4", "5"]]
    );

    let again = |more: &[&str]| {
        simulate(&rig, &scratches[3], &[&["--resume", &third.path("")], more].concat())
    };
    again(&[]).fails(0, &["nothing to run"]);
    again(&["--set", "plan.grid.bath=[40, 50, 60, 75]"]).fails(2, &["the plan has changed"]);
    hxrig(&[
        "monitor",
        &rig,
        "--plan",
        "--port",
        &scratches[3].path("port"),
        "--resume",
        &third.path(""),
    ])
    .fails(2, &["a simulated run"]);
    hxrig(&["monitor", &rig, "--plan", "--replay", &third.path("raw.csv")]).fails(2, &["--replay"]);
    assert!(!fs::exists(scratches[3].path("runs")).unwrap());
}

#[test]
fn a_step_that_is_rejected_twice_is_passed_over_and_hand_settings_mix_with_outputs() {
    let scratch = Scratch::new();
    let keys = "plan.steps = [{ bath = 60, T3 = 10 }, { T3 = 15 }]
        simulation.faults = [{ kind = 'offset', channel = 'T4', size = '4 K', to = '330 s' }]";
    simulate(&rig(&scratch, &[BATH, keys]), &scratch, &[]).fails(1, &["step 1 (rejected twice)"]);
    let folder = Folder::of(&scratch);
    assert_eq!(folder.column("points.csv", "step"), ["1", "1", "2"]);
    assert_eq!(folder.column("points.csv", "verdict"), ["rejected", "rejected", "accepted"]);
    assert_says(&folder.read("events.log"), &["Step 2 of 2: set T3 to 15 degC (now "]);
    folder.assert_reduces_to_its_points(3);
}

#[test]
fn a_plan_whose_points_miss_a_limit_ends_with_1() {
    for (most, status) in [(55, 0), (45, 1)] {
        let scratch = Scratch::new();
        let limit =
            format!("limits = [{{ where = 'step == 2', result = 'T1', max = '{most} degC' }}]");
        let run = simulate(
            &rig(&scratch, &[BATH, "plan.grid = { bath = [60, 50] }", &limit]),
            &scratch,
            &[],
        );
        run.fails(
            status,
            if status == 1 { &["do not meet the limits", "FAIL: `T1` is"] } else { &[] },
        );
        let verdict = if status == 1 { "FAIL" } else { "PASS" };
        assert_says(&Folder::of(&scratch).read("report.html"), &[verdict]);
        assert_says(&Folder::of(&scratch).read("events.log"), &[&format!("limits: {verdict}")]);
    }
}

#[test]
fn the_certificate_of_a_run_tells_of_its_trip() {
    let scratch = Scratch::new();
    let keys = "channels.T1.trip = [0, 55]\nlimits = [{ result = 'ua', min = '1 W/K' }]";
    simulate(&rig(&scratch, &[BATH, STEPS, keys]), &scratch, &[]).fails(1, &["tripped"]);
    scratch.run("verify rig.toml runs/*/raw.csv -o test.html").success();
    assert_says(&scratch.read("test.html"), &["above its trip limit", "simulated"]);
}

#[test]
fn the_order_of_outputs_and_of_the_grid_survives_extends_and_the_run_folder() {
    let (scratch, later) = (Scratch::new(), Scratch::new());
    let chiller = "outputs.chiller = { write = 'C {}', unit = 'degC', range = [5, 30], safe = 25, drives = 'T3' }";
    scratch.write("lower.toml", format!("{chiller}\nplan.grid.chiller = [10, 15]\n{RIG}"));
    let rig = scratch
        .write("rig.toml", format!("extends = 'lower.toml'\n{BATH}\nplan.grid.bath = [50, 60]"));
    let writes = |rig: &str, scratch: &Scratch| {
        let events = simulate(rig, scratch, &[]).success();
        let write = |line: &str| {
            Some(line.split_once("write `")?.1.split(" degC").next()?.replace("` = ", " "))
        };
        events.lines().filter_map(write).collect::<Vec<_>>().join(", ")
    };
    let expected = "chiller 10, bath 50, chiller 10, bath 60, chiller 15, bath 50, chiller 15, bath 60, bath 20, chiller 25";
    assert_eq!(writes(&rig, &scratch), expected);
    assert_eq!(writes(&Folder::of(&scratch).path("rig.toml"), &later), expected);
}

#[test]
fn check_gives_each_steps_outlets_and_says_which_the_instruments_cannot_judge() {
    let scratch = Scratch::new();
    let keys = "channels.T1 = { trip = [0, 55] }\nchannels.T2 = { uncertainty = '0.5 K' }
        simulation = { ua = '400 W/K', points = [{ T3 = 20 }] }\nplan.grid.bath = [30, 60]";
    let rig = rig(&scratch, &[BATH, keys]);
    // Balanced counterflow at an NTU of 1 has ε = 1/2, so each stream changes by half of the span.
    for (step, change) in json(&["check", &rig])["plan"].as_array().unwrap().iter().zip([5.0, 20.0])
    {
        assert_close(number(&step["t_cold_out"]), 20.0 + change, 1e-6, "the outlet");
        assert_close(number(&step["imbalance_u95"]), 0.5 / change, 1e-3, "the imbalance's limit");
        assert_eq!(
            (&step["imbalance_dominant"], &step["balance_resolved"]),
            (&"T2".into(), &(change > 10.0).into())
        );
    }
    assert_says(
        &hxrig(&["check", &rig]).success(),
        &["At step 1 the imbalance is uncertain", "At step 2, `T1` is above its trip"],
    );
    let unknown = ["--set", "outputs.bath.unit=Hz"];
    hxrig(&[&["check", &rig][..], &unknown].concat()).fails(0, &["cannot be simulated"]);
    simulate(&rig, &scratch, &unknown).fails(2, &["not of the same kind"]);
}
