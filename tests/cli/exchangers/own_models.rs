//! The user's own correlations.

use super::*;

#[test]
fn the_users_own_correlation_replaces_only_what_it_gives() {
    for (rig, result, variable, film, kept) in [
        (COIL, "j_mod", "re_dh", "h_mod", "dp_shell"),
        (COIL, "j", "re_dc", "h_shell", "h_tube"),
        (COIL, "f", "re_dh", "dp_shell", "h_shell"),
        (COIL, "nu_tube", "re_tube", "h_tube", "h_shell"),
        (KERN, "nu_shell", "re_shell", "h_shell", "dp_shell"),
        (KERN, "f_shell", "re_shell", "dp_shell", "h_shell"),
        (PLATE, "nu_cold", "re_cold", "h_cold", "h_hot"),
        (PLATE, "f_hot", "re_hot", "dp_hot", "dp_cold"),
    ] {
        let published = first(&["rate", rig], &[]);
        let (y, x) = (number(&published[result]), number(&published[variable]));
        let formula = format!("models.mine.{result}={} * {variable}^0.5", 1.2 * y / x.sqrt());
        let own = |most: f64| {
            let range = format!("models.mine.range.{variable}=[1, {most}]");
            first(&["rate", rig, "--model", "mine"], &[&formula, &range])
        };
        let point = own(2.0 * x);
        assert_eq!(point["model"], "mine");
        assert_close(number(&point[result]), 1.2 * y, 1e-8, result);
        assert_close(number(&point[kept]), number(&published[kept]), 1e-9, kept);
        assert_close(number(&point[film]), 1.2 * number(&published[film]), 1e-8, film);
        assert!(!has_flag(&point, "out-of-range"));
        assert_says(own(0.5 * x)["notes"].as_str().unwrap(), &["Outside mine", variable]);
    }
}

#[test]
fn a_fitted_correlation_predicts_the_points_that_it_came_from() {
    let (folder, log) = (Scratch::new(), "sample-data/coil-05-points.csv");
    let fitted = hxrig(&[
        "fit",
        "rig-configs/coil-05.toml",
        log,
        "--rows",
        "--y",
        "j_mod",
        "--x",
        "re_dh",
        "--as-model",
        "mine",
    ])
    .success();
    folder.write("wind-tunnel.toml", read("rig-configs/wind-tunnel.toml"));
    let rig = folder.write("coil.toml", read("rig-configs/coil-05.toml") + &fitted);
    let compared = points(&["compare", &rig, log, "--rows"]);
    let own: Vec<_> = compared.iter().filter(|point| point["model"] == "mine").collect();
    assert_eq!(2 * own.len(), compared.len());
    for point in own {
        assert_close(number(&point["ua_model"]), number(&point["ua"]), 0.04, "UA");
        assert!(!point["notes"].to_string().contains("Outside mine"));
    }
}

#[test]
fn a_fitted_model_remembers_the_published_one_whose_lengths_it_is_on() {
    let fit = [
        "fit",
        "rig-configs/helical-rig.toml",
        "sample-data/helical-campaign.csv",
        "--y",
        "nu_shell",
        "--x",
        "re_shell",
        "--as-model",
        "mine",
    ];
    assert_says(
        &hxrig(&[&fit[..], &sets(&["exchanger.model=salimpour-core"])].concat()).success(),
        &["base = \"salimpour-core\""],
    );
    let by_another = run(&["rate", KERN, "--model", "bell-delaware"], &[]);
    assert!(
        by_another.stderr.contains("usual clearances") && !by_another.stderr.contains("baffle_cut"),
        "{by_another:?}"
    );
}

#[test]
fn a_generic_exchangers_passages_follow_the_users_own_correlation() {
    let folder = Scratch::new();
    let rig = folder.write("rig.toml", "
        hot = { fluid = 'steam', t_in = '100 degC' }
        [cold]
        fluid = { density = '1000 kg/m3', viscosity = '1e-3 Pa s', conductivity = '0.6 W/(m K)', heat_capacity = '4200 J/(kg K)' }
        t_in = '20 degC'
        flow = '0.2 kg/s'
        passage = { diameter = '10 mm', flow_area = '1 cm2', length = '2 m' }
        [exchanger]
        type = 'generic'
        area = '0.1 m2'
        wall_resistance = '1e-5 m2 K/W'
        [models.mine]
        nu_cold = '0.023 * re_cold^0.8 * pr_cold^0.4'
        f_cold = '0.079 * re_cold^-0.25'");
    let steam = "exchanger.h_hot=10000 W/(m2 K)";
    run(&["rate", &rig, "--model", "mine"], &[]).fails(2, &["`h_hot`"]);
    // By hand: Re is 20,000 and Pr is 7, so Nu is 138.226 and f is 0.0066431.
    let rated = first(&["rate", &rig, "--model", "mine"], &[steam]);
    for (name, expected) in
        [("h_cold", 8293.6), ("ua", 433.70), ("dp_cold", 10_629.0), ("q", 27_100.5)]
    {
        assert_close(number(&rated[name]), expected, 1e-4, name);
    }
    let sized = first(&["size", &rig, "--model", "mine"], &[steam, "cold.t_out=60 degC"]);
    assert_close(number(&sized["area_required"]), 840.0 * 2f64.ln() / 4337.0, 1e-4, "the area");
}

#[test]
fn a_faulty_own_model_says_what_is_wrong() {
    for (key, saying) in [
        ("models.mine.j=0.1 * ntu^-0.4", &["`ntu` cannot be used", "`re_shell`"][..]),
        ("models.mine.nu_hot=0.1 * re_hot", &["`nu_hot`", "fin-tube", "`j_mod`"]),
        ("models.mine.colburn=0.1 * re_dh", &["unknown key `colburn`"]),
        ("models.mine.range.re_dh=[1, 2]", &["needs `j`"]),
        (
            "models.mine={ j = 're_dh', range.re_tube = [1, 2] }",
            &["no formula here depends on `re_tube`"],
        ),
        ("models.mine={ j = 're_dh', range.re_dh = [2, 1] }", &["the least value"]),
        ("models.mine={ j = 're_dh', j_mod = 're_dh' }", &["keep one"]),
        ("models.mine={ j = 're_dh', base = 'kern' }", &["`wang-2000-plain`"]),
        ("models.rich-1973.j=re_dh", &["already a model"]),
        ("models.other.j=re_dh", &["cannot be `mine`", "`other`"]),
    ] {
        run(&["rate", COIL, "--model", "mine"], &[key]).fails(2, saying);
    }
    run(&["rate", COIL, "--model", "mine"], &["models.mine.j=1 - re_dh"])
        .fails(1, &["no positive j"]);
}

/// The points are worked out here from Nu = 0.03 Re^0.8 Pr^(1/3) on both sides, in counterflow.
#[test]
fn two_passages_give_their_correlation_to_wilson_and_take_it_back_in_compare() {
    let side = |name: &str| {
        format!("[{name}]
        fluid = {{ density = '1000 kg/m3', viscosity = '1e-3 Pa s', conductivity = '0.6 W/(m K)', heat_capacity = '4200 J/(kg K)' }}
        t_in = '{} degC'\nt_out = 't_{name}'\nflow = '{name}'\npassage = {{ diameter = '10 mm', flow_area = '1 cm2' }}\n", if name == "hot" { 60 } else { 20 })
    };
    let rest = "[channels]\nhot.unit = 'kg/s'\ncold.unit = 'kg/s'\nt_hot.unit = 'degC'\nt_cold.unit = 'degC'
        [exchanger]\ntype = 'generic'\narrangement = 'counterflow'\narea = '0.2 m2'\nwall_resistance = '2e-5 m2 K/W'
        [models.mine]\nnu_hot = '0.03 * re_hot^0.8 * pr_hot^(1/3)'\nnu_cold = '0.03 * re_cold^0.8 * pr_cold^(1/3)'";
    let mut log = "hot,cold,t_hot,t_cold\n".to_owned();
    for (hot, cold) in
        [0.1, 0.14, 0.19].into_iter().flat_map(|hot| [0.2, 0.3, 0.4].map(|cold| (hot, cold)))
    {
        let h = |flow: f64| 0.03 * (1e5 * flow).powf(0.8) * 7f64.cbrt() * 60.0;
        let ua = 0.2 / (1.0 / h(hot) + 2e-5 + 1.0 / h(cold));
        let x = (-ua / 4200.0 * (1.0 / hot - 1.0 / cold)).exp();
        let fall = 40.0 * (1.0 - x) / (1.0 - x * hot / cold);
        log += &format!("{hot},{cold},{},{}\n", 60.0 - fall, 20.0 + fall * hot / cold);
    }
    let folder = Scratch::new();
    let (rig, log) = (
        folder.write("rig.toml", side("hot") + &side("cold") + rest),
        folder.write("log.csv", log),
    );
    assert_says(
        &hxrig(&["wilson", &rig, &log, "--rows"]).success(),
        &["nu_hot = 0.03", "nu_cold = 0.03"],
    );
    let compared = points(&["compare", &rig, &log, "--rows"]);
    assert_eq!(compared.len(), 9);
    for point in compared {
        assert_close(number(&point["ua_model"]), number(&point["ua"]), 1e-8, "UA");
    }
}
