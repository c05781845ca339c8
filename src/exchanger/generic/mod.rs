//! An exchanger known only by what the rig file says of its conductance, or of its passages.

mod passages;

use std::sync::Arc;

use passages::GenericSide;

use super::body::{
    Body, COMMON_KEYS, Conductance, FilmFactors, ModelChoice, TypeEntry, Walls, keys_if,
};
use super::model::Model;
use super::own_model::OwnModel;
use crate::base::error::{Error, Result};
use crate::base::keys::Table;
use crate::base::units::Dimension;
use crate::physics::thermal::{Side, Sides};
use crate::results::{Flag, Quantity as Q, Task, Worksheet};
use crate::stream::{Flows, Stream};

pub(super) const TYPE: TypeEntry = TypeEntry { name: "generic", read, models: || vec![&GIVEN] };

static GIVEN: Model =
    Model { name: "given", source: "the rig file's `ua`, or `u` and `area`", ranges: &[] };

#[derive(Clone, Debug)]
struct Generic {
    area: Option<f64>,
    /// When clean.
    u: Option<f64>,
    ua: Option<f64>,
    /// Whether `u` is given, and not worked out from `ua`.
    states_u: bool,
    sides: Sides<GenericSide>,
    /// Between the two films, m² K/W.
    wall_resistance: Option<f64>,
    own: Option<Arc<OwnModel>>,
}

fn read(table: &Table, streams: &Sides<Stream>, choice: &ModelChoice) -> Result<Arc<dyn Body>> {
    table.only(
        &[COMMON_KEYS, &["area", "u", "ua", "h_hot", "h_cold", "wall_resistance"]].concat(),
    )?;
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
    let states_u = u.is_some();
    let (u, ua) = (u.or_else(|| Some(ua? / area?)), ua.or_else(|| Some(u? * area?)));
    Ok(Arc::new(Generic {
        area,
        u,
        ua,
        states_u,
        sides: Sides::try_new(|side| GenericSide::read(table, &streams[side]))?,
        wall_resistance: table
            .optional("wall_resistance", |field| field.not_negative(Dimension::FOULING))?,
        own: choice.own.clone(),
    }))
}

/// Of both sides, m² K/W.
fn fouling(flows: &Flows) -> f64 {
    flows.hot.inlet.fouling + flows.cold.inlet.fouling
}

impl Generic {
    /// The user's own model, if the films and so U come from it.
    fn film_model(&self) -> Option<&OwnModel> {
        self.own
            .as_deref()
            .filter(|own| Side::BOTH.into_iter().any(|side| own.gives(self.sides[side].nu())))
    }

    /// U when clean, by the films. The streams' groups must be on the sheet.
    fn u_by_films(
        &self,
        own: &OwnModel,
        flows: &Flows,
        factors: FilmFactors,
        sheet: &mut Worksheet,
    ) -> f64 {
        let films =
            Sides::new(|side| self.sides[side].resistance(&flows[side], own, factors, sheet));
        1.0 / (films.hot + self.wall_resistance.unwrap_or(0.0) + films.cold)
    }
}

impl Body for Generic {
    fn walls(&self) -> Option<Walls> {
        let area = self.area?;
        let surfaces = Sides::try_new(|side| self.sides[side].surface(area).ok_or(())).ok()?;
        Some(Walls { surfaces, resistance: self.wall_resistance.unwrap_or(0.0) / area })
    }

    fn modelled_results(&self) -> Vec<Q> {
        [self.sides.hot.modelled_results(), self.sides.cold.modelled_results()].concat()
    }

    fn needs_transport(&self) -> bool {
        false
    }

    fn area(&self) -> Option<f64> {
        self.area
    }

    fn model(&self) -> Result<&'static Model> {
        if let Some(own) = self.film_model() {
            return Side::BOTH
                .into_iter()
                .try_for_each(|side| self.sides[side].require_film(own))
                .map(|()| own.model);
        }
        self.ua.map(|_| self.own.as_ref().map_or(&GIVEN, |own| own.model)).ok_or_else(|| {
            Error::input("a generic exchanger has no model of its own")
                .help("give it `ua`, or `u` and `area`; or name your own correlation from [models] with --model")
        })
    }

    fn models(&self) -> Vec<&'static Model> {
        self.ua.map(|_| &GIVEN).into_iter().collect()
    }

    fn unused_keys(&self, task: Task) -> Vec<&'static str> {
        // A comparison runs every model.
        let (by_films, compares) = (self.film_model().is_some(), task == Task::Compare);
        let uses_films =
            task.predicts() && (by_films || (compares && !self.modelled_results().is_empty()));
        keys_if(&[
            (!task.predicts(), &["model"]),
            (!task.predicts() || (by_films && !compares), &["u", "ua"]),
            (task == Task::Size && self.u.is_none(), &["ua"]),
            (task == Task::Size && (self.states_u || self.u.is_none() || by_films), &["area"]),
            (!uses_films, &["h_hot", "h_cold"]),
            (!uses_films && (task.predicts() || self.walls().is_none()), &["wall_resistance"]),
        ])
    }

    fn has_films(&self, task: Task) -> bool {
        task.predicts()
    }

    fn cautions(&self, task: Task) -> Vec<String> {
        let has_wall = self.sides.hot.surface(1.0).and(self.sides.cold.surface(1.0)).is_some();
        let is_assumed = task.predicts()
            && has_wall
            && self.film_model().is_some()
            && self.wall_resistance.is_none();
        let caution = "The wall between the streams is taken to have no resistance: give `wall_resistance`, its thickness over its conductivity.";
        is_assumed.then(|| caution.into()).into_iter().collect()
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
        sheet: &mut Worksheet,
    ) -> Conductance {
        let dp = Sides::new(|side| {
            flows[side].write_groups(sheet);
            self.own
                .as_ref()
                .map_or(f64::NAN, |own| self.sides[side].drop(&flows[side], own, sheet))
        });
        let clean = match self.film_model() {
            Some(own) => {
                if self.area.is_none() {
                    sheet.flag(
                        Flag::OutOfRange,
                        "The films give no UA without the exchanger's `area`.",
                    );
                }
                let ua =
                    self.u_by_films(own, flows, factors, sheet) * self.area.unwrap_or(f64::NAN);
                sheet.step(
                    "ua_clean",
                    "W/K",
                    "area over the sum of each film's 1/h and any wall_resistance",
                    ua,
                )
            }
            None => sheet.step(
                "ua_clean",
                "W/K",
                "ua_given",
                self.ua.unwrap_or(f64::NAN) * factors.shell,
            ),
        };
        let fouling = self.area.map_or(0.0, |area| fouling(flows) / area);
        let fouled = sheet.step(
            "ua_fouled",
            "W/K",
            "1/(1/ua_clean + both foulings/area)",
            1.0 / (1.0 / clean + fouling),
        );
        Conductance { clean, fouled, dp }
    }

    fn sized(
        &self,
        flows: &Flows,
        _duty: f64,
        needed: f64,
        sheet: &mut Worksheet,
    ) -> Option<Arc<dyn Body>> {
        let by_films = self.film_model().map(|own| {
            let scratch = &mut Worksheet::scratch();
            Side::BOTH.into_iter().for_each(|side| flows[side].write_groups(scratch));
            self.u_by_films(own, flows, FilmFactors::default(), scratch)
        });
        if by_films.is_some_and(f64::is_nan) {
            return None;
        }
        let Some(u) = by_films.or(self.u) else {
            return Some(Arc::new(Self { area: None, u: None, ua: Some(needed), ..self.clone() }));
        };
        let equation = "ua_required (1/u + both foulings)";
        let area = sheet.result(Q::AreaRequired, equation, needed * (1.0 / u + fouling(flows)));
        sheet.result(Q::AreaRequiredClean, "ua_required/u", needed / u);
        Some(Arc::new(Self { area: Some(area), u: Some(u), ua: Some(u * area), ..self.clone() }))
    }
}
