//! A verification's tables: its checks, its rated points and its units.

use super::advice::{reservation, settling};
use super::sentences::{place, requirement, scope, unit_of};
use crate::analysis::verify::{
    Check, CheckedAt, Conformity, Feature, RatedResult, Verification, VerifiedUnit,
};
use crate::base::list::distinct;
use crate::base::stats::{bounds, mean, quadrature};
use crate::base::text::{ABSENT, clipped, significant};
use crate::output::units::ShownUnit;
use crate::output::{Cell, Column, Sheet};
use crate::physics::thermal::Side;
use crate::results::{Quantity as Q, StreamScope};
use crate::rig::{ResultLimit, Rig};

/// The duty per kelvin between the inlets, unless the rig file has a result of that name.
pub fn duty_per_span(rig: &Rig) -> Q {
    let ours = Feature::DutyPerSpan.result(rig);
    rig.own_results.quantities.iter().copied().find(|own| own.name() == ours.name()).unwrap_or(ours)
}

/// The results that every rated point has a column for, and any others that a limit names.
fn rated_results(rig: &Rig) -> Vec<Q> {
    let usual = [
        Q::THotIn,
        Q::THotOut,
        Q::TColdIn,
        Q::TColdOut,
        Q::MHot,
        Q::MCold,
        Q::Q,
        Q::Effectiveness,
        Q::Ua,
        Q::U,
        Q::TWall,
        Q::TSat,
        Q::DpHot,
        Q::DpCold,
    ];
    let limited = rig.limits.iter().filter(|limit| limit.at().is_some()).map(|limit| limit.result);
    let mut all: Vec<_> = usual
        .into_iter()
        .chain([duty_per_span(rig)])
        .chain(rig.own_results.quantities.iter().copied())
        .collect();
    for result in limited {
        all.extend(all.iter().all(|known| known.name() != result.name()).then_some(result));
    }
    distinct(all)
}

/// A row for each rated point of each unit.
pub fn rated<'a>(all: &'a Verification) -> Sheet<'a> {
    let (rig, rows) = (all.rig, || {
        all.units.iter().flat_map(|unit| unit.rated.iter().map(move |rated| (unit, rated)))
    });
    let sheet = Sheet::new("rated")
        .data("item", rows().map(|(unit, _)| unit.name.as_deref()))
        .data("name", rows().map(|(_, rated)| &*rig.rated[rated.place].name))
        .data("point", rows().map(|(_, rated)| rig.rated[rated.place].number))
        .data(
            "flags",
            rows().map(|(_, rated)| {
                Cell::List(rated.findings.iter().map(|finding| finding.flag.code()).collect())
            }),
        );
    let results = if rig.rated.is_empty() { Vec::new() } else { rated_results(rig) };
    let sheet = results.into_iter().fold(sheet, |sheet, result| {
        sheet.data(result, rows().map(|(_, rated)| rated.values.get(result))).data(
            Column::new(format!("{}_u95", result.name()), result.u95_unit()),
            rows().map(|(_, rated)| rated.u95(result)),
        )
    });
    sheet.data(
        "notes",
        rows().map(|(_, rated)| {
            rated.remarks().iter().map(reservation).collect::<Vec<_>>().join(" ")
        }),
    )
}

/// A row for each limit and each point that it matches.
pub fn checks<'a>(all: &'a Verification) -> Sheet<'a> {
    let rig = all.rig;
    let rows: Vec<_> = (0..rig.limits.len())
        .flat_map(|limit| {
            all.units
                .iter()
                .flat_map(move |unit| unit.checks_of(limit).map(move |check| (unit, check)))
        })
        .collect();
    let (checks, limits) = (
        || rows.iter().map(|(_, check)| *check),
        || rows.iter().map(|(_, check)| &rig.limits[check.limit]),
    );
    let number = |check: &Check| match check.at? {
        CheckedAt::Measured(number) => Some(number),
        CheckedAt::Rated(place) => rig.rated[place].number,
    };
    let sheet = Sheet::new("checks")
        .data("item", rows.iter().map(|(unit, _)| unit.name.as_deref()))
        .data("at", limits().map(ResultLimit::at))
        .data("point", checks().map(number))
        .data("result", limits().map(|limit| limit.result.name()))
        .data("value", checks().map(|check| check.value))
        .data("u95", checks().map(|check| check.u95))
        .data("min", limits().map(|limit| limit.min))
        .data("max", limits().map(|limit| limit.max))
        .data("unit", limits().map(|limit| limit.result.unit()))
        .data("verdict", checks().map(|check| check.verdict.code()))
        .data("probability", checks().map(|check| check.probability))
        .data("advice", rows.iter().map(|(unit, check)| settling(rig, unit, check)));
    shown_checks(
        if all.is_grouped {
            sheet.names("unit", rows.iter().map(|(unit, _)| name(unit)))
        } else {
            sheet
        },
        rig,
        &checks().collect::<Vec<_>>(),
    )
}

fn name(unit: &VerifiedUnit) -> &str {
    unit.name.as_deref().unwrap_or_default()
}

fn measured(rig: &Rig, check: &Check) -> String {
    match check.verdict {
        Conformity::Untested => ABSENT.into(),
        _ => unit_of(&rig.limits[check.limit]).measured(check.value, check.u95),
    }
}

fn shown_checks<'a>(sheet: Sheet<'a>, rig: &Rig, checks: &[&Check]) -> Sheet<'a> {
    let (all, limit) = (|| checks.iter(), |check: &Check| &rig.limits[check.limit]);
    let place = |check: &&Check| clipped(&place(rig, check).replace('`', ""), 44).into_owned();
    sheet
        .names("result", all().map(|check| limit(check).result.name()))
        .left("at", all().map(place))
        .right("value", all().map(|check| measured(rig, check)))
        .names("limit", all().map(|check| unit_of(limit(check)).after(&requirement(limit(check)))))
        .names("verdict", all().map(|check| check.verdict.code()))
}

/// One unit's limits, each at the point that decides it.
pub fn limits(rig: &Rig, unit: &VerifiedUnit) -> Sheet<'static> {
    let deciding: Vec<_> =
        (0..rig.limits.len()).filter_map(|limit| Check::deciding(unit.checks_of(limit))).collect();
    let sheet = shown_checks(Sheet::default(), rig, &deciding);
    let passing = |check: &&Check| match unit.checks_of(check.limit).count() {
        1 => String::new(),
        count => format!(
            "{} of {count}",
            unit.checks_of(check.limit).filter(|own| own.verdict == Conformity::Pass).count()
        ),
    };
    match unit.checks.len() > deciding.len() {
        true => sheet.right("points\nthat pass", deciding.iter().map(passing)),
        false => sheet,
    }
}

/// A figure that each unit has: a limit's, at the point that decides it, or a rated duty.
struct UnitFigure {
    result: Q,
    at: String,
    unit: ShownUnit,
    /// Each unit's value and uncertainty.
    each: Vec<[f64; 2]>,
}

fn unit_figures(all: &Verification) -> Vec<UnitFigure> {
    let rig = all.rig;
    let of_limit = |(index, limit): (usize, &ResultLimit)| {
        let figure = |unit: &VerifiedUnit| {
            let known = unit.checks_of(index).filter(|check| check.verdict != Conformity::Untested);
            Check::deciding(known).map_or([f64::NAN; 2], |check| [check.value, check.u95])
        };
        let (at, each) = (scope(limit).replace('`', ""), all.units.iter().map(figure).collect());
        UnitFigure { result: limit.result, at, unit: unit_of(limit), each }
    };
    let has_limit = |name: &str| {
        rig.limits.iter().any(|limit| limit.result == Q::Q && limit.at() == Some(name))
    };
    let duties = rig
        .rated
        .iter()
        .enumerate()
        .filter(|(_, point)| point.number.is_none() && !has_limit(&point.name));
    let duties = duties.map(|(place, point)| {
        let figure = |unit: &VerifiedUnit| {
            unit.rated
                .get(place)
                .map_or([f64::NAN; 2], |rated| [rated.values.or_nan(Q::Q), rated.u95(Q::Q)])
        };
        let each: Vec<_> = all.units.iter().map(figure).collect();
        let unit = ShownUnit::practical_for(Q::Q, bounds(each.iter().map(|[value, _]| *value))[1]);
        UnitFigure { result: Q::Q, at: point.name.clone(), unit, each }
    });
    rig.limits.iter().enumerate().map(of_limit).chain(duties).collect()
}

/// A row for each unit.
pub fn items<'a>(all: &'a Verification) -> Sheet<'a> {
    let sheet = Sheet::new("items")
        .data("item", all.units.iter().map(|unit| unit.name.as_deref()))
        .headed("unit")
        .data("verdict", all.units.iter().map(|unit| unit.verdict().map(Conformity::code)))
        .headed("verdict")
        .data("points", all.units.iter().map(|unit| unit.accepted))
        .headed("points");
    unit_figures(all).into_iter().fold(sheet, |sheet, UnitFigure { result, at, unit, each }| {
        let heading = format!("{}, {}\n{}", result.name(), clipped(&at, 16), unit.symbol);
        sheet.right(&heading, each.iter().map(|&[value, u95]| unit.with_limit(value, u95)))
    })
}

/// How each of those figures varies from unit to unit.
pub fn spread(all: &Verification) -> Sheet<'static> {
    let figures = unit_figures(all);
    let values = |figure: &UnitFigure| -> Vec<_> {
        figure.each.iter().map(|[value, _]| *value).filter(|value| value.is_finite()).collect()
    };
    let statistics = |figure: &UnitFigure| {
        let (values, middle) = (values(figure), mean(values(figure)));
        let deviation = quadrature(values.iter().map(|value| value - middle))
            / (values.len() as f64 - 1.0).sqrt();
        let [least, greatest] = if values.is_empty() { [f64::NAN; 2] } else { bounds(values) };
        [middle, deviation, least, greatest]
    };
    let sheet = Sheet::new("spread")
        .data("result", figures.iter().map(|figure| figure.result.name()))
        .headed("result")
        .data("at", figures.iter().map(|figure| figure.at.clone()))
        .left("at", figures.iter().map(|figure| clipped(&figure.at, 20)))
        .data("n", figures.iter().map(|figure| values(figure).len()))
        .headed("units")
        .data("unit", figures.iter().map(|figure| figure.result.unit()));
    let names = [
        ("mean", "mean"),
        ("standard_deviation", "std dev"),
        ("least", "least"),
        ("greatest", "greatest"),
    ];
    let sheet = names.into_iter().enumerate().fold(sheet, |sheet, (place, (name, heading))| {
        let shown = |figure: &UnitFigure| match (place, statistics(figure)[place]) {
            (1, deviation) => significant(figure.unit.difference(deviation), 2),
            (_, value) => significant(figure.unit.value(value), 4),
        };
        sheet
            .data(name, figures.iter().map(|figure| statistics(figure)[place]))
            .right(heading, figures.iter().map(shown))
    });
    sheet.left("", figures.iter().map(|figure| &figure.unit.symbol))
}

/// One result of some rated points, in a unit that suits them all.
fn column(points: &[&RatedResult], result: Q) -> Option<(ShownUnit, Vec<String>)> {
    let size = points.iter().filter_map(|rated| rated.values.get(result)).reduce(f64::max)?;
    let unit = ShownUnit::practical_for(result, size);
    // A flow that is given by volume takes a trace of uncertainty from its density, which no reader wants.
    let is_given = [Q::MHot, Q::MCold].contains(&result);
    let cell = |rated: &&RatedResult| {
        let (value, u95) = (rated.values.or_nan(result), rated.u95(result));
        unit.with_limit(value, if is_given && u95 < 1e-3 * value { 0.0 } else { u95 })
    };
    let cells = points.iter().map(cell).collect();
    Some((unit, cells))
}

/// The rated points that are not of a map, side by side as on a data sheet.
pub fn data_sheet(rig: &Rig, unit: &VerifiedUnit) -> Option<Sheet<'static>> {
    let points: Vec<_> =
        unit.rated.iter().filter(|rated| rig.rated[rated.place].number.is_none()).collect();
    let streams =
        |rated: &RatedResult, side: Side| &rig.rated[rated.place].case.setup.streams[side];
    let mut rows = Vec::new();
    for side in Side::BOTH.into_iter().filter(|_| !points.is_empty()) {
        rows.push((
            format!("{side} side"),
            String::new(),
            points.iter().map(|rated| streams(rated, side).to_string()).collect::<Vec<_>>(),
        ));
        let (scope, fouling) = (StreamScope::of(side), ShownUnit::of("m2 K/W"));
        for (words, result) in [
            ("flow", scope.flow),
            ("inlet", scope.t_in),
            ("outlet", scope.t_out),
            ("pressure drop", scope.drop),
        ] {
            rows.extend(
                column(&points, result)
                    .map(|(unit, cells)| (format!("{side} {words}"), unit.symbol, cells)),
            );
        }
        let stated = || points.iter().map(|rated| streams(rated, side).inputs.fouling);
        if stated().any(|own| own > 0.0) {
            rows.push((
                format!("{side} fouling"),
                fouling.symbol.clone(),
                stated().map(|own| significant(fouling.value(own), 3)).collect(),
            ));
        }
    }
    let overall = [
        ("duty", Q::Q),
        ("wall temperature", Q::TWall),
        ("saturation temperature", Q::TSat),
        ("effectiveness", Q::Effectiveness),
        ("UA", Q::Ua),
        ("U", Q::U),
    ];
    for (words, result) in
        overall.into_iter().chain(rig.own_results.quantities.iter().map(|own| (own.name(), *own)))
    {
        rows.extend(
            column(&points, result).map(|(unit, cells)| (words.into(), unit.symbol, cells)),
        );
    }
    let sheet = Sheet::default().left("rated", rows.iter().map(|(words, ..)| words));
    let sheet = points.iter().enumerate().fold(sheet, |sheet, (index, rated)| {
        sheet.right(
            &clipped(&rig.rated[rated.place].name, 24),
            rows.iter().map(|(.., cells)| &cells[index]),
        )
    });
    (!points.is_empty()).then(|| sheet.left("", rows.iter().map(|(_, unit, _)| unit)))
}

/// Each map's name, and its points.
pub fn map_points<'a>(
    rig: &'a Rig,
    unit: &'a VerifiedUnit,
) -> Vec<(&'a str, Vec<&'a RatedResult>)> {
    let name = |rated: &RatedResult| &*rig.rated[rated.place].name;
    let maps = unit
        .rated
        .chunk_by(|a, b| name(a) == name(b))
        .filter(|points| rig.rated[points[0].place].number.is_some());
    maps.map(|points| (name(&points[0]), points.iter().collect())).collect()
}

/// A row for each point of one map. A star marks one that is far from the test, or otherwise in doubt.
pub fn map(rig: &Rig, points: &[&RatedResult]) -> Sheet<'static> {
    let settings = |rated: &RatedResult| &rig.rated[rated.place].settings;
    let keys = points.first().map_or(&[][..], |first| settings(first)).iter().enumerate();
    let sheet = keys.fold(Sheet::default(), |sheet, (index, setting)| {
        sheet.right(&setting.key, points.iter().map(|rated| &settings(rated)[index].value))
    });
    let sheet =
        [Q::Q, duty_per_span(rig), Q::DpHot, Q::DpCold].into_iter().fold(sheet, |sheet, result| {
            match column(points, result) {
                Some((unit, cells)) => {
                    sheet.right(&format!("{}\n{}", result.symbol(), unit.symbol), cells)
                }
                None => sheet,
            }
        });
    match points.iter().any(|rated| rated.is_in_doubt()) {
        true => {
            sheet.left("", points.iter().map(|rated| if rated.is_in_doubt() { "*" } else { "" }))
        }
        false => sheet,
    }
}
