//! The points of a run.

use std::path::PathBuf;
use std::sync::Arc;

use super::campaign::EarlierRuns;
use crate::analysis::diagnose::Diagnosis;
use crate::analysis::verify::{Check, MeasuredLimits};
use crate::base::list::distinct;
use crate::base::text::counted;
use crate::output::csv;
use crate::output::points::{PointColumns, shown};
use crate::output::verification::sentences;
use crate::reduce::notes::run_folder::{BY_HAND, DISCARDED_LIVE};
use crate::reduce::notes::{Decision, LogPlace, NoteEntry};
use crate::reduce::{Origin, Point, Reducer, Resolution};
use crate::results::Quantity;
use crate::rig::{Rig, StrayLabels};
use crate::steady::{Hindsight, Plateau, Remarks};

#[derive(Clone, Debug)]
pub struct RecordedPoint {
    pub point: Arc<Point>,
    pub by_hand: bool,
    /// Whether it is from a run that this one resumes.
    pub is_earlier: bool,
}

impl RecordedPoint {
    /// Whether it is a step's point: one that is accepted, whole, and found again in the samples.
    pub fn counts(&self) -> bool {
        self.point.is_whole() && !self.by_hand
    }

    /// The operator's own.
    pub fn note(&self) -> String {
        self.point.texts()[usize::from(self.by_hand)..].join(" ")
    }
}

#[derive(Debug)]
pub struct RunPoints {
    pub reducer: Arc<Reducer>,
    pub origin: Arc<Origin>,
    /// Shared with the screen, which knows by the pointer whether anything has changed.
    pub entries: Arc<Vec<RecordedPoint>>,
    /// That of the next point, in the whole campaign.
    pub next_number: usize,
    pub hindsight: Hindsight,
    /// None once the remark on the balance rule has been made.
    resolution: Option<Resolution>,
    strays: StrayLabels,
    pub is_unsaved: bool,
    /// By log, what is yet to be added to its notes file.
    pub unsaved_notes: Vec<(PathBuf, Vec<NoteEntry>)>,
}

impl RunPoints {
    pub fn new(reducer: Arc<Reducer>, origin: Origin, earlier: &EarlierRuns) -> Self {
        let day_zero = earlier.points.first().and_then(|first| first.plateau.start_time);
        let plateau = |point: &Point| Plateau { day_zero, ..point.plateau.clone() };
        let again = |(number, point): (usize, &Point)| RecordedPoint {
            point: Arc::new(reducer.point(number, point.origin.clone(), plateau(point))),
            by_hand: false,
            is_earlier: true,
        };
        let shown = (1..).zip(&earlier.points).filter(|_| earlier.has_same_channels);
        Self {
            entries: Arc::new(shown.map(again).collect()),
            next_number: earlier.points.len() + 1,
            hindsight: Hindsight::new(&reducer.rig().channels),
            reducer,
            origin: Arc::new(origin),
            resolution: Some(Resolution::default()),
            strays: StrayLabels::default(),
            is_unsaved: true,
            unsaved_notes: Vec::new(),
        }
    }

    /// The point that `plateau` would make next.
    pub fn reduce(&self, plateau: Plateau) -> Point {
        let plateau = dated(plateau, &self.entries);
        self.reducer.point(self.next_number, self.origin.clone(), plateau)
    }

    /// Those that this run has taken.
    pub fn own(&self) -> impl Iterator<Item = &RecordedPoint> {
        self.entries.iter().filter(|entry| !entry.is_earlier)
    }

    /// Adds a point, and gives what there is to say about it.
    pub fn add(&mut self, mut plateau: Plateau, by_hand: bool) -> Vec<String> {
        self.hindsight.mark(&mut plateau);
        plateau.remarks =
            by_hand.then(|| Box::new(Remarks { exclusion: None, texts: vec![BY_HAND.into()] }));
        let point = self.reduce(plateau);
        self.next_number += 1;
        let mut said =
            vec![with_summary(&format!("point {} {}", point.number, point.verdict()), &point)];
        let rig = self.reducer.rig();
        said.extend(
            limit_check(rig, &point)
                .map(|check| format!("limits: {}", sentences::finding(rig, &check))),
        );
        let before = said.len();
        // A point captured in mid-change owes its doubt to the change, and not to the instruments.
        if let Some(resolution) = self.resolution.as_mut().filter(|_| !by_hand) {
            resolution.add(&point);
            said.extend(resolution.remark(&self.reducer));
            self.resolution.take_if(|_| said.len() > before);
        }
        let cases = &self.reducer.rig().cases;
        if self.strays.see(cases, point.plateau.label.as_deref()) {
            said.extend(self.strays.warning(cases));
        }
        self.edit().push(RecordedPoint { point: Arc::new(point), by_hand, is_earlier: false });
        said
    }

    fn edit(&mut self) -> &mut Vec<RecordedPoint> {
        self.is_unsaved = true;
        Arc::make_mut(&mut self.entries)
    }

    pub fn toggle_discard(&mut self, index: usize) -> Option<String> {
        let entry = self.entries.get(index)?;
        let (number, by_hand, discards) =
            (entry.point.number, entry.by_hand, !entry.point.is_excluded());
        let decision =
            if discards { Decision::Exclude(DISCARDED_LIVE.into()) } else { Decision::Restore };
        // To discard a captured point is not to discard the plateau that it lies in.
        let decisions = if by_hand { Vec::new() } else { vec![decision] };
        self.decide(index, decisions, |remarks| {
            remarks.exclusion = discards.then(|| DISCARDED_LIVE.into())
        });
        Some(format!("point {number} {}", if discards { "discarded" } else { "restored" }))
    }

    pub fn annotate(&mut self, index: usize, note: &str) -> Option<String> {
        let (entry, note) = (self.entries.get(index)?, note.trim());
        let (number, by_hand, text) =
            (entry.point.number, entry.by_hand, (!note.is_empty()).then(|| note.to_owned()));
        let clearing = (!entry.note().is_empty()).then_some(Decision::ClearTexts);
        let decisions = clearing.into_iter().chain(text.clone().map(Decision::Text)).collect();
        self.decide(index, decisions, |remarks| {
            remarks.texts.truncate(by_hand.into());
            remarks.texts.extend(text);
        });
        Some(format!("note on point {number}: {note}"))
    }

    /// Makes this `change` to a point, and keeps the `decisions` for the notes file of its log.
    fn decide(
        &mut self,
        index: usize,
        decisions: Vec<Decision>,
        change: impl FnOnce(&mut Remarks),
    ) {
        let Point { number, origin, mut plateau, .. } = Point::clone(&self.entries[index].point);
        let place = LogPlace::of(&plateau, Vec::new());
        let entries =
            decisions.into_iter().map(|decision| NoteEntry { place: place.clone(), decision });
        self.unsaved_notes.extend(origin.log.clone().map(|log| (log, entries.collect())));
        change(plateau.remarks.get_or_insert_default());
        self.edit()[index].point = Arc::new(self.reducer.point(number, origin, plateau));
    }

    /// Its own points that are `discarded`, or those that are not, as `hxrig reduce` would write them.
    pub fn csv(&self, discarded: bool) -> Vec<u8> {
        let (columns, mut out) = (PointColumns::measured(self.reducer.rig()), Vec::new());
        csv::header(&columns.columns(), &mut out);
        for entry in self.own().filter(|entry| entry.point.is_excluded() == discarded) {
            csv::row(columns.cells(&entry.point), &mut out);
        }
        out
    }
}

/// `plateau`, with its days counted from the first of these earlier points.
pub fn dated(plateau: Plateau, entries: &[RecordedPoint]) -> Plateau {
    let first = entries.first().and_then(|entry| entry.point.plateau.start_time);
    Plateau { day_zero: first.or(plateau.start_time), ..plateau }
}

/// The check that decides whether `point` is within the limits that it matches.
pub fn limit_check(rig: &Rig, point: &Point) -> Option<Check> {
    let limits = (!rig.limits.is_empty()).then(|| MeasuredLimits::new(rig).ok())??;
    Check::deciding(&limits.checks(rig, point)).cloned()
}

/// "imbalance 0.3 ± 5.2 %, UA 412 ± 19 W/K", and whatever is wrong with the point.
pub fn summary(point: &Point) -> String {
    let of_parts =
        point.effects.quantities().filter(|result| result.plain() == Quantity::Imbalance);
    let figures = distinct([Quantity::Imbalance, Quantity::Ua].into_iter().chain(of_parts));
    let figures = figures.into_iter().filter(|&quantity| point.values.get(quantity).is_some());
    let figure = |quantity: Quantity| {
        format!(
            "{} {} {}",
            quantity.symbol(),
            shown(point, quantity),
            if quantity == Quantity::Ua { "W/K" } else { "%" }
        )
    };
    let figures: Vec<_> = figures.map(figure).collect();
    let parts = [figures.join(", "), point.notes()];
    parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(". ")
}

/// "steady: UA 184 W/K", or the `event` alone where there is no more to say.
pub fn with_summary(event: &str, point: &Point) -> String {
    match summary(point) {
        summary if summary.is_empty() => event.into(),
        summary => format!("{event}: {summary}"),
    }
}

/// Why the balance is off, once the points are enough to say.
pub fn leading_cause(entries: &[RecordedPoint], reducer: &Reducer) -> Option<String> {
    /// More points than these add little but time.
    const MOST: usize = 60;
    let automatic =
        entries.iter().rev().filter(|entry| !entry.point.is_excluded() && !entry.by_hand);
    let points: Vec<_> = automatic.take(MOST).map(|entry| Point::clone(&entry.point)).collect();
    let diagnosis = Diagnosis::new(reducer, &points).ok()?;
    diagnosis.leading()?;
    let plausible: Vec<_> = diagnosis
        .causes
        .iter()
        .filter(|cause| cause.plausible)
        .map(|cause| cause.fault.describe(cause.size))
        .collect();
    Some(match &plausible[..] {
        [] => return None,
        [only] => format!("Likeliest cause of imbalance: {only}."),
        [first, second] => format!("Likeliest cause of imbalance: {first}, or {second}."),
        [first, rest @ ..] => format!(
            "Likeliest cause of imbalance: {first} ({} would fit too).",
            counted(rest.len(), "other")
        ),
    })
}
