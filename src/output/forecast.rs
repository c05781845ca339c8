//! What a plan should give, as `check` shows it.

use super::table::{hanging, paragraph};
use super::units::ShownUnit;
use super::{Cell, Column, Sheet};
use crate::analysis::forecast::{Forecast, StepForecast};
use crate::base::list::distinct;
use crate::base::text::{
    ABSENT, counted, hours_and_minutes, join_and, join_or, percent, plain, quoted, significant,
};
use crate::channel::ChannelId;
use crate::plan::Aim;
use crate::results::{Quantity as Q, typeset};
use crate::rig::{Rig, Setup};

const EXPECTED: [Q; 5] = [Q::THotOut, Q::TColdOut, Q::TWall, Q::Q, Q::Ua];
/// Those whose uncertainty is traced to an instrument. A rig with no UA has its duty's.
const TRACED: [Q; 3] = [Q::Imbalance, Q::Ua, Q::Q];

/// Those of `quantities` that some step has, of the top-level exchanger and then of each part.
fn present(forecast: &Forecast, quantities: &[Q]) -> Vec<Q> {
    let all = distinct(forecast.steps.iter().flat_map(|step| step.point.effects.quantities()));
    let own = quantities.iter().copied().filter(|quantity| all.contains(quantity));
    let of_parts = quantities.iter().flat_map(|&plain| {
        all.iter().copied().filter(move |&result| result != plain && result.plain() == plain)
    });
    own.chain(of_parts).collect()
}

fn setting(forecast: &Forecast, step: usize, column: &Aim) -> Option<f64> {
    forecast.itinerary.aim(step, column).map(|aim| aim.value)
}

pub fn text(rig: &Rig, forecast: &Forecast) -> String {
    let (itinerary, steps) = (&forecast.itinerary, &forecast.steps);
    let least =
        steps.len() as f64 * (itinerary.times.wait + itinerary.times.hold.max(itinerary.window));
    let numbered =
        || Sheet::default().right("step", (1..=steps.len()).map(|step| step.to_string()));
    let mut expected = numbered();
    for column in itinerary.columns() {
        let values = (0..steps.len()).map(|step| {
            setting(forecast, step, column).map_or(ABSENT.into(), |value| plain(value, 6))
        });
        expected =
            expected.right(&format!("{}\n{}", column.name, typeset(column.unit.symbol())), values);
    }
    for quantity in present(forecast, &EXPECTED) {
        let unit = ShownUnit::of_result(quantity);
        let values =
            steps.iter().map(|step| significant(unit.value(step.point.values.or_nan(quantity)), 3));
        expected = expected.right(&format!("{}\n{}", quantity.symbol(), unit.symbol), values);
    }
    let mut limits = numbered();
    for quantity in present(forecast, &TRACED).into_iter().take(2 + rig.parts().len()) {
        let limit = |step: &StepForecast| {
            let scale = if quantity.plain() == Q::Imbalance {
                1.0
            } else {
                step.point.values.or_nan(quantity)
            };
            Some(step.point.u95.or_nan(quantity) / scale)
                .filter(|share| share.is_finite())
                .map_or(ABSENT.into(), |share| format!("±{}", percent(share)))
        };
        let cause = |step: &StepForecast| {
            step.dominant(quantity)
                .map_or(ABSENT.into(), |(name, share)| format!("{name} ({:.0} %)", 100.0 * share))
        };
        limits = limits
            .right(quantity.symbol(), steps.iter().map(limit))
            .left("mostly from", steps.iter().map(cause));
    }
    let opening = format!(
        "The plan has {}, and takes at least {}.",
        counted(steps.len(), "step"),
        hours_and_minutes(least)
    );
    if rig.as_written().members().all(Setup::has_no_side) {
        let trips: String = findings(rig, forecast).iter().map(|remark| hanging(remark)).collect();
        return format!("\n{}\n{}\n{trips}", paragraph(&opening), expected.render());
    }
    let opening = opening + " The model expects:";
    let remarks: String = findings(rig, forecast)
        .iter()
        .chain(&assumptions(rig, forecast))
        .map(|remark| hanging(remark))
        .collect();
    format!(
        "\n{}\n{}\nThe 95 % uncertainties that your instruments will give:\n\n{}\n{remarks}",
        paragraph(&opening),
        expected.render(),
        limits.render()
    )
}

/// "Steps 1, 2 and 5", for those that pass `test`.
fn steps_where(forecast: &Forecast, test: impl Fn(&StepForecast) -> bool) -> Option<String> {
    let numbers: Vec<_> =
        forecast.steps.iter().filter(|step| test(step)).map(|step| step.point.number).collect();
    match numbers[..] {
        [] => None,
        [only] => Some(format!("step {only}")),
        _ if numbers.len() == forecast.steps.len() => Some("every step".into()),
        _ => Some(format!("steps {}", join_and(numbers))),
    }
}

fn findings(rig: &Rig, forecast: &Forecast) -> Vec<String> {
    let judged = rig.as_written().members().filter(|member| member.has_balance());
    let (limit, mut said) = (
        join_or(distinct(judged.map(|member| plain(100.0 * member.accept.balance, 3)))),
        Vec::new(),
    );
    let mut trips: Vec<_> = forecast.steps.iter().flat_map(|step| &step.trips).collect();
    trips.sort();
    trips.dedup();
    for trip in trips {
        said.extend(
            steps_where(forecast, |step| step.trips.contains(trip))
                .map(|steps| format!("At {steps}, {trip}. That would end the plan.")),
        );
    }
    let rejected = forecast.steps.iter().find(|step| !step.point.accepted());
    if let Some((steps, first)) = steps_where(forecast, |step| !step.point.accepted()).zip(rejected)
    {
        said.push(format!(
            "At {steps} even perfect readings would be rejected. {}",
            first.point.notes()
        ));
    }
    match steps_where(forecast, StepForecast::is_unresolved) {
        Some(steps) => said.push(format!(
            "At {steps} the imbalance is uncertain by more than the {limit} % balance limit, so a sound point may fail it and a faulty one may pass. A lower flow or a larger temperature difference helps; so does a better instrument."
        )),
        None if present(forecast, &[Q::Imbalance]).is_empty() => {}
        None => said.push(format!("The instruments are good enough for the {limit} % balance limit at every step.")),
    }
    said.extend(forecast.unstated_uncertainties.clone());
    said
}

fn assumptions(rig: &Rig, forecast: &Forecast) -> Vec<String> {
    let value = |&(id, value): &(ChannelId, f64)| {
        let unit = ShownUnit::of_channel(forecast.conversion.unit(id));
        format!(
            "{} = {}",
            quoted(&rig.channels[id.0].name),
            unit.after(&plain(unit.value(value), 3))
        )
    };
    let values = (!forecast.assumed.is_empty()).then(|| {
        format!(
            "This assumes {}. Give your own values as the first of `points` in [simulation].",
            join_and(forecast.assumed.iter().map(value))
        )
    });
    let ua = forecast.is_ua_assumed.then(|| match rig.parts() {
 [] => "The exchanger has no model, so an NTU of 0.9 is assumed at step 1. Give your estimate as `ua` in [simulation].".into(),
 _ => "An exchanger here has no model, so an NTU of 0.9 is assumed for it at step 1. Give your estimate as `ua` in its `exchanger`.".into() });
    values.into_iter().chain(ua).collect()
}

pub fn sheet(forecast: &Forecast) -> Sheet<'_> {
    let (settings, expected, traced) =
        (forecast.itinerary.columns(), present(forecast, &EXPECTED), present(forecast, &TRACED));
    let (steps, mut sheet) = (|| forecast.steps.iter(), Sheet::new("plan"));
    sheet = sheet.data("step", 1..=forecast.steps.len());
    for aim in settings {
        let values = (0..forecast.steps.len()).map(|step| setting(forecast, step, aim));
        sheet = sheet.data(Column::new(format!("set_{}", aim.name), aim.unit.symbol()), values);
    }
    for quantity in expected {
        sheet = sheet.data(quantity, steps().map(|step| step.point.values.get(quantity)));
    }
    for quantity in traced {
        let (u95, dominant) =
            (format!("{}_u95", quantity.name()), format!("{}_dominant", quantity.name()));
        sheet = sheet
            .data(
                Column::new(u95, quantity.unit()),
                steps().map(|step| step.point.u95.get(quantity)),
            )
            .data(&*dominant, steps().map(|step| step.dominant(quantity).map(|(name, _)| name)));
    }
    let resolved = steps().map(|step| step.balances().next().map(|_| !step.is_unresolved()));
    let trips = steps().map(|step| Cell::List(step.trips.iter().map(String::as_str).collect()));
    sheet.data("balance_resolved", resolved).data("trips", trips)
}
