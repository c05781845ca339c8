//! A rig file, those it extends and the user's overrides → one self-contained document.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use super::top_level::{RIG_FILE, key, table};
use crate::base::error::{Error, Result};
use crate::base::keys::{Document, Field, Form, KeyContext};
use crate::base::text::decode_edited;
use crate::physics::fluid::TableRow;
use crate::physics::thermal::Side;
use crate::stream::fluid_key::inline_table;

/// The version of the rig file that this release writes, and the latest that it reads.
pub const FORMAT: u32 = 1;
const LARGEST_FILE: u64 = 1 << 20;
const DEEPEST_EXTENDS: usize = 16;

/// Reads a fluid's property table. The reader of tables lies in a later layer, so it is handed in.
pub type TableReader = fn(&Path) -> Result<Vec<TableRow>>;

pub(super) struct Loader {
    read_table: TableReader,
    /// Every file read, the rig file first.
    pub files: Vec<PathBuf>,
    /// The folder of the file whose `calibration` stands.
    calibrations: PathBuf,
}

impl Loader {
    pub fn new(read_table: TableReader) -> Self {
        Self { read_table, files: Vec::new(), calibrations: PathBuf::new() }
    }

    /// `overrides` are `key=value` texts; a path in one is relative to the working folder.
    pub fn load(&mut self, path: &Path, overrides: &[String]) -> Result<Document> {
        let mut document = self.file(path, &mut Vec::new())?;
        for text in overrides {
            let assignment =
                self.resolve(Document::assignment("--set", text)?, Path::new(""), &mut Vec::new())?;
            document.merge(assignment, RIG_FILE);
        }
        document.inline(key::CALIBRATION.name, |name, place| {
            let path = self.calibrations.join(name.replace('\\', "/"));
            if let Err(cause) = fs::metadata(&path) {
                return Err(Error::io("read", &path, &cause).at(place).help(
                    "`calibration` is relative to the file that it is in. To do without it for one command, add --set \"calibration=[]\"",
                ));
            }
            let file = Document::parse(&path.display().to_string(), &read_text(&path)?);
            self.files.push(path);
            file
        })?;
        Ok(document)
    }

    /// `chain` holds the files that extend this one.
    fn file(&mut self, path: &Path, chain: &mut Vec<PathBuf>) -> Result<Document> {
        let document = Document::parse(&path.display().to_string(), &read_text(path)?)?;
        self.files.push(path.into());
        chain.push(real(path));
        self.resolve(document, path.parent().unwrap_or(Path::new("")), chain)
    }

    /// Brings in every file that `document` names.
    fn resolve(
        &mut self,
        mut document: Document,
        folder: &Path,
        chain: &mut Vec<PathBuf>,
    ) -> Result<Document> {
        let tolerances = KeyContext::default();
        let root = document.root(&tolerances);
        root.optional(key::FORMAT, check_format)?;
        let lower = root.optional(key::EXTENDS, |field| self.extended(field, folder, chain))?;
        if root.has(key::CALIBRATION) {
            self.calibrations = folder.into();
        }
        let mut tables = Vec::new();
        let mut setups = vec![(Vec::new(), root.clone())];
        for group in [table::CASES, table::RATED] {
            let named = root.table(group)?.fields().collect::<Vec<_>>().into_iter();
            setups
                .extend(named.filter_map(|field| {
                    Some((vec![group.name, field.key()], field.table().ok()?))
                }));
        }
        for (above, setup) in setups.clone() {
            let parts = setup.table(table::PARTS)?.fields().collect::<Vec<_>>().into_iter();
            setups.extend(parts.filter_map(|field| {
                Some((
                    [&above[..], &[table::PARTS.name, field.key()]].concat(),
                    field.table().ok()?,
                ))
            }));
        }
        for ((above, setup), side) in
            setups.iter().flat_map(|setup| Side::BOTH.map(|side| (setup, side)))
        {
            if let Some(field) = setup
                .nested(&format!("{side}.fluid.table"))
                .filter(|field| field.as_text().is_some())
            {
                let path = beside(folder, &field)?;
                let rows = (self.read_table)(&path).map_err(|error| error.at(field.place()))?;
                let inlined = Document::parse(&path.display().to_string(), &inline_table(&rows))?;
                let key = [&above[..], &[side.name(), "fluid", "table"]].concat();
                tables.push(Document::setting(&key, &inlined.root(&tolerances).require("table")?));
                self.files.push(path);
            }
        }
        document.remove("extends");
        for table in tables {
            document.merge(table, Form::Text);
        }
        if let Some(lower) = lower {
            document.extend(lower, RIG_FILE);
        }
        Ok(document)
    }

    fn extended(
        &mut self,
        field: &Field,
        folder: &Path,
        chain: &mut Vec<PathBuf>,
    ) -> Result<Document> {
        let path = beside(folder, field)?;
        if chain.contains(&real(&path)) {
            return Err(field
                .error(format!("`extends` leads back to {}, in a circle", path.display()))
                .help("remove one `extends`"));
        }
        if chain.len() > DEEPEST_EXTENDS {
            return Err(field
                .error(format!("`extends` goes more than {DEEPEST_EXTENDS} files deep"))
                .help("merge some of the files"));
        }
        if let Err(cause) = fs::metadata(&path) {
            return Err(Error::io("read", &path, &cause)
                .at(field.place())
                .help("`extends` is relative to the file that it is in"));
        }
        self.file(&path, chain)
    }
}

fn real(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.into())
}

/// The path that `field` names, which may have been written on Windows.
fn beside(folder: &Path, field: &Field) -> Result<PathBuf> {
    Ok(folder.join(field.text()?.replace('\\', "/")))
}

fn check_format(field: &Field) -> Result<()> {
    match field.whole(1..=u32::MAX)? {
        ..=FORMAT => Ok(()),
        later => Err(field
            .error(format!(
                "this rig file is in format {later}, and this hxrig reads up to format {FORMAT}"
            ))
            .help("upgrade hxrig")),
    }
}

fn read_text(path: &Path) -> Result<String> {
    let mut bytes = Vec::new();
    let read =
        File::open(path).and_then(|file| file.take(LARGEST_FILE + 1).read_to_end(&mut bytes));
    if read.map_err(|cause| Error::io("read", path, &cause))? as u64 > LARGEST_FILE {
        return Err(Error::input(format!(
            "{} is too large for a rig file: the size limit is 1 MiB",
            path.display()
        ))
        .help("the rig file comes first, and the logs after it"));
    }
    Ok(decode_edited(&bytes))
}
