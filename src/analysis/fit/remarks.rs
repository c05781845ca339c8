//! What a careful reader would want to know about a fit.

use statrs::distribution::{ChiSquared, ContinuousCDF};

use super::{Fit, power};
use crate::base::stats::student_t;
use crate::base::text::{counted, join_and, significant};

/// How often a sound set of data may have a point named.
const FALSE_ALARM: f64 = 0.05;
/// Variables are nearly collinear when one keeps less than this share of its variance.
const NEARLY_COLLINEAR: f64 = 0.01;

/// A point that lies further from the fit than the others' scatter explains. It stays in the fit.
#[derive(Clone, Debug, PartialEq)]
pub struct Outlier {
    pub row: String,
    pub measured: f64,
    pub fitted: f64,
}

impl Fit {
    /// Each residual is tested against the scatter of all the others (the externally studentised
    /// residual), with Bonferroni's allowance for the number of tests.
    pub fn outliers(&self) -> Vec<Outlier> {
        let (solution, n) = (&self.solution, self.data.len());
        let freedom = solution.degrees_of_freedom() as f64 - 1.0;
        let beyond = student_t(freedom, FALSE_ALARM / n as f64);
        let rounding = 1e-9 * self.weighted().0.amax();
        let stands_out = |row: usize| {
            let (residual, spare) = (solution.residuals[row], 1.0 - solution.leverages[row]);
            let own = residual * residual / spare;
            let t = (own * freedom / (solution.rss - own).max(own * f64::EPSILON)).sqrt();
            residual.abs() > rounding && spare > 1e-9 && t > beyond
        };
        let rows = self.fitted().enumerate().filter(|(row, _)| stands_out(*row));
        rows.map(|(row, fitted)| Outlier {
            row: self.data.rows[row].clone(),
            measured: self.data.y.values[row],
            fitted,
        })
        .collect()
    }

    /// Sentences on whatever should make the user doubt the fit.
    pub fn notes(&self) -> Vec<String> {
        let notes = [
            self.collinearity(),
            self.insignificance(),
            self.excess_scatter(),
            self.roughness(),
            self.zeros(),
        ];
        notes.into_iter().flatten().collect()
    }

    fn collinearity(&self) -> Option<String> {
        if !self.model.is_power_law() {
            return None;
        }
        let free: Vec<usize> = self.model.free().map(|(index, _)| index).collect();
        let columns = power::entangled(&self.model, &self.data, NEARLY_COLLINEAR);
        let variables = columns.iter().filter_map(|&column| free[column].checked_sub(1));
        let names: Vec<_> = variables.map(|x| self.data.x[x].name.clone()).collect();
        (names.len() > 1).then(|| {
            format!(
                "{} are nearly collinear (they change together), so their separate exponents are poorly known.",
                join_and(&names)
            )
        })
    }

    fn roughness(&self) -> Option<String> {
        let rough = self.parameters.iter().find(|parameter| parameter.is_approximate)?;
        Some(format!(
            "The interval of {} is so wide that it is only approximate. Measure over a wider range, or hold an exponent with --fix.",
            rough.name
        ))
    }

    fn insignificance(&self) -> Option<String> {
        let vague = self.parameters.iter().filter(|p| p.ci95[0] < 0.0 && 0.0 < p.ci95[1]);
        let names: Vec<_> = vague.map(|parameter| parameter.name.clone()).collect();
        (!names.is_empty())
            .then(|| format!("The 95 % interval of {} includes zero.", join_and(&names)))
    }

    /// In a weighted fit the rss is χ², if the limits are right and the model is too.
    fn excess_scatter(&self) -> Option<String> {
        let freedom = self.solution.degrees_of_freedom() as f64;
        (self.data.weighted && ChiSquared::new(freedom).ok()?.sf(self.rss()) < FALSE_ALARM).then(
            || {
                let ratio = significant((self.rss() / freedom).sqrt(), 2);
                format!(
                    "The scatter about the fit is {ratio} times what the points' uncertainties explain."
                )
            },
        )
    }

    fn zeros(&self) -> Option<String> {
        let zeros = self.data.y.values.iter().filter(|&&y| y == 0.0).count();
        (zeros > 0).then(|| {
            let (points, y) = (counted(zeros, "point"), &self.data.y.name);
            format!("The deviations leave out {points} at which {y} is zero.")
        })
    }
}
