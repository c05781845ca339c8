//! Text queries, whose replies fill `fields` in order.

use std::io;

use super::example_line::example_line;
use super::fit::fitted;
use super::poll::{Poller, Query, Reply, ReplyLook, or_missing};
use super::split::text_of;
use crate::instrument::layout::FieldLayout;
use crate::instrument::record::Rejection;
use crate::instrument::transport::Transport;
use crate::log::line::{FieldValue, Pattern, SentField, are_mostly_numbers, tokens};

pub struct TextQueries {
    queries: Vec<Query>,
    /// By field: whether a channel takes it.
    is_channel: Vec<bool>,
    /// Where replies name their values, the fields' names.
    names: Option<Vec<String>>,
    /// How many values each reply has, once that is known.
    counts: Option<Vec<usize>>,
}

impl TextQueries {
    pub fn new(
        commands: &[String],
        pattern: Option<&Pattern>,
        layout: &FieldLayout,
        marker: Option<&Query>,
    ) -> Self {
        let is_channel: Vec<_> =
            (0..layout.names.len()).map(|at| layout.channels.contains(&Some(at))).collect();
        let names = pattern.filter(|pattern| pattern.names_fields).map(|_| layout.names.clone());
        let counts = match commands.len() {
            _ if names.is_some() => None,
            1 => Some(vec![is_channel.len()]),
            count => (count == is_channel.len()).then(|| vec![1; count]),
        };
        let query = |(index, command): (usize, &String)| {
            let pattern = pattern.cloned();
            let places =
                counts.as_ref().map(|counts| is_channel[index..][..counts[index]].to_vec());
            let read =
                move |line: &[u8]| read_reply(&text_of(line)?, pattern.as_ref(), places.as_deref());
            Query::new(command.as_bytes(), 0, ReplyLook::Text, read).with_marker(marker)
        };
        Self {
            queries: commands.iter().enumerate().map(query).collect(),
            is_channel,
            names,
            counts,
        }
    }

    /// One value for each field, if any reply could be used.
    pub async fn scan(
        &mut self,
        poller: &mut Poller<'_, impl Transport>,
    ) -> io::Result<Option<Reply>> {
        let mut replies = Vec::new();
        for query in &self.queries {
            replies.push(poller.ask(query).await?);
        }
        if replies.iter().all(Option::is_none) {
            return Ok(None);
        }
        Ok(self.assemble(replies).unwrap_or_else(|why| {
            poller.reporter.rejected("in the replies together".into(), why.clone());
            poller.refusal = Some(why);
            None
        }))
    }

    fn assemble(&mut self, replies: Vec<Option<Reply>>) -> Result<Option<Reply>, Rejection> {
        if let Some(names) = &self.names {
            return by_name(names, replies.into_iter().flatten().flatten().collect()).map(Some);
        }
        if self.counts.is_none() {
            // Until every query has been answered, it is not known which fields are whose.
            let Some(whole) = replies.iter().map(Option::as_ref).collect::<Option<Vec<_>>>() else {
                return Ok(None);
            };
            self.counts = Some(self.count(&whole)?);
        }
        let mut fields = Vec::new();
        for (reply, &count) in replies.into_iter().zip(self.counts.iter().flatten()) {
            let values = or_missing(reply, count).into_iter().map(|field| field.value).collect();
            let first = fields.len();
            fields.extend(
                fitted(values, count, |at| self.is_channel[first + at])?
                    .into_iter()
                    .map(SentField::from),
            );
        }
        Ok(Some(fields))
    }

    /// How `replies` share the fields: as they stand, by their numbers alone, or equally.
    fn count(&self, replies: &[&Reply]) -> Result<Vec<usize>, Rejection> {
        let expected = self.is_channel.len();
        let numbers =
            |reply: &&Reply| reply.iter().filter_map(|field| field.value.number()).count();
        let whole: Vec<_> = replies.iter().map(|reply| reply.len()).collect();
        let (found, numbers): (usize, Vec<_>) =
            (whole.iter().sum(), replies.iter().map(numbers).collect());
        let equal = numbers
            .iter()
            .all(|&count| count == numbers[0])
            .then(|| vec![expected / replies.len(); replies.len()]);
        let mut ways = [Some(whole), Some(numbers), equal].into_iter().flatten();
        ways.find(|counts| counts.iter().sum::<usize>() == expected)
            .ok_or(Rejection::Count { found, expected })
    }
}

/// `places` say which of the reply's values a channel takes, if their number is known.
fn read_reply(
    line: &str,
    pattern: Option<&Pattern>,
    places: Option<&[bool]>,
) -> Result<Reply, Rejection> {
    let fields = pattern.map_or_else(
        || Ok(tokens(line)),
        |pattern| pattern.fields(line).ok_or(Rejection::NoMatch),
    )?;
    let values: Vec<_> = fields.iter().map(|field| field.value.clone()).collect();
    // An error message, such as `-08 INVALID COMMAND`, begins with a number too.
    if !are_mostly_numbers(&values) {
        return Err(Rejection::Unreadable);
    }
    let Some(places) = places else {
        return Ok(fields);
    };
    let values = fitted(values, places.len(), |at| places[at])?;
    let is_damaged =
        |(value, &is_channel): (&FieldValue, &bool)| is_channel && value.number().is_none();
    if values.iter().zip(places).any(is_damaged) {
        return Err(Rejection::Damaged);
    }
    Ok(values.into_iter().map(SentField::from).collect())
}

fn by_name(names: &[String], sent: Reply) -> Result<Reply, Rejection> {
    let field = |name: &String| {
        let mut own = sent.iter().filter(|field| field.name.as_ref() == Some(name));
        match (own.next(), own.next()) {
            (Some(_), Some(_)) => Err(Rejection::Repeated(name.clone())),
            (field, _) => Ok(field.cloned().unwrap_or(f64::NAN.into())),
        }
    };
    names.iter().map(field).collect()
}

/// What a simulated instrument answers to query `index` of `count`: its share of the `values`.
pub fn simulated_reply(
    (index, count): (usize, usize),
    pattern: Option<&Pattern>,
    (names, values): (&[String], &[f64]),
    plain: impl Fn(&[f64]) -> String,
) -> String {
    let share = &values[index * values.len() / count..(index + 1) * values.len() / count];
    let Some(pattern) = pattern else {
        return plain(share);
    };
    let mut in_order = share.iter();
    let line = example_line(pattern, index, |name| {
        let value = match name {
            Some(name) => names.iter().position(|other| other == name).map(|at| &values[at]),
            None => in_order.next(),
        };
        value.copied().unwrap_or(f64::NAN)
    });
    line + "\r\n"
}
