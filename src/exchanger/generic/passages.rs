//! The films and pressure drops of a generic exchanger's passages, by the user's own model.

use crate::base::error::{Error, Result};
use crate::base::keys::Table;
use crate::exchanger::body::{FilmFactors, Surface};
use crate::exchanger::film::{GivenFilm, changes_phase};
use crate::exchanger::own_model::OwnModel;
use crate::physics::thermal::Side;
use crate::results::{Flag, Quantity as Q, Worksheet};
use crate::stream::{Flow, Stream};

/// What is known of one side's film.
#[derive(Clone, Copy, Debug)]
pub struct GenericSide {
    side: Side,
    /// Of its passage.
    diameter: Option<f64>,
    /// A wall has no film.
    has_fluid: bool,
    is_isothermal: bool,
    given: Option<GivenFilm>,
}

impl GenericSide {
    pub fn read(table: &Table, stream: &Stream) -> Result<Self> {
        let side = stream.side();
        Ok(Self {
            side,
            diameter: stream
                .passage()
                .map(|passage| passage.diameter)
                .filter(|diameter| !diameter.is_nan()),
            has_fluid: stream.has_fluid(),
            is_isothermal: stream.is_isothermal(),
            given: GivenFilm::read(table, side.pick(Q::HHot, Q::HCold))?,
        })
    }

    fn h(self) -> Q {
        self.side.pick(Q::HHot, Q::HCold)
    }

    pub fn nu(self) -> Q {
        self.side.pick(Q::NuHot, Q::NuCold)
    }

    /// What a model may give for it, or be written in.
    pub fn modelled_results(self) -> Vec<Q> {
        let all = self.side.pick(
            [Q::ReHot, Q::PrHot, Q::NuHot, Q::FHot],
            [Q::ReCold, Q::PrCold, Q::NuCold, Q::FCold],
        );
        self.diameter.map_or(Vec::new(), |_| all.to_vec())
    }

    /// For Wilson's plot; none unless it is a stream whose film follows its Re, or does not vary.
    pub fn surface(self, area: f64) -> Option<Surface> {
        let reynolds = self.side.pick(Q::ReHot, Q::ReCold);
        (self.has_fluid && (self.diameter.is_some() || self.is_isothermal)).then(|| Surface {
            area,
            diameter: self.diameter.unwrap_or(f64::NAN),
            place: "in its passage",
            is_finned: false,
            reynolds,
            prandtl: self.side.pick(Q::PrHot, Q::PrCold),
            usual: (reynolds, 10e3),
        })
    }

    /// Refuses a model that leaves this side's film unknown.
    pub fn require_film(self, own: &OwnModel) -> Result<()> {
        if !self.has_fluid || self.given.is_some() || own.gives(self.nu()) {
            return Ok(());
        }
        let (name, side) = (own.model.name, self.side);
        Err(Error::input(format!("the model `{name}` leaves the {side} film unknown")).help(
            format!(
                "give `h_{side}` in [exchanger], or a formula for `nu_{side}` in [models.{name}]"
            ),
        ))
    }

    /// Writes its film, and returns that film's resistance, m² K/W.
    pub fn resistance(
        self,
        flow: &Flow,
        own: &OwnModel,
        factors: FilmFactors,
        sheet: &mut Worksheet,
    ) -> f64 {
        let side = self.side;
        match (self.given, self.diameter) {
            _ if !self.has_fluid => 0.0,
            (Some(given), _) => 1.0 / sheet.result(self.h(), "from the rig file", given.h),
            (None, Some(diameter)) if !changes_phase(flow) => {
                let nusselt = own.write(self.nu(), sheet).unwrap_or(f64::NAN) * factors.shell;
                if flow.properties.prandtl().is_nan() && flow.properties.heat_capacity > 0.0 {
                    sheet.flag(Flag::OutOfRange, format_args!("The {side} fluid needs a `viscosity` and a `conductivity` for its film."));
                }
                1.0 / sheet.result(
                    self.h(),
                    format_args!("nu_{side} k_{side}/diameter"),
                    nusselt * flow.properties.conductivity / diameter,
                )
            }
            _ => f64::NAN,
        }
    }

    /// Writes its friction factor and pressure drop, and returns the latter.
    pub fn drop(self, flow: &Flow, own: &OwnModel, sheet: &mut Worksheet) -> f64 {
        let side = self.side;
        let friction = own.write(side.pick(Q::FHot, Q::FCold), sheet).unwrap_or(f64::NAN);
        sheet.result(
            side.pick(Q::DpHot, Q::DpCold),
            format_args!("2 f_{side} (length/diameter) g_{side}²/rho_{side}"),
            friction * flow.drop_per_friction(),
        )
    }
}
