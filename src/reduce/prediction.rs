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
    // Every model is of a dry surface.
    if flows.hot.is_wet() {
        return;
    }
    let rating =
        exchanger.rate(&Sides::new(|side| flows[side].pinned_inlet()), &mut Worksheet::scratch());
    let (duty, model) =
        rating.map_or((f64::NAN, Performance::UNKNOWN), |rating| (rating.duty, rating.performance));
    if let Some(side) =
        Side::BOTH.into_iter().find(|&side| flows[side].inlet.state == SideState::Curved)
    {
        sheet.flag(Note::Unpredictable { side });
    }
    for flow in [&flows.hot, &flows.cold] {
        flow.inlet.check_capacity(flow.t_out, sheet);
    }
    let local = sheet.aside(|sheet| network.conductance(flows, measured.duty, factors, sheet));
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
    // A unit's own model is fitted, as it is rated, on the saturation temperature.
    let is_on_t_sat = network.unit_model().is_some() && test.ua_sat.is_finite();
    let ua = if is_on_t_sat { test.ua_sat } else { test.ua };
    sheet.keep(Q::FoulingImplied, local.area * (1.0 / ua - 1.0 / local.clean));
}
