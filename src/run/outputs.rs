//! How a plan has left its outputs, in words.

use crate::base::error::{Error, Result};
use crate::base::text::{join_and, quoted};
use crate::instrument::output::{Fate, Output, Switchboard};

pub struct OutputFates<'a> {
    outputs: &'a [Output],
    /// By output; none if nothing was ever written.
    fates: Option<Vec<Fate>>,
}

impl<'a> OutputFates<'a> {
    pub fn of(board: &'a Switchboard) -> Self {
        Self { outputs: &board.outputs, fates: board.fates() }
    }

    /// In the order in which they are made safe.
    pub fn each(&self) -> impl Iterator<Item = (&'a Output, &Fate)> {
        self.outputs.iter().zip(self.fates.as_deref().unwrap_or_default()).rev()
    }

    /// What follows the name of `output`.
    pub fn describe(&self, output: &Output, fate: &Fate) -> String {
        let safe = output.shown(output.safe);
        match fate {
            Fate::Owed => format!("has not been given its safe value of {safe}"),
            Fate::Confirmed => format!("is confirmed at its safe value of {safe}"),
            Fate::Sent => format!("was only sent its safe value of {safe}: nothing confirms it"),
            Fate::Doubtful(why) => format!("was sent its safe value of {safe}, but {why}"),
            Fate::Failed(why) => format!("failed to take its safe value of {safe}: {why}"),
            Fate::Left(other) => {
                format!(
                    "is left as it was, since {} may not be safe",
                    quoted(&self.outputs[*other].name)
                )
            }
        }
    }

    fn named(&self, output: &Output, fate: &Fate) -> String {
        format!("{} {}", quoted(&output.name), self.describe(output, fate))
    }

    /// A line on each output.
    pub fn lines(&self) -> Vec<String> {
        self.each().map(|(output, fate)| self.named(output, fate)).collect()
    }

    /// A line on them all.
    pub fn verdict(&self) -> Option<String> {
        Some(match (self.outcome(), &self.fates) {
            _ if self.outputs.is_empty() => return None,
            (Err(error), _) => format!("ALARM: {error}"),
            (Ok(()), None) => "no output was written".into(),
            (Ok(()), Some(_)) => "every output has been given its safe value".into(),
        })
    }

    /// An error if any output may not be safe.
    pub fn outcome(&self) -> Result<()> {
        let (mut unwritten, mut others) = (Vec::new(), Vec::new());
        for (output, fate) in self.each().filter(|(_, fate)| !fate.is_safe()) {
            let attempt = format!("{} to {}", quoted(&output.name), output.shown(output.safe));
            match fate {
                Fate::Failed(why) => unwritten.push(format!("{attempt} ({why})")),
                Fate::Owed => unwritten.push(attempt),
                _ => others.push(self.named(output, fate)),
            }
        }
        if unwritten.is_empty() && others.is_empty() {
            return Ok(());
        }
        if unwritten.is_empty() {
            return Err(Error::nothing(format!("CHECK THE RIG: {}", others.join("; "))).help(
                "give each output a `reply` or a `read_back`, so that hxrig can confirm it",
            ));
        }
        others.insert(0, format!("hxrig could not set {}", join_and(unwritten)));
        Err(Error::not_safe(format!(
            "THE RIG MAY NOT BE SAFE: {}. CHECK THE RIG",
            others.join("; ")
        ))
        .help("go to the rig now, and make it safe by hand"))
    }
}
