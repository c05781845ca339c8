//! A plateau → a point, with its uncertainty and its verdict.

mod basis;
pub mod batch;
mod causes;
mod checks;
mod condition;
mod effects;
mod field;
mod health;
mod holding;
mod monte_carlo;
pub mod notes;
mod point;
mod prediction;
mod resolution;
mod spread;
mod step;
mod uncertainty;

use std::sync::Arc;

use basis::{Basis, measure};
pub use causes::stated_limit;
pub use condition::PointCondition;
pub use effects::{Cause, Share};
pub use field::{PointEntry, PointField};
pub use point::{Origin, Point, rejections};
pub use resolution::Resolution;
pub use spread::Spread;
pub use uncertainty::Baseline;
use uncertainty::Nudged;

use crate::base::error::Result;
use crate::channel::{ChannelId, Readings};
use crate::exchanger::Operand;
use crate::results::{Detail, Note, Quantity, Values, Working, Worksheet};
use crate::rig::{Duty, Rig, Setup, Surroundings, WholeRig};
use crate::steady::Plateau;
use crate::stream::Flows;

#[derive(Clone, Debug)]
pub struct Reducer {
    rig: Rig,

    /// By case, and then by tolerance.
    nudged: Vec<Vec<Nudged>>,
    /// Whether each point also gets the model's values.
    compares: bool,
    /// Whether a formula names an uncertainty, and so must wait for those.
    reads_u95: bool,
    /// The channels that serve only exchangers which do not bear on the part in hand.
    unconcerned: Vec<ChannelId>,
}

impl Reducer {
    /// Refuses a rig that does not measure all that a point needs.
    pub fn new(rig: &Rig) -> Result<Self> {
        rig.cases.iter().try_for_each(|case| case.setup.require_measurements())?;
        let nudged = rig.cases.iter().map(|case| Nudged::all(case, &rig.channels, &[])).collect();
        let reads_u95 =
            rig.own_results.operands().any(|operand| matches!(operand, Operand::Uncertainty(_)));
        Ok(Self {
            rig: rig.clone(),
            nudged,
            compares: false,
            reads_u95,
            unconcerned: health::unconcerned(rig),
        })
    }

    /// As [`new`](Self::new), and every point also gets what the exchanger's model predicts.
    pub fn comparing(rig: &Rig) -> Result<Self> {
        rig.as_written().require_both_sides("comparing with a model")?;
        for case in &rig.cases {
            case.setup.exchanger.model.clone()?;
        }

        Ok(Self { compares: true, ..Self::new(rig)? })
    }

    pub fn rig(&self) -> &Rig {
        &self.rig
    }

    pub fn point(&self, number: usize, origin: Arc<Origin>, plateau: Plateau) -> Point {
        let mut point = self.instant(number, origin, plateau);
        self.finish(&mut point);
        point
    }

    /// One of another reducer's points, or one of its stations, reduced by this.
    pub fn again(&self, other: &Point) -> Point {
        self.again_at(other, other.station)
    }

    fn again_at(&self, other: &Point, station: Option<usize>) -> Point {
        let mut point = self.at(other.number, other.origin.clone(), other.plateau.clone(), station);
        self.finish(&mut point);
        point
    }

    fn finish(&self, point: &mut Point) {
        self.add_uncertainties(point);
        if self.reads_u95 {
            point.values = self.values_at(point, &point.means());
            self.add_uncertainties(point);
        }
        checks::against_uncertainties(point, &self.rig);
    }

    /// A point without its uncertainties, which take most of the time.
    pub fn instant(&self, number: usize, origin: Arc<Origin>, plateau: Plateau) -> Point {
        self.at(number, origin, plateau, None)
    }

    /// The same at one `station`, or for the whole point.
    fn at(
        &self,
        number: usize,
        origin: Arc<Origin>,
        plateau: Plateau,
        station: Option<usize>,
    ) -> Point {
        let case = self.rig.case_for(plateau.label.as_deref());
        let mut point = Point::new(number, origin, plateau, self.rig.cases[case].setup.clone());
        (point.case, point.station) = (case, station);
        if point.setup.is_provisional()
            && let Ok(setup) =
                self.rig.cases[case].setup_at(&self.rig.channels, &point.means(), Vec::new())
        {
            point.setup = Arc::new(setup);
        }
        self.hold(&mut point);
        Working { values: point.values, findings: point.findings, .. } =
            self.worksheet(&point, Detail::Findings);
        point
    }

    /// A row for each of the point's stations, with its uncertainties.
    pub fn stations(&self, point: &Point) -> Vec<Point> {
        let count = point
            .setup
            .streams
            .hot
            .inputs
            .stations
            .as_ref()
            .map_or(0, |stations| stations.all.len());
        (0..count).map(|station| self.again_at(point, Some(station))).collect()
    }

    fn add_uncertainties(&self, point: &mut Point) {
        point.effects = self.effects(point);
        point.u95 = point.effects.u95();
    }

    /// The reduction of a point, with as much of its working as `detail` asks.
    pub fn worksheet(&self, point: &Point, detail: Detail) -> Working {
        let (mut sheet, means, channels) =
            (Worksheet::new(detail), point.means(), &self.rig.channels);
        if let Some(reason) = point.exclusion() {
            sheet.flag(Note::Excluded { reason: reason.clone() });
        }
        health::check(
            channels,
            &self.unconcerned,
            &point.origin.conversion,
            &point.plateau,
            &mut sheet,
        );
        step::check(&self.rig, &point.origin.conversion, &point.plateau, &mut sheet);
        if point.setup.is_provisional()
            && let Err(fault) = self.rig.cases[point.case].setup_at(channels, &means, Vec::new())
        {
            sheet.flag(Note::ImpossibleExchanger { fault: fault.to_string() });
        }
        self.work(Basis::of(point), point.readings(&means), &mut sheet);
        sheet.finish()
    }

    /// The results that `point` would have if its channels had these `means`.
    pub fn values_at(&self, point: &Point, means: &[f64]) -> Values {
        self.trial(Basis::of(point), point.readings(means))
    }

    /// The relative uncertainty that the point's UA would have with a weighted duty.
    fn weighted_doubt(&self, point: &Point) -> f64 {
        let mut setup = Setup::clone(&point.setup);
        setup.accept.duty = Duty::Weighted;
        let mut weighted = Point { setup: Arc::new(setup), ..point.clone() };
        weighted.held.of_mut(0).hot_weight = holding::hot_weight(&point.u95);
        weighted.values = self.values_at(&weighted, &point.means());
        self.add_uncertainties(&mut weighted);
        weighted.u95.or_nan(Quantity::Ua) / weighted.values.or_nan(Quantity::Ua)
    }

    fn trial(&self, basis: Basis, readings: Readings) -> Values {
        let mut sheet = Worksheet::scratch();
        self.work(basis, readings, &mut sheet);
        sheet.finish().values
    }

    fn work(&self, basis: Basis, readings: Readings, sheet: &mut Worksheet) {
        let (Basis { point, setup, held }, whole) =
            (basis, basis.setup.follow(readings, basis.held));
        let parts = self.work_on_parts(basis, &whole, sheet);
        let (measured, tube) = measure(setup, held.of(0), &whole.conditions(0), sheet);
        let local = tube
            .as_ref()
            .zip(point.station)
            .and_then(|(tube, place)| Some((tube, tube.stations.get(place)?)));
        local.iter().for_each(|(tube, local)| tube.write_station(local, sheet));
        match local {
            _ if !self.compares || setup.exchanger.is_provisional => {}
            Some((tube, local)) => {
                tube.predict(&setup.exchanger.network, local, held.of(0).factors, sheet)
            }
            None => prediction::add(&setup.exchanger, &measured, held.of(0).factors, sheet),
        }
        self.check_sensors(point, setup, &measured.flows, sheet);
        parts.into_iter().for_each(|note| sheet.flag(note));
        let outer = |operand: &Operand| match *operand {
            Operand::Column(column) => Some(PointField::Column(column).number(point)),
            Operand::Uncertainty(result) => Some(point.u95.or_nan(result)),
            _ => None,
        };
        let flows = local.map_or(&measured.flows, |(_, local)| local);
        self.rig
            .own_results
            .work_out(Surroundings { setup, flows, readings, outer: &outer }, sheet);
    }

    /// Writes each part but the exchanger in hand under its own name, and returns what is to be said of them.
    fn work_on_parts(
        &self,
        Basis { point, setup, held }: Basis,
        whole: &WholeRig,
        sheet: &mut Worksheet,
    ) -> Vec<Note> {
        let mut notes = Vec::new();
        for part in &self.rig.own_results.parts {
            let Some(member) = setup.place_of(&part.name).filter(|&member| member > 0) else {
                continue;
            };
            let mut own = if setup.part.is_some() { Worksheet::scratch() } else { sheet.blank() };
            let (measured, _) =
                measure(setup.member(member), held.of(member), &whole.conditions(member), &mut own);
            self.check_sensors(point, setup.member(member), &measured.flows, &mut own);
            let Working { values, findings, lines } = own.finish();
            part.results
                .iter()
                .for_each(|&result| sheet.keep(result, values.or_nan(result.plain())));
            sheet.append(&part.name, lines);
            notes.extend(
                findings
                    .into_iter()
                    .flat_map(|finding| finding.notes)
                    .map(|note| note.in_part(&part.name)),
            );
        }
        notes
    }

    fn check_sensors(&self, point: &Point, setup: &Setup, flows: &Flows, sheet: &mut Worksheet) {
        if sheet.keeps_findings() {
            health::check_grids(point, setup, flows, &self.rig.channels, sheet);
            health::check_shut_down(point, setup, sheet);
        }
    }

    /// The UA that the model gives for this point's streams, against a factor on the outside film.
    pub fn model_ua<'a>(&self, point: &'a Point) -> impl Fn(f64) -> f64 + use<'a> {
        let (network, means) = (&point.setup.exchanger.network, point.means());
        let now = &point.setup.follow(point.readings(&means), &point.held).conditions(0);
        let (flows, duty) =
            point.setup.close(now, point.held.of(0).hot_weight, &mut Worksheet::scratch());
        move |factor| {
            let factors = network.outside_times(factor);
            let ua = point.values.or_nan(Quantity::Ua);
            ua * network.conductance(&flows, duty, factors, &mut Worksheet::scratch()).margins(ua)
                [1]
        }
    }
}

#[cfg(test)]
mod tests;
