//! One file for each part of the screen.

pub mod balance;
pub mod bars;
pub mod channels;
pub mod charts;
pub mod help;
pub mod link;
pub mod plan;
pub mod plot;
pub mod points;
pub mod results;
pub mod verdict;

use ratatui::style::Stylize;
use ratatui::text::Line;
use ratatui::widgets::Axis;

use super::snapshot::Figures;
use crate::base::text::{ABSENT, clipped, printable, wrapped};
use crate::output::units::ShownUnit;
use crate::results::Quantity;

/// "184 ± 11 W/K".
fn figure(figures: &Figures, quantity: Quantity) -> String {
    let Some(value) = figures.values.get(quantity) else {
        return ABSENT.into();
    };
    ShownUnit::of_result(quantity).measured(value, figures.u95.or_nan(quantity))
}

/// A figure behind its label. One that is too long ends in an ellipsis, and not in fewer digits.
fn labelled(label: &str, figure: &str, width: u16) -> Line<'static> {
    let room = usize::from(width).saturating_sub(label.chars().count() + 1);
    Line::from(vec![format!("{label} ").dim(), clipped(figure, room.max(1)).into_owned().into()])
}

/// The least and greatest of finite `values`, at least `least_range` apart and never equal.
fn bounds(values: impl IntoIterator<Item = f64>, least_range: f64) -> [f64; 2] {
    let finite = values.into_iter().filter(|value| value.is_finite());
    let [low, high] = finite
        .fold(None, |so_far: Option<[f64; 2]>, x| {
            Some(so_far.map_or([x; 2], |[low, high]| [low.min(x), high.max(x)]))
        })
        .unwrap_or_default();
    let middle = low.midpoint(high);
    let half = 0.5 * (high - low).max(least_range).max(1e-6 * middle.abs()).max(1e-12);
    [low.min(middle - half), high.max(middle + half)]
}

/// An axis labelled at its ends and its middle.
fn axis(bounds: [f64; 2], label: impl Fn(f64) -> String) -> Axis<'static> {
    let [low, high] = bounds;
    Axis::default().bounds(bounds).labels([low, low.midpoint(high), high].map(label)).dim()
}

/// `text` as lines that fit `width`.
fn lines_of(text: &str, width: u16) -> Vec<Line<'static>> {
    let text = wrapped(&printable(text), usize::from(width).max(1), "");
    text.lines().map(|line| Line::from(line.to_owned())).collect()
}

#[cfg(test)]
mod tests {
    use super::bounds;

    #[test]
    fn bounds_are_always_finite_and_in_order() {
        assert_eq!(bounds([3.0, f64::NAN, 1.0], 0.5), [1.0, 3.0]);
        assert_eq!(bounds([2.0], 1.0), [1.5, 2.5]);
        for values in [&[][..], &[0.0], &[1e30], &[f64::INFINITY]] {
            let [low, high] = bounds(values.iter().copied(), 0.0);
            assert!(low < high && (high - low).is_finite(), "{values:?}");
        }
    }
}
