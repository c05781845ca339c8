//! A side on its way through an exchanger, and its state at any share of the duty.

use super::context::WaterTransfer;
use super::inlet::{Inlet, NEARLY_CONSTANT};
use super::metering::Metering;
use super::path::{Path, ProfileNode};
use super::substance::FluidState;
use crate::physics::fluid::refrigerant::SaturatedProperties;
use crate::physics::fluid::{Fluid, Properties, State};
use crate::physics::thermal::{Capacities, Side, Sides};
use crate::results::{Note, Worksheet};

/// A side with both its ends known. Whatever could not be found is NaN.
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
    pub course: Course,
}

/// What is known of the way between a side's ends.
#[derive(Clone, Copy, Debug)]
pub enum Course {
    /// Its two temperatures say it all.
    Plain,
    /// Its outlet is neither measured nor found, so its properties are those at the inlet.
    Open,
    /// Air whose humidity is known at its outlet.
    Moist(Moisture),
    /// Steam or a refrigerant, between two states.
    Path(Path),
    /// It is only the state at one station, so far from the start of the heating.
    Local { at: f64, quality: f64 },
}

/// A stream at one place along an exchanger.
#[derive(Clone, Copy, Debug)]
pub struct LocalState {
    pub side: Side,
    /// Only differences of its enthalpy have a meaning.
    pub state: FluidState,
    /// NaN between the phases.
    pub properties: Properties,
    pub mass_flow: f64,
    /// kg/(m² s) in the stream's own passage.
    pub mass_flux: f64,
}

/// What became of the water in a stream of air.
#[derive(Clone, Copy, Debug)]
pub struct Moisture {
    /// The humidity ratio at the outlet.
    pub w_out: f64,
    /// Whether enough has condensed to be sure of, so that the dry relations do not hold.
    pub is_wet: bool,
    pub transfer: WaterTransfer,
    /// Whether the change is measured. With one hygrometer, water that condenses goes unseen.
    pub is_measured: bool,
    /// The flow of dry air.
    pub dry_flow: f64,
    /// That of the water which leaves the air, or evaporates into it.
    pub t_condensate: f64,
    /// The air's whole duty, and the part of it that only changes its temperature.
    pub duty: f64,
    pub sensible: f64,
}

/// Where a refrigerant's viscosity, conductivity and surface tension come from.
pub(super) const FITTED: &str = "by a fit to CoolProp; see docs/fluids.md";

const UNKNOWN: Properties = Properties {
    density: f64::NAN,
    viscosity: f64::NAN,
    conductivity: f64::NAN,
    heat_capacity: f64::NAN,
};

impl<'a> Inlet<'a> {
    /// The whole stream, with its flow and properties worked out on the sheet.
    pub fn leaving_at(self, t_out: f64, sheet: &mut Worksheet) -> Flow<'a> {
        self.check_range(t_out, sheet);
        self.check_capacity(t_out, sheet);
        self.leaving_with(t_out, self.phase.map(|_| self.heat_per_mass(t_out)), sheet)
    }

    /// Flags a refrigerant in one phase whose heat capacity varies too much for a prediction to use its mean.
    pub fn check_capacity(&self, t_out: f64, sheet: &mut Worksheet) {
        if self.phase.is_some() && sheet.keeps_findings() {
            let [first, last] = [self.temperature, t_out]
                .map(|t| self.fluid.properties(self.state(t)).heat_capacity);
            let (low, high) = (first.min(last), first.max(last));
            if high > NEARLY_CONSTANT * low {
                sheet.flag(Note::VariedCapacity { side: self.side, low, high });
            }
        }
    }

    /// The same. If the `heat` of a kilogram is given, the heat capacity is its mean from end to end.
    pub(super) fn leaving_with(
        self,
        t_out: f64,
        heat: Option<f64>,
        sheet: &mut Worksheet,
    ) -> Flow<'a> {
        let (side, change) = (self.side, (t_out - self.temperature).abs());
        let mean = sheet.step(
            format_args!("t_{side}"),
            "degC",
            format_args!("(t_{side}_in + t_{side}_out)/2"),
            self.temperature.midpoint(t_out),
        );
        let mut properties = self.fluid.properties(self.state(mean));
        let over_all = heat.filter(|_| change > 1e-3).map(|heat| heat / change);
        properties.heat_capacity = over_all.unwrap_or(properties.heat_capacity);
        if self.has_capacity() {
            let Properties { density, viscosity, conductivity, heat_capacity } = properties;
            let source = format_args!("{} at t_{side}, by {}", self.fluid, self.fluid.source());
            let ends =
                if over_all.is_some() { "; cp alone is its mean from end to end" } else { "" };
            let source = format_args!("{source}{ends}");
            sheet.step(format_args!("cp_{side}"), "J/(kg K)", source, heat_capacity);
            for (symbol, unit, value) in [
                ("rho", "kg/m3", density),
                ("mu", "Pa s", viscosity),
                ("k", "W/(m K)", conductivity),
            ] {
                let is_fitted = symbol != "rho" && matches!(self.fluid, Fluid::Refrigerant(_));
                sheet.step(
                    format_args!("{symbol}_{side}"),
                    unit,
                    if is_fitted { FITTED } else { "likewise" },
                    value,
                );
            }
            let equation = format_args!("mu_{side} cp_{side}/k_{side}");
            sheet.step(format_args!("pr_{side}"), "", equation, properties.prandtl());
        }
        let mass_flow = self.mass_flow(t_out, sheet);
        let mass_flux = match self.metering {
            Metering::Velocity(speed, at) => {
                speed * self.fluid.density(self.state(at.place(self.temperature, t_out).1))
            }
            _ => mass_flow / self.passage.map_or(f64::NAN, |passage| passage.flow_area),
        };
        let flow = Flow { t_out, mass_flow, properties, mass_flux, ..self.at_rest() };
        if self.condensing > 0.0 {
            return Flow {
                course: Course::Moist(self.wet_moisture(t_out, flow.dry_flow())),
                ..flow
            };
        }
        flow
    }

    /// A side whose temperature does not change.
    pub fn at_rest(self) -> Flow<'a> {
        let (none, t_out) = (f64::NAN, self.temperature);
        Flow {
            inlet: self,
            t_out,
            mass_flow: none,
            properties: UNKNOWN,
            dp: none,
            mass_flux: none,
            course: Course::Plain,
        }
    }

    fn check_range(&self, t_out: f64, sheet: &mut Worksheet) {
        // A refrigerant's range is that of a gas, and its end states are checked where they are read.
        if !self.has_capacity() && matches!(self.fluid, Fluid::Refrigerant(_)) {
            return;
        }
        if let Some(note) =
            [self.temperature, t_out].into_iter().find_map(|t| self.beyond_properties(t))
        {
            sheet.flag(note);
        }
    }

    /// A note, if its properties do not hold at `t`.
    pub fn beyond_properties(&self, t: f64) -> Option<Note> {
        let range =
            self.phase.map_or_else(|| self.fluid.range(), |phase| phase.range[0]..=phase.range[1]);
        let (side, low, high) = (self.side, *range.start(), *range.end());
        // A sensor in an ice bath may read a little below zero.
        (t < low - 0.5 || t > high + 0.5).then(|| Note::BeyondProperties {
            side,
            fluid: self.fluid.to_string(),
            t,
            low,
            high,
        })
    }
}

impl<'a> Flow<'a> {
    /// The same air, of which nothing more is known than that it leaves with this humidity ratio.
    pub fn leaving_humid(self, w_out: f64) -> Self {
        let (none, transfer) = (f64::NAN, WaterTransfer::Crosses);
        let moisture = Moisture {
            w_out,
            is_wet: false,
            transfer,
            is_measured: false,
            dry_flow: none,
            t_condensate: none,
            duty: none,
            sensible: none,
        };
        Self { course: Course::Moist(moisture), ..self }
    }

    /// That of the dry air alone, kg/s.
    pub fn dry_flow(&self) -> f64 {
        self.mass_flow / (1.0 + self.inlet.humidity_ratio)
    }

    /// The same with this mass flow.
    pub(super) fn carrying(self, mass_flow: f64) -> Self {
        let area = self.inlet.passage.map_or(f64::NAN, |passage| passage.flow_area);
        Self { mass_flow, mass_flux: mass_flow / area, ..self }
    }

    pub fn side(&self) -> Side {
        self.inlet.side
    }

    pub fn path(&self) -> Option<&Path> {
        if let Course::Path(path) = &self.course { Some(path) } else { None }
    }

    /// Its path, unless its temperature is level, or keeps in step with its duty.
    pub fn bent_path(&self) -> Option<&Path> {
        self.path().filter(|path| !path.is_flat && !path.is_straight)
    }

    pub fn moisture(&self) -> Option<Moisture> {
        if let Course::Moist(moisture) = self.course { Some(moisture) } else { None }
    }

    /// Whether enough water condenses from it that the dry relations do not hold.
    pub fn is_wet(&self) -> bool {
        self.moisture().is_some_and(|moisture| moisture.is_wet)
    }

    /// Its temperatures at the inlet and the outlet; NaN for a side with no fluid.
    pub fn ends(&self) -> [f64; 2] {
        match &self.course {
            _ if !self.inlet.has_fluid() => [f64::NAN; 2],
            Course::Open => [self.inlet.temperature, f64::NAN],
            Course::Path(path) => path.end_temperatures(),
            _ => [self.inlet.temperature, self.t_out],
        }
    }

    /// Once it has exchanged this `share` of its duty. In one phase, the temperature keeps in step with that.
    pub fn at(&self, share: f64) -> LocalState {
        let Inlet { side, fluid, pressure, temperature: t_in, .. } = self.inlet;
        let local = |state, properties| LocalState {
            side,
            state,
            properties,
            mass_flow: self.mass_flow,
            mass_flux: self.mass_flux,
        };
        if let Some(state) =
            self.path().filter(|_| !self.inlet.has_capacity()).map(|path| path.at(share))
        {
            let at = State { pressure: state.pressure, ..self.inlet.state(state.temperature) };
            let has_properties = state.quality().is_nan() && *fluid != Fluid::Steam;
            return local(state, if has_properties { fluid.properties(at) } else { UNKNOWN });
        }
        let temperature = t_in + share * (self.t_out - t_in);
        let properties @ Properties { density, .. } = if share == 0.5 {
            self.properties
        } else {
            fluid.properties(self.inlet.state(temperature))
        };
        let enthalpy = self.properties.heat_capacity * (temperature - t_in);
        local(FluidState { pressure, temperature, enthalpy, density, dome: None }, properties)
    }

    /// The saturated liquid and vapour of a refrigerant, at its mean pressure.
    pub fn saturated(&self) -> Option<SaturatedProperties> {
        let Fluid::Refrigerant(fluid) = self.inlet.fluid else { return None };
        fluid.saturated(
            self.path().map_or(self.inlet.pressure, |path| {
                path.inlet.pressure.midpoint(path.outlet.pressure)
            }),
        )
    }

    /// A note, if it is a refrigerant in one phase whose viscosity and conductivity are only estimates.
    pub fn unchecked_transport(&self) -> Option<Note> {
        let (Fluid::Refrigerant(fluid), state) =
            (self.inlet.fluid, self.inlet.state(self.mean_temperature()))
        else {
            return None;
        };
        (self.inlet.has_capacity()
            && self.properties.viscosity.is_finite()
            && !fluid.has_checked_transport(state))
        .then(|| Note::UncheckedTransport {
            side: self.side(),
            fluid: fluid.name,
            t: state.temperature,
            pressure: state.pressure,
        })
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
        match self.bent_path() {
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
        if self.inlet.has_capacity() {
            self.mass_flow * self.properties.heat_capacity
        } else {
            f64::INFINITY
        }
    }

    /// The same inlet, with its flow pinned at what it was here.
    pub fn pinned_inlet(&self) -> Inlet<'a> {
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
