//! The run folders of one plan: what the earlier ones hold, and which of their points stand.

use std::collections::BTreeSet;
use std::fs;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};

use super::feed::Steering;
use super::folder::{RAW, RIG};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::keys::{Document, Field, KeyContext};
use crate::channel::{Channel, channel_names};
use crate::log::property_table;
use crate::output::write_whole;
use crate::reduce::batch::{Batch, Cut};
use crate::reduce::{Point, Reducer};
use crate::rig::Rig;
use crate::simulator::header_units;

const RECORD: &str = "campaign.toml";

/// What a plan's run folder says of itself.
#[derive(Clone, Debug, Default)]
pub struct CampaignRecord {
    pub is_simulated: bool,
    /// Whether the run came to an end with its outputs safe.
    pub has_ended: bool,
    /// The folders of the runs that it resumes, the earliest first.
    pub resumes: Vec<PathBuf>,
}

impl CampaignRecord {
    pub fn read(folder: &Path) -> Result<Self> {
        let path = folder.join(RECORD);
        let text = fs::read_to_string(&path).map_err(|cause| {
            Error::io("read", &path, &cause).help("--resume takes the folder of an earlier run with --plan, such as runs/2025-03-14_09-00-00")
        })?;
        let (document, tolerances) =
            (Document::parse(&path.display().to_string(), &text)?, KeyContext::default());
        let root = document.root(&tolerances);
        let beside = |field: &Field| Ok(parent(folder).join(field.text()?));
        Ok(Self {
            is_simulated: root.require("simulated")?.boolean()?,
            has_ended: root.require("ended")?.boolean()?,
            resumes: root.require("resumes")?.items().iter().map(beside).collect::<Result<_>>()?,
        })
    }

    /// A folder beside this one goes by its name alone, so that they can be moved together.
    pub fn write(&self, folder: &Path) -> Result<()> {
        let name = |other: &PathBuf| {
            let other = real(other);
            other.strip_prefix(parent(folder)).unwrap_or(&other).display().to_string()
        };
        let (simulated, ended, resumes) =
            (self.is_simulated, self.has_ended, self.resumes.iter().map(name).collect::<Vec<_>>());
        let table = toml::toml! {
            simulated = simulated
            ended = ended
            resumes = resumes
        };
        write_whole(
            Some(&folder.join(RECORD)),
            format!("# What --resume needs to know of this run.\n{table}").as_bytes(),
        )
    }
}

fn real(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.into())
}

fn parent(folder: &Path) -> PathBuf {
    real(folder).parent().map(PathBuf::from).unwrap_or_default()
}

/// The runs that this one resumes; none by default.
#[derive(Clone, Debug, Default)]
pub struct EarlierRuns {
    pub folders: Vec<PathBuf>,
    /// The places of the steps that have a point in them.
    pub steps: BTreeSet<usize>,
    /// Theirs, in order, each numbered within its own folder.
    pub points: Vec<Point>,
    /// Whether they were read with this run's channels.
    pub has_same_channels: bool,
    /// Whether the latest never wrote its safe values.
    pub was_cut_off: bool,
    pub is_simulated: bool,
}

impl EarlierRuns {
    /// The run in `folder`, and those that it resumes. They must have had the plan of `steering`.
    pub fn read(folder: &Path, steering: &Steering, channels: &[Channel]) -> Result<Self> {
        let record = CampaignRecord::read(folder)?;
        if record.is_simulated && steering.knobs.is_none() {
            return Err(Error::input(format!(
                "{} is a simulated run, so its points are not the rig's",
                folder.display()
            ))
            .help("start the plan afresh, without --resume"));
        }
        let rig = stored_rig(folder)?;
        if !rig
            .itinerary(&rig.conversion(&header_units(&rig.channels))?)?
            .is_same(&steering.itinerary)
        {
            return Err(Error::input(format!("the plan has changed since the run in {}", folder.display())).help(format!(
                "--resume needs the same steps and times: they are in {}. To run the new plan, leave --resume out",
                folder.join(RIG).display()
            )));
        }
        let folders = [record.resumes, vec![folder.into()]].concat();
        let (mut points, mut has_same_channels) = (Vec::new(), true);
        for folder in &folders {
            points.extend(stored_points(folder)?);
            has_same_channels &=
                channel_names(&stored_rig(folder)?.channels) == channel_names(channels);
        }
        let standing = points.iter().filter(|point| point.is_whole());
        Ok(Self {
            folders,
            steps: standing
                .filter_map(|point| point.plateau.step)
                .map(|step| step as usize - 1)
                .collect(),
            points,
            has_same_channels,
            was_cut_off: !record.has_ended,
            is_simulated: record.is_simulated,
        })
    }
}

fn stored_rig(folder: &Path) -> Result<Rig> {
    Rig::load(&folder.join(RIG), &[], property_table)
}

/// The folder's points, from its samples: a run that was killed may not have listed its last.
pub fn stored_points(folder: &Path) -> Result<Vec<Point>> {
    let (reducer, raw) = (Reducer::new(&stored_rig(folder)?)?, folder.join(RAW));
    let samples = fs::File::open(&raw)
        .map(|file| BufReader::new(file).split(b'\n').take(3).count().saturating_sub(1));
    if samples.map_err(|cause| Error::io("read", &raw, &cause))? < 2 {
        return Ok(Vec::new());
    }
    let mut points = Vec::new();
    let batch = Batch {
        logs: &[raw],
        join: false,
        cut: Cut::Steady,
        from: None,
        to: None,
        last: None,
        progress: &|_| {},
    };
    let end = batch.run(
        &reducer,
        Reducer::point,
        |_| (),
        |found| {
            points.extend(found);
            Ok(())
        },
    )?;
    if let Some(error) = end.observers.err().filter(|error| error.kind() != ErrorKind::Nothing) {
        return Err(error);
    }
    Ok(points)
}
