//! Plateaus of several channels beside a reference → each channel's calibration.

mod choice;
mod fit;

pub use choice::candidates;
pub use fit::{MISFIT, ReadingPair, TERMS};

use crate::base::error::{Error, Result};
use crate::base::list::distinct;
use crate::base::stats::{mean, quadrature};
use crate::base::text::{counted, join_and, quoted};
use crate::base::units::{Dimension, Unit};
use crate::channel::calibration::{CorrectionCurve, ReferenceError};
use crate::channel::{ChannelId, has_stated_limit};
use crate::reduce::Point;
use crate::results::Flag;
use crate::rig::Rig;

/// What the user asks for.
pub struct CalibrationRequest {
    pub reference: ChannelId,
    pub channels: Vec<ChannelId>,
    /// Whether the user has named those, so that none may be passed over.
    pub are_named: bool,
    pub degree: Option<usize>,
}

pub struct CalibratedChannel {
    pub id: ChannelId,
    pub unit: Unit,
    pub pairs: Vec<ReadingPair>,
    pub curve: CorrectionCurve,
}

pub struct Calibrations<'a> {
    pub rig: &'a Rig,
    /// Those that are used. There is at least one.
    pub points: Vec<&'a Point>,
    pub reference: ChannelId,
    pub reference_error: ReferenceError,
    pub channels: Vec<CalibratedChannel>,
    pub cautions: Vec<String>,
}

impl<'a> Calibrations<'a> {
    pub fn new(rig: &'a Rig, all: &'a [Point], request: &CalibrationRequest) -> Result<Self> {
        let (reference, name) =
            (request.reference, quoted(&rig.channels[request.reference.0].name));
        let is_usable =
            |point: &&Point| !point.is_excluded() && level(point, reference).is_finite();
        let points: Vec<_> = all.iter().filter(is_usable).collect();
        if points.is_empty() {
            return Err(Error::nothing(format!(
                "no point is left in which the reference {name} has a reading"
            ))
            .help("check its column, and any points that you have excluded"));
        }
        let mut cautions = Vec::new();
        cautions.extend((points.len() < all.len()).then(|| {
            format!(
                "Left out {}: excluded, or with no reading of {name}.",
                counted(all.len() - points.len(), "point")
            )
        }));
        cautions.extend((!has_stated_limit(&rig.channels, reference)).then(|| format!(
            "The reference {name} has no `uncertainty`, so it is taken as exact. Differences between these channels are right, but each reading looks better than it is."
        )));
        cautions.extend(doubts(&points));
        let reference_error = reference_error(&points, reference);
        let mut found =
            Self { rig, points, reference, reference_error, channels: Vec::new(), cautions };
        let (mut strays, mut refusal) = (Vec::new(), None);
        for &id in &request.channels {
            let (channel, pairs) = (&rig.channels[id.0], found.pairs(id));
            match choice::check_kind(
                channel,
                found.unit(id),
                &rig.channels[reference.0],
                found.unit(reference),
            ) {
                Err(error) if request.are_named => return Err(error),
                Err(error) if found.unit(id).dimension == found.unit(reference).dimension => {
                    found.cautions.push(format!("Left out: {error}."))
                }
                Err(error) => refusal = refusal.or(Some(error)),
                Ok(()) if request.are_named || found.follows(id, &pairs) => {
                    found.channels.push(found.fitted(id, pairs, request.degree)?)
                }
                Ok(()) => strays.push(quoted(&channel.name)),
            }
        }
        let strays = (!strays.is_empty())
            .then(|| format!("The readings of {} do not follow the reference's", join_and(strays)));
        if found.channels.is_empty() {
            let stray = strays.map(|said| Error::input(said).help("check each channel's unit. To calibrate one all the same, name it with --channels"));
            return Err(stray.or(refusal).unwrap_or_else(|| Error::input(format!("no other channel is of the same kind as the reference {name}, which is {}", found.unit(reference).dimension.described()))
                .help("list the sensors in [channels], with units of that kind, or choose another --reference")));
        }
        found.cautions.extend(strays.map(|said| format!("{said}, so they are left out. To calibrate a channel all the same, name it with --channels.")));
        found.cautions.extend(found.doubts_of_curves(request.degree));
        Ok(found)
    }

    /// Sentences on the curves that do not fit, and on those that may lack a term.
    fn doubts_of_curves(&self, degree: Option<usize>) -> Vec<String> {
        let names = |holds: &dyn Fn(&CalibratedChannel) -> bool| {
            let channels = self.channels.iter().filter(|own| holds(own));
            Some(join_and(channels.map(|own| quoted(&self.rig.channels[own.id.0].name))))
                .filter(|names| !names.is_empty())
        };
        let may_lack_a_term = |own: &CalibratedChannel| {
            let (next, highest) = (
                own.degree() + 1,
                fit::highest_degree(own.pairs.len(), self.levels(own.id, &own.pairs)),
            );
            if degree.is_some() || next > highest.min(fit::USUAL_DEGREE) || own.misfit().is_some() {
                return false;
            }
            let curve = fit::fit(&own.pairs, Some(next), highest);
            curve
                .terms
                .get(next)
                .is_some_and(|term| term.abs() > curve.errors[next].terms[next].abs())
        };
        let misfit = names(&|own| own.misfit().is_some()).map(|names| format!(
            "The residuals of {names} are well above the plateaus' own scatter, so they are added to the uncertainty. More plateaus, or a higher --degree, may narrow it."
        ));
        let lacking = names(&may_lack_a_term).map(|names| format!(
            "A higher degree would fit {names} better, though not surely enough to be chosen. If that term is real, the uncertainty is too small at the ends of the range: give --degree to include it."
        ));
        misfit.into_iter().chain(lacking).collect()
    }

    pub fn unit(&self, id: ChannelId) -> &'a Unit {
        self.points[0].origin.conversion.unit(id)
    }

    fn pairs(&self, id: ChannelId) -> Vec<ReadingPair> {
        let unit = self.unit(id);
        let pair = |point: &&Point| {
            let (reading, parts) = (level(point, id), point.plateau.scatter_parts());
            // What the two share, as when the bath wanders, is not in their difference.
            let mut differences: Vec<_> = parts.of(self.reference).collect();
            for (leader, size) in parts.of(id) {
                match differences.iter_mut().find(|(known, _)| *known == leader) {
                    Some((_, difference)) => *difference -= size,
                    None => differences.push((leader, size)),
                }
            }
            let scatter = quadrature(differences.into_iter().map(|(_, size)| size)) / unit.factor();
            reading.is_finite().then(|| ReadingPair {
                point: point.number,
                reading: unit.express(reading),
                correction: (level(point, self.reference) - reading) / unit.factor(),
                scatter: (point.plateau.samples > 1).then_some(scatter),
            })
        };
        self.points.iter().filter_map(pair).collect()
    }

    /// How many of the reference's levels in these differ by more than its steadiness band.
    fn levels(&self, id: ChannelId, pairs: &[ReadingPair]) -> usize {
        let rule =
            self.rig.steady.rule(&self.rig.channels[self.reference.0], self.unit(self.reference));
        let mut levels: Vec<_> =
            pairs.iter().map(|own| self.unit(id).to_si(own.reading + own.correction)).collect();
        levels.sort_by(f64::total_cmp);
        levels.dedup_by(|next, last| *next - *last <= rule.map_or(0.0, |rule| rule.limit(*last)));
        levels.len()
    }

    /// Whether the channel seems to be where the reference is, as a thermometer in the room is not.
    fn follows(&self, id: ChannelId, pairs: &[ReadingPair]) -> bool {
        /// In kelvin.
        const FURTHEST: f64 = 10.0;
        let truth = |own: &ReadingPair| own.reading + own.correction;
        let (middle, unit) = (mean(pairs.iter().map(truth)), self.unit(id));
        let gain = match self.levels(id, pairs) {
            0 => return false,
            1 if unit.dimension == Dimension::TEMPERATURE => {
                return (pairs[0].correction * unit.factor()).abs() < FURTHEST;
            }
            1 => return true,
            _ => {
                mean(pairs.iter().map(|own| (truth(own) - middle) * own.reading))
                    / mean(pairs.iter().map(|own| (truth(own) - middle).powi(2)))
            }
        };
        (0.6..1.6).contains(&gain)
    }

    fn fitted(
        &self,
        id: ChannelId,
        pairs: Vec<ReadingPair>,
        degree: Option<usize>,
    ) -> Result<CalibratedChannel> {
        let (name, levels) = (quoted(&self.rig.channels[id.0].name), self.levels(id, &pairs));
        let highest = fit::highest_degree(pairs.len(), levels);
        if let Some(degree) = degree.filter(|degree| *degree > highest) {
            return Err(Error::input(format!(
                "too few plateaus for --degree {degree}: that needs {}, at {} or more, and {name} has {} at {}",
                degree + 2, counted(degree + 1, "level"), pairs.len(), counted(levels, "level")
            )).help("take more plateaus, or give a lower --degree or none"));
        }
        if matches!(pairs[..], [] | [ReadingPair { scatter: None, .. }]) {
            return Err(Error::input(format!("{name} has too few readings for an uncertainty"))
                .help("give at least two rows, or one plateau of several samples"));
        }
        let curve = fit::fit(&pairs, degree, highest);
        if !curve.rises() {
            return Err(Error::input(format!(
                "the readings of {name} do not rise with the reference's"
            ))
            .help(
                "check that it was beside the reference, and its sign; or give a lower --degree",
            ));
        }
        Ok(CalibratedChannel { id, unit: self.unit(id).clone(), pairs, curve })
    }
}

impl CalibratedChannel {
    pub fn degree(&self) -> usize {
        self.curve.terms.len() - 1
    }

    pub fn residual(&self, pair: &ReadingPair) -> f64 {
        pair.correction - self.curve.at(pair.reading)
    }

    /// What was added to its uncertainty because the curve does not fit.
    pub fn misfit(&self) -> Option<f64> {
        self.curve.errors.iter().find(|error| error.name == MISFIT).map(|error| error.terms[0])
    }
}

fn level(point: &Point, id: ChannelId) -> f64 {
    point.plateau.levels[id.0].mean
}

/// All the errors of the reference that are the same at every plateau, at a few of its levels.
fn reference_error(points: &[&Point], reference: ChannelId) -> ReferenceError {
    const MOST: usize = 24;
    let node = |point: &&Point| {
        let shared = point.effects.on_channel(reference).filter(|(cause, _)| cause.is_shared());
        [level(point, reference), quadrature(shared.map(|(_, size)| size))]
    };
    let mut nodes: Vec<_> = points.iter().map(node).collect();
    nodes.sort_by(|a, b| a[0].total_cmp(&b[0]));
    let last = nodes[nodes.len() - 1];
    let gap = ((last[0] - nodes[0][0]) / MOST as f64).max(1e-6 * last[0].abs());
    nodes.dedup_by(|next, kept| next[0] - kept[0] <= gap);
    if nodes.iter().all(|node| node[1] == last[1]) {
        nodes.truncate(1);
    }
    ReferenceError(nodes)
}

/// The first sentence of each kind on what was wrong with a plateau.
fn doubts(points: &[&Point]) -> Vec<String> {
    const MOST: usize = 6;
    let notes = || {
        let findings = points
            .iter()
            .flat_map(|point| point.findings.iter().map(|finding| (point.number, finding)));
        findings
            .filter(|(_, finding)| finding.flag != Flag::Cycling)
            .flat_map(|(number, finding)| finding.notes.iter().map(move |note| (number, note)))
    };
    let first = |gist| {
        notes()
            .find(|(_, note)| note.gist() == gist)
            .map(|(number, note)| format!("At point {number}: {note}"))
    };
    distinct(notes().map(|(_, note)| note.gist()))
        .into_iter()
        .filter_map(first)
        .take(MOST)
        .collect()
}
