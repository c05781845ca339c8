//! Each of Kantor's trials, predicted from the other seven.

use super::*;

#[test]
fn each_of_kantors_trials_is_predicted_from_the_other_seven() {
    const TEST: [&str; 3] =
        ["rig-configs/kantor-double-pipe.toml", "sample-data/kantor-double-pipe.csv", "--rows"];
    let measured = points(&[&["reduce"], &TEST[..]].concat());
    // Trial 3 is 5.6 % out of balance. Without it, nothing lies near trial 6.
    for (balance, trial) in
        [7, 5].into_iter().flat_map(|limit| (1..=8).map(move |trial| (limit, trial)))
    {
        let rows = &measured[3 * trial - 3..3 * trial];
        let mean = |name: &str| rows.iter().map(|row| number(&row[name])).sum::<f64>() / 3.0;
        let side = |side: &str| {
            let (inlet, flow) = (mean(&format!("t_{side}_in")), mean(&format!("m_{side}")));
            format!("rated.trial.{side}={{ t_in = '{inlet} degC', flow = '{flow} kg/s' }}")
        };
        let (hot, cold, others) = (side("hot"), side("cold"), format!("label != '{trial}'"));
        let limit = format!("accept.balance={balance} %");
        let keys = sets(&[&hot, &cold, &limit]);
        let found = json(&[&["verify"], &TEST[..], &keys, &["--where", &others]].concat());
        let [error, width] =
            [number(&found["rated"][0]["q"]) - mean("q"), number(&found["rated"][0]["q_u95"])]
                .map(|watts| 100.0 * watts / mean("q"));
        println!("trial {trial}, balance {balance} %: {error:+.1} ± {width:.1} %");
        assert!(
            error.abs() < if (balance, trial) == (5, 6) { 5.5 } else { 1.25 },
            "trial {trial}: {error}"
        );
    }
}
