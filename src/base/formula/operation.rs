//! The operators and functions of a formula, each with its derivatives.

use std::f64::consts::LN_10;

#[derive(Clone, Copy, Debug)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Least,
    Greatest,
}

impl Operator {
    #[inline]
    pub fn value(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide => a / b,
            Self::Power => a.powf(b),
            // A missing value must stay missing, and Rust's `min` would pass over it.
            Self::Least | Self::Greatest if a.is_nan() || b.is_nan() => f64::NAN,
            Self::Least => a.min(b),
            Self::Greatest => a.max(b),
        }
    }

    /// The result, and its derivatives by `a` and by `b`.
    pub fn apply(self, a: f64, b: f64) -> (f64, [f64; 2]) {
        let value = self.value(a, b);
        let slopes = match self {
            Self::Add => [1.0, 1.0],
            Self::Subtract => [1.0, -1.0],
            Self::Multiply => [b, a],
            Self::Least | Self::Greatest => [f64::from(value == a), f64::from(value != a)],
            Self::Divide => [1.0 / b, -a / b / b],
            // The limits at a = 0, where the general forms would be 0 × ∞.
            Self::Power => [
                if b == 0.0 { 0.0 } else { b * a.powf(b - 1.0) },
                if value == 0.0 { 0.0 } else { value * a.ln() },
            ],
        };
        (value, slopes)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Function {
    pub name: &'static str,
    pub value: fn(f64) -> f64,
    pub slope: fn(f64) -> f64,
}

/// Angles are in radians.
pub const FUNCTIONS: [Function; 14] = [
    Function::new("exp", f64::exp, f64::exp),
    Function::new("ln", f64::ln, f64::recip),
    Function::new("log10", f64::log10, |x| 1.0 / (x * LN_10)),
    Function::new("sqrt", f64::sqrt, |x| 0.5 / x.sqrt()),
    Function::new("abs", f64::abs, f64::signum),
    Function::new("sin", f64::sin, f64::cos),
    Function::new("cos", f64::cos, |x| -x.sin()),
    Function::new("tan", f64::tan, |x| x.cos().powi(-2)),
    Function::new("asin", f64::asin, |x| 1.0 / (1.0 - x * x).sqrt()),
    Function::new("acos", f64::acos, |x| -1.0 / (1.0 - x * x).sqrt()),
    Function::new("atan", f64::atan, |x| 1.0 / (1.0 + x * x)),
    Function::new("sinh", f64::sinh, f64::cosh),
    Function::new("cosh", f64::cosh, f64::sinh),
    Function::new("tanh", f64::tanh, |x| x.cosh().powi(-2)),
];

impl Function {
    pub const NEGATE: Self = Self::new("-", |x| -x, |_| -1.0);

    const fn new(name: &'static str, value: fn(f64) -> f64, slope: fn(f64) -> f64) -> Self {
        Self { name, value, slope }
    }

    /// In any case, and with `arctan` for `atan`.
    pub fn named(name: &str) -> Option<Self> {
        let name = name.to_lowercase().replacen("arc", "a", 1);
        FUNCTIONS.into_iter().find(|function| function.name == name)
    }
}
