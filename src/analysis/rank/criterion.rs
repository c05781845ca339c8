//! The ways to judge a surface. Each compares one product of results at equal values of another.

use crate::base::error::{Error, Result};
use crate::base::units::{Dimension, Measure, Unit};
use crate::results::Quantity;

/// A quantity, and the power to which it enters a product.
pub type Factor = (Quantity, f64);

/// What is held equal while surfaces are compared.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum RankBasis {
    Reynolds,
    PumpingFlux,
    PumpingDensity,
}

impl RankBasis {
    pub fn factors(self) -> &'static [Factor] {
        match self {
            Self::Reynolds => &[(Quantity::ReDh, 1.0)],
            Self::PumpingFlux => &[(Quantity::PumpingFlux, 1.0)],
            Self::PumpingDensity => &[(Quantity::PumpingFlux, 1.0), (Quantity::Compactness, 1.0)],
        }
    }

    /// A positive value of this basis, in SI unless it has a unit.
    pub fn level(self, text: &str) -> Result<(Self, f64)> {
        let measure = Measure::parse(text)?;
        let dimension = measure.unit.dimension;
        let suits = dimension == Dimension::NONE
            || Unit::parse(self.unit()).is_ok_and(|si| si.dimension == dimension);
        match suits && measure.si() > 0.0 {
            true => Ok((self, measure.si())),
            false => Err(Error::input(
                format!("expected a positive {} {}", self.name(), self.unit()).trim_end(),
            )),
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Reynolds => "re_dh",
            Self::PumpingFlux => "pumping_flux",
            Self::PumpingDensity => "pumping_density",
        }
    }

    pub fn unit(self) -> &'static str {
        match self {
            Self::Reynolds => "",
            Self::PumpingFlux => "W/m2",
            Self::PumpingDensity => "W/m3",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Criterion {
    pub name: &'static str,
    pub symbol: &'static str,
    pub unit: &'static str,
    /// What the best surface needs least of, and who proposed the criterion.
    pub aim: &'static str,
    pub factors: &'static [Factor],
    pub basis: RankBasis,
    pub higher_is_better: bool,
}

const LEAST_FLOW_AREA: Criterion = Criterion {
    name: "j_over_f",
    symbol: "j/f",
    unit: "",
    aim: "least flow area (London)",
    factors: &[(Quantity::J, 1.0), (Quantity::F, -1.0)],
    basis: RankBasis::Reynolds,
    higher_is_better: true,
};

/// The first criterion again, for tables that give j′ and not j.
pub const LEAST_FLOW_AREA_BY_J_MOD: Criterion = Criterion {
    symbol: "j′/f",
    factors: &[(Quantity::JMod, 1.0), (Quantity::F, -1.0)],
    ..LEAST_FLOW_AREA
};

pub const CRITERIA: [Criterion; 4] = [
    LEAST_FLOW_AREA,
    Criterion {
        name: "h_mod",
        symbol: "h′",
        unit: "W/(m2 K)",
        aim: "least surface",
        factors: &[(Quantity::HMod, 1.0)],
        basis: RankBasis::PumpingFlux,
        higher_is_better: true,
    },
    Criterion {
        name: "h_mod_per_volume",
        symbol: "h′β",
        unit: "W/(m3 K)",
        aim: "least volume (Cox and Jallouk)",
        factors: &[(Quantity::HMod, 1.0), (Quantity::Compactness, 1.0)],
        basis: RankBasis::PumpingDensity,
        higher_is_better: true,
    },
    Criterion {
        name: "pumping_over_h_mod",
        symbol: "E/(A h′)",
        unit: "K",
        aim: "least pumping for the heat (Kays and Crawford)",
        factors: &[(Quantity::PumpingFlux, 1.0), (Quantity::HMod, -1.0)],
        basis: RankBasis::Reynolds,
        higher_is_better: false,
    },
];

impl Criterion {
    /// Every quantity that it reads; one may come twice.
    pub fn quantities(&self) -> impl Iterator<Item = Quantity> + use<> {
        self.factors.iter().chain(self.basis.factors()).map(|(quantity, _)| *quantity)
    }
}
