//! A run's status, as its folder shows it to another program. It only reads.

use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};
use std::time::UNIX_EPOCH;

use super::{LATEST_EVENTS, OutputCondition, OutputStatus, RunCondition, RunStatus, unix_time};
use crate::base::error::{Error, Result};
use crate::base::text::{join_and, quoted};
use crate::run::campaign::CampaignRecord;
use crate::run::feed::SIMULATED;
use crate::run::folder::{EVENTS, LOCK, RAW, RIG, STATUS};

/// A run writes its status twice a second. One that has not for so many is not working.
pub(super) const LONGEST_SILENCE: i64 = 30;

pub struct FolderStatus {
    pub folder: PathBuf,
    pub status: RunStatus,
    /// Whether its process is still there.
    pub is_alive: bool,
    /// In seconds, since it last wrote its status.
    pub age: i64,
}

fn is_run(folder: &Path) -> bool {
    [RIG, EVENTS].iter().all(|name| folder.join(name).is_file())
}

impl FolderStatus {
    /// `folder` if it is a run's, or else the latest run in it or in its `runs`.
    pub fn find(folder: &Path) -> Result<PathBuf> {
        let help = "give a run's folder, or the folder that --runs named";
        fs::read_dir(folder).map_err(|cause| Error::io("read", folder, &cause).help(help))?;
        let latest = |parent: &Path| {
            let runs = fs::read_dir(parent).ok()?.flatten().map(|entry| entry.path());
            // Its rig file is written once. Names go by the local time, which can go back.
            let started = |run: &PathBuf| {
                (fs::metadata(run.join(RIG)).and_then(|file| file.modified()).ok(), run.clone())
            };
            runs.filter(|run| is_run(run)).max_by_key(started)
        };
        let found = is_run(folder).then(|| folder.into());
        found.or_else(|| latest(folder)).or_else(|| latest(&folder.join("runs"))).ok_or_else(|| {
            Error::input(format!("there is no run in {}", folder.display())).help(help)
        })
    }

    pub fn read(folder: &Path) -> Result<Self> {
        // The lock comes first: a run writes its last status before it lets go.
        let lock = File::open(folder.join(LOCK)).map(|lock| lock.try_lock_shared());
        let stored = fs::read(folder.join(STATUS)).ok();
        let mut status = match stored.and_then(|text| serde_json::from_slice(&text).ok()) {
            Some(status) => status,
            None => from_events(folder)?,
        };
        let age = (unix_time() - status.updated).max(0);
        let is_alive = match lock {
            Ok(Err(TryLockError::WouldBlock)) => true,
            Ok(Ok(())) => false,
            Ok(Err(TryLockError::Error(_))) | Err(_) => {
                status.state == RunCondition::Running && age < LONGEST_SILENCE
            }
        };
        if status.state == RunCondition::Running && !is_alive {
            status.state = RunCondition::Dead;
            status.message = format!(
                "hxrig was killed, or the computer stopped. Its last word was: {}",
                status.message
            );
            status.plan.iter_mut().for_each(|plan| plan.left = None);
        }
        Ok(Self { folder: folder.into(), status, is_alive, age })
    }

    /// That of the run whose samples these are, if they are a run's.
    pub fn of_log(log: &Path) -> Option<Self> {
        Self::read(&Path::new(".").join(log.parent().filter(|_| log.ends_with(RAW))?)).ok()
    }

    /// Whether it did not come to its end in good order.
    pub fn fell_short(&self) -> bool {
        self.status.state != RunCondition::Ended
            || self.status.plan.as_ref().is_some_and(|plan| plan.done < plan.steps)
    }

    /// The outputs that a run which is dead or unsafe may have left on.
    pub fn may_be_on(&self) -> Vec<&str> {
        let is_lost = matches!(self.status.state, RunCondition::Dead | RunCondition::Unsafe);
        let on = self.status.outputs.iter().filter(|output| is_lost && output.may_be_on());
        on.map(|output| output.name.as_str()).collect()
    }

    /// A sentence on those outputs.
    pub fn warning(&self) -> Option<String> {
        let names = Some(self.may_be_on()).filter(|names| !names.is_empty())?;
        Some(format!("CHECK THE RIG: {} may still be on.", join_and(names.into_iter().map(quoted))))
    }

    /// How its plan ended, for a report.
    pub fn plan_ending(&self) -> Option<String> {
        let plan = self.status.plan.as_ref()?;
        let how = if self.is_alive { "is still running" } else { "was killed" };
        let ending = plan
            .ending
            .clone()
            .unwrap_or(format!("The plan {how} at step {} of {}.", plan.step, plan.steps));
        Some([ending].into_iter().chain(self.warning()).collect::<Vec<_>>().join(" "))
    }
}

/// For a folder that has no status: an older release's, or one whose run has only just begun.
fn from_events(folder: &Path) -> Result<RunStatus> {
    let read = |name| {
        fs::read(folder.join(name)).map_err(|cause| Error::io("read", &folder.join(name), &cause))
    };
    let (events, rig) = (read(EVENTS)?, read(RIG)?);
    let (events, rig) = (String::from_utf8_lossy(&events), String::from_utf8_lossy(&rig));
    // Each line begins with the date, the time and the run's own time.
    let said: Vec<_> = events
        .lines()
        .filter_map(|line| Some(line.get(19..)?.trim_start().split_once("  ")?.1))
        .collect();
    let last = |start: &str, end: &str| {
        said.iter().rfind(|line| line.starts_with(start) && line.ends_with(end))
    };
    let doubt = last("ALARM: THE RIG MAY NOT BE SAFE", "").or(last("ALARM: CHECK THE RIG", ""));
    let (state, message) = match (doubt, last("stopped: ", ""), last("ALARM: ", "The plan ends")) {
        (Some(doubt), ..) => (RunCondition::Unsafe, Some(doubt)),
        (None, None, _) => (RunCondition::Running, said.last()),
        (None, Some(_), Some(fault)) => (RunCondition::Tripped, Some(fault)),
        (None, stopped, None) => (RunCondition::Ended, stopped),
    };
    let (rig, record) =
        (rig.parse::<toml::Table>().unwrap_or_default(), CampaignRecord::read(folder).ok());
    let names =
        rig.get("outputs").and_then(toml::Value::as_table).into_iter().flat_map(toml::Table::keys);
    let is_on = |name: &&String| match doubt {
        Some(doubt) => doubt.contains(&quoted(name)),
        None => record.is_some() && state == RunCondition::Running,
    };
    let output = |name: &String| OutputStatus {
        name: name.clone(),
        state: OutputCondition::Live,
        message: "is not known to have its safe value".into(),
    };
    let written = |name| {
        fs::metadata(folder.join(name)).ok()?.modified().ok()?.duration_since(UNIX_EPOCH).ok()
    };
    Ok(RunStatus {
        state,
        message: message.map_or("nothing yet", |message| message).into(),
        rig: rig.get("name").and_then(toml::Value::as_str).unwrap_or_default().into(),
        source: record
            .as_ref()
            .filter(|record| record.is_simulated)
            .map_or("", |_| SIMULATED)
            .into(),
        updated: written(EVENTS).max(written(RAW)).map_or(0, |time| time.as_secs() as i64),
        outputs: names.filter(is_on).map(output).collect(),
        events: said[said.len().saturating_sub(LATEST_EVENTS)..]
            .iter()
            .map(|&line| line.into())
            .collect(),
        ..RunStatus::default()
    })
}
