//! Fins of an even thickness, with an insulated tip.

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fins {
    pub shape: FinShape,
    /// From the root to the tip. For a plate fin, that of the straight fin that has the same efficiency.
    pub height: f64,
    pub thickness: f64,
    pub conductivity: f64,
    /// The fins' share of the whole outside area.
    pub area_share: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FinShape {
    Straight,
    /// A disc on a tube of this radius.
    Circular {
        root: f64,
    },
}

impl Fins {
    pub const fn straight(height: f64, thickness: f64, conductivity: f64, area_share: f64) -> Self {
        Self { shape: FinShape::Straight, height, thickness, conductivity, area_share }
    }

    pub fn efficiency(&self, h: f64) -> f64 {
        let x = self.height * (2.0 * h / (self.conductivity * self.thickness)).sqrt();
        match self.shape {
            _ if x == 0.0 => 1.0,
            FinShape::Straight => x.tanh() / x,
            FinShape::Circular { root } => circular_efficiency(x, self.height / root),
        }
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

/// Of a circular fin that is `slenderness` times as high as its root's radius; `x` is its height times √(2h/kδ).
///
/// This is the exact solution, which is usually written in four Bessel functions. Here the fin's equation,
/// θ″ + θ′/r = m² θ, is solved by one power series about the tip, which is as exact and is smooth in `x`.
fn circular_efficiency(x: f64, slenderness: f64) -> f64 {
    /// No heat gets further than this from the root, in units of 1/m, so a longer fin is cut there.
    const REACH: f64 = 20.0;
    const MOST_TERMS: u32 = 100_000;
    if x == f64::INFINITY {
        return 0.0;
    }
    let reach = x.min(REACH);
    // The height over the tip's radius.
    let u = 1.0 / (1.0 + x / (reach * slenderness));
    let [mut before, mut term, mut next] = [0.0, 1.0, 0.0];
    let (mut at_root, mut slope) = (1.0, 0.0);
    for n in (2..MOST_TERMS).map(f64::from) {
        let new = ((n - 1.0) * u * next + reach * reach * (term - u * before) / (n - 1.0)) / n;
        [before, term, next] = [term, next, new];
        at_root += new;
        slope += n * new;
        if new.is_nan() || n * (term.abs() + next.abs()) <= 1e-16 * slope {
            break;
        }
    }
    slope / (at_root * reach * x * (1.0 + slenderness / 2.0))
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

    const STEEL: Fins = Fins::straight(0.0125, 0.0009, 52.0, 0.925);

    #[test]
    fn the_film_coefficient_is_recovered_with_and_without_fouling() {
        let discs = Fins { shape: FinShape::Circular { root: 0.008 }, ..STEEL };
        for (fins, fouling) in [(STEEL, 0.0), (STEEL, 3.5e-4), (discs, 0.0), (discs, 3.5e-4)] {
            for h in [0.5, 40.0, 4000.0] {
                let resistance = (1.0 / h + fouling) / fins.surface_efficiency(h);
                let found = fins.film_coefficient(resistance, fouling).unwrap();
                assert!((found / h - 1.0).abs() < 1e-10, "{found} is not {h}");
            }
        }
    }

    /// By the Bessel functions of the Python library `ht`.
    #[test]
    fn a_circular_fin_has_the_exact_efficiency() {
        for (height, h, expected) in [
            (0.0125, 0.001, 0.9999964251706),
            (0.0125, 40.0, 0.8766170777406),
            (0.0125, 4000.0, 0.1240627561),
            (0.0125, 1000000.0, 0.006935633920587),
            (0.001, 100.0, 0.9984913345596),
            (0.1, 10.0, 0.1960377812948),
            (0.1, 2000.0, 0.005647755641275),
        ] {
            let fins = Fins { shape: FinShape::Circular { root: 0.008 }, height, ..STEEL };
            let found = fins.efficiency(h);
            assert!((found / expected - 1.0).abs() < 1e-10, "{found} is not {expected}");
            assert!(fins.efficiency(f64::NAN).is_nan());
        }
    }

    #[test]
    fn no_film_explains_less_resistance_than_the_fouling_gives() {
        for resistance in [-1e-3, 0.0, 3e-4, 1e-3] {
            assert_eq!(STEEL.film_coefficient(resistance, 3.5e-4), None, "{resistance}");
        }
    }
}
