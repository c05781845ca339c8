//! Both sides as they enter a design: in which phase, and whether they can be predicted at all.

use crate::base::error::{Error, Result};
use crate::base::text::significant;
use crate::channel::Readings;
use crate::exchanger::Conductance;
use crate::physics::thermal::{Side, Sides};
use crate::results::{Note, Worksheet};
use crate::rig::Setup;
use crate::stream::{Flow, Flows, Inlet, SideState, StreamKey, record};

/// What a design comes to.
pub type Solved<'a> = Result<(Flows<'a>, Conductance)>;

/// Does the `work` with each refrigerant in the phase that it enters in, or at saturation if it would leave that.
pub fn solve<'a>(
    setup: &'a Setup,
    readings: Readings,
    sheet: &mut Worksheet,
    work: impl Fn(Sides<Inlet<'a>>, &mut Worksheet) -> Solved<'a>,
) -> Result<Flows<'a>> {
    let (saturated, now) = (setup.inlets(readings, sheet), &setup.conditions(readings));
    let first = Sides::new(|side| setup.streams[side].entering(now));
    let passes = |inlet: &Inlet, t: f64| {
        let edge = inlet.phase.and_then(|phase| phase.saturation);
        edge.is_some_and(|edge| t.is_nan() || inlet.side.sign() * (t - edge) >= 0.0)
    };
    // No side goes beyond the other's inlet, but a heater's wall goes as far as it must.
    let is_heated = setup.streams.hot.inputs.has(StreamKey::Power);
    let far = |side: Side| if is_heated { f64::NAN } else { first[side.other()].temperature };
    let choices = |side| {
        let may_saturate = passes(&first[side], far(side));
        [first[side]].into_iter().chain(may_saturate.then_some(saturated[side]))
    };
    let stays = |inlets: &Sides<Inlet<'a>>| {
        let leaves = |flow: Flow| passes(&flow.inlet, flow.t_out);
        work(*inlets, &mut Worksheet::scratch())
            .is_ok_and(|(flows, _)| !leaves(flows.hot) && !leaves(flows.cold))
    };
    let pair = |hot| choices(Side::Cold).map(move |cold| Sides { hot, cold });
    let mut pairs: Vec<_> = choices(Side::Hot).flat_map(pair).collect();
    // The last needs no trial, since nothing follows it.
    let last = pairs.pop().unwrap_or(first);
    let inlets = pairs.into_iter().find(stays).unwrap_or(last);
    let (flows, conductance) = work(inlets, sheet)?;
    record(&setup.streams, &flows, Sides::new(|side| flows[side].mass_flow), sheet);
    Side::BOTH
        .into_iter()
        .for_each(|side| setup.streams[side].check_drop(conductance.sides[side].dp, sheet));
    Ok(flows)
}

pub fn check_inlets(setup: &Setup, inlets: &Sides<Inlet>, sheet: &Worksheet) -> Result<()> {
    if let Some(finding) = sheet.rejection() {
        return Err(Error::input(finding.to_string()).help(match finding.notes.first() {
 Some(Note::NoFeed { .. }) => "with no log, that side needs constants for its flow and inlet, and for its outlet or its exchanger's model. Give them in the rig file, or as in --set parts.NAME.hot.t_out=40degC",
 _ => "check the `pressure` and the humidity of each stream" }));
    }
    let both = [inlets.hot, inlets.cold];
    let refuse = |side: Side, fault: String, help| Err(setup.streams[side].error(fault).help(help));
    if let Some(Inlet { side, fluid, .. }) =
        both.iter().find(|inlet| inlet.state == SideState::Curved)
    {
        let fault =
            format!("{fluid} has no saturation temperature here, so it cannot be predicted");
        return refuse(
            *side,
            fault,
            "above its critical pressure, describe the fluid by a `table` of its properties at that pressure",
        );
    }
    if both.iter().all(|inlet| matches!(inlet.state, SideState::TwoPhase { .. })) {
        let fault = "both sides would condense or boil, and no model here predicts that".into();
        return refuse(Side::Cold, fault, "describe one of them by its `wall` temperature");
    }
    for inlet in both.iter().filter(|inlet| {
        matches!(inlet.state, SideState::TwoPhase { .. }) && setup.exchanger.model.is_ok()
    }) {
        let stream = &setup.streams[inlet.side];
        setup
            .exchanger
            .require_two_phase_film(stream)
            .map_err(|error| stream.inputs.locate(error))?;
    }
    if inlets.hot.temperature <= inlets.cold.temperature {
        let [hot, cold] = both.map(|inlet| significant(inlet.temperature, 4));
        let fault = format!("`hot.t_in`, {hot} °C, must be above `cold.t_in`, {cold} °C");
        return refuse(Side::Hot, fault, "check which stream is the hot one");
    }
    let is_still =
        |inlet: &&Inlet| inlet.mass_flow(inlet.temperature, &mut Worksheet::scratch()) <= 0.0;
    both.iter().find(is_still).map_or(Ok(()), |&Inlet { side, .. }| {
        refuse(side, format!("`{side}.flow` must be more than zero"), "give the stream a flow")
    })
}
