//! The values of the names that a model can use, for given streams.

use std::cell::OnceCell;

use super::expression::{Operand, PublishedTerm};
use super::network::Network;
use super::stations::place;
use crate::physics::thermal::Side;
use crate::results::{Quantity as Q, StreamScope, Worksheet};
use crate::stream::{Flows, SideState};

impl Network {
    /// What each operand is while `duty` passes between these streams; NaN for one that only a log gives.
    pub fn lookup<'a>(&'a self, flows: &'a Flows, duty: f64) -> impl Fn(&Operand) -> f64 + 'a {
        let published = OnceCell::new();
        move |operand| match operand {
            Operand::Result(Q::Q) => duty,
            Operand::Result(Q::HeatFlux) => duty / self.area(),
            Operand::Result(Q::MassFlux) => flows.cold.mass_flux,
            Operand::Result(Q::Z) => place(&flows.cold)[0],
            Operand::Result(Q::Quality) => place(&flows.cold)[1],
            Operand::Result(result) => Side::BOTH
                .into_iter()
                .find_map(|side| self.of_side(side, *result, flows))
                .unwrap_or(f64::NAN),
            Operand::Dimension(name, _) => {
                self.geometry.get(name).map_or(f64::NAN, |(value, _)| value)
            }
            Operand::DutyPerSpan => duty / flows.span(),
            Operand::Published(term) => {
                let found = published.get_or_init(|| self.published(flows, duty));
                match *term {
                    PublishedTerm::Film(side) => found.sides[side].resistance,
                    PublishedTerm::Drop(side) => found.sides[side].dp,
                    PublishedTerm::Fouling => found.fouling,
                }
            }
            _ => f64::NAN,
        }
    }

    fn of_side(&self, side: Side, result: Q, flows: &Flows) -> Option<f64> {
        let (flow, stream, scope) = (&flows[side], StreamScope::of(side), self.faces[side].scope);
        let groups = |sheet: &mut Worksheet| {
            flow.inlet.has_capacity().then(|| self.surfaces[side].groups(&flow.at(0.5), sheet))
        };
        match result {
            Q::TWall => flow.inlet.is_wall().then_some(flow.inlet.temperature),
            Q::TSat => matches!(flow.inlet.state, SideState::TwoPhase { .. })
                .then_some(flow.inlet.temperature),
            _ if result == stream.t_in => Some(flow.ends()[0]),
            _ if result == stream.t_out => Some(flow.ends()[1]),
            _ if result == stream.flow => Some(flow.mass_flow),
            _ if result == scope.velocity => {
                let mut sheet = Worksheet::scratch();
                groups(&mut sheet).and_then(|_| sheet.finish().values.get(result))
            }
            _ if scope.groups().any(|group| group == result) => {
                Some(groups(&mut Worksheet::scratch())?.get(scope, result))
            }
            _ => None,
        }
    }
}
