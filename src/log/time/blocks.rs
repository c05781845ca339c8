//! Puts each of LabVIEW's blocks at the time that its header gives, since its X may start again.

use jiff::civil::DateTime;

use super::calendar::{clock_at, midnight};
use super::seconds;
use crate::log::cell::stamp::{Nanos, Order, SECOND};
use crate::log::layout::{BlockHeader, BlockSetting};

#[derive(Clone, Debug)]
pub struct BlockClock {
    header: BlockHeader,
    is_new: bool,
    /// When the first block and the latest began, since 1970.
    first: Option<Nanos>,
    latest: Option<Nanos>,
    /// What is added to the latest block's X, and the time of the latest row.
    shift: f64,
    last: f64,
    /// Where there is no X: its value where the step last changed, and the rows since.
    counted: (f64, u64),
}

impl BlockClock {
    pub fn new(header: BlockHeader) -> Self {
        let first = start(&header);
        Self {
            header,
            is_new: false,
            first,
            latest: first,
            shift: 0.0,
            last: f64::MIN,
            counted: (0.0, 0),
        }
    }

    /// When the first block began, since 1970, if a clock was read.
    pub fn first(&self) -> Option<Nanos> {
        self.first.filter(|first| *first > 0)
    }

    pub fn origin(&self) -> Option<DateTime> {
        clock_at(self.first()?)
    }

    pub fn take(&mut self, setting: BlockSetting) {
        if matches!(setting, BlockSetting::Step(step) if Some(step) != self.header.step) {
            self.counted = (self.count(), 0);
        }
        self.header.set(setting);
        self.is_new = true;
    }

    fn count(&self) -> f64 {
        self.counted.0 + self.counted.1 as f64 * self.header.step.unwrap_or(0.0)
    }

    /// The seconds from the first row to the next, whose `x` is counted from the first row's.
    pub fn place(&mut self, x: Option<f64>) -> f64 {
        let x = x.unwrap_or_else(|| self.count());
        self.counted.1 += 1;
        if std::mem::take(&mut self.is_new)
            && let Some((start, first)) = start(&self.header).zip(self.first)
            && Some(start) != self.latest.replace(start)
        {
            let (own, unmoved) = (seconds(start.saturating_sub(first)), x + self.shift);
            let resolution = if start % SECOND == 0 { 1.0 } else { 0.001 };
            // A clock that lags a little behind X is no reason to step back.
            if unmoved <= self.last || (own > self.last && (own - unmoved).abs() >= resolution) {
                self.shift = own - x;
            }
        }
        self.last = if self.shift == 0.0 { x } else { ((x + self.shift) * 1e9).round() / 1e9 };
        self.last
    }
}

/// LabVIEW's zero, in 1904, is what a block has if no clock was read.
fn start(header: &BlockHeader) -> Option<Nanos> {
    midnight(header.date?, header.date?.order.unwrap_or(Order::YearMonthDay))?
        .checked_add(header.time?)
}
