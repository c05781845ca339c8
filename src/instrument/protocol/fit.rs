//! A line's values, made as many as the fields that the rig file lists.

use crate::instrument::record::Rejection;
use crate::log::line::{FieldValue, are_mostly_numbers, is_tag};

/// An Alicat ends its line with these when its volume or mass flow, pressure or temperature is over
/// its range. It works each flow out from the others, so none of the line's numbers can be trusted.
const OVER_RANGE: [&str; 4] = ["VOV", "MOV", "POV", "TOV"];

/// The word by which `line` ends in saying that it is over its range.
pub fn over_range_word(line: &[u8]) -> Option<&'static str> {
    let words = line.trim_ascii_end().rsplit(|&byte| byte == b' ');
    let mut last = words.take_while(|word| word.iter().all(u8::is_ascii_uppercase));
    last.find_map(|word| OVER_RANGE.into_iter().find(|own| own.as_bytes() == word))
}

/// Exactly `expected` values. What is plainly no reading may be left out to make them so many: a
/// trailing separator, a multimeter's tags, or status words at the ends of the line.
///
/// `needs_number` says which places must hold a number if anything is left out.
pub fn fitted(
    mut values: Vec<FieldValue>,
    expected: usize,
    needs_number: impl Fn(usize) -> bool,
) -> Result<Vec<FieldValue>, Rejection> {
    let found = values.len();
    let mut last = values
        .iter()
        .rev()
        .map_while(|value| if let FieldValue::Text(word) = value { Some(word) } else { None });
    if last.any(|word| OVER_RANGE.contains(&word.as_str())) {
        values
            .iter_mut()
            .filter(|value| value.number().is_some())
            .for_each(|value| *value = FieldValue::MISSING);
    }
    if found == expected {
        return Ok(values);
    }
    let is_number = |value: &FieldValue| value.number().is_some();
    let is_word = |value: &FieldValue| matches!(value, FieldValue::Text(word) if word.starts_with(|c: char| c.is_alphabetic() || "$#>".contains(c)));
    let mut rest = &values[..];
    if let [before @ .., FieldValue::Number(last)] = rest
        && last.is_nan()
        && before.len() == expected
    {
        return Ok(before.into());
    }
    let mut candidates: Vec<Vec<_>> =
        vec![rest.iter().filter(|value| !is_tag(value)).cloned().collect()];
    if are_mostly_numbers(rest) {
        while let Some((_, before)) = rest.split_last().filter(|(last, _)| is_word(last)) {
            rest = before;
            candidates.push(rest.into());
        }
        let numbers = &rest[rest.iter().take_while(|value| is_word(value)).count()..];
        candidates.extend(numbers.iter().all(is_number).then(|| numbers.into()));
    }
    // `fields` may give each unit a place of its own.
    let apart = |value: &FieldValue| {
        [Some(value.clone()), value.unit().map(|unit| FieldValue::Text(unit.into()))]
    };
    candidates.push(values.iter().flat_map(apart).flatten().collect());
    let fits = |values: &Vec<FieldValue>| {
        values.len() == expected
            && values.iter().enumerate().all(|(at, value)| is_number(value) || !needs_number(at))
    };
    candidates.into_iter().find(fits).ok_or(Rejection::Count { found, expected })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::log::line::{tokens, tokens_named_by_words};

    fn values(line: &str) -> Vec<FieldValue> {
        tokens(line).into_iter().map(|field| field.value).collect()
    }

    #[test]
    fn only_what_is_plainly_no_reading_is_left_out_to_fit() {
        // A place marked `#` needs a number.
        let fit = |line, places: &str| {
            fitted(values(line), places.len(), |at| places.as_bytes()[at] == b'#').ok()
        };
        assert_eq!(fit("A 1 2 3 Air LCK", "-###-").unwrap(), values("A 1 2 3 Air"));
        assert_eq!(fit("A 1 2 3 Air LCK", "###").unwrap(), values("1 2 3"));
        let tagged = "+1E+01_C,+0.0SECS,+0RDNG#,+2E+01_C,+0.1SECS,+1RDNG#";
        assert_eq!(fit(tagged, "##").unwrap(), values("10 C,20 C"));
        assert_eq!(fit("77 F", "#-").unwrap(), values("77 F,F"));
        for (line, places) in [
            ("-08 INVALID COMMAND", "#"),
            ("1,FAULT,3", "##"),
            ("FAULT 2 3 LCK", "##-"),
            ("1,2,3", "##"),
            ("1,2,3x.4", "##"),
        ] {
            assert_eq!(fit(line, places), None, "{line}");
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 1000, rng_seed: prop::test_runner::RngSeed::Fixed(3), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn what_fits_has_the_expected_length(
            line in prop_oneof![
                r#"(a|T1|deg|C|nan|1e999|°|é|->|  |[-+*_>?#:=,;.|& \t"'(){}<\[\]]|[0-9]{1,4}){0,30}"#,
                ".{0,40}",
                "(A|C|SECS|nan|[, ]|[0-9]){0,20}",
            ],
            expected in 0..5_usize,
        ) {
            for fields in [tokens(&line), tokens_named_by_words(&line)] {
                let values = fields.into_iter().map(|field| field.value).collect();
                prop_assert!(fitted(values, expected, |_| true).ok().is_none_or(|fit| fit.len() == expected));
            }
        }
    }
}
