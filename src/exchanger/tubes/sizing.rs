//! The length or the number of legs that gives a conductance.

use super::Tubular;
use super::geometry::Extent;
use crate::exchanger::body::{Conductance, FilmFactors};
use crate::physics::thermal::solve::least_size;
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
            least_size(|extent| {
                let trial = resized(extent);
                ua(trial.in_series(flows, duty, FilmFactors::default(), &mut Worksheet::scratch()))
                    / needed
                    - 1.0
            })
        };
        let extent = extent_for(|conductance| conductance.fouled)?;
        let required = sheet.result(
            Q::AreaRequired,
            "ua_required/u_fouled, by iteration; u_fouled is worked out below",
            area(extent),
        );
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
