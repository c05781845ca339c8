//! Flags for what the sensors did during a plateau.

use crate::quantity::{Flag, Worksheet};
use crate::rig::{Calibration, Channel, ChannelId};
use crate::steady::Plateau;
use crate::text::{quoted, significant};

pub(super) fn check(
    channels: &[Channel],
    calibration: &Calibration,
    plateau: &Plateau,
    sheet: &mut Worksheet,
) {
    for (index, (channel, level)) in channels.iter().zip(&plateau.levels).enumerate() {
        let name = || quoted(&channel.name);
        if level.mean.is_nan() && !channel.uses.is_empty() {
            match plateau.samples {
                1 => sheet.flag(
                    Flag::MissingReading,
                    format_args!("{} has no usable reading.", name()),
                ),
                all => sheet.flag(
                    Flag::MissingReading,
                    format_args!("{} lacks {} of its {all} readings.", name(), level.missing),
                ),
            }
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
        if level.frozen {
            sheet.flag(
                Flag::FrozenSensor,
                format_args!(
                    "{} was noisy and then stopped changing: it may be stuck.",
                    name()
                ),
            );
        }
    }
}
