//! What each type of exchanger with tubes must provide.

use std::fmt::Debug;

use crate::base::error::Result;
use crate::exchanger::Model;
use crate::exchanger::body::Surface;
use crate::exchanger::film::{DropLaw, FlowGroups, correlate};
use crate::exchanger::headlines::{Correlation, Headlines, OF_ANY};
use crate::exchanger::own_model::OwnModel;
use crate::physics::thermal::fin::Fins;
use crate::physics::thermal::tube::{Correlated, Duct};
use crate::physics::thermal::{Arrangement, Side};
use crate::results::{Finding, Quantity, Task, Values, Worksheet};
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

    /// That of the whole outside film, W/K.
    pub fn outside_conductance(&self, h: f64) -> f64 {
        h * self.efficiency(h) * self.outside
    }
}

/// The passage inside the tubes. Its diameter is among the [`Surfaces`].
#[derive(Clone, Copy, Debug)]
pub struct Bore {
    /// Of all the tubes that the stream divides among.
    pub flow_area: f64,
    /// From one bend to the next.
    pub length: f64,
    pub is_straight_and_smooth: bool,
}

/// What a command takes from an exchanger's description.
#[derive(Clone, Copy, Debug)]
pub struct Reliance {
    pub task: Task,
    /// Whether the outside film comes from the model.
    pub on_shell_film: bool,
    /// Whether the outside's pressure drop is measured or predicted.
    pub on_shell_drop: bool,
}

pub const IN_THE_SHELL: FlowGroups = FlowGroups {
    velocity: Quantity::VShell,
    reynolds: Quantity::ReShell,
    prandtl: Quantity::PrShell,
    flow_area: "flow_area_shell",
    diameter: "d_shell",
};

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

    fn bore(&self) -> Bore;

    /// Writes what describes the flow in the tubes, beyond its velocity, Re and Pr.
    fn write_tube_flow(&self, _re: f64, _sheet: &mut Worksheet) {}

    /// By the published model, which flags what lies outside its range.
    fn tube_nusselt(&self, duct: Duct, sheet: &mut Worksheet) -> Correlated;

    fn tube_friction(&self, duct: Duct, heated: bool) -> Correlated;

    fn tube_drop(&self, flow: &Flow) -> DropLaw;

    /// Writes the outside stream's velocity, Re and Pr. The methods below find them on the sheet.
    fn write_shell_flow(&self, flow: &Flow, sheet: &mut Worksheet);

    /// Writes the outside film by the model, with its dimensionless groups, and returns it.
    fn shell_film(&self, flow: &Flow, own: Option<&OwnModel>, sheet: &mut Worksheet) -> f64;

    /// Writes the dimensionless groups of an outside film that was measured or given.
    fn write_shell_groups(&self, flow: &Flow, h: f64, sheet: &mut Worksheet) {
        sheet.result(
            Quantity::NuShell,
            format_args!("h_shell d_shell/k_{}", flow.side()),
            h * self.surfaces().shell_diameter / flow.properties.conductivity,
        );
    }

    /// The result that is the outside's friction factor.
    fn shell_friction_result(&self) -> Quantity {
        Quantity::FShell
    }

    fn shell_drop(&self, flow: &Flow, sheet: &mut Worksheet) -> DropLaw;

    /// By the published model, for use in `law`; NaN if it has none.
    fn shell_friction(&self, flow: &Flow, law: DropLaw, sheet: &mut Worksheet) -> Correlated;

    /// Writes what follows from the outside's `friction` factor and `dp`. Only a test has a `room`.
    fn write_shell_drop(
        &self,
        _flow: &Flow,
        _friction: f64,
        _dp: f64,
        _room: Option<f64>,
        _sheet: &mut Worksheet,
    ) {
    }

    /// Raises the flags that only a point's `limits` can settle.
    fn check_against_limits(
        &self,
        _tube_side: Side,
        _values: &Values,
        _limits: &Values,
        _findings: &mut Vec<Finding>,
    ) {
    }

    /// Its own keys that make no difference to a command with this `reliance`.
    fn unused_keys(&self, reliance: Reliance) -> Vec<&'static str>;

    fn cautions(&self, _reliance: Reliance) -> Vec<String> {
        Vec::new()
    }

    /// Whether `shells` multiplies its area.
    fn has_shells(&self) -> bool {
        false
    }

    /// What it adds to a measured point.
    fn results(&self) -> &'static [Quantity];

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

/// Writes the outside's Nu and film, for a type whose model gives a Nusselt number on this `diameter`.
pub fn shell_film_from_nusselt(
    flow: &Flow,
    diameter: f64,
    own: Option<&OwnModel>,
    sheet: &mut Worksheet,
    published: impl FnOnce(&mut Worksheet) -> Correlated,
) -> f64 {
    let nusselt = correlate(Quantity::NuShell, own, sheet, published);
    sheet.result(
        Quantity::HShell,
        format_args!("nu_shell k_{}/d_shell", flow.side()),
        nusselt * flow.properties.conductivity / diameter,
    )
}
