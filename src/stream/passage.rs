//! The duct that a stream flows through, whatever its shape.

use std::f64::consts::PI;

use crate::base::error::Result;
use crate::base::keys::{Field, Table, keys};
use crate::base::units::Dimension;

keys! { pub mod key in "":
    DIAMETER "diameter": AMOUNT => "the length that Re and Nu are based on";
    FLOW_AREA "flow_area": AMOUNT => "the cross-section";
    LENGTH "length": AMOUNT => "the distance between the `dp` taps";
}

/// Whatever the rig file leaves out, or a channel is yet to give, is NaN.
#[derive(Clone, Copy, Debug)]
pub struct Passage {
    /// The length in Re and Nu.
    pub diameter: f64,
    pub flow_area: f64,
    pub length: f64,
    pub has_diameter: bool,
    pub has_flow_area: bool,
}

impl Passage {
    /// Whether nothing shows that its section is not a circle.
    pub fn is_round(&self) -> bool {
        let misfit = self.flow_area / (PI * self.diameter.powi(2) / 4.0) - 1.0;
        misfit.is_nan() || misfit.abs() < 0.02
    }

    /// Its section is a circle by default, unless the stream `has_velocity`, which needs no section.
    pub fn read(table: &Table, has_velocity: bool) -> Result<Self> {
        table.only(key::ALL)?;
        let diameter = table.optional(key::DIAMETER, Field::length)?;
        let flow_area = table.optional(key::FLOW_AREA, |field| field.positive(Dimension::AREA))?;
        if diameter.is_none() && flow_area.is_none() {
            return Err(table.lacks(&[key::DIAMETER, key::FLOW_AREA]));
        }
        let (has_diameter, diameter) = (diameter.is_some(), diameter.unwrap_or(f64::NAN));
        let circle = if has_velocity { f64::NAN } else { PI * diameter * diameter / 4.0 };
        Ok(Self {
            diameter,
            has_diameter,
            has_flow_area: flow_area.is_some() || !has_velocity,
            flow_area: flow_area.unwrap_or(circle),
            length: table.optional(key::LENGTH, Field::length)?.unwrap_or(f64::NAN),
        })
    }
}
