//! The size that meets a duty.

use super::Exchanger;
use super::body::{Conductance, FilmFactors};
use super::rating::write_duty;
use crate::base::text::fixed;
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
        self.review(flows, sheet);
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
        let built = Self { body: self.body.sized(flows, duty, needed, sheet)?, ..self.clone() };
        sheet.heading("The exchanger as it would be built");
        built.describe(sheet);
        let conductance = built.conductance(flows, duty, FilmFactors::default(), sheet);
        sheet.result(Q::Ua, "ua_fouled", conductance.fouled);
        sheet.result(Q::U, "u_fouled", sheet.values.or_nan(Q::UFouled));
        Some(conductance)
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
