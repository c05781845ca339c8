//! What a calculation can find, and the worksheet that it is written on.

mod flag;
mod table;
mod worksheet;

pub use flag::{Finding, Flag};
pub use table::Quantity;
pub use worksheet::{Detail, Line, Step, Worksheet};

impl Quantity {
    /// The results that every measured point has a column for.
    pub const OF_ANY_RIG: &[Self] = {
        use Quantity::*;
        &[
            THotIn,
            THotOut,
            TColdIn,
            TColdOut,
            MHot,
            MCold,
            QHot,
            QCold,
            Q,
            Imbalance,
            CRatio,
            Effectiveness,
            Ntu,
            Ua,
            Lmtd,
            FLmtd,
            UaLmtd,
            U,
        ]
    };

    /// The unit of its limit, which for a temperature is a difference.
    pub fn limit_unit(self) -> &'static str {
        if self.unit() == "degC" { "K" } else { self.unit() }
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|quantity| quantity.name() == name)
    }
}

/// A unit as it is set in print: `degC` as `°C`, and `m2` as `m²`.
pub fn typeset(unit: &str) -> String {
    unit.replace("deg", "°").replace("m2", "m²").replace("m3", "m³")
}

/// A value for each quantity that exists. None is ever NaN or infinite.
#[derive(Clone, Debug)]
pub struct Values([f64; Quantity::ALL.len()]);

impl Default for Values {
    fn default() -> Self {
        Self([f64::NAN; Quantity::ALL.len()])
    }
}

impl Values {
    pub fn get(&self, quantity: Quantity) -> Option<f64> {
        Some(self.0[quantity as usize]).filter(|value| value.is_finite())
    }

    /// NaN for one that does not exist, so that whatever is worked out from it does not either.
    pub fn or_nan(&self, quantity: Quantity) -> f64 {
        self.get(quantity).unwrap_or(f64::NAN)
    }

    /// A value that is not finite is one that does not exist.
    pub fn set(&mut self, quantity: Quantity, value: f64) {
        self.0[quantity as usize] = value;
    }

    /// The quantities that have a value.
    pub fn existing(&self) -> impl Iterator<Item = Quantity> {
        Quantity::ALL.iter().copied().filter(|&quantity| self.get(quantity).is_some())
    }

    /// How many exist.
    pub fn count(&self) -> usize {
        self.0.iter().filter(|value| value.is_finite()).count()
    }

    /// `combine` applied to each quantity's two values, either of which is NaN if it does not exist.
    pub fn combined(&self, other: &Self, combine: impl Fn(f64, f64) -> f64) -> Self {
        let mut combined = self.clone();
        for (value, &other) in combined.0.iter_mut().zip(&other.0) {
            *value = combine(*value, other);
        }
        combined
    }
}
