//! How a plan leaves the rig, when its end goes wrong.

use super::bench::{Bench, LONG_HOLD, POLLED, REPLIES};
use crate::support::assert_says;

#[test]
fn a_safe_value_that_needs_no_answer_and_is_refused_is_not_called_safe() {
    std::thread::scope(|scope| {
        for (keys, answer) in
            [(POLLED, "-09 COMMAND NOT ALLOWED\n"), (POLLED, "-09\n"), ("", "?\n")]
        {
            scope.spawn(move || {
                let bench = Bench::new(&[keys]);
                bench.plant().refusal = Some(("HEAT 20", usize::MAX, answer));
                assert_eq!(bench.start(&[]).status(), Some(1));
                let doubt = format!("CHECK THE RIG: `heater` was sent its safe value of 20 degC, but the instrument answered `{}`", answer.trim());
                assert_says(&bench.folder().read("events.log"), &[&doubt, "`pump` was only sent its safe value"]);
                let status = bench.status();
                assert_eq!((&status["state"], &status["may_be_on"]), (&"unsafe".into(), &["heater"].into()));
            });
        }
    });
}

#[test]
fn the_pump_waits_for_a_heater_that_is_busy_or_whose_connection_is_half_open() {
    for keys in [REPLIES, ""] {
        let bench = Bench::new(&[POLLED, keys, LONG_HOLD]);
        let mut monitor = bench.heating(&[]);
        let mut plant = bench.plant();
        match keys {
            REPLIES => plant.refusal = Some(("HEAT", 1, "BUSY\n")),
            _ => plant.dead_peer = plant.peer,
        }
        (plant.taken, plant.probe) = (Vec::new(), Some("90"));
        drop(plant);
        assert_eq!(monitor.status(), Some(1));
        bench.plant().taken.dedup();
        assert_eq!(bench.plant().taken, ["HEAT 20", "PUMP 0"]);
    }
}

#[test]
fn a_pump_runs_on_after_its_heater_while_the_readings_go_on() {
    let bench = Bench::new(&[
        POLLED,
        REPLIES,
        "outputs.pump.safe_after = 'heater'\noutputs.pump.run_on = '2 s'",
    ]);
    assert_eq!(bench.start(&[]).status(), Some(0));
    let heard = bench.mock.heard_when();
    let [heater, pump] =
        ["HEAT 20", "PUMP 0"].map(|line| heard.iter().position(|(_, own)| own == line).unwrap());
    assert!((heard[pump].0 - heard[heater].0).as_secs_f64() > 1.9 && pump - heater > 5);
    assert_says(
        &bench.folder().read("events.log"),
        &["`pump` is confirmed at its safe value of 0"],
    );
}

#[test]
fn a_resumed_run_ends_with_the_safe_values_though_it_has_no_step_left_or_no_sensor() {
    let bench = Bench::new(&[
        POLLED,
        REPLIES,
        "outputs.pump.safe_after = 'heater'\noutputs.pump.run_on = '1 s'",
    ]);
    let mut monitor = bench.start(&[]);
    monitor.says("the plan is finished", 1);
    monitor.kill();
    let status = bench.status();
    assert!(
        status["state"] == "dead" && status["may_be_on"].to_string().contains("pump"),
        "{status}"
    );
    bench.plant().heater = 60.0;
    assert_eq!(bench.start(&["--resume", &bench.folder().path("")]).status(), Some(0));
    assert!(bench.is_safe() && bench.status()["state"] == "ended");

    let bench = Bench::new(&[POLLED, REPLIES, LONG_HOLD]);
    bench.heating(&[]).kill();
    bench.plant().probe = Some("nan");
    assert_eq!(bench.start(&["--resume", &bench.folder().path("")]).status(), Some(1));
    assert!(bench.is_safe() && bench.status()["state"] == "tripped");
}

#[cfg(target_os = "linux")]
#[test]
fn every_signal_that_can_be_caught_leaves_the_rig_safe() {
    for signal in ["XCPU", "PWR", "VTALRM", "IO", "RTMIN", "ABRT"] {
        let bench = Bench::new(&[POLLED, REPLIES, LONG_HOLD]);
        let mut monitor = bench.heating(&[]);
        super::run::send_signal(signal, monitor.child.id());
        assert!(monitor.status() == Some(1) && bench.is_safe(), "{signal}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_plan_ends_though_nothing_reads_what_it_prints() {
    use std::io::Write;
    let (bench, (_unread, mut pipe)) =
        (Bench::new(&[POLLED, REPLIES, LONG_HOLD]), std::io::pipe().unwrap());
    let both = [(); 2].map(|()| pipe.try_clone().unwrap());
    std::thread::spawn(move || pipe.write_all(&vec![0; 1 << 21]));
    let runs = bench.scratch.path("runs");
    let [stdout, stderr] = both;
    let mut command = crate::support::command(&[
        "monitor",
        &bench.rig,
        "--plan",
        "--port",
        &bench.mock.port,
        "--runs",
        &runs,
    ]);
    let mut child = command.stdout(stdout).stderr(stderr).spawn().unwrap();
    bench.wait_for_heat();
    bench.plant().probe = Some("90");
    let status = super::run::wait_for(|| "its end".into(), || child.try_wait().unwrap());
    assert!(status.code() == Some(1) && bench.is_safe());
}
