//! Where the monitor's samples come from.

use std::path::Path;

use super::replay::replay;
use crate::base::error::{Error, Result};
use crate::base::text::{counted, join_and};
use crate::channel::Calibration;
use crate::instrument::config::Instrument;
use crate::instrument::live::{Controls, Sink};
use crate::instrument::transport::{serial, tcp};
use crate::instrument::{Acquisition, Link, Wanted};
use crate::log::{Log, Timing};
use crate::rig::Rig;
use crate::simulator::{self, Simulator};

/// Gives its sink all that the source has, until it ends or is stopped.
type Play = Box<dyn FnOnce(&Controls, &Sink) -> Result<()> + Send>;

pub struct Feed {
    /// In a word or two.
    pub name: String,
    /// Of each link; empty for a log.
    pub links: Vec<String>,
    /// Whether it keeps the time that it is told to, and not the clock's.
    pub is_paced: bool,
    pub header_units: Vec<Option<String>>,
    pub calibration: Calibration,
    pub play: Play,
}

/// The rig's instruments, or one that sends lines if it lists none.
pub fn instruments(rig: &Rig) -> Vec<Instrument> {
    if rig.instruments.is_empty() { vec![Instrument::default()] } else { rig.instruments.clone() }
}

pub fn calibrate(rig: &Rig, header_units: &[Option<String>]) -> Result<Calibration> {
    let units: Vec<_> = header_units.iter().map(Option::as_deref).collect();
    let calibration = Calibration::new(&rig.channels, &units)?;
    rig.check_units(&calibration)?;
    Ok(calibration)
}

impl Feed {
    pub fn simulated(rig: &Rig) -> Result<Self> {
        let header_units = simulator::header_units(&rig.channels);
        let calibration = calibrate(rig, &header_units)?;
        let simulator = Simulator::new(rig, &calibration)?;
        Ok(Self {
            name: "simulated".into(),
            links: vec!["simulator".into()],
            is_paced: true,
            header_units,
            calibration,
            play: Box::new(|controls, sink| {
                simulator.play(controls, sink);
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
            calibration: calibrate(rig, &header_units)?,
            header_units,
            play: Box::new(|controls, sink| replay(reader, controls, sink)),
        })
    }

    /// `ports` stand for those of the first instruments.
    pub fn serial(rig: &Rig, ports: &[String]) -> Result<Self> {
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
        let calibration = calibrate(rig, &header_units)?;
        let acquisition = Acquisition {
            links,
            channels: rig.channels.clone(),
            calibration: calibration.clone(),
            header_units: header_units.clone(),
            log: rig.log.clone(),
        };
        Ok(Self {
            name: match &acquisition.links[..] {
                [only] => only.port.clone(),
                links => counted(links.len(), "port"),
            },
            links: acquisition.links.iter().map(Link::name).collect(),
            is_paced: false,
            calibration,
            header_units,
            play: Box::new(move |controls, sink| acquisition.run(controls, sink)),
        })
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
        "give --port or `port` in [serial]; or use --replay LOG or --simulate{found}"
    ))
}
