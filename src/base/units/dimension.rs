//! What kind of thing a unit measures.

use crate::base::text::join_or;

/// The exponents of mass, length, time, temperature and electric current.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Dimension([i16; 5], Reckoned);

/// The state in which a volume of gas is reckoned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Reckoned {
    AsItIs,
    /// At 0 °C and 1 atm.
    Normal,
    /// In a state that the meter's maker has chosen.
    Standard,
}

macro_rules! dimensions {
    ($($name:ident = $exponents:expr, $words:literal, $example:literal;)*) => {
        impl Dimension {
            $(pub const $name: Self = Self($exponents, Reckoned::AsItIs);)*

            /// Its name in a sentence, and a unit that it is often given in.
            fn words(self) -> (&'static str, &'static str) {
                match self {
                    $(Self::$name => ($words, $example),)*
                    Self::NORMAL_FLOW => ("a standard flow at 0 °C", "Nm3/h"),
                    Self::STANDARD_FLOW => ("a standard flow", "slpm"),
                    _ => ("another kind of quantity", ""),
                }
            }
        }
    };
}

dimensions! {
    NONE = [0, 0, 0, 0, 0], "a plain number", "%";
    MASS = [1, 0, 0, 0, 0], "a mass", "kg";
    LENGTH = [0, 1, 0, 0, 0], "a length", "mm";
    TIME = [0, 0, 1, 0, 0], "a time", "s";
    TEMPERATURE = [0, 0, 0, 1, 0], "a temperature", "degC";
    CURRENT = [0, 0, 0, 0, 1], "a current", "mA";
    AREA = [0, 2, 0, 0, 0], "an area", "m2";
    VOLUME = [0, 3, 0, 0, 0], "a volume", "L";
    PER_LENGTH = [0, -1, 0, 0, 0], "a count per length", "/m";
    FREQUENCY = [0, 0, -1, 0, 0], "a frequency", "Hz";
    VELOCITY = [0, 1, -1, 0, 0], "a velocity", "m/s";
    MASS_FLOW = [1, 0, -1, 0, 0], "a mass flow", "kg/s";
    VOLUME_FLOW = [0, 3, -1, 0, 0], "a volume flow", "L/min";
    FORCE = [1, 1, -2, 0, 0], "a force", "N";
    PRESSURE = [1, -1, -2, 0, 0], "a pressure", "kPa";
    ENERGY = [1, 2, -2, 0, 0], "an energy", "J";
    POWER = [1, 2, -3, 0, 0], "a power", "W";
    DENSITY = [1, -3, 0, 0, 0], "a density", "kg/m3";
    VISCOSITY = [1, -1, -1, 0, 0], "a dynamic viscosity", "Pa s";
    KINEMATIC_VISCOSITY = [0, 2, -1, 0, 0], "a kinematic viscosity", "cSt";
    CONDUCTIVITY = [1, 1, -3, -1, 0], "a thermal conductivity", "W/(m K)";
    HEAT_CAPACITY = [0, 2, -2, -1, 0], "a specific heat capacity", "J/(kg K)";
    CONDUCTANCE = [1, 2, -3, -1, 0], "a thermal conductance", "W/K";
    COEFFICIENT = [1, 0, -3, -1, 0], "a heat transfer coefficient", "W/(m2 K)";
    FOULING = [-1, 0, 3, 1, 0], "a fouling resistance", "m2 K/W";
    VOLTAGE = [1, 2, -3, 0, -1], "a voltage", "mV";
    RESISTANCE = [1, 2, -3, 0, -2], "an electrical resistance", "ohm";
}

impl Dimension {
    pub const NORMAL_FLOW: Self = Self(Self::VOLUME_FLOW.0, Reckoned::Normal);
    pub const STANDARD_FLOW: Self = Self(Self::VOLUME_FLOW.0, Reckoned::Standard);

    /// Of a mass or of any kind of volume.
    pub fn is_flow(self) -> bool {
        matches!(self, Self::MASS_FLOW | Self::VOLUME_FLOW) || self.is_standard_flow()
    }

    /// Whether it is a flow of gas by the volume that it would have in a fixed state.
    pub fn is_standard_flow(self) -> bool {
        self.1 != Reckoned::AsItIs
    }

    /// "a mass flow or a volume flow". A standard flow is one of the latter.
    pub fn any_of(all: &[Self]) -> String {
        join_or(
            all.iter()
                .filter(|own| all.len() == 1 || !own.is_standard_flow())
                .map(|own| own.described()),
        )
    }

    /// "a mass flow".
    pub fn described(self) -> &'static str {
        self.words().0
    }

    /// A unit to show in an example.
    pub fn example(self) -> &'static str {
        self.words().1
    }

    /// The unit that hxrig calculates in; empty for a plain number.
    pub fn si_unit(self) -> &'static str {
        match self {
            Self::NONE => "",
            Self::LENGTH => "m",
            Self::PER_LENGTH => "1/m",
            Self::VOLUME => "m3",
            Self::VOLUME_FLOW => "m3/s",
            Self::NORMAL_FLOW => "Nm3/s",
            Self::STANDARD_FLOW => "Sm3/s",
            Self::PRESSURE => "Pa",
            Self::KINEMATIC_VISCOSITY => "m2/s",
            Self::CURRENT => "A",
            Self::VOLTAGE => "V",
            _ => self.example(),
        }
    }

    /// Whether it is a sensor's raw signal rather than what the sensor measures.
    pub fn is_electrical(self) -> bool {
        self.0[4] != 0
    }

    /// This times `other` to the `power`.
    pub(super) fn times(self, other: Self, power: i16) -> Self {
        let exponent = |i: usize| self.0[i].saturating_add(other.0[i].saturating_mul(power));
        Self(std::array::from_fn(exponent), Reckoned::AsItIs)
    }
}
