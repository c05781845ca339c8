//! Messages and progress, on standard error.

use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};

use super::table::paragraph;
use crate::base::error::Error;
use crate::base::text::printable;

/// How long a terminal or a pipe may take over a message, once it is no longer waited for.
pub const PATIENCE: Duration = Duration::from_secs(3);
static IS_HURRIED: AtomicBool = AtomicBool::new(false);
static IS_BLOCKED: AtomicBool = AtomicBool::new(false);

/// From now on, a standard error that is blocked cannot keep the program from ending.
pub fn stop_waiting() {
    IS_HURRIED.store(true, Ordering::Relaxed);
}

/// A remark that is not part of the results.
pub fn note(message: &str) {
    say(&printable(message));
}

/// As [`note`], for a few sentences, which are wrapped if a person is reading.
pub fn remark(message: &str) {
    match io::stderr().is_terminal() {
        true => say(paragraph(message).trim_end()),
        false => note(message),
    }
}

/// What a person would like to hear, and a script has no use for.
pub fn confirm(message: &str) {
    if io::stderr().is_terminal() {
        note(message);
    }
}

/// Rings the terminal's bell, if there is a terminal.
pub fn ring() {
    let mut out = io::stdout();
    if out.is_terminal() {
        out.write_all(b"\x07").and_then(|()| out.flush()).ok();
    }
}

pub fn warn(message: &str) {
    remark(&format!("Warning: {message}"));
}

/// A fault that did not stop the work.
pub fn warn_of(error: &Error) {
    say(&error.render(false).replacen("Error:", "Warning:", 1));
}

pub fn report(error: &Error) {
    let colour = io::stderr().is_terminal() && crate::output::colour_allowed();
    // A Windows console prints escape codes as text, until it is asked to obey them.
    #[cfg(windows)]
    let colour = colour && ratatui::crossterm::ansi_support::supports_ansi();
    say(&error.render(colour));
}

fn say(line: &str) {
    // With standard error gone there is no one left to tell.
    let write = |line: &str| drop(writeln!(io::stderr(), "{line}"));
    if !IS_HURRIED.load(Ordering::Relaxed) {
        write(line);
    } else if !IS_BLOCKED.load(Ordering::Relaxed) {
        let ((done, written), line) = (mpsc::channel(), line.to_owned());
        std::thread::spawn(move || {
            write(&line);
            done.send(())
        });
        IS_BLOCKED.store(written.recv_timeout(PATIENCE).is_err(), Ordering::Relaxed);
    }
}

/// A bar that appears on a terminal only once the work has proved long, and leaves no trace.
pub struct Progress(ProgressBar);

impl Progress {
    pub fn new(what: &'static str, total: Option<u64>) -> Self {
        let template = match total {
            Some(_) => "{msg} {wide_bar} {percent} %, {eta} left",
            None => "{msg} {spinner} {decimal_bytes}",
        };
        let style =
            ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar = ProgressBar::with_draw_target(total, ProgressDrawTarget::hidden());
        Self(bar.with_style(style).with_message(what).with_finish(ProgressFinish::AndClear))
    }

    pub fn advance(&self, by: u64) {
        const QUICK: Duration = Duration::from_millis(300);
        if self.0.is_hidden() && self.0.elapsed() > QUICK && !IS_HURRIED.load(Ordering::Relaxed) {
            self.0.set_draw_target(ProgressDrawTarget::stderr());
        }
        self.0.inc(by);
    }
}
