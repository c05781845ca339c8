//! A run's state → what the screen shows. It works on the screen's thread, in the screen's time.

pub mod campaign;
mod plan;
mod verdict;

use std::sync::Arc;

use super::Snapshot;
use super::snapshot::{Campaign, ChannelView, Figures, LinkView, PartBalance, Tone};
use crate::base::list::distinct;
use crate::base::text::{ABSENT, fixed, plain, significant};
use crate::base::units::Dimension;
use crate::channel::{ChannelId, Role, Signal};
use crate::instrument::live::{LinkState, Speed};
use crate::output::points::of_parts;
use crate::output::units::ShownUnit;
use crate::plan::{Aim, PlanProgress, StepWait};
use crate::reduce::{Origin, Point, Reducer};
use crate::results::Quantity as Q;
use crate::rig::{PartResults, Rig, Setup};
use crate::run::ReadingSource;
use crate::run::links::{LinkStatus, describe};
use crate::run::points::{RecordedPoint, dated};
use crate::run::session::RunState;
use crate::steady::{Condition, Phase, SteadyRule};
use crate::stream::StreamKey;

pub struct Presenter {
    reducer: Arc<Reducer>,
    /// The same with the model's values, if the exchanger has a model.
    comparer: Option<Reducer>,
    origin: Arc<Origin>,
    source: String,
    is_paced: bool,
    /// The points, and what was last made of them.
    campaign: Option<(Arc<Vec<RecordedPoint>>, Arc<Campaign>)>,
}

impl Presenter {
    /// `source` names the feed.
    pub fn new(reducer: Arc<Reducer>, origin: Arc<Origin>, source: &str, is_paced: bool) -> Self {
        let comparer = Reducer::comparing(reducer.rig()).ok();
        Self { reducer, comparer, origin, source: source.into(), is_paced, campaign: None }
    }

    /// `speed` is none while the feed is paused.
    pub fn present(&mut self, state: RunState, speed: Option<Speed>) -> Snapshot {
        let campaign = self.campaign(&state.entries);
        let rig = self.reducer.rig();
        let reduce = |plateau| self.reducer.point(state.next_number, self.origin.clone(), plateau);
        let live = state.plateau.clone().map(|plateau| reduce(dated(plateau, &state.entries)));
        let modelled = self
            .comparer
            .as_ref()
            .zip(live.as_ref())
            .map(|(comparer, live)| comparer.values_at(live, &live.means()));
        let setup = live.as_ref().map_or(rig.as_written(), |live| &live.setup).clone();
        let has = |quantity: &Q| {
            live.iter()
                .chain(state.entries.iter().map(|entry| &*entry.point))
                .any(|point| point.values.get(*quantity).is_some())
        };
        let limited = rig.measured_limits().map(|(_, limit)| limit.result);
        let usual = rig.headlines().live.iter().chain(&rig.own_results.quantities).copied();
        let parts = [Q::Q, Q::Ua].into_iter().flat_map(|plain| of_parts(rig, plain));
        let mut results = distinct(limited.chain(usual).chain(parts));
        // One that this rig does not give is left out, once the readings show which it does.
        if has(&Q::Q) || of_parts(rig, Q::Q).any(|duty| has(&duty)) {
            results.retain(has);
        }
        Snapshot {
            title: rig.name.clone(),
            source: match speed {
                _ if !self.is_paced => self.source.clone(),
                Some(speed) => format!("{} at {speed}", self.source),
                None => format!("{}, PAUSED", self.source),
            },
            is_paced: self.is_paced,
            time: state.time,
            samples: state.samples,
            verdict: plan::verdict(&state, verdict::of(&state, live.as_ref(), rig), rig),
            channels: (0..rig.channels.len()).map(|index| self.channel(&state, index)).collect(),
            awaited: awaited(&state),
            untyped: state.untyped.clone(),
            window: rig.steady.window,
            live: live.map(|Point { values, u95, .. }| Figures { values, u95 }).unwrap_or_default(),
            live_span: match state.status.phase {
                _ if state.untyped.is_some() => "last point",
                Phase::Steady { .. } => "while steady",
                _ => "just now",
            },
            model_effectiveness: modelled.and_then(|values| values.get(Q::EffectivenessModel)),
            balance_limit: setup.accept.balance,
            parts: part_balances(rig, &setup),
            results,
            has_balance: setup.has_balance(),
            plan: state.plan,
            campaign,
            links: state.links.all.iter().filter(|_| !self.is_paced).map(link_view).collect(),
            traffic: state.links.traffic.into(),
            recording: state.recording,
            alarms: state.alarms,
            events: state.events,
        }
    }

    fn campaign(&mut self, entries: &Arc<Vec<RecordedPoint>>) -> Arc<Campaign> {
        self.campaign.take_if(|(known, _)| !Arc::ptr_eq(known, entries));
        let fresh = || (entries.clone(), Arc::new(campaign::of(entries, &self.reducer)));
        self.campaign.get_or_insert_with(fresh).1.clone()
    }

    fn channel(&self, state: &RunState, index: usize) -> ChannelView {
        let (rig, id) = (self.reducer.rig(), ChannelId(index));
        let (channel, own) = (&rig.channels[index], self.origin.conversion.unit(id));
        let is_signal = channel.signal != Signal::Direct;
        let is_by_hand = match state.untyped {
            Some(_) => !channel.is_computed(),
            None => state.supplies[index] != ReadingSource::Instrument && !is_signal,
        };
        let aims = state.plan.iter().flat_map(|plan| plan.itinerary.columns());
        // What the operator types or sets stays in the unit of the gauge.
        let is_handled = is_by_hand || aims.filter_map(Aim::by_hand).any(|aimed| aimed.id == id);
        let unit = if is_handled { ShownUnit::exactly(own) } else { ShownUnit::of_channel(own) };
        let history: Vec<_> =
            state.history.of(index).map(|(time, mean)| (time, unit.value(mean))).collect();
        let reading = state.readings[index];
        let rule = rig.steady.rule(channel, own);
        let level = state.history.of(index).last().map_or(0.0, |(_, mean)| mean);
        let limit = unit.difference(rule.map_or(0.0, |rule| rule.limit(level)));
        let streams =
            rig.as_written().members().flat_map(|own| [&own.streams.hot, &own.streams.cold]);
        let mut temperatures = streams.flat_map(|stream| {
            stream.channels(&[StreamKey::TIn, StreamKey::TOut, StreamKey::Wall])
        });
        ChannelView {
            name: channel.name.clone(),
            unit: unit.symbol.to_string(),
            value: match (unit.value(reading), rule) {
                _ if reading.is_nan() => ABSENT.into(),
                (value, Some(SteadyRule::Unchanged)) => plain(value, 4),
                (value, Some(SteadyRule::Absolute(_))) if value.abs() < 1e6 => {
                    fixed(value, (1.0 - limit.log10().floor()).clamp(0.0, 6.0) as i32)
                }
                (value, _) => significant(value, 4),
            },
            health: health(state, index),
            history,
            least_range: limit,
            is_temperature: temperatures.any(|other| other == id)
                || channel.has_role(Role::Recorded) && own.dimension == Dimension::TEMPERATURE,
            is_by_hand,
            is_signal,
        }
    }
}

fn part_balances(rig: &Rig, setup: &Setup) -> Vec<PartBalance> {
    let balance = |part: &PartResults| {
        let own = setup.member(setup.place_of(&part.name)?);
        let imbalance = part.get(Q::Imbalance).filter(|_| own.has_balance());
        Some(PartBalance { name: part.name.clone(), imbalance, limit: own.accept.balance })
    };
    rig.parts().iter().filter_map(balance).collect()
}

/// The channel that the operator is asked to set, or else the one that is slowest to settle.
fn awaited(state: &RunState) -> Option<usize> {
    if let Some(untyped) = &state.untyped {
        return untyped.first().copied();
    }
    match (&state.plan, state.status.phase) {
        (Some(PlanProgress { wait: StepWait::Operator(unmet), itinerary, step, .. }), _) => {
            Some(itinerary.steps[*step].get(*unmet.first()?)?.by_hand()?.id.0)
        }
        (_, Phase::Settling { channel, .. }) => Some(channel),
        _ => None,
    }
}

fn health(state: &RunState, channel: usize) -> (Tone, String) {
    let (status, reading, supply) =
        (&state.status.channels[channel], state.readings[channel], state.supplies[channel]);
    let arrow = if status.rising { '↑' } else { '↓' };
    let (tone, words) = match status.condition {
        _ if state.untyped.as_ref().is_some_and(|all| all.contains(&channel)) => {
            (Tone::Waiting, "to type")
        }
        _ if state.untyped.is_some() => (Tone::Neutral, ""),
        _ if reading.is_nan() => (Tone::Bad, "no reading"),
        _ if state.links.are_all_down() => (Tone::Bad, "stale"),
        Condition::Missing(_) => (Tone::Bad, "patchy"),
        _ if status.frozen => (Tone::Bad, "frozen"),
        Condition::Moving { allowed: 0.0, .. } => (Tone::Waiting, "changed"),
        Condition::Moving { .. } => return (Tone::Waiting, format!("{arrow} moving")),
        _ if matches!(supply, ReadingSource::Hand(_)) => (Tone::Good, "by hand"),
        Condition::Steady { .. } => (Tone::Good, "steady"),
        Condition::Unwatched => (Tone::Neutral, ""),
    };
    (tone, words.into())
}

fn link_view(link: &LinkStatus) -> LinkView {
    let tone = match link.state {
        Some(LinkState::Receiving | LinkState::Mute) => Tone::Good,
        None | Some(LinkState::Listening) => Tone::Waiting,
        Some(LinkState::Silent | LinkState::Down(_)) => Tone::Bad,
    };
    let state = (tone, link.state.as_ref().map_or("opening".into(), describe));
    LinkView { name: link.name.clone(), state, received: link.received, rejected: link.rejected }
}
