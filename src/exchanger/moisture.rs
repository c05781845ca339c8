//! Water that crosses between two streams of air, or evaporates into one.

use crate::base::error::Result;
use crate::base::keys::{Key, Table};
use crate::base::stats::mean;
use crate::physics::fluid::air::{enthalpy_per_dry_air, saturated_ratio, wet_bulb};
use crate::physics::fluid::{Fluid, State};
use crate::physics::thermal::{Arrangement, Side, Sides};
use crate::results::{Note, Quantity as Q, Worksheet};
use crate::stream::{
    Flow, Flows, LEAST_CHANGE, Margins, SideKind, Stream, StreamKey, WaterTransfer,
};

pub const ONLY_SENSIBLE: &str =
    "No model here predicts the water that crosses, so a predicted `q` is the sensible duty alone.";

/// Refuses sides that do not suit the `transfer` which this `key` of the `table` gives.
pub(super) fn check(
    table: &Table,
    key: Key,
    transfer: WaterTransfer,
    streams: &Sides<Stream>,
) -> Result<()> {
    let refuse = |fault: &str, help: &str| {
        Err(table.error_at(key, format!("this `moisture` needs {fault}")).help(help))
    };
    let has = |stream: &Stream, keys: &[StreamKey]| stream.inputs.first_of(keys).is_some();
    let all = || Side::BOTH.into_iter().map(|side| &streams[side]);
    let moist = || all().filter(|stream| stream.inputs.transfer != WaterTransfer::Condenses);
    if let Some(side) = moist().find(|stream| *stream.fluid() != Fluid::Air).map(Stream::side) {
        return refuse(
            &format!("air on the {side} side"),
            match transfer {
                WaterTransfer::Crosses => "moisture crosses between two streams of air",
                _ => {
                    "in a tower, the water is [hot] and the air is [cold], whichever enters warmer"
                }
            },
        );
    }
    if let Some(side) =
        moist().find(|stream| !has(stream, &StreamKey::HYGROMETERS)).map(Stream::side)
    {
        let help = format!(
            "give `{side}.relative_humidity`, `{side}.wet_bulb`, `{side}.dew_point` or `{side}.humidity_ratio`"
        );
        return refuse(&format!("the humidity at the {side} inlet"), &help);
    }
    let is_told = moist().any(|stream| has(stream, &StreamKey::OUTLET_HUMIDITY));
    let is_crossing = transfer == WaterTransfer::Crosses;
    table.caution_if(|task| is_crossing && !task.measures(), || ONLY_SENSIBLE.into());
    table.caution_if(
        |task| is_crossing && task.measures() && !is_told,
        || "No outlet's humidity is measured, so the water that crosses is unknown, and so is `q`: give one, as in `cold.relative_humidity_out`.".into(),
    );
    match transfer == WaterTransfer::Evaporates && !is_told && !all().all(Stream::is_present) {
        true => refuse(
            "the humidity at the air's outlet",
            "give `relative_humidity_out` or `wet_bulb_out`; or for a tower, describe its water in [hot]",
        ),
        false => Ok(()),
    }
}

/// Whether the hot side is a liquid that the air cools by evaporating some.
pub fn is_tower(streams: &Sides<Stream>) -> bool {
    streams.cold.inputs.transfer == WaterTransfer::Evaporates
        && streams.hot.outline.kind == SideKind::OnePhase
        && !streams.hot.fluid().is_gas()
}

/// What a `transfer` adds to the results of a measured point.
pub fn results(transfer: WaterTransfer, streams: &Sides<Stream>) -> &'static [Q] {
    match transfer {
        WaterTransfer::Condenses => &[],
        WaterTransfer::Crosses if streams.hot.is_present() && streams.cold.is_present() => {
            &[Q::EffectivenessLatent, Q::EffectivenessTotal, Q::MWater]
        }
        _ if is_tower(streams) => &[Q::MWater, Q::Approach, Q::EffectivenessTower, Q::Merkel],
        _ => &[Q::MWater],
    }
}

/// Per mass of dry air.
pub fn entering_enthalpy(air: &Flow) -> f64 {
    enthalpy_per_dry_air(air.inlet.state(air.inlet.temperature))
}

/// The water that the hot air loses or the cold air gains, kg/s; NaN if that is not known.
fn water(air: &Flow) -> f64 {
    let change = |w_out| air.side().sign() * (w_out - air.inlet.humidity_ratio);
    air.moisture().map_or(f64::NAN, |moisture| moisture.dry_flow * change(moisture.w_out))
}

/// Where moisture crosses: how far the inlets differ in humidity and in enthalpy, and the two sides in their water.
pub fn margins(Sides { hot, cold }: &Flows) -> Margins {
    [
        hot.inlet.humidity_ratio - cold.inlet.humidity_ratio,
        entering_enthalpy(hot) - entering_enthalpy(cold),
        water(hot) - water(cold),
    ]
}

pub fn write_water(flows: &Flows, sheet: &mut Worksheet) {
    sheet.heading("The water");
    let measured = [&flows.hot, &flows.cold].map(|air| water(air).abs());
    let equation = "the mean of m_dry |w_out − w_in|, over the sides that have it";
    sheet.result(Q::MWater, equation, mean(measured.into_iter().filter(|water| water.is_finite())));
}

/// `blend` makes one figure of both sides', and `u95` is that of the [`margins`].
pub fn write_crossing(
    flows: &Flows,
    blend: impl Fn(Sides<f64>) -> f64,
    u95: Margins,
    sheet: &mut Worksheet,
) {
    /// The enthalpy of the least change in humidity that counts, J/kg.
    const LEAST_ENTHALPY: f64 = 2.5e6 * LEAST_CHANGE;
    let dry = Sides::new(|side| flows[side].dry_flow());
    let least = if (dry.hot + dry.cold).is_nan() { f64::NAN } else { dry.hot.min(dry.cold) };
    let ([humidity, enthalpy, lost], passed) =
        (margins(flows), Sides::new(|side| water(&flows[side])));
    let effectiveness = |each, span: f64, doubt: f64| {
        if span.abs() > doubt { blend(each) / (least * span) } else { f64::NAN }
    };
    let equation = "m_dry Δw/(m_dry_min (w_in_hot − w_in_cold))";
    sheet.result(
        Q::EffectivenessLatent,
        equation,
        effectiveness(passed, humidity, u95[0].max(LEAST_CHANGE)),
    );
    let duties =
        Sides::new(|side| flows[side].moisture().map_or(f64::NAN, |moisture| moisture.duty));
    let equation = "m_dry Δi/(m_dry_min (i_in_hot − i_in_cold))";
    sheet.result(
        Q::EffectivenessTotal,
        equation,
        effectiveness(duties, enthalpy, u95[1].max(LEAST_ENTHALPY)),
    );
    if lost.abs() > u95[2].max(LEAST_CHANGE * least) {
        sheet.flag(Note::WaterImbalance { lost: passed.hot, gained: passed.cold });
    }
}

pub fn write_tower(flows: &Flows, arrangement: Arrangement, sheet: &mut Worksheet) {
    let (air, [t_in, t_out]) = (&flows.cold.inlet, flows.hot.ends());
    let wet = sheet.step(
        "t_wet_bulb",
        "degC",
        "of the air that enters",
        wet_bulb(air.state(air.temperature)),
    );
    sheet.result(Q::Approach, "t_hot_out − t_wet_bulb", t_out - wet);
    let cools = t_in > wet.max(t_out);
    let effectiveness = if cools { (t_in - t_out) / (t_in - wet) } else { f64::NAN };
    sheet.result(
        Q::EffectivenessTower,
        "(t_hot_in − t_hot_out)/(t_hot_in − t_wet_bulb)",
        effectiveness,
    );
    let Some(moisture) = flows.cold.moisture().filter(|_| cools) else { return };
    let equation = "∫ cp_hot dt/(i_saturated(t) − i_in − (m_hot cp_hot/m_dry)(t − t_hot_out)), over the water's range";
    let found =
        sheet.result(Q::Merkel, equation, merkel(&flows.hot, &flows.cold, moisture.dry_flow));
    if found.is_infinite() {
        sheet.flag(Note::MerkelCrosses {});
    } else if found.is_finite() && arrangement != Arrangement::Counterflow {
        sheet.flag(Note::MerkelAsCounterflow { arrangement });
    }
}

/// In counterflow, by Simpson's rule. It is endless if the air's enthalpy reaches that of saturation.
pub fn merkel(water: &Flow, air: &Flow, dry_flow: f64) -> f64 {
    const STEPS: u32 = 64;
    let (step, entering) =
        ((water.inlet.temperature - water.t_out) / f64::from(STEPS), entering_enthalpy(air));
    let term = |index: u32| {
        let (rise, pressure) = (step * f64::from(index), air.inlet.pressure);
        let temperature = water.t_out + rise;
        let saturated =
            State { temperature, pressure, humidity_ratio: saturated_ratio(temperature, pressure) };
        let driving =
            enthalpy_per_dry_air(saturated) - entering - water.capacity() / dry_flow * rise;
        let weight = if index == 0 || index == STEPS { 1 } else { 2 + 2 * (index % 2) };
        if driving <= 0.0 { f64::INFINITY } else { f64::from(weight) / driving }
    };
    water.properties.heat_capacity * step / 3.0 * (0..=STEPS).map(term).sum::<f64>()
}
