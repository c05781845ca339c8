//! The size that meets a duty.

use std::sync::Arc;

use super::body::{Body, RequiredSize};
use super::conductance::{AS_THEY_ARE, Conductance, Performance};
use super::rating::{write_chart_position, write_duty, write_wet};
use super::{Exchanger, profiles};
use crate::base::error::Result;
use crate::physics::solve::least_size;
use crate::physics::thermal::Arrangement;
use crate::results::{Note, Quantity as Q, Worksheet};
use crate::stream::{Flows, Profiles};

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
        if flows.hot.is_wet() || flows.hot.bent_path().or(flows.cold.bent_path()).is_some() {
            return self.size_by_load(flows, duty, sheet);
        }
        let Performance { ua, factor, .. } = self.lumped(flows, duty, sheet);
        sheet.result(Q::UaRequired, "ntu c_min", ua);
        write_chart_position(flows, sheet);
        if factor < LEAST_SOUND {
            sheet.flag(Note::SteepFactor { factor, least: LEAST_SOUND });
        }
        sheet.heading("The size that has it");
        self.built_for(flows, duty, ua, sheet).map(|[built, _]| built)
    }

    /// The same with zones or wet fins, where the UA that is needed is known only once the size is.
    fn size_by_load(
        &self,
        flows: &Flows,
        duty: f64,
        sheet: &mut Worksheet,
    ) -> Result<Conductance, Unsized> {
        let along = Profiles::new(flows, self.arrangement == Arrangement::Parallel)
            .filter(|_| !flows.hot.is_wet());
        let pinch = along.as_ref().map_or(f64::NAN, Profiles::pinch);
        // With films, the fall in pressure may yet keep the streams apart, and any UA will do to start from.
        let needed = match along.map(|along| duty * along.conductance_per_duty()) {
            Some(needed) if needed.is_finite() || self.network.body.given_ua().is_some() => needed,
            _ => duty / flows.span(),
        };
        if flows.hot.is_wet() {
            write_wet(flows, sheet)
        } else {
            profiles::on_saturation(flows, duty, sheet)
        };
        sheet.heading("The size that has it");
        let [built, required] = self.built_for(flows, duty, needed, sheet).inspect_err(|_| {
            if pinch <= 0.0 {
                sheet.flag(Note::NoRoomToPass { by: -pinch });
            }
        })?;
        sheet.result(
            Q::UaRequired,
            "ua_fouled, at the size that just meets the duty",
            required.fouled,
        );
        Ok(Conductance { load: required.load, ..built })
    }

    /// Finds the size that has the `needed` UA, and returns what the exchanger would give: as built, and at just that size.
    pub fn built_for(
        &self,
        flows: &Flows,
        duty: f64,
        needed: f64,
        sheet: &mut Worksheet,
    ) -> Result<[Conductance; 2], Unsized> {
        let (body, required) = match self.network.body.without_size(needed) {
            _ if !needed.is_finite() => return Err(Unsized { needed }),
            Some(body) => (body, None),
            None => self
                .grown_to(flows, duty, needed, sheet)
                .map(|(body, required)| (body, Some(required)))
                .ok_or(Unsized { needed })?,
        };
        let built = self.network.around(&body);
        sheet.heading("The exchanger as it would be built");
        body.describe(sheet);
        let conductance = built.conductance(flows, duty, AS_THEY_ARE, sheet);
        if !flows.hot.is_wet() {
            sheet.result(Q::Ua, "ua_fouled", conductance.fouled);
            sheet.result(Q::U, "u_fouled", conductance.fouled / conductance.area);
        }
        Ok([conductance, required.unwrap_or(conductance)])
    }

    /// The least body that can be built with the `needed` UA, and what one of just that size would give.
    fn grown_to(
        &self,
        flows: &Flows,
        duty: f64,
        needed: f64,
        sheet: &mut Worksheet,
    ) -> Option<(Arc<dyn Body>, Conductance)> {
        let body = &self.network.body;
        let conductance = |body: &Arc<dyn Body>| {
            self.network.around(body).conductance(
                flows,
                duty,
                AS_THEY_ARE,
                &mut Worksheet::scratch(),
            )
        };
        let least = |is_fouled: bool| {
            let size = least_size(|size| {
                conductance(&body.resized(size)).margins(needed)[usize::from(is_fouled)] - 1.0
            })?;
            Some(RequiredSize { size, area: self.network.around(&body.resized(size)).area() })
        };
        let required = least(true)?;
        let equation = "ua_required/u_fouled, by iteration; u_fouled is worked out below";
        sheet.result(Q::AreaRequired, equation, required.area);
        let is_fouled = flows.hot.inlet.fouling + flows.cold.inlet.fouling > 0.0;
        let clean = if is_fouled {
            least(false).map_or(f64::NAN, |clean| clean.area)
        } else {
            required.area
        };
        sheet.result(Q::AreaRequiredClean, "ua_required/u_clean, likewise", clean);
        let meets = |body: &Arc<dyn Body>| conductance(body).margins(needed)[1] >= 1.0 - 1e-9;
        Some((body.built(required, &meets, sheet)?, conductance(&body.resized(required.size))))
    }
}
