//! The serial ports of this computer, as results.

use super::table::TextTable;
use super::{Results, Sheet};
use crate::instrument::transport::serial::FoundPort;

pub struct Ports(pub Vec<FoundPort>);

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
