//! What a reduction settles once for a point, and then holds while its errors are nudged.

use crate::exchanger::{AS_THEY_ARE, FilmFactors};
use crate::physics::thermal::Sides;
use crate::stream::Margins;

/// For one exchanger.
#[derive(Clone, Copy, Debug)]
pub struct Held {
    /// The hot duty's share in a weighted duty.
    pub hot_weight: f64,
    /// The uncertainties of each side's margins, and of those between the sides.
    pub margins_u95: Sides<Margins>,
    pub between_u95: Margins,
    pub factors: FilmFactors,
}

/// For each of a setup's [members](super::Setup::members).
#[derive(Clone, Debug, Default)]
pub struct HeldByAll {
    first: Held,
    /// As far as they have been set.
    others: Vec<Held>,
}

const USUAL: Held = Held {
    hot_weight: 0.5,
    margins_u95: Sides { hot: [0.0; 3], cold: [0.0; 3] },
    between_u95: [0.0; 3],
    factors: AS_THEY_ARE,
};

impl Default for Held {
    fn default() -> Self {
        USUAL
    }
}

impl HeldByAll {
    pub fn of(&self, member: usize) -> &Held {
        member.checked_sub(1).map_or(&self.first, |other| self.others.get(other).unwrap_or(&USUAL))
    }

    pub fn of_mut(&mut self, member: usize) -> &mut Held {
        let Some(other) = member.checked_sub(1) else { return &mut self.first };
        self.others.resize(self.others.len().max(member), USUAL);
        &mut self.others[other]
    }
}
