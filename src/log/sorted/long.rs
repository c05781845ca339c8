//! A long table, with one row for each sensor and time → a log with one column for each sensor.

use std::collections::HashMap;

use super::{SeriesColumns, SortedRows, microseconds};
use crate::base::error::{Error, Result};
use crate::base::text::{counted, quoted};
use crate::channel::ColumnRef;
use crate::log::layout::{ColumnContent, LogColumn, LongForm};
use crate::log::{ColumnSelection, Heading, Log, Times, Timing, limits};

/// The most bytes in a sensor's names.
const LONGEST_NAME: usize = 1000;

struct LongSensor {
    /// Its cell in each column of names, and then its unit if there is a column of those.
    key: Vec<String>,
    latest: i64,
    /// The readings that had the same time as the one before.
    repeats: u64,
    readings: u64,
}

impl Log {
    /// Reads the whole table, since any row may bring another sensor.
    pub(in crate::log) fn widened(mut self, form: &LongForm) -> Result<Self> {
        let label = self
            .label
            .as_ref()
            .map(|label| self.layout.find(label, "`[log] label`"))
            .transpose()?;
        let keys = form.names.len() + usize::from(form.unit.is_some());
        let example = self.times()?.column().map(|time| time.example.clone());
        let texts = form.names.iter().copied().chain(form.unit).chain(label).collect();
        let selection = ColumnSelection::new(vec![form.value], texts, Timing::Required);
        let (mut rows, mut sensors) = (SortedRows::default(), Vec::<LongSensor>::new());
        let (mut known, mut key, mut latest) = (HashMap::new(), String::new(), (String::new(), 0));
        // The faults of this read are named for the file by whoever opens it.
        let name = std::mem::take(&mut self.name);
        let summary = self.read_as_written(&selection, &mut |row| {
            key.clear();
            (0..keys).for_each(|part| key.extend([row.text(part), "\n"]));
            if key != latest.0 {
                latest.1 = match known.get(&key) {
                    Some(series) => *series,
                    None if sensors.len() == limits::COLUMNS || key.len() > LONGEST_NAME => {
                        return Err(too_many_sensors());
                    }
                    None => {
                        let parts = (0..keys).map(|part| row.text(part).into()).collect();
                        sensors.push(LongSensor {
                            key: parts,
                            latest: i64::MIN,
                            repeats: 0,
                            readings: 0,
                        });
                        *known.entry(key.clone()).or_insert(sensors.len() - 1)
                    }
                };
                latest.0.clone_from(&key);
            }
            let (time, sensor) = (microseconds(row.time), &mut sensors[latest.1]);
            sensor.repeats += u64::from(std::mem::replace(&mut sensor.latest, time) == time);
            sensor.readings += 1;
            rows.origin = row.origin;
            rows.push(latest.1, time, row.line as i64, &row, keys..selection.texts.len())
        })?;
        self.name = name;
        rows.keep_counts(&summary, &[]);
        rows.time_example = example;
        let label_column = Vec::from_iter(label.map(|_| sensors.len() + 1));
        let series = |column| SeriesColumns { numbers: vec![column], texts: label_column.clone() };
        rows.series = (1..=sensors.len()).map(series).collect();
        let mut notes = summary.assumptions.clone();
        notes.extend(summary.gaps[0].unreadable.map(|tally| {
            format!(
                "{} not a number (first on line {})",
                counted(tally.count, "value") + if tally.count == 1 { " is" } else { " are" },
                tally.first_line
            )
        }));
        notes.extend(sensors.iter().find(|sensor| sensor.repeats * 3 > sensor.readings).map(|sensor| {
            format!(
                "{} often has several values at one time; if they are from different sensors, list \
                 every column that tells those apart in `[log] name`",
                quoted(&sensor.key[0])
            )
        }));
        self.show_sensors(form, &sensors, label);
        Ok(self.with_rows(rows, notes))
    }

    /// Makes the layout that of a table with the time, a column for each sensor, and the label.
    fn show_sensors(&mut self, form: &LongForm, sensors: &[LongSensor], label: Option<usize>) {
        let old = std::mem::take(&mut self.layout.columns);
        let Ok(Times::Column(time)) = &mut self.times else { return };
        let mut clock = old[time.index].clone();
        clock.content = ColumnContent::Times;
        time.stand_alone();
        let (value, parts) = (&old[form.value], naming_parts(sensors, form.names.len()));
        let column = |sensor: &LongSensor| {
            let name: Vec<_> = parts.iter().map(|part| sensor.key[*part].as_str()).collect();
            let mut heading = Heading::parse(&name.join(" "));
            let own_unit = sensor.key.get(form.names.len()).filter(|unit| !unit.is_empty());
            if let Some(unit) =
                own_unit.or(value.heading.unit.as_ref().filter(|_| heading.unit.is_none()))
            {
                (heading.unit, heading.is_inferred) = (Some(unit.clone()), own_unit.is_some());
            }
            // The only sensor of a table also goes by the heading of its values.
            if sensors.len() == 1 {
                heading.text.clone_from(&value.heading.text);
            }
            let mut column = value.clone();
            (column.heading, column.content) = (heading, ColumnContent::Numbers);
            column
        };
        let label = label.map(|index| old[index].clone());
        self.label = label.as_ref().map(|_| ColumnRef::Numbered(sensors.len() + 2));
        let columns: Vec<LogColumn> =
            [clock].into_iter().chain(sensors.iter().map(column)).chain(label).collect();
        self.layout.set_merged_columns(columns);
        self.layout.long = Some(format!(
            "with names in {} and values in {}",
            old[form.names[parts[0]]].title(),
            value.title()
        ));
    }
}

/// The fewest of the first `count` parts of their keys that tell the sensors apart.
fn naming_parts(sensors: &[LongSensor], count: usize) -> Vec<usize> {
    let distinct = |part: &usize| {
        sensors
            .iter()
            .map(|sensor| &sensor.key[*part])
            .collect::<std::collections::HashSet<_>>()
            .len()
    };
    let varying: Vec<_> = (0..count).filter(|part| distinct(part) > 1).collect();
    match varying.iter().find(|part| distinct(part) == sensors.len()) {
        Some(part) => vec![*part],
        None if varying.is_empty() => vec![0],
        None => varying,
    }
}

fn too_many_sensors() -> Error {
    Error::input(format!(
        "the long table has more than the maximum of {} sensors, or a name of over {LONGEST_NAME} bytes",
        limits::COLUMNS
    ))
    .help_by_log_key("give the column of the sensors' names as `[log] name`, or `name = false` if it has none")
}
