//! The resistances in series between the streams: added up for a prediction, taken apart for a test.

use super::Tubular;
use super::geometry::{Film, Surfaces};
use crate::base::text::{percent, significant};
use crate::exchanger::body::{Conductance, FilmFactors, Measurement};
use crate::physics::thermal::Sides;
use crate::physics::thermal::solve::settle;
use crate::results::{Flag, Quantity as Q, Worksheet};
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
        let (tube, shell) = (&flows[self.tube_side], &flows[self.tube_side.other()]);
        let (_, inside) = self.inside(flows, duty, &surfaces, factors, sheet);

        let film = |flow: &Flow, sheet: &mut Worksheet| {
            let film = correlated(flow, sheet, |flow, sheet| self.geometry.shell_film(flow, sheet));
            Film { h: self.h_shell.unwrap_or(film.h) * factors.shell, ..film }
        };
        let conductance = |h| h * surfaces.efficiency(h) * surfaces.outside;
        let shell =
            at_wall(shell, tube, duty, |flow| conductance(film(flow, &mut Worksheet::scratch()).h));
        let outside = film(&shell, sheet);
        sheet.result(Q::HShell, "by the model", outside.h);
        let effective_area = write_efficiencies(&surfaces, outside.h, sheet) * surfaces.outside;

        let mut dp = Sides::default();
        for (flow, film, drop, pump) in
            [(tube, inside, Q::DpTube, Q::PumpTube), (&shell, outside, Q::DpShell, Q::PumpShell)]
        {
            dp[flow.side()] = sheet.result(drop, "by the model", film.dp);
            sheet.result(
                pump,
                "m Δp/(ρ pump_efficiency)",
                flow.mass_flow * film.dp / (flow.properties.density * self.pump_efficiency),
            );
        }
        let clean =
            1.0 / (inside.h * surfaces.inside) + surfaces.wall + 1.0 / (outside.h * effective_area);
        let fouling = tube.inlet.fouling / surfaces.inside + shell.inlet.fouling / effective_area;
        Conductance { clean: 1.0 / clean, fouled: 1.0 / (clean + fouling), dp }
    }

    /// The tube side's stream, with the viscosity at its wall, and its film.
    fn inside<'a>(
        &self,
        flows: &Flows<'a>,
        duty: f64,
        surfaces: &Surfaces,
        factors: FilmFactors,
        sheet: &mut Worksheet,
    ) -> (Flow<'a>, Film) {
        let film = |flow: &Flow, sheet: &mut Worksheet| {
            let film = correlated(flow, sheet, |flow, sheet| self.geometry.tube_film(flow, sheet));
            Film { h: self.h_tube.unwrap_or(film.h) * factors.tube, ..film }
        };
        let (side, mut flow) = (self.tube_side, flows[self.tube_side]);
        if self.geometry.feels_wall_viscosity() {
            flow = at_wall(&flow, &flows[side.other()], duty, |flow| {
                film(flow, &mut Worksheet::scratch()).h * surfaces.inside
            });
            sheet.step(
                "mu_ratio_tube",
                "",
                "μ/μw, at the wall temperature that q and h_tube give, by iteration",
                flow.viscosity_ratio,
            );
        }
        let film = film(&flow, sheet);
        match self.h_tube {
            Some(_) => sheet.result(Q::HTube, "from the rig file", film.h),
            None => sheet.result(Q::HTube, format_args!("nu_tube k_{side}/d_tube"), film.h),
        };
        (flow, film)
    }

    pub(super) fn by_difference(
        &self,
        measured: &Measurement,
        factors: FilmFactors,
        sheet: &mut Worksheet,
    ) {
        let &Measurement { ref flows, duty, ua, room } = measured;
        let surfaces = self.geometry.surfaces();
        sheet.heading("Inside the tubes");
        let (tube, inside) = self.inside(flows, duty, &surfaces, factors, sheet);
        // The correlation's friction factor must not pass for a measured one.
        sheet.values.set(Q::FTube, f64::NAN);
        if sheet.result(Q::DpTube, "as measured", tube.dp) > 0.0 && !tube.inlet.is_isothermal() {
            self.geometry.tube_friction(&tube, sheet);
        }
        if tube.inlet.is_isothermal() && self.h_tube.is_none() {
            sheet.flag(Flag::OutOfRange, format_args!("No correlation covers the {} in the tubes, so the outside film is unknown: give `h_tube`.", tube.inlet.fluid));
        }

        sheet.heading("Outside the tubes, by difference");
        let shell = &flows[self.tube_side.other()];
        sheet.result(Q::DpShell, "as measured", shell.dp);
        for flow in [&tube, shell] {
            sheet.step(
                format_args!("fouling_{}", flow.side()),
                "m2 K/W",
                "from the rig file",
                flow.inlet.fouling,
            );
        }
        let equation =
            format_args!("1/ua − (1/h_tube + fouling_{})/area_inside − r_wall", tube.side());
        let rest = sheet.step(
            "r_outside",
            "K/W",
            equation,
            1.0 / ua - (1.0 / inside.h + tube.inlet.fouling) / surfaces.inside - surfaces.wall,
        );
        let (resistance, fouling) = (rest * surfaces.outside, shell.inlet.fouling);
        let h = match surfaces.fins {
            Some(fins) => fins.film_coefficient(resistance, fouling),
            None => (resistance > fouling).then(|| 1.0 / (resistance - fouling)),
        };
        if h.is_none() && rest.is_finite() {
            sheet.flag(Flag::NegativeResistance, format_args!(
                "The tube side, the wall and any fouling leave no resistance for the outside film: the measured UA is {} W/K, and the first two take {} of 1/UA.",
                significant(ua, 4), percent(1.0 - rest * ua)));
        }
        let equation = format_args!(
            "solves r_outside area = (1/h_shell + fouling_{})/η, where η is the surface efficiency",
            shell.side()
        );
        let h = sheet.result(Q::HShell, equation, h.unwrap_or(f64::NAN));
        write_efficiencies(&surfaces, h, sheet);
        if !shell.inlet.is_isothermal() {
            let shell = match self.geometry.feels_wall_viscosity() {
                true => {
                    at_wall(shell, &tube, duty, |_| h * surfaces.efficiency(h) * surfaces.outside)
                }
                false => *shell,
            };
            self.geometry.reduce_shell(&shell, h, room, sheet);
        }
    }
}

/// A correlation for a single phase says nothing of a stream that condenses or boils.
fn correlated(
    flow: &Flow,
    sheet: &mut Worksheet,
    film: impl Fn(&Flow, &mut Worksheet) -> Film,
) -> Film {
    if flow.inlet.is_isothermal() { Film { h: f64::NAN, dp: f64::NAN } } else { film(flow, sheet) }
}

/// `flow` with the viscosity at its wall, which `duty` across a film of this conductance settles.
fn at_wall<'a>(
    flow: &Flow<'a>,
    other: &Flow,
    duty: f64,
    conductance: impl Fn(&Flow) -> f64,
) -> Flow<'a> {
    let (bulk, far) = (flow.mean_temperature(), other.mean_temperature());
    let with = |viscosity_ratio| Flow { viscosity_ratio, ..*flow };
    let next = |ratio| {
        let across = duty / conductance(&with(ratio));
        if across.is_nan() || across <= 0.0 || flow.inlet.is_isothermal() {
            return 1.0;
        }
        let wall = flow.inlet.state(bulk + flow.side().sign() * across.min((far - bulk).abs()));
        flow.inlet.fluid.wall_viscosity(wall).map_or(1.0, |wall| flow.properties.viscosity / wall)
    };
    with(settle(1.0, next))
}

/// Returns that of the whole surface.
fn write_efficiencies(surfaces: &Surfaces, h: f64, sheet: &mut Worksheet) -> f64 {
    let Some(fins) = surfaces.fins else {
        return 1.0;
    };
    let efficiency = sheet.result(
        Q::FinEfficiency,
        "tanh x/x, x = fin_height √(2 h_shell/(fin_conductivity fin_thickness))",
        fins.efficiency(h),
    );
    sheet.result(
        Q::SurfaceEfficiency,
        "1 − fin_share (1 − fin_efficiency)",
        1.0 - fins.area_share * (1.0 - efficiency),
    )
}
