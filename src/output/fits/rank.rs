//! Rankings as text, JSON and sheets.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::analysis::rank::{Criterion, Ranking, Rankings, Standing};
use crate::base::text::{ABSENT, join_and, plain, with_limit};
use crate::output::json::Object;
use crate::output::table::{TextTable, hanging, paragraph};
use crate::output::{Results, Sheet};
use crate::results::typeset;

impl Results for Rankings {
    fn text(&self) -> String {
        let left_out = self.left_out.iter().map(|(criterion, reason)| {
            hanging(&format!(
                "Not ranked by {}, for {}: {reason}.",
                criterion.symbol, criterion.aim
            ))
        });
        let criteria = self.rankings.chunk_by(|a, b| a.criterion == b.criterion);
        criteria.map(text).chain(left_out).collect::<Vec<_>>().join("\n")
    }

    fn sheets(&self) -> Vec<Sheet<'_>> {
        let columns = [
            "criterion",
            "basis",
            "at",
            "rank",
            "group",
            "value",
            "value_u95",
            "unit",
            "ties",
            "notes",
        ];
        let mut sheet = Sheet::plain("rankings", &columns, []);
        for ranking in &self.rankings {
            let criterion = ranking.criterion;
            let head = [criterion.name.into(), criterion.basis.name().into(), ranking.at.into()];
            for (index, place) in ranking.order.iter().enumerate() {
                let rest = [
                    (index + 1).into(),
                    place.group.as_str().into(),
                    place.score.value.into(),
                    place.score.limit.into(),
                    criterion.unit.into(),
                    ranking.ties(place).join("; ").into(),
                    "".into(),
                ];
                sheet.rows.push([&head[..], &rest].concat());
            }
            for (group, reason) in &ranking.unranked {
                let rest = ["", group, "", "", "", "", reason]
                    .map(|text| Some(text).filter(|t| !t.is_empty()).into());
                sheet.rows.push([&head[..], &rest].concat());
            }
        }
        vec![sheet]
    }

    fn json(&self) -> Object {
        let left_out = self.left_out.iter();
        let left_out = left_out
            .map(|(criterion, reason)| json!({"criterion": criterion.name, "reason": reason}));
        let units = self.rankings.iter().flat_map(|Ranking { criterion, .. }| {
            [(criterion.name, criterion.unit), (criterion.basis.name(), criterion.basis.unit())]
        });
        Object::from_iter([
            ("units".into(), units.filter(|(_, unit)| !unit.is_empty()).collect()),
            ("rankings".into(), self.rankings.iter().map(object).collect()),
            ("left_out".into(), left_out.collect()),
        ])
    }
}

fn object(ranking: &Ranking) -> Value {
    let place = |place: &Standing| {
        let score = place.score;
        json!({"group": place.group, "value": score.value, "value_u95": score.limit, "ties": ranking.ties(place)})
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
fn text(rankings: &[Ranking]) -> String {
    let middle = &rankings[rankings.len() / 2];
    let Criterion { aim, symbol, unit, basis, .. } = middle.criterion;
    let mut groups: Vec<&str> = Vec::new();
    for place in [middle].into_iter().chain(rankings).flat_map(|ranking| &ranking.order) {
        if !groups.contains(&place.group.as_str()) {
            groups.push(&place.group);
        }
    }
    let mut table = TextTable::default().left("surface", &groups);
    for ranking in rankings {
        let (ranks, scores): (Vec<_>, Vec<_>) =
            groups.iter().map(|group| standing(ranking, group)).unzip();
        let at = format!("at {} {}", plain(ranking.at, 6), typeset(basis.unit()));
        table = table.right(at.trim_end(), scores).left("rank", ranks);
    }
    let unit = if unit.is_empty() { String::new() } else { format!(" in {}", typeset(unit)) };
    let title = paragraph(&format!("For {aim}: {symbol}{unit}, at equal {}", basis.name()));
    title
        + &table.render()
        + &remarks(rankings).iter().map(|remark| hanging(remark)).collect::<String>()
}

/// A surface's rank, with the ranks that it cannot be told from, and its score.
fn standing(ranking: &Ranking, group: &str) -> (String, String) {
    let ranks = || (1..).zip(&ranking.order);
    let Some((rank, place)) = ranks().find(|(_, place)| place.group == group) else {
        return (String::new(), ABSENT.into());
    };
    let ties = ranking.ties(place);
    let tied = ranks().filter(|(_, other)| ties.contains(&other.group.as_str()));
    let (best, worst) =
        tied.fold((rank, rank), |(best, worst), (other, _)| (best.min(other), worst.max(other)));
    let span = if best < worst { format!(" ({best}–{worst})") } else { String::new() };
    (
        format!("{rank:>2}{span}"),
        with_limit(place.score.value, place.score.limit.unwrap_or(f64::NAN)),
    )
}

fn remarks(rankings: &[Ranking]) -> Vec<String> {
    let places = || {
        rankings.iter().flat_map(|ranking| ranking.order.iter().map(move |place| (ranking, place)))
    };
    let mut remarks = Vec::new();
    if places().any(|(ranking, place)| !ranking.ties(place).is_empty()) {
        remarks.push(
            "In brackets: the ranks that a surface cannot be told from, within the limits."
                .to_owned(),
        );
    }
    let unknown = places().filter(|(_, place)| place.score.limit.is_none());
    let unknown: BTreeSet<_> = unknown.map(|(_, place)| &place.group).collect();
    if !unknown.is_empty() {
        remarks.push(format!(
            "No limits are given for {}, so a close place may be chance.",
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
