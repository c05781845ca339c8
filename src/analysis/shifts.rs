//! How far each source of error moves one number. Errors that are shared add, or cancel, here.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::base::stats::quadrature;
use crate::base::text::quoted;
use crate::channel::ChannelId;
use crate::reduce::{Cause, Point, stated_limit};
use crate::results::Quantity;
use crate::rig::Rig;

/// Two sources are one error if all of this agrees.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ErrorSource {
    pub name: String,
    /// As [`Cause::kind`] gives it.
    pub kind: String,
    /// Its 95 % uncertainty, as the rig file states it.
    pub stated: String,
    /// Whether it is the same at every point, as all but a plateau's own scatter are.
    pub is_shared: bool,
    /// Which rig it belongs to, where tables are from separate rigs.
    pub rig: usize,
}

impl ErrorSource {
    /// From a row of stored effects.
    pub fn new(name: &str, kind: &str, stated: &str) -> Self {
        let is_shared = kind != Cause::Scatter(String::new()).kind();
        Self { name: name.into(), kind: kind.into(), stated: stated.into(), is_shared, rig: 0 }
    }

    /// "`flow` (1 %)".
    pub fn described(&self) -> String {
        match self.stated.as_str() {
            "" => quoted(&self.name),
            stated => format!("{} ({stated})", quoted(&self.name)),
        }
    }
}

/// The sources of error in one rig, each made once.
pub struct RigSources<'a> {
    rig: &'a Rig,
    known: Vec<(Cause, Arc<ErrorSource>)>,
}

impl<'a> RigSources<'a> {
    pub fn new(rig: &'a Rig) -> Self {
        Self { rig, known: Vec::new() }
    }

    pub fn source(&mut self, cause: &Cause) -> Arc<ErrorSource> {
        if let Some((_, source)) = self.known.iter().find(|(known, _)| known == cause) {
            return source.clone();
        }
        let source =
            Arc::new(ErrorSource::new(cause.name(), cause.kind(), &stated_limit(self.rig, cause)));
        self.known.push((cause.clone(), source.clone()));
        source
    }

    pub fn on_result(&mut self, point: &Point, quantity: Quantity) -> Shifts {
        point.effects.on(quantity).map(|(cause, shift)| (self.source(cause), shift)).collect()
    }

    /// In the channel's own unit.
    pub fn on_channel(&mut self, point: &Point, channel: ChannelId) -> Shifts {
        let unit = point.origin.conversion.unit(channel).factor();
        point
            .effects
            .on_channel(channel)
            .map(|(cause, shift)| (self.source(cause), shift / unit))
            .collect()
    }
}

/// The change in a number for one 95 % limit of each source, with its sign.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Shifts(BTreeMap<Arc<ErrorSource>, f64>);

impl Shifts {
    /// The shifts of a weighted sum of numbers.
    pub fn sum<'a>(terms: impl IntoIterator<Item = (f64, &'a Self)>) -> Self {
        let each = |(factor, shifts): (f64, &'a Self)| {
            shifts.0.iter().map(move |(source, shift)| (source.clone(), factor * shift))
        };
        terms.into_iter().flat_map(each).collect()
    }

    pub fn times(&self, factor: f64) -> Self {
        Self::sum([(factor, self)])
    }

    /// The same shifts, by sources that belong to this `rig` alone.
    pub fn of_rig(&self, rig: usize) -> Self {
        let own = |(source, shift): (&Arc<ErrorSource>, &f64)| {
            (Arc::new(ErrorSource { rig, ..ErrorSource::clone(source) }), *shift)
        };
        self.0.iter().map(own).collect()
    }

    pub fn by(&self, source: &ErrorSource) -> f64 {
        self.0.get(source).copied().unwrap_or(0.0)
    }

    /// The sources that every point shares.
    pub fn shared(&self) -> impl Iterator<Item = (&Arc<ErrorSource>, f64)> {
        self.0.iter().filter(|(source, _)| source.is_shared).map(|(source, shift)| (source, *shift))
    }

    pub fn shared_limit(&self) -> f64 {
        quadrature(self.shared().map(|(_, shift)| shift))
    }

    pub fn unshared_limit(&self) -> f64 {
        quadrature(self.0.iter().filter(|(source, _)| !source.is_shared).map(|(_, shift)| *shift))
    }

    pub fn limit(&self) -> f64 {
        quadrature(self.0.values().copied())
    }
}

/// Shifts by one source add up.
impl FromIterator<(Arc<ErrorSource>, f64)> for Shifts {
    fn from_iter<I: IntoIterator<Item = (Arc<ErrorSource>, f64)>>(shifts: I) -> Self {
        let mut all = BTreeMap::new();
        for (source, shift) in
            shifts.into_iter().filter(|(_, shift)| shift.is_finite() && *shift != 0.0)
        {
            *all.entry(source).or_default() += shift;
        }
        Self(all)
    }
}
