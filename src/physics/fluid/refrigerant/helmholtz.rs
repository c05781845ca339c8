//! An equation of state in the Helmholtz energy α(δ, τ), with δ = ρ/ρr and τ = Tr/T.
//!
//! Temperatures here are in kelvin. The symbols are those of Span and Wagner (1996).

#[derive(Debug, PartialEq)]
pub struct Helmholtz {
    /// J/(kg K).
    pub gas_constant: f64,
    pub reducing_kelvin: f64,
    pub reducing_density: f64,
    /// The ideal gas's h/R is Σ c T^k over these pairs, and Σ n θ/(e^(θ/T) − 1) over the next.
    pub ideal_powers: &'static [[f64; 2]],
    pub vibrations: &'static [[f64; 2]],
    pub residual: &'static [ResidualTerm],
}

/// One term of the difference from the ideal gas, with its coefficients in the order of its formula.
#[derive(Debug, PartialEq)]
pub enum ResidualTerm {
    /// n δ^d τ^t exp(−δ^l), without the exponential if l is 0.
    Power([f64; 4]),
    /// n δ^d τ^t exp(−η (δ − ε)² − β (τ − γ)²).
    Gaussian([f64; 7]),
    /// n δ^d τ^t exp(η (δ − ε)² + 1/(β (τ − γ)² + b)), for ammonia.
    Associating([f64; 8]),
    /// n, a, b, β, A, B, C and D of n Δ^b δ exp(−C (δ − 1)² − D (τ − 1)²), for carbon dioxide.
    /// Δ = θ² + B |δ − 1|^2a, and θ = 1 − τ + A |δ − 1|^(1/β).
    Critical([f64; 8]),
}

/// A function's derivatives, each times the variables that it is taken by: `dt` is δ τ ∂²/∂δ∂τ.
#[derive(Clone, Copy, Default)]
struct ScaledDerivatives {
    d: f64,
    dd: f64,
    t: f64,
    tt: f64,
    dt: f64,
}

#[derive(Clone, Copy)]
struct ReducedState {
    delta: f64,
    tau: f64,
    ln_delta: f64,
    ln_tau: f64,
}

/// A property, and its slopes at constant temperature and at constant density.
#[derive(Clone, Copy, Debug)]
pub struct Sloped {
    pub value: f64,
    pub by_density: f64,
    pub by_temperature: f64,
}

/// What the equation gives at one temperature and density.
#[derive(Clone, Copy, Debug)]
pub struct EquationState {
    pub pressure: Sloped,
    pub enthalpy: Sloped,
}

impl EquationState {
    /// At constant pressure.
    pub fn heat_capacity(&self) -> f64 {
        let (p, h) = (self.pressure, self.enthalpy);
        h.by_temperature - h.by_density * p.by_temperature / p.by_density
    }
}

impl Helmholtz {
    pub fn at(&self, kelvin: f64, density: f64) -> EquationState {
        let ScaledDerivatives { d, dd, t, tt, dt } = self.residual_at(kelvin, density);
        let (r, [ideal, ideal_slope]) = (self.gas_constant, self.ideal_enthalpy(kelvin));
        EquationState {
            pressure: Sloped {
                value: density * r * kelvin * (1.0 + d),
                by_density: r * kelvin * (1.0 + 2.0 * d + dd),
                by_temperature: density * r * (1.0 + d - dt),
            },
            enthalpy: Sloped {
                value: r * (ideal + kelvin * (t + d)),
                by_density: r * kelvin * (dt + d + dd) / density,
                by_temperature: r * (ideal_slope + d - tt - dt),
            },
        }
    }

    /// h/R and cp/R.
    fn ideal_enthalpy(&self, kelvin: f64) -> [f64; 2] {
        let powers = self.ideal_powers.iter().map(|&[c, k]| {
            let term = c * kelvin.powf(k);
            [term, k * term / kelvin]
        });
        let vibrations = self.vibrations.iter().map(|&[n, theta]| {
            let x = theta / kelvin;
            let quanta = 1.0 / (x.exp() - 1.0);
            [n * theta * quanta, n * x * x * quanta * (1.0 + quanta)]
        });
        powers.chain(vibrations).fold([0.0; 2], |sum, term| [sum[0] + term[0], sum[1] + term[1]])
    }

    fn residual_at(&self, kelvin: f64, density: f64) -> ScaledDerivatives {
        let (delta, tau) = (density / self.reducing_density, self.reducing_kelvin / kelvin);
        let state = ReducedState { delta, tau, ln_delta: delta.ln(), ln_tau: tau.ln() };
        let mut sum = ScaledDerivatives::default();
        for term in self.residual {
            let (value, ln) = term.at(state);
            sum.d += value * ln.d;
            sum.dd += value * (ln.d * ln.d + ln.dd);
            sum.t += value * ln.t;
            sum.tt += value * (ln.t * ln.t + ln.tt);
            sum.dt += value * (ln.d * ln.t + ln.dt);
        }
        sum
    }
}

impl ResidualTerm {
    /// Its value, and the derivatives of its logarithm.
    #[inline]
    fn at(&self, state: ReducedState) -> (f64, ScaledDerivatives) {
        let ReducedState { delta, tau, ln_delta, ln_tau } = state;
        // n δ^d τ^t exp(g), given g and its derivatives.
        let power_times = |[n, d, t]: [f64; 3], g: f64, of_g: ScaledDerivatives| {
            let ln = ScaledDerivatives {
                d: of_g.d + d,
                dd: of_g.dd - d,
                t: of_g.t + t,
                tt: of_g.tt - t,
                dt: of_g.dt,
            };
            (n * (d * ln_delta + t * ln_tau + g).exp(), ln)
        };
        match *self {
            Self::Power([n, d, t, l]) => {
                // The usual powers are spared a call.
                let g = match l as i32 {
                    0 => 0.0,
                    1 => -delta,
                    2 => -delta * delta,
                    l => -delta.powi(l),
                };
                let of_g =
                    ScaledDerivatives { d: l * g, dd: l * (l - 1.0) * g, ..Default::default() };
                power_times([n, d, t], g, of_g)
            }
            Self::Gaussian([n, d, t, eta, epsilon, beta, gamma]) => {
                let (g, of_g) = bell(state, [eta, epsilon, beta, gamma]);
                power_times([n, d, t], g, of_g)
            }
            Self::Associating([n, d, t, eta, epsilon, beta, gamma, b]) => {
                let (g, of_g) = bell(state, [-eta, epsilon, 0.0, 0.0]);
                let peak = 1.0 / (beta * (tau - gamma).powi(2) + b);
                let rise = 2.0 * beta * tau * (tau - gamma) * peak;
                let tt = 2.0 * peak * (rise * rise - beta * tau * tau * peak);
                power_times([n, d, t], g + peak, ScaledDerivatives { t: -rise * peak, tt, ..of_g })
            }
            Self::Critical([n, a, b, beta, big_a, big_b, big_c, big_d]) => {
                let (g, of_g) = bell(state, [big_c, 1.0, big_d, 1.0]);
                let (distance, by) = critical_distance(state, [a, beta, big_a, big_b]);
                let of_g = ScaledDerivatives {
                    d: of_g.d + b * by.d,
                    dd: of_g.dd + b * (by.dd - by.d * by.d),
                    t: of_g.t + b * by.t,
                    tt: of_g.tt + b * (by.tt - by.t * by.t),
                    dt: b * (by.dt - by.d * by.t),
                };
                power_times([n, 1.0, 0.0], g + b * distance.ln(), of_g)
            }
        }
    }
}

/// −η (δ − ε)² − β (τ − γ)², and its derivatives.
#[inline]
fn bell(state: ReducedState, [eta, epsilon, beta, gamma]: [f64; 4]) -> (f64, ScaledDerivatives) {
    let ReducedState { delta, tau, .. } = state;
    let derivatives = ScaledDerivatives {
        d: -2.0 * eta * delta * (delta - epsilon),
        dd: -2.0 * eta * delta * delta,
        t: -2.0 * beta * tau * (tau - gamma),
        tt: -2.0 * beta * tau * tau,
        dt: 0.0,
    };
    (-eta * (delta - epsilon).powi(2) - beta * (tau - gamma).powi(2), derivatives)
}

/// Δ, and its derivatives over Δ.
fn critical_distance(
    state: ReducedState,
    [a, beta, big_a, big_b]: [f64; 4],
) -> (f64, ScaledDerivatives) {
    let ReducedState { delta, tau, .. } = state;
    let x = if delta == 1.0 { f64::EPSILON } else { delta - 1.0 };
    // c |x|^k, and its first two derivatives by δ.
    let power = |c: f64, k: f64| {
        let value = c * x.abs().powf(k);
        [value, k * value / x, k * (k - 1.0) * value / (x * x)]
    };
    let ([part, theta_d, theta_dd], [rest, rest_d, rest_dd]) =
        (power(big_a, 1.0 / beta), power(big_b, 2.0 * a));
    let theta = 1.0 - tau + part;
    let distance = theta * theta + rest;
    let derivatives = ScaledDerivatives {
        d: delta * (2.0 * theta * theta_d + rest_d) / distance,
        dd: delta * delta * (2.0 * (theta_d * theta_d + theta * theta_dd) + rest_dd) / distance,
        t: -2.0 * tau * theta / distance,
        tt: 2.0 * tau * tau / distance,
        dt: -2.0 * delta * tau * theta_d / distance,
    };
    (distance, derivatives)
}
