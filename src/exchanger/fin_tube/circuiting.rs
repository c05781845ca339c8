//! How a coil's tubes pass through its rows.

use super::coil::key;
use crate::base::error::Result;
use crate::base::keys::Table;
use crate::physics::thermal::{Arrangement, Side, Sides};
use crate::results::{Note, Quantity as Q, Values};

#[derive(Clone, Copy, Debug)]
pub struct Circuiting {
    rows: u32,
    /// As stated.
    passes: Option<u32>,
    has_arrangement: bool,
}

impl Circuiting {
    pub fn read(table: &Table, rows: u32, has_arrangement: bool) -> Result<Self> {
        let passes = table.optional(key::PASSES, |field| field.whole(1..=100))?;
        table
            .fits(key::PASSES, passes.is_none_or(|passes| rows.is_multiple_of(passes)), || {
                format!("`passes` must divide the {rows} `rows`, so that each pass has as many")
            })
            .map_err(|error| {
                error.help("count only the passes from row to row, not the bends within a row")
            })?;
        table.idle_if(|_| has_arrangement, &[key::PASSES]);
        Ok(Self { rows, passes, has_arrangement })
    }

    pub fn arrangement(&self, tube_side: Side) -> Arrangement {
        Arrangement::Rows { rows: self.rows, passes: self.passes.unwrap_or(1), tube_side }
    }

    /// For a point at which one pass was assumed, and one for each row would give another UA.
    pub fn check(&self, tube_side: Side, values: &Values, u95: &Values) -> Option<Note> {
        const NEGLIGIBLE: f64 = 0.05;
        let (rows, value) = (self.rows, |quantity| values.or_nan(quantity));
        // No number of passes does better than counterflow, whose UA is F times as much.
        if self.passes.is_some()
            || self.has_arrangement
            || rows == 1
            || value(Q::FLmtd) >= 1.0 - NEGLIGIBLE
        {
            return None;
        }
        let hot_is_least =
            value(Q::THotIn) - value(Q::THotOut) > value(Q::TColdOut) - value(Q::TColdIn);
        let least = if hot_is_least { Side::Hot } else { Side::Cold };
        let capacities =
            Sides::new(|side| if side == least { 1.0 } else { 1.0 / value(Q::CRatio) });
        let most_passes = Arrangement::Rows { rows, passes: rows, tube_side };
        let limit = u95.get(Q::Ua).map_or(0.0, |limit| limit / value(Q::Ua));
        let lowest_harmless = value(Q::Ntu) * (1.0 - limit.max(NEGLIGIBLE)).max(0.0);
        // Most points end here, and this is far quicker than finding the NTU.
        if values.get(Q::Ntu).is_some()
            && most_passes.effectiveness(lowest_harmless, capacities) <= value(Q::Effectiveness)
        {
            return None;
        }
        let ntu = most_passes.ntu(value(Q::Effectiveness), capacities)?;
        Some(Note::MorePasses { rows, fall: 1.0 - ntu / value(Q::Ntu) })
    }
}
