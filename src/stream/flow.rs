//! A stream on its way through an exchanger.

use super::passage::Passage;
use super::path::{Path, ProfileNode};
use super::substance::{FluidState, LocalState};
use crate::base::text::{plain, significant};
use crate::base::units::ICE_POINT;
use crate::physics::fluid::{ConstantFluid, Fluid, Properties, State};
use crate::physics::thermal::solve::{rising_root, rising_root_above};
use crate::physics::thermal::{Capacities, Side, Sides};
use crate::results::{Flag, Quantity, Worksheet};

use super::metering::{Metered, Metering};

/// All that is known of a stream before its outlet is.
#[derive(Clone, Copy, Debug)]
pub struct Inlet<'a> {
    pub side: Side,
    pub fluid: &'a Fluid,
    pub temperature: f64,
    /// Absolute.
    pub pressure: f64,
    pub humidity_ratio: f64,
    pub metering: Metering<'a>,
    /// J/kg, for a stream that stays at one temperature; none for one that does not.
    pub latent_heat: Option<f64>,
    pub fouling: f64,
    pub passage: Option<&'a Passage>,
}

/// A stream with both its ends known. Whatever could not be found is NaN.
#[derive(Clone, Copy, Debug)]
pub struct Flow<'a> {
    pub inlet: Inlet<'a>,
    pub t_out: f64,
    pub mass_flow: f64,
    /// At the mean temperature.
    pub properties: Properties,

    /// As measured.
    pub dp: f64,
    /// kg/(m² s) in its passage.
    pub mass_flux: f64,
    /// The end states of a side that condenses or boils, whose temperature above is that of saturation.
    pub path: Option<Path>,
    /// Of air whose humidity is known at its outlet.
    pub moisture: Option<Moisture>,
    pub is_wall: bool,
}

/// What became of the water in a stream of air.
#[derive(Clone, Copy, Debug)]
pub struct Moisture {
    /// The humidity ratio at the outlet.
    pub w_out: f64,
    /// Whether enough has condensed to be sure of, so that the dry relations do not hold.
    pub is_wet: bool,
    /// Whether the change is measured. With one hygrometer, water that condenses goes unseen.
    pub is_measured: bool,
    /// The flow of dry air.
    pub dry_flow: f64,
    /// The temperature at which the condensate leaves.
    pub t_condensate: f64,
}

/// What a side has in place of a fluid, if it has none.
pub static NO_FLUID: Fluid = Fluid::Constant(ConstantFluid {
    heat_capacity: f64::NAN,
    density: None,
    viscosity: None,
    conductivity: None,
    wall_viscosity: None,
});

impl<'a> Inlet<'a> {
    /// A solid surface at this temperature.
    pub fn surface(side: Side, temperature: f64) -> Self {
        Self {
            side,
            fluid: &NO_FLUID,
            temperature,
            pressure: f64::NAN,
            humidity_ratio: 0.0,
            metering: Metering::Unmetered,
            latent_heat: Some(f64::NAN),
            fouling: 0.0,
            passage: None,
        }
    }

    /// The outlet temperature after `duty`, however far that is; NaN if there is none.
    pub fn outlet_after(&self, duty: f64) -> f64 {
        let after = |change: f64| self.temperature + self.side.sign() * change;
        if self.is_isothermal() || duty == 0.0 {
            return self.temperature;
        }
        let change = (duty > 0.0).then(|| {
            rising_root_above(
                |change| self.duty(after(change)) - duty,
                0.1 * duty / self.duty(after(1.0)),
            )
        });
        change.flatten().map(after).filter(|&t_out| t_out > -ICE_POINT).unwrap_or(f64::NAN)
    }

    pub fn state(&self, temperature: f64) -> State {
        State { temperature, pressure: self.pressure, humidity_ratio: self.humidity_ratio }
    }

    /// Whether it stays at one temperature, so that its capacity rate is endless.
    pub fn is_isothermal(&self) -> bool {
        self.latent_heat.is_some()
    }

    /// Whether it is a refrigerant with no saturation state, as in a gas cooler, so that no model applies.
    pub fn lacks_saturation(&self) -> bool {
        matches!(self.fluid, Fluid::Refrigerant(_)) && self.latent_heat.is_some_and(f64::is_nan)
    }

    /// The mass flow when the stream leaves at `t_out`; NaN if it is not known.
    pub fn mass_flow(&self, t_out: f64, sheet: &mut Worksheet) -> f64 {
        let stream =
            Metered { side: self.side, fluid: self.fluid, inlet: self.state(self.temperature) };
        stream.mass_flow(self.metering, t_out, sheet)
    }

    /// The heat that a kilogram gives up if hot, or takes up if cold, in reaching `t_out`.
    pub fn heat_per_mass(&self, t_out: f64) -> f64 {
        if let Some(latent_heat) = self.latent_heat {
            return latent_heat;
        }
        let enthalpy = |t| self.fluid.enthalpy(self.state(t));
        match self.side {
            Side::Hot => enthalpy(self.temperature) - enthalpy(t_out),
            Side::Cold => enthalpy(t_out) - enthalpy(self.temperature),
        }
    }

    /// The heat, W, that the stream exchanges in reaching `t_out`.
    pub fn duty(&self, t_out: f64) -> f64 {
        self.mass_flow(t_out, &mut Worksheet::scratch()) * self.heat_per_mass(t_out)
    }

    /// The outlet temperature after `duty`, going no further than `limit`.
    pub fn outlet(&self, duty: f64, limit: f64) -> f64 {
        if self.is_isothermal() {
            return self.temperature;
        }
        let after = |change: f64| self.temperature + self.side.sign() * change;
        after(rising_root(
            |change| self.duty(after(change)) - duty,
            0.0,
            (limit - self.temperature).abs(),
        ))
    }

    /// The whole stream, with its temperatures, flow and properties written on the sheet.
    pub fn leaving_at(self, t_out: f64, sheet: &mut Worksheet) -> Flow<'a> {
        let side = self.side;
        sheet.values.set(side.pick(Quantity::THotIn, Quantity::TColdIn), self.temperature);
        sheet.values.set(side.pick(Quantity::THotOut, Quantity::TColdOut), t_out);
        let mean = sheet.step(
            format_args!("t_{side}"),
            "degC",
            format_args!("(t_{side}_in + t_{side}_out)/2"),
            self.temperature.midpoint(t_out),
        );
        let properties = self.fluid.properties(self.state(mean));
        if !self.is_isothermal() {
            let Properties { density, viscosity, conductivity, heat_capacity } = properties;
            let source = format_args!("{} at t_{side}, by {}", self.fluid, self.fluid.source());
            sheet.step(format_args!("cp_{side}"), "J/(kg K)", source, heat_capacity);
            for (symbol, unit, value) in [
                ("rho", "kg/m3", density),
                ("mu", "Pa s", viscosity),
                ("k", "W/(m K)", conductivity),
            ] {
                sheet.step(format_args!("{symbol}_{side}"), unit, "likewise", value);
            }
            sheet.step(
                format_args!("pr_{side}"),
                "",
                format_args!("mu_{side} cp_{side}/k_{side}"),
                properties.prandtl(),
            );
        }
        self.check_range(t_out, sheet);
        let mass_flow = self.mass_flow(t_out, sheet);
        let mass_flux = match self.metering {
            Metering::Velocity(speed, at) => {
                speed * self.fluid.density(self.state(at.place(self.temperature, t_out).1))
            }
            _ => mass_flow / self.passage.map_or(f64::NAN, |passage| passage.flow_area),
        };
        Flow { t_out, mass_flow, properties, mass_flux, ..self.at_rest() }
    }

    /// A side through which nothing flows.
    pub fn at_rest(self) -> Flow<'a> {
        let none = f64::NAN;
        let properties =
            Properties { density: none, viscosity: none, conductivity: none, heat_capacity: none };
        Flow {
            inlet: self,
            t_out: self.temperature,
            mass_flow: none,
            properties,

            dp: none,
            mass_flux: none,
            path: None,
            moisture: None,
            is_wall: false,
        }
    }

    fn check_range(&self, t_out: f64, sheet: &mut Worksheet) {
        // A refrigerant's range is that of a gas, and its end states are checked where they are read.
        if self.is_isothermal() && matches!(self.fluid, Fluid::Refrigerant(_)) {
            return;
        }
        let range = self.fluid.range();
        // A sensor in an ice bath may read a little below zero.
        let outside = |t: &f64| *t < range.start() - 0.5 || *t > range.end() + 0.5;
        if let Some(t) = [self.temperature, t_out].into_iter().find(outside) {
            let (low, high) = (plain(*range.start(), 3), plain(*range.end(), 3));
            sheet.flag(Flag::OutOfRange, format_args!(
                "The {} stream is at {} °C, and the properties of {} hold from {low} to {high} °C.", self.side, significant(t, 3), self.fluid));
        }
    }
}

impl Flow<'_> {
    pub fn side(&self) -> Side {
        self.inlet.side
    }

    pub fn is_in_one_phase(&self) -> bool {
        !self.inlet.is_isothermal()
    }

    pub fn has_fluid(&self) -> bool {
        !std::ptr::eq(self.inlet.fluid, &NO_FLUID)
    }

    pub fn is_wall(&self) -> bool {
        self.is_wall
    }

    /// Once it has exchanged this share of its duty.
    pub fn at(&self, share: f64) -> LocalState {
        let (inlet, temperature) =
            (&self.inlet, self.inlet.temperature + share * (self.t_out - self.inlet.temperature));
        let properties = if share == 0.5 {
            self.properties
        } else {
            inlet.fluid.properties(inlet.state(temperature))
        };
        let enthalpy = self.properties.heat_capacity * (temperature - inlet.temperature);
        let state = FluidState {
            pressure: inlet.pressure,
            temperature,
            enthalpy,
            density: properties.density,
            dome: None,
        };
        LocalState {
            side: inlet.side,
            state,
            properties,
            mass_flow: self.mass_flow,
            mass_flux: self.mass_flux,
        }
    }

    pub fn mean_temperature(&self) -> f64 {
        self.inlet.temperature.midpoint(self.t_out)
    }

    /// In its passage.
    pub fn reynolds(&self) -> f64 {
        self.mass_flux * self.inlet.passage.map_or(f64::NAN, |passage| passage.diameter)
            / self.properties.viscosity
    }

    /// The pressure drop along its passage for a Fanning friction factor of one.
    pub fn drop_per_friction(&self) -> f64 {
        let slenderness =
            self.inlet.passage.map_or(f64::NAN, |passage| passage.length / passage.diameter);
        2.0 * slenderness * self.mass_flux.powi(2) / self.properties.density
    }

    /// Its temperature from the inlet to the outlet; none if a state is unknown.
    pub fn profile(&self) -> Option<Vec<ProfileNode>> {
        match self.path.filter(|path| !path.is_flat) {
            Some(path) => path.profile(),
            None => (self.inlet.temperature + self.t_out).is_finite().then(|| {
                [(0.0, self.inlet.temperature), (0.5, self.mean_temperature()), (1.0, self.t_out)]
                    .map(|(share, temperature)| ProfileNode { share, temperature })
                    .into()
            }),
        }
    }

    pub fn density_at(&self, temperature: f64) -> f64 {
        self.inlet.fluid.density(self.inlet.state(temperature))
    }

    /// W/K: endless for a stream at one temperature, and NaN if it is not known.
    pub fn capacity(&self) -> f64 {
        if self.inlet.is_isothermal() {
            f64::INFINITY
        } else {
            self.mass_flow * self.properties.heat_capacity
        }
    }

    /// The same inlet, with its flow pinned at what it was here.
    pub fn pinned_inlet(&self) -> Inlet<'_> {
        match self.inlet.metering {
            Metering::Velocity(..) => self.inlet,
            _ => Inlet { metering: Metering::Mass(self.mass_flow), ..self.inlet },
        }
    }
}

pub type Flows<'a> = Sides<Flow<'a>>;

impl Flows<'_> {
    pub fn capacities(&self) -> Capacities {
        Sides::new(|side| self[side].capacity())
    }

    /// The hot inlet less the cold.
    pub fn span(&self) -> f64 {
        self.hot.inlet.temperature - self.cold.inlet.temperature
    }
}
