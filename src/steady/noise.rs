//! What a channel does when its level is still: its noise, its resolution, and whether it has died.

use super::{greater, lesser};

/// The fewest readings from which one estimate of the noise is made.
const CELL_READINGS: u64 = 8;
const CELLS: usize = 6;
/// The mean of |x₀ − 2x₁ + x₂| for white noise of unit σ: √6 √(2/π).
pub const ROUGHNESS_PER_SIGMA: f64 = 1.954;
/// Equal readings in a row that a noisy channel gives by chance about twice in a million tries.
const FROZEN_READINGS: u64 = 20;

/// How a run of readings went up and down.
#[derive(Debug, Clone, Copy, Default)]
pub struct Texture {
    pub readings: u64,
    /// The sum of absolute second differences, to which a ramp adds nothing.
    pub roughness: f64,
    /// How often a rise was followed at once by a fall, or a fall by a rise.
    pub reversals: u64,
}

#[derive(Debug, Clone, Default)]
pub struct Noise {
    /// No sound sensor of this kind is noisier.
    most: f64,
    filling: Texture,
    /// The latest estimates of σ, in a ring.
    cells: [f64; CELLS],
    closed: usize,
    sigma: f64,
    reversals: u64,
    /// The recent share of readings that were reversals.
    restlessness: f64,
    resolution: f64,
    was_noisy: bool,
    still_readings: u64,
}

impl Noise {
    pub fn new(most: f64) -> Self {
        Self { most, ..Self::default() }
    }

    /// Starts again from a rough `sigma`. A channel that is `unmoved` stays frozen if it was.
    pub fn restart(&mut self, sigma: f64, unmoved: bool) {
        if !unmoved {
            (self.was_noisy, self.still_readings) = (false, 0);
        }
        (self.filling, self.closed, self.sigma) = (Texture::default(), 0, sigma);
    }

    /// Takes in a block, and the smallest step that the channel has ever made.
    pub fn learn(&mut self, block: Texture, smallest_step: f64) {
        self.reversals += block.reversals;
        // Only flicker shows that a step is the sensor's, and not the operator's.
        if self.reversals >= 3 {
            self.resolution = lesser(smallest_step, self.most);
        }
        self.filling.readings += block.readings;
        self.filling.roughness += block.roughness;
        self.filling.reversals += block.reversals;
        if self.filling.readings >= CELL_READINGS {
            let cell = std::mem::take(&mut self.filling);
            self.close(cell);
        }
    }

    fn close(&mut self, cell: Texture) {
        let per_reading = 1.0 / cell.readings as f64;
        self.cells[self.closed % CELLS] = cell.roughness * per_reading / ROUGHNESS_PER_SIGMA;
        self.closed += 1;
        self.sigma = trimmed_mean(&self.cells[..self.closed.min(CELLS)], per_reading);
        if cell.roughness == 0.0 {
            self.still_readings += cell.readings;
            return;
        }
        let weight = 1.0 / self.closed.min(4) as f64;
        self.restlessness += weight * (cell.reversals as f64 * per_reading - self.restlessness);
        // Flicker between two steps gives at most half a step, and can stop of itself.
        self.was_noisy =
            self.restlessness > 0.15 && self.resolution > 0.0 && self.sigma > 0.8 * self.resolution;
        self.still_readings = 0;
    }

    /// The standard deviation of one reading about the level, no less than rounding gives.
    pub fn sigma(&self) -> f64 {
        const ROUNDING: f64 = 0.288_675;
        lesser(self.sigma, self.most).max(ROUNDING * self.resolution)
    }

    /// `sigma`, with room for how little it may rest on as yet.
    pub fn gate_sigma(&self) -> f64 {
        if self.closed < 3 { 2.0 * self.sigma() } else { self.sigma() }
    }

    /// `sigma`, or while that rests on few readings, twice the calmest estimate: the others may hold a step.
    pub fn sigma_to_stay(&self) -> f64 {
        if self.closed >= 3 {
            return self.sigma();
        }
        let calmest = self.cells[..self.closed].iter().copied().fold(self.sigma(), lesser);
        greater(self.sigma(), 2.0 * calmest)
    }

    /// The sensor's step, or zero if it has shown none.
    pub fn resolution(&self) -> f64 {
        self.resolution
    }

    pub fn is_frozen(&self) -> bool {
        self.was_noisy && self.still_readings >= FROZEN_READINGS
    }
}

/// The mean without the roughest third, where a step would be, made up for what that takes from noise.
fn trimmed_mean(cells: &[f64], per_reading: f64) -> f64 {
    let (mut sum, mut first, mut second) = (0.0, 0.0_f64, 0.0_f64);
    for &cell in cells {
        sum += cell;
        second = greater(second, lesser(first, cell));
        first = greater(first, cell);
    }
    let (trimmed, kept) = match cells.len() {
        count @ ..3 => return sum / count as f64,
        count @ ..CELLS => (sum - first, count - 1),
        count => (sum - first - second, count - 2),
    };
    trimmed.max(0.0) / (kept as f64 * (1.0 - 0.45 * per_reading.sqrt()))
}
