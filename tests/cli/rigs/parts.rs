//! Several exchangers in one rig. The expected values are CoolProp's.

use super::*;

/// Hot water passes through `first` and then the top-level exchanger, with no thermometer between them.
const TRAIN: &str = "
channels = { m = { unit = 'kg/s', uncertainty = '1 %' }, warm = { unit = 'degC', uncertainty = '0.1 K' }, out = { unit = 'degC' } }
hot = { from = 'first.hot', t_out = 'out' }
cold = { fluid = 'water', t_in = '10 degC', t_out = '30 degC' }
exchanger = { arrangement = 'counterflow' }
[parts.first]
hot = { fluid = 'water', t_in = '80 degC', flow = 'm' }
cold = { fluid = 'water', t_in = '20 degC', t_out = 'warm', flow = '0.1 kg/s' }
exchanger = { arrangement = 'parallel' }
[results]
total = { formula = 'q + first.q' }
twice = { formula = '2 * first.q' }
";
const TRAIN_LOG: &str = "m,warm,out\n0.2,40,55\n";

#[test]
fn a_found_outlet_feeds_the_next_exchanger_and_its_error_cancels_in_their_sum() {
    let found = point(TRAIN, TRAIN_LOG, &[]);
    assert_values(&found, 1e-3, &[("first.q", 8360.9), ("t_hot_in", 70.031), ("q", 12584.3)]);
    // 0.1 K of `warm` is 41.8 W, which one exchanger gains and the other loses. 1 % of the flow is 1 % of both.
    let total = 8360.9 + 12584.3;
    assert_values(
        &found,
        3e-3,
        &[
            ("first.q_u95", 41.8),
            ("total_u95", 0.01 * total),
            ("q_u95", 41.8f64.hypot(0.01 * total)),
        ],
    );
    let drawn =
        folder_of(TRAIN, TRAIN_LOG).points("reduce rig.toml log.csv --rows --monte-carlo 2000");
    assert_values(&drawn[0], 0.08, &[("total_u95_mc", 0.01 * total), ("first.q_u95_mc", 41.8)]);
}

#[test]
fn a_part_alone_has_the_same_numbers_under_the_plain_names() {
    let (rig, log) = input("heat-pump");
    let folder = folder_of(&rig, &log);
    let whole = folder.points("reduce rig.toml log.csv --rows").remove(0);
    for part in ["condenser", "evaporator"] {
        let alone =
            folder.points(&format!("reduce rig.toml log.csv --rows --part {part}")).remove(0);
        let own = whole
            .as_object()
            .unwrap()
            .iter()
            .filter_map(|(name, value)| Some((name.strip_prefix(&format!("{part}."))?, value)));
        let own: Vec<_> = own.collect();
        assert!(
            own.len() > 40 && own.iter().all(|(name, value)| alone[name] == **value),
            "{alone}"
        );
        assert!(alone["cop"] == whole["cop"] && alone.get("condenser.q").is_none());
    }
}

#[test]
fn a_formula_in_the_top_levels_plain_names_is_left_out_for_a_part() {
    let run = folder_of(TRAIN, TRAIN_LOG)
        .run("reduce rig.toml log.csv --rows --part first --format json");
    assert_says(&run.stderr, &["Left out", "`results.total`"]);
    let found = run.json()["points"][0].take();
    assert_values(&found, 1e-3, &[("q", 8360.9), ("twice", 2.0 * 8360.9)]);
    assert!(found.get("total").is_none());
}

#[test]
fn a_fault_in_one_part_rejects_the_point_and_leaves_a_part_that_it_does_not_feed() {
    let (rig, log) = input("heat-pump");
    for (reading, flag, saying) in [
        ("0.3", "balance", "In `evaporator`: The duties differ"),
        ("", "missing-reading", "`source_flow`"),
    ] {
        let folder = folder_of(&rig, &log.replace("0.2244054", reading));
        let whole = folder.points("reduce rig.toml log.csv --rows").remove(0);
        assert_flag(&whole, flag, saying);
        assert_eq!(whole["verdict"], "rejected");
        assert_eq!(
            folder.points("reduce rig.toml log.csv --rows --part condenser")[0]["verdict"],
            "accepted"
        );
    }
    let saturated = point(
        &rig,
        &log,
        &[
            "parts.condenser.hot.t_out=44.8 degC",
            "parts.condenser.cold={ fluid = 'water', flow = '0 kg/s' }",
        ],
    );
    assert_flag(
        &saturated,
        "missing-reading",
        "In `evaporator`: The cold side comes from `condenser.hot`",
    );
}

#[test]
fn each_part_has_its_own_rule_of_acceptance_or_else_the_rigs() {
    let (rig, log) = input("heat-pump");
    let log = log.replace("0.2244054", "0.24");
    assert_eq!(point(&rig, &log, &["accept.balance=10 %"])["verdict"], "accepted");
    assert_eq!(point(&rig, &log, &["parts.condenser.accept.balance=10 %"])["verdict"], "rejected");
    let by_cold =
        point(&rig, &log, &["parts.evaporator.accept={ balance = '10 %', duty = 'cold' }"]);
    assert_values(&by_cold, 1e-3, &[("evaporator.q", 5646.63)]);
}

#[test]
fn two_exchangers_may_feed_each_other_as_a_suction_line_and_an_evaporator_do() {
    let rig = "channels.m.unit = 'kg/s'
[parts.suction]
hot = { from = 'condenser.hot', t_out = '28 degC' }
cold = { from = 'evaporator.cold' }
exchanger.arrangement = 'counterflow'
[parts.evaporator]
hot = { wall = '15 degC' }
cold = { from = 'suction.hot', pressure = '300 kPa', t_out = '8 degC' }
[parts.condenser]
hot = { fluid = 'R134a', pressure = '1.2 MPa', t_in = '70 degC', t_out = '35 degC', flow = 'm' }";
    let found = point(rig, "n,m\n1,0.03\n", &[]);
    let duties = [("condenser.q", 5993.5), ("suction.q", 304.08), ("evaporator.q", 5001.4)];
    assert_values(
        &found,
        1e-3,
        &[&duties[..], &[("evaporator.quality_in", 0.19151), ("suction.t_cold_out", 19.386)]]
            .concat(),
    );
    assert_eq!(found["verdict"], "accepted");
}

#[test]
fn a_liquid_keeps_its_enthalpy_through_a_valve_and_air_its_water() {
    let rig = "channels.m.unit = 'kg/s'
parts.a.hot = { fluid = 'water', pressure = '50 bar', t_in = '60 degC', t_out = '50 degC', flow = 'm' }
parts.b.hot = { from = 'a.hot', pressure = '1 bar', t_out = '40 degC' }
parts.coil.hot = { fluid = 'air', t_in = '27 degC', t_out = '14 degC', humidity_ratio = 0.012, humidity_ratio_out = 0.009, flow = '1.012 kg/s' }
parts.reheat = { hot.power = '5 kW', cold.from = 'coil.hot' }";
    let found = point(rig, "n,m\n1,0.1\n", &[]);
    assert_values(
        &found,
        1e-4,
        &[("reheat.w_in", 0.009), ("reheat.m_cold", 1.009), ("reheat.t_cold_in", 14.0)],
    );
    assert_values(
        &found,
        1e-3,
        &[
            ("b.t_hot_in", 51.0096),
            ("reheat.t_cold_out", 14.0 + 5000.0 / (1006.0 + 0.009 * 1860.0)),
        ],
    );
}

#[test]
fn a_case_a_row_and_a_tolerance_reach_into_a_part() {
    let rig = format!(
        "log.label = 'mode'\ncases.back.parts.first.exchanger.arrangement = 'counterflow'\n{TRAIN}"
    );
    let set = [
        "channels.a.unit=m2",
        "parts.first.exchanger.area=a",
        "parts.first.cold.flow=0.1 kg/s ± 2 %",
    ];
    let found =
        run("reduce", &rig, "mode,a,m,warm,out\nwith,2,0.2,40,55\nback,4,0.2,40,55\n", &set).json()
            ["points"]
            .take();
    let log_mean = |a: f64, b: f64| (a - b) / (a / b).ln();
    assert_values(
        &found[0],
        2e-3,
        &[
            ("first.u", 8360.9 / log_mean(60.0, 30.031) / 2.0),
            ("first.q_u95", 41.8f64.hypot(167.2)),
        ],
    );
    assert_values(&found[1], 2e-3, &[("first.u", 8360.9 / log_mean(40.0, 50.031) / 4.0)]);
}

#[test]
fn a_part_is_rated_behind_the_one_that_feeds_it() {
    let part = |name, hot| {
        format!(
            "[parts.{name}]\nhot = {{ {hot} }}\ncold.wall = '20 degC'\nexchanger.ua = '400 W/K'\n"
        )
    };
    let liquid = "fluid = { heat_capacity = '4 kJ/(kg K)' }, t_in = '80 degC', flow = '0.1 kg/s'";
    let folder = folder_of(&(part("a", liquid) + &part("b", "from = 'a.hot'")), "");
    // Each has an NTU of one.
    let found = folder.points("rate rig.toml --part b").remove(0);
    assert_values(
        &found,
        1e-6,
        &[("t_hot_in", 20.0 + 60.0 * (-1f64).exp()), ("t_hot_out", 20.0 + 60.0 * (-2f64).exp())],
    );
    let doubled = folder.points("rate rig.toml --part b --set exchanger.ua=800W/K").remove(0);
    assert_values(&doubled, 1e-6, &[("t_hot_out", 20.0 + 60.0 * (-3f64).exp())]);
    folder.run("rate rig.toml").fails(2, &["needs one exchanger", "--part a or --part b"]);
    folder
        .run("rate rig.toml --part b --set parts.a.hot.t_in=x --set channels.x.unit=degC")
        .fails(2, &["comes from `a.hot`"]);
}

#[test]
fn two_in_counterflow_series_are_rated_as_one_of_twice_the_size() {
    let first = |t| {
        format!(
            "{{ fluid = {{ heat_capacity = '4 kJ/(kg K)' }}, t_in = '{t} degC', flow = '0.1 kg/s' }}"
        )
    };
    let exchanger = "exchanger = { arrangement = 'counterflow', ua = '800 W/K' }";
    let rig = format!(
        "[parts.a]\nhot = {}\ncold.from = 'b.cold'\n{exchanger}\n[parts.b]\nhot.from = 'a.hot'\ncold = {}\n{exchanger}",
        first(80),
        first(20)
    );
    // An NTU of 4 in all, so ε = 0.8.
    assert_values(
        &folder_of(&rig, "").points("rate rig.toml --part b")[0],
        1e-6,
        &[("t_hot_out", 32.0), ("t_hot_in", 56.0)],
    );
}

#[test]
fn limits_and_rated_points_belong_to_their_own_exchanger() {
    let (rig, log) = input("heat-pump");
    let folder = folder_of(&format!("{rig}\n[[limits]]\nresult = 'cop'\nmin = 4.4\n"), &log);
    folder.run("verify rig.toml log.csv --rows").fails(1, &["`fail`"]);
    let of_a_part = "[rated.design.parts.condenser]\ncold.flow = '0.3 kg/s'\n[[limits]]\nat = 'design'\nresult = 'q'\nmin = '9 kW'";
    folder_of(&format!("{rig}\n{of_a_part}"), &log)
        .run("verify rig.toml log.csv --rows")
        .fails(2, &["add --part condenser"]);
    let rated = "[rated.design.parts.first]\nhot.flow = '0.2 kg/s'\n[[limits]]\nat = 'design'\nresult = 'first.q'\nmin = '7 kW'\n[[limits]]\nresult = 'q'\nmin = '10 kW'";
    let folder = folder_of(&format!("{TRAIN}{rated}"), TRAIN_LOG);
    let part = folder.run("verify rig.toml log.csv --rows --part first --format json");
    assert_says(&part.stderr, &["`limits.2`"]);
    assert_values(&part.json()["rated"][0], 3e-3, &[("q", 8360.9)]);
    let top = folder.run("verify rig.toml log.csv --rows");
    assert_says(&top.success(), &["`rated.design` and `limits.1`"]);
}

#[test]
fn a_report_has_a_section_for_each_part_and_explain_its_working() {
    let (rig, log) = input("heat-pump");
    let folder = folder_of(&rig, &log);
    let page = folder.run("report rig.toml log.csv --rows -o -").success();
    assert_says(
        &page,
        &[
            "Part: condenser</h2>",
            "Part: evaporator</h2>",
            "evaporator: q is 5647 ± 40 W",
            "cop is 4.324",
        ],
    );
    let working = folder.run("explain rig.toml log.csv --rows --of cop").success();
    assert_says(&working, &["evaporator: The energy balance", "The uncertainty of cop"]);
}

#[test]
fn a_stream_that_cannot_be_followed_says_what_to_write() {
    let (rig, log) = input("heat-pump");
    let circle = rig.replace("fluid = \"R290\"", "from = \"evaporator.cold\"");
    run("reduce", &circle, &log, &[]).fails(
        2,
        &["circle: `condenser.hot` from `evaporator.cold` from `condenser.hot`", "its own `fluid`"],
    );
    for (set, saying) in [
        ("parts.evaporator.cold.from=condensor.hot", "did you mean `condenser.hot`"),
        ("parts.evaporator.cold.flow=m", "`flow` cannot be given with `from`"),
        ("parts.evaporator.cold.fluid=R32", "which is R290"),
        ("parts.evaporator.hot.from=condenser.hot", "two sides come from"),
        ("parts.hot.fluid=water", "a part cannot be called `hot`"),
        ("parts.condenser.accept.rule=simple", "move it to [accept]"),
    ] {
        run("reduce", &rig, &log, &[set]).fails(2, &[saying]);
    }
    let folder = folder_of(&rig, &log);
    for command in ["compare", "wilson", "diagnose"] {
        folder
            .run(&format!("{command} rig.toml log.csv --rows"))
            .fails(2, &["add --part condenser or --part evaporator"]);
    }
    folder
        .run("reduce rig.toml log.csv --rows --part evaporater")
        .fails(2, &["did you mean `evaporator`"]);
}

#[test]
fn a_plan_is_forecast_for_each_part_with_what_it_assumes() {
    let plan = "\n[plan]\ngrid = { sink = [12, 18] }\nhold = '1 min'\n";
    let folder = folder_of(&(read("rig-configs/heat-pump.toml") + plan), "");
    let said = folder.run("check rig.toml").success();
    assert_says(
        &said,
        &[
            "condenser.t_hot_out",
            "evaporator.imbalance",
            "an NTU of 0.9 is assumed for it",
            "good enough for the 5 % balance limit",
        ],
    );
    let tight = folder.run("check rig.toml --set parts.evaporator.accept.balance=1%").success();
    assert_says(&tight, &["At every step the imbalance is uncertain by more than"]);
}
