//! Cuts a stream into chunks of whole records, has them worked on by every core, and hands the
//! results back in the order of the stream.
//!
//! The cuts depend only on the bytes, so the results do not depend on the number of threads.

use std::io::{self, Read};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread;

use memchr::{memchr, memrchr2};

use crate::base::error::Error;
use crate::log::cell::dialect::{Dialect, QUOTE_REACH, line_end};
use crate::log::container::unreadable;
use crate::log::limits;

/// The thread that takes the results cannot keep up with more workers than this.
const MOST_WORKERS: usize = 8;

/// How many chunks wait for each worker, so that none of them runs dry.
const QUEUED: usize = 3;

/// Why a stream could not be cut.
#[derive(Debug)]
pub enum Uncut {
    Io(io::Error),
    LineTooLong,
}

impl Uncut {
    /// `line` is the one on which the chunk would have started.
    pub fn error(self, line: u64) -> Error {
        match self {
            Self::Io(cause) => unreadable(cause),
            Self::LineTooLong => limits::line_too_long(line),
        }
    }
}

/// Whole records, in a buffer that is used again and again.
#[derive(Default)]
struct Chunk {
    buffer: Vec<u8>,
    length: usize,
}

impl Chunk {
    fn bytes(&self) -> &[u8] {
        &self.buffer[..self.length]
    }

    /// Reads `count` more bytes, and says whether there were that many.
    fn fill(&mut self, source: &mut impl Read, count: usize) -> io::Result<bool> {
        let end = self.length + count;
        self.buffer.resize(end.max(self.buffer.len()), 0);
        while self.length < end {
            match source.read(&mut self.buffer[self.length..end]) {
                Ok(0) => return Ok(false),
                Ok(read) => self.length += read,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(true)
    }
}

pub struct Chunks<R> {
    source: R,
    dialect: Dialect,
    /// About the bytes in a chunk.
    size: usize,
    /// What was read beyond the last cut.
    rest: Vec<u8>,
    ended: bool,
}

/// A chunk and what has been made of it.
#[derive(Default)]
struct ChunkJob<T> {
    chunk: Chunk,
    result: T,
}

/// The two ends of the way to one worker and back.
struct Lane<T> {
    to_do: Sender<ChunkJob<T>>,
    done: Receiver<ChunkJob<T>>,
}

impl<R: Read> Chunks<R> {
    pub fn new(source: R, dialect: Dialect, size: usize) -> Self {
        Self { source, dialect, size, rest: Vec::new(), ended: false }
    }

    /// Runs `work` on each chunk, and gives each result to `take` on this thread, in order.
    /// A stream that cannot be cut further gives `take` the reason, after the last result.
    pub fn process<T: Default + Send, E>(
        mut self,
        work: impl Fn(&[u8], &mut T) + Sync,
        mut take: impl FnMut(Result<&T, Uncut>) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut job = ChunkJob::default();
        let mut may_share = true;
        while !self.ended {
            if let Err(fault) = self.cut(&mut job.chunk) {
                return take(Err(fault));
            }
            work(job.chunk.bytes(), &mut job.result);
            take(Ok(&job.result))?;
            // A short log is done by now, and has paid for no threads.
            if !self.ended && std::mem::take(&mut may_share) {
                self.share(&work, &mut take)?;
            }
        }
        Ok(())
    }

    /// Processes the rest on several threads, unless there is only one to be had.
    fn share<T: Default + Send, E>(
        &mut self,
        work: &(impl Fn(&[u8], &mut T) + Sync),
        take: &mut impl FnMut(Result<&T, Uncut>) -> Result<(), E>,
    ) -> Result<(), E> {
        let workers = rayon::current_num_threads().min(MOST_WORKERS);
        thread::scope(|scope| {
            let lanes: Vec<_> = (0..workers)
                .filter(|_| workers > 1)
                .map_while(|_| Lane::open(scope, work))
                .collect();
            let mut spare: Vec<ChunkJob<T>> =
                (0..lanes.len() * QUEUED).map(|_| ChunkJob::default()).collect();
            let (mut sent, mut taken, mut fault) = (0, 0, None);
            loop {
                while !self.ended
                    && let Some(mut job) = spare.pop()
                {
                    fault = self.cut(&mut job.chunk).err();
                    if fault.is_none() {
                        // A worker hangs up only by panicking, which the scope passes on.
                        lanes[sent % lanes.len()].to_do.send(job).ok();
                        sent += 1;
                    }
                }
                let next = (taken < sent).then(|| lanes[taken % lanes.len()].done.recv());
                let Some(Ok(job)) = next else {
                    return fault.map_or(Ok(()), |fault| take(Err(fault)));
                };
                take(Ok(&job.result))?;
                taken += 1;
                spare.push(job);
            }
        })
    }

    fn cut(&mut self, chunk: &mut Chunk) -> Result<(), Uncut> {
        chunk.length = 0;
        self.ended = true;
        chunk.fill(&mut &self.rest[..], self.rest.len()).map_err(Uncut::Io)?;
        while chunk.fill(&mut self.source, self.size).map_err(Uncut::Io)? {
            let whole = self.whole_records(chunk.bytes());
            if whole > 0 {
                self.rest.clear();
                self.rest.extend(&chunk.bytes()[whole..]);
                chunk.length = whole;
                self.ended = false;
                break;
            }
            if chunk.length > limits::LINE + 2 * QUOTE_REACH {
                return Err(Uncut::LineTooLong);
            }
        }
        Ok(())
    }

    /// The length of the records in `bytes` that no later byte could change.
    fn whole_records(&self, bytes: &[u8]) -> usize {
        let settled = &bytes[..bytes.len().saturating_sub(QUOTE_REACH)];
        if memchr(b'"', settled).is_none() {
            return memrchr2(b'\n', b'\r', settled).map_or(0, |end| end + line_end(&bytes[end..]));
        }
        let ends = self.dialect.records(bytes).scan(0, |end, record| {
            *end += record.length;
            Some(*end)
        });
        ends.take_while(|end| *end <= settled.len()).last().unwrap_or(0)
    }
}

impl<T: Send> Lane<T> {
    fn open<'scope>(
        scope: &'scope thread::Scope<'scope, '_>,
        work: &'scope (impl Fn(&[u8], &mut T) + Sync),
    ) -> Option<Self>
    where
        T: 'scope,
    {
        let (to_do, jobs) = channel::<ChunkJob<T>>();
        let (finished, done) = channel();
        let worker = move || {
            jobs.into_iter().try_for_each(|mut job| {
                work(job.chunk.bytes(), &mut job.result);
                finished.send(job).ok()
            })
        };
        thread::Builder::new().spawn_scoped(scope, worker).ok()?;
        Some(Self { to_do, done })
    }
}
