//! `*` and `?` in the names of logs and tables, which the shells of Windows leave to the program.

use std::ffi::{OsStr, OsString};
use std::path::Path;

use glob::MatchOptions;

use crate::reduce::notes::is_notes_file;

/// The arguments that take several files. Any other may be a formula, in which `*` multiplies.
const LISTS_OF_FILES: [&str; 2] = ["logs", "tables"];

/// `args`, with each pattern replaced by its files in the order of their names, and without the
/// notes files that a pattern has caught, here or in the shell.
pub fn expanded(command: clap::Command, args: Vec<OsString>) -> Vec<OsString> {
    if !args.iter().any(|arg| as_pattern(arg).is_some() || is_notes_file(arg.as_ref())) {
        return args;
    }
    let matches = command.try_get_matches_from(&args).ok();
    let Some((_, given)) = matches.as_ref().and_then(clap::ArgMatches::subcommand) else {
        return args;
    };
    let lists = LISTS_OF_FILES.iter().filter_map(|id| given.try_get_raw(id).ok()?);
    let names: Vec<&OsStr> = lists.flatten().collect();
    let expand = |arg: OsString| {
        let found = names.contains(&arg.as_os_str()).then(|| files(&arg)).flatten();
        let is_caught = names.contains(&arg.as_os_str())
            && is_notes_file(arg.as_ref())
            && names.contains(&Path::new(&arg).with_extension("").as_os_str());
        found.unwrap_or_else(|| if is_caught { Vec::new() } else { vec![arg] })
    };
    args.into_iter().flat_map(expand).collect()
}

fn as_pattern(name: &OsStr) -> Option<&str> {
    name.to_str().filter(|name| name.contains(['*', '?']) && !Path::new(name).exists())
}

/// None unless there are some and all could be listed. The name is then reported as unreadable.
fn files(name: &OsStr) -> Option<Vec<OsString>> {
    let options = MatchOptions {
        case_sensitive: !cfg!(windows),
        require_literal_separator: true,
        require_literal_leading_dot: true,
    };
    // Brackets are common in the names of files, and mean nothing to a user of Windows.
    let paths = glob::glob_with(&as_pattern(name)?.replace('[', "[[]"), options).ok()?;
    // A file called `-x.csv` must not be taken for an option.
    let plain = |path: std::path::PathBuf| match path.to_string_lossy().starts_with('-') {
        true => Path::new(".").join(path).into_os_string(),
        false => path.into_os_string(),
    };
    let mut found: Vec<_> = paths.map(|path| path.ok().map(plain)).collect::<Option<_>>()?;
    found.retain(|path| !is_notes_file(path.as_ref()));
    (!found.is_empty()).then_some(found)
}
