//! Each log against time, with its points' windows shaded.

use super::digest::{Digest, MOST_LOGS, Windows};
use super::history::TimedReading;
use super::page::HtmlPage;
use super::{InputFile, LogDigest};
use crate::base::text::{counted, elapsed, join_and, significant};
use crate::base::units::Unit;
use crate::channel::{ChannelId, Role};
use crate::output::plot::{Axis, Chart, Ink, Mark, Shape};
use crate::output::units::ShownUnit;
use crate::rig::Rig;

const CHANNELS_IN_A_PANEL: usize = 8;
/// What all the logs together may draw, which bounds the size of the page.
const MOST_PANELS: usize = 72;
const MOST_STRETCHES: usize = 24_000;
const MOST_WINDOWS: usize = 4000;

/// Channels that can share an axis.
struct Panel<'a> {
    unit: &'a Unit,
    role: Option<Role>,
    channels: Vec<ChannelId>,
}

struct ChannelTrace<'a> {
    name: &'a str,
    /// In the panel's unit.
    readings: Vec<TimedReading>,
}

pub fn write(page: &mut HtmlPage, rig: &Rig, logs: &[(&InputFile, &LogDigest)], digest: &Digest) {
    let logs: Vec<_> = logs.iter().filter(|(_, log)| log.history.samples > 1).collect();
    if logs.is_empty() {
        return;
    }
    page.section("Time series");
    if logs.len() > MOST_LOGS {
        page.paragraph(&format!("The first {MOST_LOGS} of {} logs are drawn.", logs.len()));
    }
    let logs = &logs[..logs.len().min(MOST_LOGS)];
    let most_panels = MOST_PANELS / logs.len();
    let channels = rig.channels.len().clamp(1, most_panels * CHANNELS_IN_A_PANEL);
    let stretches = (MOST_STRETCHES / (channels * logs.len())).min(600);
    for (input, log) in logs {
        let windows = digest.windows.iter().find(|windows| input.is(&windows.origin));
        let span = log.history.span();
        page.subsection(&format!(
            "{}: {} over {}",
            input.name,
            counted(log.history.samples, "sample"),
            elapsed(log.history.duration())
        ));
        let panels = panels(rig, log);
        let room = MOST_WINDOWS / (logs.len() * panels.len().clamp(1, most_panels));
        let windows = windows.map(|windows| windows.joined(log.history.duration() / room as f64));
        for panel in panels.iter().take(most_panels) {
            let unit = ShownUnit::of_channel(panel.unit);
            let trace = |&id: &ChannelId| {
                let readings = log.history.trace(id.0, stretches).into_iter();
                let readings = readings.map(|(time, si)| (time, unit.value(si))).collect();
                ChannelTrace { name: &rig.channels[id.0].name, readings }
            };
            panel.draw(
                page,
                &panel.channels.iter().map(trace).collect::<Vec<_>>(),
                span,
                windows.as_ref(),
            );
        }
        let left: usize = panels.iter().skip(most_panels).map(|panel| panel.channels.len()).sum();
        if left > 0 {
            page.paragraph(&format!(
                "There is no room to draw the other {}.",
                counted(left, "channel")
            ));
        }
    }
    page.paragraph("Each line passes through the least and the greatest reading of every short stretch, so a spike of one sample shows. Windows too close to draw apart are shaded as one.");
}

/// Temperatures first. Pressure differences are of unlike sizes, so each has its own panel.
fn panels<'a>(rig: &Rig, log: &'a LogDigest) -> Vec<Panel<'a>> {
    let mut panels: Vec<Panel> = Vec::new();
    for (index, channel) in rig.channels.iter().enumerate() {
        let (unit, role) =
            (log.conversion.unit(ChannelId(index)), channel.uses.first().map(|usage| usage.role));
        let shares = |panel: &&mut Panel| {
            let alike = panel.role == role && role != Some(Role::PressureDifference);
            alike && panel.unit.same_as(unit) && panel.channels.len() < CHANNELS_IN_A_PANEL
        };
        match panels.iter_mut().find(shares) {
            Some(panel) => panel.channels.push(ChannelId(index)),
            None => panels.push(Panel { unit, role, channels: vec![ChannelId(index)] }),
        }
    }
    let first = [
        Role::Temperature,
        Role::ColdJunction,
        Role::Power,
        Role::Flow,
        Role::Velocity,
        Role::Pressure,
        Role::PressureDifference,
    ];
    panels.sort_by_key(|panel| {
        first.iter().position(|&role| Some(role) == panel.role).unwrap_or(first.len())
    });
    panels
}

impl Panel<'_> {
    fn draw(
        &self,
        page: &mut HtmlPage,
        traces: &[ChannelTrace],
        span: [f64; 2],
        windows: Option<&Windows>,
    ) {
        let (clock, seconds) = time_unit(span[1] - span[0]);
        let (unit, usual) = (ShownUnit::of_channel(self.unit).symbol, usual_range(traces));
        let y = if self.role == Some(Role::Count) {
            Axis::counting(&unit)
        } else {
            Axis::linear(&unit)
        };
        let x = Axis::linear(format!("time [{clock}]")).between(span.map(|time| time / seconds));
        let is_tall = self.role == Some(Role::Temperature);
        let mut chart = Chart::new(x, usual.into_iter().fold(y, Axis::between))
            .height(if is_tall { 260.0 } else { 110.0 });
        let verdicts = windows
            .iter()
            .flat_map(|log| [(&log.accepted, Ink::Accepted), (&log.rejected, Ink::Rejected)]);
        for ((windows, ink), label) in verdicts.zip(["accepted point", "rejected point"]) {
            let windows = windows.iter().map(|window| window.map(|time| time / seconds));
            chart.add(Shape::Windows(windows.collect()), ink, if is_tall { label } else { "" });
        }
        let mut peaks = Vec::new();
        for (index, ChannelTrace { name, readings }) in traces.iter().enumerate() {
            let line = readings.iter().map(|&(time, value)| (time / seconds, value));
            chart.add(
                Shape::Line(line.clone().collect()),
                Ink::Series(index),
                if traces.len() > 1 { name } else { "" },
            );
            let Some([low, high]) = usual else { continue };
            let inset = (high - low) / 30.0;
            let beyond = line.filter(|&(_, value)| value < low || value > high);
            let marks = beyond.clone().map(|(x, y)| Mark {
                x,
                y: y.clamp(low + inset, high - inset),
                limit: None,
            });
            chart.add(Shape::Marks(marks.collect()), Ink::Series(index), "");
            let furthest = beyond.max_by(|a, b| (a.1 - low).abs().total_cmp(&(b.1 - low).abs()));
            peaks.extend(furthest.map(|(time, value)| {
                format!(
                    "{name} reaches {} {unit} at {}",
                    significant(value, 6),
                    elapsed(time * seconds)
                )
            }));
        }
        let names = join_and(traces.iter().map(|trace| trace.name));
        let peaks = (!peaks.is_empty())
            .then(|| format!(" Markers show readings off the scale: {}.", join_and(peaks)));
        page.figure_without_link(&chart, &format!("{names}.{}", peaks.unwrap_or_default()));
    }
}

fn time_unit(duration: f64) -> (&'static str, f64) {
    let units = [("days", 86_400.0), ("h", 3600.0), ("min", 60.0)];
    units.into_iter().find(|(_, seconds)| duration > 4.0 * seconds).unwrap_or(("s", 1.0))
}

/// The range of all but the wildest readings, if those would flatten the rest.
fn usual_range(traces: &[ChannelTrace]) -> Option<[f64; 2]> {
    const WILD_SHARE: usize = 50;
    let ends = traces.iter().filter_map(|trace| {
        let mut values: Vec<f64> =
            trace.readings.iter().map(|reading| reading.1).filter(|x| x.is_finite()).collect();
        values.sort_by(f64::total_cmp);
        let (last, wild) = (values.len().checked_sub(1)?, values.len() / WILD_SHARE);
        Some([values[0], values[wild], values[last - wild], values[last]])
    });
    let [least, low, high, most] =
        ends.reduce(|a, b| [a[0].min(b[0]), a[1].min(b[1]), a[2].max(b[2]), a[3].max(b[3])])?;
    let width = high - low;
    (width > 0.0 && most - least > 5.0 * width).then(|| {
        [least.max(low - width / 2.0) - width / 20.0, most.min(high + width / 2.0) + width / 20.0]
    })
}
