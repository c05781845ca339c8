//! Which model fits best, and by how much.

use crate::analysis::compare::{Comparison, PairingSummary};
use crate::base::text::{ABSENT, counted, fixed, percent, quoted, significant};
use crate::output::Sheet;
use crate::output::units::ShownUnit;
use crate::reduce::rejections;
use crate::results::{Flag, Quantity as Q};

const DROPS: [Q; 4] = [Q::DpShellModel, Q::DpTubeModel, Q::DpHotModel, Q::DpColdModel];

const USUAL_SCATTER: &str = "Two-phase correlations are usually good only to 20 or 30 %, so a closer fit here may not hold on another rig.";

/// Sentences, the most important first.
pub fn conclusions(all: &[Comparison]) -> Vec<String> {
    let ranked = Comparison::ranked(all);
    let wet = all.first().map(wet_points).unwrap_or_default();
    let Some((best, score)) = ranked.first().and_then(|best| Some((*best, best.heat_score()?)))
    else {
        let none = "No accepted point has both a measured value and a predicted one. `hxrig reduce` says why.";
        return if wet.is_empty() { vec![none.into()] } else { wet };
    };
    // Where there is an f, the drop that it comes from says nothing more.
    let drops = if best.summary_of(Q::FModel).is_some() { &[Q::FModel][..] } else { &DROPS };
    let friction = drops.iter().filter_map(|&predicted| leader(all, predicted));
    let (outside, rejected) = (best.out_of_range(), rejections(&best.points));
    let fit = best.outside_factor.map(|factor| {
        let fouling = best.fouling.filter(|fouling| fouling.value > fouling.limit).map(|fouling| {
            let unit = ShownUnit::of_result(Q::FoulingImplied);
            format!(
                " Fouling of {} would also explain the gap.",
                unit.measured(fouling.value, fouling.limit)
            )
        });
        let (name, factor) = (quoted(best.model.name.as_str()), significant(factor, 3));
        format!(
            "{name} fits best with its outside h multiplied by {factor}.{}",
            fouling.unwrap_or_default()
        )
    });
    let doubts = [
        outside.first().map(|first| {
            let sentence = first.notes.first().map(ToString::to_string).unwrap_or_default();
            format!("It is out of range at {}. {sentence}", counted(outside.len(), "point"))
        }),
        (rejected > 0).then(|| format!("Left out {}.", counted(rejected, "rejected point"))),
    ];
    let heat = leader(all, score.pairing.predicted);
    // On a coil whose air side is found, the two-phase films are told apart by the whole exchanger.
    let of_two_phases = |predicted| {
        leader(all.iter().filter(|of| of.is_two_phase), predicted)
            .filter(|_| score.pairing.predicted == Q::JModel)
    };
    let two_phase = of_two_phases(Q::UaModel).or_else(|| of_two_phases(Q::QModel));
    heat.into_iter()
        .chain(two_phase)
        .chain(best.has_two_phases.then(|| USUAL_SCATTER.into()))
        .chain(wet)
        .chain(friction)
        .chain(fit)
        .chain(doubts.into_iter().flatten())
        .collect()
}

/// Sentences on the accepted points at which water condenses, or may.
pub fn wet_points(comparison: &Comparison) -> Vec<String> {
    let sentence = |(flag, does, every, so): (Flag, &str, &str, &str)| {
        let count = comparison.accepted().iter().filter(|point| point.has(flag)).count();
        (count > 0).then(|| {
            format!(
                "Water {does} at {}. Every {every} here is of a dry surface, so {so}.",
                counted(count, "point")
            )
        })
    };
    let is_rated_wet = comparison
        .accepted()
        .iter()
        .any(|point| point.is_wet() && point.values.get(Q::QModel).is_some());
    let (every, so) = match is_rated_wet {
        true => ("air-side correlation", "only its film is taken, and the duty is worked out wet"),
        false => ("model", "none is compared there"),
    };
    [
        (Flag::WetSurface, "condenses", every, so),
        (Flag::Condensation, "may condense", "model", "it is only an estimate there"),
    ]
    .into_iter()
    .filter_map(sentence)
    .collect()
}

/// The model that comes closest in one prediction, and the next.
fn leader<'a>(all: impl IntoIterator<Item = &'a Comparison>, predicted: Q) -> Option<String> {
    let mut scores: Vec<(&str, _)> = Vec::new();
    for (name, summary) in
        all.into_iter().filter_map(|of| Some((of.source_of(predicted), of.summary_of(predicted)?)))
    {
        scores.extend(scores.iter().all(|(known, _)| *known != name).then_some((name, summary)));
    }
    scores.sort_by(|a, b| a.1.deviation().total_cmp(&b.1.deviation()));
    let (name, best) = scores.first()?;
    let (symbol, bias) = (best.pairing.measured.symbol(), best.agreement.bias);
    let way = match bias.abs() > 0.8 * best.deviation() {
        true if bias > 0.0 => "too high",
        true => "too low",
        false => "off",
    };
    let gap = format!("{} {way} on average", percent(best.deviation()));
    Some(match scores.get(1) {
        Some((next, score)) => {
            format!(
                "Best for {symbol}: {}, {gap}. Next is {}, at {}.",
                quoted(name),
                quoted(next),
                percent(score.deviation())
            )
        }
        None => format!("{} gives {symbol} {gap}.", quoted(name)),
    })
}

/// With a row for each model, the best first.
pub fn scoreboard(all: &[Comparison]) -> Sheet<'static> {
    let ranked = Comparison::ranked(all);
    let shown = |summary: &PairingSummary| {
        format!(
            "{} ({:+.1})",
            fixed(100.0 * summary.deviation(), 1),
            100.0 * summary.agreement.bias
        )
    };
    let column = |predicted: Q| {
        let symbol = all.iter().find_map(|of| of.summary_of(predicted))?.pairing.measured.symbol();
        let cells = ranked.iter().map(|of| of.summary_of(predicted).map_or(ABSENT.into(), shown));
        Some((format!("{symbol}\n%"), cells.collect::<Vec<_>>()))
    };
    let predictions =
        [Q::HModel, Q::HTwoPhaseModel, Q::JModel, Q::FModel, Q::UaModel]
            .into_iter()
            .chain(DROPS)
            .chain([Q::EffectivenessModel, Q::QModel].into_iter().take(
                if ranked.iter().any(|of| of.summary_of(Q::UaModel).is_some()) { 1 } else { 2 },
            ));
    let outside =
        ranked.iter().map(|of| format!("{} of {}", of.out_of_range().len(), of.accepted().len()));
    let names = Sheet::default().left("model", ranked.iter().map(|of| &of.model.name));
    let scores = predictions.filter_map(column).take(3);
    scores
        .fold(names, |sheet, (heading, cells)| sheet.right(&heading, cells))
        .right("out of\nrange", outside)
}
