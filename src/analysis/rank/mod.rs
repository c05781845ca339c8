//! Surfaces compared at equal pumping power or Reynolds number.

mod air;
mod criterion;
mod curve;
mod read;
mod reference;
mod surface;

use std::collections::BTreeSet;

use criterion::{CRITERIA, LEAST_FLOW_AREA_BY_J_MOD};
pub use criterion::{Criterion, RankBasis};
pub use curve::{Curve, Score};
pub use read::surfaces;
pub use reference::ReferenceSurface;
use surface::RankedSurface;

use super::shifts::ErrorSource;
use crate::base::error::{Error, Result};
use crate::base::text::{join_and, plain, quoted, significant};
use crate::results::{Quantity, typeset};

/// Every ranking that the columns allow, and why there are no others.
#[derive(Default)]
pub struct Rankings {
    pub rankings: Vec<Ranking>,
    pub left_out: Vec<(Criterion, String)>,
    /// Each criterion that could be worked out, with each surface's curve of it.
    pub curves: Vec<(Criterion, Vec<(String, Curve)>)>,
    pub reference: Option<ReferenceSurface>,
    pub in_standard_air: bool,
    pub warnings: Vec<String>,
}

/// What the user asks of a ranking.
#[derive(Clone, Debug, Default)]
pub struct RankOptions {
    /// The values at which to compare.
    pub chosen: Vec<(RankBasis, f64)>,
    pub standard_air: bool,
    pub reference: Option<String>,
}

impl Rankings {
    pub fn new(mut surfaces: Vec<RankedSurface>, options: &RankOptions) -> Result<Self> {
        if surfaces.len() < 2 {
            return Err(Error::input("a ranking needs at least two surfaces").help(
                "give a table for each, or name the column that tells them apart, as in --by coil",
            ));
        }
        let of_air = match options.standard_air {
            true => air::standardise(&mut surfaces)?,
            false => air::mismatch(&surfaces),
        };
        let mut all = rank(&surfaces, &options.chosen);
        all.reference = options
            .reference
            .as_ref()
            .map(|group| ReferenceSurface::new(&surfaces, group))
            .transpose()?;
        all.keep_within_reference(&options.chosen);
        all.in_standard_air = options.standard_air;
        all.warnings = of_air.into_iter().chain(all.gaps()).collect();
        if all.rankings.is_empty() {
            let reasons = all
                .left_out
                .iter()
                .map(|(criterion, reason)| format!("\n{}: {reason}", criterion.symbol));
            return Err(Error::input(format!(
                "no criterion can be worked out{}",
                reasons.collect::<String>()
            ))
            .help(
                "give the results of `hxrig reduce` for coils whose pressure drop was measured",
            ));
        }
        Ok(all)
    }

    /// The chosen values at which no surface was measured.
    fn gaps(&self) -> impl Iterator<Item = String> {
        self.rankings.iter().filter(|ranking| ranking.order.is_empty()).map(|ranking| {
            let (basis, at) = (ranking.criterion.basis.name(), plain(ranking.at, 6));
            format!(
                "no {} at {basis} = {at}: no surface was measured there",
                ranking.criterion.symbol
            )
        })
    }

    /// Drops the values that the user did not choose and at which there can be no ratio, if others are left.
    fn keep_within_reference(&mut self, chosen: &[(RankBasis, f64)]) {
        let Some(ReferenceSurface { group, .. }) = &self.reference else { return };
        let has_ratio = |ranking: &Ranking| ranking.order.iter().any(|place| place.group == *group);
        let served: Vec<_> = self
            .rankings
            .iter()
            .filter(|ranking| has_ratio(ranking))
            .map(|ranking| ranking.criterion)
            .collect();
        self.rankings.retain(|ranking| {
            has_ratio(ranking)
                || !served.contains(&ranking.criterion)
                || chosen.contains(&(ranking.criterion.basis, ranking.at))
        });
    }

    fn scores(&self) -> impl Iterator<Item = &Standing> {
        self.rankings.iter().flat_map(|ranking| &ranking.order)
    }

    /// The surfaces whose errors are not known by source, and so are taken as independent.
    pub fn without_sources(&self) -> BTreeSet<&str> {
        self.scores()
            .filter(|place| place.score.by_source.is_none())
            .map(|place| place.group.as_str())
            .collect()
    }

    /// The sources that are taken to be one error in two or more surfaces.
    pub fn shared_sources(&self) -> BTreeSet<&ErrorSource> {
        let mut users = BTreeSet::new();
        for place in self.scores() {
            let sources = place.score.by_source.iter().flat_map(|(shifts, _)| shifts.shared());
            users.extend(sources.map(|(source, _)| (&**source, &place.group)));
        }
        let users: Vec<_> = users.into_iter().collect();
        users.windows(2).filter(|pair| pair[0].0 == pair[1].0).map(|pair| pair[0].0).collect()
    }

    pub fn require_any(&self) -> Result<()> {
        match self.rankings.iter().all(|ranking| ranking.order.is_empty()) {
            true => Err(Error::nothing("there is nothing to rank without extrapolating")
                .help("choose a value inside the measured range, or let hxrig choose")),
            false => Ok(()),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Ranking {
    pub criterion: Criterion,
    /// The value of the criterion's basis.
    pub at: f64,
    /// Best first.
    pub order: Vec<Standing>,
    /// The surfaces that have no place, each with the reason.
    pub unranked: Vec<(String, String)>,
}

#[derive(Clone, Debug)]
pub struct Standing {
    pub group: String,
    pub score: Score,
}

impl Ranking {
    /// This place's value over that of the `reference` group, and the 95 % limit of that ratio.
    pub fn ratio(&self, place: &Standing, reference: &str) -> Option<(f64, Option<f64>)> {
        let other = &self.order.iter().find(|other| other.group == reference)?.score;
        let ratio = place.score.value / other.value;
        let limit = place.score.ratio_limit(other).filter(|_| place.group != reference);
        Some((ratio, limit.map(|share| share * ratio)))
    }

    /// The other surfaces whose difference from this one is within the limit of that difference.
    pub fn ties(&self, place: &Standing) -> Vec<&str> {
        let tied = |other: &&Standing| other.group != place.group && place.score.ties(&other.score);
        self.order.iter().filter(tied).map(|other| other.group.as_str()).collect()
    }
}

/// Ranks at each of the `chosen` values, and on any other basis across the range that most surfaces cover.
fn rank(surfaces: &[RankedSurface], chosen: &[(RankBasis, f64)]) -> Rankings {
    let mut criteria = CRITERIA;
    let without = |quantity| surfaces.iter().filter(|surface| surface.lacks(quantity)).count();
    if without(Quantity::J) > without(Quantity::JMod) {
        criteria[0] = LEAST_FLOW_AREA_BY_J_MOD;
    }
    let mut all = Rankings::default();
    for criterion in criteria {
        let curves: Vec<_> = surfaces
            .iter()
            .map(|s| (s, Curve::new(&s.rows, criterion.factors, criterion.basis.factors())))
            .collect();
        let measured: Vec<_> = curves.iter().filter_map(|(_, curve)| curve.as_ref()).collect();
        let Some(common) = common_ground(&measured) else {
            all.left_out.push((criterion, lack(surfaces, &criterion)));
            continue;
        };
        let chosen = chosen.iter().filter(|(basis, _)| *basis == criterion.basis);
        let chosen: Vec<f64> = chosen.map(|&(_, at)| at).collect();
        let values = if chosen.is_empty() { survey(&measured, common) } else { chosen };
        all.rankings.extend(values.into_iter().map(|at| ranking(criterion, at, &curves)));
        let curves =
            curves.into_iter().filter_map(|(surface, curve)| Some((surface.name.clone(), curve?)));
        all.curves.push((criterion, curves.collect()));
    }
    all
}

fn ranking(criterion: Criterion, at: f64, curves: &[(&RankedSurface, Option<Curve>)]) -> Ranking {
    let (mut order, mut unranked) = (Vec::new(), Vec::new());
    for (surface, curve) in curves {
        let group = surface.name.clone();
        match curve.as_ref().map(|curve| curve.at(at).ok_or(curve.range())) {
            Some(Ok(score)) => order.push(Standing { group, score }),
            Some(Err(range)) => {
                let [low, high] = range.map(|end| significant(end, 4));
                unranked.push((
                    group,
                    format!(
                        "measured only from {low} to {high} {}",
                        typeset(criterion.basis.unit())
                    )
                    .trim_end()
                    .into(),
                ));
            }
            None => unranked.push((group, lack(std::slice::from_ref(surface), &criterion))),
        }
    }
    let sign = if criterion.higher_is_better { -1.0 } else { 1.0 };
    order.sort_by(|a, b| (sign * a.score.value).total_cmp(&(sign * b.score.value)));
    Ranking { criterion, at, order, unranked }
}

/// Why none of these surfaces has a curve.
fn lack(surfaces: &[RankedSurface], criterion: &Criterion) -> String {
    let lacking =
        criterion.quantities().filter(|&quantity| surfaces.iter().all(|s| s.lacks(quantity)));
    let names: BTreeSet<_> = lacking.map(|quantity| quoted(quantity.name())).collect();
    if names.is_empty() {
        "no point has a positive value for all that it needs".to_owned()
    } else {
        format!("no values of {}", join_and(&names))
    }
}

/// The order can change along the range, so `middle` gets a round value to either side of it: the
/// furthest that more than half of the curves cover.
fn survey(curves: &[&Curve], middle: f64) -> Vec<f64> {
    let decade = middle.log10().floor() as i32;
    let round = (decade - 3..=decade + 3)
        .flat_map(|power| [1, 2, 3, 5].map(|digit| format!("{digit}e{power}")));
    let is_common =
        |x: &f64| 2 * curves.iter().filter(|curve| curve.covers(*x)).count() > curves.len();
    let common: Vec<f64> = round.filter_map(|x| x.parse().ok()).filter(is_common).collect();
    let (low, high) =
        (common.first().filter(|&&x| x < middle), common.last().filter(|&&x| x > middle));
    [low, Some(&middle), high].into_iter().flatten().copied().collect()
}

/// The roundest number near the middle of the stretch that most curves cover.
fn common_ground(curves: &[&Curve]) -> Option<f64> {
    let covering = |x: f64| curves.iter().filter(move |curve| curve.covers(x));
    let low =
        curves.iter().map(|curve| curve.range()[0]).max_by_key(|&low| covering(low).count())?;
    let high = covering(low).map(|curve| curve.range()[1]).reduce(f64::min)?;
    let middle = low.sqrt() * high.sqrt();
    let mut rounded = (0..10).filter_map(|decimals| format!("{middle:.decimals$e}").parse().ok());
    Some(rounded.find(|x| (low..=high).contains(x)).unwrap_or(middle))
}

#[cfg(test)]
mod tests {
    use super::surface::{RankRow, SurfacePoint};
    use super::*;

    /// h′ = `factor` √(E/A) ± 3 %, with β = `compactness`.
    fn surface(name: &str, factor: f64, compactness: f64, fluxes: &[f64]) -> RankedSurface {
        let row = |&flux: &f64| {
            let h = factor * flux.sqrt();
            RankRow::from([
                (
                    Quantity::PumpingFlux,
                    SurfacePoint { value: flux, limit: Some(0.08 * flux), shifts: None },
                ),
                (Quantity::HMod, SurfacePoint { value: h, limit: Some(0.03 * h), shifts: None }),
                (
                    Quantity::Compactness,
                    SurfacePoint { value: compactness, limit: None, shifts: None },
                ),
            ])
        };
        RankedSurface { name: name.to_owned(), rows: fluxes.iter().map(row).collect() }
    }

    fn surfaces() -> [RankedSurface; 4] {
        [
            surface("dense", 30.0, 1600.0, &[1.0, 16.0, 2.0]),
            surface("open", 40.0, 400.0, &[2.0, 3.0, 3.0, 25.0]),
            surface("twin", 41.0, 400.0, &[2.0, 3.0, 25.0]),
            surface("fast", 90.0, 400.0, &[5.0, 8.0, 9.0]),
        ]
    }

    fn names(ranking: &Ranking) -> Vec<&str> {
        ranking.order.iter().map(|place| place.group.as_str()).collect()
    }

    #[test]
    fn a_surface_is_read_between_its_points_and_not_beyond() {
        let ranking = &rank(&surfaces(), &[(RankBasis::PumpingFlux, 4.0)]).rankings[0];
        assert_eq!(names(ranking), ["twin", "open", "dense"]);
        assert_eq!(ranking.unranked[0].0, "fast");
        // 3 % of its own, and half of the flux's 8 %.
        let open = &ranking.order[1].score;
        assert!((open.value - 80.0).abs() < 1e-9 && (open.limit.unwrap() - 4.0).abs() < 1e-9);
        assert_eq!(ranking.ties(&ranking.order[0]), ["open"]);
        assert!(ranking.ties(&ranking.order[2]).is_empty());
    }

    #[test]
    fn the_densest_surface_can_win_on_volume() {
        let all = rank(&surfaces(), &[(RankBasis::PumpingDensity, 1600.0)]);
        let ranking = all.rankings.last().unwrap();
        assert_eq!(names(ranking), ["dense", "twin", "open"]);
        assert!((ranking.order[0].score.value - 48_000.0).abs() < 1e-6);
    }

    #[test]
    fn by_default_every_surface_is_ranked_by_what_the_columns_allow() {
        let all = rank(&surfaces(), &[]);
        let by_area = all.rankings.iter().filter(|ranking| ranking.criterion.name == "h_mod");
        let ranked: Vec<_> = by_area.map(|ranking| (ranking.at, ranking.order.len())).collect();
        assert_eq!(ranked, [(2.0, 3), (7.0, 4), (10.0, 3)]);
        let reasons: Vec<_> = all.left_out.iter().map(|(_, reason)| reason).collect();
        assert_eq!(reasons, ["no values of `f`, `j` and `re_dh`", "no values of `re_dh`"]);
    }
}
