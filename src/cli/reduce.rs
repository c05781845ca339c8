//! `hxrig reduce`.

use super::campaign::CampaignArgs;
use super::column_args::MeasuredColumnArgs;
use super::monte_carlo_args::MonteCarloArgs;
use super::output_args::OutputArgs;
use super::rig_args::warned;
use crate::base::error::Result;
use crate::base::keys::Task;
use crate::output::console;
use crate::output::points::{PointColumns, PointWriter};
use crate::reduce::batch::{Cut, Reduction};
use crate::reduce::{Reducer, Resolution};

#[derive(Debug, clap::Args)]
pub struct ReduceArgs {
    #[command(flatten)]
    campaign: CampaignArgs,

    /// Give every sample's instantaneous values, without uncertainties
    #[arg(long, conflicts_with_all = ["draws", "per", "last"])]
    each_sample: bool,

    /// Save each instrument's effect on each result in the JSON or xlsx, so that `fit` and `rank` can include it
    #[arg(long, conflicts_with = "each_sample")]
    effects: bool,

    /// Give a row for each station along the heated tube, with its local film coefficient
    #[arg(long, conflicts_with_all = ["each_sample", "effects"])]
    stations: bool,
    #[command(flatten)]
    monte_carlo: MonteCarloArgs,

    #[command(flatten)]
    output: OutputArgs,

    #[command(flatten)]
    columns: MeasuredColumnArgs,
}

pub fn run(args: ReduceArgs) -> Result<()> {
    let rig = warned(
        args.columns.chosen.ask(args.campaign.load_by_station(args.stations)?)?,
        &[Task::Reduce],
    )?;
    let target = args.output.target(args.campaign.inputs(&rig))?;
    let reducer = Reducer::new(&rig)?;
    args.columns.check(&target)?;
    let columns = PointColumns::measured(&rig).chosen(
        &rig,
        &args.columns.chosen.names,
        args.columns.with_channels,
    )?;
    let (cut, reduction, columns): (_, Reduction, _) = match args.each_sample {
        true => (Cut::Rows, Reducer::instant, columns.without_uncertainties()),
        false if args.monte_carlo.draws.is_some() => {
            (args.campaign.cut(&rig), Reducer::point, columns.with_spreads())
        }
        false => (args.campaign.cut(&rig), Reducer::point, columns),
    };
    target.check_room(|most| args.campaign.fewest_points(&rig, cut, most))?;
    let writer = PointWriter::new(&target, &rig, columns);
    let mut writer = if args.effects { writer.with_effects()? } else { writer };
    let mut resolution = Resolution::default();
    args.campaign.stream(
        &reducer,
        cut,
        reduction,
        |_| (),
        |mut points| {
            for point in &mut points {
                args.monte_carlo.apply(&reducer, point);
                if point.station.is_none_or(|station| station == 0) {
                    resolution.add(point);
                }
                if let Some(doubt) = point.disagreement() {
                    console::remark(&format!("Point {}: {doubt}", point.number));
                }
            }
            writer.write(points)
        },
    )?;
    let rejected = writer.finish()?;
    if !args.each_sample {
        resolution
            .remark(&reducer)
            .into_iter()
            .chain(resolution.idle_cases(&reducer))
            .chain(reducer.unstated_uncertainties())
            .for_each(|remark| console::remark(&remark));
    }
    args.campaign.judge(rejected)
}
