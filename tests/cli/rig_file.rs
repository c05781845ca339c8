//! Rig files: what they can say, and how each mistake in one is reported.

use crate::bench_rig;
use crate::support::*;

const LOG: &str = "t1,t2,t3,t4,mh,mc\n60,50,20,30,0.1,0.1\n";

fn point(folder: &Scratch, rig: &str, log: &str, overrides: &[&str]) -> serde_json::Value {
    let (rig, log) = (folder.write("rig.toml", rig), folder.write("log.csv", log));
    points(&[vec!["reduce", &rig, &log, "--rows"], sets(overrides)].concat()).swap_remove(0)
}

#[test]
fn each_mistake_is_pointed_at_and_explained() {
    let folder = Scratch::new();
    let sound = bench_rig::rig(0.1, 1.0);
    for (from, to, saying) in [
        (
            "flow = 'mh'",
            "flwo = 'mh'",
            &["rig.toml:13:1", "unknown key `flwo`", "did you mean `flow`?"][..],
        ),
        ("t_in = 't1'", "t_in = 't11'", &["rig.toml:11:8", "not in [channels]", "`t1`"]),
        (
            "flow = 'mh'",
            "flow = '2 m'",
            &["rig.toml:13:8", "a mass flow or a volume flow", "a length"],
        ),
        ("flow = 'mh'", "flow = 2", &["rig.toml:13:8", "no unit"]),
        ("flow = 'mh'", "flow = '2,5 kg/s'", &["rig.toml:13:8", "point for decimals"]),
        ("flow = 'mh'", "flow = '2 L/min'", &["`density`", "volume flow"]),
        ("flow = 'mh'", "flow = 2 kg/s", &["rig.toml:13:", "not valid TOML", "in quotes"]),
        ("t_in = 't1'", "", &["`hot.t_in`"]),
        (
            "'kg/s', uncertainty = '1 %'",
            "'mmH2O'",
            &["rig.toml:13:8", "channel `mh` is in mmH2O", "[hot.nozzles]"],
        ),
        ("'degC'", "'degX'", &["rig.toml:2:15", "unknown unit `degX`"]),
        ("'0.1 K'", "'0.1 Pa'", &["rig.toml:2:37", "a temperature"]),
        ("'0.1 K'", "0.1", &["rig.toml:2:37", "unit"]),
        ("'counterflow'", "'counter'", &["rig.toml:23:15", "did you mean `counterflow`"]),
        ("arrangement = 'counterflow'", "", &["needs `arrangement`"]),
        ("[exchanger]", "[exchangers]", &["rig.toml:21:2", "did you mean `exchanger`"]),
        ("{ heat_capacity = '4180 J/(kg K)' }", "'oil'", &["rig.toml:10:9", "unknown fluid"]),
        ("t_in = 't1'", "t_in = 't1'\nwet_bulb = 't3'", &["only for air"]),
        ("[channels]", "format = 2\n[channels]", &["rig.toml:1:10", "upgrade"]),
        ("[channels]", "extends = 'rig.toml'\n[channels]", &["in a circle"]),
        ("[channels]", "extends = 'none.toml'\n[channels]", &["rig.toml:1:11", "none.toml"]),
    ] {
        assert!(sound.contains(from), "{from}");
        hxrig(&["check", &folder.write("rig.toml", sound.replacen(from, to, 1))]).fails(2, saying);
    }
}

#[test]
fn an_impossible_geometry_names_its_keys() {
    for (rig, set, saying) in [
        ("acetone-hairpin", "exchanger.fin_height=14 mm", ["`fin_height`", "`shell_id`"]),
        ("acetone-hairpin", "exchanger.fin_count=100", ["`fin_count`", "`fin_thickness`"]),
        ("acetone-hairpin", "exchanger.tube_id=30 mm", ["`tube_id`", "`tube_od`"]),
        ("water-kern", "exchanger.tube_pitch=20 mm", ["`tube_pitch`", "`tube_od`"]),
        ("water-kern", "exchanger.baffles=40", ["`baffles`", "`tube_length`"]),
        ("water-kern", "exchanger.tubes=500", ["`tubes`", "`shell_id`"]),
        ("water-kern", "exchanger.tube_passes=3", ["`arrangement`", "[exchanger]"]),
        ("helical-coil", "exchanger.coil_pitch=5 mm", ["`coil_pitch`", "`tube_od`"]),
        ("helical-coil", "exchanger.core_diameter=68 mm", ["`core_diameter`", "`coil_diameter`"]),
        ("coil-02", "exchanger.transverse_pitch=9 mm", ["`transverse_pitch`", "`tube_od`"]),
        ("coil-02", "exchanger.fin_density=551 /in", ["`fin_density`", "`fin_thickness`"]),
        ("coil-02", "exchanger.model=wang-1999-louver", ["louvered", "`wang-1999-wavy`"]),
        ("coil-02", "cold.nozzles.upstream_area=0.56 cm2", ["`throats`", "`upstream_area`"]),
    ] {
        hxrig(&["check", &format!("rig-configs/{rig}.toml"), "--set", set]).fails(2, &saying);
    }
}

#[test]
fn a_file_lies_over_the_one_it_extends_and_set_lies_over_both() {
    let folder = Scratch::new();
    folder.write("base.toml", bench_rig::rig(0.1, 1.0));
    let rig = "extends = 'base.toml'\n[exchanger]\narea = '2 m2'\n[hot]\nflow = '0.2 kg/s'";
    let found = point(&folder, rig, LOG, &["cold.flow=720 kg/h"]);
    assert_close(number(&found["u"]), 0.2 * 4180.0 * 10.0 / 30.0 / 2.0, 1e-12, "u");
}

#[test]
fn a_grid_is_averaged_and_a_sensor_used_twice_is_counted_once() {
    let (folder, rig) = (Scratch::new(), bench_rig::rig(0.1, 1.0));
    let grid = point(&folder, &rig, LOG, &["hot.t_out=['t1', 't4', 't1']"]);
    assert_close(number(&grid["t_hot_out"]), 50.0, 1e-12, "the mean");
    assert_close(number(&grid["t_hot_out_u95"]), 0.1 * 5f64.sqrt() / 3.0, 1e-6, "its limit");
    let one_meter = point(&folder, &rig, LOG, &["cold.flow=mh"]);
    assert_close(number(&one_meter["imbalance_u95"]), 0.02, 1e-4, "thermometers alone");
}

#[test]
fn any_constant_can_carry_a_limit() {
    let found = point(
        &Scratch::new(),
        &bench_rig::rig(0.0, 0.0),
        LOG,
        &["exchanger.area=2 m2 ± 3 %", "hot.fluid.heat_capacity=4180 +- 41.8 J/(kg K)"],
    );
    assert_close(number(&found["q_hot_u95"]), 41.8, 1e-6, "q_hot");
    let (ua, u) = (
        number(&found["ua_u95"]) / number(&found["ua"]),
        number(&found["u_u95"]) / number(&found["u"]),
    );
    assert_close(u, ua.hypot(0.03), 1e-4, "u");
}

#[test]
fn a_shared_error_cancels_in_a_difference() {
    let (folder, rig) = (Scratch::new(), bench_rig::rig(0.1, 1.0));
    let bath = ["t1", "t2", "t3", "t4"].map(|name| format!("channels.{name}.shared.bath=0.5 K"));
    let (alone, shared) = (
        point(&folder, &rig, LOG, &[]),
        point(&folder, &rig, LOG, &bath.each_ref().map(String::as_str)),
    );
    for name in ["q_hot_u95", "q_cold_u95", "ua_u95"] {
        assert_close(number(&shared[name]), number(&alone[name]), 1e-4, name);
    }
    assert_close(number(&shared["t_hot_in_u95"]), 0.1f64.hypot(0.5), 1e-6, "one temperature");
}

/// NIST's type K table: 1.000 mV at 25 °C, 2.436 at 60 °C, 2.023 at 50 °C.
#[test]
fn a_cold_junctions_error_is_shared_by_its_thermocouples() {
    let thermocouple = |name| {
        format!("channels.{name}={{ thermocouple = 'K', signal = 'mV', cold_junction = 'block' }}")
    };
    let overrides = [
        &thermocouple("t1"),
        &thermocouple("t2"),
        "channels.block={ unit = 'degC', uncertainty = '1 K' }",
    ];
    let found = point(
        &Scratch::new(),
        &bench_rig::rig(0.0, 0.0),
        "t1,t2,t3,t4,mh,mc,block\n1.436,1.023,20,30,0.1,0.1,25\n",
        &overrides,
    );
    assert!((number(&found["t_hot_in"]) - 60.0).abs() < 0.06);
    assert_close(number(&found["t_hot_in_u95"]), 40.5 / 41.4, 0.01, "by the Seebeck coefficients");
    assert!(number(&found["q_hot_u95"]) < 0.002 * number(&found["q_hot"]));
}

#[test]
fn a_fluid_can_be_a_table_beside_the_rig_file() {
    let folder = Scratch::new();
    folder.write("oil.csv", "temperature [degC],heat_capacity [kJ/(kg K)]\n0,1.8\n100,2.2\n");
    let rig = bench_rig::rig(0.1, 1.0).replacen(
        "{ heat_capacity = '4180 J/(kg K)' }",
        "{ table = 'oil.csv' }",
        1,
    );
    assert_close(
        number(&point(&folder, &rig, LOG, &[])["q_hot"]),
        0.1 * 2020.0 * 10.0,
        1e-12,
        "q_hot",
    );
}

#[test]
fn a_rig_file_loads_however_an_editor_saved_it() {
    let folder = Scratch::new();
    let text = format!("name = 'Prüfstand ±'\n{}", bench_rig::rig(0.1, 1.0))
        .replace("degC", "°C")
        .replace('\n', "\r\n");
    let utf16 = |order: fn(u16) -> [u8; 2], text: &str| {
        text.encode_utf16().flat_map(order).collect::<Vec<_>>()
    };
    let marked = format!("\u{feff}{text}");
    let latin = text.chars().map(|c| c as u8).collect();
    for bytes in [
        marked.clone().into_bytes(),
        utf16(u16::to_le_bytes, &marked),
        utf16(u16::to_be_bytes, &marked),
        utf16(u16::to_le_bytes, &text),
        latin,
    ] {
        assert_eq!(json(&["check", &folder.write("rig.toml", bytes)])["name"], "Prüfstand ±");
    }
}

#[test]
fn a_rig_file_past_a_limit_is_refused_briefly() {
    let folder = Scratch::new();
    for link in 0..40 {
        folder.write(&format!("{link}.toml"), format!("extends = '{}.toml'", link + 1));
    }
    let cases = [
        (folder.path("0.toml"), "16 files deep"),
        (folder.write("large.toml", "# padding\n".repeat(200_000)), "1 MiB"),
        (folder.write("deep.toml", format!("a = {}", "[".repeat(200_000))), "not valid TOML"),
    ];
    for (rig, saying) in cases {
        let run = hxrig(&["check", &rig]);
        run.fails(2, &[saying]);
        assert!(run.stderr.len() < 2000, "{}", run.stderr);
    }
}

#[test]
fn a_key_displaces_its_alternatives_in_what_lies_beneath() {
    let folder = Scratch::new();
    let (rig, oil) = (
        bench_rig::rig(0.1, 1.0),
        folder.write("oil.csv", "temperature [degC],heat_capacity [J/(kg K)]\n0,2000\n100,2000\n"),
    );
    let overrides = ["hot.fluid.density=1 kg/L", &format!("hot.fluid.table={oil}")];
    assert_close(number(&point(&folder, &rig, LOG, &overrides)["q_hot"]), 2000.0, 1e-12, "q_hot");
    assert_close(
        number(
            &json(&["check", "rig-configs/coil-02.toml", "--set", "exchanger.tube_id=8 mm"])["geometry"]
                ["d_tube"],
        ),
        0.008,
        1e-12,
        "the bore",
    );
}

#[test]
fn air_left_at_one_atmosphere_in_a_room_that_is_not_is_warned_of() {
    let rig = Scratch::new();
    let check = |more: &[&str]| {
        hxrig(
            &[
                vec!["check", &rig.write("rig.toml", bench_rig::rig(0.1, 1.0))],
                sets(&["cold.fluid=air", "ambient_pressure=87 kPa"]),
                sets(more),
            ]
            .concat(),
        )
    };
    assert_says(&check(&[]).stderr, &["`cold.pressure`", "1 atm"]);
    assert_eq!(check(&["cold.pressure=0 kPag"]).stderr, "");
}
