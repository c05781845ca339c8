//! The dashboard: it draws a snapshot, and turns keys into commands.

pub mod ask;
mod controls;
mod layout;
mod panels;
pub mod presenter;
pub mod snapshot;
mod style;
#[cfg(test)]
mod tests;

use std::io::{self, IsTerminal};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use ratatui::DefaultTerminal;
use ratatui::crossterm::event::{self, Event};

use crate::base::error::{Error, Result};
use crate::output::console;
use crate::run::launch::RunView;
pub use controls::View;
pub use layout::draw;
use presenter::Presenter;
pub use snapshot::Snapshot;

const BETWEEN_FRAMES: Duration = Duration::from_millis(250);

/// Shows `run` until it is over, and stops it if the screen fails, even by a panic.
pub fn watch(run: &RunView) -> Result<()> {
    let shown = catch_unwind(AssertUnwindSafe(|| take_terminal(run)))
        .unwrap_or_else(|_| Err(io::Error::other("a fault in hxrig")));
    let was_stopped = run.handle.controls.is_stopped();
    run.handle.controls.stop();
    match shown {
        Err(cause) if !was_stopped && io::stdout().is_terminal() => {
            Err(Error::input(format!("cannot show the dashboard: {cause}")).help("use --headless"))
        }
        _ => Ok(()),
    }
}

/// Shows `run` until it stops or the terminal fails. The terminal is restored in either case,
/// and after a panic.
fn take_terminal(run: &RunView) -> io::Result<()> {
    let shown = ratatui::try_init().and_then(|mut terminal| {
        let shown = show(&mut terminal, run);
        if terminal.show_cursor().is_err() {
            // Dropping it would try again, and complain to a terminal that is no longer there.
            std::mem::forget(terminal);
        }
        shown
    });
    let restored = ratatui::try_restore();
    shown.and(restored)
}

fn show(terminal: &mut DefaultTerminal, run: &RunView) -> io::Result<()> {
    let colour = crate::output::colour_allowed();
    let events = events();
    let (mut view, mut bells) = (View::default(), 0);
    let mut presenter =
        Presenter::new(run.reducer.clone(), run.origin.clone(), &run.source, run.is_paced);
    while let Some(state) = run.handle.look() {
        if std::mem::replace(&mut bells, state.bells) < state.bells {
            console::ring();
        }
        let snapshot = presenter.present(state, run.handle.controls.speed());
        terminal.draw(|frame| {
            draw(frame, &snapshot, &view);
            if !colour {
                style::remove_colour(frame.buffer_mut());
            }
        })?;
        match events.recv_timeout(BETWEEN_FRAMES) {
            Ok(Event::Key(key)) => {
                view.press(key, &snapshot).into_iter().for_each(|command| run.handle.obey(command))
            }
            Ok(_) | Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return Err(io::ErrorKind::UnexpectedEof.into()),
        }
    }
    Ok(())
}

/// Keys are read on a thread of their own, since reading a dead terminal may never return.
fn events() -> Receiver<Event> {
    let (sender, events) = mpsc::channel();
    std::thread::spawn(
        move || while event::read().is_ok_and(|event| sender.send(event).is_ok()) {},
    );
    events
}
