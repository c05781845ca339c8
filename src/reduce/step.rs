//! Flags for a point that is not what its step of the plan asked for.

use crate::channel::Conversion;
use crate::results::{Note, Worksheet};
use crate::rig::Rig;
use crate::steady::{HoldMark, Plateau};

pub(super) fn check(rig: &Rig, conversion: &Conversion, plateau: &Plateau, sheet: &mut Worksheet) {
    let (Some(plan), Some(step)) = (&rig.plan, plateau.step) else { return };
    for target in plan.targets(step as usize - 1, &rig.outputs, conversion) {
        let (output, mean) = (&rig.outputs[target.output], plateau.levels[target.channel.0].mean);
        if (mean - target.level).abs() > target.tolerance {
            let unit = conversion.unit(target.channel);
            sheet.flag(Note::MissesSetPoint {
                channel: rig.channels[target.channel.0].name.clone(),
                unit: unit.to_string(),
                output: output.name.clone(),
                step,
                set_point: output.shown(target.value),
                mean: unit.express(mean),
            });
        }
    }
    let lasted = plateau.end - plateau.start;
    // The ends of a plateau are trimmed once it is over, so it may be a little shorter than its hold.
    let is_brief = lasted < plan.times.hold - rig.steady.window / 2.0;
    if plateau.hold.is_some_and(|mark| mark == HoldMark::CutShort || is_brief) {
        sheet.flag(Note::CutShort { lasted, step: step.into() });
    }
}
