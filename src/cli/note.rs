//! `hxrig note`.

use super::campaign::CampaignArgs;
use crate::analysis::choice::PointSearch;
use crate::base::error::{Error, Result};
use crate::base::text::{printable, quoted};
use crate::output::{console, write_notes, write_whole};
use crate::reduce::Reducer;
use crate::reduce::notes::{Decision, LogPlace, NoteEntry, notes_path, row_readings};

const DETAILS: &str = "The note is kept beside the log, in LOG.notes, and the log is never changed. Give the same logs and \
flags as to `hxrig reduce`, so that the point has the same number. With no TEXT, the point's notes are shown.

Examples:
  hxrig note rig.toml day1.csv --point 2 --exclude \"air bubble\"
  hxrig note rig.toml day1.csv --point 2 --restore
  hxrig note rig.toml day1.csv --point 5 \"new gasket\"";

#[derive(Debug, clap::Args)]
#[command(after_help = DETAILS, override_usage = "hxrig note [OPTIONS] <RIG> <LOG>... --point <N> [TEXT]")]
pub struct NoteArgs {
    #[command(flatten)]
    campaign: CampaignArgs,

    /// The point's number, as `hxrig reduce` gives it
    #[arg(long, value_name = "N")]
    point: usize,

    /// Leave the point out of every result; TEXT is the reason
    #[arg(long)]
    exclude: bool,

    /// Take an excluded point back
    #[arg(long, conflicts_with = "exclude")]
    restore: bool,

    /// Remove the point's earlier notes
    #[arg(long)]
    clear: bool,
}

impl NoteArgs {
    /// Takes TEXT from the end of the logs, unless that is a file or is named as the first log is.
    fn take_text(&mut self) -> Option<String> {
        let [first, .., last] = &self.campaign.logs[..] else { return None };
        let is_named_alike = last.extension().is_some_and(|end| Some(end) == first.extension())
            && !last.to_string_lossy().contains(' ');
        let is_log = is_named_alike || last.is_file();
        self.campaign.logs.pop_if(|_| !is_log).map(|text| text.to_string_lossy().trim().to_owned())
    }
}

pub fn run(mut args: NoteArgs) -> Result<()> {
    let text = args.take_text();
    let mut decisions = match (args.exclude, text) {
        (true, Some(reason)) if !reason.is_empty() => vec![Decision::Exclude(reason)],
        (true, _) => {
            return Err(Error::input("--exclude needs a reason")
                .help("give it last, as in --exclude \"air bubble\""));
        }

        (false, text) => {
            text.filter(|text| !text.is_empty()).map(Decision::Text).into_iter().collect()
        }
    };
    if args.clear {
        decisions.insert(0, Decision::ClearTexts);
    }
    let rig = args.campaign.load_quietly()?;
    let mut search = PointSearch::new(args.point);
    args.campaign.each(
        &Reducer::new(&rig)?,
        args.campaign.cut(&rig),
        Reducer::instant,
        |points| search.see(points),
    )?;
    let point = search.finish()?;
    let place = LogPlace::of(
        &point.plateau,
        row_readings(&point.plateau, &rig.channels, &point.origin.conversion),
    );
    let named = format!("Point {} ({place} of {})", point.number, point.origin.name);
    match args.restore {
        true if point.is_excluded() => decisions.insert(0, Decision::Restore),
        true => console::note(&format!("{named} is not excluded.")),
        false if decisions.is_empty() => {
            let line = format!("{named} is {}. {}", point.verdict(), point.notes());
            return write_whole(None, format!("{}\n", printable(line.trim_end())).as_bytes());
        }
        false => {}
    }
    let outcome = match decisions.iter().find(|own| **own == Decision::Restore).or(decisions.last())
    {
        None => return Ok(()),
        Some(Decision::Exclude(reason)) => format!("is excluded: {}", quoted(reason)),
        Some(Decision::Restore) => "is restored".into(),
        Some(Decision::Text(text)) => format!("has the note {}", quoted(text)),
        Some(Decision::ClearTexts) => "has no note now".into(),
    };
    let log = point.origin.log.as_ref().ok_or_else(|| {
        Error::input(format!("{} is no file, so no note can be kept beside it", point.origin.name))
            .help("save it as a file first")
    })?;
    let entries: Vec<_> = decisions
        .into_iter()
        .map(|decision| NoteEntry { place: place.clone(), decision })
        .collect();
    write_notes(log, &entries).map_err(|error| {
        error.help("nothing was changed. Notes are kept beside their log: copy that to a folder in which you can write")
    })?;
    console::note(&format!("{named} {outcome}. That is kept in {}.", notes_path(log).display()));
    Ok(())
}
