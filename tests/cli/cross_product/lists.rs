//! Every kind of side and every type of exchanger. A new one joins the test by being listed here.

use std::f64::consts::PI;

/// Every kind's curve, from `scripts/side_curves.py`, is under its side and its name.
#[derive(Clone, Copy)]
pub struct Kind {
    pub name: &'static str,
    /// Its keys, as a hot side and as a cold one, but for those that `measures` gives.
    pub keys: [Option<&'static str>; 2],
    pub measures: &'static [&'static str],
    /// Whose curve it has.
    pub like: &'static str,
    pub way: Way,
}

/// How a kind is written in the rig file, beyond its own keys. All but the plain ones take the types in turn.
#[derive(Clone, Copy, PartialEq)]
pub enum Way {
    Plain,
    /// With keys that only its fluid reads.
    Fluid,
    /// Its flow is in Sm3/s.
    Standard,
    /// Its inlet and its flow are the outlet of a part.
    Fed,
    /// Its wall is read at many stations.
    Stations,
    Moisture(&'static str),
}

impl Kind {
    const fn written(self, way: Way) -> Self {
        Self { way, ..self }
    }

    const fn like(self, like: &'static str) -> Self {
        Self { like, ..self }
    }
}

const fn either(name: &'static str, keys: &'static str, measures: &'static [&'static str]) -> Kind {
    Kind { name, keys: [Some(keys); 2], measures, like: name, way: Way::Plain }
}

const fn each(
    name: &'static str,
    [hot, cold]: [&'static str; 2],
    measures: &'static [&'static str],
) -> Kind {
    Kind { name, keys: [Some(hot), Some(cold)], measures, like: name, way: Way::Plain }
}

const fn hot_only(
    name: &'static str,
    keys: &'static str,
    measures: &'static [&'static str],
) -> Kind {
    Kind { name, keys: [Some(keys), None], measures, like: name, way: Way::Plain }
}

const fn cold_only(
    name: &'static str,
    keys: &'static str,
    measures: &'static [&'static str],
) -> Kind {
    Kind { keys: [None, Some(keys)], ..either(name, keys, measures) }
}

/// The truth has no pressure drop, and a prediction would follow its own if none were given.
const ACROSS: [&str; 2] = [
    "fluid = 'R134a', pressure = '1.7 MPa', dp = '0 Pa'",
    "fluid = 'R134a', pressure = '700 kPa', dp = '0 Pa'",
];
const ENDS: &[&str] = &["t_in", "t_out", "flow"];

pub const KINDS: &[Kind] = &[
    either("liquid", "fluid = 'water'", ENDS),
    either("gas", "fluid = 'air'", ENDS),
    either("moist air", "fluid = 'air', humidity_ratio = 0.005", ENDS),
    hot_only("wet air", "fluid = 'air', humidity_ratio = 0.05, humidity_ratio_out = 0.04", ENDS),
    each(
        "subcooled",
        ["fluid = 'R134a', pressure = '3 MPa'", "fluid = 'R134a', pressure = '1.2 MPa'"],
        ENDS,
    ),
    // Opposite a side with zones, it would follow its own drop too.
    each(
        "superheated",
        [
            "fluid = 'R134a', pressure = '500 kPa', dp = '0 Pa'",
            "fluid = 'R134a', pressure = '200 kPa', dp = '0 Pa'",
        ],
        ENDS,
    ),
    each(
        "across",
        ACROSS,
        ENDS,
    ),
    each(
        "wet vapour",
        [
            "fluid = 'R134a', pressure = '1.7 MPa', dp = '0 Pa', quality_in = 0.9, quality_out = 0.2",
            "fluid = 'R134a', pressure = '700 kPa', dp = '0 Pa', quality_in = 0.2, quality_out = 0.9",
        ],
        &["flow"],
    ),
    each(
        "saturated",
        ["fluid = 'R134a', pressure = '1.7 MPa'", "fluid = 'R134a', pressure = '700 kPa'"],
        &["flow"],
    ),
    each(
        "steam",
        ["fluid = 'steam', pressure = '50 kPa'", "fluid = 'steam', pressure = '5 kPa'"],
        &["flow"],
    ),
    either("wall", "", &["wall"]),
    hot_only("heater", "", &["wall", "power"]),
    either("none", "", &[]),
 hot_only("oil", "fluid.viscosity_40 = '46 cSt', fluid.viscosity_100 = '6.8 cSt', fluid.density_15 = '875 kg/m3'", ENDS).written(Way::Fluid),
 cold_only("glycol", "fluid = 'ethylene-glycol 30 vol%'", ENDS).written(Way::Fluid),
 either("standard gas", "fluid = 'air', standard = '20 degC'", ENDS).like("gas").written(Way::Standard),
 either("fed liquid", "fluid = 'water'", ENDS).like("liquid").written(Way::Fed),
 each("fed across", ACROSS, ENDS).like("across").written(Way::Fed),
 hot_only("stations", "", &["wall", "power"]).written(Way::Stations),
 hot_only("crossing air", "fluid = 'air', humidity_ratio = 0.005, humidity_ratio_out = 0.003", ENDS).like("moist air").written(Way::Moisture("crosses")),
 cold_only("tower air", "fluid = 'air', humidity_ratio = 0.005, humidity_ratio_out = 0.015, t_condensate = '20 degC'", ENDS).written(Way::Moisture("evaporates")),
];

/// The keys that a side may be without, and still be the same side. Each list is one way.
pub const OMISSIONS: &[&[&str]] =
    &[&["t_in"], &["t_out"], &["flow"], &["t_out", "flow"], &["quality_out"], &["wall"]];

pub struct Type {
    pub name: &'static str,
    /// With both films, so that its UA is that of a sum of resistances.
    pub keys: String,
    pub ua: f64,
    /// The film that `reduce` finds by difference.
    pub found: Option<(&'static str, f64)>,
}

const BANK: &str = "tube_length = '0.3 m', rows = 2, tubes_per_row = 4, circuits = 1, layout = 'staggered', transverse_pitch = '25 mm', longitudinal_pitch = '20 mm'";

pub fn types() -> Vec<Type> {
    let (h_tube, h_shell) = (4000.0, 1000.0);
    let tubes = |name, keys: &str, length: f64, area: f64| Type {
        name,
        keys: format!(
            "tube_side = 'cold', tube_od = '10 mm', tube_id = '8 mm', tube_conductivity = '20 W/(m K)', h_tube = '{h_tube} W/(m2 K)', h_shell = '{h_shell} W/(m2 K)', {keys}"
        ),
        ua: 1.0
            / (1.0 / (h_tube * PI * 0.008 * length)
                + 1.25_f64.ln() / (2.0 * PI * 20.0 * length)
                + 1.0 / (h_shell * area)),
        found: Some((if name == "fin-tube" { "h_air" } else { "h_shell" }, h_shell)),
    };
    let bare = |name, keys, length: f64| tubes(name, keys, length, PI * 0.01 * length);
    // Eight tubes of 0.3 m, in 60 fins that conduct so well that they are all at the tubes' temperature.
    let finned =
        2.0 * 60.0 * (0.1 * 0.04 - 8.0 * PI * 0.0102 * 0.0102 / 4.0) + PI * 0.0102 * 2.4 * 0.98;
    // The same tubes, each with 60 discs of 18 mm.
    let with_discs =
        480.0 * PI * ((0.018 * 0.018 - 0.01 * 0.01) / 2.0 + 0.018 * 0.0005) + PI * 0.01 * 2.4 * 0.9;
    vec![
        Type { name: "generic", keys: "ua = '50 W/K', area = '0.1 m2'".into(), ua: 50.0, found: None },
        bare("double-pipe", "shell_id = '16 mm', tube_length = '1 m', legs = 2", 2.0),
        bare("shell-and-tube", "shell_id = '80 mm', tubes = 12, tube_length = '0.4 m', baffles = 8, tube_pitch = '14 mm', layout_angle = 30", 4.8),
        bare("helical-coil", "shell_id = '120 mm', coil_diameter = '70 mm', coil_pitch = '20 mm', tube_length = '2.5 m'", 2.5),
        tubes("fin-tube", "tube_length = '0.3 m', height = '100 mm', depth = '40 mm', rows = 2, tubes_per_row = 4, circuits = 1, transverse_pitch = '25 mm', longitudinal_pitch = '20 mm', fin_type = 'plain', fin_density = '200 /m', fin_thickness = '0.1 mm', fin_conductivity = '1e8 W/(m K)'", 2.4, finned),
        tubes("fin-tube", &format!("{BANK}, fin_type = 'none'"), 2.4, PI * 0.01 * 2.4),
        tubes("fin-tube", &format!("{BANK}, fin_type = 'circular', fin_diameter = '18 mm', fin_density = '200 /m', fin_thickness = '0.5 mm', fin_conductivity = '1e8 W/(m K)'"), 2.4, with_discs),
        Type {
            name: "flat-tube",
            keys: format!("tube_side = 'cold', tubes = 6, ports = 2, passes = 2, tube_length = '0.25 m', tube_height = '2 mm', tube_depth = '20 mm', tube_wall = '0.4 mm', tube_conductivity = '1e8 W/(m K)', tube_pitch = '8 mm', fin_density = '100 /m', fin_thickness = '0.1 mm', fin_conductivity = '1e8 W/(m K)', louver_pitch = '1 mm', louver_length = '5 mm', louver_angle = 25, h_tube = '{h_tube} W/(m2 K)', h_shell = '{h_shell} W/(m2 K)'"),
            // Twelve ports of 9.4 by 1.2 mm; 150 legs of fin, 6 by 20 mm; and what they leave of the tubes' flat faces.
            ua: 1.0 / (1.0 / (h_tube * 12.0 * 0.25 * 0.0212) + 1.0 / (h_shell * (150.0 * 2.0 * 0.006 * 0.02 + 1.5 * 0.04 * 0.99))),
            found: Some(("h_air", h_shell)),
        },
        Type {
            name: "plate",
            keys: "plates = 5, plate_length = '0.2 m', plate_width = '0.1 m', plate_gap = '2 mm', plate_thickness = '0.5 mm', plate_conductivity = '10 W/(m K)', enlargement = 1.2, chevron_angle = 60, h_hot = '2000 W/(m2 K)', h_cold = '4000 W/(m2 K)'".into(),
            ua: 3.0 * 1.2 * 0.02 / (1.0 / 2000.0 + 0.5e-3 / 10.0 + 1.0 / 4000.0),
            found: None,
        },
    ]
}
