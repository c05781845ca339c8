//! Air, with the water vapour that it carries and any that it leaves on a cold surface.

use super::flow::{Flow, Inlet, Moisture};
use super::flow_meter::{MeteredAt, Metering};
use super::inputs::{Conditions, Inputs, Margins};
use super::key::StreamKey as Key;
use super::medium::{Medium, complete, metered_duty};
use crate::base::error::Result;
use crate::base::text::{fixed, quoted};
use crate::physics::fluid::air::{self, Humidity, enthalpy_per_dry_air};
use crate::physics::fluid::{Fluid, State};
use crate::physics::thermal::Side;
use crate::physics::thermal::solve::{rising_root_above, settle};
use crate::results::{Flag, Quantity as Q, Worksheet};

/// Lower than on any mountain, Pa.
const THIN_AIR: f64 = 30e3;
/// The least change in the humidity ratio that counts as one.
const LEAST_CHANGE: f64 = 1e-4;

#[derive(Debug)]
pub struct MoistAir;

/// What a hygrometer's `reading` means.
fn humidity(hygrometer: Key, reading: f64) -> Humidity {
    match hygrometer {
        Key::WetBulb | Key::WetBulbOut => Humidity::WetBulb(reading),
        Key::DewPoint | Key::DewPointOut => Humidity::DewPoint(reading),
        Key::HumidityRatio | Key::HumidityRatioOut => Humidity::Ratio(reading),
        _ => Humidity::Relative(reading),
    }
}

/// What a hygrometer reads in air of this state.
pub fn reading(hygrometer: Key, state: State) -> f64 {
    let State { temperature, pressure, humidity_ratio } = state;
    match humidity(hygrometer, f64::NAN) {
        Humidity::WetBulb(_) => air::wet_bulb(state),
        Humidity::DewPoint(_) => air::dew_point(humidity_ratio, pressure).unwrap_or(f64::NAN),
        Humidity::Ratio(_) => humidity_ratio,
        Humidity::Relative(_) => air::relative_humidity(temperature, pressure, humidity_ratio),
    }
}

/// Whether the rig measures how much water the air loses.
pub fn measures_change(inputs: &Inputs) -> bool {
    inputs.first_of(&Key::HYGROMETERS).is_some() && inputs.first_of(&Key::OUTLET_HUMIDITY).is_some()
}

impl MoistAir {
    pub fn new(inputs: &Inputs) -> Result<Self> {
        let needs = |key: Key, needed: &str, is_met: bool| match inputs.get(key).filter(|_| !is_met)
        {
            Some(input) => Err(input
                .error(format!("{} needs {needed}", quoted(key.name())))
                .help("add that, or remove this key")),
            None => Ok(()),
        };
        needs(Key::Condensate, "the humidity at the inlet", measures_change(inputs))?;
        needs(
            Key::TCondensate,
            "the humidity at the inlet, and at the outlet or as `condensate`",
            measures_change(inputs),
        )?;
        for key in Key::OUTLET_HUMIDITY {
            needs(key, "`t_out`", inputs.has(Key::TOut))?;
        }
        Ok(Self)
    }
}

/// The humidity ratio that a hygrometer gives in `air`, written on the sheet as `name`.
fn ratio(
    inputs: &Inputs,
    key: Key,
    air: State,
    name: std::fmt::Arguments,
    now: Conditions,
    sheet: &mut Worksheet,
) -> f64 {
    let Some(input) = inputs.get(key) else { return f64::NAN };
    match air::humidity_ratio(
        humidity(key, input.value(now.readings)),
        air.temperature,
        air.pressure,
    ) {
        Ok(ratio) => {
            let equation = format_args!(
                "vapour per dry air, by ASHRAE's psychrometrics, from the {} ({})",
                key.name(),
                input.origin
            );
            sheet.step(name, "kg/kg", equation, ratio)
        }
        Err(impossible) => {
            sheet.flag(Flag::ImpossibleHumidity, impossible);
            f64::NAN
        }
    }
}

/// The flow of dry air, when the humidity ratio at the outlet is `w_out`.
fn dry_flow(inputs: &Inputs, inlet: Inlet, t_out: f64, w_out: f64, sheet: &mut Worksheet) -> f64 {
    let w_in = inlet.humidity_ratio;
    let humidity_ratio = match (inlet.metering, inputs.metered_at) {
        (Metering::Mass(_) | Metering::Found(_), _) | (_, MeteredAt::Inlet) => w_in,
        (Metering::Nozzles { .. }, _) | (_, MeteredAt::Outlet) => w_out,
        (_, MeteredAt::Mean) => w_in.midpoint(w_out),
    };
    Inlet { humidity_ratio, ..inlet }.mass_flow(t_out, sheet) / (1.0 + humidity_ratio)
}

/// The humidity ratio at the outlet, as the hygrometer there or the condensate gives it.
fn measured_outlet(
    inputs: &Inputs,
    inlet: Inlet,
    t_out: f64,
    now: Conditions,
    sheet: &mut Worksheet,
) -> f64 {
    match inputs.first_of(&Key::OUTLET_HUMIDITY) {
        Some((Key::Condensate, condensate)) => {
            let water = condensate.value(now.readings);
            let next = |w_out| {
                inlet.humidity_ratio
                    - water / dry_flow(inputs, inlet, t_out, w_out, &mut Worksheet::scratch())
            };
            sheet.step(
                "w_measured_out",
                "kg/kg",
                "w_in − condensate/m_dry",
                settle(inlet.humidity_ratio, next),
            )
        }
        Some((key, _)) => {
            ratio(inputs, key, inlet.state(t_out), format_args!("w_measured_out"), now, sheet)
        }
        None => inlet.humidity_ratio,
    }
}

/// Water can leave the air only if it is cooled by something below its dew point.
fn may_condense(inlet: &Inlet, now: Conditions) -> bool {
    let dew_point =
        air::dew_point(inlet.humidity_ratio, inlet.pressure).unwrap_or(f64::NEG_INFINITY);
    inlet.side == Side::Hot && (now.facing < dew_point || now.facing.is_nan())
}

/// What became of the water, with `flow` as it was metered at the inlet's humidity.
fn moisture(inputs: &Inputs, flow: &Flow, now: Conditions, sheet: &mut Worksheet) -> Moisture {
    let (inlet, side, w_in) = (flow.inlet, flow.side(), flow.inlet.humidity_ratio);
    let measured = if measures_change(inputs) {
        measured_outlet(inputs, inlet, flow.t_out, now, sheet)
    } else {
        w_in
    };
    let (fall, doubt) = (w_in - measured, now.doubts[side][0].max(LEAST_CHANGE));
    let grams = |ratio: f64| fixed(1e3 * ratio, 2);
    let w_out = if may_condense(&inlet, now) && measures_change(inputs) { measured } else { w_in };
    let saturated = air::saturated_ratio(flow.t_out, inlet.pressure);
    if w_out == w_in {
        // An ordinary hygrometer is good to 3 % of saturation, which in warm air is much water.
        if fall.abs()
            > doubt.max(if now.doubts[side][0] > 0.0 { 0.0 } else { 0.03 * saturated.min(0.1) })
        {
            sheet.flag(Flag::OutOfRange, format_args!(
                "Nothing can condense here, so the inlet's {} g/kg is used throughout, but the outlet gives {} g/kg: check both hygrometers.", grams(w_in), grams(measured)));
        }
    } else if -fall > doubt {
        sheet.flag(Flag::ImpossibleHumidity, format_args!(
            "The air leaves with {} g/kg, which is wetter than the {} g/kg that it enters with: the hygrometers may be swapped, or a wet bulb's wick may be dry.", grams(w_out), grams(w_in)));
    } else if w_out < 0.0 {
        sheet.flag(Flag::ImpossibleHumidity, "The condensate is more than all the water that the air brings: check its unit, and the inlet's humidity.");
    } else if w_out > saturated * (1.0 + 1e-6) {
        sheet.flag(Flag::OutOfRange, format_args!(
            "The air leaves with {} g/kg, and saturated air holds {} g/kg: some may be mist, and all of it is counted as vapour.", grams(w_out), grams(saturated)));
    }
    let is_wet = w_in - w_out > doubt;
    if is_wet {
        sheet.flag(
            Flag::WetSurface,
            "Water condenses from the air, so the dry effectiveness, NTU and UA do not apply.",
        );
    }
    let t_condensate = match inputs.has(Key::TCondensate) || w_out == w_in {
        true => inputs.value(Key::TCondensate, now),
        false => air::wet_bulb(State { humidity_ratio: w_out, ..inlet.state(flow.t_out) }),
    };
    let scratch = &mut Worksheet::scratch();
    Moisture {
        w_out,
        is_wet,
        is_measured: measures_change(inputs),
        t_condensate,
        dry_flow: dry_flow(
            inputs,
            inlet,
            flow.t_out,
            w_out,
            if w_out == w_in { scratch } else { sheet },
        ),
    }
}

/// The air's whole duty, and the part of it that only changes its temperature.
fn duties(flow: &Flow, moisture: Moisture) -> [f64; 2] {
    let Moisture { w_out, dry_flow, t_condensate, .. } = moisture;
    let (t_in, w_in) = (flow.inlet.temperature, flow.inlet.humidity_ratio);
    let enthalpy = |temperature, humidity_ratio| {
        enthalpy_per_dry_air(State { temperature, humidity_ratio, pressure: flow.inlet.pressure })
    };
    let drained = if w_out == w_in {
        0.0
    } else {
        (w_in - w_out) * air::enthalpy_of_condensate(t_condensate)
    };
    let (leaving, sign) = (enthalpy(flow.t_out, w_out), -flow.side().sign());
    [enthalpy(t_in, w_in) - leaving - drained, enthalpy(t_in, w_out) - leaving]
        .map(|heat| sign * dry_flow * heat)
}

/// Writes the flow of the air and what became of its water, and returns its duty.
fn write_moisture(flow: &Flow, moisture: Moisture, sheet: &mut Worksheet) -> f64 {
    let (side, w_in, [total, sensible]) =
        (flow.side(), flow.inlet.humidity_ratio, duties(flow, moisture));
    sheet.step("m_dry", "kg/s", "the metered flow over 1 + w, at the meter", moisture.dry_flow);
    sheet.values.set(side.pick(Q::MHot, Q::MCold), moisture.dry_flow * (1.0 + w_in));
    // If both sides are air, these are the hot side's.
    if sheet.values.get(Q::QSensible).is_none() {
        sheet.values.set(Q::WIn, w_in);
        sheet.result(Q::WOut, "as measured if water can condense, and else w_in", moisture.w_out);
        sheet.result(
            Q::MCondensate,
            "m_dry (w_in − w_out)",
            moisture.dry_flow * (w_in - moisture.w_out),
        );
        sheet.step(
            "t_condensate",
            "degC",
            "as given, or else the outlet's wet bulb",
            moisture.t_condensate,
        );
        sheet.result(
            Q::QSensible,
            "m_dry |i(t_in, w_out) − i(t_out, w_out)|, with i per dry air",
            sensible,
        );
        sheet.result(Q::QLatent, format_args!("q_{side} − q_sensible"), total - sensible);
        sheet.result(Q::Shr, format_args!("q_sensible/q_{side}"), sensible / total);
    }
    total
}

impl Medium for MoistAir {
    fn fluid(&self) -> &Fluid {
        &Fluid::Air
    }

    fn takes(&self, key: Key) -> bool {
        !matches!(key, Key::Wall | Key::Power) && !Key::OF_TWO_PHASES.contains(&key)
    }

    fn duty_keys(&self, inputs: &Inputs) -> Vec<Key> {
        let humidity = Key::HYGROMETERS
            .into_iter()
            .chain(Key::OUTLET_HUMIDITY)
            .filter(|_| self.needs_other_inlet(inputs));
        [Key::TIn, Key::TOut].into_iter().chain(Key::METERS).chain(humidity).collect()
    }

    fn results(&self, inputs: &Inputs) -> Vec<Q> {
        match (inputs.first_of(&Key::HYGROMETERS), inputs.first_of(&Key::OUTLET_HUMIDITY)) {
            (None, None) => Vec::new(),
            (Some(_), None) => vec![Q::WIn, Q::WOut],
            _ => vec![
                Q::WIn,
                Q::WOut,
                Q::MCondensate,
                Q::QSensible,
                Q::QLatent,
                Q::Shr,
                Q::EffectivenessWet,
            ],
        }
    }

    fn needs_other_inlet(&self, inputs: &Inputs) -> bool {
        inputs.side == Side::Hot && measures_change(inputs)
    }

    fn margins(&self, inputs: &Inputs, now: Conditions) -> Option<Margins> {
        measures_change(inputs).then(|| {
            let scratch = &mut Worksheet::scratch();
            let inlet = self.inlet(inputs, now, scratch);
            [
                inlet.humidity_ratio
                    - measured_outlet(inputs, inlet, inputs.value(Key::TOut, now), now, scratch),
                f64::NAN,
            ]
        })
    }

    fn inlet<'a>(
        &'a self,
        inputs: &'a Inputs,
        now: Conditions,
        sheet: &mut Worksheet,
    ) -> Inlet<'a> {
        let dry = inputs.inlet(self.fluid(), THIN_AIR, now, sheet);
        // A hygrometer at the outlet that is the only one holds throughout.
        let (key, temperature) =
            match (inputs.first_of(&Key::HYGROMETERS), inputs.first_of(&Key::OUTLET_HUMIDITY)) {
                (Some((key, _)), _) => (key, dry.temperature),
                (None, Some((key, _))) => (key, inputs.value(Key::TOut, now)),
                (None, None) => return dry,
            };
        let humidity_ratio = ratio(
            inputs,
            key,
            dry.state(temperature),
            format_args!("w_{}", inputs.side),
            now,
            sheet,
        );
        if sheet.values.get(Q::WIn).is_none() {
            sheet.values.set(Q::WIn, humidity_ratio);
            sheet.values.set(Q::WOut, humidity_ratio);
        }
        Inlet { humidity_ratio, ..dry }
    }

    fn flow<'a>(&'a self, inputs: &'a Inputs, now: Conditions, sheet: &mut Worksheet) -> Flow<'a> {
        let flow = inputs.measured_flow(self.inlet(inputs, now, sheet), now, sheet);
        if inputs.first_of(&Key::OUTLET_HUMIDITY).is_none() {
            return flow;
        }
        let moisture = moisture(inputs, &flow, now, sheet);
        let mass_flow = moisture.dry_flow * (1.0 + flow.inlet.humidity_ratio);
        Flow { mass_flow, moisture: Some(moisture), ..flow }
    }

    fn duty(
        &self,
        inputs: &Inputs,
        flow: &Flow,
        _now: Conditions,
        sheet: &mut Worksheet,
    ) -> Option<f64> {
        let (side, Some(moisture)) = (flow.side(), flow.moisture) else {
            let meaning = "the change in enthalpy from inlet to outlet";
            return inputs.has(Key::TOut).then(|| metered_duty(flow, meaning, sheet)).flatten();
        };
        inputs.is_metered().then(|| {
            let duty = write_moisture(flow, moisture, sheet);
            sheet.result(
                side.pick(Q::QHot, Q::QCold),
                "m_dry |i_in − i_out| − m_condensate i_water(t_condensate)",
                duty,
            )
        })
    }

    fn completed<'a>(
        &'a self,
        inputs: &'a Inputs,
        flow: Flow<'a>,
        duty: f64,
        now: Conditions,
        sheet: &mut Worksheet,
    ) -> Flow<'a> {
        if flow.moisture.is_none() {
            return complete(inputs, flow, duty, sheet);
        }
        let at = |mass_flow: f64, sheet: &mut Worksheet| {
            let flow = Flow {
                inlet: Inlet { metering: Metering::Found(mass_flow), ..flow.inlet },
                mass_flow,
                ..flow
            };
            (flow, moisture(inputs, &flow, now, sheet))
        };
        let excess = |mass_flow| {
            let (flow, moisture) = at(mass_flow, &mut Worksheet::scratch());
            duties(&flow, moisture)[0] - duty
        };
        /// More heat than any kilogram of air gives, J.
        const MOST: f64 = 5e6;
        let (flow, moisture) =
            at(rising_root_above(excess, duty / MOST).unwrap_or(f64::NAN), sheet);
        write_moisture(&flow, moisture, sheet);
        Flow { moisture: Some(moisture), ..flow }
    }

    fn settled(&self, inputs: &Inputs) -> Vec<Key> {
        let outlet = Key::OUTLET_HUMIDITY
            .into_iter()
            .chain([Key::TCondensate])
            .filter(|_| measures_change(inputs));
        [Key::TOut, Key::Dp, Key::NozzleTemperature].into_iter().chain(outlet).collect()
    }

    /// The air heads in a straight line for saturation at the surface's temperature.
    fn readings(
        &self,
        _inputs: &Inputs,
        flow: &Flow,
        _duty: f64,
        now: Conditions,
    ) -> Vec<(Key, f64)> {
        let Inlet { temperature: t_in, humidity_ratio: w_in, pressure, .. } = flow.inlet;
        let surface = now.facing.midpoint(flow.t_out);
        let fall = (w_in - air::saturated_ratio(surface, pressure)) * (t_in - flow.t_out)
            / (t_in - surface);
        let w_out = match may_condense(&flow.inlet, now) {
            true => (w_in - fall.max(0.0))
                .min(0.96 * air::saturated_ratio(flow.t_out, pressure))
                .min(w_in),
            false => w_in,
        };
        let outlet = State { temperature: flow.t_out, pressure, humidity_ratio: w_out };
        let condensate = flow.mass_flow * (w_in - w_out) / (1.0 + w_in);
        let humidity = Key::OUTLET_HUMIDITY.map(|key| {
            (key, if key == Key::Condensate { condensate } else { reading(key, outlet) })
        });
        [
            (Key::TOut, flow.t_out),
            (Key::NozzleTemperature, flow.t_out),
            (Key::TCondensate, air::wet_bulb(outlet)),
        ]
        .into_iter()
        .chain(humidity)
        .collect()
    }
}
