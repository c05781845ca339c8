//! The dimensions of a baffled shell and its tubes.

use std::f64::consts::PI;

use super::corrections::GivenCorrections;
use crate::base::error::Result;
use crate::base::keys::{Field, Key, Table, keys};
use crate::base::text::{join_and, mm};
use crate::base::units::Dimension;
use crate::exchanger::tube::{self, Tube, inner_diameter};
use crate::physics::thermal::bank::TubePattern;

keys! { pub mod key in "shell-and-tube":
    SHELL_ID "shell_id" TUBES "tubes": AMOUNT => "the shell's inside diameter, and the number of tubes";
    TUBE_PITCH "tube_pitch": AMOUNT => "the distance between the centres of neighbouring tubes";
    TUBE_PASSES "tube_passes": AMOUNT.or("1") => "how many times the tube fluid runs along the shell";
    LAYOUT_ANGLE "layout_angle": AMOUNT => "the pattern of the tubes: 30, 45, 60 or 90";
    BAFFLES "baffles" BAFFLE_SPACING "baffle_spacing": AMOUNT.otherwise("from the other and the length") =>
        "the number of baffles, and the distance between them. One of the two is enough";
    INLET_SPACING "inlet_spacing" OUTLET_SPACING "outlet_spacing": AMOUNT.otherwise("they share the length that is left") =>
        "the distance from each tube sheet to the nearest baffle";
    BAFFLE_CUT "baffle_cut": AMOUNT.or("25 %") => "the height of a baffle's window, as a percentage of `shell_id`";
    SEALING_STRIPS "sealing_strips": AMOUNT.or("0") => "the number of pairs of sealing strips";
    PASS_LANE "pass_lane": AMOUNT.or("0 mm") => "the width of the lane between tube passes";
    BUNDLE_CLEARANCE "bundle_clearance": AMOUNT.otherwise("12 mm + 0.005 `shell_id`") =>
        "`shell_id` minus the diameter of the tube bundle";
    BAFFLE_CLEARANCE "baffle_clearance": AMOUNT.otherwise("3.1 mm + 0.004 `shell_id`") =>
        "`shell_id` minus the diameter of a baffle";
    HOLE_CLEARANCE "hole_clearance": AMOUNT.otherwise("0.8 mm") =>
        "the diameter of a baffle's hole minus `tube_od`";
    J_CUT "j_cut" J_LEAKAGE "j_leakage" J_BYPASS "j_bypass" J_SPACING "j_spacing" J_LAMINAR "j_laminar" R_LEAKAGE "r_leakage" R_BYPASS "r_bypass" R_SPACING "r_spacing": AMOUNT.otherwise("computed") =>
        "your own value for one of [Bell-Delaware's correction factors](models.md#shell-and-tube)";
    J_TOTAL "j_total": AMOUNT.otherwise("computed") => "in place of all five J factors";
}

const CLEARANCES: [Key; 3] = [key::BUNDLE_CLEARANCE, key::BAFFLE_CLEARANCE, key::HOLE_CLEARANCE];

#[derive(Clone, Copy, Debug)]
pub struct Bundle {
    pub tube: Tube,
    pub shell: f64,
    /// In series.
    pub shells: u32,
    pub tubes: f64,
    pub passes: u32,
    pub pitch: f64,
    pub layout: TubePattern,
    pub length: Option<f64>,
    pub cut: f64,
    /// Pairs.
    pub sealing_strips: f64,
    pub pass_lane: f64,
    /// The diametral clearances: bundle to shell, baffle to shell, and tube to hole.
    pub bundle_clearance: f64,
    pub baffle_clearance: f64,
    pub hole_clearance: f64,
    /// Whether each of the [`CLEARANCES`] was left to its default.
    defaulted: [bool; 3],
    pub corrections: GivenCorrections,
    stated: StatedBaffles,
}

/// Whichever of the baffles' keys the rig file gives.
#[derive(Clone, Copy, Debug)]
struct StatedBaffles {
    count: Option<f64>,
    spacing: Option<f64>,
    inlet: Option<f64>,
    outlet: Option<f64>,
}

#[derive(Clone, Copy, Debug)]
pub struct Baffles {
    pub count: f64,
    pub spacing: f64,
    pub inlet: f64,
    pub outlet: f64,
}

impl Baffles {
    pub fn span(&self) -> f64 {
        (self.count - 1.0) * self.spacing + self.inlet + self.outlet
    }

    fn fit_in(&self, length: f64) -> bool {
        self.spacing > 0.0 && self.inlet > 0.0 && self.outlet > 0.0 && self.span() <= length * 1.001
    }
}

impl StatedBaffles {
    /// Fills in what was left out: ends share what the middle leaves, and are about one spacing each.
    fn along(self, length: f64) -> Baffles {
        let given_ends = self.inlet.unwrap_or(0.0) + self.outlet.unwrap_or(0.0);
        let open_ends = f64::from(self.inlet.is_none()) + f64::from(self.outlet.is_none());
        let count = self.count.unwrap_or_else(|| {
            ((length - given_ends) / self.spacing.unwrap_or(length) + 1.0 - open_ends + 1e-9)
                .floor()
                .max(1.0)
        });
        let spacing =
            self.spacing.unwrap_or((length - given_ends) / (count - 1.0 + open_ends).max(1.0));
        let end = (length - given_ends - (count - 1.0) * spacing) / open_ends;
        Baffles {
            count,
            spacing,
            inlet: self.inlet.unwrap_or(end),
            outlet: self.outlet.unwrap_or(end),
        }
    }
}

impl Bundle {
    pub fn read(table: &Table, shells: u32) -> Result<Self> {
        let shell = inner_diameter(&table.require(key::SHELL_ID)?)?;
        let gap = |key, default| {
            table
                .optional(key, |field| field.not_negative(Dimension::LENGTH))
                .map(|gap| gap.unwrap_or(default))
        };
        let length = |key| table.optional(key, Field::length);
        let bundle = Self {
            tube: Tube::read(table)?,
            shell,
            shells,
            tubes: table.require(key::TUBES)?.whole(1..=1_000_000)?.into(),
            passes: table.read(key::TUBE_PASSES, |field| field.whole(1..=64))?,
            pitch: table.require(key::TUBE_PITCH)?.length()?,
            layout: read_layout(&table.require(key::LAYOUT_ANGLE)?)?,
            length: length(tube::key::TUBE_LENGTH)?,
            cut: table.read(key::BAFFLE_CUT, |field| field.fraction())?,
            sealing_strips: table.read(key::SEALING_STRIPS, |field| field.whole(0..=1000))?.into(),
            pass_lane: table.read(key::PASS_LANE, |field| field.not_negative(Dimension::LENGTH))?,
            bundle_clearance: gap(key::BUNDLE_CLEARANCE, 0.012 + 0.005 * shell)?,
            baffle_clearance: gap(key::BAFFLE_CLEARANCE, 0.0031 + 0.004 * shell)?,
            hole_clearance: gap(key::HOLE_CLEARANCE, 0.0008)?,
            defaulted: CLEARANCES.map(|key| table.get(key).is_none()),
            corrections: GivenCorrections::read(table)?,
            stated: StatedBaffles {
                count: table
                    .optional(key::BAFFLES, |field| field.whole(1..=10_000))?
                    .map(f64::from),
                spacing: length(key::BAFFLE_SPACING)?,
                inlet: length(key::INLET_SPACING)?,
                outlet: length(key::OUTLET_SPACING)?,
            },
        };
        bundle.check(table).map(|()| bundle)
    }

    fn check(&self, table: &Table) -> Result<()> {
        let (d, shell) = (self.tube.outer, mm(self.shell));
        if self.stated.count.is_none() && self.stated.spacing.is_none() {
            return Err(table.lacks(&[key::BAFFLES, key::BAFFLE_SPACING]));
        }
        table.fits(key::TUBE_PITCH, self.pitch > d, || {
            format!("`tube_pitch`, {}, must be more than `tube_od`, {}", mm(self.pitch), mm(d))
        })?;
        table.fits(key::BUNDLE_CLEARANCE, self.centres() > 0.0, || {
            format!("`tube_od` and `bundle_clearance` leave no room in `shell_id`, {shell}")
        })?;
        // Tube counts are often estimates, so a slight excess is only flagged.
        table.fits(key::TUBES, self.crowding() <= 1.2, || {
            format!("so many `tubes` at this `tube_pitch` do not fit in `shell_id`, {shell}")
        })?;
        table.fits(key::TUBE_PASSES, f64::from(self.passes) <= self.tubes, || {
            "there are more `tube_passes` than `tubes`".into()
        })?;
        table.fits(key::BAFFLE_CUT, 0.0 < self.cut && self.cut < 0.5, || {
            "`baffle_cut` must lie between 0 and 50 % of `shell_id`".into()
        })?;
        let has_room = self.length.is_none_or(|length| self.stated.along(length).fit_in(length));
        table.fits(key::BAFFLES, has_room, || {
            format!(
                "`baffles`, `baffle_spacing` and the end spacings need more than `tube_length`, {}",
                mm(self.length())
            )
        })
    }

    pub fn length(&self) -> f64 {
        self.length.unwrap_or(1.0)
    }

    /// Where sizing has made the tubes too short for the baffles as stated, there are fewer.
    pub fn baffles(&self) -> Baffles {
        let (stated, length) = (self.stated, self.length());
        let fewer =
            StatedBaffles { count: stated.count.filter(|_| stated.spacing.is_none()), ..stated };
        let mut choices = [stated, fewer].into_iter().map(|choice| choice.along(length));
        choices
            .find(|baffles| baffles.fit_in(length))
            .unwrap_or_else(|| StatedBaffles { inlet: None, outlet: None, ..fewer }.along(length))
    }

    /// The part of the tube sheet that belongs to one tube.
    pub fn cell_area(&self) -> f64 {
        self.pitch * self.pitch * if self.layout.is_triangular() { 0.866 } else { 1.0 }
    }

    /// The tubes, over the most that the shell could hold.
    pub fn crowding(&self) -> f64 {
        self.tubes * self.cell_area()
            / (PI * (self.shell - self.tube.outer + self.pitch).powi(2) / 4.0)
    }

    /// The diameter of the circle through the centres of the outermost tubes.
    pub fn centres(&self) -> f64 {
        self.shell - self.bundle_clearance - self.tube.outer
    }

    /// The clearances that were left to their defaults, in words; none if all are given.
    pub fn assumed_clearances(&self) -> Option<String> {
        let sizes = [self.bundle_clearance, self.baffle_clearance, self.hole_clearance];
        let assumed =
            CLEARANCES.iter().zip(sizes).zip(self.defaulted).filter(|(_, defaulted)| *defaulted);
        self.defaulted.contains(&true).then(|| {
            join_and(assumed.map(|((key, size), _)| format!("`{}` {}", key.name, mm(size))))
        })
    }

    /// Of one pass.
    pub fn tube_flow_area(&self) -> f64 {
        self.tubes / f64::from(self.passes) * self.tube.bore_area()
    }
}

fn read_layout(field: &Field) -> Result<TubePattern> {
    let degrees = field.as_text().map_or(field.number().ok(), |text| {
        text.trim_end_matches(|c: char| !c.is_ascii_digit()).parse().ok()
    });
    match degrees {
        Some(30.0) => Ok(TubePattern::Triangular),
        Some(45.0) => Ok(TubePattern::RotatedSquare),
        Some(60.0) => Ok(TubePattern::RotatedTriangular),
        Some(90.0) => Ok(TubePattern::Square),
        _ => Err(field.must_be("30, 45, 60 or 90")),
    }
}
