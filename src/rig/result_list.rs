//! The results and the columns that a rig's points have.

use super::case::Case;
use super::names::{Vocabulary, channel};
use super::own_results::OwnResults;
use super::part_results::PartResults;
use crate::base::error::Result;
use crate::base::keys::Field;
use crate::base::list::distinct;
use crate::channel::Channel;
use crate::exchanger::AT_A_STATION;
use crate::results::{PointColumn, Quantity};

pub(super) struct ResultList {
    /// In the order of the output.
    pub results: Vec<Quantity>,
    /// Those, and any others that a formula can name.
    pub named: Vec<Quantity>,
    /// Those of them that give way, in a formula, to a channel of the same name.
    pub yielding: Vec<Quantity>,
    pub own_results: OwnResults,
}

impl ResultList {
    /// `formulas` are the entries of `[results]`.
    pub fn read(
        formulas: &[Field],
        cases: &[Case],
        by_station: bool,
        channels: &mut [Channel],
    ) -> Result<Self> {
        let setup = &cases[0].setup;
        by_station
            .then(|| cases.iter().try_for_each(|case| case.setup.require_stations()))
            .transpose()?;
        let local = AT_A_STATION.into_iter().filter(|_| by_station);
        let mut results = distinct(local.chain(cases.iter().flat_map(|case| case.setup.results())));
        // A channel may have had the name of a side's result before that result was there.
        results.retain(|result| {
            let is_own = formulas.iter().any(|field| field.key() == result.name());
            !(is_own || result.is_sided() && channel(result.name(), channels).is_some())
        });
        let mut yielding = distinct(cases.iter().flat_map(|case| case.setup.drops()));
        yielding.retain(|drop| !results.contains(drop));
        results.extend(&yielding);
        yielding.extend(results.iter().filter(|result| result.yields()));
        let parts = PartResults::all(cases);
        let dotted: Vec<_> = parts.iter().flat_map(|part| &part.results).copied().collect();
        let mut named = [&results[..], &dotted].concat();
        let names = Vocabulary { results: &named, yielding: &yielding, cases };
        let mut own_results = OwnResults::read(formulas, parts, &names, channels)?;
        if setup.has_no_side() && setup.others.is_empty() {
            own_results.add_means(channels)?;
        }
        results.extend(dotted.into_iter().filter(|_| setup.part.is_none()));
        results.extend(&own_results.quantities);
        named.extend(&own_results.quantities);
        Ok(Self { results, named, yielding, own_results })
    }
}

/// Those that a point has beside these `results`.
pub(super) fn columns(
    results: &[Quantity],
    channels: &[Channel],
    [has_cases, has_plan, by_station]: [bool; 3],
) -> Vec<PointColumn> {
    let is_taken = |name| {
        channel(name, channels).is_some() || results.iter().any(|result| result.name() == name)
    };
    let has = |column: &PointColumn| match column {
        _ if column.yields() && is_taken(column.name()) => false,
        PointColumn::Step => has_plan,
        PointColumn::Surface => results.contains(&Quantity::UaDry),
        PointColumn::Station => by_station,
        _ => has_cases || !column.is_of_cases(),
    };
    PointColumn::ALL.iter().copied().filter(has).collect()
}
