//! The flags that only a point's uncertainties can settle.

use super::point::Point;
use crate::base::stats::quadrature;
use crate::base::text::{fixed, percent, with_limit};
use crate::channel::Channel;
use crate::physics::thermal::Side;
use crate::results::{Finding, Flag, Quantity as Q};

pub(super) fn against_limits(point: &mut Point, channels: &[Channel]) {
    let found =
        Side::BOTH.into_iter().flat_map(|side| [no_flow(point, side), crossing(point, side)]);
    let found: Vec<_> = found
        .chain([unexplained_imbalance(point, channels), negative_pinch(point)])
        .flatten()
        .collect();
    for (flag, sentence) in found {
        Finding::add(&mut point.findings, flag, sentence);
    }
    if let Some(note) = point.setup.exchanger.review(&point.values, &point.limits) {
        Finding::add(&mut point.findings, note.flag(), note.to_string());
    }
}

/// A meter with nothing in it reads its own noise, which is as often above zero as below.
fn no_flow(point: &Point, side: Side) -> Option<(Flag, String)> {
    let quantity = side.pick(Q::MHot, Q::MCold);
    let (flow, limit) = (point.values.get(quantity)?, point.limits.get(quantity)?);
    (0.0 < flow && flow < limit && point.setup.streams[side].inputs.is_metered()).then(|| {
        (
            Flag::NoFlow,
            format!(
                "The {side} flow, {} kg/s, is within its uncertainty of zero.",
                with_limit(flow, limit)
            ),
        )
    })
}

/// No stream can leave beyond the other's inlet, whatever the mean duty says.
fn crossing(point: &Point, side: Side) -> Option<(Flag, String)> {
    let (outlet, inlet) = side.pick((Q::THotOut, Q::TColdIn), (Q::TColdOut, Q::THotIn));
    let beyond = side.sign() * (point.values.get(outlet)? - point.values.get(inlet)?);
    let is_explained = point
        .findings
        .iter()
        .any(|finding| matches!(finding.flag, Flag::WrongDirection | Flag::WetSurface))
        || point.setup.streams[side].is_isothermal() && !point.setup.streams[side].follows_path();
    if beyond <= 0.0 || is_explained {
        return None;
    }
    let shifts = point.effects.on(outlet).zip(point.effects.on(inlet));
    let limit = quadrature(shifts.map(|((_, outlet), (_, inlet))| outlet - inlet));
    (beyond > limit).then(|| {
        let (way, other) = (side.pick("colder", "hotter"), side.other());
        let sentence = format!("The {side} stream leaves {} K {way} than the {other} stream enters, which no exchanger can do.", fixed(beyond, 2));
        (Flag::BeyondMaxEffectiveness, sentence)
    })
}

/// Heat would have to flow from cold to hot somewhere inside.
fn negative_pinch(point: &Point) -> Option<(Flag, String)> {
    let pinch = point.values.get(Q::Pinch).filter(|_| {
        point.findings.iter().all(|finding| {
            !matches!(finding.flag, Flag::WrongDirection | Flag::BeyondMaxEffectiveness)
        })
    })?;
    (-pinch > point.limits.get(Q::Pinch).unwrap_or(0.0)).then(|| {
        let sentence = format!("Inside the exchanger the hot side would be {} K colder than the cold: check the pressure, which may be a gauge pressure, and the `arrangement`.", fixed(-pinch, 2));
        (Flag::WrongDirection, sentence)
    })
}

/// An imbalance that passes the rule, and that the instruments cannot account for.
fn unexplained_imbalance(point: &Point, channels: &[Channel]) -> Option<(Flag, String)> {
    /// Chance alone goes this far beyond a 95 % limit at one point in 300.
    const MARGIN: f64 = 1.5;
    let (imbalance, limit) =
        (point.values.get(Q::Imbalance)?.abs(), point.limits.get(Q::Imbalance)?);
    let is_beyond =
        limit > 0.0 && MARGIN * limit < imbalance && imbalance < point.setup.accept.balance;
    (is_beyond && point.setup.bare_channels(channels).next().is_none()).then(|| {
        let (imbalance, limit) = (percent(imbalance), percent(limit));
        let sentence = format!("The duties differ by {imbalance}, but the instruments' uncertainties explain only {limit}: heat is lost, or an instrument is worse than stated.");
        (Flag::BalanceBeyondLimits, sentence)
    })
}
