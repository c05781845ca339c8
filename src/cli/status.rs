//! `hxrig status`.

use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::time::Duration;

use ratatui::crossterm::{cursor, execute, terminal};

use super::output_args::OutputArgs;
use crate::base::error::Result;
use crate::output::Format;
use crate::run::status::FolderStatus;

const BETWEEN_LOOKS: Duration = Duration::from_secs(1);

#[derive(Debug, clap::Args)]
pub struct StatusArgs {
    /// A run's folder, or a folder of runs, of which the latest is shown
    #[arg(value_name = "FOLDER", default_value = "runs")]
    folder: PathBuf,

    /// Show it again each second, until the run is over
    #[arg(long)]
    watch: bool,

    #[command(flatten)]
    output: OutputArgs,
}

pub fn run(args: StatusArgs) -> Result<()> {
    let folder = FolderStatus::find(&args.folder)?;
    let target = args
        .output
        .target(folder.read_dir().into_iter().flatten().flatten().map(|file| file.path()))?;
    let is_screen =
        target.path.is_none() && target.format == Format::Table && io::stdout().is_terminal();
    loop {
        let status = FolderStatus::read(&folder)?;
        if args.watch && is_screen {
            // A terminal that cannot be cleared still shows the text.
            execute!(
                io::stdout(),
                cursor::MoveTo(0, 0),
                terminal::Clear(terminal::ClearType::FromCursorDown)
            )
            .ok();
        }
        target.write(&status)?;
        if !(args.watch && status.is_alive) {
            return Ok(());
        }
        std::thread::sleep(BETWEEN_LOOKS);
    }
}
