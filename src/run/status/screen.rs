//! A run's status, as results.

use super::RunCondition;
use super::folder::{FolderStatus, LONGEST_SILENCE};
use crate::base::text::{
    ABSENT, clipped, counted, elapsed, printable, quoted, rounded_up, significant, wrapped,
};
use crate::output::table::width;
use crate::output::{Cell, Results, Sheet, json};

/// More channels than these would not fit on one screen.
const MOST_CHANNELS: usize = 24;

impl RunCondition {
    fn word(self) -> &'static str {
        match self {
            Self::Running => "running",
            Self::Ended => "ended",
            Self::Tripped => "tripped",
            Self::Unsafe => "unsafe",
            Self::Dead => "dead",
        }
    }
}

impl FolderStatus {
    /// The answer, and whatever the user must act on.
    fn opening(&self) -> Vec<String> {
        let status = &self.status;
        let is_stalled = self.is_alive && self.age >= LONGEST_SILENCE;
        let stalled = is_stalled
            .then(|| "CHECK THE RIG: hxrig is there, but is not writing its status.".into());
        let alarms = status.alarms.iter().map(|alarm| format!("ALARM: {alarm}"));
        let headline = format!("{}. {}", status.state.word().to_uppercase(), status.message);
        [headline].into_iter().chain(self.warning()).chain(stalled).chain(alarms).collect()
    }

    fn particulars(&self) -> Vec<String> {
        let (status, age) = (&self.status, elapsed(self.age as f64));
        let source =
            if status.source.is_empty() { String::new() } else { format!(" ({})", status.source) };
        let mut lines =
            vec![format!("{}{source}, in {}, as of {age} ago", status.rig, self.folder.display())];
        lines.extend((status.samples > 0).then(|| {
            format!(
                "{} ({} accepted) from {} in {}",
                counted(status.points, "point"),
                status.accepted,
                counted(status.samples, "sample"),
                elapsed(status.elapsed)
            )
        }));
        if let Some((plan, left)) = status.plan.as_ref().and_then(|plan| Some((plan, plan.left?))) {
            lines.push(format!(
                "{} of {} done, and about {} to go",
                plan.done,
                counted(plan.steps, "step"),
                elapsed(rounded_up(left))
            ));
        } else {
            lines.extend(
                status.outputs.iter().map(|own| format!("{} {}", quoted(&own.name), own.message)),
            );
        }
        lines
    }

    fn readings(&self) -> Vec<String> {
        let channels = &self.status.channels[..self.status.channels.len().min(MOST_CHANNELS)];
        let names = channels.iter().map(|own| own.name.chars().count().min(20)).max().unwrap_or(0);
        let cells: Vec<_> = channels
            .iter()
            .map(|own| {
                let value = own.value.map_or(ABSENT.into(), |value| significant(value, 4));
                format!("{:names$} {value:>8} {:9}", clipped(&own.name, 20), own.unit)
            })
            .collect();
        cells
            .chunks((width() / (names + 20)).max(1))
            .map(|row| row.join(" ").trim_end().into())
            .collect()
    }
}

impl Results for FolderStatus {
    fn text(&self) -> String {
        let line = |text: &str| printable(&text.replace('\n', " ")).into_owned();
        let prose = |lines: Vec<String>| {
            lines.iter().map(|text| wrapped(&line(text), width(), "")).collect()
        };
        let rows = |lines: &[String]| {
            lines.iter().map(|text| clipped(&line(text), width() - 1).into_owned()).collect()
        };
        let parts: [Vec<String>; 4] = [
            prose(self.opening()),
            prose(self.particulars()),
            rows(&self.readings()),
            rows(&self.status.events),
        ];
        let parts = parts.iter().filter(|part| !part.is_empty());
        parts
            .map(|part| {
                part.iter().map(|text| format!("{}\n", text.trim_end())).collect::<String>()
            })
            .collect::<Vec<_>>()
            .join("\n")
    }

    fn sheets(&self) -> Vec<Sheet<'_>> {
        let status = &self.status;
        let row = vec![
            status.state.word().into(),
            status.message.as_str().into(),
            self.may_be_on().join(" ").into(),
            self.folder.display().to_string().into(),
            Cell::Count(self.age as u64),
        ];
        vec![Sheet::of_rows(
            "status",
            ["state", "message", "may_be_on", "folder", "age"],
            [row].into_iter(),
        )]
    }

    fn json(&self) -> json::Object {
        let mut object = match serde_json::to_value(&self.status) {
            Ok(serde_json::Value::Object(object)) => object,
            _ => json::Object::new(),
        };
        object.insert("may_be_on".into(), self.may_be_on().into());
        object.insert("folder".into(), self.folder.display().to_string().into());
        object.insert("age".into(), self.age.into());
        object
    }
}
