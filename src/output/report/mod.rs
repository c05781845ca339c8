//! A campaign's report: one HTML page that needs nothing else, and holds no date.

mod budget;
mod certificate;
mod correlations;
mod diagnosis;
mod digest;
mod exchanger;
mod findings;
mod history;
mod inputs;
mod models;
mod page;
mod points;
mod rig;
mod series;
mod stations;
mod verdict;

pub use certificate::Certificate;
pub use digest::Digest;
pub use exchanger::PartDigest;
use history::ExtremeTrack;
pub use inputs::InputFile;
use page::{HtmlPage, Topic};

use crate::analysis::verify::Verification;
use crate::base::error::Result;
use crate::base::keys::Task;
use crate::channel::{Conversion, Sample};
use crate::reduce::Reducer;
use crate::reduce::batch::Observer;
use crate::rig::StrayLabels;

/// What is kept of one log.
pub struct LogDigest {
    conversion: Conversion,
    pub history: ExtremeTrack,
    /// Sentences on the lines and readings that were left out.
    pub warnings: Vec<String>,
}

impl LogDigest {
    pub fn new(conversion: &Conversion) -> Self {
        Self {
            conversion: conversion.clone(),
            history: ExtremeTrack::default(),
            warnings: Vec::new(),
        }
    }
}

pub struct Report<'a> {
    pub reducer: &'a Reducer,
    /// How the plan ended that took the points, if one did.
    pub plan_ending: Option<String>,
    /// None unless the rig has limits or rated points.
    pub verification: Option<&'a Result<Verification<'a>>>,
    pub digest: Digest,
    pub parts: Vec<PartDigest>,
    pub logs: Vec<LogDigest>,
    /// A table of points has none, even if its rows have times.
    pub has_time_series: bool,
    /// The rig's files, so many logs, and then their notes.
    pub inputs: Vec<InputFile>,
    pub log_count: usize,
    /// Those of the command line that change the results.
    pub options: Vec<String>,
}

impl Report<'_> {
    pub fn html(&self) -> String {
        let (rig, digest) = (self.reducer.rig(), &self.digest);
        let files = &self.inputs[rig.files.len()..][..self.log_count];
        let joined = (files.len() > self.logs.len()).then(|| InputFile::joined(files));
        let logs: Vec<_> = joined.iter().chain(files).zip(&self.logs).collect();
        let mut page = HtmlPage::new(&rig.name);
        self.plan_ending.iter().for_each(|ending| page.finding(Topic::Plan, ending));
        findings::write(&mut page, rig, digest);
        verdict::write(&mut page, rig, self.verification, digest);
        exchanger::write(&mut page, self.reducer, digest);
        points::excluded(&mut page, digest);
        budget::write(&mut page, self.reducer, digest);
        self.parts.iter().for_each(|part| part.write(&mut page));
        if let Some(log) = self.logs.first() {
            rig::write(&mut page, rig, &log.conversion);
        }
        if self.has_time_series {
            series::write(&mut page, rig, &logs, digest);
        }
        self.cautions(&mut page, &logs);
        inputs::write(&mut page, &self.inputs, &self.options);
        page.finish()
    }

    fn cautions(&self, page: &mut HtmlPage, logs: &[(&InputFile, &LogDigest)]) {
        let digest = &self.digest;
        let (reducer, rig, mut strays) = (self.reducer, self.reducer.rig(), StrayLabels::default());
        let remarks =
            digest.resolution.remark(reducer).into_iter().chain(reducer.unstated_uncertainties());
        remarks.for_each(|remark| page.finding(Topic::Uncertainty, &remark));
        for point in digest.listed.iter().chain(&digest.kept) {
            strays.see(&rig.cases, point.plateau.label.as_deref());
        }
        let of_rig = rig
            .cautions(&[Task::Reduce, Task::Compare])
            .into_iter()
            .chain(strays.warning(&rig.cases));
        let sample = digest.is_sampled().then(|| {
            format!("The figures, fits and diagnosis use an even sample of {} points; the counts are of all.", digest.kept.len())
        });
        let warnings = logs.iter().flat_map(|(input, log)| {
            log.warnings.iter().map(|warning| format!("{}: {warning}", input.name))
        });
        of_rig
            .chain(sample)
            .chain(warnings)
            .for_each(|caution| page.finding(Topic::Caution, &caution));
    }
}

impl Observer for LogDigest {
    fn see(&mut self, sample: &Sample) {
        self.history.record(sample.time, sample.readings);
    }

    fn end(&mut self, warnings: &[String]) {
        self.warnings = warnings.to_vec();
    }
}
