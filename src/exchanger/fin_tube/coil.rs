//! The dimensions of a coil of round tubes through plate fins.

use std::f64::consts::PI;

use crate::base::error::Result;
use crate::base::keys::{Field, Table};
use crate::base::units::Dimension;
use crate::exchanger::tubes::tube::{Tube, fits, mm};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Wave {
    pub depth: f64,
    pub half_length: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Louver {
    pub height: f64,
    pub pitch: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FinType {
    Plain,
    Wavy(Wave),
    /// Only a model needs the louvers' size.
    Louvered(Option<Louver>),
}

#[derive(Clone, Copy, Debug)]
pub struct Coil {
    pub tube: Tube,
    /// The inside area of a metre of microfin tube; none for a smooth one.
    pub microfin: Option<f64>,
    pub length: Option<f64>,
    pub height: f64,
    pub depth: f64,
    pub rows: u32,
    pub tubes_per_row: f64,
    pub holes_per_row: f64,
    pub circuits: f64,
    pub transverse_pitch: f64,
    pub longitudinal_pitch: f64,
    pub staggered: bool,
    pub fin_type: FinType,
    pub fin_thickness: f64,
    pub fin_pitch: f64,
    pub fin_conductivity: f64,
    /// Between the fins and the tubes, on the tubes' outside area.
    pub contact_resistance: f64,
    /// The entrance's Kc and the exit's Ke, in dynamic pressures at the least area.
    pub end_losses: [f64; 2],
}

impl Coil {
    pub fn read(table: &Table) -> Result<Self> {
        let count = |key, most| table.require(key)?.whole(1..=most);
        let length = |key| table.require(key)?.length();
        let (rows, tubes_per_row) = (count("rows", 100)?, count("tubes_per_row", 10_000)?);
        let (tube, microfin) = read_tube(table)?;
        let longitudinal_pitch = length("longitudinal_pitch")?;
        // An exit may recover more pressure than an even stream would, so its loss may be negative.
        let loss = |key| {
            let loss = table.optional(key, |field| field.value(Dimension::NONE))?.unwrap_or(0.0);
            fits(table, key, (-1.0..=2.0).contains(&loss), || {
                format!("`{key}` must be from −1 to 2")
            })
            .map(|()| loss)
            .map_err(|error| {
                error.help("give it in dynamic pressures, as Kays and London's charts do")
            })
        };
        let coil = Self {
            tube,
            microfin,
            length: table.optional("tube_length", Field::length)?,
            height: length("height")?,
            depth: table
                .optional("depth", Field::length)?
                .unwrap_or(f64::from(rows) * longitudinal_pitch),
            rows,
            tubes_per_row: tubes_per_row.into(),
            holes_per_row: table
                .optional("holes_per_row", |field| field.whole(tubes_per_row..=20_000))?
                .unwrap_or(tubes_per_row)
                .into(),
            circuits: count("circuits", rows * tubes_per_row)?.into(),
            transverse_pitch: length("transverse_pitch")?,
            longitudinal_pitch,
            staggered: table
                .optional("layout", |field| {
                    field.choice(&[("staggered", true), ("inline", false)])
                })?
                .unwrap_or(true),
            fin_type: read_fin_type(table)?,
            fin_thickness: length("fin_thickness")?,
            fin_pitch: 1.0 / table.require("fin_density")?.positive(Dimension::PER_LENGTH)?,
            fin_conductivity: table
                .require("fin_conductivity")?
                .positive(Dimension::CONDUCTIVITY)?,
            contact_resistance: table
                .optional("contact_resistance", |field| field.not_negative(Dimension::FOULING))?
                .unwrap_or(0.0),
            end_losses: [loss("entrance_loss")?, loss("exit_loss")?],
        };
        coil.check(table).map(|()| coil)
    }

    fn check(&self, table: &Table) -> Result<()> {
        let (collar, pt, pl) = (self.collar(), self.transverse_pitch, self.longitudinal_pitch);
        let too_close = |key: &str, pitch| {
            format!(
                "`{key}`, {}, is too small for `tube_od` and its fin collar, {}",
                mm(pitch),
                mm(collar)
            )
        };
        fits(table, "fin_density", self.fin_thickness < self.fin_pitch, || {
            format!(
                "`fin_density` puts the fins {} apart, which is less than `fin_thickness`, {}",
                mm(self.fin_pitch),
                mm(self.fin_thickness)
            )
        })?;
        fits(table, "transverse_pitch", pt > collar, || too_close("transverse_pitch", pt))?;
        let next_row = if self.is_staggered() { pl.hypot(pt / 2.0).min(2.0 * pl) } else { pl };
        fits(table, "longitudinal_pitch", next_row > collar && self.fin_height() > 0.0, || {
            too_close("longitudinal_pitch", pl)
        })?;
        fits(table, "height", (self.tubes_per_row - 1.0) * pt + collar <= self.height, || {
            format!(
                "`tubes_per_row` at this `transverse_pitch` do not fit in `height`, {}",
                mm(self.height)
            )
        })?;
        fits(table, "depth", f64::from(self.rows - 1) * pl + collar <= self.depth, || {
            format!("`rows` at this `longitudinal_pitch` do not fit in `depth`, {}", mm(self.depth))
        })?;
        fits(table, "holes_per_row", self.fin_area() > 0.0, || {
            "`holes_per_row` leaves nothing of the fins".into()
        })
    }

    fn is_staggered(&self) -> bool {
        self.staggered && self.rows > 1
    }

    pub fn length(&self) -> f64 {
        self.length.unwrap_or(1.0)
    }

    /// Of all the tubes together.
    pub fn total_length(&self) -> f64 {
        self.length() * self.tubes_per_row * f64::from(self.rows)
    }

    pub fn collar(&self) -> f64 {
        self.tube.outer + 2.0 * self.fin_thickness
    }

    /// The share of a tube's length that lies between fins.
    pub fn open_share(&self) -> f64 {
        1.0 - self.fin_thickness / self.fin_pitch
    }

    pub fn fin_height(&self) -> f64 {
        crate::physics::thermal::fin::plate_fin_height(
            self.collar(),
            self.transverse_pitch,
            self.longitudinal_pitch,
            self.is_staggered(),
        )
    }

    pub fn fin_area(&self) -> f64 {
        let holes = self.holes_per_row * f64::from(self.rows) * PI * self.collar().powi(2) / 4.0;
        let stretch = match self.fin_type {
            FinType::Wavy(wave) => (wave.depth / wave.half_length).hypot(1.0),
            _ => 1.0,
        };
        2.0 * (self.depth * self.height - holes) * self.length() / self.fin_pitch * stretch
    }

    pub fn outside_area(&self) -> f64 {
        self.fin_area() + PI * self.collar() * self.open_share() * self.total_length()
    }

    /// The least area that the air passes through.
    pub fn flow_area(&self) -> f64 {
        let across = self.transverse_pitch - self.collar();
        let diagonal =
            2.0 * (self.longitudinal_pitch.hypot(self.transverse_pitch / 2.0) - self.collar());
        let gap = if self.is_staggered() { across.min(diagonal) } else { across };
        gap * self.length() * self.open_share() * self.tubes_per_row
    }

    pub fn face_area(&self) -> f64 {
        self.length() * self.height
    }

    pub fn tube_flow_area(&self) -> f64 {
        self.circuits * self.tube.bore_area()
    }

    pub fn tube_hydraulic_diameter(&self) -> f64 {
        self.microfin.map_or(self.tube.inner, |perimeter| 4.0 * self.tube.bore_area() / perimeter)
    }
}

fn read_tube(table: &Table) -> Result<(Tube, Option<f64>)> {
    let bore = table.one_of(&["tube_wall", "tube_id", "microfin"])?;
    let Some(microfin) = bore.filter(|field| field.key() == "microfin") else {
        return Ok((Tube::read(table)?, None));
    };
    let microfin = microfin.table()?;
    microfin.only(&["root_diameter", "tip_diameter", "area_per_length"])?;
    let length = |key| microfin.require(key)?.length();
    let (root, tip) = (length("root_diameter")?, length("tip_diameter")?);
    fits(&microfin, "tip_diameter", tip <= root, || {
        "`tip_diameter` is more than `root_diameter`".into()
    })?;
    let bore = ((root * root + tip * tip) / 2.0).sqrt();
    Ok((Tube::with_bore(table, "microfin", bore)?, Some(length("area_per_length")?)))
}

fn read_fin_type(table: &Table) -> Result<FinType> {
    type FinReader = fn(&Table) -> Result<FinType>;
    let wavy: FinReader = |table| {
        let length = |key| table.require(key)?.length();
        Ok(FinType::Wavy(Wave {
            depth: length("wave_depth")?,
            half_length: length("wave_half_length")?,
        }))
    };
    let louvered: FinReader = |table| {
        let size = table
            .optional("louver_height", Field::length)?
            .zip(table.optional("louver_pitch", Field::length)?);
        Ok(FinType::Louvered(size.map(|(height, pitch)| Louver { height, pitch })))
    };
    let plain: FinReader = |_| Ok(FinType::Plain);
    table.require("fin_type")?.choice(&[
        ("plain", plain),
        ("wavy", wavy),
        ("louvered", louvered),
    ])?(table)
}
