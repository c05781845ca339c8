//! Both sides and their duty → UA, and all that follows from it.

use super::phase_change;
use crate::exchanger::{FilmFactors, Measurement};
use crate::physics::thermal::Side;
use crate::results::{Flag, Quantity as Q, Worksheet};
use crate::rig::Setup;
use crate::stream::{Flow, Flows, StreamKey};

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
    let mut measured = Measurement { flows, duty, ua: f64::NAN, room };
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
    if !setup.exchanger.is_provisional {
        exchanger.reduce(&measured, factors, sheet);
    }
    for side in Side::BOTH {
        let faces_wall = setup.streams[side.other()].is_wall() && setup.streams[side].has_fluid();
        passage(&flows[side], faces_wall, sheet);
    }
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

/// Writes what a stream's own passage gives. Against a wall, its film is the whole resistance.
fn passage(flow: &Flow, faces_wall: bool, sheet: &mut Worksheet) {
    let side = flow.side();
    if flow.inlet.passage.is_some() {
        sheet.heading(format_args!("The {side} passage"));
    }
    flow.write_groups(sheet);
    let h = match faces_wall {
        true => sheet.result(side.pick(Q::HHot, Q::HCold), "ua/area", sheet.values.or_nan(Q::U)),
        false => f64::NAN,
    };
    let Some(passage) = flow.inlet.passage else { return };
    if faces_wall {
        let nusselt = h * passage.diameter / flow.properties.conductivity;
        sheet.result(
            side.pick(Q::NuHot, Q::NuCold),
            format_args!("h_{side} diameter/k_{side}"),
            nusselt,
        );
    }
    if sheet.result(side.pick(Q::DpHot, Q::DpCold), "as measured", flow.dp) > 0.0 {
        let equation = format_args!("dp_{side} rho_{side} diameter/(2 length g_{side}²)");
        sheet.result(side.pick(Q::FHot, Q::FCold), equation, flow.dp / flow.drop_per_friction());
    }
}
