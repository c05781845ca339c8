//! A value of the rig file, with where it was written.

use crate::base::error::{Place, Result};
use crate::base::keys::Field;

/// A value that can be checked only once the channel's unit is known, which may take a log's header.
#[derive(Clone, Debug)]
pub struct Stated<T> {
    pub value: T,
    pub place: Place,
}

impl<T> Stated<T> {
    pub fn read<'a>(field: &Field<'a>, read: impl FnOnce(&Field<'a>) -> Result<T>) -> Result<Self> {
        Ok(Self { value: read(field)?, place: field.place().clone() })
    }
}
