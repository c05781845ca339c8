//! A Wilson plot as a model of the unit that was tested.

use super::{Nusselt, Wilson};
use crate::analysis::model_table::{ModelLine, ModelTable, added};
use crate::analysis::tested_unit::TestedUnit;
use crate::base::error::Result;
use crate::base::stats::bounds;
use crate::base::text::plain;
use crate::physics::thermal::Side;
use crate::reduce::Point;
use crate::results::{Quantity, StreamScope};
use crate::rig::Rig;

impl Wilson {
    /// Its UA is clean: the fouling that the rig file states is taken out of r.
    pub fn as_model(&self, rig: &Rig, points: &[&Point]) -> Result<ModelTable> {
        let unit = TestedUnit::of(points)?;
        let (area, fouling) = unit.map_or((None, 0.0), |unit| (unit.area, unit.fouling));
        let mut model = ModelTable { area, base: rig.published_model(), ..ModelTable::default() };
        let (fit, mut terms) = (self.best(), String::new());
        for side in Side::BOTH {
            let mut variables = vec![StreamScope::of(side).flow];
            if let Some((films, Nusselt { c, n, p })) =
                self.films.as_ref().and_then(|films| Some((films, films.nusselt(side)?)))
            {
                let face = films.walls.faces[side];
                variables = vec![face.scope.reynolds, face.scope.prandtl];
                let (re, pr) = (face.scope.reynolds.name(), face.scope.prandtl.name());
                let [c, n, p] =
                    [c * face.area / face.diameter, n, p].map(|constant| plain(constant, 6));
                terms += &format!(" + 1/({c} * k_{side} * {re}^{n} * {pr}^{p})");
            } else if self.varied.contains(&side) {
                let term = self.term(side);
                terms += &format!(
                    "{} * m_{side}^{}",
                    added(term.coefficient, 6),
                    plain(-term.exponent, 6)
                );
            }
            // The film of a side that was not varied is in r, and so holds only at that side's flow.
            for variable in variables.into_iter().filter(|_| !points[0].changes_phase(side)) {
                let range = bounds(points.iter().map(|point| point.values.or_nan(variable)));
                if range[0] <= range[1] {
                    model.add_range(variable.name(), range);
                }
            }
        }
        model.lines.push(ModelLine {
            result: Quantity::Ua,
            formula: format!("1/({}{terms})", plain(fit.value("r") - fouling, 6)),
            points: points.len(),
            deviation: fit.agreement().map(|found| found.mean_abs_deviation),
        });
        Ok(model)
    }
}
