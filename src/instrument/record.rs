//! Why something that an instrument sent could not be used.

/// Why something received gave no sample.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum Rejection {
    #[error("not text")]
    Garbled,
    #[error("no line end")]
    NoLineEnd,
    #[error("not readings")]
    Unreadable,
    #[error("it does not match `pattern`")]
    NoMatch,
    #[error("`{0}` comes twice")]
    Repeated(String),
    #[error("{found} values where {expected} are expected")]
    Count { found: usize, expected: usize },
    #[error("the values have no names")]
    Unnamed,
    /// With the names that it has.
    #[error("it names no channel")]
    NoChannel(String),
    /// Noise, as far as can be told.
    #[error("wrong checksum")]
    Checksum,
    /// It is plainly the reply, but some of it has changed on the way.
    #[error("a damaged reply")]
    Damaged,
    #[error("not the reply that was asked for")]
    Mismatch,
    #[error("a reply after its time-out")]
    Late,
    #[error("two replies to one request")]
    Doubled,
    #[error("refused: {0}")]
    Refused(String),
    #[error("refused: exception 1: the device does not have that function")]
    NoSuchFunction,
    /// With its address on the wire.
    #[error("refused: exception 2: no register at address {0} (40001 is address 0)")]
    NoSuchRegister(u16),
    #[error("refused: exception 3: the device does not allow that value")]
    NotAllowed,
    #[error("refused: exception 6: the device is busy")]
    Busy,
    #[error("the gateway had no reply from the device")]
    Unreachable,
}

impl Rejection {
    /// Whether this was the reply to the request, so that no other will come.
    pub fn is_reply(&self) -> bool {
        matches!(
            self,
            Self::Count { .. }
                | Self::Damaged
                | Self::Refused(_)
                | Self::NoSuchFunction
                | Self::NoSuchRegister(_)
                | Self::NotAllowed
                | Self::Busy
                | Self::Unreachable
        )
    }

    /// What to try when this keeps happening. A network has no `baud` rate.
    pub fn cure(&self, baud: Option<u32>) -> Option<String> {
        Some(match (self, baud) {
            (Self::Garbled | Self::NoLineEnd, Some(baud)) => {
                format!("is the baud rate really {baud}? Set `baud` in [serial]")
            }
            (Self::Checksum | Self::Damaged, Some(baud)) => {
                format!("check the baud rate ({baud}), `parity` and `checksum` in [serial]")
            }
            (Self::Garbled | Self::NoLineEnd | Self::Checksum | Self::Damaged, None) => {
                "check `protocol`, `framing` and `checksum` in [serial], and a gateway's own baud rate".into()
            }
            (Self::Unnamed, _) => "name the values, in order, with `fields` in [serial]".into(),
            (Self::Count { .. }, _) => {
                format!("{self}: list every value that is sent in `fields` in [serial]")
            }
            (Self::NoChannel(names), _) => format!(
                "the instrument sends {names}: give each channel the `column` that the instrument calls it"
            ),
            (Self::Unreadable, _) => {
                "if these lines hold readings, describe them with `pattern` in [serial]".into()
            }
            (Self::NoMatch, _) => "compare `pattern` in [serial] with the lines that come".into(),
            (Self::Late, _) => "give the instrument a longer `timeout` in [serial]".into(),
            (Self::Refused(why), _) => why.clone(),
            (Self::NoSuchRegister(_) | Self::NotAllowed | Self::Busy, _) => {
                self.to_string().trim_start_matches("refused: ").into()
            }
            (Self::NoSuchFunction, _) => "exception 1: the device does not have that function; try the other `bank`".into(),
            (Self::Unreachable, _) => "check `address`, and the wiring behind the gateway".into(),
            (Self::Repeated(_) | Self::Mismatch | Self::Doubled, _) => return None,
        })
    }
}
