//! `hxrig verify`.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::campaign::CampaignArgs;
use super::output_args::OutputArgs;
use super::rig_args::warned;
use crate::analysis::verify::{Verification, Verifier, ready_to_model};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::keys::Task;
use crate::base::list::distinct;
use crate::base::text::{counted, quoted, some_of};
use crate::channel::Sample;
use crate::log::name_of;
use crate::output::fits::model_table;
use crate::output::plot::stacked_svg;
use crate::output::report::{Certificate, Digest, InputFile};
use crate::output::verification::{VerificationResults, advice, map_charts, sentences};
use crate::output::{console, write_whole};
use crate::reduce::batch::{Observer, PointFilter};
use crate::reduce::{Point, Reducer};
use crate::results::PointColumn;
use crate::rig::Rig;
use crate::run::status::FolderStatus;

const DETAILS: &str = "Judges each of the rig file's [[limits]]: at the measured points, or at a [rated] one, to which \
the unit's own model carries the test. It exits with 1 unless every limit is met.

-o FILE.html saves a certificate, and -o FILE.svg the map; the verdict is still printed.";

#[derive(Debug, clap::Args)]
#[command(after_help = DETAILS)]
pub struct VerifyArgs {
    #[command(flatten)]
    campaign: CampaignArgs,

    /// Judge each label, or each log, as a unit of its own
    #[arg(long, value_enum, value_name = "label|log")]
    by: Option<UnitsBy>,

    /// Print the unit's own model as a [models.NAME] table, to append to its rig file, and judge nothing
    #[arg(long, value_name = "NAME", conflicts_with_all = ["format", "output", "by"])]
    as_model: Option<String>,

    #[command(flatten)]
    output: OutputArgs,
}

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
enum UnitsBy {
    Label,
    Log,
}

/// The labels of one log, in their order, whether or not they give a point.
#[derive(Default)]
struct SeenLabels(Vec<String>, HashSet<String>);

impl Observer for SeenLabels {
    fn see(&mut self, sample: &Sample) {
        const MOST: usize = 100_000;
        if let Some(label) = sample
            .label
            .map(str::trim)
            .filter(|label| !label.is_empty() && !self.1.contains(*label) && self.0.len() < MOST)
        {
            self.0.push(label.into());
            self.1.insert(label.into());
        }
    }
}

pub fn run(mut args: VerifyArgs) -> Result<()> {
    let rig = args.load()?;
    let paths = args.campaign.inputs(&rig);
    let (plot, certificate) =
        (args.output.take_plot(&paths)?, args.output.take_file("html", &paths)?);
    let target = args.output.target(&paths)?;
    if plot.is_some() && rig.rated.is_empty() {
        return Err(Error::input("there is no rated point to draw")
            .help("add a [rated.map] with a `grid`; docs/verify.md has one"));
    }
    let listed: Vec<_> =
        paths.iter().filter(|_| certificate.is_some()).map(PathBuf::as_path).collect();
    let (mut inputs, options, reducer) =
        (InputFile::all(&listed)?, args.options(), Reducer::new(&rig)?);
    let (verifier, digest) = args.read(&reducer)?;
    if let Some(name) = &args.as_model {
        let (model, counts) = verifier.model()?;
        sentences::counts(counts).iter().for_each(|note| console::note(note));
        model.reservations().iter().for_each(|own| console::warn(&advice::reservation(own)));
        write_whole(None, model_table(name, &model.table(&rig)).as_bytes())?;
        return args.campaign.judge(counts.rejected - counts.excluded);
    }
    let all = verifier.finish()?;
    let (is_simulated, caveats) = caveats(&reducer, &args.campaign.logs);
    if let Some(path) = plot {
        let charts: Vec<_> =
            map_charts(&all, &digest.kept).into_iter().map(|figure| figure.chart).collect();
        write_whole(Some(&path), stacked_svg(&charts).as_bytes())?;
    }
    if let Some(path) = certificate {
        inputs.iter_mut().for_each(InputFile::confirm);
        let page = Certificate {
            all: &all,
            digest: &digest,
            caveats: &caveats,
            is_simulated,
            inputs: &inputs,
            options: &options,
        };
        write_whole(Some(&path), page.html().as_bytes())?;
        if rig.test.0.is_empty() {
            console::note(
                "The certificate does not say who tested for whom: add a [test] table to the rig file.",
            );
        }
    }
    // The verdict is the exit status, whether or not anything is still reading it.
    let written = target.write(&VerificationResults { all: &all, caveats });
    let outcome =
        outcome(&all).and_then(|()| args.campaign.judge(all.counts.rejected - all.counts.excluded));
    match written {
        Err(error) if error.kind() != ErrorKind::ClosedPipe => Err(error),
        _ => outcome,
    }
}

fn outcome(all: &Verification) -> Result<()> {
    match all.verdict().filter(|verdict| !verdict.satisfies(all.rule())) {
        Some(verdict) => Err(Error::nothing(format!("the verdict is {}", quoted(verdict.code())))),
        None => Ok(()),
    }
}

/// Whether any log is of a simulated run; and sentences on that, on any plan that fell short, and on any error left out.
fn caveats(reducer: &Reducer, logs: &[PathBuf]) -> (bool, Vec<String>) {
    let runs: Vec<_> = logs.iter().filter_map(|log| FolderStatus::of_log(log)).collect();
    let is_simulated = runs.iter().any(|run| run.status.is_simulated());
    let short = runs.iter().filter(|run| run.fell_short()).filter_map(|run| {
        let name = run.folder.file_name().map_or(Path::new("."), Path::new).display();
        Some(format!("Run {name}: {}", run.plan_ending()?))
    });
    let simulated = is_simulated.then(|| "These readings are simulated.".to_owned());
    (
        is_simulated,
        simulated
            .into_iter()
            .chain(short)
            .chain(reducer.rig().left_out.said(true))
            .chain(reducer.unstated_uncertainties())
            .collect(),
    )
}

impl VerifyArgs {
    fn load(&self) -> Result<Rig> {
        let rig = self.campaign.load_quietly()?;
        if self.by == Some(UnitsBy::Label) && rig.log.label.is_none() {
            return Err(Error::input(
                "--by label needs a column of labels, and the rig file names none",
            )
            .help("name it in the rig file, as in [log] label = \"Serial\""));
        }
        if self.by == Some(UnitsBy::Log) && self.campaign.is_joined() {
            return Err(Error::input(
                "--join makes one run of the logs, so they are not units of their own",
            )
            .help("leave out --by log"));
        }
        if rig.left_out.has_rated() {
            rig.as_written().require_both_sides("a rated point")?;
        }
        if rig.rated.is_empty() && self.as_model.is_none() {
            return warned(rig, &[Task::Reduce]);
        }
        rig.as_written().require_both_sides("a model of the unit")?;
        warned(ready_to_model(rig)?, &[Task::Verify])
    }

    fn options(&self) -> Vec<String> {
        let by = self
            .by
            .map(|by| if by == UnitsBy::Label { "--by label".into() } else { "--by log".into() });
        self.campaign.options().into_iter().chain(by).collect()
    }

    /// A unit that gave no point is untested, unless `--where` leaves it out.
    fn read<'a>(&mut self, reducer: &'a Reducer) -> Result<(Verifier<'a>, Digest)> {
        let by = self
            .by
            .map(|by| if by == UnitsBy::Label { PointColumn::Label } else { PointColumn::Source });
        let (mut verifier, mut digest) = (Verifier::new(reducer.rig(), by)?, Digest::default());
        let mut filter = self
            .campaign
            .condition
            .take()
            .map(|text| PointFilter::new(reducer, &text))
            .transpose()?;
        let mut with_points = HashSet::new();
        let take = |mut points: Vec<Point>| {
            with_points.extend(points.iter().filter_map(|point| verifier.name_of(point)));
            filter.iter_mut().for_each(|filter| filter.retain(&mut points));
            for point in points {
                verifier.add(&point);
                digest.add(point);
            }
            Ok(())
        };
        let campaign = &self.campaign;
        let logs = campaign.stream(
            reducer,
            campaign.cut(reducer.rig()),
            Reducer::point,
            |_| SeenLabels::default(),
            take,
        )?;
        let names: Vec<_> = match self.by {
            Some(UnitsBy::Label) => logs.into_iter().flat_map(|labels| labels.0).collect(),
            Some(UnitsBy::Log) => campaign.logs.iter().map(|log| name_of(log)).collect(),
            None => Vec::new(),
        };
        let is_left_out = |name: &String| {
            let rules_out =
                |(filter, by): (&PointFilter, PointColumn)| filter.condition.rules_out(by, name);
            with_points.contains(name) || filter.as_ref().zip(by).is_some_and(rules_out)
        };
        names.iter().filter(|name| !is_left_out(name)).for_each(|name| verifier.expect(name));
        let unjudged = distinct(names.iter().filter(|name| !verifier.has(name)));
        filter
            .map(PointFilter::finish)
            .transpose()?
            .iter()
            .flatten()
            .for_each(|note| console::note(note));
        if !unjudged.is_empty() {
            console::note(&format!(
                "--where leaves {} unjudged: {}.",
                counted(unjudged.len(), "unit"),
                some_of(unjudged.iter().map(quoted), 8)
            ));
        }
        Ok((verifier, digest))
    }
}
