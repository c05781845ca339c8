//! Real pseudo-terminals: a cable to an instrument, and a terminal for the dashboard.

use std::io::{Read, Write};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;
use std::{fs, thread};

use portable_pty::{CommandBuilder, MasterPty, PtySize};
use serialport::{SerialPort, TTYPort};

/// The instrument's end of a cable. Dropping it pulls the cable out.
pub struct Cable {
    pub near: TTYPort,
    _far: TTYPort,
    path: String,
}

impl Cable {
    /// The port appears at `path`.
    pub fn plug(path: &str) -> Self {
        let (near, far) = TTYPort::pair().unwrap();
        std::os::unix::fs::symlink(far.name().unwrap(), path).unwrap();
        // Unlike the originals, the copies are not inherited by the programs that tests start.
        let (mut near, far) = (near.try_clone_native().unwrap(), far.try_clone_native().unwrap());
        near.set_timeout(Duration::from_secs(90)).unwrap();
        Self { near, _far: far, path: path.into() }
    }

    pub fn send(&mut self, bytes: impl AsRef<[u8]>) {
        self.near.write_all(bytes.as_ref()).unwrap();
    }
}

impl Drop for Cable {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.path);
    }
}

/// A program on a terminal. It is killed if the test fails.
pub struct Terminal {
    pub child: Box<dyn portable_pty::Child + Send + Sync>,
    pub screen: Arc<Mutex<vt100::Parser>>,
    bells: Arc<AtomicUsize>,
    master: Box<dyn MasterPty + Send>,
    keys: Box<dyn Write + Send>,
}

pub fn size(cols: u16, rows: u16) -> PtySize {
    PtySize { rows, cols, ..PtySize::default() }
}

impl Terminal {
    pub fn start(command: CommandBuilder, size: PtySize) -> Self {
        let pair = portable_pty::native_pty_system().openpty(size).unwrap();
        let child = pair.slave.spawn_command(command).unwrap();
        let screen = Arc::new(Mutex::new(vt100::Parser::new(
            size.rows.try_into().unwrap(),
            size.cols.try_into().unwrap(),
            0,
        )));
        let (mut output, parser) = (pair.master.try_clone_reader().unwrap(), screen.clone());
        let bells = Arc::new(AtomicUsize::new(0));
        let rung = bells.clone();
        thread::spawn(move || {
            let mut buffer = [0; 8192];
            while let Ok(count @ 1..) = output.read(&mut buffer) {
                rung.fetch_add(
                    buffer[..count].iter().filter(|byte| **byte == 7).count(),
                    Ordering::SeqCst,
                );
                parser.lock().unwrap().process(&buffer[..count]);
            }
        });
        Self { child, screen, bells, keys: pair.master.take_writer().unwrap(), master: pair.master }
    }

    pub fn text(&self) -> String {
        self.screen.lock().unwrap().screen().contents()
    }

    pub fn bells(&self) -> usize {
        self.bells.load(Ordering::SeqCst)
    }

    pub fn press(&mut self, keys: &str) {
        self.keys.write_all(keys.as_bytes()).unwrap();
    }

    /// Only the program is told: the screen that is kept of it stays as large as it was.
    pub fn resize(&self, size: PtySize) {
        self.master.resize(size).unwrap();
    }

    /// Whether typing is echoed and edited, as a shell expects.
    pub fn is_cooked(&self) -> bool {
        format!("{:?}", self.master.get_termios().unwrap().local_flags).contains("ICANON")
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.child.kill();
    }
}
