//! The point or the result that the user names.

use crate::base::error::{Error, Result};
use crate::base::text::{counted, quoted, suggestion};
use crate::reduce::Point;
use crate::results::Quantity;

/// The one of `results` that has this name.
pub fn result_named(results: &[Quantity], name: &str) -> Result<Quantity> {
    results.iter().copied().find(|quantity| quantity.name() == name).ok_or_else(|| {
        let names: Vec<_> = results.iter().map(|quantity| quantity.name()).collect();
        Error::input(format!("this rig has no result called {}", quoted(name)))
            .help(suggestion(name, "results", &names))
    })
}

/// Looks for one point among all that go by.
pub struct PointSearch {
    number: usize,
    seen: usize,
    found: Option<Point>,
}

impl PointSearch {
    pub fn new(number: usize) -> Self {
        Self { number, seen: 0, found: None }
    }

    pub fn see(&mut self, points: Vec<Point>) {
        self.seen += points.len();
        let here = || points.into_iter().find(|point| point.number == self.number);
        self.found = self.found.take().or_else(here);
    }

    pub fn finish(self) -> Result<Point> {
        let Self { number, seen, found } = self;
        found.ok_or_else(|| {
            Error::input(format!(
                "there is no point {number}: the logs give {}",
                counted(seen, "point")
            ))
            .help(format!("give --point a number from 1 to {seen}"))
        })
    }
}
