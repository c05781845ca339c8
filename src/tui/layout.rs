//! Where each panel goes, at each size of screen.

use ratatui::Frame;
use ratatui::layout::Constraint::{Fill, Length, Max};
use ratatui::layout::{Layout, Rect};
use ratatui::widgets::{Paragraph, Wrap};

use super::controls::{Overlay, Page};
use super::panels::{
    balance, bars, channels, charts, help, link, plan, plot, points, results, verdict,
};
use super::{Snapshot, View};

/// The least width and height that hold the dashboard, and that have room for charts as well.
const SMALLEST: (u16, u16) = (60, 16);
const ROOMY: (u16, u16) = (120, 36);
const GUTTER: u16 = 2;

pub fn draw(frame: &mut Frame, snapshot: &Snapshot, view: &View) {
    let area = frame.area();
    if area.width < SMALLEST.0 || area.height < SMALLEST.1 {
        return too_small(frame, snapshot);
    }
    let alarms = bars::alarm_rows(snapshot, area.width);
    let [header, alarm, top, body, footer] =
        Layout::vertical([Length(1), Length(alarms), Length(5), Fill(1), Length(1)]).areas(area);
    bars::header(frame, header, snapshot);
    bars::alarms(frame, alarm, snapshot);
    verdict::draw(frame, top, snapshot);
    match view.page {
        Page::Rig if area.width >= ROOMY.0 && area.height >= ROOMY.1 => {
            roomy_rig(frame, body, snapshot, view)
        }
        Page::Rig => rig(frame, body, snapshot, view),
        Page::Charts => {
            let [upper, lower] = Layout::vertical([Fill(1); 2]).areas(body);
            charts::temperatures(frame, upper, snapshot);
            charts::channel(frame, lower, snapshot, view);
        }
        Page::Points => points_page(frame, body, snapshot, view),
        Page::Plan => plan::draw(frame, body, snapshot, view),
        Page::Link => {
            let [upper, lower] = Layout::vertical([Fill(2), Fill(1)]).areas(body);
            link::traffic(frame, upper, snapshot);
            link::events(frame, lower, snapshot);
        }
    }
    bars::footer(frame, footer, snapshot, view);
    if view.overlay == Overlay::Help {
        help::draw(frame, area, snapshot);
    }
}

fn too_small(frame: &mut Frame, snapshot: &Snapshot) {
    let recording = if snapshot.recording.is_some() { " Still recording." } else { "" };
    let text = format!(
        "too small: needs {}×{}.{recording} {}",
        SMALLEST.0, SMALLEST.1, snapshot.verdict.headline
    );
    frame.render_widget(Paragraph::new(text).wrap(Wrap { trim: true }), frame.area());
}

/// The rows that the channels and the results both fit in.
fn top_rows(snapshot: &Snapshot) -> u16 {
    (snapshot.channels.len() + 1)
        .max(usize::from(balance::rows(snapshot)) + snapshot.results.len() + 2)
        .min(1000) as u16
}

fn rig(frame: &mut Frame, body: Rect, snapshot: &Snapshot, view: &View) {
    let rows = top_rows(snapshot).min(body.height.saturating_sub(5).max(12));
    let [top, bottom] = Layout::vertical([Length(rows), Fill(1)]).areas(body);
    let [left, right] = Layout::horizontal([
        Fill(1),
        Length(if body.width < 76 { 25 } else { results::width_wanted(snapshot) }),
    ])
    .spacing(GUTTER)
    .areas(top);
    channels::draw(frame, left, snapshot, view);
    let [upper, lower] = Layout::vertical([Length(balance::rows(snapshot)), Fill(1)]).areas(right);
    balance::draw(frame, upper, snapshot);
    results::draw(frame, lower, snapshot);
    points::draw(frame, bottom, snapshot, view);
}

fn roomy_rig(frame: &mut Frame, body: Rect, snapshot: &Snapshot, view: &View) {
    let rows = top_rows(snapshot).min(body.height / 2);
    let [top, middle, bottom] = Layout::vertical([Length(rows), Fill(3), Fill(4)]).areas(body);
    let halves = Layout::horizontal([Fill(1); 2]).spacing(GUTTER);
    let [left, right] = halves.areas(top);
    channels::draw(frame, left, snapshot, view);
    let [figures, events] =
        Layout::horizontal([Length(results::width_wanted(snapshot) + 2), Fill(1)])
            .spacing(GUTTER)
            .areas(right);
    let [upper, lower] =
        Layout::vertical([Length(balance::rows(snapshot)), Fill(1)]).areas(figures);
    balance::draw(frame, upper, snapshot);
    results::draw(frame, lower, snapshot);
    link::events(frame, events, snapshot);
    let [left, right] = halves.areas(middle);
    charts::temperatures(frame, left, snapshot);
    charts::channel(frame, right, snapshot, view);
    let [left, right] = halves.areas(bottom);
    points::draw(frame, left, snapshot, view);
    plot::draw(frame, right, &snapshot.campaign.plot);
}

fn points_page(frame: &mut Frame, body: Rect, snapshot: &Snapshot, view: &View) {
    let rows = points::rows_wanted(snapshot, body.width).min(body.height / 2);
    let [upper, lower] = Layout::vertical([Max(rows), Fill(1)]).areas(body);
    points::draw(frame, upper, snapshot, view);
    plot::draw(frame, lower, &snapshot.campaign.plot);
}
