//! Figures of one point: its temperatures, and its place on the F chart.

use super::plot::{Axis, Chart, Ink, Mark, Shape, steps};
use super::units::ShownUnit;
use crate::analysis::profile::{FactorChart, Profile};
use crate::base::text::{fixed, plain};
use crate::physics::thermal::{Arrangement, Side};
use crate::reduce::Point;
use crate::results::Quantity as Q;

/// A chart, and the sentences that go under it.
pub struct Captioned {
    pub chart: Chart,
    pub caption: String,
}

/// Those that this point has.
pub fn figures(point: &Point) -> Vec<Captioned> {
    [temperatures(point), factor(point)].into_iter().flatten().collect()
}

fn ink(side: Side) -> Ink {
    Ink::Series(side.pick(1, 0))
}

fn temperatures(point: &Point) -> Option<Captioned> {
    let arrangement = point.setup.exchanger.arrangement;
    let profile = Profile::new(&point.values, arrangement)?;
    let along = Axis::linear("share of the area, from the hot inlet").between([0.0, 1.0]);
    let mut chart =
        Chart::new(along, Axis::linear("temperature").in_unit(ShownUnit::of("degC"))).height(240.0);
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
        exchanger.walls().is_some_and(|walls| walls.surfaces[*side].reynolds == Q::ReTube)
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
