//! A simulated instrument: which channels it sends, in its protocol's words.

use super::clock::seconds_per_count;
use super::config::Instrument;
use super::layout::Wanted;
use super::live::Scan;
use super::output::{Output, OutputCommand};
use super::protocol::Protocol;
use super::protocol::modbus::ModbusServer;
use super::protocol::split::{Splitter, text_of};
use super::transport::tcp;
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
    /// The `HOST:PORT` that the rig file gives it, if it is to be served on a network.
    pub address: Option<String>,
    names: Vec<String>,
    contents: Vec<DeviceContent>,
    /// Whether the names are sent with the values, since the rig file has no `fields`.
    labels: bool,
    commands: Splitter,
    modbus: Option<ModbusServer>,
    /// Those that it takes, each with its place among the rig's.
    outputs: Vec<(usize, Output)>,
    /// The latest value of each of those.
    settings: Vec<Option<f64>>,
    /// Whether the latest command set one.
    was_just_set: bool,
}

impl Device {
    /// One for each instrument. Those without `fields` share the channels that no other sends.
    pub fn all(
        instruments: &[Instrument],
        channels: &[Channel],
        log: &LogOptions,
        outputs: &[Output],
    ) -> Vec<Self> {
        let wanted = Wanted::new(channels, log);
        let declared: Vec<_> =
            instruments.iter().map(|instrument| wanted.layout(&instrument.fields)).collect();
        let is_unsent = |&channel: &usize| {
            !channels[channel].is_computed()
                && declared.iter().all(|layout| layout.channels[channel].is_none())
        };
        let unsent: Vec<_> =
            (0..channels.len()).filter(is_unsent).map(|channel| &channels[channel]).collect();
        let could_label = |instrument: &Instrument| {
            instrument.fields.is_empty() && instrument.protocol.stream().is_some()
        };
        let has_talker = instruments.iter().any(|own| could_label(own) && !own.may_only_listen);
        let labels = |own: &Instrument| could_label(own) && !(has_talker && own.may_only_listen);
        let sharing = instruments.iter().filter(|instrument| labels(instrument)).count();
        let mut shares = unsent.chunks(unsent.len().div_ceil(sharing.max(1)).max(1));
        let device = |(index, instrument): (usize, &Instrument)| {
            let outputs = outputs.iter().cloned().enumerate();
            let outputs: Vec<_> = outputs.filter(|(_, own)| own.instrument == index).collect();
            let registers = outputs.iter().filter_map(|(_, own)| match own.command {
                OutputCommand::Modbus(register) => Some(register),
                OutputCommand::Text(_) => None,
            });
            let labels = labels(instrument);
            let names = if labels {
                shares.next().map(|share| own_names(share, log)).unwrap_or_default()
            } else {
                instrument.fields.clone()
            };
            let layout = wanted.layout(&names);
            let content =
                |field| match layout.channels.iter().position(|&place| place == Some(field)) {
                    Some(channel) => DeviceContent::Channel(channel),
                    None if layout.time == Some(field) => DeviceContent::Time(seconds_per_count(
                        log.time_unit,
                        &layout.headings[field],
                    )),
                    None => DeviceContent::Nothing,
                };
            // Only on Linux can a pseudo-terminal be opened as a serial port.
            let address = instrument
                .port
                .as_deref()
                .and_then(tcp::address)
                .or((!cfg!(target_os = "linux")).then_some(""));
            Self {
                modbus: match &instrument.protocol {
                    Protocol::Modbus(modbus) => Some(ModbusServer::new(
                        modbus.registers.clone(),
                        &registers.collect::<Vec<_>>(),
                        modbus.envelope(address.is_some()),
                    )),
                    _ => None,
                },
                protocol: instrument.protocol.clone(),
                address: address.map(String::from),
                contents: (0..names.len()).map(content).collect(),
                names,
                labels,
                commands: Splitter::default(),
                settings: vec![None; outputs.len()],
                was_just_set: false,
                outputs,
            }
        };
        instruments.iter().enumerate().map(device).collect()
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
        let lines = self.protocol.stream().filter(|_| !self.names.is_empty());
        let line = lines
            .and_then(|lines| lines.answer(None, &self.names, &self.values(scan), self.labels));
        line.unwrap_or_default().into_bytes()
    }

    /// What it answers to `bytes`, when its latest scan is `scan`.
    pub fn answer(&mut self, bytes: &[u8], scan: &Scan) -> Vec<u8> {
        let values = self.values(scan);
        if let Some(server) = &mut self.modbus {
            return server.answer(bytes, &values, &mut self.settings);
        }
        let commands = self.commands.feed(bytes);
        let replies = commands.iter().filter(|command| !command.is_empty()).filter_map(|command| {
            let command = text_of(command).ok()?;
            self.obey(&command, &values).unwrap_or_else(|| self.reply(&command, &values))
        });
        replies.collect::<String>().into_bytes()
    }

    /// Each output that has been set, by its place among the rig's, with its value.
    pub fn settings(&self) -> impl Iterator<Item = (usize, f64)> {
        let settings = self.outputs.iter().zip(&self.settings);
        settings.filter_map(|((place, _), value)| Some((*place, (*value)?)))
    }

    /// The answer, if there is one, to a `command` that sets an output or reads one back.
    fn obey(&mut self, command: &str, values: &[f64]) -> Option<Option<String>> {
        let was_just_set = std::mem::take(&mut self.was_just_set);
        let is_poll = self.protocol.stream().is_some() && self.reply(command, values).is_some();
        for ((_, output), setting) in self.outputs.iter().zip(&mut self.settings) {
            let OutputCommand::Text(text) = &output.command else { continue };
            if let Some(value) = text.value_in(command, output.range) {
                (*setting, self.was_just_set) = (Some(value), true);
                return Some(text.reply(value).map(|reply| reply + "\r\n"));
            }
            if text.read_back.as_ref().is_some_and(|query| query.trim_end() == command)
                && (was_just_set || !is_poll)
            {
                return Some(Some(text.number(setting.unwrap_or(output.safe)) + "\r\n"));
            }
        }
        None
    }

    fn reply(&self, command: &str, values: &[f64]) -> Option<String> {
        match &self.protocol {
            Protocol::Lines(lines) => lines.answer(Some(command), &self.names, values, self.labels),
            Protocol::Scpi(scpi) => scpi.answer(command, &self.names, values),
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
#[cfg(unix)]
mod tests {
    use super::*;
    use crate::channel::test_channels;
    use crate::instrument::config::test_instruments;

    fn device(keys: &str) -> (Device, Scan) {
        let instruments = test_instruments(&format!("[serial]\n{keys}")).unwrap();
        let device = Device::all(
            &instruments,
            &test_channels("a = {}\nb = {}"),
            &LogOptions::default(),
            &[],
        )
        .remove(0);
        (device, Scan { raw: vec![36.564, f64::NAN], ..Scan::default() })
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
        let huber = "poll = ['{M00****', '{M01****']\nfields = ['b', 'a']\npattern = '^\\{S0[01](?<v>[0-9A-F]{4})$'\nhex = true";
        assert_eq!(answer(huber, b"{M01****\r\n"), b"{S000025\r\n");
        assert_eq!(device(r"pattern = 'T\s+(?<a>\S+)#\d*'").0.announce(&scan), b"T 36.564#\r\n");
        let modbus = "protocol = 'modbus'\ntype = 'int16'\nregisters = { a = 40001 }";
        assert_eq!(answer(modbus, &[0xFF, 1, 3, 0, 0, 0, 1, 0x84, 0x0A])[..5], [1, 3, 2, 0, 37]);
    }
}
