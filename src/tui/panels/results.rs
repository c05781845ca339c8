//! The results as they stand, with their uncertainties.

use ratatui::Frame;
use ratatui::layout::Rect;
use ratatui::style::Stylize;
use ratatui::widgets::Paragraph;

use super::{figure, labelled};
use crate::base::text::{fixed, printable};
use crate::output::units::ShownUnit;
use crate::results::Quantity;
use crate::tui::Snapshot;
use crate::tui::style::panel;

/// It goes by the names and the units, so that it stays the same as the figures change.
pub fn width_wanted(snapshot: &Snapshot) -> u16 {
    const FIGURES: usize = 20;
    let widest =
        |text: fn(Quantity) -> usize| snapshot.results.iter().copied().map(text).max().unwrap_or(0);
    let (name, unit) = (
        widest(|own| own.symbol().chars().count()),
        widest(|own| ShownUnit::of_result(own).symbol.chars().count()),
    );
    (name + FIGURES + unit).clamp(32, 37) as u16
}

pub fn draw(frame: &mut Frame, area: Rect, snapshot: &Snapshot) {
    let block = panel("Results", snapshot.live_span);
    let width = block.inner(area).width;
    let mut lines = Vec::new();
    let shown = snapshot.results.iter().take(block.inner(area).height.into());
    let widest = shown
        .map(|quantity| quantity.symbol().chars().count())
        .max()
        .unwrap_or(0)
        .min(if snapshot.parts.is_empty() { 10 } else { 16 });
    for &quantity in &snapshot.results {
        let mut line = labelled(
            &format!("{:<widest$}", printable(quantity.symbol())),
            &figure(&snapshot.live, quantity),
            width,
        );
        let model = snapshot.model_effectiveness.filter(|_| quantity == Quantity::Effectiveness);
        if let Some(model) = model.map(|model| [" model ".dim(), fixed(model, 3).into()]) {
            // Beside the measured value if there is room, and otherwise under it.
            if line.width() + model[0].width() + model[1].width() > width.into() {
                lines.push(std::mem::replace(&mut line, "   ".into()));
            }
            line.extend(model);
        }
        lines.push(line);
    }
    frame.render_widget(Paragraph::new(lines).block(block), area);
}
