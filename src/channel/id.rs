//! A channel's place in the rig, and the one way to find it by name.

use crate::base::error::{Error, Result};
use crate::base::keys::Field;
use crate::base::text::{quoted, suggestion};

/// A channel's position in the rig's list, and so in every sample.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ChannelId(pub usize);

impl ChannelId {
    /// The channel called `name`. An error says that `asker`, a key or a flag, named it.
    pub fn named(name: &str, names: &[&str], asker: &str) -> Result<Self> {
        names.iter().position(|other| *other == name).map(Self).ok_or_else(|| {
            Error::input(format!(
                "{} names {}, which is not a channel",
                quoted(asker),
                quoted(name)
            ))
            .help(
                suggestion(name, "channels", names)
                    + "\nif it is not in [channels] yet, add it there",
            )
        })
    }

    /// As [`named`](Self::named), for a name that is written in `field` or is its key.
    pub fn named_in(field: &Field, name: &str, names: &[&str]) -> Result<Self> {
        Self::named(name, names, field.path()).map_err(|error| error.at(field.place()))
    }

    /// The channel that `field` names; none if it holds a constant.
    pub fn or_constant(field: &Field, names: &[&str]) -> Result<Option<Self>> {
        let is_number = |text: &str| {
            text.trim_start().starts_with(|c: char| c.is_ascii_digit() || "+-−.".contains(c))
        };
        let name = field.as_text().filter(|text| names.contains(text) || !is_number(text));
        name.map(|name| Self::named_in(field, name, names)).transpose()
    }
}
