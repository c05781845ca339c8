//! `hxrig fit`.

use std::path::PathBuf;

use super::campaign::{CampaignArgs, CutArgs};
use super::output_args::OutputArgs;
use super::rig_args::RigArgs;
use super::table_args::TableArgs;
use crate::analysis::fit::{FitRequest, FittedModel, Guess};
use crate::analysis::tables::Tables;
use crate::base::error::{Error, Result};
use crate::base::keys::Task;
use crate::output::fits::{Grouped, model_table};
use crate::output::{console, write_whole};
use crate::reduce::{Reducer, rejections};

const EXAMPLES: &str =
    "Give tables, or a rig file (.toml) and its logs. With a rig file, the intervals include the \
instruments' errors, and --set takes any of its keys.

Examples:
  hxrig fit rig.toml run.csv --y j_mod --x re_dh -o j.svg
  hxrig fit points.json --y nu_shell --x re_shell pr_shell --fix c=1/3
  hxrig fit points.csv --y f --formula \"a + b/re_dh\" --start a=0.03,b=10
  hxrig fit rig.toml run.csv --y j_mod --y f --x re_dh --as-model mine >> rig.toml

-o FILE.svg saves a plot of the fit, which is still printed.";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct FitArgs {
    /// The quantity to fit: a result, a column, or an expression in them. With --as-model, it may be repeated
    #[arg(long, value_name = "COL", required = true)]
    y: Vec<String>,

    /// The variables of the power law y = a·x₁^b·x₂^c…
    #[arg(long, value_name = "COL", num_args = 1.., value_delimiter = ',', required_unless_present = "formula")]
    x: Vec<String>,

    /// Fit this expression in place of a power law, as in "a + b/re_dh"
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    formula: Option<String>,

    /// The formula's parameters and their starting values
    #[arg(long, value_name = "a=1,b=2", value_delimiter = ',', requires = "formula")]
    start: Vec<Guess>,

    /// Keep these parameters fixed; an exponent can be named by its variable, as in pr_shell=0.4
    #[arg(long, value_name = "c=1/3", value_delimiter = ',')]
    fix: Vec<Guess>,

    /// Trust precise points more, by their scatter if that is known, or else by a column such as j_u95
    #[arg(long)]
    weighted: bool,

    /// Print the fit as a [models.NAME] table, to append to a rig file
    #[arg(long, value_name = "NAME", conflicts_with_all = ["format", "output"])]
    as_model: Option<String>,

    #[command(flatten)]
    tables: TableArgs,

    #[command(flatten, next_help_heading = "With a rig file")]
    cutting: CutArgs,

    #[command(flatten)]
    output: OutputArgs,
}

pub fn run(mut args: FitArgs) -> Result<()> {
    let Some(campaign) = args.campaign()? else {
        let (tables, inputs) = (args.tables.read()?, args.tables.tables.clone());
        return args.fit(&tables, &inputs, None);
    };
    let rig = campaign.rig.load(&[Task::Reduce])?;
    let reducer = Reducer::new(&rig)?;
    let points = campaign.points(&reducer)?;
    let inputs = campaign.inputs(&rig);
    let tables = Tables::of_points(&rig, &points, args.tables.options());
    args.fit(&tables, &inputs, rig.published_model().as_deref())?;
    reducer.unstated_uncertainties().iter().for_each(|remark| console::remark(remark));
    campaign.judge(rejections(&points))
}

impl FitArgs {
    /// The rig and its logs, if the first file is a rig file.
    fn campaign(&mut self) -> Result<Option<CampaignArgs>> {
        let is_rig =
            |path: &PathBuf| path.extension().is_some_and(|end| end.eq_ignore_ascii_case("toml"));
        let usage =
            "give the rig file and then its logs: hxrig fit RIG.toml LOG... --y COL --x COL";
        match &self.tables.tables[..] {
            [rig] if is_rig(rig) => Err(Error::input("there is no log to reduce").help(usage)),
            [rig, logs @ ..] if is_rig(rig) => Ok(Some(CampaignArgs {
                rig: RigArgs { rig: rig.clone(), set: self.tables.keys.set.clone() },
                logs: logs.to_vec(),
                cutting: std::mem::take(&mut self.cutting),
                condition: None,
            })),
            _ if self.cutting == CutArgs::default() => Ok(None),
            _ => Err(Error::input(
                "--rows, --per, --last, --from, --to and --strict need a rig file",
            )
            .help(usage)),
        }
    }

    fn fit(mut self, tables: &Tables, inputs: &[PathBuf], base: Option<&str>) -> Result<()> {
        let plot = self.output.take_plot(inputs)?;
        let target = self.output.target(inputs)?;
        let guesses = Guess::merged(self.start, &self.fix)?;
        let request = |y: String| {
            let (x, formula, guesses) = (self.x.clone(), self.formula.clone(), guesses.clone());
            FitRequest { y, x, formula, guesses, weighted: self.weighted }
                .run(tables, tables.select()?)
        };
        let all = self.y.into_iter().map(request).collect::<Result<Vec<_>>>()?;
        let mut notes: Vec<_> = all.iter().flat_map(|fits| &fits.notes).collect();
        notes.dedup();
        notes.into_iter().for_each(|note| console::note(note));
        if let Some(name) = &self.as_model {
            return write_whole(None, model_table(name, &FittedModel::new(&all)?, base).as_bytes());
        }
        let [fits] = &all[..] else {
            return Err(Error::input("--y is given more than once")
                .help("fit one at a time, or add --as-model NAME"));
        };
        let results = Grouped { by: self.tables.by.as_deref(), fits };
        results.warnings().for_each(|warning| console::warn(&warning));
        let chart = results.chart()?;
        if let Some(path) = plot {
            write_whole(Some(&path), chart.svg().as_bytes())?;
        }
        target.write(&results)
    }
}
