//! `hxrig report`.

use std::path::{Path, PathBuf};

use super::campaign::{CampaignArgs, CutArgs};
use super::output_args::refuse_overwriting;
use super::rig_args::{PartArgs, RigArgs};
use crate::analysis::verify::{Verifier, ready_to_model};
use crate::base::error::{Error, Result};
use crate::base::keys::Task;
use crate::base::text::counted;
use crate::output::report::{Digest, InputFile, LogDigest, PartDigest, Report};
use crate::output::verification::sentences;
use crate::output::{console, write_whole};
use crate::reduce::Reducer;
use crate::reduce::batch::Cut;
use crate::rig::Rig;
use crate::run::campaign::{CampaignRecord, stored_points};
use crate::run::folder::{RAW, RIG};
use crate::run::status::FolderStatus;

#[derive(Debug, clap::Args)]
pub struct ReportArgs {
    #[command(flatten)]
    campaign: CampaignArgs,

    /// The page to write; - is standard output
    #[arg(short, long, value_name = "FILE.html")]
    output: PathBuf,
}

pub fn run(ReportArgs { campaign, output }: ReportArgs) -> Result<()> {
    let rig = campaign.load(&[Task::Diagnose, Task::Wilson, Task::Compare, Task::Verify])?;
    let ending =
        campaign.logs.iter().rev().find_map(|log| FolderStatus::of_log(log)?.plan_ending());
    write(rig, &campaign, ending, &output).map(drop)
}

/// Writes `report.html` in the last of a plan's `folders`, from the points of them all.
///
/// Returns a sentence, if those miss a limit on measured points.
pub(super) fn of_campaign(folders: &[PathBuf]) -> Result<Option<String>> {
    let (mut logs, mut is_any_kept) = (Vec::new(), false);
    for folder in folders {
        let points = stored_points(folder)?;
        logs.extend((!points.is_empty()).then(|| folder.join(RAW)));
        is_any_kept |= points.iter().any(|point| !point.is_excluded());
    }
    let Some(folder) = folders.last().filter(|_| is_any_kept) else {
        console::note("There is no report, since there is no point.");
        return Ok(None);
    };
    let rig = PartArgs { file: RigArgs { rig: folder.join(RIG), set: Vec::new() }, part: None };
    let campaign = CampaignArgs { rig, logs, cutting: CutArgs::default(), condition: None };
    let mut rig = campaign.load_quietly()?;
    if CampaignRecord::read(folder)?.is_simulated {
        rig.name += " (simulated)";
    }
    let ending = FolderStatus::of_log(&folder.join(RAW)).and_then(|run| run.plan_ending());
    write(rig, &campaign, ending, &folder.join("report.html"))
}

/// Returns a sentence, if the points miss a limit on measured points.
fn write(
    rig: Rig,
    campaign: &CampaignArgs,
    plan_ending: Option<String>,
    output: &Path,
) -> Result<Option<String>> {
    let rig = &if rig.rated.is_empty() { rig } else { ready_to_model(rig)? };
    let is_verified = !rig.rated.is_empty() || !rig.limits.is_empty();
    let mut verifier = is_verified.then(|| Verifier::new(rig, None)).transpose()?;
    let reducer = Reducer::new(rig)?;
    let paths = campaign.inputs(rig);
    let paths: Vec<&Path> = paths.iter().map(PathBuf::as_path).collect();
    let destination = destination(output, &paths)?;
    let mut inputs = InputFile::all(&paths)?;

    let mut parts = PartDigest::all(rig)?;
    let (cut, mut digest) = (campaign.cut(rig), Digest::default());
    let logs = campaign.stream(&reducer, cut, Reducer::point, LogDigest::new, |points| {
        for point in points {
            verifier.iter_mut().for_each(|verifier| verifier.add(&point));
            parts.iter_mut().for_each(|part| part.add(&point));
            digest.add(point);
        }
        Ok(())
    })?;
    inputs.iter_mut().for_each(InputFile::confirm);

    let (count, rejected, excluded) = (digest.count, digest.rejected, digest.excluded());
    let has_time_series = cut != Cut::Rows;
    let missed =
        verifier.as_ref().and_then(Verifier::missed).map(|check| sentences::finding(rig, &check));
    let verification = verifier.map(Verifier::finish);
    let report = Report {
        verification: verification.as_ref(),
        reducer: &reducer,
        plan_ending,
        digest,
        parts,
        logs,
        has_time_series,
        inputs,
        log_count: campaign.logs.len(),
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
    campaign.judge(rejected - excluded).map(|()| missed)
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
