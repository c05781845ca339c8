//! What the exchanger's model says of a measured point.

use crate::exchanger::{FilmFactors, Measurement};
use crate::physics::thermal::{Side, Sides};
use crate::results::{Detail, Flag, Quantity as Q, Worksheet};
use crate::rig::Setup;
use crate::stream::Conditions;

/// Adds the model's values to a sheet that holds the measured ones.
///
/// UA, duty and effectiveness come from the inlets alone, as `rate` gives them. The correlations'
/// own factors are taken at the measured Reynolds numbers, so that like is set against like.
pub(super) fn add(
    setup: &Setup,
    measured: &Measurement,
    now: Conditions,
    factors: FilmFactors,
    sheet: &mut Worksheet,
) {
    let (flows, exchanger) = (&measured.flows, &setup.exchanger);
    let mut rated = Worksheet::scratch();
    if setup.rate(&Sides::new(|side| flows[side].pinned_inlet()), now, &mut rated).is_none() {
        rated = Worksheet::scratch();
    }
    if let Some(side) = Side::BOTH.into_iter().find(|&side| flows[side].inlet.lacks_saturation()) {
        sheet.flag(
            Flag::OutOfRange,
            format_args!("The {side} side has no saturation temperature, so no model predicts it."),
        );
    }
    let mut local =
        Worksheet::new(if sheet.keeps_findings() { Detail::Findings } else { Detail::Values });
    let conductance = exchanger.network.conductance(flows, measured.duty, factors, &mut local);
    for finding in local.findings.iter().filter(|finding| finding.flag == Flag::OutOfRange) {
        for sentence in &finding.sentences {
            sheet.flag(finding.flag, sentence);
        }
    }

    let value = |quantity| sheet.values.or_nan(quantity);
    let ua = rated.values.or_nan(Q::Ua);
    let predicted = [
        (Q::UaModel, ua),
        (Q::QModel, rated.values.or_nan(Q::Q)),
        (Q::EffectivenessModel, rated.values.or_nan(Q::Effectiveness)),
        (
            Q::EffectivenessModelLmtd,
            ua * value(Q::FLmtd) * value(Q::Lmtd) / (flows.capacities().min() * flows.span()),
        ),
        (Q::JModel, local.values.or_nan(Q::J)),
        (Q::FModel, local.values.or_nan(Q::F)),
        (Q::DpTubeModel, local.values.or_nan(Q::DpTube)),
        (Q::DpShellModel, local.values.or_nan(Q::DpShell)),
        (Q::DpHotModel, local.values.or_nan(Q::DpHot)),
        (Q::DpColdModel, local.values.or_nan(Q::DpCold)),
        (
            Q::FoulingImplied,
            local.values.or_nan(Q::Area) * (1.0 / value(Q::Ua) - 1.0 / conductance.clean),
        ),
    ];
    for (quantity, value) in predicted {
        sheet.values.set(quantity, value);
    }
}
