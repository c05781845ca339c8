//! Lines as an instrument prints them, read in one way whether they come from a port or a file.

mod field;
mod lexer;
mod number;
mod pattern;
mod readings;
#[cfg(test)]
mod tests;
mod tokens;

pub use field::{FieldValue, SentField, place_name};
pub use lexer::without_escapes;
pub use number::is_tag;
#[cfg(test)]
pub use number::value;
pub use pattern::{Notation, Pattern};
pub use readings::{
    SCAN_SPAN, any_named, are_mostly_numbers, drop_remarks, has_stray_value, heading_names,
    list_label, readings,
};
pub use tokens::{tokens, tokens_named_by_words};
