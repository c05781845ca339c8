//! A run's state → what the screen shows. It works on the screen's thread, in the screen's time.

pub mod campaign;
mod verdict;

use std::sync::Arc;

use crate::run::ReadingSource;
use crate::run::links::{LinkStatus, describe};
use crate::run::points::RecordedPoint;
use crate::run::session::RunState;
use crate::stream::StreamKey;

use super::Snapshot;
use super::snapshot::{Campaign, ChannelView, Figures, LinkView, Tone};
use crate::base::text::{ABSENT, fixed, plain, significant};
use crate::channel::{ChannelId, Signal};
use crate::instrument::live::{LinkState, Speed};
use crate::reduce::{Origin, Point, Reducer};
use crate::results::{Quantity as Q, typeset};
use crate::steady::{Condition, Phase, SteadyRule};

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
        let reduce =
            |plateau| self.reducer.point(state.entries.len() + 1, self.origin.clone(), plateau);
        let live = state.plateau.clone().map(reduce);
        let modelled = self
            .comparer
            .as_ref()
            .zip(live.as_ref())
            .map(|(comparer, live)| comparer.values_at(live, &live.means()));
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
            verdict: verdict::of(&state, live.as_ref(), rig),
            channels: (0..rig.channels.len()).map(|index| self.channel(&state, index)).collect(),
            awaited: if let Phase::Settling { channel, .. } = state.status.phase {
                Some(channel)
            } else {
                None
            },
            window: rig.steady.window,
            live: live
                .map(|Point { values, limits, .. }| Figures { values, limits })
                .unwrap_or_default(),
            live_span: if let Phase::Steady { .. } = state.status.phase {
                "while steady"
            } else {
                "just now"
            },
            model_effectiveness: modelled.and_then(|values| values.get(Q::EffectivenessModel)),
            balance_limit: rig.setup.accept.balance,
            results: rig.setup.headlines().live,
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
        let (channel, unit) = (&rig.channels[index], self.origin.calibration.unit(id));
        let history: Vec<_> =
            state.history.of(index).map(|(time, mean)| (time, unit.express(mean))).collect();
        let reading = state.readings[index];
        let rule = rig.steady.rule(channel, unit);
        let level = state.history.of(index).last().map_or(0.0, |(_, mean)| mean);
        let limit = rule.map_or(0.0, |rule| rule.limit(level)) / unit.factor();
        let streams = [&rig.setup.streams.hot, &rig.setup.streams.cold];
        let mut temperatures = streams
            .into_iter()
            .flat_map(|stream| stream.channels(&[StreamKey::TIn, StreamKey::TOut]));
        ChannelView {
            name: channel.name.clone(),
            unit: typeset(unit.symbol()),
            value: match (unit.express(reading), rule) {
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
            is_temperature: temperatures.any(|other| other == id),
            is_by_hand: state.supplies[index] != ReadingSource::Instrument
                && channel.signal == Signal::Direct,
        }
    }
}

fn health(state: &RunState, channel: usize) -> (Tone, String) {
    let (status, reading, supply) =
        (&state.status.channels[channel], state.readings[channel], state.supplies[channel]);
    let arrow = if status.rising { '↑' } else { '↓' };
    let (tone, words) = match status.condition {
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
        Some(LinkState::Receiving) => Tone::Good,
        None | Some(LinkState::Listening) => Tone::Waiting,
        Some(LinkState::Silent | LinkState::Down(_)) => Tone::Bad,
    };
    let state = (tone, link.state.as_ref().map_or("opening".into(), describe));
    LinkView { name: link.name.clone(), state, received: link.received, rejected: link.rejected }
}
