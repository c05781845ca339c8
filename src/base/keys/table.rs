//! One table of keys.

use super::key::{Fallback, Key};
use super::node::{Entry, Value};
use super::task::Task;
use super::{Field, KeyContext, ReadNumber};
use crate::base::error::{Error, Place, Result};
use crate::base::text::{join_and, join_or, quoted, suggestion};

#[derive(Clone)]
pub struct Table<'a> {
    /// Its dotted name; empty at the top.
    path: String,
    entries: &'a [Entry],
    place: &'a Place,
    context: &'a KeyContext,
    varies: bool,
}

impl<'a> Field<'a> {
    pub fn table(&self) -> Result<Table<'a>> {
        let (entries, context) = self.entries()?;
        Ok(Table {
            varies: self.varies,
            ..Table::new(self.path().into(), entries, self.place(), context)
        })
    }
}

impl<'a> Table<'a> {
    pub(super) fn new(
        path: String,
        entries: &'a [Entry],
        place: &'a Place,
        context: &'a KeyContext,
    ) -> Self {
        Self { path, entries, place, context, varies: false }
    }

    /// The same table, in which any number may be a channel's name.
    pub fn varying(self) -> Self {
        Self { varies: true, ..self }
    }

    /// The numbers that have been read from a [`varying`](Self::varying) table, each under its own key.
    pub fn numbers(&self) -> Vec<ReadNumber> {
        let own = |number: &ReadNumber| {
            let key = number.key.strip_prefix(&self.path)?.strip_prefix('.')?.into();
            Some(ReadNumber { key, ..*number })
        };
        self.context.numbers.borrow().iter().filter_map(own).collect()
    }

    /// Whether a number is yet to come from a channel, so that the others cannot be checked against it.
    pub fn is_provisional(&self) -> bool {
        self.context.is_provisional()
    }

    /// Whether this key's number is yet to come from a channel.
    pub fn awaits(&self, key: &Key) -> bool {
        self.context.awaits(|path| path == self.path_of(key.name))
    }

    /// Refuses any key but these, so that a slip is never silently ignored, and any two that are alternatives.
    pub fn only(&self, keys: &[Key]) -> Result<()> {
        let is_known = |entry: &&Entry| keys.iter().any(|key| key.name == entry.key);
        if let Some(stray) = self.entries.iter().find(|entry| !is_known(entry)) {
            let names: Vec<_> = keys.iter().map(|key| key.name).collect();
            return Err(Error::input(format!(
                "unknown key {} in {}",
                quoted(&stray.key),
                self.title()
            ))
            .at(&stray.key_place)
            .help(suggestion(&stray.key, "keys here", &names)));
        }
        keys.iter().filter(|&&key| key.gives.is_some() && self.has(key)).try_for_each(|given| {
            let ways: Vec<_> =
                keys.iter().copied().filter(|key| key.gives == given.gives).collect();
            self.one_of(&ways).map(drop)
        })
    }

    /// As it is given, without any default.
    pub fn get(&self, key: impl AsRef<str>) -> Option<Field<'a>> {
        self.entries.iter().find(|entry| entry.key == key.as_ref()).map(|entry| self.field(entry))
    }

    pub fn has(&self, key: impl AsRef<str>) -> bool {
        self.entries.iter().any(|entry| entry.key == key.as_ref())
    }

    /// Notes that these keys make no difference to the tasks for which this holds.
    pub fn idle_if(&self, holds: impl Fn(Task) -> bool, keys: &[impl AsRef<str>]) {
        self.context.note(|usage| {
            for key in keys {
                usage.add_idle(
                    self.path_of(key.as_ref()),
                    Task::ALL.into_iter().filter(|&task| holds(task)),
                );
            }
        });
    }

    /// Notes what the user must be told before the tasks for which this holds.
    pub fn caution_if(&self, holds: impl Fn(Task) -> bool, sentence: impl Fn() -> String) {
        let tasks = Task::ALL.into_iter().filter(|&task| holds(task));
        self.context.note(|usage| usage.cautions.extend(tasks.map(|task| (task, sentence()))));
    }

    /// Refuses dimensions that cannot be built, pointing at `key`.
    pub fn fits(&self, key: Key, is_possible: bool, fault: impl FnOnce() -> String) -> Result<()> {
        match is_possible || self.is_provisional() {
            true => Ok(()),
            false => {
                Err(self.error_at(key, fault()).help("check these dimensions, and their units"))
            }
        }
    }

    /// The value at a dotted `path` below this table.
    pub fn nested(&self, path: &str) -> Option<Field<'a>> {
        match path.split_once('.') {
            Some((table, rest)) => self.get(table)?.table().ok()?.nested(rest),
            None => self.get(path),
        }
    }

    /// Reads `key` with `read`, or its declared default if it is not there.
    pub fn read<T>(&self, key: Key, read: impl FnOnce(&Field) -> Result<T>) -> Result<T> {
        let (None, Fallback::Value(text)) = (self.get(key), key.fallback) else {
            return read(&self.require(key)?);
        };
        let value = text.parse().map(Value::Boolean).or_else(|_| text.parse().map(Value::Float));
        let value = value.unwrap_or_else(|_| Value::Text(text.into()));
        let mut field =
            Field::new(key.name, self.path_of(key.name), &value, self.place, self.context);
        field.varies = self.varies;
        read(&field)
    }

    pub fn require(&self, key: impl AsRef<str>) -> Result<Field<'a>> {
        self.get(&key).ok_or_else(|| self.lacks(&[key]))
    }

    /// Reads `key` with `read`, if it is there.
    pub fn optional<T>(
        &self,
        key: impl AsRef<str>,
        read: impl FnOnce(&Field<'a>) -> Result<T>,
    ) -> Result<Option<T>> {
        self.get(key).as_ref().map(read).transpose()
    }

    /// Whichever of these alternatives is given.
    pub fn one_of(&self, keys: &[impl AsRef<str>]) -> Result<Option<Field<'a>>> {
        let given: Vec<_> = keys.iter().filter_map(|key| self.get(key)).collect();
        match given.as_slice() {
            [.., _, last] => Err(last
                .error(format!(
                    "{} has {}",
                    self.title(),
                    join_and(given.iter().map(|field| quoted(field.key())))
                ))
                .help("they say the same thing in different ways: keep one")),
            _ => Ok(given.into_iter().next()),
        }
    }

    /// The table under `key`; an empty one if there is none.
    pub fn table(&self, key: impl AsRef<str>) -> Result<Self> {
        let key = key.as_ref();
        let empty = || Self::new(self.path_of(key), &[], self.place, self.context);
        Ok(self.optional(key, Field::table)?.unwrap_or_else(empty))
    }

    /// In the order written.
    pub fn fields(&self) -> impl Iterator<Item = Field<'a>> {
        self.entries.iter().map(|entry| self.field(entry))
    }

    /// The error for a table that has none of these keys.
    pub fn lacks(&self, keys: &[impl AsRef<str>]) -> Error {
        let keys = join_or(keys.iter().map(quoted));
        self.error(format!("{} needs {keys}", self.title()))
            .help(format!("add {keys} to {}", self.title()))
    }

    /// An error that points at the table's heading.
    pub fn error(&self, message: impl Into<String>) -> Error {
        Error::input(message).at(self.place)
    }

    /// An error that points at `key`, or at the heading if the key was left to its default.
    pub fn error_at(&self, key: impl AsRef<str>, message: impl Into<String>) -> Error {
        match self.get(key) {
            Some(field) => field.error(message),
            None => self.error(message),
        }
    }

    fn title(&self) -> String {
        match self.path.as_str() {
            "" => "the rig file".into(),
            path => format!("[{path}]"),
        }
    }

    fn path_of(&self, key: &str) -> String {
        match self.path.as_str() {
            "" => key.into(),
            path => format!("{path}.{key}"),
        }
    }

    fn field(&self, entry: &'a Entry) -> Field<'a> {
        let mut field = Field::new(
            &entry.key,
            self.path_of(&entry.key),
            &entry.node.value,
            &entry.node.place,
            self.context,
        );
        field.varies = self.varies;
        field
    }
}
