//! What cannot be calibrated, and calibrations that no longer hold.

use super::*;

#[test]
fn too_few_plateaus_or_a_reference_of_another_kind_is_refused_and_nothing_is_written() {
    let folder = bath();
    folder.write("flat.csv", "ref,a,b\n20,20.1,20\n20.01,20.2,20\n20,20.3,20\n20.02,20,20\n");
    folder.write("one.csv", "ref,a,b\n20,20.1,20\n");
    for (more, said) in [
        ("bath.csv --reference ref --degree 4", "too few plateaus for --degree 4: that needs 6"),
        ("flat.csv --rows --reference ref --degree 1", "has 4 at 1 level"),
        ("one.csv --rows --reference ref", "too few readings"),
        ("bath.csv --reference reff", "did you mean `ref`"),
        ("bath.csv --reference ref --channels a,ref", "`ref` is the reference"),
        (
            "bath.csv --reference ref --channels b --set channels.b.unit=kg/s",
            "`b` is a mass flow, but the reference `ref` is a temperature",
        ),
        (
            "bath.csv --reference b --set channels.b.unit=kg/s",
            "no other channel is of the same kind",
        ),
        ("bath.csv --reference ref --channels a --set channels.a.polynomial=[0,-1]", "do not rise"),
    ] {
        folder.run(&format!("calibrate bath.toml {more} -o cal.toml")).fails(2, &[said]);
    }
    for (name, said) in [
        ("rig.toml", "is not a calibration"),
        ("bath.toml", "is an input"),
        ("no/cal.toml", "cannot write"),
    ] {
        folder.run(&CALIBRATE.replace("cal.toml", name)).fails(2, &[said]);
    }
    assert_eq!((folder.read("rig.toml"), folder.read("bath.toml")), (RIG.into(), BATH.into()));
    folder.run("reduce rig.toml data.csv --rows").fails(2, &["cannot read cal.toml"]);
}

#[test]
fn a_channel_that_has_changed_since_its_calibration_is_an_error() {
    let folder = calibrated();
    for (change, said) in [
        ("channels.a.unit=degF", "its unit was degC, and is now degF"),
        ("channels.a.offset=0.1K", "its `offset` is not the same"),
        ("channels.a.polynomial=[0,1.1]", "converted in another way"),
    ] {
        folder
            .run(&format!("reduce rig.toml data.csv --rows --set {change}"))
            .fails(2, &["`a` has changed since it was calibrated", said]);
    }
    folder.write("rig.toml", RIG.replace("a = { unit = 'degC' }", "a = {}"));
    folder.write("data.csv", "a [°F],b\n120,40\n");
    folder.run("reduce rig.toml data.csv --rows").fails(2, &["is now °F"]);
    folder.write("rig.toml", RIG.replace("a = {", "c = { column = 'a',").replace("'a'\n", "'c'\n"));
    folder.write("data.csv", "a,b\n50,40\n");
    assert_says(
        &folder.run("reduce rig.toml data.csv --rows").stderr,
        &["has `a`, but this rig has no channel of that name"],
    );
    folder
        .run("reduce rig.toml data.csv --set calibration=bath.toml")
        .fails(2, &["not a calibration"]);
}

#[test]
fn a_channel_is_never_corrected_twice() {
    let folder = calibrated();
    let twice = "channels.c={formula='a',unit='degC'}";
    folder.run(&format!("{CALIBRATE} --set {twice} --channels a,c")).fails(2, &["corrected twice"]);
    folder
        .run(&format!("{} --set {twice} --channels c", CALIBRATE.replace("cal.toml", "c.toml")))
        .success();
    folder
        .run(&format!(
            "reduce rig.toml data.csv --rows --set {twice} --set calibration=['cal.toml','c.toml']"
        ))
        .fails(2, &["gained or lost a calibration"]);
}

#[test]
fn a_zero_check_refuses_a_bath_log_and_offers_no_offset_for_a_calibrated_channel() {
    let folder = calibrated();
    for rig in ["bath.toml", "rig.toml"] {
        folder
            .run(&format!("zero {rig} bath.csv"))
            .fails(1, &["several temperatures", "hxrig calibrate"]);
    }
    assert_says(&folder.run("zero bath.toml bath.csv --to 170").success(), &["offset = "]);
    assert!(!folder.run("zero rig.toml bath.csv --to 170").success().contains("offset = "));
}

#[test]
fn a_rig_of_channels_alone_gives_their_means_and_is_refused_where_sides_are_needed() {
    let folder = bath();
    let points = folder.points("reduce bath.toml bath.csv --strict");
    assert_near(&points[4]["a"], 71.0, 0.002);
    assert_near(&points[4]["ref_u95"], 0.05, 1e-6);
    for command in [
        "report bath.toml bath.csv -o r.html",
        "explain bath.toml bath.csv --of a",
        "fit bath.toml bath.csv --y a --x ref",
    ] {
        folder.run(command).success();
    }
    for command in ["rate", "size", "compare", "wilson", "diagnose"] {
        let log = if ["rate", "size"].contains(&command) { "" } else { " bath.csv" };
        folder.run(&format!("{command} bath.toml{log}")).fails(2, &["add a [hot] table"]);
    }
}

#[test]
fn a_share_of_the_full_scale_needs_one_of_the_right_kind() {
    let folder = bath();
    let check = |keys: &str| {
        folder.run(&format!("check|bath.toml|--set|channels.m={{unit='kg/s',{keys}}}"))
    };
    check("uncertainty='1 % FS'").fails(2, &["needs the channel's `full_scale`"]);
    check("uncertainty='1 % FS',full_scale='2 bar'").fails(2, &["does not suit channel `m`"]);
    check("uncertainty='1 % + '").fails(2, &["cannot read a number"]);
    check("instrument={due='soon'}").fails(2, &["must be a date"]);
    check("full_scale='2 kg/s'").fails(0, &["No command uses `channels.m.full_scale`"]);
}
