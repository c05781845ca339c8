//! Whether a value with an uncertainty lies within its limits, as ILAC G8 and JCGM 106 decide it.

use std::fmt;

use statrs::function::erf::erfc;

use crate::rig::DecisionRule;

/// The worst first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Conformity {
    Fail,
    Untested,
    ConditionalFail,
    ConditionalPass,
    Pass,
}

impl Conformity {
    pub const ALL: [Self; 5] =
        [Self::Fail, Self::Untested, Self::ConditionalFail, Self::ConditionalPass, Self::Pass];

    /// Of a value that lies this `margin` inside its nearer limit.
    pub fn of(margin: f64, u95: f64) -> Self {
        match () {
            () if margin >= u95 => Self::Pass,
            () if margin >= 0.0 => Self::ConditionalPass,
            () if margin >= -u95 => Self::ConditionalFail,
            () => Self::Fail,
        }
    }

    pub fn code(self) -> &'static str {
        ["fail", "untested", "conditional-fail", "conditional-pass", "pass"][self as usize]
    }

    pub fn is_conditional(self) -> bool {
        matches!(self, Self::ConditionalFail | Self::ConditionalPass)
    }

    pub fn satisfies(self, rule: DecisionRule) -> bool {
        self == Self::Pass || self == Self::ConditionalPass && rule == DecisionRule::Simple
    }
}

impl fmt::Display for Conformity {
    /// As a headline has it.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.code().to_uppercase().replace('-', " "))
    }
}

/// The chance that the true value lies within limits that it has these `margins` to.
pub fn probability(margins: impl Iterator<Item = f64>, u95: f64) -> f64 {
    let beyond = |margin: f64| match u95 > 0.0 {
        true => erfc(margin / (u95 / 2.0) / std::f64::consts::SQRT_2) / 2.0,
        false => f64::from(margin < 0.0),
    };
    (1.0 - margins.map(beyond).sum::<f64>()).max(0.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// JCGM 106:2012, 7.3 and 7.4: a can's bursting strength, and an oil's viscosity.
    #[test]
    fn the_probabilities_are_those_of_the_guides_examples() {
        assert!((probability([509.7 - 490.0].into_iter(), 17.2) - 0.989).abs() < 5e-4);
        assert!((probability([13.6 - 12.5, 16.3 - 13.6].into_iter(), 3.6) - 0.66).abs() < 5e-3);
        assert_eq!([0.0, -1e-9].map(|margin| probability([margin].into_iter(), 0.0)), [1.0, 0.0]);
    }

    #[test]
    fn each_boundary_belongs_to_the_better_verdict() {
        let found =
            [2.0, 1.99, 0.0, -0.01, -2.0, -2.01].map(|margin| Conformity::of(margin, 2.0).code());
        assert_eq!(
            found,
            [
                "pass",
                "conditional-pass",
                "conditional-pass",
                "conditional-fail",
                "conditional-fail",
                "fail"
            ]
        );
    }
}
