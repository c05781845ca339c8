//! What holds for every file. `PROPTEST_CASES=1000000` and a `PROPTEST_RNG_SEED` make a long run.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use super::*;
use crate::base::units::Unit;

fn seeded() -> ProptestConfig {
    let config = ProptestConfig::default();
    let rng_seed =
        if config.rng_seed == RngSeed::Random { RngSeed::Fixed(6) } else { config.rng_seed };
    ProptestConfig { rng_seed, failure_persistence: None, ..config }
}

const PIECES: &[&str] = &[
    ",",
    ",",
    ";",
    "\t",
    " ",
    "  ",
    "|",
    "\n",
    "\n",
    "\r\n",
    "\r",
    "\"",
    "\"\"",
    "#",
    "0",
    "1",
    "20.5",
    "1,234",
    "-",
    ".",
    "e",
    "1e308",
    "-9.9E+37",
    "NAN",
    "time",
    "T (°C)",
    "T1:",
    "[",
    "]",
    "(",
    ")",
    "s",
    "ms",
    "°C",
    "kg/s",
    "09:00:00",
    "23:59:59.5",
    "9999:59",
    "12:30",
    " PM",
    "+02:00",
    "2025-03-14",
    "03/06/23",
    "1899-01-01",
    "2149-12-31",
    "14 Mar 2025",
    " -> ",
    "Total",
    "Delta_X",
    "sep=;",
    "\u{feff}",
    "\0",
    "（",
    "）",
    "1741996799",
    "45730.375",
    "date",
    "1e18",
    "-1e18",
];

fn scraps() -> impl Strategy<Value = String> {
    prop::collection::vec(select(PIECES), 0..6).prop_map(|pieces| pieces.concat())
}

/// A sound log of some kind, with scraps written over parts of it.
fn damaged_log() -> impl Strategy<Value = Vec<u8>> {
    let sound = select(
        &[
            "time,T (°C),flow\n0,20.5,1\n1,20.6,2\n2,20.7,3\n3,20.8,4\n",
            "Date;Time;T\n;;°C\n03/06/23;23:59:58;20,5\n03/06/23;23:59:59;20,6\n04/06/23;00:00:00;20,7\n",
            "\"\",\"T\",\"note\"\r\n\"00:00:00\",\"20.5\",\"a\nb\"\r\n\"00:00:01\",\"20.6\",\"\"\r\n",
            "12:00:01.250 -> T1:20.5 T2:3\n12:00:02.250 -> T1:20.6 T2:4\n12:00:03.250 -> T1:20.7 T2:5\n",
            "Delta_X\t1\t\nX_Value\tT\tComment\n\t20.5\n\t20.6\tx\n",
            "run,T,p\nA,20.5,1\nB,20.6,2\n#3,20.7,3\n",
            "time,a,b,c\n2025-03-14 09:00:58,-0.00,-9998,1\n2025-03-14 09:00:59,-1.25,-9999,1\n2025-03-14 09:00:60,-1.26,-9997,1\n2025-03-14 09:00:07,1.27,-9997,1\n",
            "time;a;c\r\n\"9:00:01:250\"; 1,234;x\r\n\"9:00:02:007\"; 0,235;x\r\n\"9:00:03:75\"; 1,236;x\r\n",
            "c\ta\tb\ttime\tc\n7\t1.5\t2\t1:00:01.5 PM\t0\n7\t1.6\t3\t1:00:02.5 PM\t0\n7\t1.7\t4\t1:00:03.5 AM\t0\n",
            "time,a,b\n0,.251,-.036\n1,.250,-.035\n2,.249,-.034\n3,250,-34\n4,.248,-.033\n",
            "time;a;b\n0;50,;9999998\n1;51,;9999999\n2;,52;9999997\n3;,53;-999999999\n",
            "",
        ][..],
    );
    let edits = prop::collection::vec((any::<prop::sample::Index>(), 0..6_usize, scraps()), 0..6);
    (sound, edits).prop_map(|(sound, edits)| {
        let mut bytes = sound.as_bytes().to_vec();
        for (at, cut, scrap) in edits {
            let at = at.index(bytes.len() + 1);
            bytes.splice(at..bytes.len().min(at + cut), scrap.bytes());
        }
        bytes
    })
}

fn keys() -> impl Strategy<Value = &'static str> {
    select(
        &[
            "",
            "",
            "",
            "header_row = 0",
            "header_row = 2",
            "time = 1",
            "time = [1, 2]",
            "time_unit = 'd'",
            "delimiter = ' '",
            "decimal = ','",
            "time_format = '%H%M'",
        ][..],
    )
}

/// The rows and the summary, as text, so that NaN equals NaN.
fn transcript(log: Log, numbers: Vec<usize>) -> String {
    let selection =
        ColumnSelection::new(numbers, vec![log.layout.columns.len() - 1], Timing::Optional);
    let width =
        log.layout.columns.iter().filter(|column| column.content == ColumnContent::Numbers).count();
    let mut rows = String::new();
    let summary = log.read(
        &selection,
        |_| {},
        |_| {},
        |row| {
            rows +=
                &format!("{} {} {:?} {}\n", row.line, row.time, &row.numbers[..width], row.text(0));
            Ok(())
        },
    );
    format!("{rows}{:?}", summary.map(|summary| summary.skipped).map_err(|error| error.kind()))
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn any_file_is_read_or_refused(bytes in prop_oneof![9 => damaged_log(), 1 => any::<Vec<u8>>()], keys in keys(), bound in scraps()) {
        if let Ok(log) = try_read(&bytes, keys, Timing::Required) {
            let opened = open(&bytes, keys).unwrap();
            let is_sparse = opened.times().unwrap().column().is_some_and(|time| !time.own_times.is_empty());
            let readings = log.rows.iter().flatten().filter(|value| !(is_sparse && **value == NOT_READ));
            prop_assert!(readings.chain(&log.times).all(|value| !value.is_infinite()));
            prop_assert!(is_sparse || log.lines.is_sorted_by(|a, b| a < b));
            let window = Window::parse(Some(&bound), None, &opened.extent, 0.0);
            prop_assert!(!window.is_ok_and(|window| window.from.is_nan()));
        }
    }

    #[test]
    fn no_shortcut_changes_how_a_damaged_file_is_read(bytes in damaged_log()) {
        differential::any_file(&bytes);
    }

    #[test]
    fn every_spelling_of_a_number_is_read_as_rust_reads_it(choices in prop::collection::vec(any::<u8>(), 0..1500)) {
        differential::spelt_table(&choices);
    }

    #[test]
    fn a_table_comes_back_however_it_is_saved(
        rows in prop::collection::vec(prop::array::uniform3(-9e3..1e5_f64), 1..8),
        decimals in select(&[0_usize, 1, 2, 4, 9, 17][..]),
        (separator, mark) in select(&[(",", "."), (";", ","), (";", "."), ("\t", ","), ("\t", "."), ("  ", "."), (" ", ",")][..]),
        preamble in select(&["", "Run 7\n\n", "# 2025-03-14 09:00\n", "Rig: 2, pump: 3\n"][..]),
        quote in select(&["", "\""][..]),
    ) {
        let written: Vec<Vec<_>> = rows.iter().map(|row| row.iter().map(|value| format!("{value:.decimals$}")).collect()).collect();
        let line = |cells: Vec<String>| cells.iter().map(|cell| format!("{quote}{}{quote}", cell.replace('.', mark))).collect::<Vec<_>>().join(separator) + "\n";
        let body: String = written.iter().zip(0..).map(|(row, time)| line([&[format!("{time}")][..], row].concat())).collect();
        let log = read(format!("{preamble}{}{body}", line(["time", "a", "b", "c"].map(String::from).into())));
        let expected: Vec<Vec<f64>> = written.iter().map(|row| row.iter().map(|cell| cell.parse().unwrap()).collect()).collect();
        prop_assert_eq!(log.rows, expected);
        prop_assert_eq!(log.names, ["a", "b", "c"]);
    }

    #[test]
    fn any_text_is_a_sound_unit_or_is_refused(text in prop_oneof![
        "(m|kg|s|K|°C|deg |W|Btu|h|ft|in|H2O|psi|g|Pa|MPa|mm|µ|%|1|2|4|²|⁻|[ /()^.·*-]){0,24}",
        ".{0,12}",
    ]) {
        if let Ok(unit) = Unit::parse(&text) {
            prop_assert!(unit.factor().is_normal() && unit.factor() > 0.0);
            prop_assert!(Unit::parse(unit.symbol()).is_ok_and(|again| again.same_as(&unit)));
        }
        let heading = Heading::parse(&format!("x ({text})"));
        prop_assert!(heading.name.starts_with('x'));
    }
}

#[test]
fn the_number_of_threads_changes_nothing() {
    let row = |n: u32| match n % 997 {
        0 => "pump serviced\r\n".to_owned(),
        1 => format!("{n},NAN,\"two\r\nlines\"\r\n"),
        _ => format!(
            "{n},{},a long enough label to fill chunks with few rows\r\n",
            f64::from(n) / 8.0
        ),
    };
    let text = "time,T,run\r\n".to_owned() + &(1..=40_000).map(row).collect::<String>();
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| transcript(open(&text, "").unwrap(), vec![0, 1]))
    };
    let alone = on(1);
    assert!(alone.contains("\n40042 39999 [40000.0, 5000.0] a long"));
    assert_eq!(alone.matches("lines\n").count(), 41);
    assert!(alone == on(2) && alone == on(5));
}

#[test]
fn a_chunk_may_end_anywhere_among_quotes_and_line_ends() {
    for (turn, end) in ["\n", "\r\n", "\r", "\r\r\n"].into_iter().cycle().take(24).enumerate() {
        let row = |n: usize| match (n + turn) % 7 {
            0 => format!("{n},20.{n},1.5,\"two{end}lines\"{end}"),
            1 => format!("{n},20.{n},1.5,\"open{end}"),
            2 => format!("# a remark{end}{end}{n},.{n},1.5,\"a,\"\"b\"\"\"{end}"),
            _ => format!("{n},20.{n},1.5,plain{end}"),
        };
        let text = format!("time,T,U,note{end}{}", String::from_iter((0..330 + turn).map(row)));
        assert_eq!(differential::any_file(text.as_bytes()), 330 + turn);
    }
}
