//! The `[serial]` table, or the `[[serial]]` list.

use super::Channel;
use crate::error::Result;
use crate::keys::Field;

#[derive(Clone, Debug)]
pub struct Instrument {}

/// The instruments under the `serial` key.
pub(super) fn read(field: &Field, _channels: &[Channel]) -> Result<Vec<Instrument>> {
    field
        .items()
        .iter()
        .map(|item| item.table().map(|_| Instrument {}))
        .collect()
}
