//! A campaign's report: one HTML page that needs nothing else, and holds no date.

mod budget;
mod correlations;
mod diagnosis;
mod digest;
mod history;
mod inputs;
mod models;
mod page;
mod points;
mod rig;
mod series;

pub use digest::Digest;
use history::Envelope;
pub use inputs::InputFile;
use page::HtmlPage;

use crate::base::text::{counted, join_and};
use crate::channel::{Calibration, Sample};
use crate::reduce::Reducer;
use crate::reduce::batch::Observer;

/// What is kept of one log.
pub struct LogDigest {
    calibration: Calibration,
    pub history: Envelope,
    /// Sentences on the lines and readings that were left out.
    pub warnings: Vec<String>,
}

impl LogDigest {
    pub fn new(calibration: &Calibration) -> Self {
        Self {
            calibration: calibration.clone(),
            history: Envelope::default(),
            warnings: Vec::new(),
        }
    }
}

pub struct Report<'a> {
    pub reducer: &'a Reducer,
    pub digest: Digest,
    pub logs: Vec<LogDigest>,
    /// A table of points has none, even if its rows have times.
    pub has_time_series: bool,
    /// The rig's files, and then the logs.
    pub inputs: Vec<InputFile>,
    /// Those of the command line that change the results.
    pub options: Vec<String>,
}

impl Report<'_> {
    pub fn html(&self) -> String {
        let (rig, digest) = (self.reducer.rig(), &self.digest);
        let logs: Vec<_> = self.inputs.iter().skip(rig.files.len()).zip(&self.logs).collect();
        let mut page = HtmlPage::new(&rig.name);
        self.summary(&mut page, &logs);
        if let Some(log) = self.logs.first() {
            rig::write(&mut page, rig, &log.calibration);
        }
        if self.has_time_series {
            series::write(&mut page, rig, &logs, digest);
        }
        points::balance(&mut page, &rig.setup, digest);
        diagnosis::write(&mut page, self.reducer, digest);
        points::tables(&mut page, &rig.setup, digest);
        points::effectiveness(&mut page, &rig.setup, digest);
        correlations::write(&mut page, rig, digest);
        models::write(&mut page, rig, digest);
        budget::write(&mut page, self.reducer, digest);
        inputs::write(&mut page, &self.inputs, &self.options);
        page.finish()
    }

    fn summary(&self, page: &mut HtmlPage, logs: &[(&InputFile, &LogDigest)]) {
        let Digest { count, rejected, flags, kept, .. } = &self.digest;
        page.paragraph(&format!(
            "{}: {} accepted, {rejected} rejected. Every ± and every error bar is a 95 % limit.",
            counted(count, "point"),
            count - rejected
        ));
        let tally = flags
            .iter()
            .map(|(flag, count)| format!("{} on {}", flag.code(), counted(count, "point")));
        let flags = (!flags.is_empty()).then(|| format!("Flags: {}.", join_and(tally)));
        let sample = self.digest.is_sampled().then(|| {
            format!("The figures, fits and diagnosis use an even sample of {} points; the counts are of all.", kept.len())
        });
        let warnings = logs.iter().flat_map(|(input, log)| {
            log.warnings.iter().map(|warning| format!("{}: {warning}", input.name))
        });
        page.list(
            [
                flags,
                sample,
                self.digest.resolution.remark(self.reducer),
                self.reducer.unstated_limits(),
            ]
            .into_iter()
            .flatten()
            .chain(warnings),
        );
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
