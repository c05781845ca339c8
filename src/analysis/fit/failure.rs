//! Why there is no fit, in the user's terms.

use super::{Data, FitError, FitModel};
use crate::base::error::Error;
use crate::base::text::{counted, join_and};

impl FitError {
    pub(super) fn explain(self, model: &FitModel, data: &Data) -> Error {
        match self {
            Self::TooFewPoints { parameters: 0, .. } => {
                Error::input("there is no free parameter to fit").help("leave at least one out of --fix")
            }
            Self::TooFewPoints { points, parameters } => Error::input(format!(
                "too few points: {points}, where fitting {} with errors takes at least {}",
                counted(parameters, "parameter"),
                parameters + 1
            ))
            .help("add points, or hold a parameter with --fix"),
            Self::NoLogarithm { name, value, point } => Error::input(format!(
                "`{name}` is {value} at {}, and a power law needs its logarithm",
                data.rows[point]
            ))
            .help("remove that row, or fit the equation as written with --formula"),
            Self::Dependent(columns) => dependent(&columns, model, data),
            Self::BadStart { point } => Error::input(format!(
                "at the starting values, the formula has no finite value or slope for {}",
                data.rows[point]
            ))
            .help("look for a division by zero or the root or logarithm of a negative, or change --start"),
            Self::Stopped(stop) => Error::nothing(format!("the fit did not converge: {stop}"))
                .help("start nearer the answer, or hold a parameter with --fix"),
            Self::Overflow => Error::input("the numbers are too large to fit").help("use a larger unit"),
            Self::Unbounded => Error::input("the variables vary too little to bound the parameters")
                .help("hold an exponent with --fix, or measure over a wider range"),
        }
    }
}

fn dependent(columns: &[usize], model: &FitModel, data: &Data) -> Error {
    let free = model.free().enumerate();
    let involved: Vec<_> =
        free.filter_map(|(i, free)| columns.contains(&i).then_some(free)).collect();
    if !model.is_power_law() {
        let names: Vec<_> = involved.iter().map(|(_, guess)| format!("`{}`", guess.name)).collect();
        let problem = match &names[..] {
            [name] => format!("{name} has no effect on the result"),
            _ => format!("{} are collinear, so the data cannot tell them apart", join_and(&names)),
        };
        return Error::nothing(format!(
            "the fit did not converge on one answer: where it stopped, {problem}"
        ))
        .help("hold a parameter with --fix, or start nearer the answer");
    }
    let exponents = involved.iter().filter(|(index, _)| *index > 0);
    let (names, letters): (Vec<_>, Vec<_>) = exponents
        .map(|(index, guess)| (format!("`{}`", data.x[index - 1].name), &guess.name))
        .unzip();
    let message = match &names[..] {
        [name] => format!("{name} does not vary, so its exponent cannot be found"),
        _ => format!("{} are collinear, so their exponents cannot be told apart", join_and(&names)),
    };
    let letter = letters.last().map_or("b", |letter| letter.as_str());
    Error::input(message)
        .help(format!("leave a variable out, or hold its exponent: --fix {letter}=VALUE"))
}
