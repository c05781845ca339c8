//! A line that matches a `pattern`, for a simulated instrument to print.

use regex_lite::Regex;

use crate::log::line::{Notation, Pattern};

/// `choice` picks one side of a `|`, and
/// `value_of` gives a group's value, by its name if that is a field's.
pub fn example_line(
    pattern: &Pattern,
    choice: usize,
    mut value_of: impl FnMut(Option<&str>) -> f64,
) -> String {
    let sides = alternatives(pattern.regex.as_str());
    let (mut rest, mut line) = (sides[choice % sides.len()], String::new());
    while !rest.is_empty() {
        let (atom, after) = rest.split_at(atom_length(rest));
        let (count, after) = repeats(after);
        let named = atom
            .strip_prefix("(?P<")
            .or(atom.strip_prefix("(?<"))
            .and_then(|inside| inside.split_once('>'));
        let text = match named {
            Some((name, inside)) => {
                digits(pattern, value_of(Some(name).filter(|_| pattern.names_fields)), inside)
            }
            None if atom.starts_with('(')
                && !atom.starts_with("(?")
                && pattern.names().is_empty() =>
            {
                digits(pattern, value_of(None), &atom[1..])
            }
            None => filler(atom),
        };
        line += &text.repeat(count);
        rest = after;
    }
    line
}

/// `value` as the group whose text is `inside` would hold it.
fn digits(pattern: &Pattern, value: f64, inside: &str) -> String {
    if pattern.notation == Notation::Decimal {
        return value.to_string();
    }
    let (mut rest, mut width) = (inside.strip_suffix(')').unwrap_or(inside), 0);
    while !rest.is_empty() {
        let (count, after) = repeats(&rest[atom_length(rest)..]);
        (rest, width) = (after, width + count);
    }
    let width = if width > 1 { width.min(8) } else { 8 };
    format!("{:08X}", value.round() as i64 as u32)[8 - width..].into()
}

/// The length of the character, escape, class or group that `pattern` begins with.
fn atom_length(pattern: &str) -> usize {
    let (mut depth, mut in_class, mut escaped) = (0, false, false);
    for (at, c) in pattern.char_indices() {
        match c {
            _ if std::mem::take(&mut escaped) => {}
            '\\' => escaped = true,
            '[' | ']' => in_class = c == '[',
            '(' if !in_class => depth += 1,
            ')' if !in_class => depth -= 1,
            _ => {}
        }
        if depth <= 0 && !in_class && !escaped {
            return at + c.len_utf8();
        }
    }
    pattern.len()
}

fn alternatives(pattern: &str) -> Vec<&str> {
    let (mut sides, mut start, mut at) = (Vec::new(), 0, 0);
    while at < pattern.len() {
        if pattern[at..].starts_with('|') {
            sides.push(&pattern[start..at]);
            start = at + 1;
        }
        at += atom_length(&pattern[at..]);
    }
    sides.push(&pattern[start..]);
    sides
}

/// The fewest times that the quantifier at the start of `text` allows, and what follows it.
fn repeats(text: &str) -> (usize, &str) {
    let counted = text.strip_prefix('{').and_then(|inside| inside.split_once('}'));
    let (count, rest) = match (counted, text.chars().next()) {
        (Some((range, rest)), _) => {
            (range.split(',').next().and_then(|low| low.parse().ok()).unwrap_or(1), rest)
        }
        (_, Some('*' | '?')) => (0, &text[1..]),
        (_, Some('+')) => (1, &text[1..]),
        _ => return (1, text),
    };
    (count, rest.strip_prefix('?').unwrap_or(rest))
}

/// Some text that `atom` matches.
fn filler(atom: &str) -> String {
    let whole = Regex::new(&format!("^(?:{atom})$"));
    let literal =
        atom.trim_start_matches(['(', '?', ':', '\\']).split(['|', ')']).next().unwrap_or_default();
    let tries = ["", "0", " ", literal, "A", "a", "+", ",", ":", "|", "(", ")", "?"];
    tries
        .into_iter()
        .find(|text| whole.as_ref().is_ok_and(|whole| whole.is_match(text)))
        .unwrap_or_default()
        .into()
}
