//! Polynomials, by Horner's rule.

/// c₀ + c₁x + c₂x² + …
#[inline(always)]
pub fn polynomial(coefficients: &[f64], x: f64) -> f64 {
    coefficients.iter().rfold(0.0, |sum, c| sum * x + c)
}
