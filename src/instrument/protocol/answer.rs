//! What a line means that answers a command, where the rig file does not say.

use crate::log::line::{SentField, are_mostly_numbers, tokens};

const REFUSALS: [&str; 18] = [
    "err",
    "not",
    "no",
    "nak",
    "nack",
    "invalid",
    "illegal",
    "unknown",
    "undefined",
    "denied",
    "refused",
    "rejected",
    "fail",
    "bad",
    "locked",
    "busy",
    "too",
    "cannot",
];
const ASSENTS: [&str; 7] = ["ok", "ack", "done", "0", "*", "=>", ">"];

fn words(line: &str) -> Vec<String> {
    let parts = line.split(|c: char| !c.is_alphabetic());
    parts.filter(|word| !word.is_empty()).map(str::to_lowercase).collect()
}

/// How many numbers `line` has.
pub fn count_of_numbers(line: &str) -> usize {
    tokens(line).iter().filter_map(|field| field.value.number()).count()
}

/// How many readings `line` has, if it is readings, whatever words stand among them.
fn readings(line: &str) -> usize {
    let values: Vec<_> = tokens(line).into_iter().map(|field| field.value).collect();
    let finite = values.iter().filter(|value| value.number().is_some_and(f64::is_finite));
    if are_mostly_numbers(&values) { finite.count() } else { 0 }
}

/// Whether `line` is several readings.
pub fn is_readings(line: &str) -> bool {
    readings(line) > 1 && !is_refusal(line)
}

/// Whether `line` is plainly a refusal, such as `?` or `-09 COMMAND NOT ALLOWED`.
pub fn is_refusal(line: &str) -> bool {
    let is_refusing = |word: &String| {
        REFUSALS.contains(&word.as_str()) || word.starts_with("error") || word.starts_with("fail")
    };
    let words = words(line);
    let is_all_well =
        words.array_windows().any(|[no, error]| no == "no" && error.starts_with("err"));
    let is_marked = line.trim_start().starts_with(['?', '\x15']);
    // A refusal may have a code, and repeat the value. Among more numbers, `ERR` is a missing reading.
    is_marked || words.iter().any(is_refusing) && !is_all_well && readings(line) <= 2
}

/// Whether `line` asks for the command to be sent again later.
pub fn is_busy(line: &str) -> bool {
    words(line).iter().any(|word| word == "busy")
}

/// Whether `line` is how instruments take a command that sent this `number`.
pub fn is_assent(line: &str, number: &str) -> bool {
    let (line, words) = (line.trim().to_lowercase(), words(line));
    let is_usual = |assent: &&str| line == *assent || words.iter().any(|word| word == assent);
    let repeats = |field: &SentField| field.value.number().is_some_and(|x| number.parse() == Ok(x));
    !is_refusal(&line)
        && (ASSENTS.iter().any(is_usual)
            || line.starts_with('!')
            || tokens(&line).iter().any(repeats)
            || number.len() >= 4 && line.ends_with(&number.to_lowercase())
            || is_readings(&line))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_answer_is_a_refusal_an_assent_or_neither() {
        let meaning = |line| (is_refusal(line), is_assent(line, "20.00"));
        for line in [
            "?",
            "?01",
            "-09 COMMAND NOT ALLOWED",
            "ERROR 20.00",
            "ERR 3 20.00",
            "NOT OK",
            "E: busy",
            "Err5",
        ] {
            assert_eq!(meaning(line), (true, false), "{line}");
        }
        for line in ["OK", "!01", "SP 20.0", "A +014.70 +025.00 +020.00 Air", "61.2,ERR,20.1,3"] {
            assert_eq!(meaning(line), (false, true), "{line}");
        }
        for line in ["-09", "LOCAL", "SP 60.0", "No error"] {
            assert_eq!(meaning(line), (false, false), "{line}");
        }
    }
}
