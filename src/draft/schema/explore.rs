//! Finds every key of the rig file by trying it on the reader, so that no list of keys is kept twice.
//!
//! Each example is read as it is, and then with stand-ins in every key that the reader allows there.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use toml::{Table, Value};

use crate::base::keys::{Asked, Question, survey};
use crate::rig::Rig;

/// All that the reader has asked of one key, and of those below it.
#[derive(Debug, Default)]
pub struct KeyShape {
    pub asked: Vec<Asked>,
    /// The keys that it may have, in the reader's order.
    pub keys: Vec<String>,
    pub below: BTreeMap<String, KeyShape>,
}

/// Stands for any key of a table whose keys are the user's own names.
pub const ANY: &str = "*";

impl KeyShape {
    pub fn was_asked(&self, asked: &Asked) -> bool {
        self.asked.contains(asked)
    }

    /// The one at this dotted path. A list's items have the list's own shape.
    fn at(&mut self, path: &str) -> &mut Self {
        path.split('.').filter(|key| !key.is_empty()).fold(self, |shape, key| match key {
            _ if shape.was_asked(&Asked::List) && key.parse::<usize>().is_ok() => shape,
            _ if shape.keys.is_empty() && shape.was_asked(&Asked::Entries) => {
                shape.below.entry(ANY.into()).or_default()
            }
            _ => shape.below.entry(key.into()).or_default(),
        })
    }

    fn learn(&mut self, questions: &[Question]) {
        for (path, asked) in questions {
            let shape = self.at(path);
            match asked {
                Asked::Keys(keys) => {
                    let new: Vec<_> =
                        keys.iter().filter(|key| !shape.keys.contains(key)).cloned().collect();
                    shape.keys.extend(new);
                }
                _ if !shape.was_asked(asked) => shape.asked.push(asked.clone()),
                _ => {}
            }
        }
    }
}

fn questions(file: &Table) -> Vec<Question> {
    survey(|| drop(Rig::parse(&[&file.to_string()])))
}

/// `file` with `value` at this dotted path, where a number picks an item of a list.
fn with(file: &Table, path: &str, value: Value) -> Option<Table> {
    let mut root = Value::Table(file.clone());
    let slot = path.split('.').try_fold(&mut root, |within, key| match within {
        Value::Array(items) => items.get_mut(key.parse::<usize>().ok()?.checked_sub(1)?),
        Value::Table(table) => Some(table.entry(key).or_insert_with(|| Table::new().into())),
        _ => None,
    })?;
    *slot = value;
    root.as_table().cloned()
}

/// The shape of the whole rig file.
pub fn explore(examples: impl IntoIterator<Item = Table>) -> KeyShape {
    let (mut root, mut tried) = (KeyShape::default(), BTreeSet::new());
    let mut files: VecDeque<_> = examples.into_iter().map(|file| (file, None)).collect();
    while let Some((file, changed)) = files.pop_front() {
        let asked = questions(&file);
        root.learn(&asked);
        let is_new =
            |path: &str| changed.as_deref().is_none_or(|changed: &str| path.starts_with(changed));
        for (path, asked) in asked.iter().filter(|(path, _)| is_new(path)) {
            let mut try_at = |path: &str, value: Value, within: &str| {
                files.extend(with(&file, path, value).map(|file| (file, Some(within.to_owned()))));
            };
            match asked {
                Asked::Keys(keys) => {
                    for key in keys.iter().filter(|&key| {
                        tried.insert((general(&root, path), keys.len(), key.clone()))
                    }) {
                        let path =
                            if path.is_empty() { key.clone() } else { format!("{path}.{key}") };
                        for stand_in in [Value::from("?"), Value::from(false), Table::new().into()]
                        {
                            try_at(&path, stand_in, &path);
                        }
                    }
                }
                Asked::Choice(words) => {
                    for word in words
                        .iter()
                        .filter(|&word| tried.insert((general(&root, path), 0, word.clone())))
                    {
                        try_at(
                            path,
                            word.as_str().into(),
                            path.rsplit_once('.').map_or("", |(table, _)| table),
                        );
                    }
                }
                Asked::Entries
                    if root.at(path).keys.is_empty()
                        && tried.insert((general(&root, path), 0, ANY.into())) =>
                {
                    let path = format!("{path}.name");
                    for stand_in in [Value::from("?"), Value::from(false), Table::new().into()] {
                        try_at(&path, stand_in, &path);
                    }
                }
                _ => {}
            }
        }
    }
    root
}

/// A dotted path without the user's own names, and without the numbers of a list's items.
fn general(root: &KeyShape, path: &str) -> String {
    let (mut shape, mut keys) = (root, Vec::new());
    for key in path.split('.') {
        if let Some((key, below)) =
            shape.below.get_key_value(key).or(shape.below.get_key_value(ANY))
        {
            keys.push(key.as_str());
            shape = below;
        }
    }
    keys.join(".")
}
