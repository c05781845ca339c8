//! Tests that keep the manual's lists true to the code.

use std::{env, fs};

use crate::base::keys::{Fallback, Form, Key};
use crate::exchanger::TYPES;
use crate::physics::thermal::two_phase::{FILMS, TwoPhaseFilm};
use crate::results::{Flag, Quantity};
use crate::rig::Rig;
use crate::rig::top_level::RIG_FILE;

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
    // One sentence there covers the results under a side's name.
    assert_lists(
        tables,
        Quantity::ALL.iter().filter(|quantity| !quantity.is_sided()).map(row).collect(),
        |line| line.starts_with("| `") && line.matches(" |").count() == 3,
    );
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
fn every_two_phase_film_is_listed_with_its_source_and_range() {
    let row = |film: &TwoPhaseFilm| {
        format!(
            "| {} | `{}` | {} | {} |",
            film.purpose(),
            film.model.name,
            film.model.source,
            film.model.validity()
        )
    };
    let is_listed = |line: &str| line.starts_with("| condensing") || line.starts_with("| boiling");
    assert_lists(include_str!("../docs/two-phases.md"), FILMS.iter().map(row).collect(), is_listed);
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

/// Every key that a file of this `form` may have, in order, and each once.
fn declared(form: Form, all: &mut Vec<Key>) {
    if let Form::Named(each) = form {
        declared(*each, all);
    }
    for key in form.keys() {
        if !all.iter().any(|known| (known.name, known.help) == (key.name, key.help)) {
            all.push(key);
        }
        declared(key.form, all);
    }
}

/// The manual's table of these keys. Those that share their help share a row.
fn key_table(keys: &[Key]) -> String {
    let default = |key: &Key| match key.fallback {
        Fallback::None => String::new(),
        Fallback::Value(text) if text.starts_with(char::is_alphabetic) => format!(" `{text}`"),
        Fallback::Value(text) | Fallback::Described(text) => format!(" {text}"),
    };
    let row = |alike: &[Key]| {
        let names: Vec<_> = alike.iter().map(|key| format!("`{}`", key.name)).collect();
        format!("| {} | {} |{} |\n", names.join(", "), alike[0].help, default(&alike[0]))
    };
    let rows: String = keys.chunk_by(|a, b| a.help == b.help).map(row).collect();
    format!("| key | meaning | default |\n|---|---|---|\n{rows}")
}

/// A table follows a comment that names its sections. `HXRIG_WRITE_MANUAL=1` brings the pages up to date.
#[test]
fn the_tables_of_keys_are_those_that_are_declared() {
    const MARK: &str = "<!-- keys: ";
    let mut unlisted = Vec::new();
    declared(RIG_FILE, &mut unlisted);
    let all = unlisted.clone();
    for entry in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/docs")).unwrap() {
        let path = entry.unwrap().path();
        let Ok(page) = fs::read_to_string(&path) else { continue };
        let mut parts = page.split(MARK);
        let mut wanted = parts.next().unwrap().to_owned();
        for part in parts {
            let (names, rest) = part.split_once(" -->\n").unwrap();
            let of = |section| all.iter().copied().filter(move |key| key.section == section);
            let table = key_table(&names.split(", ").flat_map(of).collect::<Vec<_>>());
            unlisted.retain(|key| names.split(", ").all(|section| key.section != section));
            let after: String =
                rest.split_inclusive('\n').skip_while(|line| line.starts_with('|')).collect();
            wanted += &format!("{MARK}{names} -->\n{table}{after}");
        }
        if wanted != page {
            assert!(
                env::var_os("HXRIG_WRITE_MANUAL").is_some(),
                "{} is out of date: set HXRIG_WRITE_MANUAL=1",
                path.display()
            );
            fs::write(path, wanted).unwrap();
        }
    }
    assert_eq!(unlisted.iter().find(|key| !key.section.is_empty()).map(|key| key.name), None);
}
