//! A first rig file for a log, in which every guess is marked as one.

mod clues;
mod columns;
mod line;
mod outcome;
pub mod port;
mod roles;
pub mod schema;
mod streams;
pub mod template;

use clues::{Measurand, StreamClue};
pub use columns::DraftColumn;
use line::{DraftLine, comment, lines, table};
pub use outcome::outcome;
pub use roles::SideRoles;
pub use streams::StreamColumns;

use crate::analysis::survey::Survey;
use crate::base::text::{percent, plain, printable, some_of};
use crate::base::units::Dimension;
use crate::channel::ColumnRef;
use crate::log::{ColumnContent, LogColumn, Times, words};
use crate::physics::thermal::Sides;

/// Stands where nothing could be guessed. It is no unit and no channel, so the rig will not load.
pub const TO_DO: &str = "TODO";

/// The channel that a heater's volts and amperes give.
const COMPUTED_POWER: &str = "volts_times_amps";
/// Words in the name of a column that tells runs apart.
const LABELS: [&str; 7] = ["label", "run", "trial", "test", "point", "case", "ensaio"];
/// Whole names of one that numbers the set-points.
const SET_POINTS: [&str; 3] = ["setpoint", "set point", "step"];

pub struct Draft<'a> {
    /// The first log, whose layout stands for all.
    pub survey: &'a Survey,
    /// The names of the logs.
    logs: Vec<&'a str>,
    pub columns: Vec<DraftColumn>,
    pub sides: Sides<SideRoles>,
    /// Whether the user has chosen the roles, so that they are no guesses.
    pub is_chosen: bool,
    /// As the user has chosen it.
    pub arrangement: Option<String>,
}

impl<'a> Draft<'a> {
    /// There must be at least one survey.
    pub fn new(surveys: &'a [Survey]) -> Self {
        let (columns, logs) = (
            DraftColumn::all(surveys),
            surveys.iter().map(|survey| survey.name.as_str()).collect(),
        );
        Self {
            survey: &surveys[0],
            logs,
            sides: roles::guess(&columns),
            columns,
            is_chosen: false,
            arrangement: None,
        }
    }

    fn both(&self) -> [&SideRoles; 2] {
        [&self.sides.hot, &self.sides.cold]
    }

    /// A remark on a line that is not the user's own choice.
    fn guessed(&self, remark: &str) -> String {
        if self.is_chosen { String::new() } else { remark.into() }
    }

    /// Whether the rows look like separate points, and not like a recording.
    pub fn is_table_of_points(&self) -> bool {
        const FEWEST_SAMPLES: u64 = 30;
        let rows = self.survey.summary.rows;
        matches!(self.survey.times, Times::Absent)
            || rows < FEWEST_SAMPLES
            || self.survey.course.backward_steps * 4 > rows
    }

    /// The rig file. `log_keys` are those that the user needed to have the log read.
    pub fn text(&self, log_keys: &toml::Table) -> String {
        let rows = if self.is_table_of_points() { " --rows" } else { "" };
        let [hot, cold] = self.both();
        let mut exchanger = vec![
            DraftLine::new(
                "type",
                "generic",
                "see `hxrig init --template` for those with a geometry",
            ),
            DraftLine::new(
                "arrangement",
                self.arrangement.as_deref().unwrap_or("counterflow"),
                &self.guessed("GUESS: or parallel, crossflow, shell-and-tube"),
            ),
            DraftLine::new("area", "0.5 m2", "to have U as well as UA").disabled(),
        ];
        if hot.pressure.is_some() {
            // Steam stays at one temperature, so every arrangement gives the same.
            exchanger.remove(1);
        } else if hot.is_absent || cold.is_absent {
            exchanger.clear();
        } else if hot.is_solid() || cold.is_solid() {
            exchanger = vec![
                DraftLine::new("type", "generic", ""),
                DraftLine::new("area", "0.05 m2", "of the wall, to have h and Nu").disabled(),
            ];
        }
        let channels = (0..self.columns.len()).map(|at| self.channel(at));
        let channels: Vec<_> = channels.chain(self.computed_power()).collect();
        [
            comment(&format!("A draft rig file for {}.", some_of(&self.logs, 4))),
            comment(&format!("Check every line marked GUESS, replace any {TO_DO}, and then run")),
            format!("#   hxrig reduce THIS-FILE LOG{rows}\nformat = 1\n"),
            lines(self.ambient_pressure().as_slice()) + "\n",
            comment("For error bars, give a channel its 95 % uncertainty: uncertainty = \"0.2 K\", or \"1 %\"."),
            comment("Unused columns are commented out, because a point waits for every channel to be steady."),
            table("channels", &channels),
            self.balance().as_deref().map(comment).unwrap_or_default(), table("hot", &self.side(hot, cold)),
            table("cold", &self.side(cold, hot)),
            table("exchanger", &exchanger),
            self.survey.notes.iter().map(|note| comment(&format!("GUESS: {note}"))).collect(),
            table("log", &self.log(log_keys)),
        ]
        .concat()
        .trim_end()
        .to_owned()
            + "\n"
    }

    /// A sentence on how well the guessed streams' duties agree, if both are metered.
    fn balance(&self) -> Option<String> {
        let is_other = |side: &&SideRoles| side.medium(&self.columns) == Some(StreamClue::Other);
        let imbalance =
            streams::imbalance(&self.columns, Sides::new(|side| self.sides[side].stream))
                .filter(|_| !self.is_chosen && !self.both().iter().any(is_other))?
                .abs();
        Some(match imbalance < 0.1 {
            true => format!(
                "With these columns, the two duties agree to about {} %.",
                plain(100.0 * imbalance.max(0.01), 1)
            ),
            false => format!(
                "CHECK these columns, their units and the fluids: the two duties differ by about {}.",
                percent(imbalance)
            ),
        })
    }

    /// The unit that is guessed for a column whose heading gives none.
    pub fn likely_unit(&self, at: usize) -> Option<String> {
        let (column, in_roles) =
            (&self.columns[at], self.both().into_iter().flat_map(SideRoles::temperatures));
        let mut temperatures: Vec<_> = in_roles.map(|at| &self.columns[at]).collect();
        let is_temperature = temperatures.iter().any(|own| own.index == column.index);
        let has_role = self.both().iter().any(|side| side.columns().any(|own| own == at));
        if temperatures.is_empty() {
            temperatures.extend(self.columns.iter().filter(|own| own.is(Measurand::Temperature)));
        }
        match is_temperature || !has_role && column.is(Measurand::Temperature) {
            true => Some(column.likely_scale(&temperatures, &self.columns)),
            false => (has_role || column.clues.measured.is_some()).then(|| TO_DO.into()),
        }
    }

    fn channel(&self, at: usize) -> DraftLine {
        let DraftColumn { index, name, unit, .. } = &self.columns[at];
        let range = self.columns[at].range();
        let (unit, remark) = match (unit, self.likely_unit(at)) {
            (Some(unit), _) => (Some(unit.to_string()), range),
            (None, Some(unit)) if unit == TO_DO => (Some(unit), format!("{range}; give its unit")),
            (None, Some(unit)) => (Some(unit), format!("{range}; the unit is a GUESS")),
            (None, None) => (None, range),
        };
        let reference = self.reference(*index);
        let keys = [
            (reference != toml::Value::from(name.as_str()))
                .then(|| format!("column = {reference}")),
            unit.map(|unit| format!("unit = {}", toml::Value::from(unit))),
        ];
        let keys = keys.into_iter().flatten().collect::<Vec<_>>().join(", ");
        let entry =
            DraftLine { text: format!("{name} = {{ {keys} }}").replace("{  }", "{}"), remark };
        let needs_barometer =
            self.has_gauge() || self.both().iter().any(|side| side.is_air(&self.columns));
        let mut used = self
            .both()
            .into_iter()
            .flat_map(SideRoles::columns)
            .chain(self.barometer().filter(|_| needs_barometer));
        let undecided = !self.is_chosen
            && self.both().iter().all(|side| {
                side.stream.t_in.is_none()
                    || side.stream.t_out.is_none()
                        && !self.both().iter().any(|side| side.is_solid())
            });
        if used.any(|own| own == at) || undecided { entry } else { entry.disabled() }
    }

    fn barometer(&self) -> Option<usize> {
        self.columns.iter().position(|column| column.is(Measurand::Barometer))
    }

    /// Whether a side's pressure is in a gauge unit, or in one that is not known.
    fn has_gauge(&self) -> bool {
        let mut pressures = self.both().into_iter().filter_map(|side| side.pressure);
        pressures.any(|at| self.columns[at].unit.as_ref().is_none_or(|unit| unit.gauge))
    }

    fn ambient_pressure(&self) -> Option<DraftLine> {
        let key = "ambient_pressure";
        match (self.barometer(), self.has_gauge()) {
            (Some(barometer), true) => Some(DraftLine::new(
                key,
                self.name_of(&barometer),
                "GUESS: added to a gauge pressure",
            )),
            (Some(barometer), false) => Some(
                DraftLine::new(key, self.name_of(&barometer), "if you add a gauge pressure")
                    .disabled(),
            ),
            (None, true) => Some(
                DraftLine::new(key, "101.325 kPa", "give yours: it is added to a gauge pressure")
                    .disabled(),
            ),
            (None, false) => None,
        }
    }

    /// A column's name if that is enough to find it, or else its number.
    fn reference(&self, index: usize) -> toml::Value {
        let column = &self.survey.layout.columns[index];
        let finds = |name: &&String| {
            printable(name) == **name
                && self.survey.layout.find(&ColumnRef::Named((*name).clone()), "").ok()
                    == Some(index)
        };
        let name = [&column.heading.name, &column.heading.text].into_iter().find(finds);
        name.map_or_else(|| (column.number.unwrap_or(0) as i64).into(), |name| name.as_str().into())
    }

    fn name_of(&self, at: &usize) -> &str {
        &self.columns[*at].name
    }

    /// The channel of a heater whose volts and amperes are logged.
    fn computed_power(&self) -> Option<DraftLine> {
        let [volts, amperes] = &self.sides.hot.heater[..] else { return None };
        let formula = format!("{} * {}", self.name_of(volts), self.name_of(amperes));
        Some(DraftLine {
            text: format!("{COMPUTED_POWER} = {{ formula = \"{formula}\", unit = \"W\" }}"),
            remark: "GUESS: with no power factor".into(),
        })
    }

    fn solid(&self, side: &SideRoles) -> Vec<DraftLine> {
        let power = side.heater.first().map(|first| {
            let name = if side.heater.len() == 1 { self.name_of(first) } else { COMPUTED_POWER };
            DraftLine::new("power", name, &self.guessed("GUESS: this side is an electric heater"))
        });
        let names = toml::Value::from(
            side.wall.iter().map(|guess| self.name_of(guess)).collect::<Vec<_>>(),
        );
        let wall = DraftLine {
            text: format!("wall = {names}"),
            remark: self.guessed("GUESS: the surface's temperature is their mean"),
        };
        power.into_iter().chain((!side.wall.is_empty()).then_some(wall)).collect()
    }

    pub fn fluid<'s>(&self, side: &'s SideRoles) -> &'s str {
        side.typed("fluid").unwrap_or(match side.medium(&self.columns) {
            _ if side.is_air(&self.columns) => "air",
            Some(StreamClue::Other) => TO_DO,
            _ => "water",
        })
    }

    fn side(&self, side: &SideRoles, other: &SideRoles) -> Vec<DraftLine> {
        if side.is_absent || side.is_solid() {
            return self.solid(side);
        }
        let role = |key, column: Option<usize>, otherwise: &str| match (side.typed(key), column) {
            (Some(""), _) => DraftLine::new(key, otherwise, "not measured").disabled(),
            (Some(text), _) => DraftLine::new(key, text, ""),
            (None, Some(at)) => {
                let clues = &self.columns[at].clues;
                let is_named = clues.measured.is_some()
                    && (clues.end.is_some() || clues.stream().is_some() || key == "pressure");
                DraftLine::new(
                    key,
                    self.name_of(&at),
                    &self.guessed(if is_named {
                        "GUESS from its name"
                    } else {
                        "GUESS from its values"
                    }),
                )
            }
            (None, None) => DraftLine::new(
                key,
                TO_DO,
                &format!("a channel, or a constant such as \"{otherwise}\""),
            ),
        };
        if side.pressure.is_some() {
            return vec![
                DraftLine::new("fluid", "steam", &self.guessed("GUESS")),
                role("pressure", side.pressure, ""),
            ];
        }
        // Against a heater, what is not measured is found from its power.
        let is_found = !self.is_chosen && !other.heater.is_empty() && !other.wall.is_empty();
        let optional = |key, column: Option<usize>, otherwise| match column.is_none() && is_found {
            true => DraftLine::new(key, otherwise, "a channel or a constant, to have a balance")
                .disabled(),
            false => role(key, column, otherwise),
        };
        let mut entries = vec![
            DraftLine::new(
                "fluid",
                self.fluid(side),
                &self.guessed("GUESS: water, air, steam, \"ethylene-glycol 30 %\" and others"),
            ),
            role("t_in", side.stream.t_in, "20 degC"),
            optional("t_out", side.stream.t_out, "20 degC"),
            optional("flow", side.stream.flow, "3.5 L/min ± 2 %"),
        ];
        if side.flow_dimension(&self.columns) == Some(Dimension::STANDARD_FLOW) {
            entries.push(DraftLine::new(
                "standard",
                "20 degC",
                "GUESS: the standard state in the meter's manual, which may be 0 to 25 degC",
            ));
        }
        if let Some(barometer) = self.barometer().filter(|_| side.is_air(&self.columns)) {
            entries.push(role("pressure", Some(barometer), ""));
        }
        if let Some(velocity) = &side.velocity {
            let passage = DraftLine {
                text: "passage = { diameter = \"20 mm\", flow_area = \"3 cm2\" }".into(),
                remark: "for Re; the area gives a duty too".into(),
            };
            entries.extend([
                DraftLine::new(
                    "velocity",
                    self.name_of(velocity),
                    "in place of `flow`; it needs the next line",
                )
                .disabled(),
                passage.disabled(),
            ]);
        }
        entries
    }

    fn log(&self, given: &toml::Table) -> Vec<DraftLine> {
        let entry = |key: &str, value: &toml::Value, remark: &str| DraftLine {
            text: format!("{key} = {value}"),
            remark: remark.into(),
        };
        let mut entries: Vec<_> = given.iter().map(|(key, value)| entry(key, value, "")).collect();
        let is_label = |column: &LogColumn| {
            let words = words(&column.heading.name);
            column.content != ColumnContent::Times
                && words.len() <= 2
                && (words.first().is_some_and(|word| LABELS.contains(&word.as_str()))
                    || column.heading.unit.is_none()
                        && SET_POINTS.contains(&words.join(" ").as_str()))
        };
        if let Some(index) = self
            .survey
            .layout
            .columns
            .iter()
            .position(is_label)
            .filter(|_| !given.contains_key("label"))
        {
            entries.push(entry("label", &self.reference(index), "GUESS: carried to the results"));
        }
        if matches!(self.survey.times, Times::Absent) {
            entries.push(
                DraftLine::new("interval", "1 s", "if the rows are a recording, and not points")
                    .disabled(),
            );
        }
        entries
    }
}
