//! The length or the number of legs that gives a conductance.

use super::Tubular;
use super::geometry::Extent;
use crate::exchanger::body::{Conductance, FilmFactors};
use crate::physics::thermal::solve::rising_root;
use crate::results::{Quantity as Q, Worksheet};
use crate::stream::Flows;

impl Tubular {
    pub(super) fn grown_to(
        &self,

        flows: &Flows,
        duty: f64,
        needed: f64,
        sheet: &mut Worksheet,
    ) -> Option<Tubular> {
        let resized =
            |extent| Tubular { geometry: self.geometry.resized(extent).into(), ..self.clone() };
        let area = |extent| self.geometry.resized(extent).surfaces().outside;
        let extent_for = |ua: fn(Conductance) -> f64| {
            least_extent(|extent| {
                let trial = resized(extent);
                ua(trial.in_series(flows, duty, FilmFactors::default(), &mut Worksheet::scratch()))
                    / needed
                    - 1.0
            })
        };
        let extent = extent_for(|conductance| conductance.fouled)?;
        let required = sheet.result(Q::AreaRequired, "ua_required/u_fouled", area(extent));
        sheet.result(
            Q::AreaRequiredClean,
            "ua_required/u_clean",
            extent_for(|conductance| conductance.clean).map_or(f64::NAN, area),
        );
        self.geometry.estimate(required, extent, sheet);
        let built = match self.geometry.extent() {
            Extent::TubeLength => {
                sheet.result(Q::LengthRequired, "the tube length that has that area", extent)
            }
            Extent::Legs => {
                let hairpins = sheet.result(
                    Q::HairpinsRequired,
                    "area_required over a hairpin's area",
                    extent / 2.0,
                );
                let whole =
                    sheet.result(Q::Hairpins, "rounded up", (hairpins * (1.0 - 1e-9)).ceil());
                sheet.result(Q::Oversurface, "area/area_required − 1", whole / hairpins - 1.0);
                2.0 * whole
            }
        };
        Some(resized(built))
    }
}

/// The least extent at which `surplus` is not negative.
///
/// A longer coil or shell slows its outside stream, so the surplus need not rise for ever, and a
/// correlation may give nothing far from its range: hence a search upward from a very small size.
fn least_extent(surplus: impl Fn(f64) -> f64) -> Option<f64> {
    const GROWTH: f64 = 1.25;
    let sizes = std::iter::successors(Some(1e-6), |extent| Some(extent * GROWTH))
        .take_while(|&extent| extent < 1e7);
    let short = |extent| surplus(extent) < 0.0;
    let low = sizes.into_iter().find(|&extent| short(extent) && surplus(extent * GROWTH) >= 0.0)?;
    Some(rising_root(&surplus, low, low * GROWTH)).filter(|extent| extent.is_finite())
}
