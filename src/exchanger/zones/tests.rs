//! Seeded random condensers and evaporators. They show that the solver is consistent, and not that it is right.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::exchanger::{AS_THEY_ARE, Measurement};
use crate::physics::thermal::{Side, Sides};
use crate::results::{Detail, Quantity as Q, Working, Worksheet};
use crate::rig::tests::no_readings;
use crate::rig::{Rig, Setup};
use crate::stream::Substance;

/// A rig file with `SIZE` in place of the number that its area grows by.
struct RandomRig {
    text: String,
    size: f64,
    /// At the inlet of the side that changes phase.
    pressure: f64,
}

fn pick<'a>(random: &mut ChaCha8Rng, choices: &[&'a str]) -> &'a str {
    choices[random.random_range(0..choices.len())]
}

impl RandomRig {
    fn new(seed: u64) -> Self {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let side = if random.random_bool(0.5) { Side::Hot } else { Side::Cold };
        let fluid = pick(
            random,
            &["R134a", "R410A", "R32", "R290", "R1234yf", "R407C", "ammonia", "CO2", "steam"],
        );
        let t_sat = match fluid {
            "steam" => random.random_range(100.0..130.0),
            "CO2" => side.pick(22.0, 5.0) + random.random_range(0.0..6.0),
            _ => side.pick(35.0, 3.0) + random.random_range(0.0..15.0),
        };
        let kind = pick(
            random,
            &["double-pipe", "plate", "fin-tube", "flat-tube", "shell-and-tube", "helical-coil"],
        );
        let is_in_air = ["fin-tube", "flat-tube"].contains(&kind);
        let other =
            if is_in_air || fluid == "steam" && side == Side::Cold { "air" } else { "water" };
        let other_film = if other == "air" {
            random.random_range(50.0..120.0)
        } else {
            random.random_range(3e3..9e3)
        };
        let inlet = match (side, random.random_bool(0.7)) {
            (Side::Hot, true) => {
                format!("t_in = '{} degC'", t_sat + random.random_range(8.0..40.0))
            }
            (Side::Cold, false) => {
                format!("t_in = '{} degC'", t_sat - random.random_range(10.0..14.0))
            }
            _ => format!("quality_in = {}", side.pick(0.7, 0.1) + random.random_range(0.0..0.3)),
        };
        let flow = random.random_range(0.006..0.03)
            / if ["ammonia", "steam"].contains(&fluid) { 8.0 } else { 1.0 };
        let drop = pick(random, &["", "", ", dp = '0 Pa'", ", dp = '5 kPa'"]);
        let humidity = if is_in_air && side == Side::Cold && fluid != "steam" {
            pick(random, &["", ", relative_humidity = '60 %'"])
        } else {
            ""
        };
        let fouling = pick(random, &["", ", fouling = '0.0001 m2 K/W'"]);
        let pressure = Substance::of(
            &Rig::parse(&[&format!("hot = {{ fluid = '{fluid}', pressure = '1 bar' }}")])
                .unwrap()
                .as_written()
                .streams
                .hot
                .fluid()
                .clone(),
        )
        .and_then(|substance| substance.dew_pressure(t_sat))
        .unwrap();
        let streams = format!(
            "{side} = {{ fluid = '{fluid}', pressure = '{pressure} Pa', {inlet}, flow = '{flow} kg/s'{drop}{fouling} }}\n\
             {} = {{ fluid = '{other}', t_in = '{} degC', flow = '{} kg/s'{humidity} }}\n",
            side.other(),
            t_sat + side.sign() * random.random_range(8.0..20.0),
            random.random_range(0.08..0.5),
        );
        let is_inside = is_in_air || random.random_bool(0.6);
        let (tube_side, film, find) =
            if is_inside { (side, "h_shell", "tube") } else { (side.other(), "h_tube", "shell") };
        let films = format!(
            "tube_side = '{tube_side}', find = '{find}', {film} = '{other_film} W/(m2 K)', tube_conductivity = '200 W/(m K)', tube_length = 'SIZE m'"
        );
        let tubes = format!("{films}, tube_od = '9.5 mm', tube_id = '8.5 mm'");
        let way = pick(random, &["counterflow", "counterflow", "parallel"]);
        let fins =
            "fin_density = '500 /m', fin_thickness = '0.12 mm', fin_conductivity = '200 W/(m K)'";
        let (keys, size) = match kind {
            "double-pipe" => (
                format!(
                    "{tubes}, shell_id = '16 mm', legs = 2, arrangement = '{way}', model = '{}'",
                    pick(random, &["gnielinski", "petukhov"])
                ),
                1.5,
            ),
            "helical-coil" => (
                format!(
                    "{tubes}, shell_id = '150 mm', coil_diameter = '100 mm', coil_pitch = '20 mm', arrangement = '{way}'"
                ),
                3.0,
            ),
            "shell-and-tube" => (
                format!(
                    "{tubes}, shell_id = '60 mm', tubes = 8, tube_passes = 2, baffles = 4, tube_pitch = '13 mm', layout_angle = 30"
                ),
                0.5,
            ),
            "fin-tube" => (
                format!(
                    "{tubes}, {fins}, fin_type = 'plain', height = '254 mm', tubes_per_row = 10, rows = 3, circuits = 2, transverse_pitch = '25.4 mm', longitudinal_pitch = '22 mm'{}",
                    pick(random, &["", "", ", arrangement = 'counterflow'"])
                ),
                0.4,
            ),
            "flat-tube" => (
                format!(
                    "{films}, {fins}, tubes = 24, passes = 2, ports = 10, tube_height = '2 mm', tube_depth = '18 mm', tube_wall = '0.35 mm', tube_pitch = '10 mm', louver_pitch = '1 mm', louver_length = '7 mm', louver_angle = 25"
                ),
                0.5,
            ),
            _ => (
                format!(
                    "plates = 9, plate_length = 'SIZE m', plate_width = '80 mm', plate_gap = '2 mm', plate_thickness = '0.4 mm', plate_conductivity = '16 W/(m K)', chevron_angle = 60, h_{} = '{other_film} W/(m2 K)'",
                    side.other()
                ),
                0.25,
            ),
        };
        Self {
            text: format!("{streams}exchanger = {{ type = '{kind}', {keys} }}"),
            size: size * random.random_range(0.4..2.0),
            pressure,
        }
    }

    fn setup(&self, times: f64) -> Setup {
        let rig = Rig::parse(&[&self.text.replace("SIZE", &(times * self.size).to_string())]);
        Setup::clone(rig.unwrap_or_else(|error| panic!("{error}\n{}", self.text)).as_written())
    }
}

/// What it is rated at, or else the reason; and what a test that measured just that would find.
fn rated_and_reduced(setup: &Setup) -> [Working; 2] {
    let ([mut rated, mut reduced], now) =
        ([(); 2].map(|()| Worksheet::new(Detail::Findings)), &setup.conditions(no_readings()));
    let exchanger = &setup.exchanger;
    if let Some(rating) =
        exchanger.rate(&Sides::new(|side| setup.streams[side].supply(now)), &mut rated)
    {
        let (flows, duty) = (rating.flows, rating.duty);
        let performance = exchanger.performance(&flows, duty, &mut reduced);
        exchanger.reduce(
            &Measurement { flows, duty, performance, room: 25.0 },
            AS_THEY_ARE,
            &mut reduced,
        );
    }
    [rated, reduced].map(Worksheet::finish)
}

fn duty(setup: &Setup) -> Option<f64> {
    rated_and_reduced(setup)[0].values.get(Q::Q)
}

/// `HXRIG_RIGS` asks for more of them.
fn seeds(count: u64) -> impl Iterator<Item = (u64, RandomRig)> {
    let count = std::env::var("HXRIG_RIGS").map_or(count, |text| text.parse().unwrap());
    (0..count).map(|seed| (seed, RandomRig::new(seed)))
}

#[test]
fn rating_and_then_reducing_returns_the_film() {
    let (mut checked, mut faults) = (0, Vec::new());
    for (seed, rig) in seeds(120) {
        let [rated, reduced] = rated_and_reduced(&rig.setup(1.0));
        if rated.values.get(Q::Q).is_none() && rated.findings.is_empty() {
            faults.push(format!("{seed} has no duty and no reason:\n{}", rig.text));
        }
        // Where the streams nearly touch, the duty says next to nothing of the film. And a drop that moves saturation
        // by much is spread one way by a uniform film, and another by the correlation's.
        let is_clear = rated.values.or_nan(Q::Pinch) > 0.5
            && rated.values.get(Q::DpFriction).is_none_or(|drop| drop < 0.04 * rig.pressure);
        let Some(film) = rated.values.get(Q::HTwoPhase).filter(|_| is_clear) else {
            continue;
        };
        let found = reduced.values.or_nan(Q::HTwoPhase);
        checked += 1;
        if found.is_nan() || (found / film - 1.0).abs() > 0.01 {
            faults.push(format!(
                "{seed}: {found}, and not {film}. {:?}\n{}",
                reduced.findings, rig.text
            ));
        }
    }
    assert!(faults.is_empty() && checked > 60, "{checked} checked:\n{}", faults.join("\n"));
}

/// A longer condenser loses more pressure, which can lower its duty, so there the drop is held.
#[test]
fn the_duty_rises_with_the_area() {
    let mut faults = Vec::new();
    for (seed, mut rig) in seeds(60) {
        let is_held = rig.text.starts_with("hot") || rig.text.contains("dp =");
        if is_held {
            rig.text = rig
                .text
                .replace(", dp = '5 kPa'", "")
                .replace(", dp = '0 Pa'", "")
                .replacen(", flow", ", dp = '0 Pa', flow", 1);
        }
        let sizes = [0.1, 0.3, 1.0, 1.05, 3.0, 30.0].into_iter().take(if is_held { 6 } else { 4 });
        let duties: Vec<_> =
            sizes.map(|times| duty(&rig.setup(times)).unwrap_or(f64::NAN)).collect();
        if !duties.windows(2).all(|pair| pair[1] >= pair[0] * (1.0 - 1e-9)) {
            faults.push(format!("{seed}: {duties:?}\n{}", rig.text));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn twice_as_many_cells_move_the_duty_by_under_a_fifth_of_a_per_cent() {
    let mut faults = Vec::new();
    for (seed, rig) in seeds(40) {
        let mut setup = rig.setup(1.0);
        let usual = duty(&setup);
        setup.exchanger.network.fineness = 2;
        let pair =
            usual.zip(duty(&setup)).filter(|(usual, finer)| (usual / finer - 1.0).abs() > 0.002);
        faults.extend(pair.map(|pair| format!("{seed}: {pair:?}\n{}", rig.text)));
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
