//! The monitor under load: `cargo bench --bench live`. It reads `/proc`, so it needs Linux.
//!
//! The real binary runs with its dashboard on a 160×48 terminal, and records a rig of 32 channels.
#![allow(clippy::unwrap_used, reason = "a benchmark that cannot go on should stop")]

#[cfg(target_os = "linux")]
mod load;
#[cfg(target_os = "linux")]
#[allow(dead_code, reason = "the tests use more of it")]
#[path = "../../tests/cli/live/pty.rs"]
mod pty;

fn main() {
    #[cfg(target_os = "linux")]
    load::measure();
}
