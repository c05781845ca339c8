//! The outlets of a given exchanger, from its inlets.

use super::Exchanger;
use super::network::{AS_THEY_ARE, Conductance, Performance};
use super::performance::keep_ua;
use crate::physics::thermal::solve::rising_root;
use crate::physics::thermal::{Side, Sides};
use crate::results::{Note, Quantity as Q, StreamScope, Worksheet};
use crate::stream::{Flows, Inlet, SideState};

/// An exchanger at one operating point, by its model.
#[derive(Clone, Copy, Debug)]
pub struct Rating<'a> {
    pub flows: Flows<'a>,
    pub duty: f64,
    pub performance: Performance,
    pub conductance: Conductance,
}

impl Exchanger {
    /// By the exchanger's model; none if that gives no value, or no heat can flow.
    pub fn rate<'a>(&self, inlets: &Sides<Inlet<'a>>, sheet: &mut Worksheet) -> Option<Rating<'a>> {
        let model = |flows: &Flows, duty, sheet: &mut Worksheet| {
            self.network.conductance(flows, duty, AS_THEY_ARE, sheet)
        };
        let ua = |flows: &Flows, duty| model(flows, duty, &mut Worksheet::scratch()).fouled;
        if [inlets.hot.state, inlets.cold.state].contains(&SideState::Curved) {
            return None;
        }
        let rating = match self.contact {
            Some(contact) => {
                let (flows, duty) = contact.predict(inlets, ua)?;
                let flows = contact.write(flows, duty, sheet);
                let performance = contact.conductance(&flows, duty, sheet);
                Rating { flows, duty, performance, conductance: model(&flows, duty, sheet) }
            }
            None => {
                let duty = self.duty_given(inlets, ua);
                sheet.heading("The duty, by iteration");
                let equation = "the duty at which the ua below gives the effectiveness below";
                sheet.step("q", "W", equation, duty);
                let mut flows = flows_at(inlets, if duty.is_nan() { 0.0 } else { duty }, sheet);
                let conductance = Some(model(&flows, duty, sheet))
                    .filter(|found| duty > 0.0 && found.fouled > 0.0)?;
                sheet.heading("Effectiveness and conductance");
                write_duty(&mut flows, duty, sheet);
                Rating {
                    flows,
                    duty,
                    performance: self.with_ua(&flows, duty, conductance.fouled, sheet),
                    conductance,
                }
            }
        };
        keep_ua(rating.performance.ua, sheet);
        sheet.result(Q::U, "u_fouled", rating.conductance.fouled / rating.conductance.area);
        Some(rating)
    }

    /// Writes all that follows from a `duty` that this `ua` gives.
    fn with_ua(&self, flows: &Flows, duty: f64, ua: f64, sheet: &mut Worksheet) -> Performance {
        let (arrangement, capacities) = (self.arrangement, flows.capacities());
        let effectiveness = self.effectiveness(flows, duty, sheet);
        sheet.interim(Q::Ua, "ua_fouled", ua);
        let ntu = sheet.result(Q::Ntu, "ua/c_min", ua / capacities.min());
        let equation =
            format_args!("by the relation of {arrangement}: {}", arrangement.equation(capacities));
        let by_relation = sheet.step(
            "effectiveness_check",
            "",
            equation,
            arrangement.effectiveness(ntu, capacities),
        );
        let share = (by_relation / effectiveness - 1.0).abs();
        if share > 2e-3 && effectiveness < 0.99 {
            sheet.flag(Note::OnAStep { share });
        }
        let found = self.mean_difference(flows, duty, [effectiveness, ntu], sheet);
        write_chart_position(flows, sheet);
        Performance { ua, ..found }
    }

    /// The duty at which `ua`, a function of the streams and the duty, passes just that duty.
    pub fn duty_given(&self, inlets: &Sides<Inlet>, ua: impl Fn(&Flows, f64) -> f64) -> f64 {
        let metered = Side::BOTH.into_iter().filter(|&side| inlets[side].has_capacity());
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
fn flows_at<'a>(inlets: &Sides<Inlet<'a>>, duty: f64, sheet: &mut Worksheet) -> Flows<'a> {
    Sides::new(|side| {
        let t_out = inlets[side].outlet(duty, inlets[side.other()].temperature);
        sheet.heading(format_args!("The {side} stream"));
        let equation = "where its enthalpy has changed by q";
        sheet.step(format_args!("t_{side}_out"), "degC", equation, t_out);
        inlets[side].leaving_at(t_out, sheet)
    })
}

/// Writes a duty that balances, and the steam that it condenses or raises.
pub(super) fn write_duty(flows: &mut Flows, duty: f64, sheet: &mut Worksheet) {
    for quantity in [Q::QHot, Q::QCold, Q::Q] {
        sheet.keep(quantity, duty);
    }
    sheet.keep(Q::Imbalance, 0.0);
    for flow in
        [&mut flows.hot, &mut flows.cold].into_iter().filter(|flow| !flow.inlet.has_capacity())
    {
        let needed = sheet.interim(
            StreamScope::of(flow.side()).flow,
            "q over the latent heat",
            duty / flow.inlet.heat_per_mass(flow.t_out),
        );
        if needed > flow.mass_flow * 1.001 {
            sheet.flag(Note::ShortOfVapour {
                fluid: flow.inlet.fluid.to_string(),
                share: needed / flow.mass_flow - 1.0,
            });
        }
        flow.mass_flow = needed;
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
