//! Steel pipe by its nominal size and schedule, with the dimensions of ASME B36.10M.

const INCH: f64 = 0.0254;
const SCHEDULES: [u32; 4] = [10, 40, 80, 160];
/// Up to this nominal size, the stainless schedules 10S, 40S and 80S have the same walls.
const LARGEST_STAINLESS: f64 = 8.0;

/// The nominal size, its DN, the outside diameter, and the wall of each schedule (0 if it is not
/// made), in inches.
#[expect(clippy::approx_constant, reason = "one wall is 0.318 inches thick")]
const SIZES: &[(f64, f64, f64, [f64; 4])] = &[
    (0.125, 6.0, 0.405, [0.049, 0.068, 0.095, 0.0]),
    (0.25, 8.0, 0.54, [0.065, 0.088, 0.119, 0.0]),
    (0.375, 10.0, 0.675, [0.065, 0.091, 0.126, 0.0]),
    (0.5, 15.0, 0.84, [0.083, 0.109, 0.147, 0.188]),
    (0.75, 20.0, 1.05, [0.083, 0.113, 0.154, 0.219]),
    (1.0, 25.0, 1.315, [0.109, 0.133, 0.179, 0.25]),
    (1.25, 32.0, 1.66, [0.109, 0.14, 0.191, 0.25]),
    (1.5, 40.0, 1.9, [0.109, 0.145, 0.2, 0.281]),
    (2.0, 50.0, 2.375, [0.109, 0.154, 0.218, 0.344]),
    (2.5, 65.0, 2.875, [0.12, 0.203, 0.276, 0.375]),
    (3.0, 80.0, 3.5, [0.12, 0.216, 0.3, 0.438]),
    (3.5, 90.0, 4.0, [0.12, 0.226, 0.318, 0.0]),
    (4.0, 100.0, 4.5, [0.12, 0.237, 0.337, 0.531]),
    (5.0, 125.0, 5.563, [0.134, 0.258, 0.375, 0.625]),
    (6.0, 150.0, 6.625, [0.134, 0.28, 0.432, 0.719]),
    (8.0, 200.0, 8.625, [0.148, 0.322, 0.5, 0.906]),
    (10.0, 250.0, 10.75, [0.165, 0.365, 0.594, 1.125]),
    (12.0, 300.0, 12.75, [0.18, 0.406, 0.688, 1.312]),
    (14.0, 350.0, 14.0, [0.25, 0.438, 0.75, 1.406]),
    (16.0, 400.0, 16.0, [0.25, 0.5, 0.844, 1.594]),
    (18.0, 450.0, 18.0, [0.25, 0.562, 0.938, 1.781]),
    (20.0, 500.0, 20.0, [0.25, 0.594, 1.031, 1.969]),
    (24.0, 600.0, 24.0, [0.25, 0.688, 1.219, 2.344]),
];

/// In metres.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PipeSize {
    pub outer: f64,
    pub inner: f64,
}

impl PipeSize {
    /// Whether `text` is meant for a pipe size, rightly or not.
    pub fn is_meant(text: &str) -> bool {
        let text = text.trim().to_lowercase();
        let size = text.trim_start_matches("dn").trim_start_matches("nps").trim_start();
        size.starts_with(|c: char| c.is_ascii_digit()) && size.contains("sch")
    }

    /// Reads `2 in sch 40`, `1-1/4" Schedule 80`, `NPS 3/4 sch 10S` or `DN50 sch 40`.
    pub fn named(text: &str) -> Option<Self> {
        let text = text.trim().to_lowercase();
        let (size, schedule) = text.split_once("sch")?;
        let size = size.trim_end_matches([' ', ',']);
        let (nominal, _, outer, walls) = match size.strip_prefix("dn") {
            Some(dn) => SIZES.iter().find(|row| dn.trim().parse() == Ok(row.1)),
            None => SIZES.iter().find(|row| inches(size) == Some(row.0)),
        }?;
        let schedule = schedule.trim_start_matches("edule").trim_start_matches(['.', ' ', '-']);
        let stainless = schedule.strip_suffix('s').filter(|_| *nominal <= LARGEST_STAINLESS);
        let schedule: u32 = stainless.unwrap_or(schedule).parse().ok()?;
        let wall = walls[SCHEDULES.iter().position(|&known| known == schedule)?];
        (wall > 0.0).then_some(Self { outer: outer * INCH, inner: (outer - 2.0 * wall) * INCH })
    }
}

/// `2 in`, `1.25 inch`, `NPS 3/4` or `1-1/4"`.
fn inches(size: &str) -> Option<f64> {
    let size = size.trim_start_matches("nps");
    let unit = ["inches", "inch", "in", "\""].iter().find_map(|unit| size.strip_suffix(unit));
    let part = |part: &str| match part.split_once('/') {
        Some((above, below)) => Some(above.parse::<f64>().ok()? / below.parse::<f64>().ok()?),
        None => part.parse().ok(),
    };
    match unit.unwrap_or(size).trim().split([' ', '-']).collect::<Vec<_>>()[..] {
        [only] => part(only),
        [whole, fraction] if fraction.contains('/') => Some(part(whole)? + part(fraction)?),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The first two are as Pérez Sánchez et al. (2025) print them; the rest are from `fluids`.
    #[test]
    fn sizes_are_read_as_people_write_them() {
        for (text, outer, inner) in [
            ("3/4 in sch 40", 26.67, 20.93),
            ("2 in Schedule 40", 60.3, 52.5),
            ("DN50 SCH40", 60.3, 52.48),
            ("1-1/4\" sch. 80", 42.2, 32.5),
            ("1 1/2 inch, sch 160", 48.3, 34.02),
            ("NPS 6 sch 10S", 168.3, 161.5),
        ] {
            let pipe = PipeSize::named(text).unwrap();
            let errors = [1e3 * pipe.outer - outer, 1e3 * pipe.inner - inner];
            assert!(errors.iter().all(|error| error.abs() < 0.05), "{text}: {pipe:?}");
        }
        for text in [
            "7 in sch 40",
            "2 in sch 41",
            "1/4 in sch 160",
            "12 in sch 80S",
            "2 mm sch 40",
            "1 1 in sch 40",
        ] {
            assert!(PipeSize::is_meant(text) && PipeSize::named(text).is_none(), "{text}");
        }
    }
}
