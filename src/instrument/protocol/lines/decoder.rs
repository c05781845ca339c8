//! The `lines` protocol: one sample a line, named by the line itself, by a header or by `fields`.

use std::sync::Arc;

use crate::base::text::{join_and, quoted};
use crate::instrument::layout::{FieldLayout, InstrumentRecord, Wanted};
use crate::instrument::protocol::fit::fitted;
use crate::instrument::record::Rejection;
use crate::log::line::{
    FieldValue, Pattern, SentField, any_named, drop_remarks, has_stray_value, heading_names,
    list_label, place_name, tokens, tokens_named_by_words,
};

/// How many lines in a row must agree before nameless values are taken to have changed in number.
const LINES_TO_AGREE: usize = 3;

/// How many layouts are remembered, for an instrument that sends one value a line.
const LAYOUTS_KEPT: usize = 64;

/// Reads one instrument's lines. It remembers the header, which a reconnect may not repeat.
#[derive(Debug)]
pub struct Decoder {
    wanted: Wanted,
    pattern: Option<Pattern>,
    /// Of bare values: from `fields`, or the latest header.
    header: Option<Arc<FieldLayout>>,
    /// Of the latest lines that named their values.
    named: Vec<Arc<FieldLayout>>,
    /// Of the latest line that had neither names nor a header.
    latest: Option<Arc<FieldLayout>>,
    /// A number of nameless values that differs from `latest`, and how often it has come.
    rival: (usize, usize),
}

impl Decoder {
    pub fn new(wanted: Wanted, fields: &[String], pattern: Option<Pattern>) -> Self {
        let header = (!fields.is_empty()).then(|| wanted.layout(fields));
        Self { wanted, pattern, header, named: Vec::new(), latest: None, rival: (0, 0) }
    }

    /// The sample in `line`, or `None` if it is a header.
    pub fn decode(&mut self, line: &str) -> Result<Option<InstrumentRecord>, Rejection> {
        let fields = self.pattern.as_ref().map_or_else(
            || Ok(tokens(line)),
            |pattern| pattern.fields(line).ok_or(Rejection::NoMatch),
        )?;
        if any_named(&fields) {
            return self.named(fields).map(Some);
        }
        if self.adopt_header(&fields) {
            return Ok(None);
        }
        let bare = self.bare(fields.into_iter().map(|field| field.value).collect());
        let record = bare.or_else(|why| {
            let fields = tokens_named_by_words(line);
            let are_all_named =
                self.pattern.is_none() && fields.iter().all(|field| field.name.is_some());
            let named = are_all_named.then(|| self.named(fields).ok()).flatten();
            named.filter(|record| self.wanted.named_in(&record.layout) > 0).ok_or(why)
        });
        record.map(Some)
    }

    /// Learns what it safely can from a line whose start may be lost: a header, never a value.
    pub fn overhear(&mut self, line: &str) {
        if self.header.is_none() {
            self.adopt_header(&tokens(line));
        }
    }

    fn adopt_header(&mut self, fields: &[SentField]) -> bool {
        let Some(names) = heading_names(fields).filter(|_| self.pattern.is_none()) else {
            return false;
        };
        let layout = self.wanted.layout(&names);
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

    fn named(&mut self, mut fields: Vec<SentField>) -> Result<InstrumentRecord, Rejection> {
        drop_remarks(&mut fields);
        let layout = self.named_layout(&fields)?;
        if let Some(label) = list_label(&fields)
            && self.wanted.named_in(&self.wanted.layout(&[label])) == 0
        {
            return self.bare(fields.into_iter().map(|field| field.value).collect());
        }
        if !layout.has_channels() && layout.time.is_none() && layout.label.is_none() {
            return Err(Rejection::NoChannel(join_and(layout.names.iter().take(12).map(quoted))));
        }
        if has_stray_value(&fields) {
            return Err(Rejection::Unreadable);
        }
        readable(InstrumentRecord {
            layout,
            values: fields.into_iter().map(|field| field.value).collect(),
        })
    }

    /// A value with no name takes that of its place in `fields`, if no other has it.
    fn named_layout(&mut self, fields: &[SentField]) -> Result<Arc<FieldLayout>, Rejection> {
        let is_sent =
            |name: &&String| fields.iter().any(|field| field.name.as_ref() == Some(*name));
        let header = self.header.as_ref().filter(|header| header.names.len() == fields.len());
        let name = |(at, field): (usize, &SentField)| {
            let listed = || header.map(|header| &header.names[at]).filter(|name| !is_sent(name));
            field.name.as_ref().or_else(listed).cloned().unwrap_or_else(|| place_name(at))
        };
        let names: Vec<_> = fields.iter().enumerate().map(name).collect();
        if let Some(known) = self.named.iter().find(|layout| layout.names == names) {
            return Ok(known.clone());
        }
        if let Some(at) = (0..names.len()).find(|&at| names[..at].contains(&names[at])) {
            return Err(Rejection::Repeated(names[at].clone()));
        }
        self.named.truncate(LAYOUTS_KEPT);
        self.named.insert(0, self.wanted.layout(&names));
        Ok(self.named[0].clone())
    }

    fn bare(&mut self, values: Vec<FieldValue>) -> Result<InstrumentRecord, Rejection> {
        if values.iter().all(|value| value.number().is_none()) {
            return Err(Rejection::Unreadable);
        }
        let layout = match &self.header {
            Some(header) => header.clone(),
            None => self.nameless_layout(values.len())?,
        };
        let values = fitted(values, layout.names.len(), |at| layout.channels.contains(&Some(at)))?;
        readable(InstrumentRecord { layout, values })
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

fn readable(record: InstrumentRecord) -> Result<InstrumentRecord, Rejection> {
    if record.is_readable() { Ok(record) } else { Err(Rejection::Unreadable) }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::channel::ColumnRef;
    use crate::instrument::protocol::dcon;
    use crate::instrument::protocol::split::{LONGEST_LINE, Splitter, text_of};

    fn decoder(fields: &[&str]) -> Decoder {
        let wanted =
            Wanted::of_columns(vec![ColumnRef::Named("T1".into()), ColumnRef::Named("T2".into())]);
        Decoder::new(wanted, &fields.iter().map(|&f| f.into()).collect::<Vec<_>>(), None)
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
        assert_eq!(
            read(&mut decoder, "Version: 1.2"),
            Err(Rejection::NoChannel("`Version`".into()))
        );
        assert_eq!(read(&mut decoder, "T1: ready"), Err(Rejection::Unreadable));
    }

    #[test]
    fn a_line_may_have_a_label_a_time_or_names_without_signs() {
        for line in [
            "DATA,T1:1,T2:2",
            "1234,T1:1,T2:2",
            "T1 1 T2 2",
            "T2 2 C, T1 1 C",
            "DATA: 1,2",
            "/*1.0,2.0*/",
            "1,0 2,00",
            "T1: 1 C 33.8 F T2: 2 C",
        ] {
            assert_eq!(
                read(&mut decoder(&["T1", "T2"]), line),
                Ok(vec![Some(1.0), Some(2.0)]),
                "{line}"
            );
        }
    }

    #[test]
    fn a_number_is_never_cut_short_and_lines_are_never_run_together() {
        for line in
            ["T1:23,5 T2:41", "T1:23,T2:41,5", "T1:23,5", "T1: 23,5 C", "T1 2 sensors found"]
        {
            assert!(read(&mut decoder(&["T1", "T2"]), line).is_err(), "{line}");
        }
        assert_eq!(
            read(&mut decoder(&[]), "T1:1,T2:2,T1:3,T2:4"),
            Err(Rejection::Repeated("T1".into()))
        );
    }

    #[test]
    fn numbered_columns_need_a_settled_count() {
        let mut decoder = Decoder::new(
            Wanted::of_columns(vec![ColumnRef::Numbered(2), ColumnRef::Numbered(1)]),
            &[],
            None,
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
                for line in splitter.feed(&noise).iter().filter_map(|line| text_of(line).ok()) {
    let line = &*line;
                    let numbers = read(&mut decoder, line).unwrap_or_default().into_iter().flatten();
                    let inputs = [true, false].into_iter().flat_map(|sum| dcon::values(line, sum).unwrap_or_default());
                    prop_assert!(numbers.chain(inputs).all(|x| !x.is_infinite()));
                }
                prop_assert!(splitter.waiting().len() <= LONGEST_LINE);

                let lines = splitter.feed(b"\nT1:1.5,T2:2.5\n");
                let last = &text_of(lines.last().unwrap()).unwrap();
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
                let lines: Vec<_> = [head, tail].into_iter().flat_map(|part| splitter.feed(part)).filter(|line| !line.is_empty()).collect();
                prop_assert_eq!(lines.len(), 1);
                prop_assert_eq!(read(&mut decoder(&["T1", "T2"]), &text_of(&lines[0]).unwrap()), Ok(vec![Some(a), Some(b)]));
            }
        }
}
