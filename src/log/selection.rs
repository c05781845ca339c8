//! What a reader wants of a log.

/// Whether a row is any use without its time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Timing {
    Required,
    /// A time that is absent or unreadable is NaN, and costs no row.
    Optional,
}

/// The columns to read, by their index in the layout. No other is parsed.
#[derive(Clone, Debug)]
pub struct ColumnSelection {
    pub numbers: Vec<usize>,
    pub texts: Vec<usize>,
    pub timing: Timing,
    /// Whether a row with none of these numbers is skipped.
    pub needs_a_number: bool,
    /// Places after a row's numbers, for the reader's conversion to fill.
    pub spare: usize,
}

impl ColumnSelection {
    pub fn new(numbers: Vec<usize>, texts: Vec<usize>, timing: Timing) -> Self {
        Self { numbers, texts, timing, needs_a_number: false, spare: 0 }
    }

    /// The length of a row's numbers.
    pub(super) fn width(&self) -> usize {
        self.numbers.len() + self.spare
    }
}

/// Stands among a row's numbers for a sensor that was not read at that time. No reading is infinite.
pub const NOT_READ: f64 = f64::INFINITY;
