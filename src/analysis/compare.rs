//! Measured points against a model's predictions.

use rayon::prelude::*;

use crate::base::error::Result;
use crate::base::list::distinct;
use crate::base::stats::{Agreement, mean, quadrature, student_t95};
use crate::exchanger::NamedModel;
use crate::physics::solve::rising_root;
use crate::physics::thermal::Side;
use crate::reduce::{Point, Reducer};
use crate::results::{Finding, Flag, Quantity as Q, StreamScope};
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
        const NAMES: [&str; 11] = [
            "effectiveness",
            "effectiveness_lmtd",
            "ua",
            "q",
            "h_two_phase",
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
    /// Whether that is a correlation for two phases, beside the rig file's model for the rest.
    pub is_two_phase: bool,
    /// Whether any point rests on such a correlation.
    pub has_two_phases: bool,
    /// The predictions that come from another model than the one that it is named for.
    others: Vec<(Q, String)>,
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
            names.extend(
                exchanger
                    .two_phase_models()
                    .filter(|_| exchanger.model.is_ok())
                    .map(|film| film.model.name),
            );
        }
        names.into_iter().map(|name| rig.with_model(name)).collect()
    }

    /// With the model of each of these `rigs`. One that says nothing of these points is left out, unless it `is_named`.
    pub fn all(rigs: &[Rig], measured: &[Point], is_named: bool) -> Result<Vec<Self>> {
        let can = |rig: &&Rig| require_films(rig, measured).is_ok();
        let is_choosy = !is_named && rigs.iter().any(|rig| can(&rig));
        let is_used = |rig: &Rig| {
            rig.two_phase_model().is_some_and(|film| changes_phase(measured, film.side))
        };
        let has_two_phases = rigs.iter().any(is_used);
        // Beside the two-phase correlations, the others tell apart only a coil's air side, or are the user's own.
        let tells = |rig: &&Rig| {
            let exchanger = &rig.as_written().exchanger;
            let is_published = rig.model().is_ok_and(|model| model.published.is_some())
                && exchanger.network.body.given_ua().is_none();
            match rig.two_phase_model() {
                Some(_) => is_used(rig),
                None => !has_two_phases || !is_published || exchanger.studied_side().is_some(),
            }
        };
        rigs.iter()
            .filter(|rig| !is_choosy || can(rig) && tells(rig))
            .map(|rig| Self::new(rig, measured))
            .collect()
    }

    /// The best first, by [`heat_score`](Self::heat_score).
    pub fn ranked(all: &[Self]) -> Vec<&Self> {
        let score = |comparison: &Self| {
            let own = comparison.heat_score().filter(|score| {
                comparison.source_of(score.pairing.predicted) == comparison.model.name
            });
            own.map_or(f64::INFINITY, PairingSummary::deviation)
        };
        let mut ranked: Vec<_> = all.iter().collect();
        ranked.sort_by(|a, b| score(a).total_cmp(&score(b)));
        ranked
    }

    /// How well it gives the heat transfer, by the result that tests it most directly.
    pub fn heat_score(&self) -> Option<&PairingSummary> {
        [Q::HModel, Q::HTwoPhaseModel, Q::JModel, Q::UaModel, Q::QModel]
            .into_iter()
            .find_map(|predicted| self.summary_of(predicted))
    }

    /// The model that a prediction is to the credit of.
    pub fn source_of(&self, predicted: Q) -> &str {
        self.others
            .iter()
            .find(|(own, _)| *own == predicted)
            .map_or(&self.model.name, |(_, name)| name)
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
        let (model, reducer) = (rig.model()?, Reducer::comparing(rig)?);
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
        let network = &rig.as_written().exchanger.network;
        let is_correlated =
            |side| network.films.two_phase.films[side].is_some() && changes_phase(measured, side);
        let has_films = network.unit_model().is_none()
            && !rig.is_by_station()
            && rig.two_phase_model().is_none();
        Ok(Self {
            model,
            is_two_phase: rig.two_phase_model().is_some(),
            has_two_phases: Side::BOTH.into_iter().any(is_correlated),
            others: other_sources(rig, measured),
            summary: Pairing::of(rig).into_iter().filter_map(summarise).collect(),
            outside_factor: has_films.then(|| outside_factor(&reducer, &accepted)).flatten(),
            fouling: fouling(&accepted),
            points,
        })
    }
}

/// A two-phase side's drop is its friction correlation's. A two-phase film says nothing of j, f or the other drop.
fn other_sources(rig: &Rig, measured: &[Point]) -> Vec<(Q, String)> {
    let exchanger = &rig.as_written().exchanger;
    let whole = exchanger.model_name().filter(|_| rig.two_phase_model().is_some());
    let friction = exchanger.network.films.two_phase.friction.model.name;
    let is_published = rig.model().is_ok_and(|model| model.published.is_some());
    let of_side = |side: Side| {
        let name =
            if is_published && changes_phase(measured, side) { Some(friction) } else { whole };
        [exchanger.network.faces[side].scope.drop, StreamScope::of(side).drop]
            .map(|drop| (drop, name))
    };
    let all = Side::BOTH.into_iter().flat_map(of_side).chain([(Q::J, whole), (Q::F, whole)]);
    all.filter_map(|(result, name)| Some((result.predicted()?, name?.to_owned()))).collect()
}

/// Whether this side condenses or boils at any of these points.
fn changes_phase(points: &[Point], side: Side) -> bool {
    points.iter().any(|point| point.is_in_two_phases(side))
}

/// A side that may stay in one phase needs a film from the rig file only if it never does.
fn require_films(rig: &Rig, measured: &[Point]) -> Result<()> {
    for side in Side::BOTH.into_iter().filter(|_| !rig.is_by_station()) {
        if let Some(Point { setup, .. }) =
            measured.first().filter(|_| measured.iter().all(|point| point.is_in_two_phases(side)))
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
