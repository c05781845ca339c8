//! What a report keeps of a campaign's points, in constant memory however many there are.

use std::collections::BTreeMap;
use std::sync::Arc;

use jiff::civil::Date;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::ExtremeTrack;
use crate::output::plot::join_windows;
use crate::reduce::{Origin, Point, Resolution};
use crate::results::{Flag, Quantity};

/// The most points that the tables list.
const MOST_LISTED: usize = 500;
/// The most points that are plotted and fitted.
const MOST_KEPT: usize = 2000;
/// The most shaded windows, of one verdict in one log, that are kept apart.
const MOST_WINDOWS: usize = 2000;
/// The most logs whose time series are drawn.
pub const MOST_LOGS: usize = 12;
/// The results whose extremes are kept for every point, by its number.
pub const OUTLINED: [Quantity; 2] = [Quantity::Imbalance, Quantity::Ua];

#[derive(Default)]
pub struct Digest {
    pub count: usize,
    pub rejected: usize,
    /// The last point's number, which is more than `count` if --where left some out.
    pub last: usize,
    /// The earliest and the latest on which a point began.
    pub dates: Option<[Date; 2]>,
    /// How many points carry each flag.
    pub flags: BTreeMap<Flag, usize>,
    /// The first points.
    pub listed: Vec<Point>,
    /// The first of those that the user has excluded.
    pub listed_exclusions: Vec<Point>,
    /// All the points, or an even sample of them.
    pub kept: Vec<Point>,
    /// How often the sample has been halved.
    halvings: u32,
    pub outline: ExtremeTrack,
    pub windows: Vec<Windows>,
    pub resolution: Resolution,
}

/// When one log's points were taken.
#[derive(Clone)]
pub struct Windows {
    pub origin: Arc<Origin>,
    pub accepted: Vec<[f64; 2]>,
    pub rejected: Vec<[f64; 2]>,
}

impl Windows {
    /// With any that are less than `gap` seconds apart made one.
    pub fn joined(&self, gap: f64) -> Self {
        let mut joined = self.clone();
        join_windows(&mut joined.accepted, gap);
        join_windows(&mut joined.rejected, gap);
        joined
    }
}

impl Digest {
    pub fn add(&mut self, point: Point) {
        self.count += 1;
        self.last = point.number;
        if let Some(date) = point.plateau.start_time.map(|time| time.date()) {
            self.dates = Some(
                self.dates.map_or([date; 2], |[first, last]| [first.min(date), last.max(date)]),
            );
        }
        self.rejected += usize::from(!point.accepted());
        for finding in &point.findings {
            *self.flags.entry(finding.flag).or_default() += 1;
        }
        self.resolution.add(&point);
        self.outline
            .record(point.number as f64, &OUTLINED.map(|quantity| point.values.or_nan(quantity)));
        self.add_window(&point);
        if point.is_excluded() && self.listed_exclusions.len() < MOST_LISTED {
            self.listed_exclusions.push(point.clone());
        }
        if self.listed.len() < MOST_LISTED {
            self.listed.push(point.clone());
        }
        if survives(&point, self.halvings) {
            self.kept.push(point);
        }
        if self.kept.len() > MOST_KEPT {
            self.halvings += 1;
            self.kept.retain(|point| survives(point, self.halvings));
        }
    }

    /// How many of the rejected points the user has excluded.
    pub fn excluded(&self) -> usize {
        self.flags.get(&Flag::Excluded).copied().unwrap_or(0)
    }

    pub fn is_sampled(&self) -> bool {
        self.kept.len() < self.count
    }

    /// The accepted points, among those kept, that have a positive value of all these quantities.
    pub fn accepted(&self, quantities: &[Quantity]) -> Vec<&Point> {
        let complete =
            |point: &Point| quantities.iter().all(|&quantity| point.values.or_nan(quantity) > 0.0);
        self.kept.iter().filter(|point| point.accepted() && complete(point)).collect()
    }

    /// The rig's main result, and the point at which its relative uncertainty is the median. That is
    /// an accepted point if there is one.
    pub fn typical(&self) -> Option<(Quantity, &Point)> {
        let own = self.kept.first().into_iter().flat_map(|point| point.effects.quantities());
        let usual = [Quantity::Ua, Quantity::EffectivenessWet, Quantity::Merkel, Quantity::Q];
        usual.into_iter().chain(own.filter(|result| result.is_users())).find_map(|main| {
            let doubt = |point: &Point| point.u95.or_nan(main) / point.values.or_nan(main);
            let mut points: Vec<_> = self
                .kept
                .iter()
                .filter(|point| doubt(point) >= 0.0 && !point.is_excluded())
                .collect();
            if points.iter().any(|point| point.accepted()) {
                points.retain(|point| point.accepted());
            }
            points.sort_by(|a, b| doubt(a).total_cmp(&doubt(b)));
            Some((main, *points.get(points.len() / 2)?))
        })
    }

    fn add_window(&mut self, point: &Point) {
        if point.plateau.samples < 2 {
            return;
        }
        let is_its_log = |log: &Windows| Arc::ptr_eq(&log.origin, &point.origin);
        if !self.windows.last().is_some_and(is_its_log) && self.windows.len() < MOST_LOGS {
            let origin = Arc::clone(&point.origin);
            self.windows.push(Windows { origin, accepted: Vec::new(), rejected: Vec::new() });
        }
        if let Some(log) = self.windows.last_mut().filter(|log| is_its_log(log)) {
            let windows = if point.accepted() { &mut log.accepted } else { &mut log.rejected };
            windows.push([point.plateau.start, point.plateau.end]);
            if windows.len() > MOST_WINDOWS {
                let end = windows.iter().map(|window| window[1].abs()).fold(0.0, f64::max);
                join_windows(windows, 4.0 * end / MOST_WINDOWS as f64);
            }
        }
    }
}

/// A fixed toss of coins for each point. Every n-th point would miss parts of a cyclic test.
fn survives(point: &Point, halvings: u32) -> bool {
    halvings == 0
        || ChaCha8Rng::seed_from_u64(point.number as u64).next_u64().trailing_zeros() >= halvings
}
