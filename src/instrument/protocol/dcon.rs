//! The ASCII protocol of ADAM-4000 and I-7000 modules, from both ends.

use std::io;

use super::keys::refuse_poll_command;
use super::poll::{Poller, Query, Reply, ReplyLook, or_missing};
use super::split::text_of;
use crate::base::error::Result;
use crate::base::keys::{Field, Table, keys};
use crate::base::text;
use crate::instrument::live::FeedEvent;
use crate::instrument::record::Rejection;
use crate::instrument::transport::Transport;
use crate::log::line::SentField;

/// A sign, five digits and a point.
const FIELD_WIDTH: usize = 7;

keys! { pub mod key in "":
    ADDRESS "address": List(&Number).key().otherwise("1") => "the module's address, or a list of them";
    CHECKSUM "checksum": TRUTH => "whether the module is set to use checksums";
}

#[derive(Clone, Debug, PartialEq)]
pub struct Dcon {
    pub addresses: Vec<u8>,
    pub checksum: bool,
}

impl Dcon {
    pub fn read(table: &Table) -> Result<Self> {
        refuse_poll_command(table)?;
        let addresses = |field: &Field| {
            field.items().iter().map(|item| Ok(item.whole(0..=255)? as u8)).collect()
        };
        let addresses: Vec<u8> = table.optional(key::ADDRESS, addresses)?.unwrap_or(vec![1]);
        let fields = table.get("fields").map_or(0, |fields| fields.items().len());
        if fields.checked_rem(addresses.len()) != Some(0) {
            return Err(table
            .error_at(
                key::ADDRESS,
                format!(
                    "{} cannot share {} equally",
                    text::counted(addresses.len(), "module"),
                    text::counted(fields, "field")
                ),
            )
            .help(
                "list every input of each module in `fields`, with \"\" for one that is not used",
            ));
        }
        Ok(Self {
            addresses,
            checksum: table.optional(key::CHECKSUM, Field::boolean)?.unwrap_or(false),
        })
    }

    /// What simulated modules answer to `command`.
    pub fn answer(&self, command: &str, values: &[f64]) -> Option<String> {
        if let Some(address) = self
            .addresses
            .iter()
            .find(|&&address| settings_request(address, self.checksum).trim_end() == command)
        {
            return Some(frame(
                format!("!{address:02X}0F06{}", if self.checksum { "40" } else { "00" }),
                self.checksum,
            ));
        }
        let module = self
            .addresses
            .iter()
            .position(|&address| request(address, self.checksum).trim_end() == command)?;
        Some(reply(
            values.chunks((values.len() / self.addresses.len()).max(1)).nth(module)?,
            self.checksum,
        ))
    }
}

/// One module of the bus.
struct DconModule {
    inputs: Query,
    settings: Query,
    /// Whether it has been asked how it is set, since it was last off.
    is_checked: bool,
    /// Why its numbers are not readings.
    alarm: Option<String>,
}

pub struct DconScanner {
    modules: Vec<DconModule>,
    /// How many fields each module has.
    count: usize,
}

impl DconScanner {
    /// The modules share the fields equally, in order.
    pub fn new(dcon: &Dcon, fields: usize) -> Self {
        let (count, checksum) = (fields / dcon.addresses.len(), dcon.checksum);
        let module = |&address: &u8| {
            let settings = Query::new(
                settings_request(address, checksum),
                address,
                ReplyLook::Marker,
                move |line| {
                    data_format(&text_of(line)?, address, checksum)
                        .map(|format| vec![f64::from(format).into()])
                },
            );
            let inputs =
                Query::new(request(address, checksum), address, ReplyLook::Text, move |line| {
                    inputs(line, address, checksum, count)
                });
            DconModule {
                inputs: inputs.with_marker(Some(&settings)),
                settings,
                is_checked: false,
                alarm: None,
            }
        };
        Self { modules: dcon.addresses.iter().filter(|_| count > 0).map(module).collect(), count }
    }

    /// A module that fails leaves its own values missing.
    pub async fn scan(
        &mut self,
        poller: &mut Poller<'_, impl Transport>,
    ) -> io::Result<Option<Reply>> {
        self.modules.iter().for_each(|module| poller.memory.bus.add(module.inputs.device));
        let (mut fields, mut answered) = (Vec::new(), false);
        for module in &mut self.modules {
            let reply = poller.ask_on_bus(&module.inputs).await?;
            if !poller.memory.bus.is_answering(module.inputs.device) {
                module.is_checked &= !poller.memory.answers_markers;
            } else if !module.is_checked || module.alarm.is_some() {
                module.check(poller).await?;
            }
            let reply = reply.filter(|_| module.is_checked);
            answered |= reply.is_some();
            fields.extend(or_missing(reply.filter(|_| module.alarm.is_none()), self.count));
        }
        Ok(answered.then_some(fields))
    }
}

impl DconModule {
    /// Asks whether the module sends engineering units.
    async fn check(&mut self, poller: &mut Poller<'_, impl Transport>) -> io::Result<()> {
        let (address, was_wrong) = (self.inputs.device, self.alarm.is_some());
        let Some(reply) = poller.ask(&self.settings).await? else {
            self.is_checked = !poller.memory.answers_markers || poller.refusal.is_some();
            if self.is_checked && !was_wrong {
                poller.memory.bus.hear(address);
                let warning = format!(
                    "module {address:02X} does not say how it is set, so it is taken to send engineering units"
                );
                poller.reporter.tell(FeedEvent::Warning(warning));
            }
            return Ok(());
        };
        let format = match reply.first().and_then(|field| field.value.number()) {
            Some(1.0) => Some("per cent of its range"),
            Some(2.0) => Some("hexadecimal counts"),
            _ => None,
        };
        let alarm = format.map(|format| format!("module {address:02X} is set to send {format}, so its readings are not used: set it to engineering units"));
        if alarm != self.alarm {
            let events = self
                .alarm
                .take()
                .map(FeedEvent::AlarmOver)
                .into_iter()
                .chain(alarm.clone().map(FeedEvent::Alarm));
            events.for_each(|event| poller.reporter.tell(event));
        }
        // The readings in hand were sent before it was put right.
        (self.alarm, self.is_checked, poller.memory.answers_markers) =
            (alarm.clone(), !was_wrong || alarm.is_some(), true);
        Ok(())
    }
}

fn inputs(line: &[u8], address: u8, checksum: bool, expected: usize) -> Result<Reply, Rejection> {
    if line.starts_with(format!("?{address:02X}").as_bytes()) {
        return Err(Rejection::Refused("the module does not know the command".into()));
    }
    let read = text_of(line).and_then(|reply| values(&reply, checksum));
    match read.map_err(|why| {
        if line.len() > FIELD_WIDTH / 2 && line.starts_with(b">") {
            Rejection::Damaged
        } else {
            why
        }
    })? {
        values if values.len() == expected => Ok(values.into_iter().map(SentField::from).collect()),
        values => Err(Rejection::Count { found: values.len(), expected }),
    }
}

fn settings_request(address: u8, checksum: bool) -> String {
    frame(format!("${address:02X}2"), checksum)
}

/// The last two bits of `!AATTCCFF`: 0 is engineering units, 1 per cent, 2 hexadecimal and 3 ohms.
fn data_format(reply: &str, address: u8, checksum: bool) -> Result<u8, Rejection> {
    let body = if checksum { verified(reply)? } else { reply };
    if body == format!("?{address:02X}") {
        return Err(Rejection::Refused("the module does not know the command".into()));
    }
    let settings = body.strip_prefix(&format!("!{address:02X}")).filter(|digits| digits.len() == 6);
    let settings = settings.and_then(|digits| u32::from_str_radix(digits, 16).ok());
    settings.map(|bits| (bits & 3) as u8).ok_or(Rejection::Mismatch)
}

/// The command that reads every input of the module at `address`.
pub fn request(address: u8, checksum: bool) -> String {
    frame(format!("#{address:02X}"), checksum)
}

/// The values in a reply, without its CR. One that is out of range is NaN.
pub fn values(reply: &str, checksum: bool) -> Result<Vec<f64>, Rejection> {
    let body = if checksum { verified(reply)? } else { reply };
    let mut rest = body.strip_prefix('>').ok_or(Rejection::Unreadable)?;
    let mut values = Vec::new();
    loop {
        // An input that is switched off is sent as spaces.
        let spaces = rest.len() - rest.trim_start_matches(' ').len();
        values.extend(std::iter::repeat_n(f64::NAN, spaces / FIELD_WIDTH));
        rest = &rest[spaces..];
        let Some(digits) = rest.strip_prefix(['+', '-']) else {
            return if rest.is_empty() && !values.is_empty() {
                Ok(values)
            } else {
                Err(Rejection::Unreadable)
            };
        };
        let (field, after) =
            rest.split_at(1 + digits.find(['+', '-', ' ']).unwrap_or(digits.len()));
        values.push(value(field)?);
        rest = after;
    }
}

fn value(field: &str) -> Result<f64, Rejection> {
    // A field of any other form has lost or gained a byte.
    let well_formed = field.len() == FIELD_WIDTH
        && field.contains('.')
        && field.bytes().skip(1).all(|b| b.is_ascii_digit() || b == b'.');
    match field {
        "+9999" | "+9999.9" | "-9999.9" | "-0000" | "+999999" | "-999999" | "+888888" => {
            Ok(f64::NAN)
        }
        _ if well_formed => field.parse().map_err(|_| Rejection::Unreadable),
        _ => Err(Rejection::Unreadable),
    }
}

/// What a module answers when its inputs read `values`.
pub fn reply(values: &[f64], checksum: bool) -> String {
    let field = |&x: &f64| {
        let mut forms = (1..=4).rev().map(|decimals| format!("{x:+07.decimals$}"));
        forms
            .find(|text| x.is_finite() && text.len() == FIELD_WIDTH)
            .unwrap_or_else(|| "+9999.9".into())
    };
    frame(format!(">{}", values.iter().map(field).collect::<String>()), checksum)
}

fn frame(body: String, checksum: bool) -> String {
    if checksum { format!("{body}{:02X}\r", sum(&body)) } else { body + "\r" }
}

fn verified(reply: &str) -> Result<&str, Rejection> {
    let parts = reply.split_at_checked(reply.len().saturating_sub(2));
    parts
        .filter(|(body, digits)| u8::from_str_radix(digits, 16) == Ok(sum(body)))
        .map(|(body, _)| body)
        .ok_or(Rejection::Checksum)
}

fn sum(text: &str) -> u8 {
    text.bytes().fold(0, u8::wrapping_add)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn frames_match_the_manual() {
        assert_eq!(request(5, true), "#0588\r");
        assert_eq!(request(0x1A, false), "#1A\r");
        assert_eq!(values(">+3.56719D", true), Ok(vec![3.5671]));
        assert_eq!(reply(&[3.5671], true), ">+3.56719D\r");
        assert_eq!(values(">+05.123+04.153-02.356", false), Ok(vec![5.123, 4.153, -2.356]));
    }

    #[test]
    fn out_of_range_is_missing_but_zero_is_a_value() {
        let read = values(">+9999+9999.9-0000-00.000", false).unwrap();
        assert!(read[..3].iter().all(|x| x.is_nan()));
        assert_eq!(read[3], 0.0);
        assert_eq!(
            format!("{:?}", values(">       +05.123       ", false).unwrap()),
            "[NaN, 5.123, NaN]"
        );
    }

    #[test]
    fn damaged_replies_and_refusals_give_no_value() {
        assert_eq!(values(">+3.56729D", true), Err(Rejection::Checksum));
        assert_eq!(values(">+5.123+04.153", false), Err(Rejection::Unreadable));
        assert_eq!(values(">+3.567190", false), Err(Rejection::Unreadable));
        assert!(matches!(inputs(b"?05", 5, false, 8), Err(Rejection::Refused(_))));
    }
}
