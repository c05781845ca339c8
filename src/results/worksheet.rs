//! The page that a calculation writes on as it goes.
//!
//! `explain` prints this page, so what it shows is the calculation itself and never a second one.
//! A calculation cannot read it: what it needs of another, it gets from that one's return value.

use std::fmt::Display;

use super::{Finding, Note, Quantity, Values};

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
    working: Working,
}

/// A worksheet that is finished.
#[derive(Clone, Debug, Default)]
pub struct Working {
    pub values: Values,
    /// At most one for each flag.
    pub findings: Vec<Finding>,
    pub lines: Vec<Line>,
}

impl Worksheet {
    pub fn new(detail: Detail) -> Self {
        Self { detail, working: Working::default() }
    }

    pub fn finish(self) -> Working {
        self.working
    }

    /// Runs a calculation of which only the flags are wanted.
    pub fn aside<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        self.aside_as(|note| note, work)
    }

    /// The same, with each of its notes `reworded`.
    pub fn aside_as<T>(
        &mut self,
        reworded: impl Fn(Note) -> Note,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let mut other = self.for_flags();
        let found = work(&mut other);
        other
            .working
            .findings
            .into_iter()
            .flat_map(|finding| finding.notes)
            .for_each(|note| self.flag(reworded(note)));
        found
    }

    /// An empty one that keeps flags if this does, and no lines.
    pub fn for_flags(&self) -> Self {
        Self::new(self.detail.min(Detail::Findings))
    }

    /// An empty one that keeps as much as this does.
    pub fn blank(&self) -> Self {
        Self::new(self.detail)
    }

    /// Adds the `lines` of one `part` of the rig.
    pub fn append(&mut self, part: &str, lines: Vec<Line>) {
        self.working.lines.extend(lines.into_iter().map(|line| match line {
            Line::Heading(title) => Line::Heading(format!("{part}: {title}")),
            step => step,
        }));
    }

    /// Puts a station's own result in place of the whole point's.
    pub fn replace(&mut self, quantity: Quantity, value: f64) {
        self.working.values.set(quantity, value);
    }

    /// The results so far, for the user's own formulas alone.
    pub fn results_for_formulas(&self) -> &Values {
        &self.working.values
    }

    pub fn findings(&self) -> &[Finding] {
        &self.working.findings
    }

    /// The first finding that rejects the point.
    pub fn rejection(&self) -> Option<&Finding> {
        self.findings().iter().find(|finding| finding.flag.rejects())
    }

    /// One for working that no one will read.
    pub fn scratch() -> Self {
        Self::new(Detail::Values)
    }

    pub fn heading(&mut self, title: impl Display) {
        if self.detail == Detail::Steps {
            self.working.lines.push(Line::Heading(title.to_string()));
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
        self.keep(quantity, value);
        self.interim(quantity, equation, value)
    }

    /// Keeps a result that needs no line of its own.
    #[inline(always)]
    pub fn keep(&mut self, quantity: Quantity, value: f64) {
        // Every test of the binary looks for these words.
        if cfg!(debug_assertions)
            && self.keeps_findings()
            && self.working.values.get(quantity).is_some()
        {
            eprintln!("A fault in hxrig: {} is written twice.", quantity.name());
        }
        self.working.values.set(quantity, value);
    }

    /// Notes a step under a result's name, without keeping it as that result.
    #[inline(always)]
    pub fn interim(&mut self, quantity: Quantity, equation: impl Display, value: f64) -> f64 {
        if self.detail == Detail::Steps {
            self.write_result(quantity, &equation, value);
        }
        value
    }

    pub fn flag(&mut self, note: Note) {
        if self.keeps_findings() {
            Finding::add(&mut self.working.findings, note);
        }
    }

    /// Whether flags are kept, and so whether one is worth looking for.
    pub fn keeps_findings(&self) -> bool {
        self.detail >= Detail::Findings
    }

    pub fn keeps_steps(&self) -> bool {
        self.detail == Detail::Steps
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
        self.working.lines.push(Line::Step(Step {
            name: name.to_string(),
            equation: equation.to_string(),
            value,
            unit,
        }));
    }
}
