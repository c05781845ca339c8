//! The names and units above a table's first row.

use std::collections::HashSet;

use super::groups;
use super::levels::Levels;
use super::names::{
    are_mostly_units, are_units, cells, filled, fitted, misfitted, split_otherwise, surplus_names,
};
use super::probe::{CellKind, Probe};
use crate::base::error::Result;
use crate::log::cell::dialect::{Separator, field_text};
use crate::log::cell::heading::{Heading, is_unit, written_unit};
use crate::log::cell::vocabulary::{RowLabel, names_counter, names_time, row_label};

/// The most lines that one header takes. Campbell's TOA5 has four.
const TALLEST: usize = 4;

pub struct Header {
    /// Indices into the probe's lines: the names, and the first line that follows the header.
    pub names_at: usize,
    pub end: usize,
    pub units_at: Option<usize>,
    /// One for each field; none if the names could not be matched to the fields.
    pub headings: Vec<Heading>,
    /// What the user should know about how the names were matched.
    pub note: Option<String>,
}

impl Header {
    /// The header of the table whose first clean row is line `first`.
    pub fn above(probe: &Probe, first: usize) -> Result<Option<Self>> {
        if let Some(Levels { names_at, units_at, end, headings }) = Levels::above(probe, first) {
            return Ok(Some(Self { names_at, end, units_at, headings, note: None }));
        }
        let worded = || (0..first).rev().filter(|at| holds_names(probe, *at));
        let upward = || worded().filter(|at| !is_setting(probe, *at));
        let cells = |at: usize| cells(&probe.lines[at], probe.dialect.separator);
        if let Some(nearest) = upward().find(|at| fitted(probe, cells(*at)).is_some()) {
            return Ok(Some(Self::in_block(probe, nearest, first)));
        }
        let most_names = |at: &usize| {
            let names = filled(&cells(*at));
            let by_spaces = probe.dialect.separator == Separator::Spaces;
            !by_spaces && names >= 2 && names * 3 >= probe.value_columns()
        };
        let resplit = |at: &usize| split_otherwise(probe, &probe.lines[*at]).is_some();
        let is_plain = |at: &usize| {
            let line = &probe.lines[*at];
            !is_setting(probe, *at) && !line.fields.iter().any(|cell| cell.ends_with(b":"))
        };
        let found = worded()
            .take(TALLEST)
            .filter(is_plain)
            .find(most_names)
            .or_else(|| upward().find(resplit));
        found.map(|at| Self::at(probe, at, first)).transpose()
    }

    /// The header whose names are on line `at`, however well they fit.
    pub fn at(probe: &Probe, at: usize, first: usize) -> Result<Self> {
        let line = &probe.lines[at];
        let own = cells(line, probe.dialect.separator);
        let (names, note) =
            match fitted(probe, own.clone()).or_else(|| split_otherwise(probe, line)) {
                Some(names) => (names, None),
                None => misfitted(probe, own, line.number, first)?,
            };
        Ok(Self { note, ..Self::with_names(probe, at, &names, first) })
    }

    /// Chooses among the lines of names that end at `nearest`: titles, groups, names, units.
    fn in_block(probe: &Probe, nearest: usize, first: usize) -> Self {
        let names_on = |at: usize| {
            let line = Some(&probe.lines[at])
                .filter(|_| holds_names(probe, at) && !is_setting(probe, at))?;
            Some((at, fitted(probe, cells(line, probe.dialect.separator))?))
        };
        let mut block: Vec<_> = (0..=nearest).rev().take(TALLEST).map_while(names_on).collect();
        // A header that fits has nothing to do with a wider table above it, or with one of numbers.
        if let Some((_, names)) = block.first().filter(|(_, names)| !are_units(probe, names))
            && filled(names) >= probe.width_to(CellKind::is_value)
        {
            let (width, is_whole) = (filled(names), is_convincing(&Heading::parse_all(names)));
            let is_apart = |(at, names): &(usize, Vec<String>)| {
                filled(names) > width || probe.lines[*at].kinds.contains(&CellKind::Number)
            };
            let own = block[1..].iter().take_while(|line| !is_apart(line)).count();
            block.truncate(1 + if is_whole { own.min(1) } else { own });
        }
        block.reverse();
        if let Some(units) = block.iter().skip(1).position(|(_, names)| are_units(probe, names)) {
            block.truncate(units + 1);
        }
        let merit = |index: &usize| {
            let names = &block[*index].1;
            (filled(names), is_convincing(&Heading::parse_all(names)))
        };
        let best = (0..block.len()).max_by_key(merit).unwrap_or(0);
        let (mut at, mut names) = block[best].clone();
        let lower = (best + 1).min(block.len() - 1);
        if let Some(upper) = lower.checked_sub(1)
            && let Some(joined) = with_groups(&block[upper].1, &block[lower].1, &names)
        {
            (at, names) = (block[lower].0, joined);
        }
        let header = Self::with_names(probe, at, &names, first);
        Self { end: header.end.max(nearest + 1), ..header }
    }

    fn with_names(probe: &Probe, at: usize, names: &[String], first: usize) -> Self {
        let mut headings = Heading::parse_all(names);
        let units_on = |at: usize| {
            let units = cells(&probe.lines[at], probe.dialect.separator);
            // Spaces cannot show an empty cell, so there must be a unit for every name.
            let aligned =
                probe.dialect.separator != Separator::Spaces || units.len() == names.len();
            let units = if aligned { Some(units) } else { fitted(probe, units) };
            Some((at, units?))
        };
        let below = (at + 1..first)
            .take(TALLEST - 1)
            .filter_map(units_on)
            .find(|(_, units)| are_units(probe, units));
        let end = below.as_ref().map_or(at, |(units_at, _)| *units_at) + 1;
        let labelled_above = || {
            let label = |at: usize| row_label(&field_text(probe.lines[at].fields[0]));
            let (at, mut units) =
                (0..at).rfind(|at| label(*at) == Some(RowLabel::Unit)).and_then(units_on)?;
            units.first_mut()?.clear();
            Some((at, units))
        };
        let mostly_units = below.as_ref().is_none_or(|(_, units)| are_mostly_units(units));
        let units = below.or_else(labelled_above);
        for (heading, unit) in headings.iter_mut().zip(units.iter().flat_map(|(_, units)| units)) {
            let is_sure = !heading.is_inferred && heading.unit.is_some();
            if let Some(unit) = written_unit(unit).filter(|_| !is_sure) {
                match mostly_units {
                    true => (heading.unit, heading.is_inferred) = (Some(unit), false),
                    false if is_unit(&unit) => heading.infer_unit(&unit),
                    false => {}
                }
            }
        }
        groups::take_from_above(probe, at, &mut headings);
        let note = surplus_names(probe, names, probe.lines[at].number);
        Self { names_at: at, end, units_at: units.map(|(at, _)| at), headings, note }
    }

    pub fn has_time(&self) -> bool {
        self.headings.iter().any(names_time)
    }

    pub fn is_convincing(&self) -> bool {
        is_convincing(&self.headings)
    }
}

/// Whether these could hardly be a sentence that happens to have enough commas.
fn is_convincing(headings: &[Heading]) -> bool {
    let short = |heading: &Heading| heading.name.split_whitespace().count() <= 3;
    headings.iter().any(|heading| heading.unit.is_some() || (short(heading) && names_time(heading)))
}

/// Whether a line has words where the rows have values. Channel numbers may stand among them.
pub fn holds_names(probe: &Probe, at: usize) -> bool {
    let line = &probe.lines[at];
    if is_of_sections(probe, at) {
        return false;
    }
    let (same, other) = probe.agreement(line);
    let opens_header = || {
        let first = Heading::parse(&field_text(line.fields[0]));
        let whole_numbers =
            !line.text.contains(&b'.') && line.count(|kind| kind == CellKind::Stamp) == 0;
        whole_numbers && (names_time(&first) || names_counter(&first))
    };
    (other > same
        && line.count(|kind| kind == CellKind::Text) + line.count(|kind| kind == CellKind::Measure)
            > 0)
        || (other > 0 && opens_header())
        || (same == 0 && line.fields.len() == 1 && line.kinds[0] == CellKind::Text)
}

/// Whether a line only opens a `[section]`, or gives one of its settings.
fn is_of_sections(probe: &Probe, at: usize) -> bool {
    let opens = |at: usize| {
        let text = probe.lines[at].text.trim_ascii();
        let inside =
            text.strip_prefix(b"[").and_then(|text| text.split(|byte| *byte == b']').next());
        inside.is_some_and(|inside| {
            !inside.iter().any(|byte| b",;\t".contains(byte))
                && text[1 + inside.len()..].iter().skip(1).all(|byte| b",;\t".contains(byte))
        })
    };
    let text = probe.lines[at].text;
    let mut halves = text.split(|byte| *byte == b'=');
    let (key, signs) = (halves.next().unwrap_or_default(), halves.count());
    let is_setting =
        signs == 1 && !key.iter().any(|byte| b",;\t([".contains(byte)) && !key.is_empty();
    opens(at)
        || (is_setting && (probe.dialect.separator == Separator::Spaces || (0..at).any(opens)))
}

/// Whether a line with numbers or dates in it is one of a list of settings, which all begin alike.
fn is_setting(probe: &Probe, at: usize) -> bool {
    let line = &probe.lines[at];
    let begins_alike = |other: usize| {
        other != at && probe.lines.get(other).is_some_and(|other| other.fields[0] == line.fields[0])
    };
    let has_values = line.count(|kind| matches!(kind, CellKind::Number | CellKind::Stamp)) > 0;
    let is_tag = !line.fields[0].is_empty() && line.kinds[0] != CellKind::Number;
    has_values
        && is_tag
        && (begins_alike(at.saturating_sub(1)) || begins_alike(at + 1))
        && !names_time(&Heading::parse(&field_text(line.fields[0])))
}

/// `Hot` and `Cold` over `In`, `Out`, `In`, `Out` as four names, if that tells more apart than `chosen`.
fn with_groups(upper: &[String], lower: &[String], chosen: &[String]) -> Option<Vec<String>> {
    let mut group = "";
    let mut joined = Vec::new();
    for (column, name) in lower.iter().enumerate() {
        let over = upper.get(column).map_or("", |over| over);
        group = if over.is_empty() { group } else { over };
        joined.push(match lower.iter().filter(|other| *other == name).count() {
            _ if name.is_empty() => over.to_owned(),
            1 => name.clone(),
            _ => format!("{group} {name}").trim().to_owned(),
        });
    }
    let distinct = |names: &[String]| {
        names.iter().filter(|name| !name.is_empty()).collect::<HashSet<_>>().len()
    };
    (distinct(&joined) > distinct(chosen)).then_some(joined)
}
