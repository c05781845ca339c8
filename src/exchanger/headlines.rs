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
