//! One run, written in random combinations of every form that a log can take, gives the same points.

use std::io::{Cursor, Write};

use jiff::SignedDuration;
use jiff::civil::date;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::Value;

use crate::support::*;

/// It states no unit, so each must be found in the log.
const RIG: &str = "[channels]\nThi = {}\nTho = {}\nTci = {}\nTco = {}\nmh = {}\nmc = {}\n\
    [hot]\nfluid = 'water'\nt_in = 'Thi'\nt_out = 'Tho'\nflow = 'mh'\n\
    [cold]\nfluid = 'water'\nt_in = 'Tci'\nt_out = 'Tco'\nflow = 'mc'\n\
    [exchanger]\ntype = 'generic'\narrangement = 'counterflow'\n";
const SENSORS: [(&str, &str); 6] =
    [("Thi", "°F"), ("Tho", "°F"), ("Tci", "°F"), ("Tco", "°F"), ("mh", "L/min"), ("mc", "L/min")];
const ROWS: usize = 120;
/// The run passes midnight, which settles the order of a date. A `|` parts two columns.
const TIMES: [(&str, &str); 10] = [
    ("Time", "%Y-%m-%dT%H:%M:%S%.3f"),
    ("Time", "%H:%M:%S%.3f %d/%b/%Y"),
    ("Time", "%m.%d.%y %H:%M:%S%.3f"),
    ("Time", "%y-%m-%d %H:%M:%S%.3f"),
    ("Time", "%Y-%m-%d-%H-%M-%S%.3f"),
    ("Time", "%b %d %H:%M:%S%.3f"),
    ("Time", "%H:%M:%S%.3f"),
    ("Time|Date", "%I:%M:%S%.3f %p|%m/%d/%Y"),
    ("Time|ms", "%Y/%m/%d %H:%M:%S|%3f"),
    ("Date|Time|Fractional Seconds", "%d.%m.%Y|%H:%M:%S|0%.3f"),
];

type Cells = Vec<Vec<String>>;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Shape {
    Wide,
    LongBySensor,
    LongByTime,
    Transposed,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum UnitPlace {
    Brackets,
    First,
    Apart,
    Group,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Container {
    Text { separator: &'static str, decimal: &'static str },
    Utf16,
    Xlsx,
    Ods,
    Tdms,
}

#[derive(Clone, Copy, Debug)]
struct Form {
    shape: Shape,
    time: (&'static str, &'static str),
    units: UnitPlace,
    is_newest_first: bool,
    has_preamble: bool,
    container: Container,
    is_gzipped: bool,
}

fn reading(sensor: usize, row: usize) -> String {
    let levels = [[140.0, 122.0, 68.0, 86.0, 6.0, 6.0], [158.0, 131.0, 68.0, 86.0, 6.0, 9.0]];
    let noise = ((row * 7 + sensor * 3) % 5) as f64 / 100.0;
    format!("{:.2}", levels[2 * row / ROWS][sensor] + noise)
}

impl Form {
    const PLAIN: Self = Self {
        shape: Shape::Wide,
        time: TIMES[0],
        units: UnitPlace::Brackets,
        is_newest_first: false,
        has_preamble: false,
        container: Container::Text { separator: ",", decimal: "." },
        is_gzipped: false,
    };

    fn random(random: &mut ChaCha8Rng, shape: Shape) -> Self {
        let text = |separator, decimal| Container::Text { separator, decimal };
        let containers = [
            text(",", "."),
            text(";", ","),
            text("\t", ","),
            Container::Utf16,
            Container::Xlsx,
            Container::Ods,
            Container::Tdms,
        ];
        let units = [UnitPlace::Brackets, UnitPlace::First, UnitPlace::Apart, UnitPlace::Group];
        Self {
            shape,
            time: *TIMES.choose(random).unwrap(),
            units: *units.choose(random).unwrap(),
            is_newest_first: random.random(),
            has_preamble: random.random(),
            container: *containers[..containers.len() - usize::from(shape == Shape::Transposed)]
                .choose(random)
                .unwrap(),
            is_gzipped: random.random_bool(0.3),
        }
    }

    fn time_cells(&self, row: usize) -> Vec<String> {
        let time =
            date(2025, 4, 8).at(23, 58, 0, 0) + SignedDuration::from_millis(2500 * row as i64);
        time.strftime(self.time.1).to_string().split('|').map(String::from).collect()
    }

    fn heading(&self, sensor: usize) -> String {
        let (name, unit) = SENSORS[sensor];
        match (self.units, self.shape) {
            (UnitPlace::First, _) => format!("{unit} {name}"),
            (UnitPlace::Apart, _) | (UnitPlace::Group, Shape::Wide | Shape::Transposed) => {
                name.into()
            }
            _ => format!("{name} ({unit})"),
        }
    }

    fn cells(&self, sensors: &[usize]) -> Cells {
        let mut rows: Vec<_> = (0..ROWS).collect();
        if self.is_newest_first {
            rows.reverse();
        }
        let times: Vec<_> = self.time.0.split('|').map(String::from).collect();
        let line = |start: &[String], each: &dyn Fn(usize) -> String| {
            start
                .iter()
                .cloned()
                .chain(sensors.iter().map(|sensor| each(*sensor)))
                .collect::<Vec<_>>()
        };
        if matches!(self.shape, Shape::LongBySensor | Shape::LongByTime) {
            let mut pairs: Vec<_> =
                rows.iter().flat_map(|row| sensors.iter().map(|sensor| (*sensor, *row))).collect();
            if self.shape == Shape::LongBySensor {
                pairs.sort_by_key(|(sensor, _)| *sensor);
            }
            let long = |name: String, time: Vec<String>, value: String, unit: &str| {
                let unit = (self.units == UnitPlace::Apart).then(|| unit.into());
                [name].into_iter().chain(time).chain([value]).chain(unit).collect()
            };
            let body = pairs.into_iter().map(|(sensor, row)| {
                long(
                    self.heading(sensor),
                    self.time_cells(row),
                    reading(sensor, row),
                    SENSORS[sensor].1,
                )
            });
            return [long("Sensor".into(), times, "Value".into(), "Unit")]
                .into_iter()
                .chain(body)
                .collect();
        }
        let blank = vec![String::new(); times.len()];
        let group = |sensor| match sensor {
            0 => "Temperatures (°F)".into(),
            4 => "Flows (L/min)".into(),
            _ => String::new(),
        };
        let mut cells =
            Cells::from_iter((self.units == UnitPlace::Group).then(|| line(&blank, &group)));
        cells.push(line(&times, &|sensor| self.heading(sensor)));
        cells.extend(
            (self.units == UnitPlace::Apart)
                .then(|| line(&blank, &|sensor| SENSORS[sensor].1.into())),
        );
        cells.extend(
            rows.iter().map(|row| line(&self.time_cells(*row), &|sensor| reading(sensor, *row))),
        );
        match self.shape {
            Shape::Transposed => (0..cells[0].len())
                .map(|column| cells.iter().map(|row| row[column].clone()).collect())
                .collect(),
            _ => cells,
        }
    }

    fn file(&self, sensors: &[usize]) -> Vec<u8> {
        let preamble = [vec!["Bench 2".into()], vec!["Serial: 4711".into()], vec![]];
        let cells =
            [if self.has_preamble { &preamble[..] } else { &[] }, &self.cells(sensors)].concat();
        let text = |separator: &str, decimal: &str| -> String {
            let cell = |cell: &String| {
                if cell.parse::<f64>().is_ok() { cell.replace('.', decimal) } else { cell.clone() }
            };
            cells
                .iter()
                .map(|row| row.iter().map(cell).collect::<Vec<_>>().join(separator) + "\r\n")
                .collect()
        };
        let bytes = match self.container {
            Container::Text { separator, decimal } => text(separator, decimal).into_bytes(),
            Container::Utf16 => super::utf16(&text("\t", ".")),
            Container::Xlsx => xlsx(&cells),
            Container::Ods => ods(&cells),
            Container::Tdms => tdms(sensors),
        };
        if !self.is_gzipped {
            return bytes;
        }
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        encoder.write_all(&bytes).unwrap();
        encoder.finish().unwrap()
    }
}

fn xlsx(cells: &Cells) -> Vec<u8> {
    let mut book = rust_xlsxwriter::Workbook::new();
    let sheet = book.add_worksheet();
    for (row, cells) in (0..).zip(cells) {
        for (column, cell) in (0..).zip(cells) {
            match cell.parse::<f64>() {
                Ok(number) => sheet.write(row, column, number).unwrap(),
                Err(_) => sheet.write(row, column, cell).unwrap(),
            };
        }
    }
    book.save_to_buffer().unwrap()
}

fn ods(cells: &Cells) -> Vec<u8> {
    let cell = |cell: &String| {
        let value = cell
            .parse::<f64>()
            .map(|number| format!(" office:value='{number}'"))
            .unwrap_or_default();
        format!("<table:table-cell{value}><text:p>{cell}</text:p></table:table-cell>")
    };
    let row = |cells: &Vec<String>| {
        format!("<table:table-row>{}</table:table-row>", String::from_iter(cells.iter().map(cell)))
    };
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    zip.start_file("content.xml", zip::write::SimpleFileOptions::default()).unwrap();
    let table = format!(
        "<table:table table:name='Run'>{}</table:table>",
        String::from_iter(cells.iter().map(row))
    );
    zip.write_all(table.as_bytes()).unwrap();
    zip.finish().unwrap().into_inner()
}

/// One segment of waveforms, which start at 2025-04-08 23:58:00.
fn tdms(sensors: &[usize]) -> Vec<u8> {
    let word = |number: usize| (number as u32).to_le_bytes().to_vec();
    let text = |text: &str| [word(text.len()), text.into()].concat();
    let describe = |&sensor: &usize| {
        let (name, unit) = SENSORS[sensor];
        let index = [
            text(&format!("/'run'/'{name}'")),
            word(20),
            word(10),
            word(1),
            word(ROWS),
            word(0),
            word(3),
        ];
        let start =
            [text("wf_start_time"), word(0x44), (3_827_001_480_u128 << 64).to_le_bytes().into()];
        let increment = [text("wf_increment"), word(10), 2.5_f64.to_le_bytes().into()];
        [
            index.concat(),
            start.concat(),
            increment.concat(),
            text("unit_string"),
            word(0x20),
            text(unit),
        ]
        .concat()
    };
    let metadata: Vec<u8> =
        word(sensors.len()).into_iter().chain(sensors.iter().flat_map(describe)).collect();
    let values = sensors
        .iter()
        .flat_map(|sensor| (0..ROWS).map(|row| reading(*sensor, row).parse::<f64>().unwrap()));
    let data: Vec<u8> = values.flat_map(f64::to_le_bytes).collect();
    let lengths =
        [word(metadata.len() + data.len()), word(0), word(metadata.len()), word(0)].concat();
    [b"TDSm".into(), word(0x0E), word(4713), lengths, metadata, data].concat()
}

/// What one form gives for all the sensors, or two forms for the temperatures and the flows.
fn reduced(forms: &[Form]) -> Result<Vec<Value>, String> {
    let folder = Scratch::new();
    let shares: &[&[usize]] =
        if forms.len() == 1 { &[&[0, 1, 2, 3, 4, 5]] } else { &[&[0, 1, 2, 3], &[4, 5]] };
    let logs = forms
        .iter()
        .zip(shares)
        .map(|(form, sensors)| folder.write(&format!("log{}", sensors[0]), form.file(sensors)));
    let transpose = format!("--set=log.transpose={}", forms[0].shape == Shape::Transposed);
    let args = [
        "reduce".into(),
        folder.write("rig.toml", RIG),
        "--join".into(),
        "--format=json".into(),
        transpose,
    ];
    let args: Vec<String> = args.into_iter().chain(logs).collect();
    let run = hxrig(&args.iter().map(String::as_str).collect::<Vec<_>>());
    if run.status != Some(0) {
        return Err(run.stderr);
    }
    let results = |point: &Value| {
        ["start", "end", "samples", "q_hot", "q_hot_u95", "q_cold", "ua"]
            .map(|name| point[name].clone())
    };
    Ok(run.json()["points"].as_array().unwrap().iter().flat_map(results).collect())
}

#[test]
fn every_form_of_one_run_gives_the_same_points() {
    let expected = reduced(&[Form::PLAIN]).unwrap();
    assert!(expected.len() == 14 && expected.iter().all(Value::is_number), "{expected:?}");
    // 6 L/min at 983.2 kg/m³ and 4183 J/(kg K), cooled by 10 K.
    assert_close(number(&expected[3]), 4113.0, 0.006, "q_hot");
    let mut random = ChaCha8Rng::seed_from_u64(17);
    let shapes = [Shape::Wide, Shape::LongBySensor, Shape::LongByTime, Shape::Transposed];
    let cases = std::env::var("PROPTEST_CASES").map_or(100, |count| count.parse().unwrap());
    for _ in 0..cases {
        let first = *shapes.choose(&mut random).unwrap();
        // One key turns every log of a run.
        let second = if first == Shape::Transposed {
            first
        } else {
            *shapes[..3].choose(&mut random).unwrap()
        };
        let forms = [first, second].map(|shape| Form::random(&mut random, shape));
        let forms = &forms[..random.random_range(1..=2)];
        assert_eq!(reduced(forms).as_ref(), Ok(&expected), "{forms:#?}");
    }
}
