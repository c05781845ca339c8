//! Power laws through the accepted points, and Wilson's plot.

use super::digest::Digest;
use super::page::{HtmlPage, Topic};
use super::points::add_points;
use crate::analysis::fit::{Fit, SharedErrors};
use crate::analysis::wilson::{Options, Wilson};
use crate::base::error::{Error, Result};
use crate::base::text::{join_and, plain, quoted};
use crate::exchanger::Correlation;
use crate::output::fits::{
    add_curve, film_notes, interval, nusselt_equations, parameters, quality, result_axis,
    wilson_chart,
};
use crate::output::plot::{Axis, Chart, Ink};
use crate::results::Quantity as Q;
use crate::rig::Rig;

/// Over a narrower range than this, an exponent would be mostly noise.
const LEAST_RANGE: f64 = 1.2;

pub fn write(page: &mut HtmlPage, rig: &Rig, digest: &Digest) {
    let measured = |Correlation { y, x }: &&Correlation| {
        digest
            .kept
            .iter()
            .any(|point| point.values.or_nan(*y) > 0.0 && point.values.or_nan(*x) > 0.0)
    };
    for (index, &Correlation { y, x }) in rig.correlations().filter(measured).enumerate() {
        if index == 0 {
            page.section("Correlations");
        }
        power_law(page, rig, digest, y, x);
    }
    if rig.as_written().exchanger.studied_side().is_none()
        && rig.as_written().exchanger.contact.is_none()
    {
        wilson(page, rig, digest);
    }
}

fn power_law(page: &mut HtmlPage, rig: &Rig, digest: &Digest, y: Q, x: Q) {
    let fit = fit(rig, digest, y, x);
    let mut chart =
        Chart::new(result_axis(Axis::logarithmic, x), result_axis(Axis::logarithmic, y));
    if let Ok(fit) = &fit {
        add_curve(&mut chart, fit, Ink::Accepted, true);
    }
    add_points(&mut chart, &digest.kept, |point| point.values.or_nan(x), y);
    page.subsection(&format!("{} against {}", y.symbol(), x.symbol()));
    page.figure(
        &chart,
        &format!("{}, the {}, against the {}.", y.symbol(), y.meaning(), x.meaning()),
    );
    match fit {
        Ok(fit) => {
            // A level line has a low R² however well it fits.
            let is_poor = fit.r2() < Some(0.9)
                && fit.agreement().is_some_and(|found| found.mean_abs_deviation > 0.1);
            if !is_poor {
                page.finding(Topic::Correlation, &finding(&fit));
            }
            describe(page, &fit, &[]);
        }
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
    let caption = "The accepted points' resistance against each varied flow. r is the resistance that is left at an infinite flow.";
    page.figure(&wilson_chart(&wilson), caption);
    describe(page, &wilson.fit, &wilson.notes);
    if wilson.is_poor() {
        return;
    }
    page.finding(
        Topic::Correlation,
        &format!("By Wilson's plot, in K/W and kg/s: {}", intervals(&wilson.fit)),
    );
    if let Some(films) = &wilson.films {
        nusselt_equations(films).iter().for_each(|equation| page.equation(equation));
        page.table(&parameters(&films.fit, false));
        page.paragraph(&film_notes(films));
    }
}

fn describe(page: &mut HtmlPage, fit: &Fit, notes: &[String]) {
    page.equation(&fit.equation());
    page.table(&parameters(fit, false));
    page.list(quality(fit).iter().chain(notes));
}

/// The equation, and each free parameter's interval.
fn intervals(fit: &Fit) -> String {
    let free = fit.parameters.iter().filter(|parameter| !parameter.fixed);
    let intervals = free.map(|parameter| {
        format!("{} from {}", parameter.name, interval(parameter, parameter.ci95))
    });
    let alone = if fit.shared_errors == SharedErrors::Held { "" } else { ", from scatter alone" };
    format!("`{}`. The 95 % intervals{alone}: {}.", fit.equation(), join_and(intervals))
}

fn finding(fit: &Fit) -> String {
    let [low, high] = fit.data.x[0].range().map(|end| plain(end, 3));
    let mut limiting: Vec<_> =
        fit.parameters.iter().filter_map(|p| Some(quoted(&p.budget.first()?.0.name))).collect();
    limiting.dedup();
    let limiting = (!limiting.is_empty())
        .then(|| format!(" The largest shared error is from {}.", join_and(limiting)));
    format!("{} Measured from Re {low} to {high}.{}", intervals(fit), limiting.unwrap_or_default())
}
