//! A plateau → a point, with its uncertainty and its verdict.

mod balance;
pub mod batch;
mod causes;
mod checks;
mod condition;
mod effects;
mod field;
mod health;
mod monte_carlo;
pub mod notes;
mod point;
mod prediction;
mod resolution;
mod spread;
mod step;
mod uncertainty;

use std::sync::Arc;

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
use crate::channel::Readings;
use crate::exchanger::{AS_THEY_ARE, FilmFactors, Measurement, Operand, Performance};
use crate::physics::thermal::{Side, Sides};
use crate::results::{Detail, Flag, Note, Quantity, StreamScope, Values, Working, Worksheet};
use crate::rig::{Duty, Rig, Setup, Surroundings};
use crate::steady::Plateau;
use crate::stream::{Conditions, Flows, Margins, StreamKey};

#[derive(Clone, Debug)]
pub struct Reducer {
    rig: Rig,

    /// By case, and then by tolerance.
    nudged: Vec<Vec<Nudged>>,
    /// Whether each point also gets the model's values.
    compares: bool,
    /// Whether a formula names an uncertainty, and so must wait for those.
    reads_u95: bool,
}

/// All that a reduction rests on, beside the readings.
#[derive(Clone, Copy)]
struct Basis<'a> {
    point: &'a Point,
    setup: &'a Setup,
    factors: FilmFactors,
    hot_weight: f64,
    margins_u95: Sides<Margins>,
}

impl<'a> Basis<'a> {
    fn of(point: &'a Point) -> Self {
        Self {
            point,
            setup: &point.setup,
            factors: AS_THEY_ARE,
            hot_weight: point.hot_weight,
            margins_u95: point.margins_u95,
        }
    }

    fn measure(self, readings: Readings, sheet: &mut Worksheet) -> Measurement<'a> {
        let now = Conditions { margins_u95: self.margins_u95, ..self.setup.conditions(readings) };
        let (flows, duty) = balance::close(self.setup, now, self.hot_weight, sheet);
        let (setup, exchanger) = (self.setup, &self.setup.exchanger);
        if setup.has_no_side() {
            return Measurement { flows, duty, performance: Performance::UNKNOWN, room: now.room };
        }
        let has_ua = match exchanger.contact {
            Some(contact) => setup.streams[contact.wall].inputs.has(StreamKey::Wall),
            None => setup.lone_side().is_none(),
        };
        let performance =
            if has_ua { exchanger.performance(&flows, duty, sheet) } else { Performance::UNKNOWN };
        let measured = Measurement { flows, duty, performance, room: now.room };
        exchanger.reduce(&measured, self.factors, sheet);
        // A point that lacks its main result is rejected, even if nothing has said why.
        let (value, wanted) = if has_ua && exchanger.expects_ua(&flows) {
            (performance.ua, "a UA")
        } else {
            (duty, "a duty")
        };
        if !value.is_finite() && sheet.rejection().is_none() {
            let is_saturated =
                sheet.findings().iter().any(|finding| finding.flag == Flag::SaturatedState);
            sheet.flag(if is_saturated && duty.is_nan() {
                Note::NoDuty {}
            } else {
                Note::Unreal { wanted }
            });
        }
        measured
    }
}

impl Reducer {
    /// Refuses a rig that does not measure all that a point needs.
    pub fn new(rig: &Rig) -> Result<Self> {
        rig.cases.iter().try_for_each(|case| case.setup.require_measurements())?;
        let nudged = rig.cases.iter().map(|case| Nudged::all(case, &rig.channels, &[])).collect();
        let reads_u95 =
            rig.own_results.operands().any(|operand| matches!(operand, Operand::Uncertainty(_)));
        Ok(Self { rig: rig.clone(), nudged, compares: false, reads_u95 })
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
        self.add_uncertainties(&mut point);
        if self.reads_u95 {
            point.values = self.values_at(&point, &point.means());
            self.add_uncertainties(&mut point);
        }
        checks::against_uncertainties(&mut point, &self.rig.channels);
        point
    }

    /// A point without its uncertainties, which take most of the time.
    pub fn instant(&self, number: usize, origin: Arc<Origin>, plateau: Plateau) -> Point {
        let case = self.rig.case_for(plateau.label.as_deref());
        let mut point = Point::new(number, origin, plateau, self.rig.cases[case].setup.clone());
        point.case = case;
        if point.setup.exchanger.is_provisional
            && let Ok(setup) =
                self.rig.cases[case].setup_at(&self.rig.channels, &point.means(), Vec::new())
        {
            point.setup = Arc::new(setup);
        }
        point.margins_u95 = self.margins_u95(&point);
        if point.setup.accept.duty == Duty::Weighted {
            point.values = self.values_at(&point, &point.means());
            point.hot_weight = hot_weight(&self.effects(&point).u95());
        }
        Working { values: point.values, findings: point.findings, .. } =
            self.worksheet(&point, Detail::Findings);
        point
    }

    /// The uncertainty of each margin that decides how a side is reduced.
    fn margins_u95(&self, point: &Point) -> Sides<Margins> {
        // The margins borrow the places of a stream's results, so that their errors are found like those.
        let places = |side| {
            let scope = StreamScope::of(side);
            [scope.t_in, scope.t_out, scope.flow]
        };
        let margins = |basis: Basis, readings: Readings| {
            let now = basis.setup.conditions(readings);
            Sides::new(|side| basis.setup.streams[side].margins(now))
        };
        let as_values = |margins: Sides<Option<Margins>>| {
            let mut values = Values::default();
            for side in Side::BOTH {
                let each = places(side).into_iter().zip(margins[side].into_iter().flatten());
                each.for_each(|(place, margin)| values.set(place, margin));
            }
            values
        };
        let base = margins(Basis::of(point), point.readings(&point.means()));
        if base == Sides::default() {
            return Sides::default();
        }
        let trial = |basis: Basis, readings: Readings| as_values(margins(basis, readings));
        let u95 = self.effects_on(point, &as_values(base), trial).u95();
        Sides::new(|side| places(side).map(|place| u95.get(place).unwrap_or(0.0)))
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
        health::check(channels, &point.origin.conversion, &point.plateau, &mut sheet);
        step::check(&self.rig, &point.origin.conversion, &point.plateau, &mut sheet);
        if point.setup.exchanger.is_provisional
            && let Err(fault) = self.rig.cases[point.case].setup_at(channels, &means, Vec::new())
        {
            sheet.flag(Note::ImpossibleExchanger { fault: fault.to_string() });
        }
        let flows = self.work(Basis::of(point), point.readings(&means), &mut sheet);
        health::check_grids(point, &flows, channels, &mut sheet);
        health::check_shut_down(point, &mut sheet);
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
        let mut weighted =
            Point { setup: Arc::new(setup), hot_weight: hot_weight(&point.u95), ..point.clone() };
        weighted.values = self.values_at(&weighted, &point.means());
        self.add_uncertainties(&mut weighted);
        weighted.u95.or_nan(Quantity::Ua) / weighted.values.or_nan(Quantity::Ua)
    }

    fn trial(&self, basis: Basis, readings: Readings) -> Values {
        let mut sheet = Worksheet::scratch();
        self.work(basis, readings, &mut sheet);
        sheet.finish().values
    }

    fn work<'a>(&self, basis: Basis<'a>, readings: Readings, sheet: &mut Worksheet) -> Flows<'a> {
        let measured = basis.measure(readings, sheet);
        if self.compares && !basis.setup.exchanger.is_provisional {
            prediction::add(&basis.setup.exchanger, &measured, basis.factors, sheet);
        }
        let outer = |operand: &Operand| match *operand {
            Operand::Column(column) => Some(PointField::Column(column).number(basis.point)),
            Operand::Uncertainty(result) => Some(basis.point.u95.or_nan(result)),
            _ => None,
        };
        let (exchanger, flows) = (&basis.setup.exchanger, &measured.flows);
        self.rig
            .own_results
            .work_out(Surroundings { exchanger, flows, readings, outer: &outer }, sheet);
        measured.flows
    }

    /// The UA that the model gives for this point's streams, against a factor on the outside film.
    pub fn model_ua<'a>(&self, point: &'a Point) -> impl Fn(f64) -> f64 + use<'a> {
        let (network, means) = (&point.setup.exchanger.network, point.means());
        let Measurement { flows, duty, .. } =
            Basis::of(point).measure(point.readings(&means), &mut Worksheet::scratch());
        move |factor| {
            let factors = network.outside_times(factor);
            network.conductance(&flows, duty, factors, &mut Worksheet::scratch()).fouled
        }
    }
}

/// Both sides of a rig of constants, and their duty.
pub fn close_balance<'a>(
    setup: &'a Setup,
    readings: Readings,
    sheet: &mut Worksheet,
) -> (Flows<'a>, f64) {
    balance::close(setup, setup.conditions(readings), 0.5, sheet)
}

/// The hot duty's share, when each counts by the inverse square of its limit.
fn hot_weight(limits: &Values) -> f64 {
    let [hot, cold] = [Quantity::QHot, Quantity::QCold].map(|duty| limits.or_nan(duty).powi(2));
    Some(cold / (hot + cold)).filter(|weight| weight.is_finite()).unwrap_or(0.5)
}

#[cfg(test)]
mod tests;
