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

/// A step as programs are given it: its section, its name, and itself.
type NamedStep<'a> = (&'a str, &'a str, &'a Step);

/// A metered volume is also given under its first name, `v_hot` or `v_cold`, unless a velocity has that.
pub(super) fn rows(lines: &[Line]) -> Vec<NamedStep<'_>> {
    let (steps, mut rows) = (steps(lines), Vec::new());
    for &(section, step) in &steps {
        rows.push((section, &*step.name, step));
        for (now, first) in [("volume_hot", "v_hot"), ("volume_cold", "v_cold")] {
            if step.name == now && steps.iter().all(|(_, other)| other.name != first) {
                rows.push((section, first, step));
            }
        }
    }
    rows
}

pub(super) fn sheet<'a>(name: &'static str, rows: &[NamedStep<'a>]) -> Sheet<'a> {
    let cells = |&(section, name, step): &NamedStep<'a>| {
        [
            section.into(),
            name.into(),
            step.value.into(),
            step.unit.into(),
            step.equation.as_str().into(),
        ]
    };
    Sheet::of_rows(name, ["section", "name", "value", "unit", "equation"], rows.iter().map(cells))
}
