//! The sheet metal that fins are made of, and how closely they stand.

use crate::base::error::Result;
use crate::base::keys::{Key, Table};
use crate::base::text::mm;
use crate::base::units::Dimension;
use crate::physics::thermal::fin::Fins;

#[derive(Clone, Copy, Debug)]
pub struct FinStock {
    pub thickness: f64,
    pub pitch: f64,
    pub conductivity: f64,
}

impl FinStock {
    /// From a type's own `fin_thickness`, `fin_density` and `fin_conductivity`.
    pub fn read(table: &Table, [thickness, density, conductivity]: [Key; 3]) -> Result<Self> {
        let stock = Self {
            thickness: table.require(thickness)?.length()?,
            pitch: 1.0 / table.require(density)?.positive(Dimension::PER_LENGTH)?,
            conductivity: table.require(conductivity)?.positive(Dimension::CONDUCTIVITY)?,
        };
        table.fits(density, stock.thickness < stock.pitch, || {
            let [pitch, thickness] = [stock.pitch, stock.thickness].map(mm);
            format!("`fin_density` puts the fins {pitch} apart, which is less than `fin_thickness`, {thickness}")
        })?;
        Ok(stock)
    }

    /// The share of a tube's length that lies between fins.
    pub fn open_share(&self) -> f64 {
        1.0 - self.thickness / self.pitch
    }

    pub fn straight(&self, height: f64, area_share: f64) -> Fins {
        Fins::straight(height, self.thickness, self.conductivity, area_share)
    }
}
