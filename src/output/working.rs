//! The lines of a worksheet, as text and as rows.

use unicode_width::UnicodeWidthStr;

use super::Sheet;
use super::table::width;
use super::units::ShownUnit;
use crate::base::text::{plain, printable, wrapped};
use crate::results::{Line, Step};

/// Each step as "name = value unit", with its equation beside it.
pub(super) fn text(lines: &[Line], value: impl Fn(&Step) -> String) -> String {
    const EQUATION_COLUMN: usize = 42;
    let line = |(index, line): (usize, &Line)| match line {
        Line::Heading(title) if matches!(lines.get(index + 1), Some(Line::Step(_))) => {
            format!("\n{}\n", printable(title))
        }
        Line::Heading(_) => String::new(),
        Line::Step(step) => {
            let left = format!("  {:<18} = {}", step.name, value(step));
            let gap = match EQUATION_COLUMN.checked_sub(left.width() + 1) {
                Some(room) => " ".repeat(room + 1),
                None => format!("\n{:EQUATION_COLUMN$}", ""),
            };
            let equation = wrapped(&printable(&step.equation), width() - EQUATION_COLUMN, "")
                .replace('\n', &format!("\n{:EQUATION_COLUMN$}", ""));
            format!("{left}{gap}{equation}\n")
        }
    };
    lines.iter().enumerate().map(line).collect()
}

/// A step's value, with enough digits to work on from.
pub(super) fn exact(step: &Step) -> String {
    let unit = ShownUnit::of(step.unit);
    unit.after(&plain(unit.value(step.value), 6))
}

/// A dimension, as it would be on a drawing.
pub(super) fn readable(step: &Step) -> String {
    match step.unit {
        "" if step.value.fract() == 0.0 => plain(step.value, 7),
        unit => ShownUnit::practical(unit, step.value).rounded(step.value, 4),
    }
}

/// Each step, with the heading that it is under.
pub(super) fn steps(lines: &[Line]) -> Vec<(&str, &Step)> {
    let mut section = "";
    let steps = lines.iter().filter_map(|line| match line {
        Line::Heading(title) => {
            section = title;
            None
        }
        Line::Step(step) => Some((section, step)),
    });
    steps.collect()
}

/// A metered volume is also given under its first name, `v_hot` or `v_cold`, unless a velocity has that.
pub(super) fn sheet<'a>(name: &'static str, steps: &[(&'a str, &'a Step)]) -> Sheet<'a> {
    let names = |&(section, step): &(&'a str, &'a Step)| {
        let first = [("volume_hot", "v_hot"), ("volume_cold", "v_cold")].into_iter().find(
            |&(now, first)| step.name == now && steps.iter().all(|(_, other)| other.name != first),
        );
        [&*step.name]
            .into_iter()
            .chain(first.map(|(_, first)| first))
            .map(move |name| (section, name, step))
    };
    let rows: Vec<_> = steps.iter().flat_map(names).collect();
    let each = || rows.iter().map(|(.., step)| step);
    Sheet::new(name)
        .data("section", rows.iter().map(|(section, ..)| *section))
        .data("name", rows.iter().map(|(_, name, _)| *name))
        .data("value", each().map(|step| step.value))
        .data("unit", each().map(|step| step.unit))
        .data("equation", each().map(|step| &*step.equation))
}
