//! What the rest of the rig file says, for the reader of one side.

use super::passage::Passage;
use crate::physics::fluid::Fluid;

/// What becomes of the water in a stream of air.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum WaterTransfer {
    #[default]
    Condenses,
    /// To or from the other stream of air, as vapour.
    Crosses,
    Evaporates,
}

impl WaterTransfer {
    pub const ALL: [(&str, Self); 3] = [
        ("condenses", Self::Condenses),
        ("crosses", Self::Crosses),
        ("evaporates", Self::Evaporates),
    ];
}

/// What the rig file says of the side that another comes `from`.
#[derive(Clone, Debug)]
pub struct Upstream {
    /// As in `condenser.hot`.
    pub name: String,
    pub fluid: Fluid,
    pub is_humid: bool,
    /// Whether its pressure is given, and is no mere default.
    pub has_pressure: bool,
    pub may_change_phase: bool,
}

#[derive(Clone, Debug, Default)]
pub struct SideContext {
    pub upstream: Option<Upstream>,
    pub transfer: WaterTransfer,
    /// Whether the rig file describes the other side too.
    pub is_faced: bool,
    /// Whether an outlet that is not given is found from the duty, where steam's would be taken as saturated.
    pub finds_outlet: bool,
    /// The other side's, if this one is a wall.
    pub passage: Option<Passage>,
}
