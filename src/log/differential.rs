//! The reader's shortcuts against its plain way, for the tests and the fuzzer. A fault is a panic.
//!
//! The shortcuts are the shapes of fields, the seconds within a minute, and the cutting of a text
//! into chunks for several threads.

use std::io::Cursor;

use super::container::Source;
use super::parse::Shortcuts;
use super::rows::Walk;
use super::{ColumnContent, ColumnSelection, Log, LogBody, LogOptions, LogSummary, Timing};

/// A cut is made only this far before the end of a text.
const PADDING: [u8; 4200] = [b'\n'; 4200];
const PLAIN: Shortcuts = Shortcuts { by_shapes: false, chunk: 1 << 22 };

/// A row, with its numbers as bits so that NaN equals NaN and 0 differs from −0.
#[derive(Debug, PartialEq)]
struct ReadRow {
    line: u64,
    time: u64,
    numbers: Vec<u64>,
    texts: Vec<String>,
}

#[derive(Debug, PartialEq)]
struct Transcript {
    rows: Vec<ReadRow>,
    end: Result<LogSummary, String>,
}

/// None if the file is refused, or is not read straight from its text.
fn transcript(file: &[u8], options: &LogOptions, how: u8, way: Shortcuts) -> Option<Transcript> {
    let source = Source::new(Cursor::new(file.to_vec()), None).ok()?;
    let Log { body: LogBody::Text(text), layout, times: Ok(times), .. } =
        Log::from_source("log", source, options).ok()?
    else {
        return None;
    };
    let is_wanted = |index: &usize| how & 1 == 0 || !times.uses(*index);
    let is_left_out = |index: &usize| how & 2 != 0 && index % 3 == 2;
    let (numbers, texts) = (0..layout.columns.len())
        .filter(|index| is_wanted(index) && !is_left_out(index))
        .partition(|index| layout.columns[*index].content == ColumnContent::Numbers);
    let timing = if how & 4 == 0 { Timing::Required } else { Timing::Optional };
    let selection = ColumnSelection::new(numbers, texts, timing);
    let (mut walk, mut rows) = (Walk::new("log", &layout, &selection, &times), Vec::new());
    walk.shortcuts = way;
    let end = walk.read(
        text,
        |_| {},
        |_| {},
        |row| {
            rows.push(ReadRow {
                line: row.line,
                time: row.time.to_bits(),
                numbers: row.numbers.iter().map(|number| number.to_bits()).collect(),
                texts: (0..selection.texts.len()).map(|text| row.text(text).into()).collect(),
            });
            Ok(())
        },
    );
    Some(Transcript { rows, end: end.map_err(|error| error.to_string()) })
}

/// What the plain way reads, once each way with shortcuts has read the same.
fn agreed(file: &[u8], options: &LogOptions, how: u8) -> Option<Transcript> {
    let plain = transcript(file, options, how, PLAIN)?;
    for chunk in [PLAIN.chunk, 1 + usize::from(how) * 3] {
        let fast = transcript(file, options, how, Shortcuts { by_shapes: true, chunk })?;
        let shown = || String::from_utf8_lossy(file.trim_ascii_end()).into_owned();
        for (fast, plain) in fast.rows.iter().zip(&plain.rows) {
            assert_eq!(fast, plain, "in chunks of {chunk}:\n{}", shown());
        }
        assert_eq!((fast.rows.len(), &fast.end), (plain.rows.len(), &plain.end), "{}", shown());
    }
    Some(plain)
}

/// Any bytes at all are read alike, with or without the shortcuts. Gives how many rows there were.
pub fn any_file(file: &[u8]) -> usize {
    let how = file.iter().fold(0_u8, |sum, byte| sum.wrapping_add(*byte));
    let padded = [file, if how & 8 == 0 { &PADDING } else { &[] }].concat();
    agreed(&padded, &LogOptions::default(), how).map_or(0, |read| read.rows.len())
}

/// The table that these `choices` spell out is read as Rust's own parser reads its numbers.
pub fn spelt_table(choices: &[u8]) {
    let mut dice = Dice(choices.iter());
    let (separator, mark) = dice.pick(&SEPARATORS);
    let (end, clock) = (dice.pick(&["\n", "\r\n", "\r", "\r\r\n"]), dice.below(CLOCKS));
    let mut spellings: Vec<_> = (0..=dice.below(4)).map(|_| Spelling::new(&mut dice)).collect();
    let names = (0..spellings.len()).map(|column| format!("{separator}c{column}"));
    let mut text = format!("time [s]{}{end}", String::from_iter(names));
    let (mut expected, mut millis) = (Vec::new(), 0);
    // Some rows in one spelling show what each column holds.
    while expected.len() < 4 || (dice.0.len() > 0 && expected.len() < 200) {
        text += &time_cell(clock, millis, mark, separator);
        let mut numbers = Vec::new();
        for spelling in &mut spellings {
            if expected.len() >= 4 && dice.below(4) == 0 {
                *spelling = Spelling::new(&mut dice);
            }
            let (cell, number) = spelling.cell(&mut dice, mark, separator);
            text.extend([separator, &cell]);
            numbers.push(number.to_bits());
        }
        text += end;
        expected.push(((f64::from(millis) / 1000.0).to_bits(), numbers));
        millis += if clock % 2 == 0 { 1000 } else { 125 } * (1 + dice.below(40) as u32);
    }
    let options = LogOptions {
        delimiter: separator.bytes().next(),
        decimal: mark.bytes().next(),
        header_row: Some(1),
        ..LogOptions::default()
    };
    let how = 1 + 8 * dice.below(32) as u8;
    let read = agreed(&[text.as_bytes(), &PADDING].concat(), &options, how);
    let rows = read.into_iter().flat_map(|read| read.rows).map(|row| (row.time, row.numbers));
    assert_eq!(Vec::from_iter(rows), expected, "{text}");
}

const SEPARATORS: [(&str, &str); 11] = [
    (",", "."),
    (",", ","),
    (", ", "."),
    (";", "."),
    (";", ","),
    ("\t", "."),
    ("\t", ","),
    ("|", "."),
    ("|", ","),
    (" ", "."),
    (" ", ","),
];

/// The ways of writing a time. The odd ones have fractions of a second.
const CLOCKS: usize = 12;

/// The clocks start 100 s before a midnight.
fn time_cell(clock: usize, millis: u32, mark: &str, separator: &str) -> String {
    let (whole, part) = (86_300 + millis / 1000, millis % 1000);
    let (day, hour, minute, second) =
        (14 + whole / 86_400, whole / 3600 % 24, whole / 60 % 60, whole % 60);
    let (time, half) = (format!("{minute:02}:{second:02}"), ["AM", "PM"][hour as usize / 12]);
    let cell = match clock {
        0 => format!("{}", millis / 1000),
        1 => format!("{}{mark}{part:03}", millis / 1000).trim_start_matches('0').into(),
        2 => format!("2025-03-{day} {hour:02}:{time}"),
        3 => format!("2025-03-{day}T{hour:02}:{time}{mark}{part:03}"),
        4 => format!("2025-03-{day}T{hour:02}:{time}+05:30"),
        5 => format!("{day}.03.2025 {hour}:{time}:{part:03}"),
        6 => format!("3/{day}/2025 {}:{time} {half}", (hour + 11) % 12 + 1),
        7 => format!(
            "{hour:02}:{time}{mark}{}",
            (part + 1000).to_string()[1..].trim_end_matches("00")
        ),
        8 => format!("{hour}:{minute}:{second}"),
        9 => format!("{day}.03.2025 {hour}:{time}:{part}"),
        10 => format!("{hour:02}:{time} {day}/03/2025"),
        _ => format!("2025-03-{day}T{hour:02}:{time}{mark}{part:03}Z"),
    };
    if cell.contains(&separator[..1]) { format!("\"{cell}\"") } else { cell }
}

/// Gives zeros once the bytes are spent.
struct Dice<'a>(std::slice::Iter<'a, u8>);

impl Dice<'_> {
    fn below(&mut self, count: usize) -> usize {
        self.0.next().map_or(0, |byte| usize::from(*byte) % count)
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    /// Nines are likelier than the rest, since they make the codes for no reading.
    fn digits(&mut self, count: usize) -> String {
        let all_nines = self.below(12) == 11;
        (0..count)
            .map(|_| if all_nines { '9' } else { char::from(b'0' + self.below(10) as u8) })
            .collect()
    }
}

/// The shape of a number, which holds for a few rows while its digits change.
struct Spelling {
    sign: &'static str,
    whole: usize,
    /// None if there is no mark.
    decimals: Option<usize>,
    exponent: &'static str,
    around: [&'static str; 2],
}

impl Spelling {
    fn new(dice: &mut Dice) -> Self {
        let decimals =
            dice.below(9).checked_sub(1).map(|count| if count == 7 { 17 } else { count });
        let whole = dice.pick(&[1, 0, 0, 2, 2, 3, 4, 5, 7, 9, 15, 16]);
        Self {
            sign: dice.pick(&["", "", "-", "-", "+"]),
            whole: whole.max(usize::from(decimals.unwrap_or(0) == 0)),
            decimals,
            exponent: dice.pick(&["", "", "", "", "", "", "e3", "E-02", "e+1"]),
            around: dice.pick(&[["", ""], ["", ""], ["", ""], [" ", ""], ["", " "], ["\"", "\""]]),
        }
    }

    fn cell(&self, dice: &mut Dice, mark: &str, separator: &str) -> (String, f64) {
        let fraction = self.decimals.map(|count| format!(".{}", dice.digits(count)));
        let (whole, fraction) = (dice.digits(self.whole), fraction.unwrap_or_default());
        let plain = format!("{}{whole}{fraction}{}", self.sign, self.exponent);
        let number: f64 = plain.parse().unwrap_or(f64::INFINITY);
        let [before, after] = if mark == separator { ["\""; 2] } else { self.around };
        let cell = format!("{before}{}{after}", plain.replace('.', mark));
        (cell, if is_code(number) { f64::NAN } else { number })
    }
}

/// The manual's codes for no reading, by their digits.
fn is_code(number: f64) -> bool {
    let text = number.abs().to_string();
    let nines = text.chars().take_while(|digit| *digit == '9').count();
    let is_all_nines = text.chars().all(|letter| matches!(letter, '9' | '.'));
    let is_padded = text.len() > 9 && nines >= 5 && text[nines..].chars().all(|own| own == '0');
    (is_all_nines && nines >= if number < 0.0 { 4 } else { 7 })
        || is_padded
        || [-6999.0, -7999.0].contains(&number)
}
