//! The page that a calculation writes on as it goes.
//!
//! `explain` prints this page, so what it shows is the calculation itself and never a second one.

use std::fmt::Display;

use super::{Finding, Flag, Note, Quantity, Values};

/// How much of the working to keep.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Detail {
    /// The results alone, for the many repeats that find an uncertainty.
    Values,
    /// The flags too.
    Findings,
    /// Every line.
    Steps,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Line {
    Heading(String),
    Step(Step),
}

/// One value, and where it came from.
#[derive(Clone, Debug, PartialEq)]
pub struct Step {
    pub name: String,
    pub equation: String,
    pub value: f64,
    pub unit: &'static str,
}

#[derive(Clone, Debug)]
pub struct Worksheet {
    detail: Detail,
    pub values: Values,
    /// At most one for each flag.
    pub findings: Vec<Finding>,
    pub lines: Vec<Line>,
}

impl Worksheet {
    pub fn new(detail: Detail) -> Self {
        Self { detail, values: Values::default(), findings: Vec::new(), lines: Vec::new() }
    }

    /// One for working that no one will read.
    pub fn scratch() -> Self {
        Self::new(Detail::Values)
    }

    pub fn heading(&mut self, title: impl Display) {
        if self.detail == Detail::Steps {
            self.lines.push(Line::Heading(title.to_string()));
        }
    }

    /// Notes an intermediate value, and hands it back.
    #[inline]
    pub fn step(
        &mut self,
        name: impl Display,
        unit: &'static str,
        equation: impl Display,
        value: f64,
    ) -> f64 {
        if self.detail == Detail::Steps && value.is_finite() {
            self.write(&name, unit, &equation, value);
        }
        value
    }

    /// Notes a result, and hands it back.
    #[inline(always)]
    pub fn result(&mut self, quantity: Quantity, equation: impl Display, value: f64) -> f64 {
        self.values.set(quantity, value);
        if self.detail == Detail::Steps {
            self.write_result(quantity, &equation, value);
        }
        value
    }

    /// Keeps a result that needs no line of its own.
    #[inline(always)]
    pub fn keep(&mut self, quantity: Quantity, value: f64) {
        self.values.set(quantity, value);
    }

    /// Notes a step under a result's name, without keeping it as that result.
    #[inline(always)]
    pub fn interim(&mut self, quantity: Quantity, equation: impl Display, value: f64) -> f64 {
        if self.detail == Detail::Steps {
            self.write_result(quantity, &equation, value);
        }
        value
    }

    pub fn note(&mut self, note: Note) {
        self.flag(note.flag(), &note);
    }

    /// Raises `flag`. The note is a whole sentence.
    pub fn flag(&mut self, flag: Flag, note: impl Display) {
        if self.keeps_findings() {
            Finding::add(&mut self.findings, flag, note.to_string());
        }
    }

    /// Whether flags are kept, and so whether one is worth looking for.
    pub fn keeps_findings(&self) -> bool {
        self.detail >= Detail::Findings
    }

    #[cold]
    fn write_result(&mut self, quantity: Quantity, equation: &dyn Display, value: f64) {
        self.step(quantity.name(), quantity.unit(), equation, value);
    }

    #[cold]
    fn write(
        &mut self,
        name: &dyn Display,
        unit: &'static str,
        equation: &dyn Display,
        value: f64,
    ) {
        self.lines.push(Line::Step(Step {
            name: name.to_string(),
            equation: equation.to_string(),
            value,
            unit,
        }));
    }
}
