//! A register's bytes ↔ its value.

use super::register::{ByteOrder, Encoding, Register};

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
    if !count.is_finite()
        || register.no_reading.is_some_and(|code| code == count || wrapped(code, register) == count)
    {
        return f64::NAN;
    }
    // Dividing by 10 gives the nearest number to 23.4, where multiplying by 0.1 does not.
    count / register.factor.recip()
}

/// The bytes that a device sends when `register` reads `value`.
pub fn encode(register: &Register, value: f64) -> Vec<u8> {
    let count = register
        .no_reading
        .filter(|_| value.is_nan())
        .map(|code| wrapped(code, register))
        .unwrap_or(value / register.factor);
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

/// The count that has the same bits as `code`: manuals write an `int16`'s −32768 as 0x8000.
fn wrapped(code: f64, register: &Register) -> f64 {
    let bits = code as i64;
    match register.encoding {
        _ if code.fract() != 0.0 => code,
        Encoding::U16 if code < 0.0 => (bits as u16).into(),
        Encoding::I16 if code <= u16::MAX.into() && code > 0.0 => (bits as i16).into(),
        Encoding::U32 if code < 0.0 => (bits as u32).into(),
        Encoding::I32 if code <= u32::MAX.into() && code > 0.0 => (bits as i32).into(),
        _ => code,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::instrument::protocol::modbus::register::test_register as register;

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
        assert!(decode(&Register { no_reading: Some(32768.0), ..tenths }, &[0x80, 0]).is_nan());
        assert_eq!(decode(&register(0, Encoding::U16, ByteOrder::Cdab), &[0xFF, 0x16]), 65302.0);
        assert_eq!(
            decode(&register(0, Encoding::I32, ByteOrder::Cdab), &[0xFF, 0xFE, 0xFF, 0xFF]),
            -2.0
        );
        assert_eq!(decode(&register(0, Encoding::U32, ByteOrder::Abcd), &[0, 1, 0, 0]), 65536.0);
    }
}
