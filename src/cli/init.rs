//! `hxrig init`.

use std::path::{Path, PathBuf};

use super::log_keys::LogKeys;
use crate::base::error::Result;
use crate::base::text::join_and;
use crate::draft::port::draft_for_port;
use crate::draft::{Draft, template};
use crate::log::Timing;
use crate::output::{console, write_new, write_whole};

#[derive(Debug, clap::Args)]
pub struct InitArgs {
    /// A log to draft the rig file for; - for standard input
    #[arg(required_unless_present_any = ["template", "port", "sample"])]
    log: Option<PathBuf>,

    /// Draft it for the instrument on this port instead, after listening for a few seconds
    #[arg(long, value_name = "P", conflicts_with_all = ["log", "set", "template"])]
    port: Option<String>,

    /// Start from this template instead; without NAME, list the templates
    #[arg(long, value_name = "NAME", num_args = 0..=1, default_missing_value = "")]
    #[arg(conflicts_with_all = ["log", "set"])]
    template: Option<String>,

    /// Write the rig file to FILE, which must not exist yet
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// Write two simulated logs to practise on, in this folder
    #[arg(long, conflicts_with_all = ["log", "port", "set", "template", "output"])]
    sample: bool,

    #[command(flatten)]
    keys: LogKeys,
}

pub fn run(args: InitArgs) -> Result<()> {
    if args.sample {
        return write_practice_logs();
    }
    let text = match (&args.log, args.template.as_deref()) {
        _ if let Some(port) = &args.port => {
            console::note(&format!("Listening to {port}. This takes a few seconds."));
            draft_for_port(port)?
        }
        (Some(log), _) => draft(log, &args.keys)?,
        (None, Some("") | None) => {
            return write_whole(None, (template::names().join("\n") + "\n").as_bytes());
        }
        (None, Some(name)) => template::template(name)?,
    };
    let Some(path) = args.output.filter(|path| path.as_os_str() != "-") else {
        return write_whole(None, text.as_bytes());
    };
    write_new(&path, text.as_bytes())?;
    console::note(&format!("Wrote {}. Open it in an editor, and check each line.", path.display()));
    Ok(())
}

fn write_practice_logs() -> Result<()> {
    for (name, text) in template::PRACTICE_LOGS {
        if !std::fs::read(name).is_ok_and(|found| found == text.as_bytes()) {
            write_new(Path::new(name), text.as_bytes())?;
        }
    }
    let names = join_and(template::PRACTICE_LOGS.map(|(name, _)| name));
    console::note(&format!("Wrote {names}. Both are simulated."));
    Ok(())
}

fn draft(log: &Path, keys: &LogKeys) -> Result<String> {
    let survey = keys.survey(&[log.into()], Timing::Optional)?;
    let given = keys.document()?.to_toml();
    let given = given.get("log").and_then(toml::Value::as_table).cloned();
    Ok(Draft::new(&survey).text(&given.unwrap_or_default()))
}
