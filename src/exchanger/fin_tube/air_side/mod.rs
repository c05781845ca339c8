//! Published correlations for a coil's air side. They predict j, not j′, from Re on the fin collar.

mod kim_1997;
mod mcquiston_1978;
mod rich_1973;
mod wang_1997_wavy;
mod wang_1999_louver;
mod wang_1999_wavy;
mod wang_2000_plain;

use std::f64::consts::PI;

use super::coil::{Coil, FinType};
use crate::base::error::Result;
use crate::base::keys::Field;
use crate::base::text::{join_or, quoted, significant};
use crate::exchanger::model::{Model, Range, RangeVariable as V};
use crate::exchanger::tubes::geometry::Surfaces;
use crate::results::{Flag, Worksheet};

/// For each type of fin, the default comes first.
pub static ALL: [&AirCorrelation; 7] = [
    &wang_1999_wavy::CORRELATION,
    &wang_1997_wavy::CORRELATION,
    &kim_1997::CORRELATION,
    &wang_1999_louver::CORRELATION,
    &wang_2000_plain::CORRELATION,
    &mcquiston_1978::CORRELATION,
    &rich_1973::CORRELATION,
];

#[derive(Debug)]
pub struct AirCorrelation {
    pub model: Model,
    fins: FinFamily,
    factors: fn(&CoilSymbols, f64) -> ColburnFanning,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum FinFamily {
    Plain,
    Wavy,
    Louvered,
}

/// Colburn's and Fanning's factors; NaN for one that the correlation does not give.
#[derive(Clone, Copy, Debug)]
pub struct ColburnFanning {
    pub j: f64,
    pub f: f64,
}

/// A coil in the symbols of the papers.
pub struct CoilSymbols {
    /// Rows.
    n: f64,
    /// The diameters of the tube, its collar and the air's passage.
    d_o: f64,
    dc: f64,
    dh: f64,
    /// The transverse, longitudinal and fin pitches, and the gap between fins.
    pt: f64,
    pl: f64,
    fp: f64,
    gap: f64,
    /// A wave's depth and half length, and a louver's height and pitch; NaN on other fins.
    pd: f64,
    xf: f64,
    lh: f64,
    lp: f64,
    sigma: f64,
    /// The outside area over that of the bare tubes.
    finning: f64,
    fin_share: f64,
}

impl CoilSymbols {
    pub fn new(coil: &Coil, surfaces: &Surfaces, sigma: f64) -> Self {
        let [pd, xf, lh, lp] = match coil.fin_type {
            FinType::Wavy(wave) => [wave.depth, wave.half_length, f64::NAN, f64::NAN],
            FinType::Louvered(Some(louver)) => [f64::NAN, f64::NAN, louver.height, louver.pitch],
            _ => [f64::NAN; 4],
        };
        Self {
            n: coil.rows.into(),
            d_o: coil.tube.outer,
            dc: coil.collar(),
            dh: surfaces.shell_diameter,
            pt: coil.transverse_pitch,
            pl: coil.longitudinal_pitch,
            fp: coil.fin_pitch,
            gap: coil.fin_pitch - coil.fin_thickness,
            pd,
            xf,
            lh,
            lp,
            sigma,
            finning: surfaces.outside / (PI * coil.tube.outer * coil.total_length()),
            fin_share: coil.fin_area() / surfaces.outside,
        }
    }
}

impl AirCorrelation {
    /// Outside its range the factors are still given, and flagged.
    pub fn at(&self, s: &CoilSymbols, re: f64, sheet: &mut Worksheet) -> ColburnFanning {
        let values = [
            (V::ReCollar, re),
            (V::ReRowPitch, re * s.pl / s.dc),
            (V::Rows, s.n),
            (V::Collar, s.dc),
            (V::TubeOd, s.d_o),
            (V::FinPitch, s.fp),
            (V::TransversePitch, s.pt),
            (V::LongitudinalPitch, s.pl),
            (V::WaveDepth, s.pd),
            (V::WaveHalfLength, s.xf),
            (V::LouverHeight, s.lh),
            (V::LouverPitch, s.lp),
        ];
        self.model.check(&values, sheet);
        let ColburnFanning { j, f } = (self.factors)(s, re);
        let physical = |factor: f64| {
            if factor > 0.0 && factor.is_finite() { factor } else { f64::NAN }
        };
        if physical(j).is_nan() && re > 0.0 {
            sheet.flag(
                Flag::OutOfRange,
                format_args!(
                    "At re_dc {}, {} gives no value.",
                    significant(re, 3),
                    self.model.name
                ),
            );
        }
        ColburnFanning { j: physical(j), f: physical(f) }
    }
}

pub fn applying_to(fin_type: FinType) -> impl Iterator<Item = &'static AirCorrelation> {
    let fins = match fin_type {
        FinType::Plain => Some(FinFamily::Plain),
        FinType::Wavy(_) => Some(FinFamily::Wavy),
        FinType::Louvered(size) => size.map(|_| FinFamily::Louvered),
    };
    ALL.into_iter().filter(move |correlation| Some(correlation.fins) == fins)
}

/// The correlation that the `model` key names, or else the default for these fins.
pub fn choose(model: Option<&Field>, fin_type: FinType) -> Result<Option<&'static AirCorrelation>> {
    let Some(field) = model else {
        return Ok(applying_to(fin_type).next());
    };
    let chosen = field.choice(&ALL.map(|correlation| (correlation.model.name, correlation)))?;
    let fitting: Vec<_> = applying_to(fin_type).map(|correlation| correlation.model.name).collect();
    if fitting.contains(&chosen.model.name) {
        return Ok(Some(chosen));
    }
    let needs = match chosen.fins {
        FinFamily::Plain => "plain fins",
        FinFamily::Wavy => "wavy fins",
        FinFamily::Louvered => "louvered fins with a `louver_height` and a `louver_pitch`",
    };
    let help = match fitting.is_empty() {
        true => "give the louvers' size".into(),
        false => format!("use {}, or change `fin_type`", join_or(fitting.iter().map(quoted))),
    };
    Err(field.error(format!("{} is for {needs}", quoted(chosen.model.name))).help(help))
}
