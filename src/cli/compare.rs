//! `hxrig compare`.

use super::campaign::CampaignArgs;
use super::output_args::OutputArgs;
use crate::analysis::compare::Comparison;
use crate::base::error::Result;
use crate::output::comparison::ComparisonResults;
use crate::reduce::Reducer;
use crate::results::Task;

#[derive(Debug, clap::Args)]
pub struct CompareArgs {
    #[command(flatten)]
    campaign: CampaignArgs,

    /// A model to compare with; give it again for more [default: all that apply]
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    model: Vec<String>,

    #[command(flatten)]
    output: OutputArgs,
}

pub fn run(args: CompareArgs) -> Result<()> {
    let rig = args.campaign.rig.load(&[Task::Compare])?;
    let target = args.output.target(args.campaign.inputs(&rig))?;
    let variants = Comparison::rigs(&rig, &args.model)?;
    let points =
        args.campaign.collect(&Reducer::new(&rig)?, args.campaign.cut(), Reducer::instant)?;
    let comparisons = variants
        .iter()
        .map(|variant| Comparison::new(variant, &points))
        .collect::<Result<Vec<_>>>()?;
    target.write(&ComparisonResults::new(&rig, &comparisons))?;
    args.campaign.judge(comparisons.first().map_or(0, |first| first.rejections(&points)))
}
