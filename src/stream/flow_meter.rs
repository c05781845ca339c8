//! How a stream's flow is known, and the mass flow that follows.

use std::f64::consts::PI;

use super::Inlet;
use crate::base::text::{percent, plain, significant};
use crate::physics::fluid::{Fluid, air};
use crate::physics::thermal::nozzle::{Approach, Discharge, LARGEST_DROP};
use crate::results::{Flag, Quantity, Worksheet};

/// Where a volume flow is measured, and so at which density.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MeteredAt {
    Inlet,
    Outlet,
    Mean,
}

#[derive(Clone, Debug, PartialEq)]
pub struct NozzlePlate {
    /// In the order in which they are opened.
    pub throats: Vec<f64>,
    pub upstream_area: f64,
    pub discharge: Discharge,
}

impl NozzlePlate {
    /// The diameter of a pipe with the area ahead of the plate.
    pub fn duct(&self) -> f64 {
        (4.0 * self.upstream_area / PI).sqrt()
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Metering<'a> {
    Unmetered,
    Mass(f64),
    Volume(f64, MeteredAt),
    Nozzles {
        plate: &'a NozzlePlate,
        open: f64,
        dp: f64,
        /// None for the outlet's.
        temperature: Option<f64>,
    },
}

impl Inlet<'_> {
    /// The mass flow when the stream leaves at `t_out`; NaN if it is not known.
    pub fn mass_flow(&self, t_out: f64, sheet: &mut Worksheet) -> f64 {
        let side = self.side;
        let quantity = side.pick(Quantity::MHot, Quantity::MCold);
        match self.supply {
            Metering::Unmetered => f64::NAN,
            Metering::Mass(flow) => sheet.result(quantity, "as metered", flow),
            Metering::Volume(flow, at) => {
                let (place, t) = match at {
                    MeteredAt::Inlet => ("_in", self.temperature),
                    MeteredAt::Outlet => ("_out", t_out),
                    MeteredAt::Mean => ("", self.temperature.midpoint(t_out)),
                };
                sheet.step(format_args!("v_{side}"), "m3/s", "as metered", flow);
                let density = sheet.step(
                    format_args!("rho_meter_{side}"),
                    "kg/m3",
                    format_args!("at t_{side}{place}"),
                    self.fluid.density(self.state(t)),
                );
                sheet.result(quantity, format_args!("v_{side} rho_meter_{side}"), flow * density)
            }
            Metering::Nozzles { plate, open, dp, temperature } => {
                let flow =
                    self.through_nozzles(plate, open, dp, temperature.unwrap_or(t_out), sheet);
                sheet.result(quantity, "the sum over the open nozzles", flow)
            }
        }
    }

    fn through_nozzles(
        &self,
        plate: &NozzlePlate,
        open: f64,
        dp: f64,
        temperature: f64,
        sheet: &mut Worksheet,
    ) -> f64 {
        let whole = (open - open.round()).abs() < 1e-6 && open >= 0.0;
        let Some(throats) = plate.throats.get(..open.round() as usize).filter(|_| whole) else {
            if !open.is_nan() {
                sheet.flag(
                    Flag::MissingReading,
                    format_args!(
                        "The count of open nozzles reads {}, and must be a whole number up to {}.",
                        plain(open, 4),
                        plate.throats.len()
                    ),
                );
            }
            return f64::NAN;
        };
        if sheet.step("dp_nozzle", "Pa", "as measured", dp) <= 0.0 || throats.is_empty() {
            return 0.0;
        }
        let state = self.state(sheet.step("t_nozzle", "degC", "as measured", temperature));
        let properties = self.fluid.properties(state);
        let approach = Approach {
            density: sheet.step("rho_nozzle", "kg/m3", "at t_nozzle", properties.density),
            viscosity: sheet.step("mu_nozzle", "Pa s", "at t_nozzle", properties.viscosity),
            pressure: self.pressure,
            isentropic_exponent: match (self.fluid, plate.discharge) {
                (Fluid::Air, Discharge::Iso5167) => Some(air::isentropic_exponent(state)),
                (fluid, _) => fluid.is_gas().then_some(1.4),
            },
        };
        let (discharge, duct) =
            (plate.discharge, sheet.step("D", "m", "√(4 upstream_area/π)", plate.duct()));
        let (mut total, mut slowest) = (0.0, f64::INFINITY);
        for (n, &throat) in (1..).zip(throats) {
            let jet = discharge.jet(throat, duct, dp, approach);
            sheet.step(
                format_args!("d_{n}"),
                "m",
                format_args!("the throat of nozzle {n}; β = d/D = {:.5}", jet.beta),
                throat,
            );
            sheet.step(
                format_args!("re_{n}"),
                "",
                format_args!("4 m_{n}/(π d_{n} mu_nozzle), by iteration"),
                jet.reynolds,
            );
            sheet.step(
                format_args!("c_{n}"),
                "",
                discharge.coefficient_equation(),
                jet.coefficient,
            );
            sheet.step(format_args!("y_{n}"), "", discharge.expansion_equation(), jet.expansion);
            total += sheet.step(
                format_args!("m_{n}"),
                "kg/s",
                format_args!("c_{n} y_{n} (π d_{n}²/4) √(2 rho_nozzle dp_nozzle/(1 − β⁴))"),
                jet.mass_flow,
            );
            slowest = slowest.min(jet.reynolds);
        }
        if slowest < discharge.least_reynolds() {
            sheet.flag(Flag::OutOfRange, format_args!(
                "A nozzle's Reynolds number is {}, and its discharge coefficient holds from {}.", significant(slowest, 3), discharge.least_reynolds()));
        }
        if approach.isentropic_exponent.is_some() && dp > LARGEST_DROP * self.pressure {
            sheet.flag(Flag::OutOfRange, format_args!(
                "The nozzles lose {} of the pressure, and their expansion factor holds up to {}.", percent(dp / self.pressure), percent(LARGEST_DROP)));
        }
        total
    }
}
