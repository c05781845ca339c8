//! One line of text → its values, each with any name before it and any unit after it.
//!
//! There is one grammar for every shape of line. The words between two marks are, in order: the
//! value of the name before them, its unit, values that have no name, and the next name.

use super::field::{FieldValue, SentField};
use super::lexer::{Lexeme, lexemes};
use super::number::{leading_value, value};

pub fn tokens(line: &str) -> Vec<SentField> {
    LineParser::read(&lexemes(line))
}

/// As [`tokens`], where a word is the name of the number after it: `T1 23.5 T2 41`, or `T1,23.5,T2,41`.
pub fn tokens_named_by_words(line: &str) -> Vec<SentField> {
    let mut marked = Vec::new();
    let is_number = |word| value(word).number().is_some();
    for lexeme in lexemes(line) {
        let mut before =
            marked.iter().enumerate().rev().filter(|(_, other)| **other != Lexeme::Gap).peekable();
        before.next_if(|(_, other)| matches!(other, Lexeme::Separator(_)));
        if let (Some((at, &Lexeme::Word(name))), Lexeme::Word(word)) = (before.next(), lexeme)
            && !is_number(name)
            && is_number(word)
        {
            marked.truncate(at + 1);
            marked.push(Lexeme::Assign);
        }
        marked.push(lexeme);
    }
    LineParser::read(&marked)
}

/// A bracket that is the value of a name, as in `"hot": {"in": 60}` or `t: [60, 50]`.
struct NamedBracket {
    name: String,
    /// How many values without a name it has had.
    count: usize,
}

#[derive(Default)]
struct LineParser<'a> {
    fields: Vec<SentField>,
    /// Since the last mark.
    words: Vec<&'a str>,
    /// How many of them came before the last wide gap, which no name can span.
    before_gap: usize,
    /// The name that waits for its value.
    name: Option<String>,
    brackets: Vec<Option<NamedBracket>>,
    /// Whether separators cut the line into cells, each of which is one value whatever its spaces.
    has_cells: bool,
}

impl<'a> LineParser<'a> {
    fn read(lexemes: &[Lexeme<'a>]) -> Vec<SentField> {
        let is_separator = |lexeme: &Lexeme| matches!(lexeme, Lexeme::Separator(_));
        let has_cells = lexemes.iter().any(is_separator) && !lexemes.contains(&Lexeme::Assign);
        let mut parser = Self { has_cells, ..Self::default() };
        let mut cell_start = 0;
        for lexeme in lexemes.iter().chain([&Lexeme::Separator('\n')]) {
            match *lexeme {
                Lexeme::Word(word) => parser.words.push(word),
                Lexeme::Gap => parser.before_gap = parser.words.len(),
                Lexeme::Assign => parser.name = parser.take_words(true),
                Lexeme::Open => {
                    let name = parser.name.take_if(|_| parser.words.is_empty());
                    parser.take_words(false);
                    parser.brackets.push(name.map(|name| NamedBracket { name, count: 0 }));
                }
                Lexeme::Close => {
                    parser.take_words(false);
                    parser.brackets.pop();
                }
                Lexeme::Separator(_) => {
                    parser.take_words(false);
                    if has_cells && parser.fields.len() == cell_start {
                        parser.fields.push(FieldValue::MISSING.into());
                    }
                    cell_start = parser.fields.len();
                }
            }
        }
        parser.fields
    }

    /// Makes values of the words, but for those at their end that are a name, if one is `wanted`.
    fn take_words(&mut self, is_name_wanted: bool) -> Option<String> {
        let mut all = std::mem::take(&mut self.words);
        let gap = Some(std::mem::take(&mut self.before_gap)).filter(|&gap| gap < all.len());
        let values = &all[..all.len().saturating_sub(is_name_wanted.into())];
        let mut at = 0;
        match self.name.take() {
            // A label for the whole line, as in `DATA: a=1`, which may be its time.
            Some(label) if values.is_empty() && is_name_wanted => self.push(None, value(&label)),
            Some(name) => {
                let (value, length) = match values {
                    [date, time, ..] if is_date(date) && time.contains(':') => {
                        (FieldValue::Text(format!("{date} {time}")), 2)
                    }
                    _ => leading_value(values),
                };
                self.push(Some(name), value);
                at = length;
            }
            None if self.has_cells && !values.is_empty() => {
                let (value, length) = leading_value(values);
                self.push(
                    None,
                    if length == values.len() { value } else { FieldValue::Text(values.join(" ")) },
                );
                at = values.len();
            }
            None => {}
        }
        while at < values.len() {
            let starts_name =
                !values[at].starts_with(|c: char| c.is_ascii_digit() || "+-.".contains(c));
            if is_name_wanted && starts_name && at >= gap.unwrap_or(0) {
                break;
            }
            let (value, length) = leading_value(&values[at..]);
            match self.fields.last_mut().map(|field| &mut field.value) {
                // In a heading, a bracket belongs to the word before it.
                Some(FieldValue::Text(word)) if at > 0 && values[at].starts_with(['(', '[']) => {
                    *word += &format!(" {}", values[at])
                }
                _ => self.push(None, value),
            }
            at += length;
        }
        let name = is_name_wanted.then(|| all[at..].join(" "));
        all.clear();
        self.words = all;
        name
    }

    fn push(&mut self, name: Option<String>, value: FieldValue) {
        let innermost = self.brackets.iter_mut().flatten().last();
        let name = name.or_else(|| {
            let bracket = innermost?;
            bracket.count += 1;
            Some(bracket.count.to_string())
        });
        let name = name.map(|name| {
            let outer = self.brackets.iter().flatten().map(|bracket| bracket.name.as_str());
            outer.chain([name.as_str()]).collect::<Vec<_>>().join("_")
        });
        self.fields.push(SentField { name, value });
    }
}

fn is_date(word: &str) -> bool {
    word.starts_with(|c: char| c.is_ascii_digit()) && word.matches(['-', '/']).count() == 2
}
