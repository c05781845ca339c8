//! Which instrument a channel is, for the report.

use jiff::civil::Date;

use crate::base::error::Result;
use crate::base::keys::{Field, keys};

keys! { pub mod key in "":
    MAKER "maker" MODEL "model": TEXT => "as on the instrument";
    SERIAL_NUMBER "serial_number" CERTIFICATE "certificate": AMOUNT => "its own number, and its certificate's";
    CALIBRATED "calibrated": TEXT => "the date of that certificate";
    DUE "due": TEXT => "the date after which a point is flagged `calibration-due`";
}

/// Checks a channel's `instrument`, and gives the date on which its calibration is due.
pub fn read_due(field: &Field) -> Result<Option<Date>> {
    let table = field.table().map_err(|error| {
        error.help("describe it as in instrument = { model = \"Pt100\", serial_number = \"A-17\" }")
    })?;
    table.only(key::ALL)?;
    for key in [key::MAKER, key::MODEL, key::SERIAL_NUMBER, key::CERTIFICATE] {
        table
            .optional(key, |field| field.number().map(drop).or_else(|_| field.text().map(drop)))?;
    }
    let date = |field: &Field| {
        let date = field.as_text().and_then(|text| text.trim().parse::<Date>().ok());
        date.ok_or_else(|| field.must_be("a date, with its year first, as in 2026-04-12"))
    };
    match (table.optional(key::CALIBRATED, date)?, table.optional(key::DUE, date)?) {
        (Some(calibrated), Some(due)) if due < calibrated => Err(table
            .error_at(key::DUE, "the calibration is `due` before it was made")
            .help("check both dates")),
        (_, due) => Ok(due),
    }
}
