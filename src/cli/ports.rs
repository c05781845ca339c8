//! `hxrig ports`.

use super::output_args::OutputArgs;
use crate::base::error::{Error, Result};
use crate::instrument::port::{FoundPort, available};
use crate::output::table::TextTable;
use crate::output::{Results, Sheet};

#[derive(Debug, clap::Args)]
pub struct PortsArgs {
    #[command(flatten)]
    output: OutputArgs,
}

pub fn run(args: PortsArgs) -> Result<()> {
    let ports = available()
        .map_err(|cause| Error::input(format!("cannot list the serial ports: {cause}")))?;
    args.output.target([""; 0])?.write(&Ports(ports))
}

struct Ports(Vec<FoundPort>);

impl Results for Ports {
    fn text(&self) -> String {
        if self.0.is_empty() {
            return "No serial port was found. Plug the instrument in, or try `hxrig simulate RIG`.\n".into();
        }
        TextTable::default()
            .left("port", self.0.iter().map(|port| &port.path))
            .left("description", self.0.iter().map(|port| &port.description))
            .render()
    }

    fn sheets(&self) -> Vec<Sheet<'_>> {
        let rows = self
            .0
            .iter()
            .map(|port| vec![port.path.as_str().into(), port.description.as_str().into()]);
        vec![Sheet::plain("ports", &["port", "description"], rows)]
    }
}
