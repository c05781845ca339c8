//! A first rig file for a log, in which every guess is marked as one.

mod clues;
mod line;
pub mod port;
mod roles;
pub mod schema;
pub mod template;

use crate::analysis::survey::Survey;
use crate::base::text::{plain, printable};
use crate::base::units::{Dimension, Unit};
use crate::channel::ColumnRef;
use crate::log::{ColumnContent, LogColumn, Times, words};
use clues::{Clues, Measurand, StreamClue};
use line::{DraftLine, comment, lines, table};
use roles::{Ground, RoleCandidate, RoleGuess, SideRoles};

/// Stands where nothing could be guessed. It is no unit and no channel, so the rig will not load.
const TO_DO: &str = "TODO";

/// The channel that a heater's volts and amperes give.
const COMPUTED_POWER: &str = "volts_times_amps";
/// Words in the name of a column that tells runs apart.
const LABELS: [&str; 7] = ["label", "run", "trial", "test", "point", "case", "ensaio"];

pub struct Draft<'a> {
    survey: &'a Survey,
    /// With the name that each gets as a channel.
    sensors: Vec<(RoleCandidate, String)>,
    sides: [SideRoles; 2],
}

impl<'a> Draft<'a> {
    pub fn new(survey: &'a Survey) -> Self {
        let is_time = |index| survey.times.uses(index);
        let sensor = |(index, (column, contents)): (
            usize,
            (&LogColumn, &crate::analysis::survey::Contents),
        )| {
            let mean = contents
                .mean()
                .filter(|_| column.content == ColumnContent::Numbers && !is_time(index))?;
            let mean = known_unit(column).map_or(mean, |unit| unit.to_si(mean));
            Some(RoleCandidate { column: index, clues: Clues::of(&column.heading), mean })
        };
        let found: Vec<_> = survey.columns().enumerate().filter_map(sensor).collect();
        let mut sensors: Vec<(RoleCandidate, String)> = Vec::new();
        for sensor in &found {
            let column = &survey.layout.columns[sensor.column];
            let mut name = channel_name(column);
            while sensors.iter().any(|(_, taken)| *taken == name) {
                name += &format!("_{}", column.number.unwrap_or(0));
            }
            sensors.push((*sensor, name));
        }
        Self { survey, sensors, sides: roles::guess(&found) }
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
        let [hot, cold] = &self.sides;
        let mut exchanger = vec![
            DraftLine::new(
                "type",
                "generic",
                "see `hxrig init --template` for those with a geometry",
            ),
            DraftLine::new(
                "arrangement",
                "counterflow",
                "GUESS: or parallel, crossflow, shell-and-tube",
            ),
            DraftLine::new("area", "0.5 m2", "to have U as well as UA").disabled(),
        ];
        if hot.pressure.is_some() {
            // Steam stays at one temperature, so every arrangement gives the same.
            exchanger.remove(1);
        } else if self.sides.iter().any(|side| side.is_absent) {
            exchanger.clear();
        } else if self.sides.iter().any(SideRoles::is_solid) {
            exchanger = vec![
                DraftLine::new("type", "generic", ""),
                DraftLine::new("area", "0.05 m2", "of the wall, to have h and Nu").disabled(),
            ];
        }
        let channels = self.sensors.iter().map(|(sensor, name)| self.channel(sensor, name));
        let channels: Vec<_> = channels.chain(self.computed_power()).collect();
        [
            comment(&format!("A draft rig file for {}.", self.survey.name)),
            comment(&format!("Check every line marked GUESS, replace any {TO_DO}, and then run")),
            format!("#   hxrig reduce THIS-FILE LOG{rows}\nformat = 1\n"),
            lines(self.ambient_pressure().as_slice()) + "\n",
            comment("For error bars, give a channel its 95 % uncertainty: uncertainty = \"0.2 K\", or \"1 %\"."),
            comment("Unused columns are commented out, because a point waits for every channel to be steady."),
            table("channels", &channels),
            table("hot", &self.side(hot, cold)),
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

    fn channel(&self, sensor: &RoleCandidate, name: &str) -> DraftLine {
        let column = &self.survey.layout.columns[sensor.column];
        let range = self.survey.contents[sensor.column].extremes;
        let range = range
            .map(|range| format!("{} to {}", plain(range.min, 4), plain(range.max, 4)))
            .unwrap_or_default();
        let (unit, remark) = match (known_unit(column), sensor.clues.measured) {
            (Some(unit), _) => (Some(unit.to_string()), range),
            (None, Some(Measurand::Temperature)) if column.heading.unit.is_none() => {
                (Some(self.likely_scale(sensor)), format!("{range}; the unit is a GUESS"))
            }
            (None, Some(_)) => (Some(TO_DO.to_owned()), format!("{range}; give its unit")),
            (None, None) => (None, range),
        };
        let reference = self.reference(sensor.column);
        let keys = [
            (reference != toml::Value::from(name)).then(|| format!("column = {reference}")),
            unit.map(|unit| format!("unit = {}", toml::Value::from(unit))),
        ];
        let keys = keys.into_iter().flatten().collect::<Vec<_>>().join(", ");
        let entry =
            DraftLine { text: format!("{name} = {{ {keys} }}").replace("{  }", "{}"), remark };
        let has_role = self
            .sides
            .iter()
            .flat_map(SideRoles::guesses)
            .chain(
                self.barometer()
                    .filter(|_| self.has_gauge() || self.sides.iter().any(SideRoles::is_air)),
            )
            .any(|guess| guess.sensor.column == sensor.column);
        let undecided = self.sides.iter().all(|side| side.t_in.is_none());
        if has_role || undecided { entry } else { entry.disabled() }
    }

    /// For a temperature whose heading has no unit: that of the others, or else by its size.
    fn likely_scale(&self, sensor: &RoleCandidate) -> String {
        let mut units = self.survey.layout.columns.iter().filter_map(known_unit);
        match units.find(|unit| unit.dimension == Dimension::TEMPERATURE) {
            Some(unit) => unit.to_string(),
            None if (250.0..450.0).contains(&sensor.mean) => "K".into(),
            None => "degC".into(),
        }
    }

    fn barometer(&self) -> Option<RoleGuess> {
        let mut sensors = self.sensors.iter().map(|(sensor, _)| *sensor);
        let sensor = sensors.find(|sensor| sensor.clues.measured == Some(Measurand::Barometer))?;
        Some(RoleGuess { sensor, ground: Ground::Name })
    }

    /// Whether a side's pressure is in a gauge unit, or in one that is not known.
    fn has_gauge(&self) -> bool {
        self.sides.iter().filter_map(|side| side.pressure).any(|guess| {
            known_unit(&self.survey.layout.columns[guess.sensor.column])
                .is_none_or(|unit| unit.gauge)
        })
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

    fn name_of(&self, guess: &RoleGuess) -> &str {
        let found = self.sensors.iter().find(|(sensor, _)| sensor.column == guess.sensor.column);
        found.map_or(TO_DO, |(_, name)| name)
    }

    /// The channel of a heater whose volts and amperes are logged.
    fn computed_power(&self) -> Option<DraftLine> {
        let [volts, amperes] = &self.sides[0].heater[..] else { return None };
        let formula = format!("{} * {}", self.name_of(volts), self.name_of(amperes));
        Some(DraftLine {
            text: format!("{COMPUTED_POWER} = {{ formula = \"{formula}\", unit = \"W\" }}"),
            remark: "GUESS: with no power factor".into(),
        })
    }

    fn solid(&self, side: &SideRoles) -> Vec<DraftLine> {
        let power = side.heater.first().map(|first| {
            let name = if side.heater.len() == 1 { self.name_of(first) } else { COMPUTED_POWER };
            DraftLine::new("power", name, "GUESS: this side is an electric heater")
        });
        let names = toml::Value::from(
            side.wall.iter().map(|guess| self.name_of(guess)).collect::<Vec<_>>(),
        );
        let wall = DraftLine {
            text: format!("wall = {names}"),
            remark: "GUESS: the surface's temperature is their mean".into(),
        };
        power.into_iter().chain((!side.wall.is_empty()).then_some(wall)).collect()
    }

    fn side(&self, side: &SideRoles, other: &SideRoles) -> Vec<DraftLine> {
        if side.is_absent || side.is_solid() {
            return self.solid(side);
        }
        let role = |key, guess: Option<RoleGuess>, otherwise: &str| {
            let named = guess.and_then(|guess| {
                Some((
                    guess.ground,
                    self.sensors.iter().find(|(sensor, _)| sensor.column == guess.sensor.column)?,
                ))
            });
            match named {
                Some((Ground::Name, (_, name))) => DraftLine::new(key, name, "GUESS from its name"),
                Some((Ground::Values, (_, name))) => {
                    DraftLine::new(key, name, "GUESS from its values")
                }
                Some((Ground::Order, (_, name))) => {
                    DraftLine::new(key, name, "GUESS from the order of the columns")
                }
                None => DraftLine::new(
                    key,
                    TO_DO,
                    &format!("a channel, or a constant such as \"{otherwise}\""),
                ),
            }
        };
        if side.pressure.is_some() {
            return vec![
                DraftLine::new("fluid", "steam", "GUESS"),
                role("pressure", side.pressure, ""),
            ];
        }
        let fluid = match side.medium() {
            _ if side.is_air() => "air",
            Some(StreamClue::Other) => TO_DO,
            _ => "water",
        };
        // Against a heater, what is not measured is found from its power.
        let optional = |key, guess: Option<RoleGuess>, otherwise| match guess.is_none()
            && !other.heater.is_empty()
            && !other.wall.is_empty()
        {
            true => DraftLine::new(key, otherwise, "a channel or a constant, to have a balance")
                .disabled(),
            false => role(key, guess, otherwise),
        };
        let mut entries = vec![
            DraftLine::new(
                "fluid",
                fluid,
                "GUESS: water, air, steam, \"ethylene-glycol 30 %\" and others",
            ),
            role("t_in", side.t_in, "20 degC"),
            optional("t_out", side.t_out, "20 degC"),
            optional("flow", side.flow, "3.5 L/min ± 2 %"),
        ];
        if let Some(barometer) = self.barometer().filter(|_| side.is_air()) {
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
                && words.first().is_some_and(|word| LABELS.contains(&word.as_str()))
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

fn known_unit(column: &LogColumn) -> Option<Unit> {
    Unit::parse(column.heading.unit.as_deref()?).ok()
}

/// A name that needs no quotes as a key, and cannot be taken for a constant.
fn channel_name(column: &LogColumn) -> String {
    let parts = column
        .heading
        .name
        .split(|c: char| !c.is_ascii_alphanumeric())
        .filter(|part| !part.is_empty());
    let name: String = parts.collect::<Vec<_>>().join("_").chars().take(40).collect();
    match name.chars().next() {
        None => format!("column_{}", column.number.unwrap_or(0)),
        Some('0'..='9') => format!("ch{name}"),
        Some(_) if name == column.heading.name => name,
        Some(_) => name.to_lowercase(),
    }
}
