//! SCPI: commands that set an instrument up, and queries that it answers with numbers.

use std::io;

use super::keys::{poll_commands, texts, with_line_end};
use super::poll::{Poller, Query, Reply, ReplyLook};
use super::replies::{TextQueries, simulated_reply};
use super::split::text_of;
use crate::base::error::Result;
use crate::base::keys::{Table, keys};
use crate::base::text::quoted;
use crate::instrument::layout::FieldLayout;
use crate::instrument::live::FeedEvent;
use crate::instrument::record::Rejection;
use crate::instrument::transport::Transport;
use crate::log::line::{FieldValue, Pattern};

keys! { pub mod key in "":
    SETUP "setup": List(&Text) => "the commands that are sent on connecting";
}

const NEXT_ERROR: &str = "SYST:ERR?";
/// No instrument's queue holds more errors.
const MOST_ERRORS: usize = 32;

#[derive(Clone, Debug)]
pub struct Scpi {
    pub setup: Vec<String>,
    pub queries: Vec<String>,
    pub pattern: Option<Pattern>,
}

impl Scpi {
    pub fn read(table: &Table, fields: &[String]) -> Result<Self> {
        let setup = table.optional(key::SETUP, texts)?.unwrap_or_default();
        let queries = Some(poll_commands(table)?).filter(|queries| !queries.is_empty());
        Ok(Self {
            setup: setup.iter().map(|command| with_line_end(command)).collect(),
            queries: queries.unwrap_or_else(|| vec![with_line_end("READ?")]),
            pattern: Pattern::read(table, fields)?,
        })
    }

    /// Asks for the oldest error. The reply is its text, or empty if there is none.
    pub fn error_query(&self) -> Query {
        let end = self.queries[0].trim_start_matches(|c| !"\r\n".contains(c));
        Query::new(format!("{NEXT_ERROR}{end}"), 0, ReplyLook::Marker, |line| {
            let line = text_of(line)?;
            let (code, words) = line.trim().split_once([',', ' ']).ok_or(Rejection::Mismatch)?;
            let is_message = words.trim_start().starts_with('"')
                || words
                    .split(' ')
                    .any(|word| word.len() > 3 && word.chars().all(char::is_alphabetic));
            match code.parse::<i32>().ok().filter(|_| is_message).ok_or(Rejection::Mismatch)? {
                0 => Ok(Vec::new()),
                _ => Ok(vec![FieldValue::Text(line.trim().into()).into()]),
            }
        })
    }

    /// What a simulated instrument answers to `command`.
    pub fn answer(&self, command: &str, names: &[String], values: &[f64]) -> Option<String> {
        let asked =
            self.queries.iter().position(|query| query.trim_end().eq_ignore_ascii_case(command));
        match (asked, command.to_ascii_uppercase().as_str()) {
            (Some(index), _) => Some(simulated_reply(
                (index, self.queries.len()),
                self.pattern.as_ref(),
                (names, values),
                scpi_line,
            )),
            (_, "*IDN?") => Some("hxrig,simulated rig,0,1\r\n".into()),
            (_, NEXT_ERROR) => Some("+0,\"No error\"\r\n".into()),
            _ => command.contains('?').then(|| "1\r\n".into()),
        }
    }
}

/// Empties the instrument's queue of errors, and gives them. None if it does not answer.
pub async fn errors(
    poller: &mut Poller<'_, impl Transport>,
    query: &Query,
) -> io::Result<Option<Vec<String>>> {
    let mut errors = Vec::new();
    while errors.len() < MOST_ERRORS {
        let Some(reply) = poller.ask(query).await? else {
            return Ok(Some(errors).filter(|errors| !errors.is_empty()));
        };
        poller.memory.answers_markers = true;
        match reply.into_iter().next().map(|field| field.value) {
            Some(FieldValue::Text(error)) => errors.push(error),
            _ => break,
        }
    }
    errors.dedup();
    Ok(Some(errors))
}

pub struct ScpiScanner {
    setup: Vec<String>,
    queries: TextQueries,
    error_query: Query,
    is_set_up: bool,
    /// Whether a scan has worked since the set-up. If none has, setting up again would not help.
    has_scanned: bool,
    /// Replies lost since the set-up or the last good scan.
    lost: usize,
    alarms: Vec<String>,
}

impl ScpiScanner {
    pub fn new(scpi: &Scpi, layout: &FieldLayout) -> Self {
        let error_query = scpi.error_query();
        let commands = if layout.names.is_empty() { &[][..] } else { &scpi.queries };
        Self {
            setup: scpi.setup.clone(),
            queries: TextQueries::new(commands, scpi.pattern.as_ref(), layout, Some(&error_query)),
            error_query,
            is_set_up: false,
            has_scanned: false,
            lost: 0,
            alarms: Vec::new(),
        }
    }

    /// The instrument may have been switched off and on.
    pub fn forget_setup(&mut self) {
        self.is_set_up = false;
    }

    /// As [`errors`].
    pub async fn errors(
        &self,
        poller: &mut Poller<'_, impl Transport>,
    ) -> io::Result<Option<Vec<String>>> {
        errors(poller, &self.error_query).await
    }

    /// Sets the instrument up if it needs that, and says whether it did.
    pub async fn prepare(&mut self, poller: &mut Poller<'_, impl Transport>) -> io::Result<bool> {
        if self.is_set_up {
            return Ok(false);
        }
        let earlier = errors(poller, &self.error_query).await?;
        for error in earlier.iter().flatten() {
            poller.reporter.tell(FeedEvent::Warning(format!(
                "the instrument had this error from before: {error}"
            )));
        }
        let mut alarms = Vec::new();
        for command in &self.setup {
            if command.contains('?') {
                poller
                    .ask(
                        &Query::new(command.as_bytes(), 0, ReplyLook::Text, any_line)
                            .with_marker(Some(&self.error_query)),
                    )
                    .await?;
            } else {
                poller.send(command.as_bytes()).await?;
            }
            if earlier.is_some() {
                let errors = errors(poller, &self.error_query).await?.unwrap_or_default();
                alarms.extend(errors.iter().map(|error| {
                    format!(
                        "the instrument refused {} in `setup`: {error}",
                        quoted(command.trim_end())
                    )
                }));
            }
        }
        for over in std::mem::replace(&mut self.alarms, alarms) {
            poller.reporter.tell(FeedEvent::AlarmOver(over));
        }
        self.alarms.iter().for_each(|alarm| poller.reporter.tell(FeedEvent::Alarm(alarm.clone())));
        poller.memory.take_lost();
        (self.is_set_up, self.has_scanned, self.lost) = (true, false, 0);
        Ok(true)
    }

    pub async fn scan(
        &mut self,
        poller: &mut Poller<'_, impl Transport>,
    ) -> io::Result<Option<Reply>> {
        let was_off = !poller.memory.bus.is_answering(0);
        let reply = self.queries.scan(poller).await?;
        let is_miscounted = matches!(poller.refusal, Some(Rejection::Count { .. }));
        self.lost += poller.memory.take_lost();
        // An instrument that has lost its set-up may answer with numbers that mean something else.
        let may_have_restarted = if self.has_scanned {
            self.lost > 0 || is_miscounted
        } else {
            was_off && self.lost > 1
        };
        if may_have_restarted && !self.setup.is_empty() {
            self.is_set_up = false;
            return Ok(None);
        }
        if !was_off || reply.is_some() {
            self.lost = 0;
        }
        self.has_scanned |= reply.is_some();
        Ok(reply)
    }
}

fn any_line(line: &[u8]) -> Result<Reply, Rejection> {
    Ok(vec![FieldValue::Text(text_of(line)?.into()).into()])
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
