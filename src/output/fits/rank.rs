//! Rankings as text, JSON and sheets.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::chart::named_axis;
use crate::analysis::rank::{Criterion, Curve, Ranking, Rankings, ReferenceSurface, Standing};
use crate::base::list::distinct;
use crate::base::text::{ABSENT, fixed, join_and, plain, with_limit};
use crate::output::json::{self, Object};
use crate::output::plot::{Axis, Chart, Ink, Mark, Shape, stacked_svg};
use crate::output::table::{hanging, paragraph};
use crate::output::units::ShownUnit;
use crate::output::{Results, Sheet};

impl Results for Rankings {
    fn text(&self) -> String {
        self.report(false)
    }

    fn full_text(&self) -> String {
        self.report(true)
    }

    fn sheets(&self) -> Vec<Sheet<'_>> {
        /// A surface that is not ranked has a reason in place of its standing.
        type RankRow<'a> = (&'a Ranking, &'a str, Result<(usize, &'a Standing), &'a str>);
        let rows = self.rankings.iter().flat_map(|ranking| {
            let ranked =
                (1..).zip(&ranking.order).map(move |place| (ranking, &*place.1.group, Ok(place)));
            ranked.chain(
                ranking.unranked.iter().map(move |(group, why)| (ranking, &**group, Err(&**why))),
            )
        });
        let rows: Vec<RankRow> = rows.collect();
        let places = || {
            rows.iter()
                .map(|&(ranking, _, place)| place.ok().map(|(rank, place)| (ranking, rank, place)))
        };
        let ratios = || {
            places().map(|row| {
                row.and_then(|(ranking, _, place)| ranking.ratio(place, self.reference_group()?))
            })
        };
        let sheet = Sheet::new("rankings")
            .data("criterion", rows.iter().map(|(ranking, ..)| ranking.criterion.name))
            .data("basis", rows.iter().map(|(ranking, ..)| ranking.criterion.basis.name()))
            .data("at", rows.iter().map(|(ranking, ..)| ranking.at))
            .data("rank", places().map(|row| row.map(|(_, rank, _)| rank)))
            .data("group", rows.iter().map(|(_, group, _)| *group))
            .data("value", places().map(|row| row.map(|(.., place)| place.score.value)))
            .data("value_u95", places().map(|row| row.and_then(|(.., place)| place.score.limit)))
            .data("unit", places().map(|row| row.map(|(ranking, ..)| ranking.criterion.unit)))
            .data(
                "ties",
                places().map(|row| row.map(|(ranking, _, place)| ranking.ties(place).join("; "))),
            )
            .data("notes", rows.iter().map(|(.., place)| place.err().unwrap_or_default()))
            .data("ratio", ratios().map(|ratio| Some(ratio?.0)))
            .data("ratio_u95", ratios().map(|ratio| ratio?.1));
        [sheet].into_iter().chain(self.reference.iter().map(reference_sheet)).collect()
    }

    fn json(&self) -> Object {
        let left_out = self.left_out.iter();
        let left_out = left_out
            .map(|(criterion, reason)| json!({"criterion": criterion.name, "reason": reason}));
        let units = self.rankings.iter().flat_map(|Ranking { criterion, .. }| {
            [(criterion.name, criterion.unit), (criterion.basis.name(), criterion.basis.unit())]
        });
        let sources = self.shared_sources().into_iter();
        let sources = sources.map(
            |source| json!({"source": source.name, "kind": source.kind, "limit": source.stated}),
        );
        let rankings = self.rankings.iter().map(|ranking| object(ranking, self.reference_group()));
        let ratios = self.reference.as_ref().map(|found| json::rows(reference_sheet(found)));
        json::object([
            ("units", units.filter(|(_, unit)| !unit.is_empty()).collect()),
            ("rankings", rankings.collect()),
            ("left_out", left_out.collect()),
            ("standard_air", self.in_standard_air.into()),
            ("shared_errors", self.without_sources().is_empty().into()),
            ("shared_sources", sources.collect()),
            ("reference", self.reference_group().into()),
            ("ratios", ratios.unwrap_or(json!([]))),
            ("notes", json!(self.warnings)),
        ])
    }
}

impl Rankings {
    fn report(&self, is_full: bool) -> String {
        let left_out = self.left_out.iter().map(|(criterion, reason)| {
            hanging(&format!(
                "Not ranked by {}, for {}: {reason}.",
                criterion.symbol, criterion.aim
            ))
        });
        let criteria = self.rankings.chunk_by(|a, b| a.criterion == b.criterion);
        let tables = criteria.map(|rankings| text(rankings, self.reference_group(), is_full));
        let head = self.reference.iter().filter_map(reference_text);
        let tail = self.assumptions().iter().map(|line| hanging(line)).chain(left_out).collect();
        [self.winners()]
            .into_iter()
            .chain(head)
            .chain(tables)
            .chain([tail])
            .collect::<Vec<String>>()
            .join("\n")
    }

    fn reference_group(&self) -> Option<&str> {
        self.reference.as_ref().map(|reference| reference.group.as_str())
    }

    /// The best surface by each criterion, at the middle one of its values.
    fn winners(&self) -> String {
        let line = |rankings: &[Ranking]| {
            let middle = &rankings[rankings.len() / 2];
            let best = middle.order.first()?;
            let tied = match middle.ties(best) {
                ties if ties.is_empty() => String::new(),
                ties => format!(", tied with {}", join_and(ties)),
            };
            let changes = rankings
                .iter()
                .filter_map(|ranking| ranking.order.first())
                .any(|first| first.group != best.group);
            let changes = if changes { " The leader changes along the range." } else { "" };
            Some(hanging(&format!(
                "Best for {}: {}{tied}.{changes}",
                middle.criterion.aim, best.group
            )))
        };
        self.rankings.chunk_by(|a, b| a.criterion == b.criterion).filter_map(line).collect()
    }

    /// How the ties were judged, and in which air.
    fn assumptions(&self) -> Vec<String> {
        let (bare, shared) = (self.without_sources(), self.shared_sources());
        let ties = self
            .rankings
            .iter()
            .any(|ranking| ranking.order.iter().any(|place| !ranking.ties(place).is_empty()));
        let lines = [
            ties.then(|| "In brackets: the ranks that a surface could have, within its 95 % uncertainty.".to_owned()),
            self.in_standard_air.then(|| "h′ and E/A are for dry air at 20 °C and 1 atm.".to_owned()),
            (!shared.is_empty()).then(|| format!(
                "These errors are taken to be the same in each table, so they largely cancel: {}. If the tables come from different rigs, add --separate-rigs.",
                join_and(shared.iter().map(|source| source.described()))
            )),
            (!bare.is_empty()).then(|| format!(
                "The errors of {} are taken as independent, which can hide a real difference on one rig. To let shared errors cancel, rank the JSON or xlsx from `hxrig reduce --effects`, with three or more points each.",
                join_and(bare)
            )),
        ];
        lines.into_iter().flatten().collect()
    }
}

fn reference_text(reference: &ReferenceSurface) -> Option<String> {
    let title = paragraph(&format!("Against {}, at equal re_dh", reference.group));
    (!reference.ratios.is_empty()).then(|| title + &reference_sheet(reference).render())
}

fn reference_sheet(reference: &ReferenceSurface) -> Sheet<'_> {
    let all = || reference.ratios.iter();
    Sheet::new("ratios")
        .data("group", all().map(|row| &*row.group))
        .headed("surface")
        .data("quantity", all().map(|row| row.quantity.name()))
        .left("factor", all().map(|row| row.quantity.symbol()))
        .data("n", all().map(|row| row.points))
        .headed("points")
        .data("ratio", all().map(|row| row.ratio))
        .data("mean_abs_deviation", all().map(|row| row.mean_abs_deviation))
        .right("mean ratio", all().map(|row| fixed(row.ratio, 3)))
        .right("mean |deviation|, %", all().map(|row| fixed(100.0 * row.mean_abs_deviation, 1)))
}

/// A chart for each criterion, with each surface's curve, or its ratio to the reference's.
pub fn criteria_svg(all: &Rankings) -> String {
    let chart = |(criterion, curves): &(Criterion, Vec<(String, Curve)>)| {
        let reference =
            curves.iter().find(|(name, _)| Some(name.as_str()) == all.reference_group());
        let y = match reference {
            Some((name, _)) => Axis::linear(format!("{} over that of {name}", criterion.symbol)),
            None => Axis::logarithmic(criterion.symbol).in_unit(ShownUnit::of(criterion.unit)),
        };
        let mut chart = Chart::new(
            named_axis(Axis::logarithmic, criterion.basis.name(), criterion.basis.unit()),
            y,
        );
        for (index, (name, curve)) in curves.iter().enumerate() {
            let mark = |x| {
                let divisor = reference.map_or(Some(1.0), |(_, other)| Some(other.at(x)?.value))?;
                Some(Mark { x, y: curve.at(x)?.value / divisor, limit: None })
            };
            let marks: Vec<_> = curve.places().filter_map(mark).collect();
            chart.add(
                Shape::Line(marks.iter().map(|mark| (mark.x, mark.y)).collect()),
                Ink::Series(index),
                "",
            );
            chart.add(Shape::Marks(marks), Ink::Series(index), name);
        }
        chart
    };
    stacked_svg(&all.curves.iter().map(chart).collect::<Vec<_>>())
}

fn object(ranking: &Ranking, reference: Option<&str>) -> Value {
    let place = |place: &Standing| {
        let (score, ratio) =
            (&place.score, reference.and_then(|group| ranking.ratio(place, group)));
        json!({
            "group": place.group,
            "value": score.value,
            "value_u95": score.limit,
            "ties": ranking.ties(place),
            "ratio": ratio.map(|(ratio, _)| ratio),
            "ratio_u95": ratio.and_then(|(_, limit)| limit),
        })
    };
    let unranked =
        ranking.unranked.iter().map(|(group, reason)| json!({"group": group, "reason": reason}));
    json!({
        "criterion": ranking.criterion.name,
        "symbol": ranking.criterion.symbol,
        "basis": ranking.criterion.basis.name(),
        "at": ranking.at,
        "order": ranking.order.iter().map(place).collect::<Value>(),
        "unranked": unranked.collect::<Value>(),
    })
}

/// One criterion at each of its values, with the surfaces in the order of the middle one.
fn text(rankings: &[Ranking], reference: Option<&str>, is_full: bool) -> String {
    let middle = &rankings[rankings.len() / 2];
    let Criterion { aim, symbol, unit, basis, .. } = middle.criterion;
    let places = [middle].into_iter().chain(rankings).flat_map(|ranking| &ranking.order);
    let groups = distinct(places.map(|place| place.group.as_str()));
    let of_basis = ShownUnit::of(basis.unit());
    let table = |has_scores: &dyn Fn(&Ranking) -> bool| {
        rankings.iter().fold(Sheet::default().left("surface", &groups), |table, ranking| {
            let (ranks, scores): (Vec<_>, Vec<_>) =
                groups.iter().map(|group| standing(ranking, group, reference)).unzip();
            let at = format!("at {}", of_basis.after(&plain(of_basis.value(ranking.at), 4)));
            let table = if has_scores(ranking) {
                table.right(&format!("value\n{at}"), scores)
            } else {
                table
            };
            table.left(&format!("rank\n{at}"), ranks)
        })
    };
    // If there is no room for all the values, the ranks still show how the order changes.
    let table = Some(table(&|_| true))
        .filter(|all| is_full || all.fits())
        .unwrap_or_else(|| table(&|ranking| ranking.at == middle.at));
    let unit = match reference {
        Some(group) => format!(" over that of {group}"),
        None if unit.is_empty() => String::new(),
        None => format!(" in {}", ShownUnit::of(unit).symbol),
    };
    let title = paragraph(&format!("For {aim}: {symbol}{unit}, at equal {}", basis.name()));
    title
        + &table.render()
        + &remarks(rankings).iter().map(|remark| hanging(remark)).collect::<String>()
}

/// A surface's rank, with the ranks that it cannot be told from, and its score.
fn standing(ranking: &Ranking, group: &str, reference: Option<&str>) -> (String, String) {
    let ranks = || (1..).zip(&ranking.order);
    let Some((rank, place)) = ranks().find(|(_, place)| place.group == group) else {
        return (String::new(), ABSENT.into());
    };
    let ties = ranking.ties(place);
    let tied = ranks().filter(|(_, other)| ties.contains(&other.group.as_str()));
    let (best, worst) =
        tied.fold((rank, rank), |(best, worst), (other, _)| (best.min(other), worst.max(other)));
    let span = if best < worst { format!(" ({best}–{worst})") } else { String::new() };
    let score = match reference {
        Some(reference) => ranking.ratio(place, reference),
        None => {
            let unit = ShownUnit::of(ranking.criterion.unit);
            Some((
                unit.value(place.score.value),
                place.score.limit.map(|limit| unit.difference(limit)),
            ))
        }
    };
    let score =
        score.map_or(ABSENT.into(), |(value, limit)| with_limit(value, limit.unwrap_or(f64::NAN)));
    (format!("{rank:>2}{span}"), score)
}

fn remarks(rankings: &[Ranking]) -> Vec<String> {
    let places = || {
        rankings.iter().flat_map(|ranking| ranking.order.iter().map(move |place| (ranking, place)))
    };
    let mut remarks = Vec::new();
    let unknown = places().filter(|(_, place)| place.score.limit.is_none());
    let unknown: BTreeSet<_> = unknown.map(|(_, place)| &place.group).collect();
    if !unknown.is_empty() {
        remarks.push(format!(
            "No uncertainties are given for {}, so a small difference may be chance.",
            join_and(unknown)
        ));
    }
    let unranked: BTreeSet<_> = rankings.iter().flat_map(|ranking| &ranking.unranked).collect();
    let reasons: Vec<_> =
        unranked.iter().map(|(group, reason)| format!("{group}, {reason}")).collect();
    if !reasons.is_empty() {
        remarks.push(format!("Not ranked everywhere: {}.", reasons.join("; ")));
    }
    remarks
}
