//! `hxrig reduce`.

use super::campaign::{CampaignArgs, Reduction};
use super::console;
use super::cutting::Cut;
use super::output_args::OutputArgs;
use crate::error::Result;
use crate::output::points::{PointColumns, PointWriter};
use crate::reduce::{Reducer, Resolution};
use crate::rig::{Rig, Role};
use crate::text::{join_and, quoted};

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    campaign: CampaignArgs,

    /// Give every sample's instantaneous values, without uncertainties
    #[arg(long)]
    each_sample: bool,

    #[command(flatten)]
    output: OutputArgs,
}

pub fn run(args: Args) -> Result<()> {
    let rig = args.campaign.rig.load()?;
    let target = args.output.target(args.campaign.inputs(&rig))?;
    let reducer = Reducer::new(&rig)?;
    let columns = PointColumns::measured(&rig);
    let (cut, reduction, columns): (_, Reduction, _) = match args.each_sample {
        true => (Cut::Rows, Reducer::instant, columns.without_limits()),
        false => (args.campaign.cut(), Reducer::point, columns),
    };
    let (mut writer, mut resolution) = (
        PointWriter::new(&target, &rig, columns),
        Resolution::default(),
    );
    args.campaign.stream(
        &reducer,
        cut,
        reduction,
        |_| (),
        |points| {
            points
                .iter()
                .for_each(|point| resolution.add(&reducer, point));
            writer.write(points)
        },
    )?;
    let tally = writer.finish()?;
    if !args.each_sample {
        resolution
            .remark(&reducer)
            .into_iter()
            .chain(unstated_limits(&rig))
            .for_each(|remark| console::remark(&remark));
    }
    args.campaign.judge(tally.rejected)
}

/// A limit that leaves an instrument out looks better than it is, so the user must be told.
fn unstated_limits(rig: &Rig) -> Option<String> {
    let in_use = rig
        .channels
        .iter()
        .filter(|channel| !channel.uses.is_empty() && !channel.has_role(Role::Count));
    let bare: Vec<_> = in_use
        .filter(|channel| channel.uncertainty.is_empty() && channel.shared.is_empty())
        .map(|channel| quoted(&channel.name))
        .collect();
    (!bare.is_empty()).then(|| {
        format!(
            "The limits leave out the error of {}: the rig file gives no `uncertainty`.",
            join_and(bare)
        )
    })
}
