//! Power laws through the accepted points, and Wilson's plot.

use super::digest::Digest;
use super::page::{HtmlPage, PageColumn};
use super::points::{add_points, axis};
use crate::analysis::fit::Fit;
use crate::analysis::wilson::{Options, Wilson};
use crate::base::error::{Error, Result};
use crate::exchanger::Correlation;
use crate::output::fits::{add_curve, figures, nusselt_equations, quality, wilson_chart};
use crate::output::plot::{Axis, Chart, Ink};
use crate::results::Quantity as Q;
use crate::rig::Rig;

/// Over a narrower range than this, an exponent would be mostly noise.
const LEAST_RANGE: f64 = 1.2;

pub fn write(page: &mut HtmlPage, rig: &Rig, digest: &Digest) {
    let pairs = rig.setup.headlines().correlations;
    let measured = |Correlation { y, x }: &&Correlation| {
        digest
            .kept
            .iter()
            .any(|point| point.values.or_nan(*y) > 0.0 && point.values.or_nan(*x) > 0.0)
    };
    for (index, &Correlation { y, x }) in pairs.iter().filter(measured).enumerate() {
        if index == 0 {
            page.section("Correlations");
        }
        power_law(page, rig, digest, y, x);
    }
    if rig.setup.exchanger.studied_side().is_none() {
        wilson(page, rig, digest);
    }
}

fn power_law(page: &mut HtmlPage, rig: &Rig, digest: &Digest, y: Q, x: Q) {
    let fit = fit(rig, digest, y, x);
    let mut chart = Chart::new(axis(Axis::logarithmic, x), axis(Axis::logarithmic, y));
    if let Ok(fit) = &fit {
        add_curve(&mut chart, fit, Ink::Accepted, true);
    }
    add_points(&mut chart, &digest.kept, |point| point.values.or_nan(x), y, 1.0);
    page.subsection(&format!("{} against {}", y.symbol(), x.symbol()));
    page.figure(
        &chart,
        &format!("{}, the {}, against the {}.", y.symbol(), y.meaning(), x.meaning()),
    );
    match fit {
        Ok(fit) => describe(page, &fit, &[]),
        Err(error) => page.paragraph(&format!("There is no fit to the accepted points: {error}.")),
    }
}

fn fit(rig: &Rig, digest: &Digest, y: Q, x: Q) -> Result<Fit> {
    let fit = Fit::of_points(rig, &digest.accepted(&[y, x]), y, x)?;
    let [low, high] = fit.data.x[0].range();
    if high < LEAST_RANGE * low {
        return Err(Error::nothing("the Reynolds number varies too little"));
    }
    Ok(fit)
}

/// Only if the campaign suits it, which most that vary a flow do.
fn wilson(page: &mut HtmlPage, rig: &Rig, digest: &Digest) {
    let Ok(wilson) = Wilson::new(rig, &digest.accepted(&[Q::Ua]), &Options::default()) else {
        return;
    };
    page.section("Wilson plot");
    let caption =
        "The accepted points' resistance against each varied flow. At an endless flow, r is left.";
    page.figure(&wilson_chart(&wilson), caption);
    describe(page, &wilson.fit, &wilson.notes);
    for equation in wilson.films.iter().flat_map(nusselt_equations) {
        page.equation(&equation);
    }
}

fn describe(page: &mut HtmlPage, fit: &Fit, notes: &[String]) {
    page.equation(&fit.equation());
    let names =
        PageColumn::key("parameter", fit.parameters.iter().map(|parameter| &parameter.name));
    let figures =
        figures(fit).into_iter().map(|(heading, cells)| PageColumn::numbers(heading, "", cells));
    page.table(&[names].into_iter().chain(figures).collect::<Vec<_>>());
    page.list(quality(fit).iter().chain(notes));
}
