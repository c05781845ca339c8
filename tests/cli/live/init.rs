//! `hxrig init --port`.

use std::process::Stdio;
use std::thread::sleep;
use std::time::Duration;

use serialport::SerialPort;

use super::mock::Mock;
use super::pty::Cable;
use super::run::{Background, Folder};
use crate::support::{Run, Scratch, assert_says, command, hxrig};

#[test]
fn the_baud_rate_is_found_and_the_draft_monitors_the_instrument() {
    let scratch = Scratch::new();
    let port = scratch.path("port");
    let mut cable = Cable::plug(&port);
    let line = b"hot_in: 140 F, hot_out: 122 F, cold_in: 68 F, cold_out: 86 F, hot_flow: 6 L/min, cold_flow: 6 L/min\r\n";
    let mut init = command(&["init", "--port", &port])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    while init.try_wait().unwrap().is_none() {
        let is_right = cable.near.baud_rate().unwrap() == 57_600;
        cable.send(if is_right { &line[..] } else { b"\xf8\x80\x00\xe6\x9e" });
        sleep(Duration::from_millis(100));
    }
    let draft = Run::from(init.wait_with_output().unwrap()).success();
    assert_says(
        &draft,
        &["baud = 57600", "hot_in = { unit = \"F\" }", "t_out = \"cold_out\"", "hxrig monitor"],
    );
    let monitor = Background::monitor(&scratch.write("rig.toml", draft), &scratch, &[]);
    monitor.says("waiting for data", 1);
    cable.send([&line[..]; 3].concat());
    let folder = Folder::of(&scratch);
    folder.wait_for_rows(2);
    assert_eq!(folder.raw("hot_in")[0], 140.0);
}

#[test]
fn bare_values_get_fields_and_a_counter_of_milliseconds_is_the_time() {
    let start = std::time::Instant::now();
    let mock = Mock::printing(100, move |_| {
        format!("{},60.1,50.2,20.3,30.4,\r\n", start.elapsed().as_millis()).into()
    });
    let draft = hxrig(&["init", "--port", &mock.port]).success();
    assert_says(
        &draft,
        &[
            r#"fields = ["field1", "field2", "field3", "field4", "field5"]"#,
            "time = \"field1\"",
            "time_unit = \"ms\"",
            "field2 = {}",
        ],
    );
}

#[test]
fn a_port_that_cannot_be_opened_is_explained() {
    hxrig(&["init", "--port", &Scratch::new().path("none")]).fails(2, &["no such port"]);
    hxrig(&["init", "--port", "tcp://nowhere"]).fails(2, &["tcp://HOST:PORT"]);
}
