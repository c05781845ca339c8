//! Platinum resistance thermometers, by Callendar and Van Dusen's equation.

use std::ops::RangeInclusive;

/// A, B and C of the standard sensor, whose α is 0.00385.
const STANDARD: [f64; 3] = [3.9083e-3, -5.775e-7, -4.183e-12];
/// The equation's range, °C, and a little more for the rounding in printed tables.
const RANGE: RangeInclusive<f64> = -200.02..=850.02;
/// The resistances at 0 °C that are sold. Any other number in a name is more likely a slip.
const SIZES: [u16; 8] = [10, 25, 50, 100, 200, 500, 1000, 2000];

/// A platinum resistance thermometer.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rtd {
    ohms_at_zero: f64,
    coefficients: [f64; 3],
}

impl Rtd {
    /// A sensor with its own A, B and C.
    pub fn new(ohms_at_zero: f64, coefficients: [f64; 3]) -> Self {
        Self { ohms_at_zero, coefficients }
    }

    /// The sensor called `pt100`, `Pt-1000` and so on.
    pub fn named(name: &str) -> Option<Self> {
        let name = name.trim().to_lowercase();
        let size = name.strip_prefix("pt")?.trim_start_matches(['-', ' ']);
        let size = size.parse().ok().filter(|size| SIZES.contains(size))?;
        Some(Self::new(f64::from(size), STANDARD))
    }

    /// The temperature at this resistance; none for a shorted or open sensor.
    pub fn temperature(self, ohms: f64) -> Option<f64> {
        let (ratio, [a, b, _]) = (ohms / self.ohms_at_zero, self.coefficients);
        let quadratic =
            |ratio: f64| 2.0 * (ratio - 1.0) / (a + (a * a + 4.0 * b * (ratio - 1.0)).sqrt());
        let mut t = quadratic(ratio);
        if t < 0.0 {
            // The quartic term is small, so each substitution gains more than a digit.
            for _ in 0..6 {
                t = quadratic(ratio - self.quartic_term(t));
            }
        }
        RANGE.contains(&t).then_some(t)
    }

    /// The resistance, in ohms, at this temperature.
    pub fn resistance(self, temperature: f64) -> Option<f64> {
        let (t, [a, b, _]) = (temperature, self.coefficients);
        let ratio = 1.0 + a * t + b * t * t + self.quartic_term(t);
        RANGE.contains(&t).then_some(self.ohms_at_zero * ratio)
    }

    /// The term that applies only below 0 °C.
    fn quartic_term(self, t: f64) -> f64 {
        if t < 0.0 { self.coefficients[2] * (t - 100.0) * t.powi(3) } else { 0.0 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pt100_follows_the_published_table() {
        let pt100 = Rtd::named("Pt100").unwrap();
        for (t, ohms) in [
            (-200.0, 18.52),
            (-100.0, 60.26),
            (0.0, 100.0),
            (100.0, 138.51),
            (400.0, 247.09),
            (850.0, 390.48),
        ] {
            let exact = pt100.resistance(t).unwrap();
            assert!((exact - ohms).abs() <= 0.005, "{t}");
            assert!((pt100.temperature(ohms).unwrap() - t).abs() < 0.02, "{t}");
            assert!((pt100.temperature(exact).unwrap() - t).abs() < 1e-6, "{t}");
        }
    }

    #[test]
    fn the_name_sets_the_resistance() {
        assert_eq!(Rtd::named("PT-1000").unwrap().resistance(0.0), Some(1000.0));
        for name in ["pt", "pt0", "pt101", "ni100"] {
            assert_eq!(Rtd::named(name), None);
        }
    }

    #[test]
    fn a_shorted_or_open_sensor_has_no_temperature() {
        for ohms in [-5.0, 0.0, 400.0, 1e6, -9.9e37, f64::INFINITY, f64::NAN] {
            assert_eq!(Rtd::named("pt100").unwrap().temperature(ohms), None);
        }
    }
}
