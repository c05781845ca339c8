//! UA along sides whose temperatures are not straight lines in the duty, and the effectiveness of a wet coil.

use super::conductance::Performance;
use crate::physics::fluid::State;
use crate::physics::fluid::air::{enthalpy_per_dry_air, saturated_ratio};
use crate::physics::thermal::{Arrangement, Side};
use crate::results::{Note, Quantity as Q, Worksheet};
use crate::stream::{Flows, Profiles, SideState, WaterTransfer};

/// Writes the pinch, and returns both sides' temperatures along the exchanger if they are known.
pub(super) fn profiles(
    flows: &Flows,
    arrangement: Arrangement,
    sheet: &mut Worksheet,
) -> Option<Profiles> {
    let profiles = Profiles::new(flows, arrangement == Arrangement::Parallel)?;
    let equation = "the least temperature difference along the exchanger";
    sheet.result(Q::Pinch, equation, profiles.pinch());
    Some(profiles)
}

/// Writes UA as the integral along both profiles, and the results on the saturation temperature.
pub(super) fn along_path(
    flows: &Flows,
    duty: f64,
    arrangement: Arrangement,
    sheet: &mut Worksheet,
) -> Performance {
    let on_t_sat = on_saturation(flows, duty, sheet);
    let Some(profiles) = profiles(flows, arrangement, sheet) else { return on_t_sat };
    let pinch = profiles.pinch();
    if pinch <= 0.0 {
        sheet.flag(Note::ProfilesCross { by: -pinch });
    }
    let way = if arrangement == Arrangement::Parallel { "a parallel" } else { "a counterflow" };
    if !matches!(arrangement, Arrangement::Parallel | Arrangement::Counterflow) {
        sheet.flag(Note::AsCounterflow { arrangement });
    }
    let equation =
        format_args!("∫ dq/ΔT along {way} exchanger, with the pressure linear in the enthalpy");
    let ua = if duty > 0.0 { duty * profiles.conductance_per_duty() } else { f64::NAN };
    Performance { ua: sheet.interim(Q::Ua, equation, ua), ..on_t_sat }
}

/// Writes the results as if all of a side were at its saturation temperature.
pub(super) fn on_saturation(flows: &Flows, duty: f64, sheet: &mut Worksheet) -> Performance {
    let [hot, cold] = Side::BOTH.map(|side| side_on_saturation(flows, side, duty, sheet));
    hot.or(cold).unwrap_or(Performance::UNKNOWN)
}

/// That holds until the other stream passes the saturation temperature.
fn side_on_saturation(
    flows: &Flows,
    side: Side,
    duty: f64,
    sheet: &mut Worksheet,
) -> Option<Performance> {
    let is_saturated = matches!(flows[side].inlet.state, SideState::TwoPhase { .. });
    let (path, other) = (flows[side].path().filter(|_| is_saturated)?, &flows[side.other()]);
    let (name, capacity) = (side.other(), other.capacity());
    let [span, left] = [other.inlet.temperature, other.t_out]
        .map(|temperature| side.sign() * (temperature - path.t_sat));
    let effectiveness = duty / (capacity * span);
    (left > 0.0 && 0.0 < effectiveness && effectiveness < 1.0).then(|| {
        sheet.step(format_args!("c_{name}"), "W/K", format_args!("m_{name} cp_{name}"), capacity);
        sheet.keep(Q::CRatio, 0.0);
        let equation = format_args!("q/(c_{name} |t_sat − t_{name}_in|)");
        sheet.result(Q::Effectiveness, equation, effectiveness);
        let ntu = sheet.result(Q::Ntu, "−ln(1 − effectiveness)", -(-effectiveness).ln_1p());
        let ua_sat = sheet.result(Q::UaSat, format_args!("ntu c_{name}"), ntu * capacity);
        Performance { effectiveness, ua_sat, ..Performance::UNKNOWN }
    })
}

/// Writes the air's fall in enthalpy, over the most that saturation at the cold inlet would allow.
pub(super) fn wet_effectiveness(flows: &Flows, sheet: &mut Worksheet) {
    let (air, Some(moisture)) = (
        &flows.hot,
        flows.hot.moisture().filter(|moisture| {
            moisture.is_measured && moisture.transfer == WaterTransfer::Condenses
        }),
    ) else {
        return;
    };
    let pressure = air.inlet.pressure;
    let enthalpy = |temperature, humidity_ratio| {
        enthalpy_per_dry_air(State { temperature, pressure, humidity_ratio })
    };
    let coldest = Some(flows.cold.ends()[0])
        .filter(|t| t.is_finite())
        .unwrap_or(flows.cold.inlet.temperature);
    let (entering, saturated) = (
        enthalpy(air.inlet.temperature, air.inlet.humidity_ratio),
        saturated_ratio(coldest, pressure),
    );
    // Above the dew point the air could not be saturated, and the measure has no meaning.
    if saturated < air.inlet.humidity_ratio {
        let effectiveness = (entering - enthalpy(air.t_out, moisture.w_out))
            / (entering - enthalpy(coldest, saturated));
        let equation = "(i_in − i_out)/(i_in − i_saturated(t_cold_in))";
        sheet.result(Q::EffectivenessWet, equation, effectiveness);
    }
}
