//! Power laws through the accepted points, and Wilson's plot.

use super::digest::Digest;
use super::page::{HtmlPage, PageColumn};
use super::points::{add_points, axis};
use crate::analysis::fit::{Data, Fit, FitModel, Variable};
use crate::analysis::wilson::{Options, Wilson};
use crate::base::error::{Error, Result};
use crate::exchanger::Correlation;
use crate::output::fits::{add_curve, figures, nusselt_equations, quality, wilson_chart};
use crate::output::plot::{Axis, Chart, Ink};
use crate::results::Quantity as Q;
use crate::rig::Setup;

/// Over a narrower range than this, an exponent would be mostly noise.
const LEAST_RANGE: f64 = 1.2;

pub fn write(page: &mut HtmlPage, setup: &Setup, digest: &Digest) {
    let pairs = setup.exchanger.headlines().correlations;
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
        power_law(page, digest, y, x);
    }
    if setup.exchanger.studied_side().is_none() {
        wilson(page, setup, digest);
    }
}

fn power_law(page: &mut HtmlPage, digest: &Digest, y: Q, x: Q) {
    let fit = fit(digest, y, x);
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

fn fit(digest: &Digest, y: Q, x: Q) -> Result<Fit> {
    let points = digest.accepted(&[y, x]);
    let [y, x] = [y, x].map(|quantity| Variable::of_points(&points, quantity));
    let [low, high] = x.range();
    let fit = Fit::new(&FitModel::power_law(1), Data::of_points(&points, y, vec![x]))?;
    if high < LEAST_RANGE * low {
        return Err(Error::nothing("the Reynolds number varies too little"));
    }
    Ok(fit)
}

/// Only if the campaign suits it, which most that vary a flow do.
fn wilson(page: &mut HtmlPage, setup: &Setup, digest: &Digest) {
    let Ok(wilson) = Wilson::new(setup, &digest.accepted(&[Q::Ua]), &Options::default()) else {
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
    let column = |index: usize| {
        fit.parameters.iter().map(move |parameter| figures(parameter)[index].clone())
    };
    page.table(&[
        PageColumn::key("parameter", fit.parameters.iter().map(|parameter| &parameter.name)),
        PageColumn::numbers("value", "", column(0)),
        PageColumn::numbers("standard error", "", column(1)),
        PageColumn::numbers("95 % interval", "", column(2)),
    ]);
    page.list(quality(fit).iter().chain(notes));
}
