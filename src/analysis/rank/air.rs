//! The air that each surface was tested in, and its results as they would be in standard air.

use super::surface::{RankRow, RankedSurface};
use crate::base::error::{Error, Result};
use crate::base::stats::mean;
use crate::base::text::{join_and, quoted, significant};
use crate::base::units::ATMOSPHERE;
use crate::physics::fluid::{Fluid, Properties, State};
use crate::physics::solve::rising_root;
use crate::results::Quantity as Q;

/// The duty, mass flow, inlet and outlet of each stream.
const STREAMS: [[Q; 4]; 2] =
    [[Q::QCold, Q::MCold, Q::TColdIn, Q::TColdOut], [Q::QHot, Q::MHot, Q::THotIn, Q::THotOut]];

/// The results that tell of a point's air, beyond those that the criteria read.
pub fn quantities() -> impl Iterator<Item = Q> {
    STREAMS.into_iter().flatten().chain([Q::PrShell])
}

fn air(temperature: f64, humidity_ratio: f64) -> Properties {
    Fluid::Air.properties(State { temperature, pressure: ATMOSPHERE, humidity_ratio })
}

/// Dry, at 20 °C and 1 atm.
fn standard() -> Properties {
    air(20.0, 0.0)
}

fn value(row: &RankRow, quantity: Q) -> f64 {
    row.get(&quantity).map_or(f64::NAN, |point| point.value)
}

/// The air's properties, but for its density, if the row has the streams' temperatures and duties.
///
/// The air is the stream whose heat capacity is air's, and that capacity tells its humidity.
fn tested_air(row: &RankRow) -> Option<Properties> {
    const WETTEST: f64 = 0.3;
    STREAMS.into_iter().find_map(|stream| {
        let [duty, flow, inlet, outlet] = stream.map(|quantity| value(row, quantity));
        let (capacity, temperature) =
            (duty / (flow * (outlet - inlet).abs()), inlet.midpoint(outlet));
        let excess = |humidity| air(temperature, humidity).heat_capacity / capacity - 1.0;
        (excess(0.0) < 0.01 && excess(WETTEST) > 0.0).then(|| {
            air(
                temperature,
                if excess(0.0) < 0.0 { rising_root(excess, 0.0, WETTEST) } else { 0.0 },
            )
        })
    })
}

/// A bank of tubes may be tested in one. No air, however moist, has so high a Prandtl number.
fn is_in_liquid(row: &RankRow) -> bool {
    value(row, Q::PrShell) > 1.2
}

/// G, in kg/(m² s), from h′ = j′ G cp/Pr^(2/3).
fn mass_flux(row: &RankRow, air: &Properties) -> f64 {
    let prandtl = row.get(&Q::PrShell).map_or(air.prandtl(), |point| point.value);
    value(row, Q::HMod) * prandtl.powf(2.0 / 3.0) / (value(row, Q::JMod) * air.heat_capacity)
}

/// Gives each point the h′ and E/A that its j′, f and Re mean in standard air, and says what was assumed.
pub fn standardise(surfaces: &mut [RankedSurface]) -> Result<Option<String>> {
    let (standard, mut assumed) = (standard(), Vec::new());
    for surface in surfaces {
        if let Some(lacking) =
            [Q::HMod, Q::JMod].into_iter().find(|&quantity| surface.lacks(quantity))
        {
            return Err(Error::input(format!(
                "--standard-air needs {}, and {} has none",
                quoted(lacking.name()),
                surface.name
            ))
            .help("give the results of `hxrig reduce` for coils"));
        }
        if surface.rows.iter().any(is_in_liquid) {
            return Err(Error::input(format!(
                "--standard-air is for tests in air, and the `pr_shell` of {} is a liquid's",
                surface.name
            ))
            .help("leave that table out, or rank without --standard-air"));
        }
        if surface.rows.iter().any(|row| row.contains_key(&Q::HMod) && tested_air(row).is_none()) {
            assumed.push(surface.name.clone());
        }
        for row in &mut surface.rows {
            let tested = tested_air(row).unwrap_or(standard);
            // At one Reynolds number, G goes as the viscosity.
            let flux = mass_flux(row, &tested) * standard.viscosity / tested.viscosity;
            let h = value(row, Q::JMod) * flux * standard.heat_capacity
                / standard.prandtl().powf(2.0 / 3.0);
            let pumping = value(row, Q::F) * flux.powi(3) / (2.0 * standard.density.powi(2));
            for (quantity, new) in [(Q::HMod, h), (Q::PumpingFlux, pumping)] {
                let point = row.remove(&quantity).map(|old| old.times(new / old.value));
                row.extend(
                    point.filter(|point| point.value.is_finite()).map(|point| (quantity, point)),
                );
            }
        }
    }
    Ok((!assumed.is_empty()).then(|| format!(
        "No air temperatures are given for {}, so the test air's viscosity is taken at 20 °C. If it was 10 K warmer, h′ here is 2.6 % too high.",
        join_and(assumed)
    )))
}

/// A warning, if the surfaces were tested in air so different that h′ at equal E/A is affected.
pub fn mismatch(surfaces: &[RankedSurface]) -> Option<String> {
    /// This much moves h′ at equal E/A by about 1.5 %.
    const DIFFERENT: f64 = 1.04;
    let has_liquid = |surface: &&RankedSurface| surface.rows.iter().any(is_in_liquid);
    if let Some(wet) = surfaces.iter().find(has_liquid) {
        return surfaces.iter().find(|surface| !has_liquid(surface)).map(|dry| format!(
            "{} was tested in a liquid and {} was not, so only the criteria in j and f compare their surfaces.",
            wet.name, dry.name
        ));
    }
    // From E/A = f G³/(2ρ²).
    let density = |row: &RankRow| {
        let flux = mass_flux(row, &tested_air(row).unwrap_or_else(standard));
        (value(row, Q::F) * flux.powi(3) / (2.0 * value(row, Q::PumpingFlux))).sqrt()
    };
    let each = surfaces.iter().map(|surface| {
        (
            mean(surface.rows.iter().map(density).filter(|density| density.is_finite())),
            &surface.name,
        )
    });
    let mut each: Vec<_> = each.filter(|(density, _)| density.is_finite()).collect();
    each.sort_by(|a, b| a.0.total_cmp(&b.0));
    let ((low, thin), (high, dense)) = (each.first()?, each.last()?);
    (high / low > DIFFERENT).then(|| format!(
        "the surfaces were tested in different air: about {} kg/m³ for {thin}, and {} for {dense}. That changes h′ and E/A. Use --standard-air to compare them in the same air.",
        significant(*low, 3), significant(*high, 3)
    ))
}
