//! One operating point, reduced.

use std::path::PathBuf;
use std::sync::Arc;

use super::effects::Effects;
use super::spread::Spread;
use crate::channel::{Conversion, Readings};
use crate::physics::thermal::Side;
use crate::results::{Finding, Flag, Note, Values, Worksheet};
use crate::rig::{HeldByAll, PartResults, Setup};
use crate::steady::Plateau;
use crate::stream::{Flows, SideState};

/// The log or live rig that points come from.
#[derive(Clone, Debug)]
pub struct Origin {
    pub name: String,
    /// The file that its notes are kept beside.
    pub log: Option<PathBuf>,
    pub conversion: Conversion,
}

#[derive(Clone, Debug)]
pub struct Point {
    /// From 1.
    pub number: usize,
    pub origin: Arc<Origin>,
    pub plateau: Plateau,
    /// The rig as it is for this point, whose label or row may change it.
    pub setup: Arc<Setup>,
    /// Its place among the rig's cases.
    pub case: usize,
    pub held: HeldByAll,
    /// If it is only one of a point's stations: its place among them.
    pub station: Option<usize>,
    pub values: Values,
    /// The 95 % uncertainty of each value.
    pub u95: Values,
    /// What each source of error does to each value.
    pub effects: Effects,
    pub findings: Vec<Finding>,

    /// Empty unless a Monte Carlo check was asked for.
    pub spreads: Vec<Spread>,
}

impl Point {
    /// One that has no results yet.
    pub fn new(number: usize, origin: Arc<Origin>, plateau: Plateau, setup: Arc<Setup>) -> Self {
        Self {
            number,
            origin,
            plateau,
            setup,
            case: 0,
            held: HeldByAll::default(),
            station: None,
            values: Values::default(),
            u95: Values::default(),
            effects: Effects::default(),
            findings: Vec::new(),

            spreads: Vec::new(),
        }
    }

    pub fn accepted(&self) -> bool {
        !self.findings.iter().any(|finding| finding.flag.rejects())
    }

    pub fn has(&self, flag: Flag) -> bool {
        self.findings.iter().any(|finding| finding.flag == flag)
    }

    /// Whether the user has excluded it, so that nothing may use it.
    pub fn is_excluded(&self) -> bool {
        self.has(Flag::Excluded)
    }

    /// Whether it completes its step of a plan.
    pub fn is_whole(&self) -> bool {
        self.accepted() && !self.has(Flag::ShortHold)
    }

    /// Whether water condenses on its own exchanger.
    pub fn is_wet(&self) -> bool {
        self.findings
            .iter()
            .any(|finding| finding.flag == Flag::WetSurface && !finding.is_of_parts())
    }

    pub fn surface(&self) -> &'static str {
        if self.is_wet() { "wet" } else { "dry" }
    }

    pub fn verdict(&self) -> &'static str {
        if self.accepted() { "accepted" } else { "rejected" }
    }

    /// Every finding's sentences, and then the user's.
    pub fn notes(&self) -> String {
        let notes = self.findings.iter().map(Finding::to_string);
        notes.chain(self.texts().iter().cloned()).collect::<Vec<_>>().join(" ")
    }

    /// Why the user has excluded it.
    pub fn exclusion(&self) -> Option<&String> {
        self.plateau.remarks.as_ref()?.exclusion.as_ref()
    }

    /// The user's own notes on it.
    pub fn texts(&self) -> &[String] {
        self.plateau.remarks.as_ref().map_or(&[], |remarks| &remarks.texts)
    }

    /// Of each channel, in order.
    pub fn means(&self) -> Vec<f64> {
        self.plateau.levels.iter().map(|level| level.mean).collect()
    }

    /// Both sides as they were reduced, with any flow or end that was found.
    pub fn flows(&self) -> Flows<'_> {
        let means = self.means();
        let now = &self.setup.follow(self.readings(&means), &self.held).conditions(0);
        self.setup.close(now, self.held.of(0).hot_weight, &mut Worksheet::scratch()).0
    }

    /// The results, uncertainties and flags of one of the rig's parts, under their plain names.
    pub(super) fn part(&self, part: &PartResults) -> Option<Self> {
        let setup =
            self.setup.others.get(self.setup.place_of(&part.name)?.checked_sub(1)?)?.clone();
        let mut own = Self::new(self.number, self.origin.clone(), self.plateau.clone(), setup);
        for note in self.findings.iter().flat_map(|finding| &finding.notes) {
            if let Note::InPart(name, note) = note
                && *name == part.name
            {
                Finding::add(&mut own.findings, (**note).clone());
            }
        }
        let effects =
            self.effects.renamed(|result| part.results.contains(&result).then(|| result.plain()));
        Some(Self { values: part.alone(&self.values), u95: part.alone(&self.u95), effects, ..own })
    }

    /// Whether this side is steam or a refrigerant that is no ordinary stream here.
    pub fn changes_phase(&self, side: Side) -> bool {
        self.setup.streams[side].may_change_phase() && !self.flows()[side].inlet.has_capacity()
    }

    /// Whether this side condenses or boils here.
    pub fn is_in_two_phases(&self, side: Side) -> bool {
        self.setup.streams[side].may_change_phase()
            && matches!(self.flows()[side].inlet.state, SideState::TwoPhase { .. })
    }

    /// These values, as readings of this point's channels.
    pub fn readings<'a>(&'a self, values: &'a [f64]) -> Readings<'a> {
        Readings { values, conversion: &self.origin.conversion }
    }
}

/// How many of these are rejected, and not by the user's own choice.
pub fn rejections(points: &[Point]) -> usize {
    points.iter().filter(|point| !point.accepted() && !point.is_excluded()).count()
}
