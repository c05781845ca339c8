//! A rig file → one validated rig.

mod accept;
mod document;
mod setup;
pub mod simulation;

use std::path::{Path, PathBuf};

pub use accept::{Acceptance, Duty};
use document::{FORMAT, Loader, RIVALS, TableReader};
pub use setup::Setup;

use crate::base::error::Result;
use crate::base::keys::{Document, Field, Tolerance, Tolerances};
use crate::channel::{self, Calibration, Channel};
use crate::instrument::config as serial;
use crate::log::LogOptions;
use crate::results::Quantity;
use crate::steady::SteadyLimits;

const KEYS: &[&str] = &[
    "format",
    "name",
    "extends",
    "ambient_pressure",
    "ambient_temperature",
    "channels",
    "hot",
    "cold",
    "exchanger",
    "steady",
    "accept",
    "log",
    "serial",
    "simulation",
];

#[derive(Clone, Debug)]
pub struct Rig {
    pub name: String,
    pub channels: Vec<Channel>,
    pub setup: Setup,
    /// The constants of the setup that carry a limit.
    pub tolerances: Vec<Tolerance>,
    pub steady: SteadyLimits,
    pub log: LogOptions,
    pub instruments: Vec<serial::Instrument>,
    pub simulation: simulation::Simulation,
    /// Every file that it was read from, the rig file first.
    pub files: Vec<PathBuf>,
    document: Document,
}

impl Rig {
    /// `overrides` are `key=value` texts.
    pub fn load(path: &Path, overrides: &[String], read_table: TableReader) -> Result<Self> {
        let mut loader = Loader::new(read_table);
        let document = loader.load(path, overrides)?;
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        Self::read(document, &name, loader.files)
    }

    /// The simulated wind tunnel of `hxrig demo`.
    pub fn demo() -> Result<Self> {
        Self::parse(&[
            include_str!("../../rig-configs/wind-tunnel.toml"),
            include_str!("../../rig-configs/coil-02.toml"),
            include_str!("../../rig-configs/demo.toml"),
        ])
    }

    /// A rig from texts that name no file, each laid over those before it.
    pub fn parse(texts: &[&str]) -> Result<Self> {
        const NAME: &str = "rig.toml";
        let mut document = Document::parse(NAME, "")?;
        for text in texts {
            document.merge(Document::parse(NAME, text)?, RIVALS);
        }
        Self::read(document, NAME, Vec::new())
    }

    fn read(document: Document, default_name: &str, files: Vec<PathBuf>) -> Result<Self> {
        let (of_setup, others) = (Tolerances::default(), Tolerances::default());
        let root = document.root(&others);
        root.only(KEYS)?;
        let mut channels = channel::read_channels(&root.table("channels")?)?;
        let setup = Setup::read(&document.root(&of_setup), &mut channels)?;
        channel::use_sources(&mut channels)?;
        Calibration::check(&channels)?;
        if let Ok(calibration) = Calibration::new(&channels, &[]) {
            setup.check_units(&calibration)?;
        }
        Ok(Self {
            name: root.optional("name", Field::text)?.unwrap_or(default_name).into(),
            steady: SteadyLimits::read(&root.table("steady")?)?,
            log: LogOptions::read(&root.table("log")?)?,
            instruments: root
                .optional("serial", |field| serial::read(field, &channels))?
                .unwrap_or_default(),
            simulation: simulation::Simulation::read(&root.table("simulation")?, &channels)?,
            tolerances: of_setup.into_found(),
            channels,
            setup,
            files,
            document,
        })
    }

    /// The results of a measured point, in the order of the output.
    pub fn results(&self) -> Vec<Quantity> {
        [Quantity::OF_ANY_RIG, self.setup.exchanger.results()].concat()
    }

    /// The same rig, predicted by another model.
    pub fn with_model(&self, name: &str) -> Result<Self> {
        let mut document = self.document.clone();
        document.merge(
            Document::parse("--model", &format!("exchanger.model = {}", toml::Value::from(name)))?,
            RIVALS,
        );
        Self::read(document, &self.name, self.files.clone())
    }

    /// The setup with each of its [`tolerances`](Self::tolerances) moved by so many of its limits.
    ///
    /// None if that makes it impossible.
    pub fn shifted(&self, shifts: Vec<f64>) -> Option<Setup> {
        Setup::read(&self.document.root(&Tolerances::shifted(shifts)), &mut self.channels.clone())
            .ok()
    }

    /// The value at this path of keys, as it is written; a list's items are joined by commas.
    pub fn written(&self, path: &[&str]) -> Option<String> {
        let tolerances = Tolerances::default();
        let (first, rest) = path.split_first()?;
        let mut field = self.document.root(&tolerances).get(first)?;
        for key in rest {
            field = match field.table() {
                Ok(table) => table.get(key)?,
                Err(_) => {
                    field.items().into_iter().nth(key.parse::<usize>().ok()?.checked_sub(1)?)?
                }
            };
        }
        let text = |item: &Field| {
            item.as_text().map(String::from).or(item.number().ok().map(|number| number.to_string()))
        };
        Some(field.items().iter().filter_map(text).collect::<Vec<_>>().join(", "))
    }

    /// The rig as one file that needs no other.
    pub fn resolved(&self) -> toml::Table {
        let head =
            [("format".to_owned(), FORMAT.into()), ("name".to_owned(), self.name.as_str().into())];
        head.into_iter().chain(self.document.to_toml()).collect()
    }
}
