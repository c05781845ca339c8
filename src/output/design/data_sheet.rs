//! A design as engineers write it down: in sections, and in mm, kW and kPa.

use crate::analysis::design::Design;
use crate::base::text::{counted, join_and, plain, significant};
use crate::output::Sheet;
use crate::output::units::ShownUnit;
use crate::physics::thermal::Side;
use crate::results::{Quantity as Q, SurfaceScope};
use crate::rig::Rig;

/// A result, and what a data sheet calls it.
type DataLine = (&'static str, Q);

const SIZE: &[DataLine] = &[
    ("hairpins to build", Q::Hairpins),
    ("hairpins required", Q::HairpinsRequired),
    ("plates to build", Q::Plates),
    ("plates required", Q::PlatesRequired),
    ("tube length required", Q::LengthRequired),
    ("baffles", Q::Baffles),
    ("area required, fouled", Q::AreaRequired),
    ("area required, clean", Q::AreaRequiredClean),
    ("oversurface", Q::Oversurface),
    ("UA required", Q::UaRequired),
    ("first estimate of shell", Q::ShellIdEstimate),
    ("first estimate of tubes", Q::TubesEstimate),
];

const OVERALL: &[DataLine] = &[
    ("duty", Q::Q),
    ("wall temperature", Q::TWall),
    ("saturation temperature", Q::TSat),
    ("area", Q::Area),
    ("U, clean", Q::UClean),
    ("U, fouled", Q::UFouled),
    ("UA", Q::Ua),
    ("LMTD", Q::Lmtd),
    ("P", Q::PLmtd),
    ("R", Q::RLmtd),
    ("correction factor F", Q::FLmtd),
    ("effectiveness", Q::Effectiveness),
    ("NTU", Q::Ntu),
];

const ZONES: &[DataLine] = &[
    ("area in vapour", Q::ShareVapour),
    ("area in two phases", Q::ShareTwoPhase),
    ("area in liquid", Q::ShareLiquid),
    ("two-phase film", Q::HTwoPhase),
    ("mass flux", Q::MassFlux),
    ("superheat", Q::Superheat),
    ("subcooling", Q::Subcooling),
    ("outlet quality", Q::QualityOut),
    ("pinch", Q::Pinch),
];

const WET: &[DataLine] = &[
    ("sensible duty", Q::QSensible),
    ("latent duty", Q::QLatent),
    ("condensate", Q::MCondensate),
    ("outlet humidity ratio", Q::WOut),
    ("fin efficiency", Q::FinEfficiency),
];

/// Where this side flows, in words, and the lines of its section.
fn stream(rig: &Rig, side: Side) -> (String, Vec<DataLine>) {
    let face = rig.as_written().exchanger.network.faces[side];
    let &SurfaceScope { velocity, reynolds: re, film: h, drop: dp, pump, .. } = face.scope;
    let place = pump.map(|_| format!(", {}", face.words.place)).unwrap_or_default();
    let lines = [
        ("flow", side.pick(Q::MHot, Q::MCold)),
        ("inlet", side.pick(Q::THotIn, Q::TColdIn)),
        ("outlet", side.pick(Q::THotOut, Q::TColdOut)),
        (if velocity == Q::VFace { "face velocity" } else { "velocity" }, velocity),
        match face.scope.third.filter(|third| rig.headlines().table.contains(third)) {
            Some(Q::ReDc) => ("Re on the tube", Q::ReDc),
            Some(Q::ReLp) => ("Re on the louver pitch", Q::ReLp),
            _ => ("Reynolds number", re),
        },
        ("film coefficient", h),
        ("pressure drop", dp),
    ];
    (place, lines.into_iter().chain(pump.map(|pump| ("pumping power", pump))).collect())
}

/// A result's number in this `unit`: with its uncertainty if it has one, and else to so many `digits`.
pub fn figure(design: &Design, quantity: Q, unit: &ShownUnit, digits: usize) -> String {
    match (design.point.values.or_nan(quantity), design.point.u95.or_nan(quantity)) {
        (count, _) if matches!(quantity, Q::Hairpins | Q::Baffles | Q::Plates) => plain(count, 7),
        (value, limit) if limit > 1e-7 * value.abs() => unit.with_limit(value, limit),
        (value, _) => significant(unit.value(value), digits),
    }
}

/// What the user asked, in a sentence.
pub fn answer(design: &Design) -> String {
    let values = &design.point.values;
    let said = |quantity: Q| {
        let unit = ShownUnit::practical_for(quantity, values.get(quantity)?);
        Some(unit.after(&figure(
            design,
            quantity,
            &unit,
            if quantity.unit() == "degC" { 4 } else { 3 },
        )))
    };
    let duty = said(Q::Q).unwrap_or_default();
    let Some(conductance) = said(Q::UaRequired) else {
        let outlets = [("hot", Q::THotOut), ("cold", Q::TColdOut)].into_iter();
        let outlets = outlets.filter_map(|(side, outlet)| {
            Some(format!("the {side} stream leaves at {}", said(outlet)?))
        });
        let wall = said(Q::TWall).map(|wall| format!("the wall is at {wall}"));
        return format!("The duty is {duty}: {}.", join_and(outlets.chain(wall)));
    };
    let built = values.get(Q::Hairpins).map(|count| counted(plain(count, 7), "hairpin"));
    let built = built.or_else(|| Some(counted(plain(values.get(Q::Plates)?, 7), "plate")));
    let built = built.or_else(|| Some(format!("a tube length of {}", said(Q::LengthRequired)?)));
    match (said(Q::AreaRequired), built) {
        (Some(area), Some(built)) => format!("A duty of {duty} needs {area}, and so {built}."),
        (Some(area), None) => format!("A duty of {duty} needs {area}."),
        (None, _) => format!("A duty of {duty} needs a UA of {conductance}."),
    }
}

/// With a column for each design, and only the lines that one of them has.
pub fn table(rig: &Rig, designs: &[Design]) -> String {
    let streams = Side::BOTH.map(|side| {
        let (place, lines) = stream(rig, side);
        (format!("{}{place}", side.pick("Hot stream", "Cold stream")), lines)
    });
    let own = rig.results.iter().copied().filter(|quantity| quantity.is_users());
    let own = (
        "The rig file's results".to_owned(),
        own.map(|quantity| (quantity.name(), quantity)).collect(),
    );
    let is_wet = designs.iter().any(|design| design.point.is_wet());
    let sections = [
        ("Size", SIZE),
        ("Overall", OVERALL),
        ("Zones", ZONES),
        ("Wet surface", if is_wet { WET } else { &[] }),
    ]
    .map(|(title, lines)| (title.to_owned(), lines.to_vec()));
    let size = |quantity| {
        designs.iter().filter_map(|design| design.point.values.get(quantity)).reduce(f64::max)
    };
    let mut rows: Vec<(String, Option<(Q, ShownUnit)>)> = Vec::new();
    for (title, lines) in sections.into_iter().chain(streams).chain([own]) {
        let line = |(label, quantity): DataLine| {
            Some((
                format!("  {label}"),
                Some((quantity, ShownUnit::practical_for(quantity, size(quantity)?))),
            ))
        };
        let lines: Vec<_> = lines.into_iter().filter_map(line).collect();
        rows.extend((!lines.is_empty()).then_some((title, None)).into_iter().chain(lines));
    }
    let mut table = Sheet::default().left("", rows.iter().map(|(label, _)| label));
    for design in designs {
        let cells = rows.iter().map(|(_, line)| {
            line.as_ref().map(|(quantity, unit)| figure(design, *quantity, unit, 4))
        });
        table = table.right(
            design.model.as_deref().filter(|_| designs.len() > 1).unwrap_or(""),
            cells.map(Option::unwrap_or_default),
        );
    }
    table
        .left("", rows.iter().map(|(_, line)| line.as_ref().map_or("", |(_, unit)| &unit.symbol)))
        .render()
}
