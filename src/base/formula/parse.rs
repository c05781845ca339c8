//! Text to a formula, by recursive descent:
//!
//! ```text
//! sum     = product {("+" | "-") product}
//! product = signed {("*" | "/") signed}
//! signed  = ("+" | "-") signed | atom [("^" | "**") signed]
//! atom    = number | name | function "(" sum {"," sum} ")" | "(" sum ")"
//! ```

use std::f64::consts::PI;
use std::ops::Range;

use super::operation::{FUNCTIONS, Function, Operator};
use super::{Formula, Instruction, Mistake, Name, PROPERTIES, PropertyCall};
use crate::base::text::nearest;

/// How deep brackets, signs and powers may nest.
pub const MAX_DEPTH: usize = 64;
/// The longest formula, in bytes.
pub const MAX_LENGTH: usize = 4096;

pub fn parse(text: &str) -> Result<Formula, Mistake> {
    if text.len() > MAX_LENGTH {
        let message = format!("the formula is longer than {MAX_LENGTH} characters");
        return Err(Mistake::new(message, 0..0));
    }
    let mut parser = FormulaParser { text, at: 0, depth: 0, formula: empty(text) };
    parser.sum()?;
    match parser.peek() {
        None => Ok(parser.formula),
        Some(')' | ']') => Err(parser.here("this bracket was never opened")),
        Some(_) => Err(parser.not_an_operator()),
    }
}

fn empty(text: &str) -> Formula {
    Formula { text: text.to_owned(), steps: Vec::new(), names: Vec::new() }
}

struct FormulaParser<'a> {
    text: &'a str,
    at: usize,
    depth: usize,
    formula: Formula,
}

type Parsed = Result<(), Mistake>;

impl<'a> FormulaParser<'a> {
    fn sum(&mut self) -> Parsed {
        const SIGNS: [(&str, Operator); 3] =
            [("+", Operator::Add), ("-", Operator::Subtract), ("−", Operator::Subtract)];
        self.chain(&SIGNS, Self::product)
    }

    fn product(&mut self) -> Parsed {
        const SIGNS: [(&str, Operator); 4] = [
            ("*", Operator::Multiply),
            ("·", Operator::Multiply),
            ("×", Operator::Multiply),
            ("/", Operator::Divide),
        ];
        self.chain(&SIGNS, Self::signed)
    }

    /// Operands joined, from the left, by any of `signs`.
    fn chain(&mut self, signs: &[(&str, Operator)], operand: fn(&mut Self) -> Parsed) -> Parsed {
        operand(self)?;
        while let Some(&(_, operator)) = signs.iter().find(|(sign, _)| self.eat(sign)) {
            operand(self)?;
            self.formula.steps.push(Instruction::Combine(operator));
        }
        Ok(())
    }

    /// Every cycle of the grammar passes through here, so this is where its depth is bounded.
    fn signed(&mut self) -> Parsed {
        if self.depth > MAX_DEPTH {
            return Err(self.here(format!("the formula nests more than {MAX_DEPTH} deep")));
        }
        self.depth += 1;
        if self.eat("-") || self.eat("−") {
            self.signed()?;
            self.formula.steps.push(Instruction::Apply(Function::NEGATE));
        } else if self.eat("+") {
            self.signed()?;
        } else {
            self.atom()?;
            if self.eat("^") || self.eat("**") {
                self.signed()?;
                self.formula.steps.push(Instruction::Combine(Operator::Power));
            }
        }
        self.depth -= 1;
        Ok(())
    }

    fn atom(&mut self) -> Parsed {
        match self.peek() {
            Some('(' | '[') => self.bracket(None),
            Some('{') => self.braced_name(),
            Some('0'..='9' | '.') => self.number(),
            Some(c) if c.is_alphabetic() || c == '_' => self.word(),
            Some(_) => Err(self.here("expected a number, a name or a bracket")),
            None if self.text.trim().is_empty() => Err(self.here("the formula is empty")),
            None => Err(self.here("the formula ends where a number or a name should follow")),
        }
    }

    /// With an operator `between`, it holds two or more values, and commas part them.
    fn bracket(&mut self, between: Option<Operator>) -> Parsed {
        let (open, close) =
            (self.at..self.at + 1, if self.peek() == Some('(') { ")" } else { "]" });
        self.at += 1;
        self.sum()?;
        if let Some(operator) = between {
            if self.peek() != Some(',') {
                return Err(self
                    .here("expected a comma")
                    .help("`min` and `max` take two or more values"));
            }
            while self.eat(",") {
                self.sum()?;
                self.formula.steps.push(Instruction::Combine(operator));
            }
        }
        match self.peek() {
            _ if self.eat(close) => Ok(()),
            None | Some(')' | ']') => {
                Err(Mistake::new(format!("this bracket has no `{close}`"), open))
            }
            Some(_) => Err(self.not_an_operator()),
        }
    }

    fn braced_name(&mut self) -> Parsed {
        let Some((name, _)) = self.text[self.at + 1..].split_once('}') else {
            return Err(self.here("this brace has no `}`"));
        };
        let start = self.at;
        self.at += name.len() + 2;
        self.name(name.trim(), start..self.at, None);
        Ok(())
    }

    fn number(&mut self) -> Parsed {
        let start = self.at;
        self.take_while(|c| c.is_ascii_digit() || c == '.');
        if let Some(exponent) = self.text[self.at..].strip_prefix(['e', 'E']) {
            let digits = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
            if digits.starts_with(|c: char| c.is_ascii_digit()) {
                self.at = self.text.len() - digits.len();
                self.take_while(|c| c.is_ascii_digit());
            }
        }
        let text = &self.text[start..self.at];
        let number = text.parse().ok().filter(|number: &f64| number.is_finite());
        let number = number.ok_or_else(|| {
            Mistake::new(format!("`{text}` is not a finite number"), start..self.at)
        })?;
        self.formula.steps.push(Instruction::Number(number));
        Ok(())
    }

    fn word(&mut self) -> Parsed {
        let (start, in_a_word) = (self.at, |c: char| c.is_alphanumeric() || c == '_');
        self.take_while(in_a_word);
        while self.text[self.at..]
            .strip_prefix('.')
            .is_some_and(|rest| rest.starts_with(char::is_alphabetic))
        {
            self.at += 1;
            self.take_while(in_a_word);
        }
        let (word, span) = (&self.text[start..self.at], start..self.at);
        if matches!(self.peek(), Some('(' | '[')) {
            return self.call(word, span);
        }
        match word {
            "pi" | "π" => self.formula.steps.push(Instruction::Number(PI)),
            _ => self.name(word, span, None),
        }
        Ok(())
    }

    fn call(&mut self, word: &str, span: Range<usize>) -> Parsed {
        match word.to_lowercase().as_str() {
            "min" => return self.bracket(Some(Operator::Least)),
            "max" => return self.bracket(Some(Operator::Greatest)),
            _ => {}
        }
        if matches!(word.split_once('_'), Some((symbol, "hot" | "cold")) if PROPERTIES.contains(&symbol))
        {
            let outer = std::mem::replace(&mut self.formula, empty(self.text));
            self.bracket(None)?;
            let temperature = std::mem::replace(&mut self.formula, outer);
            let call = Box::new(PropertyCall { function: word.into(), temperature });
            self.name(&self.text[span.start..self.at], span.start..self.at, Some(call));
            return Ok(());
        }
        let function = Function::named(word).ok_or_else(|| unknown_function(word, span))?;
        self.bracket(None)?;
        self.formula.steps.push(Instruction::Apply(function));
        Ok(())
    }

    fn name(&mut self, text: &str, span: Range<usize>, call: Option<Box<PropertyCall>>) {
        let names = &mut self.formula.names;
        let index = names.iter().position(|name| name.text == text).unwrap_or(names.len());
        match names.get_mut(index) {
            Some(name) => name.spans.push(span),
            None => names.push(Name { text: text.to_owned(), spans: vec![span], call }),
        }
        self.formula.steps.push(Instruction::Name(index));
    }

    /// The next character, after any spaces.
    fn peek(&mut self) -> Option<char> {
        self.take_while(char::is_whitespace);
        self.text[self.at..].chars().next()
    }

    fn eat(&mut self, sign: &str) -> bool {
        self.peek();
        let found = self.text[self.at..].starts_with(sign);
        if found {
            self.at += sign.len();
        }
        found
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let rest = &self.text[self.at..];
        let length = rest.find(|c| !wanted(c)).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    fn here(&mut self, message: impl Into<String>) -> Mistake {
        let length = self.peek().map_or(0, char::len_utf8);
        Mistake::new(message, self.at..self.at + length)
    }

    fn not_an_operator(&mut self) -> Mistake {
        let help = match self.peek() {
            Some(',') => {
                "write decimals with a point; only `min` and `max` take more than one value"
            }
            Some('=') => "give only the right side; the left side is --y",
            _ => {
                "write a product with `*`, and a column whose name has spaces in braces: {hot flow}"
            }
        };
        self.here("expected `+`, `-`, `*`, `/` or `^`").help(help)
    }
}

fn unknown_function(word: &str, span: Range<usize>) -> Mistake {
    let names: Vec<_> =
        FUNCTIONS.iter().map(|function| function.name).chain(["min", "max"]).collect();
    let help = match nearest(word, names.clone()).first() {
        _ if word == "log" => "write `ln` or `log10`, whichever is meant".to_owned(),
        Some(name) if word.len() > 1 => format!("did you mean `{name}`?"),
        _ => format!("write a product with `*`; the functions are {}", names.join(", ")),
    };
    Mistake::new(format!("there is no function `{word}`"), span).help(help)
}
