//! A simulated instrument: which channels it sends, in its protocol's words.

use super::config::Instrument;
use super::live::Scan;
use super::protocol::split::Splitter;
use super::protocol::{Lines, Protocol, lines};
use super::{Wanted, seconds_per_count};
use crate::channel::{Channel, ColumnRef};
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
            Protocol::Lines(Lines { poll: None }) => {
                lines::line(self.names.as_deref(), &self.values(scan)).into_bytes()
            }
            _ => Vec::new(),
        }
    }

    /// What it answers to `bytes`, when its latest scan is `scan`.
    pub fn answer(&mut self, bytes: &[u8], scan: &Scan) -> Vec<u8> {
        let values = self.values(scan);
        if let Protocol::Modbus(modbus) = &self.protocol {
            return modbus.answer(&mut self.request, bytes, &values);
        }
        let commands = self.commands.feed(bytes);
        let replies =
            commands.iter().filter_map(|command| self.reply(command.text().ok()?, &values));
        replies.collect::<String>().into_bytes()
    }

    fn reply(&self, command: &str, values: &[f64]) -> Option<String> {
        match &self.protocol {
            Protocol::Lines(lines) => lines.answer(command, self.names.as_deref(), values),
            Protocol::Scpi(scpi) => scpi.answer(command, values),
            Protocol::Dcon(dcon) => dcon.answer(command, values),
            Protocol::Modbus(_) => None,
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
