//! The `[simulation]` table.

use super::Channel;
use crate::error::Result;
use crate::keys::Table;

#[derive(Clone, Debug)]
pub struct Simulation {}

impl Simulation {
    pub(super) fn read(table: &Table, _channels: &[Channel]) -> Result<Self> {
        table.only(&[]).map(|()| Self {})
    }
}
