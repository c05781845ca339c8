//! `hxrig rate` and `hxrig size`.

use super::column_args::ColumnArgs;
use super::output_args::OutputArgs;
use super::rig_args::PartArgs;
use crate::analysis::compare::Comparison;
use crate::analysis::design::Design;
use crate::base::error::Result;
use crate::base::keys::Task;
use crate::output::design::DesignResults;
use crate::output::{console, write_whole};
use crate::rig::Rig;

#[derive(Debug, clap::Args)]
#[command(
    after_help = "This needs no log. Give the inlets and flows as constants, in the rig file or as in \
--set hot.t_in=60degC.\n\n-o FILE.svg saves a plot of the temperature profiles and the F chart."
)]
pub struct DesignArgs {
    #[command(flatten)]
    rig: PartArgs,

    /// Use this model in place of the rig file's; repeat the option to see several side by side
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    model: Vec<String>,

    /// Show every step of the calculation
    #[arg(long)]
    explain: bool,

    #[command(flatten)]
    output: OutputArgs,

    #[command(flatten)]
    columns: ColumnArgs,
}

pub fn run(mut args: DesignArgs, task: Task) -> Result<()> {
    let work = if task == Task::Size { Design::sized } else { Design::rated };
    let rig = args.columns.ask(args.rig.load_quietly(false)?)?;
    rig.require_sides_for(task)?;
    let plot = args.output.take_plot(&rig.files)?;
    let rigs = if args.model.is_empty() {
        vec![rig.clone()]
    } else {
        Comparison::rigs(&rig, &args.model)?
    };
    let designs: Vec<_> = rigs.iter().map(work).collect();
    warn_of_cautions(&rigs, &designs, task);
    let mut designs = designs.into_iter().collect::<Result<Vec<_>>>()?;
    (1..).zip(&mut designs).for_each(|(number, design)| design.point.number = number);
    let results = DesignResults::new(&rig, &designs, &args.columns.names, args.explain)?;
    if let Some(path) = plot {
        write_whole(Some(&path), results.svg().as_bytes())?;
    }
    results.warning().iter().for_each(|warning| console::warn(warning));
    args.output.target(&rig.files)?.write(&results)
}

/// Says once what holds for every model's rig, and names the model for the rest.
fn warn_of_cautions(rigs: &[Rig], designs: &[Result<Design>], task: Task) {
    let saturated =
        designs.iter().map(|design| design.as_ref().map(Design::at_saturation).unwrap_or_default());
    let all: Vec<_> = rigs
        .iter()
        .zip(saturated)
        .map(|(rig, sides)| rig.cautions_at_saturation(&[task], &sides))
        .collect();
    for (index, (rig, cautions)) in rigs.iter().zip(&all).enumerate() {
        for caution in cautions {
            let is_common = all.iter().all(|others| others.contains(caution));
            match rig.model().ok().map(|model| model.name) {
                Some(model) if !is_common => console::warn(&format!("For `{model}`: {caution}")),
                _ if index == 0 => console::warn(caution),
                _ => {}
            }
        }
    }
}
