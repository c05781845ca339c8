//! The zip archive that holds the parts of an `.xlsx` or `.ods` workbook.

use std::io::Read;

use tempfile::SpooledTempFile;
use zip::ZipArchive;

use super::xml::{self, Next, XmlNode};
use super::{damaged, too_large, too_many};
use crate::base::error::Result;
use crate::base::text::quoted;
use crate::log::container::scratch::Scratch;
use crate::log::container::{Source, unreadable};
use crate::log::limits;

pub struct Archive {
    zip: ZipArchive<SpooledTempFile>,
    /// How many more bytes may be unpacked.
    allowance: u64,
}

impl Archive {
    pub fn open(source: Source) -> Result<Self> {
        let is_too_large = |size: u64| size > limits::WORKBOOK as u64;
        let (size, mut bytes) = (source.size.unwrap_or(0), source.into_bytes());
        let (mut copy, mut piece, mut parts) = (Scratch::default(), Vec::new(), 0);
        loop {
            if is_too_large(size.max(copy.length())) {
                return Err(too_large("the workbook is", limits::WORKBOOK));
            }
            piece.clear();
            if bytes.by_ref().take(1 << 18).read_to_end(&mut piece).map_err(unreadable)? == 0 {
                break;
            }
            // The list of parts is held whole, so it is counted before it is read.
            parts += memchr::memmem::find_iter(&piece, b"PK\x01\x02").count();
            if parts > limits::PARTS {
                return Err(too_many("parts", limits::PARTS));
            }
            copy.store(&piece)?;
        }
        let zip = ZipArchive::new(copy.into_reader()?).map_err(damaged)?;
        Ok(Self { zip, allowance: limits::WORKBOOK_UNPACKED as u64 })
    }

    fn index(&self, name: &str) -> Option<usize> {
        let is_named = |own: &[u8]| {
            let own = own.strip_prefix(b"/").unwrap_or(own);
            own.iter()
                .map(|byte| if *byte == b'\\' { b'/' } else { byte.to_ascii_lowercase() })
                .eq(name.bytes().map(|byte| byte.to_ascii_lowercase()))
        };
        self.zip.file_names_raw().position(is_named)
    }

    pub fn has(&self, name: &str) -> bool {
        self.index(name).is_some()
    }

    /// Gives `visit` the XML of a part, piece by piece.
    pub fn walk(&mut self, name: &str, visit: impl FnMut(XmlNode) -> Result<Next>) -> Result<()> {
        let index =
            self.index(name).ok_or_else(|| damaged(format!("it has no {}", quoted(name))))?;
        let part = self.zip.by_index(index).map_err(damaged)?;
        let size = part.size();
        if size > self.allowance {
            return Err(too_large("unpacked, the workbook is", limits::WORKBOOK_UNPACKED));
        }
        // Its checksum is tested only by a read beyond its end.
        let mut part = part.take(size + 1);
        xml::walk(&mut part, visit)?;
        self.allowance -= size.min(size + 1 - part.limit());
        Ok(())
    }
}
