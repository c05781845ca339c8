//! Which columns are the streams' inlets, outlets and flows.
//!
//! Every way to fill those six roles gets a score, as a logarithm of its odds: for what the names
//! say, for temperatures that are possible, and for an energy balance that closes. A column gets a
//! role only if most of the odds are with it, so a chance agreement among many columns settles nothing.

use std::collections::HashMap;

use super::clues::{End, Measurand, StreamClue};
use super::columns::DraftColumn;
use crate::base::units::Dimension;
use crate::physics::thermal::{Side, Sides};

/// The share of the odds that a column needs.
const LIKELY: f64 = 0.7;
/// The most columns that are tried, the best named first.
const MOST_TEMPERATURES: usize = 16;
const MOST_FLOWS: usize = 5;
/// Scores further than this below the best add nothing to the odds.
const NEGLIGIBLE: f64 = 18.0;
/// A smaller difference of temperatures has no sure sign.
const SLIGHT: f64 = 0.5;

/// One stream's columns, by their places.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct StreamColumns {
    pub t_in: Option<usize>,
    pub t_out: Option<usize>,
    pub flow: Option<usize>,
}

#[derive(Clone, Debug)]
struct StreamTrial {
    columns: StreamColumns,
    score: f64,
    /// At each moment, the logarithms of its change in temperature and of its flow.
    logs: Vec<[f64; 2]>,
    /// The logarithm of its heat capacity for each unit of flow; none if that unit is not known.
    capacity: Option<f64>,
}

pub fn find(all: &[DraftColumn]) -> Sides<StreamColumns> {
    let best = |score: fn(&DraftColumn) -> Option<f64>, most: usize| {
        let scored = (0..all.len()).filter_map(|at| Some((at, score(&all[at])?)));
        let mut scored: Vec<_> = scored.collect();
        let named = |&(at, score): &(usize, f64)| score + f64::from(all[at].clues.end.is_some());
        scored.sort_by(|a, b| named(b).total_cmp(&named(a)));
        scored.truncate(most);
        scored
    };
    let (temperatures, flows) =
        (best(as_temperature, MOST_TEMPERATURES), best(as_flow, MOST_FLOWS));
    let trials = Sides::new(|side| trials(all, side, &temperatures, &flows));
    let (mut odds, mut total) = (HashMap::<_, f64>::new(), 0.0);
    for hot in &trials.hot {
        for (cold, score) in
            trials.cold.iter().filter_map(|cold| Some((cold, together(all, hot, cold)?)))
        {
            let roles = [hot, cold]
                .into_iter()
                .flat_map(|own| [own.columns.t_in, own.columns.t_out, own.columns.flow]);
            roles.enumerate().for_each(|role| *odds.entry(role).or_default() += score.exp());
            total += score.exp();
        }
    }
    let likely = |role: usize| {
        odds.iter().find(|((own, _), odds)| *own == role && **odds > LIKELY * total)?.0.1
    };
    Sides::new(|side| {
        let [t_in, t_out, flow] = [0, 1, 2].map(|role| likely(side.pick(0, 3) + role));
        StreamColumns { t_in, t_out, flow }
    })
}

/// The hot duty less the cold, as a share of their mean, at the usual moment. The fluids are taken as water or air.
pub fn imbalance(all: &[DraftColumn], streams: Sides<StreamColumns>) -> Option<f64> {
    let [hot, cold] = Side::BOTH.map(|side| trial(all, side, streams[side], 0.0));
    let ratio = centre_and_spread(duty_ratios(&hot, &cold))?.0 + capacity_ratio(&hot, &cold)?;
    Some(2.0 * (ratio / 2.0).tanh())
}

fn as_temperature(column: &DraftColumn) -> Option<f64> {
    let score = match (column.is(Measurand::Temperature), &column.unit) {
        (true, Some(_)) => 1.5,
        (false, Some(_)) => return None,
        (true, None) if column.clues.says_temperature => 1.5,
        (true, None) => 0.0,
        (false, None) if column.clues.says_temperature => 0.0,
        (false, None) if column.clues.measured.is_none() => -3.0,
        (false, None) => return None,
    };
    (column.mean > -200.0).then(|| score - penalty(column))
}

fn as_flow(column: &DraftColumn) -> Option<f64> {
    let score = match (column.clues.measured, &column.unit) {
        (Some(Measurand::Flow), _) if column.clues.says_temperature => 0.0,
        (Some(Measurand::Flow), _) => 3.0,
        (None, None) => -4.0,
        _ => return None,
    };
    (column.mean >= 0.0 || column.clues.stream().is_some()).then(|| score - penalty(column))
}

fn penalty(column: &DraftColumn) -> f64 {
    if column.clues.aside || column.clues.is_wall { 7.0 } else { 0.0 }
}

/// Those for one side that are worth trying. It may also have no temperatures, or no flow.
fn trials(
    all: &[DraftColumn],
    side: Side,
    temperatures: &[(usize, f64)],
    flows: &[(usize, f64)],
) -> Vec<StreamTrial> {
    let own = side.pick(StreamClue::Hot, StreamClue::Cold);
    let for_side =
        |at: usize| all[at].clues.side.map_or(0.0, |named| if named == own { 1.5 } else { -2.5 });
    let for_end = |at: usize, end| {
        all[at].clues.end.map_or(0.0, |named| if named == end { 1.5 } else { -2.5 })
    };
    let mut pairs = vec![(None, 0.0)];
    for &(inlet, a) in temperatures {
        for &(outlet, b) in temperatures.iter().filter(|(outlet, _)| *outlet != inlet) {
            let (first, second) = (&all[inlet].clues, &all[outlet].clues);
            let alike = match (first.stream(), second.stream()) {
                (Some(one), Some(other)) if one != other => -3.0,
                _ if first.end.is_some() && first.stem == second.stem => 1.5,
                _ => 0.0,
            };
            let change = side.sign() * (all[outlet].mean - all[inlet].mean);
            let way = if change < -SLIGHT {
                -12.0
            } else if change < 0.0 {
                -1.5
            } else {
                0.0
            };
            let named = for_end(inlet, End::Inlet)
                + for_end(outlet, End::Outlet)
                + for_side(inlet)
                + for_side(outlet);
            pairs.push((Some([inlet, outlet]), a + b + named + alike + way));
        }
    }
    let mut scored = Vec::new();
    for (pair, score) in pairs {
        let (t_in, t_out) = (pair.map(|[inlet, _]| inlet), pair.map(|[_, outlet]| outlet));
        scored.push((StreamColumns { t_in, t_out, flow: None }, score));
        for &(flow, own) in flows {
            let belongs = match (t_in.map(|at| all[at].clues.medium), all[flow].clues.medium) {
                (None, _) => -2.0 - 2.0 * f64::from(all[flow].clues.side.is_none()),
                (Some(Some(medium)), Some(other)) if medium != other => -5.0,
                _ if t_in.is_some_and(|at| {
                    all[at].clues.end.is_some() && all[at].clues.shares_a_word(&all[flow].clues)
                }) =>
                {
                    1.5
                }
                (Some(Some(_)), Some(_)) => 1.5,
                _ => 0.0,
            };
            scored.push((
                StreamColumns { t_in, t_out, flow: Some(flow) },
                score + own + for_side(flow) + belongs,
            ));
        }
    }
    let best = scored.iter().map(|(_, score)| *score).fold(0.0, f64::max);
    let is_worth = |(columns, score): &(StreamColumns, f64)| {
        *score > (best - NEGLIGIBLE).max(-NEGLIGIBLE / 2.0) || columns.t_in.is_none()
    };
    scored
        .into_iter()
        .filter(is_worth)
        .map(|(columns, score)| trial(all, side, columns, score))
        .collect()
}

fn trial(all: &[DraftColumn], side: Side, columns: StreamColumns, score: f64) -> StreamTrial {
    let StreamColumns { t_in: Some(inlet), t_out: Some(outlet), flow: Some(flow) } = columns else {
        return StreamTrial { columns, score, logs: Vec::new(), capacity: None };
    };
    let moments = all[inlet].series.iter().zip(&all[outlet].series).zip(&all[flow].series);
    let logs = moments
        .map(|((t_in, t_out), flow)| [(side.sign() * (t_out - t_in)).ln(), flow.ln()])
        .collect();
    let is_air =
        [inlet, outlet, flow].iter().any(|&at| all[at].clues.medium == Some(StreamClue::Air));
    // In J/K for each kilogram, or each cubic metre.
    let capacity = all[flow].unit.as_ref().map(|unit| {
        match (unit.dimension == Dimension::MASS_FLOW, is_air) {
            (true, false) => 4180.0,
            (false, false) if !unit.dimension.is_standard_flow() => 4.14e6,
            (true, true) => 1007.0,
            (false, _) => 1170.0,
        }
    });
    StreamTrial { columns, score, logs, capacity: capacity.map(f64::ln) }
}

/// The score of two streams in one rig; none if they share a column.
fn together(all: &[DraftColumn], hot: &StreamTrial, cold: &StreamTrial) -> Option<f64> {
    let (h, c) = (hot.columns, cold.columns);
    let used = [h.t_in, h.t_out, h.flow, c.t_in, c.t_out, c.flow];
    if (1..used.len()).any(|at| used[at].is_some() && used[..at].contains(&used[at])) {
        return None;
    }
    let mut score = hot.score + cold.score;
    if let [Some(hot_in), Some(hot_out), _, Some(cold_in), Some(cold_out), _] =
        used.map(|at| at.map(|at| all[at].mean))
    {
        if hot_out < cold_in - SLIGHT || cold_out > hot_in + SLIGHT {
            return Some(score - 12.0);
        }
        // With nothing else to go by: the outlets seldom cross, and flows are listed hot first.
        score -= 1.3 * f64::from(cold_out > hot_out)
            + 2.0 * f64::from(c.flow.is_some() && h.flow > c.flow);
    }
    Some(score + closure(hot, cold).unwrap_or(0.0))
}

fn duty_ratios<'a>(hot: &'a StreamTrial, cold: &'a StreamTrial) -> impl Iterator<Item = f64> {
    hot.logs.iter().zip(&cold.logs).map(|(hot, cold)| hot[0] + hot[1] - cold[0] - cold[1])
}

/// Flows that both lack a unit are taken to have the same.
fn capacity_ratio(hot: &StreamTrial, cold: &StreamTrial) -> Option<f64> {
    (hot.capacity.is_some() == cold.capacity.is_some())
        .then(|| hot.capacity.unwrap_or(0.0) - cold.capacity.unwrap_or(0.0))
}

/// How much it speaks for these streams that their duties agree, and keep their ratio when the flows change theirs.
fn closure(hot: &StreamTrial, cold: &StreamTrial) -> Option<f64> {
    let (centre, spread) = centre_and_spread(duty_ratios(hot, cold))?;
    let agreement = capacity_ratio(hot, cold)
        .map_or(0.0, |ratio| 1.7 * (0.3 / (centre + ratio).abs().max(0.02)).ln().max(0.0));
    let flow_ratios = || hot.logs.iter().zip(&cold.logs).map(|(hot, cold)| hot[1] - cold[1]);
    let constancy = (centre_and_spread(flow_ratios())?.1 / (1.5 * spread.max(0.005))).ln();
    if constancy <= 0.0 {
        return Some(agreement);
    }
    let mut ratios: Vec<_> = flow_ratios().filter(|ratio| ratio.is_finite()).collect();
    ratios.sort_by(f64::total_cmp);
    ratios.dedup_by(|next, last| *next - *last < 0.05);
    Some(agreement + (constancy * (ratios.len() - 1).min(5) as f64).min(12.0))
}

/// The median, and how far from it three quarters of the values lie; none if half are unknown.
fn centre_and_spread(values: impl Iterator<Item = f64>) -> Option<(f64, f64)> {
    let mut values: Vec<_> = values.collect();
    let count = values.len();
    values.retain(|value| value.is_finite());
    let known = Some(values.len()).filter(|known| 2 * known > count)?;
    let centre = *values.select_nth_unstable_by(known / 2, f64::total_cmp).1;
    values.iter_mut().for_each(|value| *value = (*value - centre).abs());
    Some((centre, *values.select_nth_unstable_by(known * 3 / 4, f64::total_cmp).1))
}
