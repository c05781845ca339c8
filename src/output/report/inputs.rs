//! The files that a report was made from, named so that a reader can check them.

use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};

use super::page::HtmlPage;
use crate::base::error::{Error, Result};
use crate::base::text::{ABSENT, join_and};
use crate::output::{Look, Sheet};
use crate::reduce::Origin;

pub struct InputFile {
    path: PathBuf,
    pub name: String,
    /// The length and the SHA-256; none for a stream, which cannot be read twice.
    fingerprint: Option<(u64, String)>,
}

impl InputFile {
    /// Each goes by its file's name if that tells it from the others, so that the report does not
    /// depend on the folder that it was made in.
    pub fn all(paths: &[&Path]) -> Result<Vec<Self>> {
        let input = |path: &&Path| {
            let is_alone =
                paths.iter().all(|other| other == path || other.file_name() != path.file_name());
            let name = path.file_name().filter(|_| is_alone).unwrap_or(path.as_os_str());
            let is_stdin = path.as_os_str() == "-";
            let fingerprint = (!is_stdin && path.is_file()).then(|| fingerprint(path)).transpose();
            Ok(Self {
                path: path.into(),
                name: if is_stdin { "standard input".into() } else { name.display().to_string() },
                fingerprint: fingerprint.map_err(|cause| Error::io("read", path, &cause))?,
            })
        };
        paths.iter().map(input).collect()
    }

    /// What stands for several logs that were joined, by the name that their points' origin has.
    pub(super) fn joined(logs: &[Self]) -> Self {
        let all = |name: fn(&Self) -> String| logs.iter().map(name).collect::<Vec<_>>().join(" + ");
        let path = all(|log| log.path.display().to_string()).into();
        Self { path, name: all(|log| log.name.clone()), fingerprint: None }
    }

    pub(super) fn is(&self, origin: &Origin) -> bool {
        origin.name == self.name || origin.name == self.path.display().to_string()
    }

    /// Drops a checksum that may not be of what was read, because the file has since grown.
    pub fn confirm(&mut self) {
        let length = self.path.metadata().ok().map(|file| file.len());
        self.fingerprint.take_if(|(before, _)| Some(*before) != length);
    }
}

fn fingerprint(path: &Path) -> io::Result<(u64, String)> {
    let mut file = BufReader::with_capacity(1 << 16, File::open(path)?);
    let (mut hash, mut length) = (Sha256::new(), 0);
    while let bytes @ [_, ..] = file.fill_buf()? {
        let count = bytes.len();
        hash.update(bytes);
        file.consume(count);
        length += count as u64;
    }
    Ok((length, hash.finalize().iter().map(|byte| format!("{byte:02x}")).collect()))
}

pub fn write(page: &mut HtmlPage, inputs: &[InputFile], options: &[String]) {
    page.section("Inputs");
    let options = match options {
        [] => String::new(),
        _ => format!(", with {}", join_and(options)),
    };
    page.paragraph(&format!(
        "Made by hxrig {} from these files{options}.",
        env!("CARGO_PKG_VERSION")
    ));
    let fingerprints = || inputs.iter().map(|input| input.fingerprint.as_ref());
    let unknown = "none: a stream, or a file that was still growing";
    page.table(
        &Sheet::default()
            .left("file", inputs.iter().map(|input| &input.name))
            .right(
                "bytes",
                fingerprints().map(|it| it.map_or(ABSENT.into(), |(length, _)| length.to_string())),
            )
            .show(
                Look::Code,
                "SHA-256",
                fingerprints().map(|it| it.map_or(unknown, |(_, hash)| hash)),
            ),
    );
}
