//! One set of readings → the energy balance, and all that follows from the duty.

use crate::base::text::{fixed, percent, plain};
use crate::channel::Readings;
use crate::exchanger::{FilmFactors, Measurement};
use crate::physics::thermal::{Side, Sides};
use crate::results::{Flag, Quantity as Q, Worksheet};
use crate::rig::{Acceptance, Duty, Setup};
use crate::stream::{Flow, Flows, Metering};

pub(super) fn reduce<'a>(
    setup: &'a Setup,
    readings: Readings,
    factors: FilmFactors,
    sheet: &mut Worksheet,
) -> Measurement<'a> {
    let mut flows = setup.flows(readings, sheet);
    sheet.heading("The energy balance");
    let duties = Sides::new(|side| {
        setup.streams[side].check_drop(flows[side].dp, sheet);
        check_flow(&mut flows[side], sheet);
        setup.streams[side].duty(&flows[side], sheet)
    });
    check_directions(&flows, setup.accept, sheet);
    let duty = balance(&flows, duties, setup.accept, sheet);
    // With a stream going the wrong way the mean may still be positive, but it is no duty.
    let duty = if [duties.hot, duties.cold].into_iter().flatten().any(|duty| duty < 0.0) {
        f64::NAN
    } else {
        duty
    };

    sheet.heading("Effectiveness and conductance");
    let exchanger = &setup.exchanger;
    let effectiveness = exchanger.effectiveness(&flows, duty, sheet);
    let ua = exchanger.ua_for(&flows, effectiveness, sheet);
    exchanger.mean_difference(&flows, duty, sheet);
    let measured = Measurement { flows, duty, ua, room: setup.room(readings) };
    exchanger.reduce(&measured, factors, sheet);
    if !ua.is_finite() && !sheet.findings.iter().any(|finding| finding.flag.rejects()) {
        sheet.flag(
            Flag::MissingReading,
            "These readings are too far from any real state to give a UA.",
        );
    }
    measured
}

/// Nothing can be worked out from a stream that does not flow, so its flow becomes unknown.
fn check_flow(flow: &mut Flow, sheet: &mut Worksheet) {
    if flow.mass_flow <= 0.0 {
        let cause = match flow.inlet.metering {
            Metering::Nozzles { open: ..0.5, .. } => "no nozzle is open",
            Metering::Nozzles { .. } => {
                "the pressure difference across its nozzles is not positive"
            }
            _ if flow.mass_flow < 0.0 => "its meter reads below zero",
            _ => "its meter reads zero",
        };
        sheet.flag(Flag::NoFlow, format_args!("The {} stream has no flow: {cause}.", flow.side()));
        flow.mass_flow = f64::NAN;
    }
}

fn check_directions(flows: &Flows, accept: Acceptance, sheet: &mut Worksheet) {
    if flows.span() < 0.0 {
        sheet.flag(
            Flag::WrongDirection,
            format_args!(
                "The hot inlet is {} K colder than the cold inlet: the streams may be swapped.",
                fixed(-flows.span(), 2)
            ),
        );
        return;
    }
    if flows.span() == 0.0 {
        sheet.flag(Flag::WrongDirection, "There is no temperature difference between the inlets.");
        return;
    }
    let changes =
        Sides::new(|side| side.sign() * (flows[side].t_out - flows[side].inlet.temperature));
    if changes.hot == 0.0 && changes.cold == 0.0 {
        sheet.flag(Flag::WrongDirection, "Neither stream changes temperature, so no heat passes.");
    }
    for side in Side::BOTH {
        let change = changes[side];
        if change < 0.0 {
            let way = side.pick("warms", "cools");
            sheet.flag(
                Flag::WrongDirection,
                format_args!(
                    "The {side} stream {way} by {} K: its inlet and outlet may be swapped.",
                    fixed(-change, 2)
                ),
            );
        } else if change < accept.min_temperature_change && !flows[side].inlet.fluid.is_gas() {
            sheet.flag(
                Flag::SmallTemperatureChange,
                format_args!(
                    "The {side} stream changes by only {change:.2} K, less than {} K.",
                    plain(accept.min_temperature_change, 3)
                ),
            );
        }
    }
}

/// Returns the duty to go on with.
fn balance(
    flows: &Flows,
    duties: Sides<Option<f64>>,
    accept: Acceptance,
    sheet: &mut Worksheet,
) -> f64 {
    let Sides { hot: Some(hot), cold: Some(cold) } = duties else {
        let known = if duties.hot.is_some() { Side::Hot } else { Side::Cold };
        let fluid = flows[known.other()].inlet.fluid;
        let note =
            format_args!("The {fluid}'s flow is not measured, so there is no balance to check.");
        sheet.flag(Flag::NoBalance, note);
        return sheet.result(Q::Q, format_args!("q_{known}"), duties[known].unwrap_or(f64::NAN));
    };
    let duties = Sides { hot, cold };
    let mean = duties.hot.midpoint(duties.cold);
    let imbalance = sheet.result(
        Q::Imbalance,
        "(q_hot − q_cold) over their mean",
        (duties.hot - duties.cold) / mean,
    );
    if mean > 0.0 && imbalance.abs() >= accept.balance {
        let larger = if imbalance > 0.0 {
            "the hot stream gives more than the cold takes"
        } else {
            "the cold stream takes more than the hot gives"
        };
        sheet.flag(
            Flag::Balance,
            format_args!(
                "The duties differ by {}, and the limit is {}: {larger}.",
                percent(imbalance.abs()),
                percent(accept.balance)
            ),
        );
    }
    match accept.duty {
        Duty::Mean => sheet.result(Q::Q, "(q_hot + q_cold)/2", mean),
        Duty::Hot => sheet.result(Q::Q, "q_hot", duties.hot),
        Duty::Cold => sheet.result(Q::Q, "q_cold", duties.cold),
    }
}
