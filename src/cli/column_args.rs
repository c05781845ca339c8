//! `--columns` and `--with-channels`.

use crate::base::error::{Error, Result};
use crate::output::{Format, Target};
use crate::rig::Rig;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Output")]
pub struct ColumnArgs {
    /// Give only these results, channels or other names, as in q,ua,mu_hot
    #[arg(long = "columns", value_name = "A,B", value_delimiter = ',', value_parser = |name: &str| Ok::<_, String>(name.trim().to_owned()))]
    pub names: Vec<String>,
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Output")]
pub struct MeasuredColumnArgs {
    #[command(flatten)]
    pub chosen: ColumnArgs,

    /// Add every channel's mean, in its own unit, to CSV, JSON or xlsx
    #[arg(long)]
    pub with_channels: bool,
}

impl ColumnArgs {
    /// The same rig, with a result for each name that needs one.
    pub fn ask(&self, rig: Rig) -> Result<Rig> {
        rig.asked(|asking| asking.add("--columns", self.names.iter().map(String::as_str)))
    }
}

impl MeasuredColumnArgs {
    pub fn check(&self, target: &Target) -> Result<()> {
        match self.with_channels && target.format == Format::Table && self.chosen.names.is_empty() {
            true => Err(Error::input("--with-channels is for CSV, JSON and xlsx")
                .help("add --format csv or -o points.xlsx, or name a few channels in --columns")),
            false => Ok(()),
        }
    }
}
