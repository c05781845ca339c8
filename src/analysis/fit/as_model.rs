//! Fits as a model of the user's own, for a rig file.

use super::{Fit, Fits, Variable};
use crate::analysis::model_table::{ModelLine, ModelTable, added};
use crate::analysis::tested_unit::TestedUnit;
use crate::base::error::{Error, Result};
use crate::base::text::{join_or, quoted};
use crate::base::units::Unit;
use crate::channel::Role;
use crate::exchanger::{OF_THE_UNIT, in_model_names, modelled};
use crate::results::Quantity;
use crate::rig::Rig;

/// From the fit of each result, of which there must be just one. A table has no `rig`, and so no `unit`.
pub fn as_model(
    all: &[Fits],
    rig: Option<&Rig>,
    unit: impl Fn() -> Result<Option<TestedUnit>>,
) -> Result<ModelTable> {
    let mut model =
        ModelTable { base: rig.and_then(Rig::published_model), ..ModelTable::default() };
    for fits in all {
        match (&fits.fits[..], &fits.failures[..]) {
            ([only], []) => add(&mut model, &only.content, rig)?,
            ([], [only]) => return Err(only.content.clone()),
            _ => {
                return Err(Error::input("a model is made from one group of rows").help(
                    "leave out --by, and choose the rows with --where, as in --where \"coil == 2\"",
                ));
            }
        }
    }
    for line in model.lines.iter_mut().filter(|line| OF_THE_UNIT.contains(&line.result)) {
        let Some(TestedUnit { area, fouling }) = unit()? else { continue };
        model.area = area;
        if line.result == Quantity::Ua && fouling > 0.0 {
            line.formula = format!("1/(1/({}){})", line.formula, added(-fouling, 6));
        }
    }
    Ok(model)
}

fn add(model: &mut ModelTable, fit: &Fit, rig: Option<&Rig>) -> Result<()> {
    let y = &fit.data.y;
    let Some(result) = modelled().find(|result| result.name() == y.name) else {
        return Err(Error::input(format!("a model cannot give {}", quoted(&y.name))).help(format!(
            "give --y one of {}. To hold an exponent, use --fix, as in --x re_shell pr_shell --fix c=1/3",
            join_or(modelled().map(Quantity::name))
        )));
    };
    if model.lines.iter().any(|other| other.result == result) {
        return Err(
            Error::input(format!("{} is given twice", quoted(&y.name))).help("give each --y once")
        );
    }
    require_si(y)?;
    for x in &fit.data.x {
        check_variable(x, rig)?;
        model.add_range(&x.name, x.range());
    }
    let deviation = fit.agreement().map(|found| found.mean_abs_deviation);
    model.lines.push(ModelLine {
        result,
        formula: fit.formula(),
        points: fit.data.len(),
        deviation,
    });
    Ok(())
}

/// Refuses a variable that would mean something else in a model than it did in the fit.
fn check_variable(x: &Variable, rig: Option<&Rig>) -> Result<()> {
    let refusal = |name: &str, help: &str| {
        Error::input(format!("a model cannot depend on {}", quoted(name))).help(help)
    };
    let expression = in_model_names(&x.name).map_err(|_| {
        refusal(&x.name, "its variables are groups such as `re_shell`, flows, temperatures, properties and the exchanger's dimensions")
    })?;
    require_si(x)?;
    let Some(rig) = rig else { return Ok(()) };
    for name in expression.formula.names().iter().map(|name| name.text.as_str()) {
        let is_own = rig.own_results.quantities.iter().any(|own| own.name() == name);
        let is_built_in = rig
            .results
            .iter()
            .any(|result| result.name() == name && !rig.yielding.contains(result));
        let channel = rig.channels.iter().find(|channel| channel.name == name && !is_built_in);
        let differs = channel.is_some_and(|channel| {
            let gives_it =
                channel.uses.iter().any(|usage| usage.key == format!("exchanger.{name}"));
            let is_si = channel.has_role(Role::Count)
                || channel.unit.as_ref().is_some_and(|unit| is_si(&unit.value));
            !(gives_it && is_si)
        });
        if is_own || differs {
            return Err(refusal(
                name,
                "in a model, that name is hxrig's own and in SI: give your channel or result another name",
            ));
        }
    }
    Ok(())
}

fn is_si(unit: &Unit) -> bool {
    unit.factor() == 1.0 && unit.to_si(0.0) == 0.0
}

fn require_si(variable: &Variable) -> Result<()> {
    match variable.unit.as_deref().and_then(Unit::known).filter(|unit| !is_si(unit)) {
        Some(unit) => Err(Error::input(format!(
            "{} is in {unit}, and a model is in SI",
            quoted(&variable.name)
        ))
        .help("give that column in SI; if it is a channel that has a result's name, rename it")),
        None => Ok(()),
    }
}
