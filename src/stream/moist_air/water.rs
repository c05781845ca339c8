//! The water in a stream of air: how much it enters and leaves with, and the heat that goes with it.

use crate::physics::fluid::State;
use crate::physics::fluid::air::{self, Humidity, enthalpy_per_dry_air};
use crate::physics::thermal::Side;
use crate::physics::thermal::solve::settle;
use crate::results::{Note, Worksheet};
use crate::stream::flow::{Flow, Moisture};
use crate::stream::inlet::Inlet;
use crate::stream::inputs::Inputs;
use crate::stream::key::StreamKey as Key;
use crate::stream::metering::{MeteredAt, Metering};
use crate::stream::readings::{Conditions, SideReadings};

/// The least change in the humidity ratio that counts as one.
const LEAST_CHANGE: f64 = 1e-4;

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
    let is_saturated = Excess::of(now, key).is_some_and(|Excess { size, least, margin }| {
        1e-9 < size && size <= now.conditions.margins_u95[now.side][margin].max(least) + 1e-9
    });
    if is_saturated {
        sheet.flag(Note::SaturatedAir { side: now.side, key: key.name() });
    }
    match air::humidity_ratio(
        if is_saturated {
            Humidity::Relative(1.0)
        } else {
            humidity(key, input.value(now.conditions.readings))
        },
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
                    - water / dry_flow(&now, inlet, t_out, w_out, &mut Worksheet::scratch())
            };
            let equation = "w_in − condensate/m_dry";
            sheet.step("w_measured_out", "kg/kg", equation, settle(inlet.humidity_ratio, next))
        }
        Some((key, _)) => {
            ratio(now, key, inlet.state(t_out), format_args!("w_measured_out"), sheet)
        }
        None => inlet.humidity_ratio,
    }
}

/// Water can leave the air only if it is cooled by something below its dew point.
pub(super) fn may_condense(inlet: &Inlet, now: Conditions) -> bool {
    let dew_point =
        air::dew_point(inlet.humidity_ratio, inlet.pressure).unwrap_or(f64::NEG_INFINITY);
    inlet.side == Side::Hot && (now.facing < dew_point || now.facing.is_nan())
}

/// What became of the water, with `flow` as it was metered at the inlet's humidity.
pub(super) fn moisture(now: SideReadings, flow: &Flow, sheet: &mut Worksheet) -> Moisture {
    let (inlet, side, w_in) = (flow.inlet, flow.side(), flow.inlet.humidity_ratio);
    let measured = if measures_change(now.inputs) {
        measured_outlet(now, inlet, flow.t_out, sheet)
    } else {
        w_in
    };
    let (fall, doubt) = (w_in - measured, now.conditions.margins_u95[side][0].max(LEAST_CHANGE));

    let w_out = if may_condense(&inlet, now.conditions) && measures_change(now.inputs) {
        measured
    } else {
        w_in
    };
    let saturated = air::saturated_ratio(flow.t_out, inlet.pressure);
    if w_out == w_in {
        // An ordinary hygrometer is good to 3 % of saturation, which in warm air is much water.
        let is_stated = now.conditions.margins_u95[side][0] > 0.0;
        if fall.abs() > doubt.max(if is_stated { 0.0 } else { 0.03 * saturated.min(0.1) }) {
            sheet.flag(Note::HygrometersDiffer { w_in, w_out: measured });
        }
    } else if -fall > doubt {
        sheet.flag(Note::Wetter { w_out, w_in });
    } else if w_out < 0.0 {
        sheet.flag(Note::TooMuchCondensate {});
    } else if w_out > saturated * (1.0 + 1e-6) {
        sheet.flag(Note::Mist { w_out, saturated });
    }
    let is_wet = w_in - w_out > doubt;
    if is_wet {
        sheet.flag(Note::Wet {});
    }
    let t_condensate = match now.has(Key::TCondensate) || w_out == w_in {
        true => now.value(Key::TCondensate),
        false => air::wet_bulb(State { humidity_ratio: w_out, ..inlet.state(flow.t_out) }),
    };
    let scratch = &mut Worksheet::scratch();
    let dry_flow =
        dry_flow(&now, inlet, flow.t_out, w_out, if w_out == w_in { scratch } else { sheet });
    let enthalpy = |temperature, humidity_ratio| {
        enthalpy_per_dry_air(State { humidity_ratio, ..inlet.state(temperature) })
    };
    let drained = if w_out == w_in {
        0.0
    } else {
        (w_in - w_out) * air::enthalpy_of_condensate(t_condensate)
    };
    let (t_in, leaving) = (inlet.temperature, enthalpy(flow.t_out, w_out));
    let [duty, sensible] =
        [enthalpy(t_in, w_in) - leaving - drained, enthalpy(t_in, w_out) - leaving]
            .map(|heat| -side.sign() * dry_flow * heat);
    Moisture {
        w_out,
        is_wet,
        is_measured: measures_change(now.inputs),
        t_condensate,
        dry_flow,
        duty,
        sensible,
    }
}
