//! An HTML page. Every text passes through [`escaped`] on its way in.

use crate::base::text::{clipped, printable};
use crate::output::plot::Chart;
use crate::output::{Look, Sheet};

const STYLE: &str = include_str!("style.css");

pub struct HtmlPage {
    title: String,
    /// What the page opens with, as HTML. They are gathered while the sections are written.
    findings: Vec<(Topic, String)>,
    sections: Vec<String>,
    html: String,
    figures: usize,
    /// The part of the rig that is being written of, whose sections are all within its own.
    part: Option<String>,
}

/// What a finding is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Topic {
    Plan,
    Verdict,
    Results,
    Correlation,
    Model,
    Rejection,
    Uncertainty,
    Caution,
}

/// In the order in which they are listed.
const TOPICS: [(Topic, &str); 8] = [
    (Topic::Plan, "Plan"),
    (Topic::Verdict, "Verdict"),
    (Topic::Results, "Results"),
    (Topic::Correlation, "Correlations"),
    (Topic::Model, "Models"),
    (Topic::Rejection, "Rejected"),
    (Topic::Uncertainty, "Uncertainty"),
    (Topic::Caution, "Note"),
];

impl HtmlPage {
    pub fn new(title: &str) -> Self {
        Self {
            title: escaped(title),
            findings: Vec::new(),
            sections: Vec::new(),
            html: String::new(),
            figures: 0,
            part: None,
        }
    }

    /// Adds a sentence to those that open the page.
    pub fn finding(&mut self, topic: Topic, text: &str) {
        let part = self.part.as_ref().map(|part| format!("{part}: ")).unwrap_or_default();
        self.findings.push((topic, prose(&(part + text))));
    }

    /// Has `write` fill the section of one `part` of the rig.
    pub fn of_part(&mut self, part: &str, write: impl FnOnce(&mut Self)) {
        self.section(&format!("Part: {part}"));
        self.part = Some(part.into());
        write(self);
        self.part = None;
    }

    pub fn section(&mut self, title: &str) {
        if self.part.is_some() {
            return self.subsection(title);
        }
        self.sections.push(escaped(title));
        self.html += &format!("<h2 id=\"s{}\">{}</h2>\n", self.sections.len(), escaped(title));
    }

    pub fn subsection(&mut self, title: &str) {
        self.element("h3", title);
    }

    pub fn paragraph(&mut self, text: &str) {
        self.html += &format!("<p>{}</p>\n", prose(text));
    }

    pub fn equation(&mut self, text: &str) {
        self.element("pre", text);
    }

    pub fn list(&mut self, items: impl IntoIterator<Item = impl AsRef<str>>) {
        let items: String =
            items.into_iter().map(|item| format!("<li>{}</li>\n", prose(item.as_ref()))).collect();
        if !items.is_empty() {
            self.html += &format!("<ul>\n{items}</ul>\n");
        }
    }

    pub fn table(&mut self, sheet: &Sheet) {
        self.table_marking(sheet, |_| false);
    }

    /// A table in which the rows for which `rejected` holds stand out. Empty columns are left out.
    pub fn table_marking(&mut self, sheet: &Sheet, rejected: impl Fn(usize) -> bool) {
        let columns =
            sheet.shown().iter().filter(|column| column.cells.iter().any(|cell| !cell.is_empty()));
        let columns: Vec<_> =
            columns.map(|column| (column, class_and_length(column.look))).collect();
        let Some(rows) = columns.iter().map(|(column, _)| column.cells.len()).min() else {
            return;
        };
        self.html += "<table>\n<thead><tr>";
        for (column, (class, _)) in &columns {
            let (heading, unit) = column.heading.split_once('\n').unwrap_or((&column.heading, ""));
            self.html +=
                &format!("<th{class}>{}<small>{}</small></th>", escaped(heading), escaped(unit));
        }
        self.html += "</tr></thead>\n<tbody>\n";
        for row in 0..rows {
            self.html += if rejected(row) { "<tr class=rejected>" } else { "<tr>" };
            for (column, (class, longest)) in &columns {
                self.html +=
                    &format!("<td{class}>{}</td>", escaped(&clipped(&column.cells[row], *longest)));
            }
            self.html += "</tr>\n";
        }
        self.html += "</tbody>\n</table>\n";
    }

    /// With a link that saves it as a file of its own. A chart with nothing on it is left out.
    pub fn figure(&mut self, chart: &Chart, caption: &str) {
        if !chart.is_empty() {
            self.draw(chart, caption, true);
        }
    }

    /// For the figures that are many and large, which a link would hold a second time.
    pub fn figure_without_link(&mut self, chart: &Chart, caption: &str) {
        self.draw(chart, caption, false);
    }

    fn draw(&mut self, chart: &Chart, caption: &str, can_be_saved: bool) {
        self.figures += 1;
        let (number, svg) = (self.figures, chart.svg());
        let link = can_be_saved.then(|| {
            format!(
                " <a class=save download=\"figure-{number}.svg\" href=\"{}\">Save as SVG</a>",
                data_address(&svg)
            )
        });
        let crowded = match chart.is_crowded() {
            true => {
                " Where points are many, they have no bars, and those that overlap are drawn once."
            }
            false => "",
        };
        // Inside HTML an SVG needs no namespace, and so the page names no address at all.
        let svg = svg.replacen(r#" xmlns="http://www.w3.org/2000/svg""#, "", 1);
        self.html += &format!(
            "<figure>\n{svg}<figcaption><b>Figure {number}.</b> {}{crowded}{}</figcaption>\n</figure>\n",
            escaped(caption),
            link.unwrap_or_default()
        );
    }

    pub fn finish(self) -> String {
        let Self { title, findings, sections, html, .. } = self;
        let topic = |&(topic, name): &(Topic, &str)| {
            let about = findings.iter().filter(|(about, _)| *about == topic);
            let sentences: String = about.map(|(_, text)| format!("<p>{text}</p>")).collect();
            (!sentences.is_empty()).then(|| format!("<dt>{name}</dt><dd>{sentences}</dd>\n"))
        };
        let findings: String = TOPICS.iter().filter_map(topic).collect();
        let entry = |(number, title)| format!("<li><a href=\"#s{number}\">{title}</a></li>\n");
        let contents: String = (1..).zip(sections).map(entry).collect();
        document(
            &title,
            "",
            &format!(
                "<h2>Findings</h2>\n<dl>\n{findings}</dl>\n<nav>\n<h2>Contents</h2>\n<ol>\n{contents}</ol>\n</nav>\n{html}"
            ),
        )
    }

    /// With no findings and no contents, and set closely for print.
    pub fn finish_as_certificate(self) -> String {
        document(&self.title, " class=certificate", &self.html)
    }

    /// A line that stands out, in green if it `is_good`.
    pub fn banner(&mut self, text: &str, is_good: bool) {
        self.html += &format!(
            "<p class=\"banner{}\">{}</p>\n",
            if is_good { " good" } else { "" },
            prose(text)
        );
    }

    /// Each heading, beside its text.
    pub fn particulars<'a>(&mut self, entries: impl IntoIterator<Item = (&'a str, &'a str)>) {
        let entry = |(heading, text): (&str, &str)| {
            let lines: Vec<_> = text.trim().lines().map(escaped).collect();
            format!("<dt>{}</dt><dd>{}</dd>\n", escaped(heading), lines.join("<br>"))
        };
        self.html +=
            &format!("<dl>\n{}</dl>\n", entries.into_iter().map(entry).collect::<String>());
    }

    /// A line to sign on for each role, over the name of whoever has it.
    pub fn signatures(&mut self, signers: [(&str, &str); 2]) {
        let line = |(role, name): (&str, &str)| {
            format!(
                "<p><b>{}</b> {}<br><small>Signature and date</small></p>",
                escaped(role),
                escaped(name)
            )
        };
        self.html += &format!("<div class=signatures>{}</div>\n", signers.map(line).concat());
    }

    fn element(&mut self, tag: &str, text: &str) {
        self.html += &format!("<{tag}>{}</{tag}>\n", escaped(text));
    }
}

fn document(title: &str, attributes: &str, body: &str) -> String {
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{title}</title>\n<style>\n{STYLE}</style>\n</head>\n<body{attributes}>\n<h1>{title}</h1>\n{body}</body>\n</html>\n"
    )
}

/// The attribute of a column's cells, and the longest text that they show.
fn class_and_length(look: Look) -> (&'static str, usize) {
    match look {
        Look::Text => ("", 1000),
        Look::Names => (" class=key", 32),
        Look::Numbers => (" class=n", 1000),
        Look::Code => (" class=code", 1000),
    }
}

/// An address that is the file itself.
fn data_address(svg: &str) -> String {
    let mut address = "data:image/svg+xml;charset=utf-8,".to_owned();
    for byte in svg.bytes() {
        match byte.is_ascii_alphanumeric() || b" .,-=/:()".contains(&byte) {
            true => address.push(byte.into()),
            false => address += &format!("%{byte:02X}"),
        }
    }
    // The namespace is only a name, but a search of the page for web addresses would find it.
    address.replace("http", "%68ttp")
}

/// Sentences, in which a name between backticks is set as code.
fn prose(text: &str) -> String {
    let text = escaped(text);
    if text.matches('`').count() % 2 == 1 {
        return text;
    }
    let part = |(index, part): (usize, &str)| {
        if index % 2 == 1 { format!("<code>{part}</code>") } else { part.into() }
    };
    text.split('`').enumerate().map(part).collect()
}

fn escaped(text: &str) -> String {
    printable(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}
