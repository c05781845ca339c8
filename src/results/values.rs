//! A value for each quantity.

use super::table::Quantity;

const BUILT_IN: usize = Quantity::ALL.len();

/// A value for each quantity that exists. None is ever NaN or infinite.
#[derive(Clone, Debug)]
pub struct Values {
    built_in: [f64; BUILT_IN],
    /// The rig file's own results, as far as they have been set.
    own: Vec<f64>,
}

impl Default for Values {
    fn default() -> Self {
        Self { built_in: [f64::NAN; BUILT_IN], own: Vec::new() }
    }
}

impl Values {
    #[inline]
    pub fn get(&self, quantity: Quantity) -> Option<f64> {
        let slot = quantity.slot();
        let value = self.built_in.get(slot).or_else(|| self.own.get(slot - BUILT_IN));
        value.copied().filter(|value| value.is_finite())
    }

    /// NaN for one that does not exist, so that whatever is worked out from it does not either.
    #[inline]
    pub fn or_nan(&self, quantity: Quantity) -> f64 {
        self.get(quantity).unwrap_or(f64::NAN)
    }

    /// A value that is not finite is one that does not exist.
    #[inline]
    pub fn set(&mut self, quantity: Quantity, value: f64) {
        match quantity.slot().checked_sub(BUILT_IN) {
            None => self.built_in[quantity.slot()] = value,
            Some(index) => {
                self.own.resize(self.own.len().max(index + 1), f64::NAN);
                self.own[index] = value;
            }
        }
    }

    /// How many exist.
    pub fn count(&self) -> usize {
        let count = |values: &[f64]| values.iter().filter(|value| value.is_finite()).count();
        count(&self.built_in) + count(&self.own)
    }

    /// `combine` applied to each quantity's two values, either of which is NaN if it does not exist.
    pub fn combined(&self, other: &Self, combine: impl Fn(f64, f64) -> f64) -> Self {
        let own = |values: &Self, index| values.own.get(index).copied().unwrap_or(f64::NAN);
        let tail = 0..self.own.len().max(other.own.len());
        Self {
            built_in: std::array::from_fn(|slot| {
                combine(self.built_in[slot], other.built_in[slot])
            }),
            own: tail.map(|index| combine(own(self, index), own(other, index))).collect(),
        }
    }
}
