//! Roots of functions of one variable.
//!
//! Uncertainties come from small differences between results, so roots are taken to rounding
//! error. The `roots` crate spends two evaluations on each step, which a long log would feel.

/// The root of a rising function between `low` and `high`, or the nearer end if there is none.
///
/// Where the function steps over zero, this is the far side of the step. It is NaN if the function
/// ever is. The method is Anderson and Björck's false position, with bisection when that is slow.
pub fn rising_root(mut f: impl FnMut(f64) -> f64, low: f64, high: f64) -> f64 {
    let above = f(high);
    root_under(f, low, high, above)
}

/// As [`rising_root`], where the function is known to be `above` at `high`.
fn root_under(mut f: impl FnMut(f64) -> f64, mut low: f64, mut high: f64, mut above: f64) -> f64 {
    const PATIENCE: usize = 20;
    let mut below = f(low);
    if below >= 0.0 {
        return low;
    }
    if above <= 0.0 {
        return high;
    }
    let mut last_was_below = None;
    for step in 0..200 {
        let secant = low - below * (high - low) / (above - below);
        let x = if step < PATIENCE { secant } else { low.midpoint(high) };
        if x.is_nan() || (step < PATIENCE && (x - low).min(high - x) <= 1e-15 * x.abs()) {
            return x;
        }
        let y = f(x);
        if y.is_nan() || y == 0.0 {
            return x + y;
        }
        let (end, value, other) = if y < 0.0 {
            (&mut low, &mut below, &mut above)
        } else {
            (&mut high, &mut above, &mut below)
        };
        if last_was_below == Some(y < 0.0) {
            let shrink = 1.0 - y / *value;
            *other *= if shrink > 1e-3 { shrink } else { 0.5 };
        }
        (*end, *value, last_was_below) = (x, y, Some(y < 0.0));
        if high - low <= 1e-14 * high.abs() {
            break;
        }
    }
    high
}

/// As [`rising_root`], for a positive root with no known upper bound; none if there is no root.
pub fn rising_root_above(mut f: impl FnMut(f64) -> f64, mut low: f64) -> Option<f64> {
    for _ in 0..120 {
        let high = 1.5 * low;
        let above = f(high);
        if above >= 0.0 {
            return Some(root_under(f, low, high, above)).filter(|root| root.is_finite());
        }
        low = high;
    }
    None
}

/// The least size at which `surplus`, a share of what is needed, is not negative.
///
/// A larger exchanger slows its streams, so the surplus need not rise for ever, and a correlation
/// may give nothing far from its range: hence a search upward from a very small size.
pub fn least_size(surplus: impl Fn(f64) -> f64) -> Option<f64> {
    const GROWTH: f64 = 1.25;
    let (mut low, mut below) = (1e-6, surplus(1e-6));
    while low < 1e7 {
        // Far short of the size that is needed, a longer step cannot pass it.
        let high = low
            * if below > -1.0 && below < 0.0 {
                (0.3 / (1.0 + below)).clamp(GROWTH, 8.0)
            } else {
                GROWTH
            };
        let above = surplus(high);
        if below < 0.0 && above >= 0.0 {
            return Some(root_under(&surplus, low, high, above)).filter(|size| size.is_finite());
        }
        (low, below) = (high, above);
    }
    None
}

/// A film that has next to no resistance, W/(m² K).
pub const ENDLESS_FILM: f64 = 1e7;

/// The least film at which `load` is down to one; none if even an endless film leaves it higher.
///
/// Fouled fins pass less again under a very large film, so the search is upward.
pub fn film_that(mut load: impl FnMut(f64) -> f64) -> Option<f64> {
    const GROWTH: f64 = 4.0;
    let mut excess = |resistance: f64| match load(resistance.recip()) - 1.0 {
        within_rounding if within_rounding.abs() < 1e-13 => 0.0,
        f64::INFINITY => 1e9,
        excess => excess,
    };
    // A load is nearly straight in the resistance, so the first bracket may be wide.
    let (mut high, mut low) = (1e3, 1.0 / 30.0);
    while low * ENDLESS_FILM >= 1.0 / GROWTH {
        if excess(low) <= 0.0 {
            return Some(rising_root(excess, low, high)).filter(|&root| root < 1e3).map(f64::recip);
        }
        (high, low) = (low, low / GROWTH);
    }
    None
}

/// Repeats `x = next(x)` until it stops moving, for an iteration that is known to contract.
pub fn settle(mut x: f64, mut next: impl FnMut(f64) -> f64) -> f64 {
    for _ in 0..60 {
        let before = x;
        x = next(before);
        if x.is_nan() || (x - before).abs() <= 1e-13 * x.abs() {
            break;
        }
    }
    x
}

/// The least x above `start` at which `next(x)` is x; none if `next` stays ahead of it until it has no value.
///
/// Secants from below do not pass the first of two answers that lie close together.
pub fn least_fixed_point(start: f64, next: impl Fn(f64) -> Option<f64>) -> Option<f64> {
    let (mut x, mut lead, mut slope) = (start, next(start)? - start, 1.0);
    for _ in 0..40 {
        if lead.abs() <= 1e-8 * x.abs() {
            return Some(x);
        }
        let mut steps = (0..6).map(|halvings| lead / slope / f64::from(1 << halvings));
        let (step, found) = steps.find_map(|step| Some((step, next(x + step)? - (x + step))))?;
        slope = Some((lead - found) / step).filter(|&slope| slope > 0.0)?;
        (x, lead) = (x + step, found);
    }
    None
}

/// The positive x at which `next(x)` is x, where `next` changes more slowly than x does, in proportion.
///
/// It takes secant steps in the logarithms, and so is quick where plain repetition would creep.
pub fn settle_in_proportion(start: f64, mut next: impl FnMut(f64) -> f64) -> f64 {
    let (mut x, mut before) = (start, None::<[f64; 2]>);
    for _ in 0..60 {
        let found = next(x);
        let gap = (found / x).ln();
        if !gap.is_finite() || gap.abs() <= 1e-12 {
            return found;
        }
        let slope = before.map_or(1.0, |[step, last]| ((last - gap) / step).clamp(0.1, 2.0));
        before = Some([gap / slope, gap]);
        x *= (gap / slope).exp();
    }
    x
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_smooth_root_is_found_to_rounding_in_few_steps() {
        let mut calls = 0;
        let root = rising_root(
            |x| {
                calls += 1;
                x * x - 2.0
            },
            1.0,
            2.0,
        );
        assert!((root - 2f64.sqrt()).abs() < 1e-14 && calls < 12, "{root} in {calls}");
        assert!(
            (rising_root_above(|x| x.ln() - 10.0, 1.0).unwrap() / 10f64.exp() - 1.0).abs() < 1e-13
        );
    }

    #[test]
    fn a_step_gives_its_far_side_and_no_root_gives_an_end() {
        let root = rising_root(|x| if x < 0.3 { -1.0 } else { 2.0 }, 0.0, 1.0);
        assert!((0.3..0.3 + 1e-12).contains(&root), "{root}");
        assert_eq!(rising_root(|x| x - 5.0, 0.0, 1.0), 1.0);
        assert_eq!(rising_root_above(|_| -1.0, 1.0), None);
        assert!(rising_root(|_| f64::NAN, 0.0, 1.0).is_nan());
    }
}
