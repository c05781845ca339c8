//! Typed reading of TOML keys, with errors that point at the line.

mod field;
mod node;
mod table;

use std::cell::RefCell;

pub use field::Field;
use node::Entry;
pub use node::Rivals;
pub use table::Table;

use super::error::{Error, Place, Result};
use super::text::quoted;

/// One or more TOML texts, laid over each other.
#[derive(Clone, Debug)]
pub struct Document {
    entries: Vec<Entry>,
    start: Place,
}

impl Document {
    pub fn parse(name: &str, text: &str) -> Result<Self> {
        Ok(Self { entries: node::parse(name, text)?, start: Place::new(name, text) })
    }

    /// Reads `key=value`, where a value that is not TOML is taken for text.
    pub fn assignment(name: &str, text: &str) -> Result<Self> {
        let halves = text.split_once('=').map(|(key, value)| (key.trim(), value.trim()));
        let Some((key, value)) = halves.filter(|(key, _)| !key.is_empty()) else {
            return Err(Error::input(format!("{name} needs KEY=VALUE, but got {}", quoted(text)))
                .help(format!("for example, {name} exchanger.arrangement=parallel")));
        };
        let as_text = || Self::parse(name, &format!("{key} = {}", toml::Value::from(value)));
        match value.contains('#') && !value.starts_with(['"', '\'', '[', '{']) {
            true => as_text(),
            false => Self::parse(name, &format!("{key} = {value}")).or_else(|_| as_text()),
        }
    }

    /// Lays `upper` over this. Tables merge, and a key displaces any of its `rivals` beneath it.
    pub fn merge(&mut self, upper: Self, rivals: &[Rivals]) {
        node::merge(&mut self.entries, upper.entries, rivals, 0);
    }

    /// Lays this over `lower`.
    pub fn extend(&mut self, lower: Self, rivals: &[Rivals]) {
        let upper = std::mem::replace(&mut self.entries, lower.entries);
        node::merge(&mut self.entries, upper, rivals, 0);
    }

    pub fn remove(&mut self, key: &str) {
        self.entries.retain(|entry| entry.key != key);
    }

    pub fn root<'a>(&'a self, tolerances: &'a Tolerances) -> Table<'a> {
        Table::new(String::new(), &self.entries, &self.start, tolerances)
    }

    pub fn to_toml(&self) -> toml::Table {
        node::to_toml(&self.entries)
    }
}

/// A constant that was given with a limit.
#[derive(Clone, Debug, PartialEq)]
pub struct Tolerance {
    pub key: String,
    /// The 95 % limit, in SI.
    pub limit: f64,
}

/// Notes each constant that is read with a `±`, and can move it.
///
/// Reading a document again with one constant moved shows what that constant does to a result, so
/// any key can carry a limit without its reader knowing.
#[derive(Debug, Default)]
pub struct Tolerances {
    found: RefCell<Vec<Tolerance>>,
    /// In units of each limit, in the order in which the constants are read.
    shifts: Vec<f64>,
}

impl Tolerances {
    pub fn shifted(shifts: Vec<f64>) -> Self {
        Self { found: RefCell::default(), shifts }
    }

    pub fn into_found(self) -> Vec<Tolerance> {
        self.found.into_inner()
    }

    /// How far to move the constant at `key`.
    fn shift(&self, key: &str, limit: f64) -> f64 {
        let mut found = self.found.borrow_mut();
        let index = found.iter().position(|known| known.key == key).unwrap_or_else(|| {
            found.push(Tolerance { key: key.into(), limit });
            found.len() - 1
        });
        self.shifts.get(index).map_or(0.0, |shift| shift * limit)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::units::Dimension;

    fn merged(lower: &str, assignments: &[&str]) -> toml::Table {
        let mut document = Document::parse("rig.toml", lower).unwrap();
        for text in assignments {
            document.merge(
                Document::assignment("--set", text).unwrap(),
                &[Rivals { table: &["cold"], sets: &[&["flow"], &["nozzles"]] }],
            );
        }
        document.to_toml()
    }

    #[test]
    fn an_assignment_overrides_one_key_and_displaces_its_rivals() {
        let found = merged(
            "[cold]\nfluid = 'air'\nrows = 1\nnozzles = { open = 2 }",
            &["cold.flow=2 kg/s", "cold.rows=4", "name=7 # b"],
        );
        assert_eq!(
            found,
            "name = '7 # b'\n[cold]\nfluid = 'air'\nrows = 4\nflow = '2 kg/s'".parse().unwrap()
        );
    }

    #[test]
    fn keys_are_rivals_only_in_their_own_table() {
        let found = merged("channels.flow.unit = 'gpm'", &["channels.nozzles.column=2"]);
        assert_eq!(found, "channels = { flow.unit = 'gpm', nozzles.column = 2 }".parse().unwrap());
    }

    #[test]
    fn an_assignment_reaches_into_a_list() {
        let found = merged("[[serial]]\nbaud = 1\n[[serial]]\nbaud = 2", &["serial.2.port=COM3"]);
        assert_eq!(
            found,
            "[[serial]]\nbaud = 1\n[[serial]]\nbaud = 2\nport = 'COM3'".parse().unwrap()
        );
        let found = merged("[[serial]]\nbaud = 1", &["serial.port=COM3"]);
        assert_eq!(found, "[[serial]]\nbaud = 1\nport = 'COM3'".parse().unwrap());
    }

    #[test]
    fn a_constant_with_a_limit_is_noted_and_can_be_moved() {
        let document = Document::parse("rig.toml", "a = '1 m'\nb = '2 m ± 25 %'").unwrap();
        let tolerances = Tolerances::shifted(vec![-1.0]);
        let read = |key| {
            document.root(&tolerances).require(key).unwrap().value(Dimension::LENGTH).unwrap()
        };
        assert_eq!((read("a"), read("b"), read("b")), (1.0, 1.5, 1.5));
        assert_eq!(tolerances.into_found(), [Tolerance { key: "b".into(), limit: 0.5 }]);
    }

    #[test]
    fn deep_nesting_is_refused_without_overflowing_the_stack() {
        for text in
            [format!("a = {}", "[".repeat(100_000)), format!("{}a = 1", "a.".repeat(100_000))]
        {
            assert!(Document::parse("rig.toml", &text).is_err());
        }
    }
}
