//! One surface's measurements of one criterion, read between the points and never beyond them.

use super::criterion::{Criterion, Factor};
use super::{RankRow, SurfacePoint};
use crate::analysis::fit::PowerLaw;
use crate::results::Quantity;

/// The ends of a range count as inside it, although their logarithms have been rounded.
const ROUNDING: f64 = 1e-9;

/// By rising x, with at least one knot and no x twice.
pub struct Curve(Vec<Knot>);

/// A point in logarithms, where a limit is a share of the value.
#[derive(Clone, Copy)]
struct Knot {
    x: f64,
    y: f64,
    limit: Option<f64>,
}

impl Curve {
    /// From the rows that have a positive value in every quantity that the criterion reads.
    pub fn new(rows: &[RankRow], criterion: &Criterion) -> Option<Self> {
        let place =
            |row| product(row, criterion.basis.factors()).zip(product(row, criterion.factors));
        let places: Vec<_> = rows.iter().filter_map(place).collect();
        // The trend, as the slope between two close points would be mostly their noise.
        let trend = PowerLaw::fit(places.iter().map(|(x, y)| (x.value.exp(), y.value.exp())));
        let slope = trend.map_or(0.0, |law| law.exponent);
        let knots = places.iter().map(|(x, y)| Knot {
            x: x.value,
            y: y.value,
            limit: y.limit.map(|own| own.hypot(slope * x.limit.unwrap_or(0.0))),
        });
        let mut knots: Vec<_> = knots.collect();
        knots.sort_by(|a, b| a.x.total_cmp(&b.x));
        let repeats = knots.chunk_by(|a, b| a.x == b.x);
        let knots: Vec<_> = repeats.filter_map(mean).collect();
        (!knots.is_empty()).then_some(Self(knots))
    }

    pub fn range(&self) -> [f64; 2] {
        [0, self.0.len() - 1].map(|end| self.0[end].x.exp())
    }

    pub fn covers(&self, x: f64) -> bool {
        let [low, high] = self.range();
        (low * (1.0 - ROUNDING)..=high * (1.0 + ROUNDING)).contains(&x)
    }

    /// On the straight line, in logarithms, between the two nearest points.
    pub fn at(&self, x: f64) -> Option<SurfacePoint> {
        let above = self.0.partition_point(|knot| knot.x < x.ln());
        let (low, high) = (self.0[above.saturating_sub(1)], self.0[above.min(self.0.len() - 1)]);
        let share = if low.x < high.x { (x.ln() - low.x) / (high.x - low.x) } else { 0.0 };
        let knot = between(low, high, share);
        let value = knot.y.exp();
        let limit = knot.limit.map(|share| share * value).filter(|limit| limit.is_finite());
        (self.covers(x) && value.is_finite()).then_some(SurfacePoint { value, limit })
    }
}

/// Neighbouring points share their instruments' errors, so the limit does not shrink between them.
fn between(a: Knot, b: Knot, share: f64) -> Knot {
    let mix = |a: f64, b: f64| a + share * (b - a);
    Knot { x: mix(a.x, b.x), y: mix(a.y, b.y), limit: a.limit.zip(b.limit).map(|(a, b)| mix(a, b)) }
}

fn mean(knots: &[Knot]) -> Option<Knot> {
    let running = |(_, mean), (seen, knot)| (seen, between(mean, knot, 1.0 / (seen + 1) as f64));
    knots.iter().copied().enumerate().reduce(running).map(|(_, mean)| mean)
}

/// The logarithm of a product. Its limit is unknown if that of any measured factor is.
fn product(row: &RankRow, factors: &[Factor]) -> Option<SurfacePoint> {
    let one = SurfacePoint { value: 0.0, limit: Some(0.0) };
    factors.iter().try_fold(one, |so_far, &(quantity, power)| {
        let factor = row.get(&quantity).filter(|factor| factor.value > 0.0)?;
        let is_geometry = quantity == Quantity::Compactness;
        let limit = factor.limit.or(is_geometry.then_some(0.0));
        Some(SurfacePoint {
            value: so_far.value + power * factor.value.ln(),
            limit: so_far.limit.zip(limit).map(|(a, b)| a.hypot(power * b / factor.value)),
        })
    })
}
