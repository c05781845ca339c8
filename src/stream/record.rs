//! Both sides, once they are settled → their results.
//!
//! A result that either side could have, such as `t_sat`, is that of the first side that has it.
//! Where both sides have it, it is also kept under each one's name.

use super::context::WaterTransfer;
use super::description::Stream;
use super::flow::{FITTED, Flow, Flows, Moisture};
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
    if sheet.keeps_findings() && streams.hot.inputs.transfer == WaterTransfer::Condenses {
        check_condensation(flows, sheet);
    }
    // Between two walls, the cold one's is the temperature that a heater is tested against.
    if let Some(wall) =
        both.iter().rev().find(|flow| flow.inlet.is_wall() && flow.inlet.temperature.is_finite())
    {
        sheet.keep(Q::TWall, wall.inlet.temperature);
    }
    let is_humid = |flow: &&Flow| streams[flow.side()].outline.results.contains(&Q::WIn);
    both.into_iter().filter(is_saturated).take(1).for_each(|flow| saturated(flow, sheet));
    both.into_iter()
        .filter(is_humid)
        .take(1)
        .for_each(|air| humid(&streams[air.side()], air, sheet));
    let mut shared = shared_results(streams).peekable();
    if shared.peek().is_some() {
        let own = Sides::new(|side| {
            let (flow, mut alone) = (&flows[side], Worksheet::scratch());
            alone.keep(Q::TWall, flow.inlet.temperature);
            Some(flow)
                .filter(is_saturated)
                .into_iter()
                .for_each(|flow| saturated(flow, &mut alone));
            Some(flow)
                .filter(is_humid)
                .into_iter()
                .for_each(|air| humid(&streams[side], air, &mut alone));
            alone.finish().values
        });
        shared.for_each(|(side, plain, sided)| sheet.keep(sided, own[side].or_nan(plain)));
    }
}

/// Each result that both sides have: a side, the plain result, and the same under that side's name.
pub fn shared_results(streams: &Sides<Stream>) -> impl Iterator<Item = (Side, Q, Q)> {
    let both = streams
        .hot
        .outline
        .results
        .iter()
        .filter(|result| streams.cold.outline.results.contains(result));
    both.flat_map(|&plain| {
        Side::BOTH.into_iter().filter_map(move |side| Some((side, plain, plain.of_side(side)?)))
    })
}

fn is_saturated(flow: &&Flow) -> bool {
    match flow.path() {
        Some(path) => path.t_sat.is_finite(),
        None => matches!(flow.inlet.state, SideState::TwoPhase { .. }),
    }
}

fn saturated(flow: &Flow, sheet: &mut Worksheet) {
    match flow.path() {
        Some(path) => saturation(flow, path, sheet),
        None => sheet.keep(Q::TSat, flow.inlet.temperature),
    }
}

fn humid(stream: &Stream, air: &Flow, sheet: &mut Worksheet) {
    let w_in = air.inlet.humidity_ratio;
    sheet.keep(Q::WIn, w_in);
    match air.moisture() {
        Some(moisture) => water(air, moisture, sheet),
        None if stream.inputs.transfer == WaterTransfer::Condenses => sheet.keep(Q::WOut, w_in),
        None => {}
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
    if let Some(both) = sheet.keeps_steps().then(|| flow.saturated()).flatten() {
        for (phase, properties) in [("liquid", both.liquid), ("vapour", both.vapour)] {
            sheet.step(format_args!("mu_{phase}"), "Pa s", FITTED, properties.viscosity);
            sheet.step(format_args!("k_{phase}"), "W/(m K)", "likewise", properties.conductivity);
        }
        sheet.step(
            format_args!("sigma_{side}"),
            "N/m",
            "the surface tension, likewise",
            both.surface_tension,
        );
    }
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
    let condenses = moisture.transfer == WaterTransfer::Condenses;
    let origin = if condenses {
        "as measured if water can condense, and else w_in"
    } else {
        "as measured, or else saturated"
    };
    sheet.result(Q::WOut, origin, w_out);
    if condenses {
        sheet.result(
            Q::MCondensate,
            "m_dry (w_in − w_out)",
            dry_flow * (air.inlet.humidity_ratio - w_out),
        );
    }
    let origin = if condenses {
        "as given, or else the outlet's wet bulb"
    } else {
        "as given; or else the water's outlet, or the air's wet bulb there"
    };
    sheet.step("t_condensate", "degC", origin, t_condensate);
    let equation = match moisture.transfer {
        WaterTransfer::Crosses => "m_dry |i(t_in, w_in) − i(t_out, w_in)|, with i per dry air",
        _ => "m_dry |i(t_in, w_out) − i(t_out, w_out)|, with i per dry air",
    };
    sheet.result(Q::QSensible, equation, sensible);
    sheet.result(Q::QLatent, format_args!("q_{side} − q_sensible"), duty - sensible);
    if condenses {
        sheet.result(Q::Shr, format_args!("q_sensible/q_{side}"), sensible / duty);
    }
}
