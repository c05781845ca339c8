//! A Wilson plot as text, JSON, sheets and a chart.

use serde_json::{Value, json};

use super::chart::marks;
use super::fit;
use crate::analysis::fit::Variable;
use crate::analysis::wilson::{Films, Nusselt, Wilson, WilsonFilm};
use crate::base::text::{plain, significant};
use crate::exchanger::Face;
use crate::output::json::{self, Object};
use crate::output::plot::{Axis, Chart, Ink, PLOT_ROWS, Shape};
use crate::output::table::{hanging, paragraph};
use crate::output::units::ShownUnit;
use crate::output::{Column, Results, Sheet};
use crate::physics::thermal::Side;

const COEFFICIENT: &str = "W/(m2 K)";

impl Results for Wilson {
    fn text(&self) -> String {
        let (head, fit) = match &self.films {
            Some(films) => {
                let parameters = fit::parameters(&films.fit, true).render();
                (format!("{}\n{parameters}", films_summary(films)), &films.fit)
            }
            None => (fit::head(&self.fit), &self.fit),
        };
        let more = self.films.as_ref().map(|_| {
            "Add --full for each point's films, and for the fit against the flows alone.".to_owned()
        });
        let notes: String = self.notes.iter().chain(&more).map(|note| hanging(note)).collect();
        let plot = wilson_chart(self).text(PLOT_ROWS);
        format!("{head}\n{plot}\n{}{notes}", fit::remarks(fit))
    }

    fn full_text(&self) -> String {
        let notes: String = self.notes.iter().map(|note| hanging(note)).collect();
        let films = self.films.as_ref().map(films_text).unwrap_or_default();
        format!("{}\n{}{notes}{films}", fit::head(&self.fit), fit::remarks(&self.fit))
    }

    fn sheets(&self) -> Vec<Sheet<'_>> {
        let films = self
            .films
            .iter()
            .flat_map(|films| [fit::sheet("nusselt", [(None, &films.fit)]), sheet(films)]);
        [fit::sheet("fits", [(None, &self.fit)])].into_iter().chain(films).collect()
    }

    fn json(&self) -> Object {
        let (mut units, mut nusselt, mut films) =
            (fit::units(Some(&self.fit)), Value::Null, json!([]));
        if let Some(found) = &self.films {
            let sheet = sheet(found);
            for column in sheet.columns().iter().filter(|column| !column.unit.is_empty()) {
                units[&column.name] = json!(column.unit);
            }
            (nusselt, films) = (fit::object(None, &found.fit), json::rows(sheet));
        }
        json::object([
            ("units", units),
            ("fits", json!([fit::object(None, &self.fit)])),
            ("nusselt", nusselt),
            ("films", films),
            ("notes", json!(self.notes)),
        ])
    }
}

/// Each varied side's correlation.
pub fn nusselt_equations(films: &Films) -> Vec<String> {
    let equation = |side| {
        let Nusselt { c, n, p } = films.nusselt(side)?;
        let [c, n, p] = [c, n, p].map(|constant| plain(constant, 5));
        let Face { words, diameter, .. } = films.walls.faces[side];
        let place = words.place;
        let diameter = ShownUnit::practical("m", diameter).rounded(diameter, 4);
        Some(format!(
            "nu_{side} = {c} * re_{side}^{n} * pr_{side}^{p}  ({place}; Nu on {diameter})"
        ))
    };
    Side::BOTH.into_iter().filter_map(equation).collect()
}

/// The correlations, and each film from its least to its greatest.
fn films_summary(films: &Films) -> String {
    let unit = ShownUnit::of(COEFFICIENT);
    let range = |side: Side| {
        let all = || films.points.iter().filter_map(|(_, of)| of[side]);
        let (low, high) =
            (all().min_by(|a, b| a.h.total_cmp(&b.h))?, all().max_by(|a, b| a.h.total_cmp(&b.h))?);
        let (from, to) = (unit.with_limit(low.h, low.h_u95), unit.measured(high.h, high.h_u95));
        Some(hanging(&if low.h < high.h {
            format!("h {side} runs from {from} to {to}.")
        } else {
            format!("h {side} is {to}.")
        }))
    };
    let equations = nusselt_equations(films).into_iter().map(|equation| hanging(&equation));
    let ranges = Side::BOTH.into_iter().filter_map(range);
    equations.chain(ranges).chain([hanging(&film_notes(films))]).collect()
}

/// What the films include.
pub fn film_notes(films: &Films) -> String {
    let mut notes =
        format!("The wall alone has {}.", ShownUnit::of("K/W").rounded(films.walls.wall, 3));
    for side in Side::BOTH.into_iter().filter(|&side| films.nusselt(side).is_none()) {
        notes +=
            &format!(" The {side} h is from what that leaves of r, and so includes any fouling.");
    }
    if Side::BOTH.iter().any(|&side| films.walls.faces[side].fins.is_some()) {
        notes += " On the finned side, h and Nu are not corrected for the fins.";
    }
    notes
}

fn films_text(films: &Films) -> String {
    let notes = film_notes(films);
    format!(
        "\nFitted again in Re and Pr, with each point's own properties:\n{}\n\n{}\n{}\n{}",
        nusselt_equations(films).join("\n"),
        fit::parameters(&films.fit, true).render(),
        sheet(films).render(),
        paragraph(&format!("{notes} {}", fit::error_sources(&films.fit))),
    )
}

fn sheet(films: &Films) -> Sheet<'static> {
    let sheet = Sheet::new("films")
        .data("point", films.points.iter().map(|(number, _)| *number))
        .headed("#");
    Side::BOTH.into_iter().fold(sheet, |sheet, side| {
        let each = |of: fn(WilsonFilm) -> f64| {
            films.points.iter().map(move |(_, both)| both[side].map_or(f64::NAN, of))
        };
        let (name, unit) = (|symbol| format!("{symbol}_{side}"), ShownUnit::of(COEFFICIENT));
        let films = each(|film| film.h)
            .zip(each(|film| film.h_u95))
            .map(|(h, u95)| unit.with_limit(h, u95));
        sheet
            .data(&*name("re"), each(|film| film.re))
            .data(&*name("pr"), each(|film| film.pr))
            .data(&*name("nu"), each(|film| film.nu))
            .data(Column::new(name("h"), COEFFICIENT), each(|film| film.h))
            .data(Column::new(name("h") + "_u95", COEFFICIENT), each(|film| film.h_u95))
            .right(&format!("Re {side}"), each(|film| film.re).map(|re| significant(re, 4)))
            .right(&format!("Nu {side}"), each(|film| film.nu).map(|nu| significant(nu, 4)))
            .right(&format!("h {side}\n{}", unit.symbol), films)
    })
}

/// A straight line for each varied side, with the other's film taken off. They meet the axis at r.
pub fn wilson_chart(wilson: &Wilson) -> Chart {
    let (data, r) = (&wilson.fit.data, wilson.fit.value("r"));
    let y = if wilson.varied.len() > 1 { "1/UA minus the other film" } else { "1/UA" };
    let mut chart = Chart::new(
        Axis::linear("m^−n, with m in kg/s"),
        Axis::linear(y).in_unit(ShownUnit::of("K/W")),
    );
    for (flow, &side) in data.x.iter().zip(&wilson.varied) {
        let term = wilson.term(side);
        let x = Variable::new("", flow.values.iter().map(|flow| flow.powf(-term.exponent)));
        let mut y = data.y.clone();
        for ((y, fitted), &flow) in y.values.iter_mut().zip(wilson.fit.fitted()).zip(&flow.values) {
            *y += r + term.resistance(flow) - fitted;
        }
        let (ink, label) =
            (Ink::Series(side.pick(1, 0)), format!("{side} flow, n = {}", plain(term.exponent, 3)));
        chart.add(
            Shape::Line([0.0, x.range()[1]].map(|x| (x, r + term.coefficient * x)).into()),
            ink,
            "",
        );
        chart.add(Shape::Marks(marks(x.values.into_iter(), &y)), ink, &label);
    }
    chart
}
