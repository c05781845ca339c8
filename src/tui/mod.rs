//! The dashboard: it draws a snapshot, and turns keys into requests.

mod controls;
mod layout;
mod panels;
pub mod presenter;
pub mod snapshot;
mod style;
#[cfg(test)]
mod tests;

use std::io;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use ratatui::DefaultTerminal;
use ratatui::crossterm::event::{self, Event};

pub use controls::{Request, View};
pub use layout::draw;
pub use snapshot::Snapshot;

const BETWEEN_FRAMES: Duration = Duration::from_millis(250);

/// What the dashboard looks at and steers.
pub trait Monitor {
    /// None once it has stopped.
    fn snapshot(&mut self) -> Option<Snapshot>;

    fn request(&mut self, request: Request);
}

/// Shows `monitor` until it stops or the terminal fails. The terminal is restored in either case,
/// and after a panic.
pub fn run(monitor: &mut impl Monitor) -> io::Result<()> {
    let shown = ratatui::try_init().and_then(|mut terminal| {
        let shown = show(&mut terminal, monitor);
        if terminal.show_cursor().is_err() {
            // Dropping it would try again, and complain to a terminal that is no longer there.
            std::mem::forget(terminal);
        }
        shown
    });
    let restored = ratatui::try_restore();
    shown.and(restored)
}

fn show(terminal: &mut DefaultTerminal, monitor: &mut impl Monitor) -> io::Result<()> {
    let colour = crate::output::colour_allowed();
    let events = events();
    let mut view = View::default();
    while let Some(snapshot) = monitor.snapshot() {
        terminal.draw(|frame| {
            draw(frame, &snapshot, &view);
            if !colour {
                style::remove_colour(frame.buffer_mut());
            }
        })?;
        match events.recv_timeout(BETWEEN_FRAMES) {
            Ok(Event::Key(key)) => {
                view.press(key, &snapshot).into_iter().for_each(|request| monitor.request(request))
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
