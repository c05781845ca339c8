//! A key of the rig file, declared once.
//!
//! Its reader, the merging of files, the schema and the manual's tables all take it from here.

/// What a key's value may be.
#[derive(Clone, Copy, Debug)]
pub enum Form {
    Text,
    Number,
    Truth,
    /// One of these words, in upper or lower case.
    Word(fn() -> Vec<&'static str>),
    Table(fn() -> Vec<Key>),
    /// A table whose keys are the user's own names.
    Named(&'static Form),
    /// One value, or a list of them.
    List(&'static Form),
    Either(&'static [Form]),
}

/// What holds if a key is left out.
#[derive(Clone, Copy, Debug)]
pub enum Fallback {
    None,
    /// As it would be written in the file, without quotes.
    Value(&'static str),
    /// In words, for one that its reader works out.
    Described(&'static str),
}

#[derive(Clone, Copy, Debug)]
pub struct Key {
    pub name: &'static str,
    pub form: Form,
    pub fallback: Fallback,
    /// The thing that it is one way to give. A table may have only one of those ways.
    pub gives: Option<&'static str>,
    /// Such a thing and a way to give it, of which this key is only a part.
    pub part_of: Option<(&'static str, &'static str)>,
    pub help: &'static str,
    /// The manual's table that lists it; empty if the help of the key above it says enough.
    #[cfg_attr(not(test), expect(dead_code, reason = "the manual is made by a test"))]
    pub section: &'static str,
}

impl Form {
    /// A number with its unit, a plain number, or where that is allowed a channel's name.
    pub const AMOUNT: Self = Self::Either(&[Self::Text, Self::Number]);
    /// One or more of those.
    pub const AMOUNTS: Self = Self::List(&Self::AMOUNT);

    /// A key of this form, which [`keys`](super::keys) will name.
    pub const fn key(self) -> Key {
        let fallback = Fallback::None;
        Key { name: "", form: self, fallback, gives: None, part_of: None, help: "", section: "" }
    }

    /// The keys that a table of this form may have.
    pub fn keys(self) -> Vec<Key> {
        match self {
            Self::Table(keys) => keys(),
            Self::List(item) => item.keys(),
            Self::Either(forms) => forms.iter().flat_map(|form| form.keys()).collect(),
            _ => Vec::new(),
        }
    }

    /// The form of the value under this `name`.
    pub(super) fn below(self, name: &str) -> Self {
        match self {
            Self::Named(form) => *form,
            _ => self.keys().iter().find(|key| key.name == name).map_or(Self::Text, |key| key.form),
        }
    }
}

impl Key {
    pub const fn key(self) -> Self {
        self
    }

    /// With the value that is read if it is left out.
    pub const fn or(self, value: &'static str) -> Self {
        Self { fallback: Fallback::Value(value), ..self }
    }

    /// With words for what its reader does if it is left out.
    pub const fn otherwise(self, words: &'static str) -> Self {
        Self { fallback: Fallback::Described(words), ..self }
    }

    pub const fn gives(self, thing: &'static str) -> Self {
        Self { gives: Some(thing), ..self }
    }

    pub const fn part_of(self, thing: &'static str, way: &'static str) -> Self {
        Self { part_of: Some((thing, way)), ..self }
    }

    /// Each thing that it gives or helps to give, and the way in which it does.
    pub(super) fn ways(self) -> impl Iterator<Item = (&'static str, &'static str)> {
        self.gives.map(|thing| (thing, self.name)).into_iter().chain(self.part_of)
    }
}

impl AsRef<str> for Key {
    fn as_ref(&self) -> &str {
        self.name
    }
}

/// The words of a list of choices.
pub fn words<T>(choices: &[(&'static str, T)]) -> Vec<&'static str> {
    choices.iter().map(|(word, _)| *word).collect()
}

/// What a declaration of keys is written in.
pub mod forms {
    pub use super::Form::*;
    pub use super::words;
    use super::{Form, Key};

    pub const TEXT: Key = Text.key();
    pub const NUMBER: Key = Number.key();
    pub const TRUTH: Key = Truth.key();
    pub const AMOUNT: Key = Form::AMOUNT.key();
    pub const AMOUNTS: Key = Form::AMOUNTS.key();
}

/// Declares a module with a constant for each key, and `ALL` of them. Keys in one row share their help.
macro_rules! keys {
    ($vis:vis mod $module:ident in $section:literal:
        $($($constant:ident $name:literal)+: $form:expr => $help:expr;)*) => {
        #[allow(unused_imports)]
        $vis mod $module {
            use super::*;
            use $crate::base::keys::{Form, Key, forms::*};

            $($(pub const $constant: Key =
                Key { name: $name, help: $help, section: $section, ..$form.key() };)+)*
            pub const ALL: &[Key] = &[$($($constant,)+)*];
        }
    };
}
pub(crate) use keys;
