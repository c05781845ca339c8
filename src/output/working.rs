//! The lines of a worksheet, as text and as rows.

use unicode_width::UnicodeWidthStr;

use super::Sheet;
use super::table::WIDTH;
use crate::base::text::{plain, printable, wrapped};
use crate::results::{Line, Step, typeset};

/// Each step as "name = value unit", with its equation beside it.
pub(super) fn text(lines: &[Line], value: impl Fn(&Step) -> String) -> String {
    const EQUATION_COLUMN: usize = 44;
    let line = |(index, line): (usize, &Line)| match line {
        Line::Heading(title) if matches!(lines.get(index + 1), Some(Line::Step(_))) => {
            format!("\n{}\n", printable(title))
        }
        Line::Heading(_) => String::new(),
        Line::Step(step) => {
            let left = format!("  {:<18} = {}", step.name, value(step));
            let gap = " ".repeat(EQUATION_COLUMN.saturating_sub(left.width()).max(1));
            let equation = wrapped(&printable(&step.equation), WIDTH - EQUATION_COLUMN, "")
                .replace('\n', &format!("\n{:EQUATION_COLUMN$}", ""));
            format!("{left}{gap}{equation}\n")
        }
    };
    lines.iter().enumerate().map(line).collect()
}

/// A step's value in SI, with enough digits to work on from.
pub(super) fn exact(step: &Step) -> String {
    format!("{} {}", plain(step.value, 6), typeset(step.unit))
}

pub(super) fn sheet<'a>(name: &'static str, lines: &'a [Line]) -> Sheet<'a> {
    let mut section = "";
    let rows = lines.iter().filter_map(|line| match line {
        Line::Heading(title) => {
            section = title;
            None
        }
        Line::Step(step) => Some(vec![
            section.into(),
            step.name.as_str().into(),
            step.value.into(),
            step.unit.into(),
            step.equation.as_str().into(),
        ]),
    });
    Sheet::plain(name, &["section", "name", "value", "unit", "equation"], rows)
}
