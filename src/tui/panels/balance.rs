//! Both duties, and their imbalance against the band that is allowed.

use ratatui::Frame;
use ratatui::layout::Rect;
use ratatui::style::Stylize;
use ratatui::text::{Line, Span};
use ratatui::widgets::Paragraph;

use super::{figure, labelled};
use crate::base::text::{ABSENT, fixed, plain};
use crate::results::Quantity;
use crate::tui::Snapshot;
use crate::tui::snapshot::Tone;
use crate::tui::style::panel;

/// A rig that measures only one duty has no balance to show.
pub fn rows(snapshot: &Snapshot) -> u16 {
    if snapshot.has_balance { 5 } else { 0 }
}

pub fn draw(frame: &mut Frame, area: Rect, snapshot: &Snapshot) {
    let (live, allowed) = (&snapshot.live, snapshot.balance_limit);
    let block = panel("Balance", &format!("[ ] is ±{} %", plain(100.0 * allowed, 3)));
    let width = block.inner(area).width;
    let line = |label: &str, figure: &str| labelled(&format!("{label:<9}"), figure, width);
    let mut lines = vec![
        line("q hot", &figure(live, Quantity::QHot)),
        line("q cold", &figure(live, Quantity::QCold)),
    ];
    match live.values.get(Quantity::Imbalance) {
        None => lines.push(line("imbalance", ABSENT)),
        Some(imbalance) => {
            let limit = live.u95.get(Quantity::Imbalance).unwrap_or(0.0);
            let tone = if imbalance.abs() < allowed { Tone::Good } else { Tone::Bad };
            let text = format!("{} ± {} %", fixed(100.0 * imbalance, 1), fixed(100.0 * limit, 1));
            lines.push(line("imbalance", &text).style(tone.style()));
            lines.push(gauge(imbalance / allowed, limit / allowed, width, tone));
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
