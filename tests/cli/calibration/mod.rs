//! `hxrig calibrate`, and the rigs that use what it writes.

mod coverage;
mod refusals;

use serde_json::Value;

use crate::support::*;

const BATH: &str = "[channels]
a = { unit = 'degC' }
b = { unit = 'degC' }
ref = { unit = 'degC', uncertainty = '0.05 K' }
";

/// Its duty is a thousand times the difference of `a` and `b`.
const RIG: &str = "calibration = 'cal.toml'
[channels]
a = { unit = 'degC' }
b = { unit = 'degC' }
[hot]
fluid = { heat_capacity = '1000 J/(kg K)' }
t_in = 'a'
t_out = 'b'
flow = '1 kg/s'
";

const CALIBRATE: &str = "calibrate bath.toml bath.csv --reference ref -o cal.toml";

/// Three minutes at each of these levels, with the cells that `row` gives for a level and a ripple.
fn bath_log(header: &str, levels: &[f64], row: impl Fn(f64, f64) -> Vec<f64>) -> String {
    let line = |index: usize| {
        let cells = row(levels[index / 36], 0.004 * ((index * index) as f64).sin());
        cells.iter().fold((5 * index).to_string(), |line, cell| format!("{line},{cell:.5}")) + "\n"
    };
    format!("time,{header}\n{}", (0..36 * levels.len()).map(line).collect::<String>())
}

/// `a` reads 0.3 K and 1 % high, and `b` 0.2 K low. In `data.csv` they are truly at 50 and 40 °C.
fn bath() -> Scratch {
    let folder = Scratch::new();
    folder.write("bath.toml", BATH);
    let row = |t, ripple: f64| vec![t, 0.3 + 1.01 * t + ripple, t - 0.2 - ripple / 2.0];
    folder.write("bath.csv", bath_log("ref,a,b", &[10.0, 25.0, 40.0, 55.0, 70.0], row));
    folder.write("rig.toml", RIG);
    folder.write("data.csv", "a,b\n50.8,39.8\n");
    folder
}

fn calibrated() -> Scratch {
    let folder = bath();
    folder.run(CALIBRATE).success();
    folder
}

fn first(folder: &Scratch, more: &str) -> Value {
    folder.points(format!("reduce rig.toml data.csv --rows {more}").trim_end()).remove(0)
}

#[track_caller]
fn assert_near(found: &Value, expected: f64, within: f64) {
    assert!((number(found) - expected).abs() <= within, "{found} is not {expected} ± {within}");
}

#[test]
fn the_reference_s_error_cancels_in_a_duty_and_each_error_has_its_name() {
    let folder = bath();
    assert_says(
        &folder.run(CALIBRATE).success(),
        &["2 channels against `ref`, from 5 plateaus", "residual [K]"],
    );
    let point = first(&folder, "");
    assert_near(&point["t_hot_in"], 50.0, 0.002);
    assert_near(&point["q"], 10_000.0, 3.0);
    assert_near(&point["t_hot_in_u95"], 0.05, 0.001);
    assert_near(&point["q_u95"], 1.5, 1.5);
    let budget =
        |of: &str| folder.run(&format!("explain rig.toml data.csv --rows --of {of}")).success();
    assert_says(&budget("t_hot_in"), &["reference ref calibration"]);
    assert_says(
        &budget("q"),
        &["a offset calibration", "a slope calibration", "b offset calibration"],
    );
    let drifting = first(
        &folder,
        "--set channels.a.drift=0.03K --set channels.b.drift=0.04K --monte-carlo 2000",
    );
    assert_near(&drifting["q_u95"], 50.0, 0.1);
    assert_near(&drifting["q_u95_mc"], 50.0, 4.0);
}

#[test]
fn the_reference_s_error_enters_a_fit_as_one_that_all_points_share() {
    let folder = calibrated();
    let rows: String = [20.0, 30.0, 40.0, 50.0, 60.0]
        .map(|t| format!("{},{},{t}\n", 0.3 + 1.01 * t, t - 5.2))
        .concat();
    folder.write("data.csv", format!("a,b,x\n{rows}"));
    let line = "fit|rig.toml|data.csv|--rows|--set|channels.x={}|--y|t_hot_in|--formula|c + d*x|--start|c=1,d=1|--format|json";
    let fit = folder.run(line).json();
    let half_width = |name: &str| {
        let ends = &fit["fits"][0]["parameters"][name]["ci95"];
        (number(&ends[1]) - number(&ends[0])) / 2.0
    };
    assert!((half_width("c") - 0.05).abs() < 0.002 && half_width("d") < 1e-4, "{fit}");
}

#[test]
fn a_later_file_wins_and_two_references_do_not_cancel() {
    let folder = calibrated();
    folder.write(
        "again.csv",
        bath_log("ref,b", &[20.0, 40.0, 60.0], |t, ripple| vec![t, t - 0.5 + ripple]),
    );
    // The rig file's own calibration of `b` plays no part in the new one.
    folder.run("calibrate|rig.toml|again.csv|--set|channels.ref={unit='degC',uncertainty='0.05 K'}|--reference|ref|--channels|b|-o|later.toml").success();
    let both = first(&folder, "--set calibration=['cal.toml','later.toml']");
    assert_near(&both["t_hot_out"], 40.3, 0.002);
    assert_near(&both["q_u95"], 50.0 * 2.0_f64.sqrt(), 0.5);
    assert_near(
        &first(&folder, "--set calibration=['later.toml','cal.toml']")["t_hot_out"],
        40.0,
        0.002,
    );
    assert_near(&first(&folder, "--set calibration=[]")["t_hot_out"], 39.8, 1e-9);
}

#[test]
fn a_reference_that_stays_in_the_rig_shares_its_own_error() {
    let folder = bath();
    let rig = RIG.replace("b = { unit = 'degC' }", "b = { unit = 'degC', uncertainty = '0.5 K' }");
    folder.write("rig.toml", &rig);
    folder
        .run("calibrate rig.toml bath.csv --set calibration=[] --reference b -o cal.toml")
        .success();
    let point = first(&folder, "");
    assert_near(&point["q"], 10_000.0, 3.0);
    assert!(number(&point["q_u95"]) < 5.0 && number(&point["t_hot_in_u95"]) > 0.499, "{point}");
}

#[test]
fn a_flow_meter_is_calibrated_by_weighing_and_in_another_unit() {
    let folder = Scratch::new();
    folder.write(
        "bath.toml",
        "[channels]
        meter = { unit = 'kg/h' }
        mass = { unit = 'kg', uncertainty = '0.3 %' }
        seconds = { unit = 's', uncertainty = '0.4 %' }
        ref = { formula = 'mass / seconds', unit = 'kg/s' }",
    );
    // The meter reads 4 % low.
    folder.write(
        "bath.csv",
        "meter,mass,seconds\n345.6,10,100\n691.2,10,50\n1382.4,20,50\n2764.8,20,25\n",
    );
    folder.run(&format!("{CALIBRATE} --rows")).success();
    folder.write(
        "rig.toml",
        RIG.replace("'1 kg/s'", "'meter'")
            .replace("[channels]", "[channels]\nmeter = { unit = 'kg/h' }"),
    );
    folder.write("data.csv", "a,b,meter\n50,40,1036.8\n50,40,2900\n");
    let points = folder.points("reduce rig.toml data.csv --rows");
    assert_near(&points[0]["m_hot"], 0.3, 1e-8);
    assert_near(&points[0]["m_hot_u95"], 0.005 * 0.3, 1e-6);
    assert_eq!([0, 1].map(|at| points[at]["flags"].to_string()), ["[]", "[\"out-of-range\"]"]);
}

#[test]
fn a_signal_in_degrees_fahrenheit_keeps_its_offset_and_what_is_not_in_the_bath_is_left_out() {
    let folder = Scratch::new();
    let channel = "a = { unit = 'degF', polynomial = [32, 18], offset = '0.5 K' }";
    folder.write("bath.toml", format!("[channels]\n{channel}\nref = {{ unit = 'K' }}\nroom = {{ unit = 'degC' }}\nmean = {{ formula = '(a + room)/2', unit = 'degC' }}"));
    let row = |t: f64, ripple: f64| vec![t + 273.15, (t + 2e-4 * t * t + ripple) / 10.0, 21.0];
    folder.write("bath.csv", bath_log("ref,a,room", &[10.0, 25.0, 40.0, 55.0, 70.0], row));
    let run = folder.run(CALIBRATE);
    assert_says(&run.stderr, &["`room` do not follow", "has no `uncertainty`"]);
    assert_says(&run.success(), &["1 channel against"]);
    folder.write(
        "rig.toml",
        RIG.replace("a = { unit = 'degC' }", &channel.replace("0.5 K", "500 mK")),
    );
    folder.write("data.csv", "a,b\n5.05,40\n");
    assert_near(&first(&folder, "")["t_hot_in"], 50.0, 0.003);
}

#[test]
fn a_slope_that_is_likely_but_not_sure_is_left_out_and_said() {
    let folder = bath();
    // The slope is 3.6 standard errors, and Student's t for three degrees of freedom is 3.18 at 5 % and 5.84 at 1 %.
    folder.write(
        "bath.csv",
        "ref,a,b\n10,10.00,10\n20,20.03,20\n30,30.02,30\n40,40.04,40\n50,50.06,50\n",
    );
    let run = folder.run("calibrate bath.toml bath.csv --rows --reference ref --format json");
    assert_says(&run.stderr, &["A higher degree would fit `a` better"]);
    assert_eq!(run.json()["channels"][0]["degree"], 0);
}

#[test]
fn a_channel_s_mean_does_not_hide_the_channel() {
    let run = bath().run("reduce bath.toml bath.csv --where ref>30");
    assert_says(&run.stderr, &["Left out"]);
    assert!(!run.stderr.contains("both a result and a channel"), "{}", run.stderr);
}

#[test]
fn an_excluded_plateau_is_in_no_calibration() {
    let folder = bath();
    let row =
        |t, ripple: f64| vec![t, 0.3 + 1.01 * t + ripple, t - if t == 40.0 { 1.5 } else { 0.2 }];
    folder.write("bath.csv", bath_log("ref,a,b", &[10.0, 25.0, 40.0, 55.0, 70.0], row));
    assert_says(&folder.run(CALIBRATE).stderr, &["residuals of `b` are well above"]);
    folder.run("note|bath.toml|bath.csv|--point|3|--exclude|b was out of the water").success();
    assert_says(&folder.run(CALIBRATE).stderr, &["Left out 1 point"]);
    assert_near(&first(&folder, "")["t_hot_out"], 40.0, 1e-6);
}

#[test]
fn a_plan_drives_a_bath_and_a_run_folder_keeps_its_calibration() {
    let folder = bath();
    let plan = "outputs.bath = { write = 'BATH {}', unit = 'degC', range = [5, 80], safe = 20, drives = 'ref' }
        plan.grid.bath = [20, 40, 60]
        simulation.faults = [{ kind = 'offset', channel = 'a', size = '0.8 K' }, { kind = 'offset', channel = 'b', size = '-0.2 K' }]";
    folder.write("bath.toml", format!("{plan}\n{BATH}"));
    folder.run("check bath.toml").success();
    folder.run("monitor bath.toml --plan --simulate --speed max --runs baths").success();
    folder.run("calibrate bath.toml baths/*/raw.csv --reference ref -o cal.toml").success();
    assert_near(&first(&folder, "")["q"], 10_000.0, 40.0);

    folder.write("steady.csv", bath_log("a,b", &[0.0], |_, _| vec![50.8, 39.8]));
    let expected = folder.points("reduce rig.toml steady.csv").remove(0);
    folder.run("monitor rig.toml --replay steady.csv --speed max").success();
    std::fs::remove_file(folder.path("cal.toml")).unwrap();
    let run = files(folder.path("runs").as_ref(), "toml").remove(0);
    let again =
        points(&["reduce", run.to_str().unwrap(), run.with_file_name("raw.csv").to_str().unwrap()])
            .remove(0);
    assert_eq!([&again["q"], &again["q_u95"]], [&expected["q"], &expected["q_u95"]]);
}

#[test]
fn the_report_names_the_instruments_and_a_point_after_the_due_date_is_flagged() {
    let folder = calibrated();
    let instrument = "instrument = { model = '<Pt100>', serial_number = 'A-17', calibrated = 2026-04-12, due = 2027-04-12 }";
    folder.write(
        "rig.toml",
        RIG.replace("a = { unit = 'degC'", &format!("a = {{ unit = 'degC', {instrument}")),
    );
    assert_says(
        &folder.run("reduce rig.toml data.csv --rows").stderr,
        &["no instrument's `due` date is checked"],
    );
    folder.write(
        "data.csv",
        "time,a,b\n2027-04-12 23:00:00,50.8,39.8\n2027-04-13 01:00:00,50.8,39.8\n",
    );
    let points = folder.points("reduce rig.toml data.csv --rows --strict");
    assert_eq!([0, 1].map(|at| points[at]["flags"].to_string()), ["[]", "[\"calibration-due\"]"]);
    let page = folder.run("report rig.toml data.csv --rows -o -").success();
    assert_says(
        &page,
        &["&lt;Pt100", "A-17", "from its calibration", "cal.toml", "against this reference"],
    );
}

#[test]
fn a_stored_calibration_and_stored_notes_still_open() {
    let folder = Scratch::copy_of(&project("tests/fixtures/format-3/calibrated"));
    let points = folder.points("reduce rig.toml data.csv --rows");
    assert_near(&points[0]["q"], 5000.0, 1.0);
    assert_near(&points[0]["t_hot_in_u95"], 0.05, 0.001);
    assert_says(&points[1].to_string(), &["excluded", "a slip of the pen"]);
}
