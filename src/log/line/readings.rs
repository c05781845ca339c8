//! Which lines hold readings, and which are headers, remarks or damage.

use std::time::Duration;

use super::field::{FieldValue, SentField};
use super::tokens::{tokens, tokens_named_by_words};

/// Readings that come further apart than this are not given one time.
pub const SCAN_SPAN: Duration = Duration::from_millis(250);

/// The fields of `line`, if it holds readings.
pub fn readings(line: &str) -> Option<Vec<SentField>> {
    let is_named = |field: &SentField| field.name.is_some() && field.value.number().is_some();
    let mut fields = tokens(line);
    if fields.iter().any(is_named) {
        return Some(fields);
    }
    let by_words = tokens_named_by_words(line);
    if !by_words.is_empty() && by_words.iter().all(is_named) {
        return Some(by_words);
    }
    if line.trim_end().ends_with([',', ';']) || line.ends_with('\t') {
        fields.pop();
    }
    let values: Vec<_> = fields.iter().map(|field| field.value.clone()).collect();
    are_mostly_numbers(&values).then_some(fields)
}

/// Whether `values` are readings with a few words around them, and not a sentence with a number in it.
pub fn are_mostly_numbers(values: &[FieldValue]) -> bool {
    let numbers = values.iter().filter_map(FieldValue::number).count();
    numbers == values.len() && numbers > 0 || numbers >= 2 && 2 * numbers >= values.len()
}

/// Whether any of the values came with a name.
pub fn any_named(fields: &[SentField]) -> bool {
    fields.iter().any(|field| field.name.is_some())
}

/// The names in a line that has nothing but words.
pub fn heading_names(fields: &[SentField]) -> Option<Vec<&str>> {
    // Many sketches print a separator after the last name too.
    let ends_empty = fields.last()?.value.number().is_some_and(f64::is_nan);
    let names = fields[..fields.len() - usize::from(ends_empty)].iter().map(|field| match field {
        SentField { name: None, value: FieldValue::Text(name) } => Some(name.as_str()),
        _ => None,
    });
    names.collect()
}

/// Among named values, words with no name are remarks, unless they are a time.
pub fn drop_remarks(fields: &mut Vec<SentField>) {
    fields.retain(|field| match field {
        SentField { name: None, value: FieldValue::Text(word) } => {
            word.starts_with(|c: char| c.is_ascii_digit())
        }
        _ => true,
    });
}

/// The `DATA` of `DATA: 1,2,3`, which may name the whole line and not its first value.
pub fn list_label(fields: &[SentField]) -> Option<&str> {
    let (first, rest) = fields.split_first()?;
    let is_list = !rest.is_empty() && rest.iter().all(|field| field.name.is_none());
    first.name.as_deref().filter(|_| is_list)
}

/// Whether a value with no name follows a named one, as the `5` of `T1:23,5` does, which may be a
/// decimal. Only the same reading in a second unit may stand there.
pub fn has_stray_value(fields: &[SentField]) -> bool {
    let mut after_a_name = fields.array_windows().skip_while(|[field, _]| field.name.is_none());
    after_a_name.any(|[before, field]| {
        field.name.is_none() && (before.value.unit().is_none() || field.value.unit().is_none())
    })
}
