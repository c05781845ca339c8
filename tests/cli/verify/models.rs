//! A unit's own model as a `[models]` table, and the fouling that it shows later.

use super::*;

fn append(folder: &Scratch, line: &str) {
    let table = folder.run(line).success();
    folder.write("rig.toml", folder.read("rig.toml") + &table);
}

#[test]
fn a_printed_model_is_clean_gives_back_its_points_and_is_for_that_unit_alone() {
    for command in ["verify rig.toml log.csv --rows", "wilson rig.toml log.csv --rows --free both"]
    {
        let folder = bench(&[]);
        let fouled = RIG.replace("t_in = 'a'", "fouling = '1e-4 m2 K/W', t_in = 'a'");
        folder.write("rig.toml", fouled);
        folder.write("log.csv", HEADER.to_owned() + &nine_rows("A", 1e-4));
        append(&folder, &format!("{command} --as-model own"));
        for point in folder.points("compare rig.toml log.csv --rows --model own") {
            assert!(number(&point["ua_deviation"]).abs() < 0.003, "{command}: {point}");
            assert_eq!(point["flags"], Value::Array(Vec::new()), "{command}: {}", point["notes"]);
        }
        let design = "rig.toml --model own --set hot.t_in=70degC --set hot.flow=0.7kg/s --set cold.t_in=10degC --set cold.flow=1kg/s";
        let clean =
            folder.points(&format!("rate|{}|--set|hot.fouling=0 m2 K/W", design.replace(' ', "|")));
        assert_close(number(&clean[0]["ua"]), true_ua([0.7, 1.0], 0.0), 0.005, command);
        let beyond = folder.points(&format!("rate {design} --set hot.flow=2kg/s"));
        assert_eq!(beyond[0]["flags"][0], "out-of-range");
        folder.run(&format!("rate {design} --set exchanger.area=3m2")).fails(2, &["2 m²", "3 m²"]);
        folder
            .run(&format!("size {design} --set cold.t_out=30degC"))
            .fails(2, &["is for one unit"]);
    }
}

#[test]
fn fouling_is_followed_through_falling_flows_to_the_day_of_its_limit() {
    let day = |day: usize| {
        let flows =
            [FLOWS[day % 3], FLOWS[day / 3 % 3]].map(|flow| flow * (1.0 - 0.005 * day as f64));
        format!(
            "2025-03-{:02} 12:00:00,{}",
            day + 1,
            row("A", flows, 2e-6 * day.saturating_sub(9) as f64)
        )
    };
    let folder = bench(&[]);
    folder.write("log.csv", format!("time,{HEADER}{}", (0..30).map(day).collect::<String>()));
    append(
        &folder,
        "verify|rig.toml|log.csv|--rows|--where|start_time < '2025-03-10'|--as-model|clean",
    );
    let fit = "fit|rig.toml|log.csv|--rows|--model|clean|--y|fouling_implied|--format|json|--where|start_time >= '2025-03-10'";
    let found = folder
        .run(&format!("{fit}|--formula|0.0002 + b*(start_time - d)|--start|b=1e-6,d=50"))
        .json();
    let parameters = &found["fits"][0]["parameters"];
    assert_close(number(&parameters["b"]["value"]), 2e-6, 0.01, "the rate");
    assert_close(number(&parameters["d"]["value"]), 109.0, 0.01, "the day");
}
