//! The exchanger that meets a duty.

use super::inlets::{Solved, check_inlets, solve};
use crate::base::error::{Error, Result};
use crate::base::text::{join_and, quoted, significant};
use crate::base::units::ICE_POINT;
use crate::channel::Readings;
use crate::exchanger::{Unsized, WallContact};
use crate::physics::thermal::solve::rising_root_above;
use crate::physics::thermal::{Side, Sides};
use crate::results::{Flag, Quantity, Worksheet};
use crate::rig::Setup;
use crate::stream::{Flows, Inlet, Metering, StreamKey};

pub fn size<'a>(setup: &'a Setup, readings: Readings, sheet: &mut Worksheet) -> Result<Flows<'a>> {
    match setup.exchanger.contact {
        Some(contact) => at_a_wall(setup, contact, readings, sheet),
        None => {
            solve(setup, readings, sheet, |inlets, sheet| between(setup, inlets, readings, sheet))
        }
    }
}

fn between<'a>(
    setup: &Setup,
    mut inlets: Sides<Inlet<'a>>,
    readings: Readings,
    sheet: &mut Worksheet,
) -> Solved<'a> {
    const FOUND: &str = "from q, so that the duties balance";
    let (open, unknown) = only_unknown(setup)?;
    let asked = |side: Side| {
        setup.streams[side].input(StreamKey::TOut).map_or(f64::NAN, |t| t.value(readings))
    };
    let mut outlets = Sides::new(|side| {
        if inlets[side].has_capacity() { asked(side) } else { inlets[side].temperature }
    });
    check_inlets(setup, &inlets, sheet)?;
    for Inlet { side, temperature, .. } in [inlets.hot, inlets.cold] {
        if inlets[side].has_capacity() && side.sign() * (outlets[side] - temperature) <= 0.0 {
            let fault =
                format!("`{side}.t_out` must be {} `{side}.t_in`", side.pick("below", "above"));
            return Err(setup.streams[side].error(fault).help("check which stream is the hot one"));
        }
    }
    let known = open.other();
    let (duty, far) = (inlets[known].duty(outlets[known]), inlets[known].temperature);
    fill_unknown(&mut inlets[open], &mut outlets[open], duty, far).ok_or_else(|| {
        let (key, duty) = (quoted(unknown.path(open)), significant(duty, 4));
        setup.streams[open]
            .error(format!("no {key} lets the {open} stream exchange the duty of {duty} W"))
            .help(format!("raise `{open}.flow`, or ask less of `{known}.t_out`"))
    })?;
    check_inlets(setup, &inlets, sheet)?;

    sheet.heading("The energy balance");
    sheet.step(format_args!("t_{known}_out"), "degC", "as asked for", outlets[known]);
    sheet.step("q", "W", format_args!("m_{known} times its change of enthalpy"), duty);
    let source = if unknown == StreamKey::TOut { FOUND } else { "as asked for" };
    sheet.step(format_args!("t_{open}_out"), "degC", source, outlets[open]);
    if unknown == StreamKey::TIn {
        sheet.step(format_args!("t_{open}_in"), "degC", FOUND, inlets[open].temperature);
    } else if unknown == StreamKey::Flow {
        let flow = inlets[open].mass_flow(outlets[open], &mut Worksheet::scratch());
        sheet.step(format_args!("m_{open}"), "kg/s", FOUND, flow);
    }
    sheet.heading("The properties, and the size");
    let mut flows: Flows = Sides::new(|side| inlets[side].leaving_at(outlets[side], sheet));
    let sized = setup.exchanger.size(&mut flows, duty, sheet);
    Ok((flows, sized.map_err(|fault| unreachable_duty(fault, sheet))?))
}

/// The surface that passes the duty with its wall at the temperature given.
fn at_a_wall<'a>(
    setup: &'a Setup,
    contact: WallContact,
    readings: Readings,
    sheet: &mut Worksheet,
) -> Result<Flows<'a>> {
    let wall = &setup.streams[contact.wall];
    if !wall.inputs.has(StreamKey::Wall) {
        return Err(wall
            .error("sizing needs a constant for the `wall` temperature")
            .help("give the most that it may be, as in --set hot.wall=\"80 degC\""));
    }
    setup.require_duty()?;
    let (flows, duty) = setup.close(&setup.conditions(readings), 0.5, sheet);
    let needed = contact.conductance(&flows, duty, sheet).ua;
    if let Some(finding) = sheet.rejection() {
        return Err(Error::input(finding.to_string())
            .help("check the temperatures, and give either the `power` or the stream's `t_out`"));
    }
    sheet.result(Quantity::UaRequired, "q/dt_wall", needed);
    let built = setup.exchanger.built_for(&flows, duty, needed, sheet);
    built.map(|_| flows).map_err(|fault| unreachable_duty(fault, sheet))
}

/// The one key that is left for the energy balance to settle.
fn only_unknown(setup: &Setup) -> Result<(Side, StreamKey)> {
    const KEYS: &str = "`t_in`, `t_out` and `flow` of [hot] and [cold]";
    let of = |side| setup.streams[side].outline.unknowns.iter().map(move |&key| (side, key));
    let unknowns: Vec<_> = Side::BOTH.into_iter().flat_map(of).collect();
    let named = join_and(unknowns.iter().map(|&(side, key)| quoted(key.path(side))));
    match unknowns[..] {
        [only] => Ok(only),
        [] => Err(Error::input(format!("sizing finds one unknown, but {KEYS} are all given"))
            .help("leave out the one that the energy balance should settle, such as `cold.flow` or `cold.t_out`")),
        _ => Err(Error::input(format!("sizing finds one unknown, but {named} have no constant"))
            .help(format!("give all but one of {KEYS}, in the rig file or with --set"))),
    }
}

/// Fills in whichever of the stream's flow and temperatures is unknown; none if no value gives `duty`.
fn fill_unknown(inlet: &mut Inlet, outlet: &mut f64, duty: f64, far: f64) -> Option<()> {
    if matches!(inlet.metering, Metering::Unmetered) {
        let flow = duty / inlet.heat_per_mass(*outlet);
        inlet.metering = flow.is_finite().then_some(Metering::Mass(flow))?;
    } else if inlet.temperature.is_nan() {
        let entering =
            |change: f64| Inlet { temperature: *outlet - inlet.side.sign() * change, ..*inlet };
        let change = rising_root_above(|change| entering(change).duty(*outlet) - duty, 1e-9)?;
        *inlet = Some(entering(change)).filter(|inlet| inlet.temperature > -ICE_POINT)?;
    } else {
        *outlet = (inlet.duty(far) > duty).then(|| inlet.outlet(duty, far))?;
    }
    Some(())
}

fn unreachable_duty(Unsized { needed }: Unsized, sheet: &Worksheet) -> Error {
    let needed = significant(needed, 4);
    match sheet.findings().iter().find(|finding| finding.flag == Flag::BeyondMaxEffectiveness) {
        Some(finding) => Error::input(format!("no exchanger of this `arrangement` can reach that `t_out`. {finding}"))
            .help("ask less of `t_out`, raise the other stream's `flow`, or use counterflow or more `shells`"),
        None => Error::nothing(format!("by this model, no `tube_length` gives the {needed} W/K that the duty needs"))
            .help("add tubes or rows, or ask less of `t_out`"),
    }
}
