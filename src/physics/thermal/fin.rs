//! Fins, as straight fins of an equivalent height with an insulated tip.

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fins {
    /// Of the straight fin that has the same efficiency.
    pub height: f64,
    pub thickness: f64,
    pub conductivity: f64,
    /// The fins' share of the whole outside area.
    pub area_share: f64,
}

impl Fins {
    pub fn efficiency(&self, h: f64) -> f64 {
        let x = self.height * (2.0 * h / (self.conductivity * self.thickness)).sqrt();
        if x == 0.0 { 1.0 } else { x.tanh() / x }
    }

    /// The efficiency of fins and tubes together.
    pub fn surface_efficiency(&self, h: f64) -> f64 {
        1.0 - self.area_share * (1.0 - self.efficiency(h))
    }

    /// The least h for which (1/h + fouling)/η(h) is `resistance`, in m² K/W; none if no h is.
    pub fn film_coefficient(&self, resistance: f64, fouling: f64) -> Option<f64> {
        // In r = 1/h this is convex, so secants from the right close on its largest root from one side.
        let excess = |r: f64| r + fouling - resistance * self.surface_efficiency(1.0 / r);
        let mut r = resistance - fouling;
        let (mut value, mut slope) = (excess(r), 1.0);
        for _ in 0..60 {
            let step = value / slope;
            r -= step;
            if r.is_nan() || r <= 0.0 || slope <= 0.0 {
                return None;
            }
            if step.abs() <= 1e-10 * r {
                break;
            }
            let next = excess(r);
            (value, slope) = (next, (value - next) / step);
        }
        Some(1.0 / r)
    }
}

/// Schmidt (1949): the height of the straight fin that stands for a plate fin's share around one tube.
pub fn plate_fin_height(
    collar: f64,
    transverse_pitch: f64,
    longitudinal_pitch: f64,
    staggered: bool,
) -> f64 {
    let (r, xm) = (collar / 2.0, transverse_pitch / 2.0);
    let ratio = match staggered {
        true => 1.27 * xm / r * (xm.hypot(longitudinal_pitch) / 2.0 / xm - 0.3).sqrt(),
        false => 1.28 * xm / r * (longitudinal_pitch / 2.0 / xm - 0.2).sqrt(),
    };
    r * (ratio - 1.0) * (1.0 + 0.35 * ratio.ln())
}

#[cfg(test)]
mod tests {
    use super::*;

    const STEEL: Fins =
        Fins { height: 0.0125, thickness: 0.0009, conductivity: 52.0, area_share: 0.925 };

    #[test]
    fn the_film_coefficient_is_recovered_with_and_without_fouling() {
        for fouling in [0.0, 3.5e-4] {
            for h in [0.5, 40.0, 4000.0] {
                let resistance = (1.0 / h + fouling) / STEEL.surface_efficiency(h);
                let found = STEEL.film_coefficient(resistance, fouling).unwrap();
                assert!((found / h - 1.0).abs() < 1e-10, "{found} is not {h}");
            }
        }
    }

    #[test]
    fn no_film_explains_less_resistance_than_the_fouling_gives() {
        for resistance in [-1e-3, 0.0, 3e-4, 1e-3] {
            assert_eq!(STEEL.film_coefficient(resistance, 3.5e-4), None, "{resistance}");
        }
    }
}
