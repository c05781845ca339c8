//! `hxrig schema`.

use std::path::PathBuf;

use crate::base::error::{Error, Result};
use crate::draft::schema::schema;
use crate::output::write_whole;

#[derive(Debug, clap::Args)]
pub struct SchemaArgs {
    /// Write the schema to this file
    #[arg(short, long, value_name = "FILE.json")]
    output: Option<PathBuf>,
}

pub fn run(args: SchemaArgs) -> Result<()> {
    let path = args.output.filter(|path| path.as_os_str() != "-");
    // A slip such as `-o rig.toml` must not replace the rig file.
    if let Some(path) = &path
        && !path.extension().is_some_and(|end| end.eq_ignore_ascii_case("json"))
    {
        return Err(Error::input(format!("the name {} does not end in .json", path.display()))
            .help("the schema is a JSON file: use -o hxrig.schema.json"));
    }
    write_whole(path.as_deref(), format!("{:#}\n", schema()).as_bytes())
}
