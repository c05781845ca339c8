//! A unit's own model: its UA and its pressure drops, fitted to its accepted points.

use std::sync::Arc;

use super::check::{Contributor, Reservation};
use super::forms::Tested;
use super::law::{Law, LawParameters};
use super::observation::{Feature, SideFeature, TestedPoint};
use crate::analysis::model_table::{ModelLine, ModelTable};
use crate::analysis::tested_unit::check_one_exchanger;
use crate::base::error::{Error, Result};
use crate::base::list::distinct;
use crate::base::stats::bounds;
use crate::physics::fluid::Fluid;
use crate::physics::thermal::{Side, Sides};
use crate::results::{Quantity, StreamScope};
use crate::rig::{Rig, Setup};

/// With more scatter than this, something other than the flows moves the unit.
pub const MOST_SCATTER: f64 = 0.05;

pub struct UnitModel {
    /// That of its first point.
    pub setup: Arc<Setup>,
    /// That of UA, and then that of each side's pressure drop which was measured.
    pub laws: Vec<(Option<Side>, Law)>,
    /// None for a wall.
    pub sides: Sides<Option<TestedSide>>,
    /// Whether any point was dry, and whether any was wet.
    pub surfaces: [bool; 2],
    /// Each way in which the laws may be wrong.
    pub errors: Vec<ModelError>,
}

/// What the test covered of one side.
pub struct TestedSide {
    /// What its film follows, and the least and the greatest of that.
    pub pace: Feature,
    pub range: [f64; 2],
    /// That of each point.
    paces: Vec<f64>,
    pub prandtl: Option<[f64; 2]>,
    pub changes_phase: bool,
    is_flattened: bool,
    /// The least and the greatest superheat, and subcooling.
    pub margins: [[f64; 2]; 2],
    pub has_published_film: bool,
    /// Its fluid, unless the model can be carried to another.
    pub only_fluid: Option<Fluid>,
}

pub struct ModelError {
    pub contributor: Contributor,
    /// For each law that it moves, its place, and the change for one 95 % uncertainty.
    changes: Vec<(usize, LawParameters)>,
}

impl UnitModel {
    pub fn fit(points: &[TestedPoint]) -> Result<Self> {
        let all: Vec<_> = points.iter().collect();
        let Some(first) = points.first() else {
            return Err(Error::nothing("no accepted point has a UA, so the unit cannot be rated")
                .help("`hxrig reduce` says why. A UA needs both sides' temperatures, and on a wet surface a coil's geometry"));
        };
        check_one_exchanger(points.iter().map(|point| (point.number, &*point.setup)))?;
        points.iter().try_for_each(|point| point.setup.require_area_for_fouling())?;
        let sides = Sides::try_new(|side| TestedSide::new(Tested(&all), side))?;
        let mut model = Self {
            setup: first.setup.clone(),
            laws: Vec::new(),
            sides,
            surfaces: [false, true].map(|is_wet| points.iter().any(|point| point.is_wet == is_wet)),
            errors: Vec::new(),
        };
        model.add(None, &all)?;
        for side in Side::BOTH.into_iter().filter(|&side| !first.changes_phase[side]) {
            let measured: Vec<_> = points
                .iter()
                .filter(|point| point.values[Feature::Of(side, SideFeature::Drop)] > 0.0)
                .collect();
            if !measured.is_empty() {
                model.add(Some(side), &measured)?;
            }
        }
        Ok(model)
    }

    /// Fits a side's pressure drop, or else UA.
    fn add(&mut self, side: Option<Side>, points: &[&TestedPoint]) -> Result<()> {
        let failed = || {
            Error::nothing(format!("no model fits the {} of these points", result_of(side).name()))
                .help("look for a wrong point in `hxrig reduce`, and exclude it with `hxrig note`")
        };
        let form =
            side.map_or_else(|| Tested(points).resistance(), |side| Tested(points).drop(side));
        let (law, place) = (Law::fit(form, points).ok_or_else(failed)?, self.laws.len());
        let own = law.unknown.iter().map(|change| (Contributor::Model(side), change));
        for (contributor, change) in own.chain([(Contributor::Scatter(side), &law.scattered)]) {
            self.errors.push(ModelError { contributor, changes: vec![(place, change.clone())] });
        }
        for cause in distinct(points.iter().flat_map(|point| point.causes())) {
            let (contributor, change) = (
                Contributor::Error(cause.clone()),
                (place, law.shift(points, cause).ok_or_else(failed)?),
            );
            match self.errors.iter_mut().find(|error| error.contributor == contributor) {
                Some(error) => error.changes.push(change),
                None => self.errors.push(ModelError { contributor, changes: vec![change] }),
            }
        }
        self.laws.push((side, law));
        Ok(())
    }

    /// Its formulas, with so many `digits`; and with a share of one `error`, if that is given.
    pub fn formulas(
        &self,
        error: Option<(&ModelError, f64)>,
        digits: usize,
    ) -> Vec<(Quantity, String)> {
        let formula = |(place, (side, law)): (usize, &(Option<Side>, Law))| {
            let change = error.and_then(|(error, share)| {
                Some(&error.changes.iter().find(|(own, _)| *own == place)?.1 * share)
            });
            let parameters =
                change.map_or_else(|| law.parameters.clone(), |change| &law.parameters + change);
            (result_of(*side), law.written(&parameters, &self.setup, digits))
        };
        self.laws.iter().enumerate().map(formula).collect()
    }

    /// How far the laws may bend between the nearest tested flow on this side and that of this `pace`.
    pub fn bending(&self, side: Side, pace: f64) -> Option<ModelError> {
        const TRANSITION: [f64; 2] = [2000.0, 6000.0];
        /// A change of regime ends, and by then has moved the logarithm of either by about this much.
        const MOST: f64 = 1.0;
        let tested = self.sides[side].as_ref().filter(|tested| !tested.changes_phase)?;
        let distance = |other: &f64| (pace / other).ln().abs();
        let nearest =
            tested.paces.iter().copied().min_by(|a, b| distance(a).total_cmp(&distance(b)))?;
        let [least, greatest] = tested.range;
        let is_crossed = pace.max(nearest) > TRANSITION[0] && pace.min(nearest) < TRANSITION[1];
        // How far the exponent of Re may stray from the fitted one, for a film and for a pressure drop.
        let in_transition = (Contributor::Regime(side), [3.0, 1.0]);
        let (contributor, [film, drop]) = match tested.has_published_film {
            true if self.setup.exchanger.network.faces[side].has_transition && is_crossed => {
                in_transition
            }
            false if self.laws[0].1.is_surprising(tested.pace) => in_transition,
            // Out here, the published film's own curve is all that there is to go by.
            true if !(least..=greatest).contains(&pace) => (Contributor::Model(None), [0.1, 0.0]),
            // Beside a test at one flow, the wide priors already allow for part of it.
            false if pace < least && greatest < 1.1 * least => {
                (Contributor::Laminar(side), [1.0, 0.0])
            }
            false if pace < least => (Contributor::Laminar(side), [3.0, 0.0]),
            _ => return None,
        };
        let change = |(place, (of, law)): (usize, &(Option<Side>, Law))| {
            let stray = (if of.is_none() { film } else { drop } * distance(&nearest)).min(MOST);
            Some((place, stray * law.form.scaling(law.form.term_of(tested.pace)?)))
        };
        Some(ModelError {
            contributor,
            changes: self.laws.iter().enumerate().filter_map(change).collect(),
        })
    }

    /// Whether its UA takes a side that had zones to be at saturation throughout.
    pub fn is_at_saturation(&self) -> bool {
        [&self.sides.hot, &self.sides.cold].into_iter().flatten().any(|own| own.is_flattened)
    }

    /// What stands against any rating by it.
    pub fn reservations(&self) -> Vec<Reservation> {
        let scattered = self.laws.iter().filter(|(_, law)| law.scatter > MOST_SCATTER);
        let zoned = Side::BOTH
            .into_iter()
            .filter(|&side| self.sides[side].as_ref().is_some_and(|own| own.is_flattened));
        scattered
            .map(|(side, law)| Reservation::Scattered(*side, law.scatter))
            .chain(zoned.map(Reservation::Zones))
            .collect()
    }

    /// For a rig file.
    pub fn table(&self, rig: &Rig) -> ModelTable {
        let line = |((result, formula), (_, law)): ((Quantity, String), &(Option<Side>, Law))| {
            ModelLine { result, formula, points: law.points, deviation: Some(law.deviation) }
        };
        let mut table = ModelTable {
            lines: self.formulas(None, 5).into_iter().zip(&self.laws).map(line).collect(),
            area: Some(self.setup.exchanger.network.area()).filter(|area| area.is_finite()),
            base: rig.published_model(),
            ranges: Vec::new(),
            is_at_saturation: self.is_at_saturation(),
        };
        for (side, own) in
            Side::BOTH.into_iter().filter_map(|side| Some((side, self.sides[side].as_ref()?)))
        {
            let prandtl = own.prandtl.map(|range| (Feature::Of(side, SideFeature::Prandtl), range));
            for (feature, range) in [(own.pace, own.range)].into_iter().chain(prandtl) {
                table.add_range(&feature.text(&self.setup).unwrap_or_default(), range);
            }
        }
        table
    }
}

/// What the law of a side gives, or that of the whole unit.
pub fn result_of(law: Option<Side>) -> Quantity {
    law.map_or(Quantity::Ua, |side| StreamScope::of(side).drop)
}

impl TestedSide {
    fn new(tested: Tested, side: Side) -> Result<Option<Self>> {
        let (first, prandtl) = (tested.0[0], Feature::Of(side, SideFeature::Prandtl));
        if !first.setup.streams[side].has_fluid() {
            return Ok(None);
        }
        let fluid = |point: &TestedPoint| point.setup.streams[side].fluid().clone();
        let only_fluid = (!tested.has(prandtl)).then(|| fluid(first));
        let differs = |point: &&&TestedPoint| {
            point.changes_phase[side] != first.changes_phase[side]
                || only_fluid.as_ref().is_some_and(|own| *own != fluid(point))
        };
        if let Some(other) = tested.0.iter().find(differs) {
            return Err(Error::input(format!("the {side} side differs in its fluid or its phase between points {} and {}, and no one model covers both", first.number, other.number))
                .help("choose one kind of point with --where"));
        }
        Ok(tested.pace(side).map(|pace| Self {
            pace,
            range: tested.range(pace),
            paces: tested.0.iter().map(|point| point.values[pace]).collect(),
            prandtl: tested.has(prandtl).then(|| tested.range(prandtl)),
            changes_phase: first.changes_phase[side],
            is_flattened: tested.0.iter().any(|point| point.is_flattened[side]),
            margins: [
                bounds(tested.0.iter().map(|point| point.superheat)),
                bounds(tested.0.iter().map(|point| point.subcooling)),
            ],
            has_published_film: tested.has_published_film(side),
            only_fluid,
        }))
    }
}
