//! One surface's measurements of one criterion, read between the points and never beyond them.

use super::criterion::Factor;
use super::surface::{RankRow, SurfacePoint};
use crate::analysis::fit::PowerLaw;
use crate::analysis::shifts::Shifts;
use crate::results::Quantity;

/// The ends of a range count as inside it, although their logarithms have been rounded.
const ROUNDING: f64 = 1e-9;

#[derive(Clone, Debug)]
pub struct Curve {
    /// By rising x, with at least one knot and no x twice.
    knots: Vec<Knot>,
    /// The 95 % scatter of ln y about a power law; none with fewer than three points.
    scatter: Option<f64>,
}

/// ln x, and ln y with the errors that it has at that x.
#[derive(Clone, Debug)]
struct Knot {
    x: f64,
    y: SurfacePoint,
}

/// A criterion's value for one surface.
#[derive(Clone, Debug, PartialEq)]
pub struct Score {
    pub value: f64,
    /// At 95 %.
    pub limit: Option<f64>,
    /// Its relative shifts, and its surface's relative scatter, where both are known.
    pub by_source: Option<(Shifts, f64)>,
}

impl Score {
    /// The relative 95 % limit of this over `other`, in which the errors that they share cancel.
    pub fn ratio_limit(&self, other: &Self) -> Option<f64> {
        let Some(((own, own_scatter), (others, other_scatter))) =
            self.by_source.as_ref().zip(other.by_source.as_ref())
        else {
            return Some((self.limit? / self.value).hypot(other.limit? / other.value));
        };
        let left = Shifts::sum([(1.0, own), (-1.0, others)]).shared_limit();
        Some(left.hypot(own_scatter.hypot(*other_scatter)))
    }

    /// Whether the two differ by no more than the limit of their difference.
    pub fn ties(&self, other: &Self) -> bool {
        if self.by_source.is_some() && other.by_source.is_some() {
            return (self.value / other.value).ln().abs() <= self.ratio_limit(other).unwrap_or(0.0);
        }
        (self.value - other.value).abs()
            <= self.limit.zip(other.limit).map_or(0.0, |(a, b)| a.hypot(b))
    }
}

impl Curve {
    /// The product `y` against the product `x`, from the rows that have a positive value of each factor.
    pub fn new(rows: &[RankRow], y: &[Factor], x: &[Factor]) -> Option<Self> {
        let places: Vec<_> =
            rows.iter().filter_map(|row| product(row, x).zip(product(row, y))).collect();
        // The trend, as the slope between two close points would be mostly their noise.
        let trend = PowerLaw::fit(places.iter().map(|(x, y)| (x.value.exp(), y.value.exp())));
        let slope = trend.map_or(0.0, |law| law.exponent);
        let knot = |(x, y): &(SurfacePoint, SurfacePoint)| {
            let limit = y.limit.map(|own| own.hypot(slope * x.limit.unwrap_or(0.0)));
            let shifts = y
                .shifts
                .as_ref()
                .zip(x.shifts.as_ref())
                .map(|(y, x)| Shifts::sum([(1.0, y), (-slope, x)]));
            Knot { x: x.value, y: SurfacePoint { value: y.value, limit, shifts } }
        };
        let mut knots: Vec<_> = places.iter().map(knot).collect();
        knots.sort_by(|a, b| a.x.total_cmp(&b.x));
        let knots: Vec<_> = knots.chunk_by(|a, b| a.x == b.x).filter_map(mean).collect();
        (!knots.is_empty()).then_some(Self { knots, scatter: trend.map(|law| law.scatter) })
    }

    pub fn range(&self) -> [f64; 2] {
        [0, self.knots.len() - 1].map(|end| self.knots[end].x.exp())
    }

    /// The x of each measured point.
    pub fn places(&self) -> impl Iterator<Item = f64> {
        self.knots.iter().map(|knot| knot.x.exp())
    }

    pub fn covers(&self, x: f64) -> bool {
        let [low, high] = self.range();
        (low * (1.0 - ROUNDING)..=high * (1.0 + ROUNDING)).contains(&x)
    }

    /// On the straight line, in logarithms, between the two nearest points.
    pub fn at(&self, x: f64) -> Option<Score> {
        let above = self.knots.partition_point(|knot| knot.x < x.ln());
        let (low, high) =
            (&self.knots[above.saturating_sub(1)], &self.knots[above.min(self.knots.len() - 1)]);
        let share = if low.x < high.x { (x.ln() - low.x) / (high.x - low.x) } else { 0.0 };
        let y = between(low, high, share).y;
        let (value, by_source) = (y.value.exp(), y.shifts.zip(self.scatter));
        let whole =
            by_source.as_ref().map(|(shifts, scatter)| shifts.shared_limit().hypot(*scatter));
        let limit = whole.or(y.limit).map(|share| share * value).filter(|limit| limit.is_finite());
        (self.covers(x) && value.is_finite()).then_some(Score { value, limit, by_source })
    }
}

/// Neighbouring points share their instruments' errors, so the limit does not shrink between them.
fn between(a: &Knot, b: &Knot, share: f64) -> Knot {
    let mix = |a: f64, b: f64| a + share * (b - a);
    let shifts = a.y.shifts.as_ref().zip(b.y.shifts.as_ref());
    let y = SurfacePoint {
        value: mix(a.y.value, b.y.value),
        limit: a.y.limit.zip(b.y.limit).map(|(a, b)| mix(a, b)),
        shifts: shifts.map(|(a, b)| Shifts::sum([(1.0 - share, a), (share, b)])),
    };
    Knot { x: mix(a.x, b.x), y }
}

fn mean(knots: &[Knot]) -> Option<Knot> {
    let running = |(_, mean), (seen, knot)| (seen, between(&mean, &knot, 1.0 / (seen + 1) as f64));
    knots.iter().cloned().enumerate().reduce(running).map(|(_, mean)| mean)
}

/// The logarithm of a product. Its errors are unknown if those of any measured factor are.
fn product(row: &RankRow, factors: &[Factor]) -> Option<SurfacePoint> {
    let one = SurfacePoint { value: 0.0, limit: Some(0.0), shifts: Some(Shifts::default()) };
    factors.iter().try_fold(one, |so_far, &(quantity, power)| {
        let factor = row.get(&quantity).filter(|factor| factor.value > 0.0)?;
        let is_geometry = quantity == Quantity::Compactness;
        let (limit, slope) = (factor.limit.or(is_geometry.then_some(0.0)), power / factor.value);
        let shifts = so_far.shifts.as_ref().zip(factor.shifts.as_ref());
        Some(SurfacePoint {
            value: so_far.value + power * factor.value.ln(),
            limit: so_far.limit.zip(limit).map(|(a, b)| a.hypot(slope * b)),
            shifts: shifts.map(|(so_far, own)| Shifts::sum([(1.0, so_far), (slope, own)])),
        })
    })
}
