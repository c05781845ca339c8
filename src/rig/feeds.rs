//! The conditions that each exchanger of a rig works in: the room's, and what the others feed it.

use std::mem::replace;

use super::held::{Held, HeldByAll};
use super::setup::{Setup, StreamLink};
use crate::base::units::ATMOSPHERE;
use crate::channel::Readings;
use crate::exchanger::moisture::is_tower;
use crate::physics::solve::settle;
use crate::physics::thermal::{Side, Sides};
use crate::results::Worksheet;
use crate::stream::{Conditions, StreamFeed, StreamKey};

const UNFED: Sides<StreamFeed> = Sides { hot: StreamFeed::UNKNOWN, cold: StreamFeed::UNKNOWN };

/// One set of readings, with every stream followed through the rig.
pub struct WholeRig<'a, 'r> {
    setup: &'a Setup,
    readings: Readings<'r>,
    held: &'a HeldByAll,
    /// By member; none if no stream passes between them.
    feeds: Vec<Sides<StreamFeed>>,
}

impl<'r> WholeRig<'_, 'r> {
    /// Those of one of the setup's members.
    #[inline]
    pub fn conditions(&self, member: usize) -> Conditions<'r> {
        let feeds = self.feeds.get(member).copied().unwrap_or(UNFED);
        self.setup.member(member).fed(self.readings, self.held.of(member), feeds)
    }

    /// With no log, exchangers that feed each other are rated in turn, from no duty, until their outlets settle.
    fn rate_together(&mut self, open: &[StreamLink]) {
        const MOST_ROUNDS: usize = 500;
        for &StreamLink { from, to } in open {
            let (stream, now, sheet) = (
                &self.setup.member(from.member).streams[from.side],
                &self.conditions(from.member),
                &mut Worksheet::scratch(),
            );
            self.feeds[to.member][to.side] = StreamFeed::leaving(
                &stream.completed(stream.flow(now, sheet), 0.0, now, sheet),
                0.0,
            );
        }
        for _ in 0..MOST_ROUNDS {
            let mut change = 0.0;
            for &link in open {
                let feed = self.outlet(link);
                change += (feed.enthalpy
                    - replace(&mut self.feeds[link.to.member][link.to.side], feed).enthalpy)
                    .abs();
            }
            match change {
                ..1e-7 => return,
                _ if change.is_nan() => break,
                _ => {}
            }
        }
        open.iter().for_each(|link| self.feeds[link.to.member][link.to.side] = StreamFeed::UNKNOWN);
    }

    /// What leaves the side that `link` comes from: as measured, as found by its balance, or with no log as rated.
    fn outlet(&self, StreamLink { from, .. }: StreamLink) -> StreamFeed {
        let (setup, now, sheet) = (
            self.setup.member(from.member),
            &self.conditions(from.member),
            &mut Worksheet::scratch(),
        );
        let (flows, duty) = setup.close(now, self.held.of(from.member).hot_weight, sheet);
        let (found, exchanger) = (StreamFeed::leaving(&flows[from.side], duty), &setup.exchanger);
        if found.is_known()
            || !self.readings.values.is_empty()
            || exchanger.model.is_err()
            || exchanger.require_size().is_err()
        {
            return found;
        }
        let supplies = Sides::new(|side| setup.streams[side].supply(now));
        exchanger.rate(&supplies, sheet).map_or(found, |rating| {
            let rated = rating.flows[from.side];
            let flow = match rated.bent_path().is_some() || rated.is_wet() {
                true => rated,
                false => {
                    setup.streams[from.side].completed(flows[from.side], rating.duty, now, sheet)
                }
            };
            StreamFeed::leaving(&flow, rating.duty)
        })
    }
}

impl Setup {
    /// Follows each stream from its first side. Two exchangers may feed each other, so that takes several rounds.
    #[inline]
    pub fn follow<'a, 'r>(
        &'a self,
        readings: Readings<'r>,
        held: &'a HeldByAll,
    ) -> WholeRig<'a, 'r> {
        let mut whole = WholeRig { setup: self, readings, held, feeds: Vec::new() };
        if !self.links.is_empty() {
            whole.feeds = vec![UNFED; self.others.len() + 1];
            let (mut open, mut before) = (self.links.clone(), usize::MAX);
            while open.len() < before {
                before = open.len();
                open.retain(|&link| {
                    let feed = whole.outlet(link);
                    whole.feeds[link.to.member][link.to.side] = feed;
                    !feed.is_known()
                });
            }
            if !open.is_empty() && readings.values.is_empty() {
                whole.rate_together(&open);
            }
        }
        whole
    }

    /// Its own, where no uncertainty is known.
    pub fn conditions<'r>(&self, readings: Readings<'r>) -> Conditions<'r> {
        self.follow(readings, &HeldByAll::default()).conditions(0)
    }

    #[inline]
    fn fed<'r>(
        &self,
        readings: Readings<'r>,
        held: &Held,
        feeds: Sides<StreamFeed>,
    ) -> Conditions<'r> {
        let atmosphere =
            self.ambient_pressure.as_ref().map_or(ATMOSPHERE, |pressure| pressure.value(readings));
        let (room, margins_u95) = (self.room(readings), held.margins_u95);
        let mut now = Conditions {
            readings,
            atmosphere,
            room,
            facing: f64::NAN,
            margins_u95,
            feeds,
            predicted_drops: Sides::default(),
        };
        if self.streams.hot.outline.needs_other_inlet {
            now.facing = self.streams.cold.entering(&now).temperature;
        } else if is_tower(&self.streams) {
            now.facing = self.water_outlet(now);
        }
        now
    }

    /// That of a tower. Where it is found from the air's duty, that duty rests a little on it.
    fn water_outlet(&self, now: Conditions) -> f64 {
        let found = |facing| {
            self.close(&Conditions { facing, ..now }, 0.5, &mut Worksheet::scratch()).0[Side::Hot]
                .t_out
        };
        match self.streams.hot.input(StreamKey::TOut) {
            Some(outlet) => outlet.value(now.readings),
            None => settle(found(f64::NAN), found),
        }
    }
}
