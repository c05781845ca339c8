//! What a run says of itself in its folder, for `hxrig status`.

mod folder;
mod screen;

use serde::{Deserialize, Serialize};

use super::feed::SIMULATED;
pub use folder::FolderStatus;

pub const LATEST_EVENTS: usize = 5;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum RunCondition {
    #[default]
    Running,
    Ended,
    /// A fault ended its plan.
    Tripped,
    /// A safe value failed, or is in doubt.
    Unsafe,
    /// It was killed.
    Dead,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct RunStatus {
    pub state: RunCondition,
    /// What it is doing, or how it ended.
    pub message: String,
    pub rig: String,
    pub source: String,
    /// When this was written, in seconds of Unix time.
    pub updated: i64,
    /// The run's own seconds.
    pub elapsed: f64,
    pub samples: u64,
    pub points: usize,
    pub accepted: usize,
    pub plan: Option<PlanStatus>,
    pub outputs: Vec<OutputStatus>,
    pub alarms: Vec<String>,
    pub channels: Vec<ChannelReading>,
    pub events: Vec<String>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct PlanStatus {
    /// From 1.
    pub step: usize,
    pub steps: usize,
    pub done: usize,
    /// In seconds; none once it has ended.
    pub left: Option<f64>,
    pub ending: Option<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct OutputStatus {
    pub name: String,
    pub state: OutputCondition,
    pub message: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum OutputCondition {
    /// The plan has it, and it is yet to be made safe.
    Live,
    Confirmed,
    Sent,
    Doubtful,
    Failed,
    Left,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ChannelReading {
    pub name: String,
    /// In the channel's own unit.
    pub value: Option<f64>,
    pub unit: String,
}

impl RunStatus {
    pub fn to_file(&self) -> Vec<u8> {
        serde_json::to_vec_pretty(self).unwrap_or_default()
    }

    pub fn is_simulated(&self) -> bool {
        self.source == SIMULATED
    }
}

pub fn unix_time() -> i64 {
    let now = std::time::SystemTime::now().duration_since(std::time::UNIX_EPOCH);
    now.map_or(0, |now| now.as_secs() as i64)
}

impl OutputStatus {
    pub fn may_be_on(&self) -> bool {
        !matches!(self.state, OutputCondition::Confirmed | OutputCondition::Sent)
    }
}
