//! A part's results, under names such as `condenser.q`.

use super::case::Case;
use super::setup::Setup;
use crate::base::list::distinct;
use crate::results::{OwnResult, Quantity, Values};

#[derive(Clone, Debug)]
pub struct PartResults {
    pub name: String,
    /// [`Quantity::plain`] gives the built-in result that each is.
    pub results: Vec<Quantity>,
}

impl PartResults {
    /// Those of every part that any of the `cases` has. They take the first places after the built-in results.
    pub(super) fn all(cases: &[Case]) -> Vec<Self> {
        let members = || cases.iter().flat_map(|case| case.setup.members());
        let (names, mut places) =
            (distinct(members().filter_map(|setup| setup.part.as_ref())), 0..);
        let of_part = |name: &String| {
            let own = members().filter(|setup| setup.part.as_ref() == Some(name));
            let plain = distinct(
                own.flat_map(|setup: &Setup| setup.results().into_iter().chain(setup.drops())),
            );
            let dotted = plain.into_iter().zip(&mut places).map(|(plain, index)| OwnResult {
                index,
                name: format!("{name}.{}", plain.name()),
                unit: plain.unit().into(),
                formula: format!("{}, in {name}", plain.meaning()),
                is_si: true,
                of_part: Some(plain),
            });
            Self { name: name.clone(), results: dotted.map(Quantity::from).collect() }
        };
        names.into_iter().map(of_part).collect()
    }

    /// This `plain` result of the part, if it has one.
    pub fn get(&self, plain: Quantity) -> Option<Quantity> {
        self.results.iter().copied().find(|result| result.plain() == plain)
    }

    /// Its own share of the `whole` rig's values, under their plain names.
    pub fn alone(&self, whole: &Values) -> Values {
        let mut own = Values::default();
        self.results.iter().for_each(|&result| own.set(result.plain(), whole.or_nan(result)));
        own
    }
}
