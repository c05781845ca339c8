//! `--format` and `-o`.

use std::fs;
use std::path::{Path, PathBuf};

use crate::base::error::{Error, Result};
use crate::output::{Format, Target};

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Printed {
    Table,
    Csv,
    Json,
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Output")]
pub struct OutputArgs {
    /// How to print the results [default: table]
    #[arg(long, value_enum)]
    format: Option<Printed>,

    /// Print the long tables, in place of the summary
    #[arg(long)]
    full: bool,

    /// Write the results to FILE, whose name ends in .csv, .json, .xlsx or .txt
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

impl OutputArgs {
    /// The extension of the output file, in lower case.
    fn extension(&self) -> Option<String> {
        Some(self.output.as_ref()?.extension()?.to_string_lossy().to_lowercase())
    }

    /// The output file, if it is a plot; the results then go to standard output.
    pub fn take_plot(
        &mut self,
        inputs: impl IntoIterator<Item = impl AsRef<Path>>,
    ) -> Result<Option<PathBuf>> {
        self.take_file("svg", inputs)
    }

    /// The output file, if it has this `extension`; the results then go to standard output.
    pub fn take_file(
        &mut self,
        extension: &str,
        inputs: impl IntoIterator<Item = impl AsRef<Path>>,
    ) -> Result<Option<PathBuf>> {
        let is_it = self.extension().as_deref() == Some(extension);
        let file = self.output.take_if(|_| is_it);
        file.map(|path| refuse_overwriting(&path, inputs).map(|()| path)).transpose()
    }

    /// Where the results go, which must not be one of the `inputs`.
    pub fn target(&self, inputs: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Target> {
        let asked = self.format.map(|format| match format {
            Printed::Table => Format::Table,
            Printed::Csv => Format::Csv,
            Printed::Json => Format::Json,
        });
        let Some(path) = self.output.as_ref().filter(|path| path.as_os_str() != "-") else {
            return Ok(Target {
                format: asked.unwrap_or(Format::Table),
                is_full: self.full,
                path: None,
            });
        };
        refuse_overwriting(path, inputs)?;
        let format = match self.extension().as_deref() {
            Some("csv") => Format::Csv,
            Some("json") => Format::Json,
            Some("xlsx") => Format::Xlsx,
            Some("txt") => asked.unwrap_or(Format::Table),
            _ => asked.ok_or_else(|| {
                Error::input(format!(
                    "the name {} does not say which format to write",
                    path.display()
                ))
                .help("end it in .csv, .json, .xlsx or .txt, or give --format")
            })?,
        };
        Ok(Target { format, is_full: self.full, path: Some(path.clone()) })
    }
}

/// Results must never replace the readings that they came from.
pub fn refuse_overwriting(
    output: &Path,
    inputs: impl IntoIterator<Item = impl AsRef<Path>>,
) -> Result<()> {
    let Ok(real) = fs::canonicalize(output) else {
        return Ok(());
    };
    match inputs.into_iter().any(|input| fs::canonicalize(input).is_ok_and(|input| input == real)) {
        true => Err(Error::input(format!(
            "{} is an input, and the results would replace it",
            output.display()
        ))
        .help("give -o another name")),
        false => Ok(()),
    }
}
