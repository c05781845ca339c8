//! Running the binary, and reading what it prints.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;

pub const BINARY: &str = env!("CARGO_BIN_EXE_hxrig");

/// A file of the project.
pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The binary, to be run in the project's folder.
pub fn command(args: &[&str]) -> Command {
    // `.ci/wine` runs some of the tests on another build.
    let mut command = Command::new(std::env::var("HXRIG_UNDER_TEST").unwrap_or(BINARY.into()));
    command.args(args).current_dir(project(""));
    command
}

pub fn hxrig(args: &[&str]) -> Run {
    command(args).output().unwrap().into()
}

/// The JSON results of a run that must succeed.
pub fn json(args: &[&str]) -> Value {
    hxrig(&[args, &["--format", "json"]].concat()).json()
}

pub fn points(args: &[&str]) -> Vec<Value> {
    json(args)["points"].as_array().unwrap().clone()
}

#[derive(Debug)]
pub struct Run {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert!(!stderr.contains("is written twice"), "{stderr}");
        Self { status: output.status.code(), stdout, stderr }
    }
}

impl Run {
    /// The standard output of a run that must have succeeded.
    #[track_caller]
    pub fn success(self) -> String {
        assert_eq!(self.status, Some(0), "{}", self.stderr);
        self.stdout
    }

    #[track_caller]
    pub fn json(self) -> Value {
        self.json_with(0)
    }

    /// The results of a run that must have ended with `status`.
    #[track_caller]
    pub fn json_with(self, status: i32) -> Value {
        assert_eq!(self.status, Some(status), "{}{}", self.stdout, self.stderr);
        serde_json::from_str(&self.stdout).unwrap()
    }

    /// The run must have ended with `status`, and said each of these things.
    #[track_caller]
    pub fn fails(&self, status: i32, saying: &[&str]) {
        assert_eq!(self.status, Some(status), "{}{}", self.stdout, self.stderr);
        assert_says(&self.stderr, saying);
    }
}

#[track_caller]
pub fn assert_says(text: &str, parts: &[&str]) {
    let flowing = text.split_whitespace().collect::<Vec<_>>().join(" ");
    for part in parts {
        assert!(text.contains(part) || flowing.contains(part), "no {part:?} in:\n{text}");
    }
}

#[track_caller]
pub fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is not a number"))
}

/// `tolerance` is a fraction of `expected`.
#[track_caller]
pub fn assert_close(found: f64, expected: f64, tolerance: f64, what: &str) {
    assert!(
        (found - expected).abs() <= tolerance * expected.abs(),
        "{what}: {found} is not {expected} within {tolerance}"
    );
}

/// A folder that is removed when the test ends.
pub struct Scratch(tempfile::TempDir);

impl Scratch {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// With a copy of each file in `folder`.
    pub fn copy_of(folder: &Path) -> Self {
        let scratch = Self::new();
        for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
            scratch.write(entry.file_name().to_str().unwrap(), fs::read(entry.path()).unwrap());
        }
        scratch
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// Runs a command line here, whose words are parted by `|` if it has one, and else by spaces.
    pub fn run(&self, line: &str) -> Run {
        self.hxrig(&line.split(if line.contains('|') { '|' } else { ' ' }).collect::<Vec<_>>())
    }

    /// The points of such a command line.
    pub fn points(&self, line: &str) -> Vec<Value> {
        let json = if line.contains('|') { "|--format|json" } else { " --format json" };
        self.run(&format!("{line}{json}")).json()["points"].as_array().unwrap().clone()
    }

    pub fn path(&self, name: &str) -> String {
        self.0.path().join(name).to_str().unwrap().to_owned()
    }

    /// Runs the binary in this folder.
    pub fn hxrig(&self, args: &[&str]) -> Run {
        command(args).current_dir(self.0.path()).output().unwrap().into()
    }

    /// Returns the new file's path.
    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> String {
        fs::write(self.path(name), content).unwrap();
        self.path(name)
    }
}

/// Each `key=value` after its own `--set`.
pub fn sets<'a>(overrides: &[&'a str]) -> Vec<&'a str> {
    overrides.iter().flat_map(|text| ["--set", text]).collect()
}

/// Every file under `folder` with this extension.
pub fn files(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let within = |path: PathBuf| match path.is_dir() {
        true => files(&path, extension),
        false => path
            .extension()
            .is_some_and(|found| found == extension)
            .then_some(path)
            .into_iter()
            .collect(),
    };
    paths.flat_map(within).collect()
}

/// The text of a file of the project.
pub fn read(path: impl AsRef<Path>) -> String {
    fs::read_to_string(project("").join(path)).unwrap()
}
