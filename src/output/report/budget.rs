//! Which instrument each result's limit comes from.

use super::digest::Digest;
use super::page::{HtmlPage, Topic};
use crate::base::list::distinct;
use crate::base::text::{ABSENT, fixed, join_and, percent, quoted};
use crate::output::Sheet;
use crate::output::points::shown;
use crate::output::units::ShownUnit;
use crate::reduce::{Cause, Point, Reducer, Share};
use crate::results::Quantity as Q;

/// A cause with less than this share of every limit is not listed.
const NEGLIGIBLE: f64 = 0.005;

pub fn write(page: &mut HtmlPage, reducer: &Reducer, digest: &Digest) {
    let Some((main, point)) = digest.typical() else {
        return;
    };
    let surface = reducer.rig().headlines().budget;
    let others = [Q::Effectiveness, Q::Imbalance].into_iter().chain(surface.iter().copied());
    let results = [main].into_iter().chain(others.filter(|&other| other != main));
    let budgets: Vec<_> = results
        .map(|of| (of, point.effects.budget(of)))
        .filter(|(_, shares)| !shares.is_empty())
        .collect();
    let Some(largest) = point.effects.budget(main).first().copied() else {
        return;
    };
    page.finding(Topic::Uncertainty, &limiting(point, main, largest));
    let lines = budgets.iter().flat_map(|(_, shares)| shares);
    let causes = distinct(lines.filter(|line| line.share >= NEGLIGIBLE).map(|line| line.cause));
    let results = budgets.iter().map(|&(of, _)| {
        let unit = ShownUnit::of_result(of).symbol;
        format!("{} {} {unit}", of.symbol(), shown(point, of)).trim_end().to_owned()
    });
    page.section("Uncertainty budget");
    page.paragraph(&format!(
        "Point {} has the median relative uncertainty of {}, and gives {}. The table shows each cause's share of the \
         squared uncertainty. Improve the largest first.", point.number, main.symbol(),
        join_and(results)
    ));
    let mut sheet = Sheet::default()
        .names("cause", causes.iter().map(|cause| cause.name()))
        .names("kind", causes.iter().map(|cause| cause.kind()));
    for (of, shares) in &budgets {
        let share = |&cause: &&Cause| shares.iter().find(|line| line.cause == cause);
        let percent =
            |line: Option<&Share>| line.map_or(ABSENT.into(), |line| fixed(100.0 * line.share, 1));
        sheet = sheet.right(&format!("{}\n%", of.symbol()), causes.iter().map(share).map(percent));
    }
    page.table(&sheet);
}

fn limiting(point: &Point, main: Q, largest: Share) -> String {
    let noise = if largest.cause.is_shared() { "" } else { "the scatter of " };
    format!(
        "{} is uncertain by {} at a typical point. The largest cause is {noise}{}, with {:.0} % of the variance.",
        main.symbol(),
        percent(point.u95.or_nan(main) / point.values.or_nan(main).abs()),
        quoted(largest.cause.name()),
        100.0 * largest.share
    )
}
