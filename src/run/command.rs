//! What the operator can ask of a run.

use crate::base::error::{Error, Result};
use crate::base::text::quoted;
use crate::channel::{ChannelId, channel_names};
use crate::plan::PlanCommand;
use crate::rig::Rig;

/// Points and channels are counted from 0.
#[derive(Clone, Debug, PartialEq)]
pub enum RunCommand {
    Capture,
    ToggleDiscard(usize),
    Annotate(usize, String),
    /// A number as an instrument would send it.
    SetChannel(usize, f64),
    Plan(PlanCommand),
    TogglePause,
    Faster,
    Slower,
    Quit,
}

impl RunCommand {
    /// The command that `--hand` gives, as in `barometer=87.2`.
    pub fn hand_reading(rig: &Rig, text: &str) -> Result<Self> {
        let parts = text
            .split_once('=')
            .and_then(|(name, number)| Some((name.trim(), number.trim().parse::<f64>().ok()?)));
        let (name, number) = parts.filter(|(_, number)| number.is_finite()).ok_or_else(|| {
            Error::input(format!("--hand cannot be {}", quoted(text)))
                .help("give a channel and a number in its own unit, as in barometer=87.2")
        })?;
        let ChannelId(channel) = ChannelId::named(name, &channel_names(&rig.channels), "--hand")?;
        if rig.channels[channel].is_computed() {
            return Err(Error::input(format!(
                "--hand cannot set {}, which has a `formula`",
                quoted(name)
            ))
            .help("set the channels that the formula uses"));
        }
        Ok(Self::SetChannel(channel, number))
    }
}
