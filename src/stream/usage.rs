//! Which of a side's keys a task has a use for.

use super::description::Stream;
use super::key::{StreamKey, of_side, of_wall};
use crate::base::keys::{Table, Task};
use crate::base::units::Dimension;
use crate::channel::{Channel, ChannelId, Input};
use crate::physics::fluid::Fluid;

impl Stream {
    /// Each list of two or more thermometers that is averaged into one temperature.
    pub fn grids(&self) -> impl Iterator<Item = (StreamKey, Vec<ChannelId>)> {
        let stations = self.inputs.stations.iter().flat_map(|stations| &stations.all);
        let keys = [StreamKey::TIn, StreamKey::TOut, StreamKey::Wall]
            .into_iter()
            .filter(|_| self.inputs.stations.is_none());
        let inputs = keys.filter_map(|key| Some((key, self.input(key)?)));
        let inputs = inputs.chain(stations.map(|station| (StreamKey::Wall, &station.wall)));
        let lists = inputs.filter(|(_, input)| input.terms.len() > 1);
        lists
            .map(|(key, input)| (key, input.channels().collect::<Vec<_>>()))
            .filter(|(_, channels)| channels.len() > 1)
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

    /// Notes which keys of its `table` make no difference to each task.
    ///
    /// The exchanger `has_friction` if it has surfaces on which that is worked out. Its wall may have stations.
    pub fn note_idle(
        &self,
        table: &Table,
        [has_friction, has_stations]: [bool; 2],
        has_films: impl Fn(Task) -> bool,
        channels: &[Channel],
    ) {
        use StreamKey::*;
        // What only a log could give is plainly of no use without one.
        let idle_if = |holds: &dyn Fn(Task) -> bool, keys: &[StreamKey]| {
            for &key in keys {
                let is_constant = self.input(key).is_none_or(Input::is_constant);
                table
                    .idle_if(|task| holds(task) && (task.measures() || is_constant), &[key.name()]);
            }
        };
        let meter = self.inputs.first_of(&[Flow, Velocity]).map(|(_, meter)| meter);
        let dimension =
            meter.map_or(Some(Dimension::MASS_FLOW), |meter| meter.stated_dimension(channels));
        let is_by_mass =
            dimension.is_some_and(|own| own == Dimension::MASS_FLOW || own.is_standard_flow());
        table.idle_if(
            |_| dimension.is_some_and(|own| !own.is_standard_flow()),
            &[of_side::STANDARD],
        );
        table.idle_if(|task| !task.measures(), &[of_wall::TUBE]);
        let has_drop =
            |task: Task| if task.measures() { self.inputs.has(Dp) } else { has_friction };
        let moves_saturation =
            self.may_change_phase() && matches!(self.fluid(), Fluid::Refrigerant(_));
        let is_saturated = self.may_change_phase() && !self.has_phases_to_find();

        let feels_pressure =
            !matches!(self.fluid(), Fluid::Constant(_) | Fluid::Table(_) | Fluid::Oil(_))
                || self.inputs.nozzles.is_some();
        table.idle_if(|_| is_by_mass, &[of_side::METERED_AT]);
        table.idle_if(|task| !has_drop(task), &[of_side::MAX_DP]);
        table.idle_if(|task| !has_drop(task) && !has_stations, &["passage.length"]);
        table.idle_if(|task| !has_films(task), &[of_side::FOULING]);
        // A design follows its zones from its inlet, if it has a flow or is to find one.
        let is_followed = |task: Task| {
            task.measures() || self.has_ends() && (self.inputs.is_metered() || task == Task::Size)
        };
        idle_if(&|task| !(moves_saturation || is_followed(task)), &[Dp]);
        idle_if(&|task| task == Task::Rate && self.inputs.has(Power), &[Wall]);
        idle_if(&|_| !feels_pressure, &[Pressure]);
        idle_if(&|task| task == Task::Rate || is_saturated && !is_followed(task), &[TOut]);
        idle_if(&|task| self.has_ends() && is_saturated && !is_followed(task), &[TIn]);
        idle_if(&|task| !is_followed(task), &[QualityIn, TValve, PressureValve]);
        idle_if(&|task| task == Task::Rate, &[QualityOut]);
        let has_inlet = self.inputs.first_of(&StreamKey::HYGROMETERS).is_some();
        let of_outlet = [&StreamKey::OUTLET_HUMIDITY[..], &[TCondensate]].concat();
        idle_if(&|task| !task.measures() && has_inlet, &of_outlet);
    }
}
