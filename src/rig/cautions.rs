//! What a user must be told of a rig file: keys that do nothing, and defaults that may not be meant.

use super::Rig;
use super::case::Case;
use super::setup::Setup;
use crate::base::keys::Task;
use crate::base::list::distinct;
use crate::base::text::{join_and, quoted};
use crate::base::units::{Dimension, Limit};
use crate::channel::{Channel, Role};
use crate::exchanger::Operand;
use crate::exchanger::moisture::ONLY_SENSIBLE;
use crate::physics::fluid::Fluid;
use crate::physics::thermal::Side;
use crate::results::Quantity;
use crate::stream::{StreamKey, WaterTransfer};

/// With no task, every command is meant.
fn measures(tasks: &[Task]) -> bool {
    tasks.is_empty() || tasks.iter().any(|task| task.measures())
}

impl Rig {
    /// Sentences for a command that does these `tasks`. With none, only what no command would use is named.
    pub fn cautions(&self, tasks: &[Task]) -> Vec<String> {
        self.cautions_at_saturation(tasks, &[])
    }

    /// The same, where a prediction takes these refrigerants to be at saturation from end to end.
    pub fn cautions_at_saturation(&self, tasks: &[Task], sides: &[Side]) -> Vec<String> {
        let mut said = Vec::new();
        // A design is of the file as it stands.
        for case in self.cases.iter().filter(|case| case.setup.case.is_none() || measures(tasks)) {
            for member in self.in_hand(&case.setup, tasks) {
                let prefix = member
                    .part
                    .as_ref()
                    .map(|part| format!("In {}: ", quoted(part)))
                    .unwrap_or_default();
                said.extend(
                    self.defaults(case, member, tasks)
                        .into_iter()
                        .map(|sentence| format!("{prefix}{sentence}")),
                );
            }
            let noted = case.usage.cautions.iter().filter(|(task, _)| tasks.contains(task));
            said.extend(noted.map(|(_, caution)| caution.clone()));
        }
        let mut unused = self.unused_keys(if tasks.is_empty() { &Task::ALL } else { tasks });
        for side in sides {
            said.push(format!("All of the {side} side is taken to be at its saturation temperature, so the duty is only an estimate. To follow its superheat and subcooling, give its `flow` and the state at its inlet."));
            let keys =
                [format!("{side}.t_in"), format!("{side}.t_out"), "exchanger.arrangement".into()];
            unused.extend(
                keys.map(|key| self.as_written().key(&key))
                    .into_iter()
                    .filter(|key| !measures(tasks) && self.cases[0].gives(key)),
            );
        }
        said.extend(self.hygrometers(tasks));
        if measures(tasks) {
            said.extend(self.calibration_cautions.iter().cloned());
            let idle = self.channels.iter().filter(|channel| channel.has_idle_full_scale);
            unused.extend(idle.map(|channel| format!("channels.{}.full_scale", channel.name)));
        }
        said.extend(
            self.left_out.said(tasks.contains(&Task::Verify)).filter(|_| !tasks.is_empty()),
        );
        if self.as_written().has_no_side()
            && self.parts().is_empty()
            && tasks.contains(&Task::Reduce)
        {
            said.push("The rig file has no [hot] or [cold] table, so a point is only the mean of each channel.".into());
        }
        if tasks.is_empty() || tasks.contains(&Task::Verify) {
            unused.extend(self.unused_rated_keys());
            said.extend(self.rated_defaults());
            let crosses = self
                .rated
                .iter()
                .any(|point| point.case.setup.exchanger.transfer == WaterTransfer::Crosses);
            said.extend(crosses.then(|| ONLY_SENSIBLE.into()));
        }
        if tasks == [Task::Size] {
            said.extend(self.stale_dimensions());
        }
        let unused = distinct(unused);
        if !unused.is_empty() {
            let by = if tasks.is_empty() { "No command uses" } else { "This command does not use" };
            let keys = join_and(unused.iter().map(quoted));
            let verb = if unused.len() == 1 { "it changes" } else { "they change" };
            said.push(format!(
                "{by} {keys}, so {verb} nothing here. docs/rig-file.md says what each key is for."
            ));
        }
        if !tasks.is_empty() && !tasks.iter().any(|task| task.predicts()) {
            let lacking =
                self.own_results.built_in_used().filter(|used| !self.results.contains(used));
            said.extend(lacking.map(|used| {
                format!(
                    "[results] uses `{}`, which a measured point of this rig does not have.",
                    used.name()
                )
            }));
        }
        distinct(said)
    }

    /// Sentences for a command that runs the plan, or checks it.
    pub fn plan_cautions(&self) -> Vec<String> {
        match &self.plan {
            Some(plan) => plan.cautions(&self.outputs, &self.channels),
            None if self.outputs.is_empty() => Vec::new(),
            None => vec!["There is no [plan], so [outputs] is not used.".into()],
        }
    }

    /// A data sheet's "±2 %" of humidity means points, and not a share of the reading.
    fn hygrometers(&self, tasks: &[Task]) -> Option<String> {
        let is_relative = |channel: &&Channel| {
            channel.has_role(Role::RelativeHumidity)
                && matches!(&channel.uncertainty[..], [only] if only.parts.iter().all(|part| matches!(part.value, Limit::Relative(_))))
        };
        let names: Vec<_> =
            self.channels.iter().filter(is_relative).map(|channel| quoted(&channel.name)).collect();
        (measures(tasks) && !names.is_empty()).then(|| format!(
            "The `uncertainty` of {} is taken as a share of the reading. For points of humidity, as data sheets give them, write it like \"2 %RH\".",
            join_and(names)
        ))
    }

    /// The exchangers of this `setup` that these `tasks` work out: the one in hand, and any that bear on it.
    fn in_hand<'a>(&self, setup: &'a Setup, tasks: &[Task]) -> impl Iterator<Item = &'a Setup> {
        let is_whole = measures(tasks) && setup.part.is_none();
        setup
            .members()
            .enumerate()
            .filter(move |(index, _)| is_whole || setup.bears_on_first(*index))
            .map(|(_, member)| member)
    }

    /// Sentences on the defaults that move a result of one of a case's exchangers.
    fn defaults(&self, case: &Case, setup: &Setup, tasks: &[Task]) -> Vec<String> {
        let (gives, measures, mut said) =
            (|key: &str| case.gives(&setup.key(key)), measures(tasks), Vec::new());
        for (side, stream) in Side::BOTH.map(|side| (side, &setup.streams[side])) {
            let has_pressure = stream.inputs.has(StreamKey::Pressure);
            if *stream.fluid() == Fluid::Air && !has_pressure && setup.ambient_pressure.is_some() {
                said.push(format!("`{side}.pressure` is not given, so the air is taken at 1 atm and not at `ambient_pressure`; pressure = \"0 kPag\" puts it at the room's."));
            }
            let is_by_volume = stream.input(StreamKey::Flow).is_some_and(|flow| {
                flow.stated_dimension(&self.channels) == Some(Dimension::VOLUME_FLOW)
            });
            if *stream.fluid() == Fluid::Air
                && is_by_volume
                && !gives(&format!("{side}.metered_at"))
            {
                said.push(format!("`{side}.metered_at` is not given, so the air's volume is taken at its mean temperature. If the meter is at one end, give \"inlet\" or \"outlet\": each 3 K moves the flow by 1 %."));
            }
            if stream.may_change_phase()
                && setup.ambient_pressure.is_none()
                && stream.may_have_gauge(&self.channels)
            {
                said.push("`ambient_pressure` is not given, so 1 atm is added to a pressure in a gauge unit. Give your barometer's reading: it moves the saturation temperature.".into());
            }
            let is_arranged = gives("exchanger.arrangement") || setup.exchanger.walls().is_some();
            if (stream.has_phases_to_find()
                || measures && stream.has_ends() && stream.inputs.has(StreamKey::TOut))
                && setup.streams[side.other()].has_fluid()
                && !is_arranged
            {
                said.push(
                    "`exchanger.arrangement` is not given, so UA is that of counterflow.".into(),
                );
            }
            let is_found =
                stream.is_present() && !stream.has_duty() && setup.streams[side.other()].has_duty();
            if tasks.is_empty() && !self.channels.is_empty() && is_found {
                said.push(stream.why_no_duty());
            }
            let has_area = gives("exchanger.area") || setup.streams.hot.inputs.stations.is_some();
            if measures
                && stream.passage().is_some()
                && setup.streams[side.other()].inputs.has(StreamKey::Wall)
                && !has_area
            {
                said.push(format!(
                    "There is no h_{side} or nu_{side} without the wall's `exchanger.area`."
                ));
            }
        }
        if Side::BOTH.iter().all(|&side| setup.streams[side].may_change_phase()) {
            said.push("Both sides may condense or boil: t_sat, superheat, subcooling and the qualities are those of the hot side, where it has a saturation state. For the other, use t_sat_cold and so on.".into());
        }
        if Side::BOTH.iter().all(|&side| setup.streams[side].hygrometer().is_some())
            && setup.exchanger.transfer != WaterTransfer::Crosses
        {
            said.push("Both sides are moist air: w_in, w_out and the results on their water are those of the hot side. For the other, use w_in_cold and so on.".into());
        }
        said
    }

    /// Those that formulas name.
    fn named_dimensions(&self) -> impl Iterator<Item = &str> {
        self.own_results.operands().filter_map(Operand::as_dimension)
    }

    fn stale_dimensions(&self) -> Option<String> {
        let geometry = &self.as_written().exchanger.network.geometry;
        let is_stale =
            |name: &&str| geometry.changes_with_size(name) && Quantity::named(name).is_none();
        let names = distinct(self.named_dimensions().filter(is_stale).map(quoted));
        (!names.is_empty()).then(|| format!(
            "[results] uses {}, which `size` changes, so that formula has no value here. Use `area`, or a result such as `length_required`.",
            join_and(names)
        ))
    }

    fn unused_rated_keys(&self) -> impl Iterator<Item = String> {
        self.rated.iter().flat_map(|point| {
            // The unit's own model takes the place of any that these give.
            let is_replaced =
                |key: &str| key.ends_with("exchanger.ua") || key.ends_with("exchanger.u");
            let is_unused = move |key: &String| {
                let own = &point.case.setup;
                let is_own = own
                    .part
                    .as_ref()
                    .map_or(!key.starts_with("parts."), |_| key.starts_with(&own.key("")));
                is_own
                    && point.gives(key)
                    && (is_replaced(key) || !point.case.usage.is_used(key, Task::Rate))
            };
            point
                .case
                .keys()
                .into_iter()
                .filter(is_unused)
                .map(|key| format!("rated.{}.{key}", point.name))
        })
    }

    fn rated_defaults(&self) -> impl Iterator<Item = String> {
        self.rated.iter().filter_map(|point| {
            let keys = Setup::clone(&point.case.setup).drop_channels();
            (!keys.is_empty()).then(|| format!(
                "The rated point {} has no constant for {}, so the default is used there: 1 atm, or dry air. Give it under [rated.{}].",
                quoted(&point.name), join_and(keys.iter().map(quoted)), point.name
            ))
        })
    }

    /// The dotted keys that are given, and that none of these tasks uses in any case.
    fn unused_keys(&self, tasks: &[Task]) -> Vec<String> {
        let is_used = |key: &String| {
            let mut giving = self.cases.iter().filter(|case| case.gives(key));
            // Any other exchanger is only reduced.
            let setup = self.as_written();
            let is_others = setup
                .part
                .as_ref()
                .map_or(key.starts_with("parts."), |_| !key.starts_with(&setup.key("")));
            match is_others && tasks != Task::ALL {
                true => {
                    !measures(tasks)
                        || setup.part.is_some()
                        || giving.any(|case| case.usage.is_used(key, Task::Reduce))
                }
                false => giving.any(|case| tasks.iter().any(|&task| case.usage.is_used(key, task))),
            }
        };
        let mut unused = distinct(self.cases.iter().flat_map(Case::keys));
        let models = self.setups().filter_map(|setup| setup.exchanger.network.films.own.as_ref());
        let in_models = models
            .filter(|_| tasks.iter().any(|task| task.predicts()))
            .flat_map(|own| own.dimensions());
        let named: Vec<_> = self
            .named_dimensions()
            .chain(in_models)
            .map(|name| self.as_written().key(&format!("exchanger.{name}")))
            .collect();
        unused.retain(|key| !is_used(key) && !named.contains(key));
        if self.cases.len() > 1 && !tasks.iter().any(|task| task.measures()) {
            unused.push("cases".into());
        }
        unused
    }
}
