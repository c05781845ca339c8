//! `hxrig compare`.

use super::campaign::CampaignArgs;
use super::column_args::MeasuredColumnArgs;
use super::output_args::OutputArgs;
use super::rig_args::warned;
use crate::analysis::compare::Comparison;
use crate::base::error::Result;
use crate::base::keys::Task;
use crate::output::comparison::{ComparisonResults, main_charts};
use crate::output::plot::stacked_svg;
use crate::output::{console, write_whole};
use crate::reduce::Reducer;

#[derive(Debug, clap::Args)]
#[command(after_help = "-o FILE.svg saves a plot of the models and your points.")]
pub struct CompareArgs {
    #[command(flatten)]
    campaign: CampaignArgs,

    /// A model to compare with; repeat the option for more [default: all that apply]
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    model: Vec<String>,

    /// Give a row for each station along the heated tube, with its local film coefficient
    #[arg(long)]
    stations: bool,
    #[command(flatten)]
    output: OutputArgs,

    #[command(flatten)]
    columns: MeasuredColumnArgs,
}

pub fn run(mut args: CompareArgs) -> Result<()> {
    let rig = warned(
        args.columns.chosen.ask(args.campaign.load_by_station(args.stations)?)?,
        &[Task::Compare],
    )?;
    let plot = args.output.take_plot(args.campaign.inputs(&rig))?;
    let target = args.output.target(args.campaign.inputs(&rig))?;
    args.columns.check(&target)?;
    let variants = Comparison::rigs(&rig, &args.model)?;
    let points =
        args.campaign.collect(&Reducer::new(&rig)?, args.campaign.cut(&rig), Reducer::instant)?;
    let comparisons = Comparison::all(&variants, &points, !args.model.is_empty())?;
    let said = rig.cautions(&[Task::Compare]);
    let mut cautions: Vec<_> = variants
        .iter()
        .filter(|variant| {
            variant.model().is_ok_and(|own| comparisons.iter().any(|of| of.model.name == own.name))
        })
        .flat_map(|variant| &variant.cases[0].usage.cautions)
        .filter(|(task, _)| *task == Task::Compare)
        .map(|(_, caution)| caution)
        .collect();
    cautions.dedup();
    cautions
        .iter()
        .filter(|caution| !said.contains(caution))
        .for_each(|caution| console::warn(caution));
    let results = ComparisonResults::new(
        &rig,
        &comparisons,
        &args.columns.chosen.names,
        args.columns.with_channels,
    )?;
    if let Some(path) = plot {
        let charts = main_charts(&rig, &Comparison::ranked(&comparisons));
        write_whole(Some(&path), stacked_svg(&charts).as_bytes())?;
    }
    target.write(&results)?;
    args.campaign.judge(comparisons.first().map_or(0, |first| first.rejections(&points)))
}
