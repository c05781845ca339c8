//! Everything that the screen shows at one moment. Drawing computes nothing more.

use std::sync::Arc;

use crate::instrument::live::Traffic;
use crate::plan::PlanProgress;
use crate::reduce::Point;
use crate::results::{Quantity, Values};
use crate::run::events::RunEvent;

/// How things stand, which the screen says in words as well as colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tone {
    Good,
    Waiting,
    Bad,
    Neutral,
}

#[derive(Clone, Debug)]
pub struct Snapshot {
    pub title: String,
    /// Where the samples come from, and how fast.
    pub source: String,
    /// Whether the source can be paused and hurried.
    pub is_paced: bool,
    /// Of the latest sample, in seconds.
    pub time: f64,
    pub samples: u64,
    /// The run folder.
    pub recording: Option<String>,
    pub verdict: Verdict,
    pub alarms: Vec<String>,
    pub channels: Vec<ChannelView>,
    /// The channel that is being waited for.
    pub awaited: Option<usize>,
    /// If there is no instrument, the channels that are yet to be typed for the next point.
    pub untyped: Option<Vec<usize>>,
    /// The steadiness window, in seconds.
    pub window: f64,
    pub live: Figures,
    /// What `live` is the mean of.
    pub live_span: &'static str,
    pub model_effectiveness: Option<f64>,
    pub balance_limit: f64,
    pub parts: Vec<PartBalance>,
    /// The results worth watching for this exchanger, the first few most of all.
    pub results: Vec<Quantity>,
    /// False for a rig that measures only one duty.
    pub has_balance: bool,
    pub plan: Option<PlanProgress>,
    pub campaign: Arc<Campaign>,
    pub links: Vec<LinkView>,
    /// The latest last.
    pub traffic: Vec<Traffic>,
    pub events: Vec<RunEvent>,
}

/// One of the rig's parts.
#[derive(Clone, Debug)]
pub struct PartBalance {
    pub name: String,
    /// None if it measures only one duty.
    pub imbalance: Option<Quantity>,
    pub limit: f64,
}

/// The answer to "can I take this point?"
#[derive(Clone, Debug, PartialEq)]
pub struct Verdict {
    pub tone: Tone,
    pub headline: String,
    /// The reason, and then what follows from it.
    pub lines: [String; 2],
}

#[derive(Clone, Debug)]
pub struct ChannelView {
    pub name: String,
    pub unit: String,
    pub value: String,
    pub health: (Tone, String),
    /// Seconds and readings in `unit`, all finite.
    pub history: Vec<(f64, f64)>,
    /// A change smaller than this is not worth magnifying.
    pub least_range: f64,
    pub is_temperature: bool,
    /// Whether no instrument supplies it, so that it may be entered by hand.
    pub is_by_hand: bool,
    /// Whether what is entered is a signal, which the rig file converts.
    pub is_signal: bool,
}

/// A point's results, with their 95 % uncertainties.
#[derive(Clone, Debug, Default)]
pub struct Figures {
    pub values: Values,
    pub u95: Values,
}

/// The points so far, and what they show.
#[derive(Clone, Debug, Default)]
pub struct Campaign {
    pub points: Vec<PointView>,
    pub plot: Plot,
    /// What the points together say about the balance.
    pub hint: Option<String>,
}

#[derive(Clone, Debug)]
pub struct PointView {
    pub point: Arc<Point>,
    pub verdict: (Tone, String),
    pub note: String,
}

/// On logarithmic axes.
#[derive(Clone, Debug, Default)]
pub struct Plot {
    pub x: Option<Quantity>,
    pub series: Vec<Series>,
}

/// All its values are finite and positive.
#[derive(Clone, Debug)]
pub struct Series {
    pub y: Quantity,
    /// What goes before its name, if only some of the points are in it.
    pub kind: &'static str,
    pub accepted: Vec<(f64, f64)>,
    pub rejected: Vec<(f64, f64)>,
    pub fit: Option<FitLine>,
}

#[derive(Clone, Debug)]
pub struct FitLine {
    pub equation: String,
    pub ends: [(f64, f64); 2],
}

#[derive(Clone, Debug)]
pub struct LinkView {
    pub name: String,
    pub state: (Tone, String),
    pub received: u64,
    pub rejected: u64,
}
