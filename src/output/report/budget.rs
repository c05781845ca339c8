//! Which instrument each result's limit comes from.

use super::digest::Digest;
use super::page::{HtmlPage, PageColumn};
use crate::base::text::{ABSENT, fixed, join_and};
use crate::output::points::shown;
use crate::reduce::{Cause, Point, Reducer, Share};
use crate::results::{Quantity as Q, typeset};

/// A cause with less than this share of every limit is not listed.
const NEGLIGIBLE: f64 = 0.005;

pub fn write(page: &mut HtmlPage, reducer: &Reducer, digest: &Digest) {
    let Some(point) = typical(digest) else {
        return;
    };
    let surface = reducer.rig().setup.headlines().budget;
    let results =
        [Q::Ua, Q::Effectiveness, Q::Imbalance].into_iter().chain(surface.iter().copied());
    let budgets: Vec<_> = results
        .map(|of| (of, point.effects.budget(of)))
        .filter(|(_, shares)| !shares.is_empty())
        .collect();
    let mut causes: Vec<&Cause> = Vec::new();
    for line in budgets.iter().flat_map(|(_, shares)| shares) {
        if line.share >= NEGLIGIBLE && !causes.contains(&line.cause) {
            causes.push(line.cause);
        }
    }
    let results = budgets.iter().map(|&(of, _)| {
        let unit = if of == Q::Imbalance { "%".into() } else { typeset(of.unit()) };
        format!("{} {} {unit}", of.symbol(), shown(point, of)).trim_end().to_owned()
    });
    page.section("Uncertainty budget");
    page.paragraph(&format!(
        "Point {} has the median relative limit on UA, and gives {}. The table shows each cause's share of the \
         squared limit; the largest is the one to improve first.",
        point.number,
        join_and(results)
    ));
    let mut columns = vec![
        PageColumn::key("cause", causes.iter().map(|cause| cause.name())),
        PageColumn::key("kind", causes.iter().map(|cause| cause.kind())),
    ];
    for (of, shares) in &budgets {
        let share = |&cause: &&Cause| shares.iter().find(|line| line.cause == cause);
        let percent =
            |line: Option<&Share>| line.map_or(ABSENT.into(), |line| fixed(100.0 * line.share, 1));
        columns.push(PageColumn::numbers(of.symbol(), "%", causes.iter().map(share).map(percent)));
    }
    page.table(&columns);
}

/// An accepted point, if any has a limit on its UA.
fn typical(digest: &Digest) -> Option<&Point> {
    let doubt = |point: &Point| point.limits.or_nan(Q::Ua) / point.values.or_nan(Q::Ua);
    let mut points: Vec<_> = digest.kept.iter().filter(|point| doubt(point) > 0.0).collect();
    if points.iter().any(|point| point.accepted()) {
        points.retain(|point| point.accepted());
    }
    points.sort_by(|a, b| doubt(a).total_cmp(&doubt(b)));
    points.get(points.len() / 2).copied()
}
