//! The water in a stream of air: how much it enters and leaves with, and the heat that goes with it.

use crate::physics::fluid::State;
use crate::physics::fluid::air::{self, Humidity, enthalpy_per_dry_air};
use crate::physics::solve::settle;
use crate::physics::thermal::Side;
use crate::results::{Note, Worksheet};
use crate::stream::context::WaterTransfer;
use crate::stream::flow::{Flow, Moisture};
use crate::stream::inlet::Inlet;
use crate::stream::inputs::Inputs;
use crate::stream::key::StreamKey as Key;
use crate::stream::metering::{MeteredAt, Metering};
use crate::stream::readings::{Conditions, SideReadings};

/// The least change in the humidity ratio that counts as one.
pub const LEAST_CHANGE: f64 = 1e-4;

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

/// Whether it is the air of a tower, whose outlet is not measured.
pub fn leaves_saturated(inputs: &Inputs) -> bool {
    inputs.transfer == WaterTransfer::Evaporates
        && inputs.is_faced
        && inputs.first_of(&Key::OUTLET_HUMIDITY).is_none()
}

/// How far a hygrometer reads beyond saturation.
pub(super) struct Excess {
    pub size: f64,
    /// What any sound one may, however good it is said to be: 0.1 K, or its worth in relative humidity.
    least: f64,
    /// Its place among the side's margins.
    margin: usize,
}

impl Excess {
    pub fn of(now: SideReadings, key: Key) -> Option<Self> {
        let (dry_bulb, margin) =
            if Key::HYGROMETERS.contains(&key) { (Key::TIn, 1) } else { (Key::TOut, 2) };
        let (size, least) = match humidity(key, now.value(key)) {
            Humidity::WetBulb(t) | Humidity::DewPoint(t) => (t - now.value(dry_bulb), 0.1),
            Humidity::Relative(share) if key != Key::Condensate => (share - 1.0, 0.006),
            _ => return None,
        };
        Some(Self { size, least, margin })
    }

    /// Whether its uncertainty is worth finding.
    pub fn is_near(&self) -> bool {
        self.size > 0.5 * self.least
    }
}

/// The humidity ratio that a hygrometer gives in `air`, written on the sheet as `name`.
pub(super) fn ratio(
    now: SideReadings,
    key: Key,
    air: State,
    name: std::fmt::Arguments,
    sheet: &mut Worksheet,
) -> f64 {
    let Some(input) = now.get(key) else { return f64::NAN };
    // Air from a wet coil may bring mist, which is no fault of a hygrometer.
    if input.is_supplied() {
        return sheet.step(name, "kg/kg", &input.origin, now.value(key));
    }
    let is_saturated = Excess::of(now, key).is_some_and(|Excess { size, least, margin }| {
        1e-9 < size && size <= now.conditions.margins_u95[now.side][margin].max(least) + 1e-9
    });
    if is_saturated {
        sheet.flag(Note::SaturatedAir { side: now.side, key: key.name() });
    }
    match air::humidity_ratio(
        if is_saturated { Humidity::Relative(1.0) } else { humidity(key, now.value(key)) },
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
        Err(fault) => {
            sheet.flag(Note::Humidity { fault });
            f64::NAN
        }
    }
}

/// The flow of dry air, when the humidity ratio at the outlet is `w_out`.
fn dry_flow(
    metered_at: MeteredAt,
    inlet: Inlet,
    t_out: f64,
    w_out: f64,
    sheet: &mut Worksheet,
) -> f64 {
    let w_in = inlet.humidity_ratio;
    let humidity_ratio = match (inlet.metering, metered_at) {
        (Metering::Mass(_) | Metering::Found(_), _) | (_, MeteredAt::Inlet) => w_in,
        (Metering::Nozzles { .. }, _) | (_, MeteredAt::Outlet) => w_out,
        (_, MeteredAt::Mean) => w_in.midpoint(w_out),
    };
    Inlet { humidity_ratio, condensing: 0.0, ..inlet }.mass_flow(t_out, sheet)
        / (1.0 + humidity_ratio)
}

/// The humidity ratio at the outlet, as the hygrometer there or the condensate gives it.
pub(super) fn measured_outlet(
    now: SideReadings,
    inlet: Inlet,
    t_out: f64,
    sheet: &mut Worksheet,
) -> f64 {
    match now.first_of(&Key::OUTLET_HUMIDITY) {
        Some((Key::Condensate, condensate)) => {
            let water = condensate.value(now.conditions.readings);
            let next = |w_out| {
                inlet.humidity_ratio
                    - water
                        / dry_flow(now.metered_at, inlet, t_out, w_out, &mut Worksheet::scratch())
            };
            let equation = "w_in − condensate/m_dry";
            sheet.step("w_measured_out", "kg/kg", equation, settle(inlet.humidity_ratio, next))
        }
        Some((key, _)) => {
            ratio(now, key, inlet.state(t_out), format_args!("w_measured_out"), sheet)
        }
        None if leaves_saturated(&now) => air::saturated_ratio(t_out, inlet.pressure),
        None => inlet.humidity_ratio,
    }
}

/// Water can leave the air only if it is cooled by something below its dew point.
pub(super) fn may_condense(inlet: &Inlet, now: &Conditions) -> bool {
    let dew_point =
        air::dew_point(inlet.humidity_ratio, inlet.pressure).unwrap_or(f64::NEG_INFINITY);
    inlet.side == Side::Hot && (now.facing < dew_point || now.facing.is_nan())
}

/// The humidity ratio that the air is taken to leave with, and whether enough has condensed to be sure of.
fn outlet_humidity(now: SideReadings, flow: &Flow, sheet: &mut Worksheet) -> (f64, bool) {
    let (inlet, side, w_in) = (flow.inlet, flow.side(), flow.inlet.humidity_ratio);
    let is_known = measures_change(now.inputs) || leaves_saturated(now.inputs);
    let measured = if is_known { measured_outlet(now, inlet, flow.t_out, sheet) } else { w_in };
    let (fall, stated) = (w_in - measured, now.conditions.margins_u95[side][0]);
    let (doubt, saturated) =
        (stated.max(LEAST_CHANGE), air::saturated_ratio(flow.t_out, inlet.pressure));
    let condenses = now.transfer == WaterTransfer::Condenses;
    let w_out = if !condenses || may_condense(&inlet, now.conditions) { measured } else { w_in };
    if w_out == w_in {
        // An ordinary hygrometer is good to 3 % of saturation, which in warm air is much water.
        if fall.abs() > doubt.max(if stated > 0.0 { 0.0 } else { 0.03 * saturated.min(0.1) }) {
            sheet.flag(Note::HygrometersDiffer { gains: fall < 0.0, w_in, w_out: measured });
        }
    } else if condenses && -fall > doubt {
        sheet.flag(Note::Wetter { w_out, w_in });
    } else if now.transfer == WaterTransfer::Evaporates && fall > doubt {
        sheet.flag(Note::Drier { w_out, w_in });
    } else if w_out < 0.0 {
        sheet.flag(Note::TooMuchCondensate {});
    } else if w_out > saturated * (1.0 + 1e-6) {
        sheet.flag(Note::Mist { w_out, saturated });
    }
    let is_wet = condenses && w_in - w_out > doubt;
    if is_wet {
        sheet.flag(Note::Wet {});
    }
    (w_out, is_wet)
}

/// What became of the water, with `flow` as it was metered at the inlet's humidity.
pub(super) fn moisture(now: SideReadings, flow: &Flow, sheet: &mut Worksheet) -> Moisture {
    let (inlet, w_in, transfer) = (flow.inlet, flow.inlet.humidity_ratio, now.transfer);
    let (w_out, is_wet) = outlet_humidity(now, flow, sheet);
    let has_liquid = w_out != w_in && transfer != WaterTransfer::Crosses;
    let t_condensate = match transfer {
        _ if now.has(Key::TCondensate) || !has_liquid => now.value(Key::TCondensate),
        WaterTransfer::Evaporates if now.conditions.facing.is_finite() => now.conditions.facing,
        _ => air::wet_bulb(State { humidity_ratio: w_out, ..inlet.state(flow.t_out) }),
    };
    let scratch = &mut Worksheet::scratch();
    let dry_flow = dry_flow(
        now.metered_at,
        inlet,
        flow.t_out,
        w_out,
        if w_out == w_in { scratch } else { sheet },
    );
    let [duty, sensible] = heats(
        &inlet,
        State { humidity_ratio: w_out, ..inlet.state(flow.t_out) },
        transfer,
        t_condensate,
    )
    .map(|heat| dry_flow * heat);
    let is_measured = measures_change(now.inputs);
    Moisture { w_out, is_wet, transfer, is_measured, t_condensate, dry_flow, duty, sensible }
}

/// The whole heat that a kilogram of dry air exchanges in reaching this `outlet`, and its sensible part.
fn heats(inlet: &Inlet, outlet: State, transfer: WaterTransfer, t_condensate: f64) -> [f64; 2] {
    let (t_in, w_in, w_out) = (inlet.temperature, inlet.humidity_ratio, outlet.humidity_ratio);
    let enthalpy = |temperature, humidity_ratio| {
        enthalpy_per_dry_air(State { temperature, humidity_ratio, ..outlet })
    };
    let has_liquid = w_out != w_in && transfer != WaterTransfer::Crosses;
    let drained =
        if has_liquid { (w_in - w_out) * air::enthalpy_of_condensate(t_condensate) } else { 0.0 };
    // Where moisture crosses, the sensible duty must agree with the capacity rate, which is the inlet's.
    let kept = if transfer == WaterTransfer::Crosses { w_in } else { w_out };
    let leaving = enthalpy(outlet.temperature, w_out);
    let unchanged = if kept == w_out { leaving } else { enthalpy(outlet.temperature, kept) };
    [enthalpy(t_in, w_in) - leaving - drained, enthalpy(t_in, kept) - unchanged]
        .map(|heat| -inlet.side.sign() * heat)
}

impl Inlet<'_> {
    /// Of this `dry_flow` of air that is `condensing`. Its water leaves at the outlet's wet bulb.
    pub(in crate::stream) fn wet_moisture(&self, t_out: f64, dry_flow: f64) -> Moisture {
        let (w_out, transfer) = (self.humidity_ratio - self.condensing, WaterTransfer::Condenses);
        let outlet = State { humidity_ratio: w_out, ..self.state(t_out) };
        let t_condensate = air::wet_bulb(outlet);
        let [duty, sensible] =
            heats(self, outlet, transfer, t_condensate).map(|heat| dry_flow * heat);
        Moisture {
            w_out,
            is_wet: true,
            transfer,
            is_measured: true,
            t_condensate,
            dry_flow,
            duty,
            sensible,
        }
    }

    /// At its inlet, although its meter may be where it is drier.
    pub(in crate::stream) fn mass_flow_when_wet(&self, t_out: f64, sheet: &mut Worksheet) -> f64 {
        let metered_at = match self.metering {
            Metering::Volume(_, at) | Metering::Velocity(_, at) => at,
            Metering::Nozzles { .. } => MeteredAt::Outlet,
            _ => MeteredAt::Inlet,
        };
        dry_flow(metered_at, *self, t_out, self.humidity_ratio - self.condensing, sheet)
            * (1.0 + self.humidity_ratio)
    }
}
