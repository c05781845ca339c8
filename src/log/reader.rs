//! A log bound to a rig's channels: its rows as samples.

use super::layout::ColumnContent;
use super::{ColumnSelection, Log, LogSummary, Times, Timing, Window, in_file};
use crate::base::error::{Error, Result};
use crate::base::text::quoted;
use crate::channel::{Calibration, Channel, Sample};

pub struct Reader {
    log: Log,
    /// The channels' columns, and then the `segment` column if there is one.
    selection: ColumnSelection,
    names: Vec<String>,
    calibration: Calibration,
}

impl Log {
    /// Finds each channel's column, and checks its unit against the header's.
    pub fn bind(self, channels: &[Channel], timing: Timing) -> Result<Reader> {
        let find = |column, user: &str| {
            self.layout.find(column, user).map_err(|error| in_file(&self.name, &error))
        };
        let column_of = |channel: &Channel| {
            let user = format!("channel {}", quoted(&channel.name));
            let found = self.layout.find(&channel.column, &user);
            found.map_err(|error| in_file(&self.name, &error).at(&channel.place))
        };
        let mut numbers = channels.iter().map(column_of).collect::<Result<Vec<_>>>()?;
        let columns = &self.layout.columns;
        let units: Vec<_> =
            numbers.iter().map(|index| columns[*index].heading.unit.as_deref()).collect();
        let calibration = Calibration::new(channels, &units)?;
        let label = self.label.as_ref().map(|label| find(label, "`[log] label`")).transpose()?;
        if timing == Timing::Required && matches!(self.times()?, Times::Absent) {
            return Err(in_file(&self.name, &no_time()));
        }
        numbers.extend(columns.iter().position(|column| {
            column.heading.text == "segment" && column.content == ColumnContent::Numbers
        }));
        Ok(Reader {
            selection: ColumnSelection { numbers, texts: label.into_iter().collect(), timing },
            names: channels.iter().map(|channel| channel.name.clone()).collect(),
            calibration,
            log: self,
        })
    }
}

impl Reader {
    pub fn log(&self) -> &Log {
        &self.log
    }

    pub fn calibration(&self) -> &Calibration {
        &self.calibration
    }

    /// The unit that the log's header gives each channel.
    pub fn header_units(&self) -> Vec<Option<&str>> {
        let columns = self.selection.numbers[..self.names.len()].iter();
        columns.map(|index| self.log.layout.columns[*index].heading.unit.as_deref()).collect()
    }

    /// The stretch of this log between two times that the user typed.
    pub fn window(&self, from: Option<&str>, to: Option<&str>) -> Result<Window> {
        Window::parse(from, to, &self.log.extent)
    }

    /// Gives `take` every sample in order, and `progress` each further lot of bytes read.
    pub fn for_each(
        self,
        progress: impl FnMut(u64),
        take: impl FnMut(Sample) -> Result<()>,
    ) -> Result<LogSummary> {
        let (calibration, channels) = (self.calibration.clone(), self.names.len());
        self.read(move |row| calibration.apply(&mut row[..channels]), progress, take)
    }

    /// As [`Self::for_each`], but the readings are the log's own numbers.
    pub fn for_each_raw(
        self,
        progress: impl FnMut(u64),
        take: impl FnMut(Sample) -> Result<()>,
    ) -> Result<LogSummary> {
        self.read(|_| {}, progress, take)
    }

    fn read(
        self,
        convert: impl Fn(&mut [f64]) + Sync,
        progress: impl FnMut(u64),
        mut take: impl FnMut(Sample) -> Result<()>,
    ) -> Result<LogSummary> {
        let labelled = !self.selection.texts.is_empty();
        let mut segment = 0;
        let mut summary = self.log.read(&self.selection, convert, progress, |row| {
            let (readings, extra) = row.numbers.split_at(self.names.len());
            segment = extra
                .first()
                .filter(|number| !number.is_nan())
                .map_or(segment, |number| *number as u32);
            let label = labelled.then(|| row.text(0)).filter(|label| !label.is_empty());
            take(Sample {
                time: row.time,
                origin: row.origin,
                segment,
                line: row.line,
                label,
                readings,
            })
        })?;
        summary.gaps.truncate(self.names.len());
        for (gaps, name) in summary.gaps.iter_mut().zip(self.names) {
            gaps.name = name;
        }
        Ok(summary)
    }
}

fn no_time() -> Error {
    Error::input("no column of times was found").help_by_log_key(
        "if each row is a steady point, add --rows; otherwise name the column with `[log] time`, \
         or give the time between rows, as in `[log] interval = \"1 s\"`",
    )
}
