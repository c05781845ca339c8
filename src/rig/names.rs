//! What each name in a formula of a point stands for.
//!
//! Results and channels come first. Every other name yields to them, so that a rig file keeps its meaning.

use super::case::Case;
use super::setup::Setup;
use crate::base::formula::{Mistake, Name, PROPERTIES};
use crate::base::list::distinct;
use crate::base::text::{quoted, suggestion};
use crate::channel::{Channel, ChannelId};
use crate::exchanger::{DUTY_PER_SPAN, Operand, is_dimension};
use crate::physics::thermal::Side;
use crate::results::{PointColumn, Quantity};

/// Before a channel's name, it means the channel whatever else has that name.
pub const CHANNEL_PREFIX: &str = "channel.";

pub struct Vocabulary<'a> {
    pub results: &'a [Quantity],
    /// Those of them that yield to a channel.
    pub yielding: &'a [Quantity],
    pub cases: &'a [Case],
}

impl Vocabulary<'_> {
    pub fn operand(&self, name: &Name, channels: &[Channel]) -> Result<Operand, Mistake> {
        let (text, mistake) =
            (name.text.as_str(), |message| Mistake::new(message, name.spans[0].clone()));
        match (self.result(text), channel(text, channels)) {
            (Some(result), Some(_)) if !self.yielding.contains(&result) => {
                Err(mistake(format!("{} is both a channel and a result, so this formula could mean either", quoted(text)))
                    .help(format!("for the channel, write {CHANNEL_PREFIX}{text}; for the result, rename the channel, and give it column = \"{text}\"")))
            }
            (_, Some(id)) => Ok(Operand::Channel(id)),
            (Some(result), None) => Ok(Operand::Result(result)),
            (None, None) => match self.further(text, channels).or(Quantity::named(text).map(Operand::Result)) {
                Some(Operand::Column(column)) if column.is_text() => {
                    Err(mistake(format!("{} is text, and a formula needs a number", quoted(text)))
                        .help("choose points by it with --where, or give its value in [cases]"))
                }
                Some(operand) => Ok(operand),
                None => Err(mistake(format!("{} is neither a result nor a channel", quoted(text))).help(self.suggestion(text, channels))),
            },
        }
    }

    pub fn result(&self, name: &str) -> Option<Quantity> {
        self.results.iter().copied().find(|result| result.name() == name)
    }

    /// What a name means that is no result's and no channel's.
    pub fn further(&self, name: &str, channels: &[Channel]) -> Option<Operand> {
        let has_dimension = |setup: &Setup| match setup.exchanger.is_provisional
            || setup.exchanger.require_size().is_err()
        {
            true => is_dimension(name),
            false => setup.exchanger.network.geometry.get(name).is_some(),
        };
        let of_flows = Operand::of_flows(name).filter(|operand| match operand {
            Operand::Property(property, _) => {
                self.setups().any(|setup| setup.streams[property.side].has_fluid())
            }
            _ => self.setups().any(|setup| !setup.has_no_side()),
        });
        let deviation = || {
            let (measured, predicted) = Quantity::paired(name.strip_suffix("_deviation")?)?;
            Some(Operand::Deviation { measured, predicted })
        };
        of_flows
            .or_else(|| channel(name.strip_prefix(CHANNEL_PREFIX)?, channels).map(Operand::Channel))
            .or_else(|| {
                PointColumn::ALL
                    .iter()
                    .copied()
                    .find(|column| column.name() == name)
                    .map(Operand::Column)
            })
            .or_else(|| self.result(name.strip_suffix("_u95")?).map(Operand::Uncertainty))
            .or_else(deviation)
            .or_else(|| self.setups().any(has_dimension).then(|| Operand::dimension(name)))
    }

    /// The SI unit of one that is not a channel.
    pub fn unit(&self, operand: &Operand) -> Option<&'static str> {
        match operand {
            Operand::Dimension(name, _) => self
                .setups()
                .find_map(|setup| setup.exchanger.network.geometry.get(name))
                .map(|(_, unit)| unit),
            _ => operand.unit(),
        }
    }

    pub fn suggestion(&self, typed: &str, channels: &[Channel]) -> String {
        let properties = Side::BOTH.map(|side| PROPERTIES.map(|symbol| format!("{symbol}_{side}")));
        let names = self.results.iter().map(|result| result.name());
        let names = names
            .chain(channels.iter().map(|channel| channel.name.as_str()))
            .chain(properties.iter().flatten().map(String::as_str))
            .chain(self.cases[0].setup.exchanger.network.geometry.names())
            .chain([DUTY_PER_SPAN]);
        suggestion(typed, "names", &distinct(names))
    }

    fn setups(&self) -> impl Iterator<Item = &Setup> {
        self.cases.iter().map(|case| &*case.setup)
    }
}

pub fn channel(name: &str, channels: &[Channel]) -> Option<ChannelId> {
    channels.iter().position(|channel| channel.name == name).map(ChannelId)
}
