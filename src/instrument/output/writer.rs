//! One link's writes: when each may go out, and whether one that nothing confirms can have arrived.

use std::io;
use std::sync::Arc;
use std::time::Duration;

use tokio::time::{Instant, timeout};

use super::description::{Output, OutputCommand};
use super::order::{Attempt, OrderKind, WriteOrder};
use super::switchboard::Switchboard;
use super::write_try::{LONGEST_ANSWER, WriteOutcome, WriteTry};
use crate::base::text::quoted;
use crate::instrument::config::Instrument;
use crate::instrument::live::FeedEvent;
use crate::instrument::protocol::Scanner;
use crate::instrument::protocol::answer::{count_of_numbers, is_assent, is_refusal};
use crate::instrument::protocol::poll::Poller;
use crate::instrument::transport::Transport;

/// No sign of life is waited for longer.
const LONGEST_PATIENCE: Duration = Duration::from_secs(10);
/// How long to listen for a refusal of a safe value that needs no answer.
const LATE_REFUSAL: Duration = Duration::from_millis(500);
/// A connection that is no older shows that the instrument is there.
const NEW_CONNECTION: Duration = Duration::from_secs(2);
/// The longest that another try at a safe value waits for the replies to earlier requests.
const LONGEST_CLEARING: Duration = Duration::from_secs(7);
const BETWEEN_LOOKS: Duration = Duration::from_millis(50);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PortVerdict {
    Keep,
    /// A connection can look open when its cable is out, or the instrument has restarted.
    Reopen,
}

/// The latest try at a safe value.
#[derive(Clone, Copy)]
struct SafeTry {
    sent: Instant,
    /// While a sign of life is awaited: whether the link was known to be alive when it was sent.
    was_alive: Option<bool>,
}

pub struct Writer {
    pub board: Arc<Switchboard>,
    link: usize,
    is_network: bool,
    /// Whether it sends lines without being asked.
    is_unprompted: bool,
    interval: Duration,
    opened: Instant,
    /// By output.
    safe_tries: Vec<Option<SafeTry>>,
    /// By output, how the instrument answered a set-point that needed no answer.
    usual_answers: Vec<Option<String>>,
    /// By output, how many numbers a line of readings has, unless its read-back may have as many.
    readings: Vec<Option<usize>>,
    has_sought_echo: bool,
}

impl Writer {
    pub fn new(
        board: Arc<Switchboard>,
        link: usize,
        instrument: &Instrument,
        is_network: bool,
    ) -> Self {
        let poll = instrument.protocol.stream().and_then(|lines| lines.polls.first());
        let readings = |output: &Output| match &output.command {
            OutputCommand::Text(command)
                if poll.is_some_and(|poll| command.read_back.as_ref() != Some(poll)) =>
            {
                Some(instrument.fields.len()).filter(|&count| count > 1)
            }
            _ => None,
        };
        Self {
            readings: board.outputs.iter().map(readings).collect(),
            link,
            is_network,
            is_unprompted: instrument.protocol.is_unprompted(),
            interval: instrument.interval,
            opened: Instant::now(),
            safe_tries: vec![None; board.outputs.len()],
            usual_answers: vec![None; board.outputs.len()],
            has_sought_echo: false,
            board,
        }
    }

    pub fn open_port(&mut self) {
        self.opened = Instant::now();
        self.safe_tries.iter_mut().flatten().for_each(|own| own.was_alive = None);
        self.board.set_trouble(self.link, None);
    }

    pub fn lose_port(&self, why: String) {
        self.board.set_trouble(self.link, Some(why));
    }

    /// As [`Switchboard::refresh`].
    pub fn refresh(&self) {
        self.board.refresh(self.link);
    }

    fn try_at<'a, 'p, T>(
        &'a self,
        order: WriteOrder,
        poller: &'a mut Poller<'p, T>,
    ) -> WriteTry<'a, 'p, T> {
        // A set-point waits until no line is owed, and so shows what its read-back looks like.
        let readings = self.readings[order.output].filter(|_| order.kind != OrderKind::SetPoint);
        WriteTry { board: &self.board, order, poller, is_unprompted: self.is_unprompted, readings }
    }

    /// Writes or checks one set-point, if one is due and the instrument is there, and says whether
    /// it did. One at a time, so that the readings that the trips need go on between them.
    pub async fn serve_set_point(
        &mut self,
        poller: &mut Poller<'_, impl Transport>,
        scanner: &mut Scanner,
    ) -> io::Result<bool> {
        let due = self.board.next(self.link).filter(|order| order.kind != OrderKind::Safe);
        let Some(order) = due.filter(|_| poller.reporter.is_ready()) else { return Ok(false) };
        self.clear_the_line(order, poller, scanner).await?;
        // A trip may have come meanwhile.
        if self.board.next(self.link) != Some(order)
            || !self.try_at(order, poller).is_line_clear(scanner)
        {
            return Ok(false);
        }
        let sent = poller.now();
        let attempt = match self.try_at(order, poller).carry_out(scanner).await? {
            WriteOutcome::Settled(attempt) => attempt,
            WriteOutcome::Unconfirmed(answer) => {
                // A number that is not the value may be a code for a refusal.
                self.usual_answers[order.output] =
                    answer.filter(|own| !own.contains(char::is_numeric));
                Attempt::Sent
            }
        };
        if attempt == Attempt::Confirmed {
            self.readings[order.output]
                .take_if(|count| *count == count_of_numbers(&poller.latest_reply));
        }
        // Where no readings come, nothing else would show that the connection is half open.
        let is_dead = self.is_network
            && poller.reporter.is_mute()
            && attempt.failure().is_some()
            && poller.heard <= Some(sent);
        self.report(order, attempt, poller);
        if is_dead { Err(io::ErrorKind::TimedOut.into()) } else { Ok(true) }
    }

    /// Writes the safe values that are due. Unless it `may_read`, it asks for no sign of life.
    pub async fn serve_safe(
        &mut self,
        poller: &mut Poller<'_, impl Transport>,
        scanner: &mut Scanner,
        may_read: bool,
    ) -> io::Result<PortVerdict> {
        // Those that the instrument showed no sign of having heard.
        let mut unheard = Vec::new();
        while let Some(order) = self.board.next(self.link) {
            if self.is_network && unheard.contains(&order) {
                break;
            }
            let attempt = match self.safe_tries[order.output] {
                Some(SafeTry { sent, was_alive: Some(was_alive) }) => {
                    self.look_for_life(order, sent, was_alive, poller).await?
                }
                Some(SafeTry { sent, .. })
                    if sent.elapsed() < LONGEST_CLEARING
                        && !self.try_at(order, poller).is_line_clear(scanner) =>
                {
                    poller.idle_until(poller.now() + BETWEEN_LOOKS).await?;
                    Attempt::Unfinished
                }
                _ => self.write_safe(order, poller, scanner, may_read).await?,
            };
            let sent = self.safe_tries[order.output].map(|own| own.sent);
            if attempt == Attempt::unanswered()
                || attempt.failure().is_some() && poller.heard <= sent
            {
                unheard.push(order);
            }
            self.report(order, attempt, poller);
        }
        Ok(if self.is_network && !unheard.is_empty() {
            PortVerdict::Reopen
        } else {
            PortVerdict::Keep
        })
    }

    async fn write_safe(
        &mut self,
        order: WriteOrder,
        poller: &mut Poller<'_, impl Transport>,
        scanner: &mut Scanner,
        may_read: bool,
    ) -> io::Result<Attempt> {
        self.clear_the_line(order, poller, scanner).await?;
        let (sent, patience) = (poller.now(), self.patience(poller));
        let was_alive = match poller.reporter.is_mute() {
            true => !self.is_network || sent - self.opened <= NEW_CONNECTION,
            false => {
                poller.heard.is_some_and(|heard| sent - heard <= patience.max(2 * self.interval))
            }
        };
        self.safe_tries[order.output] = Some(SafeTry { sent, was_alive: None });
        let output = &self.board.outputs[order.output];
        match (self.try_at(order, poller).carry_out(scanner).await?, &output.command) {
            (WriteOutcome::Settled(attempt), _) => return Ok(attempt),
            (WriteOutcome::Unconfirmed(Some(answer)), OutputCommand::Text(command)) => {
                let is_usual = self.usual_answers[order.output]
                    .as_deref()
                    .is_some_and(|usual| usual == answer);
                if is_refusal(&answer)
                    || !is_usual && !is_assent(&answer, &command.number(order.value))
                {
                    return Ok(odd_answer(&answer));
                }
            }
            (WriteOutcome::Unconfirmed(_), _) => {}
        }
        if !may_read || patience > LONGEST_PATIENCE && poller.reporter.is_ready() {
            return Ok(Attempt::Sent);
        }
        self.safe_tries[order.output] = Some(SafeTry { sent, was_alive: Some(was_alive) });
        if poller.heard <= Some(sent) {
            timeout(patience.min(LONGEST_ANSWER), scanner.scan(poller)).await.ok().transpose()?;
        }
        Ok(Attempt::Unfinished)
    }

    /// A command that needs no answer may have gone nowhere, unless the link was alive on both sides of it.
    async fn look_for_life(
        &mut self,
        order: WriteOrder,
        sent: Instant,
        was_alive: bool,
        poller: &mut Poller<'_, impl Transport>,
    ) -> io::Result<Attempt> {
        poller.idle_until(poller.now() + BETWEEN_LOOKS).await?;
        let (waited, is_heard) = (poller.now() - sent, poller.heard > Some(sent));
        let is_mute = poller.reporter.is_mute();
        let attempt = match poller.complaint.as_ref().filter(|(when, _)| *when > sent) {
            Some((_, line)) => odd_answer(line),
            None if waited < LATE_REFUSAL => return Ok(Attempt::Unfinished),
            None if was_alive && (is_heard || is_mute) => Attempt::Sent,
            // It is sent again, now that the instrument is known to be there.
            None if is_heard && !is_mute => Attempt::Unfinished,
            None if is_heard => Attempt::Sent,
            None if is_mute => {
                Attempt::Doubtful("only a new connection can show that it arrived".into())
            }
            None if waited < self.patience(poller).min(LONGEST_PATIENCE) => {
                return Ok(Attempt::Unfinished);
            }
            None => Attempt::Doubtful("the instrument is silent, and may not have heard it".into()),
        };
        self.safe_tries[order.output] = Some(SafeTry { sent, was_alive: None });
        Ok(attempt)
    }

    /// How long an instrument that is alive may go unheard.
    fn patience(&self, poller: &Poller<'_, impl Transport>) -> Duration {
        let (_, pace) = poller.reporter.silence();
        let own = pace.filter(|_| self.is_unprompted).map_or(Duration::ZERO, |pace| 2 * pace);
        own.max(poller.pacing.timeout.min(LONGEST_ANSWER))
    }

    fn report(&self, order: WriteOrder, attempt: Attempt, poller: &Poller<'_, impl Transport>) {
        let said = match (&attempt, order.kind) {
            (Attempt::Refused(why), OrderKind::Check) => {
                let output = &self.board.outputs[order.output];
                let (name, value) = (quoted(&output.name), output.shown(order.value));
                Some(FeedEvent::Warning(format!(
                    "{name} is no longer at {value}, so it is set again: {why}"
                )))
            }
            (Attempt::Doubtful(why), _) => {
                Some(FeedEvent::Write(self.board.record_of(order, &format!("in doubt: {why}"))))
            }
            (_, OrderKind::Check) => None,
            _ => attempt.failure().map(|why| {
                FeedEvent::Write(self.board.record_of(order, &format!("FAILED: {why}")))
            }),
        };
        said.into_iter().for_each(|event| poller.reporter.tell(event));
        self.board.report(order, attempt);
    }

    /// Waits until neither a line of readings nor an echo can be mistaken for the answer to `order`.
    async fn clear_the_line(
        &mut self,
        order: WriteOrder,
        poller: &mut Poller<'_, impl Transport>,
        scanner: &mut Scanner,
    ) -> io::Result<()> {
        poller.await_prompted_line(LONGEST_ANSWER).await?;
        // The answer to a Modbus write repeats it, as an echo does. A read shows whether there is one.
        if let (Scanner::Modbus(modbus), OutputCommand::Modbus(register)) =
            (scanner, &self.board.outputs[order.output].command)
            && modbus.may_echo(poller.memory.echoes)
            && !std::mem::replace(&mut self.has_sought_echo, true)
        {
            drop(poller.insist(&modbus.read_back_query(register), LONGEST_ANSWER).await?);
        }
        poller.wait_until_ready().await
    }
}

fn odd_answer(answer: &str) -> Attempt {
    Attempt::Doubtful(format!("the instrument answered {}", quoted(answer)))
}
