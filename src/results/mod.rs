//! What a calculation can find, and the worksheet that it is written on.

mod column;
mod finding;
mod flag;
mod note;
mod scope;
mod table;
mod values;
mod worksheet;

pub use column::PointColumn;
pub use finding::Finding;
pub use flag::Flag;
pub use note::Note;
pub use scope::{StreamScope, SurfaceScope};
pub use table::{OwnResult, Quantity};
pub use values::{Slots, Values};
pub use worksheet::{Detail, Line, Step, Working, Worksheet};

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

    /// This and the built-in results after it take no room in the values of a rig that lacks them.
    const FIRST_RARE: Self = Self::ReLp;

    /// Whether it gives way to a channel or a result of the user's that has its name.
    pub fn yields(self) -> bool {
        self >= Self::FIRST_RARE && !matches!(self, Self::Own(_))
    }

    /// Whether it is one of the rig file's own formulas.
    pub fn is_users(self) -> bool {
        matches!(self, Self::Own(own) if own.of_part.is_none())
    }

    /// The name of its part, if it is a part's.
    pub fn part(self) -> Option<&'static str> {
        Some(self.name().split_once('.').filter(|_| self.plain() != self)?.0)
    }

    /// The built-in result that a part's is; any other is itself.
    pub fn plain(self) -> Self {
        if let Self::Own(OwnResult { of_part: Some(plain), .. }) = self { *plain } else { self }
    }

    /// The unit of its limit, which for a temperature is a difference.
    pub fn u95_unit(self) -> &'static str {
        if self.unit() == "degC" { "K" } else { self.unit() }
    }

    /// The built-in quantity of this name.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|quantity| quantity.name() == name)
    }
}

/// A unit as it is set in print: `degC` as `°C`, and `m2` as `m²`.
pub fn typeset(unit: &str) -> String {
    unit.replace("deg", "°").replace("m2", "m²").replace("m3", "m³")
}

#[cfg(test)]
mod tests;
