//! The points so far, made ready for the screen: their table, their plot and what they suggest.

use super::verdict::limit_tone;
use crate::analysis::fit::{Fit, SharedErrors};
use crate::analysis::verify::Conformity;
use crate::base::text::{fixed, significant};
use crate::exchanger::Correlation;
use crate::output::units::ShownUnit;
use crate::reduce::{Point, Reducer};
use crate::results::Quantity;
use crate::rig::Rig;
use crate::run::points::{RecordedPoint, leading_cause, limit_check};
use crate::tui::snapshot::{Campaign, FitLine, Plot, PointView, Series, Tone};

pub fn of(entries: &[RecordedPoint], reducer: &Reducer) -> Campaign {
    let kept: Vec<_> = entries
        .iter()
        .filter(|entry| !entry.point.is_excluded())
        .map(|entry| &*entry.point)
        .collect();
    // Wet points follow another law than dry ones.
    let (wet, dry): (Vec<_>, Vec<_>) = kept.iter().partition(|point| point.is_wet());
    let kinds = match wet.is_empty() || dry.is_empty() || !reducer.rig().as_written().has_wet_fins()
    {
        true => vec![("", kept.clone())],
        false => vec![("wet ", wet), ("dry ", dry)],
    };
    let plotted = reducer.rig().headlines().live_plot;
    let is_given =
        |pair: &&Correlation| kept.iter().any(|point| point.values.get(pair.y).is_some());
    let has_any = plotted.iter().any(|pair| is_given(&pair));
    Campaign {
        points: entries.iter().map(|entry| point_view(reducer.rig(), entry)).collect(),
        plot: Plot {
            x: plotted.first().map(|pair| pair.x),
            series: plotted
                .iter()
                .filter(|pair| !has_any || is_given(pair))
                .flat_map(|pair| {
                    kinds
                        .iter()
                        .map(|(kind, points)| series(reducer.rig(), points, kind, pair.x, pair.y))
                })
                .collect(),
        },
        hint: leading_cause(entries, reducer),
    }
}

fn point_view(rig: &Rig, entry: &RecordedPoint) -> PointView {
    let point = &entry.point;
    let flags: Vec<_> = point
        .findings
        .iter()
        .map(|finding| finding.flag.code())
        .chain(entry.by_hand.then_some("by hand"))
        .collect();
    let flags = if flags.is_empty() { String::new() } else { format!(": {}", flags.join(", ")) };
    let verdict = match (point.accepted(), limit_check(rig, point)) {
        _ if point.is_excluded() => (Tone::Neutral, "discarded".into()),
        (_, Some(check)) if check.verdict == Conformity::Pass => {
            (Tone::Good, format!("pass{flags}"))
        }
        (_, Some(check)) => {
            let name = rig.limits[check.limit].result.name();
            (limit_tone(rig, &check), format!("{} {name}{flags}", check.verdict.code()))
        }
        (accepted, None) => {
            (if accepted { Tone::Good } else { Tone::Bad }, format!("{}{flags}", point.verdict()))
        }
    };
    PointView { point: point.clone(), verdict, note: entry.note() }
}

fn series(rig: &Rig, points: &[&Point], kind: &'static str, x: Quantity, y: Quantity) -> Series {
    let shown =
        |(across, up)| (ShownUnit::of_result(x).value(across), ShownUnit::of_result(y).value(up));
    let pairs = |accepted: bool| {
        let points = points.iter().filter(|point| point.accepted() == accepted);
        let pairs = points.filter_map(|point| point.values.get(x).zip(point.values.get(y)));
        pairs.map(shown).filter(|&(x, y)| x > 0.0 && y > 0.0).collect::<Vec<_>>()
    };
    Series {
        y,
        kind,
        rejected: pairs(false),
        accepted: pairs(true),
        fit: fit_line(rig, points, x, y),
    }
}

fn fit_line(rig: &Rig, points: &[&Point], x: Quantity, y: Quantity) -> Option<FitLine> {
    let is_plotted = |point: &&Point| {
        point.accepted() && point.values.or_nan(x) > 0.0 && point.values.or_nan(y) > 0.0
    };
    let fit =
        Fit::of_points(rig, &points.iter().copied().filter(is_plotted).collect::<Vec<_>>(), y, x)
            .ok()?;
    let exponent = fit.parameter("b")?;
    // An exponent that is not known to within one says only that the points are all alike.
    let limit = Some(exponent.ci95[1] - exponent.value).filter(|limit| *limit < 1.0)?;
    let [across, up] = [x, y].map(ShownUnit::of_result);
    let equation = format!(
        "{} = {} {}^({} ± {}){}",
        y.symbol(),
        significant(up.value(fit.at(&[across.value(1.0).recip()]).value), 3),
        x.symbol().split(' ').next().unwrap_or_default(),
        fixed(exponent.value, 3),
        fixed(limit, 3),
        if fit.shared_errors == SharedErrors::Held { "" } else { " by scatter" }
    );
    Some(FitLine {
        equation,
        ends: fit.data.x[0].range().map(|x| (across.value(x), up.value(fit.at(&[x]).value))),
    })
}
