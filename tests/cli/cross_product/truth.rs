//! What an exchanger does between two sides, by a march along it in small steps of duty.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use super::lists::{Kind, Type, Way};
use crate::support::read;

pub const SIDES: [&str; 2] = ["hot", "cold"];
const STEPS: u32 = 1000;
/// Of a hot wall and a cold one, °C.
const WALLS: [f64; 2] = [75.0, 20.0];

/// The heat that a kilogram has exchanged, and its temperature then.
type Curve = Vec<[f64; 2]>;

static CURVES: LazyLock<BTreeMap<String, Curve>> = LazyLock::new(|| {
    serde_json::from_str(&read("tests/fixtures/reference/side-curves.json")).unwrap()
});

/// One side's true state.
#[derive(Clone, Copy)]
pub struct TrueSide {
    /// None if it has no fluid.
    curve: Option<&'static Curve>,
    wall: f64,
    is_standard: bool,
}

impl TrueSide {
    fn heat(&self) -> Option<f64> {
        Some(self.curve?.last()?[0])
    }

    /// Once it has exchanged this share of the duty.
    fn temperature(&self, share: f64) -> f64 {
        let Some((curve, heat)) = self.curve.zip(self.heat()) else { return self.wall };
        let pair = curve.windows(2).find(|pair| share * heat <= pair[1][0]).unwrap();
        let ([from, first], [to, last]) = (pair[0], pair[1]);
        first + (last - first) * (share * heat - from) / (to - from)
    }
}

pub struct Truth {
    sides: [TrueSide; 2],
    pub duty: f64,
}

impl Truth {
    /// The sides' end states are fixed, so the exchanger settles their flows.
    pub fn new(kinds: [Kind; 2], exchanger: &Type, is_parallel: bool, is_on_inlet: bool) -> Self {
        let sides = [0, 1].map(|side| TrueSide {
            curve: CURVES.get(&format!("{} {}", SIDES[side], kinds[side].like)),
            is_standard: kinds[side].way == Way::Standard,
            wall: WALLS[side],
        });
        let differences = (0..STEPS).map(|step| {
            let share = (f64::from(step) + 0.5) / f64::from(STEPS);
            sides[0].temperature(share)
                - sides[1].temperature(if is_parallel { share } else { 1.0 - share })
        });
        // A heater spreads its duty evenly, and its `wall` is the mean of the surface.
        let driving = match kinds[0].measures.contains(&"power") {
            _ if is_on_inlet => sides[0].wall - sides[1].temperature(0.0),
            true => differences.sum::<f64>() / f64::from(STEPS),
            false => f64::from(STEPS) / differences.map(f64::recip).sum::<f64>(),
        };
        Self { sides, duty: exchanger.ua * driving }
    }

    pub fn mass_flow(&self, side: usize) -> f64 {
        self.duty / self.sides[side].heat().unwrap()
    }

    /// What a perfect instrument at this key reads, and its unit.
    pub fn reading(&self, side: usize, key: &str) -> (f64, &'static str) {
        let of = self.sides[side];
        match key {
            "t_in" => (of.temperature(0.0), "degC"),
            "t_out" => (of.temperature(1.0), "degC"),
            "wall" => (of.wall, "degC"),
            "power" => (self.duty, "W"),
            // CoolProp's density of dry air at 20 °C.
            "flow" if of.is_standard => (self.mass_flow(side) / 1.20458, "Sm3/s"),
            "flow" => (self.mass_flow(side), "kg/s"),
            _ => panic!("there is no instrument for {key}"),
        }
    }
}
