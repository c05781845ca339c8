//! The protocols that ask and answer, against instruments written out here from their manuals.

use std::io::Read;
use std::thread::sleep;
use std::time::Duration;

use super::mock::with_crc;
use super::pty::Cable;
use super::run::{Background, Folder, RIG};
use crate::support::Scratch;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Protocol {
    Scpi,
    Modbus,
    Dcon,
}

impl Protocol {
    /// Modbus and DCON take two requests a scan, whose replies look alike.
    fn keys(self) -> &'static str {
        match self {
            Self::Scpi => {
                "protocol = 'scpi'\nsetup = ['*RST', 'ROUT:SCAN (@101:104)']\nfields = ['T1', 'T2', 'T3', 'T4']"
            }
            Self::Modbus => {
                "protocol = 'modbus'\ntype = 'int16'\nfactor = 0.01\nregisters = { T1 = 40001, T2 = 40002, T3 = 40011, T4 = 40012 }"
            }
            Self::Dcon => "protocol = 'dcon'\naddress = [1, 2]\nfields = ['T1', 'T2', 'T3', 'T4']",
        }
    }
}

/// It reads 60 + a hundredth for each time that it was asked for T1, then 50, 20 and 30.
struct Instrument {
    protocol: Protocol,
    cable: Cable,
    asked: u16,
    commands: Vec<String>,
}

impl Instrument {
    fn line(&mut self, end: u8) -> String {
        let mut line = String::new();
        loop {
            let mut byte = [0];
            self.cable.near.read_exact(&mut byte).unwrap();
            if byte == [end] {
                return line;
            }
            line.push(byte[0].into());
        }
    }

    fn t1(&mut self) -> u16 {
        self.asked += 1;
        6000 + self.asked
    }

    /// Waits for a request, and gives the reply that it should have.
    fn reply(&mut self) -> Vec<u8> {
        match self.protocol {
            Protocol::Scpi => loop {
                match self.line(b'\n') {
                    query if query == "READ?" => {
                        break format!(
                            "+{:.8}E+01,+5.00000000E+01,+2.00000000E+01,+3.00000000E+01\r\n",
                            f64::from(self.t1()) / 1000.0
                        )
                        .into();
                    }
                    query if query == "SYST:ERR?" => break b"+0,\"No error\"\n".into(),
                    command => self.commands.push(command),
                }
            },
            Protocol::Dcon => match self.line(b'\r').as_str() {
                "#01" => format!(">+{:.3}+50.000\r", f64::from(self.t1()) / 100.0).into(),
                "#02" => ">+20.000+30.000\r".into(),
                "$012" => "!010F0600\r".into(),
                "$022" => "!020F0600\r".into(),
                other => panic!("{other:?} is no request"),
            },
            Protocol::Modbus => {
                let mut request = [0; 8];
                self.cable.near.read_exact(&mut request).unwrap();
                let values = match request {
                    [1, 3, 0, 0, 0, 2, 0xC4, 0x0B] => [self.t1(), 5000],
                    [1, 3, 0, 10, 0, 2, 0xE4, 0x09] => [2000, 3000],
                    other => panic!("{other:02X?} is no request"),
                };
                with_crc([&[1, 3, 4][..], &values.map(u16::to_be_bytes).concat()].concat())
            }
        }
    }

    /// Answers properly until the folder has so many more rows.
    fn serve(&mut self, folder: &Folder, rows: usize) {
        let goal = folder.raw("T1").len() + rows;
        while folder.raw("T1").len() < goal {
            let reply = self.reply();
            self.cable.send(reply);
        }
    }
}

/// Garbage, split replies, late replies, a pulled cable and a kill, one after another.
fn survives_every_mishap(protocol: Protocol) {
    let scratch = Scratch::new();
    let port = scratch.path("port");
    let keys = format!(
        "[steady]\nwindow = '0.3 s'\ntemperature = '5 K'\n[serial]\ninterval = '20 ms'\ntimeout = '1 s'\n{}",
        protocol.keys()
    );
    let rig = scratch.write("rig.toml", format!("{RIG}{keys}"));
    let mut instrument =
        Instrument { protocol, cable: Cable::plug(&port), asked: 0, commands: Vec::new() };
    let mut monitor = Background::monitor(&rig, &scratch, &["--port", &port]);
    let folder = Folder::of(&scratch);
    while !monitor.output().contains("steady: ") {
        instrument.serve(&folder, 1);
    }

    let mut answered = Vec::new();
    for noise in [&b"\xff\x00\xfe\r\n"[..], b"", b"hello\r\n", b""] {
        let reply = instrument.reply();
        answered.push(f64::from(6000 + instrument.asked) / 100.0);
        instrument.cable.send([noise, &reply[..4]].concat());
        sleep(Duration::from_millis(30));
        instrument.cable.send(&reply[4..]);
    }
    instrument.serve(&folder, 3);

    // The reply comes only once the monitor has given up on it and asked again, and the next is slow.
    for _ in 0..2 {
        let (late, next) = (instrument.reply(), instrument.reply());
        instrument.cable.send(late);
        sleep(Duration::from_millis(100));
        instrument.cable.send(next);
        instrument.serve(&folder, 3);
    }
    monitor.says("rejected", 3);

    let Instrument { cable, asked, commands, .. } = instrument;
    drop(cable);
    monitor.says("disconnected", 1);
    let mut instrument =
        Instrument { protocol, cable: Cable::plug(&port), asked, commands: Vec::new() };
    while folder.column("points.csv", "point").is_empty() || instrument.asked < asked + 5 {
        instrument.serve(&folder, 1);
    }
    monitor.kill();

    let t1: Vec<f64> = folder.raw("T1").into_iter().filter(|x| !x.is_nan()).collect();
    assert!(t1.is_sorted_by(|a, b| a < b) && t1[0] == 60.01, "{t1:?}");
    assert!(answered.iter().all(|value| t1.contains(value)), "{answered:?} are not all in {t1:?}");
    for (channel, value) in [("T2", 50.0), ("T3", 20.0), ("T4", 30.0)] {
        assert!(
            folder.raw(channel).iter().all(|&x| x == value || x.is_nan()),
            "{}",
            folder.read("raw.csv")
        );
    }
    assert!(folder.raw("segment").last() >= Some(&1.0));
    assert!(folder.read("events.log").contains("a reply after its time-out"));
    let (live, again) = (folder.read("points.csv"), folder.reduced());
    assert!(live.lines().count() > 1 && again.starts_with(&live), "{live}\n{again}");
    if protocol == Protocol::Scpi {
        assert_eq!(
            (&commands[..2], &instrument.commands[..2]),
            (&instrument.commands[..2], &["*RST".to_owned(), "ROUT:SCAN (@101:104)".into()][..])
        );
    }
}

#[test]
fn scpi_survives_every_mishap() {
    survives_every_mishap(Protocol::Scpi);
}

#[test]
fn modbus_survives_every_mishap() {
    survives_every_mishap(Protocol::Modbus);
}

#[test]
fn dcon_survives_every_mishap() {
    survives_every_mishap(Protocol::Dcon);
}

#[test]
fn an_instrument_that_never_answers_gets_the_usual_cures() {
    let scratch = Scratch::new();
    let _cable = Cable::plug(&scratch.path("port"));
    let rig = scratch.write(
        "rig.toml",
        format!(
            "{RIG}[serial]\ninterval = '50 ms'\ntimeout = '50 ms'\n{}",
            Protocol::Modbus.keys()
        ),
    );
    Background::monitor(&rig, &scratch, &["--port", &scratch.path("port")])
        .says("check the wiring, the `address` and the baud rate (9600)", 1);
}
