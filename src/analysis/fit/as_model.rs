//! Fits as a model of the user's own, for a rig file.

use std::collections::BTreeSet;

use super::{Fit, Fits};
use crate::base::error::{Error, Result};
use crate::base::formula::Formula;
use crate::base::text::{join_or, quoted};
use crate::results::{Quantity, SurfaceScope};

pub struct FittedModel<'a> {
    /// One for each result.
    pub fits: Vec<&'a Fit>,
    /// The values of each variable over which all of those were measured.
    pub ranges: Vec<(&'a str, [f64; 2])>,
}

impl<'a> FittedModel<'a> {
    /// From the fit of each result, of which there must be just one.
    pub fn new(all: &'a [Fits]) -> Result<Self> {
        let mut model = Self { fits: Vec::new(), ranges: Vec::new() };
        for fits in all {
            match (&fits.fits[..], &fits.failures[..]) {
                ([only], []) => model.add(&only.content)?,
                ([], [only]) => return Err(only.content.clone()),
                _ => return Err(Error::input("a model is made from one group of rows").help(
                    "leave out --by, and choose the rows with --where, as in --where \"coil == 2\"",
                )),
            }
        }
        Ok(model)
    }

    fn add(&mut self, fit: &'a Fit) -> Result<()> {
        let (y, scopes) = (&fit.data.y.name, SurfaceScope::ALL.iter());
        let modelled: Vec<_> =
            scopes.clone().flat_map(|scope| scope.correlated()).map(Quantity::name).collect();
        let groups: BTreeSet<_> =
            scopes.flat_map(|scope| scope.groups()).map(Quantity::name).collect();
        if !modelled.contains(&y.as_str()) {
            return Err(Error::input(format!("a model cannot give {}", quoted(y))).help(format!(
                "give --y one of {}. To hold an exponent, use --fix, as in --x re_shell pr_shell --fix c=1/3",
                join_or(modelled)
            )));
        }
        if self.fits.iter().any(|other| other.data.y.name == *y) {
            return Err(
                Error::input(format!("{} is given twice", quoted(y))).help("give each --y once")
            );
        }
        for x in &fit.data.x {
            if !groups.contains(x.name.as_str()) {
                let is_expression = Formula::parse(&x.name).is_ok_and(|formula| !formula.is_atom());
                return Err(Error::input(format!("a model cannot depend on {}", quoted(&x.name)))
                    .help(match is_expression {
                        true => "write the expression in --formula".to_owned(),
                        false => format!("its variables are {}", join_or(&groups)),
                    }));
            }
            let [low, high] = x.range();
            match self.ranges.iter_mut().find(|(name, _)| *name == x.name) {
                Some((_, range)) => *range = [range[0].max(low), range[1].min(high)],
                None => self.ranges.push((&x.name, [low, high])),
            }
        }
        self.fits.push(fit);
        Ok(())
    }
}
