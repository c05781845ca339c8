//! A correction and its errors, as polynomials in the reading.

use crate::base::polynomial::polynomial;
use crate::base::stats::quadrature;

/// Every number is in the channel's own unit, and each polynomial is in the reading less `centre`.
#[derive(Clone, Debug, PartialEq)]
pub struct CorrectionCurve {
    /// The lowest and the highest reading that it was made at.
    pub range: [f64; 2],
    pub centre: f64,
    /// The constant first.
    pub terms: Vec<f64>,
    /// They are independent of each other.
    pub errors: Vec<CurveError>,
}

/// How far a correction moves if one thing about it is wrong by its 95 % uncertainty.
#[derive(Clone, Debug, PartialEq)]
pub struct CurveError {
    pub name: String,
    pub terms: Vec<f64>,
}

impl CorrectionCurve {
    /// What is added to this reading.
    ///
    /// More than one range beyond its ends the curve is straight, so that no power of a wild
    /// reading can bring that back within a trip's limits.
    #[inline]
    pub fn at(&self, reading: f64) -> f64 {
        let ([low, high], from_centre) = (self.range, reading - self.centre);
        let (line, bends) = self.terms.split_at(self.terms.len().min(2));
        let held = reading.max(2.0 * low - high).min(2.0 * high - low) - self.centre;
        polynomial(line, from_centre) + held * held * polynomial(bends, held)
    }

    /// How fast the corrected reading rises with the reading.
    pub fn gain(&self, reading: f64) -> f64 {
        let step = 1e-6 * (self.range[1] - self.range[0]).max(reading.abs()).max(1e-12);
        1.0 + (self.at(reading + step) - self.at(reading - step)) / (2.0 * step)
    }

    /// The reading that is corrected to `value`, by Newton's method.
    pub fn reading_for(&self, value: f64) -> f64 {
        (0..6).fold(self.centre, |x, _| x - (x + self.at(x) - value) / self.gain(x))
    }

    /// Each error's name and its size at this reading, with its sign.
    pub fn errors_at(&self, reading: f64) -> impl Iterator<Item = (&str, f64)> {
        self.errors.iter().map(move |error| {
            (error.name.as_str(), polynomial(&error.terms, reading - self.centre))
        })
    }

    pub fn u95(&self, reading: f64) -> f64 {
        quadrature(self.errors_at(reading).map(|(_, size)| size))
    }

    /// Whether the reading is within the range, or a twentieth of it beyond.
    pub fn covers(&self, reading: f64) -> bool {
        let [low, high] = self.range;
        let margin = (high - low) / 20.0 + 1e-9 * reading.abs();
        (low - margin..=high + margin).contains(&reading)
    }

    /// Whether a higher reading is always corrected to a higher value.
    pub fn rises(&self) -> bool {
        let [low, high] = self.range;
        (0..=20).all(|step| self.gain(low + (high - low) * f64::from(step) / 20.0) > 0.0)
    }
}

/// The reference's 95 % uncertainty at some of its readings, which rise. All are in SI.
#[derive(Clone, Debug, PartialEq)]
pub struct ReferenceError(pub Vec<[f64; 2]>);

impl ReferenceError {
    /// Between its readings, along straight lines. Beyond them it may grow as it does from end to end, but not shrink.
    pub fn at(&self, level: f64) -> f64 {
        let (Some(&first), Some(&last)) = (self.0.first(), self.0.last()) else { return 0.0 };
        let along = |[x, y]: [f64; 2], [next_x, next_y]: [f64; 2]| {
            y + (level - x) * (next_y - y) / (next_x - x)
        };
        match self.0.partition_point(|[x, _]| *x < level) {
            0 => first[1].max(along(first, last)),
            after if after == self.0.len() => last[1].max(along(first, last)),
            after => along(self.0[after - 1], self.0[after]),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wild_reading_stays_wild_and_a_sound_one_can_be_found_again() {
        let curve = CorrectionCurve {
            range: [10.0, 70.0],
            centre: 40.0,
            terms: vec![0.5, 0.01, -7.5e-4],
            errors: Vec::new(),
        };
        // 0.5 + 0.01 × 40 − 7.5e-4 × 1600.
        assert!(
            (curve.at(80.0) + 0.3).abs() < 1e-12 && (curve.reading_for(79.7) - 80.0).abs() < 1e-9
        );
        // The parabola itself would correct an open thermocouple to 55 °C.
        assert!(1372.0 + curve.at(1372.0) > 1372.0);
        assert_eq!([6.9, 7.1, 72.9, 73.1].map(|x| curve.covers(x)), [false, true, true, false]);
    }

    #[test]
    fn a_reference_s_error_follows_its_level() {
        let error = ReferenceError(vec![[1.0, 0.25], [2.0, 0.5], [4.0, 1.0]]);
        assert_eq!([0.0, 1.5, 3.0, 8.0].map(|level| error.at(level)), [0.25, 0.375, 0.75, 2.0]);
        assert_eq!(
            [0.0, 1.0, 9.0].map(|level| ReferenceError(vec![[1.0, 0.5]]).at(level)),
            [0.5; 3]
        );
    }
}
