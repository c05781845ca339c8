//! A coil whose tubes make several passes, counter to the air.
//!
//! The air crosses the rows in turn, and is never mixed. The tube fluid meets the last rows first,
//! is mixed in each tube and between passes, and turns round at each pass. Closed forms exist for a
//! few coils only, so the tubes are cut into cells.

use super::relations::{decay, one_stream};

/// The air's temperature change over the largest possible. `n` is UA/C_air, and `r` is C_air/C_tube.
pub fn counter_crossflow(n: f64, r: f64, rows: u32, passes: u32) -> f64 {
    let coil = PassedCoil { k: one_stream(n / f64::from(rows)), r, rows: rows / passes, passes };
    // The error goes as the square of a cell's length, so two grids all but cancel it.
    let extrapolated = (4.0 * coil.in_cells::<32>() - coil.in_cells::<16>()) / 3.0;
    extrapolated.clamp(0.0, (1.0 / r).min(1.0))
}

struct PassedCoil {
    /// The air's effectiveness across one row.
    k: f64,
    r: f64,
    /// In each pass.
    rows: u32,
    passes: u32,
}

impl PassedCoil {
    /// Follows the air, and so the tube fluid backwards. Temperatures are measured from the air's
    /// inlet, in units of the tube fluid's at the inlet of the latest pass.
    fn in_cells<const CELLS: usize>(&self) -> f64 {
        // What a pass does with fluid at 1 and air at 0. Every pass is this, plus what the air brings.
        let mut warmed = [0.0; CELLS];
        let kept = self.pass(1.0, &mut warmed);
        let mut air = warmed;
        for _ in 1..self.passes {
            air.reverse();
            let brought = self.pass(0.0, &mut air);
            // This pass must deliver 1, so its inlet is at 1/scale.
            let scale = kept / (1.0 - brought).max(kept).max(f64::MIN_POSITIVE);
            for (cell, warmed) in air.iter_mut().zip(warmed) {
                *cell = *cell * scale + warmed;
            }
        }
        air.iter().sum::<f64>() / CELLS as f64
    }

    /// Takes `air` through one pass, and returns the tube fluid's mixed outlet.
    fn pass<const CELLS: usize>(&self, inlet: f64, air: &mut [f64; CELLS]) -> f64 {
        let tube_ntu = self.k * self.r * f64::from(self.rows) / CELLS as f64;
        let (to_air, from_tube) = (self.k * decay(tube_ntu), one_stream(tube_ntu));
        let row = |_| {
            air.iter_mut().fold(inlet, |tube, air| {
                let difference = tube - *air;
                *air += to_air * difference;
                tube - from_tube * difference
            })
        };
        (0..self.rows).map(row).sum::<f64>() / f64::from(self.rows)
    }
}

#[cfg(test)]
mod tests {
    use super::super::relations::{counterflow, rows};
    use super::*;

    #[test]
    fn it_agrees_with_a_separate_solution() {
        for (rows, passes, p) in [
            (2, 2, 0.600372),
            (3, 3, 0.607800),
            (4, 2, 0.601961),
            (4, 4, 0.610400),
            (5, 5, 0.611656),
            (6, 3, 0.608291),
            (6, 6, 0.612330),
        ] {
            let found = counter_crossflow(1.3, 0.7, rows, passes);
            assert!((found - p).abs() < 1e-6, "{rows} rows in {passes} passes: {found}");
        }
    }

    /// Two rows in two passes have a closed form (Nicole 1972).
    #[test]
    fn it_agrees_with_the_closed_forms_far_and_wide() {
        for n in [0.01, 0.5, 3.0, 20.0] {
            for r in [0.01, 0.5, 1.0, 3.0, 10.0, 1e3] {
                let k = one_stream(n / 2.0);
                let two = (1.0 - 1.0 / (k / 2.0 + (1.0 - k / 2.0) * (2.0 * k * r).exp())) / r;
                for (found, exact) in [
                    (counter_crossflow(n, r, 2, 2), two),
                    (counter_crossflow(n, r, 4, 1), rows(n, r, 4)),
                ] {
                    assert!((found / exact - 1.0).abs() < 1e-5, "{n}, {r}: {found} is not {exact}");
                }
            }
        }
        assert!((counter_crossflow(1.3, 0.7, 100, 100) - counterflow(1.3, 0.7)).abs() < 1e-5);
    }
}
