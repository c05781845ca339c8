//! Wilson's plot: the two films' resistances, told apart by how 1/UA follows the flows.

mod as_model;
mod constants;
mod films;

pub use films::{Films, Nusselt, WilsonFilm};

use super::fit::{Data, Fit, FitModel, Guess, PowerLaw, Variable};
use super::tested_unit::check_one_exchanger;
use crate::base::error::{Error, Result};
use crate::base::formula::Formula;
use crate::base::stats::mean;
use crate::base::text::{counted, fixed, percent, quoted, significant, suggestion};
use crate::physics::thermal::{Side, Sides};
use crate::reduce::Point;
use crate::results::Quantity;
use crate::rig::Rig;

/// A flow counts as varied if its greatest is this many times its least.
const VARIED: f64 = 1.2;
const PARAMETERS: [&str; 5] = ["r", "n_hot", "n_cold", "p_hot", "p_cold"];

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// The sides whose flows were varied; empty to tell from the points.
    pub varied: Vec<Side>,
    /// The sides whose flow exponents are to be fitted.
    pub free: Vec<Side>,
    pub fixed: Vec<Guess>,
}

#[derive(Clone, Debug)]
pub struct Wilson {
    /// 1/UA = r + a·m_hot^−n_hot + b·m_cold^−n_cold, without the term of a side that was not varied.
    pub fit: Fit,
    /// In the order of the fit's variables.
    pub varied: Vec<Side>,
    /// None without a geometry.
    pub films: Option<Films>,
    pub notes: Vec<String>,
}

/// One side's term in 1/UA.
#[derive(Clone, Copy, Debug)]
pub struct FlowTerm {
    pub coefficient: f64,
    pub exponent: f64,
}

impl FlowTerm {
    /// K/W, at this mass flow.
    pub fn resistance(self, flow: f64) -> f64 {
        self.coefficient * flow.powf(-self.exponent)
    }
}

impl Wilson {
    /// The points that can be plotted, and sentences that count the others.
    pub fn usable(all: &[Point], with_rejected: bool) -> (Vec<&Point>, Vec<String>) {
        let has_ua = |point: &&Point| point.values.or_nan(Quantity::Ua) > 0.0;
        let (excluded, kept): (Vec<_>, Vec<_>) = all.iter().partition(|point| point.is_excluded());
        let (usable, without): (Vec<_>, Vec<_>) = kept.into_iter().partition(has_ua);
        let (points, rejected): (Vec<_>, Vec<_>) =
            usable.into_iter().partition(|point| point.accepted() || with_rejected);
        let left = [
            (excluded, "excluded"),
            (without, "no UA"),
            (rejected, "rejected (--include-rejected keeps them)"),
        ];
        let notes = left.iter().filter_map(|(left, reason)| {
            let (first, points) = (left.first()?.number, counted(left.len(), "point"));
            Some(format!("Left out {points}, the first being point {first}: {reason}."))
        });
        (points, notes.collect())
    }

    /// From `points`, each of which has a UA.
    pub fn new(rig: &Rig, points: &[&Point], options: &Options) -> Result<Self> {
        options.check()?;
        if points.is_empty() {
            return Err(Error::nothing("no point has a UA to plot")
                .help("`hxrig reduce` says why; a UA needs both sides' temperatures"));
        }
        check_one_exchanger(points.iter().map(|point| (point.number, &*point.setup)))?;
        let varied = varied_sides(rig, points, options)?;
        let flows = varied.iter().map(|&side| flow(rig, points, side)).collect();
        let exchanger = &points[0].setup.exchanger;
        let usual = Sides::new(|side| exchanger.network.faces[side].flow_exponent);
        let fit = fit_flows(data(rig, points, flows), &varied, usual, options)?;
        let constant = Side::BOTH.into_iter().filter(|side| !varied.contains(side));
        let notes = constant.map(|side| held_constant(side, &flow(rig, points, side))).collect();
        let mut wilson = Self { fit, varied, films: None, notes };

        match Films::new(rig, points, &wilson, options) {
            Ok(films) => wilson.films = films,
            Err(error) => wilson.notes.push(format!("There are no film coefficients: {error}.")),
        }
        let doubt = wilson.doubt().or_else(|| wilson.beyond_the_wall(points[0]));
        wilson.notes.extend(doubt);
        if let Some(air) = exchanger.studied_side().filter(|side| wilson.varied.contains(side)) {
            wilson.notes.extend(options.assumed_exponent(air, usual[air]));
            wilson.notes.extend(wilson.fins_in_r(air));
        }
        Ok(wilson)
    }

    pub fn term(&self, side: Side) -> FlowTerm {
        FlowTerm {
            coefficient: self.fit.value(coefficient(side)),
            exponent: self.fit.value(exponent(side)),
        }
    }

    /// Whether the flows explain too little of the changes in UA for the fit to mean anything.
    pub fn is_poor(&self) -> bool {
        self.best().r2().is_some_and(|r2| r2 < 0.9)
    }

    fn best(&self) -> &Fit {
        self.films.as_ref().map_or(&self.fit, |films| &films.fit)
    }

    /// A model that is made of the two films alone has the wall and the stated fouling in place of r.
    fn beyond_the_wall(&self, point: &Point) -> Option<String> {
        const MATTERS: f64 = 0.01;
        let Films { fit, walls, .. } = self.films.as_ref().filter(|_| self.varied.len() == 2)?;
        let fouling = Side::BOTH
            .map(|side| point.setup.streams[side].inputs.fouling / walls.faces[side].area);
        let (r, wall) = (fit.value("r"), walls.wall + fouling[0] + fouling[1]);
        let error = (r - wall) / (fit.data.y.range()[0] - r + wall);
        (error.abs() > MATTERS).then(|| format!(
            "r is {} K/W, but the wall and any stated fouling have {}. The two Nu lines hold only together with r: in [models], without it, they give a UA up to {} too {}. --as-model NAME prints a model that has it.",
            significant(r, 3), significant(wall, 3), percent(error.abs()), if error > 0.0 { "high" } else { "low" }
        ))
    }

    /// The resistance of conduction along fins is nearly constant, so the plot cannot tell it from the wall's.
    fn fins_in_r(&self, side: Side) -> Option<String> {
        const MATTERS: f64 = 0.05;
        let Films { fit, walls, points } = self.films.as_ref()?;
        let (face, h) =
            (walls.faces[side], mean(points.iter().filter_map(|(_, films)| Some(films[side]?.h))));
        let of_fins = 1.0 / (h * face.effective_area(h)) - 1.0 / (h * face.area);
        let left = (fit.value("r") - walls.wall - of_fins) * walls.faces[side.other()].area;
        let other = match side.other() {
            other if self.varied.contains(&other) => String::new(),
            other if left > 0.0 => format!(
                ", and the {other} h too low: with the fins taken out of r, it is about {} W/(m² K)",
                significant(1.0 / left, 2)
            ),
            other => format!(", and the {other} h too low"),
        };
        (of_fins > MATTERS * fit.value("r")).then(|| format!(
            "The fins' own resistance, about {} K/W, hardly changes with the flow, so much of it may be in r. The {side} h is then nearer to h_air than to h_mod{other}. `hxrig reduce` allows for the fins.",
            significant(of_fins, 2)
        ))
    }

    /// A sentence, if the fit describes no real exchanger.
    pub fn doubt(&self) -> Option<String> {
        if let Some(side) = self.varied.iter().find(|&&side| self.term(side).coefficient <= 0.0) {
            return Some(format!(
                "UA does not rise with the {side} flow, so this fit describes no real film."
            ));
        }
        if let Some(r2) = self.best().r2().filter(|_| self.is_poor()) {
            return Some(format!(
                "R² is only {}, so something other than the flows moves UA, such as fouling. Do not use these films.",
                fixed(r2, 2)
            ));
        }
        (self.best().parameter("r")?.ci95[1] < 0.0).then(|| {
            "r is negative, which is impossible for a resistance: an exponent is too small, or the properties vary too much.".into()
        })
    }
}

impl Options {
    fn check(&self) -> Result<()> {
        if let Some(unknown) =
            self.fixed.iter().find(|guess| !PARAMETERS.contains(&guess.name.as_str()))
        {
            return Err(Error::input(format!(
                "{} is not a parameter that can be fixed",
                quoted(&unknown.name)
            ))
            .help(suggestion(&unknown.name, "parameters", &PARAMETERS)));
        }
        match self.free.iter().find(|&&side| self.fixed(exponent(side)).is_some()) {
            Some(&side) => {
                Err(Error::input(format!("`{}` cannot be both fixed and free", exponent(side))))
            }
            None => Ok(()),
        }
    }

    /// A sentence, if the exponent of a film across tubes was left at its `usual` value.
    fn assumed_exponent(&self, side: Side, usual: f64) -> Option<String> {
        let name = exponent(side);
        (self.fixed(name).is_none() && !self.free.contains(&side)).then(|| format!(
            "{name} is assumed to be {usual}. Across tubes it differs from one surface to the next, and the intervals here leave that out: fit it with --free {side}."
        ))
    }

    fn fixed(&self, name: &str) -> Option<Guess> {
        self.fixed.iter().find(|guess| guess.name == name).cloned()
    }

    /// A parameter as the user fixed it, or else as given.
    fn or(&self, guess: Guess) -> Guess {
        self.fixed(&guess.name).unwrap_or(guess)
    }
}

fn coefficient(side: Side) -> &'static str {
    side.pick("a", "b")
}

fn exponent(side: Side) -> &'static str {
    side.pick("n_hot", "n_cold")
}

fn flow(rig: &Rig, points: &[&Point], side: Side) -> Variable {
    Variable::of_points(rig, points, side.pick(Quantity::MHot, Quantity::MCold))
}

fn data(rig: &Rig, points: &[&Point], x: Vec<Variable>) -> Data {
    let y = Variable::of_points(rig, points, Quantity::Ua).reciprocal("1/ua").in_unit("K/W");
    Data::of_points(points, y, x)
}

fn varied_sides(rig: &Rig, points: &[&Point], options: &Options) -> Result<Vec<Side>> {
    let varies = |side: Side, ratio: f64| {
        let [low, high] = flow(rig, points, side).range();
        high > ratio * low && !points.iter().any(|point| point.changes_phase(side))
    };
    let varied: Vec<Side> = match options.varied.is_empty() {
        true => Side::BOTH.into_iter().filter(|&side| varies(side, VARIED)).collect(),
        false => options.varied.clone(),
    };
    if varied.is_empty() {
        return Err(Error::input(format!(
            "neither flow varies by {} over these points",
            percent(VARIED - 1.0)
        ))
        .help("a Wilson plot needs at least three points over a wide range of one flow"));
    }
    let asked = varied.iter().chain(&options.free);
    if let Some(side) = asked.copied().find(|&side| !varied.contains(&side) || !varies(side, 1.0)) {
        return Err(Error::input(format!(
            "the {side} side has no term to fit: its flow was not varied, or it condenses or boils"
        ))
        .help("name only the other side in --vary and --free"));
    }
    if varied.len() == 2 && in_step(&flow(rig, points, Side::Hot), &flow(rig, points, Side::Cold)) {
        return Err(Error::input(
            "the two flows were varied together, so their films cannot be told apart",
        )
        .help("add points at which one flow changes and the other does not"));
    }
    Ok(varied)
}

/// Whether one flow is a power of the other, to within what a meter resolves.
fn in_step(hot: &Variable, cold: &Variable) -> bool {
    const RESOLUTION: f64 = 0.02;
    let pairs = || hot.values.iter().copied().zip(cold.values.iter().copied());
    PowerLaw::fit(pairs()).is_some_and(|law| {
        law.exponent.abs() > 0.3
            && pairs().all(|(hot, cold)| (law.at(hot) / cold - 1.0).abs() < RESOLUTION)
    })
}

/// With its exponents held the model is linear, and that fit is the start for freeing them.
fn fit_flows(data: Data, varied: &[Side], usual: Sides<f64>, options: &Options) -> Result<Fit> {
    let (mut terms, mut guesses) = (Vec::new(), vec![options.or(Guess::free("r", 0.0))]);
    for &side in varied {
        terms.push(format!("{} * m_{side}^-{}", coefficient(side), exponent(side)));
        guesses.push(Guess::free(coefficient(side), 0.0));
        guesses.push(options.or(Guess::fixed(exponent(side), usual[side])));
    }
    let linear = fit_sum(&terms, guesses, data)?;
    if options.free.is_empty() {
        return Ok(linear);
    }
    let guesses = linear.parameters.iter().map(|found| Guess {
        fixed: found.fixed && options.free.iter().all(|&side| exponent(side) != found.name),
        ..Guess::free(&found.name, found.value)
    });
    fit_sum(&terms, guesses.collect(), linear.data.clone()).map_err(|error| {
        error.help("a free exponent takes many well-spread flows; hold it with --fix instead")
    })
}

/// Fits r plus `terms`.
fn fit_sum(terms: &[String], guesses: Vec<Guess>, data: Data) -> Result<Fit> {
    let text = format!("r + {}", terms.join(" + "));
    let formula = Formula::parse(&text).map_err(|mistake| mistake.within("the model", &text))?;
    Fit::new(&FitModel::formula(formula, guesses), data)
}

fn held_constant(side: Side, flow: &Variable) -> String {
    let [low, high] = flow.range();
    let spread = (high > 1.005 * low)
        .then(|| format!(", although its flow varies by {}", percent(high / low - 1.0)));
    format!("The {side} film is taken as constant{}, and is part of r.", spread.unwrap_or_default())
}
