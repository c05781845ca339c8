//! Modbus RTU register reads, from both ends.
//!
//! A reply does not say which request it answers, so the link must see every byte to keep the two
//! in step. That is why the frames are made here and not by a client library.

use super::register::{Bank, ByteOrder, Encoding, Register};
use crate::instrument::Rejection;

/// The most registers that one request may ask for.
const MOST_REGISTERS: u16 = 125;
const EXCEPTION: u8 = 0x80;
pub const ILLEGAL_ADDRESS: u8 = 2;

/// One request: `count` registers from `start`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct RegisterRead {
    pub device: u8,
    pub bank: Bank,
    pub start: u16,
    pub count: u16,
}

/// The fewest reads that cover `registers` and nothing else, since a device may refuse a hole.
pub fn plan(registers: &[Register]) -> Vec<RegisterRead> {
    let mut wanted: Vec<RegisterRead> = registers.iter().map(RegisterRead::of).collect();
    wanted.sort_by_key(|read| (read.device, read.function(), read.start));
    let mut reads: Vec<RegisterRead> = Vec::new();
    for next in wanted {
        match reads.last_mut() {
            Some(read) if read.can_take(&next) => {
                read.count = read.count.max(next.start - read.start + next.count);
            }
            _ => reads.push(next),
        }
    }
    reads
}

impl RegisterRead {
    fn of(register: &Register) -> Self {
        let Register { device, bank, address, encoding, .. } = *register;
        Self { device, bank, start: address, count: encoding.words() }
    }

    fn function(&self) -> u8 {
        match self.bank {
            Bank::Holding => 3,
            Bank::Input => 4,
        }
    }

    fn can_take(&self, next: &Self) -> bool {
        (self.device, self.bank) == (next.device, next.bank)
            && next.start - self.start <= self.count.min(MOST_REGISTERS - next.count)
    }

    /// Where `register` lies in this read's data, in bytes.
    pub fn place_of(&self, register: &Register) -> Option<std::ops::Range<usize>> {
        let offset = usize::from(register.address.checked_sub(self.start)?);
        let end = offset + usize::from(register.encoding.words());
        let inside = (self.device, self.bank) == (register.device, register.bank)
            && end <= usize::from(self.count);
        inside.then_some(2 * offset..2 * end)
    }

    pub fn request(&self) -> Vec<u8> {
        let (start, count) = (self.start.to_be_bytes(), self.count.to_be_bytes());
        sealed([&[self.device, self.function()], &start[..], &count[..]].concat())
    }

    /// The register bytes in `frame`, if it is an answer to this read.
    pub fn data<'a>(&self, frame: &'a [u8]) -> Result<&'a [u8], Rejection> {
        match *opened(frame).ok_or(Rejection::Checksum)? {
            [device, ..] if device != self.device => Err(Rejection::Mismatch),
            [_, function, code] if function == self.function() | EXCEPTION => {
                Err(Rejection::Refused(exception(code, self.start)))
            }
            [_, function, _, ref data @ ..]
                if function == self.function() && data.len() == 2 * usize::from(self.count) =>
            {
                Ok(data)
            }
            _ => Err(Rejection::Mismatch),
        }
    }

    /// The read that a request asks for, as a device sees it.
    pub fn requested(frame: &[u8]) -> Option<Self> {
        let &[device, function @ (3 | 4), a, b, c, d] = opened(frame)? else {
            return None;
        };
        let bank = if function == 3 { Bank::Holding } else { Bank::Input };
        let (start, count) = (u16::from_be_bytes([a, b]), u16::from_be_bytes([c, d]));
        (1..=MOST_REGISTERS).contains(&count).then_some(Self { device, bank, start, count })
    }

    pub fn reply(&self, data: &[u8]) -> Vec<u8> {
        sealed([&[self.device, self.function(), data.len() as u8], data].concat())
    }

    pub fn refusal(&self, code: u8) -> Vec<u8> {
        sealed(vec![self.device, self.function() | EXCEPTION, code])
    }
}

/// The length of the reply that `bytes` begin, once all of it is there.
pub fn reply_length(bytes: &[u8]) -> Option<usize> {
    let length = match *bytes {
        [_, function, ..] if function & EXCEPTION != 0 => 5,
        [_, _, count, ..] => 5 + usize::from(count),
        _ => return None,
    };
    (bytes.len() >= length).then_some(length)
}

pub fn is_intact(frame: &[u8]) -> bool {
    opened(frame).is_some()
}

/// Takes each intact reply out of `buffer`, and any noise before it as a frame of its own.
pub fn cut(buffer: &mut Vec<u8>) -> Vec<Vec<u8>> {
    const LONGEST_FRAME: usize = 260;
    let intact_at = |bytes: &[u8], start: usize| {
        let length = reply_length(&bytes[start..])?;
        is_intact(&bytes[start..start + length]).then_some((start, length))
    };
    let mut frames: Vec<Vec<u8>> = Vec::new();
    while let Some((start, length)) = (0..buffer.len()).find_map(|start| intact_at(buffer, start)) {
        frames.push(buffer.drain(..start).collect());
        frames.push(buffer.drain(..length).collect());
    }
    if buffer.len() > 2 * LONGEST_FRAME {
        frames.push(buffer.drain(..buffer.len() - LONGEST_FRAME).collect());
    }
    frames.retain(|frame| !frame.is_empty());
    frames
}

fn exception(code: u8, start: u16) -> String {
    match code {
        1 => "exception 1: the device has no such bank; try the other `bank`".into(),
        ILLEGAL_ADDRESS => {
            format!("exception 2: no register at address {start} (40001 is address 0)")
        }
        _ => format!("exception {code}"),
    }
}

fn sealed(mut frame: Vec<u8>) -> Vec<u8> {
    frame.extend(crc(&frame).to_le_bytes());
    frame
}

fn opened(frame: &[u8]) -> Option<&[u8]> {
    let (body, check) = frame.split_last_chunk::<2>()?;
    (crc(body).to_le_bytes() == *check).then_some(body)
}

fn crc(bytes: &[u8]) -> u16 {
    let shift = |crc: u16, _| (crc >> 1) ^ ((crc & 1) * 0xA001);
    bytes.iter().fold(0xFFFF, |crc, &byte| (0..8).fold(crc ^ u16::from(byte), shift))
}

/// Turns the wire's order into most significant byte first, or back.
fn reorder(bytes: &mut [u8], order: ByteOrder) {
    if matches!(order, ByteOrder::Cdab | ByteOrder::Dcba) && bytes.len() == 4 {
        bytes.rotate_left(2);
    }
    if matches!(order, ByteOrder::Badc | ByteOrder::Dcba) {
        bytes.chunks_exact_mut(2).for_each(<[u8]>::reverse);
    }
}

/// The value of `register`, from its two or four bytes on the wire.
pub fn decode(register: &Register, wire: &[u8]) -> f64 {
    let mut bytes = wire.to_vec();
    reorder(&mut bytes, register.order);
    let bits = bytes.iter().fold(0, |bits, &byte| bits << 8 | u32::from(byte));
    let count = match register.encoding {
        Encoding::U16 | Encoding::U32 => f64::from(bits),
        Encoding::I16 => f64::from(bits as i16),
        Encoding::I32 => f64::from(bits as i32),
        // By way of its shortest decimal form, so that 123.456 is not recorded as 123.45600128.
        Encoding::F32 => f32::from_bits(bits).to_string().parse().unwrap_or(f64::NAN),
    };
    if !count.is_finite() || register.no_reading == Some(count) {
        return f64::NAN;
    }
    // Dividing by 10 gives the nearest number to 23.4, where multiplying by 0.1 does not.
    count / register.factor.recip()
}

/// The bytes that a device sends when `register` reads `value`.
pub fn encode(register: &Register, value: f64) -> Vec<u8> {
    let count = register.no_reading.filter(|_| value.is_nan()).unwrap_or(value / register.factor);
    // An open input with no code of its own reads full scale.
    let whole = if count.is_nan() { f64::MAX } else { count.round() };
    let mut bytes = match register.encoding {
        Encoding::U16 => (whole as u16).to_be_bytes().to_vec(),
        Encoding::I16 => (whole as i16).to_be_bytes().to_vec(),
        Encoding::U32 => (whole as u32).to_be_bytes().to_vec(),
        Encoding::I32 => (whole as i32).to_be_bytes().to_vec(),
        Encoding::F32 => (count as f32).to_be_bytes().to_vec(),
    };
    reorder(&mut bytes, register.order);
    bytes
}

#[cfg(test)]
mod tests {
    use super::*;

    fn register(address: u16, encoding: Encoding, order: ByteOrder) -> Register {
        Register {
            device: 1,
            bank: Bank::Holding,
            address,
            encoding,
            order,
            factor: 1.0,
            no_reading: None,
        }
    }

    #[test]
    fn a_float_is_read_in_all_four_byte_orders() {
        let wires = [
            (ByteOrder::Abcd, [0x42, 0xF6, 0xE9, 0x79]),
            (ByteOrder::Cdab, [0xE9, 0x79, 0x42, 0xF6]),
            (ByteOrder::Badc, [0xF6, 0x42, 0x79, 0xE9]),
            (ByteOrder::Dcba, [0x79, 0xE9, 0xF6, 0x42]),
        ];
        for (order, wire) in wires {
            let register = register(0, Encoding::F32, order);
            assert_eq!(decode(&register, &wire), 123.456);
            assert_eq!(encode(&register, 123.456), wire);
        }
    }

    #[test]
    fn integers_keep_their_sign_and_factor() {
        let tenths = Register {
            factor: 0.1,
            no_reading: Some(32767.0),
            ..register(0, Encoding::I16, ByteOrder::Abcd)
        };
        assert_eq!(decode(&tenths, &[0xFF, 0x16]), -23.4);
        assert!(decode(&tenths, &[0x7F, 0xFF]).is_nan());
        assert_eq!(decode(&register(0, Encoding::U16, ByteOrder::Cdab), &[0xFF, 0x16]), 65302.0);
        assert_eq!(
            decode(&register(0, Encoding::I32, ByteOrder::Cdab), &[0xFF, 0xFE, 0xFF, 0xFF]),
            -2.0
        );
        assert_eq!(decode(&register(0, Encoding::U32, ByteOrder::Abcd), &[0, 1, 0, 0]), 65536.0);
    }

    #[test]
    fn a_reply_is_found_behind_noise_and_across_reads() {
        let reply = [1, 3, 2, 0, 0, 0xB8, 0x44];
        let mut buffer = vec![0xFF, 0, 1, 3, 2];
        assert!(cut(&mut buffer).is_empty());
        buffer.extend(&reply[3..]);
        assert_eq!(cut(&mut buffer), [vec![0xFF, 0], reply.to_vec()]);
    }

    #[test]
    fn endless_noise_does_not_pile_up() {
        let mut buffer = vec![0x55; 2000];
        assert_eq!(cut(&mut buffer).len(), 1);
        assert_eq!(buffer.len(), 260);
    }

    #[test]
    fn a_request_carries_the_standard_check() {
        let read = RegisterRead { device: 1, bank: Bank::Holding, start: 0, count: 10 };
        assert_eq!(read.request(), [1, 3, 0, 0, 0, 10, 0xC5, 0xCD]);
        assert_eq!(RegisterRead::requested(&read.request()), Some(read));
    }

    #[test]
    fn only_the_right_reply_gives_data() {
        let read = RegisterRead { device: 1, bank: Bank::Holding, start: 7, count: 1 };
        assert_eq!(read.data(&read.reply(&[1, 2])), Ok(&[1, 2][..]));
        assert_eq!(read.data(&read.reply(&[1, 2, 3, 4])), Err(Rejection::Mismatch));
        assert_eq!(
            read.data(&RegisterRead { device: 2, ..read }.reply(&[1, 2])),
            Err(Rejection::Mismatch)
        );
        assert_eq!(read.data(&[1, 3, 2, 1, 2, 0, 0]), Err(Rejection::Checksum));
        assert!(
            matches!(read.data(&read.refusal(2)), Err(Rejection::Refused(why)) if why.contains("address 7"))
        );
    }

    #[test]
    fn neighbours_share_a_read_up_to_its_limit() {
        let float = |address| register(address, Encoding::F32, ByteOrder::Abcd);
        let spans = |registers: &[Register]| {
            plan(registers).iter().map(|r| (r.start, r.count)).collect::<Vec<_>>()
        };
        assert_eq!(spans(&[float(2), float(0), float(65534)]), [(0, 4), (65534, 2)]);
        assert_eq!(
            spans(&(0..70).map(|i| float(2 * i)).collect::<Vec<_>>()),
            [(0, 124), (124, 16)]
        );
    }
}
