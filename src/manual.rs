//! Tests that keep the manual's lists true to the code.

use crate::exchanger::TYPES;
use crate::results::{Flag, Quantity};
use crate::rig::Rig;

/// `page` must have exactly these rows, of all that begin as `is_listed` says.
#[track_caller]
fn assert_lists(page: &str, rows: Vec<String>, is_listed: impl Fn(&str) -> bool) {
    let listed: Vec<_> = page.lines().filter(|line| is_listed(line)).collect();
    assert!(listed == rows, "the page should list:\n{}", rows.join("\n"));
}

#[test]
fn every_result_is_listed_with_its_unit_and_meaning() {
    let (_, tables) = include_str!("../docs/results.md").split_once("## Any exchanger").unwrap();
    let row = |quantity: &Quantity| {
        format!("| `{}` | {} | {} |", quantity.name(), quantity.unit(), quantity.meaning())
    };
    assert_lists(tables, Quantity::ALL.iter().map(row).collect(), |line| {
        line.starts_with("| `") && line.matches(" |").count() == 3
    });
}

#[test]
fn every_flag_is_listed_with_its_effect() {
    for flag in Flag::ALL {
        let row = format!("| `{}` | {} |", flag.code(), if flag.rejects() { "yes" } else { "no" });
        assert!(include_str!("../docs/results.md").contains(&row), "{row}");
    }
}

#[test]
fn every_model_is_listed_with_its_source_and_range() {
    let models = TYPES
        .iter()
        .flat_map(|entry| (entry.models)().into_iter().map(|model| (entry.name, model)));
    let rows = models.map(|(kind, model)| {
        format!("| `{kind}` | `{}` | {} | {} |", model.name, model.source, model.validity())
    });
    assert_lists(include_str!("../docs/models.md"), rows.collect(), |line| line.starts_with("| `"));
}

#[test]
fn the_first_rig_file_of_the_manual_is_valid() {
    let example = include_str!("../docs/rig-file.md")
        .split("```")
        .nth(1)
        .unwrap()
        .strip_prefix("toml")
        .unwrap();
    assert_eq!(Rig::parse(&[example]).unwrap().channels.len(), 6);
}
