//! Workbooks, gzip and TDMS.

use std::io::Write;

use jiff::civil::date;
use rust_xlsxwriter::{Format, Formula, Workbook};

use super::*;

/// `tests/fixtures/logs/README.md` says what wrote each of these.
fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/fixtures/logs/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn zipped(parts: &[(&str, &str)]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in parts {
        zip.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn gzipped(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn each_kind_of_workbook_is_read_as_it_is_shown() {
    for name in ["shown.xlsx", "shown.xls", "shown.ods"] {
        let log = read(fixture(name));
        assert_eq!(log.names, ["T & wall", "RH", "flow"], "{name}");
        assert_eq!(log.units, ["°C", "%", ""], "{name}");
        assert_eq!(log.rows, [[20.5, 80.0, 0.25], [21.5, 7.0, 0.25], [22.5, 65.5, 0.25]], "{name}");
        assert_eq!(
            (log.times, log.origin),
            (vec![0.0, 3600.0, 7200.0], Some(date(2025, 3, 14).at(23, 0, 0, 0)))
        );
        let said = log.summary.warnings().join("\n");
        for part in [
            "1 hidden row (first in row 3)",
            "skipped 1 row (first in row 5) whose formulas",
            "headings are in `Run 2`",
        ] {
            assert!(said.contains(part), "{name}: {said}");
        }
    }
}

#[test]
fn a_formula_that_nothing_has_calculated_is_missing_and_a_true_zero_is_not() {
    let read_with_results = |results: [&str; 2]| {
        let mut book = Workbook::new();
        let sheet = book.add_worksheet();
        sheet.write_row(0, 0, ["time", "T", "dT"]).unwrap();
        for (row, result) in (1..).zip(results) {
            sheet.write_row(row, 0, [f64::from(row), 20.5]).unwrap();
            sheet.write(row, 2, Formula::new("=B2-20.5").set_result(result)).unwrap();
        }
        read(book.save_to_buffer().unwrap())
    };
    let never = read_with_results(["0", "0"]);
    assert!(
        never.rows[0][1].is_nan() && never.summary.warnings()[0].contains("nothing has calculated")
    );
    assert_eq!(read_with_results(["0", "1.5"]).rows, [[20.5, 0.0], [20.5, 1.5]]);
}

#[test]
fn a_time_a_hair_before_midnight_is_midnight() {
    let mut book = Workbook::new();
    let sheet = book.add_worksheet();
    sheet.write_row(0, 0, ["time", "T"]).unwrap();
    for (row, days) in
        (1..).zip([45_730.958_333_333_33, 45_730.999_999_999_72, 45_731.041_666_666_66])
    {
        sheet
            .write_with_format(row, 0, days, &Format::new().set_num_format("d/m/yy h:mm"))
            .unwrap();
        sheet.write(row, 1, 20.5).unwrap();
    }
    assert_eq!(read(book.save_to_buffer().unwrap()).times, [0.0, 3600.0, 7200.0]);
}

#[test]
fn a_small_file_cannot_ask_for_endless_memory() {
    let ods = |row: &str| {
        zipped(&[("content.xml", &format!("<table:table table:name='S'>{row}</table:table>"))])
    };
    let repeated = "<table:table-row table:number-rows-repeated='1000000'>\
        <table:table-cell office:value='1' table:number-columns-repeated='4000'/></table:table-row>";
    assert!(refusal(ods(repeated)).contains("repeated cells"));
    assert!(refusal(ods(&"<a>".repeat(100))).contains("nested too deeply"));
    assert!(refusal(ods(&format!("<!--{}-->", "<".repeat(2 << 20)))).contains("limit of 1 MB"));
    let member = gzipped(&[b'\n'; 4 << 20]);
    let mut bomb =
        Source::new(Cursor::new(member.repeat(50)), None).unwrap().unpacked().unwrap().into_bytes();
    let refused = std::io::copy(&mut bomb, &mut std::io::sink()).unwrap_err();
    assert!(refused.to_string().contains("maximum of 200 times"));
}

#[test]
fn gzip_may_hold_any_kind_of_log_and_is_refused_if_it_is_cut() {
    for bytes in
        [b"time,T\n0,20.5\n1,21.5\n".to_vec(), fixture("shown.xlsx"), fixture("waveforms.tdms")]
    {
        assert_eq!(read(gzipped(&bytes)).rows, read(&bytes).rows);
    }
    let whole = gzipped(&fixture("waveforms.tdms"));
    assert!(refusal(&whole[..whole.len() - 20]).contains("cut short"));
}

#[test]
fn tdms_waveforms_keep_their_own_times_and_units() {
    let log = open(fixture("waveforms.tdms"), "").unwrap();
    let channels = crate::channel::test_channels("hot_in = {}\ncount = {}\nflow = {}");
    let reader = log.bind(&channels, Timing::Required).unwrap();
    assert_eq!(reader.header_units(), [Some("Deg F"), None, Some("L/min")]);
    let mut samples = Vec::new();
    let summary = reader.for_each_raw(
        |_| {},
        |sample| {
            assert_eq!(sample.origin, Some(date(2025, 3, 14).at(9, 0, 0, 0)));
            samples.push((sample.time, sample.readings.to_vec(), sample.is_fresh(2)));
            Ok(())
        },
    );
    assert_eq!((samples.len(), summary.unwrap().warnings().len()), (12, 0));
    assert_eq!(samples[4], (2.0, vec![140.4, -4.0, 4.5], true));
    assert_eq!(samples[11], (5.5, vec![141.1, -11.0, 5.5], false));
}

#[test]
fn tdms_may_have_a_channel_of_times_and_be_cut_off() {
    let bytes = fixture("timed.tdms");
    let log = read(&bytes);
    assert_eq!(
        (log.times, log.rows),
        (vec![0.0, 1.5, 4.0], vec![vec![20.5], vec![21.5], vec![22.5]])
    );
    assert!(log.summary.warnings()[0].contains("`Run 2`"));
    let cut = read_with(&bytes[..bytes.len() - 3], "sheet = 'Run 2'");
    assert_eq!(cut.rows[0], [30.5]);
    assert!(cut.rows[1][0].is_nan() && cut.summary.warnings()[0].contains("ends in the middle"));
}

#[test]
fn tdms_may_be_interleaved_and_big_endian() {
    let mut metadata = 2_u32.to_be_bytes().to_vec();
    for path in ["/'g'/'time'", "/'g'/'T'"] {
        metadata.extend([&(path.len() as u32).to_be_bytes(), path.as_bytes()].concat());
        // The index's length, 64-bit floats, one dimension, two values, and no properties.
        metadata.extend([20_u32, 10, 1, 0, 2, 0].into_iter().flat_map(u32::to_be_bytes));
    }
    let data = [0.0_f64, 20.5, 1.0, 21.5, 2.0, 22.5, 3.0, 23.5].map(f64::to_be_bytes).concat();
    let lengths =
        [metadata.len() + data.len(), metadata.len()].map(|length| (length as u64).to_be_bytes());
    let log =
        read([&b"TDSm\x6E\0\0\0\0\0\x12\x69"[..], &lengths.concat(), &metadata, &data].concat());
    assert_eq!(
        (log.times, log.rows.concat()),
        (vec![0.0, 1.0, 2.0, 3.0], vec![20.5, 21.5, 22.5, 23.5])
    );
}

#[test]
fn an_xls_whose_record_ends_before_it_begins_is_refused() {
    let message = open(fixture("damaged.xls"), "").err().unwrap().to_string();
    assert!(message.contains("not a workbook that can be read"), "{message}");
}
