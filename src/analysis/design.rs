//! Rating and sizing, from the constants of a rig file.

use std::sync::Arc;

use crate::base::error::{Error, Result};
use crate::base::text::{join_and, quoted, significant};
use crate::base::units::ICE_POINT;
use crate::channel::{Calibration, Readings};
use crate::exchanger::{Conductance, Unsized, WallContact};
use crate::physics::thermal::solve::rising_root_above;
use crate::physics::thermal::{Side, Sides};
use crate::reduce::{Baseline, Origin, Point, close_balance};
use crate::results::{
    Detail, Finding, Flag, Line, Quantity, StreamScope, Values, Working, Worksheet,
};
use crate::rig::{Rig, Setup};
use crate::steady::Plateau;
use crate::stream::{Flows, Inlet, Metering, SideState, Stream, StreamKey, record};

/// An exchanger at a stated operating point.
pub struct Design {
    /// It has limits only if some constant has one, and they leave out the model's own error.
    pub point: Point,
    /// Every step of the calculation.
    pub lines: Vec<Line>,
    pub model: Option<String>,
    /// The keys that name a channel, and so took their defaults.
    pub defaulted: Vec<String>,
}

type Calculation = fn(&Setup, Readings, &mut Worksheet) -> Result<()>;

impl Design {
    /// The refrigerants that it takes to be at saturation, whatever their ends.
    pub fn at_saturation(&self) -> Vec<Side> {
        let Point { setup, values, .. } = &self.point;
        let is_level = |scope: &StreamScope| {
            values.get(scope.t_out).is_none_or(|t_out| Some(t_out) == values.get(scope.t_in))
        };
        Side::BOTH
            .into_iter()
            .filter(|&side| {
                setup.streams[side].has_phases_to_find() && is_level(&StreamScope::of(side))
            })
            .collect()
    }

    /// The outlets of the exchanger as it is.
    pub fn rated(rig: &Rig) -> Result<Self> {
        rig.as_written().require_both_sides("rating")?;
        rig.as_written().exchanger.model.clone()?;
        rig.as_written().exchanger.require_size()?;
        Self::new(rig, rate)
    }

    /// The exchanger that meets the duty.
    pub fn sized(rig: &Rig) -> Result<Self> {
        rig.as_written().require_both_sides("sizing")?;
        if rig.as_written().exchanger.walls().is_some() {
            rig.as_written().exchanger.model.clone()?;
        }
        Self::new(rig, size)
    }

    fn new(rig: &Rig, calculation: Calculation) -> Result<Self> {
        if let Some(channel) = rig.cases[0].settings.first() {
            return Err(Error::input(format!(
                "there is no log to read channel {} from",
                quoted(&rig.channels[channel.0].name)
            ))
            .help("give each number of [exchanger] as a constant, in the rig file or with --set"));
        }
        let calibration = Calibration::new(&[], &[])?;
        let work = |setup: &Setup, detail| {
            let (mut setup, mut sheet) = (setup.clone(), Worksheet::new(detail));
            sheet.heading("The exchanger");
            setup.exchanger.describe(&mut sheet);
            sheet.heading("The streams");
            setup.drop_channels();
            setup.check_units(&calibration)?;
            let readings = Readings { values: &[], calibration: &calibration };
            calculation(&setup, readings, &mut sheet)?;
            rig.own_results.work_out(readings, &mut sheet);
            Ok::<_, Error>(sheet.finish())
        };
        let Working { values, mut findings, lines } = work(rig.as_written(), Detail::Steps)?;
        // The duty is asked for, and not measured.
        findings.retain(|finding| finding.flag != Flag::NoBalance);
        rig.as_written()
            .exchanger
            .review(&values, &Values::default())
            .into_iter()
            .for_each(|note| Finding::add(&mut findings, note));
        let limits = match rig.cases[0].tolerances.is_empty() {
            true => Values::default(),
            false => Baseline::new(&values, &rig.own_results.quantities).limits(
                &rig.cases[0],
                &rig.channels,
                |setup| Some(work(setup, Detail::Values).ok()?.values),
            ),
        };
        let name =
            rig.files.first().map_or_else(|| rig.name.clone(), |path| path.display().to_string());
        let plateau = Plateau {
            start: f64::NAN,
            end: f64::NAN,
            start_time: None,
            samples: 0,
            lines: 0..=0,
            label: None,
            step: None,
            hold: None,
            levels: Vec::new(),
        };
        let mut point = Point::new(
            1,
            Arc::new(Origin { name, calibration }),
            plateau,
            rig.as_written().clone(),
        );
        (point.values, point.u95, point.findings) = (values, limits, findings);
        Ok(Self {
            point,
            lines,
            model: rig.as_written().exchanger.model_name().map(String::from),
            defaulted: Setup::clone(rig.as_written()).drop_channels(),
        })
    }
}

fn unknowns(setup: &Setup) -> Vec<String> {
    let of =
        |side| setup.streams[side].outline.unknowns.iter().copied().map(move |key| key.path(side));
    Side::BOTH.into_iter().flat_map(of).collect()
}

fn rate(setup: &Setup, readings: Readings, sheet: &mut Worksheet) -> Result<()> {
    let of = |side| {
        let keys = setup.streams[side].outline.lacking.iter().copied();
        let has_velocity = setup.exchanger.contact.is_some()
            && setup.streams[side].inputs.has(StreamKey::Velocity);
        keys.filter(move |&key| key != StreamKey::TOut && !(key == StreamKey::Flow && has_velocity))
            .map(move |key| key.path(side))
    };
    let lacking: Vec<_> = Side::BOTH.into_iter().flat_map(of).collect();
    if !lacking.is_empty() {
        return Err(Error::input(format!("rating needs a constant for {}", join_and(lacking.iter().map(quoted))))
            .help("give each in the rig file, or as in --set hot.t_in=\"60 degC\" --set hot.flow=\"0.2 kg/s\""));
    }
    if let Some(wall) = setup
        .exchanger
        .contact
        .map(|contact| &setup.streams[contact.wall])
        .filter(|wall| !wall.has_duty() && !wall.inputs.has(StreamKey::Wall))
    {
        return Err(wall
            .error("rating needs a constant for the wall's `power` or its `wall` temperature")
            .help("give one in the rig file, or as in --set hot.power=\"200 W\""));
    }
    in_their_phases(setup, readings, sheet, |inlets, sheet| {
        for Inlet { side, fluid, .. } in
            [inlets.hot, inlets.cold].into_iter().filter(|inlet| inlet.phase.is_some())
        {
            let stream = &setup.streams[side];
            if let Some(key) =
                [StreamKey::TIn, StreamKey::Flow].into_iter().find(|&key| !stream.inputs.has(key))
            {
                return Err(stream
                    .error(format!(
                        "{fluid} stays in one phase here, so rating needs a constant for `{}`",
                        key.path(side)
                    ))
                    .help("give it in the rig file, or with --set"));
            }
        }
        check_inlets(setup, &inlets, sheet)?;
        let rating = setup.exchanger.rate(&inlets, sheet).ok_or_else(|| {
            Error::nothing("the model gives no value at this operating point")
                .help(notes(sheet.findings()))
        })?;
        Ok(finish(setup, rating.flows, &rating.conductance, sheet))
    })
}

/// Does the `work` with each refrigerant in the phase that it enters in, or at saturation if it would not stay in that.
fn in_their_phases<'a>(
    setup: &'a Setup,
    readings: Readings,
    sheet: &mut Worksheet,
    work: impl Fn(Sides<Inlet<'a>>, &mut Worksheet) -> Result<Flows<'a>>,
) -> Result<()> {
    let (saturated, now) = (setup.inlets(readings, sheet), setup.conditions(readings));
    let mut inlets =
        Sides::new(|side| setup.streams[side].in_one_phase(now).unwrap_or(saturated[side]));
    for side in [Side::Hot, Side::Cold, Side::Hot] {
        let Some(edge) = inlets[side].phase.and_then(|phase| phase.saturation) else { continue };
        let falls_short = |t: f64| side.sign() * (edge - t) > 0.0;
        let stays = falls_short(inlets[side.other()].temperature)
            && !setup.streams.hot.inputs.has(StreamKey::Power)
            || work(inlets, &mut Worksheet::scratch())
                .is_ok_and(|flows| falls_short(flows[side].t_out));
        if !stays {
            inlets[side] = saturated[side];
        }
    }
    work(inlets, sheet).map(drop)
}

fn finish<'a>(
    setup: &Setup,
    flows: Flows<'a>,
    conductance: &Conductance,
    sheet: &mut Worksheet,
) -> Flows<'a> {
    record(&setup.streams, &flows, Sides::new(|side| flows[side].mass_flow), sheet);
    for side in Side::BOTH {
        setup.streams[side].check_drop(conductance.sides[side].dp, sheet);
    }
    flows
}

fn size(setup: &Setup, readings: Readings, sheet: &mut Worksheet) -> Result<()> {
    if let Some(contact) = setup.exchanger.contact {
        return size_wall(setup, contact, readings, sheet);
    }
    in_their_phases(setup, readings, sheet, |inlets, sheet| {
        size_between(setup, inlets, readings, sheet)
    })
}

fn size_between<'a>(
    setup: &Setup,
    mut inlets: Sides<Inlet<'a>>,
    readings: Readings,
    sheet: &mut Worksheet,
) -> Result<Flows<'a>> {
    let open_side = open_side(setup)?;
    let outlet = |stream: &Stream, inlet: &Inlet| match !inlet.has_capacity() {
        true => inlet.temperature,
        false => stream.input(StreamKey::TOut).map_or(f64::NAN, |t_out| t_out.value(readings)),
    };
    let mut outlets = Sides::new(|side| outlet(&setup.streams[side], &inlets[side]));
    check_inlets(setup, &inlets, sheet)?;
    for side in Side::BOTH {
        if side.sign() * (outlets[side] - inlets[side].temperature) <= 0.0
            && inlets[side].has_capacity()
        {
            let way = side.pick("below", "above");
            return Err(setup.streams[side]
                .error(format!("`{side}.t_out` must be {way} `{side}.t_in`"))
                .help("check which stream is the hot one"));
        }
    }
    let duty = inlets[open_side.other()].duty(outlets[open_side.other()]);
    let far = inlets[open_side.other()].temperature;
    fill_unknown(&mut inlets[open_side], &mut outlets[open_side], duty, far).ok_or_else(|| {
        let stream = &setup.streams[open_side];
        stream
            .error(format!(
                "no {} lets the {open_side} stream exchange the duty of {} W",
                quoted(unknowns(setup).concat()),
                significant(duty, 4)
            ))
            .help(format!("raise `{open_side}.flow`, or ask less of `{}.t_out`", open_side.other()))
    })?;
    check_inlets(setup, &inlets, sheet)?;
    write_balance(setup, open_side, (&inlets, outlets), duty, sheet);

    let mut flows: Flows = Sides::new(|side| inlets[side].leaving_at(outlets[side], sheet));
    let sized = setup.exchanger.size(&mut flows, duty, sheet);
    Ok(finish(setup, flows, &sized.map_err(|fault| unreachable_duty(fault, sheet))?, sheet))
}

/// The steps from the outlet that is asked for to the duty, and from that to the unknown.
fn write_balance(
    setup: &Setup,
    open_side: Side,
    (inlets, outlets): (&Sides<Inlet>, Sides<f64>),
    duty: f64,
    sheet: &mut Worksheet,
) {
    const FOUND: &str = "from q, so that the duties balance";
    sheet.heading("The energy balance");
    let (known, unknowns) = (open_side.other(), setup.streams[open_side].outline.unknowns.clone());
    sheet.step(format_args!("t_{known}_out"), "degC", "as asked for", outlets[known]);
    sheet.step("q", "W", format_args!("m_{known} times its change of enthalpy"), duty);
    let source = if unknowns.contains(&StreamKey::TOut) { FOUND } else { "as asked for" };
    sheet.step(format_args!("t_{open_side}_out"), "degC", source, outlets[open_side]);
    let inlet = &inlets[open_side];
    if unknowns.contains(&StreamKey::TIn) {
        sheet.step(format_args!("t_{open_side}_in"), "degC", FOUND, inlet.temperature);
    } else if unknowns.contains(&StreamKey::Flow) {
        let flow = inlet.mass_flow(outlets[open_side], &mut Worksheet::scratch());
        sheet.step(format_args!("m_{open_side}"), "kg/s", FOUND, flow);
    }
    sheet.heading("The properties, and the size");
}

/// The surface that passes the duty with its wall at the temperature given.
fn size_wall(
    setup: &Setup,
    contact: WallContact,
    readings: Readings,
    sheet: &mut Worksheet,
) -> Result<()> {
    let wall = &setup.streams[contact.wall];
    if !wall.inputs.has(StreamKey::Wall) {
        return Err(wall
            .error("sizing needs a constant for the `wall` temperature")
            .help("give the most that it may be, as in --set hot.wall=\"80 degC\""));
    }
    setup.require_duty()?;
    let (flows, duty) = close_balance(setup, readings, sheet);
    let needed = contact.conductance(&flows, duty, sheet).ua;

    if let Some(finding) = sheet.rejection() {
        return Err(Error::input(finding.to_string())
            .help("check the temperatures, and give either the `power` or the stream's `t_out`"));
    }
    sheet.result(Quantity::UaRequired, "q/dt_wall", needed);

    setup
        .exchanger
        .built_for(&flows, duty, needed, sheet)
        .map(drop)
        .map_err(|fault| unreachable_duty(fault, sheet))
}

/// The side that has the one unknown.
fn open_side(setup: &Setup) -> Result<Side> {
    const KEYS: &str = "`t_in`, `t_out` and `flow` of [hot] and [cold]";
    match unknowns(setup).as_slice() {
        [_] => Ok(if setup.streams.hot.outline.unknowns.is_empty() { Side::Cold } else { Side::Hot }),
        [] => Err(Error::input(format!("sizing finds one unknown, but {KEYS} are all given"))
            .help("leave out the one that the energy balance should settle, such as `cold.flow` or `cold.t_out`")),
        several => Err(Error::input(format!("sizing finds one unknown, but {} have no constant", join_and(several.iter().map(quoted))))
            .help(format!("give all but one of {KEYS}, in the rig file or with --set"))),
    }
}

/// Fills in whichever of the stream's flow and temperatures is unknown; none if no value gives `duty`.
fn fill_unknown(inlet: &mut Inlet, outlet: &mut f64, duty: f64, far: f64) -> Option<()> {
    if matches!(inlet.metering, Metering::Unmetered) {
        inlet.metering = Metering::Mass(
            Some(duty / inlet.heat_per_mass(*outlet)).filter(|flow| flow.is_finite())?,
        );
    } else if inlet.temperature.is_nan() {
        let entering =
            |change: f64| Inlet { temperature: *outlet - inlet.side.sign() * change, ..*inlet };
        *inlet = Some(entering(rising_root_above(
            |change| entering(change).duty(*outlet) - duty,
            1e-9,
        )?))
        .filter(|inlet| inlet.temperature > -ICE_POINT)?;
    } else {
        *outlet = (inlet.duty(far) > duty).then(|| inlet.outlet(duty, far))?;
    }
    Some(())
}

fn check_inlets(setup: &Setup, inlets: &Sides<Inlet>, sheet: &Worksheet) -> Result<()> {
    if let Some(finding) = sheet.rejection() {
        return Err(Error::input(finding.to_string())
            .help("check the `pressure` and the humidity of each stream"));
    }
    if let Some(side) = Side::BOTH.into_iter().find(|&side| inlets[side].state == SideState::Curved)
    {
        return Err(setup.streams[side]
            .error(format!("{} has no saturation temperature here, and only a side that condenses or boils at one can be predicted", inlets[side].fluid))
            .help("above its critical pressure, describe the fluid by a `table` of its properties at that pressure"));
    }
    if [inlets.hot, inlets.cold]
        .iter()
        .all(|inlet| matches!(inlet.state, SideState::TwoPhase { .. }))
    {
        return Err(setup
            .streams
            .cold
            .error("both sides would condense or boil, and no model here predicts that")
            .help("describe one of them by its `wall` temperature"));
    }
    if inlets.hot.temperature <= inlets.cold.temperature {
        let Sides { hot, cold } = Sides::new(|side| significant(inlets[side].temperature, 4));
        return Err(setup
            .streams
            .hot
            .error(format!("`hot.t_in`, {hot} °C, must be above `cold.t_in`, {cold} °C"))
            .help("check which stream is the hot one"));
    }
    match Side::BOTH.into_iter().find(|&side| {
        inlets[side].mass_flow(inlets[side].temperature, &mut Worksheet::scratch()) <= 0.0
    }) {
        Some(side) => Err(setup.streams[side]
            .error(format!("`{side}.flow` must be more than zero"))
            .help("give the stream a flow")),
        None => Ok(()),
    }
}

fn unreachable_duty(Unsized { needed }: Unsized, sheet: &Worksheet) -> Error {
    match sheet.findings().iter().find(|finding| finding.flag == Flag::BeyondMaxEffectiveness) {
        Some(finding) => Error::input(format!("no exchanger of this `arrangement` can reach that `t_out`. {}", finding.to_string()))
            .help("ask less of `t_out`, raise the other stream's `flow`, or use counterflow or more `shells`"),
        None => {
            let needed = significant(needed, 4);
            Error::nothing(format!("by this model, no `tube_length` gives the {needed} W/K that the duty needs")).help("add tubes or rows, or ask less of `t_out`")
        }
    }
}

fn notes(findings: &[Finding]) -> String {
    let notes = findings
        .iter()
        .map(|finding| finding.to_string())
        .chain(["Try another `--model`, or other flows.".into()]);
    notes.collect::<Vec<_>>().join(" ")
}
