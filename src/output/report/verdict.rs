//! The test's particulars and its verdict, for the report and the certificate alike.

use super::digest::Digest;
use super::page::{HtmlPage, Topic};
use crate::analysis::verify::Verification;
use crate::base::error::Result;
use crate::base::text::sentence;
use crate::output::verification::{advice, map_charts, sentences, tables};
use crate::rig::Rig;

/// The report's section; nothing if the rig file has neither a test nor a `verification`.
pub fn write(
    page: &mut HtmlPage,
    rig: &Rig,
    verification: Option<&Result<Verification>>,
    digest: &Digest,
) {
    if !rig.test.0.is_empty() {
        page.section("The test");
        page.particulars(rig.test.0.iter().map(|(key, text)| (key.help, text.as_str())));
    }
    match verification {
        Some(Ok(all)) => {
            page.finding(
                Topic::Verdict,
                &format!("{}.", sentences::headline(all).trim_end_matches('.')),
            );
            page.section("Verdict");
            limits(page, all);
            rated(page, all, digest, usize::MAX);
        }
        Some(Err(error)) => page.finding(
            Topic::Verdict,
            &format!("There is no verdict. {}", sentence(&error.to_string())),
        ),
        None => {}
    }
}

/// Each limit or each unit, the rule, and what would settle whatever is open.
pub fn limits(page: &mut HtmlPage, all: &Verification) {
    if all.is_grouped {
        page.table(&tables::items(all));
        page.table(&tables::spread(all));
        page.list(all.rig.limits.iter().map(sentences::demand));
    } else {
        all.units.iter().for_each(|unit| page.table(&tables::limits(all.rig, unit)));
    }
    if !all.rig.limits.is_empty() {
        page.paragraph(&format!(
            "Decision rule: {} {}",
            sentences::rule(all.rule()),
            sentences::VERDICTS
        ));
    }
    page.list(advice::advice(all));
}

/// The rated points of a lone unit, or the conditions that several were rated at; and so many `figures` of a map.
pub fn rated(page: &mut HtmlPage, all: &Verification, digest: &Digest, figures: usize) {
    let Some(unit) = all.units.iter().find(|unit| !unit.rated.is_empty()) else { return };
    page.subsection(&match &unit.name {
        Some(name) => format!("At the rated conditions: unit {name}"),
        None => "At the rated conditions".into(),
    });
    tables::data_sheet(all.rig, unit).iter().for_each(|sheet| page.table(sheet));
    let maps = tables::map_points(all.rig, unit);
    for (name, points) in &maps {
        page.paragraph(&sentences::map_conditions(all.rig, name, points));
        page.table(&tables::map(all.rig, points));
    }
    page.list(advice::rated_notes(all).into_iter().chain(sentences::model_quality(unit)));
    for figure in map_charts(all, &digest.kept).iter().filter(|_| !maps.is_empty()).take(figures) {
        page.figure(&figure.chart, &figure.caption);
    }
}
