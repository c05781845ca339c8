//! UA along a side that condenses or boils, and the effectiveness of a wet coil.

use crate::base::text::fixed;
use crate::physics::fluid::State;
use crate::physics::fluid::air::{enthalpy_per_dry_air, saturated_ratio};
use crate::physics::thermal::{Arrangement, Side};
use crate::results::{Flag, Quantity as Q, Worksheet};
use crate::stream::{Flows, Profiles};

/// Writes the pinch, and returns both sides' temperatures along the exchanger if they are known.
pub(super) fn profiles(
    flows: &Flows,
    arrangement: Arrangement,
    sheet: &mut Worksheet,
) -> Option<Profiles> {
    let profiles = Profiles::new(flows, arrangement == Arrangement::Parallel)?;
    sheet.result(
        Q::Pinch,
        "the least temperature difference along the exchanger",
        profiles.pinch(),
    );
    Some(profiles)
}

/// Writes UA as the integral along both profiles, and the results on the saturation temperature. Returns UA.
pub(super) fn along_path(
    flows: &Flows,
    duty: f64,
    arrangement: Arrangement,
    sheet: &mut Worksheet,
) -> f64 {
    for side in Side::BOTH {
        on_saturation(flows, side, duty, sheet);
    }
    let Some(profiles) = profiles(flows, arrangement, sheet) else { return f64::NAN };
    let pinch = sheet.values.or_nan(Q::Pinch);
    if pinch <= 0.0 {
        sheet.flag(
            Flag::OutOfRange,
            format_args!(
                "The two temperature profiles cross by {} K, so there is no UA.",
                fixed(-pinch, 2)
            ),
        );
    }
    let way = if arrangement == Arrangement::Parallel { "a parallel" } else { "a counterflow" };
    if !matches!(arrangement, Arrangement::Parallel | Arrangement::Counterflow) {
        sheet.flag(Flag::OutOfRange, format_args!(
            "UA is integrated along a counterflow exchanger, and this one is {arrangement}: outside the two-phase zone, its true UA is larger."));
    }
    let equation =
        format_args!("∫ dq/ΔT along {way} exchanger, with the pressure linear in the enthalpy");
    sheet.result(
        Q::Ua,
        equation,
        if duty > 0.0 { duty * profiles.conductance_per_duty() } else { f64::NAN },
    )
}

/// As if all of `side` were at its saturation temperature, which holds until the other stream passes that.
fn on_saturation(flows: &Flows, side: Side, duty: f64, sheet: &mut Worksheet) {
    let (Some(path), other) = (flows[side].path, &flows[side.other()]) else { return };
    let (name, capacity) = (side.other(), other.capacity());
    let [span, left] = [other.inlet.temperature, other.t_out]
        .map(|temperature| side.sign() * (temperature - path.t_sat));
    let effectiveness = duty / (capacity * span);
    if left > 0.0 && 0.0 < effectiveness && effectiveness < 1.0 {
        sheet.step(format_args!("c_{name}"), "W/K", format_args!("m_{name} cp_{name}"), capacity);
        sheet.values.set(Q::CRatio, 0.0);
        sheet.result(
            Q::Effectiveness,
            format_args!("q/(c_{name} |t_sat − t_{name}_in|)"),
            effectiveness,
        );
        let ntu = sheet.result(Q::Ntu, "−ln(1 − effectiveness)", -(-effectiveness).ln_1p());
        sheet.result(Q::UaSat, format_args!("ntu c_{name}"), ntu * capacity);
    }
}

/// Writes the air's fall in enthalpy, over the most that saturation at the cold inlet would allow.
pub(super) fn wet_effectiveness(flows: &Flows, sheet: &mut Worksheet) {
    let (air, Some(moisture)) =
        (&flows.hot, flows.hot.moisture.filter(|moisture| moisture.is_measured))
    else {
        return;
    };
    let pressure = air.inlet.pressure;
    let enthalpy = |temperature, humidity_ratio| {
        enthalpy_per_dry_air(State { temperature, pressure, humidity_ratio })
    };
    let coldest = sheet.values.get(Q::TColdIn).unwrap_or(flows.cold.inlet.temperature);
    let (entering, saturated) = (
        enthalpy(air.inlet.temperature, air.inlet.humidity_ratio),
        saturated_ratio(coldest, pressure),
    );
    // Above the dew point the air could not be saturated, and the measure has no meaning.
    if saturated < air.inlet.humidity_ratio {
        let effectiveness = (entering - enthalpy(air.t_out, moisture.w_out))
            / (entering - enthalpy(coldest, saturated));
        sheet.result(
            Q::EffectivenessWet,
            "(i_in − i_out)/(i_in − i_saturated(t_cold_in))",
            effectiveness,
        );
    }
}
