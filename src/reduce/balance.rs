//! One set of readings → each side's duty, the energy balance, and the duty that the results rest on.

use crate::physics::thermal::{Side, Sides};
use crate::results::{Note, Quantity as Q, Worksheet};
use crate::rig::{Acceptance, Duty, Setup};
use crate::stream::{Conditions, Course, Flow, Flows, Metering, StreamKey, record};

/// Both sides, with whatever one of them lacks found from the other, and their duty; NaN if there is none.
///
/// `hot_weight` is the hot duty's share in a weighted one.
pub(super) fn close<'a>(
    setup: &'a Setup,
    now: Conditions,
    hot_weight: f64,
    sheet: &mut Worksheet,
) -> (Flows<'a>, f64) {
    let mut flows = setup.flows_in(now, sheet);
    let metered = Sides::new(|side| flows[side].mass_flow);
    let duty = settle(setup, &mut flows, now, hot_weight, sheet);
    // A meter's reading is given even if it is no flow, unless it rests on an outlet that is unknown.
    let shown = Sides::new(|side| match flows[side].course {
        Course::Open => f64::NAN,
        _ if metered[side] <= 0.0 => metered[side],
        _ => flows[side].mass_flow,
    });
    record(&setup.streams, &flows, shown, sheet);
    (flows, duty)
}

fn settle<'a>(
    setup: &'a Setup,
    flows: &mut Flows<'a>,
    now: Conditions,
    hot_weight: f64,
    sheet: &mut Worksheet,
) -> f64 {
    sheet.heading("The energy balance");
    let duties = Sides::new(|side| {
        let stream = &setup.streams[side];
        stream.check_drop(flows[side].dp, sheet);
        check_flow(&mut flows[side], sheet);
        stream.duty(&flows[side], now, sheet)
    });
    check_directions(setup, flows, duties, sheet);
    // With a stream going the wrong way the mean may still be positive, but it is no duty.
    if [duties.hot, duties.cold].into_iter().flatten().any(|duty| duty < 0.0) {
        return f64::NAN;
    }
    let (known, duty) = match (duties.hot, duties.cold) {
        (Some(hot), Some(cold)) => {
            return balance(Sides { hot, cold }, setup.accept, hot_weight, sheet);
        }
        (Some(duty), None) => (Side::Hot, duty),
        (None, Some(duty)) => (Side::Cold, duty),
        (None, None) => return f64::NAN,
    };
    sheet.result(Q::Q, format_args!("q_{known}"), duty);
    let (side, other) = (known.other(), &setup.streams[known.other()]);
    if other.is_present() {
        if sheet.keeps_findings() {
            sheet.flag(Note::OneDuty { why: other.why_no_duty() });
        }
        flows[side] = other.completed(flows[side], duty, now, sheet);
    }
    duty
}

/// Nothing can be worked out from a stream that does not flow, so its flow becomes unknown.
fn check_flow(flow: &mut Flow, sheet: &mut Worksheet) {
    /// In kg/s. Some loggers write 4e-45 for zero.
    const NOTHING: f64 = 1e-20;
    if flow.mass_flow <= NOTHING || flow.mass_flux <= 0.0 {
        let cause = match flow.inlet.metering {
            Metering::Nozzles { open: ..0.5, .. } => "no nozzle is open",
            Metering::Nozzles { .. } => {
                "the pressure difference across its nozzles is not positive"
            }
            _ if flow.mass_flow < 0.0 || flow.mass_flux < 0.0 => "its meter reads below zero",
            _ => "its meter reads zero",
        };
        sheet.flag(Note::Still { side: flow.side(), cause });
        (flow.mass_flow, flow.mass_flux) = (f64::NAN, f64::NAN);
    }
}

fn check_directions(
    setup: &Setup,
    flows: &Flows,
    duties: Sides<Option<f64>>,
    sheet: &mut Worksheet,
) {
    if !sheet.keeps_findings() {
        return;
    }
    let are_streams = setup.streams.hot.has_fluid() && setup.streams.cold.has_fluid();
    let span = flows.hot.ends()[0] - flows.cold.ends()[0];
    if span < 0.0 {
        let may_be_gauge = flows.hot.path().is_some_and(|path| path.is_flat)
            && setup.streams.hot.inputs.has(StreamKey::Pressure);
        return sheet.flag(Note::ColderInlet { may_be_gauge, by: -span });
    }
    if span == 0.0 {
        return sheet.flag(Note::EqualInlets {});
    }
    if setup.streams.hot.is_wall() && duties.hot.is_some_and(|duty| duty <= 0.0) {
        sheet.flag(Note::ColdHeater {});
    }
    let changes =
        Sides::new(|side| side.sign() * (flows[side].t_out - flows[side].inlet.temperature));
    let is_measured = |side: Side| {
        setup.streams[side].inputs.has(StreamKey::TOut) && flows[side].inlet.has_capacity()
    };
    let stands_still = |side: Side| {
        changes[side] == 0.0
            && (is_measured(side) || flows[side].path().is_some_and(|path| path.is_flat))
    };
    if are_streams && Side::BOTH.into_iter().all(stands_still) {
        sheet.flag(Note::NoChange {});
    }
    for side in Side::BOTH.into_iter().filter(|&side| is_measured(side)) {
        let (change, least) = (changes[side], setup.accept.min_temperature_change);
        if change < 0.0 {
            let by = -change;
            sheet.flag(if by < least / 2.0 {
                Note::SlightWrongChange { side, by }
            } else {
                Note::WrongChange { side, by }
            });
        } else if change < least && !flows[side].inlet.is_gas() {
            sheet.flag(Note::SmallChange { side, change, least });
        }
    }
}

/// Returns the duty to go on with.
fn balance(duties: Sides<f64>, accept: Acceptance, hot_weight: f64, sheet: &mut Worksheet) -> f64 {
    let mean = duties.hot.midpoint(duties.cold);
    let equation = "(q_hot − q_cold) over their mean";
    let imbalance = sheet.result(Q::Imbalance, equation, (duties.hot - duties.cold) / mean);
    if mean > 0.0 && imbalance.abs() >= accept.balance {
        sheet.flag(Note::Imbalance {
            hot_is_larger: imbalance > 0.0,
            size: imbalance.abs(),
            most: accept.balance,
        });
    }
    match accept.duty {
        Duty::Mean => sheet.result(Q::Q, "(q_hot + q_cold)/2", mean),
        Duty::Hot => sheet.result(Q::Q, "q_hot", duties.hot),
        Duty::Cold => sheet.result(Q::Q, "q_cold", duties.cold),
        Duty::Weighted => {
            let equation = "u_cold²/(u_hot² + u_cold²), where u is a duty's uncertainty";
            sheet.step("weight_hot", "", equation, hot_weight);
            let equation = "weight_hot q_hot + (1 − weight_hot) q_cold";
            sheet.result(Q::Q, equation, hot_weight * duties.hot + (1.0 - hot_weight) * duties.cold)
        }
    }
}
