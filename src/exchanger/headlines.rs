//! Which of its results each type of exchanger puts first.

use crate::results::Quantity as Q;

/// One result against another, as a power law.
#[derive(Clone, Copy, Debug)]
pub struct Correlation {
    pub y: Q,
    pub x: Q,
}

#[derive(Debug)]
pub struct Headlines {
    /// Beyond the streams and the balance, in `reduce`'s table.
    pub table: &'static [Q],
    /// The same in the report.
    pub report: &'static [Q],
    /// Those whose uncertainty budget the report gives, beyond UA's.
    pub budget: &'static [Q],
    /// The predictions that the report plots against their measurements.
    pub predictions: &'static [Q],
    /// Those that a campaign is run to find.
    pub correlations: &'static [Correlation],
    /// On the dashboard.
    pub live: &'static [Q],
    /// The dashboard's plot; all have one x.
    pub live_plot: &'static [Correlation],
}

pub const OF_ANY: Headlines = Headlines {
    table: &[Q::U],
    report: &[Q::U],
    budget: &[],
    predictions: &[Q::EffectivenessModel, Q::UaModel],
    correlations: &[],
    live: &[Q::Effectiveness, Q::Ntu, Q::Ua, Q::Q, Q::CRatio, Q::Lmtd],
    live_plot: &[Correlation { y: Q::Effectiveness, x: Q::Ntu }],
};

/// Of a type with tubes in a shell or a pipe.
pub const IN_A_SHELL: Headlines = {
    use crate::results::Quantity::*;
    Headlines {
        table: &[U, ReTube, ReShell, HTube, HShell, FTube, FShell],
        report: &[U, ReTube, ReShell, HTube, HShell],
        budget: &[HShell],
        predictions: &[EffectivenessModel, UaModel, DpTubeModel, DpShellModel],
        correlations: &[
            Correlation { y: NuShell, x: ReShell },
            Correlation { y: FTube, x: ReTube },
            Correlation { y: FShell, x: ReShell },
        ],
        live: &[Effectiveness, Ntu, Ua, U, HShell, ReTube, ReShell],
        ..OF_ANY
    }
};

/// Of any type with tubes, where the film inside them is found.
pub const OF_THE_TUBE: Headlines = Headlines {
    table: &[Q::UInside, Q::ReTube, Q::HTube, Q::NuTube, Q::FTube],
    report: &[Q::UInside, Q::ReTube, Q::HTube, Q::NuTube],
    budget: &[Q::HTube],
    predictions: &[Q::EffectivenessModel, Q::UaModel, Q::DpTubeModel],
    correlations: &[
        Correlation { y: Q::NuTube, x: Q::ReTube },
        Correlation { y: Q::FTube, x: Q::ReTube },
    ],
    live: &[Q::Effectiveness, Q::Ntu, Q::Ua, Q::HTube, Q::NuTube, Q::ReTube],
    live_plot: &[Correlation { y: Q::NuTube, x: Q::ReTube }],
};
