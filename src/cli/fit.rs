//! `hxrig fit`.

use super::output_args::OutputArgs;
use super::table_args::TableArgs;
use crate::analysis::fit::{FitRequest, Guess};
use crate::base::error::Result;
use crate::output::fits::Grouped;
use crate::output::{console, write_whole};

const EXAMPLES: &str = "Examples:
  hxrig fit points.csv --y j_mod --x re_dh -o j.svg
  hxrig fit points.csv --y nu_shell --x re_shell pr_shell --fix c=1/3
  hxrig fit points.csv --y f --formula 'a + b/re_dh' --start a=0.03,b=10

With -o FILE.svg the fit is plotted there, and printed as usual.";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct FitArgs {
    /// The column to explain, or an expression in columns
    #[arg(long, value_name = "COL")]
    y: String,

    /// The variables of the power law y = a·x₁^b·x₂^c…
    #[arg(long, value_name = "COL", num_args = 1.., value_delimiter = ',', required_unless_present = "formula")]
    x: Vec<String>,

    /// Fit this expression in columns and parameters instead, as it is written
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    formula: Option<String>,

    /// The formula's parameters and their starting values
    #[arg(long, value_name = "a=1,b=2", value_delimiter = ',', requires = "formula")]
    start: Vec<Guess>,

    /// Hold parameters at these values
    #[arg(long, value_name = "c=1/3", value_delimiter = ',')]
    fix: Vec<Guess>,

    /// Weight each point by its limit, in the column named as y with _u95
    #[arg(long)]
    weighted: bool,

    #[command(flatten)]
    tables: TableArgs,

    #[command(flatten)]
    output: OutputArgs,
}

pub fn run(mut args: FitArgs) -> Result<()> {
    let plot = args.output.take_plot(&args.tables.tables)?;
    let target = args.output.target(&args.tables.tables)?;
    let guesses = Guess::merged(args.start, &args.fix)?;
    let request = FitRequest {
        y: args.y,
        x: args.x,
        formula: args.formula,
        guesses,
        weighted: args.weighted,
    };
    let (tables, by) = (args.tables.read()?, args.tables.by.as_deref());
    let fits = request.run(&tables, tables.select(by, args.tables.include_rejected)?)?;
    let results = Grouped { by, fits: &fits };

    fits.notes.iter().for_each(|note| console::note(note));
    results.warnings().for_each(|warning| console::warn(&warning));
    let chart = results.chart()?;
    if let Some(path) = plot {
        write_whole(Some(&path), chart.svg().as_bytes())?;
    }
    target.write(&results)
}
