//! `hxrig wilson`.

use super::campaign::CampaignArgs;
use super::output_args::OutputArgs;
use crate::analysis::fit::Guess;
use crate::analysis::wilson::{Options, Wilson};
use crate::base::error::Result;
use crate::base::keys::Task;
use crate::output::fits::{model_table, wilson_chart};
use crate::output::{console, write_whole};
use crate::physics::thermal::Side;
use crate::reduce::{Reducer, rejections};

const DETAILS: &str = "Fits 1/UA = r + a·m_hot^−n_hot + b·m_cold^−n_cold, in K/W and kg/s. With a geometry it also \
gives each side's h, and its Nu = c·Re^n·Pr^p. Each n is 0.8 (less across a bank or louvers) and each p is 1/3, unless you use --fix or --free.

-o FILE.svg saves the plot; the fit is still printed.";

#[derive(Debug, clap::Args)]
#[command(after_help = DETAILS)]
pub struct WilsonArgs {
    #[command(flatten)]
    campaign: CampaignArgs,

    /// Keep r, n_hot, n_cold, p_hot or p_cold fixed at these values
    #[arg(long, value_name = "n_cold=0.6", value_delimiter = ',')]
    fix: Vec<Guess>,

    /// Fit these sides' flow exponents too
    #[arg(long, value_name = "SIDE")]
    free: Option<Which>,

    /// The flows that were varied [default: those that span 20 % or more]
    #[arg(long, value_name = "SIDE")]
    vary: Option<Which>,

    /// Use rejected points too, if they have a UA
    #[arg(long)]
    include_rejected: bool,

    /// Print the fit as a [models.NAME] table for this unit, to append to its rig file
    #[arg(long, value_name = "NAME", conflicts_with_all = ["format", "output"])]
    as_model: Option<String>,

    #[command(flatten)]
    output: OutputArgs,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Which {
    #[value(alias = "n_hot")]
    Hot,
    #[value(alias = "n_cold")]
    Cold,
    #[value(alias = "n_hot,n_cold")]
    Both,
}

fn sides(which: Option<Which>) -> Vec<Side> {
    match which {
        None => Vec::new(),
        Some(Which::Hot) => vec![Side::Hot],
        Some(Which::Cold) => vec![Side::Cold],
        Some(Which::Both) => Side::BOTH.into(),
    }
}

pub fn run(mut args: WilsonArgs) -> Result<()> {
    let rig = args.campaign.load(&[Task::Wilson])?;
    let plot = args.output.take_plot(args.campaign.inputs(&rig))?;
    let target = args.output.target(args.campaign.inputs(&rig))?;
    let options = Options {
        varied: sides(args.vary),
        free: sides(args.free),
        fixed: Guess::merged(Vec::new(), &args.fix)?,
    };
    let all = args.campaign.points(&Reducer::new(&rig)?)?;

    let (points, left_out) = Wilson::usable(&all, args.include_rejected);
    left_out.iter().for_each(|note| console::note(note));
    let wilson = Wilson::new(&rig, &points, &options)?;
    if let Some(path) = plot {
        write_whole(Some(&path), wilson_chart(&wilson).svg().as_bytes())?;
    }
    match &args.as_model {
        Some(name) => {
            wilson.doubt().iter().for_each(|doubt| console::warn(doubt));
            write_whole(None, model_table(name, &wilson.as_model(&rig, &points)?).as_bytes())?;
        }
        None => target.write(&wilson)?,
    }
    args.campaign.judge(rejections(&all))
}
