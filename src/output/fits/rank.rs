//! Rankings as text, JSON and sheets.

use serde_json::{Value, json};

use crate::analysis::rank::{Place, Ranking, Rankings};
use crate::output::json::Object;
use crate::output::table::{TextTable, hanging, paragraph};
use crate::output::{Results, Sheet};
use crate::quantity::typeset;
use crate::text::{clipped, join_and, plain, with_limit};

impl Results for Rankings {
    fn text(&self) -> String {
        let left_out = self.left_out.iter().map(|(criterion, reason)| {
            hanging(&format!(
                "Not ranked by {}, for {}: {reason}.",
                criterion.symbol, criterion.aim
            ))
        });
        self.rankings
            .iter()
            .map(text)
            .chain(left_out)
            .collect::<Vec<_>>()
            .join("\n")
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
            let head = [
                criterion.name.into(),
                criterion.basis.name().into(),
                ranking.at.into(),
            ];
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
            [
                (criterion.name, criterion.unit),
                (criterion.basis.name(), criterion.basis.unit()),
            ]
        });
        Object::from_iter([
            (
                "units".into(),
                units.filter(|(_, unit)| !unit.is_empty()).collect(),
            ),
            (
                "rankings".into(),
                self.rankings.iter().map(object).collect(),
            ),
            ("left_out".into(), left_out.collect()),
        ])
    }
}

fn object(ranking: &Ranking) -> Value {
    let place = |place: &Place| {
        let score = place.score;
        json!({"group": place.group, "value": score.value, "value_u95": score.limit, "ties": ranking.ties(place)})
    };
    let unranked = ranking
        .unranked
        .iter()
        .map(|(group, reason)| json!({"group": group, "reason": reason}));
    json!({
        "criterion": ranking.criterion.name,
        "symbol": ranking.criterion.symbol,
        "basis": ranking.criterion.basis.name(),
        "at": ranking.at,
        "order": ranking.order.iter().map(place).collect::<Value>(),
        "unranked": unranked.collect::<Value>(),
    })
}

fn text(ranking: &Ranking) -> String {
    let Ranking {
        criterion, order, ..
    } = ranking;
    let at = format!(
        "{} {}",
        plain(ranking.at, 6),
        typeset(criterion.basis.unit())
    );
    let (symbol, basis) = (criterion.symbol, criterion.basis.name());
    let mut text = paragraph(&format!(
        "For {}: {symbol} at {basis} = {}",
        criterion.aim,
        at.trim_end()
    ));
    let score =
        |place: &Place| with_limit(place.score.value, place.score.limit.unwrap_or(f64::NAN));
    let ties = |place: &Place| clipped(&ranking.ties(place).join(", "), 50).into_owned();
    if !order.is_empty() {
        text += &TextTable::default()
            .right("rank", (1..=order.len()).map(|rank| rank.to_string()))
            .left("surface", order.iter().map(|place| &place.group))
            .right(
                &format!("{symbol}\n{}", typeset(criterion.unit)),
                order.iter().map(score),
            )
            .left("cannot be told from", order.iter().map(ties))
            .render();
    }
    let unknown: Vec<_> = order
        .iter()
        .filter(|place| place.score.limit.is_none())
        .map(|p| &p.group)
        .collect();
    if !unknown.is_empty() {
        text += &hanging(&format!(
            "No limits are given for {}, so a close place may be chance.",
            join_and(unknown)
        ));
    }
    for (group, reason) in &ranking.unranked {
        text += &hanging(&format!("Not ranked: {group}, {reason}."));
    }
    text
}
