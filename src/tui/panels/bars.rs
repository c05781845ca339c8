//! The lines at the top and bottom of the screen.

use ratatui::Frame;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::style::Stylize;
use ratatui::text::{Line, Span};
use ratatui::widgets::Paragraph;

use super::lines_of;
use crate::base::text::{clipped, counted, elapsed};
use crate::tui::controls::{Overlay, Page, Subject};
use crate::tui::style::safe;
use crate::tui::{Snapshot, View};

const MOST_ALARM_ROWS: usize = 3;

pub fn header(frame: &mut Frame, area: Rect, snapshot: &Snapshot) {
    let rejected: u64 = snapshot.links.iter().map(|link| link.rejected).sum();
    let source = clipped(&snapshot.source, 24);
    let mut state = Line::from(vec![safe(&source), format!("  {}", elapsed(snapshot.time)).into()]);
    if rejected > 0 {
        state.push_span(format!("  {}", counted(rejected, "bad line")).yellow());
    }
    state.push_span(if snapshot.recording.is_some() {
        "  ● recording ".red()
    } else {
        "  not recorded ".dim()
    });
    let [left, right] =
        Layout::horizontal([Fill(1), Length(state.width() as u16)]).spacing(2).areas(area);
    let title = clipped(&snapshot.title, usize::from(left.width).saturating_sub(8).max(1));
    frame.render_widget(Line::from(vec![" hxrig  ".bold(), safe(&title)]), left);
    frame.render_widget(state, right);
}

fn alarm_lines(snapshot: &Snapshot, width: u16) -> Vec<Line<'static>> {
    let lines =
        snapshot.alarms.iter().flat_map(|alarm| lines_of(&format!("ALARM: {alarm}"), width));
    lines.take(MOST_ALARM_ROWS).collect()
}

pub fn alarm_rows(snapshot: &Snapshot, width: u16) -> u16 {
    alarm_lines(snapshot, width).len() as u16
}

pub fn alarms(frame: &mut Frame, area: Rect, snapshot: &Snapshot) {
    frame.render_widget(
        Paragraph::new(alarm_lines(snapshot, area.width)).red().bold().reversed(),
        area,
    );
}

pub fn footer(frame: &mut Frame, area: Rect, snapshot: &Snapshot, view: &View) {
    match &view.overlay {
        Overlay::Entry(subject, text) => entry(frame, area, &prompt(*subject, snapshot), text),
        Overlay::Refusal(why) => frame.render_widget(Line::from(format!(" {why}")).yellow(), area),
        Overlay::None | Overlay::Help => keys(frame, area, snapshot, view),
    }
}

fn prompt(subject: Subject, snapshot: &Snapshot) -> String {
    match subject {
        Subject::Note { point } => format!(" Note on point {}: ", point + 1),
        Subject::Reading { channel } => {
            let channel = &snapshot.channels[channel];
            let unit = match &channel.unit[..] {
                _ if channel.is_signal => " as its meter reads".into(),
                "" => String::new(),
                unit => format!(" in {unit}"),
            };
            format!(" {}{unit} (Tab for another): ", channel.name)
        }
    }
}

fn entry(frame: &mut Frame, area: Rect, prompt: &str, text: &str) {
    let line = Line::from(vec![safe(prompt).bold(), safe(text), " ".reversed()]);
    let overflow = line.width().saturating_sub(area.width.into());
    frame.render_widget(Paragraph::new(line).scroll((0, overflow as u16)), area);
}

fn keys(frame: &mut Frame, area: Rect, snapshot: &Snapshot, view: &View) {
    let key = |(key, action): &(&'static str, &str)| [key.bold(), format!(" {action}  ").dim()];
    // A plan's keys matter more than the names of the other pages.
    let is_narrow = snapshot.plan.is_some() && area.width < 90 && view.page == Page::Plan;
    let tab = |(number, (page, name)): (u8, (Page, &str))| {
        let tab = Span::raw(if is_narrow && page != view.page {
            format!(" {number} ")
        } else {
            format!(" {number} {name} ")
        });
        if page == view.page { tab.reversed() } else { tab.dim() }
    };
    let tabs: Line = (1..).zip(Page::all(snapshot).iter().copied()).map(tab).collect();
    let all = match snapshot.plan {
        Some(_) => [("p", "pause"), ("x", "skip"), ("r", "repeat"), ("s", "set a channel")],
        None => [("c", "capture"), ("d", "discard"), ("n", "note"), ("s", "set a channel")],
    };
    let room = usize::from(area.width).saturating_sub(tabs.width());
    let with = |count: usize| {
        all[..count].iter().chain(&[("?", "keys"), ("q", "quit")]).flat_map(key).collect::<Line>()
    };
    let keys = (0..=4).rev().map(with).find(|keys| keys.width() <= room).unwrap_or_default();
    frame.render_widget(keys.right_aligned(), area);
    frame.render_widget(tabs, area);
}
