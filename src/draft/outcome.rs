//! What a draft makes of its logs: the duties and the balance that result from it.

use std::path::PathBuf;

use crate::base::error::{ErrorKind, Result};
use crate::base::text::{counted, fixed, significant};
use crate::reduce::batch::{Batch, Cut};
use crate::reduce::{Point, Reducer};
use crate::results::Quantity;
use crate::rig::Rig;
use crate::steady::Per;

/// A few lines on the `logs`, as the rig file `text` reduces them.
pub fn outcome(text: &str, logs: &[PathBuf], join: bool, are_rows_points: bool) -> String {
    let reduce = |cut| {
        points(text, Batch { logs, join, cut, from: None, to: None, last: None, progress: &|_| {} })
    };
    let found = match reduce(if are_rows_points { Cut::Rows } else { Cut::Steady }) {
        Err(error) if error.kind() == ErrorKind::Nothing => {
            reduce(Cut::Per(Per::Log)).map(|points| {
                format!("Nothing is steady, so each log is averaged.\n{}", summary(&points))
            })
        }
        found => found.map(|points| summary(&points)),
    };
    found.unwrap_or_else(|error| format!("This rig file would not reduce the log: {error}."))
}

/// The first few thousand are enough to judge by.
fn points(text: &str, batch: Batch) -> Result<Vec<Point>> {
    const MOST: usize = 2000;
    let (reducer, mut all) = (Reducer::new(&Rig::parse(&[text])?)?, Vec::new());
    let keep = |points: Vec<Point>| {
        all.extend(points.into_iter().take(MOST - all.len()));
        Ok(())
    };
    batch.run(&reducer, Reducer::instant, |_| (), keep)?.observers?;
    Ok(all)
}

fn summary(points: &[Point]) -> String {
    let spread = |quantity: Quantity, shown: fn(f64) -> String| {
        let mut values: Vec<_> =
            points.iter().filter_map(|point| point.values.get(quantity)).collect();
        values.sort_by(f64::total_cmp);
        let [low, middle, high] =
            [values.first()?, &values[values.len() / 2], values.last()?].map(|value| shown(*value));
        Some(if low == high { middle } else { format!("{middle} (from {low} to {high})") })
    };
    let accepted = points.iter().filter(|point| point.accepted()).count();
    let duty = |quantity, whose| {
        Some(format!(
            "The {whose} duty is {}.",
            spread(quantity, |watts| format!("{} kW", significant(watts / 1e3, 3)))?
        ))
    };
    let balance = spread(Quantity::Imbalance, |share| format!("{} %", fixed(100.0 * share, 1)));
    let rejection = points.iter().find_map(|point| {
        let finding = point.findings.iter().find(|finding| finding.flag.rejects())?;
        Some(format!("Point {} is rejected. {finding}", point.number))
    });
    let lines = [
        Some(format!("{}, {accepted} accepted.", counted(points.len(), "point"))),
        duty(Quantity::QHot, "hot"),
        duty(Quantity::QCold, "cold"),
        Some(balance.map_or("With only one duty, there is no energy balance.".into(), |balance| {
            format!("The imbalance is {balance}.")
        })),
        rejection,
    ];
    lines.into_iter().flatten().collect::<Vec<_>>().join("\n")
}
