//! Bell-Delaware's correction factors, where the rig file gives them.

use crate::base::error::Result;
use crate::base::keys::{Field, Table};
use crate::base::units::Dimension;
use crate::results::{Quantity as Q, Worksheet};

const ON_THE_FILM: [Q; 5] = [Q::JCut, Q::JLeakage, Q::JBypass, Q::JSpacing, Q::JLaminar];
const OTHERS: [Q; 4] = [Q::JTotal, Q::RLeakage, Q::RBypass, Q::RSpacing];

/// Each has the key that is named as its result.
#[derive(Clone, Copy, Debug, Default)]
pub struct GivenCorrections([Option<(Q, f64)>; ON_THE_FILM.len() + OTHERS.len()]);

impl GivenCorrections {
    pub fn read(table: &Table) -> Result<Self> {
        /// No sound design comes near this, so it is a percentage without its sign.
        const LARGEST: f64 = 5.0;
        let factor = |field: &Field| match field.positive(Dimension::NONE)? {
            LARGEST.. => Err(field.must_be("a factor such as 0.6 or \"60 %\"")),
            factor => Ok(factor),
        };
        for part in ON_THE_FILM {
            table.one_of(&[part.name(), Q::JTotal.name()])?;
        }
        let mut given = Self::default();
        for (slot, result) in given.0.iter_mut().zip(ON_THE_FILM.into_iter().chain(OTHERS)) {
            *slot = table.optional(result.name(), factor)?.map(|factor| (result, factor));
        }
        Ok(given)
    }

    pub fn get(&self, result: Q) -> Option<f64> {
        self.0.iter().flatten().find(|(given, _)| *given == result).map(|(_, factor)| *factor)
    }

    /// Writes the factor as given, or else as `computed` by its `equation`.
    pub fn write(&self, result: Q, equation: &str, computed: f64, sheet: &mut Worksheet) -> f64 {
        match self.get(result) {
            Some(given) => sheet.result(result, "from the rig file", given),
            None => sheet.result(result, equation, computed),
        }
    }
}
