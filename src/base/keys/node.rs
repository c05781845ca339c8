//! A TOML tree in which every value remembers where it was written.

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::key::Form;
use crate::base::error::{Error, Place, Result};

#[derive(Clone, Debug)]
pub(super) struct Node {
    pub value: Value,
    pub place: Place,
}

#[derive(Clone, Debug)]
pub(super) enum Value {
    Text(String),
    Integer(i64),
    Float(f64),
    Boolean(bool),
    List(Vec<Node>),
    Table(Vec<Entry>),
}

#[derive(Clone, Debug)]
pub(super) struct Entry {
    pub key: String,
    pub key_place: Place,
    pub node: Node,
}

/// The top table of `text`, which errors will call `name`.
pub(super) fn parse(name: &str, text: &str) -> Result<Vec<Entry>> {
    let file = Place::new(name, text);
    let table = DeTable::parse(text).map_err(|error| {
        let help = match text.contains(['“', '”']) {
            _ if !text.contains('=') => "this may be a log: the rig file comes first, and `hxrig init LOG` drafts one",
            true => "use straight quotes (\"), not a word processor's curly ones",
            false => "a rig file is TOML: text, and a number with its unit, go in quotes, as in flow = \"2 kg/s\"",
        };
        let place = file.span(error.span().unwrap_or_default());
        Error::input(format!("{name} is not valid TOML: {}", error.message())).at(&place).help(help)
    })?;
    entries(table.get_ref(), &file)
}

fn entries(table: &DeTable, file: &Place) -> Result<Vec<Entry>> {
    let mut entries: Vec<_> = table.iter().collect();
    entries.sort_by_key(|(key, _)| key.span().start);
    let entries = entries.into_iter().map(|(key, value)| {
        Ok(Entry {
            key: key.get_ref().to_string(),
            key_place: file.span(key.span()),
            node: node(value, file)?,
        })
    });
    entries.collect()
}

fn node(spanned: &Spanned<DeValue>, file: &Place) -> Result<Node> {
    let place = file.span(spanned.span());
    let unusable = || Error::input("this number is not finite, or is too large").at(&place);
    let value = match spanned.get_ref() {
        DeValue::String(text) => Value::Text(text.to_string()),
        DeValue::Datetime(time) => Value::Text(time.to_string()),
        DeValue::Boolean(truth) => Value::Boolean(*truth),
        DeValue::Integer(n) => {
            Value::Integer(i64::from_str_radix(n.as_str(), n.radix()).map_err(|_| unusable())?)
        }
        DeValue::Float(x) => Value::Float(
            x.as_str().parse().ok().filter(|x: &f64| x.is_finite()).ok_or_else(unusable)?,
        ),
        DeValue::Array(items) => {
            Value::List(items.iter().map(|item| node(item, file)).collect::<Result<_>>()?)
        }
        DeValue::Table(table) => Value::Table(entries(table, file)?),
    };
    Ok(Node { value, place })
}

/// Lays `upper` over `lower`, two tables of this `form`.
pub(super) fn merge(lower: &mut Vec<Entry>, upper: Vec<Entry>, form: Form) {
    let keys = form.keys();
    let ways = |entry: &Entry| {
        keys.iter().find(|key| key.name == entry.key).into_iter().flat_map(|key| key.ways())
    };
    let given: Vec<_> = upper.iter().flat_map(ways).collect();
    lower.retain(|entry| {
        ways(entry).all(|way| given.contains(&way) || given.iter().all(|given| given.0 != way.0))
    });
    // Keys are unique within `upper`, so only those that were there before can match.
    let before = lower.len();
    for entry in upper {
        match lower[..before].iter_mut().find(|old| old.key == entry.key) {
            Some(old) => overlay(&mut old.node, entry.node, form.below(&entry.key)),
            None => lower.push(entry),
        }
    }
}

fn overlay(old: &mut Node, new: Node, form: Form) {
    match (&mut old.value, new.value) {
        (Value::Table(lower), Value::Table(upper)) => merge(lower, upper, form),
        (Value::List(items), Value::Table(upper))
            if upper.iter().all(|entry| position(entry, items).is_some()) =>
        {
            for entry in upper {
                if let Some(index) = position(&entry, items) {
                    overlay(&mut items[index], entry.node, form);
                }
            }
        }
        (Value::List(items), value @ Value::Table(_)) if items.len() == 1 => {
            overlay(&mut items[0], Node { value, ..new }, form)
        }
        (_, value) => *old = Node { value, ..new },
    }
}

/// The item that a key such as the `2` of `serial.2.port` picks out.
fn position(entry: &Entry, items: &[Node]) -> Option<usize> {
    let index = entry.key.parse::<usize>().ok()?.checked_sub(1)?;
    (index < items.len()).then_some(index)
}

pub(super) fn retain(entries: &mut Vec<Entry>, path: &[&str], keep: &dyn Fn(&str) -> bool) {
    let Some((first, rest)) = path.split_first() else {
        return entries.retain(|entry| keep(&entry.key));
    };
    for Entry { node, .. } in entries.iter_mut().filter(|entry| entry.key == *first) {
        let items = match &mut node.value {
            Value::List(items) => items.iter_mut().map(|item| &mut item.value).collect(),
            value => vec![value],
        };
        for item in items {
            if let Value::Table(inner) = item {
                retain(inner, rest, keep);
            }
        }
    }
}

pub(super) fn to_toml(entries: &[Entry]) -> toml::Table {
    entries.iter().map(|entry| (entry.key.clone(), value_to_toml(&entry.node.value))).collect()
}

fn value_to_toml(value: &Value) -> toml::Value {
    match value {
        Value::Text(text) => text.as_str().into(),
        Value::Integer(n) => (*n).into(),
        Value::Float(x) => (*x).into(),
        Value::Boolean(truth) => (*truth).into(),
        Value::List(items) => {
            toml::Value::Array(items.iter().map(|item| value_to_toml(&item.value)).collect())
        }
        Value::Table(entries) => to_toml(entries).into(),
    }
}
