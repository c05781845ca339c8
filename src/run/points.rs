//! The points of a run.

use std::sync::Arc;

use crate::analysis::diagnose::Diagnosis;
use crate::base::text::counted;
use crate::output::csv;
use crate::output::points::{PointColumns, shown};
use crate::reduce::{Origin, Point, Reducer, Resolution};
use crate::results::Quantity;
use crate::rig::StrayLabels;
use crate::steady::Plateau;

const BY_HAND: &str = "Captured by hand.";

#[derive(Clone, Debug)]
pub struct RecordedPoint {
    pub point: Arc<Point>,
    pub by_hand: bool,
    pub discarded: bool,
    pub note: String,
}

impl RecordedPoint {
    /// Whether it is a step's point: one that is accepted, whole, kept, and found again in the samples.
    pub fn counts(&self) -> bool {
        self.point.is_whole() && !self.discarded && !self.by_hand
    }
}

#[derive(Debug)]
pub struct RunPoints {
    pub reducer: Arc<Reducer>,
    pub origin: Arc<Origin>,
    /// Shared with the screen, which knows by the pointer whether anything has changed.
    pub entries: Arc<Vec<RecordedPoint>>,
    /// None once the remark on the balance rule has been made.
    resolution: Option<Resolution>,
    strays: StrayLabels,
    pub is_unsaved: bool,
}

impl RunPoints {
    pub fn new(reducer: Arc<Reducer>, origin: Origin) -> Self {
        Self {
            reducer,
            origin: Arc::new(origin),
            entries: Arc::default(),
            resolution: Some(Resolution::default()),
            strays: StrayLabels::default(),
            is_unsaved: true,
        }
    }

    /// The point that `plateau` would make next.
    pub fn reduce(&self, plateau: Plateau) -> Point {
        self.reducer.point(self.entries.len() + 1, self.origin.clone(), plateau)
    }

    /// Adds a point, and gives what there is to say about it.
    pub fn add(&mut self, plateau: Plateau, by_hand: bool) -> Vec<String> {
        let point = Point { remark: by_hand.then(|| BY_HAND.into()), ..self.reduce(plateau) };
        let mut said =
            vec![format!("point {} {}: {}", point.number, point.verdict(), summary(&point))];
        // A point captured in mid-change owes its doubt to the change, and not to the instruments.
        if let Some(resolution) = self.resolution.as_mut().filter(|_| !by_hand) {
            resolution.add(&point);
            said.extend(resolution.remark(&self.reducer));
            self.resolution.take_if(|_| said.len() > 1);
        }
        let cases = &self.reducer.rig().cases;
        if self.strays.see(cases, point.plateau.label.as_deref()) {
            said.extend(self.strays.warning(cases));
        }
        self.edit().push(RecordedPoint {
            point: Arc::new(point),
            by_hand,
            discarded: false,
            note: String::new(),
        });
        said
    }

    fn edit(&mut self) -> &mut Vec<RecordedPoint> {
        self.is_unsaved = true;
        Arc::make_mut(&mut self.entries)
    }

    pub fn toggle_discard(&mut self, index: usize) -> Option<String> {
        let entry = self.edit().get_mut(index)?;
        entry.discarded ^= true;
        Some(format!(
            "point {} {}",
            entry.point.number,
            if entry.discarded { "discarded" } else { "restored" }
        ))
    }

    pub fn annotate(&mut self, index: usize, note: &str) -> Option<String> {
        let entry = self.edit().get_mut(index)?;
        entry.note = note.trim().into();
        let remark = format!("{} {}", if entry.by_hand { BY_HAND } else { "" }, entry.note);
        Arc::make_mut(&mut entry.point).remark =
            Some(remark.trim().to_owned()).filter(|remark| !remark.is_empty());
        Some(format!("note on point {}: {}", entry.point.number, entry.note))
    }

    /// The points that are `discarded`, or those that are not, as `hxrig reduce` would write them.
    pub fn csv(&self, discarded: bool) -> Vec<u8> {
        let (columns, mut out) = (PointColumns::measured(self.reducer.rig()), Vec::new());
        csv::header(&columns.columns(), &mut out);
        for entry in self.entries.iter().filter(|entry| entry.discarded == discarded) {
            csv::row(columns.cells(&entry.point), &mut out);
        }
        out
    }
}

/// "imbalance 0.3 ± 5.2 %, UA 412 ± 19 W/K", and whatever is wrong with the point.
pub fn summary(point: &Point) -> String {
    let figures = [(Quantity::Imbalance, "%"), (Quantity::Ua, "W/K")]
        .into_iter()
        .filter(|&(quantity, _)| point.values.get(quantity).is_some());
    let figures: Vec<_> = figures
        .map(|(quantity, unit)| format!("{} {} {unit}", quantity.symbol(), shown(point, quantity)))
        .collect();
    let parts = [figures.join(", "), point.notes()];
    parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(". ")
}

/// Why the balance is off, once the points are enough to say.
pub fn leading_cause(entries: &[RecordedPoint], reducer: &Reducer) -> Option<String> {
    /// More points than these add little but time.
    const MOST: usize = 60;
    let automatic = entries.iter().rev().filter(|entry| !entry.discarded && !entry.by_hand);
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
