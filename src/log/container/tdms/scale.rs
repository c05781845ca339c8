//! NI's scales, which make readings of a channel's raw numbers.
//!
//! The properties `NI_Scale[N]_…` describe a chain. Each scale names those that it takes its
//! input from, and the last gives the reading.

use std::collections::HashMap;

use crate::base::polynomial::polynomial;
use crate::base::text::quoted;
use crate::physics::sensor::{Rtd, Thermocouple};

/// The source that stands for the channel's own data.
pub const RAW: u32 = u32::MAX;

const MOST_SCALES: usize = 64;
const CURRENT_EXCITATION: u32 = 10134;
const VOLTAGE_EXCITATION: u32 = 10322;
const THERMOCOUPLES: [(u32, Thermocouple); 8] = [
    (10047, Thermocouple::B),
    (10055, Thermocouple::E),
    (10072, Thermocouple::J),
    (10073, Thermocouple::K),
    (10077, Thermocouple::N),
    (10082, Thermocouple::R),
    (10085, Thermocouple::S),
    (10086, Thermocouple::T),
];

pub enum ScaleProperty {
    Number(f64),
    Text(String),
}

/// The properties of one object that bear on its scales.
#[derive(Default)]
pub struct ScaleProperties {
    by_name: HashMap<String, ScaleProperty>,
    bytes: usize,
}

/// Why a channel's scales cannot be applied.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum ScaleFault {
    #[error("its scale, {}, is of a kind that hxrig does not know", quoted(.0))]
    Unknown(String),
    #[error("its scale has no usable {}", quoted(.0))]
    Lacks(String),
    #[error("the file does not say how its raw numbers are scaled")]
    Unlinked,
}

/// A chain of scales, in the order in which they are worked out.
pub struct ScaleChain {
    steps: Vec<ScaleStep>,
    /// The raw numbers of the latest reading, and then the result of each step.
    values: Vec<f64>,
    /// The place there of the reading.
    result: usize,
}

/// Each `usize` is a place among the chain's values.
enum ScaleStep {
    Polynomial(usize, Vec<f64>),
    /// Points, in the order of their inputs. It is flat beyond its ends.
    Table(usize, Vec<[f64; 2]>),
    /// From µV against ice to °C, and back.
    Temperature(usize, Thermocouple),
    Microvolts(usize, Thermocouple),
    Rtd(usize, Excitation, Rtd),
    /// Steinhart and Hart's three coefficients, and what is taken from the kelvins.
    Thermistor(usize, Excitation, [f64; 3], f64),
    /// The first, times the factor, plus the second.
    Sum(usize, f64, usize),
}

/// How a resistance is made into the volts that were measured.
struct Excitation {
    /// Amperes; or volts, if there is a `divider`, in ohms.
    size: f64,
    divider: Option<f64>,
    /// The ohms of wire that are measured with the sensor.
    leads: f64,
}

impl ScaleProperties {
    pub fn keep(&mut self, name: String, value: ScaleProperty) {
        if name.starts_with("NI_Scal") || name == "NI_Number_Of_Scales" {
            let size = |value: &ScaleProperty| match value {
                ScaleProperty::Number(_) => 0,
                ScaleProperty::Text(text) => text.len(),
            };
            let own = name.len() + size_of::<ScaleProperty>();
            self.bytes += own + size(&value);
            self.bytes -= self.by_name.insert(name, value).map_or(0, |old| own + size(&old));
        }
    }

    /// About the bytes that they take.
    pub fn size(&self) -> usize {
        self.bytes
    }

    fn text(&self, name: &str) -> Option<&str> {
        match self.by_name.get(name)? {
            ScaleProperty::Text(text) => Some(text),
            ScaleProperty::Number(_) => None,
        }
    }

    fn number(&self, name: &str) -> Option<f64> {
        match self.by_name.get(name)? {
            ScaleProperty::Number(number) => Some(*number).filter(|number| number.is_finite()),
            ScaleProperty::Text(_) => None,
        }
    }

    /// Whether they say that the data has had its scales already.
    pub fn are_applied(&self) -> bool {
        self.text("NI_Scaling_Status") == Some("scaled")
    }

    /// The number of the scale that gives the reading, if there are any.
    pub fn last(&self) -> Option<u32> {
        let numbered = |name: &String| {
            name.strip_prefix("NI_Scale[")?.strip_suffix("]_Scale_Type")?.parse().ok()
        };
        match self.number("NI_Number_Of_Scales") {
            Some(count) => (count as u32).checked_sub(1),
            None => self.by_name.keys().filter_map(numbered).max(),
        }
    }
}

impl ScaleChain {
    /// For a channel whose raw numbers are from these `sources`.
    pub fn new(properties: Option<&ScaleProperties>, sources: &[u32]) -> Result<Self, ScaleFault> {
        let none = ScaleProperties::default();
        let properties = properties.unwrap_or(&none);
        let mut links = Linker { properties, sources, steps: Vec::new(), places: HashMap::new() };
        let result = links.place(properties.last().unwrap_or(RAW))?;
        Ok(Self { values: vec![0.0; sources.len()], steps: links.steps, result })
    }

    /// Whether a reading is a raw number as it stands.
    pub fn changes_nothing(&self) -> bool {
        self.steps.is_empty()
    }

    /// NaN if there is none, as for an open thermocouple.
    #[inline]
    pub fn reading(&mut self, raw: &[f64]) -> f64 {
        if self.changes_nothing() {
            return raw[self.result];
        }
        self.values.clear();
        self.values.extend_from_slice(raw);
        for step in &self.steps {
            self.values.push(step.apply(&self.values).unwrap_or(f64::NAN));
        }
        self.values[self.result]
    }
}

impl ScaleStep {
    fn apply(&self, values: &[f64]) -> Option<f64> {
        match self {
            Self::Polynomial(x, terms) => Some(polynomial(terms, values[*x])),
            Self::Table(x, points) => {
                let x = values[*x].clamp(points.first()?[0], points.last()?[0]);
                let above = points.partition_point(|[own, _]| *own < x).max(1);
                let ([x0, y0], [x1, y1]) = (points[above - 1], *points.get(above)?);
                Some(y0 + (y1 - y0) * (x - x0) / (x1 - x0))
            }
            Self::Temperature(x, kind) => kind.temperature(values[*x] / 1e6, 0.0),
            Self::Microvolts(x, kind) => Some(kind.voltage(values[*x], 0.0)? * 1e6),
            Self::Rtd(x, excitation, rtd) => rtd.temperature(excitation.ohms(values[*x])),
            Self::Thermistor(x, excitation, [a, b, c], offset) => {
                let log = excitation.ohms(values[*x]).ln();
                Some(1.0 / (a + b * log + c * log.powi(3)) - offset)
            }
            Self::Sum(left, factor, right) => Some(values[*left] * factor + values[*right]),
        }
    }
}

impl Excitation {
    fn ohms(&self, volts: f64) -> f64 {
        self.divider.map_or(volts / self.size, |ohms| ohms * volts / (self.size - volts))
            - self.leads
    }
}

/// Puts scales in order, each after those that it needs.
struct Linker<'a> {
    properties: &'a ScaleProperties,
    sources: &'a [u32],
    steps: Vec<ScaleStep>,
    /// By scale; none while its own inputs are being found, so that a circle shows.
    places: HashMap<u32, Option<usize>>,
}

/// The properties of one scale.
struct ScaleKeys<'a> {
    properties: &'a ScaleProperties,
    prefix: String,
}

impl Linker<'_> {
    /// Where the result of this scale will be among the chain's values.
    fn place(&mut self, scale: u32) -> Result<usize, ScaleFault> {
        let properties = self.properties;
        let Some(kind) = properties.text(&format!("NI_Scale[{scale}]_Scale_Type")) else {
            return self.sources.iter().position(|own| *own == scale).ok_or(ScaleFault::Unlinked);
        };
        if let Some(known) = self.places.get(&scale) {
            return known.ok_or(ScaleFault::Unlinked);
        }
        if self.places.len() == MOST_SCALES {
            return Err(ScaleFault::Unlinked);
        }
        self.places.insert(scale, None);
        let keys = ScaleKeys { properties, prefix: format!("NI_Scale[{scale}]_{kind}_") };
        let step = self.step(kind, &keys)?;
        self.steps.push(step);
        let place = self.sources.len() + self.steps.len() - 1;
        self.places.insert(scale, Some(place));
        Ok(place)
    }

    fn step(&mut self, kind: &str, keys: &ScaleKeys) -> Result<ScaleStep, ScaleFault> {
        // Some programs write the raw data's number with a sign, as −1.
        let mut input = |key| self.place(keys.number(key).map_or(RAW, |own| own as i64 as u32));
        Ok(match kind {
            "Add" | "Subtract" => ScaleStep::Sum(
                input("Left_Operand_Input_Source")?,
                // NI takes the left from the right.
                if kind == "Add" { 1.0 } else { -1.0 },
                input("Right_Operand_Input_Source")?,
            ),
            _ => keys.step(kind, input("Input_Source")?)?,
        })
    }
}

impl ScaleKeys<'_> {
    /// A scale of one input, `x`.
    fn step(&self, kind: &str, x: usize) -> Result<ScaleStep, ScaleFault> {
        let number = |key| self.number(key);
        Ok(match kind {
            "AdvancedAPI" => ScaleStep::Polynomial(x, vec![0.0, 1.0]),
            "Linear" => ScaleStep::Polynomial(x, vec![number("Y_Intercept")?, number("Slope")?]),
            "Polynomial" => ScaleStep::Polynomial(x, self.list("Coefficients")?),
            "Table" => ScaleStep::Table(x, self.table()?),
            "Thermocouple" => {
                let code = number("Thermocouple_Type")? as u32;
                let found = THERMOCOUPLES.iter().find(|(own, _)| *own == code);
                let (_, kind) = found.ok_or_else(|| self.lacks("Thermocouple_Type"))?;
                match number("Scaling_Direction") {
                    Ok(1.0) => ScaleStep::Microvolts(x, *kind),
                    _ => ScaleStep::Temperature(x, *kind),
                }
            }
            "RTD" => ScaleStep::Rtd(
                x,
                self.excitation(number("Current_Excitation")?, None)?,
                Rtd::new(number("R0_Nominal_Resistance")?, self.coefficients()?),
            ),
            "Thermistor" => {
                let divider = match number("Excitation_Type")? as u32 {
                    CURRENT_EXCITATION => None,
                    VOLTAGE_EXCITATION => Some(number("R1_Reference_Resistance")?),
                    _ => return Err(self.lacks("Excitation_Type")),
                };
                let excitation = self.excitation(number("Excitation_Value")?, divider)?;
                let offset = number("Temperature_Offset")?;
                ScaleStep::Thermistor(x, excitation, self.coefficients()?, offset)
            }
            _ => return Err(ScaleFault::Unknown(kind.into())),
        })
    }

    fn lacks(&self, key: &str) -> ScaleFault {
        ScaleFault::Lacks(format!("{}{key}", self.prefix))
    }

    fn number(&self, key: &str) -> Result<f64, ScaleFault> {
        self.properties.number(&format!("{}{key}", self.prefix)).ok_or_else(|| self.lacks(key))
    }

    fn coefficients(&self) -> Result<[f64; 3], ScaleFault> {
        Ok([self.number("A")?, self.number("B")?, self.number("C")?])
    }

    /// As many as its size says, or else all that there are. There is at least one.
    fn list(&self, key: &str) -> Result<Vec<f64>, ScaleFault> {
        let items = (0..).map(|index: usize| self.number(&format!("{key}[{index}]")));
        let list: Vec<_> = match self.number(&format!("{key}_Size")) {
            Ok(size) => items.take(size as usize).collect::<Result<_, _>>()?,
            Err(_) => items.map_while(Result::ok).collect(),
        };
        if list.is_empty() { Err(self.lacks(key)) } else { Ok(list) }
    }

    fn table(&self) -> Result<Vec<[f64; 2]>, ScaleFault> {
        let (inputs, outputs) = (self.list("Pre_Scaled_Values")?, self.list("Scaled_Values")?);
        let mut points: Vec<_> = inputs.iter().zip(&outputs).map(|(x, y)| [*x, *y]).collect();
        if inputs.first() > inputs.last() {
            points.reverse();
        }
        let is_sound = inputs.len() == outputs.len() && points.is_sorted_by(|a, b| a[0] < b[0]);
        if is_sound && points.len() > 1 { Ok(points) } else { Err(self.lacks("Pre_Scaled_Values")) }
    }

    fn excitation(&self, size: f64, divider: Option<f64>) -> Result<Excitation, ScaleFault> {
        let leads = match (self.number("Resistance_Configuration")?, divider) {
            (3.0, _) => 1.0,
            (2.0, None) => 2.0,
            _ => 0.0,
        };
        Ok(Excitation { size, divider, leads: leads * self.number("Lead_Wire_Resistance")? })
    }
}
