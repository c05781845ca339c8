//! Listening to an instrument that no rig file describes yet.

use std::io;
use std::time::Duration;

use tokio::time::Instant;

use super::acquisition::runtime;
use super::protocol::split::{Splitter, shown, text_of};
use super::transport::serial::LineSettings;
use super::transport::{Connection, Transport, explain_loss, tcp};
use crate::base::error::{Error, Result};
use crate::log::line::{SentField, any_named, heading_names, place_name, readings, tokens};

/// The commonest first.
const BAUD_RATES: [u32; 10] =
    [9600, 115_200, 57_600, 38_400, 19_200, 4800, 2400, 74_880, 230_400, 250_000];
/// An Arduino takes up to 3 s to start.
const FIRST_PATIENCE: Duration = Duration::from_secs(6);
const PATIENCE: Duration = Duration::from_millis(1200);
/// Once lines come, they are gathered for this long, or for longer if they are few.
const LEAST_GATHERING: Duration = Duration::from_secs(3);
const MOST_GATHERING: Duration = Duration::from_secs(12);
const ENOUGH_LINES: usize = 4;
const MOST_LINES: usize = 5000;
/// So many bytes that are not text show the baud rate to be wrong.
const GARBLED_BYTES: usize = 6;

/// What an instrument was heard to send.
#[derive(Debug, Default)]
pub struct Overheard {
    /// None on a network.
    pub baud: Option<u32>,
    /// Whether the lines name their values, so that `fields` is not needed.
    pub is_named: bool,
    pub fields: Vec<OverheardField>,
}

#[derive(Debug)]
pub struct OverheardField {
    /// Empty for a word that is no reading.
    pub name: String,
    pub unit: Option<String>,
    /// Seconds from the first line, and the number.
    pub readings: Vec<(f64, f64)>,
}

#[derive(Default)]
struct Gathered {
    /// Lines of readings, with their times.
    lines: Vec<(f64, Vec<SentField>)>,
    headers: Vec<Vec<String>>,
    /// The latest line that was text, but no readings.
    unread: Option<String>,
    garbled: usize,
}

/// Finds the baud rate of `port`, and listens for a few seconds. Nothing is sent.
pub fn overhear(port: &str) -> Result<Overheard> {
    tcp::check(port)?;
    runtime()?.block_on(async {
        let is_network = tcp::address(port).is_some();
        let open = async |baud| {
            let opened = Connection::open(port, &LineSettings { baud, ..LineSettings::default() }).await;
            opened.map_err(|why| Error::input(format!("{port}: {why}")))
        };
        let lost = |cause| Error::input(format!("{port}: {}", explain_loss(port, &cause)));
        let mut connection = open(BAUD_RATES[0]).await?;
        let (mut unread, mut is_garbled) = (None, false);
        for (index, &baud) in BAUD_RATES.iter().enumerate().take(if is_network { 1 } else { usize::MAX }) {
            if index > 0 && connection.set_baud(baud).is_err() {
                continue;
            }
            let patience = if index == 0 || is_garbled { FIRST_PATIENCE } else { PATIENCE };
            let mut heard = gather(&mut connection, patience).await.map_err(lost)?;
            if heard.lines.len() >= 2 {
                if index > 0 && !heard.is_named() && heard.headers.is_empty() {
                    // A header may be printed only after a reset.
                    drop(connection);
                    heard.headers = gather(&mut open(baud).await?, FIRST_PATIENCE).await.map_err(lost)?.headers;
                }
                return Ok(Overheard { baud: (!is_network).then_some(baud), ..heard.tabulated() });
            }
            is_garbled |= heard.garbled > 0;
            unread = unread.or(heard.unread.filter(|_| heard.garbled == 0));
        }
        Err(match (unread, is_garbled) {
            (Some(line), _) => Error::nothing(format!("{port} sends text with no readings that hxrig can find, such as: {line}"))
                .help("describe its lines with `pattern` in [serial]; `hxrig init --template bronkhorst` shows one"),
            (None, true) => Error::nothing(format!("what {port} sends is not text at any usual baud rate"))
                .help("look up its baud rate, parity and protocol, and start from `hxrig init --template lines`"),
            (None, false) => Error::nothing(format!("{port} sent nothing"))
                .help("check that it is switched on. If it speaks only when asked, start from `hxrig init --template scpi`, `modbus`, `dcon` or `julabo`"),
        })
    })
}

async fn gather(connection: &mut Connection, patience: Duration) -> io::Result<Gathered> {
    let (start, mut splitter, mut heard) =
        (Instant::now(), Splitter::default(), Gathered::default());
    let (mut first_line, mut is_first) = (None, true);
    while heard.lines.len() < MOST_LINES
        && (heard.garbled < GARBLED_BYTES
            || !heard.lines.is_empty()
            || start.elapsed() < PATIENCE / 2)
    {
        let enough =
            if heard.lines.len() < ENOUGH_LINES { MOST_GATHERING } else { LEAST_GATHERING };
        let deadline = first_line.map_or(start + patience, |first| first + enough);
        let Some(bytes) =
            connection.receive(deadline).await?.filter(|_| Instant::now() <= deadline)
        else {
            break;
        };
        heard.garbled += bytes.iter().filter(|byte| !byte.is_ascii() || **byte == 0).count();
        for line in splitter.feed(bytes) {
            // The start of the first line may be lost.
            let is_whole = !std::mem::take(&mut is_first);
            let Some(text) = text_of(&line).ok().filter(|text| !text.trim().is_empty()) else {
                continue;
            };
            heard.garbled = 0;
            match readings(&text) {
                Some(fields) if is_whole => heard.lines.push((
                    first_line.get_or_insert_with(Instant::now).elapsed().as_secs_f64(),
                    fields,
                )),
                Some(_) => {}
                None => {
                    heard.headers.extend(
                        heading_names(&tokens(&text))
                            .map(|names| names.into_iter().map(String::from).collect()),
                    );
                    heard.unread = Some(shown(&line));
                }
            }
        }
    }
    Ok(heard)
}

impl Gathered {
    fn is_named(&self) -> bool {
        2 * self.lines.iter().filter(|(_, fields)| any_named(fields)).count() > self.lines.len()
    }

    fn tabulated(self) -> Overheard {
        let is_named = self.is_named();
        let lines_of =
            |count: usize| self.lines.iter().filter(|(_, fields)| fields.len() == count).count();
        let usual = self
            .lines
            .iter()
            .take(50)
            .map(|(_, fields)| fields.len())
            .max_by_key(|&count| lines_of(count));
        let header = self.headers.iter().rfind(|names| !is_named && Some(names.len()) == usual);
        let mut all: Vec<OverheardField> = Vec::new();
        for (time, fields) in
            self.lines.iter().filter(|(_, fields)| is_named || Some(fields.len()) == usual)
        {
            for (at, SentField { name, value }) in fields.iter().enumerate() {
                let own = name.as_ref().filter(|_| is_named).or(header.map(|names| &names[at]));
                let name = own.cloned().unwrap_or_else(|| place_name(at));
                let known = if is_named {
                    all.iter().position(|field| field.name == name)
                } else {
                    (at < all.len()).then_some(at)
                };
                let index = known.unwrap_or(all.len());
                if known.is_none() {
                    all.push(OverheardField {
                        name,
                        unit: value.unit().map(String::from),
                        readings: Vec::new(),
                    });
                }
                all[index].readings.extend(value.number().map(|number| (*time, number)));
            }
        }
        // A name that came only once, while others came often, is part of a banner.
        let most = all.iter().map(|field| field.readings.len()).max().unwrap_or(0);
        all.retain(|field| !is_named || field.readings.len() > usize::from(most > 2));
        all.iter_mut()
            .filter(|field| field.readings.is_empty())
            .for_each(|field| field.name.clear());
        Overheard { baud: None, is_named, fields: all }
    }
}

impl OverheardField {
    /// The unit in which it counts, if it rises as a clock does.
    pub fn clock_unit(&self) -> Option<&'static str> {
        let (first, last) = (self.readings.first()?, self.readings.last()?);
        let rate = (last.1 - first.1) / (last.0 - first.0);
        let rises = self.readings.len() > 2 && self.readings.is_sorted_by(|a, b| a.1 <= b.1);
        let units = [("s", 1.0), ("ms", 1e3), ("us", 1e6)];
        let unit =
            units.into_iter().find(|(_, counts)| rises && (0.75..1.33).contains(&(rate / counts)));
        // A temperature too may rise by one unit a second.
        let is_timely = crate::log::words(&self.name).iter().any(|word| {
            ["t", "time", "s", "sec", "seconds", "elapsed", "uptime"].contains(&word.as_str())
        });
        unit.filter(|(_, counts)| *counts > 1.0 || is_timely).map(|(unit, _)| unit)
    }
}
