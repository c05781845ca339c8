//! Which of a side's keys a task has a use for.

use super::description::Stream;
use super::key::StreamKey;
use crate::base::units::Dimension;
use crate::channel::{Channel, ChannelId, Input};
use crate::physics::fluid::Fluid;
use crate::results::Task;

/// What the exchanger makes of a side, in some task.
#[derive(Clone, Copy, Debug)]
pub struct ExchangerUse {
    /// Whether it has surfaces on which friction is worked out.
    pub has_geometry: bool,
    pub has_films: bool,
}

impl Stream {
    /// Each list of two or more thermometers that is averaged into one temperature.
    pub fn grids(&self) -> impl Iterator<Item = (StreamKey, Vec<ChannelId>)> {
        let lists =
            [StreamKey::TIn, StreamKey::TOut, StreamKey::Wall].into_iter().filter_map(|key| {
                let input = self.input(key).filter(|input| input.terms.len() > 1)?;
                Some((key, input.channels().collect::<Vec<_>>()))
            });
        lists.filter(|(_, channels)| channels.len() > 1)
    }

    /// Whether it is air of which no humidity is given.
    pub fn is_air_taken_as_dry(&self) -> bool {
        *self.fluid() == Fluid::Air
            && !StreamKey::ALL.iter().any(|&key| key.is_of_humidity() && self.inputs.has(key))
    }

    /// Whether one of its pressures is in a gauge unit, or in a unit that a log is yet to give.
    pub fn may_have_gauge(&self, channels: &[Channel]) -> bool {
        let pressures = StreamKey::ALL
            .iter()
            .filter(|key| key.is_a_pressure())
            .filter_map(|&key| self.input(key));
        pressures.into_iter().any(|input| input.may_be_gauge(channels))
    }

    /// Its keys that make no difference to `task`, whether or not they are given.
    pub fn unused_keys(
        &self,
        task: Task,
        ExchangerUse { has_geometry, has_films }: ExchangerUse,
        channels: &[Channel],
    ) -> Vec<&'static str> {
        let may_be_volume = |input: &Input| {
            input
                .stated_dimension(channels)
                .is_none_or(|dimension| dimension != Dimension::MASS_FLOW)
        };
        let meter = self.inputs.first_of(&[StreamKey::Flow, StreamKey::Velocity]);
        let has_drop = match task.measures() {
            true => self.inputs.has(StreamKey::Dp),
            false => has_geometry,
        };
        let moves_saturation =
            self.is_isothermal() && matches!(self.fluid(), Fluid::Refrigerant(_));
        let is_checked = self.max_dp().is_some();
        let is_compressible = matches!(
            self.fluid(),
            Fluid::Water | Fluid::Air | Fluid::Refrigerant(_) | Fluid::Nano(..)
        ) || self.is_isothermal()
            || self.inputs.nozzles.is_some();
        let rules = [
            ("metered_at", !meter.is_some_and(|(_, input)| may_be_volume(input))),
            ("max_dp", !has_drop),
            (
                "dp",
                !moves_saturation
                    && (!task.measures()
                        || !(has_geometry || self.passage().is_some() || is_checked)),
            ),
            ("fouling", !has_films),
            ("wall", task == Task::Rate && self.inputs.has(StreamKey::Power)),
            ("passage.length", task.measures() && !has_drop || !task.measures() && !has_geometry),
            ("pressure", !is_compressible),
            ("t_out", task == Task::Rate || self.is_isothermal() && !task.measures()),
            ("t_in", self.follows_path() && !task.measures()),
            ("quality_in", !task.measures()),
            ("quality_out", !task.measures()),
            ("t_valve", !task.measures()),
            ("pressure_valve", !task.measures()),
        ];
        // What only a log could give is plainly of no use without one.
        let is_measured = |name: &str| {
            let key = StreamKey::ALL.iter().find(|key| key.name() == name);
            key.and_then(|&key| self.input(key)).is_some_and(|input| !input.is_constant())
        };
        let outlet = StreamKey::OUTLET_HUMIDITY.into_iter().chain([StreamKey::TCondensate]);
        let outlet = outlet.map(|key| {
            (
                key.name(),
                !task.measures() && self.inputs.first_of(&StreamKey::HYGROMETERS).is_some(),
            )
        });
        let unused = rules
            .into_iter()
            .chain(outlet)
            .filter(|&(key, is_unused)| is_unused && (task.measures() || !is_measured(key)));
        unused.map(|(key, _)| key).collect()
    }
}
