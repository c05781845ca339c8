//! hxrig: monitor a heat exchanger test rig, and reduce its readings with uncertainties.
//!
//! `docs/architecture.md` gives the layers, and the order in which they may import each other.

mod analysis;
mod base;
mod channel;
mod cli;
mod draft;
mod exchanger;
mod instrument;
mod log;
#[cfg(test)]
mod manual;
mod output;
mod physics;
mod plan;
mod reduce;
mod results;
mod rig;
mod run;
mod simulator;
mod steady;
mod stream;
mod tui;

/// With musl's own allocator, a reduction on several threads takes three times as long.
#[cfg(target_env = "musl")]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    cli::run()
}
