//! Figures of one point: its temperatures, the states of its air, and its place on the F chart.

use super::plot::{Axis, Chart, Ink, Mark, Shape, steps};
use super::units::ShownUnit;
use crate::analysis::profile::{FactorChart, Profile};
use crate::base::text::{fixed, join_and, plain};
use crate::physics::fluid::air::{Humidity, humidity_ratio, relative_humidity};
use crate::physics::thermal::{Arrangement, Side};
use crate::reduce::Point;
use crate::results::Quantity as Q;
use crate::stream::{Flows, Inlet, Path, WaterTransfer};

/// A chart, and the sentences that go under it.
pub struct Captioned {
    pub chart: Chart,
    pub caption: String,
}

/// Those that this point has.
pub fn figures(point: &Point, flows: &Flows) -> Vec<Captioned> {
    // Over a wet surface, the temperatures do not follow the curves of a dry one.
    let is_dry = !flows.hot.is_wet()
        && point.setup.exchanger.transfer != WaterTransfer::Evaporates
        && point.setup.streams.hot.inputs.stations.is_none();
    let temperatures = along_path(point, flows)
        .filter(|_| point.setup.streams.hot.inputs.stations.is_none())
        .or_else(|| temperatures(point).filter(|_| is_dry));
    [temperatures, air_states(flows, Side::Hot), air_states(flows, Side::Cold), factor(point)]
        .into_iter()
        .flatten()
        .collect()
}

fn ink(side: Side) -> Ink {
    Ink::Series(side.pick(1, 0))
}

fn temperature_axis() -> Axis {
    Axis::linear("temperature").in_unit(ShownUnit::of("degC"))
}

/// Against the duty, for a side that passes through zones of one and of two phases.
fn along_path(point: &Point, flows: &Flows) -> Option<Captioned> {
    let has_path = |side: Side| flows[side].bent_path().is_some();
    let is_parallel = point.setup.exchanger.arrangement == Arrangement::Parallel;
    Side::BOTH.into_iter().find(|&side| has_path(side))?;
    let along = Axis::linear("share of the duty, from the hot inlet").between([0.0, 1.0]);
    let mut chart = Chart::new(along, temperature_axis()).height(240.0);
    for side in Side::BOTH {
        let is_reversed = side == Side::Cold && !is_parallel;
        if let Some([from, to]) = flows[side].bent_path().and_then(Path::two_phase_span) {
            let window = if is_reversed { [1.0 - to, 1.0 - from] } else { [from, to] };
            chart.add(Shape::Windows(vec![window]), ink(side), side.pick("condensing", "boiling"));
        }
        let nodes = flows[side].profile().into_iter().flatten();
        let line = nodes.map(|node| {
            (if is_reversed { 1.0 - node.share } else { node.share }, node.temperature)
        });
        let label = format!("{side} stream, {}", flows[side].inlet.fluid);
        chart.add(Shape::Line(line.collect()), ink(side), &label);
    }
    let pinch = point.values.get(Q::Pinch).map(|pinch| {
        format!(" The least difference, the pinch, is {}.", ShownUnit::of("K").rounded(pinch, 3))
    });
    let share = |(result, zone): (Q, &str)| {
        Some(format!(
            "{} % in {zone}",
            fixed(100.0 * point.values.get(result).filter(|&share| share > 0.0)?, 0)
        ))
    };
    let zones =
        [(Q::ShareVapour, "vapour"), (Q::ShareTwoPhase, "two phases"), (Q::ShareLiquid, "liquid")];
    let shares =
        Some(join_and(zones.into_iter().filter_map(share))).filter(|shares| !shares.is_empty());
    let caption = format!(
        "The temperatures in {}, worked out from the states at the ends.{}{}",
        if is_parallel { "parallel flow" } else { "counterflow" },
        pinch.unwrap_or_default(),
        shares.map(|shares| format!(" The area is {shares}.")).unwrap_or_default()
    );
    (!chart.is_empty()).then_some(Captioned { chart, caption })
}

/// On a psychrometric chart, for air whose humidity is known at both ends.
fn air_states(flows: &Flows, side: Side) -> Option<Captioned> {
    const MARGIN: f64 = 4.0;
    let (air, moisture) =
        (&flows[side], flows[side].moisture().filter(|moisture| moisture.is_measured)?);
    let Inlet { temperature: t_in, humidity_ratio: w_in, pressure, .. } = air.inlet;
    let ends = [(t_in, w_in), (air.t_out, moisture.w_out)];
    let facing = flows[air.side().other()].inlet.temperature;
    let span = [t_in.min(air.t_out).min(facing) - MARGIN, t_in.max(air.t_out) + MARGIN];
    let top = 1.5 * w_in.max(moisture.w_out);
    if !(span[0] < span[1] && top > 0.0) {
        return None;
    }
    let x = Axis::linear("dry bulb").in_unit(ShownUnit::of("degC")).between(span);
    let y = Axis::linear("humidity ratio").in_unit(ShownUnit::of("kg/kg")).between([0.0, top]);
    let mut chart = Chart::new(x, y).height(240.0);
    let curve = |share: f64| -> Vec<_> {
        let ratio = |t| humidity_ratio(Humidity::Relative(share), t, pressure).ok();
        let places = steps(span, 100, false).filter_map(|t| Some((t, ratio(t)?)));
        places.take_while(|&(_, ratio)| ratio <= top).collect()
    };
    chart.add(Shape::Line(curve(1.0)), Ink::Guide, "saturation");
    chart.add(Shape::Dashes(curve(0.5)), Ink::Guide, "50 % humidity");
    chart.add(Shape::Line(ends.into()), Ink::Accepted, "");
    for ((x, y), (index, name)) in ends.into_iter().zip([(1, "inlet"), (0, "outlet")]) {
        chart.add(Shape::Marks(vec![Mark { x, y, limit: None }]), Ink::Series(index), name);
    }
    let [inlet, outlet] = ends.map(|(t, ratio)| {
        let relative = fixed(100.0 * relative_humidity(t, pressure, ratio), 0);
        format!("{} and {relative} % relative humidity", ShownUnit::of("degC").rounded(t, 3))
    });
    Some(Captioned {
        chart,
        caption: format!("The {} air enters at {inlet}, and leaves at {outlet}.", air.side()),
    })
}

fn temperatures(point: &Point) -> Option<Captioned> {
    let arrangement = point.setup.exchanger.arrangement;
    let profile = Profile::new(&point.values, arrangement)?;
    let along = Axis::linear("share of the area, from the hot inlet").between([0.0, 1.0]);
    let mut chart = Chart::new(along, temperature_axis()).height(240.0);
    for side in Side::BOTH {
        let line = steps([0.0, 1.0], 50, false).map(|share| (share, profile.at(share)[side]));
        chart.add(Shape::Line(line.collect()), ink(side), &format!("{side} stream"));
    }
    let drawn = match arrangement {
        Arrangement::Counterflow | Arrangement::Parallel => format!("in {arrangement}"),
        _ => "as they would be in counterflow, on which the LMTD is taken".into(),
    };
    let lmtd = point
        .values
        .get(Q::Lmtd)
        .map(|lmtd| format!(" The LMTD is {}.", ShownUnit::of("K").rounded(lmtd, 3)));
    let caption = format!(
        "The two temperatures {drawn}. Only their ends are known; the curves take U as constant.{}",
        lmtd.unwrap_or_default()
    );
    Some(Captioned { chart, caption })
}

fn factor(point: &Point) -> Option<Captioned> {
    const LOWEST: f64 = 0.5;
    let exchanger = &point.setup.exchanger;
    let in_tubes = |side: &Side| {
        exchanger.walls().is_some_and(|walls| walls.faces[*side].scope.reynolds == Q::ReTube)
    };
    let family = FactorChart::new(
        exchanger.arrangement,
        Side::BOTH.into_iter().find(in_tubes).unwrap_or(Side::Cold),
    )?;
    let ([p, r], found) = (family.place(&point.values)?, point.values.get(Q::FLmtd)?);
    let x = Axis::linear(format!(
        "P: the {} stream's change, over the difference of the inlets",
        family.side
    ));
    let mut chart = Chart::new(
        x.between([0.0, 1.0]),
        Axis::linear("F").between([LOWEST.min(found - 0.05), 1.02]),
    )
    .height(240.0);
    // The curve falls steeply near its end, so the steps close up there.
    let curve = |r: f64| -> Vec<_> {
        let places =
            steps([0.999, 0.01], 80, false).map(|left| family.reach(r) * (1.0 - left * left));
        places.map(|p| (p, family.factor(p, r))).collect()
    };
    for (index, r) in [0.2, 0.5, 1.0, 2.0, 4.0].into_iter().enumerate() {
        chart.add(Shape::Line(curve(r)), Ink::Series(index + 1), &format!("R = {r}"));
    }
    chart.add(Shape::Dashes(curve(r)), Ink::Accepted, "");
    chart.add(
        Shape::Marks(vec![Mark { x: p, y: found, limit: None }]),
        Ink::Accepted,
        &format!("this point, R = {}", plain(r, 3)),
    );
    let caption = format!(
        "The correction factor of the LMTD for {}. At P = {} and R = {}, F is {}.",
        family.arrangement,
        fixed(p, 3),
        plain(r, 3),
        fixed(found, 3)
    );
    Some(Captioned { chart, caption })
}
