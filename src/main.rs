//! hxrig: monitor a heat exchanger test rig, and reduce its readings with uncertainties.
//!
//! `docs/architecture.md` gives the layers, and the order in which they may import each other.

mod analysis;
mod cli;
mod error;
mod exchanger;
mod fluid;
mod keys;
#[cfg(test)]
mod manual;
mod output;
mod quantity;
mod reduce;
mod rig;
mod sensor;
mod source;
mod stats;
mod steady;
mod text;
mod thermal;
mod tui;
mod units;

fn main() -> std::process::ExitCode {
    cli::run()
}
