//! One write, and what can come of it.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OrderKind {
    SetPoint,
    /// The instrument should have the value already. It is read back, or else sent again.
    Check,
    Safe,
}

/// One value for a link to write.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct WriteOrder {
    pub(super) id: u64,
    pub output: usize,
    pub value: f64,
    pub kind: OrderKind,
}

/// What came of one try at an order.
#[derive(Clone, Debug, PartialEq)]
pub enum Attempt {
    /// The instrument's answer, or its read-back, shows that it has the value.
    Confirmed,
    /// It was sent, nothing speaks against it, and nothing can confirm it.
    Sent,
    /// The link has more to do for it, and may take it again at once.
    Unfinished,
    Refused(String),
    /// The instrument did not answer, or is busy.
    Deferred(String),
    /// It was sent and needs no answer, but the instrument is silent, or said something odd.
    Doubtful(String),
}

impl Attempt {
    pub fn unanswered() -> Self {
        Self::Deferred("the instrument does not answer".into())
    }

    pub fn failure(&self) -> Option<&str> {
        match self {
            Self::Confirmed | Self::Sent | Self::Unfinished => None,
            Self::Refused(why) | Self::Deferred(why) | Self::Doubtful(why) => Some(why),
        }
    }
}

/// What has become of an output's safe value.
#[derive(Clone, Debug, PartialEq)]
pub enum Fate {
    /// It is yet to be written.
    Owed,
    Confirmed,
    Sent,
    Doubtful(String),
    Failed(String),
    /// It was not written, since the output at this place, which it must follow, is not safe.
    Left(usize),
}

impl Fate {
    pub fn is_safe(&self) -> bool {
        matches!(self, Self::Confirmed | Self::Sent)
    }
}
