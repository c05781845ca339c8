//! Settles what a point holds while its errors are nudged: its margins' uncertainties, and the weight of each duty.

use super::Reducer;
use super::basis::{Basis, measure};
use super::point::Point;
use crate::channel::Readings;
use crate::exchanger::moisture;
use crate::physics::thermal::{Side, Sides};
use crate::results::{Quantity as Q, StreamScope, Values, Worksheet};
use crate::rig::Duty;
use crate::stream::WaterTransfer;

/// The margins borrow the places of some results, so that their errors are found like those.
const BETWEEN: [Q; 3] = [Q::QHot, Q::QCold, Q::Q];

fn places(side: Side) -> [Q; 3] {
    let scope = StreamScope::of(side);
    [scope.t_in, scope.t_out, scope.flow]
}

/// Each margin that decides how this `member` is reduced; none if it has none.
fn margins(basis: Basis, member: usize, readings: Readings) -> Option<Values> {
    let (setup, now) =
        (basis.setup.member(member), &basis.setup.follow(readings, basis.held).conditions(member));
    let of_sides = Sides::new(|side| setup.streams[side].margins(now));
    let between = (setup.exchanger.transfer == WaterTransfer::Crosses)
        .then(|| moisture::margins(&setup.close(now, 0.5, &mut Worksheet::scratch()).0));
    of_sides.hot.or(of_sides.cold).or(between)?;
    let mut values = Values::default();
    for (places, margins) in
        [(places(Side::Hot), of_sides.hot), (places(Side::Cold), of_sides.cold), (BETWEEN, between)]
    {
        places
            .into_iter()
            .zip(margins.into_iter().flatten())
            .for_each(|(place, margin)| values.set(place, margin));
    }
    Some(values)
}

impl Reducer {
    pub(super) fn hold(&self, point: &mut Point) {
        let (setup, means) = (point.setup.clone(), point.means());
        for member in 0..=setup.others.len() {
            if let Some(base) = margins(Basis::of(point), member, point.readings(&means)) {
                let trial = |basis: Basis, readings: Readings| {
                    margins(basis, member, readings).unwrap_or_default()
                };
                let u95 = self.effects_on(point, &base, trial).u95();
                let (held, of) = (point.held.of_mut(member), |place| u95.get(place).unwrap_or(0.0));
                (held.margins_u95, held.between_u95) =
                    (Sides::new(|side| places(side).map(of)), BETWEEN.map(of));
            }
        }
        for (member, _) in
            setup.members().enumerate().filter(|(_, own)| own.accept.duty == Duty::Weighted)
        {
            let trial = |basis: Basis, readings: Readings| {
                let (now, mut sheet) = (
                    &basis.setup.follow(readings, basis.held).conditions(member),
                    Worksheet::scratch(),
                );
                measure(basis.setup.member(member), basis.held.of(member), now, &mut sheet);
                sheet.finish().values
            };
            let base = trial(Basis::of(point), point.readings(&means));
            point.held.of_mut(member).hot_weight =
                hot_weight(&self.effects_on(point, &base, trial).u95());
        }
    }
}

/// The hot duty's share, when each counts by the inverse square of its limit.
pub(super) fn hot_weight(limits: &Values) -> f64 {
    let [hot, cold] = [Q::QHot, Q::QCold].map(|duty| limits.or_nan(duty).powi(2));
    Some(cold / (hot + cold)).filter(|weight| weight.is_finite()).unwrap_or(0.5)
}
