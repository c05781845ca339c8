//! A liquid with solid particles suspended in it, by the classical rules of mixing.

use super::Properties;

/// The solid, whose properties are taken as constant.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Particles {
    pub density: f64,
    pub heat_capacity: f64,
    pub conductivity: f64,
}

impl Particles {
    /// Bulk solids near 300 K; docs/fluids.md gives the sources.
    pub const BUILT_IN: [(&str, Self); 4] = [
        ("Al2O3", Self { density: 3970.0, heat_capacity: 765.0, conductivity: 36.0 }),
        ("CuO", Self { density: 6500.0, heat_capacity: 535.6, conductivity: 20.0 }),
        ("TiO2", Self { density: 4157.0, heat_capacity: 710.0, conductivity: 8.4 }),
        ("SiO2", Self { density: 2220.0, heat_capacity: 745.0, conductivity: 1.38 }),
    ];
}

/// The particles in a base liquid.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Suspension {
    /// None for the user's own.
    pub name: Option<&'static str>,
    pub particles: Particles,
    /// By volume.
    pub fraction: f64,
}

impl Suspension {
    /// Brinkman's viscosity and Maxwell's conductivity; ρ and ρ cp are means by volume.
    pub fn properties(&self, base: Properties) -> Properties {
        let (phi, solid) = (self.fraction, self.particles);
        let (kb, kp) = (base.conductivity, solid.conductivity);
        let density = (1.0 - phi) * base.density + phi * solid.density;
        let per_volume = (1.0 - phi) * base.density * base.heat_capacity
            + phi * solid.density * solid.heat_capacity;
        Properties {
            density,
            viscosity: self.viscosity(base.viscosity),
            conductivity: kb * (kp + 2.0 * kb + 2.0 * phi * (kp - kb))
                / (kp + 2.0 * kb - phi * (kp - kb)),
            heat_capacity: per_volume / density,
        }
    }

    pub fn viscosity(&self, base: f64) -> f64 {
        base / (1.0 - self.fraction).powf(2.5)
    }

    /// The integral of the heat capacity from a datum, given the base liquid's enthalpy here and its
    /// properties at any temperature.
    ///
    /// The particles' share of the mass follows the liquid's density, so it has no closed form.
    pub fn enthalpy(
        &self,
        temperature: f64,
        base_enthalpy: f64,
        base: impl Fn(f64) -> Properties,
    ) -> f64 {
        const DATUM: f64 = 20.0;
        /// Gauss's three points on 0 to 1, and their weights.
        const GAUSS: [(f64, f64); 3] = [
            (0.112_701_665_379_258, 5.0 / 18.0),
            (0.5, 8.0 / 18.0),
            (0.887_298_334_620_742, 5.0 / 18.0),
        ];
        let solid = self.fraction * self.particles.density;
        let liquid_share = |of: Properties| 1.0 - solid / self.properties(of).density;
        // The liquid's own enthalpy carries its heat capacity, and leaves a smooth remainder.
        let share = liquid_share(base(DATUM));
        let remainder = GAUSS.iter().map(|(at, weight)| {
            let liquid = base(DATUM + at * (temperature - DATUM));
            weight * (self.properties(liquid).heat_capacity - share * liquid.heat_capacity)
        });
        share * base_enthalpy + remainder.sum::<f64>() * (temperature - DATUM)
    }
}
