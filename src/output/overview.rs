//! What `check` makes of a rig file, as results.

use super::table::{hanging, paragraph};
use super::verification::sentences::demand;
use super::{Results, Sheet, forecast, json, working};
use crate::analysis::forecast::Forecast;
use crate::base::list::distinct;
use crate::base::text::{join_and, quoted};
use crate::channel::Channel;
use crate::physics::thermal::Side;
use crate::results::{Detail, Line, Step, Worksheet};
use crate::rig::Rig;

pub struct Overview<'a> {
    rig: &'a Rig,
    geometry: Vec<Line>,
    forecast: Option<Forecast>,
}

impl<'a> Overview<'a> {
    pub fn new(rig: &'a Rig, forecast: Option<Forecast>) -> Self {
        let mut sheet = Worksheet::new(Detail::Steps);
        sheet.heading("Derived geometry");
        rig.as_written().exchanger.describe(&mut sheet);
        Self { rig, geometry: sheet.finish().lines, forecast }
    }

    fn steps(&self) -> impl Iterator<Item = &Step> {
        working::steps(&self.geometry).into_iter().map(|(_, step)| step)
    }

    fn channels(&self) -> Sheet<'_> {
        let all = || self.rig.channels.iter();
        let column = |own: &Channel| {
            if own.is_computed() { "(a formula)".into() } else { own.column.to_string() }
        };
        let used = |own: &Channel| {
            if own.uses.is_empty() { "nothing".into() } else { uses(own).join(", ") }
        };
        Sheet::new("channels")
            .data("name", all().map(|channel| &*channel.name))
            .headed("channel")
            .data("unit", all().map(unit))
            .data("used_for", all().map(|channel| super::Cell::List(uses(channel))))
            .left("column", all().map(column))
            .left("unit", all().map(|channel| unit(channel).unwrap_or("as in the log")))
            .left("used for", all().map(used))
    }

    fn models(&self) -> Vec<&str> {
        self.rig.as_written().exchanger.models.iter().map(|model| model.name.as_str()).collect()
    }
}

fn unit(channel: &Channel) -> Option<&str> {
    channel.unit.as_ref().map(|unit| unit.value.symbol())
}

fn uses(channel: &Channel) -> Vec<&str> {
    channel.uses.iter().map(|usage| usage.key.as_str()).collect()
}

impl Results for Overview<'_> {
    fn text(&self) -> String {
        let (Rig { name, channels, .. }, setup) = (self.rig, self.rig.as_written());
        let (exchanger, streams) = (&setup.exchanger, &setup.streams);
        let mut text = paragraph(name);
        let sides = (streams.hot.has_fluid() && streams.cold.has_fluid())
            .then(|| format!(" Hot: {}. Cold: {}.", streams.hot, streams.cold));
        text += &paragraph(&(setup.description() + &sides.unwrap_or_default()));
        if let Some(model) = exchanger.model_name() {
            let others: Vec<_> = self.models().into_iter().filter(|name| *name != model).collect();
            let others = if others.is_empty() {
                String::new()
            } else {
                format!(" It could also use {}.", join_and(others))
            };
            text += &hanging(&format!("Model: {}.{others}", model));
        }
        for other in setup.others.iter().filter(|_| setup.part.is_none()) {
            let side = |side: Side| {
                let from = other.streams[side]
                    .inputs
                    .upstream
                    .as_ref()
                    .map(|upstream| format!(", from {}", upstream.name));
                format!("{}{}", other.streams[side], from.unwrap_or_default())
            };
            let name = other.part.as_deref().unwrap_or_default();
            text += &hanging(&format!(
                "{name}: {} Hot: {}. Cold: {}.",
                other.description(),
                side(Side::Hot),
                side(Side::Cold)
            ));
        }
        if !channels.is_empty() {
            text += &format!("\n{}", self.channels().render());
        }
        text += &working::text(&self.geometry, working::readable);
        let rated = distinct(self.rig.rated.iter().map(|point| quoted(&point.name)));
        let rated = (!rated.is_empty()).then(|| format!("It is rated at {}.", join_and(rated)));
        let demands: String = rated
            .into_iter()
            .chain(self.rig.limits.iter().map(demand))
            .map(|line| hanging(&line))
            .collect();
        text += &if demands.is_empty() { demands } else { format!("\n{demands}") };
        text.extend(self.forecast.iter().map(|plan| forecast::text(self.rig, plan)));
        text + "\nThe rig file is valid.\n"
    }

    fn sheets(&self) -> Vec<Sheet<'_>> {
        let plan = self.forecast.iter().map(forecast::sheet);
        [working::sheet("geometry", &working::rows(&self.geometry)), self.channels()]
            .into_iter()
            .chain(plan)
            .collect()
    }

    fn json(&self) -> json::Object {
        let exchanger = &self.rig.as_written().exchanger;
        let units = self
            .steps()
            .filter(|step| !step.unit.is_empty())
            .map(|step| (step.name.clone(), step.unit));
        let parts = [
            ("name", self.rig.name.as_str().into()),
            ("type", exchanger.kind.into()),
            ("model", exchanger.model_name().into()),
            ("models", self.models().into()),
            ("units", units.collect()),
            ("geometry", self.steps().map(|step| (step.name.clone(), step.value)).collect()),
            ("channels", json::rows(self.channels())),
        ];
        let plan = self.forecast.iter().map(|plan| ("plan", json::rows(forecast::sheet(plan))));
        json::object(parts.into_iter().chain(plan))
    }
}
