//! The exchanger that meets a duty.

use super::inlets::{Solved, check_inlets, finish, require_two_phase_film, solve};
use crate::base::error::{Error, Result};
use crate::base::text::{join_and, quoted, significant};
use crate::base::units::ICE_POINT;
use crate::channel::Readings;
use crate::exchanger::{TRACE, Unsized, WallContact};
use crate::physics::solve::{least_fixed_point, rising_root_above};
use crate::physics::thermal::{Side, Sides};
use crate::results::{Flag, Quantity, Worksheet};
use crate::rig::Setup;
use crate::stream::{
    Conditions, Course, Flow, Flows, Inlet, Metering, Path, SideState, StreamKey, Supply,
};

pub fn size<'a>(setup: &'a Setup, readings: Readings, sheet: &mut Worksheet) -> Result<Flows<'a>> {
    if let Some(contact) = setup.exchanger.contact {
        return at_a_wall(setup, contact, readings, sheet);
    }
    setup.inlets(readings, sheet);
    let now = &setup.conditions(readings);
    let first = Sides::new(|side| {
        zoned_supply(setup, side, now)
            .unwrap_or_else(|| setup.streams[side].supply_as_one_zone(now))
    });
    let solved =
        solve(setup, now, first, sheet, |supplies, sheet| settled(setup, supplies, now, sheet))?;
    Ok(finish(setup, solved, sheet))
}

/// None unless the energy balance gives this side a flow, and two ends between which its temperature bends.
fn zoned_supply<'a>(setup: &'a Setup, side: Side, now: &Conditions) -> Option<Supply<'a>> {
    let sheet = &mut Worksheet::scratch();
    let (open, _) = only_unknown(setup).ok().filter(|_| setup.streams[side].has_ends())?;
    let known = open.other();
    let flow = |side: Side, sheet: &mut Worksheet| setup.streams[side].flow(now, sheet);
    let duty = setup.streams[known].duty(&flow(known, sheet), now, sheet)?;
    let own = if side == open {
        setup.streams[side].completed(flow(side, sheet), duty, now, sheet)
    } else {
        flow(side, sheet)
    };
    let suits_cells = setup.exchanger.suits_cells();
    // Above its critical pressure, a side has no saturation to be taken at.
    let is_zoned = |path: &&Path| {
        path.inlet.dome.is_none()
            || own.bent_path().is_some() && (suits_cells || !own.inlet.has_capacity())
    };
    let path =
        own.path().filter(|path| path.has_both_ends() && own.mass_flow > 0.0).filter(is_zoned)?;
    Some(Supply::Followed(own.inlet.saturated(path), *path))
}

/// The size moves a refrigerant's outlet pressure, and the water that a wet coil drains. Those move the duty in turn.
fn settled<'a>(
    setup: &'a Setup,
    supplies: Sides<Supply<'a>>,
    now: &Conditions,
    sheet: &mut Worksheet,
) -> Solved<'a> {
    const ROUNDS: u32 = 3;
    let (mut now, mut condensed) = (*now, 0.0);
    let sized = |now: &Conditions, condensed: f64, sheet: &mut Worksheet| {
        between(setup, Sides { hot: supplies.hot.condensing(condensed), ..supplies }, now, sheet)
    };
    let load =
        |now: &Conditions, condensed| sized(now, condensed, &mut Worksheet::scratch()).ok()?.1.load;
    let air = supplies.hot.inlet();
    let may_be_wet = air.temperature.is_finite()
        && setup.exchanger.may_be_wet(&air, supplies.cold.temperature() - 10.0);
    let loses_pressure =
        |side: Side| supplies[side].is_followed() && !setup.streams[side].has_outlet_pressure();
    for round in 0..ROUNDS {
        if may_be_wet {
            let found = least_fixed_point(TRACE, |tried| {
                load(&now, tried).map(|load| load.condensed.max(TRACE))
            });
            condensed = found.filter(|&found| found > TRACE).unwrap_or(0.0);
            if found.is_none() {
                // A fault in the rig file is told as it would be for a dry coil.
                sized(&now, TRACE, &mut sheet.blank())?;
                return Err(Error::nothing(
                    "by this model, no size of this wet coil gives that `t_out`",
                )
                .help("ask less of `t_out`, add rows, or raise the coolant's `flow`"));
            }
        }
        let is_moved = round + 1 < ROUNDS && Side::BOTH.into_iter().any(loses_pressure);
        let Some(found) = is_moved.then(|| load(&now, condensed)).flatten() else { break };
        now.predicted_drops =
            Sides::new(|side| if loses_pressure(side) { found.falls[side] } else { 0.0 });
    }
    sized(&now, condensed, sheet)
}

fn between<'a>(
    setup: &'a Setup,
    supplies: Sides<Supply<'a>>,
    now: &Conditions,
    sheet: &mut Worksheet,
) -> Solved<'a> {
    const FOUND: &str = "from q, so that the duties balance";
    let (open, unknown) = only_unknown(setup)?;
    let (known, streams, scratch) = (open.other(), &setup.streams, &mut Worksheet::scratch());
    let mut inlets = Sides::new(|side| supplies[side].inlet());
    let is_plain =
        |side: Side| matches!(supplies[side], Supply::Plain(inlet) if inlet.has_capacity());
    let asked = |side: Side| {
        streams[side].input(StreamKey::TOut).map_or(f64::NAN, |t| t.value(now.readings))
    };
    let mut outlets = Sides::new(|side| {
        if inlets[side].has_capacity() { asked(side) } else { inlets[side].temperature }
    });
    check_inlets(setup, &supplies, sheet)?;
    for Inlet { side, temperature, .. } in [inlets.hot, inlets.cold] {
        if is_plain(side) && side.sign() * (outlets[side] - temperature) <= 0.0 {
            let fault =
                format!("`{side}.t_out` must be {} `{side}.t_in`", side.pick("below", "above"));
            return Err(streams[side].error(fault).help("check which stream is the hot one"));
        }
    }
    let duty = match supplies[known].is_followed() {
        true => streams[known]
            .duty(&streams[known].flow(now, scratch), now, scratch)
            .unwrap_or(f64::NAN),
        false => inlets[known].duty(outlets[known]),
    };
    let far = supplies[known].temperature();
    let is_filled = supplies[open].is_followed()
        || fill_unknown(&mut inlets[open], &mut outlets[open], duty, far).is_some();
    if !(is_filled && duty > 0.0) {
        let (key, duty) = (quoted(unknown.path(open)), significant(duty, 4));
        return Err(streams[open]
            .error(format!("no {key} lets the {open} stream exchange the duty of {duty} W"))
            .help(format!("raise `{open}.flow`, or ask less of `{known}.t_out`")));
    }
    let supplies =
        Sides::new(
            |side| if is_plain(side) { Supply::Plain(inlets[side]) } else { supplies[side] },
        );
    check_inlets(setup, &supplies, sheet)?;

    sheet.heading("The energy balance");
    sheet.step(format_args!("t_{known}_out"), "degC", "as asked for", outlets[known]);
    sheet.step("q", "W", format_args!("m_{known} times its change of enthalpy"), duty);
    let source = if unknown == StreamKey::TOut { FOUND } else { "as asked for" };
    if !supplies[open].is_followed() {
        sheet.step(format_args!("t_{open}_out"), "degC", source, outlets[open]);
        if unknown == StreamKey::TIn {
            sheet.step(format_args!("t_{open}_in"), "degC", FOUND, inlets[open].temperature);
        } else if unknown == StreamKey::Flow {
            sheet.step(
                format_args!("m_{open}"),
                "kg/s",
                FOUND,
                inlets[open].mass_flow(outlets[open], scratch),
            );
        }
    }
    sheet.heading("The properties, and the size");
    let mut flows: Flows = Sides::new(|side| match supplies[side] {
        Supply::Followed(..) if side == open => {
            streams[side].completed(streams[side].flow(now, scratch), duty, now, sheet)
        }
        Supply::Followed(..) => streams[side].flow(now, scratch),
        Supply::Held(_, path) => {
            Flow { course: Course::Path(path), ..inlets[side].leaving_at(outlets[side], sheet) }
        }
        Supply::Plain(_) => inlets[side].leaving_at(outlets[side], sheet),
    });
    let changes_phase =
        |side: &Side| matches!(flows[*side].inlet.state, SideState::TwoPhase { .. });
    Side::BOTH
        .into_iter()
        .filter(changes_phase)
        .try_for_each(|side| require_two_phase_film(setup, side))?;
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
    } else if inlet.condensing > 0.0 {
        // Its water may yet prove to carry more of the duty, so the dry bulb has no bound here.
        *outlet = Some(inlet.outlet_after(duty)).filter(|outlet| outlet.is_finite())?;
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
