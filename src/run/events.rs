//! What has happened in a run: on the screen, on standard output and in the run folder.

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::mpsc::SyncSender;

use super::folder::RunFolder;
use super::notify::{Notice, NoticeKind, Notifier};
use crate::base::text::{elapsed, printable};
use crate::instrument::live;

const KEPT: usize = 40;

#[derive(Clone, Debug)]
pub struct RunEvent {
    pub time: f64,
    pub text: String,
}

#[derive(Debug)]
pub enum PrintedEvent {
    Line(String),
    Bell,
}

#[derive(Debug)]
pub struct Events {
    pub recent: VecDeque<RunEvent>,
    pub bells: u64,
    /// Where lines go to be printed, if there is no screen.
    printer: Option<SyncSender<PrintedEvent>>,
    notifier: Option<Arc<Notifier>>,
    /// Those that have yet to go to the notifier.
    notices: Vec<Notice>,
}

impl Events {
    pub fn new(printer: Option<SyncSender<PrintedEvent>>, notifier: Option<Arc<Notifier>>) -> Self {
        Self { recent: VecDeque::new(), bells: 0, printer, notifier, notices: Vec::new() }
    }

    /// Keeps news for whoever is away, until [`send_notices`](Self::send_notices).
    pub fn notice(&mut self, kind: NoticeKind, message: &str) {
        self.notices
            .extend(self.notifier.as_ref().map(|_| Notice { kind, message: message.into() }));
    }

    /// Gives a sentence for each earlier one that could not be sent.
    pub fn send_notices(&mut self) -> Vec<String> {
        let Some(notifier) = &self.notifier else { return Vec::new() };
        self.notices.drain(..).for_each(|notice| notifier.send(notice));
        notifier.failures()
    }

    pub fn ring_if(&mut self, rings: bool) {
        self.bells += u64::from(rings);
        if let Some(printer) = self.printer.as_ref().filter(|_| rings) {
            drop(printer.try_send(PrintedEvent::Bell));
        }
    }

    /// `time` is the run's own.
    pub fn tell(&mut self, time: f64, text: &str, folder: Option<&mut RunFolder>) {
        let line = line(time, text);
        if let Some(folder) = folder {
            folder.log(&line);
        }
        if let Some(printer) = &self.printer {
            drop(printer.try_send(PrintedEvent::Line(line.clone())));
        }
        if self.recent.len() == KEPT {
            self.recent.pop_front();
        }
        self.recent.push_back(RunEvent { time, text: text.into() });
    }
}

pub fn line(time: f64, text: &str) -> String {
    let clock = live::now().strftime("%Y-%m-%d %H:%M:%S");
    format!("{clock} {:>8}  {}", elapsed(time), printable(&text.replace('\n', " ")).trim_end())
}
