//! One point as a textbook draws it: its two temperature profiles, and its place on the F chart.

use crate::physics::thermal::{Arrangement, Side, Sides};
use crate::results::{Quantity as Q, Values};

/// Both streams' temperatures along an exchanger in which U and the capacity rates are constant.
#[derive(Clone, Copy, Debug)]
pub struct Profile {
    /// At the hot stream's inlet, and at its outlet.
    ends: [Sides<f64>; 2],
}

impl Profile {
    /// Along a parallel exchanger if it is one, and else a counterflow one. None if the temperatures cross.
    pub fn new(values: &Values, arrangement: Arrangement) -> Option<Self> {
        let mut cold = [values.get(Q::TColdOut)?, values.get(Q::TColdIn)?];
        if arrangement == Arrangement::Parallel {
            cold.reverse();
        }
        let ends = [
            Sides { hot: values.get(Q::THotIn)?, cold: cold[0] },
            Sides { hot: values.get(Q::THotOut)?, cold: cold[1] },
        ];
        ends.iter().all(|end| end.hot > end.cold).then_some(Self { ends })
    }

    /// At this `share` of the area, from the hot inlet. The difference changes exponentially.
    pub fn at(&self, share: f64) -> Sides<f64> {
        let [first, last] = self.ends;
        let growth = ((last.hot - last.cold) / (first.hot - first.cold)).ln();
        let heat =
            if growth.abs() < 1e-9 { share } else { (growth * share).exp_m1() / growth.exp_m1() };
        Sides::new(|side| first[side] + heat * (last[side] - first[side]))
    }
}

/// The factor F on the LMTD, against P for each R.
#[derive(Clone, Copy, Debug)]
pub struct FactorChart {
    pub arrangement: Arrangement,
    /// The stream whose change of temperature P is.
    pub side: Side,
}

impl FactorChart {
    /// None for an arrangement whose F is always one.
    pub fn new(arrangement: Arrangement, side: Side) -> Option<Self> {
        (![Arrangement::Counterflow, Arrangement::Parallel].contains(&arrangement))
            .then_some(Self { arrangement, side })
    }

    /// A point's P and R, from its balanced duty; none if a stream stays at one temperature.
    pub fn place(&self, values: &Values) -> Option<[f64; 2]> {
        let change = Sides {
            hot: values.get(Q::THotIn)? - values.get(Q::THotOut)?,
            cold: values.get(Q::TColdOut)? - values.get(Q::TColdIn)?,
        };
        let (effectiveness, ratio) =
            (values.get(Q::Effectiveness)?, values.get(Q::CRatio).filter(|ratio| *ratio > 0.0)?);
        let rate = |duty, side: Side| {
            values.get(duty).or(values.get(Q::Q)).map(|duty| duty / change[side])
        };
        let rates = Sides { hot: rate(Q::QHot, Side::Hot)?, cold: rate(Q::QCold, Side::Cold)? };
        Some(if rates.min_side() == self.side {
            [effectiveness, ratio]
        } else {
            [effectiveness * ratio, ratio.recip()]
        })
    }

    /// F at this P and R; NaN beyond what the arrangement can reach.
    pub fn factor(&self, p: f64, r: f64) -> f64 {
        let capacities = Sides::new(|side| if side == self.side { r } else { 1.0 });
        let effectiveness = p * r.max(1.0);
        let ntu = self.arrangement.ntu(effectiveness, capacities);
        ntu.map_or(f64::NAN, |ntu| self.arrangement.lmtd_factor(effectiveness, ntu, capacities))
    }

    /// The greatest P that can be reached at this R.
    pub fn reach(&self, r: f64) -> f64 {
        self.arrangement
            .max_effectiveness(Sides::new(|side| if side == self.side { r } else { 1.0 }))
            / r.max(1.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn values(all: &[(Q, f64)]) -> Values {
        let mut values = Values::default();
        all.iter().for_each(|&(quantity, value)| values.set(quantity, value));
        values
    }

    /// Against stepping both streams' balances along the area, with UA = C_hot = C_cold/2.
    #[test]
    fn the_profiles_are_those_of_the_energy_balance() {
        for (arrangement, way) in [(Arrangement::Parallel, 1.0), (Arrangement::Counterflow, -1.0)] {
            let mut path = vec![Sides { hot: 100.0, cold: 50.0_f64 }];
            for step in 0..100_000 {
                let Sides { hot, cold } = path[step];
                let heat = (hot - cold) / 1e5;
                path.push(Sides { hot: hot - heat, cold: cold + way * heat / 2.0 });
            }
            let (last, quarter) = (path[100_000], path[25_000]);
            let cold = [(Q::TColdIn, last.cold.min(50.0)), (Q::TColdOut, last.cold.max(50.0))];
            let ends = values(&[(Q::THotIn, 100.0), (Q::THotOut, last.hot), cold[0], cold[1]]);
            let found = Profile::new(&ends, arrangement).unwrap().at(0.25);
            assert!(
                (found.hot - quarter.hot).abs() < 1e-3 && (found.cold - quarter.cold).abs() < 1e-3,
                "{found:?}"
            );
        }
    }

    /// Against Bowman, Mueller and Nagle's closed form for one shell, with the cold stream in the tubes.
    #[test]
    fn a_point_lies_on_its_curve_of_the_f_chart() {
        let chart = FactorChart::new(Arrangement::Shells(1), Side::Cold).unwrap();
        let ends =
            [(Q::THotIn, 120.0), (Q::THotOut, 70.0), (Q::TColdIn, 20.0), (Q::TColdOut, 45.0)];
        let point = values(
            &[&ends[..], &[(Q::Q, 1.0), (Q::Effectiveness, 0.5), (Q::CRatio, 0.5)]].concat(),
        );
        assert_eq!(chart.place(&point), Some([0.25, 2.0]));
        for (p, r) in [(0.25, 2.0), (0.6, 0.5_f64)] {
            let s = r.hypot(1.0);
            let bowman = s * ((1.0 - p) / (1.0 - p * r)).ln()
                / (r - 1.0)
                / ((2.0 - p * (r + 1.0 - s)) / (2.0 - p * (r + 1.0 + s))).ln();
            assert!((chart.factor(p, r) - bowman).abs() < 1e-9);
            assert!((chart.reach(r) - 2.0 / (1.0 + r + s)).abs() < 1e-9);
        }
    }
}
