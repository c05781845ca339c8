//! Flags for what the sensors did during a plateau.

use super::point::Point;
use crate::base::text::{quoted, significant, with_limit};
use crate::channel::{Calibration, Channel, ChannelId, ScaleDoubt};
use crate::physics::thermal::Side;
use crate::results::{Finding, Flag, Quantity, Worksheet};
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
            match level.readings + level.missing + level.spikes {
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

/// A meter with nothing in it reads its own noise, which is as often above zero as below.
pub(super) fn check_flows(point: &mut Point) {
    for side in Side::BOTH {
        let quantity = side.pick(Quantity::MHot, Quantity::MCold);
        let (flow, limit) = (point.values.or_nan(quantity), point.limits.or_nan(quantity));
        if 0.0 < flow && flow < limit {
            let note = format!(
                "The {side} flow, {} kg/s, cannot be told from zero.",
                with_limit(flow, limit)
            );
            Finding::add(&mut point.findings, Flag::NoFlow, note);
        }
    }
}
