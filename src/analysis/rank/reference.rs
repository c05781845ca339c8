//! Each surface as a ratio to one of them.

use super::curve::Curve;
use super::surface::RankedSurface;
use crate::base::error::{Error, Result};
use crate::base::stats::mean;
use crate::base::text::{quoted, suggestion};
use crate::results::Quantity;

pub struct ReferenceSurface {
    pub group: String,
    pub ratios: Vec<MeanRatio>,
}

/// One surface's factor over the reference's at equal Re, over its points in the reference's range.
pub struct MeanRatio {
    pub group: String,
    pub quantity: Quantity,
    pub points: usize,
    pub ratio: f64,
    /// The mean of |ratio − 1|.
    pub mean_abs_deviation: f64,
}

impl ReferenceSurface {
    pub fn new(surfaces: &[RankedSurface], group: &str) -> Result<Self> {
        let reference = surfaces.iter().find(|surface| surface.name == group).ok_or_else(|| {
            let names: Vec<_> = surfaces.iter().map(|surface| surface.name.as_str()).collect();
            Error::input(format!("there is no surface called {}", quoted(group)))
                .help(suggestion(group, "surfaces", &names))
        })?;
        let ratio = |surface: &RankedSurface, quantity| {
            let curve = |surface: &RankedSurface| {
                Curve::new(&surface.rows, &[(quantity, 1.0)], &[(Quantity::ReDh, 1.0)])
            };
            let (own, other) = (curve(surface)?, curve(reference)?);
            let ratios: Vec<_> = own
                .places()
                .filter_map(|re| Some(own.at(re)?.value / other.at(re)?.value))
                .collect();
            (!ratios.is_empty()).then(|| MeanRatio {
                group: surface.name.clone(),
                quantity,
                points: ratios.len(),
                ratio: mean(ratios.iter().copied()),
                mean_abs_deviation: mean(ratios.iter().map(|ratio| (ratio - 1.0).abs())),
            })
        };
        let others = surfaces.iter().filter(|surface| surface.name != group);
        let ratios = others.flat_map(|surface| {
            [Quantity::JMod, Quantity::F].map(|quantity| ratio(surface, quantity))
        });
        Ok(Self { group: group.to_owned(), ratios: ratios.flatten().collect() })
    }
}
