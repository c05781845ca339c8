//! The manual: its commands work, it shows what they print, and its links lead somewhere.

use std::fs;
use std::path::PathBuf;

use crate::support::*;

/// A line's words, as a shell splits them.
fn words(line: &str) -> Vec<&str> {
    let parts = line.split('"').enumerate();
    parts
        .flat_map(
            |(index, part)| {
                if index % 2 == 1 { vec![part] } else { part.split_whitespace().collect() }
            },
        )
        .collect()
}

/// A reader who follows a page from top to bottom, in one folder.
struct PageReader {
    folder: Scratch,
    /// What the last command printed, or the rig file that it wrote.
    seen: String,
    commands: usize,
    excerpts: usize,
}

impl PageReader {
    fn follow(page: &str, folder: Scratch) -> Self {
        let mut reader = Self { folder, seen: String::new(), commands: 0, excerpts: 0 };
        for block in read(page).split("```").skip(1).step_by(2) {
            match block.split_once('\n').unwrap() {
                ("sh", lines) => lines.lines().for_each(|line| reader.enter(line)),
                ("text", excerpt) => reader.compare(excerpt),
                ("toml", keys) if keys.starts_with("# bath.toml") => {
                    drop(reader.folder.write("bath.toml", keys))
                }
                ("toml", keys) if keys.starts_with('[') || keys.starts_with("calibration") => {
                    reader.replace_table(keys)
                }
                _ => {}
            }
        }
        reader
    }

    /// Runs hxrig as the line says, unless that needs an instrument. A dashboard is run headless.
    fn enter(&mut self, line: &str) {
        let line = line.split(" #").next().unwrap();
        let line = line.strip_prefix("hxrig ").or(line.strip_prefix("cargo run --release -- "));
        let Some(mut args) = line.map(words).filter(|args| !args.contains(&"--port")) else {
            return;
        };
        if ["demo", "monitor"].contains(&args[0]) {
            args.truncate(args.iter().position(|&arg| arg == "--speed").unwrap_or(args.len()));
            args.extend(["--headless", "--speed", "max", "--duration", "10min"]);
        }
        let run = self.folder.hxrig(&args);
        assert_eq!(run.status, Some(0), "hxrig {args:?}: {}", run.stderr);
        self.seen = match args[..] {
            [.., "-o", "rig.toml"] => read(self.folder.path("rig.toml")),
            _ => run.stdout + &run.stderr,
        };
        self.commands += 1;
    }

    /// The parts between the lines of `…` must all have been seen, whole and in order.
    fn compare(&mut self, excerpt: &str) {
        let seen = format!("\n{}", self.seen);
        let mut rest = seen.as_str();
        for part in excerpt.split("…\n").filter(|part| !part.is_empty()) {
            let at = rest.find(&format!("\n{part}"));
            let at = at.unwrap_or_else(|| panic!("the page shows\n{part}\nbut hxrig gives{seen}"));
            rest = &rest[at + part.len()..];
        }
        self.excerpts += 1;
    }

    fn replace_table(&self, table: &str) {
        let mut rig: toml::Table = read(self.folder.path("rig.toml")).parse().unwrap();
        rig.extend(table.parse::<toml::Table>().unwrap());
        self.folder.write("rig.toml", rig.to_string());
    }
}

#[test]
fn the_readme_works_in_a_clone() {
    let folder = Scratch::new();
    for (name, extension) in [("rig-configs", "toml"), ("sample-data", "csv")] {
        for path in files(&project(name), extension) {
            let copy = PathBuf::from(folder.path("")).join(path.strip_prefix(project("")).unwrap());
            fs::create_dir_all(copy.parent().unwrap()).unwrap();
            fs::copy(&path, copy).unwrap();
        }
    }
    let reader = PageReader::follow("README.md", folder);
    assert!(reader.commands >= 7 && reader.excerpts >= 1);
}

#[test]
fn the_guide_works_in_an_empty_folder() {
    let reader = PageReader::follow("docs/guide.md", Scratch::new());
    assert!(reader.commands >= 15 && reader.excerpts >= 10);
    for name in ["points.xlsx", "report.html", "nu.svg", "certificate.html", "hxrig.schema.json"] {
        assert!(fs::metadata(reader.folder.path(name)).unwrap().len() > 1000, "{name}");
    }
}

#[test]
fn each_kind_of_rig_works_with_the_log_or_the_command_beside_it() {
    let page = read("docs/rigs.md");
    let mut tried = 0;
    for row in page.lines().filter(|line| line.contains("](../rig-configs/")) {
        let cells: Vec<_> = row.trim_matches('|').split('|').collect();
        let [template, last] =
            [cells[1], cells[cells.len() - 1]].map(|cell| cell.split('`').nth(1).unwrap());
        let (folder, log) = (Scratch::new(), format!("sample-data/{last}"));
        let rig = folder.write("rig.toml", hxrig(&["init", "--template", template]).success());
        let mut args =
            if last.ends_with(".csv") { vec!["reduce", &rig, &log] } else { vec![last, &rig] };
        args.extend(row.contains("--rows").then_some("--rows"));
        assert!(
            points(&args).iter().any(|point| number(point.get("q").unwrap_or(&point["cop"])) > 0.0),
            "{row}"
        );
        tried += 1;
    }
    assert!(tried >= 14);
}

#[test]
fn every_link_in_the_manual_leads_somewhere() {
    let anchor = |heading: &str| -> String {
        heading
            .to_lowercase()
            .replace(' ', "-")
            .chars()
            .filter(|c| c.is_alphanumeric() || "-_".contains(*c))
            .collect()
    };
    for page in files(&project("docs"), "md").into_iter().chain([project("README.md")]) {
        for link in read(&page)
            .split("](")
            .skip(1)
            .filter_map(|after| after.split(')').next())
            .filter(|link| !link.contains("://"))
        {
            let (file, section) = link.split_once('#').unwrap_or((link, ""));
            let target =
                if file.is_empty() { page.clone() } else { page.parent().unwrap().join(file) };
            let has_section = || {
                read(&target)
                    .lines()
                    .filter(|line| line.starts_with('#'))
                    .any(|line| anchor(line.trim_start_matches(['#', ' '])) == section)
            };
            assert!(
                target.exists() && (section.is_empty() || has_section()),
                "{}: {link}",
                page.display()
            );
        }
    }
}
