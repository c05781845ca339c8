//! `hxrig rank`.

use super::output_args::OutputArgs;
use super::table_args::TableArgs;
use crate::analysis::rank::{self, RankBasis, RankOptions, Rankings};
use crate::analysis::tables::BY_TABLE;
use crate::base::error::Result;
use crate::output::fits::criteria_svg;
use crate::output::{console, write_whole};

const DETAILS: &str =
    "Each table is one surface, unless --by names a column. Where no value is chosen, the \
surfaces are compared at the low end, the middle and the high end of the range over which most of them were measured.

Example:
  hxrig rank coils.csv --by coil --re 300 --pumping-flux 5

-o FILE.svg saves a plot of each criterion; the ranking is still printed.";

#[derive(Debug, clap::Args)]
#[command(after_help = DETAILS)]
pub struct RankArgs {
    #[command(flatten)]
    tables: TableArgs,

    /// Compare j/f and E/(A h′) at these Reynolds numbers (re_dh)
    #[arg(long, value_name = "RE", value_delimiter = ',', value_parser = |text: &str| RankBasis::Reynolds.level(text))]
    re: Vec<(RankBasis, f64)>,

    /// Compare h′ at this pumping power per area, in W/m2
    #[arg(long, value_name = "E/A", value_delimiter = ',', value_parser = |text: &str| RankBasis::PumpingFlux.level(text))]
    pumping_flux: Vec<(RankBasis, f64)>,

    /// Compare h′β at this pumping power per volume, in W/m3
    #[arg(long, value_name = "E/V", value_delimiter = ',', value_parser = |text: &str| RankBasis::PumpingDensity.level(text))]
    pumping_density: Vec<(RankBasis, f64)>,

    /// Recompute h′ and E/A for dry air at 20 °C and 1 atm, to compare tests that were made in different air
    #[arg(long)]
    standard_air: bool,

    /// Give each surface as a ratio to this one
    #[arg(long, value_name = "GROUP")]
    reference: Option<String>,

    #[command(flatten)]
    output: OutputArgs,
}

pub fn run(mut args: RankArgs) -> Result<()> {
    let plot = args.output.take_plot(&args.tables.tables)?;
    let target = args.output.target(&args.tables.tables)?;
    args.tables.by.get_or_insert_with(|| BY_TABLE.into());
    let tables = args.tables.read()?;
    let mut selection = tables.select()?;
    let surfaces = rank::surfaces(&tables, &mut selection)?;
    selection.notes.iter().for_each(|note| console::note(note));
    let options = RankOptions {
        chosen: [args.re, args.pumping_flux, args.pumping_density].concat(),
        standard_air: args.standard_air,
        reference: args.reference,
    };
    let all = Rankings::new(surfaces, &options)?;
    all.warnings.iter().for_each(|warning| console::warn(warning));
    all.require_any()?;
    if let Some(path) = plot {
        write_whole(Some(&path), criteria_svg(&all).as_bytes())?;
    }
    target.write(&all)
}
