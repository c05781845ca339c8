//! A constant plus some power laws, fitted with weak priors for whatever the points cannot tell.

use nalgebra::{DMatrix, DVector};

use super::observation::{Feature, Features, TestedPoint};
use crate::analysis::fit::minimise;
use crate::analysis::model_table::added;
use crate::base::stats::mean;
use crate::base::text::plain;
use crate::reduce::Cause;
use crate::rig::Setup;

/// No model is trusted to describe a real unit more closely than this.
pub const LEAST_SCATTER: f64 = 0.005;

/// What is believed of a parameter before the test.
#[derive(Clone, Copy, Debug)]
pub struct Prior {
    pub centre: f64,
    /// Zero for one that is not fitted.
    pub u95: f64,
}

/// A feature over its reference, to a power.
#[derive(Clone, Copy, Debug)]
pub struct PowerFactor {
    pub feature: Feature,
    pub reference: f64,
    pub exponent: Prior,
    /// The least that the feature counts as, for one that a rating begins from zero.
    pub floor: Option<f64>,
}

#[derive(Clone, Debug)]
pub struct PowerTerm {
    /// The logarithm of its coefficient.
    pub scale: Prior,
    pub factors: Vec<PowerFactor>,
}

#[derive(Clone, Debug)]
pub struct LawForm {
    pub measured: Feature,
    /// If there is one, each point's stated fouling is added to it.
    pub constant: Option<Prior>,
    pub terms: Vec<PowerTerm>,
}

/// The constant, and then each term's scale and exponents.
pub type LawParameters = DVector<f64>;

#[derive(Clone, Debug)]
pub struct Law {
    pub form: LawForm,
    pub parameters: LawParameters,
    /// The standard deviation of the points' logarithms about it.
    pub scatter: f64,
    pub points: usize,
    /// Their mean deviation from it.
    pub deviation: f64,
    /// Independent changes in the parameters, each of its 95 % size.
    pub unknown: Vec<LawParameters>,
    /// The change that moves every value by twice the scatter.
    pub scattered: LawParameters,
}

impl LawForm {
    fn priors(&self) -> Vec<Prior> {
        let of_terms = self.terms.iter().flat_map(|term| {
            [term.scale].into_iter().chain(term.factors.iter().map(|factor| factor.exponent))
        });
        self.constant.into_iter().chain(of_terms).collect()
    }

    /// The place of a term's scale among the parameters.
    fn place_of(&self, term: usize) -> usize {
        usize::from(self.constant.is_some())
            + self.terms[..term].iter().map(|own| 1 + own.factors.len()).sum::<usize>()
    }

    /// The change in the parameters that adds one to the logarithm of a term.
    pub fn scaling(&self, term: usize) -> LawParameters {
        DVector::from_fn(self.place_of(self.terms.len()), |place, _| {
            f64::from(place == self.place_of(term))
        })
    }

    /// That of the term which follows this feature.
    pub fn term_of(&self, feature: Feature) -> Option<usize> {
        self.terms
            .iter()
            .position(|term| term.factors.iter().any(|factor| factor.feature == feature))
    }

    /// The logarithm of its value, and its derivative by each parameter.
    fn response(&self, parameters: &[f64], at: &Features, gradient: &mut [f64]) -> f64 {
        let (mut sum, mut place) = (0.0, 0);
        if self.constant.is_some() {
            (sum, gradient[0], place) = (parameters[0] + at[Feature::Fouling], 1.0, 1);
        }
        for term in &self.terms {
            let own = place..place + 1 + term.factors.len();
            gradient[place] = 1.0;
            for (slope, factor) in gradient[place + 1..].iter_mut().zip(&term.factors) {
                *slope = (at[factor.feature] / factor.reference).ln();
            }
            let value =
                own.clone().map(|index| parameters[index] * gradient[index]).sum::<f64>().exp();
            gradient[own.clone()].iter_mut().for_each(|slope| *slope *= value);
            (sum, place) = (sum + value, own.end);
        }
        gradient.iter_mut().for_each(|slope| *slope /= sum);
        sum.ln()
    }

    /// Least squares from `start`, with each prior as one more observation.
    fn solve(&self, rows: &[Features], scatter: f64, start: &LawParameters) -> Option<LawSolution> {
        let priors = self.priors();
        let free: Vec<_> = (0..priors.len()).filter(|&place| priors[place].u95 > 0.0).collect();
        // The search is in standard deviations of the priors, so that every parameter is of one size.
        let deviation = |place: usize| priors[place].u95 / 2.0;
        let widened = |own: &[f64]| {
            let mut all = DVector::zeros(priors.len());
            free.iter().zip(own).for_each(|(&place, own)| all[place] = own * deviation(place));
            all
        };
        let centres = DVector::from_iterator(priors.len(), priors.iter().map(|prior| prior.centre));
        let model = |own: &[f64], row: usize, gradient: &mut [f64]| match rows.get(row) {
            Some(at) => {
                let mut slopes = vec![0.0; priors.len()];
                let value = self.response((&centres + widened(own)).as_slice(), at, &mut slopes);
                gradient
                    .iter_mut()
                    .zip(&free)
                    .for_each(|(own, &place)| *own = slopes[place] * deviation(place) / scatter);
                value / scatter
            }
            None => {
                gradient
                    .iter_mut()
                    .enumerate()
                    .for_each(|(place, own)| *own = f64::from(place == row - rows.len()));
                own[row - rows.len()]
            }
        };
        let observed =
            rows.iter().map(|at| at[self.measured].ln() / scatter).chain(free.iter().map(|_| 0.0));
        let start: Vec<_> =
            free.iter().map(|&place| (start[place] - centres[place]) / deviation(place)).collect();
        let found =
            minimise(model, &DVector::from_iterator(rows.len() + free.len(), observed), &start)
                .ok()?;
        let (mut precision, mut gradient) =
            (DMatrix::identity(free.len(), free.len()), DVector::zeros(free.len()));
        for row in 0..rows.len() {
            model(found.parameters.as_slice(), row, gradient.as_mut_slice());
            precision += &gradient * gradient.transpose();
        }
        let root = precision.cholesky()?.inverse().cholesky()?.unpack();
        Some(LawSolution {
            parameters: &centres + widened(found.parameters.as_slice()),
            unknown: root.column_iter().map(|column| 2.0 * widened(column.as_slice())).collect(),
            residuals: found.residuals.rows(0, rows.len()) * scatter,
            freedom: rows.len() as f64 - found.leverages.rows(0, rows.len()).sum(),
        })
    }
}

struct LawSolution {
    parameters: LawParameters,
    unknown: Vec<LawParameters>,
    residuals: DVector<f64>,
    /// The points, less the parameters that they settle.
    freedom: f64,
}

impl Law {
    /// None if the search fails.
    pub fn fit(form: LawForm, points: &[&TestedPoint]) -> Option<Self> {
        const MOST_ROUNDS: usize = 60;
        let rows: Vec<_> = points.iter().map(|point| point.values).collect();
        let own =
            mean(points.iter().map(|point| {
                (point.unshared[form.measured] / point.values[form.measured]).powi(2)
            }));
        let (least, priors) = (own.sqrt().max(LEAST_SCATTER), form.priors());
        // From above, so that points which no model fits are not forced on it by parameters that no unit has.
        let mut scatter = least.max(0.1);
        let mut found = form.solve(
            &rows,
            scatter,
            &DVector::from_iterator(priors.len(), priors.iter().map(|prior| prior.centre)),
        )?;
        for _ in 0..MOST_ROUNDS {
            let seen =
                (found.freedom >= 1.0).then(|| found.residuals.norm() / found.freedom.sqrt());
            let next = seen.unwrap_or(0.0).max(least).max(scatter / 3.0);
            if (next / scatter - 1.0).abs() < 1e-3 {
                break;
            }
            (scatter, found) = (next, form.solve(&rows, next, &found.parameters)?);
        }
        let mut scattered = (0..form.terms.len())
            .map(|term| form.scaling(term))
            .fold(DVector::zeros(priors.len()), |all, own| all + own);
        if form.constant.is_some() {
            scattered[0] = found.parameters[0] + mean(rows.iter().map(|at| at[Feature::Fouling]));
        }
        Some(Self {
            scatter,
            points: rows.len(),
            deviation: mean(found.residuals.iter().map(|residual| residual.exp_m1().abs())),
            scattered: 2.0 * scatter * scattered,
            parameters: found.parameters,
            unknown: found.unknown,
            form,
        })
    }

    /// Whether the points have pulled the exponent of this feature out of its prior's interval.
    pub fn is_surprising(&self, feature: Feature) -> bool {
        self.form.term_of(feature).is_some_and(|term| {
            let mut exponents = self.form.terms[term]
                .factors
                .iter()
                .zip(self.parameters.iter().skip(self.form.place_of(term) + 1));
            exponents.any(|(factor, found)| {
                factor.feature == feature
                    && (found - factor.exponent.centre).abs() > factor.exponent.u95
            })
        })
    }

    /// The change in the parameters for one uncertainty of an error that the `points` share.
    pub fn shift(&self, points: &[&TestedPoint], cause: &Cause) -> Option<LawParameters> {
        const NUDGE: f64 = 0.01;
        let rows: Vec<_> = points.iter().map(|point| point.moved(cause, NUDGE)).collect();
        Some(
            (self.form.solve(&rows, self.scatter, &self.parameters)?.parameters - &self.parameters)
                / NUDGE,
        )
    }

    /// As a formula of the exchanger of this `setup`, without the stated fouling.
    pub fn written(&self, parameters: &LawParameters, setup: &Setup, digits: usize) -> String {
        let mut parameters = parameters.iter().copied();
        let constant = self.form.constant.and_then(|_| parameters.next());
        let mut terms = Vec::new();
        for term in &self.form.terms {
            let mut text = plain(parameters.next().unwrap_or(f64::NAN).exp(), digits);
            for (factor, exponent) in term.factors.iter().zip(&mut parameters) {
                let name = factor.feature.text(setup).unwrap_or_default();
                let name = factor
                    .floor
                    .map_or(name.clone(), |floor| format!("max({name}, {})", plain(floor, 3)));
                text += &match factor.reference == 1.0 && exponent == 1.0 {
                    true => format!(" * {name}"),
                    false => format!(
                        " * ({name}/{})^{}",
                        plain(factor.reference, digits),
                        plain(exponent, digits)
                    ),
                };
            }
            terms.push(text);
        }
        match constant {
            Some(constant) => format!("1/({}{})", terms.join(" + "), added(constant, digits)),
            None => terms.join(" + "),
        }
    }
}
