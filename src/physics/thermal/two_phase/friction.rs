//! The friction of two phases in a tube.

use super::{BothPhases, TwoPhaseFlow};
use crate::physics::thermal::model::Model;
use crate::physics::thermal::tube::smooth_friction;

#[derive(Debug)]
pub struct TwoPhaseFriction {
    pub model: Model,
    /// It is given the gradients if all of the flow were liquid, and if it were vapour.
    blend: fn(&TwoPhaseFlow, [f64; 2]) -> f64,
}

/// The first is the default.
pub static FRICTIONS: [TwoPhaseFriction; 2] = [
    TwoPhaseFriction {
        model: Model {
            name: "muller-steinhagen-heck",
            source: "Müller-Steinhagen and Heck (1986)",
            ranges: &[],
        },
        blend: |&TwoPhaseFlow { quality: x, .. }, [liquid, vapour]| {
            (liquid + 2.0 * (vapour - liquid) * x) * (1.0 - x).cbrt() + vapour * x.powi(3)
        },
    },
    TwoPhaseFriction {
        model: Model { name: "friedel", source: "Friedel (1979)", ranges: &[] },
        blend: friedel,
    },
];

impl TwoPhaseFriction {
    /// Pa/m.
    pub fn gradient(&self, flow: &TwoPhaseFlow) -> f64 {
        let (flux, diameter) = (flow.mass_flux, flow.shape.diameter);
        let alone = [flow.phases.liquid, flow.phases.vapour].map(|phase| {
            2.0 * smooth_friction(flux * diameter / phase.viscosity).value * flux * flux
                / (phase.density * diameter)
        });
        (self.blend)(&flow.held(), alone)
    }
}

fn friedel(flow: &TwoPhaseFlow, [as_liquid, as_vapour]: [f64; 2]) -> f64 {
    let (phases @ BothPhases { liquid, vapour, .. }, x) = (flow.phases, flow.quality);
    let thinner = vapour.viscosity / liquid.viscosity;
    let of_fluid =
        phases.density_ratio().powf(0.91) * thinner.powf(0.19) * (1.0 - thinner).powf(0.7);
    let of_flow =
        flow.froude(phases.homogeneous_density(x)).powf(0.0454) * flow.weber().powf(0.035);
    let mixed = 3.24 * x.powf(0.78) * (1.0 - x).powf(0.224) * of_fluid / of_flow;
    as_liquid * ((1.0 - x).powi(2) + mixed) + as_vapour * x * x
}
