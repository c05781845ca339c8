//! Flags for what the sensors did during a plateau.

use super::point::Point;
use crate::base::text::{quoted, significant};
use crate::channel::{Calibration, Channel, ChannelId, ScaleDoubt};
use crate::physics::thermal::Side;
use crate::results::{Flag, Quantity, Worksheet};
use crate::steady::Plateau;

pub(super) fn check(
    channels: &[Channel],
    calibration: &Calibration,
    plateau: &Plateau,
    sheet: &mut Worksheet,
) {
    for (index, (channel, level)) in channels.iter().zip(&plateau.levels).enumerate() {
        let name = || quoted(&channel.name);
        if level.mean.is_nan() && channel.is_needed() {
            let has_sources = channel
                .signal
                .sources()
                .iter()
                .all(|source| !plateau.levels[source.0].mean.is_nan());
            match level.readings + level.missing + level.spikes {
                _ if channel.is_computed() && has_sources => sheet.flag(
                    Flag::MissingReading,
                    format_args!(
                        "The formula of {} gives no usable value here: it may divide by zero.",
                        name()
                    ),
                ),
                0 | 1 => sheet
                    .flag(Flag::MissingReading, format_args!("{} has no usable reading.", name())),
                all => sheet.flag(
                    Flag::MissingReading,
                    format_args!("{} lacks {} of its {all} readings.", name(), level.missing),
                ),
            }
        }
        if let Some(cycle) = level.cycle {
            let unit = calibration.unit(ChannelId(index));
            let swing = significant(cycle.swing / unit.factor(), 2);
            let period = match cycle.period {
                Some(seconds) => format!("every {} s", significant(seconds, 2)),
                None => "with no clear period".into(),
            };
            sheet
                .flag(Flag::Cycling, format_args!("{} swings by {swing} {unit} {period}.", name()));
        }
        if let Some(drift) = level.drift {
            let unit = calibration.unit(ChannelId(index));
            sheet.flag(
                Flag::Drift,
                format_args!(
                    "{} wandered by {} {unit} during the point.",
                    name(),
                    significant(drift / unit.factor(), 2)
                ),
            );
        }
        match calibration.doubt(ChannelId(index), level.mean).filter(|_| !channel.uses.is_empty()) {
            Some(ScaleDoubt::BeyondTable) => sheet.flag(Flag::OutOfRange, format_args!(
                "{} reads beyond the ends of its `scale`, so the last line of the table is extended.", name())),
            Some(ScaleDoubt::Saturated(current)) => sheet.flag(Flag::OutOfRange, format_args!(
                "The 4–20 mA loop of {} carries {current:.2} mA, so its transmitter is at the end of its range.", name())),
            None => {}
        }
        if level.frozen {
            sheet.flag(
                Flag::FrozenSensor,
                format_args!("{} was noisy and then stopped changing: it may be stuck.", name()),
            );
        }
    }
}

/// Flags a list of thermometers whose mean may not be the stream's mixed temperature.
pub(super) fn check_grids(point: &Point, channels: &[Channel], sheet: &mut Worksheet) {
    /// Of the stream's change in temperature.
    const NEGLIGIBLE: f64 = 0.1;
    let levels = &point.plateau.levels;
    for side in Side::BOTH {
        let [t_in, t_out] = side
            .pick([Quantity::THotIn, Quantity::THotOut], [Quantity::TColdIn, Quantity::TColdOut]);
        let change = (sheet.values.or_nan(t_out) - sheet.values.or_nan(t_in)).abs();
        let stream = &point.setup.streams[side];
        for (key, mut grid) in stream.grids().filter(|_| !stream.is_isothermal()) {
            grid.sort_by(|a, b| levels[a.0].mean.total_cmp(&levels[b.0].mean));
            let [low, high] = [grid[0].0, grid[grid.len() - 1].0];
            let limit = |index: usize| {
                channels[index].systematic_limit(levels[index].mean).hypot(levels[index].scatter)
            };
            let spread = levels[high].mean - levels[low].mean;
            if spread > limit(low).hypot(limit(high)) && spread > NEGLIGIBLE * change {
                let remedy = match point.setup.accept.spatial || grid.len() < 3 {
                    true => "mix the stream before it reaches them",
                    false => {
                        "mix the stream before it reaches them, or count their spread as an error with [accept] spatial = true"
                    }
                };
                sheet.flag(Flag::UnevenGrid, format_args!(
                    "The thermometers of {} differ by {spread:.2} K, and the stream changes by {change:.2} K: {remedy}.", quoted(key.path(side))));
            }
        }
    }
}
