//! A date that stands apart from its time, in one column or in several.

use crate::log::cell::stamp::{Stamp, WrittenDate};

#[derive(Clone, Debug)]
pub struct DateColumns {
    /// The coarsest first.
    pub columns: Vec<usize>,
    pub form: DateForm,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DateForm {
    /// Any spelling that [`Stamp`] knows, with a space between each column and the next.
    Text,
    YearMonthDay,
    /// The day of the year, after the year if there is one.
    Ordinal,
}

impl DateColumns {
    pub fn text(columns: impl IntoIterator<Item = usize>) -> Self {
        Self { columns: columns.into_iter().collect(), form: DateForm::Text }
    }

    pub fn read(&self, fields: &[&[u8]]) -> Option<WrittenDate> {
        let number = |index: usize| {
            let text = str::from_utf8(fields.get(index)?).ok()?;
            text.strip_suffix(".0").unwrap_or(text).parse().ok()
        };
        match (self.form, &self.columns[..]) {
            (DateForm::YearMonthDay, &[year, month, day]) => {
                Some(WrittenDate::known(number(year)?, number(month)?, number(day)?))
            }
            (DateForm::Ordinal, &[year, day]) => {
                WrittenDate::ordinal(Some(number(year)?), number(day)?)
            }
            (DateForm::Ordinal, &[day]) => WrittenDate::ordinal(None, number(day)?),
            (_, &[only]) if let Some(stamp) = Stamp::parse(fields.get(only)?) => stamp.date,
            // `01/20` and `20250314` are dates only before a time.
            (_, columns) => {
                let cells = columns.iter().map(|index| fields.get(*index).copied());
                let cells = cells.chain([Some(&b"00:00"[..])]).collect::<Option<Vec<_>>>()?;
                Stamp::parse(&cells.join(&b' '))?.date
            }
        }
    }
}
