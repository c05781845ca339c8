//! The size that meets a duty.

use super::rating::write_duty;
use super::{Body, Conductance, Exchanger, Extent, FilmFactors, Generic, Tubular};
use crate::physics::thermal::solve::rising_root;
use crate::results::{Quantity as Q, Worksheet};
use crate::stream::Flows;

impl Exchanger {
    /// Finds the size for `duty`, and returns what the exchanger so built would give.
    ///
    /// The sheet keeps the temperatures and effectiveness of the duty. None if no size meets it.
    pub fn size(&self, flows: &Flows, duty: f64, sheet: &mut Worksheet) -> Option<Conductance> {
        write_duty(flows, duty, sheet);
        let effectiveness = self.effectiveness(flows, duty, sheet);
        let needed = Some(self.ua_for(flows, effectiveness, sheet)).filter(|ua| ua.is_finite())?;
        sheet.result(Q::UaRequired, "ntu c_min", needed);
        self.mean_difference(flows, duty, sheet);
        let built = match &self.body {
            Body::Generic(generic) => Body::Generic(generic.sized(flows, needed, sheet)),
            Body::Tubular(tubular) => {
                Body::Tubular(self.sized(tubular, flows, duty, needed, sheet)?)
            }
        };
        let conductance = self.with(built).conductance(flows, duty, FilmFactors::default(), sheet);
        sheet.result(Q::Ua, "u_fouled area", conductance.fouled);
        sheet.result(Q::U, "u_fouled", sheet.values.or_nan(Q::UFouled));
        Some(conductance)
    }

    fn with(&self, body: Body) -> Self {
        Self { body, ..self.clone() }
    }

    fn sized(
        &self,
        tubular: &Tubular,
        flows: &Flows,
        duty: f64,
        needed: f64,
        sheet: &mut Worksheet,
    ) -> Option<Tubular> {
        let resized = |extent| Tubular {
            geometry: tubular.geometry.resized(extent).into(),
            ..tubular.clone()
        };
        let area = |extent| tubular.geometry.resized(extent).surfaces().outside;
        let extent_for = |ua: fn(Conductance) -> f64| {
            least_extent(|extent| {
                let trial = self.with(Body::Tubular(resized(extent)));
                ua(trial.conductance(
                    flows,
                    duty,
                    FilmFactors::default(),
                    &mut Worksheet::scratch(),
                )) / needed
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
        tubular.geometry.estimate(required, extent, sheet);
        let built = match tubular.geometry.extent() {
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

impl Generic {
    fn sized(&self, flows: &Flows, needed: f64, sheet: &mut Worksheet) -> Self {
        let Some(u) = self.u else {
            return Self { area: None, u: None, ua: Some(needed) };
        };
        let fouling = flows.hot.inlet.fouling + flows.cold.inlet.fouling;
        let area = sheet.result(
            Q::AreaRequired,
            "ua_required (1/u + both foulings)",
            needed * (1.0 / u + fouling),
        );
        sheet.result(Q::AreaRequiredClean, "ua_required/u", needed / u);
        Self { area: Some(area), u: Some(u), ua: Some(u * area) }
    }
}
