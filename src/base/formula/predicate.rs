//! A test of a row: comparisons of formulas or of text, joined by `and`, `or` and `not`.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::ops::Range;

use jiff::civil::DateTime;

use super::parse::{MAX_DEPTH, MAX_LENGTH};
use super::{Formula, Mistake, Name};

#[derive(Clone, Debug)]
pub struct Predicate {
    text: String,
    clause: Clause,
    names: Vec<Name>,
}

/// One row's values, by the index of their names.
pub trait RowValues {
    /// NaN if there is none.
    fn number(&self, name: usize) -> f64;
    /// None if the row cannot say.
    fn text(&self, name: usize) -> Option<Cow<'_, str>>;

    /// In days since 1970; NaN if it is no date.
    fn date(&self, name: usize) -> f64 {
        self.text(name).and_then(|text| days_of(&text)).unwrap_or(f64::NAN)
    }
}

/// Days since 1970, of a date that has its year first. One with no time is its midnight.
fn days_of(text: &str) -> Option<f64> {
    const EPOCH: DateTime = jiff::civil::date(1970, 1, 1).at(0, 0, 0, 0);
    let date: DateTime = text.contains('-').then(|| text.trim().parse().ok())??;
    Some(date.duration_since(EPOCH).as_secs_f64() / 86_400.0)
}

#[derive(Clone, Debug)]
enum Clause {
    Any(Vec<Clause>),
    All(Vec<Clause>),
    Not(Box<Clause>),
    Numbers(Comparand, Relation, Comparand),
    Text { name: usize, text: String, equal: bool },
    Date { name: usize, relation: Relation, days: f64, is_first: bool },
}

/// A formula, with the place of each of its names among the predicate's.
#[derive(Clone, Debug)]
struct Comparand(Formula, Vec<usize>);

/// The orders of left and right for which a comparison holds.
type Relation = &'static [Ordering];

const EQUAL: Relation = &[Ordering::Equal];
const UNEQUAL: Relation = &[Ordering::Less, Ordering::Greater];

/// A sign comes before any shorter one that it begins with.
const RELATIONS: [(&str, Relation); 7] = [
    ("<=", &[Ordering::Less, Ordering::Equal]),
    (">=", &[Ordering::Greater, Ordering::Equal]),
    ("==", EQUAL),
    ("!=", UNEQUAL),
    ("=", EQUAL),
    ("<", &[Ordering::Less]),
    (">", &[Ordering::Greater]),
];

impl Predicate {
    pub fn parse(text: &str) -> Result<Self, Mistake> {
        if text.len() > MAX_LENGTH {
            return Err(Mistake::new(
                format!("the condition is longer than {MAX_LENGTH} characters"),
                0..0,
            ));
        }
        let mut parser = PredicateParser { text, names: Vec::new() };
        let clause = parser.clause(0..text.len(), 0)?;
        Ok(Self { text: text.into(), clause, names: parser.names })
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn names(&self) -> &[Name] {
        &self.names
    }

    /// False if the answer depends on a number that the row lacks.
    pub fn holds(&self, row: &impl RowValues) -> bool {
        self.clause.truth(row) == Some(true)
    }

    /// Whether it is false, whatever the values that the row lacks may be.
    pub fn fails(&self, row: &impl RowValues) -> bool {
        self.clause.truth(row) == Some(false)
    }
}

impl Clause {
    fn truth(&self, row: &impl RowValues) -> Option<bool> {
        let joined = |clauses: &[Self], decisive: bool| {
            let truths = || clauses.iter().map(|clause| clause.truth(row));
            truths()
                .try_fold(Some(!decisive), |so_far, truth| match truth {
                    Some(truth) if truth == decisive => Err(decisive),
                    _ => Ok(truth.and(so_far)),
                })
                .unwrap_or_else(Some)
        };
        let value = |Comparand(formula, names): &Comparand| {
            formula.value(&names.iter().map(|&name| row.number(name)).collect::<Vec<_>>())
        };
        match self {
            Self::Any(clauses) => joined(clauses, true),
            Self::All(clauses) => joined(clauses, false),
            Self::Not(clause) => clause.truth(row).map(|truth| !truth),
            Self::Numbers(left, relation, right) => {
                value(left).partial_cmp(&value(right)).map(|order| relation.contains(&order))
            }
            Self::Text { name, text, equal } => {
                let is_same_date = || {
                    days_of(text)
                        .is_some_and(|days| later(row.date(*name), days) == Some(Ordering::Equal))
                };
                Some((row.text(*name)? == *text || is_same_date()) == *equal)
            }
            Self::Date { name, relation, days, is_first } => {
                let order = later(row.date(*name), *days)?;
                Some(relation.contains(&if *is_first { order.reverse() } else { order }))
            }
        }
    }
}

/// The order of two dates in days, to the millisecond.
fn later(date: f64, than: f64) -> Option<Ordering> {
    ((date - than) * 86_400e3).round().partial_cmp(&0.0)
}

struct PredicateParser<'a> {
    text: &'a str,
    names: Vec<Name>,
}

impl<'a> PredicateParser<'a> {
    fn clause(&mut self, span: Range<usize>, depth: usize) -> Result<Clause, Mistake> {
        let span = self.trimmed(span);
        if depth > MAX_DEPTH {
            return Err(Mistake::new(
                format!("the condition nests more than {MAX_DEPTH} deep"),
                span,
            ));
        }
        let outside = self.outside(span.clone())?;
        for (word, join) in [("or", Clause::Any as fn(_) -> _), ("and", Clause::All)] {
            let words = outside.iter().filter(|&&at| self.is_word_at(word, at));
            let parts = between(span.clone(), words.map(|&at| at..at + word.len()));
            if parts.len() > 1 {
                let clauses = parts.into_iter().map(|part| self.clause(part, depth + 1));
                return clauses.collect::<Result<_, _>>().map(join);
            }
        }
        if !span.is_empty() && self.is_word_at("not", span.start) {
            return Ok(Clause::Not(Box::new(self.clause(span.start + 3..span.end, depth + 1)?)));
        }
        let mut signs: Vec<(Range<usize>, Relation)> = Vec::new();
        for &at in &outside {
            let sign = RELATIONS.iter().find(|(sign, _)| self.text[at..span.end].starts_with(sign));
            let is_new = signs.last().is_none_or(|(last, _)| last.end <= at);
            signs.extend(
                sign.filter(|_| is_new).map(|&(sign, relation)| (at..at + sign.len(), relation)),
            );
        }
        let whole = &self.text[span.clone()];
        if signs.is_empty() && outside.is_empty() && whole.starts_with('(') && whole.ends_with(')')
        {
            return self.clause(span.start + 1..span.end - 1, depth + 1);
        }
        if signs.is_empty() {
            return Err(Mistake::new("expected a comparison", span).help(
                "compare with <, <=, >, >=, == or !=, as in: u > 0 and label == 'parallel'",
            ));
        }
        let operands = between(span, signs.iter().map(|(sign, _)| sign.clone()));
        let links = operands.windows(2).zip(&signs);
        let links = links.map(|(pair, (_, relation))| {
            self.comparison(pair[0].clone(), relation, pair[1].clone())
        });
        links.collect::<Result<_, _>>().map(Clause::All)
    }

    fn comparison(
        &mut self,
        left: Range<usize>,
        relation: Relation,
        right: Range<usize>,
    ) -> Result<Clause, Mistake> {
        let (text, other) = match (self.quotation(&left), self.quotation(&right)) {
            (None, None) => {
                return Ok(Clause::Numbers(self.operand(left)?, relation, self.operand(right)?));
            }
            (_, Some(text)) => (text, left.clone()),
            (Some(text), None) => (text, right.clone()),
        };
        let (is_first, Comparand(formula, names)) = (other == right, self.operand(other)?);
        match (&names[..], days_of(text)) {
            (&[name], _) if formula.is_atom() && [EQUAL, UNEQUAL].contains(&relation) => {
                Ok(Clause::Text { name, text: text.to_owned(), equal: relation == EQUAL })
            }
            (&[name], Some(days)) if formula.is_atom() => Ok(Clause::Date { name, relation, days, is_first }),
            _ => Err(Mistake::new("text can only be compared with one column, by == or !=", left.start..right.end)
                .help("write a number without quotes, and a date with its year first, as in: start_time >= '2025-03-14'")),
        }
    }

    fn operand(&mut self, span: Range<usize>) -> Result<Comparand, Mistake> {
        // With spaces in front, the formula's spans are those of the whole text.
        let formula = Formula::parse(&(" ".repeat(span.start) + &self.text[span]))?;
        let places = formula.names().iter().map(|name| {
            self.names.iter().position(|known| known.text == name.text).unwrap_or_else(|| {
                self.names.push(name.clone());
                self.names.len() - 1
            })
        });
        let places = places.collect();
        Ok(Comparand(formula, places))
    }

    /// What stands between quotes, if the span is nothing else.
    fn quotation(&self, span: &Range<usize>) -> Option<&'a str> {
        let text = self.text[span.clone()].trim();
        ['"', '\''].into_iter().find_map(|quote| {
            text.strip_prefix(quote)?.strip_suffix(quote).filter(|inside| !inside.contains(quote))
        })
    }

    /// Where the characters stand that are in no brackets, braces or quotes.
    fn outside(&self, span: Range<usize>) -> Result<Vec<usize>, Mistake> {
        let (mut places, mut brackets, mut verbatim) = (Vec::new(), Vec::new(), None);
        for (at, c) in self.text[span.clone()].char_indices().map(|(at, c)| (span.start + at, c)) {
            match (verbatim, c) {
                (Some((_, close)), _) => verbatim = verbatim.filter(|_| c != close),
                (None, '"' | '\'') => verbatim = Some((at, c)),
                (None, '{') => verbatim = Some((at, '}')),
                (None, '(' | '[') => brackets.push(at),
                (None, ')' | ']') => {
                    brackets
                        .pop()
                        .ok_or_else(|| Mistake::new("this bracket was never opened", at..at + 1))?;
                }
                (None, _) if brackets.is_empty() => places.push(at),
                (None, _) => {}
            }
        }
        match verbatim.map(|(at, _)| at).or(brackets.pop()) {
            Some(at) => Err(Mistake::new("this is never closed", at..at + 1)),
            None => Ok(places),
        }
    }

    fn is_word_at(&self, word: &str, at: usize) -> bool {
        let in_a_name = |c: char| c.is_alphanumeric() || c == '_';
        self.text.get(at..at + word.len()).is_some_and(|found| found.eq_ignore_ascii_case(word))
            && !self.text[..at].ends_with(in_a_name)
            && !self.text[at + word.len()..].starts_with(in_a_name)
    }

    fn trimmed(&self, span: Range<usize>) -> Range<usize> {
        let text = self.text[span.clone()].trim_start();
        let start = span.end - text.len();
        start..start + text.trim_end().len()
    }
}

/// The parts of `span` that the `marks` separate.
fn between(span: Range<usize>, marks: impl Iterator<Item = Range<usize>>) -> Vec<Range<usize>> {
    let mut start = span.start;
    let part = |mark: Range<usize>| std::mem::replace(&mut start, mark.end)..mark.start;
    marks.chain(std::iter::once(span.end..span.end)).map(part).collect()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    /// `order` is 3, `gap` is missing, `day` is a midnight, and every other text is "a and b".
    struct Example<'a>(&'a Predicate);

    impl RowValues for Example<'_> {
        fn number(&self, name: usize) -> f64 {
            if self.0.names()[name].text == "order" { 3.0 } else { f64::NAN }
        }

        fn text(&self, name: usize) -> Option<Cow<'_, str>> {
            let is_date = self.0.names()[name].text == "day";
            Some(if is_date { "2025-03-14T00:00:00" } else { "a and b" }.into())
        }
    }

    #[test]
    fn conditions_mean_what_they_say() {
        for (text, truth) in [
            ("order > 2", true),
            ("order >= 3 and order <= 3 and order = 3", true),
            ("order != 3", false),
            ("1 < order < 3", false),
            ("(order + 1) * 2 == 8", true),
            ("order > 0 or order > 5 and order > 9", true),
            ("(order > 0 or order > 5) AND order > 9", false),
            ("not (order > 5)", true),
            ("label == \"a and b\" and 'a' != {the label}", true),
            ("gap > 0", false),
            ("min(order, 2) == 2 and max(1, order, 2) == 3", true),
            ("max(gap, order) > 0", false),
            ("day >= '2025-03-14' and day == '2025-03-14' and day < '2025-03-14 00:01'", true),
            ("day > '2025-03-14'", false),
            ("'2025-03-13' < day <= '2025-03-15'", true),
            ("'2025-03-15' < day", false),
            ("not label > '2025-03-14'", false),
            ("not gap > 0", false),
            ("gap > 0 or order > 0", true),
            ("not (gap > 0 and order < 0)", true),
        ] {
            let predicate = Predicate::parse(text).unwrap();
            assert_eq!(predicate.holds(&Example(&predicate)), truth, "{text}");
        }
    }

    #[test]
    fn a_mistake_is_pointed_at() {
        for (text, at) in
            [("u", 0), ("u > 0 and", 9), ("u > 'a'", 0), ("u == \"a", 5), ("u > 1 +", 7)]
        {
            assert_eq!(Predicate::parse(text).unwrap_err().span.start, at, "{text}");
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..Default::default() })]
        #[test]
        fn any_text_is_parsed_or_refused_within_its_bounds(text in "(and|or|not|é|u|1|[ ()\\[\\]{}<>=!\"'])*") {
            if let Err(mistake) = Predicate::parse(&text) {
                prop_assert!(mistake.span.end <= text.len());
            }
        }
    }
}
