//! The dimensions of a coil of round tubes: through plate fins, with circular fins, or bare.

use std::f64::consts::PI;

use crate::base::error::Result;
use crate::base::keys::{Field, Key, Table, keys};
use crate::base::text::mm;
use crate::base::units::Dimension;
use crate::exchanger::air_passage::{AirCore, PublishedReynolds};
use crate::exchanger::fin_stock::FinStock;
use crate::exchanger::surface::DUCT_EXPONENT;
use crate::exchanger::tube::{self, Tube};
use crate::physics::thermal::air_side::FinFamily;
use crate::physics::thermal::fin::{FinShape, Fins, plate_fin_height};
use crate::results::SurfaceScope;

keys! { pub mod key in "fin-tube":
    HEIGHT "height": AMOUNT => "the size of plate fins across the air's path";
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
    FIN_TYPE "fin_type": Word(|| words(&FIN_TYPES)) =>
        "plate fins that are `plain`, `wavy` or `louvered`; or a bank of tubes with `circular` fins or `none`";
    FIN_DIAMETER "fin_diameter": AMOUNT => "the outside diameter of circular fins";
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
    Circular {
        diameter: f64,
    },
    Bare,
}

impl FinType {
    /// None if too little is known of them for a correlation.
    pub fn family(self) -> Option<FinFamily> {
        match self {
            Self::Plain => Some(FinFamily::Plain),
            Self::Wavy(_) => Some(FinFamily::Wavy),
            Self::Louvered(size) => size.map(|_| FinFamily::Louvered),
            Self::Circular { .. } => Some(FinFamily::Circular),
            Self::Bare => Some(FinFamily::Bare),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Coil {
    pub tube: Tube,
    /// The inside area of a metre of microfin tube; none for a smooth one.
    pub microfin: Option<f64>,
    pub length: Option<f64>,
    /// Of plate fins. In a bank, each tube counts for one pitch each way.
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
    /// None on bare tubes.
    pub fins: Option<FinStock>,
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
        let tube_length = table.optional(tube::key::TUBE_LENGTH, Field::length)?;
        let (family, read_fins) = table.require(key::FIN_TYPE)?.choice(&FIN_TYPES)?;
        let has_fins = family != FinFamily::Bare;
        let plates = match family {
            FinFamily::Circular | FinFamily::Bare => PlateSize::default(),
            _ => PlateSize::read(table, tubes_per_row)?,
        };
        let circuits = count(key::CIRCUITS, rows * tubes_per_row)?;
        let transverse_pitch = length(key::TRANSVERSE_PITCH)?;
        let fin_keys = [key::FIN_THICKNESS, key::FIN_DENSITY, key::FIN_CONDUCTIVITY];
        let contact = |field: &Field| field.not_negative(Dimension::FOULING);
        let coil = Self {
            tube,
            microfin,
            length: tube_length,
            height: plates.height.unwrap_or(f64::from(tubes_per_row) * transverse_pitch),
            depth: plates.depth.unwrap_or(f64::from(rows) * longitudinal_pitch),
            rows,
            tubes_per_row: tubes_per_row.into(),
            holes_per_row: plates.holes_per_row.unwrap_or(tubes_per_row).into(),
            circuits: circuits.into(),
            transverse_pitch,
            longitudinal_pitch,
            staggered: table.read(key::LAYOUT, |field| field.choice(&LAYOUTS))?,
            fin_type: read_fins(table)?,
            fins: has_fins.then(|| FinStock::read(table, fin_keys)).transpose()?,
            contact_resistance: match has_fins {
                true => table.read(key::CONTACT_RESISTANCE, contact)?,
                false => 0.0,
            },
            end_losses: [loss(key::ENTRANCE_LOSS)?, loss(key::EXIT_LOSS)?],
        };
        if coil.is_bank() { coil.check_bank(table) } else { coil.check_plates(table) }
            .map(|()| coil)
    }

    fn check_plates(&self, table: &Table) -> Result<()> {
        let (collar, pt, pl) = (self.collar(), self.transverse_pitch, self.longitudinal_pitch);
        let [outer, height, depth] = [collar, self.height, self.depth].map(mm);
        let too_close = |key, pitch| {
            format!(
                "`{key}`, {}, is too small for `tube_od` and its fin collar, {outer}",
                mm(pitch)
            )
        };
        table.fits(key::TRANSVERSE_PITCH, pt > collar, || too_close("transverse_pitch", pt))?;
        let has_room = self.next_row() > collar && self.fin_height() > 0.0;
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

    /// Fins may touch those of the next tube, but bare tubes must leave a gap.
    fn check_bank(&self, table: &Table) -> Result<()> {
        let (outer, pt, pl) = (self.tube.outer, self.transverse_pitch, self.longitudinal_pitch);
        let (name, width) = match self.fin_type {
            FinType::Circular { diameter } => {
                table.fits(key::FIN_DIAMETER, diameter > outer, || {
                    let [diameter, outer] = [diameter, outer].map(mm);
                    format!("`fin_diameter`, {diameter}, must be more than `tube_od`, {outer}")
                })?;
                (key::FIN_DIAMETER.name, diameter)
            }
            _ => (tube::key::TUBE_OD.name, outer),
        };
        for (key, pitch, apart) in
            [(key::TRANSVERSE_PITCH, pt, pt), (key::LONGITUDINAL_PITCH, pl, self.next_row())]
        {
            table.fits(key, apart > outer && apart >= width * (1.0 - 1e-9), || {
                let [pitch, width] = [pitch, width].map(mm);
                format!("`{}`, {pitch}, is too small for `{name}`, {width}", key.name)
            })?;
        }
        Ok(())
    }

    /// Whether its tubes stand free, with no plate fins to join them.
    pub fn is_bank(&self) -> bool {
        matches!(self.fin_type, FinType::Circular { .. } | FinType::Bare)
    }

    /// From a tube's centre to the nearest in another row.
    fn next_row(&self) -> f64 {
        let (pt, pl) = (self.transverse_pitch, self.longitudinal_pitch);
        if self.is_staggered() { pl.hypot(pt / 2.0).min(2.0 * pl) } else { pl }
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

    /// The diameter at the fins' roots. Only plate fins have a collar round the tube.
    pub fn collar(&self) -> f64 {
        let plates = self.fins.filter(|_| !self.is_bank());
        self.tube.outer + plates.map_or(0.0, |fins| 2.0 * fins.thickness)
    }

    /// The share of a tube's length that lies between fins.
    fn open_share(&self) -> f64 {
        self.fins.map_or(1.0, |fins| fins.open_share())
    }

    /// For plate fins, that of the straight fin that stands for them.
    pub fn fin_height(&self) -> f64 {
        match self.fin_type {
            FinType::Bare => 0.0,
            FinType::Circular { diameter } => (diameter - self.tube.outer) / 2.0,
            _ => plate_fin_height(
                self.collar(),
                self.transverse_pitch,
                self.longitudinal_pitch,
                self.is_staggered(),
            ),
        }
    }

    pub fn fin_area(&self) -> f64 {
        let Some(fins) = self.fins else { return 0.0 };
        let stretch = match self.fin_type {
            FinType::Circular { diameter } => {
                let faces = PI * (diameter.powi(2) - self.tube.outer.powi(2)) / 2.0;
                return (faces + PI * diameter * fins.thickness) * self.total_length() / fins.pitch;
            }
            FinType::Wavy(wave) => (wave.depth / wave.half_length).hypot(1.0),
            _ => 1.0,
        };
        let holes = self.holes_per_row * f64::from(self.rows) * PI * self.collar().powi(2) / 4.0;
        2.0 * (self.depth * self.height - holes) * self.length() / fins.pitch * stretch
    }

    fn outside_area(&self) -> f64 {
        self.fin_area() + PI * self.collar() * self.open_share() * self.total_length()
    }

    /// The least area that the air passes through, if the rows are `staggered` or not.
    fn flow_area_if(&self, staggered: bool) -> f64 {
        // Circular fins narrow each gap by their mean width. Plate fins block a share of all of it.
        let (blocked, open) = match self.is_bank() {
            true => (self.collar() + 2.0 * self.fin_height() * (1.0 - self.open_share()), 1.0),
            false => (self.collar(), self.open_share()),
        };
        let across = self.transverse_pitch - blocked;
        let diagonal = 2.0 * (self.longitudinal_pitch.hypot(self.transverse_pitch / 2.0) - blocked);
        let gap = if staggered && self.rows > 1 { across.min(diagonal) } else { across };
        gap * self.length() * open * self.tubes_per_row
    }

    /// Whether the layout moves any dimension, and not only a published model.
    pub fn is_shaped_by_layout(&self) -> bool {
        self.rows > 1 && (!self.is_bank() || self.flow_area_if(true) != self.flow_area_if(false))
    }

    pub fn air_core(&self) -> AirCore {
        let area = self.outside_area();
        let fins = self.fins.map(|stock| {
            let straight = stock.straight(self.fin_height(), self.fin_area() / area);
            match self.fin_type {
                // The rim is counted as half a thickness more of height.
                FinType::Circular { .. } => Fins {
                    shape: FinShape::Circular { root: self.tube.outer / 2.0 },
                    height: straight.height + stock.thickness / 2.0,
                    ..straight
                },
                _ => straight,
            }
        });
        let (name, usual, exponent) = match self.fin_type {
            FinType::Bare => ("tube_od", 10e3, if self.staggered { 0.6 } else { 0.63 }),
            FinType::Circular { .. } => ("tube_od", 10e3, 0.681),
            _ => ("d_collar", 1500.0, DUCT_EXPONENT),
        };
        let scope = &SurfaceScope::FINS;
        AirCore {
            area,
            flow_area: self.flow_area_if(self.staggered),
            face_area: self.face_area(),
            depth: self.depth,
            fins,
            published: PublishedReynolds { scope, length: self.collar(), name, usual, exponent },
            end_losses: self.end_losses,
        }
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

/// What the rig file says of plate fins alone.
#[derive(Default)]
struct PlateSize {
    height: Option<f64>,
    depth: Option<f64>,
    holes_per_row: Option<u32>,
}

impl PlateSize {
    fn read(table: &Table, tubes_per_row: u32) -> Result<Self> {
        Ok(Self {
            height: Some(table.require(key::HEIGHT)?.length()?),
            depth: table.optional(key::DEPTH, Field::length)?,
            holes_per_row: table
                .optional(key::HOLES_PER_ROW, |field| field.whole(tubes_per_row..=20_000))?,
        })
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

const FIN_TYPES: [(&str, (FinFamily, FinReader)); 5] = [
    ("plain", (FinFamily::Plain, |_| Ok(FinType::Plain))),
    ("wavy", (FinFamily::Wavy, read_wavy)),
    ("louvered", (FinFamily::Louvered, read_louvered)),
    ("circular", (FinFamily::Circular, read_circular)),
    ("none", (FinFamily::Bare, |_| Ok(FinType::Bare))),
];

fn read_wavy(table: &Table) -> Result<FinType> {
    let length = |key| table.require(key)?.length();
    Ok(FinType::Wavy(Wave {
        depth: length(key::WAVE_DEPTH)?,
        half_length: length(key::WAVE_HALF_LENGTH)?,
    }))
}

fn read_louvered(table: &Table) -> Result<FinType> {
    let length = |key| table.optional(key, Field::length);
    let size = length(key::LOUVER_HEIGHT)?.zip(length(key::LOUVER_PITCH)?);
    Ok(FinType::Louvered(size.map(|(height, pitch)| Louver { height, pitch })))
}

fn read_circular(table: &Table) -> Result<FinType> {
    Ok(FinType::Circular { diameter: table.require(key::FIN_DIAMETER)?.length()? })
}
