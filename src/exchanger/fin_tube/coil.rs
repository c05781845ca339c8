//! The dimensions of a coil of round tubes through plate fins.

use std::f64::consts::PI;

use crate::base::error::Result;
use crate::base::keys::{Field, Key, Table, keys};
use crate::base::text::mm;
use crate::base::units::Dimension;
use crate::exchanger::tube::{self, Tube};

keys! { pub mod key in "fin-tube":
    HEIGHT "height": AMOUNT => "the size of the fins across the air's path";
    DEPTH "depth": AMOUNT.otherwise("rows × `longitudinal_pitch`") => "their size along it";
    ROWS "rows" TUBES_PER_ROW "tubes_per_row" CIRCUITS "circuits": AMOUNT =>
        "the numbers of rows along the air's path, of tubes in each row, and of parallel circuits";
    PASSES "passes": AMOUNT.otherwise("1") =>
        "the number of tube passes, in counterflow to the air. `rows` must be a multiple of it";
    HOLES_PER_ROW "holes_per_row": AMOUNT.otherwise("`tubes_per_row`") =>
        "the number of holes in each row of a fin, if some have no tube";
    TRANSVERSE_PITCH "transverse_pitch" LONGITUDINAL_PITCH "longitudinal_pitch": AMOUNT =>
        "the distances between the tubes' centres, across and along the air's path";
    LAYOUT "layout": Word(|| words(&LAYOUTS)).key().or("staggered") =>
        "how the rows line up: `staggered` or `inline`";
    FIN_THICKNESS "fin_thickness": AMOUNT => "the thickness of one fin";
    FIN_DENSITY "fin_density": AMOUNT => r#"the number of fins in a length, as in `"551 /m"` or `"14 /in"`"#;
    FIN_CONDUCTIVITY "fin_conductivity": AMOUNT => "the fins' thermal conductivity";
    FIN_TYPE "fin_type": Word(|| words(&FIN_TYPES)) => "the kind of fin: `plain`, `wavy` or `louvered`";
    WAVE_DEPTH "wave_depth" WAVE_HALF_LENGTH "wave_half_length": AMOUNT =>
        "for wavy fins: the height from a trough to a crest, and the distance between them along the air's path";
    LOUVER_HEIGHT "louver_height" LOUVER_PITCH "louver_pitch": AMOUNT =>
        "for the model of louvered fins: a louver's height, and the distance from one to the next";
    MICROFIN "microfin": Table(|| microfin_key::ALL.into()).key().gives("bore").otherwise("smooth") =>
        "for a tube with fins inside, in place of `tube_wall`: `{ root_diameter, tip_diameter, area_per_length }`. These are the inside diameters at the fins' roots and tips, and the inside area for each metre of tube";
    CONTACT_RESISTANCE "contact_resistance": AMOUNT.or("0 m2 K/W") =>
        "the resistance between fins and tubes, on the tubes' outside area. If it is left out, it is part of the air's film";
    ENTRANCE_LOSS "entrance_loss" EXIT_LOSS "exit_loss": AMOUNT.or("0") =>
        "Kays and London's Kc and Ke, to be taken out of f";
}

keys! { mod microfin_key in "":
    ROOT_DIAMETER "root_diameter" TIP_DIAMETER "tip_diameter": AMOUNT =>
        "the inside diameters at the fins' roots and tips";
    AREA_PER_LENGTH "area_per_length": AMOUNT => "the inside area of each metre of tube";
}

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
        let (rows, tubes_per_row) = (count(key::ROWS, 100)?, count(key::TUBES_PER_ROW, 10_000)?);
        let (tube, microfin) = read_tube(table)?;
        let longitudinal_pitch = length(key::LONGITUDINAL_PITCH)?;
        // An exit may recover more pressure than an even stream would, so its loss may be negative.
        let loss = |key: Key| {
            let loss = table.read(key, |field| field.value(Dimension::NONE))?;
            let fault = || format!("`{}` must be from −1 to 2", key.name);
            let help = "give it in dynamic pressures, as Kays and London's charts do";
            table
                .fits(key, (-1.0..=2.0).contains(&loss), fault)
                .map_err(|error| error.help(help))?;
            Result::Ok(loss)
        };
        let coil = Self {
            tube,
            microfin,
            length: table.optional(tube::key::TUBE_LENGTH, Field::length)?,
            height: length(key::HEIGHT)?,
            depth: table
                .optional(key::DEPTH, Field::length)?
                .unwrap_or(f64::from(rows) * longitudinal_pitch),
            rows,
            tubes_per_row: tubes_per_row.into(),
            holes_per_row: table
                .optional(key::HOLES_PER_ROW, |field| field.whole(tubes_per_row..=20_000))?
                .unwrap_or(tubes_per_row)
                .into(),
            circuits: count(key::CIRCUITS, rows * tubes_per_row)?.into(),
            transverse_pitch: length(key::TRANSVERSE_PITCH)?,
            longitudinal_pitch,
            staggered: table.read(key::LAYOUT, |field| field.choice(&LAYOUTS))?,
            fin_type: table.require(key::FIN_TYPE)?.choice(&FIN_TYPES)?(table)?,
            fin_thickness: length(key::FIN_THICKNESS)?,
            fin_pitch: 1.0 / table.require(key::FIN_DENSITY)?.positive(Dimension::PER_LENGTH)?,
            fin_conductivity: table
                .require(key::FIN_CONDUCTIVITY)?
                .positive(Dimension::CONDUCTIVITY)?,
            contact_resistance: table
                .read(key::CONTACT_RESISTANCE, |field| field.not_negative(Dimension::FOULING))?,
            end_losses: [loss(key::ENTRANCE_LOSS)?, loss(key::EXIT_LOSS)?],
        };
        coil.check(table).map(|()| coil)
    }

    fn check(&self, table: &Table) -> Result<()> {
        let (collar, pt, pl) = (self.collar(), self.transverse_pitch, self.longitudinal_pitch);
        let [fin, thickness, outer, height, depth] =
            [self.fin_pitch, self.fin_thickness, collar, self.height, self.depth].map(mm);
        let too_close = |key, pitch| {
            format!(
                "`{key}`, {}, is too small for `tube_od` and its fin collar, {outer}",
                mm(pitch)
            )
        };
        table.fits(key::FIN_DENSITY, self.fin_thickness < self.fin_pitch, || {
            format!("`fin_density` puts the fins {fin} apart, which is less than `fin_thickness`, {thickness}")
        })?;
        table.fits(key::TRANSVERSE_PITCH, pt > collar, || too_close("transverse_pitch", pt))?;
        let next_row = if self.is_staggered() { pl.hypot(pt / 2.0).min(2.0 * pl) } else { pl };
        let has_room = next_row > collar && self.fin_height() > 0.0;
        table.fits(key::LONGITUDINAL_PITCH, has_room, || too_close("longitudinal_pitch", pl))?;
        table.fits(key::HEIGHT, (self.tubes_per_row - 1.0) * pt + collar <= self.height, || {
            format!("`tubes_per_row` at this `transverse_pitch` do not fit in `height`, {height}")
        })?;
        table.fits(key::DEPTH, f64::from(self.rows - 1) * pl + collar <= self.depth, || {
            format!("`rows` at this `longitudinal_pitch` do not fit in `depth`, {depth}")
        })?;
        table.fits(key::HOLES_PER_ROW, self.fin_area() > 0.0, || {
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
    let Some(microfin) = table.get(key::MICROFIN) else {
        return Ok((Tube::read(table)?, None));
    };
    let microfin = microfin.table()?;
    microfin.only(microfin_key::ALL)?;
    let length = |key| microfin.require(key)?.length();
    let (root, tip) = (length(microfin_key::ROOT_DIAMETER)?, length(microfin_key::TIP_DIAMETER)?);
    microfin.fits(microfin_key::TIP_DIAMETER, tip <= root, || {
        "`tip_diameter` is more than `root_diameter`".into()
    })?;
    let bore = ((root * root + tip * tip) / 2.0).sqrt();
    Ok((Tube::with_bore(table, key::MICROFIN, bore)?, Some(length(microfin_key::AREA_PER_LENGTH)?)))
}

const LAYOUTS: [(&str, bool); 2] = [("staggered", true), ("inline", false)];

type FinReader = fn(&Table) -> Result<FinType>;

const FIN_TYPES: [(&str, FinReader); 3] = [
    ("plain", |_| Ok(FinType::Plain)),
    ("wavy", |table| {
        let length = |key| table.require(key)?.length();
        Ok(FinType::Wavy(Wave {
            depth: length(key::WAVE_DEPTH)?,
            half_length: length(key::WAVE_HALF_LENGTH)?,
        }))
    }),
    ("louvered", |table| {
        let length = |key| table.optional(key, Field::length);
        let size = length(key::LOUVER_HEIGHT)?.zip(length(key::LOUVER_PITCH)?);
        Ok(FinType::Louvered(size.map(|(height, pitch)| Louver { height, pitch })))
    }),
];
