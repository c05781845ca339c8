//! `hxrig init`.

use std::path::{Path, PathBuf};

use super::log_keys::LogKeys;
use crate::analysis::survey::Survey;
use crate::base::error::{Error, Result};
use crate::base::text::{counted, join_and};
use crate::draft::port::draft_for_port;
use crate::draft::{Draft, DraftColumn, outcome, template};
use crate::log::Timing;
use crate::output::{console, refuse_existing, write_new, write_whole};
use crate::tui::ask;

#[derive(Debug, clap::Args)]
pub struct InitArgs {
    /// The logs to draft the rig file for; - for standard input
    #[arg(value_name = "LOG", required_unless_present_any = ["template", "port", "sample"])]
    logs: Vec<PathBuf>,

    /// Choose the kind of rig and each column yourself, and see the balance that results
    #[arg(long, requires = "logs")]
    ask: bool,

    /// The logs are one run, from several loggers: merge them by time
    #[arg(long, requires = "logs")]
    join: bool,

    /// Draft it for the instrument on this port instead, after listening for a few seconds
    #[arg(long, value_name = "P", conflicts_with_all = ["logs", "set", "template"])]
    port: Option<String>,

    /// Start from this template instead; without NAME, list the templates
    #[arg(long, value_name = "NAME", num_args = 0..=1, default_missing_value = "")]
    #[arg(conflicts_with_all = ["logs", "set"])]
    template: Option<String>,

    /// Write the rig file to FILE, which must not exist yet
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// Write three simulated logs to practise on, in this folder
    #[arg(long, conflicts_with_all = ["logs", "port", "set", "template", "output"])]
    sample: bool,

    #[command(flatten)]
    keys: LogKeys,
}

pub fn run(args: InitArgs) -> Result<()> {
    if args.sample {
        return write_practice_logs();
    }
    let path = args.output.as_ref().filter(|path| path.as_os_str() != "-");
    // No answer should be lost to a name that is taken.
    path.into_iter().try_for_each(|path| refuse_existing(path))?;
    let text = match (args.logs.first(), args.template.as_deref()) {
        _ if let Some(port) = &args.port => {
            console::note(&format!("Listening to {port}. This takes a few seconds."));
            draft_for_port(port)?
        }
        (Some(_), _) => draft(&args)?,
        (None, Some("") | None) => {
            return write_whole(None, (template::names().join("\n") + "\n").as_bytes());
        }
        (None, Some(name)) => template::template(name)?,
    };
    let Some(path) = path else {
        return write_whole(None, text.as_bytes());
    };
    // If the file cannot be written, the answers are still kept.
    write_new(path, text.as_bytes())
        .inspect_err(|_| drop(args.ask.then(|| write_whole(None, text.as_bytes()))))?;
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
    console::note(&format!("Wrote {names}. All are simulated."));
    Ok(())
}

fn draft(args: &InitArgs) -> Result<String> {
    if args.ask {
        ask::require_terminal()?;
    }
    let (surveys, join) = surveys(args)?;
    let given = args.keys.document()?.to_toml();
    let given = given.get("log").and_then(toml::Value::as_table).cloned().unwrap_or_default();
    let mut draft = Draft::new(&surveys);
    if args.ask {
        ask::ask(&mut draft, |draft| {
            outcome(&draft.text(&given), &args.logs, join, draft.is_table_of_points())
        })?;
    }
    let text = draft.text(&given);
    Ok(if join { text.replacen("THIS-FILE LOG", "THIS-FILE LOG... --join", 1) } else { text })
}

/// One for each log; or one for all, and true, if they are from several loggers.
fn surveys(args: &InitArgs) -> Result<(Vec<Survey>, bool)> {
    let survey = |paths: &[PathBuf]| args.keys.survey(paths, Timing::Optional);
    if args.join {
        return Ok((vec![survey(&args.logs)?], true));
    }
    let each = args.logs.chunks(1).map(survey).collect::<Result<Vec<_>>>()?;
    let (first, common) = (DraftColumn::all(&each[..1]).len(), DraftColumn::all(&each).len());
    if 2 * common >= first {
        if common < first {
            console::warn(&format!(
                "Left out {} that some of the logs lack.",
                counted(first - common, "column")
            ));
        }
        return Ok((each, false));
    }
    let joined = survey(&args.logs).map_err(|error| {
        Error::input(format!(
            "these logs have different columns, and cannot be joined by time: {error}"
        ))
        .help("give logs of one rig, or draft a rig file for each")
    })?;
    console::note(
        "The logs have different columns, so they are taken as one run: give --join when you reduce them.",
    );
    Ok((vec![joined], true))
}
