//! One try at a write: what is sent, and what the answers show.

use std::io;
use std::time::Duration;

use super::description::{Output, OutputCommand};
use super::order::{Attempt, OrderKind, WriteOrder};
use super::switchboard::Switchboard;
use super::text::TextCommand;
use crate::base::text::{plain, quoted};
use crate::instrument::live::FeedEvent;
use crate::instrument::protocol::Scanner;
use crate::instrument::protocol::answer::{count_of_numbers, is_busy, is_readings, is_refusal};
use crate::instrument::protocol::modbus::{ModbusScanner, OutputRegister};
use crate::instrument::protocol::poll::{Poller, Query, Reply, ReplyLook};
use crate::instrument::protocol::split::text_of;
use crate::instrument::record::Rejection;
use crate::instrument::transport::Transport;

/// No answer to a write is waited for longer, whatever the instrument's `timeout`.
pub const LONGEST_ANSWER: Duration = Duration::from_secs(5);

pub enum WriteOutcome {
    Settled(Attempt),
    /// The rig file gives no way to confirm it. The instrument may have answered all the same.
    Unconfirmed(Option<String>),
}

pub struct WriteTry<'a, 'p, T> {
    pub board: &'a Switchboard,
    pub order: WriteOrder,
    pub poller: &'a mut Poller<'p, T>,
    /// Whether the instrument sends lines without being asked, which are then no answers.
    pub is_unprompted: bool,
    /// A line of so many numbers is a late line of readings, and no read-back.
    pub readings: Option<usize>,
}

impl<'a, T: Transport> WriteTry<'a, '_, T> {
    fn output(&self) -> &'a Output {
        &self.board.outputs[self.order.output]
    }

    /// A check that only reads is frequent, so only its failure is recorded.
    fn only_reads(&self) -> bool {
        self.order.kind == OrderKind::Check && self.output().reads_back()
    }

    fn tell(&self, what: &str) {
        if !self.only_reads() {
            self.poller.reporter.tell(FeedEvent::Write(self.board.record_of(self.order, what)));
        }
    }

    /// Whether the answers would be known for this order's, and not be given to earlier requests.
    pub fn is_line_clear(&mut self, scanner: &mut Scanner) -> bool {
        let queries = match (&self.output().command, scanner) {
            (OutputCommand::Text(command), _) => [
                self.reply_query(command).filter(|_| !self.only_reads()),
                self.read_back_query(command),
            ],
            // The reply to a write shows that all earlier ones have come or are lost.
            (OutputCommand::Modbus(register), Scanner::Modbus(modbus)) => {
                [self.only_reads().then(|| modbus.read_back_query(register)), None]
            }
            _ => [None, None],
        };
        let is_urgent = self.order.kind == OrderKind::Safe;
        (is_urgent || !self.poller.is_owed_a_line())
            && queries.iter().flatten().all(|query| self.poller.is_clear_for(query, is_urgent))
    }

    pub async fn carry_out(mut self, scanner: &mut Scanner) -> io::Result<WriteOutcome> {
        match (&self.output().command, scanner) {
            (OutputCommand::Modbus(register), Scanner::Modbus(modbus)) => {
                self.write_register(register, modbus).await.map(WriteOutcome::Settled)
            }
            (OutputCommand::Text(command), scanner) => self.write_text(command, scanner).await,
            _ => Ok(WriteOutcome::Settled(Attempt::Refused(
                "the instrument does not speak Modbus".into(),
            ))),
        }
    }

    /// `query` as one of this order's.
    fn own(&self, query: Query) -> Query {
        Query { order: Some(self.order.id), ..query }
    }

    async fn write_register(
        &mut self,
        register: &OutputRegister,
        modbus: &mut ModbusScanner,
    ) -> io::Result<Attempt> {
        let failure = |why: Rejection| match why {
            Rejection::Busy | Rejection::Unreachable | Rejection::Damaged => {
                Attempt::Deferred(why.to_string())
            }
            _ => Attempt::Refused(why.to_string()),
        };
        if !self.only_reads() {
            match self.send_register(register, modbus).await? {
                None => return Ok(Attempt::unanswered()),
                Some(Err(why)) => return Ok(failure(why)),
                Some(Ok(_)) if !register.reads_back => return Ok(Attempt::Confirmed),
                Some(Ok(_)) => {}
            }
        }
        let query = self.own(modbus.read_back_query(register));
        Ok(match self.poller.insist(&query, LONGEST_ANSWER).await? {
            None => Attempt::unanswered(),
            Some(Ok(reply)) => self.compare(&reply),
            Some(Err(why)) => failure(why),
        })
    }

    /// A device that lacks one of the two functions for writing is tried with the other.
    async fn send_register(
        &mut self,
        register: &OutputRegister,
        modbus: &mut ModbusScanner,
    ) -> io::Result<Option<Result<Reply, Rejection>>> {
        let (address, device) = register.place();
        self.tell(&format!("sent to address {address} of device {device}"));
        let mut answer = None;
        for _ in 0..2 {
            let query = self.own(modbus.write_query(register, self.order.value));
            answer = self.poller.insist(&query, LONGEST_ANSWER).await?;
            match answer {
                Some(Err(Rejection::NoSuchFunction)) => modbus.change_function(register),
                _ => break,
            }
        }
        if let Some(Ok(_)) = answer {
            self.tell("answered, and taken");
        }
        Ok(answer)
    }

    /// What the `reply` to a read-back shows.
    fn compare(&self, reply: &Reply) -> Attempt {
        let output = self.output();
        let read = reply.first().and_then(|field| field.value.number()).unwrap_or(f64::NAN);
        if output.agrees(read, self.order.value) {
            self.tell(&format!("read back {}", output.shown(read)));
            return Attempt::Confirmed;
        }
        let (off, near) =
            ((read - self.order.value).abs(), 0.02 * (output.range[1] - output.range[0]));
        let help = match off < near {
            true => format!(
                " (if the instrument rounds, give a `read_back_tolerance` above {})",
                plain(off, 2)
            ),
            false => String::new(),
        };
        let read =
            if read.is_nan() { quoted(&self.poller.latest_reply) } else { output.shown(read) };
        Attempt::Refused(format!("it reads back another value, {read}{help}"))
    }

    fn reply_query(&self, command: &TextCommand) -> Option<Query> {
        let (own, value, is_unprompted) = (command.clone(), self.order.value, self.is_unprompted);
        command.reply(value)?;
        let read = move |line: &[u8]| match text_of(line)? {
            line if own.is_reply(&line, value) => Ok(Vec::new()),
            // A line that may be readings is left to be read.
            line if is_readings(&line)
                || is_unprompted && count_of_numbers(&line) > 0 && !is_refusal(&line) =>
            {
                Err(Rejection::Mismatch)
            }
            line => Err(Rejection::Refused(line.into())),
        };
        Some(self.own(Query::new(command.command(value), 0, ReplyLook::Answer, read)))
    }

    fn read_back_query(&self, command: &TextCommand) -> Option<Query> {
        let (own, range, is_unprompted) =
            (command.clone(), self.output().range, self.is_unprompted);
        let readings = self.readings;
        let read = move |line: &[u8]| match text_of(line)? {
            line if is_unprompted && count_of_numbers(&line) > 1 => Err(Rejection::Mismatch),
            line if is_refusal(&line) => Err(Rejection::Refused(line.into())),
            line if readings == Some(count_of_numbers(&line)) => Err(Rejection::Mismatch),
            line => Ok(vec![own.read_value(&line, range).ok_or(Rejection::Mismatch)?.into()]),
        };
        Some(self.own(Query::new(command.read_back.as_deref()?, 0, ReplyLook::Text, read)))
    }

    /// Sends a line, and gives the answer that counts.
    async fn ask(&mut self, query: &Query) -> io::Result<Option<Result<Reply, Rejection>>> {
        self.tell(&format!("sent {}", self.poller.shown(&query.bytes)));
        let Some(first) = self.poller.insist(query, LONGEST_ANSWER).await? else { return Ok(None) };
        // A number that comes unasked could pass for a second read-back.
        let may_be_a_reading = self.is_unprompted && query.look == ReplyLook::Text;
        let last = if may_be_a_reading { None } else { self.poller.last_word(query).await? };
        self.tell(&format!("answered {}", self.poller.latest_reply));
        Ok(last.or(Some(first)))
    }

    fn refusal(&self, sequel: &str) -> Attempt {
        let why = format!("it answered {}{sequel}", quoted(&self.poller.latest_reply));
        if is_busy(&self.poller.latest_reply) {
            Attempt::Deferred(why)
        } else {
            Attempt::Refused(why)
        }
    }

    async fn write_text(
        &mut self,
        command: &TextCommand,
        scanner: &mut Scanner,
    ) -> io::Result<WriteOutcome> {
        let outcome = match self.only_reads() {
            true => WriteOutcome::Unconfirmed(None),
            false => self.send_text(command, scanner).await?,
        };
        let has_failed = matches!(&outcome, WriteOutcome::Settled(own) if own.failure().is_some());
        let Some(query) = self.read_back_query(command).filter(|_| !has_failed) else {
            return Ok(outcome);
        };
        Ok(WriteOutcome::Settled(match self.ask(&query).await? {
            None => Attempt::unanswered(),
            Some(Ok(reply)) => self.compare(&reply),
            Some(Err(_)) => self.refusal(""),
        }))
    }

    async fn send_text(
        &mut self,
        command: &TextCommand,
        scanner: &mut Scanner,
    ) -> io::Result<WriteOutcome> {
        let settled = |attempt| Ok(WriteOutcome::Settled(attempt));
        let outcome = match self.reply_query(command).zip(command.reply(self.order.value)) {
            Some((query, reply)) => match self.ask(&query).await? {
                None => return settled(Attempt::unanswered()),
                Some(Err(_)) => return settled(self.refusal(&format!(", not {}", quoted(reply)))),
                Some(Ok(_)) => WriteOutcome::Settled(Attempt::Confirmed),
            },
            None => {
                let line = command.command(self.order.value);
                self.tell(&format!("sent {}", self.poller.shown(line.as_bytes())));
                let is_read = self.is_unprompted && !self.poller.reporter.is_mute();
                let may_answer: fn(&str) -> bool = if is_read { is_refusal } else { |_| true };
                let answer = self.poller.command(line.as_bytes(), may_answer).await?;
                answer.iter().for_each(|answer| self.tell(&format!("answered {answer}")));
                if answer.as_deref().is_some_and(is_refusal) && self.order.kind != OrderKind::Safe {
                    return settled(self.refusal(" (if that is no refusal, give it as `reply`)"));
                }
                WriteOutcome::Unconfirmed(answer)
            }
        };
        let (Scanner::Scpi(scpi), true) = (scanner, self.poller.memory.answers_markers) else {
            return Ok(outcome);
        };
        match (scpi.errors(self.poller).await?.as_deref(), outcome) {
            (None, _) => settled(Attempt::unanswered()),
            (Some([]), outcome) => {
                self.tell("the instrument reports no error");
                // It would report none either if the command had been lost.
                Ok(if let WriteOutcome::Unconfirmed(None) = outcome {
                    WriteOutcome::Settled(Attempt::Sent)
                } else {
                    outcome
                })
            }
            (Some(errors), _) => {
                settled(Attempt::Refused(format!("it reports {}", errors.join("; "))))
            }
        }
    }
}
