//! `hxrig report`.

use std::path::{Path, PathBuf};

use super::campaign::CampaignArgs;
use super::output_args::refuse_overwriting;
use crate::base::error::{Error, Result};
use crate::base::text::counted;
use crate::output::report::{Digest, InputFile, LogDigest, Report};
use crate::output::{console, write_whole};
use crate::reduce::Reducer;
use crate::reduce::batch::Cut;
use crate::results::Task;

#[derive(Debug, clap::Args)]
pub struct ReportArgs {
    #[command(flatten)]
    campaign: CampaignArgs,

    /// The page to write; - is standard output
    #[arg(short, long, value_name = "FILE.html")]
    output: PathBuf,
}

pub fn run(ReportArgs { campaign, output }: ReportArgs) -> Result<()> {
    let rig = campaign.rig.load(&[Task::Diagnose, Task::Wilson, Task::Compare])?;
    let reducer = Reducer::new(&rig)?;
    let paths: Vec<&Path> = campaign.inputs(&rig).collect();
    let destination = destination(&output, &paths)?;
    let mut inputs = InputFile::all(&paths)?;

    let (cut, mut digest) = (campaign.cut(), Digest::default());
    let logs = campaign.stream(&reducer, cut, Reducer::point, LogDigest::new, |points| {
        for point in points {
            digest.add(point);
        }
        Ok(())
    })?;
    inputs.iter_mut().for_each(InputFile::confirm);

    let (count, rejected) = (digest.count, digest.rejected);
    let has_time_series = cut != Cut::Rows;
    let report = Report {
        reducer: &reducer,
        digest,
        logs,
        has_time_series,
        inputs,
        options: campaign.options(),
    };
    write_whole(destination, report.html().as_bytes())?;
    if let Some(path) = destination {
        console::note(&format!(
            "Wrote {}: {}, {rejected} rejected.",
            path.display(),
            counted(count, "point")
        ));
    }
    campaign.judge(rejected)
}

/// None for standard output.
fn destination<'a>(output: &'a Path, inputs: &[&Path]) -> Result<Option<&'a Path>> {
    refuse_overwriting(output, inputs)?;
    match output.extension().map(|extension| extension.to_ascii_lowercase()) {
        Some(extension) if extension != "html" && extension != "htm" => Err(Error::input(format!(
            "a report is an HTML page, and {} is not named as one",
            output.display()
        ))
        .help("end the name in .html; a browser can print the page as a PDF")),
        _ => Ok(Some(output).filter(|path| path.as_os_str() != "-")),
    }
}
