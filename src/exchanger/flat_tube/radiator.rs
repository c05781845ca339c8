//! The dimensions of one row of flat tubes, with a folded fin beside each.

use crate::base::error::Result;
use crate::base::keys::{Field, Table, keys};
use crate::base::text::{counted, mm, plain};
use crate::base::units::Dimension;
use crate::exchanger::air_passage::{AirCore, PublishedReynolds};
use crate::exchanger::fin_stock::FinStock;
use crate::exchanger::geometry::read_degrees;
use crate::exchanger::tube::key::{TUBE_CONDUCTIVITY, TUBE_LENGTH, TUBE_WALL};
use crate::physics::thermal::air_side::chang_wang::LouverSymbols;
use crate::physics::thermal::fin::Fins;
use crate::results::SurfaceScope;

keys! { pub mod key in "flat-tube":
    TUBES "tubes" TUBE_PITCH "tube_pitch": AMOUNT =>
        "the number of tubes in all, and the distance between their centres";
    TUBE_HEIGHT "tube_height" TUBE_DEPTH "tube_depth": AMOUNT =>
        "a tube's outside size, across and along the air's path";
    PORTS "ports": AMOUNT.or("1") => "the number of equal channels in a tube";
    PASSES "passes": AMOUNT.or("1") => "the number of tube passes, side by side";
    FIN_THICKNESS "fin_thickness" FIN_DENSITY "fin_density" FIN_CONDUCTIVITY "fin_conductivity": AMOUNT =>
        "as for a coil. Each leg of a folded fin counts as one";
    LOUVER_PITCH "louver_pitch" LOUVER_LENGTH "louver_length" LOUVER_ANGLE "louver_angle": AMOUNT =>
        "for the model: the distance between louvers, the length of one, and its angle in degrees. `re_lp` needs the first";
}

#[derive(Clone, Copy, Debug)]
pub struct Radiator {
    pub tubes: u32,
    pub length: Option<f64>,
    /// Of one tube, outside.
    pub height: f64,
    pub depth: f64,
    pub wall: f64,
    pub conductivity: f64,
    pub pitch: f64,
    pub ports: u32,
    pub passes: u32,
    pub fins: FinStock,
    pub louver_pitch: Option<f64>,
    /// Only a model needs these. The angle is in degrees.
    pub louver_length: Option<f64>,
    pub louver_angle: Option<f64>,
}

impl Radiator {
    pub fn read(table: &Table) -> Result<Self> {
        let length = |key| table.require(key)?.length();
        let fin_keys = [key::FIN_THICKNESS, key::FIN_DENSITY, key::FIN_CONDUCTIVITY];
        let radiator = Self {
            tubes: table.require(key::TUBES)?.whole(1..=10_000)?,
            length: table.optional(TUBE_LENGTH, Field::length)?,
            height: length(key::TUBE_HEIGHT)?,
            depth: length(key::TUBE_DEPTH)?,
            wall: length(TUBE_WALL)?,
            conductivity: table.require(TUBE_CONDUCTIVITY)?.positive(Dimension::CONDUCTIVITY)?,
            pitch: length(key::TUBE_PITCH)?,
            ports: table.read(key::PORTS, |field| field.whole(1..=1000))?,
            passes: table.read(key::PASSES, |field| field.whole(1..=100))?,
            fins: FinStock::read(table, fin_keys)?,
            louver_pitch: table.optional(key::LOUVER_PITCH, Field::length)?,
            louver_length: table.optional(key::LOUVER_LENGTH, Field::length)?,
            louver_angle: table.optional(key::LOUVER_ANGLE, |field| read_degrees(field, 27))?,
        };
        radiator.check_tubes(table)?;
        radiator.check_louvers(table).map(|()| radiator)
    }

    fn check_tubes(&self, table: &Table) -> Result<()> {
        let [height, depth, wall, pitch] = [self.height, self.depth, self.wall, self.pitch].map(mm);
        let [width, bore] = self.port();
        table.fits(key::TUBE_HEIGHT, self.height <= self.depth, || {
            format!("`tube_height`, {height}, is more than `tube_depth`, {depth}, but it is the thin way of the tube")
        })?;
        table.fits(TUBE_WALL, bore > ROUNDING, || {
            format!("two walls of `tube_wall`, {wall}, leave no bore in `tube_height`, {height}")
        })?;
        table.fits(key::PORTS, width > ROUNDING, || {
            format!(
                "the walls of {} `ports`, each {wall}, take up all of `tube_depth`, {depth}",
                self.ports
            )
        })?;
        table.fits(key::TUBE_PITCH, self.gap() > ROUNDING, || {
            format!("`tube_pitch`, {pitch}, leaves no room for fins beside `tube_height`, {height}")
        })?;
        table.fits(key::PASSES, self.passes <= self.tubes, || {
            format!("{} cannot make {} `passes`", counted(self.tubes, "tube"), self.passes)
        })
    }

    fn check_louvers(&self, table: &Table) -> Result<()> {
        if let Some(pitch) = self.louver_pitch {
            table.fits(key::LOUVER_PITCH, pitch < self.depth, || {
                let [pitch, depth] = [pitch, self.depth].map(mm);
                format!("`louver_pitch`, {pitch}, must be less than `tube_depth`, {depth}")
            })?;
        }
        if let Some(length) = self.louver_length {
            table.fits(key::LOUVER_LENGTH, length <= self.gap() + ROUNDING, || {
                let [length, gap] = [length, self.gap()].map(mm);
                format!("`louver_length`, {length}, is more than the {gap} between two tubes")
            })?;
        }
        self.louver_angle.iter().try_for_each(|&angle| {
            table.fits(key::LOUVER_ANGLE, 0.0 < angle && angle < 90.0, || {
                format!(
                    "`louver_angle` is {}, and must lie between 0 and 90 degrees",
                    plain(angle, 4)
                )
            })
        })
    }

    pub fn length(&self) -> f64 {
        self.length.unwrap_or(1.0)
    }

    /// Of all the tubes together.
    fn total_length(&self) -> f64 {
        self.length() * f64::from(self.tubes)
    }

    /// Between two tubes, which a fin spans.
    pub fn gap(&self) -> f64 {
        self.pitch - self.height
    }

    /// Of both flat faces of every tube.
    pub fn flat_area(&self) -> f64 {
        2.0 * self.depth * self.total_length()
    }

    pub fn fin_area(&self) -> f64 {
        self.flat_area() * self.gap() / self.fins.pitch
    }

    pub fn air_core(&self) -> AirCore {
        let area = self.fin_area() + self.flat_area() * self.fins.open_share();
        AirCore {
            area,
            flow_area: self.total_length() * self.gap() * self.fins.open_share(),
            face_area: self.total_length() * self.pitch,
            depth: self.depth,
            fins: Some(self.fins.straight(self.gap() / 2.0, self.fin_area() / area)),
            published: PublishedReynolds {
                scope: &SurfaceScope::LOUVERS,
                length: self.louver_pitch.unwrap_or(f64::NAN),
                name: key::LOUVER_PITCH.name,
                usual: 300.0,
                exponent: 0.51,
            },
            end_losses: [0.0; 2],
        }
    }

    /// None unless the louvers are given in full.
    pub fn symbols(&self) -> Option<LouverSymbols> {
        Some(LouverSymbols {
            lp: self.louver_pitch?,
            ll: self.louver_length?,
            theta: self.louver_angle?,
            fp: self.fins.pitch,
            delta: self.fins.thickness,
            tp: self.pitch,
            th: self.height,
            td: self.depth,
            dh: self.air_core().hydraulic_diameter(),
        })
    }

    /// One port's size along the air's path, and across it.
    pub fn port(&self) -> [f64; 2] {
        let ports = f64::from(self.ports);
        [(self.depth - (ports + 1.0) * self.wall) / ports, self.height - 2.0 * self.wall]
    }

    /// A port's short side over its long one.
    pub fn port_aspect(&self) -> f64 {
        let [width, bore] = self.port();
        width.min(bore) / width.max(bore)
    }

    pub fn port_diameter(&self) -> f64 {
        let [width, bore] = self.port();
        2.0 * width * bore / (width + bore)
    }

    pub fn inside_area(&self) -> f64 {
        let [width, bore] = self.port();
        2.0 * (width + bore) * f64::from(self.ports) * self.total_length()
    }

    /// The walls between ports, which take their heat from both flat faces as fins do.
    pub fn webs(&self) -> Option<Fins> {
        let ([width, bore], ports) = (self.port(), f64::from(self.ports));
        let share = (ports - 1.0) * bore / (ports * (width + bore));
        (self.ports > 1).then(|| Fins::straight(bore / 2.0, self.wall, self.conductivity, share))
    }

    /// Of one pass.
    pub fn tube_flow_area(&self) -> f64 {
        let [width, bore] = self.port();
        width * bore * f64::from(self.ports) * f64::from(self.tubes) / f64::from(self.passes)
    }
}

/// What is left of a difference of two equal lengths, m.
const ROUNDING: f64 = 1e-12;
