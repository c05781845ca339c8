//! The points so far, made ready for the screen: their table, their plot and what they suggest.

use crate::analysis::fit::PowerLaw;
use crate::base::text::{fixed, significant};
use crate::reduce::{Point, Reducer};
use crate::results::Quantity;
use crate::run::points::{RecordedPoint, leading_cause};
use crate::tui::snapshot::{Campaign, FitLine, Plot, PointView, Series, Tone};

pub fn of(entries: &[RecordedPoint], reducer: &Reducer) -> Campaign {
    let kept: Vec<_> =
        entries.iter().filter(|entry| !entry.discarded).map(|entry| &*entry.point).collect();
    let plotted = reducer.rig().setup.exchanger.headlines().live_plot;
    Campaign {
        points: entries.iter().map(point_view).collect(),
        plot: Plot {
            x: plotted.first().map(|pair| pair.x),
            series: plotted.iter().map(|pair| series(&kept, pair.x, pair.y)).collect(),
        },
        hint: leading_cause(entries, reducer),
    }
}

fn point_view(entry: &RecordedPoint) -> PointView {
    let point = &entry.point;
    let flags: Vec<_> = point
        .findings
        .iter()
        .map(|finding| finding.flag.code())
        .chain(entry.by_hand.then_some("by hand"))
        .collect();
    let flags = if flags.is_empty() { String::new() } else { format!(": {}", flags.join(", ")) };
    let verdict = match (entry.discarded, point.accepted()) {
        (true, _) => (Tone::Neutral, "discarded".into()),
        (false, accepted) => {
            (if accepted { Tone::Good } else { Tone::Bad }, format!("{}{flags}", point.verdict()))
        }
    };
    PointView { point: point.clone(), verdict, note: entry.note.clone() }
}

fn series(points: &[&Point], x: Quantity, y: Quantity) -> Series {
    let pairs = |accepted: bool| {
        let points = points.iter().filter(|point| point.accepted() == accepted);
        let pairs = points.filter_map(|point| point.values.get(x).zip(point.values.get(y)));
        pairs.filter(|&(x, y)| x > 0.0 && y > 0.0).collect::<Vec<_>>()
    };
    let accepted = pairs(true);
    // An exponent that is not known to within one says only that the points are all alike.
    let fit =
        PowerLaw::fit(accepted.iter().copied()).filter(|law| law.exponent_u95 < 1.0).map(|law| {
            let xs = || accepted.iter().map(|pair| pair.0);
            let ends =
                [xs().fold(f64::MAX, f64::min), xs().fold(0.0, f64::max)].map(|x| (x, law.at(x)));
            let name = x.symbol().split(' ').next().unwrap_or_default();
            let equation = format!(
                "{} = {} {name}^({} ± {})",
                y.symbol(),
                significant(law.coefficient, 3),
                fixed(law.exponent, 3),
                fixed(law.exponent_u95, 3)
            );
            FitLine { equation, ends }
        });
    Series { y, rejected: pairs(false), accepted, fit }
}
