//! Thermocouples, by NIST's ITS-90 reference functions.
//!
//! NIST's inverse polynomials stop short of the tables' cold ends and jump where they join. So
//! the reference function itself is tabulated, finely and once, and read in both directions.

use std::ops::RangeInclusive;
use std::sync::OnceLock;

use thermocouple::{
    BType, Celsius, EType, JType, KType, NType, RType, SType, TType, ThermocoupleCore,
};

/// The spacing of the tabulated voltages, K.
const STEP: f64 = 0.25;
/// Half the last digit of NIST's printed tables, V: their end entries must not be out of range.
const ROUNDING: f64 = 0.5e-6;
/// Type B's voltage falls before it rises, and so cannot tell temperatures below this apart, °C.
const COLDEST_B_READING: f64 = 50.0;

/// The eight letter-designated types.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Thermocouple {
    B,
    E,
    J,
    K,
    N,
    R,
    S,
    T,
}

impl Thermocouple {
    /// The type with this letter, in either case.
    pub fn named(letter: &str) -> Option<Self> {
        Some(match letter.trim().to_uppercase().as_str() {
            "B" => Self::B,
            "E" => Self::E,
            "J" => Self::J,
            "K" => Self::K,
            "N" => Self::N,
            "R" => Self::R,
            "S" => Self::S,
            "T" => Self::T,
            _ => return None,
        })
    }

    /// The temperature of the measuring junction; none if either junction is out of range.
    pub fn temperature(self, volts: f64, cold_junction: f64) -> Option<f64> {
        let emf = volts + self.emf(cold_junction)?;
        let coldest = match self {
            Self::B => COLDEST_B_READING,
            _ => *self.range().start(),
        };
        let rising = &self.table()[self.position(coldest) as usize..];
        if !(rising.first()? - ROUNDING..=rising.last()? + ROUNDING).contains(&emf) {
            return None;
        }
        let above = rising.partition_point(|&entry| entry <= emf);
        let index = above.clamp(1, rising.len() - 1) - 1;
        let share = (emf - rising[index]) / (rising[index + 1] - rising[index]);
        Some(coldest + STEP * (index as f64 + share.clamp(0.0, 1.0)))
    }

    /// The voltage between junctions at these temperatures; none if either is out of range.
    pub fn voltage(self, temperature: f64, cold_junction: f64) -> Option<f64> {
        Some(self.emf(temperature)? - self.emf(cold_junction)?)
    }

    /// Where the reference function is defined, °C.
    fn range(self) -> RangeInclusive<f64> {
        match self {
            Self::B => 0.0..=1820.0,
            Self::E => -270.0..=1000.0,
            Self::J => -210.0..=1200.0,
            Self::K => -270.0..=1372.0,
            Self::N => -270.0..=1300.0,
            Self::R | Self::S => -50.0..=1768.0,
            Self::T => -270.0..=400.0,
        }
    }

    /// The voltage against a junction at 0 °C.
    fn emf(self, temperature: f64) -> Option<f64> {
        self.range().contains(&temperature).then(|| {
            let (table, position) = (self.table(), self.position(temperature));
            let index = (position as usize).min(table.len() - 2);
            table[index] + (position - index as f64) * (table[index + 1] - table[index])
        })
    }

    /// How many steps into the table a temperature lies.
    fn position(self, temperature: f64) -> f64 {
        (temperature - self.range().start()) / STEP
    }

    fn table(self) -> &'static [f64] {
        static TABLES: [OnceLock<Vec<f64>>; 8] = [const { OnceLock::new() }; 8];
        TABLES[self as usize].get_or_init(|| match self {
            Self::B => self.tabulate(&BType::new()),
            Self::E => self.tabulate(&EType::new()),
            Self::J => self.tabulate(&JType::new()),
            Self::K => self.tabulate(&KType::new()),
            Self::N => self.tabulate(&NType::new()),
            Self::R => self.tabulate(&RType::new()),
            Self::S => self.tabulate(&SType::new()),
            Self::T => self.tabulate(&TType::new()),
        })
    }

    /// The only calls into the `thermocouple` crate, which panics outside the range.
    fn tabulate(self, reference: &dyn ThermocoupleCore<Celsius>) -> Vec<f64> {
        let volts = |t| reference.sense_voltage(Celsius(t)).0 / 1e3;
        let (low, high) = self.range().into_inner();
        let ice_point = volts(0.0);
        (0..=self.position(high) as usize)
            .map(|step| volts(low + STEP * step as f64) - ice_point)
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Entries of NIST's tables: the type, °C and volts.
    fn nist() -> Vec<(Thermocouple, f64, f64)> {
        let tables = include_str!("../../../tests/fixtures/reference/its-90.txt");
        let mut entries = Vec::new();
        for line in tables.lines().filter(|line| !line.starts_with('#')) {
            let (letter, numbers) = line.split_once(' ').unwrap();
            let kind = Thermocouple::named(letter).unwrap();
            let numbers: Vec<f64> = numbers.split(' ').map(|n| n.parse().unwrap()).collect();
            for (i, microvolts) in numbers[2..].iter().enumerate() {
                entries.push((kind, numbers[0] + numbers[1] * i as f64, microvolts / 1e6));
            }
        }
        assert_eq!(entries.len(), 12_026);
        entries
    }

    #[test]
    fn voltages_round_to_nists_tables() {
        for (kind, t, volts) in nist() {
            let found = kind.voltage(t, 0.0).unwrap();
            assert!((found - volts).abs() <= ROUNDING * 1.001, "{kind:?} at {t}");
        }
    }

    #[test]
    fn temperatures_are_within_the_rounding_of_nists_tables() {
        for (kind, t, volts) in nist() {
            if kind == Thermocouple::B && t <= COLDEST_B_READING {
                continue;
            }
            // The true voltage is within half a digit of the entry, so these bracket the truth.
            let read = |volts| kind.temperature(volts, 0.0);
            let found = read(volts).unwrap();
            let low = read(volts - ROUNDING).unwrap_or(found);
            let high = read(volts + ROUNDING).unwrap_or(found);
            assert!(low - 0.001 <= t && t <= high + 0.001, "{kind:?}: {found}, not {t}");
        }
    }

    #[test]
    fn temperatures_are_as_close_as_the_manual_says() {
        use Thermocouple::*;
        let spans = [
            (B, 869.0),
            (E, -258.0),
            (J, -210.0),
            (K, -236.0),
            (N, -218.0),
            (R, 126.0),
            (S, 158.0),
            (T, -249.0),
        ];
        for (kind, t, volts) in nist() {
            if spans.iter().any(|&(of, from)| of == kind && t >= from) {
                assert!(
                    (kind.temperature(volts, 0.0).unwrap() - t).abs() <= 0.06,
                    "{kind:?} at {t}"
                );
            }
        }
    }

    #[test]
    fn the_cold_junction_is_compensated_in_voltage() {
        // Type K gives 4.096 mV at 100 °C and 1.000 mV at 25 °C.
        let found = Thermocouple::K.temperature(3.096e-3, 25.0).unwrap();
        assert!((found - 100.0).abs() < 0.02, "{found}");
        let shorted = Thermocouple::T.temperature(0.0, 21.3).unwrap();
        assert!((shorted - 21.3).abs() < 1e-9);
    }

    #[test]
    fn nothing_is_read_outside_the_range() {
        for kind in "BEJKNRST".chars() {
            let kind = Thermocouple::named(&kind.to_string()).unwrap();
            for bad in [-300.0, 2000.0, 9.9e37, f64::NEG_INFINITY, f64::NAN] {
                assert_eq!(kind.temperature(bad, 20.0), None);
                assert_eq!(kind.temperature(1e-3, bad), None);
                assert_eq!(kind.voltage(bad, 20.0), None);
            }
        }
        assert_eq!(Thermocouple::B.temperature(0.0, 25.0), None);
    }
}
