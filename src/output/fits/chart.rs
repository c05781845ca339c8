//! Fits as charts.

use crate::analysis::fit::{Fit, SharedErrors, Variable};
use crate::output::plot::{Axis, Chart, Ink, Mark, Shape, steps};
use crate::results::{Quantity, typeset};

const CURVE_STEPS: usize = 120;

/// "h′ [W/(m² K)]" for `h_mod`; a name that is not a result's stands as it is.
pub fn axis_label(name: &str, unit: &str) -> String {
    let symbol = Quantity::named(name).map_or(name, |quantity| quantity.symbol());
    if unit.is_empty() { symbol.to_owned() } else { format!("{symbol} [{}]", typeset(unit)) }
}

fn label(variable: &Variable) -> String {
    axis_label(&variable.name, variable.unit.as_deref().unwrap_or_default())
}

/// Named fits of one model: their curves if it has one variable, else fitted against measured.
pub fn fits_chart(fits: &[(String, &Fit)]) -> Option<Chart> {
    let (_, first) = fits.first()?;
    let logarithmic = first.model.is_power_law();
    let [x] = &first.data.x[..] else {
        let series =
            fits.iter().map(|(name, fit)| (name.clone(), marks(fit.fitted(), &fit.data.y)));
        return Some(parity_chart(&label(&first.data.y), "fitted", series.collect()));
    };
    let axis = if logarithmic { Axis::logarithmic } else { Axis::linear };
    let mut chart = Chart::new(axis(label(x)), axis(label(&first.data.y)));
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
    let [line, band] =
        if is_labelled { [fit.equation(), band_label(fit).into()] } else { Default::default() };
    chart.add(Shape::Line(curve.iter().map(|(x, y)| (*x, y.value)).collect()), ink, &line);
    chart.add(Shape::Band(curve.iter().map(|(x, y)| [*x, y.low, y.high]).collect()), ink, &band);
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
pub fn parity_chart(quantity: &str, model: &str, series: Vec<(String, Vec<Mark>)>) -> Chart {
    let values = series.iter().flat_map(|(_, marks)| marks).flat_map(|mark| [mark.x, mark.y]);
    let [low, high] = Variable::new("", values).range();
    let logarithmic = low > 0.0 && high > 10.0 * low;
    let axis = if logarithmic { Axis::logarithmic } else { Axis::linear };
    let mut chart =
        Chart::new(axis(format!("{model} {quantity}")), axis(format!("measured {quantity}")));
    let line = |factor: f64| [low, high].map(|x| (x, x / factor));
    chart.add(Shape::Line(line(1.0).into()), Ink::Guide, "equal");
    chart.add(Shape::Dashes(line(1.15).into()), Ink::Guide, &format!("{model} ±15 %"));
    chart.add(Shape::Dashes(line(0.85).into()), Ink::Guide, "");
    for (index, (name, marks)) in series.into_iter().enumerate() {
        chart.add(Shape::Marks(marks), Ink::Series(index), &name);
    }
    chart
}
