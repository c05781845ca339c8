//! Why the energy balance does not close, if it does not.

use super::digest::Digest;
use super::page::{HtmlPage, Topic};
use crate::analysis::diagnose::Diagnosis;
use crate::output::diagnosis::causes;
use crate::reduce::Reducer;

pub fn write(page: &mut HtmlPage, reducer: &Reducer, digest: &Digest) {
    page.subsection("Diagnosis");
    let diagnosis = match Diagnosis::new(reducer, &digest.kept) {
        Ok(diagnosis) => diagnosis,
        Err(error) => return page.paragraph(&format!("None can be made: {error}.")),
    };
    for finding in &diagnosis.findings() {
        page.paragraph(finding);
    }
    if !diagnosis.needs_cause {
        return;
    }
    if let Some(leading) = diagnosis.leading() {
        let topic = if digest.rejected > 0 { Topic::Rejection } else { Topic::Caution };
        page.finding(
            topic,
            &format!(
                "The likeliest cause of the imbalance: {}.",
                leading.fault.describe(leading.size)
            ),
        );
    }
    page.table(&causes(&diagnosis));
    let advice = diagnosis.advice();
    if !advice.is_empty() {
        page.paragraph("To separate the plausible causes:");
        page.list(advice);
    }
}
