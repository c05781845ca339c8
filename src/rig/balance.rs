//! One set of readings → each side's duty, the energy balance, and the duty that the results rest on.

use std::fmt::Display;

use super::accept::Duty;
use super::setup::Setup;
use crate::physics::thermal::{Side, Sides};
use crate::results::{Note, Quantity as Q, Worksheet};
use crate::stream::{Conditions, Course, Flow, Flows, Metering, StreamKey, WaterTransfer, record};

impl Setup {
    /// Both sides, with whatever one of them lacks found from the other, and their duty; NaN if there is none.
    ///
    /// `hot_weight` is the hot duty's share in a weighted one. Where moisture crosses, the duty is the sensible one.
    pub fn close(
        &self,
        now: &Conditions,
        hot_weight: f64,
        sheet: &mut Worksheet,
    ) -> (Flows<'_>, f64) {
        let mut flows = self.flows_in(now, sheet);
        let metered = Sides::new(|side| flows[side].mass_flow);
        let duty = settle(self, &mut flows, now, hot_weight, sheet);
        if self.exchanger.transfer == WaterTransfer::Crosses {
            let whole = Sides::new(|side| {
                flows[side].moisture().map_or(f64::NAN, |moisture| moisture.duty)
            });
            let equation = "the same of the whole duties, as far as their water is measured";
            sheet.result(
                Q::Q,
                equation,
                if duty.is_nan() { duty } else { self.accept.blend(whole, hot_weight) },
            );
        }
        // A meter's reading is given even if it is no flow, unless it rests on an outlet that is unknown.
        let shown = Sides::new(|side| match flows[side].course {
            Course::Open => f64::NAN,
            _ if metered[side] <= 0.0 => metered[side],
            _ => flows[side].mass_flow,
        });
        record(&self.streams, &flows, shown, sheet);
        (flows, duty)
    }
}

/// Writes the `duty` that the results rest on.
fn write_duty(setup: &Setup, equation: impl Display, duty: f64, sheet: &mut Worksheet) -> f64 {
    match setup.exchanger.transfer {
        WaterTransfer::Crosses => {
            let equation = format_args!(
                "{equation}, of the sensible duties; it stands for q in ε, NTU and UA"
            );
            sheet.step("q_dry", "W", equation, duty)
        }
        _ => sheet.result(Q::Q, equation, duty),
    }
}

/// Takes a wall's temperature from outside its tube to the surface that the stream wets.
fn cross_tube(setup: &Setup, flows: &mut Flows, duties: Sides<Option<f64>>, sheet: &mut Worksheet) {
    for side in Side::BOTH {
        let Some(resistance) = setup.streams[side].inputs.tube_resistance else { continue };
        let flux = duties[side].or(duties[side.other()]).unwrap_or(f64::NAN)
            / setup.exchanger.network.area();
        let equation =
            "the heat flux times the tube's resistance from its thermometers to its bore";
        let fall = sheet.step("dt_tube", "K", equation, flux * resistance);
        let wetted = flows[side].inlet.temperature + side.sign() * fall;
        sheet.interim(Q::TWall, side.pick("t_outer − dt_tube", "t_outer + dt_tube"), wetted);
        (flows[side].inlet.temperature, flows[side].t_out) = (wetted, wetted);
    }
}

fn settle<'a>(
    setup: &'a Setup,
    flows: &mut Flows<'a>,
    now: &Conditions,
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
    if setup.exchanger.contact.is_some() {
        cross_tube(setup, flows, duties, sheet);
    }
    check_directions(setup, flows, duties, sheet);
    // A pad on its own exchanges next to no heat, either way.
    let is_pad =
        setup.exchanger.transfer == WaterTransfer::Evaporates && setup.lone_side().is_some();
    // With a stream going the wrong way the mean may still be positive, but it is no duty.
    if [duties.hot, duties.cold].into_iter().flatten().any(|duty| duty < 0.0) && !is_pad {
        return f64::NAN;
    }
    let (known, duty) = match (duties.hot, duties.cold) {
        (Some(hot), Some(cold)) => {
            return balance(Sides { hot, cold }, setup, hot_weight, sheet);
        }
        (Some(duty), None) => (Side::Hot, duty),
        (None, Some(duty)) => (Side::Cold, duty),
        (None, None) => return f64::NAN,
    };
    write_duty(setup, format_args!("q_{known}"), duty, sheet);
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
    // Evaporation cools water, and the air's dry bulb, whichever is the warmer.
    let evaporates = |side: Side| setup.streams[side].inputs.transfer == WaterTransfer::Evaporates;
    let span =
        if evaporates(Side::Cold) { f64::NAN } else { flows.hot.ends()[0] - flows.cold.ends()[0] };
    if evaporates(Side::Cold)
        && setup.streams.hot.is_present()
        && duties.cold.is_some_and(|duty| duty < 0.0)
    {
        sheet.flag(Note::WrongEnthalpy {
            side: Side::Cold,
            heat: duties.cold.unwrap_or_default() / flows.cold.mass_flow,
        });
    }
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
        setup.streams[side].inputs.has(StreamKey::TOut)
            && flows[side].inlet.has_capacity()
            && !evaporates(side)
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
fn balance(duties: Sides<f64>, setup: &Setup, hot_weight: f64, sheet: &mut Worksheet) -> f64 {
    let accept = setup.accept;
    let mean = duties.hot.midpoint(duties.cold);
    let equation = match setup.exchanger.transfer {
        WaterTransfer::Crosses => "the difference of the sensible duties, over their mean",
        _ => "(q_hot − q_cold) over their mean",
    };
    let imbalance = sheet.result(Q::Imbalance, equation, (duties.hot - duties.cold) / mean);
    if mean > 0.0 && imbalance.abs() >= accept.balance {
        sheet.flag(Note::Imbalance {
            hot_is_larger: imbalance > 0.0,
            size: imbalance.abs(),
            most: accept.balance,
        });
    }
    let (equation, duty) = match accept.duty {
        Duty::Mean => ("(q_hot + q_cold)/2", mean),
        Duty::Hot => ("q_hot", duties.hot),
        Duty::Cold => ("q_cold", duties.cold),
        Duty::Weighted => {
            let equation = "u_cold²/(u_hot² + u_cold²), where u is a duty's uncertainty";
            sheet.step("weight_hot", "", equation, hot_weight);
            (
                "weight_hot q_hot + (1 − weight_hot) q_cold",
                hot_weight * duties.hot + (1.0 - hot_weight) * duties.cold,
            )
        }
    };
    write_duty(setup, equation, duty, sheet)
}
