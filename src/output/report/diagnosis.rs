//! Why the energy balance does not close, if it does not.

use super::digest::Digest;
use super::page::{HtmlPage, PageColumn, Topic};
use crate::analysis::diagnose::{Diagnosis, Suspect};
use crate::base::text::fixed;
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
    let each = |of: fn(&Suspect) -> String| diagnosis.causes.iter().map(of);
    page.table(&[
        PageColumn::key("cause", each(|suspect| suspect.fault.kind().into())),
        PageColumn::key(
            "channel",
            each(|suspect| suspect.fault.channel().unwrap_or_default().into()),
        ),
        PageColumn::numbers("size", "reading − truth", each(Suspect::shown_size)),
        PageColumn::numbers(
            "imbalance left",
            "% rms",
            each(|suspect| fixed(100.0 * suspect.unexplained, 1)),
        ),
        PageColumn::numbers(
            "would pass",
            &format!("of {}", diagnosis.points),
            each(|suspect| suspect.passing.to_string()),
        ),
        PageColumn::key(
            "plausible",
            each(|suspect| if suspect.plausible { "yes" } else { "no" }.into()),
        ),
    ]);
    let advice = diagnosis.advice();
    if !advice.is_empty() {
        page.paragraph("To separate the plausible causes:");
        page.list(advice);
    }
}
