//! `hxrig diagnose` and `hxrig zero`.

use super::campaign::CampaignArgs;
use super::output_args::OutputArgs;
use crate::analysis::diagnose::Diagnosis;
use crate::analysis::zero::ZeroCheck;
use crate::base::error::Result;
use crate::base::keys::Task;
use crate::base::text::counted;
use crate::output::console;
use crate::output::diagnosis::ZeroResults;
use crate::reduce::batch::Cut;
use crate::reduce::{Reducer, Resolution, rejections};
use crate::steady::Per;

#[derive(Debug, clap::Args)]
pub struct DiagnoseArgs {
    #[command(flatten)]
    campaign: CampaignArgs,

    #[command(flatten)]
    output: OutputArgs,
}

pub fn run(args: DiagnoseArgs) -> Result<()> {
    let rig = args.campaign.load(&[Task::Diagnose])?;
    let target = args.output.target(args.campaign.inputs(&rig))?;
    let reducer = Reducer::new(&rig)?;
    let points = args.campaign.points(&reducer)?;
    let excluded = points.iter().filter(|point| point.is_excluded()).count();
    if excluded > 0 {
        console::note(&format!("Left out {}.", counted(excluded, "excluded point")));
    }
    target.write(&Diagnosis::new(&reducer, &points)?)?;
    let mut resolution = Resolution::default();
    for point in &points {
        resolution.add(point);
    }
    if let Some(remark) = &resolution.remark(&reducer) {
        console::remark(remark);
    }
    args.campaign.judge(rejections(&points))
}

pub fn zero(args: DiagnoseArgs) -> Result<()> {
    let rig = args.campaign.load(&[Task::Reduce])?;
    let target = args.output.target(args.campaign.inputs(&rig))?;
    let cut = Some(args.campaign.cut(&rig))
        .filter(|cut| matches!(cut, Cut::Per(_)))
        .unwrap_or(Cut::Per(Per::Log));
    let stretches = args.campaign.collect(&Reducer::new(&rig)?, cut, Reducer::instant)?;
    target.write(&ZeroResults { rig: &rig, check: ZeroCheck::new(&rig, &stretches)? })
}
