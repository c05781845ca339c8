//! Both sides as they enter a design: in which phase, and whether they can be predicted at all.

use crate::base::error::{Error, Result};
use crate::base::text::significant;
use crate::exchanger::Conductance;
use crate::physics::thermal::{Side, Sides};
use crate::results::{Note, Worksheet};
use crate::rig::Setup;
use crate::stream::{Conditions, Flow, Flows, Inlet, SideState, StreamKey, Supply, record};

/// What a design comes to.
pub type Solved<'a> = Result<(Flows<'a>, Conductance)>;

/// Does the `work` with the sides as they are `first` supplied. One that cannot be followed, and would leave the phase
/// that it enters in, is taken at saturation.
pub fn solve<'a>(
    setup: &'a Setup,
    now: &Conditions,
    first: Sides<Supply<'a>>,
    sheet: &mut Worksheet,
    work: impl Fn(Sides<Supply<'a>>, &mut Worksheet) -> Solved<'a>,
) -> Solved<'a> {
    let passes = |inlet: &Inlet, t: f64| {
        let edge = inlet.phase.and_then(|phase| phase.saturation);
        edge.is_some_and(|edge| t.is_nan() || inlet.side.sign() * (t - edge) >= 0.0)
    };
    // No side goes beyond the other's inlet, but a heater's wall goes as far as it must.
    let is_heated = setup.streams.hot.inputs.has(StreamKey::Power);
    let far = |side: Side| if is_heated { f64::NAN } else { first[side.other()].temperature() };
    let choices = |side: Side| {
        let may_saturate = !first[side].is_followed() && passes(&first[side].inlet(), far(side));
        [first[side]].into_iter().chain(may_saturate.then(|| setup.streams[side].level_supply(now)))
    };
    let stays = |supplies: &Sides<Supply<'a>>| {
        let leaves =
            |flow: Flow| !supplies[flow.side()].is_followed() && passes(&flow.inlet, flow.t_out);
        work(*supplies, &mut Worksheet::scratch())
            .is_ok_and(|(flows, _)| !leaves(flows.hot) && !leaves(flows.cold))
    };
    let pair = |hot| choices(Side::Cold).map(move |cold| Sides { hot, cold });
    let mut pairs: Vec<_> = choices(Side::Hot).flat_map(pair).collect();
    // The last needs no trial, since nothing follows it.
    let last = pairs.pop().unwrap_or(first);
    work(pairs.into_iter().find(stays).unwrap_or(last), sheet)
}

/// Writes both sides' results.
pub fn finish<'a>(
    setup: &Setup,
    (flows, conductance): (Flows<'a>, Conductance),
    sheet: &mut Worksheet,
) -> Flows<'a> {
    record(&setup.streams, &flows, Sides::new(|side| flows[side].mass_flow), sheet);
    Side::BOTH
        .into_iter()
        .for_each(|side| setup.streams[side].check_drop(conductance.sides[side].dp, sheet));
    flows
}

pub fn check_inlets(setup: &Setup, supplies: &Sides<Supply>, sheet: &Worksheet) -> Result<()> {
    if let Some(finding) = sheet.rejection() {
        return Err(Error::input(finding.to_string()).help(match finding.notes.first() {
 Some(Note::NoFeed { .. }) => "with no log, that side needs constants for its flow and inlet, and for its outlet or its exchanger's model. Give them in the rig file, or as in --set parts.NAME.hot.t_out=40degC",
 _ => "check the `pressure` and the humidity of each stream" }));
    }
    let both = [supplies.hot, supplies.cold].map(|supply| supply.inlet());
    let refuse = |side: Side, fault: String, help| Err(setup.streams[side].error(fault).help(help));
    if let Some(Inlet { side, fluid, .. }) = both
        .iter()
        .find(|inlet| inlet.state == SideState::Curved && !supplies[inlet.side].is_followed())
    {
        let fault = format!(
            "{fluid} has no saturation temperature here, so it can be predicted only from its inlet"
        );
        return refuse(
            *side,
            fault,
            "give constants for its `flow`, its `pressure` and its `t_in`",
        );
    }
    if supplies.hot.is_level() && supplies.cold.is_level() {
        let fault =
            "both sides would condense or boil, and neither has a flow and an inlet state".into();
        return refuse(
            Side::Cold,
            fault,
            "give those for one of them, or describe it by its `wall` temperature",
        );
    }
    for inlet in both.iter().filter(|inlet| matches!(inlet.state, SideState::TwoPhase { .. })) {
        require_two_phase_film(setup, inlet.side)?;
    }
    let entering = [supplies.hot, supplies.cold].map(|supply| supply.temperature());
    if entering[0] <= entering[1] {
        let [hot, cold] = entering.map(|temperature| significant(temperature, 4));
        let fault = format!("`hot.t_in`, {hot} °C, must be above `cold.t_in`, {cold} °C");
        return refuse(Side::Hot, fault, "check which stream is the hot one");
    }
    let is_still =
        |inlet: &&Inlet| inlet.mass_flow(inlet.temperature, &mut Worksheet::scratch()) <= 0.0;
    both.iter().find(is_still).map_or(Ok(()), |&Inlet { side, .. }| {
        refuse(side, format!("`{side}.flow` must be more than zero"), "give the stream a flow")
    })
}

/// Refuses a side that condenses or boils, if the exchanger has a model and that gives it no film.
pub fn require_two_phase_film(setup: &Setup, side: Side) -> Result<()> {
    let (stream, exchanger) = (&setup.streams[side], &setup.exchanger);
    match exchanger.model {
        Ok(_) => {
            exchanger.require_two_phase_film(stream).map_err(|error| stream.inputs.locate(error))
        }
        Err(_) => Ok(()),
    }
}
