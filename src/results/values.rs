//! A value for each quantity.

use super::table::Quantity;

const BUILT_IN: usize = Quantity::FIRST_RARE.slot();

/// A value for each quantity that exists. None is ever NaN or infinite.
#[derive(Clone, Debug)]
pub struct Values {
    built_in: [f64; BUILT_IN],
    /// The rare ones and the rig file's own, as far as they have been set.
    own: Vec<f64>,
}

/// Where some quantities are kept, for reading the same ones from many sets of values.
pub struct Slots(Vec<usize>);

impl Slots {
    pub fn of(quantities: &[Quantity]) -> Self {
        Self(quantities.iter().map(|quantity| quantity.slot()).collect())
    }
}

impl Default for Values {
    fn default() -> Self {
        Self { built_in: [f64::NAN; BUILT_IN], own: Vec::new() }
    }
}

impl Values {
    #[inline(always)]
    pub fn get(&self, quantity: Quantity) -> Option<f64> {
        let slot = quantity.slot();
        let value =
            if slot < BUILT_IN { self.built_in.get(slot) } else { self.own.get(slot - BUILT_IN) };
        value.copied().filter(|value| value.is_finite())
    }

    /// NaN for one that does not exist, so that whatever is worked out from it does not either.
    #[inline]
    pub fn or_nan(&self, quantity: Quantity) -> f64 {
        self.get(quantity).unwrap_or(f64::NAN)
    }

    /// A value that is not finite is one that does not exist.
    #[inline(always)]
    pub fn set(&mut self, quantity: Quantity, value: f64) {
        match quantity.slot().checked_sub(BUILT_IN) {
            None => self.built_in[quantity.slot()] = value,
            Some(index) => self.set_own(index, value),
        }
    }

    fn set_own(&mut self, index: usize, value: f64) {
        self.own.resize(self.own.len().max(index + 1), f64::NAN);
        self.own[index] = value;
    }

    /// The value in each of these `slots`, which is not finite if it does not exist.
    pub fn at(&self, slots: &Slots) -> Vec<f64> {
        let value =
            |&slot: &usize| self.built_in.get(slot).or_else(|| self.own.get(slot - BUILT_IN));
        slots.0.iter().map(|slot| value(slot).copied().unwrap_or(f64::NAN)).collect()
    }

    /// The built-in quantities that exist.
    pub fn built_in(&self) -> impl Iterator<Item = Quantity> {
        let (usual, rare) = Quantity::ALL.split_at(BUILT_IN);
        let all = usual.iter().zip(&self.built_in).chain(rare.iter().zip(&self.own));
        all.filter(|(_, value)| value.is_finite()).map(|(quantity, _)| *quantity)
    }

    /// Whether none exists.
    pub fn is_empty(&self) -> bool {
        !self.built_in.iter().chain(&self.own).any(|value| value.is_finite())
    }
}
