//! Files that hxrig does not read, known by their first bytes, and how to make a log of each.

use memchr::memmem;

use crate::base::error::Error;
use crate::log::cell::dialect::lines_of;

struct ForeignFormat {
    /// Any one of these, at this many bytes from the start.
    marks: &'static [&'static [u8]],
    at: usize,
    name: &'static str,
    advice: &'static str,
}

const fn format(
    marks: &'static [&'static [u8]],
    name: &'static str,
    advice: &'static str,
) -> ForeignFormat {
    ForeignFormat { marks, at: 0, name, advice }
}

const EXPORT: &str = "export it as CSV from the program that wrote it";
const UNPACK: &str = "unpack it, and give the log that is inside; only gzip is read as it is";
const ORIGINAL: &str = "give the logger's own file, or type the readings into a spreadsheet";

#[rustfmt::skip]
const FORMATS: &[ForeignFormat] = &[
    format(&[b"SQLite format 3\0"], "an SQLite database",
        "export its table as CSV: sqlite3 -header -csv FILE \"select * from TABLE\" > log.csv"),
    format(&[b"PAR1\x15", b"PAR1\0"], "a Parquet file",
        "export it as CSV, as in Python: pandas.read_parquet(\"FILE\").to_csv(\"log.csv\")"),
    format(&[b"ARROW1\0", b"FEA1\0"], "an Arrow or Feather file",
        "export it as CSV, as in Python: pandas.read_feather(\"FILE\").to_csv(\"log.csv\")"),
    format(&[b"MATLAB 5.0 MAT", b"MATLAB 7.3 MAT", b"Octave-1-"], "a MATLAB MAT file",
        "load it in MATLAB, and export its table as CSV: writetable(T, \"log.csv\")"),
    format(&[b"\x93NUMPY"], "a NumPy array",
        "export it as CSV: numpy.savetxt(\"log.csv\", numpy.load(\"FILE\"), delimiter=\",\")"),
    format(&[b"\x80\x03c", b"\x80\x04\x95", b"\x80\x05\x95"], "a Python pickle",
        "export its table as CSV, with pandas' to_csv"),
    format(&[b"\x89HDF\r\n"], "an HDF5 file", "export its table as CSV, with HDFView, h5py or pandas"),
    format(&[b"CDF\x01", b"CDF\x02", b"CDF\x05"], "a NetCDF file", "export it as CSV, with xarray's to_dataframe"),
    format(&[b"MDF     ", b"UnFinMF "], "an ASAM MDF file", "export it as CSV, with asammdf or the program that wrote it"),
    format(&[b"\"TOB1\"", b"\"TOB2\"", b"\"TOB3\""], "a Campbell logger's binary file",
        "convert it to TOA5, with LoggerNet's CardConvert"),
    format(&[b"TDSh"], "the index of a TDMS file", "give the .tdms file that is beside it"),
    ForeignFormat { at: 4, ..format(&[b"Standard Jet DB", b"Standard ACE DB"], "an Access database",
        "export its table as CSV or .xlsx, from Access or with mdb-export") },
    ForeignFormat { at: 8, ..format(&[b"DUCK@"], "a DuckDB database", "export its table as CSV: COPY TABLE TO 'log.csv'") },
    format(&[b"BZh91AY&SY"], "a bzip2 archive", UNPACK),
    format(&[b"\xFD7zXZ\0"], "an xz archive", UNPACK),
    format(&[b"\x28\xB5\x2F\xFD"], "a Zstandard archive", UNPACK),
    format(&[b"7z\xBC\xAF"], "a 7-Zip archive", UNPACK),
    format(&[b"Rar!\x1A"], "a RAR archive", UNPACK),
    ForeignFormat { at: 257, ..format(&[b"ustar\0", b"ustar  \0"], "a tar archive", UNPACK) },
    format(&[b"%PDF-"], "a PDF document", ORIGINAL),
    format(&[b"{\\rtf"], "an RTF document", "save it as plain text"),
    format(&[b"\x89PNG", b"\xFF\xD8\xFF"], "a picture", ORIGINAL),
];

/// The refusal of a file that starts so, if it is of a known format that is not read.
pub fn by_signature(start: &[u8]) -> Option<Error> {
    let has_mark = |format: &&ForeignFormat| {
        start.get(format.at..).is_some_and(|own| format.marks.iter().any(|m| own.starts_with(m)))
    };
    FORMATS.iter().find(has_mark).map(|format| refusal(format.name, format.advice))
}

fn refusal(name: &str, advice: &str) -> Error {
    Error::input(format!("this is {name}, which hxrig does not read")).help(advice)
}

/// The refusal of a text that starts with `head`, if it is a document and not a table.
pub fn by_markup(head: &[u8]) -> Option<Error> {
    let root = root_element(head)?.to_ascii_lowercase();
    Some(match &root[..] {
        b"html" | b"table" => {
            refusal("an HTML page", "open it in a spreadsheet, and save it as CSV or .xlsx")
        }
        b"workbook" => {
            refusal("a workbook in Excel's older XML", "open it, and save it as .xlsx or CSV")
        }
        _ => refusal("an XML document", EXPORT),
    })
}

/// The name of the first element, unless lines of plain text follow its end, as a table may.
fn root_element(head: &[u8]) -> Option<&[u8]> {
    let head = Some(head.trim_ascii()).filter(|head| head.starts_with(b"<"))?;
    let tag = head
        .split(|byte| *byte == b'<')
        .find(|tag| tag.first().is_some_and(u8::is_ascii_alphabetic))?;
    let name = tag.split(|byte| b" \t\r\n/>".contains(byte)).next()?;
    let is_xml = match memmem::find(head, &[b"</", name, b">"].concat()) {
        Some(_) => lines_of(head).last()?.trim_ascii().starts_with(b"<") || head.ends_with(b">"),
        None => head.starts_with(b"<?xml") || memmem::find(head, b"</").is_some(),
    };
    is_xml.then_some(name)
}

/// Whether `head` begins one JSON document, and not a line of JSON for each sample.
pub fn is_json(head: &[u8]) -> bool {
    let mut lines = lines_of(head).map(<[u8]>::trim_ascii).filter(|line| !line.is_empty());
    let Some(first) = lines.find(|line| *line != b"[") else { return false };
    let depth = |byte: &u8| isize::from(b"[{".contains(byte)) - isize::from(b"]}".contains(byte));
    let is_whole = first.iter().map(depth).sum::<isize>() == 0 && lines.next().is_some();
    matches!(first, [b'{', ..] | [b'[', b'{' | b'[', ..]) && !is_whole
}

/// How many bytes of `head` lie in stretches that are no text.
pub fn binary_bytes(head: &[u8]) -> usize {
    // Not ESC, which is in terminal captures. Text may have some of these too, but is then ASCII.
    let is_control = |byte: &&u8| matches!(byte, 1..=8 | 14..=26 | 28..=31);
    let is_binary = |block: &&[u8]| {
        let controls = block.iter().filter(is_control).count();
        let odd = block.iter().filter(|byte| !matches!(byte, 1..=127)).count();
        controls > 5
            && (controls * 5 > block.len()
                || (controls * 64 > block.len() && odd * 10 > block.len()))
    };
    head.chunks(512).filter(is_binary).map(<[u8]>::len).sum()
}

pub fn not_text() -> Error {
    Error::input("this is not a text file, nor a workbook or a TDMS file").help(EXPORT)
}

pub fn json_document() -> Error {
    refusal(
        "a JSON document",
        "export it as CSV, or with one sample on each line, as in {\"time\": 0, \"hot_in\": 61.2}",
    )
}
