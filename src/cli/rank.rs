//! `hxrig rank`.

use super::output_args::OutputArgs;
use super::table_args::TableArgs;
use crate::analysis::rank::{self, Basis, Rankings};
use crate::analysis::tables::BY_TABLE;
use crate::base::error::Result;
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
    #[arg(long, value_name = "RE", value_delimiter = ',', value_parser = |text: &str| Basis::Reynolds.level(text))]
    re: Vec<(Basis, f64)>,

    /// Compare h′ at this pumping power per area, in W/m2
    #[arg(long, value_name = "E/A", value_delimiter = ',', value_parser = |text: &str| Basis::PumpingFlux.level(text))]
    pumping_flux: Vec<(Basis, f64)>,

    /// Compare h′β at this pumping power per volume, in W/m3
    #[arg(long, value_name = "E/V", value_delimiter = ',', value_parser = |text: &str| Basis::PumpingDensity.level(text))]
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
    selection.notes.iter().for_each(|note| console::note(note));
    let chosen = [args.re, args.pumping_flux, args.pumping_density].concat();
    let all = Rankings::new(&surfaces, &chosen)?;
    all.gaps().for_each(|gap| console::warn(&gap));
    all.require_any()?;
    target.write(&all)
}
