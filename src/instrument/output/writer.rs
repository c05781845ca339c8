//! One link's writes, and how it knows that each was taken.

use std::io;
use std::sync::Arc;
use std::time::Duration;

use tokio::time::Instant;

use super::description::OutputCommand;
use super::switchboard::{Attempt, Switchboard, WriteOrder};
use super::text::TextCommand;
use crate::base::text::quoted;
use crate::instrument::config::Instrument;
use crate::instrument::live::FeedEvent;
use crate::instrument::protocol::Scanner;
use crate::instrument::protocol::modbus::{ModbusScanner, OutputRegister};
use crate::instrument::protocol::poll::{Poller, Query, ReplyLook};
use crate::instrument::protocol::split::text_of;
use crate::instrument::record::Rejection;
use crate::instrument::transport::Transport;
use crate::log::line::tokens;

/// No answer to a write is waited for longer, whatever the instrument's `timeout`.
const LONGEST_ANSWER: Duration = Duration::from_secs(5);
/// How long to listen after a command that should get no answer, so that none is taken for a reading.
const STRAY_ANSWER: Duration = Duration::from_millis(150);
/// No sign of life is waited for longer.
const LONGEST_PATIENCE: Duration = Duration::from_secs(10);

/// What an instrument made of a write.
enum WriteOutcome {
    Confirmed,
    /// Such a command gets no answer.
    Sent,
    /// It must be sent in another form.
    Again,
    Refused(String),
    Unanswered,
}

/// A safe value that has been sent and not answered.
struct UnconfirmedWrite {
    output: usize,
    sent: Instant,
    /// Whether the instrument had just been heard.
    was_alive: bool,
}

pub struct Writer {
    pub board: Arc<Switchboard>,
    link: usize,
    is_network: bool,
    /// Whether it sends lines without being asked, which are then no answers.
    is_unprompted: bool,
    interval: Duration,
    /// On this connection.
    unconfirmed: Vec<UnconfirmedWrite>,
    /// Whether the Modbus device has refused to write a single register.
    writes_blocks: bool,
    has_sought_echo: bool,
}

impl Writer {
    pub fn new(
        board: Arc<Switchboard>,
        link: usize,
        instrument: &Instrument,
        is_network: bool,
    ) -> Self {
        Self {
            board,
            link,
            is_network,
            is_unprompted: instrument.protocol.stream().is_some_and(|own| own.polls.is_empty()),
            interval: instrument.interval,
            unconfirmed: Vec::new(),
            writes_blocks: false,
            has_sought_echo: false,
        }
    }

    /// The port has been opened, or is down because of this `trouble`.
    pub fn set_trouble(&mut self, trouble: Option<String>) {
        self.unconfirmed.clear();
        // Once a link has failed while the outputs are made safe, no other waits for it again.
        if trouble.is_some() || !self.board.is_latched() {
            self.board.set_trouble(self.link, trouble);
        }
    }

    /// Writes one set-point, if one is due and the instrument is there. One at a time, so that the
    /// readings that the trips need go on between them.
    pub async fn serve_set_point(
        &mut self,
        poller: &mut Poller<'_, impl Transport>,
        scanner: &mut Scanner,
    ) -> io::Result<()> {
        if poller.reporter.is_ready()
            && let Some(order) = self.take_order(false, poller, scanner).await?
        {
            let attempt = self.write(order, poller, scanner, false).await?;
            self.report(order, attempt, poller);
        }
        Ok(())
    }

    /// Writes the safe values that are due. One that gets no answer is checked by a sign of life,
    /// if the instrument may be read.
    pub async fn serve_safe(
        &mut self,
        poller: &mut Poller<'_, impl Transport>,
        scanner: &mut Scanner,
        may_read: bool,
    ) -> io::Result<()> {
        let mut is_unanswered = false;
        let mut tried = Vec::new();
        while let Some(order) = self.take_order(true, poller, scanner).await? {
            // A connection can look open when the instrument has been switched off and on.
            if is_unanswered && self.is_network && tried.contains(&order) {
                break;
            }
            tried.push(order);
            let attempt = match self.unconfirmed.iter().position(|own| own.output == order.output) {
                Some(place) => {
                    let write = self.unconfirmed.remove(place);
                    self.confirm(write, poller, scanner).await?
                }
                None => self.write(order, poller, scanner, may_read).await?,
            };
            is_unanswered = matches!(attempt, Attempt::Unanswered | Attempt::Unheard);
            self.report(order, attempt, poller);
        }
        if is_unanswered && self.is_network { Err(io::ErrorKind::TimedOut.into()) } else { Ok(()) }
    }

    /// The next order, if it is of this kind, once the line is clear for it.
    async fn take_order(
        &mut self,
        is_safe: bool,
        poller: &mut Poller<'_, impl Transport>,
        scanner: &mut Scanner,
    ) -> io::Result<Option<WriteOrder>> {
        let next = |own: &Self| own.board.next(own.link).filter(|order| order.is_safe == is_safe);
        if next(self).is_none() {
            return Ok(None);
        }
        self.clear_the_line(poller, scanner).await?;
        // A trip may have come meanwhile.
        Ok(next(self))
    }

    fn report(&self, order: WriteOrder, attempt: Attempt, poller: &Poller<'_, impl Transport>) {
        if let Some(why) = attempt.failure() {
            self.tell(order, &format!("FAILED: {why}"), poller);
        }
        self.board.report(order, attempt);
    }

    /// Waits until nothing that comes can be mistaken for the answer to a write.
    async fn clear_the_line(
        &mut self,
        poller: &mut Poller<'_, impl Transport>,
        scanner: &mut Scanner,
    ) -> io::Result<()> {
        poller.await_prompted_line(LONGEST_ANSWER).await?;
        // The answer to a Modbus write repeats it, as an echo does. A read shows whether there is one.
        let output = self.board.next(self.link).map(|order| &self.board.outputs[order.output]);
        if let (Scanner::Modbus(modbus), Some(OutputCommand::Modbus(register))) =
            (scanner, output.map(|output| &output.command))
            && modbus.may_echo(poller.memory.echoes)
            && !std::mem::replace(&mut self.has_sought_echo, true)
        {
            drop(poller.insist(&modbus.read_back_query(register), LONGEST_ANSWER).await?);
        }
        poller.wait_until_ready().await
    }

    fn tell(&self, order: WriteOrder, what: &str, poller: &Poller<'_, impl Transport>) {
        poller.reporter.tell(FeedEvent::Write(self.board.record_of(order, what)));
    }

    async fn write(
        &mut self,
        order: WriteOrder,
        poller: &mut Poller<'_, impl Transport>,
        scanner: &mut Scanner,
        may_read: bool,
    ) -> io::Result<Attempt> {
        let (board, sent) = (self.board.clone(), poller.now());
        let patience = self.patience(poller);
        let was_alive =
            poller.heard.is_some_and(|heard| sent - heard <= patience.max(2 * self.interval));
        let outcome = match (&board.outputs[order.output].command, scanner) {
            (OutputCommand::Modbus(register), Scanner::Modbus(modbus)) => {
                self.write_register(order, register, poller, modbus).await?
            }
            (OutputCommand::Text(command), scanner) => {
                self.write_text(order, command, poller, scanner).await?
            }
            _ => WriteOutcome::Refused("the instrument does not speak Modbus".into()),
        };
        let is_too_slow = patience > LONGEST_PATIENCE && poller.reporter.is_ready();
        let can_be_heard = may_read && !poller.reporter.is_mute() && !is_too_slow;
        Ok(match outcome {
            WriteOutcome::Sent if order.is_safe && can_be_heard => {
                let sent = poller.now();
                self.unconfirmed.push(UnconfirmedWrite { output: order.output, sent, was_alive });
                Attempt::Unfinished
            }
            WriteOutcome::Confirmed | WriteOutcome::Sent => Attempt::Written,
            WriteOutcome::Again => Attempt::Unfinished,
            WriteOutcome::Refused(why) => Attempt::Refused(why),
            WriteOutcome::Unanswered => Attempt::Unanswered,
        })
    }

    /// How long an instrument that is alive may go unheard.
    fn patience(&self, poller: &Poller<'_, impl Transport>) -> Duration {
        let (_, pace) = poller.reporter.silence();
        let own = pace.filter(|_| self.is_unprompted).map_or(Duration::ZERO, |pace| 2 * pace);
        own.max(poller.pacing.timeout.min(LONGEST_ANSWER))
    }

    /// A command that went to a silent instrument may have gone nowhere.
    async fn confirm(
        &mut self,
        write: UnconfirmedWrite,
        poller: &mut Poller<'_, impl Transport>,
        scanner: &mut Scanner,
    ) -> io::Result<Attempt> {
        let deadline = poller.now() + self.patience(poller).min(LONGEST_PATIENCE);
        let is_heard = |heard: Option<Instant>| heard.is_some_and(|heard| heard > write.sent);
        while !is_heard(poller.heard) && poller.now() < deadline {
            scanner.scan(poller).await?;
            poller.await_prompted_line(LONGEST_ANSWER).await?;
            poller.idle_until(poller.now() + Duration::from_millis(20)).await?;
        }
        Ok(match (is_heard(poller.heard), write.was_alive) {
            (true, true) => Attempt::Written,
            (true, false) => Attempt::Unfinished,
            (false, _) => Attempt::Unheard,
        })
    }

    /// Sends `query`, and logs it and its answer.
    async fn exchange(
        &self,
        order: WriteOrder,
        query: &Query,
        poller: &mut Poller<'_, impl Transport>,
    ) -> io::Result<Option<Result<Vec<f64>, Rejection>>> {
        self.tell(order, &format!("sent {}", poller.shown(&query.bytes)), poller);
        let answer = poller.insist(query, LONGEST_ANSWER).await?;
        if answer.is_some() {
            self.tell(order, &format!("answered {}", poller.latest_reply), poller);
        }
        Ok(answer.map(|answer| {
            answer.map(|reply| reply.iter().filter_map(|field| field.value.number()).collect())
        }))
    }

    async fn write_register(
        &mut self,
        order: WriteOrder,
        register: &OutputRegister,
        poller: &mut Poller<'_, impl Transport>,
        modbus: &mut ModbusScanner,
    ) -> io::Result<WriteOutcome> {
        let query = modbus.write_query(register, order.value, self.writes_blocks);
        match self.exchange(order, &query, poller).await? {
            None => return Ok(WriteOutcome::Unanswered),
            Some(Err(Rejection::NoSuchFunction)) if !self.writes_blocks => {
                self.writes_blocks = true;
                return Ok(WriteOutcome::Again);
            }
            Some(Err(why)) => return Ok(WriteOutcome::Refused(why.to_string())),
            Some(Ok(_)) if !register.reads_back => return Ok(WriteOutcome::Confirmed),
            Some(Ok(_)) => {}
        }
        Ok(match self.exchange(order, &modbus.read_back_query(register), poller).await? {
            None => WriteOutcome::Unanswered,
            Some(Ok(read)) if read == [order.value] => WriteOutcome::Confirmed,
            Some(Ok(_)) => WriteOutcome::Refused("the register reads back another value".into()),
            Some(Err(why)) => WriteOutcome::Refused(why.to_string()),
        })
    }

    async fn write_text(
        &mut self,
        order: WriteOrder,
        command: &TextCommand,
        poller: &mut Poller<'_, impl Transport>,
        scanner: &mut Scanner,
    ) -> io::Result<WriteOutcome> {
        let (line, mut outcome) = (command.command(order.value), WriteOutcome::Confirmed);
        if let Some(reply) = command.reply(order.value) {
            let (own, is_unprompted) = (command.clone(), self.is_unprompted);
            let query = Query::new(line, 0, ReplyLook::Answer, move |line| match text_of(line)? {
                line if own.is_reply(&line, order.value) => Ok(Vec::new()),
                // A line that may be readings is left to be read.
                line if is_unprompted && count_of_numbers(&line) > 0 => Err(Rejection::Mismatch),
                line => Err(Rejection::Refused(line.into())),
            });

            match self.exchange(order, &query, poller).await? {
                None => return Ok(WriteOutcome::Unanswered),
                Some(Ok(_)) => {}
                Some(Err(_)) => {
                    let (answer, reply) = (quoted(&poller.latest_reply), quoted(reply));
                    return Ok(WriteOutcome::Refused(format!("it answered {answer}, not {reply}")));
                }
            }
        } else {
            self.tell(order, &format!("sent {}", poller.shown(line.as_bytes())), poller);
            match poller.command(line.as_bytes(), !self.is_unprompted, STRAY_ANSWER).await? {
                Some(answer) => self.tell(order, &format!("answered {answer}"), poller),
                None => outcome = WriteOutcome::Sent,
            }
        }
        if let Scanner::Scpi(scpi) = scanner
            && poller.memory.answers_markers
        {
            let Some(errors) = scpi.errors(poller).await? else {
                return Ok(WriteOutcome::Unanswered);
            };
            if !errors.is_empty() {
                return Ok(WriteOutcome::Refused(format!("it reports {}", errors.join("; "))));
            }
            self.tell(order, "the instrument reports no error", poller);
            outcome = WriteOutcome::Confirmed;
        }
        match &command.read_back {
            Some(query) => self.read_back(order, command, query, poller).await,
            None => Ok(outcome),
        }
    }

    async fn read_back(
        &self,
        order: WriteOrder,
        command: &TextCommand,
        query: &str,
        poller: &mut Poller<'_, impl Transport>,
    ) -> io::Result<WriteOutcome> {
        let (own, is_unprompted) = (command.clone(), self.is_unprompted);
        let query = Query::new(query, 0, ReplyLook::Text, move |line| {
            let line = text_of(line)?;
            match own.reads_back(&line, order.value) {
                _ if is_unprompted && count_of_numbers(&line) > 1 => Err(Rejection::Mismatch),
                Some(true) => Ok(Vec::new()),
                Some(false) => Err(Rejection::Refused(line.into())),
                None => Err(Rejection::Mismatch),
            }
        });
        Ok(match self.exchange(order, &query, poller).await? {
            None => WriteOutcome::Unanswered,
            Some(Ok(_)) => WriteOutcome::Confirmed,
            Some(Err(_)) => WriteOutcome::Refused(format!(
                "`read_back` gave {}, not {}",
                quoted(&poller.latest_reply),
                command.number(order.value)
            )),
        })
    }
}

fn count_of_numbers(line: &str) -> usize {
    tokens(line).iter().filter_map(|field| field.value.number()).count()
}
