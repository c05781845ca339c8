//! A plateau → a point, with its uncertainty and its verdict.

mod balance;
pub mod batch;
mod causes;
mod checks;
mod conductance;
mod effects;
mod health;
mod monte_carlo;
mod phase_change;
mod point;
mod prediction;
mod resolution;
mod spread;
mod step;
mod uncertainty;

use std::sync::Arc;

pub use causes::stated_limit;
pub use effects::{Cause, Share};
pub use point::{Origin, Point, rejections};
pub use resolution::Resolution;
pub use spread::Spread;
pub use uncertainty::Baseline;
use uncertainty::Nudged;

use crate::base::error::Result;
use crate::channel::Readings;
use crate::exchanger::{AS_THEY_ARE, FilmFactors, Measurement};
use crate::physics::thermal::{Side, Sides};
use crate::results::{Detail, Flag, Quantity, Values, Worksheet};
use crate::rig::{Duty, Rig, Setup};
use crate::steady::Plateau;
use crate::stream::{Conditions, Flows, Margins};

#[derive(Clone, Debug)]
pub struct Reducer {
    rig: Rig,

    /// By case, and then by tolerance.
    nudged: Vec<Vec<Nudged>>,
    /// Whether each point also gets the model's values.
    compares: bool,
}

/// All that a reduction rests on, beside the readings.
#[derive(Clone, Copy)]
struct Premises<'a> {
    setup: &'a Setup,
    factors: FilmFactors,
    hot_weight: f64,
    doubts: Sides<Margins>,
}

impl<'a> Premises<'a> {
    fn of(point: &'a Point) -> Self {
        Self {
            setup: &point.setup,
            factors: AS_THEY_ARE,
            hot_weight: point.hot_weight,
            doubts: point.doubts,
        }
    }

    fn measure(self, readings: Readings, sheet: &mut Worksheet) -> Measurement<'a> {
        let now = Conditions { doubts: self.doubts, ..self.setup.conditions(readings) };
        let (flows, duty) = balance::close(self.setup, now, self.hot_weight, sheet);
        conductance::reduce(self.setup, flows, duty, now.room, self.factors, sheet)
    }
}

impl Reducer {
    /// Refuses a rig that does not measure all that a point needs.
    pub fn new(rig: &Rig) -> Result<Self> {
        rig.cases.iter().try_for_each(|case| case.setup.require_measurements())?;
        let nudged = rig.cases.iter().map(|case| Nudged::all(case, &rig.channels, &[])).collect();
        Ok(Self { rig: rig.clone(), nudged, compares: false })
    }

    /// As [`new`](Self::new), and every point also gets what the exchanger's model predicts.
    pub fn comparing(rig: &Rig) -> Result<Self> {
        rig.setup.require_both_sides("comparing with a model")?;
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
        self.add_limits(&mut point);
        checks::against_limits(&mut point, &self.rig.channels);
        point
    }

    /// A point without its uncertainties, which take most of the time.
    pub fn instant(&self, number: usize, origin: Arc<Origin>, plateau: Plateau) -> Point {
        let case = self.rig.case_for(plateau.label.as_deref());
        let mut point = Point {
            case,
            ..Point::new(number, origin, plateau, self.rig.cases[case].setup.clone())
        };
        if point.setup.exchanger.is_provisional
            && let Ok(setup) =
                self.rig.cases[case].setup_at(&self.rig.channels, &point.means(), Vec::new())
        {
            point.setup = Arc::new(setup);
        }
        point.doubts = self.doubts(&point);
        if point.setup.accept.duty == Duty::Weighted {
            point.values = self.values_at(&point, &point.means());
            point.hot_weight = hot_weight(&self.effects(&point).limits());
        }
        Worksheet { values: point.values, findings: point.findings, .. } =
            self.worksheet(&point, Detail::Findings);
        point
    }

    /// The limit of each margin that decides how a side is reduced.
    fn doubts(&self, point: &Point) -> Sides<Margins> {
        // The margins borrow the places of the end temperatures, so that their errors are found like any result's.
        let places = |side: Side| {
            side.pick(
                [Quantity::THotIn, Quantity::THotOut],
                [Quantity::TColdIn, Quantity::TColdOut],
            )
        };
        let margins = |premises: Premises, readings: Readings| {
            let (now, mut values) = (premises.setup.conditions(readings), Values::default());
            for side in Side::BOTH {
                let margins = premises.setup.streams[side].margins(now).into_iter().flatten();
                places(side)
                    .into_iter()
                    .zip(margins)
                    .for_each(|(place, margin)| values.set(place, margin));
            }
            values
        };
        if !Side::BOTH.iter().any(|&side| point.setup.streams[side].has_margins()) {
            return Sides::default();
        }
        let base = margins(Premises::of(point), point.readings(&point.means()));
        let limits = self.effects_on(point, &base, margins).limits();
        Sides::new(|side| places(side).map(|place| limits.get(place).unwrap_or(0.0)))
    }

    fn add_limits(&self, point: &mut Point) {
        point.effects = self.effects(point);
        point.limits = point.effects.limits();
    }

    /// The reduction of a point, with as much of its working as `detail` asks.
    pub fn worksheet(&self, point: &Point, detail: Detail) -> Worksheet {
        let (mut sheet, means, channels) =
            (Worksheet::new(detail), point.means(), &self.rig.channels);
        health::check(channels, &point.origin.calibration, &point.plateau, &mut sheet);
        step::check(&self.rig, &point.origin.calibration, &point.plateau, &mut sheet);
        if point.setup.exchanger.is_provisional
            && let Err(fault) = self.rig.cases[point.case].setup_at(channels, &means, Vec::new())
        {
            sheet.flag(
                Flag::MissingReading,
                format_args!("This point's dimensions are not a possible exchanger: {fault}."),
            );
        }
        self.work(Premises::of(point), point.readings(&means), &mut sheet);
        health::check_grids(point, channels, &mut sheet);
        sheet
    }

    /// The results that `point` would have if its channels had these `means`.
    pub fn values_at(&self, point: &Point, means: &[f64]) -> Values {
        self.trial(Premises::of(point), point.readings(means))
    }

    /// The relative uncertainty that the point's UA would have with a weighted duty.
    fn weighted_doubt(&self, point: &Point) -> f64 {
        let mut setup = Setup::clone(&point.setup);
        setup.accept.duty = Duty::Weighted;
        let mut weighted = Point {
            setup: Arc::new(setup),
            hot_weight: hot_weight(&point.limits),
            ..point.clone()
        };
        weighted.values = self.values_at(&weighted, &point.means());
        self.add_limits(&mut weighted);
        weighted.limits.or_nan(Quantity::Ua) / weighted.values.or_nan(Quantity::Ua)
    }

    fn trial(&self, premises: Premises, readings: Readings) -> Values {
        let mut sheet = Worksheet::scratch();
        self.work(premises, readings, &mut sheet);
        sheet.values
    }

    fn work(&self, premises: Premises, readings: Readings, sheet: &mut Worksheet) {
        let measured = premises.measure(readings, sheet);
        if self.compares && !premises.setup.exchanger.is_provisional {
            prediction::add(
                premises.setup,
                &measured,
                premises.setup.conditions(readings),
                premises.factors,
                sheet,
            );
        }
        self.rig.own_results.work_out(readings, sheet);
    }

    /// The UA that the model gives for this point's streams, against a factor on the outside film.
    pub fn model_ua<'a>(&self, point: &'a Point) -> impl Fn(f64) -> f64 + use<'a> {
        let measured =
            Premises::of(point).measure(point.readings(&point.means()), &mut Worksheet::scratch());
        move |shell| {
            let (factors, sheet) =
                (point.setup.exchanger.network.outside_times(shell), &mut Worksheet::scratch());
            point
                .setup
                .exchanger
                .network
                .conductance(&measured.flows, measured.duty, factors, sheet)
                .fouled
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
