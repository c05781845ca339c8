//! An instrument's error as a data sheet gives it: `0.5 % + 0.1 % FS`.

use super::stated::Stated;
use crate::base::error::{Error, Result};
use crate::base::keys::Field;
use crate::base::text::quoted;
use crate::base::units::{Limit, Unit};

/// What follows a percentage that is of the full scale, without its spaces and stops.
const OF_FULL_SCALE: [&str; 7] = ["fs", "offs", "fso", "fsd", "fullscale", "offullscale", "ofspan"];

/// A 95 % uncertainty whose parts are added as they are.
#[derive(Clone, Debug)]
pub struct Accuracy {
    pub parts: Vec<Stated<Limit>>,
    pub uses_full_scale: bool,
}

impl Accuracy {
    /// `full_scale` is the channel's, as a difference.
    pub fn read(field: &Field, full_scale: Option<Limit>) -> Result<Self> {
        let stated = |value| Stated { value, place: field.place().clone() };
        let Some(text) = field.as_text() else {
            return Ok(Self { parts: vec![stated(field.limit()?)], uses_full_scale: false });
        };
        let part = |text: &str| match (share_of_full_scale(text), full_scale) {
            (None, _) => Limit::parse(text),
            (Some(share), Some(Limit::Absolute(size, dimension))) => {
                Ok(Limit::Absolute(Limit::parse(share)?.of(size), dimension))
            }
            (Some(_), _) => {
                Err(Error::input(format!("{} needs the channel's `full_scale`", quoted(text)))
                    .help("add it beside this key, as in full_scale = \"50 L/min\""))
            }
        };
        let parts =
            terms(text).map(|text| part(text).map(stated).map_err(|error| error.at(field.place())));
        Ok(Self {
            parts: parts.collect::<Result<_>>()?,
            uses_full_scale: terms(text).any(|text| share_of_full_scale(text).is_some()),
        })
    }

    /// Its size, in SI, at this reading.
    pub fn of(&self, reading: f64) -> f64 {
        self.parts.iter().map(|part| part.value.of(reading)).sum()
    }
}

/// A channel's `full_scale`. A bare number is in the channel's `unit`.
pub fn read_full_scale(field: &Field, unit: Option<&Unit>) -> Result<Limit> {
    let measure = field.measure()?;
    let unit = unit.filter(|_| measure.unit.symbol().is_empty()).unwrap_or(&measure.unit);
    (measure.number > 0.0)
        .then(|| Limit::Absolute(measure.number * unit.factor(), unit.dimension))
        .ok_or_else(|| field.must_be("more than zero"))
}

/// The parts of a sum, which may stand in brackets after a ±. The sign of an exponent parts nothing.
fn terms(text: &str) -> impl Iterator<Item = &str> {
    let text = ["±", "+/-", "+-", "+"]
        .iter()
        .fold(text.trim(), |text, sign| text.trim_start_matches(sign))
        .trim();
    let inner = text.strip_prefix('(').and_then(|text| text.strip_suffix(')')).unwrap_or(text);
    let mut before = [' '; 2];
    let is_plus = move |next: char| {
        let [digit, last] = before;
        before = [last, next];
        next == '+' && !(matches!(last, 'e' | 'E') && (digit.is_ascii_digit() || digit == '.'))
    };
    inner.split(is_plus).map(str::trim)
}

/// The `0.1 %` of `0.1 % FS`.
fn share_of_full_scale(text: &str) -> Option<&str> {
    let (share, rest) = text.split_at(text.find('%')? + 1);
    let letters = rest.to_lowercase().replace([' ', '.', '-'], "");
    OF_FULL_SCALE.contains(&letters.as_str()).then_some(share)
}

#[cfg(test)]
mod tests {
    use crate::channel::test_channels;

    #[test]
    fn a_sum_is_added_as_it_is_and_a_list_as_a_root_sum_of_squares() {
        for (keys, expected) in [
            ("uncertainty = '0.5 % + 0.1 % FS', full_scale = '7200 kg/h'", 0.007),
            ("uncertainty = '±(0.5 % of reading + 0.1% of full scale)', full_scale = 2", 0.007),
            ("uncertainty = '+- 1e+0 g/s+0.2 %F.S.', full_scale = '2 kg/s'", 0.005),
            ("uncertainty = ['0.1 % + 2 g/s', '0.4 %']", 0.005),
            ("uncertainty = '0.3 %', drift = '0.2 % FS', full_scale = 2", 0.005),
        ] {
            let channels = test_channels(&format!("m = {{ unit = 'kg/s', {keys} }}"));
            assert!((channels[0].own_u95(1.0) - expected).abs() < 1e-12, "{keys}");
        }
    }
}
