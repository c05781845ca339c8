//! From two streams and their duty to ε, NTU, UA and the mean temperature difference.

use super::Exchanger;
use crate::base::text::{fixed, significant};
use crate::physics::fluid::{Fluid, air};
use crate::physics::thermal::{Arrangement, Side, log_mean};
use crate::results::{Flag, Quantity as Q, Worksheet};
use crate::stream::Flows;

impl Exchanger {
    /// Writes the capacity rates and the effectiveness of `duty`, and returns the latter.
    pub fn effectiveness(&self, flows: &Flows, duty: f64, sheet: &mut Worksheet) -> f64 {
        let capacities = flows.capacities();
        for side in Side::BOTH {
            sheet.step(
                format_args!("c_{side}"),
                "W/K",
                format_args!("m_{side} cp_{side}"),
                capacities[side],
            );
        }
        let least = sheet.step(
            "c_min",
            "W/K",
            format_args!("c_{}, the lesser", capacities.min_side()),
            capacities.min(),
        );
        sheet.result(
            Q::CRatio,
            "c_min over the greater, which is infinite for a side at one temperature",
            capacities.ratio(),
        );
        check_condensation(flows, sheet);
        let possible = duty > 0.0 && flows.span() > 0.0;
        sheet.result(
            Q::Effectiveness,
            "q/(c_min (t_hot_in − t_cold_in))",
            if possible { duty / (least * flows.span()) } else { f64::NAN },
        )
    }

    /// The UA that this effectiveness takes; NaN, and flagged, if none would do.
    pub fn ua_for(&self, flows: &Flows, effectiveness: f64, sheet: &mut Worksheet) -> f64 {
        let (arrangement, capacities) = (self.arrangement, flows.capacities());
        let ntu = arrangement.ntu(effectiveness, capacities);
        if ntu.is_none() && effectiveness.is_finite() {
            sheet.flag(Flag::BeyondMaxEffectiveness, format_args!(
                "The effectiveness is {}, and the maximum for {arrangement} at a capacity ratio of {} is {}.",
                fixed(effectiveness, 4), fixed(capacities.ratio(), 3), fixed(arrangement.max_effectiveness(capacities), 4)));
        }
        let ntu = sheet.result(
            Q::Ntu,
            format_args!(
                "solves the relation of {arrangement}: {}",
                arrangement.equation(capacities)
            ),
            ntu.unwrap_or(f64::NAN),
        );
        sheet.result(Q::Ua, "ntu c_min", ntu * capacities.min())
    }

    /// Writes the LMTD, its factor and the UA that they give. The sheet must have ε and NTU.
    pub fn mean_difference(&self, flows: &Flows, duty: f64, sheet: &mut Worksheet) {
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
        let (effectiveness, ntu) =
            (sheet.values.or_nan(Q::Effectiveness), sheet.values.or_nan(Q::Ntu));
        if a.min(b) < 0.0 && ntu.is_finite() {
            sheet.flag(
                Flag::OutOfRange,
                format_args!(
                    "The temperatures cross by {} K at one end, so there is no LMTD.",
                    significant(-a.min(b), 2)
                ),
            );
        }
        let lmtd = sheet.result(Q::Lmtd, equation, log_mean(a, b).unwrap_or(f64::NAN));
        let factor = self.arrangement.lmtd_factor(effectiveness, ntu, flows.capacities());
        let factor = sheet.result(
            Q::FLmtd,
            "counterflow's NTU at this ε, over ntu; 1 for parallel flow",
            factor,
        );
        sheet.result(
            Q::UaLmtd,
            "q/(f_lmtd lmtd)",
            if duty > 0.0 { duty / (factor * lmtd) } else { f64::NAN },
        );
    }
}

fn check_condensation(flows: &Flows, sheet: &mut Worksheet) {
    let (air, coolant) = (&flows.hot.inlet, flows.cold.inlet.temperature);
    if !sheet.keeps_findings()
        || !matches!(air.fluid, Fluid::Air)
        || flows.hot.moisture.is_some_and(|moisture| moisture.is_measured)
    {
        return;
    }
    if let Some(dew_point) =
        air::dew_point(air.humidity_ratio, air.pressure).filter(|&dew_point| coolant < dew_point)
    {
        sheet.flag(Flag::Condensation, format_args!(
            "The cold stream enters at {coolant:.1} °C, below the air's dew point of {dew_point:.1} °C: water may condense, and its heat is not counted."));
    }
}
