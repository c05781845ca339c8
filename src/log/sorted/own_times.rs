//! A table with a column of times for each sensor → a log in which each has its own times.

use super::{SeriesColumns, SortedRows, microseconds};
use crate::base::error::Result;
use crate::log::summary::{LineTally, Skip};
use crate::log::time::OwnTime;
use crate::log::{ColumnSelection, Log, NOT_READ, Row, Times, Timing, limits};

impl Log {
    pub(super) fn by_own_times(
        mut self,
        mut all: Vec<OwnTime>,
        selection: &ColumnSelection,
    ) -> Result<Self> {
        limits::check_rearranged(self.size).map_err(|error| error.in_file(&self.name))?;
        let (mut rows, columns) = (SortedRows::default(), self.layout.columns.clone());
        // Any columns before the first time go with it.
        all[0].columns.start = 0;
        let slots = |own: &OwnTime, wanted: &[usize]| -> Vec<usize> {
            (0..wanted.len()).filter(|slot| own.columns.contains(&wanted[*slot])).collect()
        };
        let slots: Vec<_> = all
            .iter()
            .map(|own| (slots(own, &selection.numbers), slots(own, &selection.texts)))
            .collect();
        rows.series.extend(slots.iter().map(|(numbers, texts)| SeriesColumns {
            numbers: numbers.iter().map(|slot| selection.numbers[*slot]).collect(),
            texts: texts.iter().map(|slot| selection.texts[*slot]).collect(),
        }));
        let of_times: Vec<_> = all.iter().flat_map(|own| own.time.columns()).collect();
        let texts = [&selection.texts[..], &of_times].concat();
        let wanted = ColumnSelection::new(selection.numbers.clone(), texts, Timing::Optional);
        // A sensor whose readings have ended leaves its cells empty, or leaves them off.
        (self.layout.sparse, self.layout.widths) =
            (true, all[0].columns.len().min(2)..=*self.layout.widths.end());
        let times = std::mem::replace(&mut self.times, Ok(Times::Absent));
        let (mut starts, mut numbers) = (vec![None; all.len()], Vec::new());
        let first = self.extent;
        let summary = self.read_as_written(&wanted, &mut |row| {
            let mut fields = vec![&[][..]; columns.len()];
            for (slot, column) in (selection.texts.len()..).zip(&of_times) {
                fields[*column] = row.text(slot).as_bytes();
            }
            let mut is_lost = false;
            for (series, (own, (number_slots, text_slots))) in
                all.iter_mut().zip(&slots).enumerate()
            {
                numbers.clear();
                numbers.extend(number_slots.iter().map(|slot| row.numbers[*slot]));
                let Some(time) = own.time.place(&columns, &fields) else {
                    is_lost |= numbers.iter().any(|number| number.is_finite());
                    continue;
                };
                let start = *starts[series]
                    .get_or_insert_with(|| own.time.timeline.extent(0.0).after(&first));
                if series == 0 {
                    rows.origin = *own.time.timeline.origin();
                }
                // Beside its time, an empty cell is a reading that was lost.
                numbers.iter_mut().filter(|own| **own == NOT_READ).for_each(|own| *own = f64::NAN);
                let part = Row { numbers: &numbers, ..row };
                rows.push(
                    series,
                    microseconds(start + time),
                    row.line as i64,
                    &part,
                    text_slots.iter().copied(),
                )?;
            }
            if is_lost {
                rows.skipped.add(Skip::Time, LineTally::one(row.line));
            }
            Ok(())
        })?;
        let guess = times.as_ref().ok().and_then(|times| times.column()?.guess.clone());
        self.times = times;
        rows.keep_counts(&summary, &selection.numbers);
        Ok(self.with_rows(rows, summary.assumptions.into_iter().chain(guess).collect()))
    }
}
