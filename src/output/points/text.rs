//! Points as a table for people, each value rounded to its uncertainty.

use std::collections::HashMap;

use rayon::prelude::*;

use crate::base::list::distinct;
use crate::base::text::{ABSENT, clipped, counted, elapsed, fixed};
use crate::exchanger::AT_A_STATION;
use crate::output::Sheet;
use crate::output::table::{hanging, paragraph};
use crate::output::units::ShownUnit;
use crate::reduce::Point;
use crate::results::{Finding, Note, Quantity as Q};
use crate::rig::{PartResults, Rig};

/// The groups in which a point's results are shown to people.
pub const STREAMS: [Q; 6] = [Q::THotIn, Q::THotOut, Q::TColdIn, Q::TColdOut, Q::MHot, Q::MCold];
pub const PERFORMANCE: [Q; 5] = [Q::Q, Q::Imbalance, Q::Effectiveness, Q::Ntu, Q::Ua];

/// Those that only some sides give, the most wanted first.
const OF_A_STREAM: [Q; 24] = [
    Q::Merkel,
    Q::Approach,
    Q::EffectivenessTower,
    Q::EffectivenessLatent,
    Q::EffectivenessTotal,
    Q::MWater,
    Q::TSat,
    Q::Superheat,
    Q::Subcooling,
    Q::Shr,
    Q::MCondensate,
    Q::EffectivenessWet,
    Q::TWall,
    Q::ThermalResistance,
    Q::QualityIn,
    Q::QualityOut,
    Q::HeatFlux,
    Q::MassFlux,
    Q::Pinch,
    Q::UaSat,
    Q::QSensible,
    Q::QLatent,
    Q::WIn,
    Q::WOut,
];

/// The rig's name and its exchanger, and an empty line.
pub fn title(rig: &Rig) -> String {
    paragraph(&rig.name)
        + &paragraph(&format!("{} Each ± is a 95 % uncertainty.", rig.as_written().description()))
        + "\n"
}

/// A column's heading: the symbol over the unit.
pub fn heading(quantity: Q) -> String {
    let unit = ShownUnit::of_result(quantity).symbol;
    format!("{}\n{unit}", quantity.symbol())
}

/// A value with its limit, in the unit of its [`heading`].
pub fn shown(point: &Point, quantity: Q) -> String {
    let (value, limit) = (point.values.or_nan(quantity), point.u95.or_nan(quantity));
    match quantity.plain() {
        Q::Imbalance if limit > 0.0 && value.is_finite() => {
            format!("{} ± {}", fixed(100.0 * value, 1), fixed(100.0 * limit, 1))
        }
        Q::Imbalance => fixed(100.0 * value, 1),
        _ => ShownUnit::of_result(quantity).with_limit(value, limit),
    }
}

/// A table that begins with the points' numbers, and their steps if they come from a plan.
pub fn numbered(points: &[Point]) -> Sheet<'static> {
    let table = Sheet::default().right("#", points.iter().map(|point| point.number.to_string()));
    let station =
        |point: &Point| point.station.map(|place| (place + 1).to_string()).unwrap_or_default();
    let table = match points.iter().any(|point| point.station.is_some()) {
        true => table.right("station", points.iter().map(station)),
        false => table,
    };
    let step = |point: &Point| point.plateau.step.map(|step| step.to_string()).unwrap_or_default();
    match points.iter().any(|point| point.plateau.step.is_some()) {
        true => table.right("step", points.iter().map(step)),
        false => table,
    }
}

/// Adds a column for each of these results that some point has.
pub fn with_results(sheet: Sheet<'static>, points: &[Point], quantities: &[Q]) -> Sheet<'static> {
    let exists = |quantity: &&Q| points.iter().any(|point| point.values.get(**quantity).is_some());
    quantities.iter().filter(exists).fold(sheet, |sheet, &quantity| {
        let cells = points.par_iter().with_min_len(100).map(|point| shown(point, quantity));
        sheet.right(&heading(quantity), cells.collect::<Vec<_>>())
    })
}

pub(super) fn page(rig: &Rig, points: &[Point]) -> String {
    if points.is_empty() {
        return String::new();
    }
    let exists = |quantity: &&Q| points.iter().any(|point| point.values.get(**quantity).is_some());
    let with = |sheet, quantities: &[Q]| with_results(sheet, points, quantities);
    let verdicts = numbered(points).left("verdict", points.iter().map(Point::verdict));
    if rig.is_by_station() {
        let own: Vec<_> = particular(rig).into_iter().filter(|result| result.is_users()).collect();
        let blocks = [
            with(verdicts, &AT_A_STATION[..4]),
            with(numbered(points), &AT_A_STATION[4..7]),
            with(numbered(points), &[&AT_A_STATION[7..], &own].concat()),
        ];
        return blocks.map(|table| table.render() + "\n").concat()
            + &footnotes(points, &notes(points));
    }
    let (surface, others) = (rig.headlines().table, particular(rig));
    let blocks = [
        STREAMS.iter().any(|quantity| exists(&quantity)).then(|| with(numbered(points), &STREAMS)),
        Some(with(when(verdicts, points), &PERFORMANCE)),
        surface.iter().any(|quantity| exists(&quantity)).then(|| with(numbered(points), surface)),
        others.iter().any(|quantity| exists(&quantity)).then(|| with(numbered(points), &others)),
    ];
    let tables: String = blocks.into_iter().flatten().map(|table| table.render() + "\n").collect();
    let of_part = |part: &PartResults| {
        let groups = [&STREAMS[..], &PERFORMANCE, &of_a_part(rig, part)]
            .map(|plain| Vec::from_iter(plain.iter().filter_map(|&plain| part.get(plain))));
        let groups =
            groups.map(|group| Vec::from_iter(group.into_iter().filter(|result| exists(&result))));
        let table = |group: &[Q]| {
            group.iter().fold(numbered(points), |table, &result| {
                table.right(
                    &heading(result.plain()),
                    points.iter().map(|point| shown(point, result)),
                )
            })
        };
        let tables = groups
            .iter()
            .flat_map(|group| group.chunks(6))
            .map(|group| table(group).render() + "\n");
        paragraph(&part.name) + &tables.collect::<String>()
    };
    tables
        + &rig.parts().iter().map(of_part).collect::<String>()
        + &footnotes(points, &notes(points))
}

/// The plain results of a `part` that follow its streams and its performance.
fn of_a_part(rig: &Rig, part: &PartResults) -> Vec<Q> {
    let setup = rig.as_written();
    let surface =
        setup.place_of(&part.name).map_or(&[][..], |member| setup.member(member).headlines().table);
    distinct(
        surface.iter().copied().chain(OF_A_STREAM).filter(|&result| result != Q::ThermalResistance),
    )
}

/// This `plain` result of each part that has it.
pub fn of_parts(rig: &Rig, plain: Q) -> impl Iterator<Item = Q> + Clone {
    rig.parts().iter().filter_map(move |part| part.get(plain))
}

/// The results that only some rigs have, whatever their exchanger: the rig file's own first.
pub fn particular(rig: &Rig) -> Vec<Q> {
    let (results, shown) = (&rig.results, rig.headlines().table);
    let matters = |quantity: &Q| match quantity {
        // Between two streams, 1/UA says no more than UA.
        Q::ThermalResistance => rig.as_written().exchanger.contact.is_some(),
        Q::WIn | Q::WOut => results.contains(&Q::QLatent),
        _ => true,
    };
    let own = results.iter().copied().filter(|quantity| quantity.is_users());
    own.chain(
        OF_A_STREAM
            .into_iter()
            .filter(matters)
            .filter(|quantity| results.contains(quantity) && !shown.contains(quantity)),
    )
    .collect()
}

/// Whatever follows the tables.
pub(super) fn footnotes(points: &[Point], notes: &str) -> String {
    let checked = points.iter().any(|point| !point.spreads.is_empty());
    let checked = if checked { cross_check(points).render() + "\n" } else { String::new() };
    checked + &sources(points) + notes
}

/// The Monte Carlo limits of the main results, as multiples of the first-order ones.
fn cross_check(points: &[Point]) -> Sheet<'static> {
    [Q::Q, Q::Imbalance, Q::Effectiveness, Q::Ua].into_iter().fold(
        numbered(points),
        |table, quantity| {
            let ratio = |point: &Point| {
                point
                    .spread(quantity)
                    .map_or(f64::NAN, |spread| spread.limit() / point.u95.or_nan(quantity))
            };
            table.right(
                &format!("± of {}\nMC/first order", quantity.symbol()),
                points.iter().map(|point| fixed(ratio(point), 2)),
            )
        },
    )
}

/// Adds the points' labels and times, if they have any.
pub(super) fn when(mut table: Sheet<'static>, points: &[Point]) -> Sheet<'static> {
    if points.iter().any(|point| point.plateau.label.is_some()) {
        table = table.left(
            "label",
            points.iter().map(|point| clipped(point.plateau.label.as_deref().unwrap_or(""), 16)),
        );
    }
    if points.iter().any(|point| point.plateau.samples > 1) {
        table = table.right(
            "from – to",
            points.iter().map(|point| {
                format!("{} – {}", elapsed(point.plateau.start), elapsed(point.plateau.end))
            }),
        );
    } else if points.iter().all(|point| point.u95.is_empty()) {
        let time = |start: f64| {
            if start.is_finite() { elapsed(start) } else { ABSENT.into() }
        };
        table = table.right("at", points.iter().map(|point| time(point.plateau.start)));
    }
    table
}

/// Which log each point is from, if there are several.
fn sources(points: &[Point]) -> String {
    let runs: Vec<_> = points
        .chunk_by(|a, b| a.origin.name == b.origin.name)
        .filter_map(|run| Some((run.first()?, run)))
        .collect();
    let line = |(first, run): &(&Point, &[Point])| {
        hanging(&format!("{}: {}", listed(run.iter().map(|point| point.number)), first.origin.name))
    };
    if runs.len() > 1 { runs.iter().map(line).collect() } else { String::new() }
}

/// Each note once, after the points that it is about.
pub fn notes(points: &[Point]) -> String {
    note_lines(points).iter().map(|line| hanging(line)).collect()
}

/// The same, but a warning that differs only in its figures is given for its first point alone.
pub(super) fn brief_notes(points: &[Point]) -> String {
    /// Of the warnings that have one gist.
    struct FirstWarning {
        gist: Vec<Note>,
        point: usize,
        text: String,
        varies: bool,
    }
    let mut firsts: Vec<FirstWarning> = Vec::new();
    for point in points {
        for finding in point.findings.iter().filter(|finding| !finding.flag.rejects()) {
            let (gist, text) = (finding.gist(), finding.to_string());
            match firsts.iter_mut().find(|first| first.gist == gist) {
                Some(first) => first.varies |= first.text != text,
                None => {
                    firsts.push(FirstWarning { gist, point: point.number, text, varies: false })
                }
            }
        }
    }
    let note = |finding: &Finding| {
        let gist = finding.gist();
        let first = firsts.iter().find(|first| first.varies && first.gist == gist);
        first.map_or_else(
            || finding.to_string(),
            |first| format!("At point {}: {}", first.point, first.text),
        )
    };
    lines(points, note).iter().map(|line| hanging(line)).collect()
}

/// As [`notes`], unwrapped.
pub fn note_lines(points: &[Point]) -> Vec<String> {
    lines(points, Finding::to_string)
}

fn lines(points: &[Point], note: impl Fn(&Finding) -> String) -> Vec<String> {
    let mut notes: Vec<(String, Vec<usize>)> = Vec::new();
    let mut places = HashMap::new();
    for point in points {
        let flagged = point
            .findings
            .iter()
            .map(|finding| format!("{}: {}", finding.flag.code(), note(finding)));
        let own = point.texts().iter().map(|text| format!("your note: {text}"));
        for note in flagged.chain(own).chain(left_out(point)) {
            let place = *places.entry(note.clone()).or_insert(notes.len());
            match notes.get_mut(place) {
                Some((_, numbers)) if numbers.last() == Some(&point.number) => {}
                Some((_, numbers)) => numbers.push(point.number),
                None => notes.push((note, vec![point.number])),
            }
        }
    }
    notes
        .into_iter()
        .map(|(note, numbers)| format!("{}, {note}", listed(numbers.into_iter())))
        .collect()
}

fn left_out(point: &Point) -> Option<String> {
    let (missing, spikes) =
        point.plateau.levels.iter().fold((0, 0), |(missing, spikes), level| {
            (missing + level.missing, spikes + level.spikes)
        });
    (missing + spikes > 0 && point.plateau.samples > 1).then(|| {
        format!(
            "left out: {} and {}.",
            counted(missing, "missing reading"),
            counted(spikes, "spike")
        )
    })
}

/// "Point 5", or "Points 1–3, 7".
pub fn listed(numbers: impl Iterator<Item = usize>) -> String {
    let mut numbers: Vec<_> = numbers.collect();
    numbers.dedup();
    let run = |run: &[usize]| match run {
        [first, .., last] => format!("{first}–{last}"),
        _ => run.iter().map(usize::to_string).collect(),
    };
    let runs: Vec<_> = numbers.chunk_by(|a, b| a + 1 == *b).map(run).collect();
    format!("{} {}", if numbers.len() == 1 { "Point" } else { "Points" }, runs.join(", "))
}
