//! XML as a stream of tags and text, in bounded memory.

use std::borrow::Cow;
use std::io::{BufReader, Read};

use quick_xml::events::{BytesStart, Event};

use super::{damaged, too_large};
use crate::base::error::Result;
use crate::log::limits;

const DEEPEST: usize = 64;

/// Names are given without their prefixes.
pub enum XmlNode<'a> {
    Open(&'a str, Attributes<'a>),
    Close(&'a str),
    Text(&'a str),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Next {
    Go,
    Stop,
}

#[derive(Clone, Copy)]
pub struct Attributes<'a>(&'a BytesStart<'a>);

impl<'a> Attributes<'a> {
    /// Each name and its value as it is written.
    pub fn each(self) -> impl Iterator<Item = (&'a str, Cow<'a, str>)> {
        let mut all = self.0.attributes();
        all.with_checks(false);
        all.map_while(|found| found.ok())
            .map(|found| (found.key.local_name().into_inner(), found.value))
    }

    pub fn text(self, name: &str) -> Option<String> {
        let (_, value) = self.each().find(|(own, _)| *own == name)?;
        Some(
            quick_xml::escape::unescape(&value).map_or_else(|_| value.to_string(), Cow::into_owned),
        )
    }

    pub fn count(self, name: &str) -> Option<usize> {
        self.each().find(|(own, _)| *own == name)?.1.parse().ok()
    }

    pub fn is_true(self, name: &str) -> bool {
        self.each().any(|(own, value)| own == name && matches!(&*value, "1" | "true"))
    }
}

pub fn walk(xml: impl Read, mut visit: impl FnMut(XmlNode) -> Result<Next>) -> Result<()> {
    let mut reader = quick_xml::Reader::from_reader(BufReader::with_capacity(1 << 16, xml).take(0));
    let (mut buffer, mut depth) = (Vec::new(), 0_usize);
    loop {
        buffer.clear();
        reader.get_mut().set_limit(limits::LINE as u64);
        let event = reader.read_event_into(&mut buffer);
        if reader.get_ref().limit() == 0 {
            return Err(too_large("a cell of the workbook is", limits::LINE));
        }
        let next = match event.map_err(damaged)? {
            Event::Start(_) if depth == DEEPEST => {
                return Err(damaged("its XML is nested too deeply"));
            }
            Event::Start(tag) => {
                depth += 1;
                visit(XmlNode::Open(tag.local_name().into_inner(), Attributes(&tag)))?
            }
            Event::Empty(tag) => {
                let name = tag.local_name().into_inner();
                match visit(XmlNode::Open(name, Attributes(&tag)))? {
                    Next::Go => visit(XmlNode::Close(name))?,
                    Next::Stop => Next::Stop,
                }
            }
            Event::End(tag) => {
                depth = depth.saturating_sub(1);
                visit(XmlNode::Close(tag.local_name().into_inner()))?
            }
            Event::Text(text) => visit(XmlNode::Text(&text))?,
            Event::CData(text) => visit(XmlNode::Text(&text))?,
            Event::GeneralRef(name) => {
                let written = format!("&{};", &*name);
                visit(XmlNode::Text(&quick_xml::escape::unescape(&written).unwrap_or_default()))?
            }
            Event::Eof if depth > 0 => return Err(damaged("it is cut short")),
            Event::Eof => Next::Stop,
            _ => Next::Go,
        };
        if next == Next::Stop {
            return Ok(());
        }
    }
}

/// Adds to the text of a cell, which may come in any number of pieces.
pub fn append(text: &mut String, more: &str) -> Result<()> {
    *text += more;
    if text.len() > limits::LINE {
        Err(too_large("a cell of the workbook is", limits::LINE))
    } else {
        Ok(())
    }
}
