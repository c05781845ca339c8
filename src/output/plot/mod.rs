//! Charts, as SVG or as text. This is the only module that knows the plotting library.

mod axis;
mod draw;
mod terminal;

pub use axis::Axis;
pub use draw::stacked_svg;

/// The usual height of a chart in the terminal, inside its axes.
pub const PLOT_ROWS: usize = 13;

/// More marks than this hide one another, and are drawn without their bars.
const CROWD: usize = 200;

/// A chart to draw: layers on a pair of axes, from the back to the front.
#[derive(Clone, Debug)]
pub struct Chart {
    x: Axis,
    y: Axis,
    /// Of the area inside the axes, in pixels.
    height: f64,
    layers: Vec<Layer>,
}

#[derive(Clone, Debug)]
struct Layer {
    shape: Shape,
    ink: Ink,
    /// Empty for no entry in the legend.
    label: String,
}

#[derive(Clone, Debug)]
pub enum Shape {
    Marks(Vec<Mark>),
    /// (x, y) pairs. A line breaks wherever one of them is NaN.
    Line(Vec<(f64, f64)>),
    Dashes(Vec<(f64, f64)>),
    /// x, and the lower and upper y there.
    Band(Vec<[f64; 3]>),
    /// Stretches of x, shaded from top to bottom.
    Windows(Vec<[f64; 2]>),
}

/// A measured point, and the 95 % limit of its y.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mark {
    pub x: f64,
    pub y: f64,
    pub limit: Option<f64>,
}

/// What a layer stands for, which settles its colour and its marker.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ink {
    Series(usize),
    Accepted,
    Rejected,
    Guide,
    /// Pale, to lie behind the rest.
    Backdrop,
}

impl Chart {
    pub fn new(x: Axis, y: Axis) -> Self {
        Self { x, y, height: 300.0, layers: Vec::new() }
    }

    pub fn height(self, height: f64) -> Self {
        Self { height, ..self }
    }

    /// A layer with nothing to show is left out, and so is its label.
    pub fn add(&mut self, mut shape: Shape, ink: Ink, label: &str) {
        self.convert(&mut shape);
        if !matches!(&shape, Shape::Windows(windows) if !windows.is_empty())
            && self.places(&shape).is_empty()
        {
            return;
        }
        self.layers.push(Layer { shape, ink, label: label.to_owned() });
    }

    /// An entry in the legend alone, for shapes like this empty one that are drawn in several inks.
    pub fn add_key(&mut self, shape: Shape, ink: Ink, label: &str) {
        self.layers.push(Layer { shape, ink, label: label.to_owned() });
    }

    /// From SI to the axes' units.
    fn convert(&self, shape: &mut Shape) {
        let (across, up) = (&self.x.unit, &self.y.unit);
        match shape {
            Shape::Marks(marks) => marks.iter_mut().for_each(|Mark { x, y, limit }| {
                (*x, *y, *limit) =
                    (across.value(*x), up.value(*y), limit.map(|limit| up.difference(limit)));
            }),
            Shape::Line(points) | Shape::Dashes(points) => {
                points.iter_mut().for_each(|(x, y)| (*x, *y) = (across.value(*x), up.value(*y)));
            }
            Shape::Band(band) => band.iter_mut().for_each(|[x, low, high]| {
                (*x, *low, *high) = (across.value(*x), up.value(*low), up.value(*high));
            }),
            Shape::Windows(windows) => {
                windows.iter_mut().flatten().for_each(|x| *x = across.value(*x))
            }
        }
    }

    pub fn is_empty(&self) -> bool {
        self.layers.is_empty()
    }

    pub fn is_crowded(&self) -> bool {
        self.marks().nth(CROWD).is_some()
    }

    fn marks(&self) -> impl Iterator<Item = &Mark> {
        self.layers.iter().flat_map(|layer| match &layer.shape {
            Shape::Marks(marks) => marks.as_slice(),
            _ => &[],
        })
    }

    /// The places that the axes should take in to show `shape`.
    fn places(&self, shape: &Shape) -> Vec<(f64, f64)> {
        let mut places = match shape {
            Shape::Marks(marks) => marks.iter().map(|mark| (mark.x, mark.y)).collect(),
            Shape::Line(points) | Shape::Dashes(points) => points.clone(),
            Shape::Band(band) => {
                band.iter().flat_map(|&[x, low, high]| [(x, low), (x, high)]).collect()
            }
            Shape::Windows(_) => Vec::new(),
        };
        places.retain(|&(x, y)| self.shows(x, y));
        places
    }

    fn shows(&self, x: f64, y: f64) -> bool {
        self.x.can_show(x) && self.y.can_show(y)
    }
}

/// `count` values from `low` to `high`, evenly spaced on a linear or a logarithmic axis.
pub fn steps([low, high]: [f64; 2], count: usize, logarithmic: bool) -> impl Iterator<Item = f64> {
    (0..count).map(move |step| {
        let share = step as f64 / (count - 1) as f64;
        if logarithmic { low * (high / low).powf(share) } else { low + (high - low) * share }
    })
}

/// Puts stretches in order, and makes one of any that are less than `gap` apart.
pub fn join_windows(windows: &mut Vec<[f64; 2]>, gap: f64) {
    windows.sort_by(|a, b| a[0].total_cmp(&b[0]));
    windows.dedup_by(|next, last| {
        let is_near = next[0] < last[1] + gap;
        if is_near {
            last[1] = last[1].max(next[1]);
        }
        is_near
    });
}

#[cfg(test)]
mod tests;
