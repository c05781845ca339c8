//! A file that only grows, by whole lines, and that rides out a full disk.

use std::io::{self, Write};

/// How much waits in memory while the disk takes nothing.
const MOST_WAITING: usize = 16 << 20;
/// How much is gathered before it is written unasked.
const BATCH: usize = 64 << 10;

#[derive(Debug)]
pub struct Journal<W> {
    out: W,
    waiting: Vec<u8>,
    /// How much of the first waiting line is already written.
    begun: usize,
    /// The bytes written, up to the last whole line.
    pub whole: u64,
    /// Lines for which there was no room even in memory.
    pub dropped: u64,
    pub fault: Option<io::Error>,
}

impl<W: Write> Journal<W> {
    pub fn new(out: W) -> Self {
        Self { out, waiting: Vec::new(), begun: 0, whole: 0, dropped: 0, fault: None }
    }

    /// Adds the line that `write` makes, with its line end.
    pub fn append(&mut self, write: impl FnOnce(&mut Vec<u8>)) {
        if self.waiting.len() >= MOST_WAITING {
            self.dropped += 1;
            return;
        }
        write(&mut self.waiting);
        if self.waiting.len() >= BATCH && self.fault.is_none() {
            self.flush();
        }
    }

    /// Hands the waiting lines to the system, after which no end of this process can lose them.
    pub fn flush(&mut self) {
        let mut written = self.begun;
        self.fault = None;
        while written < self.waiting.len() && self.fault.is_none() {
            match self.out.write(&self.waiting[written..]) {
                Ok(0) => self.fault = Some(io::ErrorKind::WriteZero.into()),
                Ok(count) => written += count,
                Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
                Err(cause) => self.fault = Some(cause),
            }
        }
        let whole = memchr::memrchr(b'\n', &self.waiting[..written]).map_or(0, |end| end + 1);
        self.waiting.drain(..whole);
        self.whole += whole as u64;
        self.begun = written - whole;
    }

    /// Goes on in `out`, which already holds `length` bytes.
    pub fn move_to(&mut self, out: W, length: u64) {
        (self.out, self.whole) = (out, length);
    }

    /// The lines that are not yet written in full.
    pub fn waiting(&self) -> &[u8] {
        &self.waiting
    }

    pub fn out(&self) -> &W {
        &self.out
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    struct Disk {
        content: Vec<u8>,
        size: usize,
    }

    impl Write for Disk {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            match bytes.len().min(self.size - self.content.len()) {
                0 => Err(io::ErrorKind::StorageFull.into()),
                count => self.content.write(&bytes[..count]),
            }
        }

        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }

    #[test]
    fn what_a_full_disk_refused_is_written_once_there_is_room() {
        let mut journal = Journal::new(Disk { content: Vec::new(), size: 6 });
        for line in ["one\n", "two\n", "three\n"] {
            journal.append(|out| out.extend(line.bytes()));
            journal.flush();
        }
        assert_eq!((journal.whole, journal.waiting()), (4, &b"two\nthree\n"[..]));
        assert!(journal.fault.is_some());
        journal.out.size = 100;
        journal.flush();
        assert_eq!(journal.out.content, b"one\ntwo\nthree\n");
        assert!(journal.fault.is_none());
    }

    #[test]
    fn memory_is_bounded_and_what_is_dropped_is_counted() {
        let mut journal = Journal::new(Disk { content: Vec::new(), size: 0 });
        (0..20).for_each(|_| journal.append(|out| out.resize(out.len() + (1 << 20), b'\n')));
        assert_eq!((journal.waiting().len(), journal.dropped), (MOST_WAITING, 4));
    }
}
