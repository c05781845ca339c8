//! The measured resistance between the streams, taken apart to leave one film.

use super::films::{Exchange, write_efficiencies, write_tube_nusselt};
use super::{SoughtFilm, Tubular};
use crate::base::text::plain;
use crate::exchanger::body::{FilmFactors, Measurement};
use crate::exchanger::film::{changes_phase, flag_negative_resistance, write_fouling};
use crate::physics::thermal::tube::{TRANSITION_END, nusselt_uncertainty};
use crate::results::{Flag, Quantity as Q, Worksheet};
use crate::stream::Flow;

impl Tubular {
    pub(super) fn by_difference(
        &self,
        measured: &Measurement,
        factors: FilmFactors,
        sheet: &mut Worksheet,
    ) {
        let exchange = Exchange {
            flows: &measured.flows,
            duty: measured.duty,
            surfaces: self.geometry.surfaces(),
        };
        sheet.result(Q::UInside, "ua/area_inside", measured.ua / exchange.surfaces.inside);
        match self.sought {
            SoughtFilm::Shell => self.find_shell(&exchange, measured, factors.tube, sheet),
            SoughtFilm::Tube => self.find_tube(&exchange, measured, factors.shell, sheet),
        }
    }

    fn find_shell(
        &self,
        exchange: &Exchange,
        measured: &Measurement,
        factor: f64,
        sheet: &mut Worksheet,
    ) {
        let (surfaces, ua, side) = (&exchange.surfaces, measured.ua, self.tube_side.other());
        sheet.heading("Inside the tubes");
        let tube = self.inside(exchange, factor, sheet);
        self.measure_tube_drop(&tube.flow, sheet);
        if changes_phase(&tube.flow) && self.h_tube.is_none() {
            sheet.flag(Flag::OutOfRange, format_args!("No correlation covers the {} in the tubes, so the outside film is unknown: give `h_tube`.", tube.flow.inlet.fluid));
        }
        self.check_tube_reynolds(sheet);

        sheet.heading("Outside the tubes, by difference");
        let shell = &exchange.flows[side];
        let (tube_fouling, fouling) =
            (write_fouling(&tube.flow, sheet), write_fouling(shell, sheet));
        let rest = sheet.step(
            "r_outside",
            "K/W",
            format_args!("1/ua − (1/h_tube + fouling_{})/area_inside − r_wall", self.tube_side),
            1.0 / ua - (1.0 / tube.h + tube_fouling) / surfaces.inside - surfaces.wall,
        );
        let resistance = rest * surfaces.outside;
        let h = match surfaces.fins {
            Some(fins) => fins.film_coefficient(resistance, fouling),
            None => (resistance > fouling).then(|| 1.0 / (resistance - fouling)),
        };
        if h.is_none() {
            flag_negative_resistance(["tube side", "outside"], ua, rest, sheet);
        }
        let equation = format_args!(
            "solves r_outside area = (1/h_shell + fouling_{side})/η, where η is the surface efficiency"
        );
        let h = sheet.result(Q::HShell, equation, h.unwrap_or(f64::NAN));
        write_efficiencies(surfaces, h, sheet);
        if !changes_phase(shell) {
            self.geometry.write_shell_flow(shell, sheet);
            self.geometry.write_shell_groups(shell, h, sheet);
        }
        // Only the friction factor can need the viscosity at the wall.
        let shell = match shell.dp > 0.0 {
            true => self.with_wall_viscosity(exchange, side, Q::HShell, sheet, |_, _| {
                surfaces.outside_conductance(h)
            }),
            false => *shell,
        };
        self.measure_shell_drop(&shell, measured.room, sheet);
    }

    fn find_tube(
        &self,
        exchange: &Exchange,
        measured: &Measurement,
        factor: f64,
        sheet: &mut Worksheet,
    ) {
        let (surfaces, ua, side) = (&exchange.surfaces, measured.ua, self.tube_side);
        sheet.heading("Outside the tubes");
        let shell = self.outside(exchange, factor, sheet);
        let effective_area = write_efficiencies(surfaces, shell.h, sheet) * surfaces.outside;
        self.measure_shell_drop(&shell.flow, measured.room, sheet);
        if shell.h.is_nan() && ua.is_finite() {
            sheet.flag(Flag::OutOfRange, format_args!("No correlation covers the {} outside these tubes, so the film inside them is unknown: give `h_shell`.", shell.flow.inlet.fluid));
        }

        sheet.heading("Inside the tubes, by difference");
        let tube = &exchange.flows[side];
        let (fouling, shell_fouling) =
            (write_fouling(tube, sheet), write_fouling(&shell.flow, sheet));
        let rest = sheet.step(
            "r_inside", "K/W",
            format_args!("1/ua − (1/h_shell + fouling_{})/(η area) − r_wall, where η is the surface efficiency", side.other()),
            1.0 / ua - (1.0 / shell.h + shell_fouling) / effective_area - surfaces.wall,
        );
        let film = Some(rest * surfaces.inside - fouling).filter(|&film| film > 0.0);
        if film.is_none() {
            flag_negative_resistance(["outside", "tube side's"], ua, rest, sheet);
        }
        let h = sheet.result(
            Q::HTube,
            format_args!("1/(r_inside area_inside − fouling_{side})"),
            film.map_or(f64::NAN, f64::recip),
        );
        self.write_tube_flow(tube, surfaces, sheet);
        write_tube_nusselt(tube, h, surfaces, sheet);
        self.measure_tube_drop(tube, sheet);
    }

    fn measure_tube_drop(&self, flow: &Flow, sheet: &mut Worksheet) {
        if sheet.result(Q::DpTube, "as measured", flow.dp) > 0.0 && !changes_phase(flow) {
            self.geometry.tube_drop(flow).write_friction(Q::FTube, flow.dp, sheet);
        }
    }

    fn measure_shell_drop(&self, flow: &Flow, room: f64, sheet: &mut Worksheet) {
        if sheet.result(Q::DpShell, "as measured", flow.dp) > 0.0 && !changes_phase(flow) {
            let law = self.geometry.shell_drop(flow, sheet);
            let friction =
                law.write_friction(self.geometry.shell_friction_result(), flow.dp, sheet);
            self.geometry.write_shell_drop(flow, friction, flow.dp, Some(room), sheet);
        }
    }

    fn check_tube_reynolds(&self, sheet: &mut Worksheet) {
        let re = sheet.values.or_nan(Q::ReTube);
        if re < TRANSITION_END && sheet.keeps_findings() && self.follows_smooth_tube() {
            let limit = self.tube_side_uncertainty.unwrap_or(nusselt_uncertainty(re));
            sheet.flag(Flag::LowTubeReynolds, format_args!(
                "re_tube is under {TRANSITION_END}, where the tube's film is poorly known (it is taken as ±{} %), and so is the outside film found from it: raise the tube side's flow, or give `h_tube`.",
                plain(100.0 * limit, 3)));
        }
    }
}
