//! What the user says of a parameter.

use std::str::FromStr;

use crate::base::error::{Error, Result};
use crate::base::formula::Formula;
use crate::base::text::quoted;

/// A parameter before the fit: where its search starts, or the value at which it is held.
#[derive(Clone, Debug, PartialEq)]
pub struct Guess {
    pub name: String,
    pub value: f64,
    pub fixed: bool,
}

impl Guess {
    pub fn free(name: &str, value: f64) -> Self {
        Self { name: name.to_owned(), value, fixed: false }
    }

    pub fn fixed(name: &str, value: f64) -> Self {
        Self { fixed: true, ..Self::free(name, value) }
    }

    /// A parameter that is held needs no start, and may not be given two values.
    pub fn merged(mut start: Vec<Self>, held: &[Self]) -> Result<Vec<Self>> {
        start.retain(|guess| held.iter().all(|held| held.name != guess.name));
        start.extend(held.iter().map(|held| Self::fixed(&held.name, held.value)));
        let repeats = |&(index, guess): &(usize, &Self)| {
            start[..index].iter().any(|other| other.name == guess.name)
        };
        match start.iter().enumerate().find(repeats) {
            Some((_, twice)) => {
                Err(Error::input(format!("{} is given two values", quoted(&twice.name))))
            }
            None => Ok(start),
        }
    }
}

/// `b=0.8` or `c=1/3`.
impl FromStr for Guess {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let parts = text.split_once('=').and_then(|(name, value)| {
            let formula =
                Formula::parse(value).ok().filter(|formula| formula.names().is_empty())?;
            Some(Self::free(name.trim(), formula.value(&[])))
        });
        let sound = parts.filter(|guess| !guess.name.is_empty() && guess.value.is_finite());
        sound.ok_or_else(|| {
            Error::input("expected NAME=NUMBER, with a decimal point, as in b=0.8 or c=1/3")
        })
    }
}
