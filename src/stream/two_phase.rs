//! A side that condenses or boils: steam, or a refrigerant.

use super::end_states::EndReader;
use super::flow::{Flow, Inlet};
use super::inputs::{Conditions, Inputs, Margins};
use super::key::StreamKey as Key;
use super::medium::{Medium, Saturation};
use super::metering::{MeteredAt, Metering};
use super::path::Path;
use super::substance::{FluidState, Substance};
use crate::base::error::Result;
use crate::base::text::{fixed, quoted};
use crate::physics::fluid::Fluid;
use crate::physics::thermal::Side;
use crate::results::{Flag, Quantity as Q, Worksheet};

const INLET_KEYS: [Key; 3] = [Key::QualityIn, Key::TValve, Key::TIn];
const OUTLET_KEYS: [Key; 2] = [Key::QualityOut, Key::TOut];

#[derive(Debug)]
pub struct TwoPhase {
    fluid: Fluid,
    substance: Substance,
}

impl TwoPhase {
    /// None for a fluid that stays in one phase here.
    pub fn new(fluid: &Fluid, inputs: &Inputs) -> Result<Option<Self>> {
        let is_gas = inputs.has(Key::TIn) && inputs.first_of(&Key::OF_TWO_PHASES).is_none();
        let substance = match *fluid {
            Fluid::Steam => Substance::Steam,
            Fluid::Refrigerant(fluid) if !(fluid.is_permanent_gas() && is_gas) => {
                Substance::Refrigerant(fluid)
            }
            _ => return Ok(None),
        };
        if let Some(nozzles) = inputs.get(Key::NozzleDp) {
            return Err(nozzles
                .error(format!("nozzles cannot meter {fluid} here"))
                .help("give its mass `flow`, or leave the flow out"));
        }
        let side = Self { fluid: fluid.clone(), substance };
        if let Some((key, input)) =
            inputs.first_of(&[Key::TValve, Key::PressureValve]).filter(|_| side.takes(Key::TValve))
        {
            let fault = match () {
                () if inputs.side == Side::Hot => {
                    Some("is for an evaporator, which is the cold side")
                }
                () if inputs.has(Key::QualityIn) => {
                    Some("and `quality_in` both give the inlet's state")
                }
                () => (!inputs.has(Key::TValve) || !inputs.has(Key::PressureValve))
                    .then_some("needs both `t_valve` and `pressure_valve`"),
            };
            if let Some(fault) = fault {
                return Err(input.error(format!("{} {fault}", quoted(key.name()))).help("`t_valve` and `pressure_valve` are the liquid's state ahead of the expansion valve"));
            }
        }
        let ends = inputs.first_of(&[Key::TOut, Key::QualityIn, Key::QualityOut, Key::TValve]);
        let lacks_pressure =
            !inputs.has(Key::Pressure) && !inputs.has(Key::PressureOut) && *fluid != Fluid::Steam;
        match ends.filter(|_| lacks_pressure) {
            Some((key, input)) => Err(input
                .error(format!("{} does not give the state of {fluid} without its `pressure`", quoted(key.name())))
                .help("give the `pressure`; or `t_in` alone, for a side that stays at that saturation temperature")),
            None => Ok(Some(side)),
        }
    }

    fn reader<'a>(&self, inputs: &'a Inputs, now: Conditions<'a>) -> EndReader<'a> {
        EndReader { substance: self.substance, inputs, now }
    }

    fn is_steam(&self) -> bool {
        matches!(self.substance, Substance::Steam)
    }

    /// The side as an exchanger meets it: at saturation, or with none at the mean of its ends.
    fn along<'a>(&'a self, inputs: &'a Inputs, path: &Path, now: Conditions) -> Inlet<'a> {
        let latent_heat =
            path.inlet.dome.map_or(f64::NAN, |dome| dome.dew.enthalpy - dome.bubble.enthalpy);
        let metering = match inputs.metering(now) {
            Metering::Volume(volume, MeteredAt::Outlet) => {
                Metering::Mass(volume * path.outlet.density)
            }
            Metering::Volume(volume, _) if inputs.has(Key::TValve) => {
                let liquid = self.substance.single_phase(
                    inputs.absolute(Key::PressureValve, now),
                    inputs.value(Key::TValve, now),
                );
                Metering::Mass(volume * liquid.map_or(f64::NAN, |liquid| liquid.density))
            }
            Metering::Volume(volume, _) => Metering::Mass(volume * path.inlet.density),
            metering => metering,
        };
        let ends = path.inlet.temperature.midpoint(path.outlet.temperature);
        Inlet {
            fluid: &self.fluid,
            pressure: path.inlet.pressure,
            metering,
            latent_heat: Some(latent_heat),
            fouling: inputs.fouling,
            ..Inlet::surface(inputs.side, if path.inlet.dome.is_some() { path.t_sat } else { ends })
        }
    }

    /// Writes each end's temperature and state. If both sides have saturation results, they are the hot side's.
    fn write(&self, path: &Path, side: Side, reports: bool, sheet: &mut Worksheet) {
        let temperature = |end: &FluidState, is_read: bool| {
            if path.is_flat && !is_read { path.t_sat } else { end.temperature }
        };
        let is_read = |end: &FluidState| end.enthalpy.is_nan() && end.temperature.is_finite();
        let ends = [
            (&path.inlet, side.pick(Q::THotIn, Q::TColdIn), "in"),
            (&path.outlet, side.pick(Q::THotOut, Q::TColdOut), "out"),
        ];
        for (end, quantity, suffix) in ends {
            sheet.values.set(quantity, temperature(end, is_read(end)));
            sheet.step(
                format_args!("i_{side}_{suffix}"),
                "J/kg",
                format_args!("{} at this end, by {}", self.fluid, self.fluid.source()),
                end.enthalpy,
            );
        }
        if !reports {
            return;
        }
        sheet.result(
            Q::TSat,
            format_args!("saturation at the mean pressure, by {}", self.fluid.source()),
            path.t_sat,
        );
        if !path.is_flat {
            sheet.result(Q::QualityIn, format_args!("of i_{side}_in"), path.inlet.quality());
            sheet.result(Q::QualityOut, format_args!("of i_{side}_out"), path.outlet.quality());
        }
        // An end that may be saturated shows its small margin, since that is what the operator watches.
        let (vapour, liquid) = side.pick((&path.inlet, &path.outlet), (&path.outlet, &path.inlet));
        let shown = |end: &FluidState, margin: Option<f64>| {
            margin
                .filter(|&margin| is_read(end) || margin > 0.0 && end.quality().is_nan())
                .unwrap_or(f64::NAN)
        };
        let superheat = vapour.dome.map(|dome| vapour.temperature - dome.dew.temperature);
        sheet.result(
            Q::Superheat,
            "the vapour's temperature minus its dew point",
            shown(vapour, superheat),
        );
        let subcooling = liquid.dome.map(|dome| dome.bubble.temperature - liquid.temperature);
        sheet.result(
            Q::Subcooling,
            "the bubble point minus the liquid's temperature",
            shown(liquid, subcooling),
        );
    }
}

/// The heat that a kilogram gives up if hot, or takes up if cold.
fn heat_per_mass(path: &Path, side: Side) -> f64 {
    side.sign() * (path.outlet.enthalpy - path.inlet.enthalpy)
}

impl Medium for TwoPhase {
    fn fluid(&self) -> &Fluid {
        &self.fluid
    }

    fn is_isothermal(&self) -> bool {
        true
    }

    fn takes(&self, key: Key) -> bool {
        let is_quality = matches!(key, Key::QualityIn | Key::QualityOut);
        Key::OF_A_FLUID.contains(&key)
            || is_quality
            || Key::OF_TWO_PHASES.contains(&key) && !self.is_steam()
    }

    fn follows_path(&self, inputs: &Inputs) -> bool {
        let has_inlet =
            inputs.has(Key::TIn) && inputs.first_of(&[Key::Pressure, Key::PressureOut]).is_some();
        has_inlet
            || inputs.first_of(&[Key::TOut, Key::QualityIn, Key::QualityOut, Key::TValve]).is_some()
    }

    fn duty_keys(&self, inputs: &Inputs) -> Vec<Key> {
        match self.is_steam() || !self.follows_path(inputs) {
            true => vec![Key::QualityIn, Key::QualityOut, Key::Flow],
            false => {
                let ends = [&INLET_KEYS[..], &OUTLET_KEYS]
                    .into_iter()
                    .filter_map(|keys| Some(inputs.first_of(keys)?.0));
                ends.chain([Key::Flow, Key::Pressure, Key::PressureOut, Key::PressureValve])
                    .collect()
            }
        }
    }

    fn results(&self, inputs: &Inputs) -> Vec<Q> {
        let ends = [Q::Superheat, Q::Subcooling, Q::QualityIn, Q::QualityOut];
        [Q::TSat, Q::UaSat, Q::Pinch]
            .into_iter()
            .chain(ends.into_iter().filter(|_| self.follows_path(inputs)))
            .collect()
    }

    fn check_volume_flow(&self, inputs: &Inputs) -> Result<()> {
        let has_density =
            !self.is_steam() && inputs.metered_at != MeteredAt::Mean && self.follows_path(inputs);
        inputs.get(Key::Flow).filter(|_| !has_density).map_or(Ok(()), |flow| {
            Err(flow.error(format!("the flow of {} must be a mass flow", self.fluid)).help(match self.is_steam() {
                true => "a volume could be of vapour or of condensate: give it in kg/h",
                false => "a volume could be of vapour or of liquid: give it in kg/h, or say at which end it is measured, as in metered_at = \"outlet\"",
            }))
        })
    }

    fn unknowns(&self, inputs: &Inputs) -> Vec<Key> {
        let needs_ends = !self.is_steam() && self.follows_path(inputs);
        let ends = [(Key::TIn, &INLET_KEYS[..]), (Key::TOut, &OUTLET_KEYS)].into_iter();
        let ends = ends
            .filter(|(_, keys)| needs_ends && inputs.first_of(keys).is_none())
            .map(|(key, _)| key);
        self.lacking(inputs)
            .into_iter()
            .chain(ends)
            .chain((!inputs.is_metered()).then_some(Key::Flow))
            .collect()
    }

    fn lacking(&self, inputs: &Inputs) -> Vec<Key> {
        let has_level = inputs.first_of(&[Key::TIn, Key::Pressure, Key::PressureOut]).is_some();
        (!has_level)
            .then_some(if self.is_steam() { Key::TIn } else { Key::Pressure })
            .into_iter()
            .collect()
    }

    fn advice(&self) -> &'static str {
        if self.is_steam() {
            "give the steam's `t_in` or its `pressure`"
        } else {
            "give its `pressure`, or its saturation temperature as `t_in`"
        }
    }

    fn margins(&self, inputs: &Inputs, now: Conditions) -> Option<Margins> {
        (!self.is_steam() && self.follows_path(inputs)).then(|| self.reader(inputs, now).margins())
    }

    fn inlet<'a>(
        &'a self,
        inputs: &'a Inputs,
        now: Conditions,
        sheet: &mut Worksheet,
    ) -> Inlet<'a> {
        let path = self.reader(inputs, now).path(sheet);
        sheet.values.set(Q::TSat, path.t_sat);
        self.along(inputs, &path, now)
    }

    fn flow<'a>(&'a self, inputs: &'a Inputs, now: Conditions, sheet: &mut Worksheet) -> Flow<'a> {
        let path = self.reader(inputs, now).path(sheet);
        self.write(&path, inputs.side, sheet.values.get(Q::TSat).is_none(), sheet);
        let inlet = self.along(inputs, &path, now);
        let dp = if inputs.has(Key::PressureOut) && inputs.has(Key::Pressure) {
            path.inlet.pressure - path.outlet.pressure
        } else {
            inputs.value(Key::Dp, now)
        };
        Flow {
            mass_flow: inlet.mass_flow(inlet.temperature, sheet),
            dp,
            path: Some(path),
            ..inlet.at_rest()
        }
    }

    fn duty(
        &self,
        inputs: &Inputs,
        flow: &Flow,
        _now: Conditions,
        sheet: &mut Worksheet,
    ) -> Option<f64> {
        let (side, path) = (inputs.side, flow.path.filter(Path::has_both_ends)?);
        let meaning = if path.is_flat {
            "the latent heat"
        } else {
            "the change in enthalpy from inlet to outlet"
        };
        let heat =
            sheet.step(format_args!("di_{side}"), "J/kg", meaning, heat_per_mass(&path, side));
        if heat <= 0.0 {
            let (way, amount) = (side.pick("gains", "loses"), fixed(-heat / 1e3, 1));
            sheet.flag(
                Flag::WrongDirection,
                format_args!(
                    "The {side} side {way} {amount} kJ/kg: its inlet and outlet may be swapped."
                ),
            );
        }
        let duty = sheet.result(
            side.pick(Q::QHot, Q::QCold),
            format_args!("m_{side} di_{side}"),
            flow.mass_flow * heat,
        );
        inputs.is_metered().then_some(duty)
    }

    fn completed<'a>(
        &'a self,
        inputs: &'a Inputs,
        flow: Flow<'a>,
        duty: f64,
        now: Conditions,
        sheet: &mut Worksheet,
    ) -> Flow<'a> {
        let (side, Some(mut path)) = (inputs.side, flow.path.filter(|path| !path.is_flat)) else {
            return flow;
        };
        if path.has_both_ends() {
            let inlet = Inlet {
                metering: Metering::Found(duty / heat_per_mass(&path, side)),
                ..flow.inlet
            };
            return Flow { inlet, mass_flow: inlet.mass_flow(flow.t_out, sheet), ..flow };
        }
        let (reports, gain) = (
            sheet.values.get(Q::TSat).is_none_or(|t_sat| t_sat == path.t_sat),
            side.sign() * duty / flow.mass_flow,
        );
        let (known, open, gain) = match path.inlet.enthalpy.is_finite() {
            true => (path.inlet, &mut path.outlet, gain),
            false => (path.outlet, &mut path.inlet, -gain),
        };
        if !(known.enthalpy + gain).is_finite() {
            return flow;
        }
        let found = self.substance.at_enthalpy(*open, known.enthalpy + gain, &known.phase());
        if found.temperature.is_nan() {
            sheet.flag(Flag::WrongDirection, format_args!(
                "No state of {} takes the other side's duty at this flow: check `{side}.flow`, and its unit.", self.fluid));
            return flow;
        }
        *open = found;
        path.t_sat = self.reader(inputs, now).saturation_temperature(&path);
        sheet.heading(format_args!("The {side} side, with its open end found from q"));
        self.write(&path, side, reports, sheet);
        let temperature = self.along(inputs, &path, now).temperature;
        Flow {
            inlet: Inlet { temperature, ..flow.inlet },
            t_out: temperature,
            path: Some(path),
            ..flow
        }
    }

    fn settled(&self, inputs: &Inputs) -> Vec<Key> {
        let level =
            inputs.first_of(&[Key::Pressure, Key::PressureOut, Key::TIn]).map(|(key, _)| key);
        Key::OF_A_FLUID
            .into_iter()
            .chain(Key::OF_TWO_PHASES)
            .filter(|&key| Some(key) != level)
            .collect()
    }

    /// The rig's controls hold a usual superheat and subcooling, and the flow follows the duty.
    fn readings(
        &self,
        inputs: &Inputs,
        flow: &Flow,
        duty: f64,
        now: Conditions,
    ) -> Vec<(Key, f64)> {
        let (side, path) = (inputs.side, self.reader(inputs, now).path(&mut Worksheet::scratch()));
        let metered = |path: &Path| {
            let per_reading =
                self.along(inputs, path, now).mass_flow(0.0, &mut Worksheet::scratch())
                    / inputs.value(Key::Flow, now);
            duty / heat_per_mass(path, side) / per_reading
        };
        let (pressure, saturation) = (path.inlet.pressure, flow.inlet.temperature);
        let mut readings = vec![
            (Key::Flow, metered(&path)),
            (Key::QualityIn, side.pick(0.95, 0.2)),
            (Key::QualityOut, side.pick(0.05, 0.9)),
        ];
        if self.is_steam() {
            readings.extend([(Key::TIn, saturation), (Key::TOut, saturation)]);
            return readings;
        }
        let bubble = |end: &FluidState| end.dome.map_or(42.0, |dome| dome.bubble.temperature);
        let dew = |end: &FluidState| end.dome.map_or(65.0, |dome| dome.dew.temperature);
        let t_in = match side {
            _ if inputs.has(Key::QualityIn) || inputs.has(Key::TValve) => path.inlet.temperature,
            Side::Hot => dew(&path.inlet) + 25.0,
            Side::Cold => bubble(&path.inlet) - 5.0,
        };
        let t_out = match side {
            _ if inputs.has(Key::QualityOut) => path.outlet.temperature,
            Side::Hot => bubble(&path.outlet) - 5.0,
            Side::Cold => dew(&path.outlet) + 6.0,
        };
        let condenser = self.substance.dew_pressure(42.0).unwrap_or(GAS_COOLER);
        readings.extend([
            (Key::TIn, t_in),
            (Key::TOut, t_out),
            (Key::PressureOut, 0.99 * pressure),
            (Key::Dp, 0.01 * pressure),
            (Key::TValve, 30.0),
            (Key::PressureValve, condenser),
        ]);
        readings
    }

    fn usual_saturation(&self, side: Side) -> Option<Saturation> {
        let temperature = match self.substance {
            Substance::Steam => side.pick(120.0, 105.0),
            Substance::Refrigerant(fluid) if fluid.is_permanent_gas() => {
                fluid.critical_temperature() - 40.0
            }
            Substance::Refrigerant(_) => side.pick(45.0, 5.0),
        };
        Some(Saturation {
            temperature,
            pressure: self.substance.dew_pressure(temperature).unwrap_or(GAS_COOLER),
        })
    }
}

/// A usual pressure for CO2 above its critical point, Pa.
const GAS_COOLER: f64 = 9e6;
