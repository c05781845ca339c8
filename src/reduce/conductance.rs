//! Both sides and their duty → UA, and all that follows from it.

use super::phase_change;
use crate::exchanger::{FilmFactors, Measurement};
use crate::results::{Flag, Quantity as Q, Worksheet};
use crate::rig::Setup;
use crate::stream::{Flows, StreamKey};

/// `room` is the room's temperature.
pub(super) fn reduce<'a>(
    setup: &Setup,
    flows: Flows<'a>,
    duty: f64,
    room: f64,
    factors: FilmFactors,
    sheet: &mut Worksheet,
) -> Measurement<'a> {
    let exchanger = &setup.exchanger;
    let has_ua = match setup.contact {
        Some(contact) => setup.streams[contact.wall].inputs.has(StreamKey::Wall),
        None => setup.lone_side().is_none(),
    };
    let is_wet = flows.hot.moisture.is_some_and(|moisture| moisture.is_wet);
    let paths = || [flows.hot.path, flows.cold.path].into_iter().flatten();
    let is_curved = paths().any(|path| !path.is_flat) || paths().count() == 2;
    let mut measured = Measurement { flows, duty, ua: f64::NAN, lmtd: f64::NAN, room };
    if has_ua && !setup.exchanger.is_provisional {
        sheet.heading("Effectiveness and conductance");
        phase_change::wet_effectiveness(&flows, sheet);
        measured.ua = match setup.contact {
            _ if is_wet => {
                let mut dry = Worksheet::scratch();
                exchanger.mean_difference(&flows, duty, &mut dry);
                sheet.result(Q::Lmtd, "of the dry bulbs", dry.values.or_nan(Q::Lmtd));
                f64::NAN
            }
            Some(contact) => contact.conductance(&flows, duty, sheet),
            None if is_curved => {
                phase_change::along_path(&flows, duty, exchanger.arrangement, sheet)
            }
            None => {
                let effectiveness = exchanger.effectiveness(&flows, duty, sheet);
                let ua = exchanger.ua_for(&flows, effectiveness, sheet);
                exchanger.mean_difference(&flows, duty, sheet);
                if paths().count() > 0 {
                    phase_change::profiles(&flows, exchanger.arrangement, sheet);
                    sheet.result(Q::UaSat, "ua, since the side is at t_sat throughout", ua);
                }
                ua
            }
        };
        sheet.result(Q::ThermalResistance, "1/ua", measured.ua.recip());
    }
    measured.lmtd = sheet.values.or_nan(Q::Lmtd);
    exchanger.reduce(&measured, factors, sheet);
    let (wanted, name) =
        if has_ua && !is_wet && !is_curved { (measured.ua, "a UA") } else { (duty, "a duty") };
    if !wanted.is_finite() && !sheet.findings.iter().any(|finding| finding.flag.rejects()) {
        match sheet.findings.iter().any(|finding| finding.flag == Flag::SaturatedState) && duty.is_nan() {
true => sheet.flag(Flag::MissingReading, "Neither side gives a duty: measure the other side's flow and outlet, or give a quality."),
false => sheet.flag(Flag::MissingReading, format_args!("These readings are too far from any real state to give {name}.")),
}
    }
    measured
}
