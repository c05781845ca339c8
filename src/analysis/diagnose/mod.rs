//! Why a campaign's energy balance does not close: each single fault, fitted to all its points.

mod evidence;
mod fault;
mod sift;

use evidence::Trial;
pub use fault::Fault;
use fault::balanced_duties;
use sift::Sifted;

use crate::base::error::{Error, Result};
use crate::base::list::distinct;
use crate::base::stats::{mean, quadrature, student_t95};
use crate::base::text::{
    counted, join_and, join_or, percent, quoted, significant, some_of, with_limit,
};
use crate::physics::thermal::Side;
use crate::reduce::{Point, Reducer};
use crate::results::{Flag, Quantity as Q};
use crate::stream::WaterTransfer;

/// With fewer, almost any fault fits.
pub const FEWEST_POINTS: usize = 4;

#[derive(Clone, Debug)]
pub struct Diagnosis {
    /// Whether scatter and the instruments' stated uncertainties account for every imbalance.
    pub consistent: bool,
    /// Whether the points, less any outliers, need a cause.
    pub needs_cause: bool,
    /// Whether the best cause is a credible one, and would let most points pass.
    pub is_explained: bool,
    /// The mean hot duty over the mean cold duty.
    duty_ratio: f64,
    /// The channels in the balance that have no stated uncertainty, and were taken as exact.
    exact: Vec<String>,
    /// The best first.
    pub causes: Vec<Suspect>,
    /// The numbers of the points that stand apart from the rest, which the causes were not fitted to.
    pub outliers: Vec<usize>,
    /// How many points have a balance, and how many of those pass it as they are.
    pub points: usize,
    pub passing: usize,
    /// How many have none.
    pub unusable: usize,
}

#[derive(Clone, Debug)]
pub struct Suspect {
    pub fault: Fault,
    pub size: f64,
    pub limit: f64,
    /// Whether it fits not significantly worse than the best.
    pub plausible: bool,
    /// The root mean square of the imbalances that would remain.
    pub unexplained: f64,
    /// How many points would then pass.
    pub passing: usize,
}

impl Suspect {
    /// "0.62 ± 0.21 K".
    pub fn shown_size(&self) -> String {
        let (unit, scale) = match self.fault {
            Fault::Offset { .. } => ("K", 1.0),
            Fault::Gain { .. } => ("%", 100.0),
            Fault::HeatLoss => ("W/K", 1.0),
        };
        format!("{} {unit}", with_limit(scale * self.size, scale * self.limit))
    }
}

impl Diagnosis {
    /// The points must have their uncertainties. Too little to go on is an error that says so.
    pub fn new(reducer: &Reducer, points: &[Point]) -> Result<Self> {
        let has_balance = |point: &&Point| {
            let (duties, evaporates) = (
                balanced_duties(point, &point.values),
                point.setup.exchanger.transfer == WaterTransfer::Evaporates,
            );
            duties.hot + duties.cold > 0.0
                && (span(point) > 0.0 || evaporates)
                && !point.has(Flag::NoFlow)
        };
        let points: Vec<_> = points.iter().filter(|point| !point.is_excluded()).collect();
        let usable: Vec<_> = points.iter().copied().filter(has_balance).collect();
        check_enough(&usable, points.len())?;
        let faults = Fault::all(reducer.rig());
        let Sifted { evidence, trials, outliers } = Sifted::new(reducer, &usable, &faults);
        let best = trials
            .first()
            .ok_or_else(|| Error::nothing("no single fault would change these balances"))?;
        let variance = evidence.variance_factor(best);
        let passing = |imbalance: &dyn Fn(&Point) -> f64| {
            usable
                .iter()
                .filter(|point| imbalance(point).abs() < point.setup.accept.balance)
                .count()
        };
        let suspect = |trial: &Trial| Suspect {
            fault: trial.fault.clone(),
            size: trial.size,
            limit: evidence.limit(trial),
            plausible: trial.misfit - best.misfit
                <= student_t95(evidence.freedom()).powi(2) * variance,
            unexplained: quadrature(trial.left.iter().copied()) / (trial.left.len() as f64).sqrt(),
            passing: passing(&|point| trial.fault.imbalance_without(trial.size, reducer, point)),
        };
        let needs_cause = trials.iter().any(|trial| evidence.demands(trial, variance));
        let mut causes: Vec<_> = trials.iter().map(suspect).collect();
        let is_explained = best.fault.is_credible(best.size)
            && 2 * (causes[0].passing + outliers.len()) >= usable.len();
        for cause in &mut causes {
            cause.plausible &= is_explained && cause.fault.is_credible(cause.size);
        }
        let total = |side| {
            usable.iter().map(|point| balanced_duties(point, &point.values)[side]).sum::<f64>()
        };
        let rig = reducer.rig();
        let bare = rig.setups().flat_map(|setup| setup.bare_channels(&rig.channels));
        let exact = distinct(bare.map(|channel| quoted(&channel.name)));
        Ok(Self {
            is_explained,
            duty_ratio: total(Side::Hot) / total(Side::Cold),
            exact,
            consistent: !needs_cause && outliers.is_empty(),
            needs_cause,
            causes,
            outliers,
            points: usable.len(),
            passing: passing(&|point| point.values.or_nan(Q::Imbalance)),
            unusable: points.len() - usable.len(),
        })
    }

    /// The best cause, if the points need one.
    pub fn leading(&self) -> Option<&Suspect> {
        self.causes.first().filter(|_| self.needs_cause && self.is_explained)
    }

    fn plausible(&self) -> impl Iterator<Item = &Suspect> {
        self.causes.iter().filter(|suspect| suspect.plausible && self.needs_cause)
    }

    /// What was found, as paragraphs.
    pub fn findings(&self) -> Vec<String> {
        let mut paragraphs = Vec::new();
        if !self.outliers.is_empty() {
            const LISTED: usize = 10;
            let (noun, verb) =
                if self.outliers.len() == 1 { ("Point", "stands") } else { ("Points", "stand") };
            paragraphs.push(format!(
                "{noun} {} {verb} apart: no cause that acts on every point explains that, so look for what changed then. The causes are fitted to the rest.",
                some_of(&self.outliers, LISTED)));
        }
        let assumed = (!self.exact.is_empty()).then(|| format!(
            "The rig file gives no `uncertainty` for {}, so each was taken as exact. An error that is within an instrument's own tolerance then shows as a cause.", join_and(&self.exact)));
        paragraphs.extend(self.conclusions());
        paragraphs.extend(assumed);
        paragraphs
    }

    fn conclusions(&self) -> Vec<String> {
        let mut paragraphs = Vec::new();
        if self.needs_cause && !self.is_explained {
            paragraphs.push(format!(
                "No one sensor explains these imbalances: the hot side's duty is {} times the cold side's on average. Look for heat that the rig file does not count, such as water that condenses from air, for a flow in the wrong unit, or for two faults at once.", significant(self.duty_ratio, 3)));
            return paragraphs;
        }
        let Some(best) = self.leading() else {
            let which = if self.consistent {
                "The rig is consistent: its imbalances"
            } else {
                "The other imbalances"
            };
            paragraphs.push(format!(
                "{which} need no cause beyond scatter{}.",
                if self.exact.is_empty() {
                    " and the instruments' stated uncertainties"
                } else {
                    ""
                }
            ));
            let failing = self.points.saturating_sub(self.passing + self.outliers.len());
            if let Some(best) = self
                .causes
                .first()
                .filter(|best| failing > 0 && best.passing > self.passing && self.exact.is_empty())
            {
                paragraphs.push(format!(
                    "Those uncertainties are large enough to fail {failing} of them. The best fit is that {}: a calibration would show whether it does.", best.fault.describe(best.size)));
            }
            return paragraphs;
        };
        paragraphs.push(format!(
            "The likeliest cause is that {}. If that were corrected, {} of {} would pass; {} do now.",
            best.fault.describe(best.size),
            best.passing,
            counted(self.points, "point"),
            self.passing
        ));
        let rivals: Vec<_> = self
            .plausible()
            .skip(1)
            .map(|rival| format!("that {}", rival.fault.describe(rival.size)))
            .collect();
        if !rivals.is_empty() {
            paragraphs.push(format!("It fits these points equally well {}.", join_or(rivals)));
        }
        if 5 * (best.passing + self.outliers.len()) < 4 * self.points {
            paragraphs.push(format!(
                "It still leaves imbalances of about {}, so there may be more than one fault.",
                percent(best.unexplained)
            ));
        }
        paragraphs
    }

    /// The runs that would separate the plausible causes.
    pub fn advice(&self) -> Vec<&'static str> {
        distinct(self.plausible().enumerate().flat_map(|(index, first)| {
            self.plausible().skip(index + 1).map(|second| first.fault.separation(&second.fault))
        }))
    }
}

/// The hot inlet less the cold.
fn span(point: &Point) -> f64 {
    let level = |inlet| point.values.get(inlet).or(point.values.get(Q::TWall));
    // A heater with no thermometer is as far from its stream as its power takes it.
    let warming = || point.values.or_nan(Q::TColdOut) - point.values.or_nan(Q::TColdIn);
    level(Q::THotIn).zip(level(Q::TColdIn)).map_or_else(warming, |(hot, cold)| hot - cold)
}

fn check_enough(usable: &[&Point], all: usize) -> Result<()> {
    /// The least change in a flow, or in the inlets' difference, that makes another condition.
    const CHANGE: f64 = 0.1;
    const ADVICE: &str = "take points at different flows, and at different inlet temperatures";
    if usable.is_empty() {
        return Err(Error::nothing(format!("there is no energy balance to diagnose in {}", counted(all, "point")))
            .help("a balance needs both flows, and heat passing from hot to cold; `hxrig reduce` gives each point's flags"));
    }
    if usable.len() < FEWEST_POINTS {
        return Err(Error::nothing(format!("too few points to tell one cause from another: {}, and it takes at least {FEWEST_POINTS}", usable.len())).help(ADVICE));
    }
    let varies = |of: &dyn Fn(&Point) -> f64| {
        let (low, high) = usable
            .iter()
            .map(|point| of(point))
            .fold((f64::INFINITY, 0.0), |(low, high), x| (x.min(low), x.max(high)));
        high - low > CHANGE * mean(usable.iter().map(|point| of(point)))
    };

    match varies(&span) || [Q::MHot, Q::MCold].into_iter().any(|flow| varies(&|point| point.values.or_nan(flow))) {
        true => Ok(()),
        false => Err(Error::nothing("all the points are at one operating condition, where every cause fits as well as any other").help(ADVICE)),
    }
}
