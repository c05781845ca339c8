//! The size that meets a duty.

use std::sync::Arc;

use super::Exchanger;
use super::body::{Body, RequiredSize};
use super::network::{AS_THEY_ARE, Conductance, Network, Performance};
use super::rating::{write_chart_position, write_duty};
use crate::base::error::Result;
use crate::physics::thermal::solve::least_size;
use crate::results::{Note, Quantity as Q, Worksheet};
use crate::stream::Flows;

/// No size has the UA that is `needed`.
#[derive(Clone, Copy, Debug)]
pub struct Unsized {
    pub needed: f64,
}

impl Exchanger {
    /// Refuses a model that cannot follow the size.
    pub fn check_sizing(&self) -> Result<()> {
        self.network
            .films
            .own
            .iter()
            .try_for_each(|own| own.check_sizing(self.network.geometry.size_key))
    }

    /// Finds the size for `duty`, and returns what the exchanger so built would give.
    ///
    /// The sheet keeps the temperatures and effectiveness of the duty.
    pub fn size(
        &self,
        flows: &mut Flows,
        duty: f64,
        sheet: &mut Worksheet,
    ) -> Result<Conductance, Unsized> {
        /// Below this F falls so steeply that designers avoid it.
        const LEAST_SOUND: f64 = 0.75;
        sheet.heading("The conductance that the duty needs");
        write_duty(flows, duty, sheet);
        let Performance { ua, factor, .. } = self.lumped(flows, duty, sheet);
        sheet.result(Q::UaRequired, "ntu c_min", ua);
        write_chart_position(flows, sheet);
        if factor < LEAST_SOUND {
            sheet.flag(Note::SteepFactor { factor, least: LEAST_SOUND });
        }
        sheet.heading("The size that has it");
        self.built_for(flows, duty, ua, sheet)
    }

    /// Finds the size that has the `needed` UA, and returns what the exchanger so built would give.
    pub fn built_for(
        &self,
        flows: &Flows,
        duty: f64,
        needed: f64,
        sheet: &mut Worksheet,
    ) -> Result<Conductance, Unsized> {
        let body = match self.network.body.without_size(needed) {
            _ if !needed.is_finite() => return Err(Unsized { needed }),
            Some(body) => body,
            None => self.grown_to(flows, duty, needed, sheet).ok_or(Unsized { needed })?,
        };
        let built = self.with(&body);
        sheet.heading("The exchanger as it would be built");
        body.describe(sheet);
        let conductance = built.conductance(flows, duty, AS_THEY_ARE, sheet);
        sheet.result(Q::Ua, "ua_fouled", conductance.fouled);
        sheet.result(Q::U, "u_fouled", conductance.fouled / conductance.area);
        Ok(conductance)
    }

    fn with(&self, body: &Arc<dyn Body>) -> Network {
        Network::new(
            body.clone(),
            self.network.films.clone(),
            self.network.geometry.resized(body.clone()),
        )
    }

    /// The least body that can be built with the `needed` UA.
    fn grown_to(
        &self,
        flows: &Flows,
        duty: f64,
        needed: f64,
        sheet: &mut Worksheet,
    ) -> Option<Arc<dyn Body>> {
        let body = &self.network.body;
        let conductance = |body: &Arc<dyn Body>| {
            self.with(body).conductance(flows, duty, AS_THEY_ARE, &mut Worksheet::scratch())
        };
        let least = |ua: fn(Conductance) -> f64| {
            let size = least_size(|size| ua(conductance(&body.resized(size))) / needed - 1.0)?;
            Some(RequiredSize { size, area: self.with(&body.resized(size)).area() })
        };
        let required = least(|conductance| conductance.fouled)?;
        let equation = "ua_required/u_fouled, by iteration; u_fouled is worked out below";
        sheet.result(Q::AreaRequired, equation, required.area);
        let clean = least(|conductance| conductance.clean).map_or(f64::NAN, |clean| clean.area);
        sheet.result(Q::AreaRequiredClean, "ua_required/u_clean, likewise", clean);
        body.built(required, &|body| conductance(body).fouled >= needed * (1.0 - 1e-9), sheet)
    }
}
