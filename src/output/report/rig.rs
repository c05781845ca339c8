//! The rig and its instruments, in the rig file's own words.

use toml::{Table, Value};

use super::page::HtmlPage;
use crate::base::list::distinct;
use crate::base::text::{plain, quoted};
use crate::channel::{Channel, ChannelId, Conversion, Role};
use crate::output::calibration::with_corrections;
use crate::output::{Sheet, working};
use crate::physics::thermal::Side;
use crate::results::{Detail, Worksheet, typeset};
use crate::rig::{Duty, Rig, Setup};

pub fn write(page: &mut HtmlPage, rig: &Rig, conversion: &Conversion) {
    let file = rig.resolved();
    page.section("The rig");
    let usual = account(rig.as_written());
    page.paragraph(&usual);
    page.list(rig.cases.iter().filter_map(|case| {
        let own = Some(account(&case.setup)).filter(|own| *own != usual)?;
        Some(format!("In the case {}: {own}", quoted(case.setup.case.as_ref()?)))
    }));
    let own = own_table(rig, &file);
    streams(page, own);
    sources(page, rig);
    let room = ["ambient_pressure", "ambient_temperature"]
        .into_iter()
        .filter_map(|key| Some((key.to_owned(), shown(file.get(key)?))));
    for (title, keys) in [
        ("Exchanger", flattened(own, "exchanger")),
        ("Room", room.collect()),
        ("The rig file's own results", flattened(&file, "results")),
        ("Settings for each label", flattened(&file, "cases")),
        ("The rig file's own models", flattened(&file, "models")),
        ("Steadiness", flattened(&file, "steady")),
    ] {
        as_given(page, title, &keys);
    }
    instruments(page, rig, &file, conversion);
    calibrations(page, rig, &file);
    geometry(page, rig);
}

/// What the rig file says of the one part that `rig` has in hand.
pub fn keys_of_part(page: &mut HtmlPage, rig: &Rig) {
    let file = rig.resolved();
    streams(page, own_table(rig, &file));
    sources(page, rig);
    as_given(page, "Exchanger", &flattened(own_table(rig, &file), "exchanger"));
    geometry(page, rig);
}

/// The table that describes the exchanger in hand.
fn own_table<'a>(rig: &Rig, file: &'a Table) -> &'a Table {
    let part = rig.as_written().part.as_ref();
    part.and_then(|part| file.get("parts")?.get(part)?.as_table()).unwrap_or(file)
}

fn sources(page: &mut HtmlPage, rig: &Rig) {
    let streams = Side::BOTH.into_iter().map(|side| &rig.as_written().streams[side]);
    page.list(streams.filter(|stream| stream.has_fluid()).map(|stream| {
        format!("The {} stream's properties are from {}.", stream.side(), stream.fluid().source())
    }));
}

fn as_given(page: &mut HtmlPage, title: &str, keys: &[(String, String)]) {
    if !keys.is_empty() {
        page.subsection(title);
        let sheet = Sheet::default().left("key", keys.iter().map(|(key, _)| key));
        page.table(&sheet.left("as given", keys.iter().map(|(_, text)| text)));
    }
}

/// Both sides' keys, side by side.
fn streams(page: &mut HtmlPage, file: &Table) {
    let sides = Side::BOTH.map(|side| flattened(file, side.name()));
    let keys = distinct(sides.iter().flatten().map(|(key, _)| key.as_str()));
    let column = |given: &[(String, String)]| {
        let value =
            |key: &&str| given.iter().find(|(known, _)| known == key).map(|(_, text)| text.clone());
        keys.iter().map(|key| value(key).unwrap_or_default()).collect::<Vec<_>>()
    };
    if keys.is_empty() {
        return;
    }
    page.subsection("Sides");
    page.table(
        &Sheet::default()
            .names("key", keys.iter().copied())
            .left("hot", column(&sides[0]))
            .left("cold", column(&sides[1])),
    );
}

/// Every value in the `name`d table, with its dotted key.
fn flattened(table: &Table, name: &str) -> Vec<(String, String)> {
    let Some(Value::Table(inner)) = table.get(name) else {
        return Vec::new();
    };
    let rows = inner.iter().flat_map(|(key, value)| match value {
        Value::Table(_) => flattened(inner, key)
            .into_iter()
            .map(|(rest, text)| (format!("{key}.{rest}"), text))
            .collect(),
        _ => vec![(key.clone(), shown(value))],
    });
    rows.collect()
}

/// What the setup is, and by what rule its points are accepted.
pub fn account(setup: &Setup) -> String {
    let (accept, what) = (setup.accept, setup.description());
    if !setup.has_balance() {
        return what;
    }
    let duty = match accept.duty {
        Duty::Mean => "the mean of the two duties",
        Duty::Weighted => "both duties, each weighted by its uncertainty",
        Duty::Hot => "the hot stream's duty",
        Duty::Cold => "the cold stream's duty",
    };
    let limit = plain(100.0 * accept.balance, 3);
    format!(
        "{what} A point is accepted if its duties differ by less than {limit} % of their mean. Results use {duty}."
    )
}

fn stated_uncertainty(channel: &Channel, file: &Table) -> String {
    match file.get("channels").and_then(|all| all.get(&channel.name)?.get("uncertainty")) {
        _ if channel.calibration.is_some() => "from its calibration".to_owned(),
        Some(limit) => shown(limit),
        None if channel.has_role(Role::Count) => String::new(),
        None if channel.is_computed() => "from its formula".to_owned(),
        None => "not stated".to_owned(),
    }
}

/// Each instrument in use, as a certificate lists it.
pub fn nameplates(page: &mut HtmlPage, rig: &Rig) {
    let (file, all) = (rig.resolved(), || {
        rig.channels.iter().filter(|channel| !channel.uses.is_empty() && !channel.is_computed())
    });
    let given = |channel: &Channel, keys: &[&str]| {
        let value = |key: &&str| {
            file.get("channels")?.get(&channel.name)?.get("instrument")?.get(key).map(shown)
        };
        keys.iter().filter_map(value).collect::<Vec<_>>().join(" ")
    };
    let sheet = Sheet::default().names("channel", all().map(|channel| &channel.name));
    let columns: [(&str, &[&str]); 5] = [
        ("instrument", &["maker", "model"]),
        ("serial number", &["serial_number"]),
        ("certificate", &["certificate"]),
        ("calibrated", &["calibrated"]),
        ("due", &["due"]),
    ];
    let sheet = columns.into_iter().fold(sheet, |sheet, (heading, keys)| {
        sheet.left(heading, all().map(|channel| given(channel, keys)))
    });
    page.table(
        &sheet.left("95 % uncertainty", all().map(|channel| stated_uncertainty(channel, &file))),
    );
    references(page, &file);
}

fn instruments(page: &mut HtmlPage, rig: &Rig, file: &Table, conversion: &Conversion) {
    const SHOWN_APART: [&str; 3] = ["unit", "uncertainty", "instrument"];
    if rig.channels.is_empty() {
        return;
    }
    let keys = |channel: &Channel| file.get("channels")?.get(&channel.name)?.as_table();
    let limit = |channel: &Channel| stated_uncertainty(channel, file);
    let others = |channel: &Channel| {
        let others = keys(channel).into_iter().flatten();
        entries(others.filter(|(key, _)| !SHOWN_APART.contains(&key.as_str())))
    };
    let uses = |channel: &Channel| {
        channel.uses.iter().map(|usage| usage.key.as_str()).collect::<Vec<_>>().join(", ")
    };
    let units =
        (0..rig.channels.len()).map(|index| typeset(conversion.unit(ChannelId(index)).symbol()));
    page.subsection("Instruments");
    page.table(
        &Sheet::default()
            .names("channel", rig.channels.iter().map(|channel| &channel.name))
            .names("used as", rig.channels.iter().map(uses))
            .left("unit", units)
            .left("95 % uncertainty", rig.channels.iter().map(limit))
            .left(
                "instrument",
                rig.channels.iter().map(|channel| {
                    keys(channel)
                        .and_then(|keys| keys.get("instrument"))
                        .map(shown)
                        .unwrap_or_default()
                }),
            )
            .left("also", rig.channels.iter().map(others)),
    );
}

/// The corrections that were added to the readings, and what they were found against.
fn calibrations(page: &mut HtmlPage, rig: &Rig, file: &Table) {
    let all: Vec<_> = rig
        .channels
        .iter()
        .filter_map(|channel| Some((&channel.name, channel.calibration.as_ref()?)))
        .collect();
    if all.is_empty() {
        return;
    }
    page.subsection("Calibration");
    page.paragraph("These corrections are added to the readings. Their ± leaves out the reference's error, which the channels of one calibration share.");
    let sheet = Sheet::default()
        .names("channel", all.iter().map(|(name, _)| name))
        .left("calibration", all.iter().map(|(_, own)| &own.run.title));
    page.table(&with_corrections(
        sheet,
        &all.iter().map(|(_, own)| (&own.curve, &own.unit.value)).collect::<Vec<_>>(),
    ));
    references(page, file);
}

/// What each calibration was made against.
fn references(page: &mut HtmlPage, file: &Table) {
    let files = file.get("calibration").and_then(Value::as_array).into_iter().flatten();
    page.list(files.filter_map(|file| {
        let about =
            file.get("reference")?.as_table()?.iter().filter(|(key, _)| {
                ["channel", "uncertainty", "instrument"].contains(&key.as_str())
            });
        let date = file.get("date").map(|date| format!(" on {}", shown(date))).unwrap_or_default();
        Some(format!(
            "{} was made{date} against this reference: {}.",
            shown(file.get("name")?),
            entries(about)
        ))
    }));
}

fn geometry(page: &mut HtmlPage, rig: &Rig) {
    let mut sheet = Worksheet::new(Detail::Steps);
    rig.as_written().exchanger.describe(&mut sheet);
    let lines = sheet.finish().lines;
    let steps: Vec<_> = working::steps(&lines).into_iter().map(|(_, step)| step).collect();
    if !steps.is_empty() {
        page.subsection("Derived geometry");
        page.table(
            &Sheet::default()
                .names("quantity", steps.iter().map(|step| &step.name))
                .names("value", steps.iter().map(|step| working::readable(step)))
                .left("from", steps.iter().map(|step| &step.equation)),
        );
    }
}

fn shown(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Array(items) if items.iter().any(Value::is_table) => {
            items.iter().map(|item| format!("({})", shown(item))).collect::<Vec<_>>().join(" ")
        }
        Value::Array(items) => items.iter().map(shown).collect::<Vec<_>>().join(", "),
        Value::Table(table) => entries(table.iter()),
        other => other.to_string(),
    }
}

fn entries<'a>(entries: impl Iterator<Item = (&'a String, &'a Value)>) -> String {
    let entry = |(key, value): (&String, &Value)| match value {
        Value::Table(_) => format!("{key}\u{a0}=\u{a0}({})", shown(value)),
        _ => format!("{key}\u{a0}=\u{a0}{}", shown(value)),
    };
    entries.map(entry).collect::<Vec<_>>().join("; ")
}
