//! Modbus devices that each take their own part of the protocol.

use std::collections::BTreeMap;
use std::io::Write;
use std::sync::{Arc, Mutex};

use super::mock::{Mock, Watched, with_crc};
use super::run::RIG;
use crate::support::{Scratch, assert_says, hxrig};

const BUS: &str = "serial = { protocol = 'modbus', framing = 'rtu', register = 40001, type = 'int16', interval = '50 ms', fields = ['T1', 'T2', 'T3', 'T4'] }
plan.wait = '0 s'\n";

/// The request of each write that was taken, without its check.
type Writes = Arc<Mutex<Vec<Vec<u8>>>>;

/// Devices whose first registers are the four temperatures. `quirk` may change a request, or give an exception.
fn devices(mut quirk: impl FnMut(&mut Vec<u8>) -> Option<u8> + Send + 'static) -> (Mock, Writes) {
    let (mut words, writes) =
        (BTreeMap::from([(0, 60), (1, 50), (2, 20), (3, 30)]), Writes::default());
    let taken = writes.clone();
    let mock = Mock::rtu(move |frame, stream| {
        let mut request = frame[..frame.len() - 2].to_vec();
        let exception = quirk(&mut request);
        let word = |at: usize| u16::from_be_bytes([request[at], request[at + 1]]);
        let (head, start) = (&request[..2], word(2));
        let stored = |at: u16| words.get(&at).copied().unwrap_or(0_u16);
        let reply = match (exception, request[1]) {
            (Some(code), function) => vec![request[0], function | 0x80, code],
            (_, 1) => {
                [head, &[1, (0..word(4)).map(|at| u8::from(stored(start + at) > 0) << at).sum()]]
                    .concat()
            }
            (_, 3) => [
                head,
                &[2 * request[5]],
                &(start..start + word(4))
                    .flat_map(|at| stored(at).to_be_bytes())
                    .collect::<Vec<_>>(),
            ]
            .concat(),
            (_, function) => {
                let data = if function == 16 { 7 } else { 4 };
                words.extend((start..).zip((data..request.len()).step_by(2).map(word)));
                taken.lock().unwrap().push(frame[..frame.len() - 2].into());
                request[..6].into()
            }
        };
        drop(stream.write_all(&with_crc(reply)));
    });
    (mock, writes)
}

fn plan(mock: &Mock, keys: &str) -> (Option<i32>, String) {
    let mut run = Watched::start(&format!("{BUS}{keys}"), &[mock], &["--plan"]);
    (run.monitor.status(), run.folder.read("events.log"))
}

#[test]
fn each_device_is_written_by_the_function_that_it_has_and_no_event_is_in_hexadecimal() {
    let (mock, writes) = devices(|request| matches!(request[..2], [1, 16] | [2, 6]).then_some(1));
    let (status, events) = plan(
        &mock,
        "outputs.heater = { register = 40011, range = [0, 99], safe = 0 }
        outputs.valve = { address = 2, register = 40012, range = [0, 99], safe = 0 }
        plan.steps = [{ heater = 80, valve = 50 }]",
    );
    let (heater, valve) = (|x| vec![1, 6, 0, 10, 0, x], |x| vec![2, 16, 0, 11, 0, 1, 2, 0, x]);
    assert_eq!(
        (status, &writes.lock().unwrap()[..]),
        (Some(0), &[heater(80), valve(50), valve(0), heater(0)][..])
    );
    assert!(!events.contains(" 06 00 ") && !events.contains("02 86"), "{events}");
}

#[test]
fn a_device_that_is_busy_is_tried_for_longer_than_one_that_refuses() {
    let mut tries = 0;
    let (mock, _) = devices(move |request| {
        tries += u32::from(request[1] == 6);
        (request[1] == 6 && tries <= 4).then_some(6)
    });
    let keys = "outputs.pump = { register = 40011, range = [0, 99], safe = 0 }\nplan.steps = [{ pump = 80 }]";
    assert_eq!(plan(&mock, keys).0, Some(0));
}

#[test]
fn a_float_may_read_back_as_its_converter_rounds_it() {
    let twelve_bits = |request: &mut Vec<u8>| {
        if let [_, 16, _, _, _, _, _, a, b, c, d] = request[..] {
            let volts = (f32::from_be_bytes([a, b, c, d]) * 819.0).round() / 819.0;
            request[7..].copy_from_slice(&volts.to_be_bytes());
        }
        None
    };
    let keys = |more| {
        format!(
            "outputs.pump = {{ register = 40011, type = 'float32', read_back = true, range = [0, 5], safe = 0, {more} }}\nplan.steps = [{{ pump = 2.5 }}]"
        )
    };
    assert_eq!(plan(&devices(twelve_bits).0, &keys("")).0, Some(0));
    let (status, events) = plan(&devices(twelve_bits).0, &keys("read_back_tolerance = 0.0001"));
    assert_eq!(status, Some(1));
    assert_says(
        &events,
        &["reads back another value, 2.50061", "`read_back_tolerance` above 0.00061"],
    );
}

#[test]
fn a_relay_on_a_coil_and_a_value_of_64_bits_are_written_and_read_back() {
    let (mock, writes) = devices(|_| None);
    let keys = "outputs.relay = { bank = 'coil', register = 9, read_back = true, range = [0, 1], safe = 0 }
        outputs.bath = { register = 40021, type = 'float64', read_back = true, range = [0, 80], safe = 20 }
        plan.steps = [{ relay = 1, bath = 45 }]";
    assert_eq!(plan(&mock, keys).0, Some(0));
    // 45 and 20 begin 4046 80 and 4034 00 in IEEE 754.
    let (relay, bath) = (
        |on| vec![1, 5, 0, 9, on, 0],
        |b, c| vec![1, 16, 0, 20, 0, 4, 8, 0x40, b, c, 0, 0, 0, 0, 0],
    );
    assert_eq!(*writes.lock().unwrap(), [relay(0xFF), bath(0x46, 0x80), bath(0x34, 0), relay(0)]);
}

#[test]
fn a_read_that_is_too_long_for_its_device_is_halved_or_never_asked() {
    for (keys, refusals) in [("", 3), ("max_registers = 1, ", 0)] {
        let (mock, _) = devices(|request| (request[5] > 1).then_some(2));
        let keys = BUS.lines().next().unwrap().replace("{ ", &format!("{{ {keys}"));
        let run = Watched::start(&keys, &[&mock], &[]);
        assert_eq!(run.readings(5), [[60.0], [50.0], [20.0], [30.0]]);
        assert_eq!(run.folder.read("events.log").matches("rejected (").count(), refusals);
    }
}

#[test]
fn a_broadcast_is_refused_before_any_write_and_an_inherited_bank_is_warned_of() {
    let (scratch, (mock, writes)) = (Scratch::new(), devices(|_| None));
    let rig = |bus: &str, output: &str| {
        let output = format!(
            "outputs.pump = {{ {output}, range = [0, 99], safe = 0 }}\nplan.steps = [{{ pump = 8 }}]"
        );
        scratch.write("rig.toml", format!("{bus}{output}{RIG}"))
    };
    let broadcast = rig(BUS, "address = 0, register = 40011");
    hxrig(&[
        "monitor",
        &broadcast,
        "--plan",
        "--port",
        &mock.port,
        "--runs",
        &scratch.path("runs"),
    ])
    .fails(2, &["broadcast"]);
    hxrig(&["check", &broadcast]).fails(2, &["broadcast"]);
    assert!(writes.lock().unwrap().is_empty());
    let by_address = BUS.replace("register = 40001", "bank = 'holding', register = 0");
    let warning = |output| hxrig(&["check", &rig(&by_address, output)]).stderr;
    assert_says(&warning("register = 40003"), &["address 40003 on the wire, and not to address 2"]);
    assert!(!warning("bank = 'holding', register = 40003").contains("bank"));
}
