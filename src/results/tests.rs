//! What a worksheet keeps, and how notes are gathered.

use std::collections::BTreeSet;

use super::*;
use crate::physics::thermal::Side;

#[test]
fn a_worksheet_keeps_as_much_as_it_is_asked_to_and_no_missing_value() {
    let kept = [Detail::Values, Detail::Findings, Detail::Steps].map(|detail| {
        let mut sheet = Worksheet::new(detail);
        sheet.result(Quantity::Q, "m di", 5.0);
        sheet.result(Quantity::Ua, "q/lmtd", f64::NAN);
        sheet.flag(Note::EqualInlets {});
        let Working { values, findings, lines } = sheet.finish();
        assert_eq!([values.get(Quantity::Q), values.get(Quantity::Ua)], [Some(5.0), None]);
        [findings.len(), lines.len()]
    });
    assert_eq!(kept, [[0, 0], [1, 0], [1, 1]]);
}

#[test]
fn work_that_is_set_aside_leaves_only_its_flags() {
    let mut sheet = Worksheet::new(Detail::Steps);
    sheet.aside(|sheet| {
        sheet.result(Quantity::Q, "m di", 5.0);
        sheet.flag(Note::Wet {});
    });
    let Working { values, findings, lines } = sheet.finish();
    assert!(values.is_empty() && lines.is_empty() && findings[0].flag == Flag::WetSurface);
}

#[test]
fn notes_are_gathered_under_their_flags_and_alike_but_for_their_figures() {
    let change = |side, by| Note::WrongChange { side, by };
    let mut findings = Vec::new();
    for note in
        [Note::Wet {}, change(Side::Hot, 1.0), change(Side::Hot, 1.0), change(Side::Cold, 2.0)]
    {
        Finding::add(&mut findings, note);
    }
    let counts: Vec<_> =
        findings.iter().map(|finding| (finding.flag, finding.notes.len())).collect();
    assert_eq!(counts, [(Flag::WrongDirection, 2), (Flag::WetSurface, 1)]);
    assert_eq!(change(Side::Hot, 1.0).gist(), change(Side::Hot, 2.0).gist());
    assert_ne!(change(Side::Hot, 1.0).gist(), change(Side::Cold, 1.0).gist());
}

#[test]
fn no_two_results_or_columns_have_one_name() {
    let columns = PointColumn::ALL.iter().map(|column| column.name());
    let names: Vec<_> =
        Quantity::ALL.iter().map(|quantity| quantity.name()).chain(columns).collect();
    assert_eq!(names.iter().collect::<BTreeSet<_>>().len(), names.len());
}
