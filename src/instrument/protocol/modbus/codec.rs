//! A register's bytes ↔ its value.

use super::register::{ByteOrder, Encoding, Register};

/// Turns the wire's order into most significant byte first, or back.
fn reorder(bytes: &mut [u8], order: ByteOrder) {
    if matches!(order, ByteOrder::Cdab | ByteOrder::Dcba) {
        bytes.reverse();
    }
    if matches!(order, ByteOrder::Badc | ByteOrder::Cdab) {
        bytes.chunks_exact_mut(2).for_each(<[u8]>::reverse);
    }
}

/// The value of `register`, from its words on the wire. A coil is taken as a word.
pub fn decode(register: &Register, wire: &[u8]) -> f64 {
    let mut bytes = wire.to_vec();
    reorder(&mut bytes, register.order);
    let bits = bytes.iter().fold(0, |bits, &byte| bits << 8 | u64::from(byte));
    let count = match register.encoding {
        // By way of its shortest decimal form, so that 123.456 is not recorded as 123.45600128.
        Encoding::F32 => f32::from_bits(bits as u32).to_string().parse().unwrap_or(f64::NAN),
        Encoding::F64 => f64::from_bits(bits),
        _ => wrapped(bits.into(), register.encoding) as f64,
    };
    if !count.is_finite() || no_reading(register) == Some(count) {
        return f64::NAN;
    }
    // Dividing by 10 gives the nearest number to 23.4, where multiplying by 0.1 does not.
    count / register.factor.recip()
}

/// The bytes that a device sends when `register` reads `value`.
pub fn encode(register: &Register, value: f64) -> Vec<u8> {
    let count = no_reading(register).filter(|_| value.is_nan()).unwrap_or(value / register.factor);
    let bits = match register.encoding.counts() {
        // An open input with no code of its own reads full scale.
        Some([_, most]) if count.is_nan() => most as u64,
        Some([least, most]) => (count.round() as i128).clamp(least, most) as u64,
        None if register.encoding == Encoding::F32 => (count as f32).to_bits().into(),
        None => count.to_bits(),
    };
    let mut bytes = bits.to_be_bytes()[8 - 2 * usize::from(register.encoding.words())..].to_vec();
    reorder(&mut bytes, register.order);
    bytes
}

/// The count that means no reading. Manuals write an `int16`'s −32768 as 0x8000.
fn no_reading(register: &Register) -> Option<f64> {
    let code = register.no_reading?;
    let is_count = code.fract() == 0.0 && register.encoding.counts().is_some();
    Some(if is_count { wrapped(code as i128, register.encoding) as f64 } else { code })
}

/// The count that has the same bits as `number`, signed or not. One that needs more is left as it is.
fn wrapped(number: i128, encoding: Encoding) -> i128 {
    let Some([least, most]) = encoding.counts() else { return number };
    let all = most - least + 1;
    if (-all / 2..all).contains(&number) {
        (number - least).rem_euclid(all) + least
    } else {
        number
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
    fn values_of_four_words_are_read_in_all_four_byte_orders() {
        // 123.456 is 405E DD2F 1A9F BE77 in IEEE 754.
        let wires = [
            (ByteOrder::Abcd, 0x405E_DD2F_1A9F_BE77_u64),
            (ByteOrder::Cdab, 0xBE77_1A9F_DD2F_405E),
            (ByteOrder::Badc, 0x5E40_2FDD_9F1A_77BE),
            (ByteOrder::Dcba, 0x77BE_9F1A_2FDD_5E40),
        ];
        for (order, wire) in wires {
            let register = register(0, Encoding::F64, order);
            assert_eq!(decode(&register, &wire.to_be_bytes()), 123.456);
            assert_eq!(encode(&register, 123.456), wire.to_be_bytes());
        }
        let whole = |encoding| register(0, encoding, ByteOrder::Abcd);
        assert_eq!(decode(&whole(Encoding::I64), &[0xFF; 8]), -1.0);
        assert_eq!(decode(&whole(Encoding::U64), &[0, 0, 1, 0, 0, 0, 0, 0]), 1_099_511_627_776.0);
        assert_eq!(encode(&whole(Encoding::I64), -2.0), (-2_i64).to_be_bytes());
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
