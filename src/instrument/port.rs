//! Finding and opening serial ports, and saying why one will not open.

use std::io;
use std::time::Duration;

use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio_serial::{ErrorKind, SerialPortType, SerialStream};

use super::config::Instrument;

/// A port that the system knows of.
#[derive(Debug)]
pub struct FoundPort {
    pub path: String,
    /// The adapter's maker, model and serial number, where it tells them.
    pub description: String,
}

pub fn available() -> io::Result<Vec<FoundPort>> {
    let describe = |kind| match kind {
        SerialPortType::UsbPort(usb) => {
            let id = format!("USB {:04x}:{:04x}", usb.vid, usb.pid);
            let words = [Some(id), usb.manufacturer, usb.product, usb.serial_number];
            words.into_iter().flatten().collect::<Vec<_>>().join(" ")
        }
        SerialPortType::PciPort => "PCI".into(),
        SerialPortType::BluetoothPort => "Bluetooth".into(),
        SerialPortType::Unknown => String::new(),
    };
    // The search for ports needs this folder, which a container may lack.
    if cfg!(target_os = "linux") && !std::path::Path::new("/sys/class/tty").is_dir() {
        return Ok(Vec::new());
    }
    let mut ports: Vec<FoundPort> = serialport::available_ports()?
        .into_iter()
        .map(|port| FoundPort { path: port.port_name, description: describe(port.port_type) })
        .collect();
    ports.sort_by(|a, b| a.path.cmp(&b.path));
    Ok(ports)
}

/// An open port.
#[derive(Debug)]
pub struct Port(SerialStream);

impl Port {
    /// Opens `path`, or gives the cause and its usual cure.
    pub fn open(path: &str, instrument: &Instrument) -> Result<Self, String> {
        let settings = tokio_serial::new(path, instrument.baud)
            .data_bits(instrument.framing.data_bits)
            .parity(instrument.framing.parity)
            .stop_bits(instrument.framing.stop_bits)
            .flow_control(instrument.framing.flow_control)
            .dtr_on_open(instrument.dtr);
        SerialStream::open(&settings).map(Self).map_err(|error| explain(&error))
    }

    /// The next bytes to arrive. Dropping the future loses none.
    pub async fn read<'a>(&mut self, buffer: &'a mut [u8]) -> io::Result<&'a [u8]> {
        match self.0.read(buffer).await? {
            0 => Err(io::ErrorKind::UnexpectedEof.into()),
            count => Ok(&buffer[..count]),
        }
    }

    /// Sends `bytes`. An instrument that holds them off is left to be noticed by its silence.
    pub async fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        const PATIENCE: Duration = Duration::from_secs(5);
        tokio::time::timeout(PATIENCE, self.0.write_all(bytes)).await.unwrap_or(Ok(()))
    }
}

fn explain(error: &tokio_serial::Error) -> String {
    const NOT_FOUND: &str =
        "no such port: plug the instrument in, or find its port with `hxrig ports`";
    const BUSY: &str =
        "the port is busy: close the program that holds it, such as a serial monitor";
    match error.kind() {
        ErrorKind::Io(io::ErrorKind::NotFound) => NOT_FOUND.into(),
        // Windows reports a port that is absent and one that is held alike.
        ErrorKind::NoDevice if cfg!(windows) => format!("{NOT_FOUND}; or {BUSY}"),
        ErrorKind::NoDevice => BUSY.into(),
        ErrorKind::Io(io::ErrorKind::PermissionDenied) => {
            "permission denied: join the port's group (`sudo usermod -aG dialout $USER`) and log in again".into()
        }
        _ => format!("cannot be opened as a serial port: {}", error.description),
    }
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn a_refused_port_names_the_group_to_join() {
        let denied =
            tokio_serial::Error::new(ErrorKind::Io(io::ErrorKind::PermissionDenied), "EACCES");
        let cure = explain(&denied);
        assert!(cure.starts_with("permission denied") && cure.contains("dialout"), "{cure}");
    }
}
