//! What every live source gives the monitor: a serial link, a replayed log or the simulator.

mod pace;

use std::sync::Arc;
use std::sync::mpsc::Sender;

use jiff::civil::DateTime;

use crate::base::error::Result;
pub use pace::{Controls, Pacer, Speed};

/// One scan, in the instruments' own numbers.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Scan {
    /// Seconds from the first scan.
    pub time: f64,
    /// What the clock read at `time` zero.
    pub origin: Option<DateTime>,
    pub segment: u32,
    pub label: Option<String>,
    /// As in a [`Sample`](crate::channel::Sample).
    pub step: Option<u32>,
    pub is_waiting: bool,
    pub is_hold_done: Option<bool>,
    /// For a real rig, the computer's own seconds since the run began.
    pub arrived: Option<f64>,
    /// Each channel's number and then each spare field's; NaN where there is none.
    pub raw: Vec<f64>,
    /// Which of them are not due, since they are read less often; empty if all are.
    pub held: Vec<bool>,
}

/// Instruments are numbered from 0, in the rig file's order.
#[derive(Debug)]
pub enum FeedEvent {
    /// The name of a field that no channel uses, which scans may hold from now on.
    SpareField(String),
    Scan(Scan),
    /// A paced source has come to this time with nothing to send.
    Idle(f64),
    /// A real rig's run is so many seconds old, by the computer's clock.
    Tick(f64),
    /// The computer slept, or hxrig was held still, for so many seconds.
    Slept(f64),
    /// The next scan will be in a new segment.
    Break,
    Link(usize, LinkState),
    /// The instrument has been set up again, or a device of its bus is back.
    Restarted(usize),
    /// A write to an output, or its answer.
    Write(String),
    /// Something that happened, and needs nothing done.
    Remark(String),
    /// The source waits until this is dropped, so that it never runs ahead of a plan.
    InStep(Sender<()>),
    Traffic(usize, Traffic),
    /// What to try, since an instrument keeps sending what cannot be used.
    Advice(usize, String),
    Warning(String),
    /// Something that makes the results wrong until it is mended.
    Alarm(String),
    AlarmOver(String),
    /// The source has no more, or has been stopped.
    End(Result<()>),
}

impl FeedEvent {
    /// Puts `alarm` in the place of the one that is `standing`, and tells `sink` of any change.
    pub fn replace_alarm(standing: &mut Option<String>, alarm: Option<String>, sink: &Sink) {
        if *standing != alarm {
            let over = std::mem::replace(standing, alarm.clone());
            over.map(Self::AlarmOver).into_iter().chain(alarm.map(Self::Alarm)).for_each(&**sink);
        }
    }

    /// The source's own time, where the input has one.
    pub fn time(&self) -> Option<f64> {
        match self {
            Self::Scan(Scan { time, .. }) | Self::Idle(time) => Some(*time),
            _ => None,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum LinkState {
    /// The port is open, and no sample has come yet.
    Listening,
    Receiving,
    /// The port is open, to an instrument that takes set-points and has sent nothing.
    Mute,
    /// The port is open, but samples have stopped.
    Silent,
    /// The port cannot be opened or has gone, for this reason.
    Down(String),
}

/// What passed on the wire, made printable.
#[derive(Clone, Debug, PartialEq)]
pub enum Traffic {
    Sent(String),
    Received(String),
    /// What was sent, come back through an adapter that hears itself.
    Echo(String),
    Rejected {
        text: String,
        why: String,
        /// Whether the text is a frame in hexadecimal, which only the link's page shows.
        is_binary: bool,
    },
}

/// Where a source puts its inputs. It may wait, if the monitor has fallen behind.
pub type Sink = Arc<dyn Fn(FeedEvent) + Send + Sync>;

/// The local time to the millisecond, which is as finely as a run is recorded.
pub fn now() -> DateTime {
    let now = jiff::ZonedDateTime::now().datetime();
    now.round(jiff::Unit::Millisecond).unwrap_or(now)
}
