//! The flags that only a point's uncertainties can settle.

use super::point::Point;
use crate::base::stats::quadrature;
use crate::channel::Channel;
use crate::physics::thermal::Side;
use crate::results::{Finding, Flag, Note, Quantity as Q, StreamScope};
use crate::stream::SideKind;

pub(super) fn against_uncertainties(point: &mut Point, channels: &[Channel]) {
    let found =
        Side::BOTH.into_iter().flat_map(|side| [no_flow(point, side), crossing(point, side)]);
    let found: Vec<_> = found
        .chain([unexplained_imbalance(point, channels), negative_pinch(point)])
        .chain([point.setup.exchanger.review(&point.values, &point.u95)])
        .flatten()
        .collect();
    found.into_iter().for_each(|note| Finding::add(&mut point.findings, note));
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
    let is_explained = point
        .findings
        .iter()
        .any(|finding| matches!(finding.flag, Flag::WrongDirection | Flag::WetSurface))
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
    let pinch = point.values.get(Q::Pinch).filter(|_| {
        point.findings.iter().all(|finding| {
            !matches!(finding.flag, Flag::WrongDirection | Flag::BeyondMaxEffectiveness)
        })
    })?;
    (-pinch > point.u95.get(Q::Pinch).unwrap_or(0.0)).then_some(Note::NegativePinch { by: -pinch })
}

/// An imbalance that passes the rule, and that the instruments cannot account for.
fn unexplained_imbalance(point: &Point, channels: &[Channel]) -> Option<Note> {
    /// Chance alone goes this far beyond a 95 % limit at one point in 300.
    const MARGIN: f64 = 1.5;
    let (imbalance, limit) = (point.values.get(Q::Imbalance)?.abs(), point.u95.get(Q::Imbalance)?);
    let is_beyond =
        limit > 0.0 && MARGIN * limit < imbalance && imbalance < point.setup.accept.balance;
    (is_beyond && point.setup.bare_channels(channels).next().is_none())
        .then_some(Note::Unexplained { size: imbalance, u95: limit })
}
