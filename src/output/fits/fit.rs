//! Fits as text, JSON and sheets.

use serde_json::{Value, json};

use super::chart::fits_chart;
use crate::analysis::fit::{Fit, Fits, Parameter, SharedErrors, Variable};
use crate::analysis::tables::{BY_TABLE, Group};
use crate::base::error::{Error, Result};
use crate::base::text::{
    counted, fixed, join_and, percent, plain, printable, significant, some_of,
};
use crate::output::json::{self, Object};
use crate::output::plot::{Chart, PLOT_ROWS};
use crate::output::table::{hanging, paragraph};
use crate::output::{Cell, Column, Results, Sheet};
use crate::results::typeset;

/// Fits, and the column that their rows were grouped by.
pub struct Grouped<'a> {
    pub by: Option<&'a str>,
    pub fits: &'a Fits,
}

impl Grouped<'_> {
    /// "coil 2"; empty if there are no groups.
    fn title<T>(&self, group: &Group<T>) -> String {
        match (self.by, &group.name) {
            (Some(BY_TABLE), Some(name)) => name.clone(),
            (Some(by), Some(name)) => format!("{by} {name}"),
            _ => String::new(),
        }
    }

    /// Which groups have no fit, if there are several groups.
    pub fn warnings(&self) -> impl Iterator<Item = String> {
        let Fits { fits, failures, .. } = self.fits;
        let failed = failures.iter().filter(|_| fits.len() + failures.len() > 1);
        failed.map(|failure| format!("no fit for {}: {}", self.title(failure), failure.content))
    }

    /// A row for each group.
    fn overview(&self) -> String {
        let fits = || self.fits.fits.iter().map(|group| &group.content);
        let Some(first) = fits().next() else {
            return String::new();
        };
        let names = self.fits.fits.iter().map(|group| group.name.as_deref().unwrap_or_default());
        let mut table = Sheet::default()
            .left(self.by.unwrap_or_default(), names)
            .right("points", fits().map(|fit| fit.data.len().to_string()));
        for (index, parameter) in first.parameters.iter().enumerate() {
            let shown = |p: &Parameter| match p.fixed {
                true => plain(p.value, 6),
                false => format!("{} ({})", rounded(p, p.value), interval(p, p.ci95)),
            };
            let heading = if parameter.fixed { "fixed" } else { "95 % interval" };
            table = table.right(
                &format!("{} ({heading})", parameter.name),
                fits().map(|fit| shown(&fit.parameters[index])),
            );
        }
        let deviation = |fit: &Fit| {
            fixed(100.0 * fit.agreement().map_or(f64::NAN, |found| found.mean_abs_deviation), 1)
        };
        let table = table.right("|dev.|\n%", fits().map(deviation));
        format!("{}\n\n{}", printable(&first.form()), table.render())
    }

    /// What is doubtful about any group's fit.
    fn doubts(&self) -> String {
        let groups = &self.fits.fits;
        let lacking = groups.iter().find(|group| group.content.shared_errors != SharedErrors::Held);
        let errors = lacking
            .map_or("The intervals include the instruments' errors.".into(), |group| {
                error_sources(&group.content)
            });
        let notes = groups.iter().flat_map(|group| {
            let notes = outliers(&group.content).into_iter().chain(group.content.notes());
            notes.map(|note| format!("{}: {note}", self.title(group)))
        });
        let more = "Add --full for each fit's equation, range and statistics.".to_owned();
        [errors].into_iter().chain(notes).chain([more]).map(|line| hanging(&line)).collect()
    }

    /// All the fits on one chart; or, if there is none, the first reason.
    pub fn chart(&self) -> Result<Chart> {
        let named = self.fits.fits.iter().map(|group| (self.title(group), &group.content));
        fits_chart(&named.collect::<Vec<_>>()).ok_or_else(|| {
            let failure = self.fits.failures.first().map(|group| group.content.clone());
            failure.unwrap_or_else(|| Error::input("there is no row to fit"))
        })
    }
}

impl Results for Grouped<'_> {
    fn text(&self) -> String {
        let plot = self.chart().map(|chart| chart.text(PLOT_ROWS)).unwrap_or_default();
        match &self.fits.fits[..] {
            [only] => {
                let title =
                    only.name.as_ref().map(|_| paragraph(&self.title(only))).unwrap_or_default();
                format!("{title}{}\n{plot}\n{}", head(&only.content), remarks(&only.content))
            }
            _ => format!("{}\n{plot}\n{}", self.overview(), self.doubts()),
        }
    }

    fn full_text(&self) -> String {
        let blocks = self.fits.fits.iter().map(|group| {
            let title = group.name.as_ref().map(|_| paragraph(&self.title(group)));
            title.unwrap_or_default() + &text(&group.content)
        });
        blocks.collect::<Vec<_>>().join("\n\n")
    }

    fn sheets(&self) -> Vec<Sheet<'_>> {
        let fits = self.fits.fits.iter().map(|group| (group.name.as_deref(), &group.content));
        vec![sheet("fits", fits)]
    }

    fn json(&self) -> Object {
        let fits = self.fits.fits.iter().map(|group| object(group.name.as_deref(), &group.content));
        let failures = self.fits.failures.iter();
        let failures =
            failures.map(|group| json!({"group": group.name, "reason": group.content.to_string()}));
        json::object([
            ("units", units(self.fits.fits.first().map(|group| &group.content))),
            ("fits", fits.collect()),
            ("failures", failures.collect()),
            ("notes", json!(self.fits.notes)),
        ])
    }
}

fn text(fit: &Fit) -> String {
    format!("{}\n{}", head(fit), remarks(fit))
}

/// The equation, which is never wrapped so that it can be pasted, and its parameters.
pub(super) fn head(fit: &Fit) -> String {
    format!("{}\n\n{}", printable(&fit.equation()), parameters(fit, true).render())
}

pub(super) fn remarks(fit: &Fit) -> String {
    quality(fit).iter().map(|line| hanging(line)).collect()
}

/// With their standard errors, unless those say what an interval does and a page that `is_narrow` has no room.
pub fn parameters(fit: &Fit, is_narrow: bool) -> Sheet<'static> {
    let column = |fixed: fn(&Parameter) -> String, free: fn(&Parameter) -> String| {
        fit.parameters.iter().map(move |p| if p.fixed { fixed(p) } else { free(p) })
    };
    let (blank, has_shared) =
        (|_: &Parameter| String::new(), fit.shared_errors == SharedErrors::Held);
    let mut sheet = Sheet::default()
        .names("parameter", fit.parameters.iter().map(|p| &p.name))
        .right("value", column(|p| plain(p.value, 6), |p| rounded(p, p.value)))
        .right("95 % interval", column(|_| "fixed".into(), |p| interval(p, p.ci95)));
    if has_shared {
        sheet = sheet.right("from scatter alone", column(blank, |p| interval(p, p.ci95_scatter)));
    }
    let whole = sheet.clone().right("std error", column(blank, |p| significant(p.std_error, 3)));
    if has_shared && is_narrow && !whole.fits() { sheet } else { whole }
}

pub fn interval(parameter: &Parameter, ends: [f64; 2]) -> String {
    let [low, high] = ends.map(|end| rounded(parameter, end));
    format!("{low} to {high}")
}

/// Which errors the intervals hold, and which instrument limits each parameter.
pub fn error_sources(fit: &Fit) -> String {
    const ALONE: &str = "The intervals come from the scatter alone, so they leave out the errors that all points share.";
    let largest: Vec<_> =
        fit.parameters.iter().filter_map(|p| Some((p, p.budget.first()?))).collect();
    let named = largest.chunk_by(|a, b| a.1.0 == b.1.0).map(|alike| {
        let shares =
            alike.iter().map(|(p, (_, share))| format!("{} ({:.0} %)", p.name, 100.0 * share));
        format!("{} for {}", alike[0].1.0.described(), join_and(shares))
    });
    let matters =
        largest.iter().any(|(p, _)| p.budget.iter().map(|(_, share)| share).sum::<f64>() > 0.5);
    match fit.shared_errors {
        SharedErrors::NotGiven => format!(
            "{ALONE} To include them, use `hxrig fit RIG LOG...`, or fit the JSON or xlsx from `hxrig reduce --effects`."
        ),
        SharedErrors::NotStated => {
            format!("{ALONE} To include them, give each channel its `uncertainty` in the rig file.")
        }
        SharedErrors::Held if largest.is_empty() => {
            "The instruments' errors do not move these parameters.".into()
        }
        SharedErrors::Held => format!(
            "The intervals include the instruments' errors. The largest, with its share of the variance, is {}. {}",
            named.collect::<Vec<_>>().join("; "),
            if matters {
                "Improve that first."
            } else {
                "The scatter matters more, so take more points."
            }
        ),
    }
}

/// To the second digit of the parameter's error, within reason.
fn rounded(parameter: &Parameter, value: f64) -> String {
    let error = parameter.std_error.max((parameter.ci95[1] - parameter.ci95[0]) / 4.0);
    let decades = value.abs().log10().floor() - error.log10().floor();
    if value == 0.0 {
        "0".into()
    } else {
        significant(value, (decades + 2.0).clamp(3.0, 11.0) as usize)
    }
}

/// Sentences on how good the fit is, where it holds, and what is doubtful about it.
pub fn quality(fit: &Fit) -> Vec<String> {
    let space = match (fit.data.weighted, fit.model.is_power_law()) {
        (true, true) => " in logarithms, weighted",
        (true, false) => ", weighted",
        (false, true) => " in logarithms",
        (false, false) => "",
    };
    let r2 = fit.r2().map(|r2| format!("R² {}, ", fixed(r2, 5))).unwrap_or_default();
    let (points, rss) = (counted(fit.data.len(), "point"), significant(fit.rss(), 4));
    let mut lines = vec![
        error_sources(fit),
        format!("Fitted to {points}{space}: {r2}residual sum of squares {rss}."),
    ];
    if fit.data.weighted && fit.data.y.unshared_limits().is_some() {
        lines.push(
            "Each point is weighted by its own scatter, without the errors that all points share."
                .into(),
        );
    }
    lines.extend(fit.agreement().map(|found| {
        let [mean, ten, fifteen] = [found.mean_abs_deviation, found.within_10, found.within_15].map(percent);
        format!("Mean absolute deviation {mean}; {ten} of the points lie within 10 %, and {fifteen} within 15 %.")
    }));
    if !fit.data.x.is_empty() {
        lines.push(format!("Valid for {}.", join_and(fit.data.x.iter().map(validity))));
    }
    lines.extend(
        fit.data.y.unit.iter().map(|unit| format!("{} is in {}.", fit.data.y.name, typeset(unit))),
    );
    lines.extend(outliers(fit));
    lines.extend(fit.notes());
    lines
}

fn validity(x: &Variable) -> String {
    let [low, high] = x.range().map(|end| plain(end, 4));
    let unit = x.unit.as_ref().map(|unit| format!(" {}", typeset(unit)));
    format!("{} from {low} to {high}{}", x.name, unit.unwrap_or_default())
}

fn outliers(fit: &Fit) -> Option<String> {
    const MOST: usize = 10;
    let outliers = fit.outliers();
    let named = outliers.iter().map(|outlier| {
        let [measured, fitted] = [outlier.measured, outlier.fitted].map(|y| significant(y, 4));
        format!("{} ({measured}, against {fitted} fitted)", outlier.row)
    });
    let plural = if outliers.len() > 1 { "s" } else { "" };
    (!outliers.is_empty())
        .then(|| format!("Suspected outlier{plural}, kept in the fit: {}.", some_of(named, MOST)))
}

/// The figures that judge a fit, by name.
fn statistics(fit: &Fit) -> [(&'static str, Option<f64>); 5] {
    let agreement = fit.agreement();
    [
        ("rss", Some(fit.rss())),
        ("r2", fit.r2()),
        ("mean_abs_deviation", agreement.map(|found| found.mean_abs_deviation)),
        ("within_10", agreement.map(|found| found.within_10)),
        ("within_15", agreement.map(|found| found.within_15)),
    ]
}

pub(super) fn object(group: Option<&str>, fit: &Fit) -> Value {
    let parameters = fit.parameters.iter().map(|p| {
        let budget = p.budget.iter().map(|(source, share)| {
            json!({"source": source.name, "kind": source.kind, "limit": source.stated, "share": share})
        });
        let figures = json!({
            "value": p.value,
            "std_error": p.std_error,
            "ci95": p.ci95,
            "ci95_scatter": p.ci95_scatter,
            "approximate": p.is_approximate,
            "fixed": p.fixed,
            "limited_by": p.budget.first().map(|(source, _)| &source.name),
            "budget": budget.collect::<Value>(),
        });
        (&p.name, figures)
    });
    let outliers = fit.outliers().into_iter();
    let outliers =
        outliers.map(|o| json!({"row": o.row, "measured": o.measured, "fitted": o.fitted}));
    let head = [
        ("group", json!(group)),
        ("n", json!(fit.data.len())),
        ("parameters", parameters.collect()),
    ];
    let tail = [
        ("range", fit.data.x.iter().map(|x| (&x.name, json!(x.range()))).collect()),
        ("equation", json!(fit.equation())),
        ("weighted", json!(fit.data.weighted)),
        ("shared_errors", json!(fit.shared_errors == SharedErrors::Held)),
        ("outliers", outliers.collect()),
        ("notes", json!(fit.notes())),
    ];
    head.into_iter()
        .chain(statistics(fit).map(|(name, value)| (name, json!(value))))
        .chain(tail)
        .collect()
}

pub(super) fn units(fit: Option<&Fit>) -> Value {
    let variables = fit.into_iter().flat_map(|fit| fit.data.variables());
    json::units(&variables.map(|variable| column(variable, "")).collect::<Vec<_>>())
}

fn column(variable: &Variable, suffix: &str) -> Column {
    Column::new(format!("{}{suffix}", variable.name), variable.unit.clone().unwrap_or_default())
}

/// A row for each fit of one model.
pub(super) fn sheet<'a>(
    name: &'static str,
    fits: impl IntoIterator<Item = (Option<&'a str>, &'a Fit)>,
) -> Sheet<'a> {
    let (columns, rows): (Vec<Vec<_>>, Vec<Vec<_>>) =
        fits.into_iter().map(|(group, fit)| record(group, fit).into_iter().unzip()).unzip();
    Sheet::of_rows(name, columns.into_iter().next().unwrap_or_default(), rows)
}

fn record<'a>(group: Option<&'a str>, fit: &Fit) -> Vec<(Column, Cell<'a>)> {
    let mut record =
        vec![(Column::from("group"), group.into()), (Column::from("n"), fit.data.len().into())];
    for p in &fit.parameters {
        // A parameter called `n`, as exponents often are, must not take the count's column.
        let taken = p.name == "n"
            || p.name == "group"
            || statistics(fit).iter().any(|(name, _)| *name == p.name);
        let figures = [
            (if taken { "_value" } else { "" }, p.value),
            ("_std_error", p.std_error),
            ("_ci95_low", p.ci95[0]),
            ("_ci95_high", p.ci95[1]),
        ];
        record.extend(
            figures.map(|(suffix, x)| (Column::new(format!("{}{suffix}", p.name), ""), x.into())),
        );
    }
    record.extend(statistics(fit).map(|(name, value)| (Column::from(name), value.into())));
    for x in &fit.data.x {
        let [low, high] = x.range();
        record.extend([(column(x, "_min"), low.into()), (column(x, "_max"), high.into())]);
    }
    let notes: Vec<_> = outliers(fit).into_iter().chain(fit.notes()).collect();
    record.push((Column::from("equation"), fit.equation().into()));
    record.push((Column::from("notes"), notes.join(" ").into()));
    record.push((Column::from("shared_errors"), (fit.shared_errors == SharedErrors::Held).into()));
    for p in &fit.parameters {
        let column = |suffix| Column::new(format!("{}_{suffix}", p.name), "");
        record.extend([
            (column("ci95_scatter_low"), p.ci95_scatter[0].into()),
            (column("ci95_scatter_high"), p.ci95_scatter[1].into()),
            (column("limited_by"), p.budget.first().map(|(source, _)| source.name.clone()).into()),
        ]);
    }
    record
}
