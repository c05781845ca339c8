//! No key is ever ignored in silence: each one either moves a command's output, or is named as unused.

use std::collections::BTreeSet;

use toml::{Table, Value as Toml};

use crate::support::*;

const WATER: &str = "
[hot]
fluid = 'water'
t_in = '60 degC'
t_out = '52 degC'
flow = '30 L/min'
metered_at = 'inlet'
pressure = '2 barg'
dp = '20 kPa'
max_dp = '1 Pa'
fouling = '0.00001 m2 K/W'
[cold]
fluid = 'water'
t_in = '20 degC'
t_out = '28 degC'
flow = '0.51 kg/s'
metered_at = 'inlet'
dp = '20 kPa'
";
const AIR: &str = "
[hot]
fluid = 'water'
t_in = '60 degC'
t_out = '52 degC'
flow = '0.25 kg/s'
[cold]
fluid = 'air'
t_in = '20 degC'
t_out = '36 degC'
flow = '0.51 kg/s'
wet_bulb = '15 degC'
dp = '30 Pa'
";
const TUBES: &str = "tube_conductivity = '390 W/(m K)'\npump_efficiency = 0.7\nshells = 1\ntube_side_uncertainty = '12 %'\nshell_side_uncertainty = '20 %'\n";
const COIL: &str = "type = 'fin-tube'\ntube_length = '610 mm'\nheight = '385 mm'\ndepth = '40 mm'\nrows = 2\npasses = 1\ncircuits = 2\ntubes_per_row = 14\nholes_per_row = 15
transverse_pitch = '25.4 mm'\nlongitudinal_pitch = '19.05 mm'\ntube_od = '9.52 mm'\ntube_wall = '0.4 mm'\nfin_thickness = '0.135 mm'\nfin_density = '551 /m'
fin_conductivity = '237 W/(m K)'\nwave_depth = '1.3 mm'\nwave_half_length = '4.8 mm'\nlouver_height = '1 mm'\nlouver_pitch = '2 mm'\nlayout = 'staggered'
contact_resistance = '0.00002 m2 K/W'\nentrance_loss = 0.3\nexit_loss = 0.1\n";
const FLAT: &str = "type = 'flat-tube'\ntubes = 24\nports = 3\npasses = 2\ntube_length = '0.5 m'\ntube_height = '2 mm'\ntube_depth = '20 mm'\ntube_wall = '0.3 mm'\ntube_pitch = '10 mm'
fin_density = '700 /m'\nfin_thickness = '0.1 mm'\nfin_conductivity = '200 W/(m K)'\nlouver_pitch = '1 mm'\nlouver_length = '6.5 mm'\nlouver_angle = 27\n";
const SHELL: &str = "type = 'shell-and-tube'\ntube_side = 'hot'\ntube_od = '8 mm'\ntube_id = '6 mm'\ntube_length = '1 m'\ntubes = 18\ntube_passes = 2\nshell_id = '80 mm'\ntube_pitch = '12 mm'
layout_angle = 30\nbaffle_spacing = '70 mm'\nbaffle_cut = '25 %'\nsealing_strips = 0\npass_lane = '2 mm'\nbundle_clearance = '5 mm'\nbaffle_clearance = '1 mm'\nhole_clearance = '0.2 mm'\n";
const PIPE: &str = "type = 'double-pipe'\narrangement = 'counterflow'\ntube_side = 'hot'\ntube_od = '16 mm'\ntube_id = '14 mm'\nshell_id = '24 mm'\ntube_length = '1.5 m'\nlegs = 2\n";

/// Between them, they give every kind of side and every type of exchanger.
fn rigs() -> Vec<String> {
    let of = |streams: &str, parts: &[&str]| {
        format!(
            "ambient_pressure = '95 kPa'\nambient_temperature = '21 degC'{streams}[exchanger]\n{}",
            parts.concat()
        )
    };
    let generic = "type = 'generic'\narrangement = 'counterflow'\nshells = 1\narea = '0.5 m2'\nu = '900 W/(m2 K)'\ndifference = 'mean'\n";
    let cooled =
        "[cold]\nfluid = 'water'\nt_in = '25 degC'\nt_out = '33 degC'\nflow = '0.07 kg/s'\n";
    vec![
        of(WATER, &[generic, "[accept]\nbalance = '2 %'\nmin_temperature_change = '9 K'\nduty = 'hot'\nspatial = true"]),
        of(WATER, &[PIPE, TUBES, "fin_count = 4\nfin_height = '2 mm'\nfin_thickness = '1 mm'\nfin_conductivity = '200 W/(m K)'\nmodel = 'petukhov'"]),
        of(WATER, &[PIPE, TUBES, "find = 'tube'\nh_shell = '9000 W/(m2 K)'\nh_tube = '9000 W/(m2 K)'"]),
        of(WATER, &[SHELL, TUBES, "inlet_spacing = '90 mm'\nj_cut = 0.9\nr_spacing = 1.5"]),
        of(WATER, &[SHELL, TUBES, "model = 'kern'\nj_cut = 0.9"]),
        of(WATER, &["type = 'helical-coil'\narrangement = 'counterflow'\ntube_side = 'hot'\ntube_od = '12 mm'\ntube_id = '10 mm'\ntube_length = '8 m'\nshell_id = '120 mm'\ncore_diameter = '40 mm'\ncoil_diameter = '90 mm'\ncoil_pitch = '15 mm'\n", TUBES]),
        of(WATER, &["type = 'plate'\nplates = 9\nplate_length = '0.2 m'\nplate_width = '0.1 m'\nplate_gap = '2 mm'\nplate_thickness = '0.4 mm'\nplate_conductivity = '15 W/(m K)'\nchevron_angle = 50\nenlargement = 1.2"]),
        of(AIR, &[COIL, TUBES, "fin_type = 'wavy'"]),
        of(AIR, &[COIL, TUBES, "fin_type = 'louvered'\nh_shell = '60 W/(m2 K)'"]),
        of(&format!("\n[hot]\nfluid = 'R134a'\npressure = '12 barg'\ndp = '10 kPa'\nt_in = '70 degC'\nt_out = '35 degC'\nflow = '12 g/s'\n{cooled}"), &[generic]),
        of(&format!("\n[hot]\nfluid = 'steam'\npressure = '1 bar'\nt_out = '60 degC'\ndp = '1 kPa'\nquality_in = 0.9\nflow = '1 g/s'\n{cooled}"), &[generic]),
        of(&format!("\n[hot]\npower = '2400 W'\nwall = '45 degC'\nloss = '2 W/K'\nfouling = '0.0001 m2 K/W'\n{cooled}dp = '1 kPa'\npassage = {{ diameter = '10 mm', length = '1 m' }}\n"), &[generic]),
        of("\n[hot]\nfluid = 'air'\nt_in = '27 degC'\nrelative_humidity = '50 %'\nt_out = '13 degC'\ncondensate = '1 g/s'\nt_condensate = '10 degC'\nflow = '0.5 kg/s'\n", &["type = 'generic'"]),
        of("\n[hot]\nfluid = 'water'\nt_in = '20 degC'\nt_out = '14 degC'\nflow = '0.2 kg/s'
            [cold]\nfluid = 'R32'\npressure = '9 bar'\nt_valve = '30 degC'\npressure_valve = '25 bar'\nt_out = '10 degC'\nflow = '10 g/s'\n", &[generic]),
        of(AIR, &[COIL, TUBES, "fin_type = 'none'\nfin_diameter = '20 mm'"]),
        of(AIR, &[COIL, TUBES, "fin_type = 'circular'\nfin_diameter = '20 mm'"]),
        of(AIR, &[FLAT, TUBES, "tube_od = '9 mm'"]),
    ]
}

/// Another value for a key; none for one that says what the rig is.
fn changed(key: &str, value: &Toml) -> Option<Toml> {
    let swaps = [
        ("inlet", "outlet"),
        ("counterflow", "parallel"),
        ("staggered", "inline"),
        ("mean", "inlet"),
        ("petukhov", "gnielinski"),
        ("kern", "bell-delaware"),
        ("tube", "shell"),
        ("hot", "cold"),
    ];
    Some(match value {
        Toml::Integer(_) if key == "layout_angle" => 90.into(),
        Toml::Integer(count) => if *count == 1 { 2 } else { count + 2 }.into(),
        Toml::Float(number) => (number * 0.95).into(),
        Toml::Boolean(truth) => (!truth).into(),
        Toml::String(text) => match text
            .split_once(' ')
            .and_then(|(number, unit)| Some((number.parse::<f64>().ok()?, unit)))
        {
            Some((number, unit)) => format!("{} {unit}", number * 1.04).into(),
            None => swaps.iter().find(|(from, _)| from == text)?.1.into(),
        },
        _ => return None,
    })
}

/// JSON's words, with each number cut to the digits that no solver's rounding reaches.
fn rounded(json: &str) -> Vec<String> {
    let word =
        |word: &str| word.parse::<f64>().map_or(word.into(), |number| format!("{number:.7e}"));
    json.split([' ', ',', ':', '\n']).map(word).collect()
}

fn keys(rig: &Table) -> Vec<(String, Toml)> {
    let below = |(name, value): (&String, &Toml)| match value {
        Toml::Table(table) => {
            keys(table).into_iter().map(|(key, value)| (format!("{name}.{key}"), value)).collect()
        }
        _ => vec![(name.clone(), value.clone())],
    };
    rig.iter().flat_map(below).collect()
}

/// The keys that `command` ignores in silence, or says that it does not use and then uses.
fn faults(command: &str) -> BTreeSet<String> {
    let (folder, mut faults) = (Scratch::new(), BTreeSet::new());
    let log = folder.write("log.csv", "n\n1\n");
    for (index, text) in rigs().into_iter().enumerate() {
        let mut rig: Table = format!("channels.n = {{}}\n{text}").parse().unwrap();
        if command == "size" {
            rig.get_mut("cold").map(|cold| cold.as_table_mut().unwrap().remove("t_out"));
        }
        let path = folder.write("rig.toml", rig.to_string());
        let readings: &[&str] =
            if ["reduce", "compare"].contains(&command) { &[&log, "--rows"] } else { &[] };
        let run =
            |set: &[&str]| hxrig(&[&[command, &path, "--format", "json"], readings, set].concat());
        let plain = run(&[]);
        if plain.status != Some(0) {
            let is_one_stream = !rig.contains_key("cold");
            assert!(
                command == "size" && index > 8 || command != "reduce" && is_one_stream,
                "rig {index}: {}",
                plain.stderr
            );
            continue;
        }
        let unused =
            plain.stderr.lines().find(|line| line.contains("does not use")).unwrap_or_default();
        for (path, value) in keys(&rig) {
            let Some(value) = changed(path.rsplit('.').next().unwrap(), &value) else { continue };
            let other = run(&["--set", &format!("{path}={value}")]);
            let is_named = [&path[..], path.rsplit_once('.').map_or("", |(table, _)| table)]
                .iter()
                .any(|key| unused.contains(&format!("`{key}`")));
            match (rounded(&other.stdout) != rounded(&plain.stdout), is_named) {
                (false, false) => {
                    faults.insert(format!("rig {index}: {path} is ignored in silence"))
                }
                (true, true) if other.status == Some(0) => {
                    faults.insert(format!("rig {index}: {path} is named, and used"))
                }
                _ => false,
            };
        }
    }
    faults
}

#[test]
fn reduce_uses_or_names_every_key() {
    assert_eq!(faults("reduce"), BTreeSet::new());
}

#[test]
fn compare_uses_or_names_every_key() {
    assert_eq!(faults("compare"), BTreeSet::new());
}

#[test]
fn rate_uses_or_names_every_key() {
    assert_eq!(faults("rate"), BTreeSet::new());
}

#[test]
fn size_uses_or_names_every_key() {
    assert_eq!(faults("size"), BTreeSet::new());
}
