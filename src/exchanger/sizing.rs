//! The size that meets a duty.

use super::Exchanger;
use super::body::{Conductance, FilmFactors};
use super::rating::write_duty;
use crate::results::{Quantity as Q, Worksheet};
use crate::stream::Flows;

impl Exchanger {
    /// Finds the size for `duty`, and returns what the exchanger so built would give.
    ///
    /// The sheet keeps the temperatures and effectiveness of the duty. None if no size meets it.
    pub fn size(&self, flows: &Flows, duty: f64, sheet: &mut Worksheet) -> Option<Conductance> {
        write_duty(flows, duty, sheet);
        let effectiveness = self.effectiveness(flows, duty, sheet);
        let needed = Some(self.ua_for(flows, effectiveness, sheet)).filter(|ua| ua.is_finite())?;
        sheet.result(Q::UaRequired, "ntu c_min", needed);
        self.mean_difference(flows, duty, sheet);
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
        let built = Self { body: self.body.sized(flows, duty, needed, sheet)?, ..self.clone() };
        let conductance = built.conductance(flows, duty, FilmFactors::default(), sheet);
        sheet.result(Q::Ua, "u_fouled area", conductance.fouled);
        sheet.result(Q::U, "u_fouled", sheet.values.or_nan(Q::UFouled));
        Some(conductance)
    }
}
