//! A rig file → one validated rig.

mod accept;
mod asking;
mod balance;
mod case;
mod cautions;
mod document;
mod feeds;
mod file;
mod focus;
mod headlines;
mod held;
mod limits;
mod names;
mod needs;
mod own_results;
mod part_results;
mod parts;
mod rated;
mod result_list;
mod setup;
pub mod simulation;
mod strays;
pub mod test_record;
pub mod top_level;

use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use accept::{DecisionRule, Duty};
pub use asking::Asking;
use asking::NameGiver;
pub use case::Case;
use document::{FORMAT, TableReader};
pub use feeds::WholeRig;
pub use file::RigFile;
use focus::LeftOut;
pub use held::{Held, HeldByAll};
pub use limits::{LimitPoints, ResultLimit};
pub use names::CHANNEL_PREFIX;
use names::Vocabulary;
pub use needs::require_constants;
pub use own_results::{OwnResults, Surroundings};
pub use part_results::PartResults;
pub use rated::RatedPoint;
use result_list::ResultList;
pub use setup::Setup;
pub use strays::StrayLabels;
use test_record::TestRecord;
use top_level::{RIG_FILE, key, table};

use crate::base::error::{Error, Result};
use crate::base::keys::{Document, Field, KeyContext, Task};
use crate::channel::{self, Channel, Conversion};
use crate::exchanger::{self, Correlation, Headlines, NamedModel};
use crate::instrument::config as serial;
use crate::instrument::output::{self, Output};
use crate::log::LogOptions;
use crate::physics::thermal::two_phase::TwoPhaseFilm;
use crate::plan::{Itinerary, Plan};
use crate::results::{PointColumn, Quantity};
use crate::steady::SteadyLimits;

#[derive(Clone, Debug)]
pub struct Rig {
    pub name: String,
    pub channels: Vec<Channel>,
    /// The file as it stands, and then each of its `[cases]`.
    pub cases: Vec<Case>,
    pub own_results: OwnResults,
    /// Those of a measured point, in the order of the output.
    pub results: Vec<Quantity>,
    /// Those of them that give way, in a formula, to a channel of the same name.
    pub yielding: Vec<Quantity>,
    /// The columns that such a point has beside them.
    pub columns: Vec<PointColumn>,
    pub rated: Vec<RatedPoint>,
    pub limits: Vec<ResultLimit>,
    pub test: TestRecord,
    pub steady: SteadyLimits,
    pub log: LogOptions,
    pub instruments: Vec<serial::Instrument>,
    pub outputs: Vec<Output>,
    pub plan: Option<Plan>,
    pub simulation: simulation::Simulation,
    /// Every file that it was read from, the rig file first.
    pub files: Vec<PathBuf>,
    /// Sentences on what `calibration` has left unused.
    calibration_cautions: Vec<String>,
    /// What is about another exchanger than the one in hand.
    pub left_out: LeftOut,
    asking: Asking,
    document: Document,
}

impl Rig {
    /// `overrides` are `key=value` texts.
    pub fn load(path: &Path, overrides: &[String], read_table: TableReader) -> Result<Self> {
        RigFile::load(path, overrides, read_table)?.rig()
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
            document.merge(Document::parse(NAME, text)?, RIG_FILE);
        }
        Self::read(document, NAME, Vec::new(), Asking::default())
    }

    fn read(
        document: Document,
        default_name: &str,
        files: Vec<PathBuf>,
        asking: Asking,
    ) -> Result<Self> {
        let others = KeyContext::default();
        let root = document.root(&others);
        root.only(&RIG_FILE.keys())?;
        let mut channels = channel::read_channels(&root.table(table::CHANNELS)?)?;
        let uncertainty = |name: &str| written(&document, &["channels", name, "uncertainty"]);
        let attach = |field: &Field| {
            channel::calibration_file::attach_calibrations(field, &mut channels, uncertainty)
        };
        let calibration_cautions = root.optional(key::CALIBRATION, attach)?.unwrap_or_default();
        let part = asking.part.as_deref();
        let left_out = LeftOut::of(&root, part, &channels)?;
        let cases = Case::read_all(&document, &root, part, &mut channels)?;
        let rated = RatedPoint::read_all(
            &document,
            &root.table(table::RATED)?,
            part,
            &left_out,
            &channels,
        )?;
        let formulas: Vec<_> =
            root.table(table::RESULTS)?.fields().filter(|field| left_out.keeps(field)).collect();
        let ResultList { results, named, yielding, mut own_results } =
            ResultList::read(&formulas, &cases, asking.stations, &mut channels)?;
        let columns = result_list::columns(
            &results,
            &channels,
            [cases.len() > 1, root.has(table::PLAN), asking.stations],
        );
        let names = Vocabulary { results: &named, yielding: &yielding, cases: &cases };
        let mut giver =
            NameGiver { names, columns: &columns, own: &mut own_results, channels: &mut channels };
        let limits = root.optional(table::LIMITS, |field| {
            ResultLimit::read_all(field, &rated, &left_out, &mut giver)
        })?;
        giver.give(&asking)?;
        channel::use_sources(&mut channels)?;
        Conversion::check(&channels)?;
        for member in cases.iter().flat_map(|case| case.setup.members()) {
            member.check_weighting(&channels)?;
        }
        if let Ok(conversion) = Conversion::new(&channels, &[]) {
            cases.iter().try_for_each(|case| case.setup.check_units(&conversion))?;
        }
        let outputs = root.table(table::OUTPUTS)?;
        let instruments = root
            .optional(table::SERIAL, |field| serial::read(field, &outputs, &channels))?
            .unwrap_or_default();
        let outputs = output::read(&root, &instruments, &channels)?;
        let steady = SteadyLimits::read(&root.table(table::STEADY)?)?;
        let plan = root.optional(table::PLAN, |field| {
            Plan::read(&field.table()?, &outputs, &channels, steady.window)
        })?;
        if let (Some(plan), Ok(conversion)) = (&plan, Conversion::new(&channels, &[])) {
            Itinerary::new(plan, &outputs, &channels, &conversion, &steady)?;
        }
        Ok(Self {
            name: root.optional(key::NAME, Field::text)?.unwrap_or(default_name).into(),
            steady,
            log: LogOptions::read(&root.table(table::LOG)?)?,
            instruments,
            outputs,
            plan,
            simulation: simulation::Simulation::read(&root.table(table::SIMULATION)?, &channels)?,
            results,
            yielding,
            columns,
            rated,
            limits: limits.unwrap_or_default(),
            test: TestRecord::read(&root.table(table::TEST)?)?,
            asking,
            left_out,
            cases,
            own_results,
            channels,
            files,
            calibration_cautions,
            document,
        })
    }

    /// The setup of the file as it stands, for what has no point. A point has its own, which its case or its row may change.
    pub fn as_written(&self) -> &Arc<Setup> {
        &self.cases[0].setup
    }

    /// Refuses a rig of channels alone for any task but a reduction.
    pub fn require_sides_for(&self, task: Task) -> Result<()> {
        match task != Task::Reduce && self.as_written().has_no_side() {
            true => self.as_written().require_both_sides("this command"),
            false => Ok(()),
        }
    }

    /// Whether each of its points gives a row for each station.
    pub fn is_by_station(&self) -> bool {
        self.asking.stations
    }

    /// The parts that its points show, each under its name. One that stands alone shows none.
    pub fn parts(&self) -> &[PartResults] {
        if self.asking.part.is_some() { &[] } else { &self.own_results.parts }
    }

    /// That of each case.
    pub fn setups(&self) -> impl Iterator<Item = &Setup> {
        self.cases.iter().map(|case| &*case.setup)
    }

    /// The results that it puts first.
    pub fn headlines(&self) -> &'static Headlines {
        self.as_written().headlines()
    }

    /// Those that a campaign is run to find. A film that the reduction takes as known is no measurement.
    pub fn correlations(&self) -> impl Iterator<Item = &'static Correlation> {
        let is_measured =
            |pair: &&Correlation| !self.setups().any(|setup| setup.exchanger.assumes(pair.y));
        self.headlines().correlations.iter().filter(is_measured)
    }

    /// Checks what can be checked only once a source has settled the channels' units.
    pub fn check_units(&self, conversion: &Conversion) -> Result<()> {
        self.cases.iter().try_for_each(|case| case.setup.check_units(conversion))
    }

    /// For a source that gives the channels these units.
    pub fn conversion(&self, header_units: &[Option<String>]) -> Result<Conversion> {
        let units: Vec<_> = header_units.iter().map(Option::as_deref).collect();
        let conversion = Conversion::new(&self.channels, &units)?;
        self.check_units(&conversion)?;
        Ok(conversion)
    }

    /// Its plan, once a source has settled the channels' units.
    pub fn itinerary(&self, conversion: &Conversion) -> Result<Itinerary> {
        let plan = self.plan.as_ref().ok_or_else(|| {
            Error::input("this rig file has no [plan]").help(
                "add one, as in [plan] grid = { hot_flow = [3, 6, 9] }; docs/plans.md has the keys",
            )
        })?;
        Itinerary::new(plan, &self.outputs, &self.channels, conversion, &self.steady)
    }

    /// The place among its cases of the one for this label.
    pub fn case_for(&self, label: Option<&str>) -> usize {
        self.cases.iter().position(|case| case.is_for(label)).unwrap_or(0)
    }

    /// The published model that the rig file names, itself or as the base of the user's own.
    pub fn published_model(&self) -> Option<String> {
        self.written(&self.as_written().key("exchanger.model").split('.').collect::<Vec<_>>())?;
        let name = self.as_written().exchanger.model_name()?;
        match self.written(&["models", name]) {
            Some(_) => self.written(&["models", name, "base"]),
            None => Some(name.into()),
        }
    }

    /// The same rig, predicted by another model.
    pub fn with_model(&self, name: &str) -> Result<Self> {
        let mut document = self.document.clone();
        // The user's own correlation was measured on the lengths of the rig file's published model.
        if let Some(base) =
            self.published_model().filter(|_| self.written(&["models", name]).is_some())
        {
            let [name, base] = [name, &base].map(toml::Value::from);
            document.extend(
                Document::parse("--model", &format!("models.{name}.base = {base}"))?,
                RIG_FILE,
            );
        }
        let part =
            self.asking.part.as_deref().map(|part| format!("parts.{}.", toml::Value::from(part)));
        let two_phase =
            TwoPhaseFilm::named(name).filter(|_| self.written(&["models", name]).is_none());
        let key =
            two_phase.map_or(exchanger::key::MODEL, |_| exchanger::two_phase_key::TWO_PHASE_MODEL);
        let assignment = format!(
            "{}exchanger.{} = {}",
            part.unwrap_or_default(),
            key.name,
            toml::Value::from(name)
        );
        document.merge(Document::parse("--model", &assignment)?, RIG_FILE);
        let asking = Asking {
            two_phase_model: two_phase.map(|film| film.model.name),
            ..self.asking.clone()
        };
        Self::read(document, &self.name, self.files.clone(), asking)
    }

    /// The two-phase correlation that it was given by name, which its predictions then go by.
    pub fn two_phase_model(&self) -> Option<&'static TwoPhaseFilm> {
        self.asking.two_phase_model.and_then(TwoPhaseFilm::named)
    }

    /// What its predictions go by, or else what the rig file lacks for a model.
    pub fn model(&self) -> Result<NamedModel> {
        let whole = self.as_written().exchanger.model.clone()?;
        Ok(self.two_phase_model().map_or(whole, |film| (&film.model).into()))
    }

    /// The limits on measured points, each with its place among them all.
    pub fn measured_limits(&self) -> impl Iterator<Item = (usize, &ResultLimit)> {
        self.limits.iter().enumerate().filter(|(_, limit)| limit.at().is_none())
    }

    /// No case may change it.
    pub fn rule(&self) -> DecisionRule {
        self.as_written().accept.rule
    }

    /// The same rig, whose points also have whatever `ask` adds.
    pub fn asked(self, ask: impl FnOnce(&mut Asking)) -> Result<Self> {
        let mut asking = self.asking.clone();
        ask(&mut asking);
        match asking == self.asking {
            true => Ok(self),
            false => Self::read(self.document, &self.name, self.files, asking),
        }
    }

    /// The same rig, with only this `part` in hand.
    pub fn part_alone(&self, part: &str) -> Result<Self> {
        let (mut document, asking) =
            (self.document.clone(), Asking { part: Some(part.into()), ..Asking::default() });
        [table::RESULTS, table::RATED, table::LIMITS]
            .iter()
            .for_each(|key| document.remove(key.name));
        Self::read(document, &self.name, self.files.clone(), asking)
    }

    /// The value at this path of keys, as it is written; a list's items are joined by commas.
    pub fn written(&self, path: &[&str]) -> Option<String> {
        written(&self.document, path)
    }

    /// The rig as one file that needs no other.
    pub fn resolved(&self) -> toml::Table {
        let head =
            [("format".to_owned(), FORMAT.into()), ("name".to_owned(), self.name.as_str().into())];
        head.into_iter().chain(self.document.to_toml()).collect()
    }
}

fn written(document: &Document, path: &[&str]) -> Option<String> {
    let tolerances = KeyContext::default();
    let (first, rest) = path.split_first()?;
    let mut field = document.root(&tolerances).get(first)?;
    for key in rest {
        field = match field.table() {
            Ok(table) => table.get(key)?,
            Err(_) => field.items().into_iter().nth(key.parse::<usize>().ok()?.checked_sub(1)?)?,
        };
    }
    Some(field.written())
}

#[cfg(test)]
pub mod tests;
