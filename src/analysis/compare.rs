//! Measured points against a model's predictions.

use rayon::prelude::*;

use crate::base::error::Result;
use crate::base::list::distinct;
use crate::base::stats::{Agreement, mean, quadrature, student_t95};
use crate::exchanger::NamedModel;
use crate::physics::thermal::Side;
use crate::physics::thermal::solve::rising_root;
use crate::reduce::{Point, Reducer};
use crate::results::{Finding, Flag, Quantity as Q};
use crate::rig::Rig;

/// A measured quantity, and the prediction that it is set against.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pairing {
    pub name: &'static str,
    pub measured: Q,
    pub predicted: Q,
    /// Whether the same pressure drop is also paired under its surface's name.
    pub is_repeat: bool,
}

impl Pairing {
    /// Those that this rig's exchanger has.
    pub fn of(rig: &Rig) -> Vec<Self> {
        const NAMES: [&str; 10] = [
            "effectiveness",
            "effectiveness_lmtd",
            "ua",
            "q",
            "j",
            "f",
            "dp_tube",
            "dp_shell",
            "dp_hot",
            "dp_cold",
        ];
        let pairing = |name| {
            let (measured, predicted) =
                Q::paired(name).filter(|(measured, _)| rig.results.contains(measured))?;
            Some(Self {
                name,
                measured,
                predicted,
                is_repeat: rig.as_written().exchanger.repeats(measured),
            })
        };
        let names: &[_] = if rig.is_by_station() { &["h"] } else { &NAMES };
        names.iter().copied().filter_map(pairing).collect()
    }

    /// (model − measured)/measured.
    pub fn deviation(self, point: &Point) -> Option<f64> {
        Some(point.values.get(self.predicted)? / point.values.get(self.measured)? - 1.0)
            .filter(|deviation| deviation.is_finite())
    }

    /// Whether the prediction lies inside the measurement's limit.
    pub fn agrees(self, point: &Point) -> Option<bool> {
        let difference = point.values.get(self.predicted)? - point.values.get(self.measured)?;
        Some(difference.abs() <= point.u95.get(self.measured)?)
    }
}

/// One pairing, over the accepted points.
#[derive(Clone, Copy, Debug)]
pub struct PairingSummary {
    pub pairing: Pairing,
    pub points: usize,
    pub agreement: Agreement,
}

impl PairingSummary {
    pub fn deviation(&self) -> f64 {
        self.agreement.mean_abs_deviation
    }
}

/// The resistance, m² K/W, that the points show beyond the clean model's.
#[derive(Clone, Copy, Debug)]
pub struct Fouling {
    pub value: f64,
    pub limit: f64,
}

/// A campaign against one model.
pub struct Comparison {
    pub model: NamedModel,
    /// Reduced with the model's own tube side, and holding its predictions.
    pub points: Vec<Point>,
    pub summary: Vec<PairingSummary>,
    /// The factor on the outside film coefficient that best fits the measured UA.
    pub outside_factor: Option<f64>,
    pub fouling: Option<Fouling>,
}

impl Comparison {
    /// The rig with each of the `named` models, or with every one that applies.
    pub fn rigs(rig: &Rig, named: &[String]) -> Result<Vec<Rig>> {
        let mut names = distinct(named.iter().map(String::as_str));
        if names.is_empty() {
            let exchanger = &rig.as_written().exchanger;
            if exchanger.models.iter().all(|model| model.published.is_some()) {
                exchanger.model.clone()?;
            }
            names.extend(exchanger.models.iter().map(|model| model.name.as_str()));
        }
        names.into_iter().map(|name| rig.with_model(name)).collect()
    }

    /// With the model of each of these `rigs`. One that cannot predict these points is left out, unless it `is_named`.
    pub fn all(rigs: &[Rig], measured: &[Point], is_named: bool) -> Result<Vec<Self>> {
        let can = |rig: &&Rig| require_films(rig, measured).is_ok();
        let is_choosy = !is_named && rigs.iter().any(|rig| can(&rig));
        rigs.iter()
            .filter(|rig| !is_choosy || can(rig))
            .map(|rig| Self::new(rig, measured))
            .collect()
    }

    /// The best first, by [`heat_score`](Self::heat_score).
    pub fn ranked(all: &[Self]) -> Vec<&Self> {
        let score = |comparison: &Self| {
            comparison.heat_score().map_or(f64::INFINITY, PairingSummary::deviation)
        };
        let mut ranked: Vec<_> = all.iter().collect();
        ranked.sort_by(|a, b| score(a).total_cmp(&score(b)));
        ranked
    }

    /// How well it gives the heat transfer, by the result that tests it most directly.
    pub fn heat_score(&self) -> Option<&PairingSummary> {
        [Q::HModel, Q::JModel, Q::UaModel, Q::QModel]
            .into_iter()
            .find_map(|predicted| self.summary_of(predicted))
    }

    /// None for one that only repeats another.
    pub fn summary_of(&self, predicted: Q) -> Option<&PairingSummary> {
        self.summary
            .iter()
            .find(|summary| summary.pairing.predicted == predicted && !summary.pairing.is_repeat)
    }

    pub fn accepted(&self) -> Vec<&Point> {
        self.points.iter().filter(|point| point.accepted()).collect()
    }

    /// The accepted points that are flagged `out-of-range`.
    pub fn out_of_range(&self) -> Vec<&Finding> {
        let findings = self.accepted().into_iter().flat_map(|point| &point.findings);
        findings.filter(|finding| finding.flag == Flag::OutOfRange).collect()
    }

    /// How many of the `measured` points, which have no limits of their own, are rejected.
    ///
    /// Some faults show only here, where the limits are worked out.
    pub fn rejections(&self, measured: &[Point]) -> usize {
        const BY_LIMITS: [Flag; 3] =
            [Flag::NoFlow, Flag::BeyondMaxEffectiveness, Flag::WrongDirection];
        let fails_by_limits =
            |point: &Point| point.findings.iter().any(|finding| BY_LIMITS.contains(&finding.flag));
        let pairs = measured.iter().zip(&self.points);
        pairs
            .filter(|(plain, compared)| {
                !plain.is_excluded() && (!plain.accepted() || fails_by_limits(compared))
            })
            .count()
    }

    /// Sets `measured`, which need have no limits, against the model that `rig` uses.
    pub fn new(rig: &Rig, measured: &[Point]) -> Result<Self> {
        let (model, reducer) =
            (rig.as_written().exchanger.model.clone()?, Reducer::comparing(rig)?);
        require_films(rig, measured)?;
        let points: Vec<_> = measured
            .par_iter()
            .map(|point| reducer.again(point))
            // The errors by source are most of a point's size, and a comparison needs only their sum.
            .map(|point| Point { effects: Default::default(), ..point })
            .collect();
        let accepted: Vec<_> = points.iter().filter(|point| point.accepted()).collect();
        let summarise = |pairing: Pairing| {
            let deviations: Vec<_> =
                accepted.iter().filter_map(|point| pairing.deviation(point)).collect();
            Some(PairingSummary {
                pairing,
                points: deviations.len(),
                agreement: Agreement::of(&deviations)?,
            })
        };
        let has_films =
            rig.as_written().exchanger.network.unit_model().is_none() && !rig.is_by_station();
        Ok(Self {
            model,
            summary: Pairing::of(rig).into_iter().filter_map(summarise).collect(),
            outside_factor: has_films.then(|| outside_factor(&reducer, &accepted)).flatten(),
            fouling: fouling(&accepted),
            points,
        })
    }
}

/// A side that may stay in one phase needs a film from the rig file only if it never does.
fn require_films(rig: &Rig, measured: &[Point]) -> Result<()> {
    for side in Side::BOTH.into_iter().filter(|_| !rig.is_by_station()) {
        if let Some(Point { setup, .. }) =
            measured.first().filter(|_| measured.iter().all(|point| point.changes_phase(side)))
        {
            let stream = &setup.streams[side];
            rig.as_written()
                .exchanger
                .require_two_phase_film(stream)
                .map_err(|error| stream.inputs.locate(error))?;
        }
    }
    Ok(())
}

/// Least squares in ln UA; none if no factor within a hundredfold fits.
fn outside_factor(reducer: &Reducer, points: &[&Point]) -> Option<f64> {
    const STEP: f64 = 1e-3;
    let bound = 100f64.ln();
    let curves: Vec<_> = points
        .iter()
        .map(|point| (reducer.model_ua(point), point.values.or_nan(Q::Ua).ln()))
        .collect();
    let gradient = |ln_factor: f64| {
        let terms = curves.iter().map(|(model_ua, measured)| {
            let ln_ua = |ln_factor: f64| model_ua(ln_factor.exp()).ln();
            let here = ln_ua(ln_factor);
            (here - measured) * (ln_ua(ln_factor + STEP) - here)
        });
        mean(terms.filter(|term| term.is_finite()))
    };
    Some(rising_root(gradient, -bound, bound)).filter(|root| root.abs() < bound).map(f64::exp)
}

/// The instruments' errors are the same at every point, so averaging shrinks only the scatter.
fn fouling(points: &[&Point]) -> Option<Fouling> {
    let each: Vec<_> = points
        .iter()
        .filter_map(|point| {
            Some(Fouling {
                value: point.values.get(Q::FoulingImplied)?,
                limit: point.u95.get(Q::FoulingImplied)?,
            })
        })
        .collect();
    let (value, n) = (mean(each.iter().map(|point| point.value)), each.len() as f64);
    let scatter = match each.len() {
        0 => return None,
        1 => 0.0,
        _ => {
            student_t95(n - 1.0) * quadrature(each.iter().map(|point| point.value - value))
                / (n * (n - 1.0)).sqrt()
        }
    };
    Some(Fouling { value, limit: mean(each.iter().map(|point| point.limit)).hypot(scatter) })
}
