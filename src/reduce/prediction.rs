//! What the exchanger's model says of a measured point.

use crate::exchanger::{Exchanger, FilmFactors, Measurement, Performance};
use crate::physics::thermal::{Side, Sides};
use crate::results::{Note, Quantity as Q, StreamScope, Worksheet};
use crate::stream::{SideState, WaterTransfer};

/// Adds the model's values to a sheet that holds the measured ones.
///
/// UA, duty and effectiveness come from the inlets alone, as `rate` gives them. The correlations'
/// own factors are taken at the measured Reynolds numbers, so that like is set against like.
pub(super) fn add(
    exchanger: &Exchanger,
    measured: &Measurement,
    factors: FilmFactors,
    sheet: &mut Worksheet,
) {
    let (flows, network, test) = (&measured.flows, &exchanger.network, measured.performance);
    if flows.hot.is_wet() && !exchanger.may_be_wet(&flows.hot.inlet, f64::NEG_INFINITY) {
        return;
    }
    let supplies = Sides::new(|side| flows[side].supply());
    let rating = exchanger.rate(&supplies, &mut Worksheet::scratch());
    let (duty, model) =
        rating.map_or((f64::NAN, Performance::UNKNOWN), |rating| (rating.duty, rating.performance));
    if let Some(side) = Side::BOTH
        .into_iter()
        .find(|&side| flows[side].inlet.state == SideState::Curved && !supplies[side].is_followed())
    {
        sheet.flag(Note::Unpredictable { side });
    }
    for flow in [&flows.hot, &flows.cold] {
        if flow.bent_path().is_some() && supplies[flow.side()].is_level() {
            sheet.flag(Note::AtSaturation { side: flow.side() });
        } else if rating.is_some_and(|rating| rating.flows[flow.side()].path().is_none()) {
            flow.inlet.check_capacity(flow.t_out, sheet);
        }
    }
    let mut local = sheet.aside(|sheet| network.conductance(flows, measured.duty, factors, sheet));
    // A unit's own model may have been fitted on the saturation temperature.
    let is_on_t_sat =
        network.unit_model().is_some_and(|own| own.is_at_saturation) && test.ua_sat.is_finite();
    local.load = local.load.filter(|_| !is_on_t_sat);
    // With zones, the test's UA is a counterflow integral, and the model's is given in the same measure.
    let ua = if is_on_t_sat { test.ua_sat } else { test.ua };
    let [clean, fouled] = local.margins(ua).map(|margin| margin * ua);
    let model = Performance {
        ua: local.load.filter(|_| fouled.is_finite()).map_or(model.ua, |_| fouled),
        ..model
    };
    let of_surfaces = Side::BOTH.into_iter().flat_map(|side| {
        let (scope, found) = (network.faces[side].scope, local.sides[side]);
        [(scope.factor, found.factor), (scope.friction, found.friction), (scope.drop, found.dp)]
            .into_iter()
            .chain(
                Some((StreamScope::of(side).drop, found.dp))
                    .filter(|(drop, _)| *drop != scope.drop),
            )
    });
    for (quantity, value) in of_surfaces.chain([
        (Q::Ua, model.ua),
        (Q::Q, duty),
        (Q::HTwoPhase, local.load.map_or(f64::NAN, |load| load.two_phase_film)),
        (Q::Effectiveness, model.effectiveness),
    ]) {
        // The model knows nothing of the latent heat that is in the measured duty.
        let is_like = quantity != Q::Q || exchanger.transfer == WaterTransfer::Condenses;
        quantity
            .predicted()
            .filter(|_| is_like)
            .into_iter()
            .for_each(|predicted| sheet.keep(predicted, value));
    }
    let most = flows.capacities().min() * flows.span();
    sheet.keep(Q::EffectivenessModelLmtd, model.ua * test.factor * test.lmtd / most);
    sheet.keep(Q::FoulingImplied, local.area * (1.0 / ua - 1.0 / clean));
}
