//! The shape of a series of any length, in a fixed amount of memory.

/// When this many stretches are full, neighbours are merged.
const STRETCHES: usize = 256;

#[derive(Default)]
pub struct Trend {
    stretches: Vec<Stretch>,
    /// Each stretch but the last has 2 to this power of values.
    doublings: u32,
    values: u64,
}

#[derive(Clone, Copy, Default)]
struct Stretch {
    sum: f64,
    count: u64,
}

impl Trend {
    /// NaN takes up its place, but counts for nothing.
    pub(super) fn add(&mut self, value: f64) {
        if (self.values >> self.doublings) as usize == STRETCHES {
            self.stretches = self.stretches.chunks(2).map(Stretch::merged).collect();
            self.doublings += 1;
        }
        let index = (self.values >> self.doublings) as usize;
        if index == self.stretches.len() {
            self.stretches.push(Stretch::default());
        }
        if !value.is_nan() {
            self.stretches[index].sum += value;
            self.stretches[index].count += 1;
        }
        self.values += 1;
    }

    /// The means of at most `parts` equal parts; none for a part with no values.
    pub fn means(&self, parts: usize) -> Vec<Option<f64>> {
        let (length, parts) = (self.stretches.len(), parts.min(self.stretches.len()));
        let mean = |part| {
            let whole = Stretch::merged(
                &self.stretches[part * length / parts..(part + 1) * length / parts],
            );
            (whole.count > 0).then(|| whole.sum / whole.count as f64)
        };
        (0..parts).map(mean).collect()
    }
}

impl Stretch {
    fn merged(parts: &[Self]) -> Self {
        Self {
            sum: parts.iter().map(|part| part.sum).sum(),
            count: parts.iter().map(|part| part.count).sum(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_series_keeps_its_shape_and_its_gap() {
        let mut trend = Trend::default();
        for level in [1.0, f64::NAN, 5.0, 2.0] {
            (0..4096).for_each(|_| trend.add(level));
        }
        assert_eq!(trend.means(4), [Some(1.0), None, Some(5.0), Some(2.0)]);
        assert!(trend.stretches.len() <= STRETCHES);
    }
}
