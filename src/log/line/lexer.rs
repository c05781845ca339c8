//! A line → words and punctuation.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Lexeme<'a> {
    /// Without the quotes, if it had any.
    Word(&'a str),
    /// `:` or `=`.
    Assign,
    /// A comma, semicolon, tab, bar or ampersand.
    Separator(char),
    /// Two spaces or more, or an arrow.
    Gap,
    Open,
    Close,
}

const SEPARATORS: [char; 5] = [',', ';', '\t', '|', '&'];
const OPENING: [char; 4] = ['(', '[', '{', '<'];
const CLOSING: [char; 4] = [')', ']', '}', '>'];

pub fn lexemes(line: &str) -> Vec<Lexeme<'_>> {
    // Serial Studio's frame.
    let framed = line.trim().strip_prefix("/*").and_then(|inside| inside.strip_suffix("*/"));
    let mut rest = framed.unwrap_or(line).trim_matches([' ', '|']);
    // Beside another separator, a comma may be a decimal mark.
    let has_decimal_commas = rest.trim().contains([';', '\t', '|']) || is_spaced_numbers(rest);
    let mut found = Vec::new();
    while let Some(first) = rest.chars().next() {
        let previous = found.last().copied();
        let (lexeme, length) = match first {
            '-' | '=' if rest[1..].starts_with('>') => (Some(Lexeme::Gap), 2),
            ':' | '=' => (Some(Lexeme::Assign), 1),
            ' ' => {
                let length = rest.len() - rest.trim_start_matches(' ').len();
                (
                    (length > 1 && matches!(previous, Some(Lexeme::Word(_))))
                        .then_some(Lexeme::Gap),
                    length,
                )
            }
            _ if SEPARATORS.contains(&first) => {
                let is_padding = match previous {
                    Some(Lexeme::Assign) => first == '\t',
                    Some(Lexeme::Separator(other)) => other != first,
                    _ => false,
                };
                ((!is_padding).then_some(Lexeme::Separator(first)), 1)
            }
            _ if let Some(length) =
                aside(rest).filter(|_| matches!(previous, Some(Lexeme::Word(_)))) =>
            {
                (Some(Lexeme::Word(&rest[..length])), length)
            }
            _ if OPENING.contains(&first) => (Some(Lexeme::Open), 1),
            _ if CLOSING.contains(&first) => (Some(Lexeme::Close), 1),
            '"' | '\'' if let Some(end) = rest[1..].find(first) => {
                (Some(Lexeme::Word(&rest[1..=end])), end + 2)
            }
            _ => {
                let length = word_length(rest, has_decimal_commas).max(first.len_utf8());
                (Some(Lexeme::Word(&rest[..length])), length)
            }
        };
        found.extend(lexeme);
        rest = &rest[length..];
    }
    found
}

/// Whether `line` is numbers with spaces between them, and at most a comma inside each: `61,2 48,9`.
fn is_spaced_numbers(line: &str) -> bool {
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    let is_number = |word: &str| word.trim_start_matches(['+', '-']).splitn(2, ',').all(is_digits);
    line.trim_end().contains(' ') && line.split_whitespace().all(is_number)
}

/// The length of a bracket that belongs to the word before it, as in `T1 [degC]`.
fn aside(text: &str) -> Option<usize> {
    let inside = text.strip_prefix(['(', '['])?;
    let end = inside.find(|c| CLOSING.contains(&c) || SEPARATORS.contains(&c) || c == '=')?;
    inside[end..].starts_with([')', ']']).then_some(end + 2)
}

fn word_length(text: &str, has_decimal_commas: bool) -> usize {
    let run = |allowed: &str| {
        let end = text.find(|c: char| !c.is_ascii_digit() && !allowed.contains(c));
        text[..end.unwrap_or(text.len())].trim_end_matches([':', ','])
    };
    let (stamp, number) = (run(":.-+/TZ"), run("+-.,"));
    let is_stamp = text.starts_with(|c: char| c.is_ascii_digit())
        && match stamp.matches(':').count() {
            0 => false,
            1 => stamp.contains('T') || matches!(stamp.as_bytes(), [_, _, b':', _, _]),
            _ => true,
        };
    let is_decimal =
        has_decimal_commas && number.matches(',').count() == 1 && !number.contains('.');
    let mut end = if is_stamp {
        stamp.len()
    } else if is_decimal {
        number.len()
    } else {
        0
    };
    while let Some(next) = text[end..].chars().next() {
        let is_mark = [&SEPARATORS[..], &OPENING, &CLOSING, &[' ', ':', '=']]
            .iter()
            .any(|marks| marks.contains(&next));
        end += match aside(&text[end..]) {
            Some(length) => length,
            None if is_mark || text[end..].starts_with("->") => break,
            None => next.len_utf8(),
        };
    }
    end
}

/// Drops each ANSI sequence, such as `ESC [ 1 ; 32 m`.
pub fn without_escapes(text: &str) -> String {
    let mut parts = text.split("\x1b[");
    let first = parts.next().unwrap_or_default();
    let after_sequence = parts.map(|part| {
        let rest = part.trim_start_matches(|c: char| c.is_ascii_digit() || ";?".contains(c));
        rest.strip_prefix(|c: char| c.is_ascii_alphabetic()).unwrap_or("\x1b")
    });
    std::iter::once(first).chain(after_sequence).collect()
}
