//! Gives hxrig's parsers any bytes. An error is a right answer; a panic, a hang or a huge allocation is not.

use std::io::{Cursor, Write};
use std::path::PathBuf;
use std::sync::LazyLock;

use hxrig::fuzzed::*;

/// The parts of the smallest workbook, and the content of an `.ods`. An input stands in for one.
const PARTS: [(&str, &str); 6] = [
    ("xl/worksheets/sheet1.xml", "<row><c s='0' t='s'><v>0</v></c></row><row><c s='1'><v>1</v></c></row>"),
    ("xl/styles.xml", "<cellXfs><xf numFmtId='0'/><xf numFmtId='22'/><xf numFmtId='9'/></cellXfs>"),
    ("xl/sharedStrings.xml", "<si><t>time</t></si><si><t>T</t></si>"),
    ("xl/workbook.xml", "<sheet name='a' r:id='rId1'/><sheet name='b' r:id='rId1'/><calcPr fullCalcOnLoad='1'/>"),
    (
        "xl/_rels/workbook.xml.rels",
        "<Relationship Id='rId1' Type='worksheet' Target='worksheets/sheet1.xml'/>\
         <Relationship Type='styles' Target='styles.xml'/>\
         <Relationship Type='sharedStrings' Target='sharedStrings.xml'/>",
    ),
    ("content.xml", ""),
];

/// Text, gzip or TDMS. The input's length chooses how it is read.
pub fn log(bytes: &[u8]) {
    let options = LogOptions { transpose: bytes.len() % 8 == 1, ..LogOptions::default() };
    let paths = vec![written(bytes); if bytes.len() % 8 == 2 { 2 } else { 1 }];
    let timing = if bytes.len() % 8 == 3 { Timing::Optional } else { Timing::Required };
    show(Log::open_joined(&paths, &options).and_then(|log| read(log, timing)));
}

/// The input as a file, and as the choices that spell out a table. No shortcut may change what is read.
pub fn differential(bytes: &[u8]) {
    match bytes.split_first() {
        Some((0x80.., choices)) => differential::spelt_table(choices),
        _ => drop(differential::any_file(bytes)),
    }
}

/// A whole workbook; or a digit and then the XML of that part, since a checksum guards a zip archive.
pub fn workbook(bytes: &[u8]) {
    let file = match bytes {
        [digit @ b'0'..=b'5', xml @ ..] => zipped(usize::from(digit - b'0'), xml),
        [b'P', b'K', ..] | [0xD0, 0xCF, ..] => bytes.to_vec(),
        _ => return,
    };
    show(Log::open(&written(&file), &LogOptions::default()).and_then(|log| read(log, Timing::Optional)));
}

/// A rig file that names no other file.
pub fn rig(bytes: &[u8]) {
    if !decode(bytes).contains("extends") {
        let rig = Rig::load(&written(bytes), &[], |_| Err(Error::input("no table is read")));
        show(rig.map(|rig| drop((rig.resolved(), rig.results.clone()))));
    }
}

fn read(log: Log, timing: Timing) -> Result<()> {
    let columns = &log.layout().columns;
    let (numbers, texts) = (0..columns.len()).partition(|index| columns[*index].content == ColumnContent::Numbers);
    let selection = ColumnSelection::new(numbers, texts, timing);
    let summary = log.read(&selection, |_| {}, |_| {}, |row| {
        assert!(timing == Timing::Optional || row.time.is_finite());
        (0..selection.texts.len()).for_each(|text| drop(row.text(text).to_owned()));
        Ok(())
    });
    summary.map(|summary| drop(summary.warnings()))
}

fn show(outcome: Result<()>) {
    drop(outcome.map_err(|error| error.render(false)));
}

fn written(bytes: &[u8]) -> PathBuf {
    static FOLDER: LazyLock<tempfile::TempDir> = LazyLock::new(|| tempfile::tempdir().unwrap());
    let path = FOLDER.path().join("input");
    std::fs::write(&path, bytes).unwrap();
    path
}

fn zipped(replaced: usize, xml: &[u8]) -> Vec<u8> {
    let stored = zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (index, (name, usual)) in PARTS.into_iter().enumerate() {
        if index == replaced || !usual.is_empty() {
            zip.start_file(name, stored).unwrap();
            zip.write_all(if index == replaced { xml } else { usual.as_bytes() }).unwrap();
        }
    }
    zip.finish().unwrap().into_inner()
}
