//! A fluid's name, as a rig file spells it.

use super::Fluid;
use super::glycol::{Glycol, MAX_PERCENT, Solute};
use super::refrigerant::Refrigerant;
use crate::base::text::join_and;

/// A name that is not one of the built-in fluids.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum UnknownFluid {
    #[error("unknown fluid `{0}`")]
    Name(String),
    #[error("`{0}` does not give the glycol's concentration in per cent")]
    NoConcentration(String),
    #[error("there are no data for `{0}`: glycol solutions go from 0 to {MAX_PERCENT} %")]
    Concentration(String),
    #[error(
        "there are no data for `{0}`, which is {1:.1} % by mass: glycol solutions go from 0 to {MAX_PERCENT} %"
    )]
    ConcentrationByVolume(String, f64),
}

impl UnknownFluid {
    /// How to mend the name.
    pub fn help(&self) -> String {
        const OWN: &str = "give constant properties, or `{ table = \"FILE.csv\" }`";
        match self {
            Self::Name(_) => format!(
                "the fluids are water, air, steam, acetone, ethylene-glycol N %, propylene-glycol N %, {}; for any other, {OWN}",
                join_and(Refrigerant::ALL.iter().map(|fluid| fluid.name))
            ),
            Self::NoConcentration(_) => {
                "give the glycol's share by mass, as in \"ethylene-glycol 30 %\", or by volume, as in \"ethylene-glycol 30 vol%\"".to_owned()
            }
            Self::Concentration(_) | Self::ConcentrationByVolume(..) => format!("for a stronger solution, {OWN}"),
        }
    }
}

impl Fluid {
    /// The built-in fluid of this name, whatever its case and spacing.
    pub fn named(name: &str) -> Result<Self, UnknownFluid> {
        let lower = name.trim().to_lowercase();
        let (word, rest) = lower.split_at(lower.find(is_numeric).unwrap_or(lower.len()));
        let word: String = word.chars().filter(|c| c.is_alphabetic()).collect();
        match (word.as_str(), rest) {
            ("water", "") => Ok(Self::Water),
            ("air", "") => Ok(Self::Air),
            ("steam", "") => Ok(Self::Steam),
            ("acetone", "") => Ok(Self::Acetone),
            ("ethyleneglycol", _) => glycol(Solute::Ethylene, rest, name),
            ("propyleneglycol", _) => glycol(Solute::Propylene, rest, name),
            _ => Refrigerant::named(name)
                .map(Self::Refrigerant)
                .ok_or_else(|| UnknownFluid::Name(name.to_owned())),
        }
    }
}

fn is_numeric(c: char) -> bool {
    c.is_ascii_digit() || c == '.'
}

/// The per cent sign is required: a bare 0.3 could mean either 0.3 % or 30 %.
fn glycol(solute: Solute, concentration: &str, name: &str) -> Result<Fluid, UnknownFluid> {
    let unreadable = || UnknownFluid::NoConcentration(name.to_owned());
    let end = concentration.find(|c| !is_numeric(c)).ok_or_else(unreadable)?;
    let (number, unit) = concentration.split_at(end);
    let percent: f64 = number.parse().map_err(|_| unreadable())?;
    if unit.matches('%').count() != 1 {
        return Err(unreadable());
    }
    let basis: String =
        unit.chars().filter(|&c| !(c.is_whitespace() || "%.-/()".contains(c))).collect();
    let glycol = match basis.strip_prefix("by").filter(|rest| !rest.is_empty()).unwrap_or(&basis) {
        "" | "mass" | "weight" | "wt" | "ww" | "mm" => {
            Glycol::new(solute, percent).ok_or_else(|| UnknownFluid::Concentration(name.to_owned()))
        }
        "v" | "vv" | "vol" | "volume" if percent <= 100.0 => Glycol::by_volume(solute, percent)
            .ok_or_else(|| {
                UnknownFluid::ConcentrationByVolume(
                    name.to_owned(),
                    solute.percent_by_mass(percent),
                )
            }),
        _ => Err(unreadable()),
    };
    glycol.map(Fluid::Glycol)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_read_as_people_type_them() {
        for (typed, name) in [
            (" Water ", "water"),
            ("AIR", "air"),
            ("ethylene-glycol 30 %", "ethylene-glycol 30 %"),
            ("Propylene glycol 42.5%", "propylene-glycol 42.5 %"),
        ] {
            assert_eq!(Fluid::named(typed).unwrap().to_string(), name);
        }
    }

    /// Half and half is 1113.2 kg of ethylene glycol, or 1036.1 of propylene glycol, to 998.2 of water.
    #[test]
    fn a_glycol_by_volume_is_shown_with_its_share_of_the_mass() {
        let shown = |name: &str| Fluid::named(name).unwrap().to_string();
        for share in [
            "50 vol%",
            "50 % vol",
            "50% v/v",
            "50 Vol.-%",
            "50 % by volume",
            "50 % (v/v)",
            "50vol %",
        ] {
            let name = format!("ethylene-glycol {share}");
            assert_eq!(shown(&name), "ethylene-glycol 50 vol% (52.7 % by mass)");
        }
        assert_eq!(shown("propylene glycol 50 vol%"), "propylene-glycol 50 vol% (50.9 % by mass)");
        for share in ["50 wt%", "50 % by mass", "50% w/w"] {
            assert_eq!(shown(&format!("ethylene-glycol {share}")), "ethylene-glycol 50 %");
        }
        let error = |name| Fluid::named(name).unwrap_err().to_string();
        assert!(error("ethylene-glycol 60 vol%").contains("is 62.6 % by mass"));
        for name in ["50 vol", "50 mol%", "50 % w/v", "30-50 %", "30,5 vol%", "500 vol%", "50 %%"] {
            let name = format!("ethylene-glycol {name}");
            assert_eq!(Fluid::named(&name), Err(UnknownFluid::NoConcentration(name)));
        }
    }

    #[test]
    fn a_doubtful_name_is_refused() {
        let error = |name| Fluid::named(name).unwrap_err();
        for name in ["oil", "", "water 30 %", "glycol 30 %"] {
            assert_eq!(error(name), UnknownFluid::Name(name.into()));
        }
        for name in ["ethylene-glycol", "ethylene-glycol 0.3"] {
            assert_eq!(error(name), UnknownFluid::NoConcentration(name.into()));
        }
        let strong = "propylene-glycol 80 %";
        assert_eq!(error(strong), UnknownFluid::Concentration(strong.into()));
    }
}
