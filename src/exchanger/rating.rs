//! The outlets of a given exchanger, from its inlets.

use super::{AS_THEY_ARE, Conductance, Exchanger};
use crate::base::text::percent;
use crate::physics::thermal::solve::rising_root;
use crate::physics::thermal::{Side, Sides};
use crate::results::{Flag, Quantity as Q, Values, Worksheet};
use crate::stream::{Flows, Inlet};

#[derive(Clone, Copy, Debug)]
pub struct Rating<'a> {
    pub flows: Flows<'a>,
    pub conductance: Conductance,
}

impl Exchanger {
    /// By the exchanger's model; none if that gives no value, or no heat can flow.
    pub fn rate<'a>(&self, inlets: &Sides<Inlet<'a>>, sheet: &mut Worksheet) -> Option<Rating<'a>> {
        let duty = self.duty_given(inlets, |flows, duty| {
            self.network.conductance(flows, duty, AS_THEY_ARE, &mut Worksheet::scratch()).fouled
        });
        sheet.heading("The duty, by iteration");
        sheet.step("q", "W", "the duty at which the ua below gives the effectiveness below", duty);
        let flows = flows_at(inlets, if duty.is_nan() { 0.0 } else { duty }, sheet);
        let conductance = self.network.conductance(&flows, duty, AS_THEY_ARE, sheet);
        if !(duty > 0.0 && conductance.fouled > 0.0) {
            return None;
        }
        sheet.heading("Effectiveness and conductance");
        write_duty(&flows, duty, sheet);
        let effectiveness = self.effectiveness(&flows, duty, sheet);
        let ua = sheet.result(Q::Ua, "ua_fouled", conductance.fouled);
        let ntu = sheet.result(Q::Ntu, "ua/c_min", ua / flows.capacities().min());
        let by_relation = sheet.step(
            "effectiveness_check",
            "",
            format_args!(
                "by the relation of {}: {}",
                self.arrangement,
                self.arrangement.equation(flows.capacities())
            ),
            self.arrangement.effectiveness(ntu, flows.capacities()),
        );
        sheet.result(Q::U, "u_fouled", sheet.values.or_nan(Q::UFouled));
        self.mean_difference(&flows, duty, sheet);
        self.review_design(&flows, sheet);
        let mismatch = by_relation / effectiveness - 1.0;
        if mismatch.abs() > 2e-3 && effectiveness < 0.99 {
            sheet.flag(Flag::OutOfRange, format_args!(
                "The flow sits on a step between two of the model's regimes, so the duty is uncertain by at least {}.", percent(mismatch.abs())));
        }
        Some(Rating { flows, conductance })
    }

    /// Places a design on the F chart, and raises the flags that a measured point would get.
    pub(super) fn review_design(&self, flows: &Flows, sheet: &mut Worksheet) {
        write_chart_position(flows, sheet);
        if sheet.keeps_findings() {
            self.review(&sheet.values, &Values::default())
                .into_iter()
                .for_each(|note| sheet.note(note));
        }
    }

    /// The duty at which `ua`, a function of the streams and the duty, passes just that duty.
    pub fn duty_given(&self, inlets: &Sides<Inlet>, ua: impl Fn(&Flows, f64) -> f64) -> f64 {
        let metered = Side::BOTH.into_iter().filter(|&side| !inlets[side].is_isothermal());
        let most = metered
            .map(|side| inlets[side].duty(inlets[side.other()].temperature))
            .fold(f64::INFINITY, f64::min);
        if !(most > 0.0 && most.is_finite()) {
            return f64::NAN;
        }
        let excess = |duty| {
            let flows = flows_at(inlets, duty, &mut Worksheet::scratch());
            let capacities = flows.capacities();
            let effectiveness =
                self.arrangement.effectiveness(ua(&flows, duty) / capacities.min(), capacities);
            duty - effectiveness * capacities.min() * flows.span()
        };
        rising_root(excess, 0.0, most)
    }
}

/// Both streams after they have exchanged `duty`.
pub(super) fn flows_at<'a>(
    inlets: &Sides<Inlet<'a>>,
    duty: f64,
    sheet: &mut Worksheet,
) -> Flows<'a> {
    Sides::new(|side| {
        let t_out = inlets[side].outlet(duty, inlets[side.other()].temperature);
        sheet.heading(format_args!("The {side} stream"));
        sheet.step(
            format_args!("t_{side}_out"),
            "degC",
            "where its enthalpy has changed by q",
            t_out,
        );
        inlets[side].leaving_at(t_out, sheet)
    })
}

/// Writes a duty that balances, and the steam that it condenses or raises.
pub(super) fn write_duty(flows: &Flows, duty: f64, sheet: &mut Worksheet) {
    for quantity in [Q::QHot, Q::QCold, Q::Q] {
        sheet.values.set(quantity, duty);
    }
    sheet.values.set(Q::Imbalance, 0.0);
    for flow in [&flows.hot, &flows.cold].into_iter().filter(|flow| flow.inlet.is_isothermal()) {
        let needed = sheet.result(
            flow.side().pick(Q::MHot, Q::MCold),
            "q over the latent heat",
            duty / flow.inlet.heat_per_mass(flow.t_out),
        );
        if needed > flow.mass_flow * 1.001 {
            sheet.flag(
                Flag::OutOfRange,
                format_args!(
                    "This duty takes {} more {} than its `flow` supplies.",
                    percent(needed / flow.mass_flow - 1.0),
                    flow.inlet.fluid
                ),
            );
        }
    }
}

/// Writes P and R, by which charts give the LMTD's factor.
pub(super) fn write_chart_position(flows: &Flows, sheet: &mut Worksheet) {
    let (fall, rise) = (
        flows.hot.inlet.temperature - flows.hot.t_out,
        flows.cold.t_out - flows.cold.inlet.temperature,
    );
    sheet.result(Q::PLmtd, "(t_cold_out − t_cold_in)/(t_hot_in − t_cold_in)", rise / flows.span());
    sheet.result(Q::RLmtd, "(t_hot_in − t_hot_out)/(t_cold_out − t_cold_in)", fall / rise);
}
