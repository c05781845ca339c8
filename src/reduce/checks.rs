//! The flags that only a point's uncertainties can settle.

use super::point::Point;
use crate::base::stats::quadrature;
use crate::physics::thermal::Side;
use crate::results::{Finding, Flag, Note, Quantity as Q, StreamScope};
use crate::rig::Rig;
use crate::stream::{SideKind, WaterTransfer};

pub(super) fn against_uncertainties(point: &mut Point, rig: &Rig) {
    let is_stated = point.setup.bare_channels(&rig.channels).next().is_none();
    let mut found = of_one(point, is_stated);
    for part in rig.parts() {
        let notes = point.part(part).into_iter().flat_map(|own| of_one(&own, is_stated));
        found.extend(notes.map(|note| note.in_part(&part.name)));
    }
    found.into_iter().for_each(|note| Finding::add(&mut point.findings, note));
}

/// `is_stated` tells whether every channel in a duty has an uncertainty.
fn of_one(point: &Point, is_stated: bool) -> Vec<Note> {
    let found =
        Side::BOTH.into_iter().flat_map(|side| [no_flow(point, side), crossing(point, side)]);
    found
        .chain([
            unexplained_imbalance(point).filter(|_| is_stated),
            negative_pinch(point),
            below_wet_bulb(point),
        ])
        .chain([point.setup.exchanger.review(&point.values, &point.u95)])
        .flatten()
        .collect()
}

/// Whether the exchanger itself has one of these `flags`, whatever the rig's parts have.
fn has_own(point: &Point, flags: [Flag; 2]) -> bool {
    point.findings.iter().any(|finding| flags.contains(&finding.flag) && !finding.is_of_parts())
}

fn below_wet_bulb(point: &Point) -> Option<Note> {
    let by = -point.values.get(Q::Approach)?;
    (by > point.u95.get(Q::Approach).unwrap_or(0.0)).then_some(Note::BelowWetBulb { by })
}

/// A meter with nothing in it reads its own noise, which is as often above zero as below.
fn no_flow(point: &Point, side: Side) -> Option<Note> {
    let quantity = StreamScope::of(side).flow;
    let (flow, limit) = (point.values.get(quantity)?, point.u95.get(quantity)?);
    (0.0 < flow && flow < limit && point.setup.streams[side].inputs.is_metered())
        .then_some(Note::FlowInNoise { side, flow, u95: limit })
}

/// No stream can leave beyond the other's inlet, whatever the mean duty says.
fn crossing(point: &Point, side: Side) -> Option<Note> {
    let (outlet, inlet) = (StreamScope::of(side).t_out, StreamScope::of(side.other()).t_in);
    let beyond = side.sign() * (point.values.get(outlet)? - point.values.get(inlet)?);
    let is_explained = has_own(point, [Flag::WrongDirection, Flag::WetSurface])
        || point.setup.exchanger.transfer == WaterTransfer::Evaporates
        || point.setup.streams[side].outline.kind == SideKind::Saturated;
    if beyond <= 0.0 || is_explained {
        return None;
    }
    let shifts = point.effects.on(outlet).zip(point.effects.on(inlet));
    let limit = quadrature(shifts.map(|((_, outlet), (_, inlet))| outlet - inlet));
    (beyond > limit).then_some(Note::BeyondInlet { side, by: beyond })
}

/// Heat would have to flow from cold to hot somewhere inside.
fn negative_pinch(point: &Point) -> Option<Note> {
    let pinch = point
        .values
        .get(Q::Pinch)
        .filter(|_| !has_own(point, [Flag::WrongDirection, Flag::BeyondMaxEffectiveness]))?;
    (-pinch > point.u95.get(Q::Pinch).unwrap_or(0.0)).then_some(Note::NegativePinch { by: -pinch })
}

/// An imbalance that passes the rule, and that the instruments cannot account for.
fn unexplained_imbalance(point: &Point) -> Option<Note> {
    /// Chance alone goes this far beyond a 95 % limit at one point in 300.
    const MARGIN: f64 = 1.5;
    let (imbalance, limit) = (point.values.get(Q::Imbalance)?.abs(), point.u95.get(Q::Imbalance)?);
    let is_beyond =
        limit > 0.0 && MARGIN * limit < imbalance && imbalance < point.setup.accept.balance;
    is_beyond.then_some(Note::Unexplained { size: imbalance, u95: limit })
}
