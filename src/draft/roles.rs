//! What each side of the rig is, and which columns measure it.

use super::clues::{Measurand, StreamClue};
use super::columns::DraftColumn;
use super::streams::{self, StreamColumns};
use crate::base::units::Dimension;
use crate::physics::thermal::{Side, Sides};

/// Columns are given by their places among the draft's.
#[derive(Clone, Debug, Default)]
pub struct SideRoles {
    pub stream: StreamColumns,
    /// Only for steam, which needs nothing else.
    pub pressure: Option<usize>,
    pub velocity: Option<usize>,
    /// The thermometers of a side that is a solid surface.
    pub wall: Vec<usize>,
    /// Its heater's power, or its volts and its amperes.
    pub heater: Vec<usize>,
    /// Whether the log has nothing of this side.
    pub is_absent: bool,
    /// The keys whose values the user has typed. An empty one is not measured.
    pub typed: Vec<(&'static str, String)>,
}

impl SideRoles {
    pub fn of_stream(stream: StreamColumns) -> Self {
        Self { stream, ..Self::default() }
    }

    pub fn temperatures(&self) -> impl Iterator<Item = usize> {
        self.stream.t_in.into_iter().chain(self.stream.t_out).chain(self.wall.iter().copied())
    }

    pub fn columns(&self) -> impl Iterator<Item = usize> {
        let others = [self.stream.flow, self.pressure, self.velocity].into_iter().flatten();
        self.temperatures().chain(others).chain(self.heater.iter().copied())
    }

    pub fn typed(&self, key: &str) -> Option<&str> {
        self.typed.iter().find(|(own, _)| *own == key).map(|(_, text)| text.as_str())
    }

    pub fn is_solid(&self) -> bool {
        !self.wall.is_empty() || !self.heater.is_empty()
    }

    pub fn flow_dimension(&self, all: &[DraftColumn]) -> Option<Dimension> {
        Some(all[self.stream.flow?].unit.as_ref()?.dimension)
    }

    pub fn is_air(&self, all: &[DraftColumn]) -> bool {
        let by_names =
            || self.medium(all).map_or(self.velocity.is_some(), |medium| medium == StreamClue::Air);
        self.typed("fluid").map_or_else(
            || self.flow_dimension(all).is_some_and(Dimension::is_standard_flow) || by_names(),
            |fluid| fluid == "air",
        )
    }

    pub fn medium(&self, all: &[DraftColumn]) -> Option<StreamClue> {
        self.columns().find_map(|at| all[at].clues.medium)
    }
}

/// The places of the columns that measure this, and are not set aside by their names.
fn measuring(all: &[DraftColumn], measured: Measurand) -> impl Iterator<Item = usize> {
    (0..all.len()).filter(move |&at| all[at].is(measured) && !all[at].clues.aside)
}

pub fn guess(all: &[DraftColumn]) -> Sides<SideRoles> {
    let found = streams::find(all);
    let mut sides = Sides::new(|side| SideRoles::of_stream(found[side]));
    let steam = measuring(all, Measurand::Pressure)
        .find(|&at| all[at].clues.medium == Some(StreamClue::Steam));
    let is_paired = |side: Side| found[side].t_in.is_some() && found[side].t_out.is_some();
    let temperatures =
        || measuring(all, Measurand::Temperature).filter(|&at| !all[at].clues.is_wall);
    match (steam, is_paired(Side::Hot), is_paired(Side::Cold)) {
        (_, true, true) => {}
        (Some(_), _, true) => sides.hot = SideRoles { pressure: steam, ..SideRoles::default() },
        (None, ..)
            if let Some(against_a_wall) = with_a_wall(all, found, temperatures().collect()) =>
        {
            sides = against_a_wall
        }
        (_, hot, cold)
            if hot != cold
                && temperatures().count() <= 2
                && measuring(all, Measurand::Flow).count() <= 1 =>
        {
            let (stream, flow) =
                (if hot { Side::Hot } else { Side::Cold }, found.hot.flow.or(found.cold.flow));
            sides[stream].stream.flow = flow;
            sides[stream.other()] = SideRoles { is_absent: true, ..SideRoles::default() };
        }
        _ => {}
    }
    if let Some(side) = Side::BOTH
        .into_iter()
        .find(|&side| sides[side].stream.t_in.is_some() && sides[side].stream.flow.is_none())
    {
        sides[side].velocity = measuring(all, Measurand::Velocity).next();
    }
    sides
}

/// Both sides, if the log is of one stream and a heater or a wall. The `others` are its other thermometers.
fn with_a_wall(
    all: &[DraftColumn],
    found: Sides<StreamColumns>,
    mut others: Vec<usize>,
) -> Option<Sides<SideRoles>> {
    let first = |measured| (0..all.len()).find(|&at| all[at].is(measured));
    let meters = || Some(vec![first(Measurand::Volts)?, first(Measurand::Amperes)?]);
    let solid = SideRoles {
        wall: (0..all.len())
            .filter(|&at| all[at].clues.is_wall && all[at].is(Measurand::Temperature))
            .collect(),
        heater: first(Measurand::Power)
            .map(|power| vec![power])
            .or_else(meters)
            .unwrap_or_default(),
        ..SideRoles::default()
    };
    let side = match (solid.wall.first(), others.first()) {
        _ if !solid.heater.is_empty() => Side::Cold,
        (Some(&wall), Some(&other)) => {
            if all[wall].mean > all[other].mean {
                Side::Cold
            } else {
                Side::Hot
            }
        }
        _ => return None,
    };
    let is_found = found[side].t_in.is_some() && found[side].t_out.is_some();
    // A power beside a stream that cools is a machine's, and no heater's.
    let is_backward = found[side.other()].t_in.is_some_and(|at| all[at].clues.end.is_some())
        && solid.wall.is_empty();
    if others.len() > 3
        && !(is_found && found[side.other()] == StreamColumns::default() && !solid.wall.is_empty())
        || is_backward
    {
        return None;
    }
    others.sort_by(|&a, &b| (side.sign() * all[a].mean).total_cmp(&(side.sign() * all[b].mean)));
    let by_value = StreamColumns {
        t_in: others.first().copied(),
        t_out: others.iter().skip(1).next_back().copied(),
        flow: None,
    };
    let flow = found[side].flow.or(found[side.other()].flow).or_else(|| {
        let flows: Vec<_> = measuring(all, Measurand::Flow).collect();
        (flows.len() == 1).then(|| flows[0])
    });
    let stream = SideRoles::of_stream(StreamColumns {
        flow,
        ..if is_found { found[side] } else { by_value }
    });
    Some(Sides::new(|own| if own == side { stream.clone() } else { solid.clone() }))
}
