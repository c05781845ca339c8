//! `hxrig init`.

use std::path::{Path, PathBuf};

use super::log_keys::LogKeys;
use crate::base::error::Result;
use crate::draft::port::draft_for_port;
use crate::draft::{Draft, template};
use crate::log::Timing;
use crate::output::{console, write_whole};

#[derive(Debug, clap::Args)]
pub struct InitArgs {
    /// A log to draft the rig file for; - for standard input
    #[arg(required_unless_present_any = ["template", "port"])]
    log: Option<PathBuf>,

    /// Draft it for the instrument on this port instead, after listening for a few seconds
    #[arg(long, value_name = "P", conflicts_with_all = ["log", "set", "template"])]
    port: Option<String>,

    /// Print an example instead; without NAME, list them
    #[arg(long, value_name = "NAME", num_args = 0..=1, default_missing_value = "")]
    #[arg(conflicts_with_all = ["log", "set"])]
    template: Option<String>,

    #[command(flatten)]
    keys: LogKeys,
}

pub fn run(args: InitArgs) -> Result<()> {
    let text = match (&args.log, args.template.as_deref()) {
        _ if let Some(port) = &args.port => {
            console::note(&format!("Listening to {port}. This takes a few seconds."));
            draft_for_port(port)?
        }
        (Some(log), _) => draft(log, &args.keys)?,
        (None, Some("") | None) => template::names().join("\n") + "\n",
        (None, Some(name)) => template::template(name)?,
    };
    write_whole(None, text.as_bytes())
}

fn draft(log: &Path, keys: &LogKeys) -> Result<String> {
    let survey = keys.survey(&[log.into()], Timing::Optional)?;
    let given = keys.document()?.to_toml();
    let given = given.get("log").and_then(toml::Value::as_table).cloned();
    Ok(Draft::new(&survey).text(&given.unwrap_or_default()))
}
