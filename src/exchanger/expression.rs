//! A user's formula whose names are known: results, channels, properties and dimensions.

use crate::base::formula::{Formula, Mistake, Name, PROPERTIES};
use crate::channel::ChannelId;
use crate::physics::fluid::Properties;
use crate::physics::thermal::Side;
use crate::results::{Note, PointColumn, Quantity};
use crate::stream::Flows;

#[derive(Clone, Debug)]
pub struct Expression {
    pub formula: Formula,
    /// One for each of the formula's names.
    operands: Vec<Operand>,
}

/// What a name stands for.
#[derive(Clone, Debug)]
pub enum Operand {
    Result(Quantity),
    Uncertainty(Quantity),
    /// A model's value over the measured one, less one.
    Deviation {
        measured: Quantity,
        predicted: Quantity,
    },
    /// Its mean, in its own unit.
    Channel(ChannelId),
    Column(PointColumn),
    /// At this temperature, or else at the stream's mean state.
    Property(FluidProperty, Option<Box<Expression>>),
    /// A number of `[exchanger]`, or one that follows from them; and the result of that name, if there is one.
    Dimension(String, Option<Quantity>),
    DutyPerSpan,
    /// Of a refrigerant, at saturation.
    SurfaceTension(Side),
    Published(PublishedTerm),
}

/// What the exchanger's published model gives.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum PublishedTerm {
    /// A film's resistance.
    Film(Side),
    Drop(Side),
    /// The resistance of both sides' stated fouling.
    Fouling,
}

#[derive(Clone, Copy, Debug)]
pub struct FluidProperty {
    /// Its place among [`PROPERTIES`].
    index: usize,
    pub side: Side,
}

/// What gives each operand its value, but for the properties. NaN if there is none.
pub type Lookup<'a> = &'a dyn Fn(&Operand) -> f64;

pub const DUTY_PER_SPAN: &str = "q_per_itd";

impl PublishedTerm {
    const ALL: [Self; 5] = [
        Self::Film(Side::Hot),
        Self::Film(Side::Cold),
        Self::Drop(Side::Hot),
        Self::Drop(Side::Cold),
        Self::Fouling,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Film(side) => side.pick("r_hot", "r_cold"),
            Self::Drop(side) => side.pick("dp_hot_base", "dp_cold_base"),
            Self::Fouling => "r_fouling",
        }
    }
}

impl FluidProperty {
    fn named(name: &str) -> Option<Self> {
        let (symbol, side) = name.split_once('_')?;
        let side = Side::BOTH.into_iter().find(|known| known.name() == side)?;
        Some(Self { index: PROPERTIES.iter().position(|&known| known == symbol)?, side })
    }

    fn of(self, all: Properties) -> f64 {
        [all.density, all.heat_capacity, all.viscosity, all.conductivity, all.prandtl()][self.index]
    }

    fn unit(self) -> &'static str {
        ["kg/m3", "J/(kg K)", "Pa s", "W/(m K)", ""][self.index]
    }

    fn value(self, temperature: Option<f64>, flows: &Flows, notes: &mut Vec<Note>) -> f64 {
        let (side, flow) = (self.side, &flows[self.side]);
        let value = match temperature {
            // A side that condenses or boils has no one mean state.
            None if !flow.inlet.has_capacity() => f64::NAN,
            None => self.of(flow.properties),
            Some(t) if !t.is_finite() => return f64::NAN,
            Some(t) => {
                notes.extend(flow.inlet.beyond_properties(t));
                self.of(flow.inlet.fluid.properties(flow.inlet.state(t)))
            }
        };
        if value.is_nan() && flow.mean_temperature().is_finite() {
            notes.push(Note::NoProperty { side, name: PROPERTIES[self.index] });
        }
        value
    }
}

impl Operand {
    /// One that any two sides have, whatever the rig measures.
    pub fn of_flows(name: &str) -> Option<Self> {
        let published = PublishedTerm::ALL.into_iter().find(|term| term.name() == name);
        let property = FluidProperty::named(name).map(|property| Self::Property(property, None));
        property
            .or(published.map(Self::Published))
            .or(Side::BOTH
                .into_iter()
                .find(|side| name.strip_prefix("sigma_") == Some(side.name()))
                .map(Self::SurfaceTension))
            .or((name == DUTY_PER_SPAN).then_some(Self::DutyPerSpan))
    }

    pub fn dimension(name: &str) -> Self {
        Self::Dimension(name.into(), Quantity::named(name))
    }

    /// Its name, if it is a dimension.
    pub fn as_dimension(&self) -> Option<&str> {
        if let Self::Dimension(name, _) = self { Some(name) } else { None }
    }

    /// None for a channel or a dimension, whose unit the rig settles.
    pub fn unit(&self) -> Option<&'static str> {
        Some(match self {
            Self::Result(quantity) => quantity.unit(),
            Self::Uncertainty(quantity) => quantity.u95_unit(),
            Self::Deviation { .. } => "",
            Self::Column(column) => column.unit(),
            Self::Property(property, _) => property.unit(),
            Self::DutyPerSpan => "W/K",
            Self::SurfaceTension(_) => "N/m",
            Self::Published(PublishedTerm::Drop(_)) => "Pa",
            Self::Published(_) => "K/W",
            Self::Channel(_) | Self::Dimension(..) => return None,
        })
    }
}

impl Expression {
    /// `resolve` says what each plain name stands for.
    pub fn new(
        formula: Formula,
        resolve: &mut dyn FnMut(&Name) -> Result<Operand, Mistake>,
    ) -> Result<Self, Mistake> {
        let mut operands = Vec::new();
        for name in formula.names() {
            let call = name
                .call
                .as_ref()
                .and_then(|call| Some((FluidProperty::named(&call.function)?, call)));
            operands.push(match call {
                Some((property, call)) => Operand::Property(
                    property,
                    Some(Box::new(Self::new(call.temperature.clone(), resolve)?)),
                ),
                None => resolve(name)?,
            });
        }
        Ok(Self { formula, operands })
    }

    /// All that it names, inside a property's brackets too.
    pub fn operands(&self) -> Vec<&Operand> {
        let mut all = Vec::new();
        for operand in &self.operands {
            all.push(operand);
            if let Operand::Property(_, Some(temperature)) = operand {
                all.extend(temperature.operands());
            }
        }
        all
    }

    /// The operand that it is, if it is no more than one.
    pub fn as_operand(&self) -> Option<&Operand> {
        self.operands.first().filter(|_| self.formula.is_atom())
    }

    /// None if an operand has no value, since a power of zero would make one of that.
    pub fn value(&self, flows: &Flows, lookup: Lookup, notes: &mut Vec<Note>) -> Option<f64> {
        let value = |operand: &Operand| match operand {
            Operand::Property(property, at) => {
                let temperature =
                    at.as_ref().map(|at| at.value(flows, lookup, notes).unwrap_or(f64::NAN));
                property.value(temperature, flows, notes)
            }
            &Operand::SurfaceTension(side) => flows[side].saturated().map_or_else(
                || {
                    notes.push(Note::NoProperty { side, name: "sigma" });
                    f64::NAN
                },
                |both| both.surface_tension,
            ),
            _ => lookup(operand),
        };
        let values: Vec<_> = self.operands.iter().map(value).collect();
        values.iter().all(|value| value.is_finite()).then(|| self.formula.value(&values))
    }
}
