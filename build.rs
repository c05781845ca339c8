//! Lists the rig files under `rig-configs/`, which `hxrig init --template` carries in the binary.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=rig-configs");
    let mut list = String::from("&[\n");
    for path in rig_files(Path::new("rig-configs"))? {
        let name = path.file_stem().ok_or("a rig file has no name")?;
        // The list holds no absolute path, because a cached build can outlive its checkout.
        let file = format!(r#"concat!(env!("CARGO_MANIFEST_DIR"), "/", {path:?})"#);
        list += &format!("    ({name:?}, include_str!({file})),\n");
    }
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("templates.rs"), list + "]")?)
}

fn rig_files(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() {
            files.extend(rig_files(&path)?);
        } else if path.extension().is_some_and(|extension| extension == "toml") {
            files.push(path);
        }
    }
    files.sort();
    Ok(files)
}
