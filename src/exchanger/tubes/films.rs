//! The film and the pressure drop of each side, from the rig file or by a model.

use super::Tubular;
use super::geometry::Surfaces;
use crate::exchanger::film::{FlowGroups, at_wall, changes_phase, correlate, write_wall_viscosity};
use crate::physics::thermal::Side;
use crate::physics::thermal::tube::Duct;
use crate::results::{Quantity as Q, Worksheet};
use crate::stream::{Flow, Flows};

const IN_THE_TUBES: FlowGroups = FlowGroups {
    velocity: Q::VTube,
    reynolds: Q::ReTube,
    prandtl: Q::PrTube,
    flow_area: "flow_area_tube",
    diameter: "d_tube",
};

/// A stream with the viscosity at its wall, and its film coefficient.
#[derive(Clone, Copy, Debug)]
pub(super) struct WettedSide<'a> {
    pub flow: Flow<'a>,
    pub h: f64,
}

/// The two streams while a duty passes between them.
#[derive(Clone, Copy, Debug)]
pub(super) struct Exchange<'a, 'b> {
    pub flows: &'b Flows<'a>,
    pub duty: f64,
    pub surfaces: Surfaces,
}

impl Tubular {
    /// The tube side, with its film times `factor`.
    pub(super) fn inside<'a>(
        &self,
        exchange: &Exchange<'a, '_>,
        factor: f64,
        sheet: &mut Worksheet,
    ) -> WettedSide<'a> {
        let (surfaces, flow) = (&exchange.surfaces, &exchange.flows[self.tube_side]);
        let duct = self.write_tube_flow(flow, surfaces, sheet);
        let film = |flow: &Flow, sheet: &mut Worksheet| {
            if let Some(given) = self.h_tube {
                return given.h * factor;
            }
            let Some(duct) = duct else { return f64::NAN };
            let duct = Duct { viscosity_ratio: flow.viscosity_ratio, ..duct };
            let nusselt = correlate(Q::NuTube, self.own.as_deref(), sheet, |sheet| {
                self.geometry.tube_nusselt(duct, sheet)
            });
            factor * nusselt * flow.properties.conductivity / surfaces.tube_diameter
        };
        let flow =
            self.with_wall_viscosity(exchange, self.tube_side, Q::HTube, sheet, |flow, sheet| {
                film(flow, sheet) * surfaces.inside
            });
        let h = film(&flow, sheet);
        match self.h_tube {
            Some(_) => sheet.result(Q::HTube, "from the rig file", h),
            None => sheet.result(Q::HTube, format_args!("nu_tube k_{}/d_tube", self.tube_side), h),
        };
        if self.h_tube.is_some() || factor != 1.0 {
            write_tube_nusselt(&flow, h, surfaces, sheet);
        }
        WettedSide { flow, h }
    }

    /// The outside, with its film times `factor`.
    pub(super) fn outside<'a>(
        &self,
        exchange: &Exchange<'a, '_>,
        factor: f64,
        sheet: &mut Worksheet,
    ) -> WettedSide<'a> {
        let (surfaces, side) = (&exchange.surfaces, self.tube_side.other());
        let is_one_phase = !changes_phase(&exchange.flows[side]);
        if is_one_phase {
            self.geometry.write_shell_flow(&exchange.flows[side], sheet);
        }
        let film = |flow: &Flow, sheet: &mut Worksheet| match self.h_shell {
            Some(given) => sheet.result(Q::HShell, "from the rig file", given.h) * factor,
            None if is_one_phase => {
                self.geometry.shell_film(flow, self.own.as_deref(), sheet) * factor
            }
            None => f64::NAN,
        };
        let flow = self.with_wall_viscosity(exchange, side, Q::HShell, sheet, |flow, sheet| {
            surfaces.outside_conductance(film(flow, sheet))
        });
        let h = film(&flow, sheet);
        sheet.values.set(Q::HShell, h);
        if is_one_phase && (self.h_shell.is_some() || factor != 1.0) {
            self.geometry.write_shell_groups(&flow, h, sheet);
        }
        WettedSide { flow, h }
    }

    /// The stream of `side`, with the viscosity at its wall if a correlation could need it.
    ///
    /// `conductance` is that of its film, the result `h`; it finds the stream's groups on its sheet.
    pub(super) fn with_wall_viscosity<'a>(
        &self,
        exchange: &Exchange<'a, '_>,
        side: Side,
        h: Q,
        sheet: &mut Worksheet,
        conductance: impl Fn(&Flow, &mut Worksheet) -> f64,
    ) -> Flow<'a> {
        let flows = exchange.flows;
        if !self.geometry.feels_wall_viscosity() {
            return flows[side];
        }
        let mut scratch = Worksheet::scratch();
        scratch.values.clone_from(&sheet.values);
        let flow = at_wall(&flows[side], &flows[side.other()], exchange.duty, |flow| {
            conductance(flow, &mut scratch)
        });
        write_wall_viscosity(&flow, h, sheet);
        flow
    }

    /// Writes the tube side's velocity and groups; none for a stream that changes phase.
    pub(super) fn write_tube_flow(
        &self,
        flow: &Flow,
        surfaces: &Surfaces,
        sheet: &mut Worksheet,
    ) -> Option<Duct> {
        if changes_phase(flow) {
            return None;
        }
        let (bore, diameter) = (self.geometry.bore(), surfaces.tube_diameter);
        let re = IN_THE_TUBES.write(flow, bore.flow_area, diameter, sheet);
        self.geometry.write_tube_flow(re, sheet);
        Some(Duct {
            re,
            pr: flow.properties.prandtl(),
            slenderness: diameter / bore.length,
            viscosity_ratio: flow.viscosity_ratio,
        })
    }

    /// Writes the tube side's friction factor and pressure drop by the model, and returns the latter.
    pub(super) fn predict_tube_drop(
        &self,
        flow: &Flow,
        surfaces: &Surfaces,
        sheet: &mut Worksheet,
    ) -> f64 {
        let Some(duct) = self.write_tube_flow(flow, surfaces, &mut Worksheet::scratch()) else {
            return f64::NAN;
        };
        let friction = correlate(Q::FTube, self.own.as_deref(), sheet, |_| {
            self.geometry.tube_friction(duct, flow.side() == Side::Cold)
        });
        self.geometry.tube_drop(flow).write_drop(Q::DpTube, friction, sheet)
    }

    /// The same for the outside.
    pub(super) fn predict_shell_drop(&self, flow: &Flow, sheet: &mut Worksheet) -> f64 {
        if changes_phase(flow) {
            return f64::NAN;
        }
        let (result, law) =
            (self.geometry.shell_friction_result(), self.geometry.shell_drop(flow, sheet));
        let friction = correlate(result, self.own.as_deref(), sheet, |sheet| {
            self.geometry.shell_friction(flow, law, sheet)
        });
        let dp = law.write_drop(Q::DpShell, friction, sheet);
        self.geometry.write_shell_drop(flow, friction, dp, None, sheet);
        dp
    }
}

/// For a film that was measured or given.
pub(super) fn write_tube_nusselt(flow: &Flow, h: f64, surfaces: &Surfaces, sheet: &mut Worksheet) {
    if !changes_phase(flow) {
        let equation = format_args!("h_tube d_tube/k_{}", flow.side());
        sheet.result(
            Q::NuTube,
            equation,
            h * surfaces.tube_diameter / flow.properties.conductivity,
        );
    }
}

/// Writes the fins' efficiency, and returns that of the whole surface.
pub(super) fn write_efficiencies(surfaces: &Surfaces, h: f64, sheet: &mut Worksheet) -> f64 {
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
