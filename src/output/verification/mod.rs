//! A verification as results: the verdict first.

pub mod advice;
mod chart;
pub mod sentences;
pub mod tables;

pub use chart::map_charts;

use super::json::{self, Object};
use super::table::{hanging, paragraph};
use super::{Results, Sheet};
use crate::analysis::verify::{Conformity, Verification};
use crate::base::text::{printable, quoted};

pub struct VerificationResults<'a> {
    pub all: &'a Verification<'a>,
    /// Sentences that belong beside the verdict, such as on a trip.
    pub caveats: Vec<String>,
}

impl VerificationResults<'_> {
    /// Sentences on the model, the rated points and the points that were left out.
    pub fn notes(&self) -> Vec<String> {
        let quality = self
            .all
            .units
            .iter()
            .filter(|_| !self.all.is_grouped)
            .filter_map(sentences::model_quality);
        advice::rated_notes(self.all)
            .into_iter()
            .chain(quality)
            .chain(sentences::counts(self.all.counts))
            .collect()
    }

    fn page(&self, is_full: bool) -> String {
        let (all, rig) = (self.all, self.all.rig);
        let head = advice::advice(all).into_iter().chain(self.caveats.iter().cloned());
        let mut blocks = vec![format!(
            "{}\n{}",
            printable(&sentences::headline(all)),
            head.map(|line| hanging(&line)).collect::<String>()
        )];
        if all.is_grouped {
            blocks.extend([tables::items(all), tables::spread(all)].map(|sheet| sheet.render()));
        }
        if !rig.limits.is_empty() && is_full {
            blocks.push(tables::checks(all).render());
        }
        for unit in all.units.iter().filter(|_| is_full || !all.is_grouped) {
            blocks.extend(
                unit.name
                    .as_ref()
                    .filter(|_| !unit.rated.is_empty())
                    .map(|name| paragraph(&format!("Unit {}", quoted(name)))),
            );
            blocks.extend(
                (!rig.limits.is_empty() && !is_full).then(|| tables::limits(rig, unit).render()),
            );
            blocks.extend(tables::data_sheet(rig, unit).map(|sheet| sheet.render()));
            for (name, points) in tables::map_points(rig, unit) {
                blocks.push(
                    paragraph(&sentences::map_conditions(rig, name, &points))
                        + &tables::map(rig, &points).render(),
                );
            }
        }
        let rule = (!rig.limits.is_empty()).then(|| sentences::rule(all.rule()).to_owned());
        blocks.push(rule.into_iter().chain(self.notes()).map(|line| hanging(&line)).collect());
        blocks.retain(|block| !block.is_empty());
        blocks.join("\n")
    }
}

impl Results for VerificationResults<'_> {
    fn text(&self) -> String {
        self.page(false)
    }

    fn full_text(&self) -> String {
        self.page(true)
    }

    fn sheets(&self) -> Vec<Sheet<'_>> {
        let mut sheets =
            vec![tables::checks(self.all), tables::rated(self.all), tables::items(self.all)];
        if self.all.rig.limits.is_empty() {
            sheets.swap(0, 1);
        }
        sheets.into_iter().chain(self.all.is_grouped.then(|| tables::spread(self.all))).collect()
    }

    fn json(&self) -> Object {
        let all = self.all;
        let share = all.verdict().map(|_| all.conforming() as f64 / all.units.len() as f64);
        let mut whole = json::object([
            ("verdict", all.verdict().map(Conformity::code).into()),
            ("rule", all.rule().name().into()),
            ("yield", share.into()),
        ]);
        whole.extend(json::sheets(self.sheets()));
        whole.insert("notes".into(), [self.caveats.clone(), self.notes()].concat().into());
        whole
    }
}
