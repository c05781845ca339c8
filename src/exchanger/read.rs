//! The `[exchanger]` table.

use super::body::{TypeEntry, shell_count};
use super::{Exchanger, double_pipe, fin_tube, generic, helical_coil, shell_and_tube};
use crate::base::error::Result;
use crate::base::keys::Table;
use crate::physics::thermal::{Arrangement, Side, Sides};
use crate::stream::Stream;

pub(super) const TYPES: &[TypeEntry] =
    &[generic::TYPE, fin_tube::TYPE, double_pipe::TYPE, shell_and_tube::TYPE, helical_coil::TYPE];

impl Exchanger {
    pub fn read(table: &Table, streams: &Sides<Stream>) -> Result<Self> {
        let named = table.require("type")?;
        let entry =
            named.choice(&TYPES.iter().map(|entry| (entry.name, entry)).collect::<Vec<_>>())?;
        let body = (entry.read)(table, streams)?;
        // Against a stream at one temperature, every arrangement is the same.
        let immaterial = Side::BOTH
            .iter()
            .any(|&side| streams[side].is_isothermal())
            .then_some(Arrangement::Counterflow);
        let arrangement =
            read_arrangement(table)?.or(body.arrangement()).or(immaterial).ok_or_else(|| {
                table
                    .lacks(&["arrangement"])
                    .help("say how the streams meet, as in arrangement = \"counterflow\"")
            })?;
        for side in Side::BOTH.into_iter().filter(|_| body.walls().is_some()) {
            streams[side].require_transport(&format!("a {} exchanger", entry.name))?;
        }
        Ok(Self {
            kind: entry.name,
            arrangement,
            body,
            is_provisional: table.is_provisional(),
            place: named.place().clone(),
        })
    }
}

fn read_arrangement(table: &Table) -> Result<Option<Arrangement>> {
    let choices = [
        ("counterflow", Arrangement::Counterflow),
        ("parallel", Arrangement::Parallel),
        ("shell-and-tube", Arrangement::Shells(shell_count(table)?)),
        ("crossflow", Arrangement::Crossflow),
        ("crossflow-hot-mixed", Arrangement::CrossflowOneMixed(Side::Hot)),
        ("crossflow-cold-mixed", Arrangement::CrossflowOneMixed(Side::Cold)),
        ("crossflow-mixed", Arrangement::CrossflowBothMixed),
    ];
    table.optional("arrangement", |field| field.choice(&choices))
}
