//! The ASCII protocol of ADAM-4000 and I-7000 modules, from both ends.

use super::keys::refuse_poll_command;
use super::poll::{Poller, Scanned, counted, readings};
use super::split::text_of;
use crate::base::error::Result;
use crate::base::keys::{Field, Table};
use crate::base::text;
use crate::instrument::Rejection;

pub const KEYS: &[&str] = &["address", "checksum"];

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
        let addresses: Vec<u8> = table.optional("address", addresses)?.unwrap_or(vec![1]);
        let fields = table.get("fields").map_or(0, |fields| fields.items().len());
        if fields.checked_rem(addresses.len()) != Some(0) {
            return Err(table
            .error_at(
                "address",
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
            checksum: table.optional("checksum", Field::boolean)?.unwrap_or(false),
        })
    }

    /// The modules share the fields equally, in order. One that fails leaves its own missing.
    pub async fn scan(&self, poller: &mut Poller<'_>, count: usize) -> Scanned {
        let (addresses, checksum) = (&self.addresses, self.checksum);
        let each = count / addresses.len();
        let (mut numbers, mut answered) = (Vec::new(), false);
        for &address in addresses {
            let parse = |reply: &[u8]| counted(values(text_of(reply)?, checksum)?, each);
            let inputs = poller.ask(request(address, checksum).as_bytes(), parse).await?;
            answered |= inputs.is_some();
            numbers.extend(inputs.unwrap_or_else(|| vec![f64::NAN; each]));
        }
        Ok(answered.then(|| readings(numbers)))
    }

    /// What simulated modules answer to `command`.
    pub fn answer(&self, command: &str, values: &[f64]) -> Option<String> {
        let module = self
            .addresses
            .iter()
            .position(|&address| request(address, self.checksum).trim_end() == command)?;
        Some(reply(values.chunks(values.len() / self.addresses.len()).nth(module)?, self.checksum))
    }
}

/// The command that reads every input of the module at `address`.
pub fn request(address: u8, checksum: bool) -> String {
    frame(format!("#{address:02X}"), checksum)
}

/// The values in a reply, without its CR. One that is out of range is NaN.
pub fn values(reply: &str, checksum: bool) -> Result<Vec<f64>, Rejection> {
    let body = if checksum { verified(reply)? } else { reply };
    if body.starts_with('?') {
        return Err(Rejection::Refused("the module does not know the command".into()));
    }
    let data = body.strip_prefix('>').filter(|data| data.starts_with(['+', '-']));
    let data = data.ok_or(Rejection::Unreadable)?;
    let starts = data.match_indices(['+', '-']).map(|(at, _)| at);
    let ends = starts.clone().skip(1).chain([data.len()]);
    starts.zip(ends).map(|(start, end)| value(data[start..end].trim_end())).collect()
}

fn value(field: &str) -> Result<f64, Rejection> {
    // A sign, five digits and a point: anything else has lost or gained a byte.
    let well_formed = field.len() == 7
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
        forms.find(|text| x.is_finite() && text.len() == 7).unwrap_or_else(|| "+9999.9".into())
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
    }

    #[test]
    fn damaged_replies_and_refusals_give_no_value() {
        assert_eq!(values(">+3.56729D", true), Err(Rejection::Checksum));
        assert_eq!(values(">+5.123+04.153", false), Err(Rejection::Unreadable));
        assert_eq!(values(">+3.567190", false), Err(Rejection::Unreadable));
        assert!(matches!(values("?05", false), Err(Rejection::Refused(_))));
    }
}
