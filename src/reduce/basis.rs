//! One exchanger's readings → its duty, its conductance and its films.

use super::point::Point;
use crate::exchanger::{AlongTheTube, Measurement, Performance, moisture};
use crate::results::{Flag, Note, Worksheet};
use crate::rig::{Held, HeldByAll, Setup};
use crate::stream::{Conditions, StreamKey, WaterTransfer};

/// All that a reduction rests on, beside the readings.
#[derive(Clone, Copy)]
pub(super) struct Basis<'a> {
    pub point: &'a Point,
    pub setup: &'a Setup,
    pub held: &'a HeldByAll,
}

impl<'a> Basis<'a> {
    pub fn of(point: &'a Point) -> Self {
        Self { point, setup: &point.setup, held: &point.held }
    }
}

/// Also gives the stations, if the exchanger has any.
#[inline]
pub(super) fn measure<'a>(
    setup: &'a Setup,
    held: &Held,
    now: &Conditions,
    sheet: &mut Worksheet,
) -> (Measurement<'a>, Option<AlongTheTube<'a>>) {
    let (exchanger, streams) = (&setup.exchanger, &setup.streams);
    if setup.has_no_side() {
        let flows = setup.flows_in(now, sheet);
        return (
            Measurement {
                flows,
                duty: f64::NAN,
                performance: Performance::UNKNOWN,
                room: now.room,
            },
            None,
        );
    }
    let (flows, duty) = setup.close(now, held.hot_weight, sheet);
    let mut measured =
        Measurement { flows, duty, performance: Performance::UNKNOWN, room: now.room };
    let has_ua = match exchanger.contact {
        _ if exchanger.transfer == WaterTransfer::Evaporates => false,
        Some(contact) => streams[contact.wall].inputs.has(StreamKey::Wall),
        None => setup.lone_side().is_none(),
    };
    let tube = streams.hot.inputs.stations.as_ref().and_then(|_| {
        AlongTheTube::new(&streams.hot, &measured.flows, exchanger.network.area(), now)
    });
    measured.performance = match &tube {
        _ if !has_ua => Performance::UNKNOWN,
        Some(tube) => exchanger.performance_along(tube, sheet),
        None => exchanger.performance(&measured.flows, duty, sheet),
    };

    exchanger.reduce(&measured, held.factors, sheet);
    if exchanger.transfer != WaterTransfer::Condenses {
        write_water(setup, held, &measured, sheet);
    }
    // A point that lacks its main result is rejected, even if nothing has said why.
    let expects_ua = has_ua && (tube.is_some() || exchanger.expects_ua(&measured.flows));
    let (value, wanted) =
        if expects_ua { (measured.performance.ua, "a UA") } else { (duty, "a duty") };
    if !value.is_finite() && sheet.rejection().is_none() {
        let is_saturated =
            sheet.findings().iter().any(|finding| finding.flag == Flag::SaturatedState);
        sheet.flag(if is_saturated && duty.is_nan() {
            Note::NoDuty {}
        } else {
            Note::Unreal { wanted }
        });
    }
    (measured, tube)
}

fn write_water(
    setup: &Setup,
    held: &Held,
    Measurement { flows, .. }: &Measurement,
    sheet: &mut Worksheet,
) {
    moisture::write_water(flows, sheet);
    if moisture::is_tower(&setup.streams) {
        moisture::write_tower(flows, setup.exchanger.arrangement, sheet);
    } else if setup.exchanger.transfer == WaterTransfer::Crosses {
        moisture::write_crossing(
            flows,
            |each| setup.accept.blend(each, 0.5),
            held.between_u95,
            sheet,
        );
    }
}
