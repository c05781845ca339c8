//! What a user must be told of a rig file: keys that do nothing, and defaults that may not be meant.

use super::Rig;
use super::case::Case;
use super::setup::Setup;
use crate::base::keys::Tolerances;
use crate::base::text::{join_and, quoted};
use crate::physics::fluid::Fluid;
use crate::physics::thermal::Side;
use crate::results::Task;
use crate::stream::StreamKey;

impl Rig {
    /// Sentences for a command that does these `tasks`. With none, only what no command would use is named.
    pub fn cautions(&self, tasks: &[Task]) -> Vec<String> {
        let unused = self.unused_keys(if tasks.is_empty() { &Task::ALL } else { tasks });
        let by = if tasks.is_empty() { "No command uses" } else { "This command does not use" };
        let unused =
            (!unused.is_empty()).then(|| format!("{by} {}.", join_and(unused.iter().map(quoted))));
        let measured = self.results();
        let lacking =
            self.own_results.built_in_used().filter(|quantity| !measured.contains(quantity));
        let lacking = lacking.filter(|_| tasks == [Task::Reduce]).map(|quantity| {
            format!(
                "[results] uses {}, which a measured point of this rig does not have.",
                quoted(quantity.name())
            )
        });
        let mut assumed = self.setup.defaults();
        for caution in tasks.iter().flat_map(|&task| self.setup.exchanger.cautions(task)) {
            if !assumed.contains(&caution) {
                assumed.push(caution);
            }
        }
        assumed.into_iter().chain(unused).chain(lacking).collect()
    }

    /// The dotted keys that are given, and that none of these tasks uses in any case.
    fn unused_keys(&self, tasks: &[Task]) -> Vec<String> {
        let idle = |case: &Case, key: &String| {
            case.unread.contains(key)
                || tasks.iter().all(|&task| case.setup.unused_keys(task, self).contains(key))
        };
        let mut unused = Vec::new();
        for case in &self.cases {
            for key in case.unread.iter().cloned().chain(case.setup.unused_keys(tasks[0], self)) {
                let mut giving = self.cases.iter().filter(|case| case.gives(&key)).peekable();
                if !unused.contains(&key)
                    && giving.peek().is_some()
                    && giving.all(|case| idle(case, &key))
                {
                    unused.push(key);
                }
            }
        }
        if self.cases.len() > 1 && !tasks.iter().any(|task| task.measures()) {
            unused.push("cases".into());
        }
        unused
    }
}

impl Case {
    fn gives(&self, key: &str) -> bool {
        self.document.root(&Tolerances::default()).nested(key).is_some()
    }
}

impl Setup {
    fn defaults(&self) -> Vec<String> {
        let at_default = |&side: &Side| {
            *self.streams[side].fluid() == Fluid::Air
                && !self.streams[side].inputs.has(StreamKey::Pressure)
        };
        let air = Side::BOTH.into_iter().find(at_default).filter(|_| self.ambient_pressure.is_some()).map(|side| format!(
            "`{side}.pressure` is not given, so the air is taken at 1 atm and not at `ambient_pressure`; pressure = \"0 kPag\" puts it at the room's."
        ));
        air.into_iter().collect()
    }

    /// The dotted keys that make no difference to `task`, whether or not they are given.
    fn unused_keys(&self, task: Task, rig: &Rig) -> Vec<String> {
        let mut exchanger = self.exchanger.unused_keys(task);
        let is_immaterial = |side| self.streams[side].is_isothermal();
        if Side::BOTH.into_iter().any(is_immaterial) {
            exchanger.push("arrangement");
        }
        if self.lone_side().is_some() && self.exchanger.walls().is_none() {
            exchanger.extend(["area", "u", "ua"]);
        }
        let mut others = Vec::new();
        if !task.measures() || !self.has_balance() {
            others.extend(["accept.balance", "accept.duty"]);
        }
        let has_grid = |side| self.streams[side].grids().any(|(_, grid)| grid.len() > 2);
        if !task.measures() || !Side::BOTH.into_iter().any(has_grid) {
            others.push("accept.spatial");
        }
        if !task.measures() {
            others.push("accept.min_temperature_change");
        }
        if !Side::BOTH.into_iter().any(|side| self.streams[side].may_have_gauge(&rig.channels)) {
            others.push("ambient_pressure");
        }
        let films_are_found = self.exchanger.walls().is_some();
        let of_streams = Side::BOTH.into_iter().flat_map(|side| {
            let keys = self.streams[side].unused_keys(task, films_are_found, &rig.channels);
            keys.into_iter().map(move |key| format!("{side}.{key}"))
        });
        let exchanger = exchanger.into_iter().map(|key| format!("exchanger.{key}"));
        of_streams.chain(exchanger).chain(others.into_iter().map(String::from)).collect()
    }
}
