//! The serial ports of this computer, as results.

use super::{Results, Sheet};
use crate::instrument::transport::serial::FoundPort;

pub struct Ports(pub Vec<FoundPort>);

impl Results for Ports {
    fn text(&self) -> String {
        if self.0.is_empty() {
            return "No serial port was found. Plug the instrument in, or try `hxrig simulate RIG`.\n".into();
        }
        self.sheets().iter().map(Sheet::render).collect()
    }

    fn sheets(&self) -> Vec<Sheet<'_>> {
        let sheet =
            Sheet::new("ports").data("port", self.0.iter().map(|port| &*port.path)).headed("port");
        vec![
            sheet
                .data("description", self.0.iter().map(|port| &*port.description))
                .headed("description"),
        ]
    }
}
