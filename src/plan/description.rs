//! The `[plan]` table.

use crate::base::error::Result;
use crate::base::keys::{Field, Table, keys};
use crate::base::text::{elapsed, join_and, quoted, suggestion};
use crate::base::units::{Dimension, Measure};
use crate::channel::{Channel, ChannelId, Stated, channel_names};
use crate::instrument::output::Output;

keys! { pub mod key in "plan":
    GRID "grid": Named(&Form::AMOUNTS).key().gives("steps") =>
        "a list of values for each name; every combination is a step, and the last name varies fastest";
    STEPS "steps": List(&Named(&Form::AMOUNT)).key().gives("steps") =>
        "in place of `grid`, a list such as `[{ bath = 45, pump = 3 }, { pump = 6 }]`; a step keeps what it does not name";
    WAIT "wait": AMOUNT.otherwise("one [window](steadiness.md)") =>
        "the least time from a change until the rig may count as steady";
    HOLD "hold": AMOUNT.otherwise("one window") =>
        "how long the point must be steady; it is never less than a window";
    GIVE_UP "give_up": AMOUNT.or("1 h") =>
        "the longest that a step may take, without its pauses; the plan then goes on to the next";
}

const MOST_STEPS: usize = 10_000;

#[derive(Clone, Debug)]
pub(super) enum PlanSetting {
    /// A place among the rig's outputs, and a value in that output's unit.
    Output(usize, f64),
    ByHand(ChannelId, Stated<Measure>),
}

impl PlanSetting {
    /// The outputs come first, in the file's order, and then the channels.
    fn place(&self) -> (bool, usize) {
        match self {
            Self::Output(output, _) => (false, *output),
            Self::ByHand(channel, _) => (true, channel.0),
        }
    }
}

/// In seconds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct StepTimes {
    pub hold: f64,
    pub wait: f64,
    pub give_up: f64,
}

#[derive(Clone, Debug)]
pub struct Plan {
    /// There is at least one. Each has its own settings, and those that it keeps from earlier steps.
    pub(super) steps: Vec<Vec<PlanSetting>>,
    pub times: StepTimes,
    pub(super) window: f64,
    /// By output, the size of its largest setting.
    pub(super) largest: Vec<f64>,
}

impl Plan {
    /// `window` is the steadiness window.
    pub fn read(
        table: &Table,
        outputs: &[Output],
        channels: &[Channel],
        window: f64,
    ) -> Result<Self> {
        table.only(key::ALL)?;
        let time = |key| table.optional(key, |field| field.not_negative(Dimension::TIME));
        let times = StepTimes {
            hold: time(key::HOLD)?.unwrap_or(window),
            wait: time(key::WAIT)?.unwrap_or(window),
            give_up: table.read(key::GIVE_UP, |field| field.positive(Dimension::TIME))?,
        };
        let field = table.one_of(&[key::GRID, key::STEPS])?.ok_or_else(|| {
            table
                .lacks(&[key::GRID, key::STEPS])
                .help("list the settings, as in grid = { hot_flow = [3, 6, 9] }")
        })?;
        let names = Settable { outputs, channels };
        let mut steps =
            if field.key() == "grid" { names.grid(&field)? } else { names.steps(&field)? };
        if !(1..=MOST_STEPS).contains(&steps.len()) {
            return Err(field.must_be(&format!("from 1 to {MOST_STEPS} steps")));
        }
        steps.iter_mut().for_each(|step| step.sort_by_key(PlanSetting::place));
        let mut largest = vec![0.0_f64; outputs.len()];
        for setting in steps.iter().flatten() {
            if let PlanSetting::Output(output, value) = *setting {
                largest[output] = largest[output].max(value.abs());
            }
        }
        Ok(Self { steps, times, window, largest })
    }

    /// Sentences on what the user may not have meant.
    pub fn cautions(&self, outputs: &[Output], channels: &[Channel]) -> Vec<String> {
        let (StepTimes { hold, wait, give_up }, mut said) = (self.times, Vec::new());
        let least = wait + hold.max(self.window);
        if least >= give_up {
            said.push(format!(
                "A step needs at least {}, for `wait` and `hold`, but `give_up` ends it after {}. Give [plan] a longer `give_up`.",
                elapsed(least), elapsed(give_up)
            ));
        }
        let is_set = |output| self.steps.iter().flatten().any(|own| own.place() == (false, output));
        let idle: Vec<_> = (0..outputs.len())
            .filter(|&output| !is_set(output))
            .map(|output| quoted(&outputs[output].name))
            .collect();
        if !idle.is_empty() {
            said.push(format!(
                "No step sets {}, so only the `safe` value is written, when the plan ends.",
                join_and(idle)
            ));
        }
        said.extend(outputs.iter().flat_map(|output| output.cautions(channels)));
        if !outputs.is_empty() && channels.iter().all(|channel| channel.trip.is_none()) {
            said.push("No channel has a `trip`, so neither a high reading nor a lost sensor will end the plan. Add one, as in trip = [0, 85].".into());
        }
        said
    }
}

/// What a step can name. An output hides a channel of the same name.
struct Settable<'a> {
    outputs: &'a [Output],
    channels: &'a [Channel],
}

impl Settable<'_> {
    /// The last name varies fastest.
    fn grid(&self, grid: &Field) -> Result<Vec<Vec<PlanSetting>>> {
        let mut steps = vec![Vec::new()];
        for field in grid.table()?.fields() {
            let values = field
                .items()
                .iter()
                .map(|value| self.setting(&field, value))
                .collect::<Result<Vec<_>>>()?;
            if !(1..=MOST_STEPS).contains(&(values.len() * steps.len())) {
                return Err(field.must_be(&format!(
                    "a list of values that gives the grid from 1 to {MOST_STEPS} steps"
                )));
            }
            let with = |step: &[PlanSetting], value| [step, std::slice::from_ref(value)].concat();
            steps = steps
                .iter()
                .flat_map(|step| values.iter().map(|value| with(step, value)))
                .collect();
        }
        steps.retain(|step| !step.is_empty());
        Ok(steps)
    }

    fn steps(&self, list: &Field) -> Result<Vec<Vec<PlanSetting>>> {
        let mut settings = Vec::<PlanSetting>::new();
        let step = |step: &Field| {
            for field in step.table()?.fields() {
                let setting = self.setting(&field, &field)?;
                settings.retain(|earlier| earlier.place() != setting.place());
                settings.push(setting);
            }
            Ok(settings.clone())
        };
        list.items().iter().map(step).collect()
    }

    fn setting(&self, named: &Field, value: &Field) -> Result<PlanSetting> {
        let name = named.key();
        if let Some(output) = self.outputs.iter().position(|output| output.name == name) {
            return Ok(PlanSetting::Output(output, self.outputs[output].setting(value)?));
        }
        let mut names = channel_names(self.channels);
        let Some(channel) = names.iter().position(|other| *other == name) else {
            names.splice(..0, self.outputs.iter().map(|output| output.name.as_str()));
            return Err(named
                .error(format!(
                    "the plan sets {}, which is neither an output nor a channel",
                    quoted(name)
                ))
                .help(suggestion(name, "outputs and channels", &names)));
        };
        Ok(PlanSetting::ByHand(ChannelId(channel), Stated::read(value, Field::measure)?))
    }
}
