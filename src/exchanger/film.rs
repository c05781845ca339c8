//! What every type needs to find one stream's film and pressure drop.

use super::own_model::OwnModel;
use crate::base::error::{Error, Result};
use crate::base::keys::Table;
use crate::base::text::{percent, significant};
use crate::base::units::Dimension;
use crate::physics::thermal::solve::settle;
use crate::physics::thermal::tube::Correlated;
use crate::results::{Flag, Quantity, Worksheet};
use crate::stream::{Flow, Stream};

/// The relative 95 % limit of a film that has none stated, where flow is turbulent.
pub const USUAL_FILM_LIMIT: f64 = 0.1;

/// A film coefficient that the rig file gives in place of a correlation.
#[derive(Clone, Copy, Debug)]
pub struct GivenFilm {
    pub h: f64,
    /// Whether it has a `±`, which then stands in for any default limit.
    pub has_limit: bool,
}

impl GivenFilm {
    /// From the key that is named as this result.
    pub fn read(table: &Table, result: Quantity) -> Result<Option<Self>> {
        table.optional(result.name(), |field| {
            let has_limit = field.measure().is_ok_and(|measure| measure.limit.is_some());
            Ok(Self { h: field.positive(Dimension::COEFFICIENT)?, has_limit })
        })
    }

    /// The error for a `stream` that no correlation covers, if its film is not `given` either.
    pub fn lacking(given: Option<Self>, result: Quantity, stream: &Stream) -> Option<Error> {
        (given.is_none() && stream.is_isothermal()).then(|| {
            Error::input(format!(
                "no correlation here covers condensing or boiling {}",
                stream.fluid()
            ))
            .help(format!(
                "give that side's film coefficient, as in {} = \"8000 W/(m2 K)\"",
                result.name()
            ))
        })
    }
}

/// A correlation for a single phase says nothing of a stream that condenses or boils.
pub fn changes_phase(flow: &Flow) -> bool {
    flow.inlet.is_isothermal()
}

/// Writes `result` by the user's own model if that has it, and else by the published one.
pub fn correlate(
    result: Quantity,
    own: Option<&OwnModel>,
    sheet: &mut Worksheet,
    published: impl FnOnce(&mut Worksheet) -> Correlated,
) -> f64 {
    own.and_then(|own| own.write(result, sheet)).unwrap_or_else(|| {
        let Correlated { value, equation } = published(sheet);
        sheet.result(result, equation, value)
    })
}

/// How a pressure drop follows from a friction factor f.
#[derive(Clone, Copy, Debug)]
pub struct DropLaw {
    pub per_friction: f64,
    /// What is lost whatever f is.
    pub other: f64,
    pub equation: &'static str,
}

impl DropLaw {
    /// Friction alone, along a passage of this `flow_area` that is so many `diameters` long.
    pub fn along(flow: &Flow, flow_area: f64, diameters: f64, equation: &'static str) -> Self {
        Self {
            per_friction: 2.0 * diameters * momentum_flux(flow, flow_area),
            other: 0.0,
            equation,
        }
    }

    /// Writes the pressure drop that `friction` gives.
    pub fn write_drop(self, result: Quantity, friction: f64, sheet: &mut Worksheet) -> f64 {
        sheet.result(result, self.equation, friction * self.per_friction + self.other)
    }

    /// Writes the friction factor that the measured `dp` implies.
    pub fn write_friction(self, result: Quantity, dp: f64, sheet: &mut Worksheet) -> f64 {
        sheet.result(
            result,
            format_args!("solves Δp = {}", self.equation),
            (dp - self.other) / self.per_friction,
        )
    }
}

/// G²/ρ, twice the dynamic pressure in a passage of this area.
pub fn momentum_flux(flow: &Flow, flow_area: f64) -> f64 {
    (flow.mass_flow / flow_area).powi(2) / flow.properties.density
}

/// The results that describe a flow in one passage, and the names of its dimensions on the sheet.
#[derive(Clone, Copy, Debug)]
pub struct FlowGroups {
    pub velocity: Quantity,
    pub reynolds: Quantity,
    pub prandtl: Quantity,
    pub flow_area: &'static str,
    pub diameter: &'static str,
}

impl FlowGroups {
    /// Writes them, and returns the Reynolds number.
    pub fn write(self, flow: &Flow, flow_area: f64, diameter: f64, sheet: &mut Worksheet) -> f64 {
        let Self { flow_area: area_name, diameter: diameter_name, .. } = self;
        let (side, flux) = (flow.side(), flow.mass_flow / flow_area);
        sheet.values.set(self.prandtl, flow.properties.prandtl());
        sheet.result(
            self.velocity,
            format_args!("m_{side}/(rho_{side} {area_name})"),
            flux / flow.properties.density,
        );
        sheet.result(
            self.reynolds,
            format_args!("m_{side} {diameter_name}/({area_name} mu_{side})"),
            flux * diameter / flow.properties.viscosity,
        )
    }
}

/// `flow` with the viscosity at its wall, which `duty` across a film of this conductance settles.
pub fn at_wall<'a>(
    flow: &Flow<'a>,
    other: &Flow,
    duty: f64,
    mut conductance: impl FnMut(&Flow) -> f64,
) -> Flow<'a> {
    if changes_phase(flow) {
        return *flow;
    }
    let (bulk, far) = (flow.mean_temperature(), other.mean_temperature());
    let with = |viscosity_ratio| Flow { viscosity_ratio, ..*flow };
    let next = |ratio| {
        let across = duty / conductance(&with(ratio));
        if across.is_nan() || across <= 0.0 {
            return 1.0;
        }
        let wall = flow.inlet.state(bulk + flow.side().sign() * across.min((far - bulk).abs()));
        flow.inlet.fluid.wall_viscosity(wall).map_or(1.0, |wall| flow.properties.viscosity / wall)
    };
    with(settle(1.0, next))
}

/// Writes the ratio that [`at_wall`] found, for the film that is the result `h`.
pub fn write_wall_viscosity(flow: &Flow, h: Quantity, sheet: &mut Worksheet) {
    if !changes_phase(flow) {
        sheet.step(
            format_args!("mu_ratio_{}", flow.side()),
            "",
            format_args!(
                "μ/μw, at the wall temperature that q and {} give, by iteration",
                h.name()
            ),
            flow.viscosity_ratio,
        );
    }
}

/// Writes the fouling of a stream, and returns it.
pub fn write_fouling(flow: &Flow, sheet: &mut Worksheet) -> f64 {
    sheet.step(
        format_args!("fouling_{}", flow.side()),
        "m2 K/W",
        "from the rig file",
        flow.inlet.fouling,
    )
}

/// For a test in which the `known` side and the wall leave only `rest`, K/W, for the `sought` film.
pub fn flag_negative_resistance(
    [known, sought]: [&str; 2],
    ua: f64,
    rest: f64,
    sheet: &mut Worksheet,
) {
    if rest.is_finite() {
        sheet.flag(Flag::NegativeResistance, format_args!(
            "The {known}, the wall and any fouling leave no resistance for the {sought} film: the measured UA is {} W/K, and the first two take {} of 1/UA.",
            significant(ua, 4), percent(1.0 - rest * ua)));
    }
}
