//! Both sides, once they are settled → their results.
//!
//! A result that either side could have, such as `t_sat`, is that of the first side that has it.

use super::description::Stream;
use super::flow::{Flow, Flows, Moisture};
use super::inlet::{Inlet, SideState};
use super::key::StreamKey;
use super::path::Path;
use super::substance::FluidState;
use crate::physics::fluid::{Fluid, air};
use crate::physics::thermal::{Side, Sides};
use crate::results::{Note, Quantity as Q, StreamScope, Worksheet};

pub fn record(
    streams: &Sides<Stream>,
    flows: &Flows,
    mass_flows: Sides<f64>,
    sheet: &mut Worksheet,
) {
    let both = [&flows.hot, &flows.cold];
    for flow in both {
        let (scope, [t_in, t_out]) = (StreamScope::of(flow.side()), flow.ends());
        sheet.keep(scope.t_in, t_in);
        sheet.keep(scope.t_out, t_out);
        sheet.keep(scope.flow, mass_flows[flow.side()]);
        if sheet.keeps_findings() && streams[flow.side()].inputs.has(StreamKey::Pressure) {
            check_boiling(flow, sheet);
        }
    }
    if sheet.keeps_findings() {
        check_condensation(flows, sheet);
    }
    // Between two walls, the cold one's is the temperature that a heater is tested against.
    if let Some(wall) =
        both.iter().rev().find(|flow| flow.inlet.is_wall() && flow.inlet.temperature.is_finite())
    {
        sheet.keep(Q::TWall, wall.inlet.temperature);
    }
    let is_saturated = |flow: &&Flow| match flow.path() {
        Some(path) => path.t_sat.is_finite(),
        None => matches!(flow.inlet.state, SideState::TwoPhase { .. }),
    };
    match both.into_iter().find(is_saturated).map(|flow| (flow, flow.path())) {
        Some((flow, Some(path))) => saturation(flow, path, sheet),
        Some((flow, None)) => sheet.keep(Q::TSat, flow.inlet.temperature),
        None => {}
    }
    let humid =
        both.into_iter().find(|flow| streams[flow.side()].outline.results.contains(&Q::WIn));
    if let Some(air) = humid {
        sheet.keep(Q::WIn, air.inlet.humidity_ratio);
        let w_out = air.moisture().map_or(air.inlet.humidity_ratio, |moisture| moisture.w_out);
        sheet.keep(Q::WOut, w_out);
    }
    if let Some((air, moisture)) = humid.and_then(|air| Some((air, air.moisture()?))) {
        water(air, moisture, sheet);
    }
}

/// A liquid is taken to stay one, which its stated pressure may deny.
fn check_boiling(flow: &Flow, sheet: &mut Worksheet) {
    /// More than a sound thermometer's error.
    const MARGIN: f64 = 1.0;
    let (Inlet { side, fluid, pressure, .. }, t) =
        (flow.inlet, flow.inlet.temperature.max(flow.t_out));
    if let Some(boils) = fluid.boiling_point(pressure).filter(|boils| t > boils + MARGIN) {
        sheet.flag(Note::Boils { side, fluid: fluid.to_string(), t, pressure, boils });
    }
}

/// Water that leaves the air goes unseen, unless its humidity is measured at both ends.
fn check_condensation(Sides { hot, cold }: &Flows, sheet: &mut Worksheet) {
    let is_unseen = *hot.inlet.fluid == Fluid::Air
        && !hot.moisture().is_some_and(|moisture| moisture.is_measured);
    let coolant = cold.inlet.temperature.min(cold.ends()[0]);
    let dew_point =
        is_unseen.then(|| air::dew_point(hot.inlet.humidity_ratio, hot.inlet.pressure)).flatten();
    if let Some(dew_point) = dew_point.filter(|&dew_point| coolant < dew_point) {
        sheet.flag(Note::MayCondense { is_wall: cold.inlet.is_wall(), coolant, dew_point });
    }
}

fn saturation(flow: &Flow, path: &Path, sheet: &mut Worksheet) {
    let (side, source) = (flow.side(), flow.inlet.fluid.source());
    sheet.heading(format_args!("The {side} side's saturation"));
    sheet.result(Q::TSat, format_args!("saturation at the mean pressure, by {source}"), path.t_sat);
    if !path.is_flat {
        sheet.result(Q::QualityIn, format_args!("of i_{side}_in"), path.inlet.quality());
        sheet.result(Q::QualityOut, format_args!("of i_{side}_out"), path.outlet.quality());
    }
    // An end that may be saturated shows its small margin, since that is what the operator watches.
    let shown = |end: &FluidState, margin: Option<f64>| {
        let is_shown =
            |&margin: &f64| Path::is_near_saturation(end) || margin > 0.0 && end.quality().is_nan();
        margin.filter(is_shown).unwrap_or(f64::NAN)
    };
    let [vapour, liquid] =
        if side == Side::Hot { [path.inlet, path.outlet] } else { [path.outlet, path.inlet] };
    let superheat = vapour.dome.map(|dome| vapour.temperature - dome.dew.temperature);
    let equation = "the vapour's temperature minus its dew point";
    sheet.result(Q::Superheat, equation, shown(&vapour, superheat));
    let subcooling = liquid.dome.map(|dome| dome.bubble.temperature - liquid.temperature);
    let equation = "the bubble point minus the liquid's temperature";
    sheet.result(Q::Subcooling, equation, shown(&liquid, subcooling));
}

fn water(air: &Flow, moisture: Moisture, sheet: &mut Worksheet) {
    let (side, Moisture { w_out, dry_flow, t_condensate, duty, sensible, .. }) =
        (air.side(), moisture);
    sheet.heading(format_args!("The {side} air's water"));
    sheet.step("m_dry", "kg/s", "the metered flow over 1 + w, at the meter", dry_flow);
    sheet.interim(Q::WOut, "as measured if water can condense, and else w_in", w_out);
    let equation = "m_dry (w_in − w_out)";
    sheet.result(Q::MCondensate, equation, dry_flow * (air.inlet.humidity_ratio - w_out));
    sheet.step("t_condensate", "degC", "as given, or else the outlet's wet bulb", t_condensate);
    let equation = "m_dry |i(t_in, w_out) − i(t_out, w_out)|, with i per dry air";
    sheet.result(Q::QSensible, equation, sensible);
    sheet.result(Q::QLatent, format_args!("q_{side} − q_sensible"), duty - sensible);
    sheet.result(Q::Shr, format_args!("q_sensible/q_{side}"), sensible / duty);
}
