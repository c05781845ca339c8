//! What a reader asks of each key, noted as it reads. The rig file's schema is made from this.

use std::cell::RefCell;

#[derive(Clone, Debug, PartialEq)]
pub enum Asked {
    Text,
    /// One of these words.
    Choice(Vec<String>),
    Number,
    Boolean,
    /// One value, or a list of them.
    List,
    Table,
    /// The table may have these keys alone.
    Keys(Vec<String>),
    /// All of the table's entries, whatever their keys.
    Entries,
}

/// A key's dotted name, and what was asked of it.
pub type Question = (String, Asked);

thread_local! {
    /// Readers make their own documents and contexts, so this cannot be handed to them.
    static QUESTIONS: RefCell<Option<Vec<Question>>> = const { RefCell::new(None) };
}

/// All that is asked of any key while `read` runs.
pub fn survey(read: impl FnOnce()) -> Vec<Question> {
    QUESTIONS.set(Some(Vec::new()));
    read();
    QUESTIONS.take().unwrap_or_default()
}

pub(super) fn note(path: &str, asked: impl FnOnce() -> Asked) {
    QUESTIONS.with_borrow_mut(|questions| {
        if let Some(questions) = questions {
            questions.push((path.into(), asked()));
        }
    });
}
