//! Modbus frames: a body in an RTU or a TCP envelope.
//!
//! A body is the device's address, the function and its data. An RTU reply does not say which
//! request it answers, so the link must see every byte to keep the two in step. That is why the
//! frames are made here and not by a client library.

use crate::instrument::protocol::poll::{Framer, ReplyLook};
use crate::instrument::record::Rejection;

pub const EXCEPTION: u8 = 0x80;
pub const ILLEGAL_ADDRESS: u8 = 2;
const LONGEST_FRAME: usize = 260;
/// The transaction, the protocol and the length.
const TCP_HEAD: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Envelope {
    Rtu,
    Tcp,
}

/// How a good reply begins, and the length of its body.
fn expected_body(request: &[u8]) -> ([u8; 3], usize) {
    match *request {
        [device, 1, _, _, _, count] => {
            ([device, 1, count.div_ceil(8)], 3 + usize::from(count.div_ceil(8)))
        }
        [device, function @ (3 | 4), _, _, _, count] => {
            ([device, function, count.wrapping_mul(2)], 3 + 2 * usize::from(count))
        }
        [device, function, high, ..] => ([device, function, high], 6),
        _ => ([0; 3], 0),
    }
}

impl Envelope {
    pub fn framer(self) -> Framer {
        Framer::Binary(
            Vec::new(),
            match self {
                Self::Rtu => |buffer, echoes, requests| Self::Rtu.cut(buffer, echoes, requests),
                Self::Tcp => |buffer, echoes, requests| Self::Tcp.cut(buffer, echoes, requests),
            },
        )
    }

    /// Only TCP uses the `transaction` number.
    pub fn seal(self, body: &[u8], transaction: u16) -> Vec<u8> {
        match self {
            Self::Rtu => [body, &crc(body).to_le_bytes()].concat(),
            Self::Tcp => {
                [&transaction.to_be_bytes()[..], &[0, 0], &(body.len() as u16).to_be_bytes(), body]
                    .concat()
            }
        }
    }

    /// The body of an intact frame.
    pub fn open(self, frame: &[u8]) -> Option<&[u8]> {
        match self {
            Self::Rtu => {
                let (body, check) = frame.split_last_chunk::<2>()?;
                (crc(body).to_le_bytes() == *check).then_some(body)
            }
            Self::Tcp => match *frame {
                [_, _, 0, 0, 0, length, ref body @ ..] if usize::from(length) == body.len() => {
                    Some(body)
                }
                _ => None,
            },
        }
    }

    pub fn look(self, request: &[u8]) -> ReplyLook {
        ReplyLook::Head(self.replies_to(request)[0].0)
    }

    /// How the reply to `request` begins and how long it is, and the same of a refusal.
    fn replies_to(self, request: &[u8]) -> [([u8; 3], usize); 2] {
        let (head, length) = expected_body(self.open(request).unwrap_or_default());
        match self {
            Self::Rtu => [(head, length + 2), ([head[0], head[1] | EXCEPTION, 0], 5)],
            Self::Tcp => [length, 3].map(|length| ([request[0], request[1], 0], TCP_HEAD + length)),
        }
    }

    /// The data of `frame`, if it is the reply to `request`.
    pub fn data<'a>(self, frame: &'a [u8], request: &[u8]) -> Result<&'a [u8], Rejection> {
        let asked = self.open(request).unwrap_or_default();
        let (head, length) = expected_body(asked);
        let Some(body) = self.open(frame) else {
            return Err(if self.is_damaged_reply(frame, request) {
                Rejection::Damaged
            } else {
                Rejection::Checksum
            });
        };
        match *body {
            _ if self == Self::Tcp && frame[..2] != request[..2] => Err(Rejection::Mismatch),
            [device, function, code] if [device, function] == [head[0], head[1] | EXCEPTION] => {
                Err(exception(code, asked))
            }
            _ if !body.starts_with(&head) || body.len() != length => Err(Rejection::Mismatch),
            [_, 1 | 3 | 4, _, ref data @ ..] => Ok(data),
            // The reply to a write repeats the start of its request.
            _ if asked.starts_with(body) => Ok(&[]),
            _ => Err(Rejection::Mismatch),
        }
    }

    /// Whether `frame` is the reply to `request` with a changed byte, or without its end.
    fn is_damaged_reply(self, frame: &[u8], request: &[u8]) -> bool {
        let (head, length) = self.replies_to(request)[0];
        let differences = |other: &[u8]| frame.iter().zip(other).filter(|(a, b)| a != b).count();
        let is_echo = frame.len() + 1 >= request.len() && differences(request) <= 1;
        let allowed = usize::from(frame.len() == length);
        self == Self::Rtu
            && !is_echo
            && (head.len() + 1..=length).contains(&frame.len())
            && differences(&head) <= allowed
    }

    /// Takes the first frame out of `buffer`: an echo, a reply of the length that a request calls
    /// for, or the noise before one. Bytes inside an unfinished reply are never taken for a frame.
    fn cut(self, buffer: &mut Vec<u8>, echoes: &[&[u8]], requests: &[&[u8]]) -> Option<Vec<u8>> {
        let replies: Vec<_> =
            requests.iter().flat_map(|request| self.replies_to(request)).collect();
        let (mut found, mut damaged) = (None, None);
        for start in 0..buffer.len() {
            let rest = &buffer[start..];
            // A refusal's third byte is its code, which may be any.
            let begun = replies.iter().filter(|(head, length)| {
                rest.iter().zip(head).take(if *length == 5 { 2 } else { 3 }).all(|(a, b)| a == b)
            });
            let lengths: Vec<_> = begun.map(|(_, length)| *length).collect();
            let echo = echoes.iter().find(|echo| rest.starts_with(echo)).map(|echo| echo.len());
            let is_intact = |&length: &usize| {
                rest.get(..length).is_some_and(|frame| self.open(frame).is_some())
            };
            if let Some(length) = echo.or_else(|| lengths.iter().copied().find(is_intact)) {
                found = Some(start..start + length);
                break;
            }
            if echoes.iter().any(|echo| echo.starts_with(rest)) {
                break;
            }
            let is_damaged = |request: &&[u8]| {
                let length = self.replies_to(request)[0].1;
                rest.get(..length)
                    .filter(|frame| self.is_damaged_reply(frame, request))
                    .map(|_| start..start + length)
            };
            damaged = damaged.or_else(|| requests.iter().find_map(is_damaged));
            if lengths.iter().any(|&length| length > rest.len()) {
                break;
            }
        }
        let overflow = (buffer.len() > 2 * LONGEST_FRAME).then(|| 0..buffer.len() - LONGEST_FRAME);
        let frame = found.or(damaged).or(overflow)?;
        Some(buffer.drain(..if frame.start > 0 { frame.start } else { frame.end }).collect())
    }
}

fn exception(code: u8, request: &[u8]) -> Rejection {
    let start = request.get(2..4).map_or(0, |start| u16::from_be_bytes([start[0], start[1]]));
    match code {
        1 => Rejection::NoSuchFunction,
        ILLEGAL_ADDRESS => Rejection::NoSuchRegister(start),
        3 => Rejection::NotAllowed,
        6 => Rejection::Busy,
        10 | 11 => Rejection::Unreachable,
        _ => Rejection::Refused(format!("exception {code}")),
    }
}

fn crc(bytes: &[u8]) -> u16 {
    let shift = |crc: u16, _| (crc >> 1) ^ ((crc & 1) * 0xA001);
    bytes.iter().fold(0xFFFF, |crc, &byte| (0..8).fold(crc ^ u16::from(byte), shift))
}

#[cfg(test)]
mod tests {
    use super::*;

    const RTU: Envelope = Envelope::Rtu;
    const READ_ONE: [u8; 8] = [1, 3, 0, 0, 0, 1, 0x84, 0x0A];
    const ZERO: [u8; 7] = [1, 3, 2, 0, 0, 0xB8, 0x44];

    /// The frames that are cut from `bytes` when they come one at a time.
    fn frames(bytes: &[u8], request: &[u8]) -> Vec<Vec<u8>> {
        let (mut buffer, mut frames) = (Vec::new(), Vec::new());
        for &byte in bytes {
            buffer.push(byte);
            frames.extend(std::iter::from_fn(|| RTU.cut(&mut buffer, &[request], &[request])));
        }
        frames
    }

    #[test]
    fn requests_are_as_the_standard_shows() {
        assert_eq!(RTU.seal(&[1, 3, 0, 0, 0, 10], 7), [1, 3, 0, 0, 0, 10, 0xC5, 0xCD]);
        assert_eq!(
            Envelope::Tcp.seal(&[1, 3, 0, 0, 0, 10], 7),
            [0, 7, 0, 0, 0, 6, 1, 3, 0, 0, 0, 10]
        );
    }

    #[test]
    fn a_reply_is_found_behind_noise_and_an_echo() {
        let cut = frames(&[&[0xFF, 0][..], &READ_ONE, &ZERO].concat(), &READ_ONE);
        assert_eq!(cut, [&[0xFF, 0][..], &READ_ONE, &ZERO]);
    }

    #[test]
    fn bytes_inside_a_reply_are_not_a_frame_even_with_a_good_check() {
        let request = RTU.seal(&[1, 3, 0, 0, 0, 4], 0);
        let inner = [RTU.seal(&[1, 0x83, 2], 0), vec![0; 3]].concat();
        for data in [[6052_u16, 4667, 2359, 3399].map(u16::to_be_bytes).concat(), inner] {
            let reply = RTU.seal(&[&[1, 3, 8], &data[..]].concat(), 0);
            assert_eq!(frames(&reply, &request), [reply]);
        }
    }

    #[test]
    fn any_flipped_bit_gives_a_damaged_reply_at_once() {
        for bit in 0..8 * ZERO.len() {
            let mut reply = ZERO;
            reply[bit / 8] ^= 1 << (bit % 8);
            assert_eq!(frames(&reply, &READ_ONE), [reply], "bit {bit}");
            assert_eq!(RTU.data(&reply, &READ_ONE), Err(Rejection::Damaged), "bit {bit}");
        }
    }

    #[test]
    fn endless_noise_does_not_pile_up() {
        let mut buffer = vec![0x55; 2000];
        assert!(RTU.cut(&mut buffer, &[], &[&READ_ONE]).is_some());
        assert_eq!(buffer.len(), LONGEST_FRAME);
    }

    #[test]
    fn only_the_right_reply_gives_data() {
        let data = |body: &[u8]| RTU.data(&RTU.seal(body, 0), &READ_ONE).map(<[u8]>::to_vec);
        assert_eq!(data(&[1, 3, 2, 1, 2]), Ok(vec![1, 2]));
        assert_eq!(data(&[1, 3, 4, 1, 2, 3, 4]), Err(Rejection::Mismatch));
        assert_eq!(data(&[2, 3, 2, 1, 2]), Err(Rejection::Mismatch));
        assert_eq!(data(&[1, 0x83, 2]), Err(Rejection::NoSuchRegister(0)));
        let tcp = |transaction| Envelope::Tcp.seal(&[1, 3, 2, 1, 2], transaction);
        let request = Envelope::Tcp.seal(&READ_ONE[..6], 9);
        assert_eq!(Envelope::Tcp.data(&tcp(9), &request), Ok(&[1, 2][..]));
        assert_eq!(Envelope::Tcp.data(&tcp(8), &request), Err(Rejection::Mismatch));
    }
}
