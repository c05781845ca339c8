//! `hxrig fit`.

use std::path::{Path, PathBuf};

use super::output_args::{OutputArgs, refuse_overwriting};
use super::table_args::TableArgs;
use crate::analysis::fit::{FitRequest, Guess};
use crate::base::error::{Error, Result};
use crate::base::formula::Formula;
use crate::base::text::quoted;
use crate::output::fits::{Grouped, fits_chart};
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
    #[arg(long, value_name = "a=1,b=2", value_delimiter = ',', value_parser = assignment, requires = "formula")]
    start: Vec<Guess>,

    /// Hold parameters at these values
    #[arg(long, value_name = "c=1/3", value_delimiter = ',', value_parser = assignment)]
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
    let plot = take_plot(&mut args.output, &args.tables.tables)?;
    let target = args.output.target(&args.tables.tables)?;
    let guesses = guesses(args.start, args.fix)?;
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

    for note in &fits.notes {
        console::note(note);
    }
    for failure in fits.failures.iter().filter(|_| fits.fits.len() + fits.failures.len() > 1) {
        console::warn(&format!("no fit for {}: {}", results.title(failure), failure.content));
    }
    let named: Vec<_> =
        fits.fits.iter().map(|group| (results.title(group), &group.content)).collect();
    let Some(chart) = fits_chart(&named) else {
        let failure = fits.failures.first().map(|group| group.content.clone());
        return Err(failure.unwrap_or_else(|| Error::input("there is no row to fit")));
    };
    if let Some(path) = plot {
        write_whole(Some(&path), chart.svg().as_bytes())?;
    }
    target.write(&results)
}

/// The output file, if it is a plot; the results then go to standard output.
pub fn take_plot(
    output: &mut OutputArgs,
    inputs: impl IntoIterator<Item = impl AsRef<Path>>,
) -> Result<Option<PathBuf>> {
    let is_plot = output.extension().as_deref() == Some("svg");
    let plot = output.output.take_if(|_| is_plot);
    plot.map(|path| refuse_overwriting(&path, inputs).map(|()| path)).transpose()
}

/// `b=0.8` or `c=1/3`.
pub fn assignment(text: &str) -> Result<Guess> {
    let parts = text.split_once('=').and_then(|(name, value)| {
        let formula = Formula::parse(value).ok().filter(|formula| formula.names().is_empty())?;
        Some(Guess::free(name.trim(), formula.value(&[])))
    });
    let sound = parts.filter(|guess| !guess.name.is_empty() && guess.value.is_finite());
    sound.ok_or_else(|| {
        Error::input("expected NAME=NUMBER, with a decimal point, as in b=0.8 or c=1/3")
    })
}

/// A parameter that is held needs no start, and may not be given two values.
pub fn guesses(mut start: Vec<Guess>, fix: Vec<Guess>) -> Result<Vec<Guess>> {
    start.retain(|guess| fix.iter().all(|held| held.name != guess.name));
    start.extend(fix.iter().map(|held| Guess::fixed(&held.name, held.value)));
    let repeats = |&(index, guess): &(usize, &Guess)| {
        start[..index].iter().any(|other| other.name == guess.name)
    };
    match start.iter().enumerate().find(repeats) {
        Some((_, twice)) => {
            Err(Error::input(format!("{} is given two values", quoted(&twice.name))))
        }
        None => Ok(start),
    }
}
