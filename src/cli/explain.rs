//! `hxrig explain`.

use super::campaign::CampaignArgs;
use super::monte_carlo_args::MonteCarloArgs;
use super::output_args::OutputArgs;
use crate::base::error::{Error, Result};
use crate::base::text::{counted, quoted, suggestion};
use crate::output::explanation::Explanation;
use crate::reduce::Reducer;
use crate::results::Quantity;
use crate::rig::Rig;

#[derive(Debug, clap::Args)]
pub struct ExplainArgs {
    #[command(flatten)]
    campaign: CampaignArgs,

    /// The point's number, as `hxrig reduce` gives it
    #[arg(long, value_name = "N", default_value_t = 1)]
    point: usize,

    /// The result whose uncertainty to break down
    #[arg(long, value_name = "RESULT", default_value = "ua")]
    of: String,

    #[command(flatten)]
    monte_carlo: MonteCarloArgs,

    #[command(flatten)]
    output: OutputArgs,
}

pub fn run(args: ExplainArgs) -> Result<()> {
    let rig = args.campaign.rig.load()?;
    let target = args.output.target(args.campaign.inputs(&rig))?;
    let (reducer, of) = (Reducer::new(&rig)?, result_named(&rig, &args.of)?);
    let (mut found, mut count) = (None, 0);
    args.campaign.stream(
        &reducer,
        args.campaign.cut(),
        Reducer::instant,
        |_| (),
        |points| {
            count += points.len();
            found = found
                .take()
                .or_else(|| points.into_iter().find(|point| point.number == args.point));
            Ok(())
        },
    )?;
    let found = found.ok_or_else(|| {
        Error::input(format!(
            "there is no point {}: the logs give {}",
            args.point,
            counted(count, "point")
        ))
        .help(format!("give --point a number from 1 to {count}"))
    })?;
    let mut point = reducer.point(found.number, found.origin, found.plateau);
    args.monte_carlo.apply(&reducer, &mut point);
    target.write(&Explanation::new(&reducer, &point, of))?;
    args.campaign.judge((!point.accepted()).into())
}

fn result_named(rig: &Rig, name: &str) -> Result<Quantity> {
    let results = rig.results();
    Quantity::named(name).filter(|quantity| results.contains(quantity)).ok_or_else(|| {
        let names: Vec<_> = results.iter().map(|quantity| quantity.name()).collect();
        Error::input(format!("this rig has no result called {}", quoted(name)))
            .help(suggestion(name, "results", &names))
    })
}
