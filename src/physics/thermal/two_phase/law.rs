//! How a film follows the heat that crosses it, once all else is known.

/// q″ is the heat flux, and ΔT the difference between saturation and the wall.
#[derive(Clone, Copy, Debug)]
pub enum FilmLaw {
    Constant(f64),
    /// h = `sheared` + `draining` ΔT^−¼.
    Condensate {
        sheared: f64,
        draining: f64,
    },
    /// h = `convective` + `nucleate` q″^`power`.
    Added {
        convective: f64,
        nucleate: f64,
        power: f64,
    },
    /// The same two, in quadrature.
    Combined {
        convective: f64,
        nucleate: f64,
        power: f64,
    },
}

impl FilmLaw {
    /// The film under this heat `flux`.
    pub fn at(self, flux: f64) -> f64 {
        match self {
            Self::Constant(h) => h,
            Self::Condensate { sheared, draining } => {
                sheared + draining / fourth_root_of_difference(sheared, draining, flux)
            }
            Self::Added { convective, nucleate, power } => convective + nucleate * flux.powf(power),
            Self::Combined { convective, nucleate, power } => {
                convective.hypot(nucleate * flux.powf(power))
            }
        }
    }

    /// With all of its coefficients multiplied by `factor`.
    pub fn times(self, factor: f64) -> Self {
        match self {
            Self::Constant(h) => Self::Constant(factor * h),
            Self::Condensate { sheared, draining } => {
                Self::Condensate { sheared: factor * sheared, draining: factor * draining }
            }
            Self::Added { convective, nucleate, power } => {
                Self::Added { convective: factor * convective, nucleate: factor * nucleate, power }
            }
            Self::Combined { convective, nucleate, power } => Self::Combined {
                convective: factor * convective,
                nucleate: factor * nucleate,
                power,
            },
        }
    }

    pub fn is_constant(self) -> bool {
        matches!(self, Self::Constant(_))
    }
}

/// The u at which a u⁴ + b u³ is the `flux`. That is convex, so Newton's method closes on it from above.
fn fourth_root_of_difference(a: f64, b: f64, flux: f64) -> f64 {
    let mut u = (flux / a).sqrt().sqrt().min((flux / b).cbrt());
    for _ in 0..30 {
        let step = ((a * u + b) * u.powi(3) - flux) / ((4.0 * a * u + 3.0 * b) * u * u);
        u -= step;
        if step.is_nan() || step <= 1e-8 * u {
            break;
        }
    }
    u
}
