//! The sections on one exchanger: the top-level one, or one of the rig's parts.

use super::digest::Digest;
use super::page::HtmlPage;
use super::{budget, correlations, diagnosis, findings, models, points, rig, stations};
use crate::base::error::Result;
use crate::reduce::{Point, Reducer};
use crate::results::Quantity;
use crate::rig::Rig;

/// What a report keeps of one part, as `--part` would reduce it.
pub struct PartDigest {
    name: String,
    reducer: Reducer,
    digest: Digest,
}

impl PartDigest {
    pub fn all(rig: &Rig) -> Result<Vec<Self>> {
        let names = rig
            .parts()
            .iter()
            .map(|part| &part.name)
            .filter(|name| rig.as_written().place_of(name).is_some());
        let of = |name: &String| {
            let reducer = Reducer::new(&rig.part_alone(name)?)?;
            Ok(Self { name: name.clone(), reducer, digest: Digest::default() })
        };
        names.map(of).collect()
    }

    /// Takes this point of the whole rig.
    pub fn add(&mut self, point: &Point) {
        self.digest.add(self.reducer.again(point));
    }

    pub(super) fn write(&self, page: &mut HtmlPage) {
        let Self { name, reducer, digest } = self;
        page.of_part(name, |page| {
            page.paragraph(&rig::account(reducer.rig().as_written()));
            findings::ranges(page, reducer.rig(), digest);
            write(page, reducer, digest);
            budget::write(page, reducer, digest);
            rig::keys_of_part(page, reducer.rig());
        });
    }
}

/// All that its points show, down to their tables.
pub(super) fn write(page: &mut HtmlPage, reducer: &Reducer, digest: &Digest) {
    let rig = reducer.rig();
    stations::write(page, reducer, digest);
    correlations::write(page, rig, digest);
    models::write(page, rig, digest);
    points::effectiveness(page, digest);
    points::typical(page, digest);
    if digest.kept.iter().any(|point| point.values.get(Quantity::Imbalance).is_some()) {
        points::balance(page, digest);
        diagnosis::write(page, reducer, digest);
    }
    points::tables(page, rig, digest);
}
