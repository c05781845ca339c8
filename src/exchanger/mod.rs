//! The types of exchanger: each one's geometry, its reduction and its prediction.

mod double_pipe;
mod fin_tube;
mod geometry;
mod helical_coil;
mod model;
mod network;
mod performance;
mod rating;
mod read;
mod shell_and_tube;
mod sizing;

use std::sync::Arc;

use geometry::Geometry;
pub use geometry::{Extent, Surfaces};
pub use model::Model;
pub use network::{Conductance, FilmFactors};

pub use read::Streams;

use crate::base::error::{Error, Place, Result};
use crate::base::text::quoted;
use crate::physics::thermal::{Arrangement, Side};
use crate::results::{Quantity, Worksheet};

#[derive(Clone, Debug)]
pub struct Exchanger {
    /// Its `type` in the rig file.
    pub kind: &'static str,
    pub arrangement: Arrangement,
    body: Body,
    place: Place,
}

#[derive(Clone, Debug)]
enum Body {
    Generic(Generic),
    Tubular(Tubular),
}

/// An exchanger known only by what the rig file says of its conductance.
#[derive(Clone, Copy, Debug)]
struct Generic {
    area: Option<f64>,
    /// When clean.
    u: Option<f64>,
    ua: Option<f64>,
}

#[derive(Clone, Debug)]
struct Tubular {
    geometry: Arc<dyn Geometry>,
    tube_side: Side,
    /// The relative 95 % limit of the tube side's film coefficient.
    tube_side_uncertainty: f64,
    /// Film coefficients that the rig file gives in place of a correlation.
    h_tube: Option<f64>,
    h_shell: Option<f64>,
    pump_efficiency: f64,
    /// Whether either side condenses or boils with no coefficient given for it.
    lacks: Option<&'static str>,
}

/// The model of a generic exchanger.
static GIVEN: Model =
    Model { name: "given", source: "the rig file's `ua`, or `u` and `area`", ranges: &[] };

impl Exchanger {
    fn tubular(&self) -> Option<&Tubular> {
        match &self.body {
            Body::Generic(_) => None,
            Body::Tubular(tubular) => Some(tubular),
        }
    }

    pub fn is_coil(&self) -> bool {
        self.kind == fin_tube::KIND.name
    }

    /// None for a generic exchanger.
    pub fn tube_side(&self) -> Option<Side> {
        Some(self.tubular()?.tube_side)
    }

    /// None for a generic exchanger.
    pub fn surfaces(&self) -> Option<Surfaces> {
        Some(self.tubular()?.geometry.surfaces())
    }

    pub fn area(&self) -> Option<f64> {
        match &self.body {
            Body::Generic(generic) => generic.area,
            Body::Tubular(tubular) => Some(tubular.geometry.surfaces().outside),
        }
    }

    pub fn tube_side_uncertainty(&self) -> f64 {
        self.tubular().map_or(0.0, |tubular| tubular.tube_side_uncertainty)
    }

    /// The model in use; none if nothing can be predicted.
    pub fn model(&self) -> Option<&'static Model> {
        match &self.body {
            Body::Generic(generic) => generic.ua.map(|_| &GIVEN),
            Body::Tubular(tubular) => tubular.geometry.model().filter(|_| tubular.lacks.is_none()),
        }
    }

    /// Every model that applies, the default first.
    pub fn models(&self) -> Vec<&'static Model> {
        self.tubular()
            .map_or_else(|| self.model().into_iter().collect(), |tubular| tubular.geometry.models())
    }

    /// The model in use, or else what the rig file lacks for one.
    pub fn require_model(&self) -> Result<&'static Model> {
        self.model().ok_or_else(|| {
            let (fault, help) = match self.tubular().map(|tubular| tubular.lacks) {
                None => (
                    "a generic exchanger has no model of its own".into(),
                    "give it `ua`, or `u` and `area`".into(),
                ),
                Some(Some(key)) => (
                    "no correlation here covers condensing or boiling steam".to_owned(),
                    format!("give that side's film coefficient, as in {key} = \"8000 W/(m2 K)\""),
                ),
                Some(None) => (
                    "no model applies to these fins".into(),
                    "give `louver_height` and `louver_pitch`".to_owned(),
                ),
            };
            Error::input(fault).at(&self.place).help(help)
        })
    }

    /// Refuses an exchanger whose size was left for `size` to find.
    pub fn require_size(&self) -> Result<()> {
        match self
            .tubular()
            .map(|tubular| &tubular.geometry)
            .filter(|geometry| !geometry.is_sized())
        {
            None => Ok(()),
            Some(geometry) => {
                let help = match geometry.extent() {
                    Extent::Legs => {
                        "a straight exchanger has legs = 1, and each hairpin adds two; or let `hxrig size` find them"
                    }
                    Extent::TubeLength => "give it, or let `hxrig size` find it",
                };
                Err(Error::input(format!("[exchanger] needs {}", quoted(geometry.extent().key())))
                    .at(&self.place)
                    .help(help))
            }
        }
    }

    /// The results of a measured point, in the order of the output.
    pub fn results(&self) -> Vec<Quantity> {
        let common = Quantity::ALL.iter().take_while(|&&quantity| quantity <= Quantity::U);
        common
            .chain(self.tubular().map_or(&[][..], |tubular| tubular.geometry.results()))
            .copied()
            .collect()
    }

    /// Writes the derived dimensions.
    pub fn describe(&self, sheet: &mut Worksheet) {
        match &self.body {
            Body::Generic(Generic { area, ua, .. }) => {
                sheet.step("area", "m2", "from the rig file", area.unwrap_or(f64::NAN));
                sheet.step("ua_given", "W/K", "from the rig file", ua.unwrap_or(f64::NAN));
            }
            Body::Tubular(tubular) => {
                let surfaces = tubular.geometry.surfaces();
                tubular.geometry.describe(sheet);
                sheet.step(
                    "d_tube",
                    "m",
                    "the tube side's hydraulic diameter",
                    surfaces.tube_diameter,
                );
                if tubular.geometry.is_sized() {
                    sheet.step("area", "m2", "the outside area", surfaces.outside);
                    sheet.step("area_inside", "m2", "the inside area", surfaces.inside);
                    sheet.step(
                        "r_wall",
                        "K/W",
                        "ln(Do/Di)/(2π k), over the whole length of tube",
                        surfaces.wall,
                    );
                }
            }
        }
    }
}

/// Every model of every type, with the type's name.
#[cfg(test)]
pub fn catalogue() -> Vec<(&'static str, &'static Model)> {
    read::KINDS
        .iter()
        .flat_map(|kind| (kind.models)().into_iter().map(|model| (kind.name, model)))
        .collect()
}
