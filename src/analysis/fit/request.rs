//! From what the user asks for to a fit of each group of rows.

use super::term::Term;
use super::{Data, Fit, FitModel, Guess};
use crate::analysis::tables::{Group, RowId, Selection, Tables};
use crate::base::error::{Error, Place, Result};
use crate::base::formula::{Formula, Name};
use crate::base::text::{join_and, join_or, quoted, suggestion};
use crate::log::fold;

/// A power law has a letter for each exponent.
const MOST_VARIABLES: usize = 25;

#[derive(Clone, Debug)]
pub struct FitRequest {
    pub y: String,
    pub x: Vec<String>,
    /// None for a power law.
    pub formula: Option<String>,
    pub guesses: Vec<Guess>,
    pub weighted: bool,
}

/// One model, fitted to each group.
#[derive(Clone, Debug, Default)]
pub struct Fits {
    pub fits: Vec<Group<Fit>>,
    pub failures: Vec<Group<Error>>,
    /// Sentences on what was not used.
    pub notes: Vec<String>,
}

impl FitRequest {
    /// Every name in it that may be a column's.
    pub fn names(&self) -> Vec<String> {
        let formulas = [&self.y]
            .into_iter()
            .chain(&self.x)
            .chain(&self.formula)
            .filter_map(|text| Formula::parse(text).ok());
        let names = formulas.flat_map(|formula| {
            formula.names().iter().map(|name| name.text.clone()).collect::<Vec<_>>()
        });
        names
            .filter(|name| {
                self.guesses.iter().all(|guess| self.formula.is_none() || guess.name != *name)
            })
            .collect()
    }

    /// A fault in the request is an error; one in a group's data fails that group alone.
    pub fn run(&self, tables: &Tables, selection: Selection) -> Result<Fits> {
        let mut all = Fits { notes: selection.notes, ..Fits::default() };
        let y = Term::new(tables, &self.y)?;
        let (model, x) = match &self.formula {
            Some(text) => self.formula(tables, text, &mut all.notes)?,
            None => self.power_law(tables)?,
        };
        let terms = || [&y].into_iter().chain(&x);
        all.notes.extend(terms().flat_map(Term::day_zeros));
        let mut incomplete = Vec::new();
        for Group { name, content } in selection.groups {
            let (rows, gaps): (Vec<_>, Vec<_>) =
                content.iter().partition(|&&id| terms().all(|term| term.exists_at(id)));
            incomplete.extend(gaps);
            match self.data(tables, &rows, &y, &x).and_then(|data| Fit::new(&model, data)) {
                Ok(content) => all.fits.push(Group { name, content }),
                Err(content) => all.failures.push(Group { name, content }),
            }
        }
        let lacking = terms().filter(|term| incomplete.iter().any(|&id| !term.exists_at(id)));
        let reason = format!("no number for {}", join_or(lacking.map(|term| quoted(&term.name))));
        all.notes.extend(tables.left_out(&incomplete, &reason));
        Ok(all)
    }

    fn data(&self, tables: &Tables, rows: &[RowId], y: &Term, x: &[Term]) -> Result<Data> {
        let data = Data {
            y: y.variable(tables, rows)?,
            x: x.iter().map(|x| x.variable(tables, rows)).collect::<Result<_>>()?,
            weighted: self.weighted,
            rows: rows.iter().map(|&id| tables.row_name(id)).collect(),
        };
        match data.y.limits.iter().position(|limit| !limit.is_normal()) {
            Some(row) if self.weighted => Err(Error::input(format!(
                "--weighted needs a positive uncertainty for every {}, but {} has none",
                quoted(&y.name),
                data.rows[row]
            ))
            .help("the uncertainties of a column NAME go in a column NAME_u95")),
            _ => Ok(data),
        }
    }

    fn power_law<'a>(&self, tables: &'a Tables) -> Result<(FitModel, Vec<Term<'a>>)> {
        if self.x.len() > MOST_VARIABLES {
            return Err(Error::input(format!(
                "a power law takes at most {MOST_VARIABLES} variables"
            )));
        }
        let x = self.x.iter().map(|x| Term::new(tables, x)).collect::<Result<Vec<_>>>()?;
        let mut model = FitModel::power_law(x.len());
        for guess in &self.guesses {
            let letters: Vec<&str> = model.parameters.iter().map(|p| p.name.as_str()).collect();
            let by_variable =
                self.x.iter().position(|x| fold(x) == fold(&guess.name)).map(|i| i + 1);
            let index = letters.iter().position(|&letter| letter == guess.name).or(by_variable);
            let index = index.ok_or_else(|| {
                Error::input(format!("the power law has no parameter {}", quoted(&guess.name)))
                    .help(format!(
                        "it has {}; an exponent also goes by its variable's name",
                        join_and(&letters)
                    ))
            })?;
            if index == 0 && guess.value <= 0.0 {
                return Err(Error::input("a power law's coefficient, a, must be positive"));
            }
            model.parameters[index].value = guess.value;
            model.parameters[index].fixed = guess.fixed;
        }
        Ok((model, x))
    }

    fn formula<'a>(
        &self,
        tables: &'a Tables,
        text: &str,
        notes: &mut Vec<String>,
    ) -> Result<(FitModel, Vec<Term<'a>>)> {
        let formula = Formula::parse(text).map_err(|mistake| mistake.within("--formula", text))?;
        let names: Vec<&str> = formula.names().iter().map(|name| name.text.as_str()).collect();
        if let Some(unused) =
            self.guesses.iter().find(|guess| !names.contains(&guess.name.as_str()))
        {
            return Err(Error::input(format!(
                "the formula has no parameter {}",
                quoted(&unused.name)
            ))
            .help(suggestion(&unused.name, "formula's names", &names)));
        }
        let (mut parameters, mut x) = (self.guesses.clone(), Vec::new());
        let is_parameter = |name: &&Name| self.guesses.iter().any(|guess| guess.name == name.text);
        for name in formula.names().iter().filter(|name| !is_parameter(name)) {
            if name.call.is_some() {
                tables.named(name)?;
            }
            match (Term::column(tables, &name.text), self.alias(&name.text)) {
                (Ok(column), _) => x.push(column),
                (_, Some(given)) => x.push(Term::new(tables, given)?),
                _ if self.may_start_at_one(tables, &name.text) => {
                    parameters.push(Guess::free(&name.text, 1.0))
                }
                (Err(error), _) => return Err(unknown_name(error, name, text)),
            }
        }
        for given in &self.x {
            let name = Term::new(tables, given)?.name;
            if x.iter().all(|used| used.name != name) {
                notes.push(format!("The formula does not use --x {given}."));
            }
        }
        Ok((FitModel::formula(formula, parameters), x))
    }

    /// `x` or `x1` stands for the first --x, `x2` for the second, and so on.
    fn alias(&self, name: &str) -> Option<&String> {
        let number = name.strip_prefix('x')?;
        let number: usize = if number.is_empty() { 1 } else { number.parse().ok()? };
        self.x.get(number.checked_sub(1)?)
    }

    /// With no --start at all, a name such as `a` or `b2` is a parameter. Any longer name is more
    /// likely a misspelt column, and must not be fitted in silence.
    fn may_start_at_one(&self, tables: &Tables, name: &str) -> bool {
        self.guesses.iter().all(|guess| guess.fixed)
            && name.chars().skip(1).all(|c| c.is_ascii_digit())
            && !name.starts_with('x')
            && tables.all().iter().all(|table| table.column(name).is_err())
    }
}

fn unknown_name(error: Error, name: &Name, formula: &str) -> Error {
    let start = format!("if it is a parameter, give it a value in --start: {}=1", name.text);
    let help = error.advice().into_iter().chain([start.as_str()]).collect::<Vec<_>>().join("\n");
    error.at(&Place::new("--formula", formula).span(name.spans[0].clone())).help(help)
}
