//! Keys that have several forms, and keys that a command does not use.

use super::*;

#[test]
fn a_pipe_may_be_given_by_its_nominal_size_alone() {
    let folder = Scratch::new();
    let rig = folder.write(
        "rig.toml",
        read(HAIRPIN).replace("tube_id = \"20.93 mm\"", "").replace("26.67 mm", "3/4 in sch 40"),
    );
    assert_close(number(&json(&["check", &rig])["geometry"]["d_tube"]), 0.02093, 1e-4, "the bore");
    run(&["size", &rig], &["exchanger.shell_id=2.2 in sch 40"])
        .fails(2, &["standard pipe size", "2 in sch 40"]);
    assert_says(&run(&["size", &rig], &[]).stderr, &["heated perimeter"]);
}

#[test]
fn a_nanofluid_is_read_from_its_base_and_its_particles() {
    let folder = Scratch::new();
    let rig = folder.write("rig.toml", read(PLATE).replace("fluid = { density = \"998", "# "));
    let rate = |fluid: &str| run(&["rate", &rig], &[&format!("cold.fluid={fluid}")]);
    let base = "base = { density = '1000 kg/m3', viscosity = '1e-3 Pa s', conductivity = '0.6 W/(m K)', heat_capacity = '4200 J/(kg K)' }";
    // By hand: μ is 1.05180e-3, cp is 3942.6 and k is 0.63495.
    for particles in [
        "'al2o3'",
        "{ density = '3970 kg/m3', heat_capacity = '765 J/(kg K)', conductivity = '36 W/(m K)' }",
    ] {
        let point = &rate(&format!("{{ {base}, particles = {particles}, fraction = '2 %' }}"))
            .json()["points"][0];
        assert_close(number(&point["pr_cold"]), 6.5310, 1e-4, "Pr");
    }
    rate("{ base = 'air', particles = 'CuO', fraction = '1 %' }").fails(2, &["a liquid"]);
    rate("{ base = 'water', particles = 'gold', fraction = '1 %' }").fails(2, &["`Al2O3`"]);
    rate("{ base = 'water', particles = 'CuO', fraction = 1 }").fails(2, &["by volume"]);
}

/// Each key is given one value and then another. It must move a result, or else be named as unused.
#[test]
fn a_key_of_the_exchanger_either_moves_a_result_or_is_named() {
    let of_tubes = [
        ["tube_side_uncertainty=5 %", "tube_side_uncertainty=7 %"],
        ["shell_side_uncertainty=5 %", "shell_side_uncertainty=7 %"],
        ["h_tube=5000 W/(m2 K)", "h_tube=6000 W/(m2 K)"],
        ["h_shell=5000 W/(m2 K)", "h_shell=6000 W/(m2 K)"],
        ["pump_efficiency=50 %", "pump_efficiency=60 %"],
        ["find=shell", "find=tube"],
        ["shells=1", "shells=2"],
    ];
    let of_a_coil = [
        ["model=rich-1973", "model=wang-2000-plain"],
        ["tube_length=0.6 m", "tube_length=0.7 m"],
        ["passes=1", "passes=2"],
        ["wave_depth=1 mm", "wave_depth=2 mm"],
        ["louver_pitch=1 mm", "louver_pitch=2 mm"],
        ["entrance_loss=0.1", "entrance_loss=0.2"],
        ["contact_resistance=1e-5 m2 K/W", "contact_resistance=2e-5 m2 K/W"],
    ];
    let of_a_shell = [
        ["baffle_cut=20 %", "baffle_cut=30 %"],
        ["sealing_strips=0", "sealing_strips=1"],
        ["bundle_clearance=10 mm", "bundle_clearance=12 mm"],
        ["hole_clearance=0.2 mm", "hole_clearance=0.3 mm"],
        ["j_cut=0.9", "j_cut=1"],
        ["r_bypass=0.5", "r_bypass=0.6"],
    ];
    let of_plates = [
        ["chevron_angle=45", "chevron_angle=50"],
        ["plates=21", "plates=22"],
        ["h_hot=20000 W/(m2 K)", "h_hot=30000 W/(m2 K)"],
        ["enlargement=1.1", "enlargement=1.2"],
    ];
    let cases: [(&str, &[&str], &[_]); 6] = [
        (COIL, &[], &of_tubes),
        (COIL, &["exchanger.find=tube"], &of_tubes),
        (COIL, &[], &of_a_coil),
        (KERN, &[], &of_a_shell),
        (KERN, &["exchanger.model=bell-delaware"], &of_a_shell),
        (PLATE, &[], &of_plates),
    ];
    for (path, setting, pairs) in cases {
        let rig = RatedRig::new(path, setting);
        let outlet = format!("hot.t_out={} degC", rig.rated["t_hot_out"]);
        for (pair, command) in
            pairs.iter().flat_map(|pair| ["reduce", "rate", "size"].map(|command| (pair, command)))
        {
            let [one, other] = pair.map(|key| {
                let key = format!("exchanger.{key}");
                match command {
                    "reduce" => rig.run(command, &[&key]),
                    "rate" => run(&[command, path], &[setting, &[&key]].concat()),
                    _ => run(&[command, path], &[setting, &[&key, &outlet]].concat()),
                }
            });
            let name = format!("`exchanger.{}`", pair[0].split('=').next().unwrap());
            let is_named = one.stderr.contains(&name);
            let results = |run: Run| run.json()["points"].clone();
            assert_eq!(
                results(one) == results(other),
                is_named,
                "{name} in {command} {path} {setting:?}"
            );
        }
    }
}
