//! The `[test]` table: who tested what, where and when.

use crate::base::error::Result;
use crate::base::keys::{Key, Table, keys};

keys! { pub mod key in "":
    NUMBER_OF_TEST "number": AMOUNT => "Test number";
    CUSTOMER "customer": TEXT => "Customer";
    ITEM "item": TEXT => "Item tested";
    SERIAL_NUMBER "serial_number": AMOUNT => "Serial number";
    LABORATORY "laboratory": TEXT => "Laboratory";
    PLACE "place": TEXT => "Place";
    DATE "date": TEXT => "Date";
    OPERATOR "operator": TEXT => "Tested by";
    APPROVED_BY "approved_by": TEXT => "Approved by";
    METHOD "method": TEXT => "Method";
    REMARKS "remarks": TEXT => "Remarks";
}

/// Each key that is given, and its text. A key's help is its heading.
#[derive(Clone, Debug, Default)]
pub struct TestRecord(pub Vec<(Key, String)>);

impl TestRecord {
    pub(super) fn read(table: &Table) -> Result<Self> {
        table.only(key::ALL)?;
        let mut given = Vec::new();
        for (&key, field) in key::ALL.iter().filter_map(|key| Some((key, table.get(key)?))) {
            field.number().map(drop).or_else(|_| field.text().map(drop))?;
            given.push((key, field.written()));
        }
        Ok(Self(given))
    }

    pub fn get(&self, key: Key) -> Option<&str> {
        self.0.iter().find(|(known, _)| known.name == key.name).map(|(_, text)| text.as_str())
    }
}
