//! `--columns`.

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Output")]
pub struct ColumnArgs {
    /// Give only these results, as in q,ua,lmtd
    #[arg(long = "columns", value_name = "A,B", value_delimiter = ',', value_parser = |name: &str| Ok::<_, String>(name.trim().to_owned()))]
    pub names: Vec<String>,
}
