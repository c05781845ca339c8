//! A verdict in words.

use crate::analysis::verify::{
    Check, CheckedAt, Conformity, PointCounts, RatedResult, Verification, VerifiedUnit, result_of,
};
use crate::base::list::distinct;
use crate::base::text::{counted, join_and, join_or, percent, plain, quoted};
use crate::output::units::ShownUnit;
use crate::physics::thermal::Side;
use crate::results::{Quantity as Q, StreamScope};
use crate::rig::{DecisionRule, LimitPoints, ResultLimit, Rig};

/// The unit in which a limit and its values are shown.
pub fn unit_of(limit: &ResultLimit) -> ShownUnit {
    ShownUnit::practical_for(
        limit.result,
        limit.min.into_iter().chain(limit.max).map(f64::abs).fold(0.0, f64::max),
    )
}

/// "at least 390", in that unit.
pub fn requirement(limit: &ResultLimit) -> String {
    match [limit.min, limit.max].map(|end| end.map(|end| plain(unit_of(limit).value(end), 6))) {
        [Some(min), Some(max)] => format!("{min} to {max}"),
        [Some(min), None] => format!("at least {min}"),
        [None, max] => format!("at most {}", max.unwrap_or_default()),
    }
}

/// "`design`", "point 4", or the points that a limit is for if it matches none.
pub fn place(rig: &Rig, check: &Check) -> String {
    match (check.at, &rig.limits[check.limit].points) {
        (Some(CheckedAt::Measured(number)), _) => format!("point {number}"),
        (Some(CheckedAt::Rated(place)), _) => rig.rated[place].title(),
        (None, _) => scope(&rig.limits[check.limit]),
    }
}

/// The points that a limit is for.
pub fn scope(limit: &ResultLimit) -> String {
    match &limit.points {
        LimitPoints::Rated(name) => quoted(name),
        LimitPoints::Measured(Some(condition)) => quoted(condition.text()),
        LimitPoints::Measured(None) => "every point".into(),
    }
}

/// "PASS: 401 ± 9 kW at `design`, against at least 390".
pub fn finding(rig: &Rig, check: &Check) -> String {
    format!("{}: {}", check.verdict, figures(rig, check))
}

fn figures(rig: &Rig, check: &Check) -> String {
    let (limit, place) = (&rig.limits[check.limit], place(rig, check));
    let name = quoted(limit.result.name());
    match (check.verdict, check.at, &limit.points) {
        (Conformity::Untested, None, LimitPoints::Measured(Some(_))) => {
            format!("no accepted point has {place}, for the limit on {name}")
        }
        (Conformity::Untested, None, _) => {
            format!("there is no accepted point for the limit on {name}")
        }
        (Conformity::Untested, ..) => format!("the test gives no {name} at {place}"),
        _ => {
            let named = if limit.result == Q::Q { String::new() } else { format!("{name} is ") };
            format!(
                "{named}{} at {place}, against {}",
                unit_of(limit).measured(check.value, check.u95),
                requirement(limit)
            )
        }
    }
}

/// The verdict of the whole, and the figure that decides it.
pub fn headline(all: &Verification) -> String {
    let Some(check) = all.deciding() else {
        let duty =
            all.units.iter().flat_map(|unit| &unit.rated).next().filter(|_| !all.is_grouped).map(
                |rated| {
                    let duty = rated.values.or_nan(Q::Q);
                    let duty = ShownUnit::practical_for(Q::Q, duty).measured(duty, rated.u95(Q::Q));
                    format!(" The duty is {duty} at {}.", all.rig.rated[rated.place].title())
                },
            );
        return format!("NO VERDICT: the rig file has no [[limits]].{}", duty.unwrap_or_default());
    };
    if !all.is_grouped {
        return finding(all.rig, check);
    }
    let count = |verdict| all.units.iter().filter(|unit| unit.verdict() == Some(verdict)).count();
    let counts = Conformity::ALL.into_iter().rev().filter(|&verdict| count(verdict) > 0);
    let counts: Vec<_> =
        counts.map(|verdict| format!("{} {}", count(verdict), verdict.code())).collect();
    let (met, units) = (all.conforming(), all.units.len());
    format!(
        "{}: the yield is {met} of {} ({} %): {}",
        check.verdict,
        counted(units, "unit"),
        plain(100.0 * met as f64 / units as f64, 3),
        counts.join(", ")
    )
}

/// "`q` at `design` must be at least 390 kW."
pub fn demand(limit: &ResultLimit) -> String {
    format!(
        "{} at {} must be {}.",
        quoted(limit.result.name()),
        scope(limit),
        unit_of(limit).after(&requirement(limit))
    )
}

pub const VERDICTS: &str = "A pass or a fail lies further than that uncertainty from the limit. A conditional one lies nearer, or rests on conditions that the test did not cover.";

/// The fluids and the inlets that all the points of the map of this `name` share.
pub fn map_conditions(rig: &Rig, name: &str, points: &[&RatedResult]) -> String {
    let side = |side: Side| {
        let stream =
            |rated: &&RatedResult| rig.rated[rated.place].case.setup.streams[side].to_string();
        let inlet = |rated: &&RatedResult| {
            rated
                .values
                .get(StreamScope::of(side).t_in)
                .map(|t| ShownUnit::of("degC").rounded(t, 3))
        };
        let entering = match &distinct(points.iter().map(inlet))[..] {
            [Some(only)] => format!(" at {only}"),
            _ => String::new(),
        };
        format!("{}{entering}", join_or(distinct(points.iter().map(stream))))
    };
    let starred = points
        .iter()
        .any(|rated| rated.is_in_doubt())
        .then_some(" A star marks a point that the test did not cover.");
    format!(
        "Over the grid of {}: {} against {}.{}",
        quoted(name),
        side(Side::Hot),
        side(Side::Cold),
        starred.unwrap_or_default()
    )
}

pub fn rule(rule: DecisionRule) -> &'static str {
    match rule {
        DecisionRule::Guarded => {
            "A limit is met only if the result lies within it by at least its 95 % uncertainty (the guarded rule)."
        }
        DecisionRule::Simple => {
            "A limit is met if the result itself lies within it, whatever its uncertainty (the simple rule)."
        }
    }
}

/// Sentences on the points that were used, and those that were not.
pub fn counts(counts: PointCounts) -> Vec<String> {
    let PointCounts { rejected, excluded, unlabelled, without_ua, unplaced, .. } = counts;
    let left = [
        (rejected - excluded, "Left out", "rejected."),
        (excluded, "Left out", "excluded."),
        (unlabelled, "Left out", "no label to name its unit."),
        (without_ua, "The model leaves out", "no UA."),
        (unplaced, "A limit leaves out", "no value for its `where`."),
    ];
    let said = left.into_iter().filter(|(count, ..)| *count > 0);
    said.map(|(count, verb, why)| format!("{verb} {}: {why}", counted(count, "point"))).collect()
}

/// How well one unit's model fits its points.
pub fn model_quality(unit: &VerifiedUnit) -> Option<String> {
    let laws = &unit.model.as_ref()?.laws;
    let each = laws
        .iter()
        .map(|(side, law)| format!("{} in {}", percent(law.deviation), result_of(*side).symbol()));
    Some(format!(
        "The unit's own model is fitted to {}, with a mean deviation of {}.",
        counted(laws.first()?.1.points, "point"),
        join_and(each)
    ))
}
