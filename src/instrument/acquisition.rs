//! All the links of a run, on one thread.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;
use std::sync::Arc;

use tokio::task::LocalSet;
use tokio::time::{Instant, sleep};

use super::layout::Wanted;
use super::link::{Link, TICK};
use super::live::{Controls, FeedEvent, Sink};
use super::merge::Merger;
use super::output::{Switchboard, Writer};
use super::protocol::Protocol;
use super::report::Reporter;
use super::transport::{Computer, ThisComputer};
use super::vetting::Vetting;
use super::wakefulness::Wakefulness;
use crate::base::error::{Error, Result};
use crate::channel::{Channel, Conversion};
use crate::log::LogOptions;

/// The instruments of a run, and the channels that they feed.
#[derive(Clone, Debug)]
pub struct Acquisition {
    pub links: Vec<Link>,
    pub channels: Vec<Channel>,
    pub conversion: Conversion,
    /// By channel, the unit that its name in `fields` gives.
    pub header_units: Vec<Option<String>>,
    pub log: LogOptions,
    /// Only while a plan runs. Without it, no link has any way to write.
    pub board: Option<Arc<Switchboard>>,
}

impl Acquisition {
    /// Gives `sink` what the instruments send, until `controls` say stop or a plan has ended.
    ///
    /// However it ends, the outputs are first made safe: after a panic, over new connections.
    pub fn run(&self, controls: &Controls, sink: &Sink) -> Result<()> {
        let started = Instant::now();
        let attempt = |reads| {
            let runtime = runtime()?;
            let acquire = self.acquire(ThisComputer, controls, sink, started, reads);
            let outcome = catch_unwind(AssertUnwindSafe(|| runtime.block_on(acquire)));
            // A look-up of a host's name may still be waiting.
            runtime.shutdown_background();
            outcome.unwrap_or_else(|_| Err(broken()))
        };
        let outcome = attempt(true);
        if let Some(board) = self.board.as_ref().filter(|board| !board.is_closed()) {
            board.make_safe();
            attempt(false)?;
        }
        outcome
    }

    /// One try at [`run`](Self::run). Unless it `reads`, it does nothing but write the safe values.
    pub async fn acquire(
        &self,
        computer: impl Computer,
        controls: &Controls,
        sink: &Sink,
        started: Instant,
        reads: bool,
    ) -> Result<()> {
        let vettings = Vetting::all(&self.channels, &self.conversion, &self.header_units);
        let sleeper = computer.clone();
        let awake = Wakefulness::new(move || sleeper.time_asleep());
        let merger = Merger::new(
            self.links.len(),
            vettings,
            self.log.time_unit,
            started,
            awake,
            sink.clone(),
        );
        let merger = Rc::new(RefCell::new(merger));
        let (tasks, mut links) = (LocalSet::new(), Vec::new());
        for (index, link) in self.links.iter().enumerate() {
            let baud = (!link.is_network()).then_some(link.instrument.line.baud);
            let is_binary = matches!(link.instrument.protocol, Protocol::Modbus(_));
            let reporter = Reporter::new(index, baud, is_binary, sink.clone(), merger.clone());
            let board = self.board.clone().filter(|board| board.has_link(index));
            let writer =
                board.map(|board| Writer::new(board, index, &link.instrument, link.is_network()));
            if reads || writer.is_some() {
                let wanted = Wanted::new(&self.channels, &self.log);
                let work = link.clone().maintain(computer.clone(), wanted, reporter, writer, reads);
                links.push(tasks.spawn_local(work));
            }
        }
        let keep_time = async {
            while !self.is_over(controls, started) {
                sleep(TICK).await;
                merger.borrow_mut().catch_up(Instant::now());
                sink(FeedEvent::Tick(started.elapsed().as_secs_f64()));
                // A link's task ends only by a panic.
                if self.board.is_some() && reads && links.iter().any(|link| link.is_finished()) {
                    return Err(broken());
                }
            }
            // What has already reached a port is still taken.
            sleep(TICK).await;
            Ok(())
        };
        let outcome = tasks.run_until(keep_time).await;
        merger.borrow_mut().flush();
        outcome
    }

    fn is_over(&self, controls: &Controls, started: Instant) -> bool {
        let Some(board) = &self.board else { return controls.is_stopped() };
        board.tick(started.elapsed().as_secs_f64());
        if controls.is_stopped() {
            board.make_safe();
        }
        board.is_closed()
    }
}

fn broken() -> Error {
    Error::input("reading the instruments failed, by a fault in hxrig")
        .help("the run folder holds all that came before")
}

/// A runtime on the calling thread.
pub fn runtime() -> Result<tokio::runtime::Runtime> {
    let built = tokio::runtime::Builder::new_current_thread().enable_all().build();
    built.map_err(|cause| Error::input(format!("cannot wait on ports or signals: {cause}")))
}
