//! A plateau → a point, with its uncertainty and its verdict.

mod balance;
pub mod batch;
mod causes;
mod effects;
mod health;
mod monte_carlo;
mod point;
mod prediction;
mod resolution;
mod spread;
mod uncertainty;

use std::sync::Arc;

pub use causes::stated_limit;
pub use effects::{Cause, Share};
pub use point::{Origin, Point, rejections};
pub use resolution::Resolution;
pub use spread::Spread;
pub use uncertainty::{Nudged, effect, limits_from};

use crate::base::error::Result;
use crate::base::text::{join_and, quoted};
use crate::channel::Readings;
use crate::exchanger::FilmFactors;
use crate::physics::thermal::Side;
use crate::results::{Detail, Quantity, Values, Worksheet};
use crate::rig::{Rig, Setup};
use crate::steady::Plateau;

#[derive(Clone, Debug)]
pub struct Reducer {
    rig: Rig,
    /// Those whose errors a point keeps by source.
    results: Vec<Quantity>,
    nudged: Vec<Nudged>,
    /// Whether each point also gets the model's values.
    compares: bool,
}

impl Reducer {
    /// Refuses a rig that does not measure all that a point needs.
    pub fn new(rig: &Rig) -> Result<Self> {
        for side in Side::BOTH {
            let stream = &rig.setup.streams[side];
            let lacking = stream.lacking();
            if !lacking.is_empty() {
                return Err(stream
                    .error(format!(
                        "reducing readings needs {}",
                        join_and(lacking.iter().map(|key| quoted(key.path(side))))
                    ))
                    .help(stream.advice()));
            }
        }
        rig.setup.exchanger.require_size()?;
        Ok(Self {
            rig: rig.clone(),
            results: rig.results(),
            nudged: Nudged::all(rig),
            compares: false,
        })
    }

    /// As [`new`](Self::new), and every point also gets what the exchanger's model predicts.
    pub fn comparing(rig: &Rig) -> Result<Self> {
        rig.setup.exchanger.require_model()?;
        let own = rig.results().into_iter().filter(|quantity| matches!(quantity, Quantity::Own(_)));
        let results = Quantity::ALL.iter().copied().chain(own).collect();
        Ok(Self { compares: true, results, ..Self::new(rig)? })
    }

    pub fn rig(&self) -> &Rig {
        &self.rig
    }

    pub fn point(&self, number: usize, origin: Arc<Origin>, plateau: Plateau) -> Point {
        let mut point = self.instant(number, origin, plateau);
        let effects = self.effects(&point);
        point.limits = limits_from(&point.values, effects.iter().map(|effect| &effect.results));
        point.effects = effects::Effects::new(&self.results, &point.values, effects);
        health::check_flows(&mut point);
        self.rig.setup.exchanger.check_against_limits(
            &point.values,
            &point.limits,
            &mut point.findings,
        );
        point
    }

    /// A point without its uncertainties, which take most of the time.
    pub fn instant(&self, number: usize, origin: Arc<Origin>, plateau: Plateau) -> Point {
        let Worksheet { values, findings, .. } =
            self.worksheet(&origin, &plateau, Detail::Findings);
        Point::new(number, origin, plateau, values, findings)
    }

    /// The reduction of a plateau, with as much of its working as `detail` asks.
    pub fn worksheet(&self, origin: &Origin, plateau: &Plateau, detail: Detail) -> Worksheet {
        let mut sheet = Worksheet::new(detail);
        health::check(&self.rig.channels, &origin.calibration, plateau, &mut sheet);
        let readings =
            Readings { values: &point::means(plateau), calibration: &origin.calibration };
        self.work(&self.rig.setup, readings, FilmFactors::default(), &mut sheet);
        sheet
    }

    /// The results that these readings give.
    pub fn values(&self, readings: Readings) -> Values {
        self.trial(&self.rig.setup, readings, FilmFactors::default())
    }

    fn trial(&self, setup: &Setup, readings: Readings, factors: FilmFactors) -> Values {
        let mut sheet = Worksheet::scratch();
        self.work(setup, readings, factors, &mut sheet);
        sheet.values
    }

    fn work(&self, setup: &Setup, readings: Readings, factors: FilmFactors, sheet: &mut Worksheet) {
        let measured = balance::reduce(setup, readings, factors, sheet);
        if self.compares {
            prediction::add(&setup.exchanger, &measured, factors, sheet);
        }
    }

    /// The UA that the model gives for this point's streams, against a factor on the outside film.
    pub fn model_ua(&self, point: &Point) -> impl Fn(f64) -> f64 + use<'_> {
        let (setup, means, sheet) = (&self.rig.setup, point.means(), &mut Worksheet::scratch());
        let measured =
            balance::reduce(setup, point.readings(&means), FilmFactors::default(), sheet);
        move |shell| {
            let (factors, sheet) = (FilmFactors { shell, tube: 1.0 }, &mut Worksheet::scratch());
            setup.exchanger.conductance(&measured.flows, measured.duty, factors, sheet).fouled
        }
    }
}
