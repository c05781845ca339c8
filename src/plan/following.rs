//! Whether the channels follow their settings: those made by hand, and those that outputs drive.

use super::aim::{Aim, AimedChannel};

/// An output has changed, and its channel has yet to show it.
#[derive(Clone, Debug)]
pub(super) struct AwaitedResponse {
    pub output: String,
    pub channel: AimedChannel,
    /// When the output was changed, and the channel's level then.
    pub since: f64,
    from: f64,
    /// By how much the output was changed.
    change: f64,
}

/// A setting is left, or a channel moves, only when its reading and its recent level both say so.
/// Neither a spike nor one noisy sample counts.
#[derive(Debug)]
pub(super) struct Following {
    /// The time constant of the `levels`, in seconds.
    smoothing: f64,
    time: f64,
    levels: Vec<f64>,
    /// By output, the value that it is taken to have.
    values: Vec<f64>,
    pub responses: Vec<AwaitedResponse>,
    /// The places, among the step's settings, of those that the operator has yet to make.
    pub unmet: Vec<usize>,
}

impl Following {
    /// The outputs start with these `values`. One that is NaN may have any.
    pub fn new(values: Vec<f64>, window: f64) -> Self {
        Self {
            smoothing: window / 6.0,
            time: 0.0,
            levels: Vec::new(),
            values,
            responses: Vec::new(),
            unmet: Vec::new(),
        }
    }

    pub fn begin(&mut self, aims: &[Aim], now: f64, readings: &[f64]) {
        for aim in aims {
            let (Some(output), Some(channel)) = (aim.output, &aim.channel) else { continue };
            let change = aim.value - std::mem::replace(&mut self.values[output], aim.value);
            if change.abs() > 0.0 {
                self.responses.retain(|earlier| earlier.output != aim.name);
                let from = self.levels.get(channel.id.0).copied().unwrap_or(f64::NAN);
                self.responses.push(AwaitedResponse {
                    output: aim.name.clone(),
                    channel: channel.clone(),
                    since: now,
                    from,
                    change,
                });
            }
        }
        let is_unmet = |&place: &usize| {
            aims[place].by_hand().is_some_and(|own| !own.is_met(readings[own.id.0]))
        };
        self.unmet = (0..aims.len()).filter(is_unmet).collect();
    }

    /// `aims` are those of the running step.
    pub fn see(&mut self, aims: &[Aim], now: f64, readings: &[f64]) {
        self.levels.resize(readings.len(), f64::NAN);
        let pair = |channel: &AimedChannel| [readings[channel.id.0], self.levels[channel.id.0]];
        self.responses.retain_mut(|AwaitedResponse { channel, from, change, .. }| {
            let both = pair(channel);
            *from = if from.is_nan() { both[0] } else { *from };
            !(both.iter().all(|&x| channel.is_met(x))
                || both.iter().all(|&x| channel.has_followed(*from, *change, x)))
        });
        let is_unmet = |place: &usize| {
            aims[*place].by_hand().is_some_and(|channel| match self.unmet.contains(place) {
                true => !channel.is_met(readings[channel.id.0]),
                false => pair(channel).iter().all(|&x| channel.is_missed(x)),
            })
        };
        self.unmet = (0..aims.len()).filter(is_unmet).collect();
        let share = -((std::mem::replace(&mut self.time, now) - now) / self.smoothing).exp_m1();
        for (level, &reading) in self.levels.iter_mut().zip(readings).filter(|(_, x)| !x.is_nan()) {
            *level = if level.is_nan() { reading } else { *level + share * (reading - *level) };
        }
    }
}
