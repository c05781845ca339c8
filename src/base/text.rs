//! Words and numbers as people read them.

use std::borrow::Cow;
use std::fmt::Display;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use unicode_width::UnicodeWidthStr;

/// `text` with nothing in it that a terminal would act on.
pub fn printable(text: &str) -> Cow<'_, str> {
    let acts =
        |c: char| c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    // Nearly every text has no byte that could begin one, which is told without decoding it or branching.
    let may_act = |byte: u8| (byte < b' ') | matches!(byte, 0x7f | 0xc2 | 0xe2);
    let plain = !text.bytes().fold(false, |any, byte| any | may_act(byte));
    if plain || !text.contains(acts) {
        return Cow::Borrowed(text);
    }
    let inert = |c| match c {
        '\t' | '\n' | '\r' => ' ',
        _ if acts(c) => char::REPLACEMENT_CHARACTER,
        _ => c,
    };
    text.chars().map(inert).collect()
}

/// At most `most` characters of `text`, the last an ellipsis if any were cut.
pub fn clipped(text: &str, most: usize) -> Cow<'_, str> {
    if text.chars().nth(most).is_none() {
        return Cow::Borrowed(text);
    }
    text.chars().take(most.saturating_sub(1)).chain(['…']).collect()
}

/// `text` broken at spaces into lines of at most `width` columns, all but the first after `indent`.
pub fn wrapped(text: &str, width: usize, indent: &str) -> String {
    let mut lines = String::new();
    let mut column = 0;
    for (index, word) in text.split(' ').enumerate() {
        // Room is kept for a following per cent sign, which must not begin a line.
        let reserve = if word.ends_with(|c: char| c.is_ascii_digit()) { 4 } else { 0 };
        if index > 0 && column + 1 + word.width() + reserve > width {
            lines.push('\n');
            lines += indent;
            column = indent.width();
        } else if index > 0 {
            lines.push(' ');
            column += 1;
        }
        lines += word;
        column += word.width();
    }
    lines
}

/// Up to three of `names` that `typed` could be a slip for, the likeliest first.
pub fn nearest<'a>(typed: &str, names: impl IntoIterator<Item = &'a str>) -> Vec<&'a str> {
    let folded = |name: &str| clipped(name, 80).to_lowercase();
    let typed = folded(typed);
    let likeness = |name| (strsim::jaro_winkler(&typed, &folded(name)), name);
    let mut close: Vec<_> =
        names.into_iter().map(likeness).filter(|(score, _)| *score > 0.75).collect();
    close.sort_by(|a, b| b.0.total_cmp(&a.0));
    close.into_iter().take(3).map(|(_, name)| name).collect()
}

/// Help for a name that is not among `names`: the nearest, or failing that the list of `things`.
pub fn suggestion(typed: &str, things: &str, names: &[&str]) -> String {
    const MOST: usize = 30;
    let close = nearest(typed, names.iter().copied());
    if !close.is_empty() {
        format!("did you mean {}?", join_or(close.into_iter().map(quoted)))
    } else if names.is_empty() {
        format!("there are no {things}")
    } else {
        format!("the {things} are {}", some_of(names.iter().map(quoted), MOST))
    }
}

/// A name, marked as one.
pub fn quoted(name: impl AsRef<str>) -> String {
    format!("`{}`", clipped(name.as_ref(), 80))
}

/// "a, b and c".
pub fn join_and(items: impl IntoIterator<Item = impl Display>) -> String {
    join(items, "and")
}

/// The first `most` items, and how many are left: "a, b and 3 more".
pub fn some_of(items: impl IntoIterator<Item = impl Display>, most: usize) -> String {
    let mut items = items.into_iter();
    let named: Vec<_> = items.by_ref().take(most).map(|item| item.to_string()).collect();
    let more = Some(items.count()).filter(|rest| *rest > 0).map(|rest| format!("{rest} more"));
    join_and(named.into_iter().chain(more))
}

/// "a, b or c".
pub fn join_or(items: impl IntoIterator<Item = impl Display>) -> String {
    join(items, "or")
}

fn join(items: impl IntoIterator<Item = impl Display>, conjunction: &str) -> String {
    let items: Vec<_> = items.into_iter().map(|item| item.to_string()).collect();
    match items.split_last() {
        Some((last, rest)) if !rest.is_empty() => {
            format!("{} {conjunction} {last}", rest.join(", "))
        }
        _ => items.concat(),
    }
}

/// "1 row", "2 rows".
pub fn counted(count: impl Display, noun: &str) -> String {
    let count = count.to_string();
    let ending = if count == "1" { "" } else { "s" };
    format!("{count} {noun}{ending}")
}

/// What stands for a value that does not exist.
pub const ABSENT: &str = "–";

/// `value` to `digits` significant digits, though never fewer than its whole part has.
pub fn significant(value: f64, digits: usize) -> String {
    if !value.is_finite() {
        return ABSENT.into();
    }
    if value == 0.0 {
        return "0".into();
    }
    let scientific = format!("{value:.*e}", digits.saturating_sub(1));
    let exponent =
        scientific.split_once('e').and_then(|(_, exponent)| exponent.parse::<i32>().ok());
    match exponent {
        Some(exponent @ -4..=6) => fixed(value, digits as i32 - 1 - exponent),
        _ => scientific,
    }
}

/// As [`significant`], without the zeros that end a fraction: for a value that is exact.
pub fn plain(value: f64, digits: usize) -> String {
    let text = significant(value, digits);
    let (mantissa, exponent) = text.split_at(text.find('e').unwrap_or(text.len()));
    match mantissa.contains('.') {
        true => format!("{}{exponent}", mantissa.trim_end_matches('0').trim_end_matches('.')),
        false => text,
    }
}

/// "184 ± 11": the limit to two digits, and the value to the same place.
pub fn with_limit(value: f64, limit: f64) -> String {
    // A limit far below the value's last useful digit is rounding error, not a measurement.
    if !(value.is_finite() && limit.is_finite() && limit > 1e-7 * value.abs()) {
        return significant(value, 4);
    }
    let decimals = 1 - (limit / 0.995).log10().floor() as i32;
    if (-5..=6).contains(&decimals) && value.abs() < 1e9 {
        let step = 10f64.powi((-decimals).max(0));
        let round =
            |x: f64| fixed(if decimals < 0 { (x / step).round() * step } else { x }, decimals);
        return format!("{} ± {}", round(value), round(limit));
    }
    let exponent = value.abs().max(limit).log10().floor() as i32;
    let scaled = |x: f64| fixed(x / 10f64.powi(exponent), decimals + exponent);
    format!("({} ± {})e{exponent}", scaled(value), scaled(limit))
}

/// A fraction in per cent, to one decimal.
pub fn percent(fraction: f64) -> String {
    format!("{} %", fixed(100.0 * fraction, 1))
}

/// A length, for a message.
pub fn mm(length: f64) -> impl Display {
    std::fmt::from_fn(move |f| write!(f, "{} mm", significant(length * 1e3, 4)))
}

/// `value` to `decimals` places, and never "-0.0".
pub fn fixed(value: f64, decimals: i32) -> String {
    if !value.is_finite() {
        return ABSENT.into();
    }
    if value.abs() >= 1e15 {
        return format!("{value:.3e}");
    }
    let text = format!("{value:.*}", decimals.max(0) as usize);
    match text.strip_prefix('-') {
        Some(zero) if zero.bytes().all(|b| matches!(b, b'0' | b'.')) => zero.into(),
        _ => text,
    }
}

/// A time that is yet to pass, which should not look more exact than it is.
pub fn rounded_up(seconds: f64) -> f64 {
    let step = match seconds {
        ..20.0 => 1.0,
        ..300.0 => 10.0,
        _ => 60.0,
    };
    (seconds / step).ceil() * step
}

/// The text of a TOML file that any editor may have saved.
pub fn decode_edited(bytes: &[u8]) -> String {
    // An old Macintosh's line ends, a pasted no-break space and a DOS end mark are not TOML. Nor are the
    // zero bytes from Windows PowerShell's `>>`, which appends UTF-16 to a file in any encoding.
    let text = decode(bytes).replace('\0', "").replace("\r\n", "\n").replace('\r', "\n");
    text.replace('\u{a0}', " ").trim_end_matches('\u{1a}').into()
}

/// The user's own words, with a full stop if they have none.
pub fn ended(text: &str) -> String {
    format!("{text}{}", if text.ends_with(['.', '!', '?', '。']) { "" } else { "." })
}

/// `text` with a capital and a full stop.
pub fn sentence(text: &str) -> String {
    let mut characters = text.trim_end_matches('.').chars();
    characters
        .next()
        .into_iter()
        .flat_map(char::to_uppercase)
        .chain(characters)
        .chain(['.'])
        .collect()
}

/// Seconds as "m:ss" or "h:mm:ss".
pub fn elapsed(seconds: f64) -> String {
    let sign = if seconds.round() < 0.0 { "-" } else { "" };
    let whole = seconds.abs().round() as u64;
    match (whole / 3600, whole / 60 % 60, whole % 60) {
        (0, minutes, seconds) => format!("{sign}{minutes}:{seconds:02}"),
        (hours, minutes, seconds) => format!("{sign}{hours}:{minutes:02}:{seconds:02}"),
    }
}

/// "2 h 5 min", rounded up.
pub fn hours_and_minutes(seconds: f64) -> String {
    match (seconds / 60.0).ceil() as u64 {
        minutes @ ..60 => format!("{minutes} min"),
        minutes => format!("{} h {} min", minutes / 60, minutes % 60),
    }
}

/// The text of a file that opens with ASCII, as any editor may have saved it.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let encoding = match (Encoding::for_bom(bytes), bytes) {
        (Some((marked, _)), _) => marked,
        (None, [1..=255, 0, ..]) => UTF_16LE,
        (None, [0, 1..=255, ..]) => UTF_16BE,
        _ => match str::from_utf8(bytes) {
            Ok(text) => return Cow::Borrowed(text),
            Err(_) => WINDOWS_1252,
        },
    };
    encoding.decode_with_bom_removal(bytes).0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_is_rounded_to_its_limit() {
        for (value, limit, text) in [
            (184.014, 11.3745, "184 ± 11"),
            (0.013937, 0.000912595, "0.01394 ± 0.00091"),
            (276_030.0, 1234.0, "276000 ± 1200"),
            (1.0, 0.0999, "1.00 ± 0.10"),
            (-0.00001, 0.095, "0.000 ± 0.095"),
            (1.234e-5, 4.5e-7, "(1.234 ± 0.045)e-5"),
            (2.5, 0.0, "2.500"),
            (f64::NAN, 1.0, ABSENT),
        ] {
            assert_eq!(with_limit(value, limit), text);
        }
    }

    #[test]
    fn significant_digits_survive_a_carry() {
        assert_eq!(significant(9.9996, 4), "10.00");
        assert_eq!(significant(175_840.4, 4), "175840");
        assert_eq!(significant(1.8e-5, 3), "1.80e-5");
        assert_eq!(plain(1.8e-5, 3), "1.8e-5");
        assert_eq!(plain(100.0, 5), "100");
    }

    #[test]
    fn text_is_wrapped_clipped_and_made_inert() {
        assert_eq!(wrapped("one two three", 8, "  "), "one two\n  three");
        assert_eq!(clipped("abcdef", 4), "abc…");
        assert_eq!(printable("a\u{1b}[0m\tb"), "a\u{fffd}[0m b");
        assert_eq!(elapsed(3725.4), "1:02:05");
    }

    #[test]
    fn a_slip_finds_its_name() {
        let names = ["fluid", "t_in", "flow"];
        assert_eq!(suggestion("flwo", "keys", &names), "did you mean `flow`?");
        assert_eq!(suggestion("xyz", "keys", &names), "the keys are `fluid`, `t_in` and `flow`");
    }

    #[test]
    fn every_editors_encoding_gives_the_same_text() {
        let files: [&[u8]; 6] = [
            b"a\xc2\xb0",
            b"\xef\xbb\xbfa\xc2\xb0",
            b"a\xb0",
            b"\xff\xfea\0\xb0\0",
            b"a\0\xb0\0",
            b"\0a\0\xb0",
        ];
        for bytes in files {
            assert_eq!(decode(bytes), "a°");
        }
    }
}
