//! A result is a quantity in a scope: `re_tube` and `re_hot` are one quantity, of two surfaces.
//!
//! A calculation is written once, and takes its results' names from the scope that it is given.

use super::table::Quantity::{self, *};
use crate::physics::thermal::Side;

/// The results of one stream.
#[derive(Clone, Copy, Debug)]
pub struct StreamScope {
    pub t_in: Quantity,
    pub t_out: Quantity,
    pub flow: Quantity,
    pub duty: Quantity,
    pub drop: Quantity,
}

impl StreamScope {
    pub fn of(side: Side) -> Self {
        side.pick(
            Self { t_in: THotIn, t_out: THotOut, flow: MHot, duty: QHot, drop: DpHot },
            Self { t_in: TColdIn, t_out: TColdOut, flow: MCold, duty: QCold, drop: DpCold },
        )
    }
}

/// The results of one surface.
#[derive(Debug, PartialEq)]
pub struct SurfaceScope {
    /// Their subscript.
    pub name: &'static str,
    pub velocity: Quantity,
    pub reynolds: Quantity,
    pub prandtl: Quantity,
    /// A third group that a correlation may be written in.
    pub third: Option<Quantity>,
    /// The dimensionless film: Nu, or j.
    pub factor: Quantity,
    /// The same with the fins' efficiency in it.
    pub finned_factor: Option<Quantity>,
    pub film: Quantity,
    pub friction: Quantity,
    pub drop: Quantity,
    pub pump: Option<Quantity>,
}

impl SurfaceScope {
    pub const TUBE: Self = Self {
        name: "tube",
        velocity: VTube,
        reynolds: ReTube,
        prandtl: PrTube,
        third: Some(Dean),
        factor: NuTube,
        finned_factor: None,
        film: HTube,
        friction: FTube,
        drop: DpTube,
        pump: Some(PumpTube),
    };
    pub const SHELL: Self = Self {
        name: "shell",
        velocity: VShell,
        reynolds: ReShell,
        prandtl: PrShell,
        third: None,
        factor: NuShell,
        finned_factor: None,
        film: HShell,
        friction: FShell,
        drop: DpShell,
        pump: Some(PumpShell),
    };
    /// A coil's air side.
    pub const FINS: Self = Self {
        velocity: VFace,
        reynolds: ReDh,
        third: Some(ReDc),
        factor: J,
        finned_factor: Some(JMod),
        friction: F,
        ..Self::SHELL
    };
    /// The air side of flat tubes.
    pub const LOUVERS: Self = Self { third: Some(ReLp), ..Self::FINS };
    const HOT: Self = Self {
        name: "hot",
        velocity: VHot,
        reynolds: ReHot,
        prandtl: PrHot,
        third: None,
        factor: NuHot,
        finned_factor: None,
        film: HHot,
        friction: FHot,
        drop: DpHot,
        pump: None,
    };
    const COLD: Self = Self {
        name: "cold",
        velocity: VCold,
        reynolds: ReCold,
        prandtl: PrCold,
        factor: NuCold,
        film: HCold,
        friction: FCold,
        drop: DpCold,
        ..Self::HOT
    };
    pub const ALL: [&Self; 6] =
        [&Self::FINS, &Self::LOUVERS, &Self::TUBE, &Self::SHELL, &Self::HOT, &Self::COLD];

    /// Of a surface that is known by its stream alone.
    pub fn of(side: Side) -> &'static Self {
        side.pick(&Self::HOT, &Self::COLD)
    }

    /// Those that a correlation gives.
    pub fn correlated(&self) -> impl Iterator<Item = Quantity> + use<> {
        [Some(self.factor), self.finned_factor, Some(self.friction)].into_iter().flatten()
    }

    /// Those of every surface, each once.
    pub fn all_correlated() -> impl Iterator<Item = Quantity> {
        Self::ALL.into_iter().filter(|&scope| *scope != Self::LOUVERS).flat_map(Self::correlated)
    }

    /// Those that it is written in.
    pub fn groups(&self) -> impl Iterator<Item = Quantity> + use<> {
        [Some(self.reynolds), self.third, Some(self.prandtl)].into_iter().flatten()
    }
}

impl Quantity {
    /// The same under the name of a `side`, if it is a result that either side could have.
    pub fn of_side(self, side: Side) -> Option<Self> {
        let [hot, cold] = match self {
            TWall => [TWallHot, TWallCold],
            TSat => [TSatHot, TSatCold],
            Superheat => [SuperheatHot, SuperheatCold],
            Subcooling => [SubcoolingHot, SubcoolingCold],
            QualityIn => [QualityInHot, QualityInCold],
            QualityOut => [QualityOutHot, QualityOutCold],
            WIn => [WInHot, WInCold],
            WOut => [WOutHot, WOutCold],
            MCondensate => [MCondensateHot, MCondensateCold],
            QSensible => [QSensibleHot, QSensibleCold],
            QLatent => [QLatentHot, QLatentCold],
            Shr => [ShrHot, ShrCold],
            _ => return None,
        };
        Some(side.pick(hot, cold))
    }

    /// Whether it is such a result, under its side's name.
    pub fn is_sided(self) -> bool {
        (TWallHot..=ShrCold).contains(&self)
    }

    /// The measured result and its prediction, for a comparison of this `name`.
    pub fn paired(name: &str) -> Option<(Self, Self)> {
        match name {
            "effectiveness_lmtd" => Some((Effectiveness, EffectivenessModelLmtd)),
            "h" => Some((HCold, HModel)),
            _ => Self::named(name).and_then(|measured| Some((measured, measured.predicted()?))),
        }
    }

    /// Whether only a comparison with a model gives it.
    pub fn is_prediction(self) -> bool {
        (EffectivenessModel..=FoulingImplied).contains(&self)
            || [HModel, HTwoPhaseModel].contains(&self)
    }

    /// The same quantity, as a model predicts it for a measured point.
    pub fn predicted(self) -> Option<Self> {
        Some(match self {
            Effectiveness => EffectivenessModel,
            Ua => UaModel,
            Q => QModel,
            J => JModel,
            F => FModel,
            DpTube => DpTubeModel,
            DpShell => DpShellModel,
            DpHot => DpHotModel,
            DpCold => DpColdModel,
            HTwoPhase => HTwoPhaseModel,
            _ => return None,
        })
    }
}
