//! `hxrig fit`.

use std::path::PathBuf;

use super::campaign::{CampaignArgs, CutArgs, ask_for_condition};
use super::output_args::OutputArgs;
use super::rig_args::{PartArgs, RigArgs, warned};
use super::table_args::TableArgs;
use crate::analysis::fit::{FitRequest, Guess, as_model};
use crate::analysis::tables::Tables;
use crate::analysis::tested_unit::TestedUnit;
use crate::base::error::{Error, Result};
use crate::base::keys::Task;
use crate::base::text::quoted;
use crate::output::fits::{Grouped, model_table};
use crate::output::{console, write_whole};
use crate::reduce::{PointField, Reducer, rejections};
use crate::results::Quantity;
use crate::rig::Rig;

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

    /// Set the points against this model, so that its results can be named, such as fouling_implied
    #[arg(long, value_name = "NAME")]
    model: Option<String>,

    /// Print the fit as a [models.NAME] table, to append to a rig file
    #[arg(long, value_name = "NAME", conflicts_with_all = ["format", "output"])]
    as_model: Option<String>,

    /// Take this one of the rig's [parts] alone, under the plain names of its results
    #[arg(long, value_name = "NAME", help_heading = "With a rig file")]
    part: Option<String>,
    /// Fit to a row for each station along the heated tube, with its local film coefficient
    #[arg(long, help_heading = "With a rig file")]
    stations: bool,
    #[command(flatten)]
    tables: TableArgs,

    #[command(flatten, next_help_heading = "With a rig file")]
    cutting: CutArgs,

    #[command(flatten)]
    output: OutputArgs,
}

pub fn run(mut args: FitArgs) -> Result<()> {
    let requests = args.requests()?;
    let Some(campaign) = args.campaign()? else {
        let (tables, inputs) = (args.tables.read()?, args.tables.tables.clone());
        return args.fit(&requests, &tables, &inputs, None);
    };
    let (rig, reducer) = args.reducer(&campaign, &requests)?;
    let points = campaign.points(&reducer)?;
    let inputs = campaign.inputs(&rig);
    let tables = Tables::of_points(&rig, &points, args.tables.options());
    args.fit(&requests, &tables, &inputs, Some(&rig))?;
    reducer.unstated_uncertainties().iter().for_each(|remark| console::remark(remark));
    campaign.judge(rejections(&points))
}

impl FitArgs {
    /// One for each --y.
    fn requests(&self) -> Result<Vec<FitRequest>> {
        let guesses = Guess::merged(self.start.clone(), &self.fix)?;
        let request = |y: &String| {
            let (y, x, formula, guesses) =
                (y.clone(), self.x.clone(), self.formula.clone(), guesses.clone());
            FitRequest { y, x, formula, guesses, weighted: self.weighted }
        };
        Ok(self.y.iter().map(request).collect())
    }

    /// The rig, whose points will have every name that the fit uses.
    fn reducer(&self, campaign: &CampaignArgs, requests: &[FitRequest]) -> Result<(Rig, Reducer)> {
        let names: Vec<_> =
            requests.iter().flat_map(FitRequest::names).chain(self.tables.by.clone()).collect();
        let rig = campaign.load_by_station(self.stations)?.asked(|asking| {
            asking.compares = self.model.is_some();
            asking.add("the fit", names.iter().map(String::as_str));
        })?;
        let rig = ask_for_condition(rig, self.tables.options().condition.as_deref())?;
        let is_unknown =
            |name: &&String| PointField::all(&rig).iter().all(|(known, _)| known != *name);
        let is_predicted =
            |name: &&String| Quantity::named(name).is_some_and(Quantity::is_prediction);
        let Some(model) = &self.model else {
            if let Some(name) = names.iter().filter(is_predicted).find(is_unknown) {
                return Err(Error::input(format!("{} comes from a model", quoted(name)))
                    .help("name one with --model"));
            }
            let rig = warned(rig, &[Task::Reduce])?;
            return Reducer::new(&rig).map(|reducer| (rig, reducer));
        };
        let rig = warned(rig, &[Task::Compare])?.with_model(model)?;
        let exchanger = &rig.as_written().exchanger;
        if names.iter().any(|name| name == Quantity::FoulingImplied.name())
            && exchanger.network.area().is_nan()
            && !exchanger.is_provisional
        {
            return Err(Error::input(
                "fouling is per unit of area, and the exchanger has no `area`",
            )
            .help("add `area` to [exchanger]"));
        }
        Reducer::comparing(&rig).map(|reducer| (rig, reducer))
    }

    /// The rig and its logs, if the first file is a rig file.
    fn campaign(&mut self) -> Result<Option<CampaignArgs>> {
        let is_rig =
            |path: &PathBuf| path.extension().is_some_and(|end| end.eq_ignore_ascii_case("toml"));
        let usage =
            "give the rig file and then its logs: hxrig fit RIG.toml LOG... --y COL --x COL";
        match &self.tables.tables[..] {
            [rig] if is_rig(rig) => Err(Error::input("there is no log to reduce").help(usage)),
            [rig, logs @ ..] if is_rig(rig) => Ok(Some(CampaignArgs {
                rig: PartArgs { file: RigArgs { rig: rig.clone(), set: self.tables.keys.set.clone() }, part: self.part.clone() },
                logs: logs.to_vec(),
                cutting: std::mem::take(&mut self.cutting),
                condition: None,
            })),
            _ if self.cutting == CutArgs::default() && self.model.is_none() && self.part.is_none() && !self.stations => Ok(None),
            _ => Err(Error::input(
                "--rows, --per, --last, --from, --to, --strict, --model, --part and --stations need a rig file",
            )
            .help(usage)),
        }
    }

    fn fit(
        mut self,
        requests: &[FitRequest],
        tables: &Tables,
        inputs: &[PathBuf],
        rig: Option<&Rig>,
    ) -> Result<()> {
        let plot = self.output.take_plot(inputs)?;
        let target = self.output.target(inputs)?;
        let all = requests
            .iter()
            .map(|request| request.run(tables, tables.select()?))
            .collect::<Result<Vec<_>>>()?;
        let mut notes: Vec<_> = all.iter().flat_map(|fits| &fits.notes).collect();
        notes.dedup();
        notes.into_iter().for_each(|note| console::note(note));
        if let Some(name) = &self.as_model {
            let model = as_model(&all, rig, || TestedUnit::of(&tables.points()?))?;
            return write_whole(None, model_table(name, &model).as_bytes());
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
