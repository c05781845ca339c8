//! A tube's cross-section, and the checks that dimensions fit together.

use std::f64::consts::PI;

use super::geometry::Surfaces;
use crate::base::error::Result;
use crate::base::keys::{Field, Table};
use crate::base::text::significant;
use crate::base::units::Dimension;
use crate::physics::pipe_size::PipeSize;

#[derive(Clone, Copy, Debug)]
pub struct Tube {
    pub outer: f64,
    pub inner: f64,
    pub conductivity: f64,
}

impl Tube {
    pub fn read(table: &Table) -> Result<Self> {
        let outside = table.require("tube_od")?;
        table.one_of(&["tube_wall", "tube_id"])?;
        let (key, inner) =
            match (table.get("tube_id"), table.get("tube_wall"), nominal_size(&outside)?) {
                (Some(bore), ..) => ("tube_id", inner_diameter(&bore)?),
                (_, Some(wall), _) => {
                    ("tube_wall", outer_diameter(&outside)? - 2.0 * wall.length()?)
                }
                (.., Some(pipe)) => ("tube_od", pipe.inner),
                _ => return Err(table.lacks(&["tube_wall", "tube_id"])),
            };
        Self::with_bore(table, key, inner)
    }

    /// A tube whose `inner` diameter follows from `key`.
    pub fn with_bore(table: &Table, key: &str, inner: f64) -> Result<Self> {
        let outer = outer_diameter(&table.require("tube_od")?)?;
        fits(table, key, 0.0 < inner && inner < outer, || {
            format!(
                "`{key}` gives a bore of {}, which must lie between zero and `tube_od`, {}",
                mm(inner),
                mm(outer)
            )
        })?;
        Ok(Self {
            outer,
            inner,
            conductivity: table.require("tube_conductivity")?.positive(Dimension::CONDUCTIVITY)?,
        })
    }

    pub fn bore_area(&self) -> f64 {
        PI * self.inner * self.inner / 4.0
    }

    /// Those of this total length of plain tube.
    pub fn surfaces(&self, length: f64, shell_diameter: f64) -> Surfaces {
        Surfaces {
            outside: PI * self.outer * length,
            inside: PI * self.inner * length,
            wall: (self.outer / self.inner).ln() / (2.0 * PI * self.conductivity * length),
            fins: None,
            tube_diameter: self.inner,
            shell_diameter,
        }
    }
}

/// The nominal size that `field` gives in place of a length, if it does.
fn nominal_size(field: &Field) -> Result<Option<PipeSize>> {
    let read = |text| {
        PipeSize::named(text).ok_or_else(|| field.must_be("a length, or a standard pipe size").help(
        "write a size as in \"2 in sch 40\" or \"DN50 sch 40\"; the sizes go from 1/8 to 24 in, and the schedules are 10, 40, 80 and 160"))
    };
    field.as_text().filter(|text| PipeSize::is_meant(text)).map(read).transpose()
}

/// A length, or the bore of a pipe of a nominal size.
pub fn inner_diameter(field: &Field) -> Result<f64> {
    nominal_size(field)?.map_or_else(|| field.length(), |pipe| Ok(pipe.inner))
}

fn outer_diameter(field: &Field) -> Result<f64> {
    nominal_size(field)?.map_or_else(|| field.length(), |pipe| Ok(pipe.outer))
}

/// Refuses a geometry that cannot be built, pointing at `key`.
pub fn fits(
    table: &Table,
    key: &str,
    possible: bool,
    fault: impl FnOnce() -> String,
) -> Result<()> {
    match possible || table.is_provisional() {
        true => Ok(()),
        false => Err(table.error_at(key, fault()).help("check these dimensions, and their units")),
    }
}

/// A length for a message.
pub fn mm(length: f64) -> String {
    format!("{} mm", significant(length * 1e3, 4))
}
