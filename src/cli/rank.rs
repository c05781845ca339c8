//! `hxrig rank`.

use super::output_args::OutputArgs;
use super::table_args::TableArgs;
use crate::analysis::rank::{self, Basis};
use crate::analysis::tables::BY_TABLE;
use crate::base::error::{Error, Result};
use crate::base::text::plain;
use crate::base::units::{Dimension, Measure, Unit};
use crate::output::console;

const DETAILS: &str =
    "Each table is one surface, unless --by names a column. Where no value is chosen, the \
surfaces are compared at the low end, the middle and the high end of the range over which most of them were measured.

Example:
  hxrig rank coils.csv --by coil --re 300 --pumping-flux 5";

#[derive(Debug, clap::Args)]
#[command(after_help = DETAILS)]
pub struct RankArgs {
    #[command(flatten)]
    tables: TableArgs,

    /// Compare j/f and E/(A h′) at these Reynolds numbers (re_dh)
    #[arg(long, value_name = "RE", value_delimiter = ',', value_parser = |text: &str| level(text, Basis::Reynolds))]
    re: Vec<(Basis, f64)>,

    /// Compare h′ at this pumping power per area, in W/m2
    #[arg(long, value_name = "E/A", value_delimiter = ',', value_parser = |text: &str| level(text, Basis::PumpingFlux))]
    pumping_flux: Vec<(Basis, f64)>,

    /// Compare h′β at this pumping power per volume, in W/m3
    #[arg(long, value_name = "E/V", value_delimiter = ',', value_parser = |text: &str| level(text, Basis::PumpingDensity))]
    pumping_density: Vec<(Basis, f64)>,

    #[command(flatten)]
    output: OutputArgs,
}

pub fn run(args: RankArgs) -> Result<()> {
    let target = args.output.target(&args.tables.tables)?;
    let tables = args.tables.read()?;
    let by = args.tables.by.as_deref().unwrap_or(BY_TABLE);
    let mut selection = tables.select(Some(by), args.tables.include_rejected)?;
    let surfaces = rank::surfaces(&tables, &mut selection)?;
    for note in &selection.notes {
        console::note(note);
    }
    if surfaces.len() < 2 {
        return Err(Error::input("a ranking needs at least two surfaces").help(
            "give a table for each, or name the column that tells them apart, as in --by coil",
        ));
    }
    let all = rank::rank(&surfaces, &[args.re, args.pumping_flux, args.pumping_density].concat());
    if all.rankings.is_empty() {
        let reasons = all
            .left_out
            .iter()
            .map(|(criterion, reason)| format!("\n{}: {reason}", criterion.symbol));
        return Err(Error::input(format!(
            "no criterion can be worked out{}",
            reasons.collect::<String>()
        ))
        .help("give the results of `hxrig reduce` for coils whose pressure drop was measured"));
    }
    for ranking in all.rankings.iter().filter(|ranking| ranking.order.is_empty()) {
        let (basis, at) = (ranking.criterion.basis.name(), plain(ranking.at, 6));
        console::warn(&format!(
            "no {} at {basis} = {at}: no surface was measured there",
            ranking.criterion.symbol
        ));
    }
    if all.rankings.iter().all(|ranking| ranking.order.is_empty()) {
        return Err(Error::nothing("there is nothing to rank without extrapolating")
            .help("choose a value inside the measured range, or let hxrig choose"));
    }
    target.write(&all)
}

/// A positive number, in SI unless it has a unit.
fn level(text: &str, basis: Basis) -> Result<(Basis, f64)> {
    let measure = Measure::parse(text)?;
    let dimension = measure.unit.dimension;
    let suits = dimension == Dimension::NONE
        || Unit::parse(basis.unit()).is_ok_and(|si| si.dimension == dimension);
    match suits && measure.si() > 0.0 {
        true => Ok((basis, measure.si())),
        false => Err(Error::input(
            format!("expected a positive {} {}", basis.name(), basis.unit()).trim_end(),
        )),
    }
}
