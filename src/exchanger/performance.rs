//! From two streams and their duty to ε, NTU, UA and the mean temperature difference.

use super::conductance::Performance;
use super::stations::AlongTheTube;
use super::{Exchanger, profiles};
use crate::physics::thermal::{Arrangement, Side, log_mean};
use crate::results::{Note, Quantity as Q, Worksheet};
use crate::stream::Flows;

fn are_straight(flows: &Flows) -> bool {
    flows.hot.bent_path().or(flows.cold.bent_path()).is_none()
}

/// Whether ε and NTU are those of one zone.
fn is_lumped(flows: &Flows) -> bool {
    are_straight(flows) && flows.capacities().min() != f64::INFINITY
}

impl Exchanger {
    /// Writes the UA with which a measured `duty` passes, by whichever way suits these sides.
    pub fn performance(&self, flows: &Flows, duty: f64, sheet: &mut Worksheet) -> Performance {
        sheet.heading("Effectiveness and conductance");
        profiles::wet_effectiveness(flows, sheet);
        let found = match self.contact {
            _ if flows.hot.is_wet() => {
                let lmtd = self
                    .mean_difference(flows, f64::NAN, [f64::NAN; 2], &mut Worksheet::scratch())
                    .lmtd;
                Performance {
                    lmtd: sheet.result(Q::Lmtd, "of the dry bulbs", lmtd),
                    ..Performance::UNKNOWN
                }
            }
            Some(contact) => contact.conductance(flows, duty, sheet),
            None if !self.is_arranged => {
                let effectiveness =
                    is_lumped(flows).then(|| self.effectiveness(flows, duty, sheet));
                Performance {
                    effectiveness: effectiveness.unwrap_or(f64::NAN),
                    ..Performance::UNKNOWN
                }
            }
            None if !is_lumped(flows) => {
                let mut found = profiles::along_path(flows, duty, self.arrangement, sheet);
                if flows.hot.inlet.has_capacity() && flows.cold.inlet.has_capacity() {
                    found.effectiveness = self.effectiveness(flows, duty, sheet);
                    sheet.result(Q::Ntu, "ua/c_min", found.ua / flows.capacities().min());
                }
                found
            }
            None => {
                let found = self.lumped(flows, duty, sheet);
                if flows.hot.path().or(flows.cold.path()).is_some() {
                    profiles::profiles(flows, self.arrangement, sheet);
                }
                if flows.capacities().ratio() == 0.0 {
                    sheet.result(Q::UaSat, "ua, since the side is at t_sat throughout", found.ua);
                }
                found
            }
        };
        keep_ua(found.ua, sheet);
        found
    }

    /// Writes the UA that the stations of a heated tube give.
    pub fn performance_along(&self, tube: &AlongTheTube, sheet: &mut Worksheet) -> Performance {
        let found = tube.performance(sheet);
        keep_ua(found.ua, sheet);
        found
    }

    /// Whether [`performance`](Self::performance) should give a UA for these sides, if their readings are sound.
    pub fn expects_ua(&self, flows: &Flows) -> bool {
        !flows.hot.is_wet() && (is_lumped(flows) || self.contact.is_some() && are_straight(flows))
    }

    /// By the relation of the arrangement.
    pub(super) fn lumped(&self, flows: &Flows, duty: f64, sheet: &mut Worksheet) -> Performance {
        let effectiveness = self.effectiveness(flows, duty, sheet);
        let ntu = self.ntu_for(flows, effectiveness, sheet);
        let ua = sheet.interim(Q::Ua, "ntu c_min", ntu * flows.capacities().min());
        Performance { ua, ..self.mean_difference(flows, duty, [effectiveness, ntu], sheet) }
    }

    /// Writes the capacity rates and the effectiveness of `duty`, and returns the latter.
    pub(super) fn effectiveness(&self, flows: &Flows, duty: f64, sheet: &mut Worksheet) -> f64 {
        let capacities = flows.capacities();
        for side in Side::BOTH {
            let equation = format_args!("m_{side} cp_{side}");
            sheet.step(format_args!("c_{side}"), "W/K", equation, capacities[side]);
        }
        let equation = format_args!("c_{}, the lesser", capacities.min_side());
        let least = sheet.step("c_min", "W/K", equation, capacities.min());
        let equation = "c_min over the greater, which is infinite for a side at one temperature";
        sheet.result(Q::CRatio, equation, capacities.ratio());
        let possible = duty > 0.0 && flows.span() > 0.0;
        sheet.result(
            Q::Effectiveness,
            "q/(c_min (t_hot_in − t_cold_in))",
            if possible { duty / (least * flows.span()) } else { f64::NAN },
        )
    }

    /// NaN, and flagged, if no NTU would give this effectiveness.
    fn ntu_for(&self, flows: &Flows, effectiveness: f64, sheet: &mut Worksheet) -> f64 {
        let (arrangement, capacities) = (self.arrangement, flows.capacities());
        let ntu = arrangement.ntu(effectiveness, capacities);
        if ntu.is_none() && effectiveness.is_finite() {
            let (ratio, most) = (capacities.ratio(), arrangement.max_effectiveness(capacities));
            sheet.flag(Note::BeyondArrangement { arrangement, effectiveness, ratio, most });
        }
        let relation = arrangement.equation(capacities);
        let equation = format_args!("solves the relation of {arrangement}: {relation}");
        sheet.result(Q::Ntu, equation, ntu.unwrap_or(f64::NAN))
    }

    /// Writes the LMTD, its factor and the UA that they give.
    pub(super) fn mean_difference(
        &self,
        flows: &Flows,
        duty: f64,
        [effectiveness, ntu]: [f64; 2],
        sheet: &mut Worksheet,
    ) -> Performance {
        let (hot, cold) = (&flows.hot, &flows.cold);
        let (a, b, equation) = match self.arrangement {
            Arrangement::Parallel => (
                flows.span(),
                hot.t_out - cold.t_out,
                "(a − b)/ln(a/b), a = t_hot_in − t_cold_in, b = t_hot_out − t_cold_out",
            ),
            _ => (
                hot.inlet.temperature - cold.t_out,
                hot.t_out - cold.inlet.temperature,
                "(a − b)/ln(a/b), a = t_hot_in − t_cold_out, b = t_hot_out − t_cold_in",
            ),
        };
        if a.min(b) < 0.0 && ntu.is_finite() {
            sheet.flag(Note::EndsCross { by: -a.min(b) });
        }
        let lmtd = sheet.result(Q::Lmtd, equation, log_mean(a, b).unwrap_or(f64::NAN));
        let factor = self.arrangement.lmtd_factor(effectiveness, ntu, flows.capacities());
        let equation = "counterflow's NTU at this ε, over ntu; 1 for parallel flow";
        let factor = sheet.result(Q::FLmtd, equation, factor);
        let ua = sheet.result(
            Q::UaLmtd,
            "q/(f_lmtd lmtd)",
            if duty > 0.0 { duty / (factor * lmtd) } else { f64::NAN },
        );
        Performance { ua, effectiveness, lmtd, factor, ua_sat: f64::NAN }
    }
}

/// Keeps the UA whose working is already on the sheet.
pub(super) fn keep_ua(ua: f64, sheet: &mut Worksheet) {
    sheet.keep(Q::Ua, ua);
    sheet.result(Q::ThermalResistance, "1/ua", ua.recip());
}
