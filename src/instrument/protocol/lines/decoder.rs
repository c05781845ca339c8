//! The `lines` protocol: one sample a line, named by the line itself, by a header or by `fields`.

use std::sync::Arc;

use crate::instrument::protocol::tokens::{Tokens, tokens, value};
use crate::instrument::{FieldLayout, FieldValue, InstrumentRecord, Rejection, Wanted};

/// How many lines in a row must agree before nameless values are taken to have changed in number.
const LINES_TO_AGREE: usize = 3;

/// Reads one instrument's lines. It remembers the header, which a reconnect may not repeat.
#[derive(Debug)]
pub struct Decoder {
    wanted: Wanted,
    /// Of bare values: from `fields`, or the latest header.
    header: Option<Arc<FieldLayout>>,
    /// Of the latest line that did without the header.
    latest: Option<Arc<FieldLayout>>,
    /// A number of nameless values that differs from `latest`, and how often it has come.
    rival: (usize, usize),
}

impl Decoder {
    pub fn new(wanted: Wanted, fields: &[String]) -> Self {
        let header = (!fields.is_empty()).then(|| wanted.layout(fields));
        Self { wanted, header, latest: None, rival: (0, 0) }
    }

    /// The sample in `line`, or `None` if it is a header.
    pub fn decode(&mut self, line: &str) -> Result<Option<InstrumentRecord>, Rejection> {
        let record = match tokens(line)? {
            Tokens::Named { names, values } => InstrumentRecord {
                layout: self.named_layout(&names)?,
                values: values.into_iter().map(value).collect(),
            },
            Tokens::Bare(tokens) if self.adopt_header(&tokens) => return Ok(None),
            Tokens::Bare(tokens) => self.bare(&tokens)?,
        };
        record.is_readable().then_some(Some(record)).ok_or(Rejection::Unreadable)
    }

    /// Learns what it safely can from a line whose start may be lost: a header, never a value.
    pub fn overhear(&mut self, line: &str) {
        if let (None, Ok(Tokens::Bare(tokens))) = (&self.header, tokens(line)) {
            self.adopt_header(&tokens);
        }
    }

    fn adopt_header(&mut self, tokens: &[&str]) -> bool {
        let names = tokens.strip_suffix(&[""]).unwrap_or(tokens);
        if !names.iter().all(|name| matches!(value(name), FieldValue::Text(_))) {
            return false;
        }
        let layout = self.wanted.layout(names);
        // A banner may mention channels too, so it takes more than that to displace what is known.
        let most = names.len() / 2 + 1;
        let enough = match &self.header {
            Some(header) if header.names.len() == names.len() => self.wanted.named_in(header),
            Some(header) => self.wanted.named_in(header).max(most),
            None => most.min(self.wanted.named_channels()),
        };
        let is_header = self.wanted.named_in(&layout) >= enough.max(1);
        if is_header {
            self.header = Some(layout);
        }
        is_header
    }

    fn named_layout(&mut self, names: &[&str]) -> Result<Arc<FieldLayout>, Rejection> {
        let known = self.latest.clone().filter(|layout| layout.names == names);
        let layout = known.unwrap_or_else(|| self.wanted.layout(names));
        if !layout.has_channels() {
            return Err(Rejection::NoChannel);
        }
        Ok(self.latest.insert(layout).clone())
    }

    fn bare(&mut self, tokens: &[&str]) -> Result<InstrumentRecord, Rejection> {
        let mut values: Vec<FieldValue> = tokens.iter().copied().map(value).collect();
        if tokens.iter().all(|t| t.is_empty())
            || values.iter().all(|v| matches!(v, FieldValue::Text(_)))
        {
            return Err(Rejection::Unreadable);
        }
        let layout = match &self.header {
            Some(header) => header.clone(),
            None => self.nameless_layout(tokens.len())?,
        };
        let expected = layout.names.len();
        // Many sketches print a separator after the last value too.
        if tokens.len() == expected + 1 && tokens.ends_with(&[""]) {
            values.pop();
        }
        match values.len() {
            found if found == expected => Ok(InstrumentRecord { layout, values }),
            found => Err(Rejection::Count { found, expected }),
        }
    }

    /// Channels that give their `column` as a number need no names, only the same count each time.
    fn nameless_layout(&mut self, count: usize) -> Result<Arc<FieldLayout>, Rejection> {
        let expected = self.wanted.highest_number().ok_or(Rejection::Unnamed)?;
        if count < expected {
            return Err(Rejection::Count { found: count, expected });
        }
        self.rival =
            (count, if self.rival.0 == count { self.rival.1.saturating_add(1) } else { 1 });
        let kept = self
            .latest
            .take()
            .filter(|layout| layout.names.len() == count || self.rival.1 < LINES_TO_AGREE);
        let layout = kept.unwrap_or_else(|| self.wanted.layout(&vec![""; count]));
        Ok(self.latest.insert(layout).clone())
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::channel::ColumnRef;
    use crate::instrument::protocol::split::{LONGEST_LINE, Splitter};
    use crate::instrument::protocol::{dcon, modbus::frame as modbus};

    fn decoder(fields: &[&str]) -> Decoder {
        let wanted =
            Wanted::of_columns(vec![ColumnRef::Named("T1".into()), ColumnRef::Named("T2".into())]);
        Decoder::new(wanted, &fields.iter().map(|&f| f.into()).collect::<Vec<_>>())
    }

    /// Both channels' numbers, with `None` for one that is missing.
    fn read(decoder: &mut Decoder, line: &str) -> Result<Vec<Option<f64>>, Rejection> {
        let Some(record) = decoder.decode(line)? else {
            return Ok(vec![]);
        };
        Ok((0..2).map(|i| record.channel(i).filter(|x| !x.is_nan())).collect())
    }

    #[test]
    fn fields_name_bare_values() {
        let mut decoder = decoder(&["T2", "spare", "T1"]);
        assert_eq!(read(&mut decoder, "1,2,3"), Ok(vec![Some(3.0), Some(1.0)]));
        assert_eq!(read(&mut decoder, "1,2,3,"), Ok(vec![Some(3.0), Some(1.0)]));
        assert_eq!(read(&mut decoder, "ovf,2,3"), Ok(vec![Some(3.0), None]));
        assert_eq!(read(&mut decoder, "FAULT,2,3"), Ok(vec![Some(3.0), None]));
        assert_eq!(read(&mut decoder, "1,2"), Err(Rejection::Count { found: 2, expected: 3 }));
        assert_eq!(read(&mut decoder, "1,2,3x.4"), Err(Rejection::Unreadable));
        assert_eq!(read(&mut decoder, "Logger version 2"), Err(Rejection::Unreadable));
    }

    #[test]
    fn a_header_names_bare_values_and_a_banner_does_not() {
        let mut decoder = decoder(&[]);
        assert_eq!(read(&mut decoder, "1,2"), Err(Rejection::Unnamed));
        assert_eq!(read(&mut decoder, "t2 [degC],T1"), Ok(vec![]));
        assert_eq!(read(&mut decoder, "T1 ready"), Err(Rejection::Unreadable));
        assert_eq!(read(&mut decoder, "T1 and T2 ready"), Err(Rejection::Unreadable));
        assert_eq!(read(&mut decoder, "1,2"), Ok(vec![Some(2.0), Some(1.0)]));
    }

    #[test]
    fn the_first_line_may_give_a_header() {
        let mut decoder = decoder(&[]);
        decoder.overhear("T1,T2");
        assert_eq!(read(&mut decoder, "1,2"), Ok(vec![Some(1.0), Some(2.0)]));
    }

    #[test]
    fn named_values_come_in_any_order() {
        let mut decoder = decoder(&[]);
        assert_eq!(read(&mut decoder, "T2:5,T1:4"), Ok(vec![Some(4.0), Some(5.0)]));
        assert_eq!(read(&mut decoder, "T1=6"), Ok(vec![Some(6.0), None]));
        assert_eq!(read(&mut decoder, "Version: 1.2"), Err(Rejection::NoChannel));
        assert_eq!(read(&mut decoder, "T1: ready"), Err(Rejection::Unreadable));
    }

    #[test]
    fn numbered_columns_need_a_settled_count() {
        let mut decoder = Decoder::new(
            Wanted::of_columns(vec![ColumnRef::Numbered(2), ColumnRef::Numbered(1)]),
            &[],
        );
        assert_eq!(read(&mut decoder, "1,2,3"), Ok(vec![Some(2.0), Some(1.0)]));
        for _ in 1..LINES_TO_AGREE {
            assert_eq!(read(&mut decoder, "2,3"), Err(Rejection::Count { found: 2, expected: 3 }));
        }
        assert_eq!(read(&mut decoder, "2,3"), Ok(vec![Some(3.0), Some(2.0)]));
    }

    /// Bytes that are nearly a protocol find more than bytes that are nothing like one.
    fn noise() -> impl Strategy<Value = Vec<u8>> {
        let near =
            "(T1|T2|nan|1e999|°|[-+>?#:=,;. \t\r\n\"]|[0-9]{1,4}|[+-][0-9]{2}\\.[0-9]{3}){0,40}";
        prop_oneof![near.prop_map(String::into_bytes), any::<Vec<u8>>()]
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(3), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn no_bytes_upset_a_parser_or_spoil_the_next_line(noise in noise(), with_fields: bool) {
            let mut decoder = decoder(if with_fields { &["T1", "T2"] } else { &[] });
            let mut splitter = Splitter::default();
            for line in splitter.feed(&noise).iter().filter_map(|line| line.text().ok()) {
                let numbers = read(&mut decoder, line).unwrap_or_default().into_iter().flatten();
                let inputs = [true, false].into_iter().flat_map(|sum| dcon::values(line, sum).unwrap_or_default());
                prop_assert!(numbers.chain(inputs).all(|x| !x.is_infinite()));
            }
            prop_assert!(splitter.waiting().len() <= LONGEST_LINE);
            prop_assert!(modbus::reply_length(&noise).is_none_or(|length| length <= noise.len()));
            let lines = splitter.feed(b"\nT1:1.5,T2:2.5\n");
            let last = lines.last().unwrap().text().unwrap();
            prop_assert_eq!(read(&mut decoder, last), Ok(vec![Some(1.5), Some(2.5)]));
        }

        #[test]
        fn numbers_survive_every_form_of_line_and_every_cut(
            (a, b) in (-1e3..1e9, -1e-3..1e-3),
            separator in "[,;\t ]|, ",
            sign in "|:|=|: ",
            cut in any::<prop::sample::Index>(),
        ) {
            let field = |name, x: f64| if sign.is_empty() { format!("{x:e}") } else { format!("{name}{sign}{x:e}") };
            let line = format!("{}{separator}{}\r\n", field("T1", a), field("T2", b));
            let (head, tail) = line.as_bytes().split_at(cut.index(line.len()));
            let mut splitter = Splitter::default();
            let lines: Vec<_> = [head, tail].into_iter().flat_map(|part| splitter.feed(part)).collect();
            prop_assert_eq!(lines.len(), 1);
            prop_assert_eq!(read(&mut decoder(&["T1", "T2"]), lines[0].text().unwrap()), Ok(vec![Some(a), Some(b)]));
        }
    }
}
