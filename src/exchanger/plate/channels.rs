//! The flow between the plates: each side's film and friction, by a model or from a test.

use super::pack::PlatePack;
use crate::exchanger::film::{
    DropLaw, FlowGroups, at_wall, changes_phase, correlate, write_wall_viscosity,
};
use crate::exchanger::model::{Model, Range, RangeVariable as V};
use crate::exchanger::own_model::OwnModel;
use crate::physics::thermal::Side;
use crate::physics::thermal::chevron::ChevronFlow;
use crate::physics::thermal::tube::Correlated;
use crate::results::{Quantity as Q, Worksheet};
use crate::stream::{Flow, Flows};

#[derive(Debug)]
pub struct PlateMethod {
    pub model: Model,
    /// The length in its Re, Nu and f, and how that is found.
    pub diameter: fn(&PlatePack) -> f64,
    pub diameter_equation: &'static str,
    nusselt: fn(ChevronFlow) -> Correlated,
    friction: fn(ChevronFlow) -> Correlated,
}

pub static METHODS: [&PlateMethod; 2] = [
    &PlateMethod {
        model: Model {
            name: "martin",
            source: "Martin (1996, 1999)",
            ranges: &[
                Range(V::ReHot, 200.0, 1e4),
                Range(V::ReCold, 200.0, 1e4),
                Range(V::ChevronAngle, 10.0, 80.0),
            ],
        },
        diameter: |pack| 2.0 * pack.gap / pack.enlargement,
        diameter_equation: "2 plate_gap/enlargement",
        nusselt: ChevronFlow::martin_nusselt,
        friction: ChevronFlow::martin_friction,
    },
    &PlateMethod {
        model: Model {
            name: "muley-manglik",
            source: "Muley and Manglik (1999)",
            ranges: &[
                Range(V::ReHot, 1000.0, f64::INFINITY),
                Range(V::ReCold, 1000.0, f64::INFINITY),
                Range(V::ChevronAngle, 30.0, 60.0),
                Range(V::Enlargement, 1.0, 1.5),
            ],
        },
        diameter: |pack| 2.0 * pack.gap,
        diameter_equation: "2 plate_gap, as Muley and Manglik take it",
        nusselt: ChevronFlow::muley_manglik_nusselt,
        friction: ChevronFlow::muley_manglik_friction,
    },
];

/// One side's channels.
#[derive(Clone, Copy, Debug)]
pub struct PlateChannels<'a> {
    pub pack: &'a PlatePack,
    pub method: &'static PlateMethod,
    pub own: Option<&'a OwnModel>,
    pub side: Side,
}

impl PlateChannels<'_> {
    fn diameter(&self) -> f64 {
        (self.method.diameter)(self.pack)
    }

    /// The result that is its film coefficient.
    pub fn h(&self) -> Q {
        self.side.pick(Q::HHot, Q::HCold)
    }

    fn nu(&self) -> Q {
        self.side.pick(Q::NuHot, Q::NuCold)
    }

    pub fn groups(&self) -> FlowGroups {
        let side = self.side;
        FlowGroups {
            velocity: side.pick(Q::VHot, Q::VCold),
            reynolds: side.pick(Q::ReHot, Q::ReCold),
            prandtl: side.pick(Q::PrHot, Q::PrCold),
            flow_area: side.pick("flow_area_hot", "flow_area_cold"),
            diameter: "d_channel",
        }
    }

    /// Writes the velocity, Re and Pr. The methods below find them on the sheet.
    pub fn write_flow(&self, flow: &Flow, sheet: &mut Worksheet) {
        if !changes_phase(flow) {
            self.groups().write(flow, self.pack.flow_area(self.side), self.diameter(), sheet);
        }
    }

    /// Writes `result` by the user's formula or by `published`, within whose range it should lie.
    fn correlate(
        &self,
        result: Q,
        published: fn(ChevronFlow) -> Correlated,
        flow: &Flow,
        sheet: &mut Worksheet,
    ) -> f64 {
        correlate(result, self.own, sheet, |sheet| {
            let (re, &PlatePack { angle, enlargement, .. }) =
                (sheet.values.or_nan(self.groups().reynolds), self.pack);
            let angle = angle.unwrap_or(f64::NAN);
            let values = [
                (self.side.pick(V::ReHot, V::ReCold), re),
                (V::ChevronAngle, angle),
                (V::Enlargement, enlargement),
            ];
            self.method.model.check(&values, sheet);
            let mut found = published(ChevronFlow {
                re,
                pr: flow.properties.prandtl(),
                viscosity_ratio: flow.viscosity_ratio,
                angle,
                enlargement,
            });
            // Far from its range, a polynomial in the enlargement turns negative.
            if found.value <= 0.0 {
                found.value = f64::NAN;
            }
            found
        })
    }

    /// Writes the model's film, times `factor`, and returns it.
    pub fn predict_film(
        &self,
        flows: &Flows,
        duty: f64,
        factor: f64,
        sheet: &mut Worksheet,
    ) -> f64 {
        let side = self.side;
        if changes_phase(&flows[side]) {
            return f64::NAN;
        }
        let film = |flow: &Flow, sheet: &mut Worksheet| {
            let nusselt = self.correlate(self.nu(), self.method.nusselt, flow, sheet);
            factor * nusselt * flow.properties.conductivity / self.diameter()
        };
        let mut scratch = Worksheet::scratch();
        self.write_flow(&flows[side], &mut scratch);
        let flow = at_wall(&flows[side], &flows[side.other()], duty, |flow| {
            film(flow, &mut scratch) * self.pack.area()
        });
        write_wall_viscosity(&flow, self.h(), sheet);
        let h = film(&flow, sheet);
        sheet.result(self.h(), format_args!("nu_{side} k_{side}/d_channel"), h)
    }

    /// Writes a film that was given or measured, with its Nusselt number.
    pub fn write_film(&self, flow: &Flow, equation: &str, h: f64, sheet: &mut Worksheet) -> f64 {
        let side = self.side;
        sheet.result(self.h(), equation, h);
        if !changes_phase(flow) {
            sheet.result(
                self.nu(),
                format_args!("h_{side} d_channel/k_{side}"),
                h * self.diameter() / flow.properties.conductivity,
            );
        }
        h
    }

    fn drop_law(&self, flow: &Flow) -> DropLaw {
        let equation = self.side.pick(
            "2 f_hot (plate_length/d_channel) ρ v_hot²",
            "2 f_cold (plate_length/d_channel) ρ v_cold²",
        );
        DropLaw::along(
            flow,
            self.pack.flow_area(self.side),
            self.pack.length / self.diameter(),
            equation,
        )
    }

    /// Writes the model's friction factor and pressure drop, and returns the latter.
    pub fn predict_drop(&self, flow: &Flow, sheet: &mut Worksheet) -> f64 {
        if changes_phase(flow) {
            return f64::NAN;
        }
        let friction =
            self.correlate(self.side.pick(Q::FHot, Q::FCold), self.method.friction, flow, sheet);
        self.drop_law(flow).write_drop(self.side.pick(Q::DpHot, Q::DpCold), friction, sheet)
    }

    /// Writes the measured pressure drop, and the friction factor that it implies.
    pub fn measure_drop(&self, flow: &Flow, sheet: &mut Worksheet) {
        if sheet.result(self.side.pick(Q::DpHot, Q::DpCold), "as measured", flow.dp) > 0.0
            && !changes_phase(flow)
        {
            self.drop_law(flow).write_friction(self.side.pick(Q::FHot, Q::FCold), flow.dp, sheet);
        }
    }
}
