//! The ways in which a fit can fail.

/// Points and parameters are counted from 0; the parameters, among the free ones.
#[derive(Clone, Debug, PartialEq)]
pub enum FitError {
    TooFewPoints {
        points: usize,
        parameters: usize,
    },
    NoLogarithm {
        name: String,
        value: f64,
        point: usize,
    },
    /// The data cannot tell these parameters apart, or do not feel them at all.
    Dependent(Vec<usize>),
    /// At the starting values, the model has no value for this point.
    BadStart {
        point: usize,
    },
    Stopped(Stop),
    Overflow,
    /// A parameter's interval has no finite end.
    Unbounded,
}

/// Why a search ended without a minimum.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum Stop {
    #[error("the parameters were still moving after {0} evaluations")]
    Exhausted(usize),
    #[error("the search reached parameters at which the model has no finite value or slope")]
    Undefined,
    #[error("no step lowers the residuals, although they are not at a minimum")]
    Stalled,
}

impl From<Stop> for FitError {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}
