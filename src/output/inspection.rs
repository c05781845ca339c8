//! What the reader made of a log.

use serde_json::json;

use super::json::{self, Object};
use super::table::hanging;
use super::{Cell, Results, Sheet};
use crate::analysis::survey::{Contents, Survey};
use crate::base::stats::bounds;
use crate::base::text::{clipped, counted, elapsed, join_and, plain};
use crate::log::{ColumnContent, Decimal, LogColumn, LogFormat, Times};

const SPARK_WIDTH: usize = 16;
const NAME_WIDTH: usize = 30;

impl Results for Survey {
    fn text(&self) -> String {
        let facts = vec![
            self.name.clone(),
            self.size(),
            format!("Format: {}", self.format()),
            format!("Time: {}", self.timing()),
        ];
        let mut remarks: Vec<_> = (self.summary.skipped.iter())
            .map(|(skip, tally)| format!("Skipped {}", skip.describe(tally)))
            .collect();
        if remarks.is_empty() {
            remarks.push("No line of the table was skipped".into());
        }
        remarks.extend(self.notes.iter().map(|note| format!("Note: {note}")));
        let lines = |lines: Vec<String>| lines.iter().map(|line| hanging(line)).collect::<String>();
        [lines(facts), self.table().render(), lines(remarks)].join("\n")
    }

    fn sheets(&self) -> Vec<Sheet<'_>> {
        let columns = self.columns().map(|(column, contents)| {
            vec![
                column.name().into(),
                column.heading.unit.as_deref().into(),
                Cell::Count(contents.count),
                Cell::Count(contents.missing(self.summary.rows)),
                contents.extremes.map(|extremes| extremes.min).into(),
                contents.extremes.map(|extremes| extremes.max).into(),
                contents.mean().into(),
                column.number.into(),
                column.heading.text.as_str().into(),
                holds(column).into(),
            ]
        });
        let skipped = self.summary.skipped.iter().map(|(skip, tally)| {
            vec![skip.code().into(), Cell::Count(tally.count), Cell::Count(tally.first_line)]
        });
        let headings =
            ["name", "unit", "count", "missing", "min", "max", "mean", "number", "header", "holds"];
        vec![
            Sheet::of_rows("columns", headings, columns),
            Sheet::of_rows("skipped", ["reason", "count", "first_line"], skipped),
        ]
    }

    fn json(&self) -> Object {
        let time = self.times.column();
        let detected = json!({
            "container": self.format.container,
            "encoding": self.format.encoding,
            "delimiter": (!self.format.is_capture).then(|| self.layout.dialect.separator.to_string()),
            "decimal": self.decimal(),
            "sheet": self.format.sheet,
            "header_row": self.layout.header_line,
            "units_row": self.layout.units_line,
            "first_row": self.layout.first_line,
            "time": time.map(|time| self.layout.columns[time.index].name()),
            "time_form": time.map(|time| &time.description),
        });
        let facts = [
            ("source", json!(self.name)),
            ("rows", json!(self.summary.rows)),
            ("duration", json!(self.course.duration())),
            ("interval", json!(self.course.interval())),
            ("start_time", json!(self.course.start.map(|start| start.to_string()))),
            ("backward_steps", json!(self.course.backward_steps)),
            ("detected", detected),
            ("notes", json!(self.notes)),
        ];
        let lists = self.sheets().into_iter().map(|sheet| (sheet.name, json::rows(sheet)));
        facts.into_iter().chain(lists).map(|(key, value)| (key.to_owned(), value)).collect()
    }
}

impl Survey {
    fn size(&self) -> String {
        let over = self.course.duration().map(|seconds| match seconds {
            ..60.0 => format!(", over {} s", plain(seconds, 5)),
            _ => format!(", over {} ({} s)", elapsed(seconds), plain(seconds, 6)),
        });
        let (rows, columns) =
            (counted(self.summary.rows, "row"), counted(self.contents.len(), "column"));
        format!("{rows} of {columns}{}", over.unwrap_or_default())
    }

    fn decimal(&self) -> &'static str {
        let commas = self.layout.columns.iter().any(|column| {
            column.content == ColumnContent::Numbers && column.decimal == Decimal::Comma
        });
        if commas { "comma" } else { "point" }
    }

    fn format(&self) -> String {
        let layout = &self.layout;
        let LogFormat { container, is_text, is_capture, encoding, sheet } = &self.format;
        if *is_capture {
            let packing = container.map(|name| format!("{name}, ")).unwrap_or_default();
            return format!("{packing}{encoding}, lines as an instrument prints them");
        }
        let text = || {
            format!(
                "{encoding}, {}-separated, decimal {}",
                layout.dialect.separator,
                self.decimal()
            )
        };
        let parts = [
            container.map(String::from),
            sheet.as_ref().map(|sheet| format!("sheet `{sheet}`")),
            is_text.then(text),
        ];
        let kind = parts.into_iter().flatten().collect::<Vec<_>>().join(", ");
        let line = match (is_text, sheet) {
            (true, _) => "line",
            (false, Some(_)) => "row",
            (false, None) => return kind,
        };
        let names = layout
            .header_line
            .map_or("no header".into(), |number| format!("names on {line} {number}"));
        let units = layout
            .units_line
            .map(|number| format!(", units on {line} {number}"))
            .unwrap_or_default();
        let long = layout.long.as_ref().map(|how| format!("; a long table, {how}"));
        format!("{kind}; {names}{units}{}", long.unwrap_or_default())
    }

    fn timing(&self) -> String {
        let time = match &self.times {
            Times::Absent => {
                return "none was found, so reduce it with --rows, or give `[log] interval`".into();
            }
            Times::Interval(seconds) => {
                return format!("no column; a row every {} s", plain(*seconds, 6));
            }
            Times::Column(time) => time,
        };
        let titles = time.columns().map(|index| self.layout.columns[index].title());
        let backward = self.course.backward_steps;
        let details = [
            Some(format!("{}, as {}", join_and(titles), time.description)),
            self.course.start.map(|start| format!("from {}", start.strftime("%F %T"))),
            self.course
                .interval()
                .filter(|_| backward * 2 < self.summary.rows)
                .map(|step| format!("a row every {} s", plain(step, 3))),
            (backward > 0).then(|| format!("{} backward", counted(backward, "step"))),
        ];
        details.into_iter().flatten().collect::<Vec<_>>().join("; ")
    }

    fn table(&self) -> Sheet<'static> {
        let columns = || self.layout.columns.iter();
        let figures = |figure: fn(&Contents) -> Option<f64>| {
            self.contents.iter().map(move |contents| {
                figure(contents).map(|value| plain(value, 5)).unwrap_or_default()
            })
        };
        let trend = |(column, contents): (&LogColumn, &Contents)| match column.content {
            ColumnContent::Text | ColumnContent::Times => {
                clipped(&contents.example, SPARK_WIDTH + 3).into_owned()
            }
            ColumnContent::Numbers | ColumnContent::Nothing => {
                sparkline(&contents.trend.means(SPARK_WIDTH))
            }
        };
        Sheet::default()
            .right(
                "#",
                columns().map(|column| {
                    column.number.map(|number| number.to_string()).unwrap_or_default()
                }),
            )
            .left("name", columns().map(|column| shortened(&column.heading.name)))
            .left(
                "unit",
                columns()
                    .map(|column| clipped(column.heading.unit.as_deref().unwrap_or_default(), 12)),
            )
            .right(
                "missing",
                self.contents
                    .iter()
                    .map(|contents| contents.missing(self.summary.rows).to_string()),
            )
            .right("min", figures(|contents| Some(contents.extremes?.min)))
            .right("max", figures(|contents| Some(contents.extremes?.max)))
            .left("trend, or first cell", self.columns().map(trend))
    }
}

/// A long name without its middle, since it is often the end that tells it from the others.
fn shortened(name: &str) -> String {
    let letters: Vec<char> = name.chars().collect();
    match letters.len().checked_sub(NAME_WIDTH / 2).filter(|_| letters.len() > NAME_WIDTH) {
        Some(end) => {
            format!("{}{}", clipped(name, NAME_WIDTH / 2), String::from_iter(&letters[end..]))
        }
        None => name.into(),
    }
}

fn holds(column: &LogColumn) -> &'static str {
    match column.content {
        ColumnContent::Numbers => "numbers",
        ColumnContent::Times => "times",
        ColumnContent::Text => "text",
        ColumnContent::Nothing => "nothing",
    }
}

/// From the least of `levels` to the greatest, with a space for each that is missing.
pub fn sparkline(levels: &[Option<f64>]) -> String {
    const BARS: [char; 8] = ['▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];
    let known = || levels.iter().flatten().copied();
    let [low, high] = bounds(known());
    // A constant's means differ by rounding alone.
    let span = (high - low).max(1e-9 * high.abs()).max(f64::MIN_POSITIVE);
    let bar = |level: f64| BARS[(((level - low) / span * 7.0).round() as usize).min(7)];
    levels.iter().map(|level| level.map_or(' ', bar)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sparkline_shows_a_rise_a_gap_and_a_constant() {
        assert_eq!(sparkline(&[Some(0.0), None, Some(3.0), Some(7.0)]), "▁ ▄█");
        assert_eq!(sparkline(&[Some(0.3), Some(0.1 + 0.2)]), "▁▁");
    }
}
