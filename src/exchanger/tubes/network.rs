//! The resistances between the streams, added up for a prediction.

use super::Tubular;
use super::films::{Exchange, write_efficiencies};
use crate::exchanger::body::{Conductance, FilmFactors};
use crate::exchanger::film::write_fouling;
use crate::physics::thermal::Sides;
use crate::results::{Quantity as Q, Worksheet};
use crate::stream::{Flow, Flows};

impl Tubular {
    pub(super) fn in_series(
        &self,
        flows: &Flows,
        duty: f64,
        factors: FilmFactors,
        sheet: &mut Worksheet,
    ) -> Conductance {
        let surfaces = self.geometry.surfaces();
        let exchange = Exchange { flows, duty, surfaces };
        let (tube_side, shell_side, mut dp) =
            (self.tube_side, self.tube_side.other(), Sides::default());

        sheet.heading("Inside the tubes");
        let tube = self.inside(&exchange, factors.tube, sheet);
        dp[tube_side] = self.predict_tube_drop(&tube.flow, &surfaces, sheet);
        self.write_pump(Q::PumpTube, &tube.flow, dp[tube_side], sheet);

        sheet.heading("Outside the tubes");
        let shell = self.outside(&exchange, factors.shell, sheet);
        let effective_area = write_efficiencies(&surfaces, shell.h, sheet) * surfaces.outside;
        dp[shell_side] = self.predict_shell_drop(&shell.flow, sheet);
        self.write_pump(Q::PumpShell, &shell.flow, dp[shell_side], sheet);

        sheet.heading("The resistances in series");
        let films =
            sheet.step("r_tube", "K/W", "1/(h_tube area_inside)", 1.0 / (tube.h * surfaces.inside))
                + sheet.step(
                    "r_shell",
                    "K/W",
                    "1/(h_shell η area), where η is the surface efficiency",
                    1.0 / (shell.h * effective_area),
                );
        let fouling = write_fouling(&tube.flow, sheet) / surfaces.inside
            + write_fouling(&shell.flow, sheet) / effective_area;
        sheet.step(
            "r_fouling",
            "K/W",
            format_args!("fouling_{tube_side}/area_inside + fouling_{shell_side}/(η area)"),
            fouling,
        );
        let clean = sheet.step(
            "ua_clean",
            "W/K",
            "1/(r_tube + r_wall + r_shell)",
            1.0 / (films + surfaces.wall),
        );
        let fouled = sheet.step(
            "ua_fouled",
            "W/K",
            "1/(1/ua_clean + r_fouling)",
            1.0 / (1.0 / clean + fouling),
        );
        sheet.result(Q::UInside, "ua_fouled/area_inside", fouled / surfaces.inside);
        Conductance { clean, fouled, dp }
    }

    fn write_pump(&self, result: Q, flow: &Flow, dp: f64, sheet: &mut Worksheet) {
        let side = flow.side();
        sheet.result(
            result,
            format_args!("m_{side} Δp/(rho_{side} pump_efficiency)"),
            flow.mass_flow * dp / (flow.properties.density * self.pump_efficiency),
        );
    }
}
