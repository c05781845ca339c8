//! Banks of tubes that are bare, or have circular fins. Re is on the tube's outside diameter, in the narrowest gap.
//!
//! The original papers were not available. The films, the row factors and ESDU's drop are as the Python library
//! `ht` gives them, but for its exponent of 0.05 in line from Re 100 to 1000, which is a misprint for 0.5.

use super::{FinFamily, Model, Range, V};
use crate::physics::thermal::tube::{Correlated, by};

pub static BANKS: [&BankCorrelation; 2] = [&ZUKAUSKAS, &BRIGGS_YOUNG];

#[derive(Debug)]
pub struct BankCorrelation {
    pub model: Model,
    /// The pressure drop is another author's, and has its own range.
    pub drop_model: Model,
    pub fins: FinFamily,
    pub covers_inline: bool,
    /// Whether a liquid's film is corrected by its Prandtl number at the wall.
    pub feels_wall_prandtl: bool,
    /// On the tube's outside diameter.
    pub nusselt: fn(&BankSymbols, BankFlow) -> Correlated,
    /// The whole bank's pressure drop at this Re, in dynamic pressures G²/2ρ.
    pub loss: fn(&BankSymbols, f64) -> Correlated,
}

/// A bank in the symbols of the papers.
#[derive(Clone, Copy, Debug)]
pub struct BankSymbols {
    pub rows: u32,
    pub staggered: bool,
    /// The tube's outside diameter, and the transverse and longitudinal pitches.
    pub d: f64,
    pub pt: f64,
    pub pl: f64,
    /// The fins' pitch, height and thickness; NaN on bare tubes.
    pub fp: f64,
    pub height: f64,
    pub thickness: f64,
    pub sigma: f64,
    /// The outside area over that of the bare tubes.
    pub finning: f64,
}

#[derive(Clone, Copy, Debug)]
pub struct BankFlow {
    pub re: f64,
    pub pr: f64,
    /// The Prandtl number of the bulk over that at the wall; 1 for a gas.
    pub prandtl_ratio: f64,
}

impl BankSymbols {
    /// What the ranges are stated in.
    pub fn variables(&self, re: f64, pr: f64) -> [(V, f64); 10] {
        [
            (V::ReCollar, re),
            (V::PrShell, pr),
            (V::Rows, self.rows.into()),
            (V::TubeOd, self.d),
            (V::TransversePitch, self.pt),
            (V::TransverseRatio, self.pt / self.d),
            (V::FinPitch, self.fp),
            (V::FinHeight, self.height),
            (V::FinThickness, self.thickness),
            (V::FinDiameterRatio, 1.0 + 2.0 * self.height / self.d),
        ]
    }
}

static ZUKAUSKAS: BankCorrelation = BankCorrelation {
    model: Model {
        name: "zukauskas",
        source: "Zukauskas (1972), with Jakob's (1938) Δp",
        // His least Pr, 0.7, is air's to one digit.
        ranges: &[Range(V::ReCollar, 10.0, 2e6), Range(V::PrShell, 0.65, 500.0)],
    },
    drop_model: Model {
        name: "Jakob's pressure drop",
        source: "Jakob (1938)",
        ranges: &[Range(V::ReCollar, 2000.0, 40e3), Range(V::TransverseRatio, 1.25, 3.0)],
    },
    fins: FinFamily::Bare,
    covers_inline: true,
    feels_wall_prandtl: true,
    nusselt: zukauskas,
    loss: jakob,
};

static BRIGGS_YOUNG: BankCorrelation = BankCorrelation {
    model: Model {
        name: "briggs-young",
        source: "Briggs and Young (1963), with ESDU's (1986) Δp",
        ranges: &[
            Range(V::ReCollar, 1000.0, 18e3),
            Range(V::TubeOd, 11.13, 40.89),
            Range(V::FinHeight, 1.42, 16.57),
            Range(V::FinThickness, 0.33, 2.02),
            Range(V::FinPitch, 1.3, 4.06),
            Range(V::TransversePitch, 24.49, 111.0),
            // It has no factor for the weaker film of the first rows.
            Range(V::Rows, 4.0, f64::INFINITY),
        ],
    },
    drop_model: Model {
        name: "ESDU's pressure drop",
        source: "ESDU (1986)",
        ranges: &[
            Range(V::ReCollar, 5000.0, 50e3),
            Range(V::TubeOd, 9.52, 50.8),
            Range(V::FinHeight, 8.47, 15.88),
            Range(V::FinPitch, 2.31, 6.35),
            Range(V::FinDiameterRatio, 1.2, 2.4),
        ],
    },
    fins: FinFamily::Circular,
    covers_inline: false,
    feels_wall_prandtl: false,
    nusselt: briggs_young,
    loss: esdu,
};

/// The mean film of 1 to 19 rows, over that of a deep bank.
type RowFactors = [f64; 19];

const ROWS_INLINE: RowFactors = [
    0.6768, 0.8089, 0.8687, 0.9054, 0.9303, 0.9465, 0.9569, 0.9647, 0.9712, 0.9766, 0.9811, 0.9847,
    0.9877, 0.99, 0.992, 0.9937, 0.9953, 0.9969, 0.9986,
];
const ROWS_STAGGERED_SLOW: RowFactors = [
    0.8295, 0.8792, 0.9151, 0.9402, 0.957, 0.9677, 0.9745, 0.9785, 0.9808, 0.9823, 0.9838, 0.9855,
    0.9873, 0.9891, 0.991, 0.9929, 0.9948, 0.9967, 0.9987,
];
const ROWS_STAGGERED: RowFactors = [
    0.6273, 0.7689, 0.8473, 0.8942, 0.9254, 0.945, 0.957, 0.9652, 0.9716, 0.9765, 0.9803, 0.9834,
    0.9862, 0.989, 0.9918, 0.9943, 0.9965, 0.998, 0.9986,
];

/// One of Zukauskas's ranges of Re.
struct Band {
    up_to: f64,
    /// C, from Pt/Pl.
    constant: fn(f64) -> f64,
    exponent: f64,
    rows: &'static RowFactors,
    equation: &'static str,
}

macro_rules! band {
    ($up_to:expr, $constant:expr, $exponent:literal, $rows:expr, $written:literal) => {
        Band {
            up_to: $up_to,
            constant: $constant,
            exponent: $exponent,
            rows: &$rows,
            equation: concat!(
                "Zukauskas: ",
                $written,
                " Re^",
                $exponent,
                " Pr^0.36, times his factor for the rows, and (Pr/Prw)^0.25 for a liquid"
            ),
        }
    };
}

const INLINE: [Band; 4] = [
    band!(100.0, |_| 0.9, 0.4, ROWS_INLINE, "0.9"),
    band!(1000.0, |_| 0.52, 0.5, ROWS_INLINE, "0.52"),
    band!(2e5, |_| 0.27, 0.63, ROWS_INLINE, "0.27"),
    band!(f64::INFINITY, |_| 0.033, 0.8, ROWS_INLINE, "0.033"),
];

/// He gives 0.40 from Pt/Pl = 2. The lesser of the two is within 0.6 % of that rule, and has no step.
const STAGGERED: [Band; 4] = [
    band!(500.0, |_| 1.04, 0.4, ROWS_STAGGERED_SLOW, "1.04"),
    band!(1000.0, |_| 0.71, 0.5, ROWS_STAGGERED_SLOW, "0.71"),
    band!(
        2e5,
        |r| (0.35 * r.powf(0.2)).min(0.4),
        0.6,
        ROWS_STAGGERED,
        "min(0.35 (Pt/Pl)^0.2, 0.4)"
    ),
    band!(f64::INFINITY, |r| 0.031 * r.powf(0.2), 0.8, ROWS_STAGGERED, "0.031 (Pt/Pl)^0.2"),
];

/// His bands differ by up to a quarter where they meet, so each passes into the next over this ratio either way.
const BLEND: f64 = 1.25;

fn zukauskas(bank: &BankSymbols, BankFlow { re, pr, prandtl_ratio }: BankFlow) -> Correlated {
    let bands = if bank.staggered { &STAGGERED } else { &INLINE };
    let of_fluid = pr.powf(0.36) * prandtl_ratio.powf(0.25);
    let nusselt = |band: &Band| {
        let of_rows = (1..).zip(band.rows).find(|&(rows, _)| rows == bank.rows);
        (band.constant)(bank.pt / bank.pl)
            * re.powf(band.exponent)
            * of_fluid
            * of_rows.map_or(1.0, |(_, &factor)| factor)
    };
    let place = bands.iter().position(|band| re < BLEND * band.up_to).unwrap_or(0);
    let band = &bands[place];
    match bands.get(place + 1).filter(|_| BLEND * re > band.up_to) {
        None => by(band.equation, nusselt(band)),
        Some(next) => {
            let share = (BLEND * re / band.up_to).ln() / (2.0 * BLEND.ln());
            by(
                "Zukauskas, between two of his bands: weighted by ln Re, from 0.8 to 1.25 times the Re at which they meet",
                (1.0 - share) * nusselt(band) + share * nusselt(next),
            )
        }
    }
}

fn jakob(bank: &BankSymbols, re: f64) -> Correlated {
    let (gap, along, rows) = (bank.pt / bank.d - 1.0, bank.pl / bank.d, f64::from(bank.rows));
    match bank.staggered {
        true => by(
            "Jakob: 4 rows (0.25 + 0.118/(Pt/D − 1)^1.08) Re^−0.16",
            4.0 * rows * (0.25 + 0.118 / gap.powf(1.08)) * re.powf(-0.16),
        ),
        false => by(
            "Jakob: 4 rows (0.044 + 0.08 (Pl/D)/(Pt/D − 1)^(0.43 + 1.13 D/Pl)) Re^−0.15",
            4.0 * rows * (0.044 + 0.08 * along / gap.powf(0.43 + 1.13 / along)) * re.powf(-0.15),
        ),
    }
}

fn briggs_young(bank: &BankSymbols, BankFlow { re, pr, .. }: BankFlow) -> Correlated {
    let gap = bank.fp - bank.thickness;
    by(
        "Briggs and Young: 0.134 Re^0.681 Pr^(1/3) (s/fin_height)^0.2 (s/fin_thickness)^0.1134, s = fin_pitch − fin_thickness",
        0.134
            * re.powf(0.681)
            * pr.cbrt()
            * (gap / bank.height).powf(0.2)
            * (gap / bank.thickness).powf(0.1134),
    )
}

fn esdu(bank: &BankSymbols, re: f64) -> Correlated {
    let per_row = 4.567
        * re.powf(-0.242)
        * bank.finning.powf(0.504)
        * (bank.pt / bank.d).powf(-0.376)
        * (bank.pl / bank.d).powf(-0.546);
    by(
        "ESDU: 1 + sigma² + 4.567 rows Re^−0.242 (area/bare area)^0.504 (Pt/D)^−0.376 (Pl/D)^−0.546",
        1.0 + bank.sigma.powi(2) + f64::from(bank.rows) * per_row,
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    fn bare(rows: u32, staggered: bool) -> BankSymbols {
        let [fp, height, thickness] = [f64::NAN; 3];
        let (d, pt, pl) = (0.016, 0.032, 0.028);
        BankSymbols { rows, staggered, d, pt, pl, fp, height, thickness, sigma: 0.5, finning: 1.0 }
    }

    fn nusselt(bank: &BankSymbols, re: f64) -> f64 {
        zukauskas(bank, BankFlow { re, pr: 7.0, prandtl_ratio: 1.0 }).value
    }

    /// The example of `ht`, and the same with a wall at Pr 3.5.
    #[test]
    fn zukauskas_agrees_with_another_implementation() {
        let bank = bare(10, false);
        for (prandtl_ratio, expected) in [(1.0, 175.920_228), (2.0, 209.205_586)] {
            let found = zukauskas(&bank, BankFlow { re: 1e4, pr: 7.0, prandtl_ratio }).value;
            assert!((found / expected - 1.0).abs() < 1e-7, "{found}");
        }
    }

    #[test]
    fn zukauskas_has_no_step_at_any_reynolds_number() {
        for bank in [bare(1, true), bare(1, false), bare(30, true), bare(30, false)] {
            for re in (0..15_000).map(|step| 1.001_f64.powi(step)) {
                let slope = (nusselt(&bank, 1.001 * re) / nusselt(&bank, re)).ln() / 1.001_f64.ln();
                assert!((-0.2..1.2).contains(&slope), "{slope} at {re} in {bank:?}");
            }
        }
    }
}
