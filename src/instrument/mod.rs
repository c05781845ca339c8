//! Instruments on serial ports: four protocols, and a link that outlives a pulled cable.

mod clock;
pub mod config;
mod conversation;
#[cfg(unix)]
pub mod device;
mod layout;
mod link;
pub mod live;
mod merge;
mod protocol;
mod report;
pub mod transport;

use std::sync::Arc;

use clock::seconds_per_count;
use layout::FieldLayout;
pub use layout::Wanted;
pub use link::{Link, acquire, runtime};

/// One field of what an instrument sent.
#[derive(Debug, Clone, PartialEq)]
pub enum FieldValue {
    /// NaN where the instrument says that it has no reading.
    Number(f64),
    Text(String),
}

/// One scan of one instrument.
#[derive(Debug, Clone)]
pub struct InstrumentRecord {
    layout: Arc<FieldLayout>,
    values: Vec<FieldValue>,
}

/// Why something received gave no sample.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum Rejection {
    #[error("not text")]
    Garbled,
    #[error("no line end")]
    NoLineEnd,
    #[error("not readings")]
    Unreadable,
    #[error("`{0}` comes twice")]
    Repeated(String),
    #[error("{found} values where {expected} are expected")]
    Count { found: usize, expected: usize },
    #[error("the values have no names")]
    Unnamed,
    #[error("it names no channel")]
    NoChannel,
    #[error("wrong checksum")]
    Checksum,
    #[error("not the reply that was asked for")]
    Mismatch,
    #[error("a reply after its time-out")]
    Late,
    #[error("refused: {0}")]
    Refused(String),
}

impl Rejection {
    /// Whether this may be noise on the wire, rather than something the instrument meant.
    fn is_noise(&self) -> bool {
        matches!(self, Self::Garbled | Self::NoLineEnd | Self::Checksum | Self::Unreadable)
    }

    /// What to try when this keeps happening.
    fn cure(&self, baud: u32) -> Option<String> {
        Some(match self {
            Self::Garbled | Self::NoLineEnd => {
                format!("is the baud rate really {baud}? Set `baud` in [serial]")
            }
            Self::Checksum => {
                format!("check the baud rate ({baud}), `parity` and `checksum` in [serial]")
            }
            Self::Unnamed => "name the values, in order, with `fields` in [serial]".into(),
            Self::Count { .. } => "list every value that is sent in `fields` in [serial]".into(),
            Self::NoChannel => "give each channel the `column` that the instrument calls it".into(),
            Self::Late => "give the instrument a longer `timeout` in [serial]".into(),
            Self::Refused(why) => why.clone(),
            Self::Unreadable | Self::Repeated(_) | Self::Mismatch => return None,
        })
    }
}
