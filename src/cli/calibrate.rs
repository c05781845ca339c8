//! `hxrig calibrate`.

use std::fs;
use std::path::Path;

use super::campaign::CampaignArgs;
use super::output_args::OutputArgs;
use crate::analysis::calibrate::{CalibrationRequest, Calibrations, TERMS, candidates};
use crate::base::error::{Error, Result};
use crate::base::text::decode;
use crate::channel::{ChannelId, channel_names};
use crate::log::property_table;
use crate::output::calibration::file_text;
use crate::output::{console, write_whole};
use crate::reduce::{Reducer, rejections};
use crate::rig::RigFile;

const DETAILS: &str = "The rig file needs only [channels]. Each plateau of the log is one comparison with the reference.

-o FILE.toml saves the calibration, for a rig file's `calibration`. -o FILE.svg saves the plot of the residuals. \
The corrections are still printed.

Example:
  hxrig calibrate bath.toml bath.csv --reference ref -o bath-2026.toml";

#[derive(Debug, clap::Args)]
#[command(after_help = DETAILS)]
pub struct CalibrateArgs {
    #[command(flatten)]
    campaign: CampaignArgs,

    /// The channel that the others are set against; it may have a formula
    #[arg(long, value_name = "CHANNEL")]
    reference: String,

    /// The channels to calibrate [default: all of the reference's kind]
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    channels: Vec<String>,

    /// The degree of each correction: 0 is an offset, and 1 a straight line [default: the lowest that fits, up to 2]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(0..TERMS.len() as i64))]
    degree: Option<u8>,

    #[command(flatten)]
    output: OutputArgs,
}

pub fn run(mut args: CalibrateArgs) -> Result<()> {
    if args.campaign.rig.part.is_some() {
        return Err(Error::input("a calibration is of channels, whichever part they serve")
            .help("leave out --part"));
    }
    let file =
        RigFile::load(&args.campaign.rig.file.rig, &args.campaign.rig.file.set, property_table)?;
    let all = file.channels()?;
    let reference = ChannelId::named(&args.reference, &channel_names(&all), "--reference")?;
    let chosen = candidates(&all, reference, &args.channels, file.has_calibration())?;
    let rig = file.for_calibrating(reference, &chosen)?;
    let here = |id: &ChannelId| {
        ChannelId::named(&all[id.0].name, &channel_names(&rig.channels), "--channels")
    };
    let request = CalibrationRequest {
        reference: here(&reference)?,
        channels: chosen.iter().map(here).collect::<Result<_>>()?,
        are_named: !args.channels.is_empty(),
        degree: args.degree.map(usize::from),
    };
    let inputs = args.campaign.inputs(&rig);
    let (saved, plot) = (args.output.take_file("toml", &inputs)?, args.output.take_plot(&inputs)?);
    saved.iter().try_for_each(|path| refuse_other_toml(path))?;
    let target = args.output.target(&inputs).map_err(|error| match error.advice() {
        Some(advice) => {
            error.clone().help(format!("{advice}. A calibration is saved as FILE.toml"))
        }
        None => error,
    })?;

    let points = args.campaign.points(&Reducer::new(&rig)?).map_err(|error| match error.advice() {
        Some(advice) if !request.are_named && chosen.len() > 1 => {
            error.clone().help(format!("{advice}\nIf only some channels were beside the reference, name them with --channels"))
        }
        _ => error,
    })?;
    let found = Calibrations::new(&rig, &points, &request)?;
    found.cautions.iter().for_each(|caution| console::warn(caution));
    if let Some(path) = plot {
        write_whole(Some(&path), found.residuals().svg().as_bytes())?;
    }
    if let Some(path) = &saved {
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        write_whole(Some(path), file_text(&found, &name).as_bytes())?;
    }
    target.write(&found)?;
    console::remark(&match saved {
        Some(path) => {
            let name = toml::Value::from(path.display().to_string());
            format!(
                "Wrote {}. To use it, put this line at the top of the rig file: calibration = {name}",
                path.display()
            )
        }
        None => "To keep this calibration, add -o FILE.toml.".into(),
    });
    args.campaign.judge(rejections(&points))
}

/// A slip of the hand must not replace a rig file.
fn refuse_other_toml(path: &Path) -> Result<()> {
    match fs::read(path)
        .is_ok_and(|bytes| !bytes.is_empty() && !decode(&bytes).contains("[reference]"))
    {
        true => Err(Error::input(format!("{} exists, and is not a calibration", path.display()))
            .help("give -o another name")),
        false => Ok(()),
    }
}
