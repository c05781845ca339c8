//! Both duties, and their imbalance against the band that is allowed.

use ratatui::Frame;
use ratatui::layout::Rect;
use ratatui::style::Stylize;
use ratatui::text::{Line, Span};
use ratatui::widgets::Paragraph;

use super::{figure, labelled};
use crate::base::list::distinct;
use crate::base::text::{ABSENT, clipped, fixed, plain};
use crate::results::Quantity;
use crate::tui::Snapshot;
use crate::tui::snapshot::{PartBalance, Tone};
use crate::tui::style::panel;

/// A rig that measures only one duty has no balance to show.
pub fn rows(snapshot: &Snapshot) -> u16 {
    let of_parts =
        snapshot.parts.iter().map(|part| 1 + u16::from(has_gauge(snapshot, part))).sum::<u16>();
    of_parts + if snapshot.has_balance { 5 } else { u16::from(of_parts > 0) }
}

/// With many parts, there is room only for their figures.
fn has_gauge(snapshot: &Snapshot, part: &PartBalance) -> bool {
    part.imbalance.is_some() && snapshot.parts.len() + 2 * usize::from(snapshot.has_balance) <= 3
}

pub fn draw(frame: &mut Frame, area: Rect, snapshot: &Snapshot) {
    let (live, parts) = (&snapshot.live, &snapshot.parts);
    let judged = parts.iter().filter(|part| part.imbalance.is_some()).map(|part| part.limit);
    let band = match distinct(
        snapshot.has_balance.then_some(snapshot.balance_limit).into_iter().chain(judged),
    )[..]
    {
        [] => String::new(),
        [allowed] => format!("[ ] is ±{} %", plain(100.0 * allowed, 3)),
        _ => "[ ] is its limit".into(),
    };
    let block = panel("Balance", &band);
    let width = block.inner(area).width;
    let line =
        |label: &str, figure: &str| labelled(&format!("{:<9}", clipped(label, 14)), figure, width);
    let balance = |label: &str, quantity: Quantity, allowed: f64| match live.values.get(quantity) {
        None => [line(label, ABSENT), Line::default()],
        Some(imbalance) => {
            let limit = live.u95.get(quantity).unwrap_or(0.0);
            let tone = if imbalance.abs() < allowed { Tone::Good } else { Tone::Bad };
            let text = format!("{} ± {} %", fixed(100.0 * imbalance, 1), fixed(100.0 * limit, 1));
            [
                line(label, &text).style(tone.style()),
                gauge(imbalance / allowed, limit / allowed, width, tone),
            ]
        }
    };
    let mut lines = Vec::new();
    if snapshot.has_balance {
        lines.extend([
            line("q hot", &figure(live, Quantity::QHot)),
            line("q cold", &figure(live, Quantity::QCold)),
        ]);
        lines.extend(balance("imbalance", Quantity::Imbalance, snapshot.balance_limit));
    }
    let widest = parts.iter().map(|part| part.name.chars().count()).max().unwrap_or(0).min(14);
    for part in parts {
        let name = format!("{:<widest$}", part.name);
        match part.imbalance {
            Some(own) => lines.extend(
                balance(&name, own, part.limit)
                    .into_iter()
                    .take(1 + usize::from(has_gauge(snapshot, part))),
            ),
            None => lines.push(line(&name, "one duty")),
        }
    }
    frame.render_widget(Paragraph::new(lines).block(block), area);
}

/// `····[··━━━●━━━]····`: the imbalance and its limit, both in units of the band's half-width.
fn gauge(at: f64, limit: f64, width: u16, tone: Tone) -> Line<'static> {
    let reach = i32::from(width.saturating_sub(1) / 2);
    let edge = reach * 2 / 5;
    let cell = |x: f64| (x * f64::from(edge)).round() as i32;
    // The mark is never on the edge, so that it shows which side it is.
    let mark = if at.abs() < 1.0 {
        cell(at).min(edge - 1).max(1 - edge)
    } else {
        cell(at.abs()).max(edge + 1) * at.signum() as i32
    };
    let symbol = |x: i32| match x {
        _ if x == -reach && mark < x => Span::styled("◀", tone.style()),
        _ if x == reach && mark > x => Span::styled("▶", tone.style()),
        _ if x == mark => Span::styled("●", tone.style()),
        _ if x == -edge => "[".bold(),
        _ if x == edge => "]".bold(),
        _ if (cell(at - limit)..=cell(at + limit)).contains(&x) => Span::styled("─", tone.style()),
        _ => "·".dim(),
    };
    (-reach..=reach).map(symbol).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_mark_is_on_the_right_side_of_the_band() {
        let drawn = |at, limit| gauge(at, limit, 21, Tone::Good).to_string();
        assert_eq!(drawn(0.0, 0.5), "······[·──●──·]······");
        assert_eq!(drawn(0.99, 0.0), "······[······●]······");
        assert_eq!(drawn(-1.01, 0.0), "·····●[·······]······");
        assert_eq!(drawn(f64::INFINITY, 0.0), "······[·······]·····▶");
    }
}
