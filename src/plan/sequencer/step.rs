//! How far the step in hand has come.

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Stage {
    /// The step is chosen, and nothing of it is set.
    Due,
    /// No point may be taken: the latest change was at this time.
    Waiting(f64),
    Measuring(HoldStage),
    /// The open point is being taken.
    Closing(Closure),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum HoldStage {
    Running,
    /// It has lasted long enough, and the set-points are being read back.
    Checking,
    /// The next sample will say that it is done.
    Passed,
    /// A sample has said so.
    Recorded,
}

/// Why a try at a step is over.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Closure {
    Held,
    OutOfTime,
    Skipped,
    Restarted,
}

/// The step in hand.
#[derive(Clone, Copy, Debug)]
pub(super) struct StepRun {
    pub place: usize,
    pub stage: Stage,
    /// How long it has run, without the pauses.
    pub lasted: f64,
    pub has_point: bool,
    pub is_second_try: bool,
    /// Whether a sample has been recorded as waiting, which is what parts two points in `raw.csv`.
    pub has_waited: bool,
    /// When the operator was last told what to set.
    pub asked: f64,
    pub is_asking: bool,
}

impl StepRun {
    pub fn of(place: usize) -> Self {
        Self {
            place,
            stage: Stage::Due,
            lasted: 0.0,
            has_point: false,
            is_second_try: false,
            has_waited: false,
            asked: f64::NEG_INFINITY,
            is_asking: false,
        }
    }
}
