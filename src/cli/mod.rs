//! Arguments → the work, and its outcome → an exit status.

mod calibrate;
mod campaign;
mod check;
mod column_args;
mod compare;
mod demo;
mod design;
mod diagnose;
mod explain;
mod fit;
mod init;
mod inspect;
mod log_keys;
mod monitor;
mod monte_carlo_args;
mod note;
mod output_args;
mod ports;
mod rank;
mod reduce;
mod report;
mod rig_args;
mod schema;
mod simulate;
mod status;
mod table_args;
mod verify;
mod wildcards;
mod wilson;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::base::error::{ErrorKind, Result};
use crate::base::keys::Task;
use crate::output::units::UnitSystem;
use crate::output::{console, write_whole};

/// Monitor a heat exchanger test rig, and reduce its readings with uncertainties.
#[derive(Debug, Parser)]
#[command(name = "hxrig", version, max_term_width = 100)]
#[command(after_help = "New here? Try `hxrig demo`, then `hxrig init YOUR-LOG.csv -o rig.toml`.")]
struct Cli {
    #[command(subcommand)]
    command: Command,

    /// The units of tables, plots, the report and the dashboard; CSV, JSON and xlsx are always SI
    #[arg(
        long,
        global = true,
        value_enum,
        default_value = "si",
        ignore_case = true,
        display_order = 900
    )]
    units: Units,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Units {
    Si,
    Us,
}

#[derive(Debug, clap::Subcommand)]
enum Command {
    /// Watch the dashboard on a built-in simulated wind tunnel
    Demo(demo::DemoArgs),
    /// Watch and record a live rig, or run its test plan
    Monitor(monitor::MonitorArgs),
    /// Show how a run is going, or how it ended, from another terminal
    Status(status::StatusArgs),
    /// Find the steady points in logs, and calculate their results with uncertainties
    Reduce(reduce::ReduceArgs),
    /// Keep a note on a point, or exclude it from every result
    Note(note::NoteArgs),
    /// Compare measured points with published models
    Compare(compare::CompareArgs),
    /// Say whether the exchanger meets its limits, at measured or at rated conditions
    Verify(verify::VerifyArgs),
    /// Predict an exchanger's outlets from its inlets
    Rate(design::DesignArgs),
    /// Find the size of exchanger that meets a duty
    Size(design::DesignArgs),
    /// Find why the energy balance does not close
    Diagnose(diagnose::DiagnoseArgs),
    /// Find each thermometer's offset, from a log of the whole rig at one temperature
    Zero(diagnose::DiagnoseArgs),
    /// Calibrate sensors against a reference, and find their corrections and uncertainties
    Calibrate(calibrate::CalibrateArgs),
    /// Show one point's calculation step by step, with its uncertainty budget
    Explain(explain::ExplainArgs),
    /// Fit a correlation to a rig's points, or to any table
    Fit(fit::FitArgs),
    /// Separate the two film resistances by a Wilson plot
    Wilson(wilson::WilsonArgs),
    /// Rank finned surfaces, at equal pumping power or Reynolds number
    Rank(rank::RankArgs),
    /// Write a campaign's report as one HTML page
    Report(report::ReportArgs),
    /// Show how hxrig reads a log: its columns, units, times and skipped lines
    Inspect(inspect::InspectArgs),
    /// Draft a rig file for a log or an instrument, or start from a template
    Init(init::InitArgs),
    /// List the serial ports
    Ports(ports::PortsArgs),
    /// Serve a simulated rig on a pseudo-terminal or a local TCP port
    Simulate(simulate::SimulateArgs),
    /// Check a rig file, and print its derived geometry and what its plan should give
    Check(check::CheckArgs),
    /// Print the rig file's JSON Schema, with which an editor completes and checks its keys
    Schema(schema::SchemaArgs),
    /// Print a script that completes commands in your shell
    Completions { shell: clap_complete::Shell },
}

impl Command {
    fn run(self) -> Result<()> {
        match self {
            Self::Demo(args) => demo::run(args),
            Self::Monitor(args) => monitor::run(args),
            Self::Status(args) => status::run(args),
            Self::Reduce(args) => reduce::run(args),
            Self::Note(args) => note::run(args),
            Self::Calibrate(args) => calibrate::run(args),
            Self::Compare(args) => compare::run(args),
            Self::Verify(args) => verify::run(args),
            Self::Rate(args) => design::run(args, Task::Rate),
            Self::Size(args) => design::run(args, Task::Size),
            Self::Diagnose(args) => diagnose::run(args),
            Self::Zero(args) => diagnose::zero(args),
            Self::Explain(args) => explain::run(args),
            Self::Check(args) => check::run(args),
            Self::Schema(args) => schema::run(args),
            Self::Completions { shell } => completions(shell),
            Self::Fit(args) => fit::run(args),
            Self::Wilson(args) => wilson::run(args),
            Self::Rank(args) => rank::run(args),
            Self::Report(args) => report::run(args),
            Self::Inspect(args) => inspect::run(args),
            Self::Init(args) => init::run(args),
            Self::Ports(args) => ports::run(args),
            Self::Simulate(args) => simulate::run(args),
        }
    }
}

fn completions(shell: clap_complete::Shell) -> Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "hxrig", &mut script);
    write_whole(None, &script)
}

pub fn run() -> ExitCode {
    let cli = Cli::parse_from(wildcards::expanded(Cli::command(), std::env::args_os().collect()));
    match cli.units {
        Units::Si => UnitSystem::Si.choose(),
        Units::Us => UnitSystem::Us.choose(),
    }
    let Err(error) = cli.command.run() else {
        return ExitCode::SUCCESS;
    };
    let status = match error.kind() {
        ErrorKind::ClosedPipe => return ExitCode::SUCCESS,
        ErrorKind::Nothing => 1,
        ErrorKind::Input => 2,
        ErrorKind::NotSafe => 3,
    };
    console::report(&error);
    ExitCode::from(status)
}
