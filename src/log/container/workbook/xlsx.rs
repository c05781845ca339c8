//! Excel's `.xlsx`, streamed.

use std::collections::HashMap;

use super::archive::Archive;
use super::formats::{Shown, position};
use super::grid::{Grid, SheetValue};
use super::search::Search;
use super::xml::{Attributes, Next, XmlNode, append};
use super::{damaged, too_large, too_many};
use crate::base::error::Result;
use crate::log::limits;

/// What the sheets share.
#[derive(Default)]
struct Book {
    is_1904: bool,
    awaits_calculation: bool,
    /// By style.
    shown: Vec<Shown>,
    /// Whether it refers to styles that it does not hold.
    lacks_styles: bool,
    /// The shared strings one after another, and where each ends.
    strings: String,
    string_ends: Vec<u32>,
}

struct Tab {
    name: String,
    is_visible: bool,
    link: String,
}

/// A part that another refers to.
struct LinkedPart {
    id: String,
    /// The last word of its type.
    kind: String,
    path: String,
}

pub fn read(archive: &mut Archive, search: &mut Search) -> Result<()> {
    let path = links(archive, "")?.into_iter().find(|link| link.kind == "officeDocument");
    let path = path.map_or("xl/workbook.xml".into(), |link| link.path);
    let (mut book, parts) = (Book::default(), links(archive, &path)?);
    let tabs = book.read_tabs(archive, &path)?;
    let part = |kind: &str| parts.iter().find(|part| part.kind == kind).map(|part| &part.path);
    match part("styles") {
        Some(path) if archive.has(path) => book.read_styles(archive, path)?,
        styles => book.lacks_styles = styles.is_some(),
    }
    if let Some(path) = part("sharedStrings").filter(|path| archive.has(path)) {
        book.read_strings(archive, path)?;
    }
    for tab in tabs {
        let sheet = parts.iter().find(|part| part.id == tab.link && part.kind == "worksheet");
        if let Some(mut grid) = search.begin(&tab.name, tab.is_visible && sheet.is_some())? {
            grid.awaits_calculation = book.awaits_calculation;
            grid.damage = book.lacks_styles.then(|| {
                "the workbook has lost its styles, so dates and per cent are read as plain numbers"
                    .into()
            });
            let mut cells = XlsxSheet::new(&book, grid);
            if let Some(sheet) = sheet {
                archive.walk(&sheet.path, |node| cells.take(node))?;
            }
            search.end(cells.grid)?;
        }
    }
    Ok(())
}

/// The parts that the one at `path` refers to.
fn links(archive: &mut Archive, path: &str) -> Result<Vec<LinkedPart>> {
    const LONGEST: usize = 1000;
    let (folder, name) = path.split_at(path.rfind('/').map_or(0, |slash| slash + 1));
    let (list, mut links) = (format!("{folder}_rels/{name}.rels"), Vec::new());
    if !archive.has(&list) {
        return Ok(links);
    }
    archive.walk(&list, |node| {
        if let XmlNode::Open("Relationship", tag) = node {
            let text =
                |name| tag.text(name).filter(|text| text.len() < LONGEST).unwrap_or_default();
            links.push(LinkedPart {
                id: text("Id"),
                kind: text("Type").rsplit('/').next().unwrap_or_default().into(),
                path: resolved(folder, &text("Target")),
            });
        }
        if links.len() > limits::PARTS {
            Err(too_many("parts", limits::PARTS))
        } else {
            Ok(Next::Go)
        }
    })?;
    Ok(links)
}

/// The path of a `target` that a part in `folder` refers to, which may have `.` and `..` in it.
fn resolved(folder: &str, target: &str) -> String {
    let start = if target.starts_with(['/', '\\']) { "" } else { folder };
    let mut names = Vec::new();
    for name in [start, target].into_iter().flat_map(|path| path.split(['/', '\\'])) {
        match name {
            "" | "." => {}
            ".." => drop(names.pop()),
            _ => names.push(name),
        }
    }
    names.join("/").replace("%20", " ")
}

impl Book {
    fn read_tabs(&mut self, archive: &mut Archive, path: &str) -> Result<Vec<Tab>> {
        let mut tabs = Vec::new();
        archive.walk(path, |node| {
            match node {
                XmlNode::Open("workbookPr", tag) => self.is_1904 |= tag.is_true("date1904"),
                XmlNode::Open("calcPr", tag) => {
                    self.awaits_calculation = tag.is_true("fullCalcOnLoad")
                }
                XmlNode::Open("sheet", _) if tabs.len() == limits::SHEETS => {
                    return Err(too_many("sheets", limits::SHEETS));
                }
                XmlNode::Open("sheet", tag) => {
                    let text =
                        |name| tag.text(name).unwrap_or_default().chars().take(100).collect();
                    let is_visible = tag.text("state").is_none_or(|state| state == "visible");
                    tabs.push(Tab { name: text("name"), is_visible, link: text("id") });
                }
                _ => {}
            }
            Ok(Next::Go)
        })?;
        Ok(tabs)
    }

    fn read_styles(&mut self, archive: &mut Archive, path: &str) -> Result<()> {
        let (mut own, mut is_of_cells) = (HashMap::new(), false);
        archive.walk(path, |node| {
            match node {
                XmlNode::Open("numFmt", tag) => {
                    own.insert(
                        tag.count("numFmtId"),
                        Shown::by_code(&tag.text("formatCode").unwrap_or_default()),
                    );
                }
                XmlNode::Open("cellXfs", _) => is_of_cells = true,
                XmlNode::Close("cellXfs") => return Ok(Next::Stop),
                XmlNode::Open("xf", tag) if is_of_cells => {
                    let number = tag.count("numFmtId");
                    let shown = own.get(&number).copied().or(number.map(Shown::built_in));
                    self.shown.push(shown.unwrap_or_default().counted_from_1904(self.is_1904));
                }
                _ => {}
            }
            let is_too_many = own.len().max(self.shown.len()) > limits::STYLES;
            if is_too_many { Err(too_many("styles", limits::STYLES)) } else { Ok(Next::Go) }
        })
    }

    fn read_strings(&mut self, archive: &mut Archive, path: &str) -> Result<()> {
        let mut run = RichText::default();
        archive.walk(path, |node| {
            if let XmlNode::Close("si") = node {
                self.strings += &run.take_text();
                self.string_ends.push(self.strings.len() as u32);
            }
            run.take(&node)?;
            let is_too_large =
                self.strings.len() + 4 * self.string_ends.len() > limits::SHARED_TEXT;
            if is_too_large {
                Err(too_large("the text in the workbook is", limits::SHARED_TEXT))
            } else {
                Ok(Next::Go)
            }
        })
    }

    fn string(&self, index: &str) -> Option<&str> {
        let index: usize = index.parse().ok()?;
        let end = *self.string_ends.get(index)? as usize;
        self.strings
            .get(index.checked_sub(1).map_or(0, |before| self.string_ends[before] as usize)..end)
    }
}

/// A string that may be in several fonts, without its guide to pronunciation.
#[derive(Default)]
struct RichText {
    text: String,
    is_inside: bool,
    is_guide: bool,
}

impl RichText {
    fn take(&mut self, node: &XmlNode) -> Result<()> {
        match node {
            XmlNode::Open("t", _) => self.is_inside = true,
            XmlNode::Close("t") => self.is_inside = false,
            XmlNode::Open("rPh", _) => self.is_guide = true,
            XmlNode::Close("rPh") => self.is_guide = false,
            XmlNode::Text(text) if self.is_inside && !self.is_guide => {
                append(&mut self.text, text)?
            }
            _ => {}
        }
        Ok(())
    }

    /// With a space for each control character, which Excel writes as in `_x000D_`.
    fn take_text(&mut self) -> String {
        let text = std::mem::take(&mut self.text);
        if !text.contains("_x00") {
            return text;
        }
        (0..0x20)
            .fold(text, |text, code| text.replace(&format!("_x{code:04X}_"), " "))
            .replace("_x005F_", "_")
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Holding {
    Number,
    Shared,
    Inline,
    /// The result of a formula, or a date in ISO 8601.
    Text,
    Error,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Inside {
    Nothing,
    Value,
    Formula,
}

struct XlsxSheet<'a> {
    book: &'a Book,
    grid: Grid,
    /// Where the next row and the next cell are, if they do not say.
    next_row: usize,
    place: (usize, usize),
    is_hidden: bool,
    holding: Holding,
    shown: Shown,
    inside: Inside,
    value: String,
    formula: Option<String>,
    inline: RichText,
}

impl<'a> XlsxSheet<'a> {
    fn new(book: &'a Book, grid: Grid) -> Self {
        Self {
            book,
            grid,
            next_row: 0,
            place: (0, 0),
            is_hidden: false,
            holding: Holding::Number,
            shown: Shown::Plain,
            inside: Inside::Nothing,
            value: String::new(),
            formula: None,
            inline: RichText::default(),
        }
    }

    fn take(&mut self, node: XmlNode) -> Result<Next> {
        match node {
            XmlNode::Open("c", tag) => self.begin_cell(tag)?,
            XmlNode::Close("c") => self.end_cell()?,
            XmlNode::Open("v", _) => self.inside = Inside::Value,
            XmlNode::Open("f", _) => {
                (self.inside, self.formula) = (Inside::Formula, Some(String::new()))
            }
            XmlNode::Close("v" | "f") => self.inside = Inside::Nothing,
            XmlNode::Text(text) if self.inside == Inside::Value => append(&mut self.value, text)?,
            XmlNode::Text(text) if self.inside == Inside::Formula => {
                append(self.formula.get_or_insert_default(), text)?
            }
            XmlNode::Open("row", tag) => {
                let row = tag.count("r").map_or(self.next_row, |number| number.saturating_sub(1));
                (self.place, self.next_row) = ((row, 0), row.saturating_add(1));
                self.is_hidden = tag.is_true("hidden");
                return Ok(if self.grid.wants(row) { Next::Go } else { Next::Stop });
            }
            XmlNode::Open("mergeCell", tag) => {
                let range = tag.text("ref").unwrap_or_default();
                if let Some((first, last)) =
                    range.split_once(':').and_then(|(a, b)| position(a).zip(position(b)))
                {
                    self.grid.merge(first, last.0)?;
                }
            }
            node => self.inline.take(&node)?,
        }
        Ok(Next::Go)
    }

    fn begin_cell(&mut self, tag: Attributes) -> Result<()> {
        (self.holding, self.formula) = (Holding::Number, None);
        self.shown = self.book.shown.first().copied().unwrap_or_default();
        self.value.clear();
        for (name, value) in tag.each() {
            match (name, &*value) {
                ("r", _) => {
                    self.place = position(&value).ok_or_else(|| damaged("a cell has no place"))?
                }
                ("s", _) => {
                    let style =
                        value.parse().ok().and_then(|style: usize| self.book.shown.get(style));
                    self.shown = style.copied().unwrap_or_default();
                }
                ("t", "s") => self.holding = Holding::Shared,
                ("t", "inlineStr") => self.holding = Holding::Inline,
                ("t", "str" | "d") => self.holding = Holding::Text,
                ("t", "e") => self.holding = Holding::Error,
                _ => {}
            }
        }
        Ok(())
    }

    fn end_cell(&mut self) -> Result<()> {
        let (inline, written) = (self.inline.take_text(), self.value.trim());
        let value = match self.holding {
            Holding::Inline if !inline.is_empty() => SheetValue::Text(&inline),
            Holding::Text => SheetValue::Text(written),
            _ if written.is_empty() => SheetValue::Empty,
            Holding::Shared => {
                self.book.string(written).map_or(SheetValue::Error, SheetValue::Text)
            }
            Holding::Error => SheetValue::Error,
            Holding::Number | Holding::Inline => fast_float2::parse(written)
                .map_or(SheetValue::Text(written), |number| SheetValue::Number(number, self.shown)),
        };
        if value != SheetValue::Empty && std::mem::take(&mut self.is_hidden) {
            self.grid.hide(self.place.0, 1);
        }
        self.grid.cell(self.place, value, self.formula.as_deref())?;
        self.place.1 += 1;
        Ok(())
    }
}
