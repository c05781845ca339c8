//! What has happened in a run: on the screen, on standard output and in the run folder.

use std::collections::VecDeque;
use std::sync::mpsc::SyncSender;

use super::folder::RunFolder;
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
}

impl Events {
    pub fn new(printer: Option<SyncSender<PrintedEvent>>) -> Self {
        Self { recent: VecDeque::new(), bells: 0, printer }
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
