//! What a command does with a rig.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Task {
    Reduce,
    /// A reduction, with the model's predictions beside it.
    Compare,
    /// A reduction, and a search for the cause of its imbalances.
    Diagnose,
    /// A reduction, and a Wilson plot of its points.
    Wilson,
    /// A reduction, and a rating by a model that is fitted to its points.
    Verify,
    Rate,
    Size,
}

impl Task {
    pub const ALL: [Self; 7] = [
        Self::Reduce,
        Self::Diagnose,
        Self::Wilson,
        Self::Compare,
        Self::Verify,
        Self::Rate,
        Self::Size,
    ];

    /// Whether it works from readings.
    pub fn measures(self) -> bool {
        !matches!(self, Self::Rate | Self::Size)
    }

    /// Whether it uses the exchanger's model.
    pub fn predicts(self) -> bool {
        matches!(self, Self::Compare | Self::Verify | Self::Rate | Self::Size)
    }
}
