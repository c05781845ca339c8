//! Plate exchangers.

use super::*;

#[test]
fn a_rated_plate_exchanger_reduces_to_its_ua_films_and_friction() {
    for model in ["exchanger.model=martin", "exchanger.model=muley-manglik"] {
        let rig = RatedRig::new(PLATE, &[model, "hot.fluid=water", "cold.fluid=water"]);
        let (rated, alone) = (&rig.rated, rig.reduce(&[]));
        assert!(alone["h_hot"].is_null() && alone["h_cold"].is_null());
        let point = rig.reduce(&[
            &format!("exchanger.h_cold={} W/(m2 K)", rated["h_cold"]),
            &format!("hot.dp={} Pa", rated["dp_hot"]),
        ]);
        for name in ["ua", "u", "re_hot", "re_cold", "h_hot", "nu_hot", "f_hot"] {
            assert_close(number(&point[name]), number(&rated[name]), 1e-6, name);
        }
        let share = number(&rated["h_hot"]) / number(&rated["h_cold"]);
        assert_close(relative_limit(&point, "h_hot"), 0.1 * share, 1e-3, "the given film's limit");
    }
    let folder = Scratch::new();
    let unknown = folder.write("rig.toml", read(PLATE).replace("chevron_angle = 60", ""));
    run(&["rate", &unknown], &[]).fails(2, &["`chevron_angle`"]);
    run(&["rate", PLATE], &["exchanger.chevron_angle=95"]).fails(2, &["between 0 and 90"]);
    assert!(
        first(&["rate", PLATE], &["hot.fluid=steam", "hot.t_in=110 degC"])["h_two_phase"]
            .is_number()
    );
    assert!(has_flag(&first(&["rate", PLATE], &["exchanger.chevron_angle=85°"]), "out-of-range"));
}

#[test]
fn size_finds_the_fewest_plates_that_meet_the_duty() {
    for t_out in [60, 45, 38, 33, 27] {
        let sized = first(&["size", PLATE], &[&format!("hot.t_out={t_out} degC")]);
        let plates = number(&sized["plates"]);
        let duty = |plates: f64| {
            number(&first(&["rate", PLATE], &[&format!("exchanger.plates={plates}")])["q"])
        };
        assert!(
            duty(plates) >= number(&sized["q"])
                && (plates == 3.0 || duty(plates - 1.0) < number(&sized["q"]))
        );
        assert!((0.0..2.0).contains(&(plates - number(&sized["plates_required"]))), "{sized}");
    }
}

#[test]
fn the_plate_campaign_lies_under_its_model_by_the_factor_it_was_simulated_with() {
    let campaign = ["rig-configs/plate.toml", "sample-data/plate-campaign.csv"];
    let points = points(&[&["compare"], &campaign[..], &["--model", "martin"]].concat());
    assert_eq!(points.len(), 9);
    for point in points {
        assert_close(number(&point["ua"]) / number(&point["ua_model"]), 0.93, 0.015, "the factor");
        assert_close(number(&point["dp_hot"]), number(&point["dp_hot_model"]), 0.02, "Δp");
    }
    assert_eq!(
        json(&[&["wilson"], &campaign[..]].concat())["films"].as_array().map(Vec::is_empty),
        Some(false)
    );
}
