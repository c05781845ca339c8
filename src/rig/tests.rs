//! How a rig file becomes setups, and which of its keys each task uses. The other folders' tests build their rigs here.

use super::*;
use crate::base::keys::Task;
use crate::channel::Readings;
use crate::physics::thermal::Arrangement;

/// What a rig of constants has in place of readings.
pub fn no_readings() -> Readings<'static> {
    static NONE: std::sync::LazyLock<Conversion> =
        std::sync::LazyLock::new(|| Conversion::new(&[], &[]).unwrap());
    Readings { values: &[], conversion: &NONE }
}

#[track_caller]
pub fn assert_near(found: f64, expected: f64, share: f64) {
    assert!((found - expected).abs() <= share * expected.abs(), "{found} is not {expected}");
}

/// Hot water gives 40 kW to cold water, across a difference of 30 K from end to end.
pub const BALANCED: &str = "
hot = { fluid.heat_capacity = '4000 J/(kg K)', t_in = '60 degC', t_out = '50 degC', flow = '1 kg/s' }
cold = { fluid.heat_capacity = '4000 J/(kg K)', t_in = '20 degC', t_out = '30 degC', flow = '1 kg/s' }
exchanger = { type = 'generic', arrangement = 'counterflow' }
";

const CASES: &str = "log.label = 'mode'\ncases.Parallel.exchanger.arrangement = 'parallel'";

#[test]
fn a_label_finds_its_case_in_any_capitals_and_else_the_file_as_it_stands() {
    let rig = Rig::parse(&[BALANCED, CASES]).unwrap();
    let arrangement = |label| rig.cases[rig.case_for(label)].setup.exchanger.arrangement;
    assert_eq!(arrangement(Some(" PARALLEL ")), Arrangement::Parallel);
    assert_eq!([arrangement(Some("paralel")), arrangement(None)], [Arrangement::Counterflow; 2]);
}

#[test]
fn stray_labels_are_listed_up_to_a_limit() {
    let (rig, mut strays) = (Rig::parse(&[BALANCED, CASES]).unwrap(), StrayLabels::default());
    let new = (0..1000).filter(|number| strays.see(&rig.cases, Some(&(number / 2).to_string())));
    assert_eq!(new.count(), 21);
    assert!(strays.warning(&rig.cases).unwrap().contains("`18`, `19` or others, so"));
}

#[test]
fn the_columns_of_cases_come_only_with_cases_and_yield_to_a_channel() {
    let has = |more: &[&str]| {
        let columns = Rig::parse(&[&[BALANCED], more].concat()).unwrap().columns;
        [PointColumn::Case, PointColumn::Arrangement].map(|column| columns.contains(&column))
    };
    assert_eq!(has(&[]), [false, false]);
    assert_eq!(has(&[CASES]), [true, true]);
    assert_eq!(has(&[CASES, "channels.case = {}"]), [false, true]);
}

#[test]
fn a_key_is_named_as_unused_only_for_the_tasks_that_have_no_use_for_it() {
    let rig = Rig::parse(&[BALANCED, "exchanger.ua = '1 kW/K'"]).unwrap();
    let named = |task| {
        ["`exchanger.ua`", "`hot.t_out`"].map(|key| rig.cautions(&[task]).concat().contains(key))
    };
    assert_eq!(
        [Task::Reduce, Task::Rate, Task::Compare].map(named),
        [[true, false], [false, true], [false, false]]
    );
}

#[test]
fn a_constant_is_moved_by_its_own_uncertainty() {
    let rig = Rig::parse(&[BALANCED, "exchanger.area = '2 m2 ± 5 %'"]).unwrap();
    let moved = rig.cases[0].setup_at(&[], &[], vec![-2.0]).unwrap();
    assert_near(moved.exchanger.network.area(), 1.8, 1e-12);
}
