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

#[test]
fn zeros_may_pad_the_members_of_a_gzip_file() {
    let members = [gzipped(b"time,T\n0,20.5\n"), gzipped(b"1,21.5\n")];
    for (between, after) in [(0, 1), (0, 100_000), (7, 512)] {
        let bytes = [&members[0][..], &vec![0; between], &members[1], &vec![0; after]].concat();
        assert_eq!(read(bytes).rows, [[20.5], [21.5]]);
    }
    assert!(refusal([&members[0][..], b"\0\0 and something else"].concat()).contains("damaged"));
}

/// `shown.xlsx` with this change in its list of parts, and with none of them compressed.
fn relinked(old: &str, new: &str) -> Vec<u8> {
    let mut source = zip::ZipArchive::new(Cursor::new(fixture("shown.xlsx"))).unwrap();
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let stored =
        zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    for index in 0..source.len() {
        let part = source.by_index(index).unwrap();
        let name = String::from_utf8(part.name_raw().to_vec()).unwrap();
        let text = std::io::read_to_string(part).unwrap();
        let is_list = name == "xl/_rels/workbook.xml.rels";
        assert!(!is_list || text.contains(old));
        zip.start_file(name, stored).unwrap();
        zip.write_all(if is_list { text.replace(old, new) } else { text }.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

#[test]
fn a_workbooks_parts_are_found_by_any_relative_path() {
    let usual = read(fixture("shown.xlsx"));
    for (old, new) in [
        ("styles.xml", "./styles.xml"),
        ("styles.xml", "../xl/theme/../styles.xml"),
        ("/xl/worksheets/", "../xl/worksheets/"),
        ("/xl/worksheets/", ".\\worksheets\\"),
    ] {
        let log = read(relinked(old, new));
        assert_eq!((&log.rows, log.origin), (&usual.rows, usual.origin), "{new}");
    }
    let unstyled = read(relinked("styles.xml", "gone.xml")).summary.warnings();
    assert!(unstyled.concat().contains("lost its styles"));
}

#[test]
fn a_digit_that_has_changed_in_a_workbook_is_caught_by_its_checksum() {
    let mut bytes = relinked("styles.xml", "styles.xml");
    let at = memchr::memmem::find(&bytes, b">21.5<").unwrap();
    bytes[at + 1] = b'7';
    assert!(refusal(bytes).contains("not a workbook that can be read"));
}

#[test]
fn no_damage_to_an_xls_loses_a_row_in_silence() {
    let sound = fixture("long.xls");
    let whole = read(&sound);
    assert_eq!((whole.rows.len(), whole.summary.warnings().len()), (70, 0));
    let mut said = 0;
    for (case, at) in (2000..sound.len() - 1600).step_by(11).enumerate() {
        let (length, byte) =
            [(1, 0), (1, 0xEE), (40, 0), (512, 0), (4, 0x0A), (64, 0xFF)][case % 6];
        let mut bytes = sound.clone();
        bytes[at..at + length].fill(byte);
        let Ok(log) = try_read(bytes, "", Timing::Required) else { continue };
        let warnings = log.summary.warnings().concat();
        assert!(log.rows.len() >= 70 || !warnings.is_empty(), "{length} of {byte} at {at}");
        said += usize::from(warnings.contains("the sheet is damaged, and has lost up to"));
    }
    assert!(said > 20, "{said}");
}

#[test]
fn a_format_that_is_not_read_is_named_with_how_to_export_it() {
    let noise: Vec<_> =
        (0..6000_u32).flat_map(|n| ((9000 + n * n % 911) as u16).to_le_bytes()).collect();
    let after = |start: &[u8]| [start, &noise].concat();
    let numbers = "1.5\n2.5\n".repeat(40);
    for (bytes, name, advice) in [
        (after(b"SQLite format 3\0"), "SQLite", "sqlite3 -header -csv"),
        (after(b"PAR1\x15"), "Parquet", "read_parquet"),
        (after(b"MATLAB 5.0 MAT-file, Platform: PCWIN64"), "MAT file", "writetable"),
        (gzipped(&after(b"\x89HDF\r\n")), "HDF5", "CSV"),
        (gzipped(&[&[b'a'; 257][..], b"ustar\0"].concat()), "tar archive", "unpack"),
        (b"\"TOB3\",\"Rig\"\n1,2\n".to_vec(), "Campbell", "CardConvert"),
        (after("gain,1.5\n".repeat(30).as_bytes()), "not a text file", "CSV"),
        (after("Recorder, as it was set\n".repeat(900).as_bytes()), "not a text file", "CSV"),
        (format!("<Run>\n<Cells>\n{numbers}</Cells>\n</Run>\n").into(), "XML", "CSV"),
        (format!("<?xml version='1.0'?>\n<Run><Cells>\n{numbers}").into(), "XML", "CSV"),
        (format!("<r>{}</r>", "<v>1</v>".repeat(200_000)).into(), "XML", "CSV"),
        (b"<!DOCTYPE html>\n<HTML><td>1.5</td></HTML>".to_vec(), "HTML", "spreadsheet"),
        (b"[\n {\n  \"T\": 1.5\n },\n {\n  \"T\": 2.5\n }\n]".to_vec(), "JSON", "each line"),
    ] {
        let message = refusal(bytes).split_whitespace().collect::<Vec<_>>().join(" ");
        assert!(message.contains(name) && message.contains(advice), "{name}: {message}");
    }
}

#[test]
fn a_table_is_still_read_beside_some_markup_or_noise() {
    let table = format!("time,T\n{}", (0..200).map(|n| format!("{n},20.5\n")).collect::<String>());
    let noise: Vec<_> =
        (0..600_u32).map(|n| (n * 37 % 256) as u8).filter(|byte| !byte.is_ascii_digit()).collect();
    for bytes in [
        format!("<Setup>\n<Rate>1</Rate>\n</Setup>\n{table}").into_bytes(),
        format!("<Header>\n{table}").into_bytes(),
        [table.as_bytes(), &noise, b"\n"].concat(),
    ] {
        assert_eq!(read(bytes).rows.len(), 200);
    }
}
