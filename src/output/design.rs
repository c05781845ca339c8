//! A rated or sized exchanger as results.

use super::points::PointColumns;
use super::table::{TextTable, hanging, paragraph};
use super::{Column, Results, Sheet};
use crate::analysis::design::Design;
use crate::base::text::{join_and, plain, quoted, significant, with_limit};
use crate::results::{Quantity as Q, typeset};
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

pub struct DesignResults<'a> {
    rig: &'a Rig,
    design: &'a Design,
    columns: PointColumns,
}

impl<'a> DesignResults<'a> {
    pub fn new(rig: &'a Rig, design: &'a Design) -> Self {
        let (measured, values) = (rig.results(), &design.point.values);
        let sized = values.get(Q::UaRequired).is_some();
        let wanted = |quantity: &Q| {
            measured.contains(quantity)
                || ALWAYS.contains(quantity)
                || values.get(*quantity).is_some()
                || (sized && matches!(quantity, Q::AreaRequired | Q::AreaRequiredClean))
        };
        Self {
            rig,
            design,
            columns: PointColumns::new(Q::ALL.iter().copied().filter(wanted).collect()),
        }
    }

    /// What was assumed for the keys that name a channel.
    pub fn warning(&self) -> Option<String> {
        let keys = &self.design.defaulted;
        (!keys.is_empty()).then(|| format!(
            "there is no log to read {} from, so the defaults are used: 1 atm and dry air. Give constants with --set.",
            join_and(keys.iter().map(quoted))
        ))
    }
}

impl Results for DesignResults<'_> {
    fn text(&self) -> String {
        let (point, exchanger) = (&self.design.point, &self.rig.setup.exchanger);
        // In a prediction the duties are one, and the two routes to UA agree.
        let repeats = [Q::QHot, Q::QCold, Q::Imbalance, Q::UaLmtd, Q::U, Q::HAir];
        let shown: Vec<_> = Q::ALL
            .iter()
            .copied()
            .filter(|quantity| point.values.get(*quantity).is_some() && !repeats.contains(quantity))
            .collect();
        let value =
            |&quantity: &Q| match (point.values.or_nan(quantity), point.limits.or_nan(quantity)) {
                (count, _) if matches!(quantity, Q::Hairpins | Q::Baffles) => plain(count, 7),
                (value, limit) if limit > 1e-7 * value.abs() => with_limit(value, limit),
                (value, _) => significant(value, 5),
            };
        let table = TextTable::default()
            .left("result", shown.iter().map(|quantity| quantity.name()))
            .right("value", shown.iter().map(value))
            .left("unit", shown.iter().map(|quantity| typeset(quantity.unit())))
            .left("meaning", shown.iter().map(|quantity| quantity.meaning()));
        let model = self.design.model.map_or(String::new(), |name| format!(" Model: {name}."));
        let flags: String = point
            .findings
            .iter()
            .map(|finding| hanging(&format!("{}: {}", finding.flag.code(), finding.note())))
            .collect();
        let about = paragraph(&format!(
            "A {} exchanger: {}.{model}",
            exchanger.kind, exchanger.arrangement
        ));
        format!(
            "{}{about}\n{}{}{flags}",
            paragraph(&self.rig.name),
            table.render(),
            if flags.is_empty() { "" } else { "\n" }
        )
    }

    fn sheets(&self) -> Vec<Sheet<'_>> {
        let columns = self.columns.columns().into_iter().chain([Column::plain("model")]).collect();
        let row =
            self.columns.cells(&self.design.point).chain([self.design.model.into()]).collect();
        vec![Sheet { name: "points", columns, rows: vec![row] }]
    }
}
