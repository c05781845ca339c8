//! A first rig file for an instrument, from what it sends.

use super::Draft;
use crate::analysis::survey::Survey;
use crate::base::error::Result;
use crate::base::text::printable;
use crate::base::units::Unit;
use crate::instrument::listen::{Overheard, OverheardField, overhear};
use crate::log::{Heading, Log, LogOptions, Timing};

/// The rows of the log that stands for the instrument. With fewer it would be a table of points.
const ROWS: usize = 40;

/// Listens to `port` for a few seconds, and drafts the rig file.
pub fn draft_for_port(port: &str) -> Result<String> {
    let heard = overhear(port)?;
    let clock =
        heard.fields.iter().enumerate().find_map(|(at, field)| Some((at, field.clock_unit()?)));
    let is_sensor = |(at, field): &(usize, &OverheardField)| {
        !field.name.is_empty() && clock.is_none_or(|(own, _)| own != *at)
    };
    let sensors: Vec<_> =
        heard.fields.iter().enumerate().filter(is_sensor).map(|(_, field)| field).collect();
    let options = LogOptions { delimiter: Some(b'\t'), ..LogOptions::default() };
    let survey =
        Survey::of(Log::from_text(port, log_text(&sensors), &options)?, Timing::Optional, |_| {})?;
    let log =
        clock.map(|(at, unit)| [("time", heard.fields[at].name.as_str()), ("time_unit", unit)]);
    let log = log.into_iter().flatten().map(|(key, text)| (key.into(), text.into())).collect();
    let text = Draft::new(&[survey]).text(&log).replacen(
        "hxrig reduce THIS-FILE LOG",
        "hxrig monitor THIS-FILE",
        1,
    );
    Ok(text + &serial_table(port, &heard))
}

/// The readings as a log, so that they are drafted for as a log's are.
fn log_text(sensors: &[&OverheardField]) -> String {
    let heading = |field: &&OverheardField| {
        let name = printable(&field.name).replace('"', "");
        let unit = field
            .unit
            .as_ref()
            .filter(|unit| Unit::parse(unit).is_ok() && Heading::parse(&name).unit.is_none());
        unit.map_or(format!("\t{name}"), |unit| format!("\t{name} [{unit}]"))
    };
    let row = |row: usize| {
        let cell = |field: &&OverheardField| {
            format!("\t{}", field.readings[row * field.readings.len() / ROWS].1)
        };
        format!("2000-01-01 00:00:{row:02}{}\n", sensors.iter().map(cell).collect::<String>())
    };
    format!(
        "arrival time{}\n{}",
        sensors.iter().map(heading).collect::<String>(),
        (0..ROWS).map(row).collect::<String>()
    )
}

fn serial_table(port: &str, heard: &Overheard) -> String {
    let mut text = format!("\n[serial]\nport = {}\n", toml::Value::from(port));
    text.extend(heard.baud.map(|baud| format!("baud = {baud}\n")));
    if !heard.is_named {
        let names: Vec<_> = heard.fields.iter().map(|field| field.name.as_str()).collect();
        text += &format!(
            "fields = {}  # in the order in which they are sent\n",
            toml::Value::from(names)
        );
    }
    text
}
