//! One table of keys.

use super::node::Entry;
use super::survey::{self, Asked};
use super::{Field, Tolerances};
use crate::base::error::{Error, Place, Result};
use crate::base::text::{join_and, join_or, quoted, suggestion};

#[derive(Clone)]
pub struct Table<'a> {
    /// Its dotted name; empty at the top.
    path: String,
    entries: &'a [Entry],
    place: &'a Place,
    tolerances: &'a Tolerances,
    varies: bool,
}

impl<'a> Field<'a> {
    pub fn table(&self) -> Result<Table<'a>> {
        let (entries, tolerances) = self.entries()?;
        Ok(Table {
            varies: self.varies,
            ..Table::new(self.path().into(), entries, self.place(), tolerances)
        })
    }
}

impl<'a> Table<'a> {
    pub(super) fn new(
        path: String,
        entries: &'a [Entry],
        place: &'a Place,
        tolerances: &'a Tolerances,
    ) -> Self {
        Self { path, entries, place, tolerances, varies: false }
    }

    /// The same table, in which any number may be a channel's name.
    pub fn varying(self) -> Self {
        Self { varies: true, ..self }
    }

    /// Whether a number is yet to come from a channel, so that the others cannot be checked against it.
    pub fn is_provisional(&self) -> bool {
        self.tolerances.is_provisional()
    }

    /// Refuses any key but these, so that a slip is never silently ignored.
    pub fn only(&self, keys: &[&str]) -> Result<()> {
        survey::note(&self.path, || Asked::Keys(keys.iter().map(|&key| key.into()).collect()));
        match self.entries.iter().find(|entry| !keys.contains(&entry.key.as_str())) {
            None => Ok(()),
            Some(stray) => {
                Err(Error::input(format!("unknown key {} in {}", quoted(&stray.key), self.title()))
                    .at(&stray.key_place)
                    .help(suggestion(&stray.key, "keys here", keys)))
            }
        }
    }

    pub fn get(&self, key: &str) -> Option<Field<'a>> {
        self.entries.iter().find(|entry| entry.key == key).map(|entry| self.field(entry))
    }

    /// The value at a dotted `path` below this table.
    pub fn nested(&self, path: &str) -> Option<Field<'a>> {
        match path.split_once('.') {
            Some((table, rest)) => self.get(table)?.table().ok()?.nested(rest),
            None => self.get(path),
        }
    }

    pub fn require(&self, key: &str) -> Result<Field<'a>> {
        self.get(key).ok_or_else(|| self.lacks(&[key]))
    }

    /// Reads `key` with `read`, if it is there.
    pub fn optional<T>(
        &self,
        key: &str,
        read: impl FnOnce(&Field<'a>) -> Result<T>,
    ) -> Result<Option<T>> {
        self.get(key).as_ref().map(read).transpose()
    }

    /// Whichever of these alternatives is given.
    pub fn one_of(&self, keys: &[&str]) -> Result<Option<Field<'a>>> {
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
    pub fn table(&self, key: &str) -> Result<Self> {
        let empty = || Self::new(self.path_of(key), &[], self.place, self.tolerances);
        Ok(self.optional(key, Field::table)?.unwrap_or_else(empty))
    }

    /// In the order written.
    pub fn fields(&self) -> impl Iterator<Item = Field<'a>> {
        survey::note(&self.path, || Asked::Entries);
        self.entries.iter().map(|entry| self.field(entry))
    }

    /// The error for a table that has none of these keys.
    pub fn lacks(&self, keys: &[&str]) -> Error {
        let keys = join_or(keys.iter().map(quoted));
        self.error(format!("{} needs {keys}", self.title()))
            .help(format!("add {keys} to {}", self.title()))
    }

    /// An error that points at the table's heading.
    pub fn error(&self, message: impl Into<String>) -> Error {
        Error::input(message).at(self.place)
    }

    /// An error that points at `key`, or at the heading if the key was left to its default.
    pub fn error_at(&self, key: &str, message: impl Into<String>) -> Error {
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
        let mut field =
            Field::new(&entry.key, self.path_of(&entry.key), &entry.node, self.tolerances);
        field.varies = self.varies;
        field
    }
}
