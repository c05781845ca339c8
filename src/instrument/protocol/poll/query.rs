//! A request, and how its reply is found among the bytes that come.

use std::collections::VecDeque;
use std::rc::Rc;

use crate::instrument::protocol::split::{Splitter, shown};
use crate::instrument::record::Rejection;
use crate::log::line::SentField;

pub type Reply = Vec<SentField>;

/// Replies that have the same look cannot be told apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ReplyLook {
    /// A line of readings, which does not say who sent it.
    Text,
    Marker,
    /// The answer to a set-point.
    Answer,
    /// A frame that begins with these bytes.
    Head([u8; 3]),
}

type ReplyReader = Rc<dyn Fn(&[u8]) -> Result<Reply, Rejection>>;

#[derive(Clone)]
pub struct Query {
    pub bytes: Vec<u8>,
    /// The address on the bus. Each device answers its own requests in order.
    pub device: u8,
    pub look: ReplyLook,
    pub read: ReplyReader,
    /// A harmless request whose reply cannot pass for readings. Once that has come, every earlier
    /// reply has come or is lost.
    pub marker: Option<Rc<Query>>,
    /// The write that it is for. Only another try at the same write can be answered in its place.
    pub order: Option<u64>,
}

impl Query {
    pub fn new(
        bytes: impl Into<Vec<u8>>,
        device: u8,
        look: ReplyLook,
        read: impl Fn(&[u8]) -> Result<Reply, Rejection> + 'static,
    ) -> Self {
        Self { bytes: bytes.into(), device, look, read: Rc::new(read), marker: None, order: None }
    }

    pub fn with_marker(self, marker: Option<&Self>) -> Self {
        Self { marker: marker.cloned().map(Rc::new), ..self }
    }

    /// Whether its own echo would pass for its reply, as with a write that is answered by repeating it.
    pub fn is_mirrored(&self) -> bool {
        [&self.bytes, self.bytes.trim_ascii_end()].iter().any(|echo| {
            (self.read)(echo).is_ok_and(|values| values.is_empty() || self.order.is_none())
        })
    }
}

/// Takes the first frame out of the bytes so far, given what may be echoed and what may be answered.
pub type FrameCutter = fn(&mut Vec<u8>, &[&[u8]], &[&[u8]]) -> Option<Vec<u8>>;

/// How replies are cut out of the bytes received.
pub enum Framer {
    Lines(Splitter, VecDeque<Vec<u8>>),
    Binary(Vec<u8>, FrameCutter),
}

impl Framer {
    pub fn lines() -> Self {
        Self::Lines(Splitter::default(), VecDeque::new())
    }

    pub(super) fn feed(&mut self, bytes: &[u8]) {
        match self {
            Self::Lines(splitter, lines) => lines.extend(splitter.feed(bytes)),
            Self::Binary(buffer, _) => buffer.extend(bytes),
        }
    }

    pub(super) fn next_frame<'a>(
        &mut self,
        unechoed: &VecDeque<Vec<u8>>,
        requests: impl Iterator<Item = &'a [u8]>,
    ) -> Option<Vec<u8>> {
        match self {
            Self::Lines(_, lines) => lines.pop_front(),
            Self::Binary(buffer, _) if buffer.is_empty() => None,
            Self::Binary(buffer, cut) => {
                let unechoed: Vec<_> = unechoed.iter().map(Vec::as_slice).collect();
                cut(buffer, &unechoed, &requests.collect::<Vec<_>>())
            }
        }
    }

    pub(super) fn is_echo(&self, frame: &[u8], sent: &[u8]) -> bool {
        match self {
            Self::Lines(..) => !frame.is_empty() && frame.trim_ascii() == sent.trim_ascii(),
            Self::Binary(..) => frame == sent,
        }
    }

    pub(super) fn is_garbled(&self) -> bool {
        matches!(self, Self::Lines(splitter, _) if splitter.is_garbled())
    }

    pub(super) fn holds_part_of_a_number(&self) -> bool {
        matches!(self, Self::Lines(splitter, _) if splitter.waiting().iter().any(u8::is_ascii_digit))
    }

    /// The bytes that wait and would spoil the next reply. Part of a number is left to be completed.
    pub(super) fn take_noise(&mut self) -> Option<Vec<u8>> {
        let is_begun = self.holds_part_of_a_number();
        match self {
            Self::Lines(splitter, _)
                if !is_begun
                    && !splitter
                        .waiting()
                        .iter()
                        .any(|byte| byte.is_ascii_alphabetic() || b"+-.".contains(byte)) =>
            {
                Some(std::mem::take(splitter).waiting().into())
                    .filter(|noise: &Vec<u8>| !noise.trim_ascii().is_empty())
            }
            _ => self.take_binary_noise(),
        }
    }

    pub(super) fn take_binary_noise(&mut self) -> Option<Vec<u8>> {
        match self {
            Self::Binary(buffer, _) if !buffer.is_empty() => Some(std::mem::take(buffer)),
            _ => None,
        }
    }

    pub(super) fn shown(&self, frame: &[u8]) -> String {
        match self {
            Self::Lines(..) => shown(frame),
            Self::Binary(..) => frame
                .iter()
                .take(130)
                .map(|byte| format!("{byte:02X}"))
                .collect::<Vec<_>>()
                .join(" "),
        }
    }
}
