//! `hxrig explain`.

use super::campaign::CampaignArgs;
use super::monte_carlo_args::MonteCarloArgs;
use super::output_args::OutputArgs;
use crate::analysis::choice::{PointSearch, result_named};
use crate::base::error::Result;
use crate::base::keys::Task;
use crate::output::explanation::Explanation;
use crate::reduce::{Reducer, rejections};

#[derive(Debug, clap::Args)]
pub struct ExplainArgs {
    #[command(flatten)]
    campaign: CampaignArgs,

    /// The point's number, as `hxrig reduce` gives it
    #[arg(long, value_name = "N", default_value_t = 1)]
    point: usize,

    /// Show the uncertainty budget of this result
    #[arg(long, value_name = "RESULT", default_value = "ua")]
    of: String,

    #[command(flatten)]
    monte_carlo: MonteCarloArgs,

    #[command(flatten)]
    output: OutputArgs,
}

pub fn run(args: ExplainArgs) -> Result<()> {
    let rig = args.campaign.load(&[Task::Reduce])?;
    let target = args.output.target(args.campaign.inputs(&rig))?;
    let (reducer, of) = (Reducer::new(&rig)?, result_named(&rig.results, &args.of)?);
    let mut search = PointSearch::new(args.point);
    args.campaign
        .each(&reducer, args.campaign.cut(&rig), Reducer::instant, |points| search.see(points))?;
    let found = search.finish()?;
    let mut point = reducer.point(found.number, found.origin, found.plateau);
    args.monte_carlo.apply(&reducer, &mut point);
    target.write(&Explanation::new(&reducer, &point, of))?;
    args.campaign.judge(rejections(&[point]))
}
