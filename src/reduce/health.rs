//! Flags for what the sensors did during a plateau.

use super::point::Point;
use crate::channel::{Channel, ChannelId, Conversion, ScaleDoubt, Use};
use crate::physics::thermal::Side;
use crate::results::{Finding, Flag, Note, Worksheet};
use crate::rig::{Rig, Setup};
use crate::steady::Plateau;
use crate::stream::{Flows, StreamKey};

/// The channels that serve only exchangers which do not bear on the part in hand, if there is one.
pub(super) fn unconcerned(rig: &Rig) -> Vec<ChannelId> {
    let setup = rig.as_written();
    let idle = setup
        .members()
        .enumerate()
        .filter(|(member, _)| setup.part.is_some() && !setup.bears_on_first(*member));
    let tables: Vec<_> = idle
        .flat_map(|(_, own)| ["hot.", "cold.", "exchanger."].map(|table| own.key(table)))
        .collect();
    let is_idle = |usage: &Use| tables.iter().any(|table| usage.key.starts_with(table));
    let is_unconcerned = |id: &ChannelId| {
        !rig.channels[id.0].uses.is_empty() && rig.channels[id.0].uses.iter().all(is_idle)
    };
    (0..rig.channels.len()).map(ChannelId).filter(is_unconcerned).collect()
}

pub(super) fn check(
    channels: &[Channel],
    unconcerned: &[ChannelId],
    conversion: &Conversion,
    plateau: &Plateau,
    sheet: &mut Worksheet,
) {
    for (index, (channel, level)) in channels.iter().zip(&plateau.levels).enumerate() {
        if unconcerned.contains(&ChannelId(index)) {
            continue;
        }
        let name = || channel.name.clone();
        if level.mean.is_nan() && channel.is_needed() {
            let has_sources = channel
                .signal
                .sources()
                .iter()
                .all(|source| !plateau.levels[source.0].mean.is_nan());
            match level.readings + level.missing + level.spikes {
                _ if channel.is_computed() && has_sources => {
                    sheet.flag(Note::NoFormulaValue { channel: name() })
                }
                0 | 1 => sheet.flag(Note::NoReading { channel: name() }),
                all => sheet.flag(Note::FewReadings {
                    channel: name(),
                    missing: level.missing as f64,
                    all: all as f64,
                }),
            }
        }
        if let Some(cycle) = level.cycle {
            let unit = conversion.unit(ChannelId(index));
            let (swing, period) = (cycle.swing / unit.factor(), cycle.period.unwrap_or(f64::NAN));
            sheet.flag(Note::Swings { channel: name(), unit: unit.to_string(), swing, period });
        }
        if let Some(drift) = level.drift {
            let unit = conversion.unit(ChannelId(index));
            let (unit, drift) = (unit.to_string(), drift / unit.factor());
            sheet.flag(Note::Wanders { channel: name(), unit, drift });
        }
        match conversion.doubt(ChannelId(index), level.mean).filter(|_| !channel.uses.is_empty()) {
            Some(ScaleDoubt::BeyondTable) => sheet.flag(Note::BeyondScale { channel: name() }),
            Some(ScaleDoubt::Saturated(current)) => {
                sheet.flag(Note::LoopAtItsEnd { channel: name(), current })
            }
            None => {}
        }
        if !channel.uses.is_empty() {
            check_calibration(channel, level.mean, plateau, sheet);
            standard_heading(channel, ChannelId(index), conversion)
                .into_iter()
                .for_each(|note| sheet.flag(note));
        }
        if level.frozen {
            sheet.flag(Note::Stuck { channel: name() });
        }
    }
}

/// A note, if the rig file takes for a real volume what the log calls a standard flow.
#[inline]
pub(super) fn standard_heading(
    channel: &Channel,
    id: ChannelId,
    conversion: &Conversion,
) -> Option<Note> {
    let heading = conversion.standard_heading(id).filter(|_| !channel.uses.is_empty())?.to_string();
    let (channel, unit) = (channel.name.clone(), conversion.unit(id).to_string());
    Some(Note::StandardHeading { channel, heading, unit })
}

fn check_calibration(channel: &Channel, mean: f64, plateau: &Plateau, sheet: &mut Worksheet) {
    if let Some(calibration) = channel.calibration.as_ref().filter(|_| mean.is_finite()) {
        let (reading, [low, high]) = (calibration.shown_for(mean), calibration.curve.range);
        if !calibration.curve.covers(reading) {
            let (channel, unit) = (channel.name.clone(), calibration.unit.value.to_string());
            sheet.flag(Note::BeyondCalibration { channel, unit, reading, low, high });
        }
    }
    if let Some(due) =
        channel.due.filter(|due| plateau.end_time().is_some_and(|time| time.date() > *due))
    {
        sheet.flag(Note::Overdue { channel: channel.name.clone(), due });
    }
}

/// Flags a list of thermometers whose mean may not be the stream's mixed temperature.
pub(super) fn check_grids(
    point: &Point,
    setup: &Setup,
    flows: &Flows,
    channels: &[Channel],
    sheet: &mut Worksheet,
) {
    /// Of the stream's change in temperature.
    const NEGLIGIBLE: f64 = 0.1;
    let levels = &point.plateau.levels;
    for side in Side::BOTH {
        let [t_in, t_out] = flows[side].ends();
        let change = (t_out - t_in).abs();
        let stream = &setup.streams[side];
        for (key, mut grid) in stream.grids().filter(|_| flows[side].inlet.has_capacity()) {
            grid.sort_by(|a, b| levels[a.0].mean.total_cmp(&levels[b.0].mean));
            let [low, high] = [grid[0].0, grid[grid.len() - 1].0];
            let limit = |index: usize| {
                channels[index].own_u95(levels[index].mean).hypot(levels[index].scatter)
            };
            let spread = levels[high].mean - levels[low].mean;
            if spread > limit(low).hypot(limit(high)) && spread > NEGLIGIBLE * change {
                let can_count = !setup.accept.spatial && grid.len() > 2;
                sheet.flag(Note::Unmixed { key: key.path(side), can_count, spread, change });
            }
        }
    }
}

/// In a rig that is shut down, the meters seldom read exactly zero and the temperatures mean nothing.
pub(super) fn check_shut_down(point: &Point, setup: &Setup, sheet: &mut Worksheet) {
    let levels = &point.plateau.levels;
    if sheet.rejection().is_none() || !levels.iter().any(|level| level.is_trickle) {
        return;
    }
    let is_senseless = |finding: &Finding| {
        matches!(finding.flag, Flag::WrongDirection | Flag::Balance | Flag::BeyondMaxEffectiveness)
    };
    if sheet.findings().iter().any(is_senseless) {
        let is_shut = |side: &Side| {
            let meters: Vec<_> = setup.streams[*side].channels(&[StreamKey::Flow]).collect();
            !meters.is_empty() && meters.iter().all(|id| levels[id.0].is_trickle)
        };
        Side::BOTH.into_iter().filter(is_shut).for_each(|side| sheet.flag(Note::Trickle { side }));
    }
}
