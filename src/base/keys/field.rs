//! One key's value, read as the type that is wanted.

use std::ops::RangeInclusive;

use super::node::{Entry, Node, Value};
use super::{KeyContext, ReadNumber, Setting};
use crate::base::error::{Error, Place, Result};
use crate::base::formula::Formula;
use crate::base::text::{join_or, quoted, suggestion};
use crate::base::units::{Dimension, ICE_POINT, Limit, Measure, Unit};

#[derive(Clone)]
pub struct Field<'a> {
    key: &'a str,
    path: String,
    value: &'a Value,
    place: &'a Place,
    context: &'a KeyContext,
    /// Whether a channel's name may stand for a number.
    pub(super) varies: bool,
}

impl<'a> Field<'a> {
    pub(super) fn new(
        key: &'a str,
        path: String,
        value: &'a Value,
        place: &'a Place,
        context: &'a KeyContext,
    ) -> Self {
        Self { key, path, value, place, context, varies: false }
    }

    pub fn key(&self) -> &'a str {
        self.key
    }

    /// The key's full dotted name.
    pub fn path(&self) -> &str {
        &self.path
    }

    pub fn place(&self) -> &'a Place {
        self.place
    }

    /// An error that points at the value.
    pub fn error(&self, message: impl Into<String>) -> Error {
        Error::input(message).at(self.place())
    }

    /// The error "`key` must be `wanted`".
    pub fn must_be(&self, wanted: &str) -> Error {
        self.error(format!("{} must be {wanted}", quoted(&self.path)))
    }

    fn take(&self) -> &'a Value {
        self.context.note(|usage| usage.add_read(&self.path));
        self.value
    }

    pub(super) fn node(&self) -> Node {
        Node { value: self.value.clone(), place: self.place.clone() }
    }

    /// Notes that it stands for this SI `value`, so that a formula can name it, and hands that back.
    pub fn read_as(&self, value: f64, dimension: Dimension) -> f64 {
        if self.varies {
            self.context.numbers.borrow_mut().push(ReadNumber {
                key: self.path.clone(),
                value,
                dimension,
            });
        }
        value
    }

    /// The value of the channel that it names, if it may name one; NaN before there are data.
    fn setting(&self, dimension: Option<Dimension>) -> Option<f64> {
        let name = self.varies.then(|| self.as_text())??;
        let setting = |channel| Setting {
            key: self.path.clone(),
            channel,
            dimension,
            place: self.place().clone(),
        };
        self.context.channel(name, setting)
    }

    pub fn as_text(&self) -> Option<&'a str> {
        match self.take() {
            Value::Text(text) => Some(text),
            _ => None,
        }
    }

    /// Its text or its number, as it is written; a list's items are joined by commas.
    pub fn written(&self) -> String {
        let text = |item: &Field| {
            item.as_text().map(String::from).or(item.number().ok().map(|number| number.to_string()))
        };
        self.items().iter().filter_map(text).collect::<Vec<_>>().join(", ")
    }

    pub fn text(&self) -> Result<&'a str> {
        self.as_text().ok_or_else(|| self.must_be("text, in quotes"))
    }

    pub fn boolean(&self) -> Result<bool> {
        match *self.take() {
            Value::Boolean(truth) => Ok(truth),
            _ => Err(self.must_be("true or false")),
        }
    }

    /// A number without a unit.
    pub fn number(&self) -> Result<f64> {
        self.bare_number().map(|number| self.read_as(number, Dimension::NONE))
    }

    fn bare_number(&self) -> Result<f64> {
        match *self.take() {
            Value::Integer(n) => Ok(n as f64),
            Value::Float(x) => Ok(x),
            _ => self
                .setting(Some(Dimension::NONE))
                .ok_or_else(|| self.must_be("a number, without quotes")),
        }
    }

    /// Refuses a file whose format, which this gives, is after the `latest`. `what` is as in "these notes are".
    pub fn check_format(&self, latest: u32, what: &str) -> Result<()> {
        if self.whole(1..=u32::MAX)? <= latest {
            return Ok(());
        }
        Err(self
            .error(format!("{what} in a later format than this hxrig reads"))
            .help("upgrade hxrig"))
    }

    /// A whole number in `range`.
    pub fn whole(&self, range: RangeInclusive<u32>) -> Result<u32> {
        let (low, high) = (*range.start(), *range.end());
        let fits = |x: &f64| x.fract() == 0.0 && (f64::from(low)..=f64::from(high)).contains(x);
        let number = self.setting(None).or_else(|| self.bare_number().ok());
        let number = number.map(|number| self.read_as(number, Dimension::NONE));
        // Its range may rest on another count that is not known yet.
        if let Some(number) = number.filter(|_| self.context.is_provisional()) {
            return Ok((number as u32).min(high).max(low));
        }
        let number = number.filter(fits);
        number
            .map(|x| x as u32)
            .ok_or_else(|| self.must_be(&format!("a whole number from {low} to {high}")))
    }

    /// The meaning of one of these words.
    pub fn choice<T: Clone>(&self, choices: &[(&str, T)]) -> Result<T> {
        let names: Vec<_> = choices.iter().map(|(name, _)| *name).collect();
        let wanted = || self.must_be(&join_or(names.iter().map(quoted)));
        let typed = self.as_text().ok_or_else(wanted)?.trim();
        let chosen = choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(typed));
        chosen.map(|(_, meaning)| meaning.clone()).ok_or_else(|| {
            let message = format!(
                "{} cannot be {}: it must be {}",
                quoted(&self.path),
                quoted(typed),
                join_or(names.iter().map(quoted))
            );
            self.error(message).help(suggestion(typed, "choices", &names))
        })
    }

    pub fn unit(&self) -> Result<Unit> {
        Unit::parse(self.text()?).map_err(|error| error.at(self.place()))
    }

    pub fn formula(&self) -> Result<Formula> {
        Formula::parse(self.text()?).map_err(|mistake| mistake.at(self.place()))
    }

    pub fn limit(&self) -> Result<Limit> {
        let limit = match self.as_text() {
            Some(text) => {
                Limit::parse(text.trim_start().trim_start_matches('±').trim_start_matches("+-"))
            }
            None => Limit::new(
                self.number().map_err(|_| {
                    self.must_be("an uncertainty or a band such as \"0.1 K\" or \"1 %\"")
                })?,
                &Unit::none(),
            ),
        };
        limit.map_err(|error| error.at(self.place()))
    }

    /// A constant of any dimension, as written.
    pub fn measure(&self) -> Result<Measure> {
        match self.as_text() {
            Some(text) => Measure::parse(text).map_err(|error| error.at(self.place())),
            None => self
                .bare_number()
                .map(Measure::plain)
                .map_err(|_| self.must_be("a number with its unit, in quotes")),
        }
    }

    /// A constant of one of these dimensions, as written.
    pub fn measure_of(&self, dimensions: &[Dimension]) -> Result<Measure> {
        let measure = self.measure()?;
        if dimensions.contains(&measure.unit.dimension) {
            return Ok(measure);
        }
        let wanted = Dimension::any_of(dimensions);
        let found = match measure.unit.symbol() {
            "" => "it has no unit".into(),
            symbol => format!("{} is {}", quoted(symbol), measure.unit.dimension.described()),
        };
        let example = dimensions.first().map_or("", |dimension| dimension.example());
        Err(self.error(format!("{} needs {wanted}, but {found}", quoted(&self.path))).help(
            format!("give it with a unit that suits, as in \"{} {example}\"", measure.number),
        ))
    }

    /// A constant in SI. If it has a limit, that is noted among the tolerances.
    pub fn value(&self, dimension: Dimension) -> Result<f64> {
        if let Some(value) = self.setting(Some(dimension)) {
            return Ok(self.read_as(value, dimension));
        }
        let measure = self.measure_of(&[dimension])?;
        let value = measure.si();
        if dimension == Dimension::TEMPERATURE && value <= -ICE_POINT {
            return Err(self.must_be("above absolute zero"));
        }
        let limit = measure.limit.map(|limit| limit.of(value)).filter(|&limit| limit > 0.0);
        let shift = limit.map_or(0.0, |limit| self.context.shift(&self.path, limit));
        Ok(self.read_as(value + shift, dimension))
    }

    /// The factor on an estimate that stands in for `key` of this table, and is good to `share`.
    ///
    /// It is 1, and is noted among the tolerances as if that key had been given with a `±`.
    pub fn estimate_factor(&self, key: impl AsRef<str>, share: f64) -> f64 {
        1.0 + self.context.shift(&format!("{}.{}", self.path, key.as_ref()), share)
    }

    pub fn positive(&self, dimension: Dimension) -> Result<f64> {
        Some(self.value(dimension)?)
            .filter(|&value| value > 0.0 || value.is_nan())
            .ok_or_else(|| self.must_be("more than zero"))
    }

    pub fn not_negative(&self, dimension: Dimension) -> Result<f64> {
        Some(self.value(dimension)?)
            .filter(|&value| value >= 0.0 || value.is_nan())
            .ok_or_else(|| self.must_be("zero or more"))
    }

    pub fn length(&self) -> Result<f64> {
        self.positive(Dimension::LENGTH)
    }

    /// A difference, so that `0.9 degF` is half a kelvin.
    pub fn difference(&self, dimension: Dimension) -> Result<f64> {
        let measure = self.measure_of(&[dimension])?;
        Ok(measure.number * measure.unit.factor())
    }

    /// A share from 0 to 1, given as `"25 %"` or `0.25`.
    pub fn fraction(&self) -> Result<f64> {
        let share = self.value(Dimension::NONE)?;
        match (0.0..=1.0).contains(&share) || share.is_nan() {
            true => Ok(share),
            false => Err(self
                .must_be("from 0 to 100 %")
                .help("write a percentage with its sign, as in \"5 %\"")),
        }
    }

    /// The items of a list; anything else is a list of one.
    pub fn items(&self) -> Vec<Self> {
        let Value::List(items) = self.value else {
            return vec![self.clone()];
        };
        let item = |(index, node): (usize, &'a Node)| Self {
            path: format!("{}.{}", self.path, index + 1),
            value: &node.value,
            place: &node.place,
            ..self.clone()
        };
        items.iter().enumerate().map(item).collect()
    }

    /// A list of exactly two.
    pub fn pair(&self) -> Result<[Self; 2]> {
        self.items().try_into().map_err(|_| self.must_be("a list of two, as in [0, 100]"))
    }

    /// The entries of a table, and the context that they are read with.
    pub(super) fn entries(&self) -> Result<(&'a [Entry], &'a KeyContext)> {
        match self.value {
            Value::Table(entries) => Ok((entries, self.context)),
            _ => Err(self.must_be("a table of keys")),
        }
    }
}
