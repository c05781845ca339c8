//! A verdict in words, and what would settle one that is conditional.

use crate::analysis::verify::{
    Check, CheckedAt, Conformity, Contributor, LEAST_SCATTER, PointCounts, RatedResult,
    Reservation, Verification, VerifiedUnit, result_of,
};
use crate::base::list::distinct;
use crate::base::text::{
    clipped, counted, join_and, join_or, percent, plain, quoted, sentence, significant,
};
use crate::output::units::ShownUnit;
use crate::physics::thermal::Side;
use crate::reduce::Cause;
use crate::results::{Note, Quantity as Q, StreamScope};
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
    let Some((_, check)) = all.deciding() else {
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

/// The fluids and the inlets that all the points of a map share.
pub fn map_conditions(rig: &Rig, points: &[&RatedResult]) -> String {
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
    format!("{} against {}.{}", side(Side::Hot), side(Side::Cold), starred.unwrap_or_default())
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

/// For each limit of the first few units that it leaves open, why, and what would settle it.
pub fn advice(all: &Verification) -> Vec<String> {
    const MOST: usize = 6;
    let mut said = Vec::new();
    for unit in &all.units {
        let whose = unit
            .name
            .as_ref()
            .map(|name| format!("{}: ", quoted(clipped(name, 40))))
            .unwrap_or_default();
        said.extend(
            unit.failure.iter().map(|error| format!("{whose}{}", sentence(&error.to_string()))),
        );
        let checks =
            (0..all.rig.limits.len()).filter_map(|limit| Check::deciding(unit.checks_of(limit)));
        // Nothing that is learnt of its other limits would save a unit that fails.
        let checks = checks.filter(|_| unit.verdict() != Some(Conformity::Fail));
        said.extend(
            checks.filter_map(|check| Some(format!("{whose}{}", settling(all.rig, unit, check)?))),
        );
    }
    let more = (said.len() > MOST)
        .then(|| format!("{} more are open too; the JSON has them all.", said.len() - MOST));
    said.into_iter().take(MOST).chain(more).collect()
}

/// What would settle a verdict that is open.
pub fn settling(rig: &Rig, unit: &VerifiedUnit, check: &Check) -> Option<String> {
    let limit = &rig.limits[check.limit];
    let rated = unit.rated.iter().find(|rated| check.at == Some(CheckedAt::Rated(rated.place)));
    let about = format!("To settle {} at {}:", quoted(limit.result.name()), place(rig, check));
    if check.verdict == Conformity::Untested && rated.is_some() {
        return Some(format!(
            "{about} a unit is rated only for its UA, and for a `dp` that was measured in one phase. Measure that, or set the limit on measured points."
        ));
    }
    if !check.verdict.is_conditional() {
        return None;
    }
    let mut steps: Vec<_> = check.reservations.iter().map(reservation).collect();
    if check.margin < check.u95 {
        let unit_shown = unit_of(limit);
        let wanted = unit_shown.after(&significant(unit_shown.difference(check.margin.abs()), 2));
        steps.push(format!("The ± must fall to {wanted}."));
        steps.extend(remedies(unit, check, rated));
    }
    Some(format!("{about} {}", distinct(steps).join(" ")))
}

/// Why a rating may be further out than it says, and what to do about that.
pub fn reservation(reservation: &Reservation) -> String {
    match reservation {
        Reservation::Flagged(note @ Note::Untested { side, .. }) => {
            format!("{note} Test nearer the rated {side} flow.")
        }
        Reservation::Flagged(note) => note.to_string(),
        Reservation::MayBeLaminar(side, ratio) => format!(
            "The {side} side's Reynolds number is {} times the least that was tested, so its flow may turn laminar. Test at a lower {side} flow.",
            significant(*ratio, 2)
        ),
        Reservation::Scattered(law, scatter) => format!(
            "The points scatter by {} about the model of {}, so something other than the flows moved it, such as fouling or trapped air. Test again, or choose the points with --where.",
            percent(*scatter),
            quoted(result_of(*law).name())
        ),
        Reservation::Zones(side) => format!(
            "The {side} side had superheat or subcooling, and is rated at its saturation temperature alone. Test at the rated conditions, and set the limit on that point."
        ),
    }
}

/// What would narrow the larger parts of an uncertainty.
fn remedies(unit: &VerifiedUnit, check: &Check, rated: Option<&RatedResult>) -> Vec<String> {
    const WORTH_SAYING: f64 = 0.2;
    let is_instrument = |cause: &Cause| {
        !matches!(cause, Cause::Scatter(_) | Cause::Constant(_) | Cause::Correlation(_))
    };
    let instruments = check.budget.iter().filter_map(|(contributor, share)| match contributor {
        Contributor::Error(cause) if is_instrument(cause) => Some((cause, *share)),
        _ => None,
    });
    let largest = instruments.clone().map(|(_, share)| share).fold(0.0, f64::max);
    let leading: Vec<_> = instruments.filter(|(_, share)| *share > 0.4 * largest).take(4).collect();
    let names = join_and(distinct(leading.iter().map(|(cause, _)| quoted(cause.name()))));
    let mut steps =
        vec![(format!("Calibrate {names}"), leading.iter().map(|(_, share)| share).sum())];
    for (contributor, share) in &check.budget {
        let can_shrink = |side| {
            unit.model
                .iter()
                .flat_map(|model| &model.laws)
                .any(|(own, law)| *own == side && law.scatter > LEAST_SCATTER)
        };
        let step = match contributor {
            Contributor::Model(side) => rated.map(|rated| nearer(rated, *side)),
            Contributor::Regime(side) => Some(format!(
                "Test at the rated {side} flow, which may be changing between laminar and turbulent"
            )),
            Contributor::Scatter(side) if can_shrink(*side) => {
                Some("Take steadier points, since these scatter about the model".into())
            }
            Contributor::Error(Cause::Scatter(name)) => {
                Some(format!("Hold the point for longer, since {} is noisy", quoted(name)))
            }
            Contributor::Error(Cause::Constant(key)) => {
                Some(format!("Find {} more closely", quoted(key)))
            }
            Contributor::Error(Cause::Correlation(film)) => {
                Some(format!("Measure {}, which comes from a correlation", quoted(film.name())))
            }
            _ => None,
        };
        steps.extend(step.map(|step| (step, *share)));
    }
    steps.retain(|(_, share)| *share > 0.01);
    steps.sort_by(|a, b| b.1.total_cmp(&a.1));
    let worth = steps
        .iter()
        .enumerate()
        .filter(|(place, (_, share))| *place == 0 || *share >= WORTH_SAYING);
    worth
        .map(|(_, (step, share))| {
            format!("{step}: that is {:.0} % of the variance.", 100.0 * share)
        })
        .collect()
}

/// How to learn more of the model of UA, or of one side's pressure drop.
fn nearer(rated: &RatedResult, only: Option<Side>) -> String {
    const ALIKE: f64 = 0.05;
    let mut beyond: Vec<_> = rated
        .reach
        .iter()
        .filter(|(side, ratio)| only.is_none_or(|only| only == *side) && ratio.ln().abs() > ALIKE)
        .collect();
    beyond.sort_by(|a, b| b.1.ln().abs().total_cmp(&a.1.ln().abs()));
    let flow = |(side, ratio): &&(_, f64)| {
        format!(
            "a {side} flow {} times the {} so far",
            significant(*ratio, 2),
            if *ratio < 1.0 { "least" } else { "greatest" }
        )
    };
    match &beyond[..] {
        [] if rated.has_other_fluid => {
            "Test with the rated fluid, at the rated temperatures".into()
        }
        [] => "Take more points, and vary one flow at a time".into(),
        _ if rated.has_other_fluid => format!(
            "Test with the rated fluid and temperatures, at {}",
            join_and(beyond.iter().map(flow))
        ),
        _ => format!("Test at {}", join_and(beyond.iter().map(flow))),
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

/// Each flag and reservation of the rated points, once, at the first point that has it.
pub fn rated_notes(all: &Verification) -> Vec<String> {
    let (mut seen, mut said) = (Vec::new(), Vec::new());
    for (unit, rated) in
        all.units.iter().flat_map(|unit| unit.rated.iter().map(move |rated| (unit, rated)))
    {
        let point = &all.rig.rated[rated.place];
        let whose =
            unit.name.as_ref().map(|name| format!(" for {}", quoted(name))).unwrap_or_default();
        // Those of a limit that is open are given with it.
        let is_said = |own: &Reservation| {
            unit.verdict() != Some(Conformity::Fail)
                && unit
                    .checks
                    .iter()
                    .any(|check| check.verdict.is_conditional() && check.reservations.contains(own))
        };
        for own in rated.remarks().into_iter().filter(|own| !is_said(own)) {
            if !seen.contains(&(&point.name, own.gist())) {
                seen.push((&point.name, own.gist()));
                said.push(format!("At {}{whose}: {}", point.title(), reservation(&own)));
            }
        }
    }
    said
}
