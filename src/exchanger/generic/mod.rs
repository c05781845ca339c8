//! An exchanger known only by what the rig file says of its conductance.

use std::sync::Arc;

use super::body::{Body, COMMON_KEYS, Conductance, FilmFactors, TypeEntry};
use super::model::Model;
use crate::base::error::{Error, Result};
use crate::base::keys::Table;
use crate::base::units::Dimension;
use crate::physics::thermal::Sides;
use crate::results::{Quantity as Q, Worksheet};
use crate::stream::{Flows, Stream};

pub(super) const TYPE: TypeEntry = TypeEntry {
    name: "generic",
    read,
    #[cfg(test)]
    models: Vec::new,
};

static GIVEN: Model =
    Model { name: "given", source: "the rig file's `ua`, or `u` and `area`", ranges: &[] };

#[derive(Clone, Copy, Debug)]
struct Generic {
    area: Option<f64>,
    /// When clean.
    u: Option<f64>,
    ua: Option<f64>,
}

fn read(table: &Table, streams: &Sides<Stream>) -> Result<Arc<dyn Body>> {
    table.only(&[COMMON_KEYS, &["area", "u", "ua"]].concat())?;
    table.optional("model", |field| field.choice(&[(GIVEN.name, ())]))?;
    table.one_of(&["ua", "u"])?;
    let positive = |key, dimension| table.optional(key, |field| field.positive(dimension));
    let (area, u, ua) = (
        positive("area", Dimension::AREA)?,
        positive("u", Dimension::COEFFICIENT)?,
        positive("ua", Dimension::CONDUCTANCE)?,
    );
    let is_fouled = streams.hot.inputs.fouling + streams.cold.inputs.fouling > 0.0;
    if ua.is_some() && area.is_none() && is_fouled {
        return Err(table
            .error_at("ua", "`fouling` is per unit of area, so it cannot be added to `ua` alone")
            .help("give the `area` too"));
    }
    let (u, ua) = (u.or_else(|| Some(ua? / area?)), ua.or_else(|| Some(u? * area?)));
    Ok(Arc::new(Generic { area, u, ua }))
}

/// Of both sides, m² K/W.
fn fouling(flows: &Flows) -> f64 {
    flows.hot.inlet.fouling + flows.cold.inlet.fouling
}

impl Body for Generic {
    fn area(&self) -> Option<f64> {
        self.area
    }

    fn model(&self) -> Result<&'static Model> {
        self.ua.map(|_| &GIVEN).ok_or_else(|| {
            Error::input("a generic exchanger has no model of its own")
                .help("give it `ua`, or `u` and `area`")
        })
    }

    fn models(&self) -> Vec<&'static Model> {
        self.model().into_iter().collect()
    }

    fn describe(&self, sheet: &mut Worksheet) {
        sheet.step("area", "m2", "from the rig file", self.area.unwrap_or(f64::NAN));
        sheet.step("ua_given", "W/K", "from the rig file", self.ua.unwrap_or(f64::NAN));
    }

    fn conductance(
        &self,
        flows: &Flows,
        _duty: f64,
        factors: FilmFactors,
        _sheet: &mut Worksheet,
    ) -> Conductance {
        let clean = self.ua.unwrap_or(f64::NAN) * factors.shell;
        let fouling = self.area.map_or(0.0, |area| fouling(flows) / area);
        Conductance { clean, fouled: 1.0 / (1.0 / clean + fouling), dp: Sides::new(|_| f64::NAN) }
    }

    fn sized(
        &self,
        flows: &Flows,
        _duty: f64,
        needed: f64,
        sheet: &mut Worksheet,
    ) -> Option<Arc<dyn Body>> {
        let Some(u) = self.u else {
            return Some(Arc::new(Self { area: None, u: None, ua: Some(needed) }));
        };
        let equation = "ua_required (1/u + both foulings)";
        let area = sheet.result(Q::AreaRequired, equation, needed * (1.0 / u + fouling(flows)));
        sheet.result(Q::AreaRequiredClean, "ua_required/u", needed / u);
        Some(Arc::new(Self { area: Some(area), u: Some(u), ua: Some(u * area) }))
    }
}
