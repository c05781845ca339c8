//! Fits as charts.

use crate::analysis::fit::{Fit, SharedErrors, Variable};
use crate::output::plot::{Axis, Chart, Ink, Mark, Shape, steps};
use crate::output::units::ShownUnit;
use crate::results::Quantity;

const CURVE_STEPS: usize = 120;

/// An axis of this `kind` for numbers in `unit`. A result's name is shown as its symbol.
pub fn named_axis(kind: fn(String) -> Axis, name: &str, unit: &str) -> Axis {
    // A column of the user's own may have one of the names that yield.
    let result = Quantity::named(name)
        .filter(|known| !known.yields() || !unit.is_empty() && known.unit() == unit);
    // In any other column, K might be a temperature as well as a difference.
    let is_known = result.is_some() || unit != "K";
    let unit = if is_known { ShownUnit::of(unit) } else { ShownUnit::unchanged(unit) };
    kind(result.map_or(name, |quantity| quantity.symbol()).to_owned()).in_unit(unit)
}

/// A lone letter is hard to read on its side, so a plain number also gets its meaning.
pub fn result_axis(kind: fn(String) -> Axis, quantity: Quantity) -> Axis {
    let (symbol, meaning) = (quantity.symbol(), quantity.meaning());
    let label = match symbol.chars().count() <= 2 && quantity.unit().is_empty() {
        true => {
            format!("{symbol}: {}", meaning.split_once(" of ").map_or(meaning, |(head, _)| head))
        }
        false => symbol.to_owned(),
    };
    kind(label).in_unit(ShownUnit::of_result(quantity))
}

fn unit(variable: &Variable) -> &str {
    variable.unit.as_deref().unwrap_or_default()
}

/// Named fits of one model: their curves if it has one variable, else fitted against measured.
pub fn fits_chart(fits: &[(String, &Fit)]) -> Option<Chart> {
    let (_, first) = fits.first()?;
    let logarithmic = first.model.is_power_law();
    let [x] = &first.data.x[..] else {
        let series =
            fits.iter().map(|(name, fit)| (name.clone(), marks(fit.fitted(), &fit.data.y)));
        return Some(parity_chart(
            &first.data.y.name,
            unit(&first.data.y),
            "fitted",
            series.collect(),
        ));
    };
    let kind = if logarithmic { Axis::logarithmic } else { Axis::linear };
    let [x, y] =
        [x, &first.data.y].map(|variable| named_axis(kind, &variable.name, unit(variable)));
    let mut chart = Chart::new(x, y);
    for (index, (name, fit)) in fits.iter().enumerate() {
        let (ink, is_alone) = (Ink::Series(index), fits.len() == 1);
        add_curve(&mut chart, fit, ink, is_alone);
        let points = marks(fit.data.x[0].values.iter().copied(), &fit.data.y);
        chart.add(Shape::Marks(points), ink, if is_alone { "measured" } else { name });
    }
    if fits.len() > 1 {
        chart.add_key(Shape::Band(Vec::new()), Ink::Guide, band_label(first));
    }
    Some(chart)
}

/// A fit in one variable, and its confidence band, over the range of its data.
pub fn add_curve(chart: &mut Chart, fit: &Fit, ink: Ink, is_labelled: bool) {
    let along = steps(fit.data.x[0].range(), CURVE_STEPS, fit.model.is_power_law());
    let curve: Vec<_> = along.map(|x| (x, fit.at(&[x]))).collect();
    let [line, band] = if is_labelled {
        [fit.equation() + in_other_units(fit), band_label(fit).into()]
    } else {
        Default::default()
    };
    chart.add(Shape::Line(curve.iter().map(|(x, y)| (*x, y.value)).collect()), ink, &line);
    chart.add(Shape::Band(curve.iter().map(|(x, y)| [*x, y.low, y.high]).collect()), ink, &band);
}

/// An equation stays in the units that it was fitted in, whatever its axes show.
fn in_other_units(fit: &Fit) -> &'static str {
    let is_converted =
        |variable| ShownUnit::of(unit(variable)) != ShownUnit::unchanged(unit(variable));
    if fit.data.variables().any(is_converted) { " (in SI)" } else { "" }
}

fn band_label(fit: &Fit) -> &'static str {
    match fit.shared_errors {
        SharedErrors::Held => "95 % confidence band",
        _ => "95 % confidence band, from scatter alone",
    }
}

pub(super) fn marks(x: impl Iterator<Item = f64>, y: &Variable) -> Vec<Mark> {
    let mark = |(x, (&y, &limit)): (f64, (&f64, &f64))| Mark {
        x,
        y,
        limit: Some(limit).filter(|u| u.is_finite()),
    };
    x.zip(y.values.iter().zip(&y.limits)).map(mark).collect()
}

/// Measured values (y) against a model's (x), between the lines where the model is 15 % off.
pub fn parity_chart(
    name: &str,
    unit: &str,
    model: &str,
    series: Vec<(String, Vec<Mark>)>,
) -> Chart {
    let values = series.iter().flat_map(|(_, marks)| marks).flat_map(|mark| [mark.x, mark.y]);
    let [low, high] = Variable::new("", values).range();
    let logarithmic = low > 0.0 && high > 10.0 * low;
    let axis = |whose| {
        named_axis(if logarithmic { Axis::logarithmic } else { Axis::linear }, name, unit).of(whose)
    };
    let mut chart = Chart::new(axis(model), axis("measured"));
    let line = |factor: f64| [low, high].map(|x| (x, x / factor));
    chart.add(Shape::Line(line(1.0).into()), Ink::Guide, "equal");
    chart.add(Shape::Dashes(line(1.15).into()), Ink::Guide, &format!("{model} ±15 %"));
    chart.add(Shape::Dashes(line(0.85).into()), Ink::Guide, "");
    for (index, (name, marks)) in series.into_iter().enumerate() {
        chart.add(Shape::Marks(marks), Ink::Series(index), &name);
    }
    chart
}
