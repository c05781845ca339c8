//! Power laws through the accepted points, and Wilson's plot.

use super::digest::Digest;
use super::page::{HtmlPage, Topic};
use super::points::add_points;
use crate::analysis::fit::{Fit, SharedErrors};
use crate::analysis::wilson::{Options, Wilson};
use crate::base::error::{Error, Result};
use crate::base::text::{join_and, plain, quoted};
use crate::exchanger::Correlation;
use crate::output::comparison::marks;
use crate::output::fits::{
    add_curve, film_notes, interval, nusselt_equations, parameters, quality, result_axis,
    wilson_chart,
};
use crate::output::plot::{Axis, Chart, Ink};
use crate::reduce::Point;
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

/// Wet points follow another law than dry ones, so each kind has its own, on the same axes.
fn power_law(page: &mut HtmlPage, rig: &Rig, digest: &Digest, y: Q, x: Q) {
    let (wet, dry): (Vec<_>, Vec<_>) =
        digest.accepted(&[y, x]).into_iter().partition(|point| point.is_wet());
    let kinds = match wet.is_empty() {
        true => vec![("", Ink::Accepted, dry)],
        false => vec![("Dry: ", Ink::Series(1), dry), ("Wet: ", Ink::Series(0), wet)],
    };
    let kinds = kinds.into_iter().filter(|(name, _, points)| name.is_empty() || !points.is_empty());
    let mut chart =
        Chart::new(result_axis(Axis::logarithmic, x), result_axis(Axis::logarithmic, y));
    let mut fits = Vec::new();
    for (name, ink, points) in kinds {
        let fit = fit(rig, &points, y, x);
        fit.iter().for_each(|fit| add_curve(&mut chart, fit, ink, true));
        if name.is_empty() {
            add_points(&mut chart, &digest.kept, |point| point.values.or_nan(x), y);
        } else {
            chart.add(marks(&points, x, y, true), ink, points[0].surface());
        }
        fits.push((name, fit));
    }
    page.subsection(&format!("{} against {}", y.symbol(), x.symbol()));
    page.figure(
        &chart,
        &format!("{}, the {}, against the {}.", y.symbol(), y.meaning(), x.meaning()),
    );
    for (name, fit) in fits {
        match fit {
            Ok(fit) => {
                // A level line has a low R² however well it fits.
                let is_poor = fit.r2() < Some(0.9)
                    && fit.agreement().is_some_and(|found| found.mean_abs_deviation > 0.1);
                if !is_poor {
                    page.finding(Topic::Correlation, &format!("{name}{}", finding(&fit, x)));
                }
                page.equation(&format!("{name}{}", fit.equation()));
                describe(page, &fit, &[]);
            }
            Err(error) => {
                page.paragraph(&format!("{name}There is no fit to the accepted points: {error}."))
            }
        }
    }
}

fn fit(rig: &Rig, points: &[&Point], y: Q, x: Q) -> Result<Fit> {
    let fit = Fit::of_points(rig, points, y, x)?;
    let [low, high] = fit.data.x[0].range();
    if high < LEAST_RANGE * low {
        return Err(Error::nothing(format!(
            "{} varies too little",
            if x == Q::MassFlux { "the mass flux" } else { "the Reynolds number" }
        )));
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
    page.equation(&wilson.fit.equation());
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

fn finding(fit: &Fit, x: Q) -> String {
    let [low, high] = fit.data.x[0].range().map(|end| plain(end, 3));
    let mut limiting: Vec<_> =
        fit.parameters.iter().filter_map(|p| Some(quoted(&p.budget.first()?.0.name))).collect();
    limiting.dedup();
    let limiting = (!limiting.is_empty())
        .then(|| format!(" The largest shared error is from {}.", join_and(limiting)));
    let symbol = if x == Q::MassFlux { x.symbol() } else { "Re" };
    format!(
        "{} Measured from {symbol} {low} to {high}.{}",
        intervals(fit),
        limiting.unwrap_or_default()
    )
}
