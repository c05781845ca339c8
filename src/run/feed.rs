//! Where the monitor's samples come from.

use std::path::Path;
use std::sync::Arc;

use super::replay::replay;
use crate::base::error::{Error, Result};
use crate::base::text::{counted, join_and};
use crate::channel::Conversion;
use crate::instrument::config::Instrument;
use crate::instrument::live::{Controls, Sink};
use crate::instrument::output::{Output, Switchboard};
use crate::instrument::transport::{serial, tcp};
use crate::instrument::{Acquisition, Link, Wanted};
use crate::log::{Log, Timing};
use crate::plan::Itinerary;
use crate::rig::Rig;
use crate::simulator::{self, Knobs, Simulator};

/// The name of a simulator's feed.
pub const SIMULATED: &str = "simulated";

/// Gives its sink all that the source has, until it ends or is stopped.
type Play = Box<dyn FnOnce(&Controls, &Sink) -> Result<()> + Send>;

pub struct Feed {
    /// In a word or two.
    pub name: String,
    /// Of each link; empty for a log.
    pub links: Vec<String>,
    /// Whether it keeps the time that it is told to, and not the clock's.
    pub is_paced: bool,
    /// Whether it has no instrument, so that each set of typed readings is a point.
    pub is_typed: bool,
    pub header_units: Vec<Option<String>>,
    pub conversion: Conversion,
    pub play: Play,
    /// Only if a plan is to run.
    pub steering: Option<Steering>,
}

/// What a feed is opened for. Only for a plan can it write.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FeedPurpose {
    Watching,
    Plan,
}

/// A plan, and its means of moving the rig.
#[derive(Clone, Debug)]
pub struct Steering {
    pub itinerary: Arc<Itinerary>,
    pub board: Arc<Switchboard>,
    /// Those of a simulated rig.
    pub knobs: Option<Knobs>,
    /// In seconds, the longest that sound instruments should take over their first readings.
    pub time_to_start: f64,
}

impl FeedPurpose {
    fn steering(
        self,
        rig: &Rig,
        conversion: &Conversion,
        link_of: fn(&Output) -> usize,
    ) -> Result<Option<Steering>> {
        let steering = || {
            let board = Arc::new(Switchboard::new(&rig.outputs, link_of));
            let itinerary = Arc::new(rig.itinerary(conversion)?);
            Ok(Steering { itinerary, board, knobs: None, time_to_start: f64::INFINITY })
        };
        (self == Self::Plan).then(steering).transpose()
    }
}

/// The rig's instruments, or one that sends lines if it lists none.
pub fn instruments(rig: &Rig) -> Vec<Instrument> {
    if rig.instruments.is_empty() { vec![Instrument::default()] } else { rig.instruments.clone() }
}

impl Feed {
    pub fn simulated(rig: &Rig, purpose: FeedPurpose) -> Result<Self> {
        let header_units = simulator::header_units(&rig.channels);
        let conversion = rig.conversion(&header_units)?;
        let steering = purpose.steering(rig, &conversion, |_| 0)?;
        let simulator =
            Simulator::new(rig, &conversion, steering.as_ref().map(|own| &*own.itinerary))?;
        let board = steering.as_ref().map(|own| own.board.clone());
        Ok(Self {
            name: SIMULATED.into(),
            links: vec!["simulator".into()],
            is_paced: true,
            is_typed: false,
            header_units,
            conversion,
            steering: steering.map(|own| Steering { knobs: Some(simulator.knobs.clone()), ..own }),
            play: Box::new(move |controls, sink| {
                simulator.play(board.as_deref(), controls, sink);
                Ok(())
            }),
        })
    }

    pub fn replay(rig: &Rig, path: &Path) -> Result<Self> {
        let reader = Log::open(path, &rig.log)?.bind(&rig.channels, Timing::Required)?;
        let header_units: Vec<_> =
            reader.header_units().into_iter().map(|unit| unit.map(String::from)).collect();
        Ok(Self {
            name: "replay".into(),
            links: Vec::new(),
            is_paced: true,
            is_typed: false,
            conversion: rig.conversion(&header_units)?,
            header_units,
            steering: None,
            play: Box::new(|controls, sink| replay(reader, controls, sink)),
        })
    }

    /// For a rig whose every channel is read by hand.
    pub fn typed(rig: &Rig) -> Result<Self> {
        let header_units = vec![None; rig.channels.len()];
        Ok(Self {
            name: "read by hand".into(),
            links: Vec::new(),
            is_paced: false,
            is_typed: true,
            conversion: rig.conversion(&header_units)?,
            header_units,
            steering: None,
            play: Box::new(|controls, _| {
                controls.wait_until_stopped();
                Ok(())
            }),
        })
    }

    /// `ports` stand for those of the first instruments.
    pub fn serial(rig: &Rig, ports: &[String], purpose: FeedPurpose) -> Result<Self> {
        Self::with_acquisition(rig, ports, purpose).map(|(feed, _)| feed)
    }

    /// As [`serial`](Self::serial), with what it plays.
    pub(super) fn with_acquisition(
        rig: &Rig,
        ports: &[String],
        purpose: FeedPurpose,
    ) -> Result<(Self, Acquisition)> {
        let instruments = instruments(rig);
        if ports.len() > instruments.len() {
            let (given, listed) =
                (counted(ports.len(), "port"), counted(instruments.len(), "instrument"));
            return Err(Error::input(format!("{given} were given for {listed}"))
                .help("describe each instrument in a [[serial]] table"));
        }
        let wanted = Wanted::new(&rig.channels, &rig.log);
        let layouts: Vec<_> =
            instruments.iter().map(|instrument| wanted.layout(&instrument.fields)).collect();
        let unit = |channel: usize| {
            layouts.iter().find_map(|layout| layout.units()[channel].map(String::from))
        };
        let header_units: Vec<_> = (0..rig.channels.len()).map(unit).collect();
        let link = |(index, instrument): (usize, Instrument)| {
            let port = ports
                .get(index)
                .or(instrument.port.as_ref())
                .cloned()
                .ok_or_else(|| no_port(index))?;
            tcp::check(&port)?;
            Ok(Link { port, instrument })
        };
        let links = instruments.into_iter().enumerate().map(link).collect::<Result<Vec<_>>>()?;
        let conversion = rig.conversion(&header_units)?;
        let steering = purpose.steering(rig, &conversion, |output| output.instrument)?;
        for output in rig.outputs.iter().filter(|_| steering.is_some()) {
            let link = &links[output.instrument];
            output.refuse_broadcast(&link.instrument, link.is_network())?;
        }
        let time_to_start =
            links.iter().map(Link::time_to_start).max().unwrap_or_default().as_secs_f64();
        let acquisition = Acquisition {
            board: steering.as_ref().map(|own| own.board.clone()),
            links,
            channels: rig.channels.clone(),
            conversion: conversion.clone(),
            header_units: header_units.clone(),
            log: rig.log.clone(),
        };
        let played = acquisition.clone();
        let feed = Self {
            name: match &acquisition.links[..] {
                [only] => only.port.clone(),
                links => counted(links.len(), "port"),
            },
            links: acquisition.links.iter().map(Link::name).collect(),
            is_paced: false,
            is_typed: false,
            steering: steering.map(|own| Steering { time_to_start, ..own }),
            conversion,
            header_units,
            play: Box::new(move |controls, sink| played.run(controls, sink)),
        };
        Ok((feed, acquisition))
    }
}

fn no_port(instrument: usize) -> Error {
    let which =
        if instrument == 0 { String::new() } else { format!(" for instrument {}", instrument + 1) };
    let found = match serial::available().unwrap_or_default().as_slice() {
        [] => String::new(),
        ports => {
            format!("\nthis computer has {}", join_and(ports.iter().take(8).map(|port| &port.path)))
        }
    };
    Error::input(format!("no serial port is given{which}")).help(format!(
        "give --port or `port` in [serial]; or use --replay LOG or --simulate\nwith no [serial], the dashboard takes readings that you type{found}"
    ))
}
