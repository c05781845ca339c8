//! Finding and opening serial ports, and saying why one will not open.

use std::io;

use tokio_serial::{
    DataBits, ErrorKind, FlowControl, Parity, SerialPort, SerialPortType, SerialStream, StopBits,
};

use crate::base::error::Result;
use crate::base::keys::{Field, Table, keys};

keys! { pub mod key in "serial":
    BAUD "baud": NUMBER.otherwise("9600") => "the speed of the line";
    DATA_BITS "data_bits": NUMBER.otherwise("8") => "7 or 8";
    PARITY "parity": Word(|| words(&PARITIES)).key().otherwise("`none`") => "`none`, `even` or `odd`";
    STOP_BITS "stop_bits": NUMBER.otherwise("1") => "1 or 2";
    FLOW_CONTROL "flow_control": Word(|| words(&FLOW_CONTROLS)).key().otherwise("`xon-xoff` for `scpi`, else `none`") =>
        "`none`, `xon-xoff` or `rts-cts`";
    DTR "dtr": TRUTH.otherwise("`true`") => "whether to raise DTR on opening, which resets most Arduinos";
    RTS "rts": TRUTH.otherwise("raised with DTR") => "whether to raise RTS, without which a Julabo sends nothing";
}

const FLOW_CONTROLS: [(&str, FlowControl); 3] = [
    ("none", FlowControl::None),
    ("xon-xoff", FlowControl::Software),
    ("rts-cts", FlowControl::Hardware),
];

const PARITIES: [(&str, Parity); 3] =
    [("none", Parity::None), ("even", Parity::Even), ("odd", Parity::Odd)];

/// How a serial line is driven.
#[derive(Clone, Copy, Debug)]
pub struct LineSettings {
    pub baud: u32,
    pub dtr: bool,
    /// None to raise it with DTR, as Linux and macOS do of themselves.
    pub rts: Option<bool>,
    pub data_bits: DataBits,
    pub parity: Parity,
    pub stop_bits: StopBits,
    pub flow_control: FlowControl,
}

impl LineSettings {
    /// With `uses_xon`, the flow control is XON/XOFF unless the table names another.
    pub fn read(table: &Table, uses_xon: bool) -> Result<Self> {
        let usual_control = if uses_xon { FlowControl::Software } else { FlowControl::None };
        let usual = Self::default();
        Ok(Self {
            baud: table
                .optional(key::BAUD, |field| field.whole(50..=12_000_000))?
                .unwrap_or(usual.baud),
            dtr: table.optional(key::DTR, Field::boolean)?.unwrap_or(usual.dtr),
            rts: table.optional(key::RTS, Field::boolean)?,
            data_bits: match table.optional(key::DATA_BITS, |field| field.whole(7..=8))? {
                Some(7) => DataBits::Seven,
                _ => DataBits::Eight,
            },
            parity: table
                .optional(key::PARITY, |field| field.choice(&PARITIES))?
                .unwrap_or(Parity::None),
            stop_bits: match table.optional(key::STOP_BITS, |field| field.whole(1..=2))? {
                Some(2) => StopBits::Two,
                _ => StopBits::One,
            },
            flow_control: table
                .optional(key::FLOW_CONTROL, |field| field.choice(&FLOW_CONTROLS))?
                .unwrap_or(usual_control),
        })
    }
}

impl Default for LineSettings {
    fn default() -> Self {
        Self {
            baud: 9600,
            dtr: true,
            rts: None,
            data_bits: DataBits::Eight,
            parity: Parity::None,
            stop_bits: StopBits::One,
            flow_control: FlowControl::None,
        }
    }
}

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
    // macOS lists each port twice, and this form of it waits for a modem's carrier.
    ports.retain(|port| !port.path.starts_with("/dev/tty."));
    // COM2 comes before COM10.
    ports.sort_by_key(|port| {
        let stem = port.path.trim_end_matches(|c: char| c.is_ascii_digit());
        (stem.to_owned(), port.path.len(), port.path.clone())
    });
    Ok(ports)
}

/// Opens `path`, or gives the cause and its usual cure.
pub(super) fn open(path: &str, line: &LineSettings) -> Result<SerialStream, String> {
    // On Windows this prefix is added for us.
    let settings = tokio_serial::new(path.trim_start_matches(r"\\.\"), line.baud)
        .data_bits(line.data_bits)
        .parity(line.parity)
        .stop_bits(line.stop_bits)
        .flow_control(line.flow_control)
        .dtr_on_open(line.dtr);
    let mut stream = SerialStream::open(&settings).map_err(|error| explain(&error))?;
    // On Windows the port has just been closed and opened again, which drops DTR, and a Pico sends
    // nothing without it. A port that has no such wire refuses, which does no harm.
    drop(stream.write_data_terminal_ready(line.dtr));
    let rts = line.rts.or(line.dtr.then_some(true));
    if let Some(rts) = rts.filter(|_| line.flow_control != FlowControl::Hardware) {
        drop(stream.write_request_to_send(rts));
    }
    Ok(stream)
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
        ErrorKind::Io(io::ErrorKind::PermissionDenied) if !cfg!(target_os = "linux") => BUSY.into(),
        ErrorKind::Io(io::ErrorKind::PermissionDenied) => {
            "permission denied: join the port's group (`sudo usermod -aG dialout $USER`) and log in again".into()
        }
        _ => format!("cannot be opened as a serial port: {}", error.description),
    }
}

#[cfg(all(test, target_os = "linux"))]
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
