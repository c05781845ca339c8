//! The dashboard on a real terminal.

use std::fs::File;
use std::io::Read;

use portable_pty::CommandBuilder;

use super::pty::{Cable, Terminal, size};
use super::run::{Folder, RIG, send_signal, wait_for};
use crate::support::{BINARY, Scratch, assert_says, project};

fn hxrig(args: &[&str]) -> CommandBuilder {
    let mut command = CommandBuilder::new(BINARY);
    command.args(args);
    command.env_remove("NO_COLOR");
    command
}

fn simulation(scratch: &Scratch, speed: &str) -> CommandBuilder {
    hxrig(&[
        "monitor",
        &scratch.write("rig.toml", RIG),
        "--simulate",
        "--speed",
        speed,
        "--runs",
        &scratch.path("runs"),
    ])
}

impl Terminal {
    #[track_caller]
    fn shows(&self, text: &str) {
        wait_for(
            || format!("{text:?} on:\n{}", self.text()),
            || self.text().contains(text).then_some(()),
        );
    }

    #[track_caller]
    fn ends_restored(&mut self) {
        assert!(
            wait_for(|| "its end".into(), || self.child.try_wait().unwrap()).success(),
            "{}",
            self.text()
        );
        self.shows("accepted) from");
        let parser = self.screen.lock().unwrap();
        assert!(
            !parser.screen().alternate_screen()
                && !parser.screen().hide_cursor()
                && self.is_cooked()
        );
    }

    fn has_colour(&self) -> bool {
        let parser = self.screen.lock().unwrap();
        (0..24).any(|row| {
            (0..80)
                .filter_map(|column| parser.screen().cell(row, column))
                .any(|cell| cell.fgcolor() != vt100::Color::Default)
        })
    }
}

#[test]
fn the_demo_lists_its_keys_pauses_and_quits() {
    let mut terminal = Terminal::start(hxrig(&["demo"]), size(80, 24));
    terminal.shows("Waiting for");
    assert!(terminal.has_colour() && !terminal.is_cooked());
    terminal.press("?");
    terminal.shows("capture a point now");
    terminal.press("x ");
    terminal.shows("PAUSED");
    terminal.press(" +");
    terminal.shows("simulated at 80×");
    terminal.press("q");
    terminal.ends_restored();
}

#[test]
fn the_operator_enters_a_channel_and_keeps_the_points_that_are_wanted() {
    let scratch = Scratch::new();
    let mut cable = Cable::plug(&scratch.path("port"));
    let rig = scratch.write(
        "rig.toml",
        format!(
            "{RIG}[log]\ntime = 't'\n[serial]\nfields = ['t', 'T1', 'T2', 'T4']\ntimeout = '1 h'"
        ),
    );
    let mut terminal = Terminal::start(
        hxrig(&["monitor", &rig, "--port", &scratch.path("port"), "--runs", &scratch.path("runs")]),
        size(80, 24),
    );
    let lines = |seconds: std::ops::Range<u32>| {
        seconds.map(|second| format!("\n{second},60,50,30\n")).collect::<String>()
    };
    terminal.shows("WAITING FOR DATA");
    cable.send(lines(0..30));
    terminal.shows("Waiting for T3, which has no readings");
    terminal.press("s20\r");
    terminal.shows("`T3` set by hand to 20");
    cable.send(lines(30..150));
    terminal.shows("STEADY: RECORDING POINT 1");
    terminal.press("cn=first try\rcd");
    terminal.shows("point 2 discarded");
    terminal.press("q");
    terminal.ends_restored();

    let folder = Folder::of(&scratch);
    assert_eq!(folder.raw("T3")[30..], [20.0; 120]);
    assert_eq!(folder.column("points.csv", "point"), ["1", "3"]);
    assert!(folder.column("points.csv", "notes")[0].ends_with("Captured by hand. =first try"));
    assert_eq!(folder.column("discarded.csv", "point"), ["2"]);
    assert_eq!(
        super::run::column(&folder.reduced(), "samples"),
        folder.column("points.csv", "samples")[1..]
    );
}

#[test]
fn what_the_operator_discards_and_notes_holds_when_the_run_is_reduced_again() {
    let scratch = Scratch::copy_of(&project("tests/fixtures/inputs/excluded-point"));
    let [rig, log, runs] = ["rig.toml", "day1.csv", "runs"].map(|name| scratch.path(name));
    let replay = hxrig(&["monitor", &rig, "--replay", &log, "--speed", "max", "--runs", &runs]);
    let mut terminal = Terminal::start(replay, size(80, 24));
    terminal.shows("FINISHED");
    terminal.press("dnair bubble\r");
    terminal.shows("note on point 2");
    terminal.press("q");
    terminal.ends_restored();

    let folder = Folder::of(&scratch);
    assert_says(&folder.read("raw.csv.notes"), &["exclude = ", "air bubble"]);
    for name in ["flags", "notes"] {
        let live = [folder.column("points.csv", name), folder.column("discarded.csv", name)];
        assert_eq!(super::run::column(&folder.reduced(), name), live.concat());
    }
    assert_eq!(folder.column("discarded.csv", "flags"), ["excluded"]);
}

#[test]
fn init_asks_for_each_role_and_unit_and_shows_the_balance() {
    let scratch = Scratch::new();
    let log = scratch.write("log.csv", "a,b,c,d,e [kg/s]\n140,122,68,86,1\n140,122,68,86,1\n");
    let mut terminal = Terminal::start(
        hxrig(&["init", &log, "--ask", "-o", &scratch.path("rig.toml")]),
        size(80, 40),
    );
    for (question, keys) in [
        ("What kind of rig", "two\r"),
        ("hot fluid?", "\r"),
        ("hot inlet's temperature?", "140 to\r"),
        ("unit of a?", "degF\r"),
        ("hot outlet's temperature?", "122 to\r"),
        ("unit of b?", "\r"),
        ("hot flow?", "kg/s\r"),
        ("cold fluid?", "\r"),
        ("cold inlet's temperature?", "68 to\r"),
        ("unit of c?", "\r"),
        ("cold outlet's temperature?", "86 to\r"),
        ("unit of d?", "\r"),
        ("cold flow?", "constant\r"),
        ("Its value", "2 K\r"),
        ("needs a unit such as", "\x7fkg/s\r"),
        ("streams meet?", "parallel\r"),
        ("The imbalance is -66.6 %", ""),
        ("Is that right?", "\r"),
    ] {
        terminal.shows(question);
        terminal.press(keys);
    }
    assert!(
        wait_for(|| "its end".into(), || terminal.child.try_wait().unwrap()).success()
            && terminal.is_cooked()
    );
    let point = scratch.points("reduce rig.toml log.csv --rows").remove(0);
    assert_eq!(
        ["t_hot_in", "t_cold_out", "m_cold"].map(|name| point[name].as_f64().unwrap().round()),
        [60.0, 30.0, 2.0]
    );
    assert_says(&scratch.read("rig.toml"), &["arrangement = \"parallel\""]);
    scratch.run("init log.csv --ask").fails(2, &["needs a terminal"]);
}

#[test]
fn a_tiny_terminal_says_so_and_recording_goes_on_without_colour() {
    let scratch = Scratch::new();
    let mut command = simulation(&scratch, "100");
    command.env("NO_COLOR", "1");
    let mut terminal = Terminal::start(command, size(80, 24));
    terminal.shows("Channels");
    assert!(!terminal.has_colour());
    terminal.resize(size(30, 5));
    terminal.shows("too small");
    terminal.resize(size(0, 0));
    let folder = Folder::of(&scratch);
    folder.wait_for_rows(folder.raw("T1").len() + 100);
    terminal.resize(size(80, 24));
    terminal.shows("q quit");
    send_signal("TERM", terminal.child.process_id().unwrap());
    terminal.ends_restored();
}

#[test]
fn a_terminal_that_dies_ends_the_run_cleanly_even_without_a_signal() {
    let scratch = Scratch::new();
    let mut cable = Cable::plug(&scratch.path("terminal"));
    let terminal =
        || File::options().read(true).write(true).open(scratch.path("terminal")).unwrap();

    // In a session of its own, it cannot reach the terminal that the tests were started from.
    let mut detached = std::process::Command::new("setsid");
    detached.arg("--wait").args(simulation(&scratch, "100").get_argv());
    let mut child =
        detached.stdin(terminal()).stdout(terminal()).stderr(terminal()).spawn().unwrap();
    let (folder, mut drawn) = (Folder::of(&scratch), [0; 4096]);
    while folder.raw("T1").len() < 50 {
        assert!(cable.near.read(&mut drawn).unwrap() > 0);
    }
    drop((cable, detached));
    assert_eq!(wait_for(|| "its end".into(), || child.try_wait().unwrap()).code(), Some(0));
    assert!(folder.read("events.log").contains("stopped: "));
}

#[test]
fn the_operator_follows_a_plan_and_q_leaves_the_rig_safe() {
    let scratch = Scratch::new();
    let mut cable = Cable::plug(&scratch.path("port"));
    let keys = "[log]\ntime = 't'\n[serial]\nfields = ['t', 'T1', 'T2', 'T3', 'T4']\ntimeout = '1 h'
        [outputs.fan]\nwrite = 'FAN {}'\nrange = [0, 9]\nsafe = 0\n[plan]\nwait = '5 s'\ngrid = { fan = [7], T1 = [60, 70, 80] }";
    let rig = scratch.write("rig.toml", format!("{RIG}{keys}"));
    let args = [
        "monitor",
        &rig,
        "--plan",
        "--port",
        &scratch.path("port"),
        "--runs",
        &scratch.path("runs"),
    ];
    let mut terminal = Terminal::start(hxrig(&args), size(80, 24));
    let mut second = 0;
    let mut feed_until = |terminal: &Terminal, hot: u32, text: &str| {
        wait_for(
            || format!("{text:?} on:\n{}", terminal.text()),
            || {
                second += 1;
                cable.send(format!("\n{second},{hot},{},20,30\n", hot - 10));
                terminal.text().contains(text).then_some(())
            },
        )
    };
    terminal.shows("WAITING FOR DATA");
    feed_until(&terminal, 55, "Step 1 of 3: set T1 to 60 degC (now 55)");
    feed_until(&terminal, 60, "Step 2 of 3: set T1 to 70 degC (now 60)");
    assert_eq!(terminal.bells(), 1);
    terminal.press("5x");
    feed_until(&terminal, 60, "Step 3 of 3: set T1 to 80");
    ["√ done", "skipped", "1 of 3 done"].into_iter().for_each(|text| terminal.shows(text));
    terminal.press("p");
    terminal.shows("PAUSED AT STEP 3");
    terminal.press("q");
    feed_until(&terminal, 60, "was stopped at step 3");
    assert_eq!(terminal.child.wait().unwrap().exit_code(), 1);
    let mut written = [0; 4096];
    let count = cable.near.read(&mut written).unwrap();
    assert!(
        written[..count].starts_with(b"FAN 7.00\n") && written[..count].ends_with(b"FAN 0.00\n")
    );
}

#[test]
fn with_no_instrument_each_set_of_typed_readings_is_a_point() {
    let scratch = Scratch::new();
    let rig = scratch.write("rig.toml", RIG);
    let args = ["monitor", &rig, "--hand", "T3=20", "--runs", &scratch.path("runs")];
    let mut terminal = Terminal::start(hxrig(&args), size(80, 24));
    terminal.shows("Press s, and type T1, T2 and T4");
    terminal.press("c");
    terminal.shows("there is no point without");
    for (keys, then) in
        [("s", "T1 in °C"), ("60\r", "T2 in"), ("50\r", "T4 in"), ("30\r", "POINT 1 ACCEPTED")]
    {
        terminal.press(keys);
        terminal.shows(then);
    }
    for (keys, then) in [("s70,5\r", "T2 in"), ("\x1b", "capture"), ("c", "POINT 2 REJECTED")] {
        terminal.press(keys);
        terminal.shows(then);
    }
    terminal.press("q");
    terminal.ends_restored();
    let folder = Folder::of(&scratch);
    assert_eq!(folder.column("points.csv", "q_hot [W]"), ["4000.0", "8200.0"]);
    folder.assert_reduces_to_its_points(2);
}
