//! Both sides and their duty → UA, and all that follows from it.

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
    let mut measured = Measurement { flows, duty, ua: f64::NAN, room };
    if has_ua && !setup.exchanger.is_provisional {
        sheet.heading("Effectiveness and conductance");
        measured.ua = match setup.contact {
            Some(contact) => contact.conductance(&flows, duty, sheet),
            None => {
                let effectiveness = exchanger.effectiveness(&flows, duty, sheet);
                let ua = exchanger.ua_for(&flows, effectiveness, sheet);
                exchanger.mean_difference(&flows, duty, sheet);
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
    let (wanted, name) = if has_ua { (measured.ua, "a UA") } else { (duty, "a duty") };
    if !wanted.is_finite() && !sheet.findings.iter().any(|finding| finding.flag.rejects()) {
        sheet.flag(
            Flag::MissingReading,
            format_args!("These readings are too far from any real state to give {name}."),
        );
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
