//! The form that is fitted, and its parameters.

use super::{Data, Guess, Parameter, Solution};
use crate::analysis::shifts::{ErrorSource, Shifts};
use crate::base::formula::Formula;

/// y as a function of variables and parameters.
#[derive(Clone, Debug)]
pub struct FitModel {
    pub parameters: Vec<Guess>,
    form: ModelForm,
}

#[derive(Clone, Debug)]
enum ModelForm {
    /// y = a·x₁^b·x₂^c…, fitted in logarithms, where its first parameter is ln a.
    Power,
    /// Fitted as written. There is a slot for each of the formula's names.
    Formula(Formula, Vec<NameUse>),
}

#[derive(Clone, Copy, Debug)]
enum NameUse {
    Parameter(usize),
    Variable(usize),
}

impl FitModel {
    /// A power law in up to 25 variables, with the parameters a, b, c….
    pub fn power_law(variables: usize) -> Self {
        let letters = ('a'..='z').take(variables + 1);
        let parameters = letters.map(|letter| Guess::free(&letter.to_string(), 1.0)).collect();
        Self { parameters, form: ModelForm::Power }
    }

    /// The names that are not among `parameters` are the data's variables, in order of first use.
    pub fn formula(formula: Formula, parameters: Vec<Guess>) -> Self {
        let mut variables = 0;
        let slots = formula.names().iter().map(|name| {
            let parameter = parameters.iter().position(|guess| guess.name == name.text);
            parameter.map(NameUse::Parameter).unwrap_or_else(|| {
                variables += 1;
                NameUse::Variable(variables - 1)
            })
        });
        let slots = slots.collect();
        Self { parameters, form: ModelForm::Formula(formula, slots) }
    }

    pub fn is_power_law(&self) -> bool {
        matches!(self.form, ModelForm::Power)
    }

    /// The parameters to be found, each with its place among all.
    pub(super) fn free(&self) -> impl Iterator<Item = (usize, &Guess)> {
        self.parameters.iter().enumerate().filter(|(_, guess)| !guess.fixed)
    }

    pub(super) fn start(&self) -> Vec<f64> {
        self.free().map(|(index, _)| self.scaled_guess(index)).collect()
    }

    /// This model with every parameter held at its one of `values`.
    pub(super) fn frozen(&self, values: &[f64]) -> Self {
        let pairs = self.parameters.iter().zip(values);
        let parameters = pairs.map(|(guess, &value)| Guess::fixed(&guess.name, value)).collect();
        Self { parameters, form: self.form.clone() }
    }

    /// From y to the space of the fit.
    pub(super) fn scale(&self, y: f64) -> f64 {
        if self.is_power_law() { y.ln() } else { y }
    }

    pub(super) fn unscale(&self, response: f64) -> f64 {
        if self.is_power_law() { response.exp() } else { response }
    }

    /// The first parameter shares y's scale.
    fn scaled_guess(&self, index: usize) -> f64 {
        let value = self.parameters[index].value;
        if index == 0 { self.scale(value) } else { value }
    }

    /// The value in the space of the fit; `gradient` gets its derivative by each free parameter.
    pub(super) fn response(&self, free: &[f64], x: &[f64], gradient: &mut [f64]) -> f64 {
        let mut all: Vec<f64> = (0..self.parameters.len()).map(|i| self.scaled_guess(i)).collect();
        for ((index, _), value) in self.free().zip(free) {
            all[index] = *value;
        }
        let (value, slopes) = match &self.form {
            ModelForm::Power => {
                let slopes: Vec<f64> = [1.0].into_iter().chain(x.iter().map(|x| x.ln())).collect();
                (all.iter().zip(&slopes).map(|(b, ln_x)| b * ln_x).sum(), slopes)
            }
            ModelForm::Formula(formula, slots) => evaluate(formula, slots, &all, x),
        };
        for ((index, _), slope) in self.free().zip(gradient) {
            *slope = slopes[index];
        }
        value
    }

    /// `shifts` are those of the free parameters.
    pub(super) fn estimates(&self, solution: &Solution, shifts: &[Shifts]) -> Vec<Parameter> {
        /// Beyond this half-width in ln a, the interval of a is far from linear in the errors.
        const ROUGH: f64 = 0.5;
        let as_guessed = |guess: &Guess| Parameter {
            name: guess.name.clone(),
            value: guess.value,
            std_error: 0.0,
            ci95: [guess.value; 2],
            ci95_scatter: [guess.value; 2],
            is_approximate: false,
            budget: Vec::new(),
            fixed: guess.fixed,
        };
        let mut parameters: Vec<_> = self.parameters.iter().map(as_guessed).collect();
        for (column, (index, _)) in self.free().enumerate() {
            let (value, scatter) = (solution.parameters[column], solution.limit(column));
            let limit = scatter.hypot(shifts[column].limit());
            let found = &mut parameters[index];
            (found.value, found.ci95) = (value, [value - limit, value + limit]);
            found.ci95_scatter = [value - scatter, value + scatter];
            let shares = shifts[column]
                .shared()
                .map(|(source, shift)| (ErrorSource::clone(source), (shift / limit).powi(2)));
            found.budget = shares.filter(|(_, share)| *share > 1e-6).collect();
            found.budget.sort_by(|a, b| b.1.total_cmp(&a.1));
            found.std_error = solution.std_error(column);
            if index == 0 && self.is_power_law() {
                (found.value, found.ci95) = (value.exp(), found.ci95.map(f64::exp));
                found.ci95_scatter = found.ci95_scatter.map(f64::exp);
                found.std_error *= found.value;
                found.is_approximate = limit > ROUGH;
            }
        }
        parameters
    }

    /// The formula with these texts for its parameters.
    pub(super) fn written(&self, data: &Data, values: &[String]) -> String {
        match &self.form {
            ModelForm::Power => {
                let powers = data.x.iter().zip(&values[1..]);
                let powers = powers.map(|(x, b)| format!(" * {}^{b}", operand(&x.name)));
                values[0].clone() + &powers.collect::<String>()
            }
            ModelForm::Formula(formula, slots) => formula.substitute(|name| match slots[name] {
                NameUse::Parameter(i) if values[i].starts_with('-') => {
                    Some(format!("({})", values[i]))
                }
                NameUse::Parameter(i) => Some(values[i].clone()),
                NameUse::Variable(i) => Some(operand(&data.x[i].name)),
            }),
        }
    }
}

/// A formula's value, and its derivative by each parameter.
fn evaluate(
    formula: &Formula,
    slots: &[NameUse],
    parameters: &[f64],
    x: &[f64],
) -> (f64, Vec<f64>) {
    let values = slots.iter().map(|slot| match *slot {
        NameUse::Parameter(i) => parameters[i],
        NameUse::Variable(i) => x[i],
    });
    let (value, by_name) = formula.evaluate(&values.collect::<Vec<_>>());
    let mut slopes = vec![0.0; parameters.len()];
    for (slot, slope) in slots.iter().zip(by_name) {
        if let NameUse::Parameter(i) = *slot {
            slopes[i] = slope;
        }
    }
    (value, slopes)
}

/// A variable's name, in brackets if it is an expression.
fn operand(name: &str) -> String {
    let is_atom = Formula::parse(name).is_ok_and(|formula| formula.is_atom());
    if is_atom { name.to_owned() } else { format!("({name})") }
}
