//! The ε-NTU relations and their inverses, with `n` for NTU and `cr` for Cmin/Cmax.
//!
//! The textbook forms divide zero by zero at Cr = 0 or 1 and lose every digit beside them, so each
//! is written with [`decay`] and [`log_ratio`], which pass smoothly through those points.

use std::f64::consts::{PI, SQRT_2};

use statrs::function::erf::erfc;

use crate::physics::solve::rising_root_above;

/// (1 − e⁻ˣ)/x.
pub fn decay(x: f64) -> f64 {
    if x == 0.0 { 1.0 } else { one_stream(x) / x }
}

/// ln(1 + x)/x.
fn log_ratio(x: f64) -> f64 {
    if x == 0.0 { 1.0 } else { x.ln_1p() / x }
}

/// The logarithmic mean of two end differences; none unless both are positive.
pub fn log_mean(a: f64, b: f64) -> Option<f64> {
    (a > 0.0 && b > 0.0).then(|| b / log_ratio((a - b) / b))
}

/// Any arrangement in which one stream keeps its temperature.
pub fn one_stream(n: f64) -> f64 {
    // `exp` is the quicker by far, and loses digits only where n is small.
    if n > 0.1 { 1.0 - (-n).exp() } else { -(-n).exp_m1() }
}

pub fn one_stream_ntu(e: f64) -> f64 {
    -(-e).ln_1p()
}

pub fn counterflow(n: f64, cr: f64) -> f64 {
    let g = n * decay(n * (1.0 - cr));
    g / (1.0 + cr * g)
}

pub fn counterflow_ntu(e: f64, cr: f64) -> f64 {
    let odds = e / (1.0 - e);
    odds * log_ratio(odds * (1.0 - cr))
}

pub fn parallel(n: f64, cr: f64) -> f64 {
    one_stream(n * (1.0 + cr)) / (1.0 + cr)
}

pub fn parallel_ntu(e: f64, cr: f64) -> f64 {
    one_stream_ntu(e * (1.0 + cr)) / (1.0 + cr)
}

/// Equal shells in series, each with an even number of tube passes.
///
/// In overall counterflow, the counterflow NTUs that are worth each shell simply add.
pub fn shells(n: f64, cr: f64, count: f64) -> f64 {
    let s = cr.hypot(1.0);
    let one = 2.0 / (1.0 + cr + s / (n / count * s / 2.0).tanh());
    if one >= 1.0 { 1.0 } else { counterflow(count * counterflow_ntu(one, cr), cr) }
}

pub fn shells_ntu(e: f64, cr: f64, count: f64) -> f64 {
    let s = cr.hypot(1.0);
    let one = counterflow(counterflow_ntu(e, cr) / count, cr);
    count * 2.0 / s * (s / (2.0 / one - 1.0 - cr)).atanh()
}

pub fn cross_max_mixed(n: f64, cr: f64) -> f64 {
    let a = one_stream(n);
    a * decay(cr * a)
}

pub fn cross_max_mixed_ntu(e: f64, cr: f64) -> f64 {
    one_stream_ntu(e * log_ratio(-cr * e))
}

pub fn cross_min_mixed(n: f64, cr: f64) -> f64 {
    one_stream(n * decay(cr * n))
}

pub fn cross_min_mixed_ntu(e: f64, cr: f64) -> f64 {
    let b = one_stream_ntu(e);
    b * log_ratio(-cr * b)
}

pub fn cross_both_mixed(n: f64, cr: f64) -> f64 {
    n / (1.0 / decay(n) + 1.0 / decay(cr * n) - 1.0)
}

/// The NTU past which [`cross_both_mixed`] falls again.
pub fn cross_both_mixed_peak(cr: f64) -> f64 {
    let term = |x: f64| (x / 2.0 / (x / 2.0).sinh()).powi(2);
    rising_root_above(|n| 1.0 - term(n) - term(cr * n), 2.0).unwrap_or(2.0)
}

/// Both streams unmixed, exactly: Σ P(k, n) P(k, cr n)/(cr n).
pub fn cross_unmixed(n: f64, cr: f64) -> f64 {
    /// Past this e⁻ⁿ nears underflow, and the sum's normal limit is good to 1e-5.
    const LARGE: f64 = 600.0;
    if n > LARGE {
        let spread = (n * (1.0 + cr)).sqrt();
        let z = n * (1.0 - cr) / spread;
        let shortfall = (-z * z / 2.0).exp() / (2.0 * PI).sqrt() - z * erfc(z / SQRT_2) / 2.0;
        return 1.0 - spread * shortfall / (cr * n);
    }
    overlap(gamma_tails(n).map(|tail| tail * n), cr * n)
}

/// A coil of `rows` in one pass (ESDU 98005): the air's temperature change over the largest possible.
///
/// `n` is UA/C_air and `r` is C_air/C_tube. The published triple sum is the expected lesser of a
/// binomial and a Poisson count, over the latter's mean; that form is short and cancels nothing.
pub fn rows(n: f64, r: f64, rows: u32) -> f64 {
    let count = f64::from(rows);
    let k = one_stream(n / count);
    if k == 1.0 || n > 700.0 {
        return overlap((0..rows).map(|_| 1.0), count * r);
    }
    let odds = k / (1.0 - k);
    // The chance of any success and of none, one row at a time.
    let (mut tail, mut mass) =
        (0..rows).fold((0.0, 1.0), |(any, none), _| (any + none * k, none * (1.0 - k)));
    let binomial_tails = (1..=rows).map(f64::from).map(|j| {
        let current = tail;
        mass *= odds * (count - j + 1.0) / j;
        tail -= mass;
        current
    });
    overlap(binomial_tails, count * k * r)
}

/// One row of tubes in `passes` that lie side by side: the air's temperature change over the largest possible.
///
/// `n` is UA/C_air and `r` is C_air/C_tube. Each pass has an equal share of the area and of the fresh air, with both
/// streams unmixed. So each leaves the tube fluid, once mixed in its header, the same share of its difference.
pub fn side_by_side(n: f64, r: f64, passes: u32) -> f64 {
    let count = f64::from(passes);
    let each = r / count;
    let of_tube = match each <= 1.0 {
        true => each * cross_unmixed(n, each),
        false => cross_unmixed(n * each, 1.0 / each),
    };
    one_stream(count * one_stream_ntu(of_tube.min(1.0))) / r
}

/// P(k, x)/x for k = 1, 2, …, where P is the regularised lower gamma function.
fn gamma_tails(x: f64) -> impl Iterator<Item = f64> {
    let mut tail = decay(x);
    let mut mass = if x < 1.0 { 1.0 - x * tail } else { (-x).exp() };
    (2..2000).map(move |k| {
        let current = tail;
        tail -= mass;
        mass *= x / f64::from(k);
        current
    })
}

/// Σ tailₖ P(k, x)/x.
fn overlap(tails: impl Iterator<Item = f64>, x: f64) -> f64 {
    let mut sum = 0.0;
    for (a, b) in tails.zip(gamma_tails(x)) {
        if a * b <= 1e-17 * sum {
            break;
        }
        sum += a * b;
    }
    sum
}
