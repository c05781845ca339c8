//! The settings under which a stream that had no plateau would have some.
//!
//! Each is tried on the stream itself, so that the advice comes with the number of points.

use std::collections::BTreeMap;

use super::detector::Detector;
use super::watch::Watch;
use super::window::Condition;
use super::{Plateau, SteadyRule, WINDOW};
use crate::base::text::{counted, plain};
use crate::base::units::Dimension;
use crate::channel::Sample;

/// The bands that are tried, as multiples of those that the stillest window would just pass.
const WIDENINGS: [f64; 4] = [1.02, 1.5, 2.5, 4.0];

/// Other settings, each with a detector that works by them.
pub struct Remedies {
    all: Vec<Remedy>,
    /// The advice to give if these find nothing.
    fallback: Option<String>,
}

struct Remedy {
    /// Keys of the rig file, and their values.
    settings: BTreeMap<String, String>,
    detector: Detector,
    points: usize,
    /// Whether a point was seen to cycle with a clear period.
    has_period: bool,
}

impl Remedies {
    /// What is worth trying, after `detector` has finished a stream with no plateau.
    pub fn after(detector: &Detector) -> Self {
        Self { all: Remedy::after(detector, &BTreeMap::new()), fallback: None }
    }

    pub fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    pub fn push(&mut self, sample: &Sample) {
        for remedy in &mut self.all {
            let ended = remedy.detector.push(sample);
            remedy.count(ended);
        }
    }

    /// Ends the stream, and gives advice if any remedy found a point. If none did, these are now
    /// the remedies to try next.
    pub fn finish(&mut self) -> Option<String> {
        for remedy in &mut self.all {
            let ended = remedy.detector.finish();
            remedy.count(ended);
        }
        // The narrowest bands that find nearly as many points as any.
        let most = self.all.iter().map(|remedy| remedy.points).max()?.max(1);
        let best = (self.all.iter().find(|remedy| remedy.has_period))
            .or_else(|| self.all.iter().find(|remedy| remedy.points * 5 >= most * 4));
        let advice = best.map(|best| best.advice(&counted(best.points, "point")));
        // A band that takes in the whole swing of a cycle would find its peaks, so cycles come first.
        let is_cycling = |remedy: &&Remedy| remedy.points == 0 && remedy.detector.has_cycled();
        let cycling = self.all.iter().find(is_cycling).filter(|_| self.fallback.is_none());
        let (next, is_put_off) = (
            cycling.unwrap_or(&self.all[0]),
            cycling.is_some() && self.all[0].detector.cycles.is_none(),
        );
        self.all = Remedy::after(&next.detector, &next.settings);
        if is_put_off && !self.all.is_empty() {
            self.fallback = advice;
            return None;
        }
        advice.or(self.fallback.take())
    }

    /// Advice for a stream that cannot be read again.
    pub fn untried(&self) -> Option<String> {
        let widened = self.all.first().filter(|_| self.all.len() > 1)?;
        Some(widened.advice("a point there"))
    }
}

impl Remedy {
    fn after(failed: &Detector, earlier: &BTreeMap<String, String>) -> Vec<Self> {
        let by_cycles = failed.cycles.is_some();
        let new = |watches, window, by_cycles, settings: BTreeMap<String, String>| Self {
            settings: earlier.clone().into_iter().chain(settings).collect(),
            detector: Detector::watching(watches, window, by_cycles),
            points: 0,
            has_period: false,
        };
        if failed.closest.windows == 0 {
            let (seconds, samples) = failed.closest.longest;
            let window = rounded_up(seconds / if by_cycles { 6.0 } else { 2.0 });
            let setting =
                BTreeMap::from([("steady.window".into(), format!("{} s", plain(window, 3)))]);
            let could_help = samples >= WINDOW as u64 && window > 0.0 && window < failed.window;
            let shorter = || new(failed.watches.clone(), window, by_cycles, setting);
            return could_help.then(shorter).into_iter().collect();
        }
        let widened = WIDENINGS.iter().filter_map(|&widening| widened(failed, widening));
        let mut remedies: Vec<_> = widened
            .map(|(watches, settings)| new(watches, failed.window, by_cycles, settings))
            .collect();
        if !by_cycles && !remedies.is_empty() {
            let setting = BTreeMap::from([("steady.cycles".into(), "true".into())]);
            remedies.push(new(failed.watches.clone(), failed.window, true, setting));
        }
        remedies
    }

    fn count(&mut self, plateau: Option<Plateau>) {
        let Some(plateau) = plateau else { return };
        self.points += 1;
        self.has_period |= plateau
            .levels
            .iter()
            .any(|level| level.cycle.is_some_and(|cycle| cycle.period.is_some()));
    }

    fn advice(&self, found: &str) -> String {
        let argument = |(key, value): (&String, &String)| match format!("{key}={value}") {
            text if text.contains([' ', '\'']) => format!("--set \"{text}\""),
            text => format!("--set {text}"),
        };
        let line = self.settings.iter().map(argument).collect::<Vec<_>>().join(" ");
        format!(
            "{line} would find {found}.\nUse that if it is steady enough for your purpose. Otherwise \
             let the rig settle for longer, or average a stretch of your choice with --from and --to"
        )
    }
}

/// The watches with wider bands for the channels at fault, and the settings that give those.
/// None if no band would help.
fn widened(failed: &Detector, widening: f64) -> Option<(Vec<Watch>, BTreeMap<String, String>)> {
    let (mut watches, mut settings) = (failed.watches.clone(), BTreeMap::new());
    let closest = &failed.closest;
    for (channel, watch) in failed.watches.iter().enumerate() {
        let (condition, level) = (closest.conditions[channel], closest.levels[channel]);
        let often = closest.spoilt[channel] * 2 > closest.windows && widening > WIDENINGS[0];
        let movement = match condition {
            Condition::Missing(_) => return None,
            Condition::Moving { movement, .. } => movement,
            Condition::Steady { allowed, .. } if often => allowed,
            Condition::Steady { .. } | Condition::Unwatched => continue,
        };
        let own_key = format!("channels.{}.steady", as_key(&watch.name));
        if !watch.needed {
            watches[channel].rule = None;
            settings.insert(own_key, "false".into());
            continue;
        }
        let rule = watches[channel].rule?;
        let (wider, text) = band(watch, rule, widening * movement, level)?;
        if wider.limit(level) <= rule.limit(level) {
            continue;
        }
        settings.insert(watch.key.map_or(own_key, |key| format!("steady.{key}")), text);
        for (index, other) in watches.iter_mut().enumerate() {
            if index == channel || (watch.key.is_some() && other.key == watch.key) {
                other.rule = other.rule.map(|own| match (own, wider) {
                    (SteadyRule::Relative { datum, .. }, SteadyRule::Relative { fraction, .. }) => {
                        SteadyRule::Relative { fraction, datum }
                    }
                    _ => wider,
                });
            }
        }
    }
    Some((watches, settings))
}

/// A round band, of the same kind as `rule`, that allows this `movement`; and how it is written.
fn band(
    watch: &Watch,
    rule: SteadyRule,
    movement: f64,
    level: f64,
) -> Option<(SteadyRule, String)> {
    let datum = match rule {
        SteadyRule::Unchanged => return None,
        SteadyRule::Absolute(_) if watch.unit.dimension != Dimension::NONE => {
            let size = rounded_up(movement / watch.unit.factor()) * watch.unit.factor();
            return Some((SteadyRule::Absolute(size), watch.difference(size)));
        }
        SteadyRule::Absolute(_) => 0.0,
        SteadyRule::Relative { datum, .. } => datum,
    };
    let percent =
        Some(rounded_up(100.0 * movement / (level + datum).abs())).filter(|p| p.is_finite())?;
    Some((
        SteadyRule::Relative { fraction: percent / 100.0, datum },
        format!("{} %", plain(percent, 2)),
    ))
}

/// The next number that a person would choose.
fn rounded_up(value: f64) -> f64 {
    let decade = 10_f64.powf(value.log10().floor());
    let steps = [1.0, 1.2, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 6.0, 8.0, 10.0];
    steps.iter().map(|step| step * decade).find(|round| *round >= value).unwrap_or(value)
}

fn as_key(name: &str) -> String {
    let is_bare = name.chars().all(|c| c.is_ascii_alphanumeric() || matches!(c, '_' | '-'));
    if is_bare { name.into() } else { format!("'{name}'") }
}
