//! A rated or sized exchanger as results, by one model or by several side by side.

mod data_sheet;

use super::plot::stacked_svg;
use super::points::PointColumns;
use super::table::{hanging, paragraph};
use super::units::ShownUnit;
use super::{Results, Sheet, profile, working};
use crate::analysis::design::Design;
use crate::base::error::Result;
use crate::base::text::{join_and, quoted};
use crate::results::{PointColumn, Quantity as Q};
use crate::rig::Rig;

/// Those that every design has a column for, whether or not it has a value.
const ALWAYS: [Q; 10] = [
    Q::HTube,
    Q::HShell,
    Q::Area,
    Q::UClean,
    Q::UFouled,
    Q::Cleanliness,
    Q::DpTube,
    Q::DpShell,
    Q::PumpTube,
    Q::PumpShell,
];

/// In a prediction the duties are one, and the two routes to UA agree.
const REPEATS: [Q; 6] = [Q::QHot, Q::QCold, Q::Imbalance, Q::UaLmtd, Q::U, Q::HAir];

pub struct DesignResults<'a> {
    rig: &'a Rig,
    /// One for each model.
    designs: &'a [Design],
    columns: PointColumns,
    explains: bool,
}

impl<'a> DesignResults<'a> {
    /// With only the `chosen` results, if there are any; and with every step if it `explains`.
    pub fn new(
        rig: &'a Rig,
        designs: &'a [Design],
        chosen: &[String],
        explains: bool,
    ) -> Result<Self> {
        let has =
            |quantity: Q| designs.iter().any(|design| design.point.values.get(quantity).is_some());
        let measured = &rig.results;
        let wanted = |quantity: &Q| {
            measured.contains(quantity)
                || ALWAYS.contains(quantity)
                || has(*quantity)
                || (has(Q::UaRequired)
                    && matches!(quantity, Q::AreaRequired | Q::AreaRequiredClean))
        };
        let is_free = |built_in: &Q| {
            measured.iter().all(|own| !own.is_users() || own.name() != built_in.name())
        };
        let own = measured.iter().copied().filter(|quantity| quantity.is_users());
        let mut others = PointColumn::ALL.to_vec();
        others.retain(|&column| column != PointColumn::Step && !column.yields());
        let columns = PointColumns::new(
            others,
            Q::ALL.iter().copied().filter(wanted).filter(is_free).chain(own).collect(),
        );
        Ok(Self { rig, designs, columns: columns.only(rig, chosen)?, explains })
    }

    /// What was assumed for the keys that name a channel.
    pub fn warning(&self) -> Option<String> {
        let keys = &self.designs.first()?.defaulted;
        (!keys.is_empty()).then(|| format!(
            "there is no log to read {} from, so the defaults are used: 1 atm and dry air. Give constants with --set.",
            join_and(keys.iter().map(quoted))
        ))
    }

    /// The first design's temperature profiles, and its place on the F chart.
    pub fn svg(&self) -> String {
        let figures = self
            .designs
            .iter()
            .take(1)
            .flat_map(|design| profile::figures(&design.point, &design.flows()));
        stacked_svg(&figures.map(|figure| figure.chart).collect::<Vec<_>>())
    }

    /// Every result under its name.
    fn list(&self) -> String {
        let is_shown = |quantity: &Q| {
            let exists =
                self.designs.iter().any(|design| design.point.values.get(*quantity).is_some());
            let is_repeat =
                REPEATS.contains(quantity) || self.rig.as_written().exchanger.repeats(*quantity);
            self.columns.is_chosen() || (exists && !is_repeat)
        };
        let shown: Vec<_> = self.columns.quantities().iter().copied().filter(is_shown).collect();
        let unit = |quantity: &Q| ShownUnit::of_result(*quantity);
        let mut table =
            Sheet::default().left("result", shown.iter().map(|quantity| quantity.name()));
        for design in self.designs {
            let values = shown
                .iter()
                .map(|quantity| data_sheet::figure(design, *quantity, &unit(quantity), 5));
            table = table.right(
                design.model.as_deref().filter(|_| self.designs.len() > 1).unwrap_or("value"),
                values,
            );
        }
        let table = table.left("unit", shown.iter().map(|quantity| unit(quantity).symbol));
        table.left_clipped("meaning", shown.iter().map(|quantity| quantity.meaning())).render()
    }

    fn around(&self, body: &str) -> String {
        let is_alone = self.designs.len() == 1;
        let named = |design: &Design| design.model.clone().filter(|_| !is_alone);
        let whose = |design| named(design).map(|name| name + ": ").unwrap_or_default();
        let model =
            self.designs.first().and_then(|design| design.model.as_deref()).filter(|_| is_alone);
        let model = model.map(|name| format!(" Model: {name}.")).unwrap_or_default();
        let two_phase = self
            .designs
            .first()
            .filter(|_| is_alone)
            .map(Design::two_phase_models)
            .filter(|names| !names.is_empty());
        let two_phase = two_phase
            .map(|names| format!(" In two phases: {}.", join_and(names)))
            .unwrap_or_default();
        let about = paragraph(&(self.rig.as_written().description() + &model + &two_phase));
        let answers = self
            .designs
            .iter()
            .map(|design| hanging(&(whose(design) + &data_sheet::answer(design))));
        let flags = self.designs.iter().flat_map(|design| {
            let findings = design.point.findings.iter();
            findings.map(move |finding| {
                hanging(&format!("{}{}: {finding}", whose(design), finding.flag.code()))
            })
        });
        let steps = self.designs.iter().filter(|_| self.explains).map(|design| {
            let title = named(design).map(|name| format!("\nEvery step by {name}\n"));
            title.unwrap_or_default() + &working::text(&design.lines, working::exact)
        });
        let head: String = answers.chain(flags).collect();
        format!("{}{about}\n{head}\n{body}{}", paragraph(&self.rig.name), steps.collect::<String>())
    }
}

impl Results for DesignResults<'_> {
    fn text(&self) -> String {
        if self.columns.is_chosen() {
            return self.full_text();
        }
        let more = if self.explains {
            ""
        } else {
            "\nAdd --full for every result, or --explain for every step.\n"
        };
        self.around(&(data_sheet::table(self.rig, self.designs) + more))
    }

    fn full_text(&self) -> String {
        self.around(&self.list())
    }

    fn sheets(&self) -> Vec<Sheet<'_>> {
        let rows = self.designs.iter().map(|design| self.columns.cells(&design.point));
        let models = self.designs.iter().map(|design| design.model.as_deref());
        let points =
            Sheet::of_rows("points", self.columns.columns(), rows).data("model", models.clone());
        let each: Vec<_> = self.designs.iter().map(|design| working::rows(&design.lines)).collect();
        let whose =
            each.iter().zip(models).flat_map(|(steps, model)| steps.iter().map(move |_| model));
        let steps = working::sheet("steps", &each.concat()).data("model", whose);
        [points].into_iter().chain(self.explains.then_some(steps)).collect()
    }
}
