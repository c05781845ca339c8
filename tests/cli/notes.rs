//! `hxrig note`, and what every other command makes of its notes.

use std::fs;

use crate::support::*;

const KANTOR: &str = "rig.toml kantor.csv --rows";

/// Two logs, each of two points, which are at the same times.
fn days() -> Scratch {
    Scratch::copy_of(&project("tests/fixtures/inputs/excluded-point"))
}

fn kantor() -> Scratch {
    let folder = Scratch::new();
    folder.write("rig.toml", read("rig-configs/kantor-double-pipe.toml"));
    folder.write("kantor.csv", read("sample-data/kantor-double-pipe.csv"));
    folder
}

/// The numbers of the excluded points.
fn excluded(folder: &Scratch, arguments: &str) -> Vec<u64> {
    let points = folder.points(&format!("reduce {arguments}"));
    let excluded = points.iter().filter(|point| point["flags"].to_string().contains("excluded"));
    excluded.map(|point| point["point"].as_u64().unwrap()).collect()
}

#[test]
fn an_exclusion_holds_however_the_log_is_cut_until_it_is_restored() {
    let folder = days();
    let log = folder.read("day1.csv");
    folder
        .run("note|rig.toml|day1.csv|day2.csv|--point|2|--exclude|air bubble")
        .fails(0, &["day1.csv.notes"]);
    for (arguments, expected) in [
        ("day1.csv day2.csv --strict", &[2][..]),
        ("day2.csv day1.csv --last 60", &[4]),
        ("day*", &[2]),
        ("day1.csv day1.csv.notes day2.csv", &[2]),
        ("day1.csv --per 200", &[3]),
        ("day1.csv --from 250", &[1]),
    ] {
        assert_eq!(excluded(&folder, &format!("rig.toml {arguments}")), expected, "{arguments}");
    }
    folder.run("reduce rig.toml day1.csv.notes").fails(2, &["holds the notes", "give day1.csv:"]);
    assert_eq!(excluded(&folder, "rig.toml day1.csv --each-sample").len(), 58);
    let whole = folder.run("reduce rig.toml day1.csv --per log");
    assert_says(&whole.stderr, &["`air bubble` at 5:10 to 9:55, which matches no point"]);
    assert_says(&whole.success(), &["1 accepted"]);
    folder.run("note rig.toml day1.csv --point 2 --restore").success();
    assert!(excluded(&folder, "rig.toml day1.csv").is_empty());
    assert!(!folder.run("reduce rig.toml day1.csv --per log").stderr.contains("matches no point"));
    assert_eq!(folder.read("day1.csv"), log);
}

#[test]
fn notes_add_up_and_stay_text_everywhere() {
    let folder = days();
    let odd = "=1+1 <b>\"x\"</b>\n[[note]] \u{1b}[2J";
    for text in ["new gasket", odd] {
        folder.hxrig(&["note", "rig.toml", "day1.csv", "--point", "1", text]).success();
    }
    let point = folder.points("reduce rig.toml day1.csv").remove(0);
    assert_eq!(
        (point["notes"].as_str().unwrap(), &point["verdict"]),
        (&*format!("new gasket {odd}"), &"accepted".into())
    );
    for command in [
        "reduce rig.toml day1.csv",
        "note rig.toml day1.csv --point 1",
        "report rig.toml day1.csv -o -",
    ] {
        let shown = folder.run(command).success();
        assert!(shown.contains("new gasket") && !shown.contains('\u{1b}'), "{shown}");
        assert_eq!(shown.contains("<b>\""), !command.starts_with("report"));
    }
    folder.hxrig(&["note", "rig.toml", "day1.csv", "--point", "1", "--clear"]).success();
    assert_eq!(folder.points("reduce rig.toml day1.csv")[0]["notes"], "");
}

#[test]
fn an_excluded_point_is_in_no_analysis_even_with_the_rejected_ones() {
    let folder = kantor();
    let counts = || {
        folder.run(&format!("reduce {KANTOR} -o points.json")).success();
        folder.run(&format!("reduce {KANTOR} -o points.csv")).success();
        let fits = [
            format!("wilson {KANTOR}"),
            format!("fit {KANTOR} --y ua --x m_hot"),
            "fit points.json --y ua --x m_hot".into(),
            "fit points.csv --y ua --x m_hot".into(),
        ];
        let fitted = fits.map(|line| {
            number(
                &folder.run(&format!("{line} --include-rejected --format json")).json()["fits"][0]
                    ["n"],
            )
        });
        [
            &fitted[..],
            &[number(&folder.run(&format!("diagnose {KANTOR} --format json")).json()["n"])],
        ]
        .concat()
    };
    assert_eq!(counts(), [24.0; 5]);
    folder.run(&format!("note {KANTOR} --point 2 --exclude slip")).success();
    assert_eq!(counts(), [23.0; 5]);
    assert_says(&folder.run(&format!("explain {KANTOR} --point 2 --strict")).success(), &["slip"]);
    let page = folder.run(&format!("report {KANTOR} -o -")).success();
    assert_says(&page, &["Excluded points", "slip", "kantor.csv.notes"]);
}

#[test]
fn a_note_on_a_row_never_passes_to_another_row() {
    let folder = kantor();
    folder.run(&format!("note {KANTOR} --point 4 --exclude slip")).success();
    assert_eq!(excluded(&folder, &format!("{KANTOR} --set channels.hot_in.offset=0.2K")), [4]);
    let mut lines: Vec<_> = folder.read("kantor.csv").lines().map(String::from).collect();
    lines.insert(1, lines[20].clone());
    folder.write("kantor.csv", lines.join("\n"));
    assert!(excluded(&folder, KANTOR).is_empty());
    assert_says(
        &folder.run(&format!("reduce {KANTOR}")).stderr,
        &["`slip` at line 5, which matches no point"],
    );
}

#[test]
fn a_note_follows_the_clock_of_a_trimmed_log_and_tells_apart_times_that_come_again() {
    let folder = days();
    let row = |index: u32, time: String| format!("{time},60,{},0.1\n", 46 - index / 60);
    let dated = |first: u32| {
        (first..180)
            .map(|index| {
                row(index, format!("2026-03-14 09:{:02}:{:02}", index / 12, index % 12 * 5))
            })
            .collect::<String>()
    };
    let write =
        |name, rows: String| folder.write(name, format!("time,hot_in,hot_out,hot_flow\n{rows}"));
    write("dated.csv", dated(0));
    write("again.csv", (0..180).map(|index| row(index, (index % 60 * 5).to_string())).collect());
    for log in ["dated.csv", "again.csv"] {
        folder.run(&format!("note rig.toml {log} --point 2 --exclude slip")).success();
        assert_eq!(excluded(&folder, &format!("rig.toml {log}")), [2]);
    }
    write("dated.csv", dated(60));
    assert_eq!(excluded(&folder, "rig.toml dated.csv"), [1]);
}

#[test]
fn a_note_that_cannot_be_kept_or_read_is_an_error_and_loses_nothing() {
    let folder = days();
    for (more, said) in [
        ("--point 2 --exclude", "needs a reason"),
        ("--point 9 slip", "there is no point 9"),
        ("day9.csv --point 1", "cannot read day9.csv"),
    ] {
        folder.run(&format!("note rig.toml day1.csv {more}")).fails(2, &[said]);
    }
    assert!(!fs::exists(folder.path("day1.csv.notes")).unwrap());
    folder.run("note rig.toml day1.csv --point 1 first").success();
    let (path, kept) = (folder.path("day1.csv.notes"), folder.read("day1.csv.notes"));
    let writable = fs::metadata(&path).unwrap().permissions();
    let mut locked = writable.clone();
    locked.set_readonly(true);
    fs::set_permissions(&path, locked).unwrap();
    folder
        .run("note rig.toml day1.csv --point 1 second")
        .fails(2, &["cannot write day1.csv.notes", "nothing was changed"]);
    fs::set_permissions(&path, writable).unwrap();
    folder
        .run("reduce rig.toml day1.csv --format csv -o day1.csv.notes")
        .fails(2, &["is an input"]);
    assert_eq!(folder.read("day1.csv.notes"), kept);
    folder.write("day1.csv.notes", kept + "\n[[note]]\nstart = 5\nexclude = 'half'\n");
    folder.run("reduce rig.toml day1.csv").fails(2, &["day1.csv.notes", "needs `end`"]);
}

#[test]
fn run_folders_of_formats_1_and_2_keep_their_discards_and_notes() {
    for format in ["format-1", "format-2"] {
        let folder = Scratch::copy_of(&project(&format!("tests/fixtures/{format}/discards")));
        let notes = || {
            folder
                .points("reduce rig.toml raw.csv")
                .iter()
                .map(|point| point["notes"].as_str().unwrap().to_owned())
                .collect::<Vec<_>>()
        };
        assert_eq!(excluded(&folder, "rig.toml raw.csv"), [2]);
        let before = notes();
        assert!(
            before[0].is_empty() && before[1].ends_with("during the run. air bubble, \"large\""),
            "{before:?}"
        );
        assert!(
            before[2].ends_with("loses. valve half open")
                && before[2].matches("duties differ").count() == 1
        );
        folder.run("note rig.toml raw.csv --point 2 --restore").success();
        assert_eq!(notes(), ["", "air bubble, \"large\"", &before[2]]);
    }
}
