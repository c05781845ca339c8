//! Typed reading of TOML keys, with errors that point at the line.

mod context;
mod field;
mod key;
mod node;
mod table;
mod task;

pub use context::{KeyContext, KeyUsage, ReadNumber, Setting, Tolerance};
pub use field::Field;
pub(crate) use key::keys;
pub use key::{Fallback, Form, Key, forms};
use node::Entry;
pub use table::Table;
pub use task::Task;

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

    /// Lays `upper` over this. Tables merge, and a key displaces its alternatives in the `form`.
    pub fn merge(&mut self, upper: Self, form: Form) {
        node::merge(&mut self.entries, upper.entries, form);
    }

    /// Lays this over `lower`.
    pub fn extend(&mut self, lower: Self, form: Form) {
        let upper = std::mem::replace(&mut self.entries, lower.entries);
        node::merge(&mut self.entries, upper, form);
    }

    pub fn remove(&mut self, key: &str) {
        self.entries.retain(|entry| entry.key != key);
    }

    /// Keeps only these keys of the table at this `path`, or of each table in a list there.
    pub fn retain(&mut self, path: &[&str], keep: &dyn Fn(&str) -> bool) {
        node::retain(&mut self.entries, path, keep);
    }

    /// Makes a list of the value of `key`, in which each text is replaced by the document that `load` gives for it.
    pub fn inline(
        &mut self,
        key: &str,
        mut load: impl FnMut(&str, &Place) -> Result<Self>,
    ) -> Result<()> {
        let Some(Entry { node, .. }) = self.entries.iter_mut().find(|entry| entry.key == key)
        else {
            return Ok(());
        };
        let mut items = match &node.value {
            node::Value::List(items) => items.clone(),
            _ => vec![node.clone()],
        };
        for item in &mut items {
            if let node::Value::Text(text) = &item.value {
                let Self { entries, start } = load(text, &item.place)?;
                *item = node::Node { value: node::Value::Table(entries), place: start };
            }
        }
        node.value = node::Value::List(items);
        Ok(())
    }

    pub fn root<'a>(&'a self, context: &'a KeyContext) -> Table<'a> {
        Table::new(String::new(), &self.entries, &self.start, context)
    }

    /// The table at this `path` of keys, as a document of its own.
    pub fn below(&self, path: &[&str]) -> Option<Self> {
        let entries = path.iter().try_fold(&self.entries, |entries, key| {
            match &entries.iter().find(|entry| entry.key == *key)?.node.value {
                node::Value::Table(inner) => Some(inner),
                _ => None,
            }
        })?;
        Some(Self { entries: entries.clone(), start: self.start.clone() })
    }

    /// One that gives the key at this `path` the value of `field`.
    pub fn setting(path: &[&str], field: &Field) -> Self {
        let place = field.place().clone();
        let wrap = |node, key: &&str| node::Node {
            value: node::Value::Table(vec![Entry {
                key: (*key).into(),
                key_place: place.clone(),
                node,
            }]),
            place: place.clone(),
        };
        let entries = match path.iter().rev().fold(field.node(), wrap).value {
            node::Value::Table(entries) => entries,
            _ => Vec::new(),
        };
        Self { entries, start: place }
    }

    pub fn to_toml(&self) -> toml::Table {
        node::to_toml(&self.entries)
    }
}
