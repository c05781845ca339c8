//! The dimensions of a pack of chevron plates, in one pass on each side.

use crate::base::error::Result;
use crate::base::keys::{Table, keys};
use crate::base::units::Dimension;
use crate::exchanger::geometry::read_degrees;
use crate::physics::thermal::{Side, Sides};

keys! { pub mod key in "plate":
    PLATES "plates": AMOUNT => "the number of plates, including the two end plates. `size` finds this";
    PLATE_LENGTH "plate_length" PLATE_WIDTH "plate_width": AMOUNT =>
        "the size of the corrugated part, along and across the flow";
    PLATE_GAP "plate_gap": AMOUNT => "the mean gap: the plates' pitch minus their thickness";
    PLATE_THICKNESS "plate_thickness" PLATE_CONDUCTIVITY "plate_conductivity": AMOUNT =>
        "the thickness and the thermal conductivity of the metal";
    CHEVRON_ANGLE "chevron_angle": AMOUNT =>
        "the angle of the corrugations, in degrees from the direction of flow. Some makers quote 90° minus this";
    ENLARGEMENT "enlargement": AMOUNT.or("1.17") => "the corrugated area divided by the flat area";
}

#[derive(Clone, Copy, Debug)]
pub struct PlatePack {
    /// With the two end plates, which pass no heat. None if `size` is to find them.
    pub plates: Option<f64>,
    pub channels: Sides<f64>,
    pub length: f64,
    pub width: f64,
    pub gap: f64,
    pub thickness: f64,
    pub conductivity: f64,
    /// In degrees from the direction of flow. Only a published model needs it.
    pub angle: Option<f64>,
    pub enlargement: f64,
}

impl PlatePack {
    pub const FEWEST: f64 = 3.0;

    pub fn read(table: &Table) -> Result<Self> {
        let length = |key| table.require(key)?.length();
        let pack = Self {
            plates: None,
            channels: Sides::new(|_| 1.0),
            length: length(key::PLATE_LENGTH)?,
            width: length(key::PLATE_WIDTH)?,
            gap: length(key::PLATE_GAP)?,
            thickness: length(key::PLATE_THICKNESS)?,
            conductivity: table
                .require(key::PLATE_CONDUCTIVITY)?
                .positive(Dimension::CONDUCTIVITY)?,
            angle: table.optional(key::CHEVRON_ANGLE, |field| read_degrees(field, 60))?,
            enlargement: table.read(key::ENLARGEMENT, |field| field.positive(Dimension::NONE))?,
        };
        table.fits(
            key::CHEVRON_ANGLE,
            pack.angle.is_none_or(|angle| 0.0 < angle && angle < 90.0),
            || {
                "`chevron_angle` must lie between 0 and 90 degrees from the direction of flow"
                    .into()
            },
        )?;
        table.fits(key::ENLARGEMENT, (1.0..=3.0).contains(&pack.enlargement), || {
            "`enlargement` is the corrugated area over the flat area, and must be from 1 to 3"
                .into()
        })?;
        table.fits(key::PLATE_GAP, pack.gap < pack.width.min(pack.length), || {
            "`plate_gap` must be less than `plate_width` and `plate_length`".into()
        })?;
        let plates = table.optional(key::PLATES, |field| field.whole(3..=10_000))?;
        Ok(plates.map_or(pack, |plates| pack.built_of(plates.into())))
    }

    /// With a whole number of plates. The cold side takes the odd channel.
    pub fn built_of(self, plates: f64) -> Self {
        let half = (plates - 1.0) / 2.0;
        Self {
            plates: Some(plates),
            channels: Sides { hot: half.floor(), cold: half.ceil() },
            ..self
        }
    }

    /// With any number of plates, as if they could be divided.
    pub fn stretched_to(self, plates: f64) -> Self {
        Self { plates: Some(plates), channels: Sides::new(|_| (plates - 1.0) / 2.0), ..self }
    }

    pub fn area(&self) -> f64 {
        (self.plates.unwrap_or(Self::FEWEST) - 2.0) * self.enlargement * self.length * self.width
    }

    /// K/W.
    pub fn wall_resistance(&self) -> f64 {
        self.thickness / (self.conductivity * self.area())
    }

    pub fn flow_area(&self, side: Side) -> f64 {
        self.channels[side] * self.gap * self.width
    }
}
