//! The findings that need no section of their own: the main results, and the flags.

use super::digest::Digest;
use super::page::{HtmlPage, Topic};
use crate::base::text::counted;
use crate::output::points::{listed, particular};
use crate::output::units::ShownUnit;
use crate::reduce::Point;
use crate::results::{Flag, Quantity as Q};
use crate::rig::Rig;

/// More points than this are counted, and not named.
const MOST_NAMED: usize = 12;

pub fn write(page: &mut HtmlPage, rig: &Rig, digest: &Digest) {
    let Digest { count, rejected, .. } = *digest;
    page.finding(Topic::Results, &format!(
        "{}: {} accepted, {rejected} rejected. Every ± and every error bar is a 95 % uncertainty.",
        counted(count, "point"), count - rejected
    ));
    ranges(page, rig, digest);
    for (&flag, &count) in &digest.flags {
        page.finding(
            if flag.rejects() { Topic::Rejection } else { Topic::Caution },
            &flagged(digest, flag, count),
        );
    }
}

/// Those of the main results.
pub fn ranges(page: &mut HtmlPage, rig: &Rig, digest: &Digest) {
    let accepted = digest.accepted(&[]);
    let main = [Q::Q, Q::Ua, Q::Effectiveness]
        .into_iter()
        .filter_map(|quantity| span(&accepted, quantity));
    let particular = particular(rig).into_iter().filter_map(|quantity| span(&accepted, quantity));
    let spans: Vec<_> = main.chain(particular.take(4)).collect();
    if !spans.is_empty() {
        page.finding(Topic::Results, &format!("{}.", spans.join("; ")));
    }
}

/// "UA is from 184 ± 11 to 402 ± 30 W/K".
fn span(points: &[&Point], quantity: Q) -> Option<String> {
    let figures = || {
        points
            .iter()
            .filter_map(|point| Some((point.values.get(quantity)?, point.u95.or_nan(quantity))))
    };
    let (low, high) = (
        figures().min_by(|a, b| a.0.total_cmp(&b.0))?,
        figures().max_by(|a, b| a.0.total_cmp(&b.0))?,
    );
    let unit = ShownUnit::of_result(quantity);
    let from = (low.0 < high.0).then(|| format!("from {} to ", unit.with_limit(low.0, low.1)));
    Some(format!(
        "{} is {}{}",
        quantity.symbol(),
        from.unwrap_or_default(),
        unit.measured(high.0, high.1)
    ))
}

/// Which points have the flag, and the reason at the first of them.
pub fn flagged(digest: &Digest, flag: Flag, count: usize) -> String {
    let note = |point: &Point| {
        Some((
            point.number,
            point.findings.iter().find(|finding| finding.flag == flag)?.to_string(),
        ))
    };
    let notes: Vec<_> = digest.listed.iter().filter_map(note).collect();
    let points = match notes.len() == count && count <= MOST_NAMED {
        true => listed(notes.iter().map(|(number, _)| *number)),
        false => counted(count, "point"),
    };
    let reason =
        notes.first().map(|(number, note)| match notes.iter().all(|(_, other)| other == note) {
            true => format!(" {note}"),
            false => format!(" At point {number}: {note}"),
        });
    format!("{points}: `{}`.{}", flag.code(), reason.unwrap_or_default())
}
