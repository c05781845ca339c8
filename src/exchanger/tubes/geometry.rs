//! What each type of exchanger with tubes must provide.

use std::f64::consts::PI;
use std::fmt::Debug;

use crate::base::error::Result;
use crate::base::keys::Table;
use crate::base::text::significant;
use crate::base::units::Dimension;
use crate::exchanger::Model;
use crate::exchanger::body::Surface;
use crate::exchanger::headlines::{Correlation, Headlines, OF_ANY};
use crate::physics::thermal::fin::Fins;
use crate::physics::thermal::tube::Correlated;
use crate::physics::thermal::{Arrangement, Side};
use crate::results::{Quantity, Worksheet};
use crate::stream::Flow;

/// The inside and the outside of all the tubes.
#[derive(Clone, Copy, Debug)]
pub struct Surfaces {
    pub outside: f64,
    pub inside: f64,
    /// The wall's resistance, K/W.
    pub wall: f64,
    pub fins: Option<Fins>,
    /// The lengths on which each side's Nusselt number is taken.
    pub tube_diameter: f64,
    pub shell_diameter: f64,
}

impl Surfaces {
    /// The outside, as a stream in a shell or an annulus meets it.
    pub fn in_a_shell(&self) -> Surface {
        Surface {
            area: self.outside,
            diameter: self.shell_diameter,
            place: "outside",
            is_finned: self.fins.is_some(),
            reynolds: Quantity::ReShell,
            prandtl: Quantity::PrShell,
            usual: (Quantity::ReShell, 10e3),
        }
    }

    /// The efficiency of the whole outside surface under a film of this coefficient.
    pub fn efficiency(&self, h: f64) -> f64 {
        self.fins.map_or(1.0, |fins| fins.surface_efficiency(h))
    }
}

/// What a correlation gives for one side. Either is NaN where there is no correlation.
#[derive(Clone, Copy, Debug)]
pub struct Film {
    pub h: f64,
    pub dp: f64,
}

/// The measure by which an exchanger is made larger.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    TubeLength,
    Legs,
}

impl Extent {
    pub fn key(self) -> &'static str {
        match self {
            Self::TubeLength => "tube_length",
            Self::Legs => "legs",
        }
    }
}

const IN_A_SHELL: Headlines = {
    use Quantity::*;
    Headlines {
        table: &[U, ReTube, ReShell, HTube, HShell, FTube, FShell],
        report: &[U, ReTube, ReShell, HTube, HShell],
        budget: &[HShell],
        predictions: &[EffectivenessModel, UaModel, DpTubeModel, DpShellModel],
        correlations: &[
            Correlation { y: NuShell, x: ReShell },
            Correlation { y: FTube, x: ReTube },
            Correlation { y: FShell, x: ReShell },
        ],
        live: &[Effectiveness, Ntu, Ua, U, HShell, ReTube, ReShell],
        ..OF_ANY
    }
};

pub trait Geometry: Debug + Send + Sync {
    fn surfaces(&self) -> Surfaces;

    /// The surface outside the tubes.
    fn outside(&self) -> Surface {
        self.surfaces().in_a_shell()
    }

    /// Whether air is usually outside the tubes, and is the stream whose flow a test varies.
    fn has_air_outside(&self) -> bool {
        false
    }

    fn headlines(&self) -> &'static Headlines {
        &IN_A_SHELL
    }

    /// Writes the derived dimensions.
    fn describe(&self, sheet: &mut Worksheet);

    /// The relation that its construction implies, if it implies one.
    fn arrangement(&self, _tube_side: Side) -> Option<Arrangement> {
        None
    }

    /// The model in use, or else what the rig file lacks for one.
    fn model(&self) -> Result<&'static Model>;

    /// Every model that applies.
    fn models(&self) -> Vec<&'static Model>;

    /// Whether its correlations use the viscosity at the wall, which takes an iteration to find.
    fn feels_wall_viscosity(&self) -> bool {
        true
    }

    /// The film in the tubes, by correlation.
    fn tube_film(&self, flow: &Flow, sheet: &mut Worksheet) -> Film;

    /// The film outside the tubes, by the model.
    fn shell_film(&self, flow: &Flow, sheet: &mut Worksheet) -> Film;

    /// The friction factor that a measured drop in the tubes implies.
    fn tube_friction(&self, flow: &Flow, sheet: &mut Worksheet);

    /// Writes the outside's dimensionless groups, given the film coefficient found by difference.
    fn reduce_shell(&self, flow: &Flow, h: f64, room: f64, sheet: &mut Worksheet);

    /// What [`reduce_shell`](Self::reduce_shell) and the tube side add to a measured point.
    fn results(&self) -> &'static [Quantity] {
        use Quantity::*;
        &[ReTube, ReShell, PrTube, PrShell, HTube, HShell, NuShell, FTube, FShell, DpTube, DpShell]
    }

    fn extent(&self) -> Extent {
        Extent::TubeLength
    }

    /// Whether the rig file gives the extent, which only sizing can do without.
    fn is_sized(&self) -> bool;

    /// The same exchanger with another extent.
    fn resized(&self, extent: f64) -> Box<dyn Geometry>;

    /// Writes whatever else sizing for `area` gives, where `self` is as the rig file has it.
    fn estimate(&self, _area: f64, _extent: f64, _sheet: &mut Worksheet) {}
}

/// A tube's cross-section.
#[derive(Clone, Copy, Debug)]
pub struct Tube {
    pub outer: f64,
    pub inner: f64,
    pub conductivity: f64,
}

impl Tube {
    pub fn read(table: &Table) -> Result<Self> {
        let bore = table
            .one_of(&["tube_wall", "tube_id"])?
            .ok_or_else(|| table.lacks(&["tube_wall", "tube_id"]))?;
        let inner = match bore.key() {
            "tube_id" => bore.length()?,
            _ => table.require("tube_od")?.length()? - 2.0 * bore.length()?,
        };
        Self::with_bore(table, bore.key(), inner)
    }

    /// A tube whose `inner` diameter follows from `key`.
    pub fn with_bore(table: &Table, key: &str, inner: f64) -> Result<Self> {
        let outer = table.require("tube_od")?.length()?;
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

/// Writes the tube side's Reynolds and Prandtl numbers, and returns the former.
pub fn tube_reynolds(flow: &Flow, flow_area: f64, diameter: f64, sheet: &mut Worksheet) -> f64 {
    let side = flow.side();
    sheet.values.set(Quantity::PrTube, flow.properties.prandtl());
    sheet.result(
        Quantity::ReTube,
        format_args!("m_{side} d_tube/(flow_area_tube mu_{side})"),
        flow.mass_flow * diameter / (flow_area * flow.properties.viscosity),
    )
}

/// Writes the tube side's Nusselt number, and returns its film coefficient.
pub fn tube_coefficient(
    flow: &Flow,
    nusselt: Correlated,
    diameter: f64,
    sheet: &mut Worksheet,
) -> f64 {
    sheet.step("nu_tube", "", nusselt.equation, nusselt.value) * flow.properties.conductivity
        / diameter
}

/// G²/ρ, twice the dynamic pressure in a passage of this area.
pub fn momentum_flux(flow: &Flow, flow_area: f64) -> f64 {
    (flow.mass_flow / flow_area).powi(2) / flow.properties.density
}

/// Writes the outside's Nusselt number from its film coefficient.
pub fn shell_nusselt(flow: &Flow, h: f64, diameter: f64, sheet: &mut Worksheet) {
    sheet.result(
        Quantity::NuShell,
        format_args!("h_shell d_shell/k_{}", flow.side()),
        h * diameter / flow.properties.conductivity,
    );
}
