//! Banks of bare and finned tubes, and flat-tube radiators.

use super::*;

const BARE: &str = "tests/fixtures/reference/bare-bank.toml";
const FINNED: &str = "tests/fixtures/reference/finned-bank.toml";
const RADIATOR: &str = "tests/fixtures/reference/radiator.toml";

/// Each rig, its model, the Reynolds number that that is written in, and the power of it that the film follows.
const KINDS: [(&str, &str, &str, f64); 3] = [
    (BARE, "zukauskas", "re_dc", 0.6),
    (FINNED, "briggs-young", "re_dc", 0.681),
    (RADIATOR, "chang-wang", "re_lp", 0.51),
];

/// Standard error, and the first point's notes.
fn said(command: &str, rig: &str, keys: &[&str]) -> String {
    let run = run(&[command, rig], keys);
    run.stderr.clone() + run.json()["points"][0]["notes"].as_str().unwrap()
}

/// A folder with `rig` on channels, and a log of its ratings at six air flows.
fn campaign(rig: &str, keys: &[&str]) -> (Scratch, Vec<Value>) {
    let rate = |flow| first(&["rate", rig], &[keys, &[&format!("cold.flow={flow} kg/s")]].concat());
    let rated = [1.3, 1.6, 2.0, 2.5, 3.1, 3.8].map(rate);
    let row = |point: &Value| {
        ["t_hot_out", "t_cold_out", "m_cold", "dp_shell"]
            .map(|name| point[name].to_string())
            .join(",")
    };
    let folder = Scratch::new();
    folder.write("log.csv", format!("a,b,m,p\n{}\n", rated.each_ref().map(row).join("\n")));
    folder.write("design.toml", read(rig));
    folder.write(
        "rig.toml",
        "extends = 'design.toml'
        hot.t_out = 'a'
        cold = { t_out = 'b', flow = 'm', dp = 'p' }
        channels = { a.unit = 'degC', b.unit = 'degC', m.unit = 'kg/s', p.unit = 'Pa' }
        rated.other = { hot = { t_in = '70 degC' }, cold = { t_in = '25 degC', flow = '2.2 kg/s' } }\n",
    );
    (folder, rated.into())
}

#[test]
fn each_kind_reduces_to_what_it_was_rated_with_and_compares_equal() {
    for (rig, model, re, _) in KINDS {
        let (folder, rated) = campaign(rig, &[]);
        let reduced = folder.points("reduce rig.toml log.csv --rows");
        let compared = folder.points(&format!("compare rig.toml log.csv --rows --model {model}"));
        assert_eq!([reduced.len(), compared.len()], [6; 2]);
        for ((rated, reduced), compared) in rated.iter().zip(reduced).zip(compared) {
            for name in ["ua", "re_dh", re, "h_air", "j", "j_mod", "f", "surface_efficiency"] {
                assert_close(number(&reduced[name]), number(&rated[name]), 1e-6, name);
            }
            for name in ["ua", "j", "f"] {
                let predicted = number(&compared[format!("{name}_model")]);
                assert_close(predicted, number(&rated[name]), 1e-6, name);
            }
        }
        let working = folder.run("explain rig.toml log.csv --rows --point 1").success();
        assert_says(&working, &[re, "d_hydraulic", "h_air"]);
        assert_says(&folder.run("report rig.toml log.csv --rows -o -").success(), &[model]);
        let label = if re == "re_lp" { "against Re Lp" } else { "against Re Dc" };
        assert_says(&folder.run("compare rig.toml log.csv --rows").success(), &[label]);
    }
}

#[test]
fn size_finds_the_length_that_was_rated() {
    for (rig, ..) in KINDS {
        let rated = first(&["rate", rig], &["exchanger.tube_length=0.77 m"]);
        let sized = first(&["size", rig], &[&format!("cold.t_out={} degC", rated["t_cold_out"])]);
        assert_close(number(&sized["length_required"]), 0.77, 1e-6, rig);
        assert_close(number(&sized["dp_shell"]), number(&rated["dp_shell"]), 1e-6, rig);
    }
}

#[test]
fn verify_rates_each_kind_at_another_point() {
    for (rig, ..) in KINDS {
        let keys = ["hot.t_in=70 degC", "cold.t_in=25 degC", "cold.flow=2.2 kg/s"];
        let (expected, (folder, _)) = (first(&["rate", rig], &keys), campaign(rig, &[]));
        let found = folder.run("verify rig.toml log.csv --rows --format json").json();
        for name in ["q", "dp_cold"] {
            assert_close(number(&found["rated"][0][name]), number(&expected[name]), 2e-3, name);
        }
    }
}

#[test]
fn verify_says_why_a_slow_rated_point_has_no_pressure_drop() {
    let line = "verify rig.toml log.csv --rows --format json --set rated.other.cold.flow=0.4kg/s";
    let point = campaign(RADIATOR, &[]).0.run(line).json()["rated"][0].take();
    assert!(point["dp_cold"].is_null());
    assert_says(point["notes"].as_str().unwrap(), &["chang-wang gives no f"]);
}

#[test]
fn wilson_starts_from_each_kinds_own_exponent_and_says_so() {
    for (rig, _, _, exponent) in KINDS {
        let (folder, rated) = campaign(rig, &[]);
        let found = folder.run("wilson rig.toml log.csv --rows --format json").json();
        let text = found.to_string();
        assert_says(&text, &[&format!("n_cold is assumed to be {exponent}."), "--free cold"]);
        assert_eq!(text.contains("The fins' own resistance"), rig != BARE, "{text}");
        // Bare tubes follow the plot's law exactly. On fins, it is only nearly so.
        let within = if rig == BARE { 1e-4 } else { 0.03 };
        for (film, rated) in found["films"].as_array().unwrap().iter().zip(&rated) {
            assert_close(number(&film["h_cold"]), number(&rated["h_air"]), within, rig);
        }
        if rig != BARE {
            let (_, said) = text.split_once("taken out of r, it is about ").unwrap();
            let h_tube = said.split(' ').next().unwrap().parse().unwrap();
            assert_close(h_tube, number(&rated[0]["h_tube"]), 0.1, rig);
        }
        let freed = folder.run("wilson rig.toml log.csv --rows --free cold").success();
        assert!(!freed.contains("is assumed"), "{freed}");
    }
}

#[test]
fn a_fit_in_the_published_reynolds_number_becomes_a_model() {
    for (rig, _, re, exponent) in KINDS {
        let (folder, rated) = campaign(rig, &[]);
        let fit = format!("fit rig.toml log.csv --rows --y j --x {re} --as-model mine");
        let model = folder.run(&fit).success();
        assert_says(&model, &[&format!("{re}^{}", ((exponent - 1.0) * 1e3).round() / 1e3)]);
        let own = folder.write("own.toml", read(rig) + &model);
        let point = first(&["rate", &own, "--model", "mine"], &["cold.flow=2 kg/s"]);
        assert_close(number(&point["q"]), number(&rated[2]["q"]), 1e-4, rig);
        let far = first(&["rate", &own, "--model", "mine"], &["cold.flow=0.9 kg/s"]);
        assert_says(far["notes"].as_str().unwrap(), &[&format!("Outside mine: {re}")]);
    }
    let own = |formula| ["exchanger.model=mine", formula];
    run(&["rate", RADIATOR], &own("models.mine.j=re_dc^-0.5")).fails(2, &["`re_dc`", "flat-tube"]);
    run(&["rate", BARE], &own("models.mine.j=re_lp^-0.5")).fails(2, &["`re_lp`", "fin-tube"]);
}

#[test]
fn rank_sets_the_kinds_against_each_other() {
    let all = Scratch::new();
    let table = |name: &str, rig, keys: &[&str]| {
        let folder = campaign(rig, keys).0;
        let line = ["reduce", "rig.toml", "log.csv", "--rows", "--format", "csv"];
        all.write(name, folder.hxrig(&[&line[..], &sets(keys)].concat()).success());
    };
    table("bare.csv", BARE, &[]);
    table("finned.csv", FINNED, &[]);
    table("flat.csv", RADIATOR, &[]);
    table("wet.csv", BARE, &["cold.fluid=water"]);
    assert_says(
        &all.run("rank bare.csv finned.csv flat.csv").success(),
        &["bare", "finned", "flat"],
    );
    all.run("rank bare.csv wet.csv --standard-air").fails(2, &["wet", "a liquid's"]);
    let mixed = all.run("rank bare.csv wet.csv");
    assert_says(&(mixed.stderr.clone() + &mixed.success()), &["tested in a liquid"]);
}

/// A round trip proves only the wiring.
#[test]
fn the_simulator_finds_a_campaign_for_each_kind() {
    let template = read("rig-configs/radiator.toml");
    let streams = template.split("[exchanger]").next().unwrap();
    for (rig, model, ..) in KINDS {
        let (folder, design) = (Scratch::new(), read(rig));
        let exchanger = &design[design.find("[exchanger]").unwrap()..];
        folder.write("rig.toml", streams.to_owned() + exchanger);
        let line =
            "monitor rig.toml --simulate --headless --speed max --duration 18min --runs runs";
        folder.run(&format!("{line} --set simulation.interval=4s")).success();
        let run = std::fs::read_dir(folder.path("runs")).unwrap().next().unwrap().unwrap().path();
        let [rig, log] = [folder.path("rig.toml"), run.join("raw.csv").display().to_string()];
        let points = points(&["compare", &rig, &log, "--model", model]);
        assert!(points.len() >= 2, "{model}");
        for point in points {
            assert_eq!(point["verdict"], "accepted", "{point}");
            for name in ["j", "f"] {
                let predicted = number(&point[format!("{name}_model")]);
                assert_close(number(&point[name]), predicted, 0.02, model);
            }
        }
    }
}

#[test]
fn a_dimension_may_come_from_a_channel() {
    for (rig, key, value, unit) in [
        (BARE, "transverse_pitch", 36, "mm"),
        (FINNED, "fin_diameter", 50, "mm"),
        (RADIATOR, "tube_depth", 26, "mm"),
        (RADIATOR, "passes", 4, ""),
    ] {
        let given = format!("exchanger.{key}={value} {unit}");
        let (folder, rated) = campaign(rig, &[given.trim()]);
        let log = folder.read("log.csv").replace('\n', &format!(",{value}\n"));
        folder.write("log.csv", log.replacen(&value.to_string(), "x", 1));
        let channel = if unit.is_empty() { "={}".into() } else { format!(".unit={unit}") };
        let line = format!(
            "reduce rig.toml log.csv --rows --set exchanger.{key}=x --set channels.x{channel}"
        );
        assert_close(number(&folder.points(&line)[0]["j"]), number(&rated[0]["j"]), 1e-6, key);
    }
}

/// By `ht` and CoolProp, with the wall's temperature found by iteration. Without its Pr, both are 20 % out.
#[test]
fn a_liquid_across_bare_tubes_feels_its_prandtl_number_at_the_wall() {
    for (outside, inside, expected) in [("cold", "hot", 3174.5), ("hot", "cold", 2731.9)] {
        let keys = [
            &format!("{outside}.fluid=water"),
            &format!("{outside}.flow=20 kg/s"),
            &format!("{inside}.fluid=water"),
            &format!("{inside}.flow=1000 kg/s"),
            &format!("exchanger.tube_side={inside}"),
            "exchanger.h_tube=20000 W/(m2 K)",
        ];
        assert_close(number(&first(&["rate", BARE], &keys)["h_air"]), expected, 1e-3, outside);
    }
}

#[test]
fn a_film_and_its_drop_are_each_flagged_outside_their_own_range() {
    for (rig, ..) in KINDS {
        assert_eq!(said("rate", rig, &[]), "", "{rig}");
    }
    for (rig, key, saying, not) in [
        (BARE, "cold.flow=0.2 kg/s", "Outside Jakob's pressure drop: re_dc is 1000", "zukauskas"),
        (BARE, "cold.flow=0.001 kg/s", "Outside zukauskas: re_dc", "inline"),
        (BARE, "exchanger.transverse_pitch=60 mm", "transverse_pitch/tube_od is 3.75", "zukauskas"),
        (FINNED, "cold.flow=0.6 kg/s", "Outside ESDU's pressure drop: re_dc", "briggs-young"),
        (FINNED, "cold.flow=6 kg/s", "Outside briggs-young: re_dc", "ESDU"),
        (FINNED, "exchanger.rows=2", "rows is 2", "ESDU"),
        (RADIATOR, "cold.flow=12 kg/s", "Outside chang-wang: re_lp", "friction"),
        (RADIATOR, "cold.flow=20 kg/s", "Outside Chang's friction factor: re_lp", "no f"),
        (RADIATOR, "exchanger.louver_angle=0.47", "louver_angle is 0.470°", "re_lp"),
        (RADIATOR, "exchanger.fin_thickness=0.02 mm", "fin_density is 0.0140", "no f"),
    ] {
        let said = said("rate", rig, &[key]);
        assert!(said.contains(saying) && !said.contains(not), "{key}: {said}");
    }
    let inline = ["exchanger.layout=inline", "exchanger.longitudinal_pitch=60 mm"];
    assert_says(&said("rate", FINNED, &inline), &["the layout is inline"]);
    assert_eq!(said("rate", BARE, &inline), "");
    for key in ["cold.flow=0.4 kg/s", "exchanger.fin_thickness=0.01 mm"] {
        let point = first(&["rate", RADIATOR], &[key]);
        assert!(point["f"].is_null() && point["dp_shell"].is_null() && number(&point["q"]) > 0.0);
        assert_says(point["notes"].as_str().unwrap(), &["chang-wang gives no f"]);
    }
}

#[test]
fn what_is_assumed_or_unused_is_said() {
    let folder = Scratch::new();
    let without = |rig, line| folder.write("rig.toml", read(rig).replace(line, ""));
    assert_says(&said("rate", &without(BARE, "layout = \"staggered\""), &[]), &["give `layout`"]);
    assert_says(&said("rate", &without(RADIATOR, "ports = 4"), &[]), &["give `ports`,"]);
    assert_says(&said("rate", &without(RADIATOR, "passes = 2"), &[]), &["give `passes`,"]);
    assert_says(&said("rate", RADIATOR, &["exchanger.passes=3"]), &["do not divide into 3"]);
    for (rig, key) in [
        (BARE, "fin_thickness"),
        (BARE, "height"),
        (FINNED, "depth"),
        (COIL, "fin_diameter"),
        (RADIATOR, "tube_od"),
    ] {
        let said = said("rate", rig, &[&format!("exchanger.{key}=1 mm")]);
        assert_says(&said, &["does not use", &format!("`exchanger.{key}`")]);
    }
}

#[test]
fn a_radiator_without_louvers_is_reduced_and_takes_the_users_own_model() {
    let folder = Scratch::new();
    let text = read(RADIATOR);
    let plain = folder.write("rig.toml", text.split("louver_pitch").next().unwrap());
    run(&["rate", &plain], &[]).fails(2, &["`louver_pitch`, `louver_length` and `louver_angle`"]);
    let rig = RatedRig::new(&plain, &["exchanger.model=mine", "models.mine.j=0.3 * re_dh^-0.5"]);
    let point = rig.reduce(&[]);
    assert_close(number(&point["j"]), 0.3 / number(&point["re_dh"]).sqrt(), 1e-6, "j");
    assert!(point.get("re_lp").is_none());
}

#[test]
fn impossible_geometry_is_refused() {
    for (rig, key, saying) in [
        (
            BARE,
            "transverse_pitch=16 mm",
            "`transverse_pitch`, 16.00 mm, is too small for `tube_od`",
        ),
        (BARE, "longitudinal_pitch=7 mm", "`longitudinal_pitch`, 7.000 mm, is too small"),
        (BARE, "fin_type=circular", "needs `fin_diameter`"),
        (BARE, "model=briggs-young", "is for circular fins"),
        (FINNED, "fin_diameter=20 mm", "must be more than `tube_od`"),
        (FINNED, "fin_diameter=70 mm", "too small for `fin_diameter`"),
        (
            FINNED,
            "layout=inline",
            "`longitudinal_pitch`, 55.00 mm, is too small for `fin_diameter`",
        ),
        (FINNED, "model=zukauskas", "use `briggs-young`"),
        (RADIATOR, "tube_height=25 mm", "is more than `tube_depth`"),
        (RADIATOR, "tube_wall=1 mm", "leave no bore"),
        (RADIATOR, "ports=70", "take up all of `tube_depth`"),
        (RADIATOR, "tube_pitch=2 mm", "no room for fins"),
        (RADIATOR, "passes=41", "40 tubes cannot make 41"),
        (RADIATOR, "fin_density=700 /in", "less than `fin_thickness`"),
        (RADIATOR, "louver_pitch=1 in", "must be less than `tube_depth`"),
        (RADIATOR, "louver_length=9 mm", "more than the 8.000 mm between two tubes"),
        (RADIATOR, "louver_angle=90°", "between 0 and 90"),
        (RADIATOR, "louver_angle=steep", "louver_angle = 27"),
        (RADIATOR, "model=zukauskas", "`chang-wang`"),
    ] {
        run(&["rate", rig], &[&format!("exchanger.{key}")]).fails(2, &[saying]);
    }
}

#[test]
fn a_users_model_keeps_a_name_that_is_published_for_other_fins() {
    let own = "models.zukauskas.j=0.2 * re_dc^-0.4";
    let point = first(&["rate", COIL], &[own, "exchanger.model=zukauskas"]);
    assert_close(number(&point["j"]), 0.2 * number(&point["re_dc"]).powf(-0.4), 1e-9, "j");
    let compared = RatedRig::new(COIL, &[own]).run("compare", &[]).json().to_string();
    assert!(compared.contains("zukauskas") && !compared.contains("Jakob"), "{compared}");
    run(&["rate", BARE], &[own]).fails(2, &["already a model"]);
}
