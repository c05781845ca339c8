//! A user's formula: parsed once, then evaluated with exact derivatives.

mod operation;
mod parse;
mod predicate;

use std::ops::Range;

use operation::{Function, Operator};
pub use predicate::{Predicate, RowValues};

use super::error::{Error, Place};

/// An arithmetic expression in named values.
#[derive(Clone, Debug)]
pub struct Formula {
    text: String,
    /// In postfix order, so that evaluation needs no recursion.
    steps: Vec<Instruction>,
    names: Vec<Name>,
}

#[derive(Clone, Copy, Debug)]
enum Instruction {
    Number(f64),
    Name(usize),
    Apply(Function),
    Combine(Operator),
}

/// A column or a parameter, and every place where the formula uses it.
#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub spans: Vec<Range<usize>>,
    /// For a property at a temperature, such as `k_cold(t_wall)`, whose whole text is the name.
    pub call: Option<Box<PropertyCall>>,
}

/// The properties that a formula can name, each with `_hot` or `_cold`.
pub const PROPERTIES: [&str; 5] = ["rho", "cp", "mu", "k", "pr"];

#[derive(Clone, Debug)]
pub struct PropertyCall {
    pub function: String,
    pub temperature: Formula,
}

/// What is wrong with a formula's text, and where.
#[derive(Clone, Debug, PartialEq)]
pub struct Mistake {
    message: String,
    span: Range<usize>,
    help: Option<String>,
}

impl Mistake {
    pub fn new(message: impl Into<String>, span: Range<usize>) -> Self {
        Self { message: message.into(), span, help: None }
    }

    pub fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    /// An error that points at `place`, where the formula is written.
    pub fn at(self, place: &Place) -> Error {
        self.help.into_iter().fold(Error::input(self.message).at(place), Error::help)
    }

    /// An error that points into `text`, which was given to `option`.
    pub fn within(self, option: &str, text: &str) -> Error {
        let mut error = Error::input(self.message);
        if text.len() <= parse::MAX_LENGTH {
            error = error.at(&Place::new(option, text).span(self.span));
        }
        self.help.into_iter().fold(error, Error::help)
    }
}

impl Formula {
    pub fn parse(text: &str) -> Result<Self, Mistake> {
        parse::parse(text)
    }

    /// In order of first use. Values and derivatives come in the same order.
    pub fn names(&self) -> &[Name] {
        &self.names
    }

    pub fn text(&self) -> &str {
        self.text.trim()
    }

    /// Whether this is one name or number, and no more.
    pub fn is_atom(&self) -> bool {
        self.steps.len() == 1
    }

    pub fn value(&self, values: &[f64]) -> f64 {
        self.value_by(|name| values[name])
    }

    /// The value alone, given that of each name by its place. It is quick enough for every row of a log.
    #[inline]
    pub fn value_by(&self, value_of: impl Fn(usize) -> f64) -> f64 {
        const SHORT: usize = 12;
        // Each operator takes two operands, so half of the steps at most are waiting.
        match self.steps.len() / 2 + 1 {
            ..=SHORT => self.run(&mut [0.0; SHORT], value_of),
            most => self.run(&mut vec![0.0; most], value_of),
        }
    }

    /// The latest value stays out of `waiting`, so that it can stay in a register.
    #[inline(always)]
    fn run(&self, waiting: &mut [f64], value_of: impl Fn(usize) -> f64) -> f64 {
        let (mut latest, mut depth) = (f64::NAN, 0);
        for step in &self.steps {
            let mut push = |value| {
                waiting[depth] = latest;
                depth += 1;
                value
            };
            latest = match *step {
                Instruction::Number(number) => push(number),
                Instruction::Name(index) => push(value_of(index)),
                Instruction::Apply(function) => (function.value)(latest),
                Instruction::Combine(operator) => {
                    depth -= 1;
                    operator.value(waiting[depth], latest)
                }
            };
        }
        latest
    }

    /// The value, and its derivative by each name, by reverse accumulation.
    pub fn evaluate(&self, values: &[f64]) -> (f64, Vec<f64>) {
        let mut operands = Vec::new();
        // For each step, its derivatives by its operands.
        let mut slopes = Vec::with_capacity(self.steps.len());
        for step in &self.steps {
            let mut pop = || operands.pop().unwrap_or(f64::NAN);
            let (value, slope) = match *step {
                Instruction::Number(number) => (number, [0.0; 2]),
                Instruction::Name(index) => (values[index], [0.0; 2]),
                Instruction::Apply(function) => {
                    let x = pop();
                    ((function.value)(x), [(function.slope)(x), 0.0])
                }
                Instruction::Combine(operator) => {
                    let (b, a) = (pop(), pop());
                    operator.apply(a, b)
                }
            };
            operands.push(value);
            slopes.push(slope);
        }
        (operands.pop().unwrap_or(f64::NAN), self.gradient(&slopes))
    }

    /// The chain rule, from the result back to the names.
    fn gradient(&self, slopes: &[[f64; 2]]) -> Vec<f64> {
        let mut gradient = vec![0.0; self.names.len()];
        let mut pending = vec![1.0];
        for (step, slope) in self.steps.iter().zip(slopes).rev() {
            let outer = pending.pop().unwrap_or(f64::NAN);
            // What has no effect keeps none through an infinite slope, as in sqrt(a*x) at x = 0.
            let chain = |inner: f64| {
                if outer == 0.0 || inner == 0.0 { 0.0 } else { outer * inner }
            };
            match *step {
                Instruction::Number(_) => {}
                Instruction::Name(index) => gradient[index] += outer,
                Instruction::Apply(_) => pending.push(chain(slope[0])),
                Instruction::Combine(_) => pending.extend(slope.map(chain)),
            }
        }
        gradient
    }

    /// The text, with each name for which `replacement` has one replaced by it.
    pub fn substitute(&self, replacement: impl Fn(usize) -> Option<String>) -> String {
        let uses = self.names.iter().enumerate();
        let mut uses: Vec<_> = uses
            .flat_map(|(index, name)| name.spans.iter().map(move |span| (span, index)))
            .collect();
        uses.sort_by_key(|(span, _)| span.start);
        let mut text = self.text.clone();
        for (span, index) in uses.into_iter().rev() {
            if let Some(new) = replacement(index) {
                text.replace_range(span.clone(), &new);
            }
        }
        text.trim().to_owned()
    }
}

/// A column's name as a formula must spell it.
pub fn spelled(name: &str) -> String {
    match Formula::parse(name) {
        Ok(formula) if formula.names.first().is_some_and(|only| only.text == name) => {
            name.to_owned()
        }
        _ => format!("{{{name}}}"),
    }
}

#[cfg(test)]
mod tests;
