//! An instrument's side of each protocol.

use crate::channel::{Channel, ColumnRef};
use crate::instrument::config::{Instrument, Protocol, Register};
use crate::instrument::live::Scan;
use crate::instrument::split::Splitter;
use crate::instrument::{Wanted, dcon, modbus, seconds_per_count};
use crate::log::LogOptions;

/// What one field holds.
#[derive(Clone, Copy, Debug)]
enum DeviceContent {
    Channel(usize),
    /// In counts of this many seconds.
    Time(f64),
    Nothing,
}

#[derive(Debug)]
pub struct Device {
    protocol: Protocol,
    contents: Vec<DeviceContent>,
    /// Sent with the values, if the rig file has no `fields` to know them by.
    names: Option<Vec<String>>,
    commands: Splitter,
    /// The latest bytes, which may be a Modbus request.
    request: Vec<u8>,
}

impl Device {
    /// One for each instrument. Those without `fields` share the channels that no other sends.
    pub fn all(instruments: &[Instrument], channels: &[Channel], log: &LogOptions) -> Vec<Self> {
        let wanted = Wanted::new(channels, log);
        let declared: Vec<_> =
            instruments.iter().map(|instrument| wanted.layout(&instrument.fields)).collect();
        let unsent = (0..channels.len())
            .filter(|&channel| declared.iter().all(|layout| layout.channels[channel].is_none()));
        let unsent: Vec<_> = unsent.map(|channel| &channels[channel]).collect();
        let sharing = instruments.iter().filter(|instrument| instrument.fields.is_empty()).count();
        let mut shares = unsent.chunks(unsent.len().div_ceil(sharing.max(1)).max(1));
        let device = |instrument: &Instrument| {
            let names = instrument
                .fields
                .is_empty()
                .then(|| own_names(shares.next().unwrap_or_default(), log));
            let layout = wanted.layout(names.as_ref().unwrap_or(&instrument.fields));
            let content =
                |field| match layout.channels.iter().position(|&place| place == Some(field)) {
                    Some(channel) => DeviceContent::Channel(channel),
                    None if layout.time == Some(field) => DeviceContent::Time(seconds_per_count(
                        log.time_unit,
                        &layout.headings[field],
                    )),
                    None => DeviceContent::Nothing,
                };
            Self {
                protocol: instrument.protocol.clone(),
                contents: (0..layout.names.len()).map(content).collect(),
                names,
                commands: Splitter::default(),
                request: Vec::new(),
            }
        };
        instruments.iter().map(device).collect()
    }

    fn values(&self, scan: &Scan) -> Vec<f64> {
        let value = |content: &DeviceContent| match *content {
            DeviceContent::Channel(channel) => scan.raw[channel],
            DeviceContent::Time(count) => (scan.time / count * 1e6).round() / 1e6,
            DeviceContent::Nothing => 0.0,
        };
        self.contents.iter().map(value).collect()
    }

    /// What it sends of its own accord when it has made `scan`.
    pub fn announce(&self, scan: &Scan) -> Vec<u8> {
        match self.protocol {
            Protocol::Lines { poll: None } => self.line(&self.values(scan)).into_bytes(),
            _ => Vec::new(),
        }
    }

    /// What it answers to `bytes`, when its latest scan is `scan`.
    pub fn answer(&mut self, bytes: &[u8], scan: &Scan) -> Vec<u8> {
        let values = self.values(scan);
        if let Protocol::Modbus { registers } = &self.protocol {
            return modbus_replies(&mut self.request, bytes, registers, &values);
        }
        let commands = self.commands.feed(bytes);
        let replies =
            commands.iter().filter_map(|command| self.reply(command.text().ok()?, &values));
        replies.collect::<String>().into_bytes()
    }

    fn reply(&self, command: &str, values: &[f64]) -> Option<String> {
        match &self.protocol {
            Protocol::Lines { poll } => {
                (poll.as_deref()?.trim_end() == command).then(|| self.line(values))
            }
            Protocol::Scpi { query, .. } if query.trim_end().eq_ignore_ascii_case(command) => {
                Some(scpi_line(values))
            }
            Protocol::Scpi { .. } if command.eq_ignore_ascii_case("*IDN?") => {
                Some("hxrig,simulated rig,0,1\r\n".into())
            }
            Protocol::Scpi { .. } => command.contains('?').then(|| "1\r\n".into()),
            Protocol::Dcon { addresses, checksum } => {
                let module = addresses
                    .iter()
                    .position(|&address| dcon::request(address, *checksum).trim_end() == command)?;
                Some(dcon::reply(
                    values.chunks(values.len() / addresses.len()).nth(module)?,
                    *checksum,
                ))
            }
            Protocol::Modbus { .. } => None,
        }
    }

    fn line(&self, values: &[f64]) -> String {
        let bare = || values.iter().map(f64::to_string).collect::<Vec<_>>().join(",");
        let can_label = |name: &String| {
            name.starts_with(char::is_alphabetic) && !name.contains([':', '=', ',', ';'])
        };
        match &self.names {
            None => format!("{}\r\n", bare()),
            Some(names) if names.iter().all(can_label) => {
                let fields: Vec<_> = names
                    .iter()
                    .zip(values)
                    .map(|(name, value)| format!("{name}:{value}"))
                    .collect();
                format!("{}\r\n", fields.join(","))
            }
            Some(names) => format!("{}\r\n{}\r\n", names.join("\t"), bare()),
        }
    }
}

/// Names for a line that carries `channels`, with those that go by a number in their places.
fn own_names(channels: &[&Channel], log: &LogOptions) -> Vec<String> {
    let columns = || channels.iter().map(|channel| &channel.column).chain(log.time.last());
    let mut names = Vec::new();
    for column in columns() {
        if let ColumnRef::Numbered(number) = column {
            names.extend((names.len()..*number).map(|index| format!("field{}", index + 1)));
        }
    }
    for column in columns() {
        if let ColumnRef::Named(name) = column
            && !names.contains(name)
        {
            names.push(name.clone());
        }
    }
    names
}

/// `+3.65640000E+01,…`, with an overload for a reading that is missing.
fn scpi_line(values: &[f64]) -> String {
    let field = |&value: &f64| {
        let text = format!("{:+.8E}", if value.is_nan() { 9.9e37 } else { value });
        let (digits, exponent) = text.split_once('E').unwrap_or((&text, "0"));
        format!("{digits}E{:+03}", exponent.parse::<i32>().unwrap_or(0))
    };
    format!("{}\r\n", values.iter().map(field).collect::<Vec<_>>().join(","))
}

fn modbus_replies(
    request: &mut Vec<u8>,
    bytes: &[u8],
    registers: &[Register],
    values: &[f64],
) -> Vec<u8> {
    const REQUEST_LENGTH: usize = 8;
    let mut replies = Vec::new();
    for &byte in bytes {
        request.push(byte);
        request.drain(..request.len().saturating_sub(REQUEST_LENGTH));
        let read = modbus::RegisterRead::requested(request);
        let Some(read) =
            read.filter(|read| registers.iter().any(|register| register.device == read.device))
        else {
            continue;
        };
        let (mut data, mut found) = (vec![0; 2 * usize::from(read.count)], false);
        for (register, &value) in registers.iter().zip(values) {
            if let Some(place) = read.place_of(register) {
                data[place].copy_from_slice(&modbus::encode(register, value));
                found = true;
            }
        }
        replies.extend(if found {
            read.reply(&data)
        } else {
            read.refusal(modbus::ILLEGAL_ADDRESS)
        });
    }
    replies
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::channel::test_channels;
    use crate::instrument::config::test_instruments;

    fn device(keys: &str) -> (Device, Scan) {
        let instruments = test_instruments(&format!("[serial]\n{keys}")).unwrap();
        let device =
            Device::all(&instruments, &test_channels("a = {}\nb = {}"), &LogOptions::default())
                .remove(0);
        (
            device,
            Scan { time: 0.0, origin: None, segment: 0, label: None, raw: vec![36.564, f64::NAN] },
        )
    }

    #[test]
    fn each_protocol_is_spoken_as_its_manual_shows() {
        let (lines, scan) = device("");
        assert_eq!(lines.announce(&scan), b"a:36.564,b:NaN\r\n");
        let answer = |keys, request: &[u8]| device(keys).0.answer(request, &scan);
        assert_eq!(answer("poll = 'R'\nfields = ['b', 'x', 'a']", b"R\n"), b"NaN,0,36.564\r\n");
        assert_eq!(
            answer("protocol = 'scpi'\nfields = ['a', 'b']", b"*RST\nREAD?\n"),
            b"+3.65640000E+01,+9.90000000E+37\r\n"
        );
        assert_eq!(
            answer("protocol = 'dcon'\nfields = ['a', 'b']", b"#02\r#01\r"),
            b">+36.564+9999.9\r"
        );
        let modbus = "protocol = 'modbus'\ntype = 'int16'\nregisters = { a = 40001 }";
        assert_eq!(answer(modbus, &[0xFF, 1, 3, 0, 0, 0, 1, 0x84, 0x0A])[..5], [1, 3, 2, 0, 37]);
    }
}
