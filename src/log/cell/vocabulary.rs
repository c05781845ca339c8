//! The words by which a table's parts are known, in the languages that labs most often use.

use super::heading::{Heading, fold, words};
use super::trim;

const TIME: [&str; 24] = [
    "time",
    "times",
    "timestamp",
    "datetime",
    "date",
    "elapsed",
    "runtime",
    "uptime",
    "epoch",
    "unix",
    "unixtime",
    "clock",
    "tempo",
    "tiempo",
    "temps",
    "zeit",
    "uhrzeit",
    "tijd",
    "tid",
    "czas",
    "время",
    "时间",
    "時間",
    "時刻",
];

/// Words that name a unit of time, with its length in seconds.
const TIME_UNITS: [(&[&str], f64); 6] = [
    (&["us", "µs", "usec", "micros", "microsecond", "microseconds"], 1e-6),
    (&["ms", "msec", "millis", "millisecond", "milliseconds", "millitm"], 1e-3),
    (&["s", "sec", "secs", "second", "seconds"], 1.0),
    (&["min", "mins", "minute", "minutes"], 60.0),
    (&["h", "hr", "hrs", "hour", "hours"], 3600.0),
    (&["d", "day", "days", "doy"], 86_400.0),
];

const COUNTERS: [&str; 14] = [
    "#", "n", "no", "no.", "nr", "id", "index", "scan", "sample", "record", "row", "run", "point",
    "test",
];

/// Words that begin a row of statistics, wherever they stand.
const TOTALS: [&str; 12] = [
    "total",
    "totals",
    "sum",
    "summe",
    "soma",
    "mean",
    "average",
    "avg",
    "mittelwert",
    "moyenne",
    "média",
    "promedio",
];

/// Words that begin a row of statistics or of LabVIEW's settings, but could also label a run.
const CAPTIONS: [&str; 19] = [
    "min",
    "max",
    "minimum",
    "maximum",
    "median",
    "media",
    "count",
    "std",
    "stdev",
    "stddev",
    "std dev",
    "standard deviation",
    "sd",
    "channels",
    "samples",
    "x0",
    "delta_x",
    "date",
    "time",
];

/// Whether a heading is that of a time. `t` is, unless its unit says temperature.
pub fn names_time(heading: &Heading) -> bool {
    let words = words(&heading.name);
    let lone = match &words[..] {
        [t] if t == "t" => heading.name == "t" && heading.unit.is_none(),
        [word] => !matches!(word.as_str(), "s" | "h" | "d" | "min") && word_seconds(word).is_some(),
        [t, unit] => t == "t" && matches!(unit.as_str(), "ms" | "sec" | "us"),
        _ => false,
    };
    let part = calendar_part(heading);
    lone || matches!(part, Some(CalendarPart::HourAndMinute | CalendarPart::HourMinuteAndSecond))
        || heading.name == "t_s"
        || fold(&heading.name) == "xvalue"
        || words.iter().any(|word| TIME.contains(&word.as_str()))
        || heading.unit.as_deref().and_then(word_seconds).is_some()
}

/// The length in seconds of the unit of time that a heading gives, as in `t (ms)` or `time_ms`.
pub fn time_unit(heading: &Heading) -> Option<f64> {
    let in_name = || words(&heading.name).iter().rev().find_map(|word| word_seconds(word));
    heading.unit.as_deref().and_then(word_seconds).or_else(in_name)
}

fn word_seconds(word: &str) -> Option<f64> {
    // `(H)` and `(S)` are more likely hot and siemens.
    let word = if word.len() > 1 { word.to_lowercase() } else { word.to_owned() };
    TIME_UNITS.iter().find(|(words, _)| words.contains(&word.as_str())).map(|(_, seconds)| *seconds)
}

/// Whether a heading is that of a column which only counts the rows.
pub fn names_counter(heading: &Heading) -> bool {
    COUNTERS.contains(&fold(&heading.name).as_str())
}

/// Whether a row that begins with `cell` describes the readings instead of holding some.
pub fn is_caption(cell: &[u8], could_be_label: bool) -> bool {
    let cell = trim(cell.strip_suffix(b":").unwrap_or(cell));
    let among =
        |words: &[&str]| words.iter().any(|word| cell.eq_ignore_ascii_case(word.as_bytes()));
    among(&TOTALS) || (!could_be_label && among(&CAPTIONS))
}

/// What a heading says that a column of a long table holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LongRole {
    Sensor,
    /// A sensor's name, or perhaps a run's.
    Name,
    Value,
    Unit,
    Remark,
}

/// `name` is without its case and spacing.
pub fn long_role(name: &str) -> Option<LongRole> {
    const ROLES: [(LongRole, &str); 5] = [
        (
            LongRole::Sensor,
            "series field sensor sensorname sensorid tag tagname tagid channel channelname variable \
             varname metric parameter signal entityid topic probe kanal capteur messstelle",
        ),
        (LongRole::Name, "name id point pointname item key measurement quantity device location"),
        (LongRole::Value, "value val reading varvalue state wert messwert valor valeur valore"),
        (LongRole::Unit, "unit units uom einheit unidade unidad unité"),
        (LongRole::Remark, "quality status validity flag flags comment description result table"),
    ];
    meaning(&ROLES, name)
}

/// A part of a date or a time of day that has a column of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CalendarPart {
    Year,
    Month,
    Day,
    DayOfYear,
    Hour,
    /// As one number, such as 940.
    HourAndMinute,
    HourMinuteAndSecond,
}

pub fn calendar_part(heading: &Heading) -> Option<CalendarPart> {
    const PARTS: [(CalendarPart, &str); 7] = [
        (CalendarPart::Year, "year yyyy yr yy ano año année jahr"),
        (CalendarPart::Month, "month mon mo mes mês mois monat"),
        (CalendarPart::Day, "day dd dia día jour tag"),
        (CalendarPart::DayOfYear, "doy dayofyear yearday yday jday julianday julian jd"),
        (CalendarPart::Hour, "hour hh hr hora heure stunde"),
        (CalendarPart::HourAndMinute, "hhmm hourminute hourmin hrmin timehhmm time(hhmm)"),
        (CalendarPart::HourMinuteAndSecond, "hhmmss timehhmmss time(hhmmss)"),
    ];
    // Campbell's older loggers mark their clock's columns so.
    let name = fold(&heading.name);
    let unit = heading.unit.as_deref().map(fold).filter(|unit| unit.starts_with("hhmm"));
    meaning(&PARTS, unit.as_deref().unwrap_or(name.strip_suffix("rtm").unwrap_or(&name)))
}

/// What the first cell of a row of a header says that the row holds, the best for a name first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum RowLabel {
    Tag,
    Channel,
    Unit,
}

pub fn row_label(cell: &str) -> Option<RowLabel> {
    const LABELS: [(RowLabel, &str); 3] = [
        (
            RowLabel::Tag,
            "tag tagname tagcomment ch/tag name channelname signal signalname sensor variable variables",
        ),
        (RowLabel::Channel, "ch chno chid channel channelno tagno tagid kanal"),
        (RowLabel::Unit, "unit units yunitlabel einheit unidade unidad unité"),
    ];
    meaning(&LABELS, fold(cell).trim_end_matches([':', '.']))
}

/// The meaning that has `word` among its own, which stand between spaces.
fn meaning<T: Copy>(meanings: &[(T, &str)], word: &str) -> Option<T> {
    meanings.iter().find(|(_, words)| is_among(words, word)).map(|(meaning, _)| *meaning)
}

fn is_among(words: &str, word: &str) -> bool {
    words.split(' ').any(|own| own == word)
}

/// Whether a heading says that its time is counted from the start, and is no time of day.
pub fn names_elapsed(heading: &Heading) -> bool {
    heading.name.to_lowercase().contains("elapsed")
}

/// Whether a heading says only how a reading was taken.
pub fn is_statistic(name: &str) -> bool {
    is_among("min max avg ave average mean median std inst meas smp", &fold(name))
}

/// Whether a heading is that of a column for people's own words.
pub fn is_for_remarks(name: &str) -> bool {
    let name = name.to_lowercase();
    ["comment", "note", "remark", "event", "label", "source", "file"]
        .iter()
        .any(|word| name.contains(word))
}

/// Whether a word is common in a sentence, and never a column's name.
pub fn is_small_word(word: &str) -> bool {
    is_among("the of is was were and as for with by from it this", word)
}

/// The seconds in the unit of a column that is only a part of the time, such as `ms` or `Minute`.
pub fn part_of_time(heading: &Heading) -> Option<f64> {
    let words = words(&heading.name);
    if words.iter().any(|word| word.starts_with("frac") || word.starts_with("subsec")) {
        return Some(1.0);
    }
    let is_plain = words
        .iter()
        .all(|word| matches!(&word[..], "time" | "rtm") || word_seconds(word).is_some());
    time_unit(heading).filter(|_| is_plain)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_are_known_by_name_or_unit() {
        for name in ["Tempo", "Time - Plot 0", "X_Value", "t", "T [s]", "millis", "time_ms", "t_s"]
        {
            assert!(names_time(&Heading::parse(name)), "{name}");
        }
        for name in ["T", "t (°C)", "T_s", "t_h", "h", "Temp", "Flow (H)", "Flow (L/min)", "min"] {
            assert!(!names_time(&Heading::parse(name)), "{name}");
        }
    }
}
