//! The example rig files, each made complete in one file and with its comments kept.

use std::path::Path;

use crate::base::error::{Error, Result};
use crate::base::text::{quoted, suggestion};

/// The name and the text of each file under `rig-configs/`.
const FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/templates.rs"));

/// The name and the text of each log that the guide uses.
pub const PRACTICE_LOGS: [(&str, &str); 3] = [
    ("practice-run.csv", include_str!("../../sample-data/practice-run.csv")),
    ("practice-zero.csv", include_str!("../../sample-data/practice-zero.csv")),
    ("practice-bath.csv", include_str!("../../sample-data/practice-bath.csv")),
];

/// The tunnel is no rig without a coil in it.
const STAND_INS: [(&str, &str); 1] = [("wind-tunnel", "coil-02")];

pub fn names() -> Vec<&'static str> {
    FILES.iter().map(|(name, _)| *name).collect()
}

/// The example that `name` means, which may be the path of its file.
pub fn template(name: &str) -> Result<String> {
    let name = stem(name);
    whole(STAND_INS.iter().find(|(part, _)| *part == name).map_or(name, |(_, whole)| whole))
}

fn stem(path: &str) -> &str {
    Path::new(path).file_stem().and_then(|stem| stem.to_str()).unwrap_or(path)
}

fn whole(name: &str) -> Result<String> {
    let (_, text) = FILES.iter().find(|(known, _)| *known == name).ok_or_else(|| {
        Error::input(format!("there is no template {}", quoted(name))).help(suggestion(
            name,
            "templates",
            &names(),
        ))
    })?;
    let extends = text.lines().find(|line| key(line) == Some("extends"));
    match extends.and_then(|line| line.split('"').nth(1)) {
        Some(base) => Ok(laid_over(text, &whole(stem(base))?)),
        None => Ok((*text).to_owned()),
    }
}

/// A table's heading and the lines under it. The first has no heading.
struct Section<'a> {
    heading: &'a str,
    lines: Vec<&'a str>,
}

/// `upper` merged into `base` line by line. A key that both have must take one line in `base`.
fn laid_over(upper: &str, base: &str) -> String {
    let mut merged = sections(base);
    let inherited = merged.len();
    for mut section in sections(upper) {
        section.lines.retain(|line| key(line) != Some("extends"));
        let same = |other: &&mut Section| {
            other.heading == section.heading && !section.heading.starts_with("[[")
        };
        let Some(under) = merged[..inherited].iter_mut().find(same) else {
            merged.push(section);
            continue;
        };
        if section.heading.is_empty() {
            std::mem::swap(&mut under.lines, &mut section.lines);
            section.lines.retain(|line| !sets(&under.lines, line));
            under.lines.push("\n# Merged with the file that it extends:");
        } else {
            // A key keeps its place, since the order of channels and of outputs matters.
            for line in under.lines.iter_mut() {
                let place = section.lines.iter().position(|upper| sets(&[upper], line));
                *line = place.map_or(*line, |place| section.lines.remove(place));
            }
        }
        under.lines.append(&mut section.lines);
    }
    let text = |section: &Section| {
        format!("{}\n{}", section.heading, section.lines.join("\n")).trim().to_owned() + "\n"
    };
    merged.iter().map(text).collect::<Vec<_>>().join("\n")
}

fn sections(text: &str) -> Vec<Section<'_>> {
    let mut sections = vec![Section { heading: "", lines: Vec::new() }];
    for line in text.lines().filter(|line| !line.trim().is_empty()) {
        match sections.last_mut() {
            Some(section) if !line.starts_with('[') => section.lines.push(line),
            _ => sections.push(Section { heading: line.trim_end(), lines: Vec::new() }),
        }
    }
    sections
}

fn key(line: &str) -> Option<&str> {
    Some(line.split_once('=')?.0.trim()).filter(|key| !key.starts_with('#'))
}

/// Whether any of `lines` sets the key that `line` does.
fn sets(lines: &[&str], line: &str) -> bool {
    key(line).is_some() && lines.iter().any(|other| key(other) == key(line))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_upper_file_wins_and_comments_stay() {
        let base =
            "# Base\nformat = 1\nname = \"a\"\n\n[hot]\nfluid = \"air\"\nflow = \"m\"  # metered\n";
        let upper = "# Upper\nextends = \"base.toml\"\nname = \"b\"\n[hot]\nfluid = \"water\"\n[log]\nlabel = 1\n";
        assert_eq!(
            laid_over(upper, base),
            "# Upper\nname = \"b\"\n\n# Merged with the file that it extends:\n# Base\nformat = 1\n\n[hot]\nfluid = \"water\"\nflow = \"m\"  # metered\n\n[log]\nlabel = 1\n"
        );
    }
}
