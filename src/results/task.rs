//! What a command does with a rig.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Task {
    Reduce,
    /// A reduction, with the model's predictions beside it.
    Compare,
    Rate,
    Size,
}

impl Task {
    pub const ALL: [Self; 4] = [Self::Reduce, Self::Compare, Self::Rate, Self::Size];

    /// Whether it works from readings.
    pub fn measures(self) -> bool {
        matches!(self, Self::Reduce | Self::Compare)
    }

    /// Whether it uses the exchanger's model.
    pub fn predicts(self) -> bool {
        self != Self::Reduce
    }
}
