//! How the streams meet, and so how effectiveness follows from NTU.

use std::fmt;

use super::passes::counter_crossflow;
use super::{Side, Sides, relations as relation};
use crate::base::text::counted;
use crate::physics::solve::{rising_root, rising_root_above};

/// The streams' capacity rates, W/K; infinite for one that condenses or boils.
pub type Capacities = Sides<f64>;

impl Capacities {
    pub fn min_side(&self) -> Side {
        if self.hot <= self.cold { Side::Hot } else { Side::Cold }
    }

    /// NaN if either is.
    pub fn min(&self) -> f64 {
        if self.hot.is_nan() { f64::NAN } else { self[self.min_side()] }
    }

    pub fn ratio(&self) -> f64 {
        self.min() / self[self.min_side().other()]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arrangement {
    Counterflow,
    Parallel,
    /// In series, each with an even number of tube passes.
    Shells(u32),
    /// Both streams unmixed.
    Crossflow,
    CrossflowOneMixed(Side),
    CrossflowBothMixed,
    /// A coil whose tubes make `passes`, counter to the air; they must divide the `rows`.
    Rows {
        rows: u32,
        passes: u32,
        tube_side: Side,
    },
    /// A radiator whose `passes` lie side by side, each in fresh air, with both streams unmixed.
    SideBySide {
        passes: u32,
        tube_side: Side,
    },
}

impl Arrangement {
    pub fn effectiveness(self, ntu: f64, capacities: Capacities) -> f64 {
        let (cr, min) = (capacities.ratio(), capacities.min_side());
        match self {
            _ if cr == 0.0 || ntu == 0.0 => relation::one_stream(ntu),
            Self::Counterflow => relation::counterflow(ntu, cr),
            Self::Parallel => relation::parallel(ntu, cr),
            Self::Shells(count) => relation::shells(ntu, cr, count.into()),
            Self::Crossflow => relation::cross_unmixed(ntu, cr),
            Self::CrossflowOneMixed(mixed) if mixed == min => relation::cross_min_mixed(ntu, cr),
            Self::CrossflowOneMixed(_) => relation::cross_max_mixed(ntu, cr),
            Self::CrossflowBothMixed => relation::cross_both_mixed(ntu, cr),
            Self::Rows { rows, passes, tube_side } => {
                let of_air = |n, r| match passes {
                    1 => relation::rows(n, r, rows),
                    _ => counter_crossflow(n, r, rows, passes),
                };
                if tube_side == min { of_air(ntu * cr, 1.0 / cr) / cr } else { of_air(ntu, cr) }
            }
            Self::SideBySide { passes, tube_side } if tube_side == min => {
                relation::side_by_side(ntu * cr, 1.0 / cr, passes) / cr
            }
            Self::SideBySide { passes, .. } => relation::side_by_side(ntu, cr, passes),
        }
    }

    /// The most that any size of exchanger can reach.
    pub fn max_effectiveness(self, capacities: Capacities) -> f64 {
        const ENDLESS: f64 = 1e100;
        let cr = capacities.ratio();
        match self {
            _ if cr == 0.0 => 1.0,
            Self::Counterflow | Self::Crossflow => 1.0,
            Self::CrossflowBothMixed => {
                self.effectiveness(relation::cross_both_mixed_peak(cr), capacities)
            }
            _ => self.effectiveness(ENDLESS, capacities).min(1.0),
        }
    }

    /// The least NTU that gives `effectiveness`; none if no size of exchanger would.
    pub fn ntu(self, effectiveness: f64, capacities: Capacities) -> Option<f64> {
        let (e, cr) = (effectiveness, capacities.ratio());
        if !(cr >= 0.0 && (0.0..self.max_effectiveness(capacities)).contains(&e)) {
            return None;
        }
        let excess = |ntu| self.effectiveness(ntu, capacities) - e;
        // No arrangement does better than counterflow, so its NTU is a lower bound.
        let least = || relation::counterflow_ntu(e, cr);
        let ntu = match self {
            _ if cr == 0.0 || e == 0.0 => relation::one_stream_ntu(e),
            Self::Counterflow => least(),
            Self::Parallel => relation::parallel_ntu(e, cr),
            Self::Shells(count) => relation::shells_ntu(e, cr, count.into()),
            Self::CrossflowOneMixed(mixed) if mixed == capacities.min_side() => {
                relation::cross_min_mixed_ntu(e, cr)
            }
            Self::CrossflowOneMixed(_) => relation::cross_max_mixed_ntu(e, cr),
            Self::CrossflowBothMixed => {
                rising_root(excess, least(), relation::cross_both_mixed_peak(cr))
            }
            Self::Crossflow | Self::Rows { .. } | Self::SideBySide { .. } => {
                rising_root_above(excess, least())?
            }
        };
        ntu.is_finite().then_some(ntu)
    }

    /// Its relation as a textbook prints it, with N for NTU.
    pub fn equation(self, capacities: Capacities) -> &'static str {
        match self {
            _ if capacities.ratio() == 0.0 => "ε = 1 − exp(−N)",
            Self::Counterflow if capacities.ratio() == 1.0 => "ε = N/(1 + N)",
            Self::Counterflow => "ε = (1 − x)/(1 − Cr x), x = exp(−N (1 − Cr))",
            Self::Parallel => "ε = (1 − exp(−N (1 + Cr)))/(1 + Cr)",
            Self::Shells(1) => "ε = 2/(1 + Cr + s coth(N s/2)), s = √(1 + Cr²)",
            Self::Shells(_) => {
                "ε = (z − 1)/(z − Cr), z = ((1 − ε₁ Cr)/(1 − ε₁))ⁿ, ε₁ = 2/(1 + Cr + s coth(N s/2n)), s = √(1 + Cr²), for n shells"
            }
            Self::Crossflow => {
                "ε = Σₖ P(k, N) P(k, Cr N)/(Cr N), P the regularised lower gamma function"
            }
            Self::CrossflowOneMixed(mixed) if mixed == capacities.min_side() => {
                "ε = 1 − exp(−(1 − exp(−Cr N))/Cr)"
            }
            Self::CrossflowOneMixed(_) => "ε = (1 − exp(−Cr (1 − exp(−N))))/Cr",
            Self::CrossflowBothMixed => "1/ε = 1/(1 − exp(−N)) + Cr/(1 − exp(−Cr N)) − 1/N",
            Self::SideBySide { .. } => {
                "ε c_min/C_tube = 1 − (1 − P)ⁿ for n passes, P being the tube fluid's effectiveness in unmixed crossflow with UA/n and C_air/n"
            }
            Self::Rows { passes: 2.., .. } => {
                "cell by cell, with the air unmixed, and the tube fluid mixed between passes"
            }
            Self::Rows { rows: 1, .. } => {
                "ε c_min/C_air = (1 − exp(−K R))/R, K = 1 − exp(−UA/C_air), R = C_air/C_tube"
            }
            Self::Rows { rows: 2, .. } => {
                "ε c_min/C_air = (1 − (1 + R K²) exp(−2 K R))/R, K = 1 − exp(−UA/(2 C_air)), R = C_air/C_tube"
            }
            Self::Rows { .. } => {
                "ε c_min/C_air = (1 − S exp(−n K R)/n)/R, K = 1 − exp(−UA/(n C_air)), R = C_air/C_tube, for n rows, with ESDU 98005's sum S"
            }
        }
    }

    /// The factor F on the LMTD, which is parallel flow's own for parallel flow and else counterflow's.
    pub fn lmtd_factor(self, effectiveness: f64, ntu: f64, capacities: Capacities) -> f64 {
        match self {
            Self::Counterflow | Self::Parallel => 1.0,
            _ if capacities.ratio() == 0.0 => 1.0,
            _ => relation::counterflow_ntu(effectiveness, capacities.ratio()) / ntu,
        }
    }
}

impl fmt::Display for Arrangement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Counterflow => f.write_str("counterflow"),
            Self::Parallel => f.write_str("parallel flow"),
            Self::Shells(count) => write!(f, "{} with even tube passes", counted(count, "shell")),
            Self::Crossflow => f.write_str("crossflow, both unmixed"),
            Self::CrossflowOneMixed(side) => write!(f, "crossflow, {side} mixed"),
            Self::CrossflowBothMixed => f.write_str("crossflow, both mixed"),
            Self::SideBySide { passes, .. } => {
                write!(f, "crossflow in {passes} passes side by side")
            }
            Self::Rows { rows, passes: 1, .. } => {
                write!(f, "crossflow over {}", counted(rows, "row"))
            }
            Self::Rows { rows, passes, .. } => {
                write!(f, "counter-crossflow over {rows} rows in {passes} passes")
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::Arrangement::*;
    use super::*;
    use crate::physics::thermal::log_mean;

    const ALL: [Arrangement; 17] = [
        Counterflow,
        Parallel,
        Shells(1),
        Shells(2),
        Shells(7),
        Crossflow,
        CrossflowOneMixed(Side::Hot),
        CrossflowOneMixed(Side::Cold),
        CrossflowBothMixed,
        Rows { rows: 1, passes: 1, tube_side: Side::Hot },
        Rows { rows: 2, passes: 1, tube_side: Side::Cold },
        Rows { rows: 6, passes: 1, tube_side: Side::Hot },
        Rows { rows: 60, passes: 1, tube_side: Side::Cold },
        Rows { rows: 4, passes: 4, tube_side: Side::Hot },
        Rows { rows: 6, passes: 2, tube_side: Side::Cold },
        SideBySide { passes: 2, tube_side: Side::Hot },
        SideBySide { passes: 5, tube_side: Side::Cold },
    ];

    /// The hot stream has the lesser capacity.
    fn ratio(cr: f64) -> Capacities {
        Capacities { hot: 1.0, cold: 1.0 / cr }
    }

    #[track_caller]
    fn assert_near(found: f64, expected: f64, tolerance: f64) {
        assert!((found - expected).abs() <= tolerance, "{found} is not {expected}");
    }

    /// From the textbook forms, by the Python library `ht`.
    #[test]
    fn each_arrangement_has_its_own_relation() {
        for (arrangement, expected) in [
            (Counterflow, 0.690785),
            (Parallel, 0.596401),
            (Shells(1), 0.638549),
            (Shells(2), 0.676850),
            (Crossflow, 0.659732),
            (CrossflowOneMixed(Side::Hot), 0.651900),
            (CrossflowOneMixed(Side::Cold), 0.643765),
            (CrossflowBothMixed, 0.637683),
        ] {
            assert_near(arrangement.effectiveness(1.5, ratio(0.5)), expected, 1e-6);
        }
    }

    #[test]
    fn coils_agree_with_esdu_98005() {
        let capacities = Capacities { hot: 1.0 / 0.7, cold: 1.0 };
        for (rows, p) in [(1, 0.570058), (2, 0.579931), (4, 0.582423), (6, 0.582885)] {
            assert_near(
                Rows { rows, passes: 1, tube_side: Side::Hot }.effectiveness(1.3, capacities),
                p,
                1e-6,
            );
        }
        let one_row =
            Rows { rows: 1, passes: 1, tube_side: Side::Hot }.effectiveness(1.5, ratio(0.5));
        assert_near(one_row, 0.651900, 1e-6);
    }

    /// Each pass was cut into 80² and 160² cells, in a separate program, and the two answers extrapolated.
    #[test]
    fn passes_side_by_side_agree_with_a_solution_cell_by_cell() {
        for (passes, ua, air, expected) in [
            (2, 1.0, 0.5, 0.7179370),
            (2, 1.5, 1.0, 0.5509205),
            (2, 3.0, 4.0, 0.8842177),
            (3, 2.0, 2.0, 0.7231267),
            (6, 0.8, 0.3, 0.8188803),
        ] {
            for tube_side in Side::BOTH {
                let capacities = Sides::new(|side| if side == tube_side { 1.0 } else { air });
                let ntu = ua / capacities.min();
                let found = SideBySide { passes, tube_side }.effectiveness(ntu, capacities);
                assert_near(found, expected, 1e-6);
            }
        }
    }

    #[test]
    fn the_singular_points_are_smooth() {
        assert_near(
            Counterflow.effectiveness(0.5, Capacities { hot: 1.0 - f64::EPSILON / 2.0, cold: 1.0 }),
            1.0 / 3.0,
            1e-15,
        );
        assert_near(Shells(1).ntu(0.4, ratio(1.0)).unwrap(), 0.7239, 5e-5);
        assert_near(log_mean(60.3 - 30.2, 50.2 - 20.1).unwrap(), 30.1, 1e-12);
        for arrangement in ALL {
            for cr in [0.0, 1e-300, 1e-12] {
                assert_near(arrangement.effectiveness(1.0, ratio(cr)), 0.632_120_558_8, 1e-9);
            }
        }
    }

    #[test]
    fn the_lmtd_factor_agrees_with_bowmans_charts() {
        for (shells, e, f, tolerance) in [
            (1, 4.0 / 7.0, 0.5349, 5e-5),
            (2, 4.0 / 7.0, 0.9209, 5e-5),
            (1, 10.1 / 40.2, 0.981, 5e-4),
        ] {
            let ntu = Shells(shells).ntu(e, ratio(1.0)).unwrap();
            assert_near(Shells(shells).lmtd_factor(e, ntu, ratio(1.0)), f, tolerance);
        }
    }

    #[test]
    fn there_is_no_ntu_past_the_maximum() {
        assert_near(Parallel.max_effectiveness(ratio(1.0)), 0.5, 1e-15);
        assert_near(Shells(1).max_effectiveness(ratio(1.0)), 2.0 - 2f64.sqrt(), 1e-15);
        assert_near(CrossflowBothMixed.max_effectiveness(ratio(1.0)), 0.5645, 1e-4);
        for arrangement in ALL {
            let most = arrangement.max_effectiveness(ratio(0.8));
            for e in [most, 1.02, -0.1, f64::NAN] {
                assert_eq!(arrangement.ntu(e, ratio(0.8)), None, "{arrangement} at {e}");
            }
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn effectiveness_survives_the_round_trip(
            share in prop_oneof![1e-6..0.999, Just(1e-9), Just(0.999_999)],
            cr in prop_oneof![0.0..1.0, Just(0.0), Just(1e-14), Just(1e-7), Just(1.0 - 1e-9), Just(1.0 - f64::EPSILON), Just(1.0)],
        ) {
            for arrangement in ALL {
                let e = share * arrangement.max_effectiveness(ratio(cr));
                let ntu = arrangement.ntu(e, ratio(cr));
                prop_assert!(ntu.is_some_and(|ntu| ntu > 0.0), "{}: {:?}", arrangement, ntu);
                let back = arrangement.effectiveness(ntu.unwrap(), ratio(cr));
                prop_assert!((back / e - 1.0).abs() < 1e-9, "{}: {} came back as {}", arrangement, e, back);
            }
        }
    }
}
