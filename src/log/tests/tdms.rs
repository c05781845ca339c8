//! TDMS files against what npTDMS reads from them. `scripts/tdms_fixtures.py` wrote both.

use serde_json::Value;

use super::*;

fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/fixtures/tdms/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn replaced(bytes: &[u8], old: &[u8], new: &[u8]) -> Vec<u8> {
    let (mut changed, places) = (bytes.to_vec(), memchr::memmem::find_iter(bytes, old));
    places.for_each(|at| changed[at..at + new.len()].copy_from_slice(new));
    changed
}

#[test]
fn every_channel_has_the_times_and_the_readings_that_nptdms_gives() {
    for (file, tolerance) in [
        ("daqmx-scales", 1e-6),
        // npTDMS uses NIST's inverse polynomials, which are up to 0.06 K from its tables.
        ("daqmx-thermocouples", 0.06),
        ("daqmx-two-cards", 0.0),
        ("plain-scales", 0.0),
        ("short-chunks", 0.0),
        ("later-increment", 0.0),
    ] {
        let log = read(fixture(&format!("{file}.tdms")));
        let expected: Value = serde_json::from_slice(&fixture(&format!("{file}.json"))).unwrap();
        assert_eq!(log.names.len(), expected.as_object().unwrap().len(), "{:?}", log.names);
        for (column, name) in log.names.iter().enumerate() {
            let list = |key| serde_json::from_value::<Vec<f64>>(expected[name][key].clone());
            let own = log.times.iter().zip(&log.rows).map(|(time, row)| (*time, row[column]));
            let (times, values): (Vec<_>, Vec<_>) = own.filter(|own| own.1.is_finite()).unzip();
            assert_eq!(times, list("times").unwrap(), "{file}: {name}");
            for (value, right) in values.iter().zip(list("values").unwrap()) {
                assert!((value - right).abs() <= tolerance, "{file}: {name}: {value} for {right}");
            }
        }
        let is_cut = file == "daqmx-two-cards";
        assert_eq!(log.summary.assumptions.len(), usize::from(is_cut), "{:?}", log.summary);
    }
}

#[test]
fn a_scale_that_cannot_be_applied_loses_only_its_own_channel() {
    let sound = fixture("daqmx-scales.tdms");
    let circle = |source: u8| [b"NI_Scale[2]_Table_Input_Source\x07\0\0\0", &[source][..]].concat();
    for (bytes, said) in [
        (replaced(&sound, b"Table", b"Tower"), "`Tower`, is of a kind that hxrig does not know"),
        (replaced(&sound, b"Pre_Scaled_Values[1]", b"X"), "no usable `NI_Scale[2]_Table_Pre"),
        (replaced(&sound, &circle(1), &circle(2)), "does not say how"),
        (replaced(&sound, &circle(1), &circle(9)), "does not say how"),
    ] {
        let (log, whole) = (read(bytes), read(&sound));
        assert_eq!(log.rows[0], [&whole.rows[0][..2], &whole.rows[0][3..]].concat());
        let note = &log.summary.warnings()[0];
        assert!(note.contains("1 channel is left out (`table`)") && note.contains(said), "{note}");
    }
}

#[test]
fn rows_that_a_damaged_segment_loses_are_counted_and_keep_their_places() {
    let sound = fixture("short-chunks.tdms");
    let second = memchr::memmem::find_iter(&sound, b"TDSm").nth(1).unwrap();
    let mut bytes = sound.clone();
    // Its data is said to begin beyond its end.
    bytes[second + 21] = 0x10;
    let (log, whole) = (read(bytes), read(&sound));
    assert_eq!((&log.times, &log.rows[21..]), (&whole.times, &whole.rows[21..]));
    assert!(log.rows[14..21].iter().flatten().all(|reading| reading.is_nan()));
    let note = &log.summary.warnings()[0];
    assert!(note.contains("segment 2") && note.contains("readings of 7 rows are lost"), "{note}");
}

#[test]
fn no_damaged_byte_of_a_segments_lead_loses_a_row_in_silence() {
    for name in ["short-chunks.tdms", "daqmx-scales.tdms"] {
        let sound = fixture(name);
        let rows = read(&sound).rows.len();
        for start in memchr::memmem::find_iter(&sound, b"TDSm") {
            // Its two lengths. A small change of the second only moves the data, which nothing shows.
            for (at, byte) in (12..28).flat_map(|at| [0, 0x40, 0xFF].map(|byte| (at, byte))) {
                let mut bytes = sound.clone();
                bytes[start + at] = byte;
                if let Ok(log) = try_read(bytes, "", Timing::Required) {
                    let is_said = !log.summary.warnings().is_empty();
                    assert!(log.rows.len() >= rows || is_said, "{name}: byte {at} from {start}");
                }
            }
        }
    }
}

#[test]
fn an_increment_that_changes_in_the_middle_of_a_run_is_said() {
    let log = read(fixture("later-increment.tdms").repeat(2));
    assert!(log.summary.warnings()[0].contains("the last, 0.25 s, is used for all"));
}
