//! What reaches an instrument that is not hxrig's own simulator, on each way out of a plan.

use std::io::Write;
use std::sync::{Arc, Mutex};

use super::mock::{Mock, Watched, with_crc};
use super::run::wait_for;
use crate::support::assert_says;

const KEYS: &str = "
channels.T1 = { unit = 'degC', trip = [0, 85], valid = [0, 90] }
serial = { poll = 'READ', interval = '50 ms', timeout = '2 s', fields = ['T1', 'T2', 'T3', 'T4'] }
outputs.pump = { write = 'PUMP {}', decimals = 0, reply = 'OK', range = [0, 9], safe = 0 }
outputs.bath = { write = 'BATH {}', decimals = 1, reply = 'OK', unit = 'degC', range = [5, 80], safe = 20, drives = 'T1' }
plan.steps = [{ bath = 50, pump = 3 }, { bath = 60 }]
plan.wait = '0.2 s'
";
const LONG_HOLD: &str = "plan.hold = '30 min'";
const FIRST: [&str; 2] = ["PUMP 3", "BATH 50.0"];
const SAFE: [&str; 2] = ["BATH 20.0", "PUMP 0"];

/// A bath that takes its set-point at once, and a monitor of it.
struct Bath {
    mock: Mock,
    run: Watched,
    /// What the probe sends in place of the bath's temperature.
    probe: Arc<Mutex<Option<&'static str>>>,
}

impl Bath {
    /// It refuses the commands that begin as `refused` does.
    fn start(keys: &str, flags: &[&str], refused: &'static str) -> Self {
        let probe = Arc::new(Mutex::new(None::<&str>));
        let (fault, mut level) = (probe.clone(), 45.0);
        let mock = Mock::text(move |line| match line.split_once(' ') {
            _ if line.starts_with(refused) => "ERROR\n".into(),
            Some((name, value)) => {
                level = if name == "BATH" { value.parse().unwrap() } else { level };
                "OK\n".into()
            }
            None => format!(
                "{},{},20,30\n",
                fault.lock().unwrap().map_or(level.to_string(), String::from),
                level - 10.0
            ),
        });
        Self { run: Watched::start(&format!("{KEYS}{keys}"), &[&mock], flags), mock, probe }
    }

    /// One that is holding its first step.
    fn holding() -> Self {
        let bath = Self::start(LONG_HOLD, &["--plan"], "none");
        bath.run.monitor.says("steady:", 1);
        bath
    }

    fn writes(&self) -> Vec<String> {
        self.mock.heard().into_iter().filter(|line| line != "READ").collect()
    }

    #[track_caller]
    fn ends(&mut self, status: i32, writes: &[&[&str]], saying: &[&str]) {
        assert_eq!(self.run.monitor.status(), Some(status), "{}", self.run.monitor.output());
        assert_eq!(self.writes(), writes.concat());
        assert_says(&self.run.folder.read("events.log"), saying);
    }
}

#[test]
fn a_plan_sets_its_outputs_in_order_and_ends_with_the_safe_values_in_reverse() {
    let mut bath = Bath::start("", &["--plan"], "none");
    bath.ends(
        0,
        &[&FIRST, &["PUMP 3", "BATH 60.0"], &SAFE],
        &["write `bath` = 60 degC: sent BATH 60.0", "(safe): answered OK"],
    );
    assert_eq!(bath.run.folder.column("points.csv", "step"), ["1", "2"]);
    assert_eq!(bath.run.folder.column("points.csv", "t_hot_in [degC]"), ["50.0", "60.0"]);
    bath.run.folder.assert_reduces_to_its_points(2);
}

#[test]
fn without_the_flag_nothing_is_written_and_a_trip_is_an_alarm() {
    let mut bath = Bath::start("", &["--duration", "3s"], "none");
    *bath.probe.lock().unwrap() = Some("86");
    bath.ends(0, &[], &["ALARM: `T1` is above its trip limit of 85 degC"]);
}

#[test]
fn nothing_is_written_while_a_trip_has_no_reading() {
    let keys = "channels.guard = { unit = 'degC', trip = [0, 85] }";
    Bath::start(keys, &["--plan", "--duration", "2s"], "none").ends(
        1,
        &[],
        &["no output was written"],
    );
}

#[test]
fn a_trip_sees_a_reading_that_is_not_valid() {
    let mut bath = Bath::holding();
    *bath.probe.lock().unwrap() = Some("95");
    bath.ends(1, &[&FIRST, &SAFE], &["tripped: `T1` is above its trip limit of 85 degC, at 95"]);
}

#[test]
fn a_lost_sensor_ends_the_plan_safely() {
    let mut bath = Bath::holding();
    *bath.probe.lock().unwrap() = Some("nan");
    bath.ends(1, &[&FIRST, &SAFE], &["`T1`, which has a trip limit, has no reading"]);
}

#[test]
fn a_safe_value_that_a_silent_instrument_may_not_have_heard_is_said_loudly() {
    let mut is_set = false;
    let mock = Mock::text(move |line| {
        is_set |= line != "READ";
        if is_set { String::new() } else { "50,40,20,30\n".into() }
    });
    let keys = "channels.T1.trip = [0, 85]
        serial = { poll = 'READ', interval = '50 ms', fields = ['T1', 'T2', 'T3', 'T4'] }
        outputs.fan = { write = 'FAN {}', decimals = 0, range = [0, 9], safe = 0 }
        plan.steps = [{ fan = 5 }]";
    let mut run = Watched::start(keys, &[&mock], &["--plan"]);
    assert_eq!(run.monitor.status(), Some(1));
    assert_eq!(mock.heard().iter().rfind(|line| *line != "READ").unwrap(), "FAN 0");
    assert_says(&run.folder.read("events.log"), &["has no reading", "ALARM: CHECK THE RIG"]);
}

#[test]
fn a_failed_write_ends_the_plan_safely() {
    Bath::start("", &["--plan"], "BATH 50").ends(
        1,
        &[&FIRST, &["BATH 50.0"; 2], &SAFE],
        &["`bath` could not be set to 50 degC"],
    );
}

#[test]
fn a_safe_value_that_is_refused_holds_up_the_next_only_for_a_while_and_is_status_3() {
    let mut bath = Bath::start(LONG_HOLD, &["--plan", "--duration", "3s"], "BATH 20");
    assert_eq!(bath.run.monitor.status(), Some(3));
    let mut writes = bath.writes();
    writes.dedup();
    assert_eq!(writes, [&FIRST[..], &SAFE, &["BATH 20.0"]].concat());
    assert_says(
        &bath.run.folder.read("events.log"),
        &["THE RIG MAY NOT BE SAFE: hxrig could not set `bath` to 20 degC"],
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_signal_ends_the_plan_safely_and_ctrl_z_does_nothing() {
    use super::run::send_signal;
    for signal in ["INT", "TERM", "QUIT"] {
        let mut bath = Bath::holding();
        for signal in ["TSTP", signal] {
            send_signal(signal, bath.run.monitor.child.id());
        }
        bath.ends(1, &[&FIRST, &SAFE], &["every output has been given its safe value"]);
    }
}

#[test]
fn a_reconnect_brings_the_set_points_again_unless_it_has_tripped() {
    let mut bath = Bath::holding();
    bath.mock.hang_up();
    wait_for(|| format!("{:?}", bath.writes()), || (bath.writes().len() == 4).then_some(()));
    *bath.probe.lock().unwrap() = Some("86");
    bath.mock.hang_up();
    assert_eq!(bath.run.monitor.status(), Some(1));
    assert_eq!(bath.writes(), [FIRST, FIRST, SAFE].concat());
}

#[test]
fn a_register_is_written_as_the_modbus_specification_has_it() {
    let written = Arc::new(Mutex::new(Vec::new()));
    let seen = written.clone();
    let mock = Mock::rtu(move |request, stream| {
        let reply = match request[1] {
            3 => vec![1, 3, 2, 0, 0],
            4 => vec![1, 4, 8, 0, 60, 0, 50, 0, 20, 0, 30],
            _ => {
                seen.lock().unwrap().push(request[..request.len() - 2].to_vec());
                request[..6].to_vec()
            }
        };
        stream.write_all(&with_crc(reply)).unwrap();
    });
    let keys = "
        serial = { protocol = 'modbus', framing = 'rtu', address = 1, register = 30001, type = 'int16', interval = '50 ms', fields = ['T1', 'T2', 'T3', 'T4'] }
        outputs.pump = { register = 40003, type = 'uint16', factor = 0.1, range = [0, 50], safe = 0 }
        outputs.bath = { register = 40011, type = 'float32', range = [0, 80], safe = 20 }
        plan = { steps = [{ pump = 30, bath = 45 }], wait = '0 s' }";
    assert_eq!(Watched::start(keys, &[&mock], &["--plan"]).monitor.status(), Some(0));
    // 45 and 20 are 0x42340000 and 0x41A00000 in IEEE 754.
    let bath = |high, low| vec![1, 16, 0, 10, 0, 2, 4, high, low, 0, 0];
    assert_eq!(
        *written.lock().unwrap(),
        [vec![1, 6, 0, 2, 1, 44], bath(0x42, 0x34), bath(0x41, 0xA0), vec![1, 6, 0, 2, 0, 0]]
    );
}
