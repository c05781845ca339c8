//! The simulator as a monitor's source, with no port between them.

use std::sync::mpsc;

use super::{Knobs, Simulator, Tick};
use crate::instrument::live::{Controls, FeedEvent, LinkState, Pacer, Sink};
use crate::instrument::output::{Attempt, OrderKind, Switchboard};

const DROPPED: &str = "the link has dropped, as [simulation] asks";

impl Simulator {
    /// Gives `sink` each scan in its own time, until the schedule ends or `controls` say stop.
    ///
    /// With a `board`, it takes that plan's set-points, and ends once they have been made safe.
    pub fn play(mut self, board: Option<&Switchboard>, controls: &Controls, sink: &Sink) {
        let (mut pacer, mut was_linked) = (Pacer::new(controls), true);
        // The board's own time limits are for a real link, so a long interval counts as a second.
        let (knobs, second, mut clock) = (self.knobs.clone(), self.interval.min(1.0), 0.0);
        while !board.is_some_and(Switchboard::is_closed) {
            let tick = self.next();
            let linked = tick.as_ref().is_none_or(|tick| tick.linked);
            if std::mem::replace(&mut was_linked, linked) != linked {
                board.inspect(|board| board.set_trouble(0, (!linked).then(|| DROPPED.into())));
                if !linked {
                    sink(FeedEvent::Break);
                }
                sink(FeedEvent::Link(
                    0,
                    if linked { LinkState::Receiving } else { LinkState::Down(DROPPED.into()) },
                ));
            }
            match (tick.filter(|tick| pacer.wait_for(tick.scan.time)), board) {
                (Some(Tick { scan, linked: true }), _) => sink(FeedEvent::Scan(scan)),
                (Some(Tick { scan, .. }), _) => sink(FeedEvent::Idle(scan.time)),
                (None, Some(board)) => board.make_safe(),
                (None, None) => return,
            }
            let Some(board) = board else { continue };
            let (taken, wait) = mpsc::channel();
            sink(FeedEvent::InStep(taken));
            wait.recv().ok();
            clock += second;
            board.tick(clock);
            if linked {
                write(board, &knobs, sink);
            }
        }
    }
}

fn write(board: &Switchboard, knobs: &Knobs, sink: &Sink) {
    while let Some(order) = board.next(0) {
        if order.kind != OrderKind::Check {
            knobs.set(order.output, order.value);
            sink(FeedEvent::Write(board.record_of(order, "taken by the simulator")));
        }
        board.report(order, Attempt::Confirmed);
    }
}
