//! One set of readings → each side's duty, the energy balance, and the duty that the results rest on.

use crate::base::text::{fixed, percent, plain};
use crate::physics::thermal::{Side, Sides};
use crate::results::{Flag, Quantity as Q, Worksheet};
use crate::rig::{Acceptance, Duty, Setup};
use crate::stream::{Conditions, Flow, Flows, Metering, StreamKey};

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
    sheet.heading("The energy balance");
    let duties = Sides::new(|side| {
        let stream = &setup.streams[side];
        stream.check_drop(flows[side].dp, sheet);
        check_flow(&mut flows[side], sheet);
        stream.duty(&flows[side], now, sheet)
    });
    check_directions(setup, &flows, duties, sheet);
    // With a stream going the wrong way the mean may still be positive, but it is no duty.
    if [duties.hot, duties.cold].into_iter().flatten().any(|duty| duty < 0.0) {
        return (flows, f64::NAN);
    }
    let (known, duty) = match (duties.hot, duties.cold) {
        (Some(hot), Some(cold)) => {
            return (flows, balance(Sides { hot, cold }, setup.accept, hot_weight, sheet));
        }
        (Some(duty), None) => (Side::Hot, duty),
        (None, Some(duty)) => (Side::Cold, duty),
        (None, None) => return (flows, f64::NAN),
    };
    sheet.result(Q::Q, format_args!("q_{known}"), duty);
    let (side, other) = (known.other(), &setup.streams[known.other()]);
    if other.is_present() {
        if sheet.keeps_findings() {
            sheet.flag(Flag::NoBalance, other.why_no_duty());
        }
        flows[side] = other.completed(flows[side], duty, now, sheet);
    }
    (flows, duty)
}

/// Nothing can be worked out from a stream that does not flow, so its flow becomes unknown.
fn check_flow(flow: &mut Flow, sheet: &mut Worksheet) {
    if flow.mass_flow <= 0.0 || flow.mass_flux <= 0.0 {
        let cause = match flow.inlet.metering {
            Metering::Nozzles { open: ..0.5, .. } => "no nozzle is open",
            Metering::Nozzles { .. } => {
                "the pressure difference across its nozzles is not positive"
            }
            _ if flow.mass_flow < 0.0 || flow.mass_flux < 0.0 => "its meter reads below zero",
            _ => "its meter reads zero",
        };
        sheet.flag(Flag::NoFlow, format_args!("The {} stream has no flow: {cause}.", flow.side()));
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
    let span = sheet.values.or_nan(Q::THotIn) - sheet.values.or_nan(Q::TColdIn);
    if span < 0.0 {
        let cause = match flows
            .hot
            .path
            .filter(|path| path.is_flat && setup.streams.hot.inputs.has(StreamKey::Pressure))
        {
            Some(_) => {
                "the streams may be swapped, or `hot.pressure` may be a gauge pressure, whose unit is such as kPag"
            }
            None => "the streams may be swapped",
        };
        return sheet.flag(
            Flag::WrongDirection,
            format_args!(
                "The hot inlet is {} K colder than the cold inlet: {cause}.",
                fixed(-span, 2)
            ),
        );
    }
    if span == 0.0 {
        return sheet
            .flag(Flag::WrongDirection, "There is no temperature difference between the inlets.");
    }
    if setup.streams.hot.is_wall() && duties.hot.is_some_and(|duty| duty <= 0.0) {
        sheet.flag(
            Flag::WrongDirection,
            "The heater gives no heat: its power, minus any `loss`, is not above zero.",
        );
    }
    let changes =
        Sides::new(|side| side.sign() * (flows[side].t_out - flows[side].inlet.temperature));
    let is_measured = |side: Side| {
        setup.streams[side].inputs.has(StreamKey::TOut) && !flows[side].inlet.is_isothermal()
    };
    let stands_still = |side: Side| {
        changes[side] == 0.0
            && (is_measured(side) || flows[side].path.is_some_and(|path| path.is_flat))
    };
    if are_streams && Side::BOTH.into_iter().all(stands_still) {
        sheet.flag(Flag::WrongDirection, "Neither stream changes temperature, so no heat passes.");
    }
    for side in Side::BOTH.into_iter().filter(|&side| is_measured(side)) {
        let (change, least) = (changes[side], setup.accept.min_temperature_change);
        if change < 0.0 {
            let way = side.pick("warms", "cools");
            sheet.flag(
                Flag::WrongDirection,
                format_args!(
                    "The {side} stream {way} by {} K: its inlet and outlet may be swapped.",
                    fixed(-change, 2)
                ),
            );
        } else if change < least && !flows[side].inlet.fluid.is_gas() {
            sheet.flag(
                Flag::SmallTemperatureChange,
                format_args!(
                    "The {side} stream changes by only {change:.2} K, less than {} K.",
                    plain(least, 3)
                ),
            );
        }
    }
}

/// Returns the duty to go on with.
fn balance(duties: Sides<f64>, accept: Acceptance, hot_weight: f64, sheet: &mut Worksheet) -> f64 {
    let mean = duties.hot.midpoint(duties.cold);
    let imbalance = sheet.result(
        Q::Imbalance,
        "(q_hot − q_cold) over their mean",
        (duties.hot - duties.cold) / mean,
    );
    if mean > 0.0 && imbalance.abs() >= accept.balance {
        let larger = match imbalance > 0.0 {
            true => "the hot stream loses more heat than the cold one gains",
            false => "the cold stream gains more heat than the hot one loses",
        };
        sheet.flag(
            Flag::Balance,
            format_args!(
                "The duties differ by {}, and the balance limit is {}: {larger}.",
                percent(imbalance.abs()),
                percent(accept.balance)
            ),
        );
    }
    match accept.duty {
        Duty::Mean => sheet.result(Q::Q, "(q_hot + q_cold)/2", mean),
        Duty::Hot => sheet.result(Q::Q, "q_hot", duties.hot),
        Duty::Cold => sheet.result(Q::Q, "q_cold", duties.cold),
        Duty::Weighted => {
            sheet.step(
                "weight_hot",
                "",
                "u_cold²/(u_hot² + u_cold²), where u is a duty's uncertainty",
                hot_weight,
            );
            let equation = "weight_hot q_hot + (1 − weight_hot) q_cold";
            sheet.result(Q::Q, equation, hot_weight * duties.hot + (1.0 - hot_weight) * duties.cold)
        }
    }
}
