//! Which results a rig has, and which of them it puts first.

use super::setup::Setup;
use crate::exchanger::{Correlation, Headlines, moisture};
use crate::physics::thermal::Side;
use crate::results::Quantity::{self, *};
use crate::results::StreamScope;
use crate::stream::{WaterTransfer, shared_results};

const fn of(y: Quantity, x: Quantity) -> Correlation {
    Correlation { y, x }
}

/// Results that a rig lacks are left out where these are shown, so both sides can be listed.
const IN_PASSAGES: &[Quantity] =
    &[U, ThermalResistance, ReHot, HHot, NuHot, FHot, ReCold, HCold, NuCold, FCold];
const OF_PASSAGES: &[Correlation] =
    &[of(NuHot, ReHot), of(FHot, ReHot), of(NuCold, ReCold), of(FCold, ReCold)];

const WITH_PASSAGES: Headlines = Headlines {
    table: IN_PASSAGES,
    report: IN_PASSAGES,
    budget: &[NuHot, NuCold, FHot, FCold],
    predictions: &[EffectivenessModel, UaModel],
    correlations: OF_PASSAGES,
    live: &[Effectiveness, Ntu, Ua, Q, ReHot, ReCold],
    live_plot: &[of(Effectiveness, Ntu)],
};

const AT_A_WALL: Headlines = Headlines {
    live: &[Q, TWall, Ua, ThermalResistance, U],
    live_plot: &[of(ThermalResistance, Q)],
    ..WITH_PASSAGES
};
const HEATED_PASSAGE: Headlines = Headlines {
    live: &[Q, TWall, ThermalResistance, HCold, NuCold, ReCold, FCold],
    live_plot: &[of(NuCold, ReCold), of(FCold, ReCold)],
    ..WITH_PASSAGES
};
const COOLED_PASSAGE: Headlines = Headlines {
    live: &[Q, TWall, ThermalResistance, HHot, NuHot, ReHot, FHot],
    live_plot: &[of(NuHot, ReHot), of(FHot, ReHot)],
    ..WITH_PASSAGES
};
const HOT_ALONE: Headlines =
    Headlines { live: &[Q, MHot, THotIn, THotOut], live_plot: &[of(Q, MHot)], ..WITH_PASSAGES };
const COLD_ALONE: Headlines =
    Headlines { live: &[Q, MCold, TColdIn, TColdOut], live_plot: &[of(Q, MCold)], ..WITH_PASSAGES };

const CHANNELS_ALONE: Headlines = Headlines {
    table: &[],
    report: &[],
    budget: &[],
    predictions: &[],
    correlations: &[],
    live: &[],
    live_plot: &[],
};

const OF_SURFACES: &[Quantity] = &[U, ReDh, HMod, JMod, F, HShell, HTube];

const TWO_PHASE: Headlines = Headlines {
    table: OF_SURFACES,
    report: OF_SURFACES,
    budget: &[Superheat, Subcooling, JMod],
    predictions: &[UaModel, JModel, FModel],
    correlations: &[of(JMod, ReDh), of(F, ReDh), of(NuShell, ReShell), of(NuTube, ReTube)],
    live: &[Q, Ua, TSat, Superheat, Subcooling, Pinch],
    live_plot: &[of(Ua, Q)],
};
const TWO_PHASE_FILM: Headlines = Headlines {
    table: &[U, MassFlux, HeatFlux, HTwoPhase, ShareTwoPhase, HTube, HShell, HHot, HCold],
    report: &[
        U,
        MassFlux,
        HeatFlux,
        QualityMean,
        HTwoPhase,
        ShareTwoPhase,
        HTube,
        HShell,
        HHot,
        HCold,
    ],
    budget: &[Superheat, Subcooling, HTwoPhase],
    predictions: &[HTwoPhaseModel, UaModel],
    correlations: &[
        of(HTwoPhase, MassFlux),
        of(JMod, ReDh),
        of(F, ReDh),
        of(NuShell, ReShell),
        of(NuTube, ReTube),
    ],
    live: &[Q, Ua, HTwoPhase, TSat, Superheat, Subcooling, Pinch],
    ..TWO_PHASE
};
const TWO_PHASE_ALONE: Headlines =
    Headlines { live: &[Q, TSat, Superheat, Subcooling], live_plot: &[of(Q, TSat)], ..TWO_PHASE };

const WET_AIR: Headlines = Headlines {
    budget: &[Q, Shr, EffectivenessWet],
    live: &[Q, QSensible, QLatent, Shr, MCondensate, EffectivenessWet, Superheat],
    live_plot: &[of(EffectivenessWet, MHot)],
    ..TWO_PHASE
};

const WET_FINS: Headlines = Headlines {
    table: &[ReDh, HAir, J, FinEfficiency, F],
    report: &[VFace, ReDh, HAir, J, FinEfficiency, F],
    budget: &[Q, Shr, J],
    predictions: &[QModel, JModel, FModel],
    correlations: &[of(J, ReDh), of(F, ReDh)],
    live: &[Q, QLatent, Shr, MCondensate, HAir, J, ReDh],
    live_plot: &[of(J, ReDh), of(F, ReDh)],
};

const HEAT_RECOVERY: Headlines = Headlines {
    table: OF_SURFACES,
    report: OF_SURFACES,
    budget: &[EffectivenessLatent, EffectivenessTotal],
    live: &[Effectiveness, EffectivenessLatent, EffectivenessTotal, Q, MWater, Ua],
    live_plot: &[of(Effectiveness, MCold), of(EffectivenessLatent, MCold)],
    ..WITH_PASSAGES
};
const EVAPORATING: Headlines = Headlines {
    budget: &[MWater],
    live: &[Q, MWater, QSensible],
    live_plot: &[of(MWater, MCold)],
    ..WITH_PASSAGES
};
const TOWER: Headlines = Headlines {
    budget: &[Merkel, EffectivenessTower],
    live: &[Q, Approach, EffectivenessTower, Merkel, MWater],
    live_plot: &[of(Merkel, MCold)],
    ..WITH_PASSAGES
};
const BOILING_TUBE: Headlines = Headlines {
    budget: &[HCold],
    live: &[HCold, HeatFlux, MassFlux, QualityIn, QualityOut, TSat, TWall],
    live_plot: &[of(HCold, HeatFlux)],
    ..WITH_PASSAGES
};

impl Setup {
    /// The built-in results of a measured point, in the order of the output.
    pub fn results(&self) -> Vec<Quantity> {
        if self.has_no_side() {
            return Vec::new();
        }
        let mut added =
            [self.streams.hot.results(), self.streams.cold.results(), vec![ThermalResistance]]
                .concat();
        added.extend(self.exchanger.contact.map(|contact| contact.wall.pick(HCold, HHot)));
        added.extend(
            Side::BOTH
                .iter()
                .flat_map(|&side| self.exchanger.two_phase_results(&self.streams[side])),
        );
        added.extend(self.has_wet_fins().then_some(UaDry));
        added.extend(shared_results(&self.streams).map(|(.., sided)| sided));
        added.extend(moisture::results(self.exchanger.transfer, &self.streams));
        added.extend(self.streams.hot.inputs.stations.iter().flat_map(|_| [HeatFlux, MassFlux]));
        added.retain(|quantity| !self.exchanger.results.contains(quantity));
        added.sort_unstable();
        added.dedup();
        [Quantity::OF_ANY_RIG, self.exchanger.results, &added].concat()
    }

    /// Whether it is a coil whose air's film is found while water condenses on it.
    pub fn has_wet_fins(&self) -> bool {
        self.streams.hot.outline.needs_other_inlet
            && self.exchanger.studied_side() == Some(Side::Hot)
            && self.exchanger.network.films.known == Some(Side::Cold)
    }

    /// The pressure drop of each side that has one measured, under that side's name.
    pub fn drops(&self) -> impl Iterator<Item = Quantity> {
        let sides = Side::BOTH.into_iter().filter(|&side| self.streams[side].has_drop());
        sides.map(|side| StreamScope::of(side).drop)
    }

    /// Its exchanger's, unless the sides say more about what the rig is for.
    pub fn headlines(&self) -> &'static Headlines {
        let has_passage = |side: Side| self.streams[side].passage().is_some();
        let has_path = Side::BOTH.iter().any(|&side| self.streams[side].has_phases_to_find());
        match (self.lone_side(), self.exchanger.contact) {
            _ if self.has_no_side() => &CHANNELS_ALONE,
            _ if self.has_wet_fins() => &WET_FINS,
            _ if self.streams.hot.outline.needs_other_inlet => &WET_AIR,
            _ if moisture::is_tower(&self.streams) => &TOWER,
            _ if self.exchanger.transfer == WaterTransfer::Evaporates => &EVAPORATING,
            (None, _) if self.exchanger.transfer == WaterTransfer::Crosses => &HEAT_RECOVERY,
            _ if has_path && self.streams.hot.inputs.stations.is_some() => &BOILING_TUBE,
            (None, None) if has_path && self.exchanger.network.films.seeks_zones() => {
                &TWO_PHASE_FILM
            }
            (None, None) if has_path => &TWO_PHASE,
            (Some(_), _) if has_path => &TWO_PHASE_ALONE,
            (Some(side), _) => side.pick(&HOT_ALONE, &COLD_ALONE),
            (_, Some(contact)) if has_passage(contact.wall.other()) => {
                contact.wall.pick(&HEATED_PASSAGE, &COOLED_PASSAGE)
            }
            (_, Some(_)) => &AT_A_WALL,
            _ if Side::BOTH.into_iter().any(has_passage) && self.exchanger.results.is_empty() => {
                &WITH_PASSAGES
            }
            _ => self.exchanger.headlines,
        }
    }
}
