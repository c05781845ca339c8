//! A number with its unit, and perhaps its limit: `3.5 L/min ± 2 %`.

use super::{Dimension, Unit};
use crate::base::error::{Error, Result};
use crate::base::text::quoted;

/// A bound on an error or a movement.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Limit {
    /// A fraction of the value.
    Relative(f64),
    /// A difference, in SI.
    Absolute(f64, Dimension),
}

impl Limit {
    /// Reads `0.1 K` or `0.5 %`.
    pub fn parse(text: &str) -> Result<Self> {
        let (number, unit) = split_number(text)?;
        let unit = unit.trim_end_matches("of reading").trim_end_matches("rdg");
        Self::new(number, &Unit::parse(unit)?)
    }

    pub fn new(number: f64, unit: &Unit) -> Result<Self> {
        let size = number * unit.factor();
        if !(0.0..=LARGEST).contains(&size) {
            return Err(Error::input("an uncertainty or a band cannot be negative")
                .help("give its size alone, as in \"0.1 K\""));
        }
        Ok(match unit.symbol() {
            "%" | "percent" | "ppm" => Self::Relative(size),
            _ => Self::Absolute(size, unit.dimension),
        })
    }

    /// Its size, in SI, beside this value.
    pub fn of(self, value: f64) -> f64 {
        match self {
            Self::Relative(fraction) => fraction * value.abs(),
            Self::Absolute(size, _) => size,
        }
    }

    /// Whether it can bound a quantity of this dimension.
    pub fn suits(self, dimension: Dimension) -> bool {
        match self {
            Self::Relative(_) => true,
            Self::Absolute(size, own) => {
                own == dimension || (size == 0.0 && own == Dimension::NONE)
            }
        }
    }
}

/// Far beyond any physical value, yet small enough that products of a few stay finite.
const LARGEST: f64 = 1e30;

#[derive(Clone, Debug)]
pub struct Measure {
    /// In `unit`.
    pub number: f64,
    pub unit: Unit,
    pub limit: Option<Limit>,
}

impl Measure {
    pub fn plain(number: f64) -> Self {
        Self { number, unit: Unit::none(), limit: None }
    }

    /// Reads `2 kg/s`, `2 kg/s ± 1 %` or `2 ± 0.02 kg/s`.
    pub fn parse(text: &str) -> Result<Self> {
        let halves = ["±", "+/-", "+-"].iter().find_map(|sign| text.split_once(sign));
        let (number, unit) = split_number(halves.map_or(text, |(value, _)| value))?;
        let mut unit = Unit::parse(unit)?;
        let Some((_, limit)) = halves else {
            return Ok(Self { number, unit, limit: None });
        };
        let (size, u95_unit) = split_number(limit)?;
        let limit = match u95_unit {
            "" => Limit::Absolute(Limit::new(size, &unit)?.of(1.0), unit.dimension),
            _ => Limit::parse(limit)?,
        };
        if unit.symbol().is_empty() && matches!(limit, Limit::Absolute(..)) {
            unit = Unit::parse(u95_unit)?;
        }
        if !limit.suits(unit.dimension) {
            let message = format!("an uncertainty in {u95_unit} does not suit a value in {unit}");
            return Err(
                Error::input(message).help("give the uncertainty in the value's unit, or in %")
            );
        }
        Ok(Self { number, unit, limit: Some(limit) })
    }

    pub fn si(&self) -> f64 {
        self.unit.to_si(self.number)
    }
}

/// Seconds, from `90`, `90 s` or `1.5 min`.
pub fn duration(text: &str) -> Result<f64> {
    let measure = Measure::parse(text)?;
    let is_time = measure.unit.dimension == Dimension::TIME || measure.unit.symbol().is_empty();
    if is_time && measure.number >= 0.0 {
        return Ok(measure.si());
    }
    Err(Error::input(format!("{} is not a length of time", quoted(text)))
        .help("write it as 90s, 5min or 2h"))
}

/// The number that opens `text`, which may be a fraction such as 3/8, and what follows it.
fn split_number(text: &str) -> Result<(f64, &str)> {
    let text = text.trim();
    let (sign, digits) = text.strip_prefix('−').map_or((1.0, text), |rest| (-1.0, rest));
    let refuse =
        |help: &str| Error::input(format!("cannot read a number in {}", quoted(text))).help(help);
    let (mut number, mut rest) = leading_number(digits)
        .ok_or_else(|| refuse("write a number and its unit, as in \"2.5 mm\""))?;
    if let Some((divisor, after)) = rest.strip_prefix('/').and_then(leading_number) {
        (number, rest) = (number / divisor, after);
    }
    if rest.starts_with([',', '.']) {
        return Err(refuse("use a point for decimals, and nothing between thousands"));
    }
    match number.abs() <= LARGEST {
        true => Ok((sign * number, rest.trim())),
        false => Err(refuse("it is not finite, or far too large")),
    }
}

fn leading_number(text: &str) -> Option<(f64, &str)> {
    // Without this, the `in` of "1/in" could begin an infinity.
    if !text.trim_start_matches(['+', '-', '.']).starts_with(|c: char| c.is_ascii_digit()) {
        return None;
    }
    let (number, length) = fast_float2::parse_partial(text).ok()?;
    Some((number, text.get(length..)?))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_constant_carries_its_limit() {
        for (text, value, limit) in [
            ("3.6 kg/h ± 2 %", 1e-3, 2e-5),
            ("3.6kg/h +- 0.36 kg/h", 1e-3, 1e-4),
            ("3.6 +/- 0.36 kg/h", 1e-3, 1e-4),
            ("3.6 kg/h ± 0.36", 1e-3, 1e-4),
            ("50 degF ± 0.9 degF", 10.0, 0.5),
            ("−5 °C ± 50 mK", -5.0, 0.05),
            ("50 % ± 2 %RH", 0.5, 0.02),
            ("3/8 in", 0.009_525, 0.0),
            ("551/m", 551.0, 0.0),
        ] {
            let measure = Measure::parse(text).unwrap();
            let found = measure.limit.map_or(0.0, |limit| limit.of(measure.si()));
            assert!((measure.si() - value).abs() < 1e-12, "{text}");
            assert!((found - limit).abs() < 1e-12, "{text}");
        }
    }

    #[test]
    fn a_doubtful_constant_is_refused() {
        for text in [
            "",
            "L/min",
            "3,5 L/min",
            "1.2.3 m",
            "nan K",
            "1e999 m",
            "1/0 in",
            "1 1/4 in",
            "2 m ± 1 K",
            "2 m ± -1 %",
        ] {
            assert!(Measure::parse(text).is_err(), "{text}");
        }
    }

    #[test]
    fn a_bare_duration_is_in_seconds() {
        assert_eq!((duration("90").unwrap(), duration("1.5min").unwrap()), (90.0, 90.0));
        assert!(duration("5m").is_err() && duration("-1").is_err());
    }
}
