//! What steadiness asks of each channel.

use super::limits::key_for;
use super::{SteadyLimits, SteadyRule};
use crate::base::text::plain;
use crate::base::units::{Dimension, Unit};
use crate::channel::{Channel, ChannelId, Conversion, Steadiness};

#[derive(Clone, Debug)]
pub struct Watch {
    pub name: String,
    pub unit: Unit,
    /// None if the channel may move as it likes.
    pub rule: Option<SteadyRule>,
    /// Whether a point needs its readings.
    pub needed: bool,
    pub is_computed: bool,
    /// The key of `[steady]` that its rule comes from, if it has no rule of its own.
    pub key: Option<&'static str>,
}

impl Watch {
    pub fn all(channels: &[Channel], limits: &SteadyLimits, conversion: &Conversion) -> Vec<Self> {
        let watch = |(index, channel): (usize, &Channel)| Self {
            name: channel.name.clone(),
            unit: conversion.unit(ChannelId(index)).clone(),
            rule: limits.rule(channel, conversion.unit(ChannelId(index))),
            needed: channel.is_needed(),
            is_computed: channel.is_computed(),
            key: key_for(conversion.unit(ChannelId(index)).dimension)
                .filter(|_| matches!(channel.steady, Steadiness::Default)),
        };
        channels.iter().enumerate().map(watch).collect()
    }

    /// Whether no window can be judged without its readings.
    pub fn is_awaited(&self) -> bool {
        self.needed && self.rule.is_some()
    }

    /// The movement that is small for this channel, by which its spikes are measured.
    pub fn scale(&self) -> SteadyRule {
        self.rule.unwrap_or(SteadyRule::Relative { fraction: 0.02, datum: 0.0 })
    }

    /// Beyond this a thermocouple is not noisy, but open for much of the time.
    pub fn most_noise(&self) -> f64 {
        if self.unit.dimension == Dimension::TEMPERATURE { 5.0 } else { f64::INFINITY }
    }

    /// An SI difference, in the channel's own unit.
    pub fn difference(&self, size: f64) -> String {
        let kelvin = self.unit.dimension == Dimension::TEMPERATURE && self.unit.factor() == 1.0;
        let symbol = if kelvin { "K" } else { self.unit.symbol() };
        format!("{} {symbol}", plain(size / self.unit.factor(), 2)).trim_end().into()
    }
}
