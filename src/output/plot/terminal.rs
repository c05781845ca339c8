//! A chart in characters: symbols for the points, and Braille dots for the lines.

use unicode_width::UnicodeWidthStr;

use super::axis::{AxisScale, tick_label};
use super::{Chart, Ink, Layer, Shape};
use crate::base::text::{clipped, printable};
use crate::output::table::{hanging, width};

const SYMBOLS: [char; 12] = ['●', '○', '▲', '□', '◆', '▽', '■', '△', '◇', '+', '*', '#'];

/// The bit of each dot in a Braille character, by its column and its row.
const DOTS: [[u8; 4]; 2] = [[0x01, 0x02, 0x04, 0x40], [0x08, 0x10, 0x20, 0x80]];

impl Ink {
    fn symbol(self) -> char {
        match self {
            Self::Series(index) => SYMBOLS[index % SYMBOLS.len()],
            Self::Accepted => SYMBOLS[0],
            Self::Rejected => '×',
            Self::Guide | Self::Backdrop => '·',
        }
    }
}

/// A character's place. A point's symbol hides any dots.
#[derive(Clone, Copy, Default)]
struct PlotCell {
    dots: u8,
    symbol: Option<char>,
}

struct CharacterGrid {
    x: AxisScale,
    y: AxisScale,
    columns: usize,
    rows: Vec<Vec<PlotCell>>,
}

impl Chart {
    /// With so many `rows` inside its axes. Bands and error bars are left out.
    pub fn text(&self, rows: usize) -> String {
        let drawn = || {
            self.layers
                .iter()
                .filter(|layer| !matches!(layer.shape, Shape::Band(_) | Shape::Windows(_)))
        };
        let (x, y): (Vec<f64>, Vec<f64>) =
            drawn().flat_map(|layer| self.places(&layer.shape)).unzip();
        if x.is_empty() {
            return String::new();
        }
        let (x, y) = (self.x.scale(&x, &[], 6), self.y.scale(&y, &[], 4));
        let margin = y.labels().iter().map(|label| label.width()).max().unwrap_or(0);
        let columns = width().min(100).saturating_sub(margin + 4).max(20);
        let mut grid =
            CharacterGrid { x, y, columns, rows: vec![vec![PlotCell::default(); columns]; rows] };
        // Without colour, many lines cannot be told apart.
        let is_marks = |layer: &&Layer| matches!(layer.shape, Shape::Marks(_));
        let is_busy = drawn().filter(is_marks).count() > 3;
        drawn().filter(|layer| !is_busy || is_marks(layer)).for_each(|layer| grid.draw(layer));

        let key = |layer: &Layer| {
            let sample = match layer.shape {
                Shape::Marks(_) => layer.ink.symbol().to_string(),
                Shape::Dashes(_) => "⠂⠂".into(),
                _ => "⠒⠒".into(),
            };
            // A no-break space keeps a symbol with its name.
            format!("{sample}\u{a0}{}", clipped(&layer.label, 60).replace(' ', "\u{a0}"))
        };
        let keys: Vec<_> = drawn().filter(|layer| !layer.label.is_empty()).map(key).collect();
        let logarithmic = if x.logarithmic && y.logarithmic { ", on log axes" } else { "" };
        let title = hanging(&format!(
            "{} against {}{logarithmic}",
            printable(&self.y.label),
            printable(&self.x.label)
        ));
        let keys = if keys.is_empty() {
            String::new()
        } else {
            hanging(&format!("    {}", keys.join("   ")))
        };
        title + &grid.render(margin) + &keys.replace('\u{a0}', " ")
    }
}

impl CharacterGrid {
    /// In dots, from the top left.
    fn place(&self, (x, y): (f64, f64)) -> [f64; 2] {
        [
            self.x.share(x) * (2 * self.columns - 1) as f64,
            (1.0 - self.y.share(y)) * (4 * self.rows.len() - 1) as f64,
        ]
    }

    /// The cell at this place, and the bit of its dot.
    fn cell(&mut self, place: [f64; 2]) -> Option<(&mut PlotCell, u8)> {
        let [across, down] = place.map(|dots| (dots >= -0.5).then(|| dots.round() as usize));
        let (across, down) = (across?, down?);
        Some((self.rows.get_mut(down / 4)?.get_mut(across / 2)?, DOTS[across % 2][down % 4]))
    }

    fn draw(&mut self, Layer { shape, ink, .. }: &Layer) {
        match shape {
            Shape::Marks(marks) => {
                for mark in marks {
                    if let Some((cell, _)) = self.cell(self.place((mark.x, mark.y))) {
                        cell.symbol = Some(ink.symbol());
                    }
                }
            }
            Shape::Line(points) => self.trace(points, 1),
            Shape::Dashes(points) => self.trace(points, 4),
            Shape::Band(_) | Shape::Windows(_) => {}
        }
    }

    /// A dot at every `spacing`-th step along the line.
    fn trace(&mut self, points: &[(f64, f64)], spacing: usize) {
        const LONGEST: f64 = 2000.0;
        for pair in points.windows(2) {
            let (from, to) = (self.place(pair[0]), self.place(pair[1]));
            let length =
                (to[0] - from[0]).abs().max((to[1] - from[1]).abs()).ceil().clamp(1.0, LONGEST);
            for step in (0..=length as usize).step_by(spacing) {
                let along =
                    [0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * step as f64 / length);
                if let Some((cell, dot)) = self.cell(along) {
                    cell.dots |= dot;
                }
            }
        }
    }

    fn render(&self, margin: usize) -> String {
        let inside = |scale: AxisScale| {
            scale.ticks().into_iter().filter(move |&tick| (0.0..=1.0).contains(&scale.share(tick)))
        };
        let mut text = String::new();
        for (row, cells) in self.rows.iter().enumerate() {
            let tick =
                inside(self.y).find(|&tick| self.place((1.0, tick))[1].round() as usize / 4 == row);
            let (label, axis) = tick.map_or((String::new(), '│'), |tick| (tick_label(tick), '┤'));
            let character = |cell: &PlotCell| {
                let dots = char::from_u32(0x2800 + u32::from(cell.dots)).filter(|_| cell.dots != 0);
                cell.symbol.or(dots).unwrap_or(' ')
            };
            text += format!(
                "{label:>margin$} {axis}{}",
                cells.iter().map(character).collect::<String>()
            )
            .trim_end();
            text.push('\n');
        }
        let (mut axis, mut labels) = (vec!['─'; self.columns], String::new());
        for tick in inside(self.x) {
            let (column, label) =
                (self.place((tick, 1.0))[0].round() as usize / 2, tick_label(tick));
            let start = (margin + 2 + column).saturating_sub(label.width() / 2);
            if start > labels.width() && start + label.width() <= margin + 4 + self.columns {
                labels += &(" ".repeat(start - labels.width()) + &label);
                axis[column] = '┬';
            }
        }
        text + &format!("{:margin$} └{}\n{labels}\n", "", String::from_iter(axis))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::output::plot::{Axis, Mark};

    #[test]
    fn a_point_is_drawn_beside_its_ticks() {
        let mut chart = Chart::new(Axis::logarithmic("x"), Axis::linear("y"));
        let marks = [(1.0, 0.0), (100.0, 40.0)].map(|(x, y)| Mark { x, y, limit: None });
        chart.add(Shape::Marks(marks.into()), Ink::Accepted, "ends");
        chart.add(Shape::Marks(vec![Mark { x: 10.0, y: 20.0, limit: None }]), Ink::Rejected, "");
        let text = chart.text(12);
        let column = |line: &str, wanted: char| line.chars().position(|c| c == wanted);
        let row = text.lines().find(|line| line.starts_with("20 ┤")).unwrap();
        let (at, labels) = (column(row, '×').unwrap(), text.lines().nth(14).unwrap());
        assert_eq!(labels[at - 2..at + 2].trim(), "10", "{text}");
        assert!(
            text.lines().all(|line| line.width() <= width()) && text.ends_with("● ends\n"),
            "{text}"
        );
    }
}
