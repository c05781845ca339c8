//! Why a verdict is open, and what would settle it.

use super::sentences::{place, unit_of};
use crate::analysis::verify::{
    Check, CheckedAt, Conformity, Contributor, LEAST_SCATTER, RatedResult, Reservation,
    Verification, VerifiedUnit, result_of,
};
use crate::base::list::distinct;
use crate::base::text::{clipped, join_and, percent, quoted, sentence, significant};
use crate::physics::thermal::Side;
use crate::reduce::Cause;
use crate::results::Note;
use crate::rig::Rig;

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
            "The {side} side had superheat or subcooling, and is rated at its saturation temperature alone. Give every rated point its `flow` and the state at its inlet, so that its zones are followed."
        ),
        Reservation::OtherSurface { is_wet } => {
            let [here, tested] = if *is_wet { ["wet", "dry"] } else { ["dry", "wet"] };
            format!(
                "The coil is {here} here, but was only tested {tested}, and the two films may differ. Test it {here} too."
            )
        }
        Reservation::OtherZones(side) => format!(
            "The {side} side's superheat or subcooling is far from the test's, and one U is taken for all its zones. Give the exchanger's geometry, or test nearer the rated conditions."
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
