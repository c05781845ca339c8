//! The size that meets a duty.

use std::sync::Arc;

use super::Exchanger;
use super::body::{Body, RequiredSize};
use super::network::{AS_THEY_ARE, Conductance, Network};
use super::rating::write_duty;
use crate::base::text::fixed;
use crate::physics::thermal::solve::least_size;
use crate::results::{Flag, Quantity as Q, Worksheet};
use crate::stream::Flows;

impl Exchanger {
    /// Finds the size for `duty`, and returns what the exchanger so built would give.
    ///
    /// The sheet keeps the temperatures and effectiveness of the duty. None if no size meets it.
    pub fn size(&self, flows: &Flows, duty: f64, sheet: &mut Worksheet) -> Option<Conductance> {
        sheet.heading("The conductance that the duty needs");
        write_duty(flows, duty, sheet);
        let effectiveness = self.effectiveness(flows, duty, sheet);
        let needed = Some(self.ua_for(flows, effectiveness, sheet)).filter(|ua| ua.is_finite())?;
        sheet.result(Q::UaRequired, "ntu c_min", needed);
        self.mean_difference(flows, duty, sheet);
        self.review_design(flows, sheet);
        check_factor(sheet);
        sheet.heading("The size that has it");
        self.built_for(flows, duty, needed, sheet)
    }

    /// Finds the size that has the `needed` UA, and returns what the exchanger so built would give.
    pub fn built_for(
        &self,
        flows: &Flows,
        duty: f64,
        needed: f64,
        sheet: &mut Worksheet,
    ) -> Option<Conductance> {
        let body = match self.network.body.without_size(needed) {
            Some(body) => body,
            None => self.grown_to(flows, duty, needed, sheet)?,
        };
        let built = self.with(&body);
        sheet.heading("The exchanger as it would be built");
        body.describe(sheet);
        let conductance = built.conductance(flows, duty, AS_THEY_ARE, sheet);
        sheet.result(Q::Ua, "ua_fouled", conductance.fouled);
        sheet.result(Q::U, "u_fouled", conductance.fouled / conductance.area);
        Some(conductance)
    }

    fn with(&self, body: &Arc<dyn Body>) -> Network {
        Network::new(body.clone(), self.network.films.clone())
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

fn check_factor(sheet: &mut Worksheet) {
    /// Below this F falls so steeply that designers avoid it.
    const LEAST_SOUND: f64 = 0.75;
    let factor = sheet.values.or_nan(Q::FLmtd);
    if factor < LEAST_SOUND {
        sheet.flag(Flag::OutOfRange, format_args!(
            "The LMTD's factor F is {}. Below {LEAST_SOUND}, a small error in a temperature changes the size greatly: use more `shells` or `passes`, or counterflow.", fixed(factor, 3)));
    }
}
