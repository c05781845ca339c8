//! The results as they stand, with their limits.

use ratatui::Frame;
use ratatui::layout::Rect;
use ratatui::style::Stylize;
use ratatui::text::Line;
use ratatui::widgets::Paragraph;

use super::figure;
use crate::quantity::Quantity;
use crate::text::fixed;
use crate::tui::Snapshot;
use crate::tui::style::panel;

pub fn draw(frame: &mut Frame, area: Rect, snapshot: &Snapshot) {
    let mut lines = Vec::new();
    for &quantity in snapshot.results {
        let mut line = Line::from(vec![
            format!("{:<4}", format!("{} ", quantity.symbol())).dim(),
            figure(&snapshot.live, quantity).into(),
        ]);
        if let (Quantity::Effectiveness, Some(model)) = (quantity, snapshot.model_effectiveness) {
            line.extend(["model ".dim(), fixed(model, 3).into()]);
        }
        lines.push(line);
    }
    frame.render_widget(
        Paragraph::new(lines).block(panel("Results", snapshot.live_span)),
        area,
    );
}
